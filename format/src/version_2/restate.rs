//! From a form to the constraint that it states, with every promise of the stated types checked.

use super::fields::{Fields, code, constant, constants, item, items, leaf, or_nil, ranges, start, terms};
use super::{Checked, Form, Kind, Word, require};
use crate::layout::Shape;
use crate::stated::{Aggregate, Bins, Condition, Constraint, Extreme, Item, Objective, Occurs, Task};
use crate::{Comparison, Semantics};

const EXTREMES: [Extreme; 2] = [Extreme::Minimum, Extreme::Maximum];

pub fn constraint(form: &Form, relations: &[Shape]) -> Checked<Constraint> {
    if let Some((relation, list)) = form.as_plain_table(relations) {
        return Ok(Constraint::Table { relation, list: list.iter().map(|&word| leaf(word)).collect() });
    }
    let mut fields = Fields::of(form);
    let constraint = read(form.kind, &mut fields, relations)?;
    require(fields.is_done(), "it has too many fields")?;
    check_lengths(&constraint, relations)?;
    Ok(constraint)
}

pub fn objective(is_maximised: bool, aggregate: Aggregate, form: &Form) -> Checked<Objective> {
    let mut fields = Fields::of(form);
    let (list, coefficients) = (fields.list()?, fields.optional("coefficients", items)?);
    one_each(&list, coefficients.as_ref(), "coefficients")?;
    require(!list.is_empty() || !matches!(aggregate, Aggregate::Minimum | Aggregate::Maximum), "the list is empty")?;
    Ok(Objective::Value { is_maximised, aggregate, list, coefficients })
}

/// The fields are read in the order in which they are written here.
fn read(kind: Kind, it: &mut Fields, relations: &[Shape]) -> Checked<Constraint> {
    use Constraint::*;
    let relation = |field: &[Word]| {
        let index = u32::try_from(constant(field)?).ok().filter(|&index| (index as usize) < relations.len());
        let index = index.ok_or("it does not exist")?;
        let is_soft = relations[index as usize].default_cost.is_some();
        require(is_soft == (kind == Kind::SoftTable), "only a soft table has a soft one, and it has no other")?;
        Ok(index)
    };
    Ok(match kind {
        Kind::Table => Table { relation: it.read("relation", relation)?, list: it.list()? },
        Kind::Member => Member {
            semantics: it.choice("semantics", &[Semantics::Supports, Semantics::Conflicts])?,
            item: it.read("list", item)?,
            ranges: it.read("values", ranges)?,
        },
        Kind::Intension => Intension(it.read("expression", code)?),
        Kind::SoftTable => SoftTable { relation: it.read("relation", relation)?, list: it.list()? },
        Kind::SoftExpression => SoftExpression(it.read("expression", code)?),
        Kind::Regular => Regular {
            transitions: it.read("relation", relation)?,
            list: it.list()?,
            start: it.read("start", state)?,
            finals: it.read("final", |field| terms(field, state))?,
        },
        Kind::Mdd => Mdd { transitions: it.read("relation", relation)?, list: it.list()? },
        Kind::AllDifferent => AllDifferent { list: it.list()?, except: it.except()? },
        Kind::AllDifferentLists => {
            let (except, lists) = (it.except()?, it.rows()?);
            require(except.len() % lists[0].len() == 0, "an excepted tuple is not as long as the lists")?;
            AllDifferentLists { except: except.chunks(lists[0].len()).map(<[i64]>::to_vec).collect(), lists }
        }
        Kind::AllDifferentMatrix => AllDifferentMatrix { except: it.except()?, rows: it.rows()? },
        Kind::AllEqual => AllEqual { list: it.list()?, except: it.except()? },
        Kind::NotAllEqual => NotAllEqual(it.list()?),
        Kind::Ordered => Ordered { list: it.list()?, lengths: it.optional("lengths", items)?, comparison: it.order()? },
        Kind::Lex => Lex { is_matrix: it.flag()?, comparison: it.order()?, lists: it.rows()? },
        Kind::Precedence => {
            Precedence { list: it.list()?, values: it.optional("values", constants)?, is_covered: it.flag()? }
        }
        Kind::Sum => {
            Sum { list: it.list()?, coefficients: it.optional("coefficients", items)?, condition: it.condition()? }
        }
        Kind::Count => Count { list: it.list()?, values: it.read("values", items)?, condition: it.condition()? },
        Kind::NValues => NValues { list: it.list()?, except: it.except()?, condition: it.condition()? },
        Kind::Cardinality => Cardinality {
            list: it.list()?,
            values: it.read("values", items)?,
            occurs: it.read("occurs", |field| terms(field, occurs))?,
            is_closed: it.flag()?,
        },
        Kind::Extremum => {
            Extremum { extreme: it.choice("extreme", &EXTREMES)?, list: it.list()?, condition: it.condition()? }
        }
        Kind::ExtremumIndex => ExtremumIndex {
            extreme: it.choice("extreme", &EXTREMES)?,
            list: it.list()?,
            start: it.start()?,
            rank: it.rank()?,
            condition: it.condition()?,
        },
        Kind::Element => Element {
            list: it.list()?,
            start: it.start()?,
            index: it.optional("index", item)?,
            rank: it.rank()?,
            condition: it.condition()?,
        },
        Kind::ElementMatrix => ElementMatrix {
            starts: it.read("start indices", |field| pair(terms(field, start)?))?,
            indices: it.read("index", |field| pair(items(field)?))?,
            condition: it.condition()?,
            rows: it.rows()?,
        },
        Kind::Channel => Channel { list: it.list()?, start: it.start()? },
        Kind::ChannelLists => {
            let (first, first_start, second) = (it.list()?, it.start()?, it.list()?);
            ChannelLists { lists: [first, second], starts: [first_start, it.start()?] }
        }
        Kind::ChannelValue => ChannelValue { list: it.list()?, start: it.start()?, value: it.read("value", item)? },
        Kind::NoOverlap => NoOverlap { boxes: boxes(it)?, ignores_zero: it.flag()? },
        Kind::Cumulative => Cumulative {
            tasks: tasks(it)?,
            heights: it.read("heights", items)?,
            condition: it.condition()?,
            only_while_running: it.flag()?,
        },
        Kind::BinsInUse | Kind::BinConditions | Kind::BinBounds => {
            BinPacking { list: it.list()?, sizes: it.read("sizes", constants)?, bins: bins(kind, it)? }
        }
        Kind::Knapsack => Knapsack {
            list: it.list()?,
            sums: [
                (it.read("weights", constants)?, it.condition()?),
                (it.read("profits", constants)?, it.condition()?),
            ],
        },
        Kind::Circuit => Circuit { list: it.list()?, start: it.start()?, size: it.optional("size", item)? },
        Kind::Instantiation => {
            Instantiation { list: it.list()?, values: it.read("values", |field| or_nil(field, constant))? }
        }
        Kind::Clause => Clause(it.list()?),
    })
}

