//! What toulbar2's cost functions with a keyword cost, as plainly as it can be said. `None` is forbidden.

use std::collections::BTreeSet;

use crate::meaning::{Assignment, count};
use crate::node::Node;
use crate::term::{Term, compare, pairwise};

pub const ARITHMETIC: [&str; 7] = [">=", ">", "<=", "<", "=", "disj", "sdisj"];
pub const HARD: [&str; 9] =
    ["alldiff", "salldiffkp", "gcc", "sgcckp", "wdiverse", "knapsack", "knapsackp", "knapsackv", "clique"];
/// Each with its name in XCSP3.
pub const COMPARATORS: [(&str, &str); 6] =
    [("==", "eq"), ("!=", "ne"), (">=", "ge"), (">", "gt"), ("<=", "le"), ("<", "lt")];

/// Whether a `.cfn` file that maximises may have this function.
pub fn suits_maximisation(node: &Node) -> bool {
    node.keyword("name").is_none_or(|name| name == "wregular" || HARD.contains(&name))
}

impl Assignment<'_> {
    pub fn keyword_cost(self, node: &Node) -> Option<i128> {
        let (name, x) = (node.keyword("name")?, self.list(node, "list"));
        let (metric, unit, p) = match node.terms_of("params") {
            [Term::Word(metric), unit, rest @ ..] => (*metric, self.amount(unit), rest),
            all => ("", 0, all),
        };
        let (n, last) = (|at: usize| self.amount(&p[at]), x[x.len() - 1]);
        let (front, (left, right)) = (&x[..x.len() - 1], x.split_at(x.len() / 2));
        let each_value = || x.iter().copied().collect::<BTreeSet<_>>().into_iter().map(|value| [value]);
        let outside = |number: i128, low: i128, high: i128| (low - number).max(number - high).max(0);
        let gaps = |list: &[i128]| -> Vec<i128> {
            self.rows(&p[0]).iter().map(|row| outside(count(list, &row[..1]), row[1], row[2])).collect()
        };
        let unlike = || each_value().map(|value| (count(left, &value) - count(right, &value)).abs());
        let miss = |number: i128, bound: i128| {
            let comparison = COMPARATORS.iter().find(|it| it.0 == p[0].word()).expect("it was drawn from them").1;
            (0..).find(|by| [number - by, number + by].iter().any(|&it| compare(comparison, it, bound))).unwrap_or(0)
        };

        let violations: Vec<i128> = match (name, metric) {
            _ if ARITHMETIC.contains(&name) => return arithmetic(name, x[0], x[1], &self.numbers(p)),
            ("gcc" | "sgcckp", _) => return gaps(&x).iter().all(|&gap| gap == 0).then_some(0),
            _ if HARD.contains(&name) => return self.is_met(name, &x, p).then_some(0),
            ("salldiff", "dec" | "decbi") => (1..x.len()).map(|at| count(&x[..at], &x[at..=at])).collect(),
            ("salldiff" | "salldiffdp" | "walldiff", _) => each_value().map(|it| count(&x, &it) - 1).collect(),
            ("sgcc", "var" | "wdec") => {
                let rows = self.rows(&p[0]);
                let side = |sign: i128, bound: usize, weight: usize| -> i128 {
                    let of_row = |row: &Vec<i128>| {
                        (sign * (row[bound] - count(&x, &row[..1]))).max(0) * row.get(weight).unwrap_or(&unit)
                    };
                    rows.iter().map(of_row).sum()
                };
                let (shortage, excess) = (side(1, 1, 3), side(-1, 2, 4));
                return Some(if metric == "var" { shortage.max(excess) } else { shortage + excess });
            }
            ("sgcc" | "sgccdp" | "wgcc", _) => gaps(&x),
            ("ssame", _) => return Some(unlike().sum::<i128>() / 2 * n(0)),
            ("wsame", _) => unlike().collect(),
            ("wsamegcc", _) => unlike().chain(gaps(left)).chain(gaps(right)).collect(),
            ("samong", _) => vec![outside(count(&x, &self.numbers(p[2].parts())), n(0), n(1))],
            ("wamong", _) => vec![outside(count(&x, &self.numbers(p[0].parts())), n(1), n(2))],
            ("wvaramong", _) => vec![(count(front, &self.numbers(p[0].parts())) - last).abs()],
            ("wsum", _) => vec![miss(x.iter().sum(), n(1))],
            ("wvarsum", _) => vec![miss(front.iter().sum(), last)],
            ("woverlap", _) => {
                vec![miss(left.iter().zip(right).filter(|(a, b)| a == b && **a != 0).count() as i128, n(1))]
            }
            ("max", _) => {
                let is_of = |item: &Term, row: &Term| {
                    row.parts()[0] == *item && self.value(&row.parts()[1]) == self.value(item)
                };
                let cost =
                    |item| p[1].parts().iter().rfind(|row| is_of(item, row)).map_or(&p[0], |row| &row.parts()[2]);
                return node.terms_of("list").iter().map(|item| self.amount(cost(item))).max();
            }
            _ => {
                let [starts, finals, steps] = [1, 2, 3].map(|at| self.rows(&p[at]));
                let change = (name == "sregular").then_some(unit);
                return starts
                    .iter()
                    .filter_map(|it| Some(cheapest(it[0], &x, &steps, &finals, change)? + it.get(1).unwrap_or(&0)))
                    .min();
            }
        };
        let measure = |violation: i128| match metric {
            "hard" => violation.min(1),
            "quad" => violation * violation,
            _ => violation,
        };
        Some(unit * violations.into_iter().map(measure).sum::<i128>())
    }

    fn is_met(self, name: &str, x: &[i128], p: &[Term]) -> bool {
        let per_item = |term: &dyn Fn(i128, &Term) -> i128| x.iter().zip(p[1].parts()).map(|(&a, b)| term(a, b)).sum();
        let weight = |value, rows| self.rows(rows).iter().filter(|row| row[0] == value).map(|row| row[1]).sum();
        let total: i128 = match name {
            "salldiffkp" => return pairwise(x, |a, b| a != b),
            "alldiff" => return pairwise(x, |a, b| a != b || self.numbers(p[0].parts()).contains(a)),
            "clique" => {
                return per_item(&|value, set| count(&[value], &self.numbers(set.parts()))) <= self.amount(&p[0]);
            }
            "wdiverse" => per_item(&|value, other| (value != self.amount(other)).into()),
            "knapsack" => per_item(&|value, weight| i128::from(value == 1) * self.amount(weight)),
            "knapsackp" => x.iter().zip(p[1].parts()).map(|(&value, rows)| -> i128 { weight(value, rows) }).sum(),
            _ => self.rows(&p[1]).iter().filter(|row| row[0] == row[1]).map(|row| row[2]).sum(),
        };
        total >= self.amount(&p[0])
    }

    /// An integer, a cost, or the value of a variable.
    fn amount(self, term: &Term) -> i128 {
        self.value(if let Term::Call("cost", inside) = term { &inside[0] } else { term })
    }

    fn numbers(self, terms: &[Term]) -> Vec<i128> {
        terms.iter().map(|term| self.amount(term)).collect()
    }

    fn rows(self, list: &Term) -> Vec<Vec<i128>> {
        list.parts().iter().map(|row| self.numbers(row.cells())).collect()
    }
}

