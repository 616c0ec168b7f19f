//! Reads the fields of a form one after another, each as what its kind expects there.

use super::expression::{Item, Operator};
use super::parts::{Condition, Connective, Extreme, Rank, Task, Transition};
use super::terms::{choose, constant, constants, item, items, or_nil, pair, ranges, start, state, terms};
use super::word::Word;
use crate::error::{Checked, require};
use crate::layout::Shape;
use crate::{Comparison, MAX_LOGIC_DEPTH};

const COMPARISONS: [Comparison; 6] =
    [Comparison::Eq, Comparison::Ne, Comparison::Ge, Comparison::Gt, Comparison::Le, Comparison::Lt];
const IN: i64 = 6;
const NOT_IN: i64 = 7;

type Rows<T> = Vec<Vec<T>>;

/// A `name` says in an error which field is meant.
pub struct Fields<'a> {
    /// The fields end to end, and where each ends. Those before `start` are read.
    words: &'a [Word],
    ends: &'a [usize],
    start: usize,
    relations: &'a [Shape],
    /// That of the last list, with which later fields go.
    length: usize,
    /// The number of logical constraints around these fields.
    depth: usize,
}

impl<'a> Fields<'a> {
    pub fn new(words: &'a [Word], ends: &'a [usize], relations: &'a [Shape]) -> Self {
        Fields { words, ends, start: 0, relations, length: 0, depth: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn read<T>(&mut self, name: &str, read: impl FnOnce(&'a [Word]) -> Checked<T>) -> Checked<T> {
        let &end = self.ends.split_off_first().ok_or_else(|| format!("{name}: it is missing"))?;
        let start = std::mem::replace(&mut self.start, end);
        read(&self.words[start..end]).map_err(|what| format!("{name}: {what}"))
    }

    /// All the remaining fields, each by `read`.
    pub fn rest<T>(&mut self, mut read: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        std::iter::from_fn(|| (!self.is_done()).then(|| read(self))).collect()
    }

    pub fn optional<T>(&mut self, name: &str, read: impl FnOnce(&'a [Word]) -> Checked<T>) -> Checked<Option<T>> {
        self.read(name, |field| if field == [Word::Nil] { Ok(None) } else { read(field).map(Some) })
    }

    pub fn list(&mut self) -> Checked<Vec<Item>> {
        self.named_list("list")
    }

    pub fn named_list(&mut self, name: &str) -> Checked<Vec<Item>> {
        self.read(name, items).inspect(|list| self.length = list.len())
    }

    pub fn nonempty_list(&mut self) -> Checked<Vec<Item>> {
        self.list().and_then(|list| require(!list.is_empty(), "the list is empty").map(|()| list))
    }

    /// A field with a term for each item of the last list.
    pub fn one_each<T>(&mut self, name: &str, read: impl FnOnce(&'a [Word]) -> Checked<Vec<T>>) -> Checked<Vec<T>> {
        self.read(name, read).and_then(|terms| self.check_length(name, &terms).map(|()| terms))
    }

    /// Likewise, but it may be absent.
    pub fn one_each_if_given<T>(
        &mut self,
        name: &str,
        read: fn(&[Word]) -> Checked<Vec<T>>,
    ) -> Checked<Option<Vec<T>>> {
        let terms = self.optional(name, read)?;
        terms.iter().try_for_each(|terms| self.check_length(name, terms)).map(|()| terms)
    }

    fn check_length<T>(&self, name: &str, terms: &[T]) -> Checked<()> {
        if terms.len() == self.length {
            Ok(())
        } else {
            Err(format!("{} items, but {} {name}", self.length, terms.len()))
        }
    }

    /// The position of a relation that is soft, or of one that is not.
    pub fn relation(&mut self, is_soft: bool) -> Checked<u32> {
        let relations = self.relations;
        self.read("relation", |field| {
            let index = u32::try_from(constant(field)?).ok().filter(|&index| (index as usize) < relations.len());
            let index = index.ok_or("it does not exist")?;
            let has_costs = relations[index as usize].default_cost.is_some();
            require(has_costs == is_soft, "only a soft table has a soft one, and it has no other").map(|()| index)
        })
    }

    /// A relation, and a list of its arity.
    pub fn table(&mut self, is_soft: bool) -> Checked<(u32, Vec<Item>)> {
        let (relation, list) = (self.relation(is_soft)?, self.list()?);
        match self.relations[relation as usize].arity {
            arity if arity as usize == list.len() => Ok((relation, list)),
            arity => Err(format!("{} items in the list, but the tuples have {arity}", list.len())),
        }
    }

    pub fn except(&mut self) -> Checked<Vec<i64>> {
        self.read("except", constants)
    }

    /// All the remaining fields, which are equally long lists.
    pub fn rows(&mut self) -> Checked<Vec<Vec<Item>>> {
        let mut rows = vec![self.list()?];
        require(!rows[0].is_empty(), "a list is empty")?;
        while !self.is_done() {
            let (row, first) = (self.list()?, rows[0].len());
            if row.len() != first {
                return Err(format!("one list has {first} items, but another has {}", row.len()));
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// One of `choices`, by its position.
    pub fn choice<T: Copy>(&mut self, name: &str, choices: &[T]) -> Checked<T> {
        self.read(name, |field| choose(constant(field)?, choices))
    }

    pub fn flag(&mut self) -> Checked<bool> {
        self.choice("flag", &[false, true])
    }

    pub fn extreme(&mut self) -> Checked<Extreme> {
        self.choice("extreme", &[Extreme::Minimum, Extreme::Maximum])
    }

    pub fn rank(&mut self) -> Checked<Rank> {
        self.choice("rank", &[Rank::Any, Rank::First, Rank::Last])
    }

    pub fn comparison(&mut self) -> Checked<Comparison> {
        self.choice("operator", &COMPARISONS)
    }

    pub fn order(&mut self) -> Checked<Comparison> {
        let comparison = self.comparison()?;
        require(!matches!(comparison, Comparison::Eq | Comparison::Ne), "operator: expected lt, le, ge or gt")?;
        Ok(comparison)
    }

    pub fn start(&mut self) -> Checked<i64> {
        self.read("start index", start)
    }

    pub fn condition(&mut self) -> Checked<Condition> {
        self.read("condition", condition)
    }

    pub fn connective(&mut self) -> Checked<Connective> {
        use Connective::*;
        self.choice("connective", &[Not, And, Or, Xor, Iff, IfThen, IfThenElse])
    }

    /// A kind and a count, and then so many fields: the code of that kind, and those fields.
    pub fn nested(&mut self) -> Checked<(u64, Fields<'a>)> {
        if self.depth == MAX_LOGIC_DEPTH {
            return Err(format!("constraints are nested beyond the limit of {MAX_LOGIC_DEPTH}"));
        }
        let [code, count] = self.read("operand", |field| pair(terms(field, state)?))?;
        let ends = self.ends.split_off(..count as usize).ok_or("an operand lacks fields")?;
        let nested = Fields { ends, depth: self.depth + 1, ..*self };
        self.start = ends.last().copied().unwrap_or(self.start);
        Ok((code.into(), nested))
    }

    /// A condition in which columns stand for items of the list, or `*`.
    pub fn hybrid_cell(&mut self, list: &[Item]) -> Checked<Option<Condition>> {
        let resolve = |&word: &Word| match word {
            Word::Column(position) => match list.get(position as usize) {
                Some(&Item::Variable(variable)) => Ok(Word::Variable(variable)),
                Some(&Item::Constant(constant)) => Ok(Word::Constant(constant)),
                _ => Err(format!("c{position} is no variable of the list")),
            },
            Word::Apply(Operator::Add | Operator::Sub, 2) | Word::Constant(_) | Word::Range(..) => Ok(word),
            _ => Err("expected integers, columns, sums and differences".into()),
        };
        self.optional("tuples", |field| condition(&field.iter().map(resolve).collect::<Checked<Vec<_>>>()?))
    }

    /// The two states of each transition end to end, and then the condition of each.
    pub fn transitions(&mut self) -> Checked<Vec<Transition>> {
        let states = self.read("transitions", |field| terms(field, state))?;
        require(states.len() % 2 == 0, "a transition lacks a state")?;
        let transition = |ends: &[u32]| match self.condition()? {
            Condition::Compare(_, Item::Variable(_) | Item::Expression(_)) => Err("a label is not constant".into()),
            condition => Ok(Transition { from: ends[0], condition, to: ends[1] }),
        };
        states.chunks(2).map(transition).collect()
    }

    /// Excepted tuples end to end, and then lists of their length.
    pub fn excepted_rows(&mut self) -> Checked<(Rows<i64>, Rows<Item>)> {
        let (except, lists) = (self.except()?, self.rows()?);
        require(except.len() % lists[0].len() == 0, "an excepted tuple is not as long as the lists")?;
        Ok((except.chunks(lists[0].len()).map(<[i64]>::to_vec).collect(), lists))
    }

    /// Origins, lengths and ends. They count as the last list.
    pub fn tasks(&mut self) -> Checked<Vec<Task>> {
        let mut column = |name| self.optional(name, |field| or_nil(field, item));
        let columns = [column("origins")?, column("lengths")?, column("ends")?];
        let count = columns.iter().flatten().next().ok_or("a task lacks two of origin, length and end")?.len();
        if let Some(other) = columns.iter().flatten().find(|column| column.len() != count) {
            return Err(format!("{count} tasks, but {} lengths or ends", other.len()));
        }
        self.length = count;
        let mut columns = columns.map(|column| column.into_iter().flatten());
        let task = |_| {
            let parts = columns.each_mut().map(|column| column.next().flatten());
            require(parts.iter().flatten().count() >= 2, "a task lacks two of origin, length and end")?;
            let [origin, length, end] = parts;
            Ok(Task { origin, length, end })
        };
        (0..count).map(task).collect()
    }

    /// A dimension, and tasks.
    pub fn boxes(&mut self) -> Checked<Vec<Vec<Task>>> {
        let dimension = usize::try_from(self.read("dimension", constant)?).unwrap_or(0);
        let tasks = self.tasks()?;
        require(tasks.len().checked_rem(dimension) == Some(0), "the tasks do not make whole boxes")?;
        Ok(tasks.chunks(dimension).map(<[Task]>::to_vec).collect())
    }
}

fn condition(field: &[Word]) -> Checked<Condition> {
    match *field {
        [Word::Constant(IN), ref set @ ..] => ranges(set).map(Condition::In),
        [Word::Constant(NOT_IN), ref set @ ..] => ranges(set).map(Condition::NotIn),
        [Word::Constant(code), ref operand @ ..] => Ok(Condition::Compare(choose(code, &COMPARISONS)?, item(operand)?)),
        _ => Err("it has no operator".into()),
    }
}
