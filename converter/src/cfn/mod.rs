//! Reads toulbar2's `.cfn`: the problem's bound, the variables with the labels of their values, and the functions.

mod decimal;
mod functions;
mod tokens;

use std::io::Read;

use arcwise_format::forms::Word;
use arcwise_format::stated::{Declaration, MAX_DECIMALS};
use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::output::Output;
use crate::text::{expected, numbers};
use tokens::{Token, Tokens};

/// Whether a text that starts so is meant as a `.cfn` file: a bracket, or a comment that is no header of `.wcsp`.
pub fn is_start(start: &[u8]) -> bool {
    let mut lines = start.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    lines.find(|line| line[0] != b'#').map_or(start.starts_with(b"#"), |line| matches!(line[0], b'{' | b'['))
}

pub fn read(text: impl Read, output: &mut Output) -> Result<(), Fault> {
    let (variables, positions) = Default::default();
    let mut reader =
        Reader { tokens: Tokens::new(text), output, is_maximised: false, decimals: 0, variables, positions };
    reader.read_instance().map_err(|fault| Fault::at(fault.line.unwrap_or(reader.tokens.line), fault))
}

struct Reader<'a, 'b, Text: Read> {
    tokens: Tokens<Text>,
    output: &'a mut Output<'b>,
    is_maximised: bool,
    decimals: u32,
    variables: Vec<Variable>,
    positions: FxHashMap<String, u32>,
}

struct Variable {
    size: i64,
    values: FxHashMap<String, i64>,
}

/// No name starts as a number does.
fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
}

impl<Text: Read> Reader<'_, '_, Text> {
    /// The names of the three parts may be left out.
    fn read_instance(&mut self) -> Result<(), Fault> {
        self.tokens.open()?;
        self.open_part("problem")?;
        self.read_problem()?;
        self.open_part("variables")?;
        while !self.tokens.accept(Token::Close)? {
            self.read_variable()?;
        }
        self.open_part("functions")?;
        self.read_functions()?;
        // The files of toulbar2's tutorials lack the last bracket. Nothing else can be missing here.
        self.tokens.accept(Token::Close)?;
        self.tokens.expect(Token::End, "the end of the file").map(drop)
    }

    fn open_part(&mut self, name: &str) -> Result<(), Fault> {
        self.tokens.accept_word(name)?;
        self.tokens.expect(Token::Open, &format!("the {name} in brackets")).map(drop)
    }

    /// All before the bound is the name, which is not kept.
    fn read_problem(&mut self) -> Result<(), Fault> {
        let mustbe = loop {
            let word = self.tokens.word("mustbe, with a bound such as <100.0")?;
            if word.starts_with(['<', '>']) {
                break word.to_owned();
            }
        };
        let decimals = mustbe.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        if decimals > MAX_DECIMALS as usize {
            return Err(Fault::unsupported(format!("the bound exceeds the limit of {MAX_DECIMALS} decimals")));
        }
        (self.is_maximised, self.decimals) = (mustbe.starts_with('>'), decimals as u32);
        if !is_number(&mustbe[1..]) {
            return Err(expected("a bound such as <100.0", Some(&mustbe)).into());
        }
        let bound = decimal::cost(&mustbe[1..], self.decimals)?;
        self.output.builder.set_signed_costs(self.is_maximised, self.decimals, bound);
        self.output.note_objective(self.tokens.line);
        self.tokens.close()
    }

    fn read_variable(&mut self) -> Result<(), Fault> {
        let position = self.variables.len() as u32;
        let name = self.read_name()?.unwrap_or_else(|| format!("x{position}"));
        let (mut labels, mut values) = (Vec::new(), FxHashMap::default());
        let size = if self.tokens.accept(Token::Open)? {
            while !self.tokens.accept(Token::Close)? {
                let label = self.tokens.word("the name of a value")?.to_owned();
                if is_number(&label) || values.insert(label.clone(), labels.len() as i64).is_some() {
                    return Err(format!("variable {name}: its value {label} is repeated, or starts as a number").into());
                }
                labels.push(label);
            }
            labels.len() as i64
        } else {
            // A negative size only asks toulbar2 to keep the domain as an interval.
            numbers::integer(self.tokens.word("the size of a domain, or its values")?)?.saturating_abs()
        };
        if self.positions.insert(name.clone(), position).is_some() {
            return Err(format!("variable {name}: duplicate name; it is already defined").into());
        }
        self.variables.push(Variable { size, values });
        let domain = self.output.builder.add_domain((size > 0).then_some(Word::Range(0, size - 1)).as_slice());
        let variables = &mut self.output.variables;
        variables.variables.push(domain);
        variables.labels.push(labels);
        variables.declarations.push(Declaration { name, shape: Vec::new(), holes: Vec::new(), is_symbolic: false });
        Ok(())
    }

    /// The name of a variable or a function, if it has one.
    fn read_name(&mut self) -> Result<Option<String>, Fault> {
        let is_name = self.tokens.peek_word()?.is_some_and(|word| !is_number(word));
        is_name.then(|| self.tokens.word("a name").map(String::from)).transpose()
    }

    /// By its name or its position.
    fn read_position(&mut self) -> Result<u32, Fault> {
        let word = self.tokens.word("a variable")?;
        let position = word.parse().ok().filter(|&at| (at as usize) < self.variables.len());
        Ok(position
            .or_else(|| self.positions.get(word).copied())
            .ok_or_else(|| format!("undefined variable {word}"))?)
    }

    fn read_cost(&mut self) -> Result<i64, Fault> {
        decimal::cost(self.tokens.word("a cost")?, self.decimals)
    }
}
