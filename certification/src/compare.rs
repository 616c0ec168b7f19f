//! Finds the first place where two problems differ, in content or in order.

use std::fmt::Debug;

use crate::Result;
use crate::problem::Problem;

/// Characters of one item that a message shows.
const SHOWN: usize = 300;

pub fn same(xml: &Problem, native: &Problem) -> Result<()> {
    let Problem { relations, domains, variables, predicates, constraints } = xml;
    lists("relation", relations, &native.relations, |xml, native| {
        equal((xml.semantics(), xml.arity), (native.semantics(), native.arity))?;
        lists("tuple", xml.rows(), native.rows(), equal)
    })?;
    lists("domain", domains, &native.domains, |xml, native| lists("range", xml, native, equal))?;
    lists("variable", variables, &native.variables, equal)?;
    lists("predicate", predicates, &native.predicates, |xml, native| {
        equal(xml.parameters, native.parameters).map_err(|what| format!("parameters: {what}"))?;
        lists("instruction", &xml.code, &native.code, equal)
    })?;
    lists("constraint", constraints, &native.constraints, equal)
}

fn lists<List>(item: &str, xml: List, native: List, check: impl Fn(List::Item, List::Item) -> Result<()>) -> Result<()>
where
    List: IntoIterator<IntoIter: ExactSizeIterator>,
{
    let (xml, native) = (xml.into_iter(), native.into_iter());
    equal(xml.len(), native.len()).map_err(|what| format!("number of {item}s: {what}"))?;
    for (position, (xml, native)) in xml.zip(native).enumerate() {
        check(xml, native).map_err(|what| format!("{item} {position}: {what}"))?;
    }
    Ok(())
}

fn equal<T: Debug + PartialEq>(xml: T, native: T) -> Result<()> {
    if xml == native {
        return Ok(());
    }
    let (xml, native) = (format!("{xml:?}"), format!("{native:?}"));
    Err(format!("the XML has {xml:.SHOWN$}, but the native file has {native:.SHOWN$}"))
}
