//! The constraints of a conflict, as text.

use arcwise_converter::Origins;
use arcwise_format::Native;
use serde_json::json;

/// A line names at most so many variables.
const MAX_SHOWN: usize = 12;

pub struct Conflict {
    pub size: usize,
    pub is_minimal: bool,
    /// A `c` line for each, or JSON objects between commas.
    pub members: String,
}

/// The text for each constraint of the instance.
pub struct Descriptions {
    texts: Vec<String>,
    separator: &'static str,
}

impl Descriptions {
    /// `origins` are known if the instance was not a native file.
    pub fn new(native: &Native, origins: Option<Origins>, as_json: bool) -> Self {
        let names = native.outline().names();
        let describe = |(position, constraint): (usize, arcwise_format::stated::Constraint)| {
            let origin = origins.as_ref().and_then(|origins| origins.constraints.get(position));
            let (name, line) = (origin.and_then(|origin| origin.name.as_deref()), origin.map(|origin| origin.line));
            let variables: Vec<&str> = constraint.variables().into_iter().map(|var| &*names[var as usize].0).collect();
            if as_json {
                return json!({"position": position, "name": name, "line": line, "variables": variables}).to_string();
            }
            let name = name.map_or(String::new(), |name| format!(" {name}"));
            let line = line.map_or(String::new(), |line| format!(", line {line}"));
            let more = if variables.len() > MAX_SHOWN {
                format!(" and {} more", variables.len() - MAX_SHOWN)
            } else {
                String::new()
            };
            let text =
                format!("c   #{position}{name}{line}: {}{more}", variables[..variables.len().min(MAX_SHOWN)].join(" "));
            text.replace(char::is_control, "?") + "\n"
        };
        Descriptions {
            texts: native.constraints().enumerate().map(describe).collect(),
            separator: if as_json { "," } else { "" },
        }
    }

    pub fn conflict(&self, positions: &[usize], is_minimal: bool) -> Conflict {
        let members: Vec<&str> = positions.iter().map(|&position| &*self.texts[position]).collect();
        Conflict { size: positions.len(), is_minimal, members: members.join(self.separator) }
    }
}
