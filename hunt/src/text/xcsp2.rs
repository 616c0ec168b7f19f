//! A case as XCSP 2.1, weighted or not. Equal domains, relations and predicates are stated once, as in real instances.

use super::globals::{as_global, keys};
use super::{Writer, intern, joined, ranges};
use crate::case::INFINITY;
use crate::node::Node;
use crate::term::{Term, var};

/// What the constraints refer to. Each definition is the text that follows its name.
#[derive(Default)]
struct Definitions {
    relations: Vec<String>,
    predicates: Vec<String>,
    functions: Vec<String>,
}

impl Writer<'_> {
    pub fn xcsp2(&mut self) -> String {
        let (case, mut domains, mut defined) = (self.case, Vec::new(), Definitions::default());
        let variables = Vec::from_iter(case.variables.iter().map(|variable| {
            let mut domain = variable.domain.clone();
            domain.rotate_left(usize::from(self.varies(8)));
            let definition = format!(r#"nbValues="{}">{}"#, variable.size(), ranges(&domain));
            format!(r#"domain="D{}">"#, intern(&mut domains, definition))
        }));
        let constraints = Vec::from_iter(case.nodes().iter().map(|node| self.constraint(node, &mut defined)));
        let (kind, costs) = match case.cost_limits() {
            Some((initial, top)) => {
                let initial = if initial > 0 { format!(r#" initialCost="{initial}""#) } else { String::new() };
                ("WCSP", format!(r#" maximalCost="{}"{initial}"#, cost(top, "infinity")))
            }
            None => ("CSP", String::new()),
        };
        let sections = [
            section("Domain", "", &domains),
            section("Variable", "", &variables),
            section("Relation", "", &defined.relations),
            section("Predicate", "", &defined.predicates),
            section("Function", "", &defined.functions),
            section("Constraint", &costs, &constraints),
        ];
        format!("<instance>\n<presentation format=\"XCSP 2.1\" type=\"{kind}\"/>\n{}</instance>\n", sections.concat())
    }

    fn constraint(&mut self, node: &Node, defined: &mut Definitions) -> String {
        let mut scope: Vec<Term> = node.variables().into_iter().map(var).collect();
        let (reference, parameters) = match node.tag {
            "extension" | "soft" => {
                scope = node.terms_of("list").into();
                (format!("R{}", intern(&mut defined.relations, self.relation(node))), None)
            }
            "intension" => {
                let (definition, arguments) = self.predicate(node);
                (format!("P{}", intern(&mut defined.predicates, format!(">{definition}"))), Some(arguments))
            }
            "function" => {
                let (definition, arguments) = self.predicate(node);
                (
                    format!("F{}", intern(&mut defined.functions, format!("return=\"int\">{definition}"))),
                    Some(arguments),
                )
            }
            _ => {
                let (name, parameters) = as_global(node).expect("XCSP 2.x can state the constraint");
                let spelt = if self.varies(4) { name.replace('_', "") } else { name.into() };
                (format!("global:{spelt}"), Some(joined(&parameters, " ", |term| self.parameter(name, term))))
            }
        };
        let parameters = parameters.map(|text| format!("<parameters>{text}</parameters>")).unwrap_or_default();
        format!(r#"arity="{}" scope="{}" reference="{reference}">{parameters}"#, scope.len(), self.words(&scope))
    }

    fn relation(&mut self, node: &Node) -> String {
        let (arity, rows) = (node.terms_of("list").len(), &node.children[1]);
        let mut last_cost = None;
        let text = joined(&rows.terms, "|", |row| match row.parts().split_at(arity) {
            (cells, &[Term::Integer(own)]) if last_cost.replace(own) != Some(own) || self.varies(4) => {
                format!("{}:{}", cost(own.into(), "<infinity/>"), self.words(cells))
            }
            (cells, _) => self.words(cells),
        });
        let semantics = match node.number("defaultCost") {
            Some(default) => format!(r#"soft" defaultCost="{}"#, cost(default, "infinity")),
            None => rows.tag.into(),
        };
        format!(r#"arity="{arity}" nbTuples="{}" semantics="{semantics}">{text}"#, rows.terms.len())
    }

    /// The definition, and the arguments for it. Odd constants become arguments and even ones stay, so that both
    /// spellings occur. In some cases, each mention of a term is a parameter of its own.
    fn predicate(&self, node: &Node) -> (String, String) {
        let (mut body, mut arguments) = (node.terms_of("function")[0].clone(), Vec::new());
        body.walk(&mut |term| {
            if matches!(*term, Term::Variable(_)) || matches!(*term, Term::Integer(value) if value % 2 != 0) {
                let mention = if self.case.spelling % 2 == 1 { arguments.len() } else { 0 };
                *term = Term::Parameter(intern(&mut arguments, (term.clone(), mention)));
            }
        });
        let (formals, body) = (joined(0..arguments.len(), " ", |at| format!("int X{at}")), self.term(&body));
        let text =
            format!("<parameters>{formals}</parameters><expression><functional>{body}</functional></expression>");
        (text, joined(&arguments, " ", |(term, _)| self.term(term)))
    }

    fn parameter(&mut self, global: &str, term: &Term) -> String {
        match term {
            Term::Word(word) => format!("<{word}/>"),
            Term::Set(items) => format!("[ {} ]", joined(items, " ", |item| self.parameter(global, item))),
            Term::Tuple(fields) if self.varies(3) => {
                let entry = |(key, field)| format!("/{key} {}", self.parameter(global, field));
                format!("{{ {} }}", joined(keys(global).iter().zip(fields).rev(), " ", entry))
            }
            Term::Tuple(fields) => format!("{{{}}}", joined(fields, " ", |field| self.parameter(global, field))),
            _ => self.term(term),
        }
    }
}

/// The elements of one kind, each named by the initial of its `title` and its position.
fn section(title: &str, attributes: &str, items: &[String]) -> String {
    if items.is_empty() && title != "Constraint" {
        return String::new();
    }
    let (tag, initial) = (title.to_lowercase(), &title[..1]);
    let lines = joined((0..).zip(items), "", |(at, item)| format!("  <{tag} name=\"{initial}{at}\" {item}</{tag}>\n"));
    format!("<{tag}s nb{title}s=\"{}\"{attributes}>\n{lines}</{tag}s>\n", items.len())
}

fn cost(cost: i128, infinity: &str) -> String {
    if cost == INFINITY.into() { infinity.into() } else { cost.to_string() }
}
