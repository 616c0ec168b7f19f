//! Judges a run by brute force, or by another run.

use std::cell::LazyCell;
use std::fmt;

use arcwise_hunt::Case;
use arcwise_solver::{Technique, Verdict};

use crate::run::{Claim, Outcome, Run};

pub struct Trial {
    pub run: Run,
    pub reference: Reference,
}

pub enum Reference {
    /// A complete run must also reach a verdict.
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
}

/// The first fault, or else the number of trials in which some run had too few turns for a verdict.
pub fn check(case: &Case, trials: &[Trial]) -> Result<u64, Fault> {
    let truth = LazyCell::new(|| {
        let (solutions, fewest) = (case.solutions(), case.fewest_violated());
        let count = solutions.len() as u64;
        (Claim { solutions: count..=count, fewest_violated: fewest..=fewest }, solutions)
    });
    let mut undecided = 0;
    for Trial { run, reference } in trials {
        let other = match reference {
            Reference::BruteForce => {
                let outcome = run.on(case, &truth.1)?;
                agree(&truth.0, &outcome)?;
                if outcome.verdict == Verdict::Unknown && !run.incomplete {
                    return Err(Fault::new("no verdict", format!("after {} turns; expected {}", run.turns, truth.0)));
                }
                continue;
            }
            Reference::Rival(rival) => rival.on(case, &[])?,
            Reference::Disguised(seed) => run.on(&case.disguised(*seed), &[])?,
            Reference::WithoutAvx2 => {
                Run { without: [&run.without[..], &[Technique::Avx2]].concat(), ..run.clone() }.on(case, &[])?
            }
        };
        let known = other.assignments.iter().filter(|_| run.audit).map(|(values, _)| values.clone());
        let outcome = run.on(case, &known.collect::<Vec<_>>())?;
        agree(&other.claim, &outcome)?;
        if matches!(reference, Reference::WithoutAvx2) && outcome != other {
            let (expected, got) = (other.assignments.last(), outcome.assignments.last());
            return Err(Fault::new("another search without AVX2", format!("expected {expected:?}, got {got:?}")));
        }
        undecided += u64::from([outcome.verdict, other.verdict].contains(&Verdict::Unknown));
    }
    Ok(undecided)
}

fn agree(expected: &Claim, got: &Outcome) -> Result<(), Fault> {
    if expected.overlaps(&got.claim) {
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
