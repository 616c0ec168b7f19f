//! Refutes a problem whose linear constraints have no solution even in real numbers, as when they count
//! more pigeons than holes.
//!
//! Coordinate descent minimises the squared violations. Where some remain, they are the multipliers of a
//! sum of the constraints that no values can satisfy (Farkas's lemma). Floating point only guesses the
//! multipliers: the sum is checked in integers.

use arcwise_interface::Technique;
use arcwise_model::Linear;
use arcwise_model::problem::{Form, Problem};
use arcwise_search::tuning::LATE_START_UP;
use arcwise_search::tuning::TURN;
use arcwise_search::{Aside, Context, Findings, Started, Strategy};
use arcwise_state::domain::{Domain, Value, Var};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "relaxation",
        engine: None,
        techniques: &[Technique::Relaxation],
        start_up: |context| context.start_up(LATE_START_UP),
        start: Box::new(start),
    }
}

/// It has a single turn, of this length.
const WORK: u64 = 10 * TURN;
/// The most terms in all. More would need more work than it is given.
const MAX_TERMS: usize = 200_000;

/// The work of a term in one sweep, and the sweeps between two checks.
const TERM_WORK: u64 = 4;
const SWEEPS_PER_CHECK: u64 = 8;

/// The point counts as a solution once it is this near to each constraint.
const NEAR: f64 = 1e-4;

/// The greatest multiplier. With [`Sum::LIMIT`](arcwise_model::problem::Sum::LIMIT) it keeps a check within 128 bits.
const MAX_MULTIPLIER: f64 = 1e9;

struct Relaxation {
    /// Inequalities, each with the length of its vector of weights.
    rows: Vec<(Linear, f64)>,
    /// For each variable, its rows and its weights over their lengths.
    columns: Vec<Vec<(usize, f64)>>,
    bounds: Vec<(Value, Value)>,
    point: Vec<f64>,
    /// How far the point lies beyond each row; negative if inside.
    excess: Vec<f64>,
}

fn start<'a>(context: &std::rc::Rc<Context<'a>>, shared: &mut Findings) -> Started<'a> {
    if refutes(&context.problem, &context.compiled().ok_or(Aside::Done)?.allowed, WORK) {
        shared.close();
    }
    Err(Aside::Done)
}

/// Whether about so much work proves that the problem's sums cannot all hold within `allowed`.
pub fn refutes(problem: &Problem, allowed: &[Domain], work: u64) -> bool {
    let Some(mut relaxation) = Relaxation::new(problem, allowed) else { return false };
    let terms: u64 = relaxation.columns.iter().map(|column| 1 + column.len() as u64).sum();
    for _ in 0..work.div_ceil(TERM_WORK * SWEEPS_PER_CHECK * terms) {
        (0..SWEEPS_PER_CHECK).for_each(|_| relaxation.sweep());
        if relaxation.excess.iter().all(|&excess| excess < NEAR) {
            return false;
        } else if relaxation.is_refuted() {
            return true;
        }
    }
    false
}

impl Relaxation {
    /// `None` if it is too large, or has only sums of two terms, which propagation handles as well.
    fn new(problem: &Problem, allowed: &[Domain]) -> Option<Relaxation> {
        let (mut inequalities, mut count) = (Vec::new(), 0);
        for constraint in &problem.constraints {
            let Form::Sum(sum) = &*constraint.form else { continue };
            let terms = sum.coefficients.iter().copied().zip(constraint.scope.iter().copied());
            let terms: Vec<(Value, Var)> = terms.filter(|&(weight, _)| weight != 0).collect();
            for inequality in (Linear { terms, sense: sum.sense, bound: sum.bound }).inequalities() {
                count = Some(count + inequality.terms.len()).filter(|&count| count <= MAX_TERMS)?;
                inequalities.extend((!inequality.terms.is_empty()).then_some(inequality));
            }
        }
        inequalities.iter().find(|row| row.terms.len() > 2)?;
        let bounds: Vec<_> = allowed.iter().map(Domain::bounds).collect();
        let point: Vec<f64> = bounds.iter().map(|&(min, max)| (min as f64 + max as f64) / 2.0).collect();
        let (mut rows, mut columns, mut excess) = (Vec::new(), vec![Vec::new(); bounds.len()], Vec::new());
        for row in inequalities {
            let weights = row.terms.iter().map(|&(weight, var)| (weight as f64, var.position()));
            let length = weights.clone().map(|(weight, _)| weight * weight).sum::<f64>().sqrt();
            weights.clone().for_each(|(weight, var)| columns[var].push((rows.len(), weight / length)));
            excess.push((weights.map(|(weight, var)| weight * point[var]).sum::<f64>() - row.bound as f64) / length);
            rows.push((row, length));
        }
        Some(Relaxation { rows, columns, bounds, point, excess })
    }

