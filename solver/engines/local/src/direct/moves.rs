//! Proposes moves that may repair a constraint, without ever listing a wide domain.

use arcwise_model::problem::Op;
use arcwise_model::problem::arithmetic::{UNDEFINED, apply};
use arcwise_model::problem::{Extension, Form};
use arcwise_state::domain::{Domain, Value};

use super::state::{Change, Gauge, State, evaluation_work};
use super::tally::Tally;
use crate::containers::Lists;
use crate::random::Random;

/// The variables of a constraint that get moves in one step: better steps, or more of them.
const MAX_VARIABLES: usize = 16;
/// Every value of a domain up to this size is tried.
const SMALL_DOMAIN: u64 = 6;
/// The values, rows or items looked through for a fitting one: a surer find, or a cheaper step.
const MAX_PROBES: usize = 128;
/// The comparisons of a predicate that are solved for one variable.
const MAX_COMPARISONS: usize = 4;

/// Collects the moves for one violated constraint.
pub struct Proposer<'s, 'a> {
    pub state: &'s State<'a>,
    pub constraint: usize,
    /// Whether a permutation, once found, changes by swaps alone.
    pub keeps_permutations: bool,
    pub random: &'s mut Random,
    pub moves: &'s mut Lists<Change>,
    pub work: u64,
}

impl Proposer<'_, '_> {
    pub fn propose(&mut self) {
        let state = self.state;
        let scope = &state.scopes[self.constraint];
        match (&*state.forms[self.constraint], &state.gauges[self.constraint]) {
            (_, Gauge::Distinct(tally)) => return self.separate(tally),

            (Form::Extension(extension), _) if extension.supports() => self.adopt_row(extension),
            _ => {}
        }
        for position in self.random.window(scope.len(), MAX_VARIABLES) {
            let var = scope[position] as usize;
            if self.explore(var) {
                continue;
            }
            match (&*state.forms[self.constraint], &state.gauges[self.constraint]) {
                (Form::Sum(sum), &Gauge::Sum(excess, _)) => {
                    self.jump(var, excess.into(), sum.coefficients[position].into(), 1);
                }
                (Form::Predicate(code), _) => self.solve_comparisons(code, position),
                _ => {}
            }
        }
    }

    /// Offers all values of a small domain, and returns true. Else offers a near one and a random one.
    fn explore(&mut self, var: usize) -> bool {
        let domain = &self.state.domains[var];
        if domain.size() <= SMALL_DOMAIN {
            domain.values().iter().for_each(|&value| self.offer(var, value));
            return true;
        }
        let reach = 1 << self.random.below(domain.size().ilog2() as usize);
        let step = 1 + self.random.rank(reach) as Value;
        let sign = self.random.pick(&[-1, 1]);
        self.offer(var, self.state.values[var] + sign * step);
        let rank = self.random.rank(domain.size());
        self.offer(var, domain.nth(rank));
        false
    }

    /// Offers the values on both sides of where a gap closes, which changes by `rise` over `run` values.
    fn jump(&mut self, var: usize, gap: i128, rise: i128, run: Value) {
        if rise != 0 {
            let distance = -gap * i128::from(run);
            self.offer_wide(var, distance / rise);
            if distance % rise != 0 {
                self.offer_wide(var, distance / rise + distance.signum() * rise.signum());
            }
        }
    }

    fn offer_wide(&mut self, var: usize, step: i128) {
        let domain = &self.state.domains[var];
        let value = (i128::from(self.state.values[var]) + step).clamp(domain.min().into(), domain.max().into());
        self.offer(var, value as Value);
    }

