//! The differential tester: hunts for wrong answers on seeded cases, and shrinks what it finds.

mod claim;
mod isolate;
mod plan;
mod run;
mod source;
mod trial;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, io, slice};

use arcwise_hunt::Case;
use arcwise_solver::Engine;
use clap::Parser;
use isolate::isolated;
use source::{Size, Source};
use trial::{Fault, Trial};

/// Shrinking a case that hangs would take hours. After this long, the smallest case so far is kept.
const SHRINKING_TIME: Duration = Duration::from_secs(15);
/// Failures of one kind mostly have one cause, so later ones are only counted.
const SAVED_OF_A_KIND: u32 = 2;

/// Hunts for wrong answers. Exits with 1 if it finds any.
#[derive(Parser)]
#[command(name = "hunt")]
struct Arguments {
    size: Size,
    /// How many seeds to try
    #[arg(long, default_value_t = 1000)]
    cases: u64,
    /// The seed of the first case
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Begin no case after so many seconds
    #[arg(long)]
    seconds: Option<u64>,
    /// Skip the cases whose names lack this text, such as xcsp3-cop, circuit or weighted
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Skip the trials of all other engines
    #[arg(long)]
    engine: Option<Engine>,
    /// Where to write each failure, as an instance and NAME.txt
    #[arg(long, value_name = "DIR", default_value = "target/hunt")]
    failures: PathBuf,
    /// Solve nothing: write the cases to this directory, for a race against another solver
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
}

impl Arguments {
    fn seeds(&self) -> impl Iterator<Item = (u64, Source)> {
        let all = (self.first..self.first.saturating_add(self.cases)).map(|seed| (seed, Source::of(self.size, seed)));
        all.filter(|(seed, source)| self.only.as_ref().is_none_or(|text| source.name(*seed).contains(text)))
    }

    fn trials(&self, seed: u64, case: &Case) -> Vec<Trial> {
        let mut trials = plan::trials(self.size, seed, case);
        let engine_of = |trial: &Trial| if trial.run.is_local() { Some(Engine::Local) } else { trial.run.engine };
        trials.retain(|trial| self.engine.is_none() || engine_of(trial) == self.engine);
        trials
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let passed = match &arguments.export {
        Some(directory) => export(&arguments, directory).map(|()| true),
        None => hunt(&arguments),
    };
    let passed = passed.inspect_err(|error| eprintln!("hunt: {error}")).unwrap_or(false);
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn hunt(arguments: &Arguments) -> io::Result<bool> {
    let start = Instant::now();
    let has_time = |_: &_| arguments.seconds.is_none_or(|seconds| start.elapsed().as_secs() < seconds);
    let (mut cases, mut tried, mut undecided) = (0, 0, 0);
    let mut failures: BTreeMap<String, u32> = BTreeMap::new();
    for (seed, source) in arguments.seeds().take_while(has_time) {
        let case = source.case(seed);
        let trials = arguments.trials(seed, &case);
        (cases, tried) = (cases + 1, tried + trials.len());
        let Err(fault) = isolated(|| trial::check(&case, &trials))?.map(|open| undecided += open) else { continue };
        let (name, seen) = (source.name(seed), failures.entry(fault.kind.clone()).or_default());
        *seen += 1;
        println!("{name}: {}", fault.kind);
        if *seen <= SAVED_OF_A_KIND {
            let (case, report) = explain(case, &trials, fault)?;
            println!("{report}");
            save(&arguments.failures, &format!("{name}.{}", case.extension()), &case.text())?;
            save(&arguments.failures, &format!("{name}.txt"), &report)?;
        }
    }
    failures.iter().for_each(|(kind, count)| println!("{count} x {kind}"));
    println!("{cases} cases, {tried} trials, {undecided} undecided, {} failed", failures.values().sum::<u32>());
    Ok(failures.is_empty())
}

/// Finds a trial that fails by itself, and shrinks the case for it. Returns that case, and what went wrong.
fn explain(case: Case, trials: &[Trial], fault_of_all: Fault) -> io::Result<(Case, String)> {
    for trial in trials {
        let attempt = |case: &Case| isolated(|| trial::check(case, slice::from_ref(trial)));
        let Err(mut fault) = attempt(&case)? else { continue };
        println!("shrinking it for {}", trial.run);
        let start = Instant::now();
        let shrunk = case.shrink(|smaller| match (start.elapsed() < SHRINKING_TIME).then(|| attempt(smaller)) {
            Some(Ok(Err(again))) if again.kind == fault.kind => {
                fault = again;
                true
            }
            _ => false,
        });
        return Ok((shrunk, format!("{trial}\n{fault}\n")));
    }
    Ok((case, format!("no trial fails by itself\n{fault_of_all}\n")))
}

fn export(arguments: &Arguments, directory: &Path) -> io::Result<()> {
    arguments.seeds().try_for_each(|(seed, source)| {
        let case = source.case(seed);
        save(directory, &format!("{}.{}", source.name(seed), case.extension()), &case.text())
    })
}

fn save(directory: &Path, name: &str, text: &str) -> io::Result<()> {
    let written = fs::create_dir_all(directory).and_then(|()| fs::write(directory.join(name), text));
    written.map_err(|error| io::Error::other(format!("{}: {error}", directory.join(name).display())))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of the trials that are undecided. Panics at a fault.
    fn undecided_among(size: Size, cases: u64) -> f64 {
        let (mut tried, mut undecided) = (0, 0);
        for (seed, source) in (0..cases).map(|seed| (seed, Source::of(size, seed))) {
            let case = source.case(seed);
            let trials = plan::trials(size, seed, &case);
            undecided += trial::check(&case, &trials).unwrap_or_else(|fault| panic!("{}: {fault}", source.name(seed)));
            tried += trials.len();
        }
        undecided as f64 / tried as f64
    }

    #[test]
    fn every_engine_agrees_with_brute_force_on_tiny_cases() {
        assert!(undecided_among(Size::Tiny, 400) < 0.1);
    }

    #[test]
    fn engines_agree_with_each_other_on_middling_cases() {
        assert!(undecided_among(Size::Middling, 30) < 0.5);
    }

    #[test]
    fn engines_agree_with_a_planted_solution_on_wide_domains() {
        assert!(undecided_among(Size::Wide, 30) < 0.5);
    }

    #[test]
    fn max_csp_is_proved_when_memory_leaves_room_for_tree_search_alone() {
        let run = run::Run { goal: arcwise_solver::Goal::MaxCsp, memlimit: Some(16), turns: 100, ..Default::default() };
        let trial = Trial { run, reference: trial::Reference::BruteForce };
        let cases = (0..100).map(|seed| Case::random(seed, 6)).filter(|case| case.fewest_violated() > 1);
        let undecided: Vec<u64> = cases.map(|case| trial::check(&case, slice::from_ref(&trial)).unwrap()).collect();
        assert!(undecided.len() > 5 && undecided.iter().all(|&count| count == 0), "{undecided:?}");
    }
}