    /// Moves each variable as far as is sure to lower the squared violations.
    fn sweep(&mut self) {
        for ((column, value), &(min, max)) in self.columns.iter().zip(&mut self.point).zip(&self.bounds) {
            let (mut slope, mut curvature) = (0.0, f64::MIN_POSITIVE);
            for &(row, weight) in column {
                slope += weight * self.excess[row].max(0.0);
                curvature += weight * weight;
            }
            let step = (*value - slope / curvature).clamp(min as f64, max as f64) - *value;
            *value += step;
            column.iter().for_each(|&(row, weight)| self.excess[row] += weight * step);
        }
    }

    /// Whether the rows, each times its violation, add up to an inequality that fails at every point.
    fn is_refuted(&self) -> bool {
        let guesses = self.rows.iter().zip(&self.excess).map(|((_, length), excess)| excess / length);
        let greatest = guesses.clone().fold(f64::MIN_POSITIVE, f64::max);
        let (mut weights, mut bound) = (vec![0; self.bounds.len()], 0);
        for ((row, _), guess) in self.rows.iter().zip(guesses) {
            // The cast makes 0 of whatever is negative.
            let multiplier = i128::from((guess / greatest * MAX_MULTIPLIER) as u32);
            row.terms.iter().for_each(|&(weight, var)| weights[var.position()] += multiplier * i128::from(weight));
            bound += multiplier * i128::from(row.bound);
        }
        let least = |(weight, &(min, max)): (&i128, _)| weight * i128::from(if *weight > 0 { min } else { max });
        weights.iter().zip(&self.bounds).map(least).sum::<i128>() > bound
    }
}

#[cfg(test)]
mod tests {
    use arcwise_hunt::{Case, Form, Language, Recipe, sum};

    use super::*;

    fn is_refuted(case: &Case) -> bool {
        let native = case.native();
        let problem = arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap();
        refutes(&problem, &problem.domains, 1_000_000)
    }

    fn pigeons(count: u32, holes: u32) -> Case {
        let placed = (0..count).map(|pigeon| sum((0..holes).map(|hole| (1, pigeon * holes + hole)), "ge", 1));
        let apart = (0..holes).map(|hole| sum((0..count).map(|pigeon| (1, pigeon * holes + hole)), "le", 1));
        Case::new(vec![0..=1; (count * holes) as usize], placed.chain(apart))
    }

    #[test]
    fn one_pigeon_too_many_is_refuted() {
        assert!(is_refuted(&pigeons(31, 30)));
        assert!(!is_refuted(&pigeons(30, 30)));
    }

    #[test]
    fn sums_that_have_a_solution_are_never_refuted() {
        let recipe = Recipe { language: Language::Xcsp2, forms: &[Form::Sum], size: 5, ..Recipe::default() };
        let refuted: Vec<Case> = (0..8000).map(|seed| recipe.case(seed)).filter(is_refuted).collect();
        assert!(refuted.len() > 100, "only {} were refuted", refuted.len());
        assert!(refuted.iter().all(|case| case.solutions().is_empty()));
    }
}
