//! The trials that a seed's case is put through. Engines and techniques are listed by the solver itself, so that a
//! new one is on trial at once.

use arcwise_hunt::{Case, Chance};
use arcwise_solver::{Engine, Goal, Technique};
use clap::ValueEnum;
use fastrand::Rng;

use crate::run::{Run, word};
use crate::source::Size;
use crate::trial::{Reference, Trial};

/// Far more than a complete engine needs for a tiny case.
const TINY_TURNS: u32 = 300;
/// The SAT engine's clauses also grow with the width of the terms, which may have thousands of values.
const TINY_SAT_TURNS: u32 = 1000;
/// More decides more of the larger cases, but tries fewer in an hour.
const LARGE_TURNS: u32 = 100;
/// Fewer for counting, optimising and auditing, which seldom finish if they do not finish soon.
const SLOW_RUN_TURNS: u32 = 15;
/// Local search never ends by itself on a case without a solution.
const LOCAL_TURNS: u32 = 3;
/// In MiB. The least leave the engines nothing beyond the program itself, so that every lean fall-back is taken.
const MEMLIMITS: [Option<u64>; 8] = [None, None, None, Some(900), Some(64), Some(24), Some(17), Some(16)];

pub fn trials(size: Size, seed: u64, case: &Case) -> Vec<Trial> {
    let rng = &mut Rng::with_seed(seed.rotate_left(32));
    let without = switched_off(rng);
    // Tree search is the one complete engine that starts in any memory.
    let memlimit = rng.pick(&MEMLIMITS).filter(|_| !without.contains(&Technique::Tree));
    let together = Run { seed, without, memlimit, ..Run::default() };
    match size {
        Size::Tiny => tiny_trials(&Run { turns: TINY_TURNS, ..together }, case.optimises()),
        Size::Middling | Size::Wide => large_trials(size, &together, case, rng),
    }
}

/// Most cases run with everything on. Presolve settles many, so some run with none of it. At most one engine goes.
fn switched_off(rng: &mut Rng) -> Vec<Technique> {
    let is_engine = |technique: &Technique| Engine::from_str(&word(technique), false).is_ok();
    let (engines, mut others): (Vec<_>, Vec<_>) = Technique::value_variants().iter().copied().partition(is_engine);
    match rng.u32(..7) {
        0..=2 => Vec::new(),
        3 => others,
        4 => vec![Technique::Sac, Technique::Local],
        _ => {
            others.retain(|_| rng.u32(..3) == 0);
            [others, vec![rng.pick(&engines)]].concat()
        }
    }
}

/// Branch and bound needs costs, and local search proves nothing.
fn complete_engines(has_costs: bool) -> Vec<Engine> {
    let serves = |&engine: &Engine| engine != Engine::Local && (has_costs || engine != Engine::Bound);
    Engine::value_variants().iter().copied().filter(serves).collect()
}

fn tiny_trials(together: &Run, optimises: bool) -> Vec<Trial> {
    let goals: &[Goal] =
        if optimises { &[Goal::Satisfy] } else { &[Goal::Count, Goal::List, Goal::Satisfy, Goal::MaxCsp] };
    let mut runs = Vec::new();
    for &goal in goals {
        let together = Run { goal, ..together.clone() };
        if matches!(goal, Goal::Satisfy | Goal::MaxCsp) {
            let turns = |engine| if engine == Engine::Sat { TINY_SAT_TURNS } else { together.turns };
            let alone = |engine| Run { engine: Some(engine), turns: turns(engine), ..together.clone() };
            runs.extend(complete_engines(optimises || goal == Goal::MaxCsp).into_iter().map(alone));
            runs.push(Run { audit: true, ..alone(Engine::Learning) });
            runs.push(Run { incomplete: true, turns: LOCAL_TURNS, ..together.clone() });
        }
        runs.push(together);
    }
    let disguised = Trial { run: together.clone(), reference: Reference::Disguised(together.seed) };
    runs.into_iter().map(|run| Trial { run, reference: Reference::BruteForce }).chain([disguised]).collect()
}

fn large_trials(size: Size, together: &Run, case: &Case, rng: &mut Rng) -> Vec<Trial> {
    // 1. Prepare the kinds of run and of reference.
    let optimises = case.optimises();
    let all = |goal| {
        let turns = if goal == Goal::Satisfy && !optimises { LARGE_TURNS } else { SLOW_RUN_TURNS };
        Run { goal, turns, ..together.clone() }
    };
    let alone = |engine, goal| Run { engine: Some(engine), ..all(goal) };
    let plain = |engine, goal| {
        let without = vec![Technique::Symmetry, Technique::Terms];
        Reference::Rival(Run { without, memlimit: None, ..alone(engine, goal) })
    };
    let disguise = || Reference::Disguised(together.seed);
    let invariance = || if together.seed.is_multiple_of(2) { Reference::WithoutAvx2 } else { disguise() };
    // 2. Choose two complete engines for a duel, and one further trial.
    let mut engines = complete_engines(optimises);
    let (first, second) = (engines.swap_remove(rng.below(engines.len())), rng.pick(&engines));
    // An audit tries thousands of tuples for each explanation on a wide domain, and outlasts the time limit.
    let audited = Run { audit: size != Size::Wide, turns: SLOW_RUN_TURNS, ..alone(Engine::Learning, Goal::Satisfy) };
    let local = Run { turns: LOCAL_TURNS, ..alone(Engine::Local, Goal::Satisfy) };
    let (run, reference) = match rng.u32(..if optimises { 2 } else { 6 }) {
        0 => (audited, Reference::Rival(all(Goal::Satisfy))),
        1 => (local, Reference::Rival(all(Goal::Satisfy))),
        2 => (all(Goal::Count), disguise()),
        3 => (alone(Engine::Learning, Goal::MaxCsp), plain(Engine::Bound, Goal::MaxCsp)),
        4 => (all(Goal::MaxCsp), plain(Engine::Tree, Goal::Satisfy)),
        _ => (all(Goal::MaxCsp), invariance()),
    };
    let duel = Trial { run: alone(first, Goal::Satisfy), reference: plain(second, Goal::Satisfy) };
    let mut trials = vec![duel, Trial { run: all(Goal::Satisfy), reference: invariance() }, Trial { run, reference }];
    // 3. Now and then, add a trial on several threads.
    if rng.one_in(4) {
        // Threads hear from each other only after some tens of turns.
        let (threads, engine) = (rng.u32(2..5) as usize, rng.bool().then_some(first));
        let run = Run { threads, engine, turns: LARGE_TURNS, ..all(Goal::Satisfy) };
        trials.push(Trial { run, reference: plain(second, Goal::Satisfy) });
    }
    trials
}
