//! Reads a native file as `format-spec.md` describes it.
//!
//! Bytes are only ever taken in order, and none may be left. Each is either fixed by the format or becomes part
//! of the `Problem`, so two different files never give the same `Problem`.

use std::fmt;

use crate::Result;
use crate::problem::{Body, COMPARISONS, Instruction, OPERATORS, Predicate, Problem, Relation, Task, Term, Variable};

const MAGIC: &[u8] = b"\x89ARCWISE\r\n\x1a\n";
const VERSION: usize = 1;
const HEADER_BYTES: usize = 16;
const TRAILER_BYTES: usize = 12;
const ALIGNMENT: usize = 8;

/// What the bytes of a file were spent on.
pub struct Account(Vec<(usize, String)>);

impl fmt::Display for Account {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|(bytes, what)| writeln!(out, "{bytes:>12} bytes  {what}"))?;
        writeln!(out, "{:>12} bytes  in all", self.0.iter().map(|(bytes, _)| bytes).sum::<usize>())
    }
}

pub fn read(file: &[u8]) -> Result<(Problem, Account)> {
    let directory_at = check_frame(file)?;
    let mut sections = Cursor { bytes: &file[..directory_at], at: HEADER_BYTES };
    let mut directory = Cursor { bytes: &file[..file.len() - TRAILER_BYTES], at: directory_at };
    let mut problem = Problem::default();
    let mut padding = 0;

    problem.relations = directory.list(|entry| entry.relation(&mut sections, &mut padding))?;
    sections.finish()?;
    let mut spent = vec![
        (HEADER_BYTES, "magic and version".into()),
        (directory_at - HEADER_BYTES - padding, "tuples".into()),
        (padding, "padding, all zero".into()),
    ];
    let mut start = directory_at;
    let mut record = |end: usize, what: &str, count: usize| {
        spent.push((end - std::mem::replace(&mut start, end), format!("{what}: {count}")));
    };
    record(directory.at, "relations", problem.relations.len());
    problem.domains = directory.list(|domain| domain.list(Cursor::range))?;
    record(directory.at, "domains", problem.domains.len());
    problem.variables = directory.list(|variable| variable.variable(problem.domains.len()))?;
    record(directory.at, "variables", problem.variables.len());
    problem.predicates = directory.list(Cursor::predicate)?;
    record(directory.at, "predicates", problem.predicates.len());
    directory.list(|constraint| {
        let scope = constraint.list(|place| place.position(problem.variables.len(), "variable"))?;
        let body = constraint.body(&problem)?;
        problem.constrain(scope, body).map_err(|what| constraint.fault(what))
    })?;
    record(directory.at, "constraints", problem.constraints.len());
    directory.finish()?;
    spent.push((TRAILER_BYTES, "the directory's offset and the checksum".into()));
    Ok((problem, Account(spent)))
}

/// Checks the header and the trailer, and returns the offset of the directory.
fn check_frame(file: &[u8]) -> Result<usize> {
    if !file.starts_with(MAGIC) || file.len() < HEADER_BYTES + TRAILER_BYTES {
        return Err("this is not a whole native file".into());
    }
    let version = Cursor { bytes: file, at: MAGIC.len() }.unsigned(4)?;
    if version != VERSION {
        return Err(format!("the format's version is {version}, expected {VERSION}"));
    }
    let (content, checksum) = file.split_at(file.len() - 4);
    if crc32fast::hash(content).to_le_bytes() != checksum {
        return Err("the checksum does not match".into());
    }
    let trailer_at = file.len() - TRAILER_BYTES;
    match (Cursor { bytes: file, at: trailer_at }).unsigned(8)? {
        directory_at if (HEADER_BYTES..=trailer_at).contains(&directory_at) => Ok(directory_at),
        outside => Err(format!("the directory cannot start at byte {outside}")),
    }
}

