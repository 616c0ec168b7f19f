//! What an output asserts. The last whole line of each kind counts, and the last whole instantiation.

use crate::Result;

#[derive(Default)]
pub struct Claim<'a> {
    statuses: Vec<&'a str>,
    /// A line of values, or an `<instantiation>`.
    pub values: Option<String>,
    pub last_o: Option<&'a str>,
    /// Whether there is an `o` or `SOL` line. Without an objective, only Max-CSP has those.
    pub is_graded: bool,
    /// The lines so far of an instantiation that has not ended.
    unfinished: Option<String>,
}

impl<'a> Claim<'a> {
    pub fn read(output: &'a str) -> Result<Self> {
        let mut claim = Claim::default();
        // A line that a kill cut short is void.
        let mut lines = output.split_inclusive('\n').filter(|line| line.ends_with('\n')).map(str::trim_ascii_end);
        let mut is_first = true;
        while let Some(line) = lines.next() {
            match line.split_once([' ', '\t']).unwrap_or((line, "")) {
                ("s", status) => claim.statuses.push(status),
                ("v", values) => claim.take_values(values),
                // Some solvers add the time.
                ("o", rest) => {
                    (claim.last_o, claim.is_graded) = (rest.split_ascii_whitespace().next().or(Some("")), true);
                }
                ("SAT", "") if is_first => {
                    claim.statuses.push("SATISFIABLE");
                    lines.next().into_iter().for_each(|values| claim.take_values(values));
                }
                ("UNSAT", "") if is_first => claim.statuses.push("UNSATISFIABLE"),
                ("SAT" | "UNSAT", _) => return Err("SAT or UNSAT must stand alone on the first line".into()),
                ("SOL", values) => {
                    if !claim.is_graded || claim.statuses != ["SATISFIABLE"] {
                        claim.statuses.push("SATISFIABLE");
                    }
                    claim.take_values(values);
                    claim.is_graded = true;
                }
                ("OPTIMUM", "") => claim.statuses.push("OPTIMUM FOUND"),
                _ => {}
            }
            is_first = false;
        }
        Ok(claim)
    }

    pub fn status(&self) -> Result<&'a str> {
        match self.statuses[..] {
            [status] | ["SATISFIABLE", status @ "OPTIMUM FOUND"] => Ok(status),
            [] => Err("there is no answer: no whole 's' line, nor SAT, UNSAT or SOL".into()),
            _ => Err(format!("there are several answers: {:?}", self.statuses)),
        }
    }

    fn take_values(&mut self, line: &str) {
        if line.trim_ascii_start().starts_with("<instantiation") {
            self.unfinished = Some(String::new());
        }
        match &mut self.unfinished {
            Some(text) => text.extend([line, "\n"]),
            None => self.values = Some(line.into()),
        }
        if line.contains("</instantiation") {
            self.values = self.unfinished.take();
        }
    }
}
