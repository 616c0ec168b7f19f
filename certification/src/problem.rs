//! All that an instance states. Lists keep the order of the file, and refer to each other by position.

/// Each operator with its number of operands, in the order of their tags in the native file.
#[rustfmt::skip]
pub const OPERATORS: [(&str, usize); 24] = [
    ("true", 0), ("false", 0), ("neg", 1), ("abs", 1), ("add", 2), ("sub", 2), ("mul", 2), ("div", 2), ("mod", 2),
    ("pow", 2), ("min", 2), ("max", 2), ("if", 3), ("eq", 2), ("ne", 2), ("ge", 2), ("gt", 2), ("le", 2), ("lt", 2),
    ("not", 1), ("and", 2), ("or", 2), ("xor", 2), ("iff", 2),
];

/// In the order of their tags.
pub const COMPARISONS: [&str; 6] = ["eq", "ne", "ge", "gt", "le", "lt"];

/// Both readers see to it that every position exists and that every length fits.
#[derive(Default)]
pub struct Problem {
    pub relations: Vec<Relation>,
    /// Inclusive ranges.
    pub domains: Vec<Vec<(i32, i32)>>,
    pub variables: Vec<Variable>,
    pub predicates: Vec<Predicate>,
    pub constraints: Vec<Constraint>,
}

pub struct Relation {
    pub supports: bool,
    /// At least 1.
    pub arity: usize,
    /// Row after row.
    pub cells: Vec<i32>,
}

#[derive(Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub domain: usize,
}

pub struct Predicate {
    pub parameters: usize,
    /// One whole expression, in postfix order.
    pub code: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Constant(i32),
    Parameter(usize),
    /// An entry of `OPERATORS`.
    Operator(&'static str, usize),
}

#[derive(Debug, PartialEq)]
pub struct Constraint {
    pub scope: Vec<usize>,
    pub body: Body,
}

#[derive(Debug, PartialEq)]
pub enum Body {
    Relation(usize),
    Predicate { predicate: usize, arguments: Vec<Term> },
    AllDifferent(Vec<Term>),
    WeightedSum { terms: Vec<(i32, Term)>, comparison: &'static str, bound: Term },
    Element { index: Term, list: Vec<Term>, value: Term },
    Cumulative { tasks: Vec<Task>, limit: Term },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Variable(usize),
    Constant(i32),
}

#[derive(Debug, PartialEq)]
pub struct Task {
    /// Origin, duration and end, of which at most one is missing.
    pub span: [Option<Term>; 3],
    pub height: Term,
}

impl Relation {
    pub fn semantics(&self) -> &'static str {
        if self.supports { "supports" } else { "conflicts" }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[i32]> {
        self.cells.chunks(self.arity)
    }
}

impl Instruction {
    pub fn operands(self) -> usize {
        if let Instruction::Operator(_, operands) = self { operands } else { 0 }
    }
}

impl Predicate {
    /// Refuses code that is not exactly one expression over the parameters.
    pub fn new(parameters: usize, code: Vec<Instruction>) -> crate::Result<Self> {
        let mut height = 0usize;
        for &instruction in &code {
            if matches!(instruction, Instruction::Parameter(position) if position >= parameters) {
                return Err("an expression uses a parameter that does not exist".into());
            }
            height = height.checked_sub(instruction.operands()).ok_or("an operator lacks an operand")? + 1;
        }
        if height != 1 {
            return Err(format!("an expression leaves {height} values, expected 1"));
        }
        Ok(Predicate { parameters, code })
    }
}

impl Task {
    pub fn new(span: [Option<Term>; 3], height: Term) -> crate::Result<Self> {
        if span.iter().flatten().count() < 2 {
            return Err("a task needs two of origin, duration and end".into());
        }
        Ok(Task { span, height })
    }
}

impl Problem {
    /// Adds a constraint, unless its length is not that of the relation or predicate that it uses.
    pub fn constrain(&mut self, scope: Vec<usize>, body: Body) -> crate::Result<()> {
        let (found, expected) = match &body {
            Body::Relation(relation) => (scope.len(), self.relations[*relation].arity),
            Body::Predicate { predicate, arguments } => (arguments.len(), self.predicates[*predicate].parameters),
            _ => (0, 0),
        };
        if found != expected {
            return Err(format!("{found} arguments, but its relation or predicate takes {expected}"));
        }
        self.constraints.push(Constraint { scope, body });
        Ok(())
    }
}
