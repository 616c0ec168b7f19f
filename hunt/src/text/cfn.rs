//! A case in toulbar2's format with names. The values of every other variable have names too.

use super::{Writer, joined};
use crate::case::INFINITY;
use crate::keywords::ARITHMETIC;
use crate::node::Node;
use crate::term::{Term, int};

/// A table with more tuples is never written dense.
const MAX_DENSE: u64 = 200;

impl Writer<'_> {
    pub fn cfn(&mut self) -> String {
        let (case, nodes) = (self.case, self.case.constraints());
        let (initial, top) = case.cost_limits().expect("a weighted case has costs");
        let has_arithmetic = nodes.iter().any(|node| node.keyword("name").is_some_and(|it| ARITHMETIC.contains(&it)));
        let decimals = if !has_arithmetic && self.varies(2) { 2 } else { 0 };
        let variables = joined(case.domain_sizes().into_iter().enumerate(), ", ", |(at, size)| match at % 2 {
            0 => format!(r#""V{at}": {size}"#),
            _ => format!(r#""V{at}": [{}]"#, joined(0..size, ", ", |value| format!(r#""a{value}""#))),
        });

        let mut functions = vec![format!(r#""initial": {{"scope": [], "costs": [{}]}}"#, self.cost(initial, decimals))];
        for (at, node) in nodes.iter().enumerate() {
            let is_twin = |other: &Node| {
                (&other.attributes, &other.children[1], self.sizes(other))
                    == (&node.attributes, &node.children[1], self.sizes(node))
            };
            let body = match (node.keyword("name"), nodes[at + 1..].iter().position(is_twin)) {
                (Some(name), _) => {
                    let parameters = self.bracketed(&Term::Tuple(node.terms_of("params").into()), decimals);
                    format!(r#""type": "{name}", "params": {parameters}"#)
                }
                (None, Some(later)) => format!(r#""costs": "f{}""#, at + 1 + later),
                (None, None) => self.cost_table(node, decimals),
            };
            functions.push(format!(r#""f{at}": {{"scope": [{}], {body}}}"#, self.words(node.terms_of("list"))));
        }
        let mustbe = format!("{}{}", if case.maximises() { '>' } else { '<' }, self.cost(top, decimals));
        let text = format!(
            "{{\"problem\": {{\"name\": \"case\", \"mustbe\": \"{mustbe}\"}},\n\"variables\": {{{variables}}},\n\
             \"functions\": {{\n{}}}}}\n",
            functions.join(",\n")
        );
        if self.varies(3) { format!("# terse\n{}", text.replace(['"', ',', ':'], " ")) } else { text }
    }

    fn sizes(&self, node: &Node) -> Vec<u64> {
        let size =
            |term: &Term| if let Term::Variable(at) = *term { self.case.variables[at as usize].size() } else { 0 };
        node.terms_of("list").iter().map(size).collect()
    }

    /// Rows with a value of no domain are left out.
    fn cost_table(&mut self, node: &Node, decimals: usize) -> String {
        let (sizes, default) = (self.sizes(node), node.number("defaultCost").expect("every table is soft"));
        let number = |term: &Term| term.value(&[]).expect("a cell is an integer");
        let rows = node.terms_of("costs").iter().map(|row| row.parts().split_last().expect("a row ends in its cost"));
        if sizes.iter().product::<u64>() <= MAX_DENSE && self.varies(2) {
            let extend = |tuples: Vec<Vec<Term>>, &size: &u64| {
                tuples.iter().flat_map(|it| (0..size as i64).map(|value| [&it[..], &[int(value)]].concat())).collect()
            };
            let cost = |tuple: Vec<Term>| rows.clone().rfind(|row| row.1 == tuple).map_or(default, |row| number(row.0));
            let costs = joined(sizes.iter().fold(vec![Vec::new()], extend), ", ", |it| self.cost(cost(it), decimals));
            return format!(r#""costs": [{costs}]"#);
        }
        let value = |(cell, item): (&Term, &Term)| match item {
            Term::Variable(at) if at % 2 == 1 => format!(r#""a{}", "#, number(cell)),
            _ => format!("{}, ", number(cell)),
        };
        let rows = rows.filter(|(_, tuple)| tuple.iter().zip(&sizes).all(|(cell, &size)| number(cell) < size.into()));
        let rows = joined(rows, ", ", |(cost, tuple)| {
            joined(tuple.iter().zip(node.terms_of("list")), "", value) + &self.cost(number(cost), decimals)
        });
        format!(r#""defaultcost": {}, "costs": [{rows}]"#, self.cost(default, decimals))
    }

    fn bracketed(&self, term: &Term, decimals: usize) -> String {
        match term {
            Term::Call(_, cost) => self.cost(cost[0].value(&[]).expect("a cost is an integer"), decimals),
            Term::Tuple(parts) | Term::Set(parts) => {
                format!("[{}]", joined(parts, ", ", |it| self.bracketed(it, decimals)))
            }
            _ => self.term(term),
        }
    }

    fn cost(&self, units: i128, decimals: usize) -> String {
        let (sign, scale) = (if self.case.as_cost(units) < 0 { "-" } else { "" }, 10i128.pow(decimals as u32));
        match decimals {
            _ if units == INFINITY.into() => "inf".into(),
            0 => format!("{sign}{}", units.abs()),
            _ => format!("{sign}{}.{:0decimals$}", units.abs() / scale, units.abs() % scale),
        }
    }
}
