//! The solver against exhaustive search, with every technique taking a turn every few conflicts.

use fastrand::Rng;

use crate::search::Intervals;
use crate::{Lemma, Lit, Outcome, Solver, Statistics, Var};

type Clauses = Vec<Vec<Lit>>;

fn hurried(vars: usize, clauses: &Clauses, rng: &mut Rng) -> Solver {
    let mut solver = Solver::new(usize::MAX);
    let [reduce, rephase, probe, eliminate, first_mode] = [(); 5].map(|()| rng.u64(1..5));
    solver.schedule.intervals = Intervals { reduce, rephase, probe, eliminate, first_mode };
    solver.schedule.growth = rng.usize(..9);
    (0..vars).for_each(|_| _ = solver.new_var());
    clauses.iter().for_each(|clause| solver.add_clause(clause));
    solver
}

fn random_lits(count: usize, vars: usize, rng: &mut Rng) -> Vec<Lit> {
    (0..count).map(|_| Var::at(rng.usize(..vars)).with(rng.bool())).collect()
}

/// Random clauses mixed with gates, near the threshold of satisfiability.
fn formula(vars: usize, rng: &mut Rng) -> Clauses {
    let (mut clauses, gates) = (Vec::new(), rng.u32(..25));
    while clauses.len() < vars * 4 {
        let [a, b, c, d] = random_lits(4, vars, rng)[..] else { unreachable!() };
        clauses.extend(match (rng.u32(..100) < gates, rng.u32(..8)) {
            (true, 0) => vec![vec![a, !b], vec![!a, b]],
            (true, 1) => vec![vec![!a, b], vec![!a, c], vec![a, !b, !c]],
            (true, 2..5) => vec![vec![a, b, c], vec![a, !b, !c], vec![!a, b, !c], vec![!a, !b, c]],
            (true, _) => vec![vec![!a, !b, c], vec![!a, b, d], vec![a, !b, !c], vec![a, b, !d]],
            (false, 0) => vec![vec![a, b, c, d]],
            (false, _) => vec![vec![a, b, c]],
        });
    }
    clauses
}

/// Splits on a literal of a shortest clause until a clause is empty or none is left.
fn has_model(clauses: &Clauses) -> bool {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return true };
    let given = |lit: Lit| {
        let open = clauses.iter().filter(|clause| !clause.contains(&lit));
        open.map(|clause| clause.iter().copied().filter(|&other| other != !lit).collect()).collect()
    };
    shortest.first().is_some_and(|&lit| has_model(&given(lit)) || shortest.len() > 1 && has_model(&given(!lit)))
}

fn has_model_with(clauses: &Clauses, units: impl IntoIterator<Item = Lit>) -> bool {
    has_model(&clauses.iter().cloned().chain(units.into_iter().map(|unit| vec![unit])).collect())
}

fn finish(solver: &mut Solver, work: u64) -> Outcome {
    std::iter::repeat_with(|| solver.run(work)).find(|&outcome| outcome != Outcome::Paused).unwrap()
}

fn is_model(solver: &Solver, clauses: &Clauses) -> bool {
    clauses.iter().all(|clause| clause.iter().any(|&lit| solver.holds(lit)))
}

/// One more pigeon than holes.
fn pigeons(holes: usize) -> (usize, Clauses) {
    let sits = |pigeon: usize, hole: usize| Var::at(pigeon * holes + hole).positive();
    let mut clauses: Clauses = (0..=holes).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect()).collect();
    for (pigeon, hole) in (0..=holes).flat_map(|pigeon| (0..holes).map(move |hole| (pigeon, hole))) {
        clauses.extend((0..pigeon).map(|other| vec![!sits(pigeon, hole), !sits(other, hole)]));
    }
    (holes * (holes + 1), clauses)
}

#[test]
fn answers_agree_with_exhaustive_search_while_every_technique_acts() {
    let (mut models, mut acted) = (0, [0; 5]);
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let vars = rng.usize(1..45);
        let clauses = formula(vars, rng);
        let mut solver = hurried(vars, &clauses, rng);
        match finish(&mut solver, 5000) {
            Outcome::Satisfiable => assert!(is_model(&solver, &clauses), "seed {seed}"),
            outcome => assert!(outcome == Outcome::Unsatisfiable && !has_model(&clauses), "seed {seed}"),
        }
        models += u32::from(!solver.is_refuted);
        let Statistics { eliminated, substituted, failed_literals, subsumed, vivified, .. } = solver.statistics();
        let counts = [eliminated, substituted, failed_literals, subsumed, vivified];
        acted.iter_mut().zip(counts).for_each(|(cases, count)| *cases += u32::from(count > 0));
    }
    assert!((500..2500).contains(&models) && acted.iter().all(|&cases| cases > 100), "{models} {acted:?}");
}

