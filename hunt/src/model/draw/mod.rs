//! Random models. Each constraint is drawn again until a hidden assignment satisfies it, and declares the variables
//! that it wants for as long as there is room for more.

mod arrangements;
mod catalog;
mod expressions;
mod forms;
mod objectives;
mod tables;
mod templates;
mod variables;
mod weighted;

use std::ops::RangeInclusive;

use fastrand::Rng;
pub use forms::Form;

use super::node::Node;
use super::statement::Statement;
use super::{Language, Model, Objective};
use crate::chance::Chance;

/// How often a constraint is drawn again to fit the hidden assignment. More gives rarer shapes a chance.
const ATTEMPTS: u32 = 40;

/// What kind of model to draw.
#[derive(Clone, Copy, Debug)]
pub struct Recipe<'a> {
    pub language: Language,
    pub scale: Scale,
    /// For XCSP3: the constraints to choose from.
    pub forms: &'a [Form],
    /// For XCSP3.
    pub has_objective: bool,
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
        Recipe { language: Language::Xcsp3, scale: Scale::Tiny, forms: &Form::ALL, has_objective: false }
    }
}

impl Recipe<'_> {
    pub fn model(&self, seed: u64) -> Model {
        let mut generator = Generator::new(self, seed);
        match self.language {
            Language::Xcsp3 => generator.xcsp3(self),
            Language::Catalog => (0..generator.constraint_count()).for_each(|_| generator.require(Generator::global)),
            Language::WeightedXcsp | Language::Wcsp => generator.weighted(),
        }
        generator.finish()
    }
}

struct Generator {
    rng: Rng,
    model: Model,
    scale: Scale,
    hidden: Vec<i64>,
    /// Whether the hidden assignment stays the same, and so is a solution.
    is_planted: bool,
    /// Whether lists hold only variables, each once, as the fastest propagators want.
    is_plain: bool,
    /// The distance between typical values.
    unit: i64,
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
        let (variables, shapes, statements) = Default::default();
        let (objective, spelling) = (Objective::None, rng.u64(..));
        Generator {
            model: Model { language, variables, shapes, statements, objective, spelling, planted: None },
            scale,
            hidden: Vec::new(),
            is_planted: !is_small || rng.bool(),
            is_plain: rng.bool(),
            unit: if is_spread { rng.pick(&[1000, 1000, 1_000_000, largest_unit]) } else { 1 },
            most_variables: rng.within(if scale == Scale::Middling { 15..=50 } else { 3..=8 }),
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

    fn xcsp3(&mut self, recipe: &Recipe) {
        let few = [self.pick(recipe.forms), self.pick(recipe.forms)];
        let forms = if self.one_in(3) { &few } else { recipe.forms };
        // An objective is only a challenge among many solutions.
        for _ in 0..self.constraint_count().div_ceil(1 + usize::from(recipe.has_objective)) {
            let form = self.pick(forms);
            let node = self.fitting(|generator| generator.constraint(form));
            let statement = node.map(|node| self.generalise(node));
            self.model.statements.extend(statement);
        }
        if recipe.has_objective {
            self.model.objective = Objective::Value(self.objective());
        }
    }

    fn require(&mut self, draw: impl FnMut(&mut Generator) -> Node) {
        let node = self.fitting(draw);
        self.model.statements.extend(node.map(Statement::Single));
    }

    /// A constraint that the hidden assignment satisfies. If nothing is planted, the last try will do.
    fn fitting(&mut self, mut draw: impl FnMut(&mut Generator) -> Node) -> Option<Node> {
        if !self.is_planted && self.rng.bool() {
            self.hidden = (0..self.hidden.len() as u32).map(|variable| self.value_of(variable)).collect();
        }
        let (variables, matrices) = (self.hidden.len(), self.matrices.len());
        let attempts = if self.is_planted { ATTEMPTS } else { self.pick(&[1, ATTEMPTS]) };
        for attempts_left in (0..attempts).rev() {
            self.mentioned.clear();
            let node = draw(self);
            if (self.holds(&node) || (attempts_left == 0 && !self.is_planted))
                && !node.variables().is_empty()
                && node.has_narrow_tuples()
            {
                return Some(node);
            }
            self.model.variables.truncate(variables);
            self.hidden.truncate(variables);
            self.matrices.truncate(matrices);
        }
        None
    }

    fn holds(&self, node: &Node) -> bool {
        let assignment = self.model.under(&self.hidden);
        if super::brute::is_soft(node) {
            assignment.cost(node).is_some_and(|cost| cost < weighted::PROHIBITIVE.into())
        } else {
            assignment.satisfies(node)
        }
    }

    fn finish(mut self) -> Model {
        if self.hidden.is_empty() || (self.has_room() && self.one_in(8)) {
            // A domain of a `.wcsp` file starts at 0 and has no holes.
            match self.model.language {
                Language::Wcsp => self.add_variable(0, vec![(0, 1)], false),
                _ => self.declare(0, (0, 2)),
            };
        }
        self.arrange_in_arrays();
        self.model.planted = Some(self.hidden).filter(|hidden| self.model.is_solution(hidden));
        self.model
    }

    fn maybe<T>(&mut self, odds: u32, draw: impl FnOnce(&mut Generator) -> T) -> Option<T> {
        self.one_in(odds).then(|| draw(self))
    }

    fn several<T>(&mut self, count: usize, mut draw: impl FnMut(&mut Generator) -> T) -> Vec<T> {
        (0..count).map(|_| draw(self)).collect()
    }

    /// The length of a list.
    fn length(&mut self) -> usize {
        match self.scale {
            _ if !self.is_plain && self.rng.one_in(12) => 1,
            Scale::Middling => self.within(2..=9),
            _ => self.pick(&[2, 2, 3, 3, 3, 4, 4, 5, 6]).min(self.most_variables + usize::from(!self.is_plain)),
        }
    }
}
