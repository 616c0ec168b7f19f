//! The global constraints, each as the kind and the fields of its twin in XCSP3.

use arcwise_format::forms::{Form, Kind, Word};

use super::names::Names;
use super::parameters::Parameters;
use crate::error::Fault;
use crate::text::{EQ, GE, LE, LT};

const NO_EXCEPTION: [Word; 0] = [];

/// Makes `form` the constraint `global` on the parameters in `text`.
pub fn read(global: &str, text: &str, scope: &[Word], names: &Names, form: &mut Form) -> Result<(), Fault> {
    let it = &mut Parameters::new(text, names);
    let name = global.to_ascii_lowercase().replace('_', "");
    match name.as_str() {
        "alldifferent" => {
            let list = if it.is_done() { scope.to_vec() } else { it.terms()? };
            form.start(Kind::AllDifferent).field(list).field(NO_EXCEPTION)
        }
        "weightedsum" => {
            let products = it.list(|it| it.whole_dictionary(["coef", "var"]))?;
            if column(&products, 0).any(|coefficient| matches!(coefficient, Word::Variable(_))) {
                return Err("a coefficient is a variable, expected an integer".into());
            }
            form.start(Kind::Sum).field(column(&products, 1)).field(column(&products, 0));
            form.field(condition(it.comparison()?, it.term()?))
        }
        "element" => {
            let (index, list, value) = (it.term()?, it.terms()?, it.term()?);
            form.start(Kind::Element).field(list).constant(1).field([index]).constant(0).field(condition(EQ, value))
        }
        "cumulative" => {
            let tasks = it.list(|it| task(it, ["origin", "duration", "end", "height"]))?;
            if column(&tasks, 3).any(|height| height == Word::Nil) {
                return Err("a task has no height".into());
            }
            columns(form.start(Kind::Cumulative), &tasks).field(condition(LE, it.term()?)).constant(true)
        }
        "among" => {
            let count = it.term()?;
            form.start(Kind::Count).field(it.terms()?).field(it.terms()?).field(condition(EQ, count))
        }
        "atleast" | "atmost" => {
            let condition = condition(if name == "atleast" { GE } else { LE }, it.term()?);
            form.start(Kind::Count).field(it.terms()?).field([it.term()?]).field(condition)
        }
        "globalcardinality" => {
            let (list, values) = (it.terms()?, it.list(|it| it.whole_dictionary(["val", "noccurrence"]))?);
            columns(form.start(Kind::Cardinality).field(list), &values).constant(false)
        }
        "nvalue" => {
            let count = it.term()?;
            form.start(Kind::NValues).field(it.terms()?).field(NO_EXCEPTION).field(condition(EQ, count))
        }
        "nvalues" => {
            form.start(Kind::NValues).field(it.terms()?).field(NO_EXCEPTION);
            form.field(condition(it.comparison()?, it.term()?))
        }
        "notallequal" => form.start(Kind::NotAllEqual).field(it.terms()?),
        "lexless" | "lexlesseq" => {
            form.start(Kind::Lex).constant(false).constant(if name == "lexless" { LT } else { LE });
            form.field(it.terms()?).field(it.terms()?)
        }
        "disjunctive" => {
            let tasks = it.list(|it| it.whole_dictionary(["origin", "duration"]))?;
            columns(form.start(Kind::NoOverlap).constant(1), &tasks).field(vec![Word::Nil; tasks.len()]).constant(true)
        }
        "diffn" => {
            let boxes = it.list(|it| it.list(|it| task(it, ["origin", "size", "end"])))?;
            let dimension = boxes.first().map_or(1, Vec::len);
            if let Some(other) = boxes.iter().find(|other| other.len() != dimension) {
                return Err(format!("one box has {dimension} dimensions, but another has {}", other.len()).into());
            }
            columns(form.start(Kind::NoOverlap).constant(dimension as i64), &boxes.concat()).constant(true)
        }
        _ => return Err(Fault::unsupported(format!("the global constraint {global} is not supported"))),
    };
    it.end()
}

/// `{x 4 <nil/> 2}`, whose first three values are an origin, a length and an end.
fn task<const N: usize>(it: &mut Parameters, keys: [&str; N]) -> Result<[Word; N], Fault> {
    let task = it.dictionary(keys)?;
    if task[..3].iter().filter(|&&word| word == Word::Nil).count() > 1 {
        return Err(format!("a task needs two of origin, {} and end", keys[1]).into());
    }
    Ok(task)
}

fn condition(comparison: i64, operand: Word) -> [Word; 2] {
    [Word::Constant(comparison), operand]
}

fn column<const N: usize>(rows: &[[Word; N]], index: usize) -> impl Iterator<Item = Word> {
    rows.iter().map(move |row| row[index])
}

/// Adds a field for each key of some dictionaries.
fn columns<'a, const N: usize>(form: &'a mut Form, rows: &[[Word; N]]) -> &'a mut Form {
    (0..N).fold(form, |form, index| form.field(column(rows, index)))
}
