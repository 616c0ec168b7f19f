//! Works out what the compact forms of a document stand for, so that too many items are refused before any is made.

use super::Names;
use super::lists::repeated;
use super::variables::shape;
use crate::Result;
use crate::input::{Element, Located, values};
use crate::limits::{CELLS, CONSTRAINT_WORDS};
use crate::problem::Word;

/// A compact form counts towards the limit of the instance with its items beyond these.
const FREE_ITEMS: usize = 256;
/// The children in which a range stays one term.
const KEEPING_RANGES: [&str; 6] = ["args", "condition", "conditions", "limit", "occurs", "value"];

/// Counts the holes of arrays too.
pub fn check_variables<'a>(mut declarations: impl Iterator<Item = &'a Element>) -> Located<()> {
    let mut cells = 0usize;
    declarations.try_for_each(|element| {
        let shape = element.attribute("size").and_then(shape).unwrap_or_default();
        cells = cells.saturating_add(shape.into_iter().fold(1, usize::saturating_mul));
        CELLS.check(cells).map_err(|what| element.fault(what))
    })
}

/// Checks a constraint or an objective, or each part of a block, a group or a slide.
pub fn check(element: &Element, names: &Names) -> Located<()> {
    match &*element.name {
        "block" | "group" | "slide" => element.children.iter().try_for_each(|child| check(child, names)),
        _ => add_up(element, names, &mut 0),
    }
}

fn add_up(element: &Element, names: &Names, total: &mut usize) -> Located<()> {
    if ["supports", "conflicts", "transitions"].contains(&&*element.name) {
        return Ok(());
    }
    let mut add = |word| -> Result<()> {
        let items = items_in(word, names, !KEEPING_RANGES.contains(&&*element.name)).unwrap_or(0);
        *total = total.saturating_add(items);
        CONSTRAINT_WORDS.check(*total).and_then(|()| names.spend(items.saturating_sub(FREE_ITEMS)))
    };
    let words = element.text.split(|it: char| it.is_ascii_whitespace() || "(){},".contains(it));
    let is_compact =
        |word: &&str| word.contains("[]") || word.contains("..") || word.contains('x') && !word.contains('[');
    words.filter(is_compact).try_for_each(&mut add).map_err(|what| element.fault(what))?;
    element.children.iter().try_for_each(|child| add_up(child, names, total))
}

/// `None` if the word is wrong, which reading it will show.
fn items_in(word: &str, names: &Names, expands_ranges: bool) -> Option<usize> {
    if word.contains('[') {
        return names.count(word).ok();
    }
    let (value, times) = repeated(word).ok()?;
    match if value == "*" { Word::Nil } else { values(value).ok()? } {
        Word::Range(low, high) if expands_ranges => {
            Some(usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX).saturating_add(1).saturating_mul(times))
        }
        _ => Some(times),
    }
}
