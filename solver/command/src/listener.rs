//! Turns what the search finds into text, and hands it to the report. All the allocating is done here.

use std::fmt::Write;
use std::ops::ControlFlow;

use arcwise_format::Native;
use arcwise_format::stated::{Objective, Outline};
use arcwise_interface::log::Event;
use arcwise_interface::{Goal, Observer, Statistics};

use super::arguments::Arguments;
use super::conflict::Descriptions;
use super::display::{LiveLine, write_grids};
use super::findings::{Assignment, Direction, Findings};
use super::notation::Cell;
use super::{ending, notation};

pub struct Listener<'a> {
    outline: &'a Outline,
    constraints: u64,
    /// Each variable's name as a JSON string, and whether it is symbolic, if JSON is asked for.
    keys: Option<Vec<(String, bool)>>,
    descriptions: Option<Descriptions>,
    has_grids: bool,
    live_line: Option<LiveLine>,
    /// Changes places with the report's assignment, so that one of the two is always whole.
    spare: Assignment,
}

impl<'a> Listener<'a> {
    /// `path` is where the instance came from.
    pub fn new(native: &'a Native, path: &std::path::Path, arguments: &Arguments) -> Self {
        let origins = || path.is_file().then(|| arcwise_converter::origins(path).ok()).flatten();
        let outline = native.outline();
        let objective = outline.objective.as_ref().filter(|_| arguments.goal() == Goal::Satisfy);
        let direction = objective.map(|it| if it.is_maximised() { Direction::Maximise } else { Direction::Minimise });
        let decimals = objective.map_or(0, Objective::decimals);
        let (list, longest) = (notation::list(outline), notation::longest_values(outline));
        ending::update(|report| report.expect(direction, decimals, list, longest));
        let key = |(name, is_symbolic): (String, bool)| (serde_json::Value::from(name).to_string(), is_symbolic);
        Listener {
            outline,
            constraints: native.constraint_count() as u64,
            keys: arguments.json.then(|| outline.names().into_iter().map(key).collect()),
            descriptions: arguments.options().explain.then(|| Descriptions::new(native, origins(), arguments.json)),
            has_grids: arguments.is_for_a_person,
            live_line: arguments.has_live_line().then(LiveLine::new),
            spare: Assignment::default(),
        }
    }

    fn report(&mut self, values: &[i64], violated: u64, objective: Option<i64>) {
        let text = &mut self.spare;
        (text.satisfied, text.violated, text.objective) = (self.constraints - violated, violated, objective);
        notation::write_values(self.outline, values, &mut text.values);
        if let Some(keys) = &self.keys {
            text.by_name.replace_range(.., "{");
            for (position, ((key, is_symbolic), &value)) in keys.iter().zip(values).enumerate() {
                let comma = if position == 0 { "" } else { "," };
                // Writing to a string cannot fail.
                _ = match Cell::of(self.outline, value, *is_symbolic).named(self.outline, position) {
                    Cell::Symbol(symbol) => write!(text.by_name, "{comma}{key}:{}", serde_json::Value::from(symbol)),
                    _ => write!(text.by_name, "{comma}{key}:{value}"),
                };
            }
            text.by_name.push('}');
        } else if self.has_grids {
            write_grids(self.outline, values, &mut text.by_name);
        }
        ending::update(|report| report.assignment(text));
    }
}

impl Observer for Listener<'_> {
    fn assignment(&mut self, values: &[i64], violated: u64) {
        self.report(values, violated, None);
    }

    fn improvement(&mut self, values: &[i64], objective: i64) {
        self.report(values, 0, Some(objective));
    }

    fn large_count(&mut self, digits: &str) {
        let mut digits = digits.to_owned();
        ending::update(|report| std::mem::swap(&mut report.findings.large_count, &mut digits));
    }

    fn conflict(&mut self, positions: &[usize], is_minimal: bool) {
        let mut conflict = self.descriptions.as_ref().map(|descriptions| descriptions.conflict(positions, is_minimal));
        ending::update(|report| std::mem::swap(&mut report.findings.conflict, &mut conflict));
    }

    fn event(&mut self, event: &Event) {
        ending::update(|report| report.event(event));
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        let mut figures = Findings::default();
        ending::update(|report| {
            report.progress(statistics);
            figures = report.findings.figures();
        });
        if let Some(line) = &mut self.live_line {
            line.show(&figures);
        }
        ControlFlow::Continue(())
    }
}
