//! Writes a problem in the language that it came from, so that converting the text gives the same problem.

mod cfn;
mod keywords;
mod wcsp;
mod xcsp2;
mod xcsp3;

use std::fmt::Display;

use crate::problem::{Language, MISSHAPEN, Problem, Word, choice, number};
use crate::{Result, compare, language};

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Fails if no text converts to this problem, as when two variables of a forged file have one name.
pub fn write(problem: &Problem) -> Result<String> {
    let text = match problem.language {
        Language::Xcsp2 => xcsp2::write(problem),
        Language::Xcsp3 => xcsp3::write(problem),
        Language::Wcsp => wcsp::write(problem),
        Language::Cfn => cfn::write(problem),
    };
    let checked = text.and_then(|text| {
        let reread = language::read(text.as_bytes()).map_err(|fault| fault.message)?;
        compare::same(&reread.problem, problem).map(|()| text)
    });
    checked.map_err(|why| format!("no XML gives this file: {why}"))
}

fn join(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let mut text = String::new();
    for (position, item) in items.into_iter().enumerate() {
        text += if position == 0 { "" } else { separator };
        text += &item.to_string();
    }
    text
}

fn escaped(name: &str) -> String {
    let mut escaped = String::new();
    for character in name.chars() {
        match character.is_control() || "<>&\"".contains(character) {
            true => escaped += &format!("&#{};", u32::from(character)),
            false => escaped.push(character),
        }
    }
    escaped
}

/// The spelling of a word in XCSP3, given the names of the variables.
fn spelling(word: Word, names: &[String]) -> String {
    match word {
        Word::Variable(variable) => names[variable].clone(),
        Word::Constant(constant) => constant.to_string(),
        Word::Truth(truth) => truth.to_string(),
        Word::Parameter(position) => format!("%{position}"),
        Word::Rest => "%...".into(),
        Word::Column(position) => format!("c{position}"),
        Word::Set(_) => "{}".into(),
        Word::Nil => "*".into(),
        Word::Range(low, high) => format!("{low}..{high}"),
        Word::Operator(operator, _) => operator.name().into(),
    }
}
