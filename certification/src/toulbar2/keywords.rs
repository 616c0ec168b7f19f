//! Reads a cost function with a keyword, parameter by parameter of its entry in the table.

use super::Reader;
use super::cfn::{CLOSE, OPEN};
use crate::Result;
use crate::input::{integer, natural};
use crate::problem::keyword::{COMPARATORS, KEYWORDS, METRICS, Parameter, bounds_row};
use crate::problem::{Field, Form, Kind, Word, code, constant};

impl Reader<'_> {
    pub(super) fn cost_function(&mut self, keyword: &str, scope: Field) -> Result<Form> {
        let position = KEYWORDS.iter().position(|(names, _)| names.contains(&keyword));
        let position = position.ok_or_else(|| format!("the global cost function {keyword:.40?} is not supported"))?;
        let (arity, mut metric) = (scope.len(), "");
        let mut fields = vec![constant(position), scope];
        for &(name, parameter) in KEYWORDS[position].1 {
            self.skip_name(name);
            match parameter {
                Parameter::Metric(allowed) => {
                    metric = self.word().map(|word| if word == "decbi" { "dec" } else { word })?;
                    fields.push(vec![code(allowed, metric).and(code(&METRICS, metric))?]);
                }
                Parameter::Comparator => fields.push(vec![code(&COMPARATORS, self.word()?)?]),
                Parameter::One(cell) => fields.push(self.cells(cell)?),
                Parameter::Rows(row) => fields.push(self.rows(row)?),
                Parameter::Bounds => fields.push(self.rows(bounds_row(metric))?),
                Parameter::Each => fields.push(self.enclosed(|it| it.cells(&"i".repeat(arity)))?),
                Parameter::RowsOfEach(row) => {
                    fields.extend(self.enclosed(|it| (0..arity).map(|_| it.rows(row)).collect::<Result<Vec<_>>>())?);
                }
                Parameter::TwoLists => fields.extend(self.two_lists()?),
                Parameter::Deltas => self.no_deltas()?,
            }
        }
        Ok(Form { kind: Kind::CostFunction, fields })
    }

    /// What `.cfn` writes in brackets, and `.wcsp` without.
    pub(super) fn enclosed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if !self.is_cfn() {
            return inside(self);
        }
        let value = self.expect(OPEN).and_then(|()| inside(self))?;
        self.expect(CLOSE).map(|()| value)
    }

    fn skip_name(&mut self, name: &str) {
        if self.is_cfn() {
            self.accept(name);
        }
    }

    fn cells(&mut self, row: &str) -> Result<Field> {
        let cell = |letter| match letter {
            'v' => self.variable(),
            'c' if self.is_cfn() => self.decimal_cost().map(Word::Constant),
            _ => self.word().and_then(integer).map(Word::Constant),
        };
        row.chars().map(cell).collect()
    }

    /// A list of `.wcsp` starts with its length.
    fn rows(&mut self, row: &str) -> Result<Field> {
        let read = |it: &mut Self| if row.len() == 1 { it.cells(row) } else { it.enclosed(|it| it.cells(row)) };
        let rows = match self.is_cfn() {
            true => self.each(read),
            false => (0..natural::<usize>(self.word()?)?).map(|_| read(self)).collect(),
        };
        Ok(rows?.concat())
    }

    /// In `.wcsp` both lengths come first.
    fn two_lists(&mut self) -> Result<Vec<Field>> {
        if self.is_cfn() {
            let list = |name| {
                self.skip_name(name);
                self.rows("v")
            };
            return ["vars1", "vars2"].map(list).into_iter().collect();
        }
        let lengths: [usize; 2] = [natural(self.word()?)?, natural(self.word()?)?];
        lengths.into_iter().map(|length| (0..length).map(|_| self.variable()).collect()).collect()
    }

    /// In `.wcsp` they are given if the line goes on.
    fn no_deltas(&mut self) -> Result<()> {
        let (is_cfn, own) = (self.is_cfn(), self.line);
        let are_given = self.words.peek().is_some_and(|&(word, line)| if is_cfn { word != CLOSE } else { line == own });
        if are_given && !self.rows("ic")?.is_empty() { Err("delta costs are not supported".into()) } else { Ok(()) }
    }
}
