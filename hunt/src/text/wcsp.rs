//! A case in toulbar2's format.

use super::{Writer, joined};
use crate::node::Node;
use crate::term::Term;

impl Writer<'_> {
    pub fn wcsp(&mut self) -> String {
        let case = self.case;
        let (initial, top) = case.cost_limits().expect("a weighted case has costs");
        let sizes = case.domain_sizes();
        let size = |term: &Term| if let Term::Variable(at) = *term { sizes[at as usize] } else { 0 };
        let mut functions = Vec::from_iter((initial > 0).then(|| format!("0 {initial} 0\n")));
        // The tables that a negative arity has offered for sharing, with the sizes of their domains.
        let mut shared = Vec::new();
        for node in case.nodes() {
            let (scope, rows) = (node.terms_of("list"), node.terms_of("costs"));
            if let Some(name) = node.keyword("name") {
                functions.push(format!("{} {} -1 {name} {}\n", scope.len(), self.words(scope), self.parameters(&node)));
                continue;
            }
            let default = node.number("defaultCost").expect("every table is soft");
            let table = (default, rows.to_vec(), Vec::from_iter(scope.iter().map(size)));
            let (arity, head) = (scope.len(), format!("{} {default}", self.words(scope)));
            let body = joined(rows, "", |row| self.words(row.parts()) + "\n");
            functions.push(match shared.iter().position(|known| *known == table) {
                Some(position) => {
                    // The table keeps its own default cost.
                    let default = if self.varies(3) { 0 } else { default };
                    format!("{arity} {} {default} -{}\n", self.words(scope), position + 1)
                }
                None if self.varies(2) => {
                    shared.push(table);
                    format!("-{arity} {head} {}\n{body}", rows.len())
                }
                None => format!("{arity} {head} {}\n{body}", rows.len()),
            });
        }
        let (count, largest) = (sizes.len(), sizes.iter().max().unwrap_or(&0));
        let sizes = joined(&sizes, " ", u64::to_string);
        format!("case {count} {largest} {} {top}\n{sizes}\n{}", functions.len(), functions.concat())
    }

    /// Both lengths of `ssame` come before its lists.
    fn parameters(&self, node: &Node) -> String {
        match node.terms_of("params") {
            [cost, Term::Set(first), Term::Set(second)] if node.keyword("name") == Some("ssame") => {
                format!("{} {1} {1} {2} {3}", self.counted(cost), first.len(), self.words(first), self.words(second))
            }
            all => joined(all, " ", |term| self.counted(term)),
        }
    }

    fn counted(&self, term: &Term) -> String {
        let parts = || joined(term.parts(), " ", |part| self.counted(part));
        match term {
            Term::Set(items) => format!("{} {}", items.len(), parts()),
            Term::Tuple(_) | Term::Call(..) => parts(),
            _ => self.term(term),
        }
    }
}
