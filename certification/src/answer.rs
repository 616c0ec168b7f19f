//! Judges a solver's output: its standard output (`s`, `v` and `o` lines) or its solution file.

use crate::problem::Problem;
use crate::{Result, evaluate};

/// What an output asserts. The last whole line of each kind counts.
#[derive(Default)]
struct Claim<'a> {
    statuses: Vec<&'a str>,
    values: Option<&'a str>,
    /// The number of satisfied constraints, from an `o` line.
    satisfied: Option<&'a str>,
    /// Whether a line that only Max-CSP has was seen, so that constraints may be violated.
    max_csp: bool,
}

/// The verdict on a right answer, or what is wrong with it. `labels` names the constraints.
pub fn check(problem: &Problem, labels: &[String], output: &str) -> Result<String> {
    let claim = Claim::read(output)?;
    let status = match claim.statuses[..] {
        [status] | ["SATISFIABLE", status @ "OPTIMUM FOUND"] => status,
        [] => return Err("there is no answer: no whole 's' line, nor SAT, UNSAT or SOL".into()),
        _ => return Err(format!("there are several answers: {:?}", claim.statuses)),
    };
    let values = match (status, claim.values) {
        ("UNKNOWN", None) => return Ok("UNKNOWN: nothing is claimed.\n".into()),
        ("UNSATISFIABLE", None) => return Ok("UNSATISFIABLE: not checked, as there is no assignment.\n".into()),
        ("SATISFIABLE" | "OPTIMUM FOUND", Some(values)) => assignment(problem, values)?,
        ("SATISFIABLE" | "OPTIMUM FOUND", None) => return Err(format!("{status}, but no whole line of values")),
        ("UNKNOWN" | "UNSATISFIABLE", Some(_)) => return Err(format!("{status}, but there is a line of values")),
        _ => return Err(format!("unknown status {status:?}")),
    };

    let (mut satisfied, mut violations) = (0, String::new());
    for (constraint, label) in problem.constraints.iter().zip(labels) {
        match evaluate::holds(problem, constraint, &values).map_err(|what| format!("cannot judge {label}: {what}"))? {
            true => satisfied += 1,
            false => violations += &format!("\nviolated: {label}"),
        }
    }
    let score = format!("{satisfied} of {} constraints are satisfied", labels.len());
    match claim.satisfied {
        Some(count) if count.parse() != Ok(satisfied) => {
            Err(format!("the last 'o' is {count:?}, but {score}.{violations}"))
        }
        _ if violations.is_empty() => Ok(format!("{status}: {score}.\n")),
        _ if !claim.max_csp => Err(format!("this is no solution: {score}.{violations}")),
        _ => Ok(format!("{status}, as Max-CSP: {score}. Optimality is not checked.{violations}\n")),
    }
}

impl<'a> Claim<'a> {
    fn read(output: &'a str) -> Result<Self> {
        let mut claim = Claim::default();
        // A line that a kill cut short is void.
        let mut lines = output.split_inclusive('\n').filter(|line| line.ends_with('\n')).map(str::trim_ascii_end);
        let mut is_first = true;
        while let Some(line) = lines.next() {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("s", status) => claim.statuses.push(status),
                ("v", values) => claim.values = Some(values),
                ("o", count) => (claim.satisfied, claim.max_csp) = (Some(count.trim_ascii()), true),
                ("SAT", "") if is_first => (claim.statuses, claim.values) = (vec!["SATISFIABLE"], lines.next()),
                ("UNSAT", "") if is_first => claim.statuses.push("UNSATISFIABLE"),
                ("SAT" | "UNSAT", _) => return Err("SAT or UNSAT must stand alone on the first line".into()),
                ("SOL", values) => {
                    if !claim.max_csp || claim.statuses != ["SATISFIABLE"] {
                        claim.statuses.push("SATISFIABLE");
                    }
                    (claim.values, claim.max_csp) = (Some(values), true);
                }
                ("OPTIMUM", "") => claim.statuses.push("OPTIMUM FOUND"),
                _ => {}
            }
            is_first = false;
        }
        Ok(claim)
    }
}

fn assignment(problem: &Problem, line: &str) -> Result<Vec<i32>> {
    let words: Vec<&str> = line.split_ascii_whitespace().collect();
    if words.len() != problem.variables.len() {
        return Err(format!("{} values for {} variables", words.len(), problem.variables.len()));
    }
    let checked = problem.variables.iter().zip(words).map(|(variable, word)| {
        let is_in_domain =
            |value: &i32| problem.domains[variable.domain].iter().any(|(low, high)| low <= value && value <= high);
        word.parse()
            .ok()
            .filter(is_in_domain)
            .ok_or_else(|| format!("{word:?} is not in the domain of {:?}", variable.name))
    });
    checked.collect()
}
