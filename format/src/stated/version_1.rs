//! Restates the directory of a file of version 1.

use super::{Condition, Constraint, Declaration, Instruction, Item, Language, Operator, Outline, Rank, Task};
use crate::{Body, Comparison, Instance, Op, Term};

pub(crate) fn outline_of(instance: &Instance) -> Outline {
    let widen = |domain: &crate::Domain| domain.ranges.iter().map(|&(low, high)| (low.into(), high.into())).collect();
    let declare = |variable: &crate::Variable| Declaration {
        name: variable.name.clone(),
        shape: Vec::new(),
        holes: Vec::new(),
        is_symbolic: false,
    };
    Outline {
        language: Language::Xcsp2,
        domains: instance.domains.iter().map(widen).collect(),
        variables: instance.variables.iter().map(|variable| variable.domain).collect(),
        declarations: instance.variables.iter().map(declare).collect(),
        symbols: Vec::new(),
        labels: Vec::new(),
        objective: None,
    }
}

pub(crate) fn constraint_of(instance: &Instance, constraint: &crate::Constraint) -> Constraint {
    let items = |terms: &[Term]| terms.iter().copied().map(item).collect();
    match &constraint.body {
        &Body::Relation(relation) => {
            Constraint::Table { list: constraint.scope.iter().copied().map(Item::Variable).collect(), relation }
        }
        Body::Predicate { predicate, arguments } => {
            let code = &instance.predicates[*predicate as usize].code;
            Constraint::Intension(code.iter().map(|&op| instruction(op, arguments)).collect())
        }
        Body::AllDifferent(terms) => Constraint::AllDifferent { list: items(terms), except: Vec::new() },
        Body::WeightedSum(sum) => Constraint::Sum {
            list: sum.terms.iter().map(|&(_, term)| item(term)).collect(),
            coefficients: Some(sum.terms.iter().map(|&(weight, _)| Item::Constant(weight.into())).collect()),
            condition: Condition::Compare(sum.comparison, item(sum.bound)),
        },
        Body::Element(element) => Constraint::Element {
            list: items(&element.list),
            start: 1,
            index: Some(item(element.index)),
            rank: Rank::Any,
            condition: Condition::Compare(Comparison::Eq, item(element.value)),
        },
        Body::Cumulative(cumulative) => {
            let task = |task: &crate::Task| Task {
                origin: task.origin.map(item),
                length: task.duration.map(item),
                end: task.end.map(item),
            };
            Constraint::Cumulative {
                tasks: cumulative.tasks.iter().map(task).collect(),
                heights: cumulative.tasks.iter().map(|task| item(task.height)).collect(),
                condition: Condition::Compare(Comparison::Le, item(cumulative.limit)),
                only_while_running: true,
            }
        }
    }
}

/// In XCSP 2.x, `xor` and `iff` compare their two operands as numbers, and not as truths.
pub(crate) fn with_logic_of_xcsp2(mut constraint: Constraint) -> Constraint {
    if let Constraint::Intension(code) | Constraint::SoftExpression(code) = &mut constraint {
        for instruction in code {
            match instruction {
                Instruction::Apply(operator @ Operator::Xor, 2) => *operator = Operator::Ne,
                Instruction::Apply(operator @ Operator::Iff, 2) => *operator = Operator::Eq,
                _ => {}
            }
        }
    }
    constraint
}

fn item(term: Term) -> Item {
    match term {
        Term::Variable(variable) => Item::Variable(variable),
        Term::Constant(constant) => Item::Constant(constant.into()),
    }
}

fn instruction(op: Op, arguments: &[Term]) -> Instruction {
    let operator = match op {
        Op::Parameter(formal) => match arguments[formal as usize] {
            Term::Variable(variable) => return Instruction::Variable(variable),
            Term::Constant(constant) => return Instruction::Constant(constant.into()),
        },
        Op::Constant(constant) => return Instruction::Constant(constant.into()),
        Op::True => return Instruction::Constant(1),
        Op::False => return Instruction::Constant(0),
        Op::Neg => Operator::Neg,
        Op::Abs => Operator::Abs,
        Op::Add => Operator::Add,
        Op::Sub => Operator::Sub,
        Op::Mul => Operator::Mul,
        Op::Div => Operator::Div,
        Op::Mod => Operator::Mod,
        Op::Pow => Operator::Pow,
        Op::Min => Operator::Min,
        Op::Max => Operator::Max,
        Op::If => Operator::If,
        Op::Eq => Operator::Eq,
        Op::Ne => Operator::Ne,
        Op::Ge => Operator::Ge,
        Op::Gt => Operator::Gt,
        Op::Le => Operator::Le,
        Op::Lt => Operator::Lt,
        Op::Not => Operator::Not,
        Op::And => Operator::And,
        Op::Or => Operator::Or,
        Op::Xor => Operator::Xor,
        Op::Iff => Operator::Iff,
    };
    Instruction::Apply(operator, op.operands() as u32)
}
