//! Evaluates a constraint on every tuple, a whole domain of its last variable at a time.

use arcwise_format::Op;

use super::Side;
use crate::bits;
use crate::domain::{Domain, Value};
use crate::kernels::Kernels;
use crate::problem::Form;
use crate::problem::arithmetic::{UNDEFINED, apply, apply_defined};
use crate::problem::expression::{Expression, Node};

/// One row for each tuple of all variables but the last, in lexicographic order, with the values of
/// the last that complete it.
pub fn sweep(form: &Form, domains: &[Domain], kernels: Kernels) -> Side {
    let (last, leading) = domains.split_last().expect("a scope to tabulate is not empty");
    let last = last.values();
    let rows = leading.iter().map(|domain| domain.values().len()).product();
    let mut side = Side::filled(rows, last.len(), false);
    let mut lanes = match form {
        Form::Predicate(code) => Lanes::new(code, domains),
        _ => None,
    };
    let (mut indices, mut values, mut scratch) = (vec![0; leading.len()], vec![0; domains.len()], Vec::new());
    for row in 0..rows {
        for ((value, domain), &index) in values.iter_mut().zip(leading).zip(&indices) {
            *value = domain.values()[index];
        }
        let words = side.row_mut(row);
        if let Some(lanes) = &mut lanes {
            kernels.run(
                #[inline(always)]
                || pack(lanes.evaluate(&values, last, row == 0), |result| result != 0 && result != UNDEFINED, words),
            );
        } else if let Form::Sum(sum) = form {
            let rest: Value =
                sum.coefficients.iter().zip(&values).map(|(coefficient, value)| coefficient * value).sum();
            pack(last, |value| sum.sense.holds(rest + sum.coefficients[leading.len()] * value, sum.bound), words);
        } else {
            for (index, &value) in last.iter().enumerate() {
                values[leading.len()] = value;
                if form.holds(&values, &mut scratch) {
                    bits::insert(words, index);
                }
            }
        }
        advance(&mut indices, leading);
    }
    side
}

/// Steps to the next tuple of indices in lexicographic order.
pub fn advance(indices: &mut [usize], domains: &[Domain]) {
    for (index, domain) in indices.iter_mut().zip(domains).rev() {
        *index += 1;
        if (*index as u64) < domain.size() {
            return;
        }
        *index = 0;
    }
}

#[inline(always)]
fn pack(results: &[Value], holds: impl Fn(Value) -> bool, words: &mut [u64]) {
    for (word, chunk) in words.iter_mut().zip(results.chunks(64)) {
        *word = 0;
        for (bit, &result) in chunk.iter().enumerate() {
            *word |= u64::from(holds(result)) << bit;
        }
    }
}

/// The most results to hold at once. A longer predicate is evaluated tuple by tuple.
const MAX_LANE_CELLS: usize = 1 << 20;

/// For each node of an expression, its result on each value of the last variable.
struct Lanes {
    nodes: Vec<Node>,
    /// Whether each node depends on a leading variable, and whether on the last.
    uses: Vec<(bool, bool)>,
    results: Vec<Value>,
}

impl Lanes {
    fn new(code: &[Op], domains: &[Domain]) -> Option<Lanes> {
        let last = domains.len() - 1;
        let cells = code.len().checked_mul(domains[last].values().len()).filter(|&cells| cells <= MAX_LANE_CELLS)?;
        let nodes = Expression::new(code, |position| (domains[position].min(), domains[position].max())).ok()?.nodes;
        let mut uses: Vec<(bool, bool)> = Vec::with_capacity(nodes.len());
        for node in &nodes {
            uses.push(match node.op {
                Op::Parameter(position) => (position as usize != last, position as usize == last),
                _ => node.operands().iter().fold((false, false), |all, &at| (all.0 | uses[at].0, all.1 | uses[at].1)),
            });
        }
        Some(Lanes { nodes, uses, results: vec![0; cells] })
    }

    /// The root's results. What needs no leading variable is computed only the `first` time.
    #[inline(always)]
    fn evaluate(&mut self, values: &[Value], last: &[Value], first: bool) -> &[Value] {
        let width = last.len();
        for (at, (node, &(uses_leading, uses_last))) in self.nodes.iter().zip(&self.uses).enumerate() {
            if !uses_leading && !first {
                continue;
            }
            let (done, rest) = self.results.split_at_mut(at * width);
            let out = &mut rest[..width];
            let operands = |lane: usize| {
                std::array::from_fn(|slot| node.operands().get(slot).map_or(0, |&at| done[at * width + lane]))
            };
            match node.op {
                Op::Parameter(_) if uses_last => out.copy_from_slice(last),
                Op::Parameter(position) => out.fill(values[position as usize]),
                op if !uses_last => out.fill(apply(op, operands(0))),
                op if node.partial || op == Op::If => {
                    out.iter_mut().enumerate().for_each(|(lane, out)| *out = apply(op, operands(lane)));
                }
                op => {
                    let [a, b, _] = node.operands.map(|at| &done[at * width..][..width]);
                    apply_to_lanes(op, a, b, out);
                }
            }
        }
        &self.results[self.results.len() - width..]
    }
}

/// Gives each common operator a loop of its own, which the compiler turns into vector code.
#[inline(always)]
fn apply_to_lanes(op: Op, a: &[Value], b: &[Value], out: &mut [Value]) {
    #[inline(always)]
    fn each(op: Op, a: &[Value], b: &[Value], out: &mut [Value]) {
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
            *out = apply_defined(op, a, b, 0);
        }
    }
    macro_rules! specialise {
        ($($name:ident)*) => {
            match op {
                $(Op::$name => each(Op::$name, a, b, out),)*
                _ => each(op, a, b, out),
            }
        };
    }
    specialise!(Abs Add Sub Mul Min Max Eq Ne Ge Gt Le Lt Not And Or)
}
