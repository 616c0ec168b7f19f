//! A case as XCSP3.

use super::names::Slice;
use super::{Writer, joined};
use crate::node::Node;
use crate::term::Term;

/// The children in which `4x3` may stand for `4 4 4`.
const WITH_RUNS: [&str; 8] = ["coeffs", "lengths", "heights", "sizes", "weights", "profits", "limits", "values"];

const SIGNS: [(&str, &str); 7] =
    [("eq", "="), ("ne", "≠"), ("lt", "﹤"), ("le", "≤"), ("gt", "﹥"), ("ge", "≥"), ("notin", "∁")];

/// The same as one constraint with an attribute, if it ties that to a variable.
fn as_reified(node: &Node) -> Option<Node> {
    let [first, second] = &node.children[..] else { return None };
    let variable = |node: &Node| match node.terms_of("function") {
        [term @ (Term::Variable(_) | Term::Parameter(_))] => Some(term.clone()),
        _ => None,
    };
    let (name, variable, constraint) = match (node.tag, variable(first)) {
        ("iff", Some(variable)) => ("reifiedBy", variable, second),
        ("ifThen", Some(variable)) => ("hreifiedFrom", variable, second),
        ("ifThen", None) => ("hreifiedTo", variable(second)?, first),
        _ => return None,
    };
    node.attributes.is_empty().then(|| constraint.clone().with(name, variable))
}

impl Writer<'_> {
    pub fn xcsp3(&mut self) -> String {
        let case = self.case;
        let (variables, constraints) = (self.declarations(), self.blocks(&case.statements));
        let (kind, objectives) = match &case.objective {
            Some(node) => ("COP", format!("<objectives> {} </objectives>\n", self.objective(node))),
            None => ("CSP", String::new()),
        };
        let hint = match self.varies(10) {
            true => format!("<annotations> <decision> {} </decision> </annotations>\n", case.name(&case.variables[0])),
            false => String::new(),
        };
        format!(
            "<instance format=\"XCSP3\" type=\"{kind}\">\n<variables>\n{variables}</variables>\n\
             <constraints>\n{constraints}</constraints>\n{objectives}{hint}</instance>\n"
        )
    }

    fn blocks(&mut self, statements: &[Node]) -> String {
        if statements.is_empty() || !self.varies(4) {
            return joined(statements, "", |statement| self.statement(statement) + "\n");
        }
        let (inside, after) = statements.split_at(self.rng.u32(1..=statements.len() as u32) as usize);
        format!("<block class=\"clues\" note=\"a &lt; b\">\n{}</block>\n{}", self.blocks(inside), self.blocks(after))
    }

    /// Leaves out some attributes of a slide's lists. A lone list gives as many items as the template takes.
    fn statement(&mut self, statement: &Node) -> String {
        let (mut node, is_lone) = (statement.clone(), statement.children.len() == 2);
        for list in node.children.iter_mut().filter(|_| statement.tag == "slide") {
            let is_implied = |name, value: &Term| (name == "collect" && is_lone) || *value == Term::Integer(1);
            list.attributes.retain(|(name, value)| !is_implied(*name, value) || self.varies(3));
        }
        self.node(&node)
    }

    fn objective(&mut self, node: &Node) -> String {
        if node.keyword("type").is_some_and(|kind| kind != "expression") {
            return self.node(node);
        }
        format!("<{0}{1}> {2} </{0}>", node.tag, self.attributes(node), self.term(&node.children[0].terms[0]))
    }

    fn node(&mut self, node: &Node) -> String {
        if let Some(reified) = as_reified(node).filter(|_| self.varies(2)) {
            return self.node(&reified);
        }
        let content = match &node.children[..] {
            [] if node.is_table() && matches!(node.terms.first(), Some(Term::Tuple(_))) => {
                joined(&node.terms, "", |row| format!("({})", joined(row.parts(), ",", |cell| self.cell(cell))))
            }
            [] => self.terms(node.tag, &node.terms),
            [only] if !node.is_logic() && only.tag != "matrix" && only.attributes.is_empty() && !self.varies(3) => {
                self.terms(only.tag, &only.terms)
            }
            children => joined(children, " ", |child| self.node(child)),
        };
        format!("<{0}{1}> {content} </{0}>", node.tag, self.attributes(node))
    }

    /// A condition in a tuple or a transition has a short spelling.
    fn cell(&self, cell: &Term) -> String {
        let Term::Tuple(parts) = cell else { return self.term(cell) };
        let sign = SIGNS.iter().find(|(name, _)| *name == parts[0].word()).map_or("", |(_, sign)| sign);
        match &parts[1] {
            Term::Call(name, it) => {
                format!("{sign}{}", joined(it, if *name == "add" { "+" } else { "-" }, |it| self.term(it)))
            }
            operand => format!("{sign}{}", self.term(operand)),
        }
    }

    fn attributes(&self, node: &Node) -> String {
        joined(&node.attributes, "", |(name, value)| format!(r#" {name}="{}""#, self.term(value)))
    }

    fn terms(&mut self, tag: &str, mut terms: &[Term]) -> String {
        if let Some(Term::Tuple(first)) = terms.first() {
            let cells: Vec<Term> = terms.iter().flat_map(Term::parts).cloned().collect();
            let is_whole =
                |slice: &Slice| slice.terms == cells && slice.extents == [terms.len() as u32, first.len() as u32];
            let whole = if tag == "matrix" { self.slice(&cells, is_whole) } else { None };
            return whole.map_or_else(|| joined(terms, "", |row| self.term(row)), |slice| slice.text);
        }
        let mut words = Vec::new();
        while let Some(first) = terms.first() {
            let run = terms.iter().take_while(|term| *term == first && matches!(term, Term::Integer(_))).count();
            let is_list = !["function", "value", "size"].contains(&tag);
            let (word, length) = match is_list.then(|| self.slice(terms, |_| true)).flatten() {
                Some(slice) => (slice.text, slice.terms.len()),
                None if run > 1 && WITH_RUNS.contains(&tag) && self.varies(2) => {
                    (format!("{}x{run}", self.term(first)), run)
                }
                None => (self.term(first), 1),
            };
            words.push(word);
            terms = &terms[length..];
        }
        words.join(" ")
    }
}
