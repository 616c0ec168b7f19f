//! All that an instance states, as `format-spec.md` lays it out. Lists keep the order of the file, and refer to each
//! other by position.

mod codes;
mod decimal;
mod form;
pub mod keyword;
mod kind;
mod slot;
mod word;

use std::borrow::Cow;

pub use codes::{CONDITIONS, CONNECTIVES, MISSHAPEN, RANKS, SIGNS, choice, code, number};
pub use decimal::{from_decimal, to_decimal};
pub use form::{Form, Role, role_at};
pub use kind::{KINDS, Kind, SHAPES};
pub use slot::{Mark, Shape, Slot};
pub use word::{ABSENT, Field, Operator, Word, constant, fill, terms};

use crate::Result;
use crate::limits::FILLED_WORDS;

pub const INFINITE_COST: u64 = u64::MAX;
/// In the order of their codes.
pub const AGGREGATES: [&str; 5] = ["sum", "product", "minimum", "maximum", "nValues"];

/// An instance as read.
#[derive(Default)]
pub struct Source {
    pub problem: Problem,
    /// For each constraint, what tells a person which it is.
    pub labels: Vec<String>,
}

/// Every reader sees to it that the positions of domains, variables and templates exist.
#[derive(Default)]
pub struct Problem {
    pub language: Language,
    pub relations: Vec<Relation>,
    pub domains: Vec<Field>,
    /// The position of each one's domain.
    pub variables: Vec<usize>,
    /// They name all the variables, or there is none.
    pub declarations: Vec<Declaration>,
    pub symbols: Vec<String>,
    /// In `.cfn`, the names of each variable's values, perhaps none.
    pub value_names: Vec<Vec<String>>,
    /// Several are values, in lexicographic order.
    pub objectives: Vec<Objective>,
    pub templates: Vec<Template>,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Language {
    #[default]
    Xcsp2,
    Xcsp3,
    Wcsp,
    Cfn,
}

pub struct Relation {
    pub semantics: Semantics,
    /// At least 1.
    pub arity: usize,
    /// The bytes of a cell in the native file.
    pub width: usize,
    pub is_starred: bool,
    /// Row after row. `None` is `*`.
    pub cells: Vec<Option<i64>>,
    /// One for each row of a soft relation.
    pub costs: Vec<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Semantics {
    Supports,
    Conflicts,
    Soft { default: u64 },
}

/// One variable, or an array of them in row-major order.
#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub name: String,
    pub shape: Vec<usize>,
    /// The cells that are no variables, ascending.
    pub holes: Vec<usize>,
    pub is_symbolic: bool,
}

#[derive(Debug, PartialEq)]
pub enum Objective {
    Value {
        is_maximised: bool,
        aggregate: &'static str,
        list: Field,
        coefficients: Field,
    },
    Cost {
        initial: u64,
        top: u64,
    },
    /// The costs of its relations are the bits of signed integers.
    SignedCost {
        is_maximised: bool,
        decimals: usize,
        bound: i64,
    },
}

#[derive(Debug, PartialEq)]
pub struct Template {
    pub parameters: usize,
    pub form: Form,
}

#[derive(Debug, PartialEq)]
pub struct Constraint {
    pub body: Body,
    /// XCSP 2.x: the attribute, unless it is the list of a table. It has no meaning.
    pub scope: Option<Field>,
}

#[derive(Debug, PartialEq)]
pub enum Body {
    Form(Form),
    Call { template: usize, arguments: Field },
}

impl Relation {
    /// A relation of the least width that holds its values.
    pub fn new(semantics: Semantics, arity: usize, cells: Vec<Option<i64>>, costs: Vec<u64>) -> Self {
        let (width, is_starred) = (least_width(&cells, 0), cells.contains(&None));
        Relation { semantics, arity, width, is_starred, cells, costs }
    }

    /// A table of XCSP3 keeps the least integer of its width free, for `*`.
    pub fn with_room_for_a_star(self) -> Self {
        Relation { width: least_width(&self.cells, 1), ..self }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Option<i64>]> + DoubleEndedIterator {
        self.cells.chunks(self.arity)
    }
}

fn least_width(cells: &[Option<i64>], reserved: i64) -> usize {
    let holds = |limit: i64| cells.iter().flatten().all(|value| (reserved - limit..limit).contains(value));
    [1, 2, 4].into_iter().find(|width| holds(1 << (8 * width - 1))).unwrap_or(8)
}

impl Declaration {
    pub fn single(name: &str) -> Self {
        Declaration { name: name.into(), shape: Vec::new(), holes: Vec::new(), is_symbolic: false }
    }

    /// The row-major positions of its variables.
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        (0..self.shape.iter().product()).filter(|cell| self.holes.binary_search(cell).is_err())
    }

    fn name_of(&self, mut cell: usize) -> String {
        let mut indices = String::new();
        for size in self.shape.iter().rev() {
            indices.insert_str(0, &format!("[{}]", cell % size));
            cell /= size;
        }
        self.name.clone() + &indices
    }
}

impl Problem {
    /// Each variable's name, such as `x[2][0]`. Those of a `.wcsp` file are `x0`, `x1`...
    pub fn names(&self) -> Vec<String> {
        let declared = self.declarations.iter().flat_map(|it| it.cells().map(|cell| it.name_of(cell)));
        let mut names: Vec<String> = declared.collect();
        names.extend((names.len()..self.variables.len()).map(|position| format!("x{position}")));
        names
    }

    /// Whether each variable is symbolic.
    pub fn symbolic(&self) -> Vec<bool> {
        let mut flags: Vec<bool> = self.declarations.iter().flat_map(|it| it.cells().map(|_| it.is_symbolic)).collect();
        flags.resize(self.variables.len(), false);
        flags
    }

    /// A variable's domain, as inclusive ranges in no order.
    pub fn domain(&self, variable: usize) -> impl Iterator<Item = (i64, i64)> {
        self.domains[self.variables[variable]].iter().filter_map(|word| word.range())
    }

    /// The size of a domain that is the values from 0 up, as all are in toulbar2's formats.
    pub fn size(&self, variable: usize) -> i64 {
        self.domain(variable).next().map_or(0, |(_, high)| high.saturating_add(1))
    }

    /// What a body states, with its template filled in.
    pub fn form<'a>(&self, body: &'a Body) -> Result<Cow<'a, Form>> {
        let (Template { parameters, form }, arguments) = match body {
            Body::Form(form) => return Ok(Cow::Borrowed(form)),
            Body::Call { template, arguments } => (&self.templates[*template], terms(arguments)),
        };
        // What filling in adds is worked out before any word is made.
        let length = |arguments: &[&[Word]]| arguments.iter().map(|term| term.len()).sum::<usize>();
        let rest = length(arguments.get(*parameters..).unwrap_or_default());
        let filled = |word: &Word| match *word {
            Word::Parameter(position) => arguments.get(position).map_or(1, |term| term.len()),
            Word::Rest => rest,
            _ => 1,
        };
        let words = || form.fields.iter().flatten();
        let size = words().map(filled).fold(0, usize::saturating_add);
        FILLED_WORDS.check(size.saturating_sub(words().count() + length(&arguments)))?;

        let fields = form.fields.iter().map(|field| fill(field, *parameters, &arguments));
        Ok(Cow::Owned(Form { kind: form.kind, fields: fields.collect::<Result<_>>()? }))
    }
}