/// The bytes from `at` on are not yet accounted for.
struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    fn fault(&self, what: impl fmt::Display) -> String {
        format!("near byte {}: {what}", self.at)
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let taken = self.bytes[self.at..].get(..length).ok_or_else(|| self.fault("the data ends too soon"))?;
        self.at += length;
        Ok(taken)
    }

    fn finish(&self) -> Result<()> {
        match self.bytes.len() - self.at {
            0 => Ok(()),
            left => Err(self.fault(format!("{left} bytes are unaccounted for"))),
        }
    }

    fn unsigned(&mut self, width: usize) -> Result<usize> {
        let number = self.take(width)?.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte));
        usize::try_from(number).map_err(|_| self.fault("a count is too large"))
    }

    fn integer(&mut self) -> Result<i32> {
        self.take(4).map(signed)
    }

    /// A position in a list, or the tag of a choice.
    fn position(&mut self, count: usize, what: &str) -> Result<usize> {
        let position = self.unsigned(4)?;
        if position < count { Ok(position) } else { Err(self.fault(format!("there is no {what} {position}"))) }
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.unsigned(8)?).map(|_| item(self)).collect()
    }

    /// Takes a relation's entry from here, and its tuples and padding from `sections`.
    fn relation(&mut self, sections: &mut Cursor, padding: &mut usize) -> Result<Relation> {
        let supports = self.position(2, "semantics")? == 0;
        let (arity, width, rows) = (self.unsigned(4)?, self.unsigned(1)?, self.unsigned(8)?);
        if arity == 0 || ![1, 2, 4].contains(&width) {
            return Err(self.fault(format!("a relation has arity {arity} and width {width}")));
        }
        let tuples = sections.take(rows.saturating_mul(arity).saturating_mul(width))?;
        let cells: Vec<i32> = tuples.chunks(width).map(signed).collect();
        let least = cells.iter().copied().map(least_width).max().unwrap_or(1);
        if width != least {
            return Err(self.fault(format!("a relation has width {width}, but its values need {least}")));
        }
        let zeros = sections.take(tuples.len().next_multiple_of(ALIGNMENT) - tuples.len())?;
        if zeros.iter().any(|&byte| byte != 0) {
            return Err(sections.fault("the padding is not zero"));
        }
        *padding += zeros.len();
        Ok(Relation { supports, arity, cells })
    }

    fn range(&mut self) -> Result<(i32, i32)> {
        let (low, high) = (self.integer()?, self.integer()?);
        if low <= high { Ok((low, high)) } else { Err(self.fault(format!("the range {low}..{high} runs backwards"))) }
    }

    fn variable(&mut self, domains: usize) -> Result<Variable> {
        let length = self.unsigned(8)?;
        let name = str::from_utf8(self.take(length)?).map_err(|_| self.fault("a name is not UTF-8"))?;
        Ok(Variable { name: name.into(), domain: self.position(domains, "domain")? })
    }

    fn predicate(&mut self) -> Result<Predicate> {
        Predicate::new(self.unsigned(4)?, self.list(Self::instruction)?).map_err(|what| self.fault(what))
    }

    fn instruction(&mut self) -> Result<Instruction> {
        Ok(match self.position(2 + OPERATORS.len(), "instruction")? {
            0 => Instruction::Constant(self.integer()?),
            1 => Instruction::Parameter(self.unsigned(4)?),
            tag => Instruction::Operator(OPERATORS[tag - 2].0, OPERATORS[tag - 2].1),
        })
    }

    fn body(&mut self, problem: &Problem) -> Result<Body> {
        let variables = problem.variables.len();
        let term = |cursor: &mut Self| cursor.term(variables);
        Ok(match self.position(6, "kind of constraint")? {
            0 => Body::Relation(self.position(problem.relations.len(), "relation")?),
            1 => Body::Predicate {
                predicate: self.position(problem.predicates.len(), "predicate")?,
                arguments: self.list(term)?,
            },
            2 => Body::AllDifferent(self.list(term)?),
            3 => Body::WeightedSum {
                terms: self.list(|product| Ok((product.integer()?, term(product)?)))?,
                comparison: COMPARISONS[self.position(COMPARISONS.len(), "comparison")?],
                bound: term(self)?,
            },
            4 => Body::Element { index: term(self)?, list: self.list(term)?, value: term(self)? },
            _ => Body::Cumulative { tasks: self.list(|task| task.task(variables))?, limit: term(self)? },
        })
    }

    fn task(&mut self, variables: usize) -> Result<Task> {
        let mut optional = || match self.unsigned(1)? {
            0 => Ok(None),
            1 => self.term(variables).map(Some),
            other => Err(self.fault(format!("an optional field starts with {other}, expected 0 or 1"))),
        };
        let span = [optional()?, optional()?, optional()?];
        Task::new(span, self.term(variables)?).map_err(|what| self.fault(what))
    }

    fn term(&mut self, variables: usize) -> Result<Term> {
        match self.position(2, "kind of term")? {
            0 => self.position(variables, "variable").map(Term::Variable),
            _ => self.integer().map(Term::Constant),
        }
    }
}

/// A little-endian integer of 1, 2 or 4 bytes.
fn signed(bytes: &[u8]) -> i32 {
    let sign = if bytes.last() >= Some(&0x80) { -1 } else { 0 };
    bytes.iter().rev().fold(sign, |high, &byte| high << 8 | i32::from(byte))
}

fn least_width(value: i32) -> usize {
    match value {
        -128..=127 => 1,
        -32768..=32767 => 2,
        _ => 4,
    }
}
