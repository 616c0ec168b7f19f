//! What each engine has done: the lines of `--log`, and the table at the end of a run.

use std::io::{self, Write};

use arcwise_interface::log::Event;

use super::decimal::Decimal;
use super::limits::cpu_seconds;

/// An engine gets so many lines for solutions and for bounds, and then one each time that their number doubles.
const MAX_LINES: u64 = 200;

pub struct Log {
    /// Whether it prints every event, and whether it prints those that tell of a limit.
    is_full: bool,
    tells_limits: bool,
    /// In the order in which the engines first appeared.
    accounts: Vec<Account>,
}

#[derive(Default)]
struct Account {
    engine: &'static str,
    work: u64,
    solutions: u64,
    bounds: u64,
    aside: Option<&'static str>,
}

impl Log {
    pub fn new(is_full: bool, is_quiet: bool) -> Log {
        // There is room for every engine, since a report must not allocate.
        Log { is_full, tells_limits: is_full || !is_quiet, accounts: Vec::with_capacity(64) }
    }

    fn account(&mut self, engine: &'static str) -> &mut Account {
        let position = self.accounts.iter().position(|account| account.engine == engine).unwrap_or_else(|| {
            self.accounts.push(Account { engine, ..Account::default() });
            self.accounts.len() - 1
        });
        &mut self.accounts[position]
    }

    /// Counts the event, and says whether it gets a line.
    pub fn note(&mut self, event: &Event) -> bool {
        let count = |count: &mut u64| {
            *count += 1;
            *count <= MAX_LINES || count.is_power_of_two()
        };
        match *event {
            Event::Size { .. } => self.is_full,
            Event::Turn { engine, work } => {
                self.account(engine).work += work;
                false
            }
            Event::Solution { engine, .. } => count(&mut self.account(engine).solutions) && self.is_full,
            Event::Bound { engine, .. } => count(&mut self.account(engine).bounds) && self.is_full,
            Event::Aside { engine, why, is_limit } => {
                let is_new = self.account(engine).aside.replace(why) != Some(why);
                is_new && if is_limit { self.tells_limits } else { self.is_full }
            }
        }
    }

    /// The table as `c` lines, if the log is asked for.
    pub fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        if !self.is_full {
            return Ok(());
        }
        let total = self.accounts.iter().map(|account| account.work).sum::<u64>().max(1);
        writeln!(out, "c {:<26} {:>14} {:>6} {:>9} {:>7}", "engine", "work", "part", "solutions", "bounds")?;
        for Account { engine, work, solutions, bounds, aside } in &self.accounts {
            let (part, note) = (100.0 * *work as f64 / total as f64, aside.map_or("", |_| "  stood aside"));
            writeln!(out, "c {engine:<26} {work:>14} {part:>5.1}% {solutions:>9} {bounds:>7}{note}")?;
        }
        Ok(())
    }

    /// The table as a JSON array. Its texts are the solver's own, and need no escapes.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "[")?;
        for (position, Account { engine, work, solutions, bounds, aside }) in self.accounts.iter().enumerate() {
            let comma = if position == 0 { "" } else { "," };
            write!(out, r#"{comma}{{"name":"{engine}","work":{work},"solutions":{solutions},"bounds":{bounds}"#)?;
            aside.map_or(Ok(()), |why| write!(out, r#","aside":"{why}""#))?;
            write!(out, "}}")?;
        }
        write!(out, "]")
    }
}

pub fn write_line(event: &Event, decimals: u32, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "c {:.2} s: ", cpu_seconds())?;
    match *event {
        Event::Size { stage, variables, constraints } => {
            writeln!(out, "{stage}: {variables} variables, {constraints} constraints")
        }
        Event::Turn { engine, work } => writeln!(out, "{engine} did {work} units of work"),
        Event::Solution { engine, value: None } => writeln!(out, "{engine} found a solution"),
        Event::Solution { engine, value: Some(value) } => {
            writeln!(out, "{engine} found a solution of {}", Decimal(value, decimals))
        }
        Event::Bound { engine, value: None } => writeln!(out, "{engine} finished the proof"),
        Event::Bound { engine, value: Some(value) } => {
            writeln!(out, "{engine} proved a bound of {}", Decimal(value, decimals))
        }
        Event::Aside { engine, why, .. } => writeln!(out, "{engine} stands aside: {why}"),
    }
}
