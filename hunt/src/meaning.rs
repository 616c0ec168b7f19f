//! What each XCSP3 constraint means, as plainly as it can be said.

use std::collections::BTreeSet;

use crate::case::{Case, INFINITY, Language};
use crate::node::Node;
use crate::term::{STAR, Term, compare, pairwise};

/// Values for the variables, or for as many as the constraint in question needs.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub values: &'a [i64],
    pub case: &'a Case,
}

impl Assignment<'_> {
    pub fn defines(self, node: &Node) -> bool {
        node.operands().all(|term| term.is_defined(self.values))
    }

    /// What a constraint's condition is about, or an objective's value.
    pub fn measure(self, aggregate: &str, node: &Node) -> i128 {
        let items = self.scaled(node, "coeffs");
        match aggregate {
            "sum" | "expression" => items.iter().sum(),
            "product" => items.iter().product(),
            "minimum" => items.into_iter().fold(i128::MAX, i128::min),
            "maximum" => items.into_iter().fold(i128::MIN, i128::max),
            "count" => count(&items, &self.list(node, "values")),
            "nValues" => self.distinct(node).len() as i128,
            _ => unreachable!("{aggregate} is no aggregate"),
        }
    }

    /// Of a soft constraint; `None` is forbidden. A row of `costs` is a tuple and then its cost.
    pub fn cost(self, node: &Node) -> Option<i128> {
        if node.tag == "function" {
            return node.terms_of("function")[0].value(self.values).filter(|&cost| cost >= 0);
        }
        if node.tag == "keyword" {
            return self.keyword_cost(node);
        }
        let list = self.list(node, "list");
        let listed = node.terms_of("costs").iter().rev().find(|row| self.matches(row, &list));
        let cost = listed.map_or(node.number("defaultCost"), |row| Some(self.value(&row.parts()[list.len()])));
        cost.filter(|&cost| cost != INFINITY.into())
    }

    pub fn value(self, term: &Term) -> i128 {
        term.value(self.values).expect("the constraint is defined")
    }

    pub fn each(self, terms: &[Term]) -> Vec<i128> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    pub fn list(self, node: &Node, tag: &str) -> Vec<i128> {
        self.each(node.terms_of(tag))
    }

    pub fn row(self, term: &Term) -> Vec<i128> {
        self.each(term.cells())
    }

    /// The list, times the factors if there are any.
    pub fn scaled(self, node: &Node, factors: &str) -> Vec<i128> {
        let mut items = self.list(node, "list");
        items.iter_mut().zip(node.terms_of(factors)).for_each(|(item, factor)| *item *= self.value(factor));
        items
    }

    pub fn distinct(self, node: &Node) -> BTreeSet<i128> {
        let except = self.list(node, "except");
        self.scaled(node, "coeffs").into_iter().filter(|item| !except.contains(item)).collect()
    }

    pub fn matches(self, pattern: &Term, items: &[i128]) -> bool {
        match pattern {
            Term::Tuple(cells) => cells.iter().zip(items).all(|(cell, &item)| self.matches(cell, &[item])),
            Term::Set(options) => options.iter().any(|option| self.matches(option, items)),
            &Term::Range(low, high) => (low.into()..=high.into()).contains(&items[0]),
            _ => *pattern == STAR || self.value(pattern) == items[0],
        }
    }

    pub fn meets(self, condition: &Term, value: i128) -> bool {
        let operand = &condition.parts()[1];
        match condition.parts()[0].word() {
            "in" => self.matches(operand, &[value]),
            "notin" => !self.matches(operand, &[value]),
            comparison => compare(comparison, value, self.value(operand)),
        }
    }

    /// A cell of a hybrid tuple or the label of a transition: a value, `*`, or a condition that may name columns.
    pub fn fits_cell(self, cell: &Term, item: i128, list: &[i128]) -> bool {
        let mut cell = cell.clone();
        cell.walk(&mut |term| {
            if let Term::Column(position) = *term {
                *term = Term::Integer(list[position] as i64);
            }
        });
        if let Term::Tuple(_) = cell { self.meets(&cell, item) } else { self.matches(&cell, &[item]) }
    }

    pub fn connects(self, node: &Node) -> bool {
        let truths: Vec<bool> = node.children.iter().map(|child| self.satisfies(child)).collect();
        let holding = truths.iter().filter(|&&truth| truth).count();
        match node.tag {
            "not" => holding == 0,
            "and" => holding == truths.len(),
            "or" => holding > 0,
            "xor" => holding % 2 == 1,
            "iff" => holding % truths.len() == 0,
            _ => *truths.get(if truths[0] { 1 } else { 2 }).unwrap_or(&true),
        }
    }

    /// For each node of a flow, what leaves it less what enters it.
    pub fn net_flows(self, node: &Node, nodes: usize) -> Vec<i128> {
        let arcs = || node.terms_of("arcs").iter().map(|arc| self.row(arc)).zip(self.list(node, "list"));
        let at_end = |end: usize, at: i128| arcs().filter(|(arc, _)| arc[end] == at).map(|it| it.1).sum::<i128>();
        (0..nodes as i128).map(|at| at_end(0, at) - at_end(1, at)).collect()
    }

    /// A constraint's lists; or its matrix's rows, and then its columns.
    pub fn lines(self, node: &Node) -> Vec<Vec<Vec<i128>>> {
        let Some(matrix) = node.child("matrix") else {
            return vec![node.all("list").map(|list| self.each(&list.terms)).collect()];
        };
        let rows: Vec<_> = matrix.terms.iter().map(|row| self.row(row)).collect();
        let columns = (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
        vec![rows, columns]
    }

    pub fn all_differ(self, node: &Node) -> bool {
        let is_excepted = |items: &[i128]| node.terms_of("except").iter().any(|pattern| self.matches(pattern, items));
        let lines = self.lines(node);
        if node.all("list").count() > 1 {
            return pairwise(&lines[0], |a, b| a != b || is_excepted(a));
        }
        lines.iter().flatten().all(|line| pairwise(line, |a, b| a != b || is_excepted(&[*a])))
    }

    pub fn is_accepted(self, node: &Node, word: &[i128]) -> bool {
        let arcs = || node.terms_of("transitions").iter().map(Term::parts);
        let is_at_no = |end: usize, state: &Term| arcs().all(|arc| arc[end] != *state);
        let mut states: Vec<&Term> = match node.child("start") {
            Some(start) => vec![&start.terms[0]],
            None => arcs().map(|arc| &arc[0]).filter(|state| is_at_no(2, state)).collect(),
        };
        for &letter in word {
            let taken = arcs().filter(|arc| self.fits_cell(&arc[1], letter, word) && states.contains(&&arc[0]));
            states = taken.map(|arc| &arc[2]).collect();
        }
        states
            .iter()
            .any(|state| node.child("final").map_or_else(|| is_at_no(0, state), |all| all.terms.contains(state)))
    }

    pub fn precede(self, node: &Node, list: &[i128]) -> bool {
        let Some(values) = node.child("values") else {
            let domains =
                node.variables().into_iter().flat_map(|variable| self.case.variables[variable as usize].values());
            let values: BTreeSet<i128> = domains.map(i128::from).collect();
            return first_occur_in_order(list, &Vec::from_iter(values));
        };
        let (is_covered, values) = (values.keyword("covered") == Some("true"), self.each(&values.terms));
        first_occur_in_order(list, &values) && (!is_covered || values.iter().all(|value| list.contains(value)))
    }

    pub fn has_element(self, node: &Node, list: &[i128], start: i128) -> bool {
        let fits = |item| match node.child("value") {
            Some(value) => item == self.value(&value.terms[0]),
            None => self.meets(&node.terms_of("condition")[0], item),
        };
        let index = self.list(node, "index");
        if let Some(matrix) = node.child("matrix") {
            let start = |name| matrix.number(name).unwrap_or(0);
            let row = at(&matrix.terms, index[0] - start("startRowIndex"));
            let cell = row.and_then(|row| at(row.parts(), index[1] - start("startColIndex")));
            return cell.is_some_and(|cell| fits(self.value(cell)));
        }
        let rank = node.child("index").and_then(|index| index.keyword("rank"));
        ranked(list, start, rank, fits).iter().any(|fitting| index.iter().all(|index| index == fitting))
    }

    pub fn is_channel(self, node: &Node, first: &[i128], start: i128) -> bool {
        if let [value] = self.list(node, "value")[..] {
            let agrees = |(index, &item): (i128, &i128)| (item == 1) == (index == value);
            return at(first, value - start).is_some() && (start..).zip(first).all(agrees);
        }
        // With one list, it is its own partner. With two of one length, the converse follows by counting.
        let partner = &node.children[node.children.len() - 1];
        let second = self.each(&partner.terms);
        (start..).zip(first).all(|(index, item)| at(&second, item - start_of(partner)) == Some(&index))
    }

    /// Whether the tasks or boxes end where the constraint says, if it says so.
    pub fn ends_fit(self, node: &Node) -> bool {
        let [origins, lengths, ends] = ["origins", "lengths", "ends"].map(|tag| self.each(&node.cells_of(tag)));
        (0..ends.len()).all(|i| origins[i] + lengths[i] == ends[i])
    }

    /// The load at each time when it may change, unless some task is impossible.
    pub fn loads(self, node: &Node) -> Option<Vec<i128>> {
        let [origins, lengths, heights] = ["origins", "lengths", "heights"].map(|tag| self.list(node, tag));
        let spans: Vec<_> = origins.iter().zip(&lengths).map(|(&origin, length)| origin..origin + length).collect();
        let load = |time| spans.iter().zip(&heights).filter(|(span, _)| span.contains(&time)).map(|task| task.1).sum();
        // XCSP 2.x limits the load only while some task runs.
        let is_limited =
            |time: &i128| self.case.language == Language::Xcsp3 || spans.iter().any(|it| it.contains(time));
        (self.ends_fit(node) && lengths.iter().chain(&heights).all(|&amount| amount >= 0))
            .then(|| spans.iter().flat_map(|span| [span.start, span.end]).filter(is_limited).map(load).collect())
    }

    pub fn is_packed(self, node: &Node, bins: &[i128]) -> bool {
        let (sizes, rule) = (self.list(node, "sizes"), &node.children[2]);
        let load = |bin: i128| bins.iter().zip(&sizes).filter(|(at, _)| **at == bin).map(|(_, size)| size).sum();
        if rule.tag == "condition" {
            return bins.iter().all(|&bin| self.meets(&rule.terms[0], load(bin)));
        }
        let fits = |(bin, term)| match rule.tag {
            "limits" => load(bin) <= self.value(term),
            "loads" => load(bin) == self.value(term),
            _ => self.meets(term, load(bin)),
        };
        bins.iter().all(|bin| at(&rule.terms, bin - start_of(rule)).is_some())
            && (start_of(rule)..).zip(&rule.terms).all(fits)
    }
}

