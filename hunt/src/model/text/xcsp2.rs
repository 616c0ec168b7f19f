//! A model as XCSP 2.1, weighted or not.

use super::{Writer, joined, ranges};
use crate::model::node::Node;
use crate::model::term::Term;
use crate::model::{INFINITY, Objective};

/// What the constraints refer to, by section.
#[derive(Default)]
struct Definitions {
    relations: Vec<String>,
    predicates: Vec<String>,
    functions: Vec<String>,
}

impl Writer<'_> {
    pub fn xcsp2(&mut self) -> String {
        let (model, mut defined) = (self.model, Definitions::default());
        let domain = |(at, variable): (usize, &crate::model::Variable)| {
            format!(r#"<domain name="D{at}" nbValues="{}">{}</domain>"#, variable.size(), ranges(&variable.domain))
        };
        let domains: Vec<String> = model.variables.iter().enumerate().map(domain).collect();
        let variables: Vec<_> =
            (0..domains.len()).map(|at| format!(r#"<variable name="V{at}" domain="D{at}"/>"#)).collect();
        let nodes = model.constraints();
        let constraints: Vec<_> =
            nodes.iter().enumerate().map(|(at, node)| self.constraint(at, node, &mut defined)).collect();
        let (kind, costs) = match model.objective {
            Objective::Cost { initial: 0, top } => ("WCSP", format!(r#" maximalCost="{}""#, cost(top, "infinity"))),
            Objective::Cost { initial, top } => {
                ("WCSP", format!(r#" maximalCost="{}" initialCost="{initial}""#, cost(top, "infinity")))
            }
            _ => ("CSP", String::new()),
        };
        let sections = [
            section("Domains", "", &domains),
            section("Variables", "", &variables),
            section("Relations", "", &defined.relations),
            section("Predicates", "", &defined.predicates),
            section("Functions", "", &defined.functions),
            section("Constraints", &costs, &constraints),
        ];
        format!("<instance>\n<presentation format=\"XCSP 2.1\" type=\"{kind}\"/>\n{}</instance>\n", sections.concat())
    }

    fn constraint(&mut self, at: usize, node: &Node, defined: &mut Definitions) -> String {
        let mut scope: Vec<Term> = node.variables().into_iter().map(Term::Variable).collect();
        let (reference, parameters) = match node.tag {
            "extension" | "soft" => {
                scope = node.terms_of("list").into();
                defined.relations.push(self.relation(at, node));
                (format!("R{at}"), None)
            }
            "intension" | "function" => {
                let formals = joined(&scope, " ", |variable| format!("int {}", expression(variable, "X")));
                let body = expression(&node.terms_of("function")[0], "X");
                let inner = format!(
                    "<parameters>{formals}</parameters><expression><functional>{body}</functional></expression>"
                );
                match node.tag {
                    "function" => {
                        defined.functions.push(format!(r#"<function name="P{at}" return="int">{inner}</function>"#))
                    }
                    _ => defined.predicates.push(format!(r#"<predicate name="P{at}">{inner}</predicate>"#)),
                }
                (format!("P{at}"), Some(words(&scope)))
            }
            name => {
                let spelt = if self.varies(4) { name.replace('_', "") } else { name.into() };
                (format!("global:{spelt}"), Some(joined(&node.children, " ", |child| self.parameter(name, child))))
            }
        };
        let parameters = parameters.map(|text| format!("<parameters>{text}</parameters>")).unwrap_or_default();
        let (arity, scope) = (scope.len(), words(&scope));
        format!(
            r#"<constraint name="C{at}" arity="{arity}" scope="{scope}" reference="{reference}">{parameters}</constraint>"#
        )
    }

    fn relation(&mut self, at: usize, node: &Node) -> String {
        let (arity, rows) = (node.terms_of("list").len(), &node.children[1]);
        let mut last_cost = None;
        let text = joined(&rows.terms, "|", |row| match row.parts().split_at(arity) {
            (cells, &[Term::Integer(own)]) if last_cost.replace(own) != Some(own) || self.varies(4) => {
                format!("{}:{}", cost(own, "<infinity/>"), words(cells))
            }
            (cells, _) => words(cells),
        });
        let semantics = match node.number("defaultCost") {
            Some(default) => format!(r#"soft" defaultCost="{}"#, cost(default as i64, "infinity")),
            None => rows.tag.into(),
        };
        let count = rows.terms.len();
        format!(
            r#"<relation name="R{at}" arity="{arity}" nbTuples="{count}" semantics="{semantics}">{text}</relation>"#
        )
    }

    fn parameter(&mut self, global: &str, child: &Node) -> String {
        let items = joined(&child.terms, " ", |term| self.item(global, term));
        if child.tag == "items" { format!("[ {items} ]") } else { items }
    }

    fn item(&mut self, global: &str, term: &Term) -> String {
        let keys: &[&str] = match global {
            "global_cardinality" => &["val", "noccurrence"],
            "disjunctive" => &["origin", "duration"],
            _ => &["origin", "size", "end"],
        };
        match term {
            Term::Word(comparison) => format!("<{comparison}/>"),
            Term::Set(items) => format!("[{}]", joined(items, " ", |item| self.item(global, item))),
            Term::Tuple(fields) if self.varies(3) => {
                let entry = |(key, field)| format!("/{key} {}", expression(field, "V"));
                format!("{{ {} }}", joined(keys.iter().zip(fields).rev(), " ", entry))
            }
            Term::Tuple(fields) => format!("{{{}}}", words(fields)),
            _ => expression(term, "V"),
        }
    }
}

fn section(title: &str, attributes: &str, items: &[String]) -> String {
    if items.is_empty() && title != "Constraints" {
        return String::new();
    }
    let (tag, lines) = (title.to_lowercase(), joined(items, "", |item| format!("  {item}\n")));
    format!("<{tag} nb{title}=\"{}\"{attributes}>\n{lines}</{tag}>\n", items.len())
}

fn cost(cost: i64, infinity: &str) -> String {
    if cost == INFINITY { infinity.into() } else { cost.to_string() }
}

fn words(terms: &[Term]) -> String {
    joined(terms, " ", |term| expression(term, "V"))
}

/// A variable's name is its number after the prefix.
pub fn expression(term: &Term, prefix: &str) -> String {
    match term {
        Term::Variable(variable) => format!("{prefix}{variable}"),
        Term::Integer(value) => value.to_string(),
        Term::Call(operator, operands) => {
            format!("{operator}({})", joined(operands, ",", |term| expression(term, prefix)))
        }
        _ => unreachable!("{term:?} is no expression"),
    }
}
