//! Weighting with a score for every flip, where the decisions are Boolean and every constraint reads them directly.
//!
//! It stays just below the best cost. While above, it takes the flip that saves most for the least violation. While
//! below, it repairs a random violated constraint, and those that stay violated gain weight.

use std::rc::Rc;

use arcwise_search::Work;
use arcwise_state::domain::Value;

use super::{Best, Trace, Walk};
use crate::containers::{IndexSet, Lists};
use crate::invariants::graph::{Graph, Kind, Node};
use crate::random::Random;

/// No coefficient or distance is greater, and weights are halved at this many gains, so that scores fit 64 bits.
const MAX_MAGNITUDE: Value = 1 << 20;
const MAX_GAINS: u64 = 1 << 22;
/// Weights are halved when the average one has gained so often: older lessons, or newer ones.
const MEMORY: u64 = 100;
/// A decision rests for up to so many steps, without a solution and with one: fewer cycles, or more choice.
const TENURES: [usize; 2] = [10, 3];
/// The candidates that a step looks at, where there are many: better steps, or more of them.
const SAMPLES: usize = 50;
/// One repair in so many is random, which is enough to break a cycle.
const NOISE_ODDS: usize = 1000;
/// The first weight of a constraint, over its mean coefficient. It is large so that the quotient stays accurate.
const UNIT: Value = 64;
/// The most violated constraints that gain weight in a step, which bounds its work.
const MAX_WEIGHTED: usize = 32;

struct Row {
    node: Node,
    kind: Kind,
    sum: Value,
    weight: Value,
    /// What the weight gains at a time.
    step: Value,
    /// At or below this sum, no flip can violate it.
    safe: Value,
}

pub struct Flips<'a> {
    graph: Rc<Graph<'a>>,
    trace: Trace,
    random: Random,
    rows: Vec<Row>,
    /// The coefficients and decisions of each row, and the coefficients and rows of each decision.
    terms: Lists<(i32, u32)>,
    columns: Lists<(i32, u32)>,
    /// For each decision, what a flip adds to its value: 1 or -1.
    directions: Vec<i8>,
    /// How much each flip would lower the weighted penalty.
    scores: Vec<Value>,
    prices: Vec<Value>,
    cost: Value,
    violated: IndexSet,
    /// The decisions whose flip lowers the cost, and at least those whose score is positive.
    savers: IndexSet,
    improvers: IndexSet,
    /// The penalty that was last accepted for a unit of cost.
    rate: f64,
    flipped_at: Vec<u64>,
    step: u64,
    gains: u64,
    work: Work,
}

