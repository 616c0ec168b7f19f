//! Reads toulbar2's `.wcsp`: a header, the sizes of the domains, and then each cost function as a table or a keyword.

mod words;

use std::io::Read;

use arcwise_format::MAX_ARITY;
use arcwise_format::forms::{Form, Kind, Word};

use crate::error::Fault;
use crate::keywords::{self, Syntax};
use crate::output::Output;
use crate::text::{BATCH_BYTES, expected, numbers};
use words::Words;

/// Whether a text that starts so is meant as a `.wcsp` file: a name, and then a number.
pub fn is_header(start: &[u8]) -> bool {
    String::from_utf8_lossy(start).split_ascii_whitespace().nth(1).is_some_and(numbers::is_integer)
}

pub fn read(text: impl Read, output: &mut Output) -> Result<(), Fault> {
    let mut reader =
        Reader { words: Words::new(text), output, shared: Vec::new(), sizes: Vec::new(), form: Form::default() };
    reader.read_instance().map_err(|fault| Fault::at(reader.words.word_line(), fault))
}

struct Reader<'a, 'b, Text: Read> {
    words: Words<Text>,
    output: &'a mut Output<'b>,
    /// The tables that later functions may reuse, which count them from 1.
    shared: Vec<u32>,
    /// The size of each variable's domain.
    sizes: Vec<i64>,
    form: Form,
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
            self.sizes.push(last + 1);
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
        match self.words.expect("a default cost")? {
            "-1" if signed_arity < 0 => return Err("a function with a keyword cannot be shared".into()),
            "-1" => {
                let keyword = self.words.expect("a keyword")?.to_owned();
                self.form = keywords::read(&keyword, scope, self)?;
            }
            default => {
                let default = numbers::cost(default)?;
                self.read_extension(scope, default, signed_arity < 0)?;
            }
        }
        self.output.builder.add_constraint(&self.form, None)?;
        self.output.note_constraint(line, || None);
        Ok(())
    }

    fn read_extension(&mut self, scope: Vec<Word>, default: u64, is_shared: bool) -> Result<(), Fault> {
        let rows = self.integer("the number of rows")?;
        if scope.is_empty() && rows >= 0 {
            let cost = (0..rows).try_fold(default, |_, _| self.cost())?;
            let cost = i64::try_from(cost).map_err(|_| Fault::unsupported("a constant cost exceeds 63 bits"))?;
            self.form.start(Kind::SoftExpression).constant(cost);
        } else {
            let relation =
                if rows < 0 { self.reuse(rows) } else { self.read_table(scope.len() as u32, default, rows) }?;
            self.shared.extend(is_shared.then_some(relation));
            self.form.start(Kind::SoftTable).constant(relation).field(scope);
        }
        Ok(())
    }

    fn read_table(&mut self, arity: u32, default: u64, rows: i64) -> Result<u32, Fault> {
        let (mut cells, mut costs) = (Vec::new(), Vec::new());
        for _ in 0..rows {
            for _ in 0..arity {
                cells.push(numbers::integer(self.words.expect("a value")?)?);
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
        self.output.drain().map(|()| relation)
    }

    /// A shared table keeps its own default cost, whatever the function that reuses it says.
    fn reuse(&self, rows: i64) -> Result<u32, Fault> {
        let number = rows.unsigned_abs();
        let relation = usize::try_from(number - 1).ok().and_then(|index| self.shared.get(index));
        Ok(*relation.ok_or_else(|| format!("it reuses shared table {number}, but there are {}", self.shared.len()))?)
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

/// Parameters have no names, and a list starts with its length.
impl<Text: Read> Syntax for Reader<'_, '_, Text> {
    fn word(&mut self, wanted: &str) -> Result<String, Fault> {
        self.words.expect(wanted).map(String::from)
    }

    fn variable(&mut self) -> Result<Word, Fault> {
        Reader::variable(self)
    }

    fn cost(&mut self) -> Result<i64, Fault> {
        Reader::cost(self)?.try_into().map_err(|_| Fault::unsupported("a cost in a parameter exceeds 63 bits"))
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        (0..self.count("the length of a list")?).try_for_each(|_| item(self))
    }

    fn two_lists(&mut self) -> Result<[Vec<Word>; 2], Fault> {
        let lengths = [self.count("the length of a list")?, self.count("the length of a list")?];
        let mut list = |length| (0..length).map(|_| Reader::variable(self)).collect::<Result<_, _>>();
        Ok([list(lengths[0])?, list(lengths[1])?])
    }

    fn has_more(&mut self) -> Result<bool, Fault> {
        Ok(!self.words.ends_line())
    }

    fn size(&self, variable: u32) -> i64 {
        self.sizes[variable as usize]
    }
}