fn arithmetic(name: &str, x: i128, y: i128, p: &[i128]) -> Option<i128> {
    let are_apart = x >= y + p[1] || y >= x + p[0];
    let violation = match name {
        "disj" => return Some(if are_apart { 0 } else { p[2] }),
        "sdisj" => {
            let is_allowed = x <= p[2] && y <= p[3] && (are_apart || x == p[2] || y == p[3]);
            return is_allowed.then(|| i128::from(x == p[2]) * p[4] + i128::from(y == p[3]) * p[5]);
        }
        "=" => (y + p[0] - x).abs(),
        ">=" | ">" => y + p[0] - x + i128::from(name == ">"),
        _ => x - y - p[0] + i128::from(name == "<"),
    };
    (violation <= p[1]).then_some(violation.max(0))
}

/// Of all paths from a state. A row without a cost is free, and to read another letter costs `change`.
fn cheapest(
    state: i128,
    word: &[i128],
    steps: &[Vec<i128>],
    finals: &[Vec<i128>],
    change: Option<i128>,
) -> Option<i128> {
    let Some((&letter, rest)) = word.split_first() else {
        return finals.iter().filter(|end| end[0] == state).map(|end| *end.get(1).unwrap_or(&0)).min();
    };
    let through = |step: &Vec<i128>| {
        let own = step.get(3).unwrap_or(&0) + if step[1] == letter { 0 } else { change? };
        Some(own + cheapest(step[2], rest, steps, finals, change)?)
    };
    steps.iter().filter(|step| step[0] == state).filter_map(through).min()
}
