//! Random cases. Each constraint is drawn again until a hidden assignment satisfies it, and declares the variables
//! that it wants for as long as there is room for more.

mod arrangements;
mod expressions;
mod keywords;
mod lists;
mod logic;
mod objectives;
mod tables;
mod templates;
mod variables;
mod weighted;

use std::ops::RangeInclusive;

use fastrand::Rng;
pub use lists::{lists, matrix};

use crate::case::{Case, Language};
use crate::chance::Chance;
use crate::forms::Form;
use crate::node::Node;

/// How often a constraint is drawn again to fit the hidden assignment. More gives rarer shapes a chance.
const ATTEMPTS: u32 = 40;
/// How many draws may go by in all. XCSP 2.x can state as little as one draw in ten of some forms.
const MAX_DRAWS: u32 = 20 * ATTEMPTS;

/// What kind of case to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe<'a> {
    pub language: Language,
    pub scale: Scale,
    /// The constraints to choose from, as far as the language has them. A weighted case ignores this.
    pub forms: &'a [Form],
    /// For XCSP3.
    pub has_objective: bool,
    /// The most variables, unless the scale is middling. At least 3.
    pub size: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// About eight variables and some thousand assignments at most.
    Tiny,
    /// As few assignments, but with values that are thousands or billions apart.
    Sparse,
    /// As few variables, with domains of thousands or billions of values. A solution is planted.
    Wide,
    /// Dozens of variables. A solution is planted.
    Middling,
}

impl Default for Recipe<'_> {
    fn default() -> Self {
        Recipe { language: Language::Xcsp3, scale: Scale::Tiny, forms: &Form::ALL, has_objective: false, size: 8 }
    }
}

impl Recipe<'_> {
    pub fn case(&self, seed: u64) -> Case {
        let mut generator = Generator::new(self, seed);
        match self.language {
            Language::Xcsp3 | Language::Xcsp2 | Language::Catalog => generator.constrained(self),
            Language::WeightedXcsp | Language::Wcsp | Language::Cfn => generator.weighted(),
        }
        generator.finish()
    }
}

impl Case {
    /// A tiny case in XCSP 2.0 with at most `size` variables.
    pub fn random(seed: u64, size: usize) -> Case {
        Recipe { language: Language::Xcsp2, size, ..Recipe::default() }.case(seed)
    }

    /// A tiny satisfaction problem in XCSP3 with constraints of these forms.
    pub fn of_forms(forms: &[Form], seed: u64) -> Case {
        Recipe { forms, ..Recipe::default() }.case(seed)
    }

    /// Likewise, with any kind of objective.
    pub fn with_objective(forms: &[Form], seed: u64) -> Case {
        Recipe { forms, has_objective: true, ..Recipe::default() }.case(seed)
    }

    /// A tiny case with everything that the language has, except for an XCSP3 objective.
    pub fn in_language(language: Language, seed: u64) -> Case {
        Recipe { language, ..Recipe::default() }.case(seed)
    }
}

pub struct Generator {
    pub rng: Rng,
    case: Case,
    scale: Scale,
    hidden: Vec<i64>,
    /// Whether the hidden assignment stays the same, and so is a solution.
    is_planted: bool,
    /// Whether lists hold only variables, each once, as the fastest propagators want.
    is_plain: bool,
    /// The distance between typical values.
    pub unit: i64,
    most_variables: usize,
    most_assignments: u64,
    /// The variables in the constraint that is being drawn.
    mentioned: Vec<u32>,
    /// The first variable and the shape of each matrix, which may become an array.
    matrices: Vec<(usize, Vec<u32>)>,
}

impl Chance for Generator {
    fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.within(range)
    }
}

impl Generator {
    fn new(recipe: &Recipe, seed: u64) -> Generator {
        let (mut rng, scale, language) = (Rng::with_seed(seed), recipe.scale, recipe.language);
        let is_small = matches!(scale, Scale::Tiny | Scale::Sparse);
        let largest_unit = if language == Language::Xcsp3 { 3_000_000_000 } else { 20_000_000 };
        let is_spread = matches!(scale, Scale::Sparse | Scale::Wide);
        Generator {
            case: Case { language, spelling: rng.u64(..), ..Case::default() },
            scale,
            hidden: Vec::new(),
            is_planted: !is_small || rng.bool(),
            is_plain: rng.bool(),
            unit: if is_spread { rng.pick(&[1000, 1000, 1_000_000, largest_unit]) } else { 1 },
            most_variables: rng.within(if scale == Scale::Middling { 15..=50 } else { 3..=recipe.size }),
            most_assignments: if is_small { rng.pick(&[300, 1500, 1500, 8000]) } else { u64::MAX },
            mentioned: Vec::new(),
            matrices: Vec::new(),
            rng,
        }
    }