#[test]
fn planted_model_survives_all_that_is_derived() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let vars = rng.usize(100..220);
        let planted: Vec<bool> = (0..vars).map(|_| rng.bool()).collect();
        let holds = |lit: &Lit| planted[lit.var().position()] == lit.is_positive();
        let mut clauses = [formula(vars, rng), formula(vars, rng)].concat();
        // Keeping only what the opposite assignment satisfies too hides the planted one from the signs.
        clauses.retain(|clause| clause.iter().any(holds) && !clause.iter().all(holds));
        clauses.truncate(vars * 4);
        let mut solver = hurried(vars, &clauses, rng);
        assert_eq!(finish(&mut solver, 100_000), Outcome::Satisfiable, "seed {seed}");
        assert!(is_model(&solver, &clauses), "seed {seed}");
        assert!(solver.units().iter().all(holds), "seed {seed}");
        assert!(solver.take_lemmas().iter().all(|lemma| lemma.lits.iter().any(holds)), "seed {seed}");
        assert!(solver.arena.clauses().all(|clause| solver.arena.lits(clause).iter().any(holds)), "seed {seed}");
    }
}

#[test]
fn clauses_lemmas_and_assumptions_may_come_between_runs() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let vars = rng.usize(10..40);
        let mut clauses = formula(vars, rng);
        clauses.truncate(vars * 3);
        let mut solver = hurried(vars, &clauses, rng);
        let frozen = vars / 2;
        (0..frozen).for_each(|var| solver.freeze(Var::at(var)));
        loop {
            let assumptions = random_lits(rng.usize(..5), frozen, rng);
            solver.assume(&assumptions);
            solver.run(rng.u64(..3000));
            let lemma = random_lits(rng.usize(1..4), vars, rng);
            if !has_model_with(&clauses, lemma.iter().map(|&lit| !lit)) {
                solver.add_lemma(Lemma { lits: lemma, glue: 2 });
            }
            match finish(&mut solver, 5000) {
                Outcome::Satisfiable => {
                    assert!(is_model(&solver, &clauses), "seed {seed}");
                    assert!(assumptions.iter().all(|&lit| solver.holds(lit)), "seed {seed}");
                }
                Outcome::AssumptionsFail => {
                    assert!(solver.core().iter().all(|lit| assumptions.contains(lit)), "seed {seed}");
                    assert!(!has_model_with(&clauses, solver.core().iter().copied()), "seed {seed}");
                }
                outcome => break assert!(outcome == Outcome::Unsatisfiable && !has_model(&clauses), "seed {seed}"),
            }
            for _ in 0..3 {
                clauses.push(random_lits(rng.usize(2..5), frozen, rng));
                solver.add_clause(&clauses[clauses.len() - 1]);
            }
        }
    }
}

#[test]
fn two_solvers_that_trade_lemmas_agree_with_exhaustive_search() {
    let mut long_lemmas = 0;
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let vars = rng.usize(20..45);
        let clauses = formula(vars, rng);
        let mut solvers = [1, 2].map(|own_seed| {
            let mut solver = hurried(vars, &clauses, rng);
            solver.vary(own_seed);
            solver.export_long_lemmas();
            solver
        });
        let mut outcome = Outcome::Paused;
        while outcome == Outcome::Paused {
            for lemma in solvers[0].take_lemmas() {
                long_lemmas += u32::from(lemma.lits.len() > 2);
                solvers[1].add_lemma(lemma);
            }
            solvers.swap(0, 1);
            outcome = solvers[0].run(3000);
        }
        match outcome {
            Outcome::Satisfiable => assert!(is_model(&solvers[0], &clauses), "seed {seed}"),
            outcome => assert!(outcome == Outcome::Unsatisfiable && !has_model(&clauses), "seed {seed}"),
        }
    }
    assert!(long_lemmas > 1000, "{long_lemmas}");
}

#[test]
fn length_of_turns_does_not_change_the_search() {
    let (vars, clauses) = pigeons(7);
    let [whole, sliced] = [u64::MAX, 100].map(|work| {
        let mut solver = hurried(vars, &clauses, &mut Rng::with_seed(1));
        (finish(&mut solver, work), solver.statistics(), solver.work())
    });
    assert_eq!(whole.0, Outcome::Unsatisfiable);
    assert_eq!(whole, sliced);
}

#[test]
fn preferred_literals_make_the_model_where_they_can() {
    let lits = [Var::at(0).with(true), Var::at(1).with(false), Var::at(2).with(true)];
    let mut solver = hurried(3, &vec![lits.to_vec()], &mut Rng::with_seed(0));
    lits.iter().for_each(|&lit| solver.prefer(lit));
    assert_eq!(solver.run(u64::MAX), Outcome::Satisfiable);
    assert!(lits.iter().all(|&lit| solver.holds(lit)));
}

#[test]
fn little_memory_is_kept_to_and_too_little_is_reported() {
    let (vars, clauses) = pigeons(7);
    for (memory, expected) in [(80_000, Outcome::Unsatisfiable), (1000, Outcome::OutOfMemory)] {
        let mut solver = Solver::new(memory);
        (0..vars).for_each(|_| _ = solver.new_var());
        clauses.iter().for_each(|clause| solver.add_clause(clause));
        let mut outcome = solver.run(100_000);
        while outcome == Outcome::Paused {
            assert!(solver.bytes() <= memory);
            outcome = solver.run(100_000);
        }
        assert_eq!(outcome, expected);
    }
}
