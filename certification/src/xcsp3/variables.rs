//! Reads `<var>` and `<array>`.

use super::Reader;
use super::names::bracketed;
use crate::Result;
use crate::input::{Element, natural, values};
use crate::limits::EXPANDED_WORDS;
use crate::problem::{Declaration, Word};

/// The position of each cell's domain. `None` is a hole.
type Cells = Vec<Option<usize>>;

impl Reader {
    pub(super) fn declare(&mut self, element: &Element) -> Result<()> {
        let mut declaration = Declaration::single(element.attribute("id")?);
        declaration.is_symbolic = match element.attribute("type").unwrap_or("integer") {
            "integer" => false,
            "symbolic" => true,
            other => return Err(format!("variables of type {other:?} are not supported")),
        };
        match &*element.name {
            "var" => element.only_children(&[])?,
            "array" => {
                element.only_children(&["domain"])?;
                declaration.shape = shape(element.attribute("size")?)?;
            }
            _ => return Err("expected <var> or <array>".into()),
        }
        let size = declaration.shape.iter().fold(1usize, |cells, &size| cells.saturating_mul(size));

        let has_text = !element.text.trim_ascii().is_empty();
        let cells = match (element.attribute("as"), element.children.is_empty()) {
            (Ok(model), true) if !has_text => self.copy(model, &mut declaration, size)?,
            (Err(_), true) if has_text || declaration.shape.is_empty() => {
                vec![Some(self.domain(element, declaration.is_symbolic)?); size]
            }
            (Err(_), _) if !has_text => self.domains(element, &declaration, size)?,
            _ => return Err("its domain is given in two ways".into()),
        };
        declaration.holes = (0..size).filter(|&cell| cells[cell].is_none()).collect();
        self.source.problem.variables.extend(cells.into_iter().flatten());
        self.names.declare(declaration)
    }

    /// Adds the domain that an element's text gives.
    fn domain(&mut self, element: &Element, is_symbolic: bool) -> Result<usize> {
        let read = |word| if is_symbolic { self.names.mention(word).map(Word::Constant) } else { values(word) };
        let domain = element.plain_text()?.split_ascii_whitespace().map(read).collect::<Result<_>>()?;
        self.source.problem.domains.push(domain);
        Ok(self.source.problem.domains.len() - 1)
    }

    fn domains(&mut self, array: &Element, declaration: &Declaration, size: usize) -> Result<Cells> {
        let (mut cells, mut others, mut selected) = (vec![None; size], None, 0);
        for child in &array.children {
            let domain = self.domain(child, declaration.is_symbolic)?;
            for word in child.attribute("for")?.split_ascii_whitespace() {
                if word == "others" {
                    others = others.or(Some(domain));
                    continue;
                }
                let indices = word.strip_prefix(&declaration.name);
                let indices = indices.ok_or_else(|| format!("{word:.40?} is not of this array"))?;
                let selection = self.names.cells(&declaration.shape, indices)?.cells;
                selected += selection.len();
                EXPANDED_WORDS.check(selected)?;
                for cell in selection {
                    if cells[cell].replace(domain).is_some_and(|earlier| earlier != domain) {
                        return Err(format!("{word:.40?} has two domains"));
                    }
                }
            }
        }
        Ok(cells.into_iter().map(|cell| cell.or(others)).collect())
    }

    /// `as` copies an array of the same shape cell by cell, or else the one domain of what it names.
    fn copy(&self, name: &str, declaration: &mut Declaration, size: usize) -> Result<Cells> {
        let (model, _) = self.names.declaration(name.split('[').next().unwrap_or(name))?;
        declaration.is_symbolic |= model.is_symbolic;
        let whole = if name == model.name { "[]".repeat(model.shape.len()) } else { String::new() };
        let variables = self.names.select(&format!("{name}{whole}"))?.cells.into_iter();
        let cells: Cells = variables.map(|cell| Some(self.source.problem.variables[cell?])).collect();
        match cells[0] {
            _ if name == model.name && model.shape == declaration.shape => Ok(cells),
            Some(domain) if cells.iter().all(|&cell| cell == Some(domain)) => Ok(vec![Some(domain); size]),
            _ => Err(format!("{name:?} has another shape, and no single domain")),
        }
    }
}

pub fn shape(text: &str) -> Result<Vec<usize>> {
    let shape: Vec<usize> = bracketed(text)?.into_iter().map(natural).collect::<Result<_>>()?;
    if shape.is_empty() || shape.contains(&0) { Err(format!("the size {text:?} is empty")) } else { Ok(shape) }
}