    /// Critical moves: takes each comparison to be linear in the variable, through its value and another.
    fn solve_comparisons(&mut self, code: &[Op], position: usize) {
        let state = self.state;
        let scope = &state.scopes[self.constraint];
        let var = scope[position] as usize;
        let (domain, here) = (&state.domains[var], state.values[var]);
        let there = match self.random.below(4) {
            0 => domain.nth(self.random.rank(domain.size())),
            _ if here < domain.max() => here + 1,
            _ => here - 1,
        };
        let mut stack: Vec<[Value; 2]> = Vec::new();
        let mut lines = Vec::new();
        for &op in code {
            let first = stack.len() - op.operands();
            let operands = |side: usize| std::array::from_fn(|slot| stack.get(first + slot).map_or(0, |at| at[side]));
            let (near, far): ([Value; 3], [Value; 3]) = (operands(0), operands(1));
            let is_comparison = matches!(op, Op::Eq | Op::Ne | Op::Ge | Op::Gt | Op::Le | Op::Lt);
            if is_comparison && near != far && !near.contains(&UNDEFINED) && !far.contains(&UNDEFINED) {
                let gap = |[a, b, _]: [Value; 3]| i128::from(a) - i128::from(b);
                lines.push((op, gap(near), gap(far) - gap(near)));
            }
            stack.truncate(first);
            stack.push(match op {
                Op::Parameter(at) if at as usize == position => [here, there],
                Op::Parameter(at) => [state.values[scope[at as usize] as usize]; 2],
                _ => [apply(op, near), apply(op, far)],
            });
        }
        self.work += 60 + 3 * evaluation_work(&state.forms[self.constraint]);
        for line in self.random.window(lines.len(), MAX_COMPARISONS) {
            let (op, gap, rise) = lines[line];
            // The nearest gap at which the comparison has the other truth value.
            let target = match op {
                Op::Le | Op::Gt => i128::from(gap <= 0),
                Op::Ge | Op::Lt => -i128::from(gap >= 0),
                _ if gap == 0 => self.random.pick(&[-1, 1]),
                _ => 0,
            };
            self.jump(var, gap - target, rise, there - here);
        }
    }

    /// Sends variables that share a value to unused values.
    fn separate(&mut self, tally: &Tally) {
        let state = self.state;
        let scope = &state.scopes[self.constraint];
        let mut found = 0;
        for position in self.random.window(scope.len(), scope.len()) {
            let var = scope[position] as usize;
            let domain = &state.domains[var];
            self.work += 3;
            if tally.entry(state.values[var]).count < 2 {
                continue;
            }
            if !self.explore(var) {
                let first = self.random.rank(domain.size());
                let probes = domain.size().min(MAX_PROBES as u64);
                let values = (first..first + probes).map(|rank| domain.nth(rank % domain.size()));
                values.filter(|&value| tally.entry(value).count == 0).take(2).for_each(|value| self.offer(var, value));
                self.work += 3 * probes;
            }
            found += 1;
            if found == MAX_VARIABLES / 2 {
                break;
            }
        }
    }

    /// Moves the whole scope to the nearest of some rows, since in a sparse table no single change finds one.
    fn adopt_row(&mut self, extension: &Extension) {
        let state = self.state;
        let scope = &state.scopes[self.constraint];
        let mut row = vec![0; scope.len()];
        let mut nearest: Vec<Change> = Vec::new();
        for _ in 0..extension.relation.rows().min(MAX_PROBES) {
            self.work += 10 + 5 * scope.len() as u64;
            if !extension.read(self.random.below(extension.relation.rows()), &mut row) {
                continue;
            }
            let changes = (scope.iter().copied().zip(row.iter().copied()))
                .filter(|&(var, value)| state.values[var as usize] != value);
            if (nearest.is_empty() || changes.clone().count() < nearest.len())
                && changes.clone().all(|(var, value)| state.domains[var as usize].contains(value))
            {
                nearest = changes.collect();
            }
        }
        if !nearest.is_empty() {
            self.moves.push(nearest);
        }
    }

    /// Offers a value near `value`, and a swap with the variable that has it in an allDifferent.
    fn offer(&mut self, var: usize, value: Value) {
        let state = self.state;
        let old = state.values[var];
        let value = snap(&state.domains[var], old, value);
        self.work += 25;
        if value == old {
            return;
        }
        if let Some(tally) = state.some_tally(var, self.random)
            && let Some(holder) = tally.holder(value).filter(|&holder| state.domains[holder].contains(old))
        {
            self.moves.push([(var as u32, value), (holder as u32, old)]);
            if self.keeps_permutations && tally.is_permutation && tally.clashes == 0 {
                return;
            }
        }
        self.moves.push([(var as u32, value)]);
    }
}

/// The first value of the domain at or beyond `target` as seen from `from`, or else the last before it.
fn snap(domain: &Domain, from: Value, target: Value) -> Value {
    let target = target.clamp(domain.min(), domain.max());
    match domain.has_holes() {
        false => target,
        true if target >= from => domain.nth(domain.rank(target)),
        true => domain.nth(domain.rank(target + 1) - 1),
    }
}
