//! Writes a cost function with a keyword, for `.wcsp` or for `.cfn`.

use super::{MISSHAPEN, choice, join};
use crate::Result;
use crate::problem::keyword::{COMPARATORS, FORBIDDEN, KEYWORDS, METRICS, Parameter, bounds_row};
use crate::problem::{Field, Word, to_decimal};

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Wcsp,
    Cfn { decimals: usize },
}

impl Notation {
    /// The keyword and the parameters of the function that has these fields.
    pub fn function(self, fields: &[Field]) -> Result<(&'static str, String)> {
        let mut fields = fields.iter();
        let mut next = || fields.next().ok_or(MISSHAPEN);
        let ((names, parameters), arity) = (choice(&KEYWORDS, next()?)?, next()?.len());
        let (mut texts, mut metric) = (Vec::new(), "");
        for &(name, parameter) in parameters {
            let text = match parameter {
                Parameter::Metric(_) => choice(&METRICS, next()?).inspect(|it| metric = it)?.into(),
                Parameter::Comparator => choice(&COMPARATORS, next()?)?.into(),
                Parameter::One(cell) => self.cells(next()?, cell),
                Parameter::Rows(row) => self.rows(next()?, row),
                Parameter::Bounds => self.rows(next()?, bounds_row(metric)),
                Parameter::Each => self.enclosed(self.cells(next()?, "i")),
                Parameter::RowsOfEach(row) => {
                    let lists = (0..arity).map(|_| Ok(self.rows(next()?, row))).collect::<Result<Vec<_>>>()?;
                    self.enclosed(lists.join(" "))
                }
                Parameter::TwoLists => self.two_lists(next()?, next()?),
                Parameter::Deltas => self.rows(&[], "ic"),
            };
            texts.push(if self == Notation::Wcsp || name.is_empty() { text } else { format!("{name}: {text}") });
        }
        Ok((names[0], self.enclosed(texts.join(" "))))
    }

    /// Words whose kinds are the letters of `row`, over and over.
    pub fn cells(self, words: &[Word], row: &str) -> String {
        let cell = |(&word, letter)| match (word, letter, self) {
            (Word::Variable(position), ..) => position.to_string(),
            (Word::Constant(FORBIDDEN), 'c', Notation::Cfn { .. }) => "inf".into(),
            (Word::Constant(cost), 'c', Notation::Cfn { decimals }) => to_decimal(cost, decimals),
            (Word::Constant(number), ..) => number.to_string(),
            // Reading the text back refuses it.
            _ => "?".into(),
        };
        join(words.iter().zip(row.chars().cycle()).map(cell), " ")
    }

    fn enclosed(self, text: String) -> String {
        if self == Notation::Wcsp { text } else { format!("[{text}]") }
    }

    fn rows(self, words: &[Word], row: &str) -> String {
        let spell = |cells| if row.len() == 1 { self.cells(cells, row) } else { self.enclosed(self.cells(cells, row)) };
        let rows = join(words.chunks(row.len()).map(spell), " ");
        if self == Notation::Wcsp { format!("{} {rows}", words.len() / row.len()) } else { self.enclosed(rows) }
    }

    fn two_lists(self, first: &[Word], second: &[Word]) -> String {
        match self {
            Notation::Wcsp => {
                format!("{} {} {}", first.len(), second.len(), self.cells(&[first, second].concat(), "v"))
            }
            Notation::Cfn { .. } => format!("vars1: {} vars2: {}", self.rows(first, "v"), self.rows(second, "v")),
        }
    }
}
