//! Reads a relation: `1 2|3 4`, or with costs `5:1 2|3 4|<infinity/>:1 1`.

use super::abridged;
use crate::Result;
use crate::input::{Element, integer, natural};
use crate::problem::{INFINITE_COST, Relation, Semantics};

pub fn read(element: &Element) -> Result<Relation> {
    let semantics = match element.attribute("semantics")? {
        "supports" => Semantics::Supports,
        "conflicts" => Semantics::Conflicts,
        "soft" => Semantics::Soft { default: cost(element.attribute("defaultCost")?)? },
        other => return Err(format!("the semantics {other:?} is not supported")),
    };
    let is_soft = matches!(semantics, Semantics::Soft { .. });
    let arity = element.attribute("arity")?.parse().ok().filter(|&arity| arity > 0);
    let arity: usize = arity.ok_or("the arity is not a positive integer")?;

    let (mut cells, mut costs) = (Vec::new(), Vec::new());
    // A cost holds until the next.
    let mut current = None;
    for piece in abridged(element)?.split_inclusive(['|', ':']) {
        let mut words = piece.trim_end_matches(['|', ':']).split_ascii_whitespace();
        let next = match piece.ends_with(':') {
            true if is_soft => Some(cost(words.next_back().unwrap_or_default())?),
            true => return Err("only a soft relation has costs".into()),
            false => current,
        };
        let before = cells.len();
        for word in words {
            cells.push(Some(integer(word)?));
        }
        let length = cells.len() - before;
        if arity > 1 && ![0, arity].contains(&length) {
            return Err(format!("a tuple has {length} values, but the arity is {arity}"));
        }
        if is_soft && length > 0 {
            costs.resize(cells.len() / arity, current.ok_or("a tuple comes before any cost")?);
        }
        current = next;
    }
    Ok(Relation::new(semantics, arity, cells, costs))
}

pub fn cost(word: &str) -> Result<u64> {
    if matches!(word, "infinity" | "+infinity" | "<infinity/>") { Ok(INFINITE_COST) } else { natural(word) }
}
