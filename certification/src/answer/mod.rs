//! Judges a solver's output: its standard output (`s`, `v` and `o` lines) or its solution file.

mod assignment;
mod claim;

use claim::Claim;
use num_bigint::BigInt;

use crate::problem::{Objective, Source, to_decimal};
use crate::{Result, evaluate};

/// The verdict on a right answer, or what is wrong with it.
pub fn check(Source { problem, labels }: &Source, output: &str) -> Result<String> {
    let claim = Claim::read(output)?;
    let status = claim.status()?;
    let (values, attribute) = match (status, &claim.values) {
        ("UNKNOWN" | "UNSUPPORTED", None) => return Ok(format!("{status}: nothing is claimed.\n")),
        ("UNSATISFIABLE", None) => return Ok("UNSATISFIABLE: not checked, as there is no assignment.\n".into()),
        ("SATISFIABLE" | "OPTIMUM FOUND", Some(text)) => assignment::read(problem, text)?,
        ("SATISFIABLE" | "OPTIMUM FOUND", None) => return Err(format!("{status}, but no whole line of values")),
        ("UNKNOWN" | "UNSUPPORTED" | "UNSATISFIABLE", Some(_)) => {
            return Err(format!("{status}, but there is a line of values"));
        }
        _ => return Err(format!("unknown status {status:?}")),
    };

    let (mut satisfied, mut total, mut violations) = (0usize, BigInt::ZERO, String::new());
    for (constraint, label) in problem.constraints.iter().zip(labels) {
        let cost = evaluate::cost(problem, &constraint.body, &values);
        match cost.map_err(|what| format!("cannot judge {label}: {what}"))? {
            Some(cost) => (satisfied, total) = (satisfied + 1, total + cost),
            None => violations += &format!("\nviolated: {label}"),
        }
    }
    let score = format!("{satisfied} of {} constraints are satisfied", labels.len());
    let is_max_csp = problem.objectives.is_empty() && claim.is_graded;
    if !violations.is_empty() && !is_max_csp {
        return Err(format!("this is no solution: {score}.{violations}"));
    }

    if problem.objectives.is_empty() {
        return match claim.last_o {
            Some(count) if count.parse() != Ok(satisfied) => {
                Err(format!("the last 'o' is {count:?}, but {score}.{violations}"))
            }
            _ if violations.is_empty() => Ok(format!("{status}: {score}.\n")),
            _ => Ok(format!("{status}, as Max-CSP: {score}. Optimality is not checked.{violations}\n")),
        };
    }
    let each = problem.objectives.iter().map(|objective| value_of(objective, &total, &values));
    let each = each.collect::<Result<Vec<_>>>()?;
    let value = each.join(" ");
    for (place, claimed) in [("the last 'o'", claim.last_o), ("the attribute cost", attribute.as_deref())] {
        // Of several objectives, the first ones may be claimed alone.
        let is_right = |claimed: &str| {
            let words: Vec<_> = claimed.split_ascii_whitespace().map(normalised).collect();
            !words.is_empty() && each.iter().map(|it| normalised(it)).collect::<Vec<_>>().starts_with(&words)
        };
        if let Some(claimed) = claimed.filter(|claimed| !is_right(claimed)) {
            return Err(format!("{place} is {claimed:?}, but the objective is {value}"));
        }
    }
    Ok(format!("{status}: {score}, and the objective is {value}. Optimality is not checked.\n"))
}

/// The digits of a decimal number as an integer, and how many of them follow the point, without zeros at the end.
fn normalised(number: &str) -> Option<(BigInt, usize)> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let fraction = fraction.trim_end_matches('0');
    Some((format!("{whole}{fraction}").parse().ok()?, fraction.len()))
}

/// `costs` is the total of the constraints' costs.
fn value_of(objective: &Objective, costs: &BigInt, values: &evaluate::Assignment) -> Result<String> {
    match objective {
        &Objective::Cost { initial, top } => match costs + initial {
            total if total < top.into() => Ok(total.to_string()),
            total => Err(format!("this is no solution: its cost {total} reaches the forbidden {top}")),
        },
        &Objective::SignedCost { is_maximised, decimals, bound } => {
            let is_within = if is_maximised { *costs > bound.into() } else { *costs < bound.into() };
            let (total, bound) = (to_decimal(costs, decimals), to_decimal(bound, decimals));
            if is_within {
                Ok(total)
            } else {
                Err(format!("this is no solution: its cost {total} reaches the forbidden {bound}"))
            }
        }
        Objective::Value { aggregate, list, coefficients, .. } => {
            let value = evaluate::objective(aggregate, [list, coefficients], values);
            let value = value.map_err(|what| format!("cannot judge the objective: {what}"))?;
            value.map(|value| value.to_string()).ok_or_else(|| "this is no solution: its objective is undefined".into())
        }
    }
}
