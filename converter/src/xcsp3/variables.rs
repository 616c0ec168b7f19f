//! `<var>` and `<array>`.

use arcwise_format::forms::{MAX_ARRAY_NAME_BYTES, MAX_DIMENSIONS, Word};
use arcwise_format::stated::Declaration;

use super::Reader;
use super::names::{self, Array, HOLE, Selection};
use super::size::Expansion;
use crate::error::Fault;
use crate::input::Tag;
use crate::limits::CELLS;
use crate::text::numbers;

impl Reader<'_, '_, '_> {
    pub(super) fn read_variables(&mut self, section: &Tag) -> Result<(), Fault> {
        while let Some(tag) = self.document.child()? {
            let shape = match tag.name.as_str() {
                "var" => Vec::new(),
                "array" => shape(&tag)?,
                "variable" => return Err(tag.fault("this is XCSP 2.x, but the format of the instance is XCSP3")),
                _ => return Err(tag.unsupported_in(section)),
            };
            self.read_declaration(&tag, shape)?;
        }
        Ok(())
    }

    fn read_declaration(&mut self, tag: &Tag, shape: Vec<u32>) -> Result<(), Fault> {
        let name = tag.required("id")?;
        if !names::is_symbol(name) {
            return Err(tag.fault("expected an id that starts with a letter, and has no space, comma or bracket"));
        }
        let mut is_symbolic = match tag.optional("type") {
            None | Some("integer") => false,
            Some("symbolic") => true,
            Some(other) => return Err(tag.fault(Fault::unsupported(format!("{other} variables are not supported")))),
        };
        let count = shape.iter().try_fold(1, |count: usize, &size| count.checked_mul(size as usize));
        let Some(count) = count.filter(|&count| count <= CELLS - self.names.cell_count) else {
            return Err(tag.fault(Fault::unsupported(format!("the variables exceed the limit of {CELLS}"))));
        };
        self.names.cell_count += count;
        let mut domains = vec![HOLE; count];
        super::attributes::check(tag)?;
        let parts = self.read_parts(tag)?;
        let text = parts.own.as_deref();
        if let Some(child) = parts.children.iter().find(|child| child.tag.name != "domain" || shape.is_empty()) {
            return Err(child.tag.unsupported_in(tag));
        }
        match (tag.optional("as"), text, &parts.children[..]) {
            (Some(source), None, []) => {
                is_symbolic = self.copy_domains(source, &shape, &mut domains).map_err(|what| tag.fault(what))?;
            }
            (None, None, children) if !shape.is_empty() => {
                let (mut others, mut selected) = (None, Expansion::default());
                for child in children {
                    let domain = self.add_domain(&child.tag, &child.text, is_symbolic)?;
                    for word in child.tag.required("for")?.split_ascii_whitespace() {
                        match word {
                            "others" if others.replace(domain).is_none() => Ok(()),
                            _ => assign(word, name, &shape, domain, &mut domains)
                                .and_then(|count| selected.spend(count.into())),
                        }
                        .map_err(|what| child.tag.fault(what))?;
                    }
                }
                domains.iter_mut().filter(|cell| **cell == HOLE).for_each(|cell| *cell = others.unwrap_or(HOLE));
            }
            (None, text, []) => domains.fill(self.add_domain(tag, text.unwrap_or_default(), is_symbolic)?),
            _ => return Err(tag.fault("expected only one of values, <domain> and as")),
        }
        self.declare(name, shape, is_symbolic, &domains).map_err(|what| tag.fault(what))
    }

    fn add_domain(&mut self, tag: &Tag, text: &str, is_symbolic: bool) -> Result<u32, Fault> {
        let value = |word| match is_symbolic {
            false => numbers::value_or_range(word),
            true if names::is_symbol(word) => Ok(Word::Constant(self.names.symbols.number(word))),
            true => Err(format!("expected a symbol, found '{word}'").into()),
        };
        let words: Result<Vec<_>, _> = text.split_ascii_whitespace().map(value).collect();
        Ok(self.output.builder.add_domain(&words.map_err(|fault| tag.fault(fault))?))
    }

    /// Gives the cells the domains of `source`, and returns whether that is symbolic.
    fn copy_domains(&self, source: &str, shape: &[u32], domains: &mut [u32]) -> Result<bool, String> {
        let (name, indices) = names::split(source);
        let array = self.names.arrays.get(name).ok_or_else(|| format!("undefined variable {source}"))?;
        let domain = |cell| array.variable(cell).map_or(HOLE, |at| self.output.variables.variables[at as usize]);
        let copied: Vec<u32> = match indices {
            "" => (0..array.shape.iter().product()).map(domain).collect(),
            _ => Selection::read(source, &array.shape)?.cells().map(domain).collect(),
        };
        if indices.is_empty() && array.shape == shape {
            domains.copy_from_slice(&copied);
        } else if copied.iter().all(|&domain| domain == copied[0] && domain != HOLE) {
            domains.fill(copied[0]);
        } else {
            return Err(format!("{source} has another size, and not one domain for all its cells"));
        }
        Ok(array.is_symbolic)
    }

    fn declare(&mut self, name: &str, shape: Vec<u32>, is_symbolic: bool, domains: &[u32]) -> Result<(), &'static str> {
        let variables = &mut self.output.variables.variables;
        let first = variables.len() as u32;
        let holes: Vec<u32> = (0..).zip(domains).filter(|(_, domain)| **domain == HOLE).map(|(cell, _)| cell).collect();
        let mut cells = Vec::new();
        for &domain in domains {
            cells.extend((!holes.is_empty()).then_some(if domain == HOLE { HOLE } else { variables.len() as u32 }));
            variables.extend((domain != HOLE).then_some(domain));
        }
        if self.names.arrays.insert(name.into(), Array { shape: shape.clone(), is_symbolic, first, cells }).is_some() {
            return Err("duplicate id; it is already defined");
        }
        self.output.variables.declarations.push(Declaration { name: name.into(), shape, holes, is_symbolic });
        Ok(())
    }
}

fn shape(tag: &Tag) -> Result<Vec<u32>, Fault> {
    let written = tag.required("size")?;
    let size = |size: &str| size.parse::<u64>().ok().filter(|&size| size > 0).map(|size| size.min(HOLE.into()) as u32);
    let shape: Option<Vec<u32>> = names::bracketed(written).and_then(|sizes| sizes.into_iter().map(size).collect());
    let shape = shape.filter(|shape| !shape.is_empty());
    let shape = shape.ok_or_else(|| tag.fault(format!("the size is '{written}', expected one such as [3][4]")))?;
    if shape.len() > MAX_DIMENSIONS || tag.required("id")?.len() > MAX_ARRAY_NAME_BYTES {
        let limits = format!("{MAX_DIMENSIONS} dimensions, or of {MAX_ARRAY_NAME_BYTES} bytes in its id");
        return Err(tag.fault(Fault::unsupported(format!("it exceeds the limit of {limits}"))));
    }
    Ok(shape)
}

/// Gives `domain` to the cells that `word` selects in the array `name`, and returns how many they are.
fn assign(word: &str, name: &str, shape: &[u32], domain: u32, domains: &mut [u32]) -> Result<u32, Fault> {
    if names::split(word).0 != name {
        return Err(format!("expected cells of {name}, or others once, found '{word}'").into());
    }
    let selection = Selection::read(word, shape)?;
    for cell in selection.cells() {
        let earlier = std::mem::replace(&mut domains[cell as usize], domain);
        if earlier != HOLE && earlier != domain {
            return Err(format!("a cell of {word} already has a domain").into());
        }
    }
    Ok(selection.count())
}
