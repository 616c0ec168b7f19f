//! The parameters of toulbar2's cost functions in intension, which `.wcsp` and `.cfn` give in the same order.

use std::collections::BTreeSet;

use arcwise_format::forms::{Form, Keyword, Kind, Metric, Word};

use crate::error::Fault;
use crate::limits::check_size;
use crate::text::{expected, numbers};
use Cell::{Cost, Integer, Variable};
use Parameter::*;

/// How a format spells parameters.
pub trait Syntax: Sized {
    fn word(&mut self, wanted: &str) -> Result<String, Fault>;
    fn variable(&mut self) -> Result<Word, Fault>;
    fn cost(&mut self) -> Result<i64, Fault>;
    /// Calls `item` for each item of a list.
    fn list(&mut self, item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault>;
    /// The variables of `ssame`.
    fn two_lists(&mut self) -> Result<[Vec<Word>; 2], Fault>;
    /// Whether a last parameter is given that may be left out.
    fn has_more(&mut self) -> Result<bool, Fault>;
    /// The size of a variable's domain.
    fn size(&self, variable: u32) -> i64;

    /// Takes the name of a parameter, if the format has names.
    fn name(&mut self, _name: &str) -> Result<(), Fault> {
        Ok(())
    }

    /// Calls `inside` for a sequence whose length is known.
    fn sequence(&mut self, inside: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        inside(self)
    }
}

#[derive(Clone, Copy)]
enum Cell {
    Integer,
    Cost,
    Variable,
}

/// Each is one field, unless it says otherwise. A string is its name in `.cfn`, where an empty one is none.
#[derive(Clone, Copy)]
enum Parameter {
    /// One of these, and then a second field: the cost of a unit of violation.
    Price(&'static [Metric]),
    One(&'static str, Cell),
    Comparator,
    /// Any number of rows.
    Rows(&'static str, &'static [Cell]),
    /// An integer for each variable of the scope.
    Each(&'static str),
    /// A field of rows for each variable of the scope.
    RowsOfEach(&'static str, &'static [Cell]),
    /// Two fields of variables.
    TwoLists,
    /// No field: costs that toulbar2 has moved out of the function, of which there must be none.
    Deltas,
}

const METRICS: [(&str, Metric); 7] = [
    ("var", Metric::Var),
    ("dec", Metric::Dec),
    ("decbi", Metric::Dec),
    ("wdec", Metric::Wdec),
    ("hard", Metric::Hard),
    ("lin", Metric::Lin),
    ("quad", Metric::Quad),
];
/// In the order of the codes of comparisons.
const COMPARATORS: [&str; 6] = ["==", "!=", ">=", ">", "<=", "<"];

const VAR: Parameter = Price(&[Metric::Var]);
const HARD: Parameter = Price(&[Metric::Hard]);
const DECOMPOSED: Parameter = Price(&[Metric::Hard, Metric::Lin, Metric::Quad]);
const BARE: Parameter = One("", Integer);
const BOUNDS: Parameter = Rows("bounds", &[Integer; 3]);
const VALUES: Parameter = Rows("values", &[Integer]);
const CAPACITY: Parameter = One("capacity", Integer);
const STATES: Parameter = One("nb_states", Integer);

fn signature(name: &str) -> Option<(Keyword, &'static [Parameter])> {
    Some(match name {
        ">=" => (Keyword::AtLeast, &[BARE; 2]),
        ">" => (Keyword::Above, &[BARE; 2]),
        "<=" => (Keyword::AtMost, &[BARE; 2]),
        "<" => (Keyword::Below, &[BARE; 2]),
        "=" => (Keyword::Equal, &[BARE; 2]),
        "disj" => (Keyword::Disj, &[BARE, BARE, One("", Cost)]),
        "sdisj" => (Keyword::Sdisj, &[BARE, BARE, BARE, BARE, One("", Cost), One("", Cost)]),
        "salldiff" => (Keyword::Salldiff, &[Price(&[Metric::Var, Metric::Dec])]),
        "salldiffdp" => (Keyword::Salldiff, &[VAR]),
        "walldiff" | "walldifferent" => (Keyword::Walldiff, &[DECOMPOSED]),
        "salldiffkp" => (Keyword::Salldiffkp, &[HARD]),
        "alldiff" => (Keyword::Alldiff, &[Rows("exceptedvalues", &[Integer]), Deltas]),
        "sgcc" => (Keyword::Sgcc, &[Price(&[Metric::Var, Metric::Dec, Metric::Wdec]), BOUNDS]),
        "sgccdp" => (Keyword::Sgccdp, &[VAR, BOUNDS]),
        "wgcc" => (Keyword::Wgcc, &[DECOMPOSED, BOUNDS]),
        "sgcckp" => (Keyword::Sgcckp, &[HARD, BOUNDS]),
        "gcc" => (Keyword::Gcc, &[BOUNDS, Deltas]),
        "ssame" => (Keyword::Ssame, &[One("cost", Cost), TwoLists]),
        "wsame" => (Keyword::Wsame, &[DECOMPOSED]),
        "wsamegcc" => (Keyword::Wsamegcc, &[DECOMPOSED, BOUNDS]),
        "samong" | "samongdp" => (Keyword::Samong, &[VAR, One("min", Integer), One("max", Integer), VALUES]),
        "wamong" => (Keyword::Wamong, &[DECOMPOSED, VALUES, One("min", Integer), One("max", Integer)]),
        "wvaramong" => (Keyword::Wvaramong, &[HARD, VALUES]),
        "wsum" => (Keyword::Wsum, &[DECOMPOSED, Comparator, One("to", Integer)]),
        "wvarsum" => (Keyword::Wvarsum, &[HARD, Comparator]),
        "woverlap" => (Keyword::Woverlap, &[DECOMPOSED, Comparator, One("to", Integer)]),
        "wdiverse" | "whdiverse" | "wtdiverse" => (Keyword::Wdiverse, &[One("distance", Integer), Each("values")]),
        "knapsack" => (Keyword::Knapsack, &[CAPACITY, Each("weights")]),
        "knapsackp" => (Keyword::Knapsackp, &[CAPACITY, RowsOfEach("weights", &[Integer; 2])]),
        "knapsackv" => (Keyword::Knapsackv, &[CAPACITY, Rows("weightedvalues", &[Variable, Integer, Integer])]),
        "clique" => (Keyword::Clique, &[One("rhs", Integer), RowsOfEach("values", &[Integer])]),
        "max" | "smaxdp" => (Keyword::Max, &[One("defaultcost", Cost), Rows("tuples", &[Variable, Integer, Cost])]),
        "sregular" | "sregulardp" => (
            Keyword::Sregular,
            &[VAR, STATES, Rows("starts", &[Integer]), Rows("ends", &[Integer]), Rows("transitions", &[Integer; 3])],
        ),
        "wregular" => (
            Keyword::Wregular,
            &[
                STATES,
                Rows("starts", &[Integer, Cost]),
                Rows("ends", &[Integer, Cost]),
                Rows("transitions", &[Integer, Integer, Integer, Cost]),
            ],
        ),
        _ => return None,
    })
}

/// The keyword of this name, if we read it.
pub fn named(name: &str) -> Option<Keyword> {
    signature(name).map(|(keyword, _)| keyword)
}

/// Reads the parameters of the function `name`.
pub fn read(name: &str, scope: Vec<Word>, syntax: &mut impl Syntax) -> Result<Form, Fault> {
    let unknown = || Fault::unsupported(format!("the global cost function {name} is not supported"));
    let (keyword, parameters) = signature(name).ok_or_else(unknown)?;
    let mut reader = Reader { form: Form::default(), metric: None, scope: &scope };
    reader.form.start(Kind::CostFunction).constant(keyword as i64).field(scope.iter().copied());
    for &parameter in parameters {
        let before = reader.form.words.len();
        reader.read(parameter, syntax).map_err(|fault| fault.within(name))?;
        let added = &reader.form.words[before..];
        if matches!(parameter, Rows("bounds" | "values", _)) {
            // Each of these values is compared with each variable.
            check_size(added.len() as u128 * scope.len() as u128)?;
        }
        if let (Keyword::Sgcc, Some(Metric::Var), Rows(..)) = (keyword, reader.metric, parameter) {
            check_bounds_can_be_met(added, &scope, syntax)?;
        }
    }
    Ok(reader.form)
}

struct Reader<'a> {
    form: Form,
    metric: Option<Metric>,
    scope: &'a [Word],
}

impl Reader<'_> {
    fn read(&mut self, parameter: Parameter, syntax: &mut impl Syntax) -> Result<(), Fault> {
        if let One(name, _) | Rows(name, _) | Each(name) | RowsOfEach(name, _) = parameter {
            syntax.name(name)?;
        }
        match parameter {
            Price(allowed) => {
                let word = syntax.name("metric").and_then(|()| syntax.word("a metric"))?;
                let metric = METRICS.iter().find(|(name, metric)| *name == word && allowed.contains(metric));
                let (_, metric) =
                    metric.ok_or_else(|| Fault::unsupported(format!("the metric {word} is not supported")))?;
                self.metric = Some(*metric);
                self.form.constant(*metric as i64);
                return self.read(One("cost", Cost), syntax);
            }
            One(_, cell) => self.cells(&[cell], syntax)?,
            Comparator => {
                let word = syntax.name("comparator").and_then(|()| syntax.word("a comparator"))?;
                let code = COMPARATORS.iter().position(|known| *known == word);
                let code = code.ok_or_else(|| expected("one of == != >= > <= <", Some(&word)))?;
                self.form.words.push(Word::Constant(code as i64));
            }
            Rows("bounds", _) if self.metric == Some(Metric::Wdec) => {
                self.rows(&[Integer, Integer, Integer, Cost, Cost], syntax)?;
            }
            Rows(_, cells) => self.rows(cells, syntax)?,
            Each(_) => syntax.sequence(|syntax| self.cells(&vec![Integer; self.scope.len()], syntax))?,
            RowsOfEach(_, cells) => {
                return syntax.sequence(|syntax| {
                    (0..self.scope.len()).try_for_each(|_| self.rows(cells, syntax).map(|()| _ = self.form.end_field()))
                });
            }
            TwoLists => {
                let [first, second] = syntax.two_lists()?;
                self.form.field(first).words.extend(second);
            }
            Deltas if syntax.has_more()? => {
                syntax.name("deltacosts")?;
                return syntax.list(|_| Err(Fault::unsupported("delta costs are not supported")));
            }
            Deltas => return Ok(()),
        }
        self.form.end_field();
        Ok(())
    }

    fn rows(&mut self, cells: &[Cell], syntax: &mut impl Syntax) -> Result<(), Fault> {
        syntax.list(|syntax| match cells {
            [_] => self.cells(cells, syntax),
            _ => syntax.sequence(|syntax| self.cells(cells, syntax)),
        })
    }

    fn cells(&mut self, cells: &[Cell], syntax: &mut impl Syntax) -> Result<(), Fault> {
        for cell in cells {
            self.form.words.push(match cell {
                Integer => Word::Constant(numbers::integer(&syntax.word("an integer")?)?),
                Cost => Word::Constant(syntax.cost()?),
                Variable => syntax.variable()?,
            });
        }
        check_size(self.form.words.len() as u128)
    }
}

/// `sgcc var` counts the variables that must change to meet the bounds, which has no plain meaning if no change does.
fn check_bounds_can_be_met(bounds: &[Word], scope: &[Word], syntax: &impl Syntax) -> Result<(), Fault> {
    let number = |word: Word| if let Word::Constant(number) = word { i128::from(number) } else { 0 };
    let column = |at: usize| bounds.chunks(3).map(move |row| number(row[at]));
    let size = |word: &Word| if let Word::Variable(variable) = *word { syntax.size(variable) } else { 0 };
    let (values, length) = (0..scope.iter().map(size).max().unwrap_or(0).into(), scope.len() as i128);
    let listed: BTreeSet<i128> = column(0).filter(|value| values.contains(value)).collect();
    let has_room = (listed.len() as i128) < values.end || column(2).sum::<i128>() >= length;
    let are_ordered = column(1).zip(column(2)).all(|(low, high)| 0 <= low && low <= high);
    match listed.len() == column(0).len() && are_ordered && has_room && column(1).sum::<i128>() <= length {
        true => Ok(()),
        false => Err(Fault::unsupported("sgcc var is not supported with bounds that repeat a value or cannot be met")),
    }
}