impl<'a> Flips<'a> {
    pub fn new(graph: &Rc<Graph<'a>>, values: &[Value], seed: u64) -> Option<Self> {
        (graph.soft.is_empty() && graph.decisions.iter().all(|decision| decision.domain.is_boolean())).then_some(())?;
        // 1. Make a row of each constraint, which must be a function of a sum of decisions.
        let (mut rows, mut terms, decisions) = (Vec::new(), Lists::new(), graph.decisions.len());
        let term =
            |&(weight, node): &(Value, Node)| graph.decision(node).map(|_| (weight, graph.decision_at[node as usize]));
        for &node in &graph.constraints {
            let (shape, operands) =
                (graph.shape(node), graph.operands(node).iter().map(term).collect::<Option<Vec<_>>>()?);
            let magnitudes = || operands.iter().map(|term| term.0.abs());
            let greatest = magnitudes().max()?;
            let is_sum = !matches!(shape.kind, Kind::Function | Kind::Indicator | Kind::Clashes);
            (is_sum && greatest <= MAX_MAGNITUDE).then_some(())?;
            let is_linear = matches!(shape.kind, Kind::Excess | Kind::Magnitude);
            let step =
                if is_linear { (UNIT * operands.len() as Value / magnitudes().sum::<Value>()).max(1) } else { UNIT };
            let safe = if shape.kind == Kind::Excess { -greatest } else { Value::MIN };
            let sum = shape.constant + operands.iter().map(|&(weight, at)| weight * values[at as usize]).sum::<Value>();
            rows.push(Row { node, kind: shape.kind, sum, weight: 0, step, safe });
            terms.push(operands.iter().map(|&(weight, at)| (weight as i32, at)));
        }
        // 2. The cost must be such a sum too.
        let mut prices = vec![0; decisions];
        let own = [(1, graph.cost)];
        for operand in if graph.shape(graph.cost).kind == Kind::Sum { graph.operands(graph.cost) } else { &own } {
            let (weight, at) = term(operand)?;
            prices[at as usize] = weight;
        }
        // 3. Index the rows by decision, and score every flip.
        let columns = Lists::grouped(decisions, |add| {
            (0..rows.len())
                .for_each(|row| terms[row].iter().for_each(|&(weight, at)| add(at as usize, (weight, row as u32))));
        });
        let mut flips = Flips {
            graph: graph.clone(),
            trace: Trace::new(graph),
            random: Random::new(seed),
            violated: IndexSet::new(rows.len()),
            rows,
            terms,
            columns,
            directions: values.iter().map(|&value| 1 - 2 * value as i8).collect(),
            scores: vec![0; decisions],
            cost: graph.shape(graph.cost).constant + prices.iter().zip(values).map(|(a, b)| a * b).sum::<Value>(),
            prices,
            savers: IndexSet::new(decisions),
            improvers: IndexSet::new(decisions),
            rate: 0.0,
            flipped_at: vec![0; decisions],
            step: 1 + TENURES[0] as u64,
            gains: 0,
            work: 0,
        };
        for row in 0..flips.rows.len() {
            flips.add_weight(row, flips.rows[row].step);
            flips.violated.set(row, flips.distance(row, 0) > 0);
        }
        (0..decisions).for_each(|at| flips.savers.set(at, flips.price(at) < 0));
        Some(flips)
    }

    /// Of a row whose sum is shifted so.
    #[inline(always)]
    fn distance(&self, row: usize, shift: Value) -> Value {
        let Row { node, kind, sum, .. } = self.rows[row];
        self.graph.activate(node, kind, sum + shift)
    }

    /// What a flip adds to the cost.
    #[inline(always)]
    fn price(&self, at: usize) -> Value {
        self.prices[at] * Value::from(self.directions[at])
    }

    /// Adds a row's part in the scores so many times.
    #[inline(always)]
    fn score(&mut self, row: usize, times: Value) {
        if self.rows[row].sum <= self.rows[row].safe {
            return;
        }
        let now = self.distance(row, 0);
        for &(weight, at) in &self.terms[row] {
            let gain = now - self.distance(row, Value::from(weight) * Value::from(self.directions[at as usize]));
            self.scores[at as usize] += times * gain;
            if gain != 0 && self.scores[at as usize] > 0 {
                self.improvers.insert(at as usize);
            }
        }
        self.work += 3 * self.terms[row].len() as Work;
    }

    fn add_weight(&mut self, row: usize, gain: Value) {
        self.rows[row].weight += gain;
        self.score(row, gain);
    }

    fn flip(&mut self, at: usize, best: &mut Best) {
        // Take the rows' parts out of the scores, move, and put them back in.
        let (span, direction) = (self.columns.span(at), self.directions[at]);
        for item in span.clone() {
            let row = self.columns.items()[item].1 as usize;
            self.score(row, -self.rows[row].weight);
        }
        self.cost += self.price(at);
        self.directions[at] = -direction;
        for item in span.clone() {
            let (weight, row) = (self.columns.items()[item].0, self.columns.items()[item].1 as usize);
            self.rows[row].sum += Value::from(weight) * Value::from(direction);
            self.score(row, self.rows[row].weight);
            self.violated.set(row, self.distance(row, 0) > 0);
        }
        self.savers.set(at, self.price(at) < 0);
        self.flipped_at[at] = self.step;
        self.trace.moved.insert(at);
        self.work += 20 + 10 * span.len() as Work;
        best.moves += 1;
    }

