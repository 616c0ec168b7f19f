//! What a seed stands for: a case, and the trials to put it through.

use arcwise_hunt::{Case, Family, Kind};
use arcwise_solver::{Engine, Goal, Technique};
use clap::ValueEnum;

use crate::run::Run;
use crate::trial::{Reference, Trial};

/// Far more than a complete engine needs for a tiny case.
const TINY_TURNS: u32 = 5000;
/// More decides more of the middling cases, but tries fewer in an hour.
const MIDDLING_TURNS: u32 = 150;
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
        match self {
            Size::Tiny if seed.is_multiple_of(2) => Case::random(seed, variables),
            Size::Tiny => Case::random_of(&[choose(&Kind::ALL, seed)], seed, variables),
            Size::Middling => family(seed).case(seed),
        }
    }

    pub fn trials(self, seed: u64) -> Vec<Trial> {
        match self {
            Size::Tiny => tiny_trials(seed),
            Size::Middling => middling_trials(seed),
        }
    }
}

/// The two complete engines for a goal.
fn engines(goal: Goal) -> [Option<Engine>; 2] {
    [Some(if goal == Goal::MaxCsp { Engine::Bound } else { Engine::Tree }), Some(Engine::Learning)]
}

/// Most cases run with everything on. Preprocessing settles many, so some run with none of it.
fn switched_off(seed: u64) -> Vec<Technique> {
    use Technique::{Cliques, Components, Local, Merging, Sac, Symmetry};
    let choices: [&[Technique]; 7] = [
        &[],
        &[],
        &[],
        &[Local],
        &[Sac, Local],
        &[Components, Merging],
        &[Cliques, Components, Merging, Sac, Symmetry],
    ];
    choose(&choices, seed).into()
}

fn tiny_trials(seed: u64) -> Vec<Trial> {
    let mut trials = Vec::new();
    for goal in [Goal::Satisfy, Goal::Count, Goal::List, Goal::MaxCsp] {
        let together = Run { goal, seed, without: switched_off(seed), turns: TINY_TURNS, ..Run::default() };
        let mut runs = engines(goal).map(|engine| Run { engine, ..together.clone() }).to_vec();
        runs.push(Run { engine: Some(Engine::Learning), audit: true, ..together.clone() });
        if matches!(goal, Goal::Satisfy | Goal::MaxCsp) {
            runs.push(Run { incomplete: true, turns: LOCAL_TURNS, ..together.clone() });
        }
        runs.push(together);
        trials.extend(runs.into_iter().map(|run| Trial { run, reference: Reference::BruteForce }));
    }
    trials
}

fn middling_trials(seed: u64) -> Vec<Trial> {
    let mut trials = Vec::new();
    for goal in [Goal::Satisfy, choose(&[Goal::Count, Goal::MaxCsp, Goal::List, Goal::MaxCsp], seed)] {
        let together = Run { goal, seed, without: switched_off(seed), turns: MIDDLING_TURNS, ..Run::default() };
        let [searching, learning] = engines(goal).map(|engine| Run { engine, ..together.clone() });
        let last = match seed % 3 {
            0 => Trial { run: together.clone(), reference: Reference::WithoutAvx2 },
            1 => Trial { run: together.clone(), reference: Reference::Disguised(seed) },
            _ => Trial { run: Run { audit: true, ..learning.clone() }, reference: Reference::Rival(together.clone()) },
        };
        let plain = Run { without: vec![Technique::Symmetry, Technique::Components], ..searching };
        trials.extend([Trial { run: learning, reference: Reference::Rival(plain) }, last]);
    }
    trials
}
