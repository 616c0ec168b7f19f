//! A lower bound on the cost, from the longest paths and from the work that the resources must do.
//!
//! A task's *head* is its earliest start, and its *tail* the least time from its start to the makespan. A resource can
//! only begin at the least head of its tasks, then needs their energy over its capacity, and the least tail follows.

use std::collections::BinaryHeap;

use arcwise_state::domain::Value;

use super::{Precedence, Scheduling, Task, Time};

/// Prices are adjusted so many times, unless that would visit more loads than this. Fewer only weaken the bound.
const MAX_ROUNDS: usize = 500;
const MAX_VISITS: usize = 5_000_000;
/// A price changes by at most this part in the first round, and by ever less.
const FIRST_STEP: f64 = 0.2;
/// It changes by that most where the demand is this part above the mean, or below.
const FULL_EXCESS: f64 = 0.25;
/// The highest price, as a whole number. Any energy times this still adds up within 128 bits.
const PRICE_SCALE: f64 = 1e6;

/// What an option puts on a resource. The machines are numbered first, and the cumulative resources after them.
#[derive(Clone, Copy)]
struct Load {
    resource: usize,
    energy: i128,
    /// It starts no earlier than the head, and ends at least the tail before the makespan.
    head: Time,
    tail: Time,
}

/// For each option of a choice, its loads.
type Alternatives = Vec<Vec<Load>>;

impl Scheduling {
    /// No solution of the problem costs less. `None` if the structure may be stricter than the problem, or some task
    /// gains by being late.
    pub fn bound(&self) -> Option<Value> {
        (self.is_relaxation && self.tasks.iter().all(|task| task.weight >= 0)).then_some(())?;
        let mut arcs: Vec<&Precedence> = self.precedences.iter().collect();
        arcs.sort_by_key(|arc| arc.from);
        let mut heads = self.heads(&arcs);
        let weighted: Vec<usize> = (0..self.tasks.len()).filter(|&task| self.tasks[task].weight > 0).collect();
        if let [makespan] = weighted[..] {
            heads[makespan] = self.least_makespan(&self.loads(&arcs, &heads, makespan), heads[makespan]);
        }
        let timed = weighted.iter().map(|&task| i128::from(self.tasks[task].weight) * i128::from(heads[task]));
        let cheapest = |choice: usize| self.possible_options(choice).map(|at| self.choices[choice].costs[at]).min();
        let untimed = (0..self.choices.len()).filter_map(cheapest).chain([self.constant]).map(i128::from);
        timed.chain(untimed).sum::<i128>().try_into().ok()
    }

    fn heads(&self, arcs: &[&Precedence]) -> Vec<Time> {
        let release = |task: &Task| {
            self.possible_options(task.choice).map(|option| task.modes[option].starts.min()).fold(Time::MAX, Time::min)
        };
        let mut heads: Vec<Time> = self.tasks.iter().map(release).collect();
        arcs.iter().for_each(|arc| heads[arc.to] = heads[arc.to].max(heads[arc.from] + arc.least_lag()));
        heads
    }

    /// The loads of each choice, apart from those of tasks that need not precede the makespan.
    fn loads(&self, arcs: &[&Precedence], heads: &[Time], makespan: usize) -> Vec<Alternatives> {
        // 1. Find the tail of each task in each mode.
        let mut tails: Vec<Vec<Option<Time>>> = self.tasks.iter().map(|task| vec![None; task.modes.len()]).collect();
        tails[makespan].fill(Some(0));
        for arc in arcs.iter().rev() {
            let options = self.possible_options(self.tasks[arc.to].choice);
            let Some(next) = options.map(|option| tails[arc.to][option]).min().flatten() else { continue };
            for (option, tail) in tails[arc.from].iter_mut().enumerate() {
                let lag = Some(arc.least_lag_from(option)).filter(|&lag| lag > Precedence::OFF);
                *tail = lag.map(|lag| lag + next).max(*tail);
            }
        }

        // 2. Make a load of each usage.
        let loads_of = |task: usize, option: usize| {
            let (mode, tail) = (&self.tasks[task].modes[option], tails[task][option]);
            let on_machines = mode.machines.iter().map(|usage| (usage.resource, 1, usage));
            let on_others = mode.resources.iter().map(|it| (self.machines.len() + it.resource, it.height, it));
            on_machines.chain(on_others).filter_map(move |(resource, height, usage)| {
                let (head, energy) =
                    (heads[task].max(mode.starts.min()), i128::from(height) * i128::from(usage.length));
                Some(Load { resource, energy, head: head + usage.offset, tail: tail? - usage.offset - usage.length })
            })
        };
        let alternatives = |choice: usize| {
            let of_option = |option| self.choices[choice].tasks.iter().flat_map(|&it| loads_of(it, option)).collect();
            self.possible_options(choice).map(of_option).collect()
        };
        (0..self.choices.len()).map(alternatives).collect()
    }

