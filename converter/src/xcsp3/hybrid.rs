//! Conditions in the short spelling of hybrid tuples and of transitions: `≤3`, `{0,2}`, `∁1..4` or `≠c2+1`.

use arcwise_format::forms::{Kind, Word};
use arcwise_format::stated::Operator;

use super::names::Names;
use super::parts::Layout;
use super::scanner::{Scanner, term_count};
use crate::error::Fault;
use crate::limits::check_size;
use crate::text::{EQ, GE, GT, IN, LE, LT, NE, NOT_IN, numbers};

/// PyCSP3 writes the small forms of `<` and `>`, which need no escape.
const SIGNS: [(char, i64); 9] =
    [('=', EQ), ('≠', NE), ('≥', GE), ('﹥', GT), ('>', GT), ('≤', LE), ('﹤', LT), ('<', LT), ('∁', NOT_IN)];

pub fn table(it: &mut Layout) -> Result<Kind, Fault> {
    let is_conflicts = it.has("conflicts");
    let tuples = it.take(if is_conflicts { "conflicts" } else { "supports" })?;
    it.constant(is_conflicts).list("list")?;
    let list = &it.form.words[1..];
    let mut arity = (!list.contains(&Word::Rest)).then(|| term_count(list));
    tuples.scan(it.names, false, |scanner| {
        while scanner.accept(b'(') {
            let mut length = 0;
            while length == 0 || scanner.accept(b',') {
                condition(scanner, it.names, &mut it.form.words)?;
                it.form.end_field();
                length += 1;
            }
            scanner.expect(b')')?;
            check_size(it.form.words.len() as u128)?;
            let arity = *arity.get_or_insert(length);
            if length != arity {
                return Err(format!("a tuple has {length} cells, expected {arity}").into());
            }
        }
        Ok(Kind::HybridTable)
    })
}

/// Appends one cell as a condition, or nil for `*`. Returns whether it is written as a plain value.
pub fn condition(scanner: &mut Scanner, names: &Names, words: &mut Vec<Word>) -> Result<bool, Fault> {
    let word = if scanner.peek() == Some(b'{') { "" } else { scanner.word("a value or a condition")? };
    let signed = SIGNS.iter().find_map(|&(sign, code)| Some((code, word.strip_prefix(sign)?)));
    let value =
        |word: &str| names.symbols.get(word).map_or_else(|| numbers::value_or_range(word), |it| Ok(Word::Constant(it)));
    match signed.unwrap_or((if word.is_empty() || word.contains("..") { IN } else { EQ }, word)) {
        _ if word == "*" => words.push(Word::Nil),
        (code @ (IN | NOT_IN), "") => {
            words.push(Word::Constant(code));
            scanner.expect(b'{')?;
            while !scanner.accept(b'}') {
                words.push(value(scanner.word("a value")?)?);
                scanner.accept(b',');
            }
        }
        (code @ (IN | NOT_IN), range) => words.extend([Word::Constant(code), value(range)?]),
        (code, text) => {
            words.push(Word::Constant(code));
            let operand = |text: &str| match text.strip_prefix('c').and_then(|position| position.parse().ok()) {
                Some(position) if names.symbols.get(text).is_none() => Ok(Word::Column(position)),
                _ => value(text),
            };
            let is_sign =
                |&(at, sign): &(usize, char)| at > 0 && "+-".contains(sign) && names.symbols.get(text).is_none();
            match text.char_indices().find(is_sign) {
                Some((at, sign)) => {
                    let operator = if sign == '+' { Operator::Add } else { Operator::Sub };
                    words.extend([operand(&text[..at])?, operand(&text[at + 1..])?, Word::Apply(operator, 2)]);
                }
                None => words.push(operand(text)?),
            }
            return Ok(signed.is_none() && matches!(words.last(), Some(Word::Constant(_))));
        }
    }
    Ok(false)
}