fn state(term: &[Word]) -> Checked<u32> {
    u32::try_from(constant(term)?).map_err(|_| "a state does not exist".into())
}

fn occurs(term: &[Word]) -> Checked<Occurs> {
    if let [Word::Range(low, high)] = *term { Ok(Occurs::Between(low, high)) } else { item(term).map(Occurs::Exactly) }
}

fn pair<T>(list: Vec<T>) -> Checked<[T; 2]> {
    list.try_into().map_err(|list: Vec<T>| format!("expected a row and a column, found {} items", list.len()))
}

fn tasks(it: &mut Fields) -> Checked<Vec<Task>> {
    let mut column = |name| it.optional(name, |field| or_nil(field, item));
    let columns = [column("origins")?, column("lengths")?, column("ends")?];
    let count = columns.iter().flatten().next().ok_or("a task lacks two of origin, length and end")?.len();
    if let Some(other) = columns.iter().flatten().find(|column| column.len() != count) {
        return Err(format!("{count} tasks, but {} lengths or ends", other.len()));
    }
    let mut columns = columns.map(|column| column.into_iter().flatten());
    let task = |_| {
        let parts = columns.each_mut().map(|column| column.next().flatten());
        require(parts.iter().flatten().count() >= 2, "a task lacks two of origin, length and end")?;
        let [origin, length, end] = parts;
        Ok(Task { origin, length, end })
    };
    (0..count).map(task).collect()
}

fn boxes(it: &mut Fields) -> Checked<Vec<Vec<Task>>> {
    let dimension = usize::try_from(it.read("dimension", constant)?).unwrap_or(0);
    let tasks = tasks(it)?;
    require(tasks.len().checked_rem(dimension) == Some(0), "the tasks do not make whole boxes")?;
    Ok(tasks.chunks(dimension).map(<[Task]>::to_vec).collect())
}

fn bins(kind: Kind, it: &mut Fields) -> Checked<Bins> {
    if kind == Kind::BinsInUse {
        return it.condition().map(Bins::InUse);
    }
    let start = it.start()?;
    let mut conditions = Vec::new();
    if kind == Kind::BinBounds {
        let comparison = it.comparison()?;
        require(matches!(comparison, Comparison::Le | Comparison::Eq), "operator: expected le or eq")?;
        conditions.extend(it.read("bins", items)?.into_iter().map(|bound| Condition::Compare(comparison, bound)));
    }
    while kind == Kind::BinConditions && (conditions.is_empty() || !it.is_done()) {
        conditions.push(it.condition()?);
    }
    Ok(Bins::Each { conditions, start })
}

/// Checks what holds between fields.
fn check_lengths(constraint: &Constraint, relations: &[Shape]) -> Checked<()> {
    use Constraint::*;
    match constraint {
        Table { list, relation } | SoftTable { list, relation } => match relations[*relation as usize].arity {
            arity if arity as usize == list.len() => Ok(()),
            arity => Err(format!("{} items in the list, but the tuples have {arity}", list.len())),
        },
        Ordered { list, lengths: Some(lengths), .. } if lengths.len() != list.len().saturating_sub(1) => {
            Err(format!("{} items, but {} lengths; expected one fewer", list.len(), lengths.len()))
        }
        Precedence { list, values: None, .. } if list.iter().any(|item| matches!(item, Item::Expression(_))) => {
            Err("it needs values, since the list has an expression".into())
        }
        Sum { list, coefficients, .. } => one_each(list, coefficients.as_ref(), "coefficients"),
        Cardinality { values, occurs, .. } => one_each(values, Some(occurs), "occurrences"),
        Extremum { list, .. } | ExtremumIndex { list, .. } => require(!list.is_empty(), "the list is empty"),
        ChannelLists { lists: [first, second], .. } => {
            require(first.len() <= second.len(), "the first list is longer than the second")
        }
        Cumulative { tasks, heights, .. } => one_each(tasks, Some(heights), "heights"),
        BinPacking { list, sizes, .. } => one_each(list, Some(sizes), "sizes"),
        Knapsack { list, sums: [(weights, _), (profits, _)] } => {
            one_each(list, Some(weights), "weights").and(one_each(list, Some(profits), "profits"))
        }
        Instantiation { list, values } => one_each(list, Some(values), "values"),
        _ => Ok(()),
    }
}

fn one_each<T, U>(list: &[T], others: Option<&Vec<U>>, name: &str) -> Checked<()> {
    match others {
        Some(others) if others.len() != list.len() => Err(format!("{} items, but {} {name}", list.len(), others.len())),
        _ => Ok(()),
    }
}
