//! A model in toulbar2's format.

use super::xcsp2::expression;
use super::{Writer, joined};
use crate::model::term::Term;
use crate::model::{Objective, Variable};

impl Writer<'_> {
    pub fn wcsp(&mut self) -> String {
        let model = self.model;
        let Objective::Cost { initial, top } = model.objective else { unreachable!("a weighted model has costs") };
        let numbers = |terms: &[Term]| joined(terms, " ", |term| expression(term, ""));
        let mut functions = Vec::from_iter((initial > 0).then(|| format!("0 {initial} 0\n")));
        // The tables that a negative arity has offered for sharing, with the sizes of their domains.
        let mut shared = Vec::new();
        for node in model.constraints() {
            let (scope, rows) = (node.terms_of("list"), node.terms_of("costs"));
            let size =
                |term: &Term| if let Term::Variable(at) = term { model.variables[*at as usize].size() } else { 0 };
            let default = node.number("defaultCost").expect("every table is soft");
            let table = (default, rows.to_vec(), scope.iter().map(size).collect::<Vec<_>>());
            let (arity, head) = (scope.len(), format!("{} {default}", numbers(scope)));
            let body = joined(rows, "", |row| numbers(row.parts()) + "\n");
            functions.push(match shared.iter().position(|known| *known == table) {
                Some(position) => format!("{arity} {head} -{}\n", position + 1),
                None if self.varies(2) => {
                    shared.push(table);
                    format!("-{arity} {head} {}\n{body}", rows.len())
                }
                None => format!("{arity} {head} {}\n{body}", rows.len()),
            });
        }
        let sizes = model.variables.iter().map(Variable::size);
        let (count, largest) = (sizes.len(), sizes.clone().max().unwrap_or(0));
        let sizes = joined(sizes, " ", |size| size.to_string());
        format!("case {count} {largest} {} {top}\n{sizes}\n{}", functions.len(), functions.concat())
    }
}
