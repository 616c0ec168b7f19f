//! The short spelling of conditions, in hybrid tuples and in transitions: `≤3`, `{0,2}`, `∁1..4` or `≠c2+1`.

use super::Names;
use super::lists::{split_outside_brackets, tuples};
use crate::Result;
use crate::input::{natural, values};
use crate::problem::{ABSENT, CONDITIONS, Field, Operator, SIGNS, Word, code, constant};

/// The cells of each tuple.
pub fn rows(text: &str) -> impl Iterator<Item = Result<Vec<&str>>> {
    tuples(text).map(|tuple| Ok(split_outside_brackets(tuple?, |byte| byte == b',').map(str::trim_ascii).collect()))
}

/// Whether a cell is an integer or a symbol.
pub fn is_plain(cell: &str) -> bool {
    cell.parse::<i64>().is_ok() || cell.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// A cell as a condition, or an absent field for `*`.
pub fn condition(cell: &str, names: &Names) -> Result<Field> {
    let value = |word: &str| names.symbol(word).map_or_else(|| values(word), |symbol| Ok(Word::Constant(symbol)));
    if cell == "*" {
        return Ok(ABSENT.into());
    }
    if cell.starts_with(['∁', '{']) || cell.contains("..") {
        let (operator, set) = cell.strip_prefix('∁').map_or(("in", cell), |set| ("notin", set));
        let members = set.strip_prefix('{').and_then(|set| set.strip_suffix('}')).unwrap_or(set);
        let members = members.split(',').flat_map(str::split_ascii_whitespace).map(value);
        return std::iter::once(code(&CONDITIONS, operator)).chain(members).collect();
    }
    let cell = cell.replacen('<', "﹤", 1).replacen('>', "﹥", 1);
    let signed = SIGNS.iter().enumerate().find_map(|(code, &sign)| Some((code, cell.strip_prefix(sign)?)));
    let (comparison, text) = signed.unwrap_or((0, &cell));
    let operand = |word: &str| value(word).or_else(|why| natural(word.strip_prefix('c').ok_or(why)?).map(Word::Column));
    let mut field = constant(comparison);
    match text.match_indices(['+', '-']).find(|&(at, _)| at > 0 && names.symbol(text).is_none()) {
        Some((at, sign)) => {
            let operator = Operator::named(if sign == "+" { "add" } else { "sub" })?;
            field.extend([operand(&text[..at])?, operand(&text[at + 1..])?, operator.on(2)?]);
        }
        None => field.push(operand(text)?),
    }
    Ok(field)
}
