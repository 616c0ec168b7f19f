//! Writes a file of the latest version from front to back.

use std::io::{self, Write};

use super::directory::{AGGREGATES, FIRST_TEMPLATE, LANGUAGES};
use super::template::Template;
use super::varint::put;
use super::word_bytes::write_field;
use super::{Form, STAR, Word, restate};
use crate::Semantics;
use crate::error::{Checked, require};
use crate::layout::{MAX_DIRECTORY_BYTES, Shape, TOO_LARGE, VERSION};
use crate::sections::SectionWriter;
use crate::stated::{Aggregate, Declaration, Language};

/// Takes the parts of an instance in any order. It checks each constraint, but for the positions of its variables.
///
/// Bytes gather in memory. Those that [`Builder::drain`] has not taken, [`Builder::finish`] returns.
pub struct Builder {
    sections: SectionWriter,
    shapes: Vec<Shape>,
    is_starred: bool,
    domains: Encoded,
    objectives: Encoded,
    templates: Vec<Template>,
    constraints: Encoded,
    scratch: Form,
}

/// The variables of an instance, as the fields of the same names in its outline.
#[derive(Default)]
pub struct Variables {
    pub variables: Vec<u32>,
    pub declarations: Vec<Declaration>,
    pub symbols: Vec<String>,
    pub labels: Vec<Vec<String>>,
}

/// A list whose items are encoded as they come.
#[derive(Default)]
struct Encoded {
    count: u32,
    bytes: Vec<u8>,
}

impl Encoded {
    /// Makes room for more than most words take, so that a lack of memory is an error and not an abort.
    fn reserve(&mut self, words: &[Word]) -> Checked<()> {
        self.bytes.try_reserve(size_of::<u64>() * (words.len() + 64)).map_err(|_| "out of memory".into())
    }
}

impl Default for Builder {
    fn default() -> Self {
        Builder {
            sections: SectionWriter::new(VERSION),
            shapes: Vec::new(),
            is_starred: false,
            domains: Encoded::default(),
            objectives: Encoded::default(),
            templates: Vec::new(),
            constraints: Encoded::default(),
            scratch: Form::default(),
        }
    }
}

impl Builder {
    /// Appends values to the open relation, row after row. Fails only for lack of memory.
    pub fn push_cells(&mut self, values: &[i64]) -> io::Result<()> {
        self.sections.push::<false>(values)
    }

    /// Likewise, for all the values of a relation in which [`STAR`] is `*`.
    pub fn push_cells_or_stars(&mut self, values: &[i64]) -> io::Result<()> {
        self.is_starred |= values.contains(&STAR);
        self.sections.push::<true>(values)
    }

    /// Closes the open relation, whose cells must make whole rows of `arity`, and returns its position.
    pub fn end_relation(&mut self, semantics: Semantics, arity: u32) -> u32 {
        let (width, rows) = self.sections.end(arity);
        let is_starred = std::mem::take(&mut self.is_starred);
        self.shapes.push(Shape { semantics, arity, width, rows, is_starred, default_cost: None });
        self.shapes.len() as u32 - 1
    }

    /// Likewise for a soft relation, which has a cost for each row.
    pub fn end_soft_relation(&mut self, arity: u32, default: u64, costs: &[u64]) -> io::Result<u32> {
        let relation = self.end_relation(Semantics::Supports, arity);
        let shape = &mut self.shapes[relation as usize];
        assert_eq!(shape.rows, costs.len() as u64, "each row has a cost");
        shape.default_cost = Some(default);
        self.sections.append_costs(costs).map(|()| relation)
    }

    /// The number of closed relations, and so the position of the open one.
    pub fn relation_count(&self) -> u32 {
        self.shapes.len() as u32
    }

    /// Moves the closed relations out of memory and into `sink`.
    pub fn drain(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        self.sections.drain(sink)
    }

    /// Takes constants and ranges, and returns the domain's position.
    pub fn add_domain(&mut self, words: &[Word]) -> u32 {
        write_field(&mut self.domains.bytes, words);
        self.domains.count += 1;
        self.domains.count - 1
    }

