//! What a seed stands for: a case, and the trials to put it through.

use arcwise_format::Semantics;
use arcwise_hunt::{Case, Constraint, Family, Kind, Table};
use arcwise_solver::{Engine, Goal, Technique};
use clap::ValueEnum;

use crate::run::Run;
use crate::trial::{Reference, Trial};

/// Far more than a complete engine needs for a tiny case.
const TINY_TURNS: u32 = 5000;
/// More decides more of the middling cases, but tries fewer in an hour.
const MIDDLING_TURNS: u32 = 100;
/// Fewer for counting, optimising and auditing, which seldom finish if they do not finish soon.
const SLOW_RUN_TURNS: u32 = 15;
/// The most solutions that a tiny case may have ruled out, since brute force reads them for each assignment.
const MAX_RULED_OUT: usize = 200;
/// Local search never ends by itself on a case without a solution.
const LOCAL_TURNS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Size {
    /// Up to eight variables, against brute force
    Tiny,
    /// Up to some hundred variables, engine against engine
    Middling,
}

pub fn family(seed: u64) -> Family {
    choose(&Family::ALL, seed)
}

fn choose<T: Copy>(items: &[T], number: u64) -> T {
    items[(number % items.len() as u64) as usize]
}

impl Size {
    pub fn name(self, seed: u64) -> String {
        match self {
            Size::Tiny => format!("tiny-{seed}"),
            Size::Middling => format!("{:?}-{seed}", family(seed)).to_lowercase(),
        }
    }

    pub fn case(self, seed: u64) -> Case {
        let variables = choose(&[3, 4, 5, 6, 8], seed);
        match (self, seed % 4) {
            (Size::Tiny, 0) => Case::random(seed, variables),
            (Size::Tiny, 1) => Case::random_of(&[choose(&Kind::ALL, seed)], seed, variables),
            (Size::Tiny, 2) => with_one_solution(Case::random(seed, variables), seed),
            (Size::Tiny, _) => with_one_solution(Case::random_of(&[choose(&Kind::ALL, seed)], seed, variables), seed),
            (Size::Middling, _) => family(seed).case(seed),
        }
    }

    pub fn trials(self, seed: u64) -> Vec<Trial> {
        match self {
            Size::Tiny => tiny_trials(seed),
            Size::Middling => middling_trials(seed),
        }
    }
}

/// Rules out all solutions but one. An engine that stops at its first solution then shows any that it loses.
fn with_one_solution(mut case: Case, seed: u64) -> Case {
    let mut others = case.solutions();
    if (2..=MAX_RULED_OUT).contains(&others.len()) {
        others.swap_remove((seed / 4 % others.len() as u64) as usize);
        let rows = others.iter().map(|values| values.iter().map(|&value| value as i32).collect()).collect();
        let scope = (0..case.domains.len() as u32).collect();
        case.constraints.push(Constraint::Table(Table { semantics: Semantics::Conflicts, scope, rows }));
    }
    case
}

/// The complete engine for a goal that does not learn clauses.
fn searcher(goal: Goal) -> Option<Engine> {
    Some(if goal == Goal::MaxCsp { Engine::Bound } else { Engine::Tree })
}

/// Most cases run with everything on. Preprocessing settles many, so some run with none of it.
fn switched_off(seed: u64) -> Vec<Technique> {
    use Technique::{Cliques, Components, Local, Merging, Parity, Relaxation, Sac, Symmetry, Terms};
    let choices: [&[Technique]; 7] = [
        &[],
        &[],
        &[],
        &[Local],
        &[Sac, Local],
        &[Components, Merging],
        &[Cliques, Components, Merging, Parity, Relaxation, Sac, Symmetry, Terms],
    ];
    choose(&choices, seed).into()
}

fn tiny_trials(seed: u64) -> Vec<Trial> {
    let together = |goal| Run { goal, seed, without: switched_off(seed), turns: TINY_TURNS, ..Run::default() };
    let mut runs = vec![together(Goal::Count), together(Goal::List)];
    for goal in [Goal::Satisfy, Goal::MaxCsp] {
        runs.extend([
            together(goal),
            Run { engine: searcher(goal), ..together(goal) },
            Run { engine: Some(Engine::Learning), ..together(goal) },
            Run { engine: Some(Engine::Learning), audit: true, ..together(goal) },
            Run { incomplete: true, turns: LOCAL_TURNS, ..together(goal) },
        ]);
    }
    runs.into_iter().map(|run| Trial { run, reference: Reference::BruteForce }).collect()
}

fn middling_trials(seed: u64) -> Vec<Trial> {
    let together = |goal| {
        let turns = if goal == Goal::Satisfy { MIDDLING_TURNS } else { SLOW_RUN_TURNS };
        Run { goal, seed, without: switched_off(seed), turns, ..Run::default() }
    };
    let plain = |goal| {
        let without = vec![Technique::Symmetry, Technique::Components, Technique::Terms];
        Reference::Rival(Run { engine: searcher(goal), without, ..together(goal) })
    };
    let learning = |goal| Run { engine: Some(Engine::Learning), ..together(goal) };
    let invariance = |goal| Trial {
        run: together(goal),
        reference: if seed.is_multiple_of(2) { Reference::WithoutAvx2 } else { Reference::Disguised(seed) },
    };
    let audited = Run { audit: true, turns: SLOW_RUN_TURNS, ..learning(Goal::Satisfy) };
    let last = match seed % 5 {
        0 => Trial { run: audited, reference: Reference::Rival(together(Goal::Satisfy)) },
        1 => Trial { run: together(Goal::Count), reference: Reference::Disguised(seed) },
        2 => Trial { run: learning(Goal::MaxCsp), reference: plain(Goal::MaxCsp) },
        3 => Trial { run: together(Goal::MaxCsp), reference: plain(Goal::Satisfy) },
        _ => invariance(Goal::MaxCsp),
    };
    vec![Trial { run: learning(Goal::Satisfy), reference: plain(Goal::Satisfy) }, invariance(Goal::Satisfy), last]
}
