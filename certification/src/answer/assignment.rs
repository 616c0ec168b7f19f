//! Reads the values of an answer, and checks them against the domains.

use crate::Result;
use crate::input::{Element, parse};
use crate::limits::CELLS;
use crate::problem::Problem;
use crate::xcsp3::{Names, repeated};

/// Each variable's value, and the attribute `cost` of an instantiation. One that is `*` or not listed has none.
pub fn read(problem: &Problem, text: &str) -> Result<(Vec<Option<i64>>, Option<String>)> {
    let names = Names::of(problem)?;
    if text.trim_ascii_start().starts_with('<') {
        let root = parse(text).map_err(|fault| fault.message)?;
        let values = checked(problem, &names, &instantiation(problem, &names, &root)?)?;
        return Ok((values, root.attribute("cost").ok().map(String::from)));
    }
    let words: Vec<_> = text.split_ascii_whitespace().map(Some).collect();
    if words.len() != problem.variables.len() {
        return Err(format!("{} values for {} variables", words.len(), problem.variables.len()));
    }
    Ok((checked(problem, &names, &words)?, None))
}

/// The word that each variable is given.
fn instantiation<'a>(problem: &Problem, names: &Names, root: &'a Element) -> Result<Vec<Option<&'a str>>> {
    let (Some(list), Some(values), 2) = (root.child("list"), root.child("values"), root.children.len()) else {
        return Err("an instantiation needs one <list> and one <values>".into());
    };
    let mut cells = Vec::new();
    for word in list.plain_text()?.split_ascii_whitespace() {
        CELLS.check(cells.len() + names.count(word)?)?;
        cells.extend(names.select(word)?.cells);
    }
    let mut words = Vec::new();
    for word in values.plain_text()?.split_ascii_whitespace() {
        let (word, times) = if names.symbol(word).is_some() { (word, 1) } else { repeated(word).unwrap_or((word, 1)) };
        CELLS.check(words.len().saturating_add(times))?;
        words.resize(words.len() + times, word);
    }
    if words.len() != cells.len() {
        return Err(format!("{} values for a list of {}", words.len(), cells.len()));
    }
    let mut given = vec![None; problem.variables.len()];
    for (cell, word) in cells.into_iter().zip(words) {
        match cell {
            Some(variable) if given[variable].replace(word).is_some() => {
                return Err(format!("{:?} is listed twice", problem.names()[variable]));
            }
            None if word != "*" => return Err(format!("a cell with no domain has the value {word:?}, expected *")),
            _ => {}
        }
    }
    Ok(given.into_iter().map(|word| word.filter(|&word| word != "*")).collect())
}

fn checked(problem: &Problem, names: &Names, words: &[Option<&str>]) -> Result<Vec<Option<i64>>> {
    let symbolic = problem.symbolic();
    let value_of = |(variable, word): (usize, &Option<&str>)| {
        let (mut domain, name) = (problem.domain(variable), || problem.names().swap_remove(variable));
        let Some(word) = *word else {
            return domain.next().map(|_| None).ok_or_else(|| format!("the domain of {:?} is empty", name()));
        };
        let named = || Some(problem.value_names.get(variable)?.iter().position(|name| name == word)? as i64);
        let value = if symbolic[variable] { names.symbol(word) } else { word.parse().ok().or_else(named) };
        let value = value.filter(|value| domain.any(|(low, high)| (low..=high).contains(value)));
        value.map(Some).ok_or_else(|| format!("{word:?} is not in the domain of {:?}", name()))
    };
    words.iter().enumerate().map(value_of).collect()
}
