//! `.cfn`: JSON in which quotes, commas and colons are white space, and both kinds of bracket are alike.

use std::collections::HashMap;

use super::Reader;
use crate::Result;
use crate::input::integer;
use crate::limits::{ARITY, DECIMALS};
use crate::problem::keyword::FORBIDDEN;
use crate::problem::{Declaration, Field, Form, Kind, Objective, Relation, Semantics, Word, constant, from_decimal};

pub const OPEN: &str = "[";
pub const CLOSE: &str = "]";

/// Those of a line, up to its comment.
pub fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let is_separator = |it: char| it.is_ascii_whitespace() || ",:\"".contains(it);
    for piece in line.split(is_separator).flat_map(|piece| piece.split_inclusive(['{', '[', ']', '}'])) {
        if line.starts_with('#') || piece.starts_with("//") {
            break;
        }
        let (word, bracket) = piece.split_at(piece.find(['{', '[', ']', '}']).unwrap_or(piece.len()));
        words.extend((!word.is_empty()).then_some(word));
        words.extend(bracket.chars().map(|it| if "{[".contains(it) { OPEN } else { CLOSE }));
    }
    words
}

fn is_name(word: &str) -> bool {
    !word.starts_with(|first: char| first.is_ascii_digit() || "+-.[]".contains(first))
}

struct Function<'a> {
    name: Option<&'a str>,
    line: usize,
    /// A table that is shared has no relation yet.
    form: Form,
    shares: Option<&'a str>,
}

impl<'a> Reader<'a> {
    pub(super) fn cfn(&mut self) -> Result<()> {
        self.expect(OPEN)?;
        self.accept("problem");
        self.problem()?;
        self.accept("variables");
        self.each(Self::declare)?;
        self.accept("functions");
        let mut functions = self.each(Self::named_function)?;
        self.accept(CLOSE);

        // Going backwards, a name stands for the nearest table that follows.
        let mut later: HashMap<&str, Form> = HashMap::new();
        for Function { name, line, form, shares } in functions.iter_mut().rev() {
            if let Some(other) = shares {
                self.line = *line;
                let model = later.get(other).filter(|it| self.sizes(&it.fields[1]) == self.sizes(&form.fields[1]));
                let model = model.ok_or_else(|| format!("no later function {other:.40} has a table of this size"))?;
                form.fields[0].clone_from(&model.fields[0]);
            }
            later.extend(name.filter(|_| form.kind == Kind::SoftTable).map(|name| (name, form.clone())));
        }
        for (position, Function { name, line, form, .. }) in functions.into_iter().enumerate() {
            self.add_function(form, name.map_or(position.to_string(), |name| name.escape_debug().to_string()), line);
        }
        Ok(())
    }

    /// Takes the next word if it is this one.
    pub(super) fn accept(&mut self, word: &str) -> bool {
        self.words.next_if(|next| next.0 == word).is_some()
    }

    pub(super) fn expect(&mut self, wanted: &str) -> Result<()> {
        self.word()
            .and_then(|it| if it == wanted { Ok(()) } else { Err(format!("expected {wanted}, found {it:.40?}")) })
    }

