//! Propagates a target value for a node down the graph, to a decision and a value that may achieve it.
//!
//! Sums are solved for one operand and operators are inverted by bisection, so wide domains are crossed in one jump.

use arcwise_model::global::{Family, limit_and_tasks};
use arcwise_model::problem::{Form, Op, Term};
use arcwise_state::domain::{Domain, Value};

use super::functions::{Function, apply};
use super::graph::{Graph, Kind, Node};
use super::state::State;
use crate::random::Random;

/// Random operands that are tried before the others are scanned: most draws succeed, and a scan is long.
const DRAWS: usize = 4;
/// The values of an operand that are looked up in a table: a better fit, or more variety.
const LOOK_UPS: usize = 8;
/// A range of at most so many values is drawn from evenly. In a wider one, near values are likelier.
const NARROW: u64 = 64;

/// A node, and the value that it should have.
pub type Target = (Node, Value);

pub struct Inverter<'b, 'a> {
    pub graph: &'b Graph<'a>,
    pub state: &'b State,
    pub random: &'b mut Random,
    /// The step until which each node must not move, and the present one.
    pub rests_until: &'b [u64],
    pub step: u64,
    pub work: u64,
}

impl Inverter<'_, '_> {
    /// A decision and another value of its domain. `None` at a dead end.
    pub fn descend(&mut self, (mut node, mut target): Target) -> Option<Target> {
        loop {
            self.work += 25;
            let (shape, cell) = (self.graph.shape(node), &self.state.cells[node as usize]);
            target = target.clamp(shape.low, shape.high);
            let shift = |to: Value| to.saturating_sub(cell.sum);
            (node, target) = match shape.kind {
                Kind::Input => {
                    let value = snap(&self.graph.decision(node)?.domain, cell.value, target);
                    return (value != cell.value && self.is_free(node)).then_some((node, value));
                }
                Kind::Sum | Kind::Clamp | Kind::Excess => self.shift_sum(node, shift(target)),
                Kind::Magnitude if (cell.sum < 0) != self.random.one_in(8) => self.shift_sum(node, shift(-target)),
                Kind::Magnitude => self.shift_sum(node, shift(target)),
                Kind::IsPositive => self.shift_sum(node, shift(1 - cell.value)),
                Kind::IsZero | Kind::IsNonZero if cell.sum != 0 => self.shift_sum(node, shift(0)),
                Kind::IsZero | Kind::IsNonZero => self.stir(node),
                Kind::Indicator if cell.value == 0 => Some((self.graph.operands(node)[0].1, shape.constant)),
                Kind::Indicator => self.stir(node),
                Kind::Clashes => {
                    let (_, holder) =
                        self.operand(node, |this, _, operand| this.state.value(operand) == shape.constant)?;
                    Some(self.wander(holder))
                }
                Kind::Lookup => self.look_up(node, target),
                Kind::Function => self.invert(node, target),
            }?;
        }
    }

    fn is_free(&self, node: Node) -> bool {
        self.rests_until[node as usize] <= self.step && self.graph.shape(node).low < self.graph.shape(node).high
    }

    /// A random one of the node's operands that may move and pass the test.
    #[inline]
    fn operand(&mut self, node: Node, test: impl Fn(&Self, Value, Node) -> bool) -> Option<(Value, Node)> {
        let operands = self.graph.operands(node);
        let passes = |this: &Self, (weight, node): (Value, Node)| test(this, weight, node) && this.is_free(node);
        for _ in 0..DRAWS.min(operands.len()) {
            let drawn = self.random.pick(operands);
            if passes(self, drawn) {
                return Some(drawn);
            }
        }
        let found =
            self.random.window(operands.len(), operands.len()).enumerate().find(|&(_, at)| passes(self, operands[at]));
        self.work += 4 * found.map_or(operands.len(), |(scanned, _)| scanned) as u64;
        found.map(|(_, at)| operands[at])
    }

    fn shift_sum(&mut self, node: Node, shift: Value) -> Option<Target> {
        let (weight, operand) = self.operand(node, |this, weight, operand| {
            let shape = this.graph.shape(operand);
            let end = if (weight > 0) == (shift > 0) { shape.high } else { shape.low };
            this.state.value(operand) != end && operand != this.graph.ceiling
        })?;
        // Mostly the whole way, rounded up or down. A part of it leaves the rest to other operands.
        let mut steps = shift.unsigned_abs().div_ceil(weight.unsigned_abs());
        if steps > 1 {
            steps = match self.random.below(4) {
                0 => 1 + self.random.rank(steps),
                1 => shift.unsigned_abs() / weight.unsigned_abs(),
                _ => steps,
            };
        }
        let change = (steps.min(1 << 62) as Value) * shift.signum() * weight.signum();
        Some((operand, self.state.value(operand).saturating_add(change)))
    }

    /// Any other value for any operand.
    fn stir(&mut self, node: Node) -> Option<Target> {
        let (_, operand) = self.operand(node, |_, _, _| true)?;
        Some(self.wander(operand))
    }

    /// Some other value for a node that has several.
    pub fn wander(&mut self, node: Node) -> Target {
        let (shape, value) = (self.graph.shape(node), self.state.value(node));
        let span = shape.high.abs_diff(shape.low);
        if let Some(domain) = self.graph.decision(node).map(|decision| &decision.domain).filter(|d| d.has_holes()) {
            let other = domain.nth(self.random.rank(domain.size() - 1));
            return (node, if other == value { domain.max() } else { other });
        } else if span <= NARROW || self.random.one_in(2) {
            let other = shape.low.wrapping_add_unsigned(self.random.rank(span));
            return (node, if other == value { shape.high } else { other });
        }
        let reach = 1 << self.random.below(span.ilog2() as usize);
        let step = 1 + self.random.rank(reach) as Value;
        let rises = value == shape.low || value < shape.high && self.random.one_in(2);
        (node, value.saturating_add(if rises { step } else { -step }).clamp(shape.low, shape.high))
    }

