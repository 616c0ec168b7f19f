//! The functions of a `.cfn` file: dense, sparse and shared tables, and those with a type.

use std::io::Read;

use arcwise_format::MAX_ARITY;
use arcwise_format::forms::{Form, Keyword, Kind, Word};
use arcwise_format::stated::FORBIDDEN;
use rustc_hash::FxHashMap;

use super::Reader;
use super::tokens::Token;
use crate::error::Fault;
use crate::keywords::{self, Syntax};
use crate::text::BATCH_BYTES;

struct Function {
    name: Option<String>,
    line: u64,
    scope: Vec<u32>,
    body: Body,
}

enum Body {
    Table(u32),
    /// The table of the next function of this name.
    Shared(String),
    Typed(Form),
}

impl<Text: Read> Reader<'_, '_, Text> {
    /// A function may share the table of a later one, so all are read before any is added.
    pub(super) fn read_functions(&mut self) -> Result<(), Fault> {
        let mut functions = Vec::new();
        while !self.tokens.accept(Token::Close)? {
            let (name, line) = (self.read_name()?, self.tokens.line);
            let (scope, body) = self.read_function().map_err(|fault| within(fault, &name))?;
            functions.push(Function { name, line, scope, body });
        }
        self.share_tables(&mut functions)?;
        let mut table = Form::default();
        for Function { name, line, scope, body } in functions {
            let form = match &body {
                // A relation has a column, so a function without variables is one on the constant 0.
                Body::Table(relation) if scope.is_empty() => {
                    table.start(Kind::SoftTable).constant(*relation).constant(0)
                }
                Body::Table(relation) => table.start(Kind::SoftTable).constant(*relation).field(words(&scope)),
                Body::Typed(form) => form,
                Body::Shared(_) => unreachable!("each shared table was found"),
            };
            self.output
                .builder
                .add_constraint(form, None)
                .map_err(|what| Fault::at(line, within(what.into(), &name)))?;
            self.output.note_constraint(line, || name);
        }
        Ok(())
    }

    fn share_tables(&self, functions: &mut [Function]) -> Result<(), Fault> {
        let sizes = |scope: &[u32]| scope.iter().map(|&variable| self.size(variable)).collect::<Vec<_>>();
        let mut later: FxHashMap<&str, (u32, &[u32])> = FxHashMap::default();
        for Function { name, line, scope, body } in functions.iter_mut().rev() {
            if let Body::Shared(other) = body {
                let found = later.get(other.as_str()).filter(|(_, theirs)| sizes(theirs) == sizes(scope));
                let missing = || format!("no later function {other} has a table on domains of the same sizes");
                *body = Body::Table(found.ok_or_else(|| Fault::at(*line, within(missing().into(), name)))?.0);
            }
            if let (Some(name), Body::Table(relation)) = (name, body) {
                later.insert(name, (*relation, scope));
            }
        }
        Ok(())
    }

    fn read_function(&mut self) -> Result<(Vec<u32>, Body), Fault> {
        self.tokens.open()?;
        self.tokens.accept_word("scope")?;
        let mut scope = Vec::new();
        self.list(|it| it.read_position().map(|variable| scope.push(variable)))?;
        if scope.len() > MAX_ARITY {
            return Err(Fault::unsupported(format!("its arity exceeds the limit of {MAX_ARITY}")));
        }
        let body = if self.tokens.accept_word("type")? {
            Body::Typed(self.read_typed(&scope)?)
        } else {
            let is_sparse =
                self.tokens.accept_word("defaultcost")? || self.tokens.peek_word()?.is_some_and(super::is_number);
            let default = is_sparse.then(|| self.read_cost()).transpose()?;
            self.tokens.accept_word("costs")?;
            match self.read_name()? {
                Some(other) => Body::Shared(other),
                None => Body::Table(self.read_table(&scope, default)?),
            }
        };
        self.tokens.close().map(|()| (scope, body))
    }