    /// The items between two brackets.
    pub(super) fn each<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect(OPEN)?;
        std::iter::from_fn(|| (!self.accept(CLOSE)).then(|| item(self))).collect()
    }

    pub(super) fn decimal_cost(&mut self) -> Result<i64> {
        self.word().and_then(|word| if word == "inf" { Ok(FORBIDDEN) } else { from_decimal(word, self.decimals) })
    }

    fn name(&mut self) -> Option<&'a str> {
        self.words.next_if(|next| is_name(next.0)).map(|(name, _)| name)
    }

    /// Of its words only the last counts, which is the bound.
    fn problem(&mut self) -> Result<()> {
        let mustbe = self.each(Self::word)?.pop().unwrap_or_default();
        let bound = mustbe.strip_prefix(['<', '>']).ok_or("the problem lacks a bound such as <100")?;
        let decimals = bound.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let bound = DECIMALS.check(decimals).and_then(|()| from_decimal(bound, decimals))?;
        self.source.problem.objectives.push(Objective::SignedCost {
            is_maximised: mustbe.starts_with('>'),
            decimals,
            bound,
        });
        self.decimals = decimals;
        Ok(())
    }

    fn declare(&mut self) -> Result<()> {
        let position = self.source.problem.variables.len();
        let name = self.name().map_or_else(|| format!("x{position}"), String::from);
        let (size, values) = match self.words.peek() {
            Some((OPEN, _)) => {
                let values = self.each(|it| Ok(it.name().ok_or("expected the name of a value")?.to_owned()))?;
                (values.len() as i64, values)
            }
            _ => (integer(self.word()?)?, Vec::new()),
        };
        self.add_variable(size);
        self.source.problem.value_names.push(values);
        self.source.problem.declarations.push(Declaration::single(&name));
        self.positions.insert(name, position).map_or(Ok(()), |_| Err("two variables have one name".into()))
    }

    fn named_function(&mut self) -> Result<Function<'a>> {
        let name = self.name();
        self.expect(OPEN)?;
        let (line, mut shares) = (self.line, None);
        self.accept("scope");
        let scope = self.each(Self::variable)?;
        ARITY.check(scope.len())?;
        let form = if self.accept("type") {
            let keyword = self.word()?;
            self.accept("params");
            self.enclosed(|it| it.cost_function(keyword, scope))?
        } else {
            let is_sparse =
                self.accept("defaultcost") || self.words.peek().is_some_and(|it| it.0 != OPEN && !is_name(it.0));
            let default = is_sparse.then(|| self.decimal_cost()).transpose()?;
            self.accept("costs");
            shares = self.name();
            let relation = if shares.is_some() { Vec::new() } else { self.table(&scope, default)? };
            Form { kind: Kind::SoftTable, fields: vec![relation, if scope.is_empty() { constant(0u8) } else { scope }] }
        };
        self.expect(CLOSE).map(|()| Function { name, line, form, shares })
    }

    /// Adds the relation of a sparse table, or without a default of a dense one, and returns its position.
    fn table(&mut self, scope: &[Word], default: Option<i64>) -> Result<Field> {
        let (sizes, mut cells) = (self.sizes(scope), Vec::new());
        let costs = self.each(|it| {
            for &variable in scope.iter().filter(|_| default.is_some()) {
                cells.push(Some(it.value(variable)?));
            }
            it.decimal_cost().map(|cost| cost as u64)
        })?;
        if default.is_none() {
            let tuples = sizes.iter().fold(1, |product: i64, &size| product.saturating_mul(size));
            if costs.len() as i64 != tuples {
                return Err(format!("a dense table has {} costs for {tuples} tuples", costs.len()));
            }
            for row in 0..tuples {
                // The values are the digits of the row's number, with the sizes as their bases.
                let mut stride = tuples;
                cells.extend(sizes.iter().map(|size| {
                    stride /= size;
                    Some(row / stride % size)
                }));
            }
        }
        // Without variables it is a table on the constant 0.
        let arity = scope.len().max(1);
        cells.resize(costs.len() * arity, Some(0));
        let relations = &mut self.source.problem.relations;
        relations.push(Relation::new(
            Semantics::Soft { default: default.unwrap_or(FORBIDDEN) as u64 },
            arity,
            cells,
            costs,
        ));
        Ok(constant(relations.len() - 1))
    }

    /// By its name or its position.
    fn value(&mut self, variable: Word) -> Result<i64> {
        let (word, Word::Variable(position)) = (self.word()?, variable) else { unreachable!("a scope is variables") };
        let named = || self.source.problem.value_names[position].iter().position(|name| name == word);
        let value = integer(word).ok().or_else(|| named().map(|at| at as i64));
        let value = value.filter(|value| (0..self.source.problem.size(position)).contains(value));
        value.ok_or_else(|| format!("{word:.40?} is no value of its variable"))
    }

    fn sizes(&self, scope: &[Word]) -> Vec<i64> {
        let size = |word: &Word| if let Word::Variable(at) = *word { Some(self.source.problem.size(at)) } else { None };
        scope.iter().filter_map(size).collect()
    }
}
