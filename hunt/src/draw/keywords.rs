//! toulbar2's cost functions with a keyword. Of their parameters a set is a list, and a tuple is a row.

use super::Generator;
use crate::case::INFINITY;
use crate::chance::Chance;
use crate::keywords::{ARITHMETIC, COMPARATORS, HARD};
use crate::node::{Node, leaf, parent};
use crate::term::{Term, call, int, integers};

#[rustfmt::skip]
const PRICED: [&str; 20] = [
    "salldiff", "salldiffdp", "walldiff", "sgcc", "sgcc", "sgcc", "sgccdp", "wgcc", "ssame", "wsame", "wsamegcc", "samong",
    "wamong", "wvaramong", "wsum", "wvarsum", "woverlap", "max", "sregular", "wregular",
];

impl Generator {
    pub fn keyword_function(&mut self, step: i64) -> Node {
        let name = self.pick(&[&ARITHMETIC[..], &HARD, &PRICED].concat());
        let arity = match name {
            _ if ARITHMETIC.contains(&name) => 2,
            "ssame" | "wsame" | "wsamegcc" | "woverlap" => self.pick(&[2, 4]),
            _ => self.within(2..=4),
        };
        let scope = self.several(arity, Generator::variable_from_zero);
        let metrics: &[&str] = match name {
            "salldiff" => &["var", "dec", "decbi"],
            "sgcc" => &["var", "dec", "wdec"],
            "salldiffdp" | "sgccdp" | "samong" | "sregular" => &["var"],
            "salldiffkp" | "sgcckp" | "wvaramong" | "wvarsum" => &["hard"],
            "walldiff" | "wgcc" | "wsame" | "wsamegcc" | "wamong" | "wsum" | "woverlap" => &["hard", "lin", "quad"],
            _ => &[""],
        };
        let metric = self.pick(metrics);
        let price = if HARD.contains(&name) { call("cost", [int(INFINITY)]) } else { self.price(step) };
        let mut parameters = if metric.is_empty() { Vec::new() } else { vec![Term::Word(metric), price] };
        parameters.extend(self.parameters(name, metric, &scope, step));
        parent("keyword", [leaf("list", scope), leaf("params", parameters)]).with("name", Term::Word(name))
    }

    /// Those after the metric and its cost.
    fn parameters(&mut self, name: &str, metric: &str, scope: &[Term], step: i64) -> Vec<Term> {
        let [a, b, c, d] = [(); 4].map(|()| int(self.rng.i64(0..=3)));
        let (values, comparator) = (self.values(), Term::Word(self.pick(&COMPARATORS).0));
        let weight = |g: &mut Generator| int(g.rng.i64(-2..=4));
        let value = |g: &mut Generator| int(g.rng.i64(0..=2));
        match name {
            "disj" => vec![a, b, self.price(step)],
            "sdisj" => vec![a, b, c, d, self.price(step), self.price(step)],
            ">=" | ">" | "<=" | "<" | "=" => vec![weight(self), b],
            "alldiff" | "wvaramong" => vec![values],
            "sgcc" | "sgccdp" | "wgcc" | "sgcckp" | "gcc" | "wsamegcc" => vec![self.bounds(metric, scope, step)],
            "ssame" => [self.price(step)]
                .into_iter()
                .chain(scope.chunks(scope.len() / 2).map(|it| Term::Set(it.into())))
                .collect(),
            "samong" => vec![value(self), int(2), values],
            "wamong" => vec![values, value(self), int(2)],
            "wsum" | "woverlap" => vec![comparator, a],
            "wvarsum" => vec![comparator],
            "wdiverse" => vec![a, Term::Tuple(self.several(scope.len(), value))],
            "knapsack" => vec![weight(self), Term::Tuple(self.several(scope.len(), weight))],
            "knapsackp" => {
                vec![a, Term::Tuple(self.several(scope.len(), |g| g.list_of(2, |g| vec![value(g), weight(g)])))]
            }
            "knapsackv" => vec![a, self.list_of(5, |g| vec![g.pick(scope), value(g), weight(g)])],
            "clique" => vec![int(1), Term::Tuple(self.several(scope.len(), Generator::values))],
            "max" => vec![self.price(step), self.list_of(5, |g| vec![g.pick(scope), value(g), g.price(step)])],
            "sregular" => vec![int(3), self.values(), values, self.list_of(9, |g| g.several(3, value))],
            "wregular" => {
                let row = |g: &mut Generator, width| {
                    let cost = call("cost", [int(g.rng.i64(0..=3) * g.pick(&[1, step]) * g.sign())]);
                    [g.several(width, value), vec![cost]].concat()
                };
                vec![
                    int(3),
                    self.list_of(2, |g| row(g, 1)),
                    self.list_of(3, |g| row(g, 1)),
                    self.list_of(14, |g| row(g, 3)),
                ]
            }
            _ => Vec::new(),
        }
    }

    fn price(&mut self, step: i64) -> Term {
        call("cost", [int(self.pick(&[0, 1, 2, 3, 9]) * self.pick(&[1, step]))])
    }

    fn values(&mut self) -> Term {
        Term::Set(integers(self.distinct_numbers(2, (0, 2))))
    }

    fn list_of(&mut self, most: usize, mut row: impl FnMut(&mut Generator) -> Vec<Term>) -> Term {
        let count = self.within(1..=most);
        Term::Set(self.several(count, |g| Term::Tuple(row(g))))
    }

    /// For some of the values that the scope can take. Some way to count them meets all the bounds.
    fn bounds(&mut self, metric: &str, scope: &[Term], step: i64) -> Term {
        let size = scope.iter().filter_map(|item| Some(self.declared(item)?.size())).max().unwrap_or(1).min(4) as i64;
        let counted = self.several(scope.len(), |g| g.rng.i64(0..size));
        let row = |value| {
            let count = counted.iter().filter(|&&it| it == value).count() as i64;
            let bounds = integers([value, (count - self.rng.i64(0..=1)).max(0), count + self.rng.i64(0..=1)]);
            Term::Tuple([bounds, self.several(if metric == "wdec" { 2 } else { 0 }, |g| g.price(step))].concat())
        };
        Term::Set((0..size.min(3)).map(row).collect())
    }
}
