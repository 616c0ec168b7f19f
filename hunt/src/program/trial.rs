//! Judges a run by brute force, or by a planted solution and another run.

use std::cell::LazyCell;
use std::fmt;

use arcwise_format::Native;
use arcwise_hunt::Case;
use arcwise_solver::{Technique, Verdict};

use crate::claim::{Claim, INFINITY};
use crate::run::{Outcome, Run};

pub struct Trial {
    pub run: Run,
    pub reference: Reference,
}

pub enum Reference {
    /// A complete run must also reach a verdict, though an engine alone may decline the case.
    BruteForce,
    Rival(Run),
    /// The same run on the case as disguised by this seed.
    Disguised(u64),
    /// The same run with the portable kernels, which must find the very same assignments.
    WithoutAvx2,
}

#[derive(Debug)]
pub struct Fault {
    /// One line. It stays the same while a case is shrunk.
    pub kind: String,
    pub detail: String,
}

impl Fault {
    pub fn new(kind: impl fmt::Display, detail: impl fmt::Display) -> Fault {
        Fault { kind: kind.to_string(), detail: detail.to_string() }
    }

    /// Errors are of one kind if they differ only in their numbers.
    pub fn of_error(error: impl fmt::Display) -> Fault {
        let message = error.to_string();
        Fault::new(message.replace(|letter: char| letter.is_ascii_digit() || "-\n".contains(letter), ""), message)
    }
}

/// The first fault, or else the number of trials in which some complete run gave no verdict.
pub fn check(case: &Case, trials: &[Trial]) -> Result<u64, Fault> {
    let converted = native(case)?;
    let truth = LazyCell::new(|| brute_force(case));
    let planted_cost = case.planted().and_then(|values| case.objective(values));
    let planted = planted_cost.map_or(Claim::NOTHING, |objective| Claim::of_solution(case.as_cost(objective)));
    let mut undecided = 0;
    for Trial { run, reference } in trials {
        let is_open = |outcome: &Outcome| outcome.verdict == Verdict::Unknown && !run.is_local();
        // 1. Ask the reference. Brute force knows everything, so its trial ends here.
        let other = match reference {
            Reference::BruteForce => {
                let outcome = run.on(case, &converted, &truth.1)?;
                agree(&truth.0, &outcome)?;
                if is_open(&outcome) && !(outcome.has_declined && run.engine.is_some()) {
                    return Err(Fault::new("no verdict", format!("within {} turns; expected {}", run.turns, truth.0)));
                }
                undecided += u64::from(is_open(&outcome));
                continue;
            }
            Reference::Rival(rival) => rival.on(case, &converted, &[])?,
            Reference::Disguised(seed) => {
                let disguised = case.disguised(*seed);
                run.on(&disguised, &native(&disguised)?, &[])?
            }
            Reference::WithoutAvx2 => {
                let without = [&run.without[..], &[Technique::Avx2]].concat();
                Run { without, ..run.clone() }.on(case, &converted, &[])?
            }
        };
        agree(&planted, &other)?;
        // 2. Make the run itself. It must agree with the reference and with the planted solution.
        let known = other.assignments.iter().map(|reported| &reported.values[..]).chain(case.planted());
        let known: Vec<_> = known.filter(|_| run.audit).map(<[i64]>::to_vec).collect();
        let outcome = run.on(case, &converted, &known)?;
        agree(&planted.and(&other.claim), &outcome)?;
        if matches!(reference, Reference::WithoutAvx2) && outcome != other {
            let (expected, got) = (other.assignments.last(), outcome.assignments.last());
            return Err(Fault::new("another search without AVX2", format!("expected {expected:?}, got {got:?}")));
        }
        undecided += u64::from(is_open(&outcome) || is_open(&other));
    }
    Ok(undecided)
}

/// The converter is on trial too, so its refusal is a fault.
fn native(case: &Case) -> Result<Native, Fault> {
    let converted = arcwise_converter::convert_bytes("case", case.text().as_bytes());
    Native::from_bytes(converted.map_err(Fault::of_error)?).map_err(Fault::of_error)
}

/// The whole truth, and the solutions.
fn brute_force(case: &Case) -> (Claim, Vec<Vec<i64>>) {
    let (solutions, objectives): (Vec<_>, Vec<_>) = case.scored_solutions().into_iter().unzip();
    let cost = objectives.into_iter().map(|objective| case.as_cost(objective)).min().unwrap_or(INFINITY);
    let (count, fewest) = (solutions.len() as i128, case.fewest_violated().into());
    (Claim { solutions: count..=count, fewest_violated: fewest..=fewest, least_cost: cost..=cost }, solutions)
}

fn agree(expected: &Claim, got: &Outcome) -> Result<(), Fault> {
    if expected.and(&got.claim).is_possible() {
        return Ok(());
    }
    Err(Fault::new("wrong answer", format!("expected {expected}; got {:?} with {}", got.verdict, got.claim)))
}

impl fmt::Display for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "flags: {}\nagainst: ", self.run)?;
        match &self.reference {
            Reference::BruteForce => write!(formatter, "brute force"),
            Reference::Rival(rival) => write!(formatter, "{rival}"),
            Reference::Disguised(seed) => write!(formatter, "the same on Case::disguised({seed})"),
            Reference::WithoutAvx2 => write!(formatter, "the same --without avx2"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.kind, self.detail)
    }
}
