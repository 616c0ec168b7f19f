//! Tabu search on a shop's disjunctive graph, which lowers the lateness of the worst deadline.
//!
//! Each step takes the move on one critical path that has the best estimate. For some steps afterwards, no move may
//! put two tasks back into the order that it reversed, or a task back on the machine that it left.

use arcwise_presolve::scheduling::Time;
use arcwise_search::tuning::{MACHINE_TENURE, ORDER_TENURE};

use super::graph::{Graph, Move};
use super::neighbours::Neighbours;
use crate::random::Random;

/// The table of what is tabu has this many bits in its keys. Few entries are live, so they seldom collide.
const KEY_BITS: u32 = 13;

pub struct Tabu {
    neighbours: Neighbours,
    memory: Memory,
    /// What a move is charged for each unit by which it lengthens its task, beside its estimate.
    pub length_charge: f64,
}

/// The step until which each order of two tasks, and each option of a task, is tabu.
struct Memory {
    until: Vec<u64>,
    now: u64,
}

/// The move with the least value so far, drawn evenly among equals.
struct Pick {
    step: Option<Move>,
    value: Time,
    ties: usize,
}

impl Pick {
    const NONE: Pick = Pick { step: None, value: Time::MAX, ties: 0 };

    fn offer(&mut self, step: Move, value: Time, random: &mut Random) {
        self.ties = if value < self.value { 1 } else { self.ties + usize::from(value == self.value) };
        if value < self.value || value == self.value && random.one_in(self.ties) {
            (self.step, self.value) = (Some(step), value);
        }
    }
}

impl Memory {
    fn key(first: usize, second: usize) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let mixed = ((first as u64) << 32 | second as u64).wrapping_mul(GOLDEN_RATIO);
        ((mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - KEY_BITS)) as usize
    }

    /// The keys of what a move would bring about.
    fn keys(graph: &Graph, Move { task, option, position }: Move) -> impl Iterator<Item = usize> {
        let (from, is_shift) = (graph.positions[task], option == graph.option(task));
        let passed = match graph.placements[task].machine.filter(|_| is_shift) {
            Some(machine) if from < position => &graph.sequences[machine][from + 1..=position],
            Some(machine) => &graph.sequences[machine][position..from],
            None => &[],
        };
        let orders = passed
            .iter()
            .map(move |&other| if from < position { Self::key(other, task) } else { Self::key(task, other) });
        orders.chain((!is_shift).then(|| Self::key(task, graph.none() + option)))
    }

    fn forbids(&self, graph: &Graph, step: Move) -> bool {
        Self::keys(graph, step).any(|key| self.until[key] > self.now)
    }

    fn forbid(&mut self, graph: &Graph, step: Move, tenure: usize) {
        Self::keys(graph, step).for_each(|key| self.until[key] = self.now + tenure as u64);
    }
}

impl Tabu {
    pub fn new() -> Tabu {
        Tabu {
            neighbours: Neighbours::default(),
            memory: Memory { until: vec![0; 1 << KEY_BITS], now: 0 },
            length_charge: 0.0,
        }
    }

    /// Makes one move, and returns false if there is none. A tabu move is allowed if its estimate is below `record`.
    pub fn step(&mut self, graph: &mut Graph, record: Time, random: &mut Random) -> bool {
        let Tabu { neighbours, memory, length_charge } = self;
        memory.now += 1;
        neighbours.trace(graph, graph.latest_task(), random);

        // 1. Find the best move that is allowed, and in case there is none, any at all.
        let (mut best, mut any) = (Pick::NONE, Pick::NONE);
        let mut consider = |best: &mut Pick, step: Move, estimate: Time, extra: Time| {
            let value = estimate + extra;
            if value <= best.value {
                match estimate < record && step.option == graph.option(step.task) || !memory.forbids(graph, step) {
                    true => best.offer(step, value, random),
                    false => any.offer(step, 0, random),
                }
            }
        };
        neighbours.shifts(graph, |step, estimate| consider(&mut best, step, estimate, 0));
        for at in 0..neighbours.path.len() {
            let task = neighbours.path[at];
            for placement in graph.alternatives(task) {
                let extra = ((placement.length - graph.placements[task].length) as f64 * *length_charge) as Time;
                if let Some((step, estimate)) =
                    neighbours.reinsertion(graph, task, placement, best.value.saturating_sub(extra))
                {
                    consider(&mut best, step, estimate, extra);
                }
            }
        }

        // 2. Make it, and forbid the way back. One that closes a cycle after all is itself forbidden.
        graph.work += std::mem::take(&mut neighbours.work) + 100;
        let Some(step) = best.step.or(any.step) else { return false };
        let tenures = if step.option == graph.option(step.task) { ORDER_TENURE } else { MACHINE_TENURE };
        let tenure = tenures.start + random.below(tenures.len());
        let barred = graph.apply(step, true).unwrap_or(step);
        memory.forbid(graph, barred, tenure);
        true
    }
}
