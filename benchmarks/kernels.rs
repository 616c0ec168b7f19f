//! Measures the two hot loops alone, portable and with AVX2: `cargo bench --bench kernels`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use arcwise_format::{Body, Constraint, Domain, Instance, Native, Semantics, Variable};
use arcwise_interface::{Goal, Options, Technique};
use arcwise_model::propagators::Propagation;
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::compile;
use arcwise_state::domain::Var;
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

const DURATION: Duration = Duration::from_secs(1);
const VALUES: i32 = 24;
const TABLE_ARITY: u32 = 5;
const TABLE_ROWS: usize = 100_000;

/// Drives propagation alone.
struct Probe<'a> {
    propagation: Propagation<'a>,
    rng: Rng,
}

impl<'a> Probe<'a> {
    /// For an instance of tables. `None` if propagation refutes it.
    fn new(native: &'a Native, is_portable: bool) -> Option<Self> {
        let kernels = if is_portable { Kernels::PORTABLE } else { Kernels::detect() };
        let options = Options::of(Goal::Count, &[Technique::Throttling]);
        let model = compile(
            &arcwise_constraints::load(native, Goal::Count).ok()??,
            &mut Tabulator::new(kernels),
            &options,
            1 << 30,
        );
        let (mut propagation, outcome) = Propagation::new(&model, kernels, 1 << 30);
        outcome.and_then(|()| propagation.run()).ok()?;
        Some(Probe { propagation, rng: Rng::with_seed(1) })
    }

    /// Removes about half the values of so many random variables, propagates and backtracks.
    fn shake(&mut self, variables: usize) {
        let store = &mut self.propagation.network.store;
        store.memory.push_level();
        let mut halve = |_| store.keep(Var::at(self.rng.usize(..store.variable_count())), 0, self.rng.u64(..));
        _ = (0..variables).try_for_each(&mut halve).and_then(|()| self.propagation.run());
        self.propagation.network.backtrack(0);
    }

    fn revisions(&self) -> u64 {
        self.propagation.network.arcs.revisions
    }

    fn mask_words(&self) -> u64 {
        self.propagation.network.store.mask_words
    }
}

/// One random table of allowed rows on each scope.
fn instance(variables: u32, scopes: Vec<Box<[u32]>>, rows: usize) -> Native {
    let mut rng = Rng::with_seed(1);
    let mut relation =
        |arity: usize| (Semantics::Supports, arity, (0..rows * arity).map(|_| rng.i32(0..VALUES)).collect());
    let relations: Vec<_> = scopes.iter().map(|scope| relation(scope.len())).collect();
    let instance = Instance {
        domains: vec![Domain { ranges: vec![(0, VALUES - 1)] }],
        variables: (0..variables).map(|number| Variable { name: format!("x{number}"), domain: 0 }).collect(),
        predicates: Vec::new(),
        constraints: (0..).zip(scopes).map(|(at, scope)| Constraint { scope, body: Body::Relation(at) }).collect(),
    };
    Native::from_bytes(arcwise_format::encode(&instance, &relations)).expect("the writer's file is valid")
}

/// Millions a second of whatever `step` gives the running total of.
fn rate(mut step: impl FnMut() -> u64) -> f64 {
    let (first, start) = (step(), Instant::now());
    let mut last = first;
    while start.elapsed() < DURATION {
        last = (0..100).map(|_| step()).max().unwrap_or(last);
    }
    (last - first) as f64 / start.elapsed().as_secs_f64() / 1e6
}

fn probe_rates<'a>(native: &'a Native, variables: usize, count: fn(&Probe<'a>) -> u64) -> [f64; 2] {
    [true, false].map(|is_portable| {
        let mut probe = Probe::new(native, is_portable).expect("the instance is loose");
        rate(|| {
            probe.shake(variables);
            count(&probe)
        })
    })
}

/// Unites half the masks of a column, as an update does, and nothing else.
fn bare_rate() -> f64 {
    let (words, mut rng) = (TABLE_ROWS.div_ceil(64), Rng::with_seed(1));
    let masks: Vec<u64> = (0..words * TABLE_ARITY as usize * VALUES as usize).map(|_| rng.u64(..)).collect();
    let (mut union, mut total) = (vec![0; words], 0);
    rate(|| {
        for _ in 0..VALUES / 2 {
            let mask = &masks[words * rng.usize(..masks.len() / words)..][..words];
            black_box(&mut union).iter_mut().zip(mask).for_each(|(union, word)| *union |= word);
            total += words as u64;
        }
        total
    })
}

fn main() {
    let pairs = (0..40).flat_map(|x| (0..x).filter(move |y| (x + y) % 2 == 1).map(move |y| [y, x].into())).collect();
    let [portable, avx2] = probe_rates(&instance(40, pairs, 300), 8, Probe::revisions);
    println!("| Millions a second | Portable | AVX2 | Bare loop | AVX2 / portable |\n| --- | --- | --- | --- | --- |");
    println!("| Arc revisions | {portable:.0} | {avx2:.0} | | {:.2} |", avx2 / portable);
    let table = instance(TABLE_ARITY, vec![(0..TABLE_ARITY).collect()], TABLE_ROWS);
    let [portable, avx2] = probe_rates(&table, 1, Probe::mask_words);
    println!("| Compact-Table mask words | {portable:.0} | {avx2:.0} | {:.0} | {:.2} |", bare_rate(), avx2 / portable);
}