    /// Improves on a `known` bound by each resource alone, and then by all together.
    fn least_makespan(&self, choices: &[Alternatives], known: Time) -> Time {
        let capacities = self.machines.iter().map(|_| 1).chain(self.capacities.iter().copied());
        let capacities: Vec<i128> = capacities.map(i128::from).collect();
        let mut certain = vec![Vec::new(); capacities.len()];
        choices.iter().flat_map(certain_loads).for_each(|load| certain[load.resource].push(load));
        let alone = certain.iter_mut().zip(&capacities).filter_map(|(loads, &capacity)| preemptive(loads, capacity));
        let mut least = alone.fold(known.into(), i128::max);
        if choices.iter().any(|options| options.len() > 1) {
            least = priced(choices, &capacities, least);
        }
        least.min(Time::MAX.into()) as Time
    }
}

/// The loads that a choice has whichever option it takes.
fn certain_loads(options: &Alternatives) -> Vec<Load> {
    let weaken = |loads: Vec<Load>, others: &Vec<Load>| {
        let common = |load: &Load| {
            let other = others.iter().find(|other| other.resource == load.resource)?;
            let (energy, head, tail) =
                (load.energy.min(other.energy), load.head.min(other.head), load.tail.min(other.tail));
            Some(Load { energy, head, tail, ..*load })
        };
        // Two loads on one resource must not both be matched with the same one.
        let is_first = |&(at, load): &(usize, &Load)| loads[..at].iter().all(|it| it.resource != load.resource);
        loads.iter().enumerate().filter(is_first).filter_map(|(_, load)| common(load)).collect()
    };
    options[1..].iter().fold(options[0].clone(), weaken)
}

/// The least makespan on one resource if tasks may be interrupted, and may use all of it. Jackson's rule reaches that:
/// of the released tasks, run the one with the longest tail.
fn preemptive(loads: &mut [Load], capacity: i128) -> Option<i128> {
    // Time is counted in units of energy.
    let scaled = |time: Time| i128::from(time) * capacity;
    loads.sort_by_key(|load| load.head);
    let (mut released, mut makespan) = (BinaryHeap::new(), None);
    for (at, load) in loads.iter().enumerate() {
        released.push((load.tail, load.energy));
        let (mut now, next) = (scaled(load.head), loads.get(at + 1).map_or(i128::MAX, |next| scaled(next.head)));
        while let Some((tail, energy)) = released.pop() {
            if now + energy > next {
                released.push((tail, now + energy - next));
                break;
            }
            now += energy;
            makespan = makespan.max(Some(now + scaled(tail)));
        }
    }
    makespan.map(|makespan| rounded_up(makespan, capacity))
}

/// A Lagrangian bound on the loads where tasks choose their resources.
///
/// Whatever the price of each resource's time, the choices cost at least their cheapest options, and that must not
/// exceed the worth of all the time that there is. Each round makes the resources dearer that are in most demand.
fn priced(choices: &[Alternatives], capacities: &[i128], known: i128) -> i128 {
    // 1. Find the time for which each resource must idle. One that no task takes idles for the known bound at least.
    let (mut ends, mut visits) = (vec![(Time::MAX, Time::MAX); capacities.len()], 1);
    for load in choices.iter().flatten().flatten() {
        let (head, tail) = ends[load.resource];
        (ends[load.resource], visits) = ((head.min(load.head), tail.min(load.tail)), visits + 1);
    }
    let idle =
        |(&(head, tail), capacity): (&(Time, Time), &i128)| known.min(i128::from(head) + i128::from(tail)) * capacity;
    let idle: Vec<i128> = ends.iter().zip(capacities).map(idle).collect();

    let (mut weights, mut best) = (capacities.iter().map(|&it| 1.0 / it as f64).collect::<Vec<f64>>(), known);
    for round in 0..MAX_ROUNDS.min(MAX_VISITS.div_ceil(visits)) {
        // 2. Give each choice its cheapest option. The prices are whole numbers, so the bound is exact.
        let highest = weights.iter().copied().fold(0.0, f64::max);
        let prices: Vec<i128> = weights.iter().map(|weight| (weight / highest * PRICE_SCALE) as i128).collect();
        let price = |loads: &&Vec<Load>| loads.iter().map(|load| prices[load.resource] * load.energy).sum::<i128>();
        let mut demands = idle.clone();
        let cheapest = choices.iter().filter_map(|options| options.iter().min_by_key(price));
        cheapest.flatten().for_each(|load| demands[load.resource] += load.energy);
        let worth = |amounts: &[i128]| amounts.iter().zip(&prices).map(|(amount, price)| amount * price).sum::<i128>();
        let bound = rounded_up(worth(&demands), worth(capacities));
        best = best.max(bound);

        // 3. Move each price by how far its resource's demand is from the mean.
        let step = FIRST_STEP / (1.0 + round as f64).sqrt();
        for ((weight, &demand), &capacity) in weights.iter_mut().zip(&demands).zip(capacities) {
            let excess = (demand as f64 / capacity as f64 - bound as f64) / (bound.abs() + 1) as f64;
            *weight *= 1.0 + step * (excess / FULL_EXCESS).clamp(-1.0, 1.0);
        }
    }
    best
}

fn rounded_up(dividend: i128, divisor: i128) -> i128 {
    -(-dividend).div_euclid(divisor)
}
