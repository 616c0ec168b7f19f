//! Linear constraints, as a tree of partial sums in the order encoding.
//!
//! A balanced tree is a totalizer, and a chain is a sequential counter or a decision diagram. Both propagate bounds in
//! full, and their partial sums give learning something to name. Where they would be too large, adders take over.

use arcwise_sat::Lit;
use arcwise_state::domain::Value;
use num_integer::gcd;

use super::cnf::{FALSE, TRUE};
use super::encoder::Encoder;
use super::sums::Term;

/// A chain is used where a balanced tree has more than so many times its clauses. The tree has shorter reasons.
const CHAIN_ADVANTAGE: u64 = 3;

/// With no more clauses than this for each term, partial sums are about as small as adders.
const FEW_CLAUSES_PER_TERM: u64 = 20;

/// A term or partial sum.
struct Unary {
    values: Vec<Value>,
    /// For each value, that the sum reaches it. A last literal is false.
    at_least: Vec<Lit>,
}

/// What is known of a partial sum before it is made.
#[derive(Clone, Copy)]
struct Outline {
    /// The least and the greatest sum of its terms.
    min: Value,
    max: Value,
    /// Its values are so far apart, or a multiple of that, and there are at most so many that matter.
    step: u64,
    count: u64,
}

/// The order in which terms are added up.
struct Plan {
    /// Those of the terms, and then those of the partial sums.
    outlines: Vec<Outline>,
    /// The parts of each partial sum.
    merges: Vec<[usize; 2]>,
    clauses: u64,
    /// How far the bound is above the least total, and below the greatest.
    room_above: Value,
    room_below: Value,
}

impl Plan {
    /// The last term is added last.
    fn new(outlines: Vec<Outline>, bound: Value, is_chain: bool) -> Plan {
        let room_above = bound - outlines.iter().map(|term| term.min).sum::<Value>();
        let room_below = outlines.iter().map(|term| term.max).sum::<Value>() - bound;
        let last = outlines.len() - 1;
        let mut layer: Vec<usize> = (0..last).collect();
        let mut plan = Plan { outlines, merges: Vec::new(), clauses: 0, room_above, room_below };
        if is_chain {
            layer = layer.into_iter().reduce(|sum, term| plan.merge(sum, term)).into_iter().collect();
        }
        while layer.len() > 1 {
            layer = layer.chunks(2).map(|pair| pair.get(1).map_or(pair[0], |&b| plan.merge(pair[0], b))).collect();
        }
        // The last step only has to compare its two parts.
        let clauses = plan.clauses.saturating_add(plan.outlines[last].count);
        plan.merge(last, layer[0]);
        plan.clauses = clauses;
        plan
    }

    fn merge(&mut self, first: usize, second: usize) -> usize {
        let (a, b) = (self.outlines[first], self.outlines[second]);
        let mut sum = Outline { min: a.min + b.min, max: a.max + b.max, step: gcd(a.step, b.step), count: 0 };
        let ((low, high), pairs) = (self.window(sum), a.count.saturating_mul(b.count));
        sum.count = pairs.min(high.abs_diff(low) / sum.step + 1);
        self.clauses = self.clauses.saturating_add(pairs);
        self.merges.push([first, second]);
        self.outlines.push(sum);
        self.outlines.len() - 1
    }

    /// The values of a partial sum from which the other terms can reach the bound exactly.
    fn window(&self, sum: Outline) -> (Value, Value) {
        (sum.min.max(sum.max - self.room_below), sum.max.min(sum.min + self.room_above))
    }
}

impl Encoder {
    /// Returns false, and adds nothing, if that would take too many clauses.
    pub fn try_partial_sums(&mut self, guard: Lit, terms: &[Term], is_equation: bool, bound: Value) -> bool {
        // The term with the most values is only compared with the sum of the rest.
        let mut terms = terms.to_vec();
        let size = |&(_, var): &Term| self.domain(var).size();
        let widest = (0..terms.len()).max_by_key(|&position| size(&terms[position])).unwrap_or(0);
        terms[widest..].rotate_left(1);
        let outline = |&(weight, var): &Term| {
            let (a, b) = (weight * self.domain(var).min(), weight * self.domain(var).max());
            let count = self.domain(var).size();
            Outline {
                min: a.min(b),
                max: a.max(b),
                step: if count == 2 { a.abs_diff(b) } else { weight.unsigned_abs() },
                count,
            }
        };
        let outlines: Vec<Outline> = terms.iter().map(outline).collect();
        let (tree, chain) = (Plan::new(outlines.clone(), bound, false), Plan::new(outlines, bound, true));
        let is_tree = tree.clauses <= self.style.max_clauses && tree.clauses / CHAIN_ADVANTAGE <= chain.clauses;
        let plan = if is_tree { tree } else { chain };
        if plan.clauses > self.style.max_clauses.max(FEW_CLAUSES_PER_TERM * terms.len() as u64) && terms.len() > 2 {
            return false;
        }

        let mut parts: Vec<Option<Unary>> = terms.iter().map(|&term| Some(self.unary(term))).collect();
        for merge in &plan.merges {
            let [a, b] = merge.map(|part| parts[part].take().expect("each part is used once"));
            let sum = self.add_unary(guard, [&a, &b], plan.window(plan.outlines[parts.len()]), is_equation);
            parts.push(Some(sum));
        }
        true
    }

    fn unary(&mut self, (weight, var): Term) -> Unary {
        let mut at_least = self.order(var).to_vec();
        let mut values: Vec<Value> = self.domain(var).values().iter().map(|value| weight * value).collect();
        if weight < 0 {
            values.reverse();
            at_least = at_least.iter().rev().map(|&lit| !lit).collect();
        }
        Unary { values, at_least }
    }

    /// The sum of two parts, cut off at its window. The guard forbids more, and for an equation less too.
    fn add_unary(&mut self, guard: Lit, [a, b]: [&Unary; 2], (low, high): (Value, Value), is_equation: bool) -> Unary {
        // For each value of `a`, the positions of those of `b` that bring the sum within the window.
        let within = |&value: &Value| {
            let start = b.values.partition_point(|other| value + other < low);
            start..b.values.partition_point(|other| value + other <= high)
        };
        let pairs = || a.values.iter().enumerate().flat_map(|(i, value)| within(value).map(move |j| (i, j)));
        let mut values: Vec<Value> = pairs().map(|(i, j)| a.values[i] + b.values[j]).collect();
        if values.is_empty() || (!is_equation && a.values[0] + b.values[0] < low) {
            values.push(low);
        }
        self.cnf.other_work += 30 * values.len() as u64;
        values.sort_unstable();
        values.dedup();
        let at_least = [TRUE].into_iter().chain(values[1..].iter().map(|_| self.cnf.fresh())).chain([FALSE]).collect();
        let sum = Unary { values, at_least };

        sum.at_least.windows(2).for_each(|pair| self.cnf.imply(pair[1], [pair[0]]));
        for (i, value) in a.values.iter().enumerate() {
            let range = within(value);
            self.cnf.imply(guard, [!a.at_least[i], !b.at_least[range.end]]);
            if is_equation {
                self.cnf.imply(guard, [a.at_least[i + 1], b.at_least[range.start]]);
            }
        }
        for (i, j) in pairs() {
            let k = sum.values.partition_point(|&value| value < a.values[i] + b.values[j]);
            self.cnf.clause([!a.at_least[i], !b.at_least[j], sum.at_least[k]]);
            if is_equation {
                self.cnf.clause([a.at_least[i + 1], b.at_least[j + 1], !sum.at_least[k + 1]]);
            }
        }
        sum
    }
}