    fn constraint_count(&mut self) -> usize {
        let variables = self.most_variables;
        self.within(if self.scale == Scale::Middling { variables / 2..=variables * 3 / 2 } else { 1..=variables - 1 })
    }

    fn constrained(&mut self, recipe: &Recipe) {
        let all: Vec<Form> = recipe.language.forms().iter().copied().filter(|it| recipe.forms.contains(it)).collect();
        let forms = if self.one_in(3) { vec![self.pick(&all), self.pick(&all)] } else { all };
        let count = match self.constraint_count() {
            // An objective is only a challenge among many solutions, and Max-CSP only with many violations.
            count if recipe.has_objective => count.div_ceil(2),
            count if recipe.language == Language::Xcsp2 => count * self.within(1..=if self.is_planted { 2 } else { 5 }),
            count => count,
        };
        for _ in 0..count {
            let form = self.pick(&forms);
            let node = self.fitting(|g| g.constraint(form));
            let statement = node.map(|node| self.generalise(node));
            self.case.statements.extend(statement);
        }
        if recipe.has_objective {
            self.case.objective = Some(self.objective());
        }
    }

    /// A constraint that the hidden assignment satisfies. If nothing is planted, the last try will do.
    fn fitting(&mut self, mut draw: impl FnMut(&mut Generator) -> Node) -> Option<Node> {
        if !self.is_planted && self.rng.bool() {
            self.hidden = (0..self.hidden.len() as u32).map(|variable| self.value_of(variable)).collect();
        }
        let (variables, matrices) = (self.hidden.len(), self.matrices.len());
        let mut attempts_left = if self.is_planted { ATTEMPTS } else { self.pick(&[1, ATTEMPTS]) };
        for _ in 0..MAX_DRAWS {
            self.mentioned.clear();
            let node = draw(self);
            let counts = !node.variables().is_empty() && self.case.language.can_state(&node);
            attempts_left -= u32::from(counts);
            if counts && (self.fits(&node) || (attempts_left == 0 && !self.is_planted)) {
                return Some(node);
            }
            self.case.variables.truncate(variables);
            self.hidden.truncate(variables);
            self.matrices.truncate(matrices);
            if attempts_left == 0 {
                break;
            }
        }
        None
    }

    /// Whether the language can state the constraint, and the hidden assignment satisfies it.
    fn fits(&self, node: &Node) -> bool {
        let assignment = self.case.under(&self.hidden);
        match node.is_soft() {
            true => assignment.cost(node).is_some_and(|cost| cost < weighted::PROHIBITIVE.into()),
            false => self.case.language.can_state(node) && assignment.satisfies(node),
        }
    }

    fn finish(mut self) -> Case {
        if self.hidden.is_empty() || (self.has_room() && self.one_in(8)) {
            // A domain in toulbar2's formats starts at 0 and has no holes.
            match self.case.language {
                Language::Wcsp | Language::Cfn => self.add_variable(0, vec![(0, 1)], false),
                _ => self.declare(0, (0, 2)),
            };
        }
        self.arrange_in_arrays();
        self.case.planted = Some(self.hidden).filter(|hidden| self.case.is_solution(hidden));
        self.case
    }

    pub fn maybe<T>(&mut self, odds: u32, draw: impl FnOnce(&mut Generator) -> T) -> Option<T> {
        self.one_in(odds).then(|| draw(self))
    }

    pub fn several<T>(&mut self, count: usize, mut draw: impl FnMut(&mut Generator) -> T) -> Vec<T> {
        (0..count).map(|_| draw(self)).collect()
    }

    /// The length of a list.
    pub fn length(&mut self) -> usize {
        match self.scale {
            _ if !self.is_plain && self.rng.one_in(12) => 1,
            Scale::Middling => self.within(2..=9),
            _ => self.pick(&[2, 2, 3, 3, 3, 4, 4, 5, 6]).min(self.most_variables + usize::from(!self.is_plain)),
        }
    }
}
