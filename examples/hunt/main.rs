//! The differential tester: hunts for wrong answers on seeded cases, and shrinks what it finds.

mod isolate;
mod plan;
mod run;
mod trial;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, io, slice};

use arcwise_hunt::{Case, Family};
use clap::Parser;
use isolate::isolated;
use plan::Size;
use trial::{Fault, Trial};

/// Shrinking a case that hangs would take hours. After this long, the smallest case so far is kept.
const SHRINKING_TIME: Duration = Duration::from_secs(30);
/// Failures of one kind mostly have one cause, so later ones are only counted.
const SAVED_OF_A_KIND: u32 = 2;

/// Hunts for wrong answers. Exits with 1 if it finds any.
#[derive(Parser)]
#[command(name = "hunt")]
struct Arguments {
    size: Size,
    /// How many cases to try
    #[arg(long, default_value_t = 1000)]
    cases: u64,
    /// The seed of the first case
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Begin no case after so many seconds
    #[arg(long)]
    seconds: Option<u64>,
    /// Where to write each failure, as NAME.xml and NAME.txt
    #[arg(long, value_name = "DIR", default_value = "target/hunt")]
    failures: PathBuf,
    /// Solve nothing: write the cases to this directory, for a race against another solver
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let seeds = arguments.first..arguments.first.saturating_add(arguments.cases);
    let passed = match &arguments.export {
        Some(directory) => export(arguments.size, seeds, directory).map(|()| true),
        None => hunt(&arguments, seeds),
    };
    let passed = passed.inspect_err(|error| eprintln!("hunt: {error}")).unwrap_or(false);
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn hunt(arguments: &Arguments, seeds: Range<u64>) -> io::Result<bool> {
    let start = Instant::now();
    let (mut cases, mut tried, mut undecided) = (0, 0, 0);
    let mut failures: BTreeMap<String, u32> = BTreeMap::new();
    for seed in seeds.take_while(|_| arguments.seconds.is_none_or(|seconds| start.elapsed().as_secs() < seconds)) {
        let (case, trials) = (arguments.size.case(seed), arguments.size.trials(seed));
        (cases, tried) = (cases + 1, tried + trials.len());
        let Err(fault) = isolated(|| trial::check(&case, &trials))?.map(|open| undecided += open) else { continue };
        let seen = failures.entry(fault.kind.clone()).or_default();
        *seen += 1;
        if *seen <= SAVED_OF_A_KIND {
            let name = arguments.size.name(seed);
            println!("{name}: {}; shrinking it", fault.kind);
            let (case, report) = explain(case, &trials, fault)?;
            println!("{report}");
            save(&arguments.failures, &format!("{name}.xml"), &case.to_xml())?;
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

/// Leaves out the mixed family, whose oddities other solvers read in other ways.
fn export(size: Size, seeds: Range<u64>, directory: &Path) -> io::Result<()> {
    let mut plain = seeds.filter(|&seed| size == Size::Tiny || plan::family(seed) != Family::Mixed);
    plain.try_for_each(|seed| save(directory, &format!("{}.xml", size.name(seed)), &size.case(seed).to_xml()))
}

fn save(directory: &Path, name: &str, text: &str) -> io::Result<()> {
    let written = fs::create_dir_all(directory).and_then(|()| fs::write(directory.join(name), text));
    written.map_err(|error| io::Error::other(format!("{}: {error}", directory.join(name).display())))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn undecided_among(size: Size, seeds: Range<u64>) -> u64 {
        let judge = |seed| {
            let verdict = trial::check(&size.case(seed), &size.trials(seed));
            verdict.unwrap_or_else(|fault| panic!("{}: {fault}", size.name(seed)))
        };
        seeds.map(judge).sum()
    }

    #[test]
    fn every_engine_agrees_with_brute_force_on_tiny_cases() {
        assert_eq!(undecided_among(Size::Tiny, 0..300), 0);
    }

    #[test]
    fn engines_agree_with_each_other_on_middling_cases() {
        let trials: usize = (0..44).map(|seed| Size::Middling.trials(seed).len()).sum();
        assert!(undecided_among(Size::Middling, 0..44) < trials as u64 / 3);
    }

    #[test]
    fn a_case_and_its_xml_have_the_same_native_file() {
        for case in (0..300).map(|seed| Size::Tiny.case(seed)).chain(Family::ALL.map(|family| family.case(0))) {
            let xml = case.to_xml();
            assert!(arcwise_converter::convert_bytes("case", xml.as_bytes()).unwrap() == case.to_bytes(), "{xml}");
        }
    }
}
