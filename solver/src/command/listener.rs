//! Turns what the search finds into text, and hands it to the report. All the allocating is done here.

use std::fmt::Write;
use std::ops::ControlFlow;

use arcwise_format::{Domain, Instance};

use super::arguments::Arguments;
use super::ending;
use super::findings::Assignment;
use crate::{Observer, Statistics};

pub struct Listener {
    constraints: u64,
    /// Each variable's name as a JSON string, if JSON is asked for.
    keys: Option<Vec<String>>,
    /// Changes places with the report's assignment, so that one of the two is always whole.
    spare: Assignment,
}

impl Listener {
    pub fn new(instance: &Instance, arguments: &Arguments) -> Listener {
        let widths: Vec<u64> = instance.domains.iter().map(widest_value).collect();
        let longest = instance.variables.iter().map(|variable| widths[variable.domain as usize] + 1).sum();
        ending::update(|report| report.expect_values_up_to(longest));
        let keys = instance.variables.iter().map(|variable| serde_json::Value::from(&*variable.name).to_string());
        Listener {
            constraints: instance.constraints.len() as u64,
            keys: arguments.json.then(|| keys.collect()),
            spare: Assignment::default(),
        }
    }
}

impl Observer for Listener {
    fn assignment(&mut self, values: &[i64], violated: u64) {
        let text = &mut self.spare;
        (text.satisfied, text.violated) = (self.constraints - violated, violated);
        // Writing to a string cannot fail.
        text.values.clear();
        values.iter().for_each(|value| _ = write!(text.values, "{value} "));
        text.values.pop();
        if let Some(keys) = &self.keys {
            text.by_name.replace_range(.., "{");
            for (position, (key, value)) in keys.iter().zip(values).enumerate() {
                _ = write!(text.by_name, "{}{key}:{value}", if position == 0 { "" } else { "," });
            }
            text.by_name.push('}');
        }
        ending::update(|report| report.assignment(text));
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        ending::update(|report| report.progress(statistics));
        ControlFlow::Continue(())
    }
}

/// In characters.
fn widest_value(domain: &Domain) -> u64 {
    let width = |value: i32| u64::from(value < 0) + u64::from(value.unsigned_abs().max(1).ilog10()) + 1;
    domain.ranges.iter().map(|&(low, high)| width(low).max(width(high))).max().unwrap_or(0)
}