    /// Of some values for one operand, the one whose cell is nearest to the target.
    fn look_up(&mut self, node: Node, target: Value) -> Option<Target> {
        let (stride, operand) = self.operand(node, |_, _, _| true)?;
        let (sum, value) = (self.state.cells[node as usize].sum, self.state.value(operand));
        let span = self.graph.shape(operand).high.abs_diff(self.graph.shape(operand).low);
        let mut best = (u64::MAX, value);
        for _ in 0..span.min(LOOK_UPS as u64) {
            let (_, other) = self.wander(operand);
            let miss = Value::from(self.graph.cells[(sum + stride * (other - value)) as usize]).abs_diff(target);
            self.work += 10;
            best = if miss < best.0 { (miss, other) } else { best };
            if miss == 0 {
                break;
            }
        }
        Some((operand, best.1))
    }

    fn invert(&mut self, node: Node, target: Value) -> Option<Target> {
        let (graph, state) = (self.graph, self.state);
        let (operands, value) = (graph.operands(node), state.value(node));
        match graph.function(node)? {
            function @ (Function::Maximum | Function::Minimum) => {
                // Any operand can push an extreme outwards. Only one that attains it can let it in.
                let is_outwards = matches!(function, Function::Maximum) == (target > value);
                let (_, operand) = self.operand(node, |_, _, operand| is_outwards || state.value(operand) == value)?;
                Some((operand, target))
            }
            Function::Element => {
                let ((_, index), items) = (operands[operands.len() - 1], &operands[..operands.len() - 1]);
                let chosen = items[state.value(index) as usize].1;
                if self.is_free(chosen) && self.random.one_in(2) {
                    return Some((chosen, target));
                }
                let miss = |&at: &usize| state.value(items[at].1).abs_diff(target);
                Some((index, self.random.window(items.len(), 2 * LOOK_UPS).min_by_key(miss)? as Value))
            }
            Function::Rank(domain) => Some((operands[0].1, domain.nth(target as u64))),
            &Function::Apply(op) if !self.random.one_in(4) => self.solve(node, op, target),
            Function::Distance(form) => match &**form {
                Form::Global { family: Family::Cumulative, terms, .. } => {
                    self.align(node, limit_and_tasks(terms).1).or_else(|| self.stir(node))
                }
                _ => self.stir(node),
            },
            _ => self.stir(node),
        }
    }

    /// A value of one operand at which the operator passes the target, by ever longer steps and then bisection.
    fn solve(&mut self, node: Node, op: Op, target: Value) -> Option<Target> {
        // 1. See the operator as a function of one operand.
        let (_, operand) = self.operand(node, |_, _, _| true)?;
        let (operands, shape, state) = (self.graph.operands(node), self.graph.shape(operand), self.state);
        let at = |value: Value| {
            let argument = |&(_, other): &(Value, Node)| if other == operand { value } else { state.value(other) };
            apply(op, std::array::from_fn(|slot| operands.get(slot).map_or(0, argument)))
        };
        // 2. Step ever further both ways, until the result is on the other side of the target.
        let (here, sign) = (state.value(operand), self.random.pick(&[-1, 1]));
        let side = at(here).cmp(&target);
        let away = |step: Value| here.saturating_add(step).clamp(shape.low, shape.high);
        let doublings = shape.high.abs_diff(shape.low).ilog2().min(61) + 1;
        self.work += 30 * u64::from(doublings);
        let mut tries = (0..=doublings).flat_map(|doubling| [away(sign << doubling), away(-sign << doubling)]);
        let Some(mut far) = tries.find(|&value| at(value).cmp(&target) != side) else {
            return Some(self.wander(operand));
        };
        // 3. Bisect, and take the better end.
        let mut near = here;
        while near.abs_diff(far) > 1 {
            let middle = near.midpoint(far);
            *(if at(middle).cmp(&target) == side { &mut near } else { &mut far }) = middle;
        }
        Some((operand, if near != here && at(near).abs_diff(target) < at(far).abs_diff(target) { near } else { far }))
    }

    /// Puts a task just before or just after another.
    fn align(&mut self, node: Node, tasks: &[[Term; 3]]) -> Option<Target> {
        let (operands, state) = (self.graph.operands(node), self.state);
        let value = |term: Term| match term {
            Term::Variable(position) => state.value(operands[position as usize].1),
            Term::Constant(constant) => constant,
        };
        let &[Term::Variable(start), length, _] = tasks.get(self.random.below(tasks.len()))? else { return None };
        let [other_start, other_length, _] = self.random.pick(tasks);
        let offset = match self.random.below(3) {
            0 => value(other_length),
            1 => -value(length),
            _ => return None,
        };
        Some((operands[start as usize].1, value(other_start) + offset))
    }
}

/// The first value of the domain at or beyond `target` as seen from `from`, or else the last before it.
pub fn snap(domain: &Domain, from: Value, target: Value) -> Value {
    let target = target.clamp(domain.min(), domain.max());
    match domain.has_holes() {
        false => target,
        true if target >= from => domain.nth(domain.rank(target)),
        true => domain.nth(domain.rank(target + 1) - 1),
    }
}
