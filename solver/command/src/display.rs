//! What a person at a terminal sees: a live line of progress, and solutions by name.

use std::fmt::Write;

use arcwise_format::stated::Outline;
use indicatif::{ProgressBar, ProgressStyle};

use super::findings::Findings;
use super::limits::cpu_seconds;
use super::notation::cells;

/// Takes the live line away. Unlike the bar's own way, a signal handler can use it.
pub const ERASE_LINE: &str = "\r\x1b[K";
/// The CPU seconds between two drawings.
const INTERVAL: f64 = 0.1;

/// It has no thread of its own, which could draw in the middle of the answer.
pub struct LiveLine {
    bar: ProgressBar,
    due: f64,
}

impl LiveLine {
    pub fn new() -> LiveLine {
        let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
        LiveLine { bar: ProgressBar::new_spinner().with_style(style), due: INTERVAL }
    }

    pub fn show(&mut self, findings: &Findings) {
        let now = cpu_seconds();
        if now >= self.due {
            self.due = now + INTERVAL;
            self.bar.set_message(format!("{now:.1} s: {}", findings.progress()));
            self.bar.tick();
        }
    }
}

/// Replaces the text by a line for each variable or vector, and a grid for each plane of a larger array.
pub fn write_grids(outline: &Outline, values: &[i64], text: &mut String) {
    let mut values = values.iter().copied();
    text.clear();
    // Writing to a string cannot fail.
    // Only a `.cfn` file has names for values, and it has no arrays.
    for (position, declaration) in outline.declarations.iter().enumerate() {
        let words: Vec<String> =
            cells(outline, declaration, &mut values).map(|cell| cell.named(outline, position).to_string()).collect();
        let [planes @ .., rows, columns] = &declaration.shape[..] else {
            _ = writeln!(text, "{} = {}", declaration.name, words.join(" "));
            continue;
        };
        let width = words.iter().map(|word| word.chars().count()).max().unwrap_or(0);
        for (number, plane) in (0..).zip(words.chunks((rows * columns).max(1) as usize)) {
            _ = writeln!(text, "{}{} =", declaration.name, indices(number, planes));
            for row in plane.chunks(*columns as usize) {
                text.push(' ');
                row.iter().for_each(|word| _ = write!(text, " {word:>width$}"));
                text.push('\n');
            }
        }
    }
    values.enumerate().for_each(|(position, value)| _ = writeln!(text, "x{position} = {value}"));
}

/// Such as `[1][0]`, for a row-major position.
fn indices(position: u32, shape: &[u32]) -> String {
    match shape.split_last() {
        Some((size, outer)) => format!("{}[{}]", indices(position / size, outer), position % size),
        None => String::new(),
    }
}
