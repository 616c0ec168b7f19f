//! Gives a file of version 2 or 3 the [`Instance`] that it would have had in version 1.

use super::directory::{Directory, Record};
use super::template::Template;
use super::{Kind, Word, restate};
use crate::layout::Shape;
use crate::stated::{self, Condition, Item, Language, Operator, Outline, Rank};
use crate::{
    Body, Comparison, Constraint, Cumulative, Domain, Element, Instance, Op, Predicate, Task, Term, Variable,
    WeightedSum, validate,
};

/// `None` if version 1 cannot state the instance.
pub fn instance_of(directory: &Directory, bytes: &[u8], outline: &Outline, shapes: &[Shape]) -> Option<Instance> {
    let is_plain = outline.language == Language::Xcsp2
        && outline.objective.is_none()
        && outline.declarations.len() == outline.variables.len()
        && shapes.iter().all(|shape| !shape.is_starred && shape.width <= 4 && shape.default_cost.is_none());
    is_plain.then_some(())?;
    let range = |&(low, high): &(i64, i64)| Some((low.try_into().ok()?, high.try_into().ok()?));
    let names = outline.declarations.iter().map(|declaration| declaration.name.clone());
    let (mut cursor, mut record) = (directory.records(bytes), Record::default());
    let mut next = |_| record.read(&mut cursor, outline).ok().and_then(|()| constraint(&record, shapes));
    let instance = Instance {
        domains: all(&outline.domains, |ranges| Some(Domain { ranges: all(ranges, range)? }))?,
        variables: names.zip(&outline.variables).map(|(name, &domain)| Variable { name, domain }).collect(),
        predicates: all(&directory.templates, predicate)?,
        constraints: (0..directory.constraint_count).map(&mut next).collect::<Option<_>>()?,
    };
    validate::instance(&instance, shapes).is_ok().then_some(instance)
}

fn all<T, U>(list: &[T], convert: impl Fn(&T) -> Option<U>) -> Option<Vec<U>> {
    list.iter().map(convert).collect()
}

fn predicate(template: &Template) -> Option<Predicate> {
    (template.form.kind == Kind::Intension).then_some(())?;
    Some(Predicate { parameters: template.parameters, code: all(&template.form.words, op)? })
}

fn op(word: &Word) -> Option<Op> {
    let op = match *word {
        Word::Constant(value) => Op::Constant(value.try_into().ok()?),
        Word::Parameter(position) => Op::Parameter(position),
        Word::Truth(true) => Op::True,
        Word::Truth(false) => Op::False,
        Word::Apply(operator, _) => match operator {
            Operator::Neg => Op::Neg,
            Operator::Abs => Op::Abs,
            Operator::Add => Op::Add,
            Operator::Sub => Op::Sub,
            Operator::Mul => Op::Mul,
            Operator::Div => Op::Div,
            Operator::Mod => Op::Mod,
            Operator::Pow => Op::Pow,
            Operator::Min => Op::Min,
            Operator::Max => Op::Max,
            Operator::If => Op::If,
            Operator::Eq => Op::Eq,
            Operator::Ne => Op::Ne,
            Operator::Ge => Op::Ge,
            Operator::Gt => Op::Gt,
            Operator::Le => Op::Le,
            Operator::Lt => Op::Lt,
            Operator::Not => Op::Not,
            Operator::And => Op::And,
            Operator::Or => Op::Or,
            Operator::Xor => Op::Xor,
            Operator::Iff => Op::Iff,
            Operator::Sqr | Operator::Dist | Operator::Imp | Operator::In | Operator::NotIn => return None,
        },
        Word::Variable(_) | Word::Rest | Word::Nil | Word::Range(..) | Word::Column(_) | Word::Set(_) => return None,
    };
    (op.operands() == word.operands()).then_some(op)
}

fn constraint(record: &Record, shapes: &[Shape]) -> Option<Constraint> {
    let is_table = record.template.is_none() && record.form.kind == Kind::Table;
    let scope = if is_table { record.form.get(1)? } else { &record.scope };
    let scope = all(scope, |word| if let Word::Variable(variable) = *word { Some(variable) } else { None })?;
    let body = match record.template {
        Some(template) => {
            let arguments = all(&record.arguments, |word| term(&crate::stated::terms::item(&[*word]).ok()?))?;
            Body::Predicate { predicate: template as u32, arguments: arguments.into() }
        }
        None => body(restate::constraint(&record.form, shapes).ok()?)?,
    };
    Some(Constraint { scope: scope.into(), body })
}

fn body(constraint: stated::Constraint) -> Option<Body> {
    use Condition::Compare;
    use stated::Constraint as Stated;
    Some(match constraint {
        Stated::Table { relation, .. } => Body::Relation(relation),
        Stated::AllDifferent { list, except } if except.is_empty() => Body::AllDifferent(all(&list, term)?.into()),
        Stated::Sum { list, coefficients: Some(coefficients), condition: Compare(comparison, bound) } => {
            let weight = |item: &Item| if let Term::Constant(weight) = term(item)? { Some(weight) } else { None };
            let terms = all(&coefficients, weight)?.into_iter().zip(all(&list, term)?).collect();
            Body::WeightedSum(Box::new(WeightedSum { terms, comparison, bound: term(&bound)? }))
        }
        Stated::Element { list, start: 1, index, rank: Rank::Any, condition: Compare(Comparison::Eq, value) } => {
            Body::Element(Box::new(Element { index: term(&index?)?, list: all(&list, term)?, value: term(&value)? }))
        }
        Stated::Cumulative { tasks, heights, condition: Compare(Comparison::Le, limit), only_while_running: true } => {
            let part = |item: &Option<Item>| item.as_ref().map_or(Some(None), |item| term(item).map(Some));
            let task = |(task, height): (&stated::Task, &Item)| {
                let (origin, duration, end) = (part(&task.origin)?, part(&task.length)?, part(&task.end)?);
                Some(Task { origin, duration, end, height: term(height)? })
            };
            let tasks = tasks.iter().zip(&heights).map(task).collect::<Option<_>>()?;
            Body::Cumulative(Box::new(Cumulative { tasks, limit: term(&limit)? }))
        }
        _ => return None,
    })
}

fn term(item: &Item) -> Option<Term> {
    match *item {
        Item::Variable(variable) => Some(Term::Variable(variable)),
        Item::Constant(constant) => constant.try_into().ok().map(Term::Constant),
        Item::Expression(_) => None,
    }
}