    /// Of the candidates that have rested, or else of all, the one of greatest merit, and among those the oldest.
    fn choose(
        &self,
        rested: u64,
        candidates: impl Iterator<Item = usize>,
        merit: impl Fn(usize) -> f64,
    ) -> Option<usize> {
        let key = |at: usize| (self.flipped_at[at] < rested, merit(at), std::cmp::Reverse(self.flipped_at[at]));
        candidates
            .map(|at| (key(at), at))
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map(|best| best.1)
    }

    fn next_flip(&mut self, best: &Best) -> Option<usize> {
        let rested = self.step - 1 - self.random.below(TENURES[usize::from(best.is_solution)]) as u64;
        // 1. Above the best cost, save. Before any solution, descend.
        if self.cost >= best.upper {
            let savers = self.savers.members();
            let drawn = self.random.window(savers.len(), SAMPLES).map(|at| savers[at] as usize);
            self.work += 5 * savers.len().min(SAMPLES) as Work;
            let merit = |at: usize| self.scores[at] as f64 / -self.price(at) as f64;
            let chosen = self.choose(rested, drawn, merit)?;
            self.rate = (-merit(chosen)).max(0.0);
            return Some(chosen);
        } else if !best.is_solution
            && let Some(improver) = self.improver()
        {
            return Some(improver);
        }
        // 2. What is still violated gains weight.
        for at in self.random.window(self.violated.members().len(), MAX_WEIGHTED) {
            let row = self.violated.members()[at] as usize;
            self.add_weight(row, self.rows[row].step);
            self.gains += 1;
        }
        // 3. Repair one violated row.
        let row = *self.violated.members().get(self.random.below(self.violated.members().len()))? as usize;
        let (terms, now) = (&self.terms[row], self.distance(row, 0));
        self.work += 6 * terms.len() as Work;
        if self.random.one_in(NOISE_ODDS) {
            return Some(self.random.pick(terms).1 as usize);
        }
        let helps = |&&(weight, at): &&(i32, u32)| {
            self.distance(row, (weight * i32::from(self.directions[at as usize])).into()) < now
        };
        let merit = |at: usize| self.scores[at] as f64 - self.rate * self.price(at) as f64;
        let chosen = self.choose(rested, terms.iter().filter(helps).map(|term| term.1 as usize), merit);
        chosen.or_else(|| Some(self.random.pick(terms).1 as usize))
    }

    /// The best of some flips that lower the weighted penalty.
    fn improver(&mut self) -> Option<usize> {
        let mut chosen: Option<usize> = None;
        for _ in 0..SAMPLES.min(2 * self.improvers.members().len()) {
            let members = self.improvers.members();
            let Some(at) = members.get(self.random.below(members.len())).map(|&at| at as usize) else { break };
            self.work += 8;
            if self.scores[at] <= 0 {
                self.improvers.remove(at);
            } else if self.flipped_at[at] + 1 < self.step
                && chosen.is_none_or(|best| self.scores[at] > self.scores[best])
            {
                chosen = Some(at);
            }
        }
        chosen
    }
}

impl Walk for Flips<'_> {
    fn advance(&mut self, work: Work, best: &mut Best) -> Work {
        self.work = 0;
        if self.trace.is_behind(best) {
            for at in 0..self.directions.len() {
                if best.values[at] != Value::from(self.directions[at] < 0) {
                    self.flip(at, best);
                }
            }
            self.trace.upper = Some(best.upper);
        }
        while self.work < work && !best.is_optimal() {
            self.trace.offer(best, self.violated.members().len(), self.cost, |at| (self.directions[at] < 0).into());
            (self.step, self.work, best.trials) = (self.step + 1, self.work + 20, best.trials + 1);
            if let Some(at) = self.next_flip(best) {
                self.flip(at, best);
            }
            if self.gains > (MEMORY * self.rows.len() as u64).min(MAX_GAINS) {
                self.gains = 0;
                (0..self.rows.len())
                    .for_each(|row| self.add_weight(row, (self.rows[row].step - self.rows[row].weight) / 2));
            }
        }
        self.work
    }
}
