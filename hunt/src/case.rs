//! An instance in a form that is easy to draw, evaluate, write and cut down.

use std::borrow::Cow;

use crate::node::Node;
use crate::term::Term;

/// Variables are numbered as the text declares them. A symbol's value is its rank by first mention.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case {
    pub(crate) language: Language,
    pub(crate) variables: Vec<Variable>,
    /// The shape of each declaration, which is empty for a single variable. Cells that no variable takes are holes.
    pub(crate) shapes: Vec<Vec<u32>>,
    /// Constraints, groups and slides.
    pub(crate) statements: Vec<Node>,
    /// A `minimize` or `maximize`. A weighted case has a `total`, which starts at `initial` and must stay below `top`.
    /// If that is `negated`, the text negates every cost and maximises.
    pub(crate) objective: Option<Node>,
    /// Seeds the choice between equal spellings. 0 is the plainest.
    pub(crate) spelling: u64,
    pub(crate) planted: Option<Vec<i64>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Xcsp3,
    /// XCSP 2.0: tables, predicates and the four globals of the competition.
    Xcsp2,
    /// XCSP 2.1 with the constraints of the Global Constraint Catalog.
    Catalog,
    /// XCSP 2.1 of `type="WCSP"`.
    WeightedXcsp,
    /// toulbar2's format of numbers.
    Wcsp,
    /// toulbar2's format with names, whose costs have a sign and decimals.
    Cfn,
}

impl Language {
    /// Whether every domain starts at 0 and has no holes.
    pub fn is_toulbar2(self) -> bool {
        matches!(self, Language::Wcsp | Language::Cfn)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// Ascending inclusive ranges that do not overlap. There is at least one.
    pub domain: Vec<(i64, i64)>,
    pub is_symbolic: bool,
    pub declaration: usize,
    /// Its row-major position there.
    pub cell: u32,
}

/// The cost that is written `infinity`.
pub const INFINITY: i64 = i64::MAX;

impl Case {
    /// Whether there is an objective, or costs.
    pub fn optimises(&self) -> bool {
        self.objective.is_some()
    }

    pub fn maximises(&self) -> bool {
        self.objective.as_ref().is_some_and(|node| node.tag == "maximize" || node.keyword("negated").is_some())
    }

    /// The solution that the case was built round, if there was one.
    pub fn planted(&self) -> Option<&[i64]> {
        self.planted.as_deref()
    }

    /// A value of the objective as a cost, of which less is better.
    pub fn as_cost(&self, objective: i128) -> i128 {
        if self.maximises() { -objective } else { objective }
    }

    /// How many values each variable has.
    pub fn domain_sizes(&self) -> Vec<u64> {
        self.variables.iter().map(Variable::size).collect()
    }

    /// The number of assignments, saturating.
    pub fn search_space(&self) -> u64 {
        self.variables.iter().map(Variable::size).fold(1, u64::saturating_mul)
    }

    /// Each member of a group and each window of a slide is one.
    pub fn constraints(&self) -> Vec<Node> {
        self.nodes().into_iter().map(Cow::into_owned).collect()
    }

    /// The constraints, without a copy of those that stand alone.
    pub(crate) fn nodes(&self) -> Vec<Cow<'_, Node>> {
        self.statements.iter().flat_map(Node::written_out).collect()
    }

    /// The initial cost and the top of a weighted case.
    pub(crate) fn cost_limits(&self) -> Option<(i128, i128)> {
        self.objective.as_ref().and_then(|total| total.number("initial").zip(total.number("top")))
    }

    pub(crate) fn declare(&mut self, domain: Vec<(i64, i64)>, is_symbolic: bool) {
        self.variables.push(Variable { domain, is_symbolic, declaration: 0, cell: 0 });
    }

    /// Replaces each mention of a variable, in the constraints and the objective.
    pub(crate) fn renumber(&mut self, new_number: impl Fn(u32) -> u32) {
        let mut renumber = |term: &mut Term| {
            if let Term::Variable(variable) = term {
                *variable = new_number(*variable);
            }
        };
        self.statements.iter_mut().chain(&mut self.objective).for_each(|node| node.walk(&mut renumber));
    }
}

impl Variable {
    pub fn values(&self) -> impl Iterator<Item = i64> {
        self.domain.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn size(&self) -> u64 {
        self.domain.iter().map(|&(low, high)| high.abs_diff(low) + 1).sum()
    }

    pub fn contains(&self, value: i64) -> bool {
        self.domain.iter().any(|&(low, high)| (low..=high).contains(&value))
    }
}

pub fn as_ranges(mut values: Vec<i64>) -> Vec<(i64, i64)> {
    values.sort_unstable();
    values.dedup();
    values.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}
