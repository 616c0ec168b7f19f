//! Cases that exist as text: XCSP3, the catalog globals of XCSP 2.1, and weighted instances.
//!
//! A model is a tree of [`node::Node`]s that mirrors XCSP3. `draw` makes one, `text` spells it, `meaning` says what
//! it means, and `brute` tries every assignment.

mod brute;
mod catalog;
mod draw;
mod meaning;
mod node;
mod shrink;
mod statement;
mod term;
mod text;

pub use draw::{Form, Recipe, Scale};
use node::Node;
use statement::Statement;

/// Variables are numbered as the text declares them. A symbol's value is its rank by first mention.
///
/// ```
/// use arcwise_hunt::{Form, Model};
///
/// let model = Model::with_objective(&[Form::Circuit, Form::Sum], 7);
/// assert!(model.text().contains("<objectives>"));
/// assert_eq!(model.optimum().is_some(), !model.solutions().is_empty());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    language: Language,
    variables: Vec<Variable>,
    /// The shape of each declaration, which is empty for a single variable. Cells that no variable takes are holes.
    shapes: Vec<Vec<u32>>,
    statements: Vec<Statement>,
    objective: Objective,
    /// Seeds the choice between equal spellings. 0 is the plainest.
    spelling: u64,
    planted: Option<Vec<i64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Xcsp3,
    /// XCSP 2.1 with the constraints of the Global Constraint Catalog.
    Catalog,
    /// XCSP 2.1 of `type="WCSP"`.
    WeightedXcsp,
    /// toulbar2's format.
    Wcsp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Variable {
    /// Ascending inclusive ranges that do not overlap. There is at least one.
    domain: Vec<(i64, i64)>,
    is_symbolic: bool,
    declaration: usize,
    /// Its row-major position there.
    cell: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Objective {
    None,
    /// A `<minimize>` or `<maximize>`.
    Value(Node),
    /// The total of a weighted instance starts at `initial`, and must stay below `top`.
    Cost {
        initial: i64,
        top: i64,
    },
}

/// The cost that is written `infinity`.
const INFINITY: i64 = i64::MAX;

impl Model {
    /// A tiny XCSP3 satisfaction problem with constraints of these forms.
    pub fn random(forms: &[Form], seed: u64) -> Model {
        Recipe { forms, ..Recipe::default() }.model(seed)
    }

    /// Likewise, with any kind of objective.
    pub fn with_objective(forms: &[Form], seed: u64) -> Model {
        Recipe { forms, has_objective: true, ..Recipe::default() }.model(seed)
    }

    /// A tiny case with everything that the language has, except for an XCSP3 objective.
    pub fn in_language(language: Language, seed: u64) -> Model {
        Recipe { language, ..Recipe::default() }.model(seed)
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// Whether there is an objective, or costs.
    pub fn optimises(&self) -> bool {
        self.objective != Objective::None
    }

    pub fn maximises(&self) -> bool {
        matches!(&self.objective, Objective::Value(node) if node.tag == "maximize")
    }

    /// The solution that the case was built round, if there was one.
    pub fn planted(&self) -> Option<&[i64]> {
        self.planted.as_deref()
    }

    /// The number of assignments, saturating.
    pub fn search_space(&self) -> u64 {
        self.variables.iter().fold(1, |product: u64, variable| product.saturating_mul(variable.size()))
    }

    /// Each member of a group and each window of a slide is one.
    fn constraints(&self) -> Vec<Node> {
        self.statements.iter().flat_map(Statement::constraints).collect()
    }
}

impl Variable {
    fn values(&self) -> impl Iterator<Item = i64> {
        self.domain.iter().flat_map(|&(low, high)| low..=high)
    }

    fn size(&self) -> u64 {
        self.domain.iter().map(|&(low, high)| high.abs_diff(low) + 1).sum()
    }

    fn contains(&self, value: i64) -> bool {
        self.domain.iter().any(|&(low, high)| (low..=high).contains(&value))
    }
}