pub fn start_of(list: &Node) -> i128 {
    list.number("startIndex").unwrap_or(0)
}

fn at<T>(items: &[T], position: i128) -> Option<&T> {
    items.get(usize::try_from(position).ok()?)
}

pub fn count(items: &[i128], wanted: &[i128]) -> i128 {
    items.iter().filter(|item| wanted.contains(item)).count() as i128
}

/// The indices of all items that pass the test, or of the first, or of the last.
pub fn ranked(list: &[i128], start: i128, rank: Option<&str>, test: impl Fn(i128) -> bool) -> Vec<i128> {
    let mut passing = (start..).zip(list).filter(|(_, item)| test(**item)).map(|(index, _)| index);
    match rank {
        Some("first") => passing.next().into_iter().collect(),
        Some("last") => passing.last().into_iter().collect(),
        _ => passing.collect(),
    }
}

fn first_occur_in_order(list: &[i128], values: &[i128]) -> bool {
    let first = |value| list.iter().position(|&item| item == value);
    values.windows(2).all(|two| first(two[1]).is_none_or(|later| first(two[0]).is_some_and(|earlier| earlier < later)))
}

/// A box is its origins and its lengths.
pub fn are_apart(boxes: impl Iterator<Item = (Vec<i128>, Vec<i128>)>, ignores_zero: bool) -> bool {
    let boxes: Vec<_> = boxes.filter(|(_, lengths)| !(ignores_zero && lengths.contains(&0))).collect();
    pairwise(&boxes, |(x, dx), (y, dy)| (0..x.len()).any(|k| x[k] + dx[k] <= y[k] || y[k] + dy[k] <= x[k]))
}

/// The length of the one cycle through all nodes that are not their own successors.
pub fn cycle_length(successors: &[i128], start: i128) -> Option<i128> {
    let members: Vec<i128> =
        (start..).zip(successors).filter(|(node, next)| node != *next).map(|(node, _)| node).collect();
    let mut tour = vec![*members.first()?];
    for _ in &members {
        tour.push(*at(successors, tour[tour.len() - 1] - start)?);
    }
    (tour.pop() == Some(members[0]) && members.iter().all(|node| tour.contains(node))).then_some(members.len() as i128)
}
