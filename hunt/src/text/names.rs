//! XCSP3's declarations, the names of variables, and compact lists.

use super::{Writer, joined, ranges};
use crate::case::{Case, Variable};
use crate::chance::Chance;
use crate::term::Term;

/// Out of alphabetical order, so that a reader that sorts them shows.
pub const SYMBOLS: [&str; 4] = ["red", "green", "blue", "amber"];

/// Some cells of an array, such as `x[1..2][]`.
pub struct Slice {
    pub text: String,
    /// Without the holes.
    pub terms: Vec<Term>,
    /// The length of each dimension that is not a single index.
    pub extents: Vec<u32>,
}

impl Case {
    pub(super) fn name(&self, variable: &Variable) -> String {
        let indices = self.indices(variable);
        format!("x{}{}", variable.declaration, joined(indices, "", |index| format!("[{index}]")))
    }

    fn indices(&self, variable: &Variable) -> Vec<u32> {
        let shape = &self.shapes[variable.declaration];
        (0..shape.len()).map(|k| variable.cell / shape[k + 1..].iter().product::<u32>() % shape[k]).collect()
    }
}

impl Writer<'_> {
    pub fn declarations(&mut self) -> String {
        let case = self.case;
        let mut text = String::new();
        for cells in case.variables.chunk_by(|a, b| a.declaration == b.declaration) {
            let (first, shape) = (&cells[0], &case.shapes[cells[0].declaration]);
            let kind = if first.is_symbolic { r#" type="symbolic""# } else { "" };
            let opening = format!(r#"id="x{}"{kind}"#, first.declaration);
            let twin = case.variables.iter().find(|other| {
                let is_earlier = other.declaration < first.declaration && case.shapes[other.declaration].is_empty();
                is_earlier && (&other.domain, other.is_symbolic) == (&first.domain, first.is_symbolic)
            });
            text += &match twin {
                _ if !shape.is_empty() => {
                    let size = joined(shape, "", |size| format!("[{size}]"));
                    let is_full = cells.len() as u32 == shape.iter().product();
                    format!("<array {opening} size=\"{size}\"> {} </array>\n", self.cell_domains(cells, is_full))
                }
                Some(twin) if self.varies(2) => format!("<var {opening} as=\"x{}\"/>\n", twin.declaration),
                _ => format!("<var {opening}> {} </var>\n", domain(first)),
            };
        }
        text
    }

    fn cell_domains(&mut self, cells: &[Variable], is_full: bool) -> String {
        let mut classes: Vec<Vec<&Variable>> = Vec::new();
        for cell in cells {
            match classes.iter_mut().find(|class| class[0].domain == cell.domain) {
                Some(class) => class.push(cell),
                None => classes.push(vec![cell]),
            }
        }
        if is_full && classes.len() == 1 {
            return domain(&cells[0]);
        }
        joined(classes.iter().enumerate(), " ", |(at, class)| {
            let is_rest = is_full && at + 1 == classes.len() && self.varies(2);
            let names = if is_rest { "others".into() } else { joined(class, " ", |cell| self.case.name(cell)) };
            format!(r#"<domain for="{names}"> {} </domain>"#, domain(class[0]))
        })
    }

    /// The longest of some random slices with which `terms` begins.
    pub fn slice(&mut self, terms: &[Term], fits: impl Fn(&Slice) -> bool) -> Option<Slice> {
        /// Small arrays have few slices, so this many tries find most.
        const TRIES: u32 = 12;
        let (&Term::Variable(first), case) = (terms.first()?, self.case) else { return None };
        let first = &case.variables[first as usize];
        if case.spelling == 0 || case.shapes[first.declaration].is_empty() {
            return None;
        }
        let slices = (0..TRIES).map(|_| self.slice_around(first));
        slices.filter(|slice| terms.starts_with(&slice.terms) && fits(slice)).max_by_key(|slice| slice.terms.len())
    }

    fn slice_around(&mut self, first: &Variable) -> Slice {
        let case = self.case;
        let (mut text, mut spans, mut extents) = (format!("x{}", first.declaration), Vec::new(), Vec::new());
        for (index, &size) in case.indices(first).into_iter().zip(&case.shapes[first.declaration]) {
            let last = self.rng.u32(index..size);
            let options = [
                (index, index, format!("[{index}]")),
                (0, size - 1, "[]".into()),
                (index, last, format!("[{index}..{last}]")),
            ];
            let choice = self.rng.pick(&[0, 1, 1, 2]);
            let (low, high, spelt) = &options[choice];
            text += spelt;
            spans.push(*low..=*high);
            extents.extend((choice > 0).then_some(high - low + 1));
        }
        let is_inside = |variable: &Variable| {
            variable.declaration == first.declaration
                && case.indices(variable).iter().zip(&spans).all(|(index, span)| span.contains(index))
        };
        let inside = (0..).zip(&case.variables).filter(|(_, variable)| is_inside(variable));
        Slice { text, terms: inside.map(|(variable, _)| Term::Variable(variable)).collect(), extents }
    }
}

fn domain(variable: &Variable) -> String {
    match variable.is_symbolic {
        true => joined(variable.values(), " ", |value| SYMBOLS[value as usize].into()),
        false => ranges(&variable.domain),
    }
}
