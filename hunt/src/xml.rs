//! A case as XCSP 2.1.

use std::fmt::Debug;

use arcwise_format::{self as format, Body, Op, Predicate, Task, Term, Variable};

use crate::Case;
use crate::native::Relation;

impl Case {
    pub fn to_xml(&self) -> String {
        let (instance, relations) = self.state();
        let sections = [
            section("Domains", &instance.domains, domain),
            section("Variables", &instance.variables, variable),
            section("Relations", &relations, relation),
            section("Predicates", &instance.predicates, predicate),
            section("Constraints", &instance.constraints, constraint),
        ];
        format!("<instance>\n<presentation format=\"XCSP 2.1\"/>\n{}</instance>\n", sections.concat())
    }
}

fn section<T>(title: &str, items: &[T], element: fn(usize, &T) -> String) -> String {
    let lines: String = items.iter().enumerate().map(|(at, item)| format!("  {}\n", element(at, item))).collect();
    let tag = title.to_lowercase();
    format!("<{tag} nb{title}=\"{}\">\n{lines}</{tag}>\n", items.len())
}

fn domain(at: usize, domain: &format::Domain) -> String {
    let range = |&(low, high): &(i32, i32)| if low == high { low.to_string() } else { format!("{low}..{high}") };
    let size = crate::Domain(domain.ranges.clone()).size();
    format!(r#"<domain name="D{at}" nbValues="{size}">{}</domain>"#, words(&domain.ranges, range))
}

fn variable(_: usize, Variable { name, domain }: &Variable) -> String {
    format!(r#"<variable name="{name}" domain="D{domain}"/>"#)
}

fn relation(at: usize, (semantics, arity, cells): &Relation) -> String {
    let rows: Vec<String> = cells.chunks(*arity).map(|row| words(row, i32::to_string)).collect();
    let (count, semantics, rows) = (rows.len(), keyword(semantics), rows.join("|"));
    format!(r#"<relation name="R{at}" arity="{arity}" nbTuples="{count}" semantics="{semantics}">{rows}</relation>"#)
}

fn predicate(at: usize, predicate: &Predicate) -> String {
    let mut stack: Vec<String> = Vec::new();
    for op in &predicate.code {
        let operands = stack.split_off(stack.len() - op.operands());
        stack.push(match op {
            Op::Constant(constant) => constant.to_string(),
            Op::Parameter(position) => format!("X{position}"),
            Op::True | Op::False => keyword(op),
            _ => format!("{}({})", keyword(op), operands.join(",")),
        });
    }
    let formals = words(0..predicate.parameters, |position| format!("int X{position}"));
    let expression = format!("<expression><functional>{}</functional></expression>", stack[0]);
    format!(r#"<predicate name="P{at}"><parameters>{formals}</parameters>{expression}</predicate>"#)
}

fn constraint(at: usize, constraint: &format::Constraint) -> String {
    let scope = words(&constraint.scope, |var| format!("V{var}"));
    let start = format!(r#"<constraint name="C{at}" arity="{}" scope="{scope}""#, constraint.scope.len());
    let (reference, parameters) = match &constraint.body {
        Body::Relation(relation) => return format!(r#"{start} reference="R{relation}"/>"#),
        Body::Predicate { predicate, arguments } => (format!("P{predicate}"), words(arguments, term)),
        Body::AllDifferent(terms) => ("global:allDifferent".into(), format!("[ {} ]", words(terms, term))),
        Body::WeightedSum(sum) => {
            let products = words(&sum.terms, |(weight, factor)| format!("{{ {weight} {} }}", term(factor)));
            let parameters = format!("[ {products} ] <{}/> {}", keyword(&sum.comparison), term(&sum.bound));
            ("global:weightedSum".into(), parameters)
        }
        Body::Element(element) => {
            let list = words(&element.list, term);
            ("global:element".into(), format!("{} [ {list} ] {}", term(&element.index), term(&element.value)))
        }
        Body::Cumulative(cumulative) => {
            ("global:cumulative".into(), format!("[ {} ] {}", words(&cumulative.tasks, task), term(&cumulative.limit)))
        }
    };
    format!(r#"{start} reference="{reference}"><parameters>{parameters}</parameters></constraint>"#)
}

fn task(task: &Task) -> String {
    let fields = [task.origin, task.duration, task.end, Some(task.height)];
    format!("{{ {} }}", words(fields, |field| field.as_ref().map_or("<nil/>".into(), term)))
}

fn term(term: &Term) -> String {
    match term {
        Term::Variable(var) => format!("V{var}"),
        Term::Constant(constant) => constant.to_string(),
    }
}

/// The format's variants are named after XCSP's keywords.
fn keyword(variant: &impl Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn words<T>(items: impl IntoIterator<Item = T>, word: impl Fn(T) -> String) -> String {
    items.into_iter().map(word).collect::<Vec<_>>().join(" ")
}
