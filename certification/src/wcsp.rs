//! Reads toulbar2's `.wcsp` format: a name, then nothing but numbers.

use crate::Result;
use crate::input::{Fault, Located, integer, natural};
use crate::problem::{Body, Constraint, Form, Kind, Language, Objective, Relation, Semantics, Source, Word, constant};

pub fn read(text: &str) -> Located<Source> {
    let numbered = text.lines().zip(1..);
    let words = numbered.flat_map(|(line, number)| line.split_ascii_whitespace().map(move |word| (word, number)));
    let mut reader = Reader { words, line: 1, source: Source::default(), shared: Vec::new() };
    match reader.instance() {
        Ok(()) => Ok(reader.source),
        Err(message) => Err(Fault { line: reader.line, message }),
    }
}

struct Reader<Words> {
    words: Words,
    /// That of the last word taken.
    line: usize,
    source: Source,
    /// The relations that later functions may reuse.
    shared: Vec<usize>,
}

impl<'a, Words: Iterator<Item = (&'a str, usize)>> Reader<Words> {
    fn word(&mut self) -> Result<&'a str> {
        let word;
        (word, self.line) = self.words.next().ok_or("the file ends too soon")?;
        Ok(word)
    }

    /// The numbers of variables and of functions, and the forbidden cost.
    fn header(&mut self) -> Result<(usize, usize, u64)> {
        let (_name, variables) = (self.word()?, natural(self.word()?)?);
        let _largest_domain: i64 = integer(self.word()?)?;
        Ok((variables, natural(self.word()?)?, natural(self.word()?)?))
    }

    fn instance(&mut self) -> Result<()> {
        let (variables, functions, top) = self.header().map_err(|what| format!("neither XML nor .wcsp: {what}"))?;
        self.source.problem.language = Language::Wcsp;
        self.source.problem.objective = Some(Objective::Cost { initial: 0, top });
        for position in 0..variables {
            let size = integer::<i64>(self.word()?)?.saturating_abs();
            self.source.problem.domains.push(if size == 0 { Vec::new() } else { vec![Word::Range(0, size - 1)] });
            self.source.problem.variables.push(position);
        }
        for position in 0..functions {
            let arity = self.word()?;
            self.source.labels.push(format!("function {position} (line {})", self.line));
            let form = self.function(arity).map_err(|what| format!("function {position}: {what}"))?;
            self.source.problem.constraints.push(Constraint { body: Body::Form(form), scope: None });
        }
        self.word().map_or(Ok(()), |word| Err(format!("{word:.40?} follows the last function")))
    }

    /// A negative arity offers the table for reuse, and `-n` rows reuse the `n`th on offer.
    fn function(&mut self, arity: &str) -> Result<Form> {
        let arity: i32 = integer(arity)?;
        let list = (0..arity.unsigned_abs()).map(|_| self.variable()).collect::<Result<Vec<_>>>()?;
        let default = match self.word()? {
            "-1" => return Err(format!("the global cost function {:.40?} is not supported", self.word()?)),
            cost => natural(cost)?,
        };
        let rows: isize = integer(self.word()?)?;
        let (mut cells, mut costs) = (Vec::new(), Vec::new());
        for _ in 0..rows {
            for _ in &list {
                cells.push(Some(integer(self.word()?)?));
            }
            costs.push(natural(self.word()?)?);
        }
        if list.is_empty() && rows >= 0 {
            let cost = i64::try_from(*costs.last().unwrap_or(&default)).map_err(|_| "a constant exceeds 63 bits")?;
            return Ok(Form { kind: Kind::SoftExpression, fields: vec![vec![Word::Constant(cost)]] });
        }
        let relations = &mut self.source.problem.relations;
        let relation = if rows < 0 {
            let offered = self.shared.get(rows.unsigned_abs() - 1).filter(|&&it| relations[it].arity == list.len());
            *offered.ok_or_else(|| format!("there is no shared table {} of this arity", rows.unsigned_abs()))?
        } else {
            relations.push(Relation::new(Semantics::Soft { default }, list.len(), cells, costs));
            relations.len() - 1
        };
        if arity < 0 {
            self.shared.push(relation);
        }
        Ok(Form { kind: Kind::SoftTable, fields: vec![constant(relation), list] })
    }

    fn variable(&mut self) -> Result<Word> {
        match natural(self.word()?)? {
            position if position < self.source.problem.variables.len() => Ok(Word::Variable(position)),
            position => Err(format!("there is no variable {position}")),
        }
    }
}