    /// The two fields of `form` are the list and its coefficients. Several objectives are in lexicographic order.
    pub fn add_objective(&mut self, is_maximised: bool, aggregate: Aggregate, form: &Form) -> Result<(), String> {
        restate::objective(is_maximised, aggregate, form)?;
        put(&mut self.objectives.bytes, (1 + u8::from(is_maximised), code_of(aggregate, &AGGREGATES)));
        form.fields().for_each(|field| write_field(&mut self.objectives.bytes, field));
        self.objectives.count += 1;
        Ok(())
    }

    /// Makes the instance a weighted one.
    pub fn set_costs(&mut self, initial: u64, top: u64) {
        self.objectives = Encoded { count: 1, bytes: Vec::new() };
        put(&mut self.objectives.bytes, (3u8, initial, top));
    }

    /// Likewise, with the costs of a `.cfn` file.
    pub fn set_signed_costs(&mut self, is_maximised: bool, decimals: u32, bound: i64) {
        self.objectives = Encoded { count: 1, bytes: Vec::new() };
        put(&mut self.objectives.bytes, (4u8, is_maximised, decimals, bound));
    }

    /// Returns the template's position.
    pub fn add_template(&mut self, parameters: u32, form: Form) -> Result<u32, String> {
        self.templates.push(Template::new(parameters, form)?);
        Ok(self.templates.len() as u32 - 1)
    }

    /// A `scope` is given in XCSP 2.x, and only there.
    pub fn add_constraint(&mut self, form: &Form, scope: Option<&[Word]>) -> Result<(), String> {
        restate::constraint(form, &self.shapes)?;
        self.constraints.reserve(&form.words)?;
        form.write(&mut self.constraints.bytes);
        self.end_constraint(scope.filter(|_| !form.kind.lists_its_scope()))
    }

    /// Adds the constraint that a template states of `arguments`.
    pub fn add_member(&mut self, template: u32, arguments: &[Word], scope: Option<&[Word]>) -> Result<(), String> {
        let check = |form: &Form| restate::constraint(form, &self.shapes).map(drop);
        self.templates[template as usize].check_member(arguments, &mut self.scratch, check)?;
        self.constraints.reserve(arguments)?;
        put(&mut self.constraints.bytes, FIRST_TEMPLATE + u64::from(template));
        write_field(&mut self.constraints.bytes, arguments);
        self.end_constraint(scope)
    }

    fn end_constraint(&mut self, scope: Option<&[Word]>) -> Checked<()> {
        scope.inspect(|scope| write_field(&mut self.constraints.bytes, scope));
        self.constraints.count += 1;
        require(self.constraints.bytes.len() <= MAX_DIRECTORY_BYTES, TOO_LARGE)
    }

    /// Adds the directory and the trailer, and returns the bytes not yet drained.
    pub fn finish(self, language: Language, variables: &Variables) -> io::Result<Vec<u8>> {
        let mut front = Vec::new();
        let bytes = &mut front;
        put(bytes, (code_of(language, &LANGUAGES), self.shapes.len()));
        for shape in &self.shapes {
            let semantics = if shape.default_cost.is_some() { 2 } else { shape.semantics as u8 };
            put(bytes, (semantics, shape.arity, shape.width, shape.rows, shape.is_starred));
            shape.default_cost.inspect(|default| put(bytes, default));
        }
        put(bytes, self.domains.count);
        bytes.extend(self.domains.bytes);
        put(bytes, (&variables.variables, variables.declarations.len()));
        for Declaration { name, shape, holes, is_symbolic } in &variables.declarations {
            put(bytes, (name, shape, holes, is_symbolic));
        }
        put(bytes, &variables.symbols);
        if language == Language::Cfn {
            put(bytes, &variables.labels);
        }
        match self.objectives.count {
            0 => put(bytes, 0u8),
            1 => {}
            several => put(bytes, (5u8, several)),
        }
        bytes.extend(self.objectives.bytes);
        put(bytes, self.templates.len());
        for template in self.templates {
            put(bytes, template.parameters);
            template.form.write(bytes);
        }
        put(bytes, self.constraints.count);
        self.sections.finish(&[&front, &self.constraints.bytes])
    }
}

fn code_of<T: PartialEq>(value: T, codes: &[T]) -> usize {
    codes.iter().position(|known| *known == value).expect("every value has a code")
}