    /// Without a default, the costs are those of all the tuples in lexicographic order.
    fn read_table(&mut self, scope: &[u32], default: Option<i64>) -> Result<u32, Fault> {
        let (mut cells, mut costs, mut tuple) = (Vec::new(), Vec::new(), vec![0; scope.len()]);
        self.list(|it| {
            if default.is_some() {
                tuple
                    .iter_mut()
                    .zip(scope)
                    .try_for_each(|(value, &variable)| it.read_value(variable).map(|v| *value = v))?;
            }
            cells.extend(if scope.is_empty() { &[0] } else { &tuple[..] });
            costs.try_reserve(1).map_err(std::io::Error::from)?;
            costs.push(it.read_cost()? as u64);
            if size_of_val(&cells[..]) >= BATCH_BYTES {
                it.output.builder.push_cells(&std::mem::take(&mut cells))?;
            }
            // On to the next tuple, as an odometer turns.
            for (value, &variable) in tuple.iter_mut().zip(scope).rev() {
                *value = if *value + 1 < it.size(variable) { *value + 1 } else { 0 };
                if *value > 0 {
                    break;
                }
            }
            Ok(())
        })?;
        let tuples = scope.iter().fold(1, |product: i64, &variable| product.saturating_mul(self.size(variable)));
        if default.is_none() && costs.len() as i64 != tuples {
            return Err(format!("it has {} costs for {tuples} tuples, and no defaultcost", costs.len()).into());
        }
        self.output.builder.push_cells(&cells)?;
        let (arity, default) = (scope.len().max(1) as u32, default.unwrap_or(FORBIDDEN) as u64);
        let relation = self.output.builder.end_soft_relation(arity, default, &costs)?;
        self.output.drain().map(|()| relation)
    }

    /// By its label or its position.
    fn read_value(&mut self, variable: u32) -> Result<i64, Fault> {
        let (word, own) = (self.tokens.word("a value")?, &self.variables[variable as usize]);
        let value = word.parse().ok().filter(|value| (0..own.size).contains(value));
        let name = &self.output.variables.declarations[variable as usize].name;
        Ok(value.or_else(|| own.values.get(word).copied()).ok_or_else(|| format!("{word} is no value of {name}"))?)
    }

    fn read_typed(&mut self, scope: &[u32]) -> Result<Form, Fault> {
        use Keyword::*;
        let name = self.tokens.word("a type")?.to_owned();
        let refusal = match keywords::named(&name) {
            Some(AtLeast | Above | AtMost | Below | Equal | Disj | Sdisj) if self.decimals > 0 => {
                Some("with decimal costs")
            }
            Some(
                Wregular | Salldiffkp | Alldiff | Sgcckp | Gcc | Wdiverse | Knapsack | Knapsackp | Knapsackv | Clique,
            ) => None,
            Some(_) if self.is_maximised => Some("in a maximisation"),
            _ => None,
        };
        if let Some(setting) = refusal {
            return Err(Fault::unsupported(format!("the cost function {name} is not supported {setting}")));
        }
        self.tokens.accept_word("params")?;
        self.tokens.open()?;
        let form = keywords::read(&name, words(scope).collect(), self)?;
        self.tokens.close().map(|()| form)
    }
}

/// Parameters have names, and a list stands in brackets.
impl<Text: Read> Syntax for Reader<'_, '_, Text> {
    fn word(&mut self, wanted: &str) -> Result<String, Fault> {
        self.tokens.word(wanted).map(String::from)
    }

    fn variable(&mut self) -> Result<Word, Fault> {
        self.read_position().map(Word::Variable)
    }

    fn cost(&mut self) -> Result<i64, Fault> {
        self.read_cost()
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.tokens.open()?;
        while !self.tokens.accept(Token::Close)? {
            item(self)?;
        }
        Ok(())
    }

    fn two_lists(&mut self) -> Result<[Vec<Word>; 2], Fault> {
        let mut lists = [Vec::new(), Vec::new()];
        for (name, list) in ["vars1", "vars2"].into_iter().zip(&mut lists) {
            self.tokens.accept_word(name)?;
            self.list(|it| it.variable().map(|variable| list.push(variable)))?;
        }
        Ok(lists)
    }

    fn has_more(&mut self) -> Result<bool, Fault> {
        Ok(self.tokens.peek()? != Token::Close)
    }

    fn size(&self, variable: u32) -> i64 {
        self.variables[variable as usize].size
    }

    fn name(&mut self, name: &str) -> Result<(), Fault> {
        self.tokens.accept_word(name).map(drop)
    }

    fn sequence(&mut self, inside: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.tokens.open().and_then(|()| inside(self)).and_then(|()| self.tokens.close())
    }
}

fn words(scope: &[u32]) -> impl Iterator<Item = Word> {
    scope.iter().copied().map(Word::Variable)
}

fn within(fault: Fault, name: &Option<String>) -> Fault {
    fault.within(format_args!("function {}", name.as_deref().unwrap_or("without a name")))
}
