//! Reads toulbar2's `.wcsp`: a header, the sizes of the domains, and then each cost function as a table.

mod words;

use std::io::Read;

use arcwise_format::MAX_ARITY;
use arcwise_format::forms::{Form, Kind, Word};

use crate::error::Fault;
use crate::output::Output;
use crate::text::{BATCH_BYTES, expected, numbers};
use words::Words;

/// Whether a text that starts so is meant as a `.wcsp` file: a name, and then a number.
pub fn is_header(start: &[u8]) -> bool {
    String::from_utf8_lossy(start).split_ascii_whitespace().nth(1).is_some_and(numbers::is_integer)
}

pub fn read(text: impl Read, output: &mut Output) -> Result<(), Fault> {
    let mut reader = Reader { words: Words::new(text), output, shared: Vec::new(), form: Form::default() };
    reader.read_instance().map_err(|fault| Fault::at(reader.words.word_line(), fault))
}

struct Reader<'a, 'b, Text> {
    words: Words<Text>,
    output: &'a mut Output<'b>,
    /// The tables that later functions may reuse, which count them from 1.
    shared: Vec<Table>,
    form: Form,
}

#[derive(Clone, Copy)]
struct Table {
    relation: u32,
    default: u64,
}

impl<Text: Read> Reader<'_, '_, Text> {
    fn read_instance(&mut self) -> Result<(), Fault> {
        self.words.expect("the name")?;
        let variables = self.count("the number of variables")?;
        self.integer("the largest domain")?;
        let functions = self.count("the number of functions")?;
        self.output.builder.set_costs(0, numbers::cost(self.words.expect("the maximal cost")?)?);
        self.output.note_objective(self.words.word_line());
        for _ in 0..variables {
            // A negative size only asks toulbar2 to keep the domain as an interval.
            let last = self.integer("the size of a domain")?.saturating_abs() - 1;
            let domain = self.output.builder.add_domain((last >= 0).then_some(Word::Range(0, last)).as_slice());
            self.output.variables.variables.push(domain);
        }
        for function in 1..=functions {
            self.read_function().map_err(|fault| fault.within(format_args!("function {function} of {functions}")))?;
        }
        match self.words.next()? {
            None => Ok(()),
            extra => Err(expected(&format!("the end of the file after {functions} functions"), extra).into()),
        }
    }

    fn read_function(&mut self) -> Result<(), Fault> {
        let signed_arity = self.integer("an arity")?;
        let line = self.words.word_line();
        if signed_arity.unsigned_abs() > MAX_ARITY as u64 {
            return Err(Fault::unsupported(format!("its arity exceeds the limit of {MAX_ARITY}")));
        }
        let arity = signed_arity.unsigned_abs() as u32;
        let scope = (0..arity).map(|_| self.variable()).collect::<Result<Vec<_>, _>>()?;
        let default = self.default_cost()?;
        let rows = self.integer("the number of rows")?;
        if arity == 0 && rows >= 0 {
            let cost = (0..rows).try_fold(default, |_, _| self.cost())?;
            let cost = i64::try_from(cost).map_err(|_| Fault::unsupported("a constant cost exceeds 63 bits"))?;
            self.form.start(Kind::SoftExpression).constant(cost);
        } else {
            let table = if rows < 0 { self.reuse(rows, default) } else { self.read_table(arity, default, rows) }?;
            self.shared.extend((signed_arity < 0).then_some(table));
            self.form.start(Kind::SoftTable).constant(table.relation).field(scope);
        }
        self.output.builder.add_constraint(&self.form, None)?;
        self.output.note_constraint(line, || None);
        Ok(())
    }

    fn read_table(&mut self, arity: u32, default: u64, rows: i64) -> Result<Table, Fault> {
        let (mut cells, mut costs) = (Vec::new(), Vec::new());
        for _ in 0..rows {
            for _ in 0..arity {
                cells.push(numbers::cell(self.words.expect("a value")?)?);
            }
            costs.try_reserve(1).map_err(std::io::Error::from)?;
            costs.push(self.cost()?);
            if size_of_val(&cells[..]) >= BATCH_BYTES {
                self.output.builder.push_cells(&cells)?;
                cells.clear();
            }
        }
        self.output.builder.push_cells(&cells)?;
        let relation = self.output.builder.end_soft_relation(arity, default, &costs)?;
        self.output.drain().map(|()| Table { relation, default })
    }

    fn reuse(&self, rows: i64, default: u64) -> Result<Table, Fault> {
        let number = rows.unsigned_abs();
        match usize::try_from(number - 1).ok().and_then(|index| self.shared.get(index)) {
            None => Err(format!("it reuses shared table {number}, but there are {}", self.shared.len()).into()),
            Some(&table) if table.default == default => Ok(table),
            Some(table) => Err(format!("its default cost is {default}, but its table has {}", table.default).into()),
        }
    }

    fn default_cost(&mut self) -> Result<u64, Fault> {
        match self.words.expect("a default cost")? {
            "-1" => {
                let keyword = self.words.expect("a keyword")?;
                Err(Fault::unsupported(format!("the global cost function {keyword} is not supported")))
            }
            cost => numbers::cost(cost),
        }
    }

    fn variable(&mut self) -> Result<Word, Fault> {
        let (position, count) = (self.count("a variable")?, self.output.variables.variables.len());
        if position >= count as u64 {
            return Err(format!("variable {position} does not exist: there are {count}, numbered from 0").into());
        }
        Ok(Word::Variable(position as u32))
    }

    fn cost(&mut self) -> Result<u64, Fault> {
        numbers::cost(self.words.expect("a cost")?)
    }

    fn integer(&mut self, wanted: &str) -> Result<i64, Fault> {
        let word = self.words.expect(wanted)?;
        if numbers::is_integer(word) { numbers::integer(word) } else { Err(expected(wanted, Some(word)).into()) }
    }

    fn count(&mut self, wanted: &str) -> Result<u64, Fault> {
        let count = self.integer(wanted)?;
        Ok(count.try_into().map_err(|_| format!("expected {wanted}, found '{count}'"))?)
    }
}
