//! Writes an assignment in the instance's own terms: its arrays, holes and symbols.

use std::fmt::{self, Display, Write};

use arcwise_format::stated::{Declaration, Language, Outline};

/// What one cell of a declaration holds.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Number(i64),
    Symbol(&'a str),
    Hole,
}

impl Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Number(number) => number.fmt(f),
            Cell::Symbol(symbol) => f.pad(symbol),
            Cell::Hole => f.pad("*"),
        }
    }
}

impl<'a> Cell<'a> {
    /// With the name that a `.cfn` file gives this value of the variable at a position, if it gives one.
    pub fn named(self, outline: &'a Outline, position: usize) -> Self {
        let Cell::Number(value) = self else { return self };
        let label = outline.labels.get(position).and_then(|labels| labels.get(usize::try_from(value).ok()?));
        label.map_or(self, |label| Cell::Symbol(label))
    }

    pub fn of(outline: &Outline, value: i64, is_symbolic: bool) -> Cell<'_> {
        let symbol = usize::try_from(value).ok().filter(|_| is_symbolic).and_then(|at| outline.symbols.get(at));
        symbol.map_or(Cell::Number(value), |symbol| Cell::Symbol(symbol))
    }
}

/// The cells of a declaration in row-major order. Each but a hole takes the next of the values.
pub fn cells<'a>(
    outline: &'a Outline,
    declaration: &Declaration,
    values: &mut impl Iterator<Item = i64>,
) -> impl Iterator<Item = Cell<'a>> {
    let mut holes = declaration.holes.iter().peekable();
    (0..declaration.shape.iter().product()).map(move |position: u32| match holes.next_if_eq(&&position) {
        Some(_) => Cell::Hole,
        None => values.next().map_or(Cell::Hole, |value| Cell::of(outline, value, declaration.is_symbolic)),
    })
}

/// The `<list>` of an XCSP3 instantiation, such as `x[][] y`. The other languages give the values alone.
pub fn list(outline: &Outline) -> Option<String> {
    let compact = |declaration: &Declaration| declaration.name.clone() + &"[]".repeat(declaration.shape.len());
    let names = || outline.declarations.iter().map(compact).collect::<Vec<_>>().join(" ");
    (outline.language == Language::Xcsp3).then(names)
}

/// Replaces the text by the values between spaces.
pub fn write_values(outline: &Outline, values: &[i64], text: &mut String) {
    let mut values = values.iter().copied();
    text.clear();
    // Writing to a string cannot fail.
    for declaration in &outline.declarations {
        cells(outline, declaration, &mut values).for_each(|cell| _ = write!(text, "{cell} "));
    }
    values.for_each(|unnamed| _ = write!(text, "{unnamed} "));
    text.pop();
}

/// The most bytes that [`write_values`] gives.
pub fn longest_values(outline: &Outline) -> u64 {
    let symbol = outline.symbols.iter().map(|symbol| symbol.len() as u64).max().unwrap_or(0);
    let width = |value: i64| u64::from(value < 0) + u64::from(value.unsigned_abs().max(1).ilog10()) + 1;
    let widest = |ranges: &Vec<(i64, i64)>| ranges.iter().map(|&(low, high)| width(low).max(width(high))).max();
    let widths: Vec<u64> = outline.domains.iter().map(|ranges| widest(ranges).unwrap_or(0).max(symbol)).collect();
    let holes: u64 = outline.declarations.iter().map(|declaration| declaration.holes.len() as u64).sum();
    outline.variables.iter().map(|&domain| widths[domain as usize] + 1).sum::<u64>() + 2 * holes
}
