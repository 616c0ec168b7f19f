//! Writes a problem as XCSP 2.1. The native file names only variables, so all else is named by its position.

use std::collections::HashSet;
use std::fmt::Display;

use crate::problem::{Body, Constraint, Instruction, Predicate, Problem, Relation, Task, Term};
use crate::{Result, compare, xcsp};

/// An unused predicate can claim any number of parameters in four bytes; this bounds the text written for them.
const MAX_PARAMETERS: usize = 1 << 24;

/// Fails if no XML converts to this problem, as when two variables of a forged file have one name.
pub fn to_xml(problem: &Problem) -> Result<String> {
    if problem.predicates.iter().any(|predicate| predicate.parameters > MAX_PARAMETERS) {
        return Err(format!("a predicate exceeds the limit of {MAX_PARAMETERS} parameters"));
    }
    let xml = write(problem);
    let reread = xcsp::read(xml.as_bytes()).map_err(|fault| fault.message);
    reread
        .and_then(|(reread, _)| compare::same(&reread, problem))
        .map_err(|why| format!("no XML gives this file: {why}"))?;
    Ok(xml)
}

fn write(problem: &Problem) -> String {
    let speller = Speller { problem, names: problem.variables.iter().map(|variable| &*variable.name).collect() };
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<instance>\n");
    xml += "  <presentation format=\"XCSP 2.1\"/>\n";
    xml += &section("Domains", &problem.domains, |position, ranges| domain(position, ranges));
    xml += &section("Variables", &problem.variables, |position, variable| {
        format!(r#"<variable name="{}" domain="D{}"/>"#, speller.variable(position), variable.domain)
    });
    xml += &section("Relations", &problem.relations, relation);
    xml += &section("Predicates", &problem.predicates, predicate);
    xml += &section("Constraints", &problem.constraints, |position, item| speller.constraint(position, item));
    xml + "</instance>\n"
}

fn section<T>(title: &str, items: &[T], spell: impl Fn(usize, &T) -> String) -> String {
    let tag = title.to_lowercase();
    let lines = items.iter().enumerate().map(|(position, item)| format!("    {}\n", spell(position, item)));
    format!("  <{tag} nb{title}=\"{}\">\n{}  </{tag}>\n", items.len(), join(lines, ""))
}

fn join(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let mut text = String::new();
    for (position, item) in items.into_iter().enumerate() {
        text += if position == 0 { "" } else { separator };
        text += &item.to_string();
    }
    text
}

fn domain(position: usize, ranges: &[(i32, i32)]) -> String {
    let count: u64 = ranges.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).sum();
    let words = ranges.iter().map(|(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") });
    format!(r#"<domain name="D{position}" nbValues="{count}">{}</domain>"#, join(words, " "))
}

fn relation(position: usize, relation: &Relation) -> String {
    let (arity, rows, semantics) = (relation.arity, relation.rows().len(), relation.semantics());
    let tuples = join(relation.rows().map(|row| join(row, " ")), "|");
    format!(
        r#"<relation name="R{position}" arity="{arity}" nbTuples="{rows}" semantics="{semantics}">{tuples}</relation>"#
    )
}

fn predicate(position: usize, predicate: &Predicate) -> String {
    let formals = join((0..predicate.parameters).map(|formal| format!("int p{formal}")), " ");
    let expression = format!("<expression><functional>{}</functional></expression>", functional(&predicate.code));
    format!(r#"<predicate name="P{position}"><parameters>{formals}</parameters>{expression}</predicate>"#)
}

/// Postfix code read backwards meets each operator before its operands, so the text is built from its end.
fn functional(code: &[Instruction]) -> String {
    let mut pieces = Vec::new();
    // The operators whose `)` is written, each with the number of operands still to come.
    let mut open: Vec<(&str, usize)> = Vec::new();
    for &instruction in code.iter().rev() {
        pieces.push(match instruction {
            Instruction::Constant(constant) => constant.to_string(),
            Instruction::Parameter(formal) => format!("p{formal}"),
            Instruction::Operator(name, 0) => name.into(),
            Instruction::Operator(name, operands) => {
                open.push((name, operands));
                pieces.push(")".into());
                continue;
            }
        });
        while let Some((name, missing)) = open.pop() {
            if missing > 1 {
                open.push((name, missing - 1));
                pieces.push(",".into());
                break;
            }
            pieces.push(format!("{name}("));
        }
    }
    join(pieces.iter().rev(), "")
}

/// Spells whatever mentions variables.
struct Speller<'a> {
    problem: &'a Problem,
    names: HashSet<&'a str>,
}

impl Speller<'_> {
    fn constraint(&self, position: usize, Constraint { scope, body }: &Constraint) -> String {
        let (reference, parameters) = self.body(scope, body);
        let (arity, scope) = (scope.len(), join(scope.iter().map(|&variable| self.variable(variable)), " "));
        let tag = format!(r#"constraint name="C{position}" arity="{arity}" scope="{scope}" reference="{reference}""#);
        match parameters.is_empty() {
            true => format!("<{tag}/>"),
            false => format!("<{tag}><parameters>{parameters}</parameters></constraint>"),
        }
    }

    /// The reference and the parameters.
    fn body(&self, scope: &[usize], body: &Body) -> (String, String) {
        let terms = |terms: &[Term]| join(terms.iter().map(|&term| self.term(term)), " ");
        let (global, parameters) = match body {
            Body::Relation(relation) => return (format!("R{relation}"), String::new()),
            Body::Predicate { predicate, arguments } => return (format!("P{predicate}"), terms(arguments)),
            Body::AllDifferent(list) if scope.iter().map(|&it| Term::Variable(it)).eq(list.iter().copied()) => {
                ("allDifferent", String::new())
            }
            Body::AllDifferent(list) => ("allDifferent", format!("[ {} ]", terms(list))),
            Body::WeightedSum { terms: products, comparison, bound } => {
                let products = products.iter().map(|&(k, term)| format!("{{ {} }}", terms(&[Term::Constant(k), term])));
                ("weightedSum", format!("[ {} ] <{comparison}/> {}", join(products, " "), self.term(*bound)))
            }
            Body::Element { index, list, value } => {
                ("element", format!("{} [ {} ] {}", self.term(*index), terms(list), self.term(*value)))
            }
            Body::Cumulative { tasks, limit } => {
                let tasks = join(tasks.iter().map(|task| self.task(task)), " ");
                ("cumulative", format!("[ {tasks} ] {}", self.term(*limit)))
            }
        };
        (format!("global:{global}"), parameters)
    }

    fn task(&self, task: &Task) -> String {
        let span = task.span.map(|term| term.map_or("<nil/>".into(), |term| self.term(term)));
        format!("{{ {} {} }}", join(span, " "), self.term(task.height))
    }

    /// A constant gets leading zeros for as long as it would read as a variable's name.
    fn term(&self, term: Term) -> String {
        let mut word = match term {
            Term::Variable(variable) => return self.variable(variable),
            Term::Constant(constant) => constant.to_string(),
        };
        while self.names.contains(&*word) {
            word.insert(word.starts_with('-').into(), '0');
        }
        word
    }

    fn variable(&self, position: usize) -> String {
        let mut escaped = String::new();
        for character in self.problem.variables[position].name.chars() {
            match character.is_control() || "<>&\"".contains(character) {
                true => escaped += &format!("&#{};", u32::from(character)),
                false => escaped.push(character),
            }
        }
        escaped
    }
}
