//! What each XCSP3 constraint means, as plainly as it can be said.

use std::collections::BTreeSet;

use super::Variable;
use super::node::Node;
use super::term::{STAR, Term, compare, pairwise};

/// Values for the variables, or for as many as the constraint in question needs.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub values: &'a [i64],
    pub variables: &'a [Variable],
}

impl Assignment<'_> {
    pub fn satisfies(self, node: &Node) -> bool {
        if !self.defines(node) {
            return false;
        }
        let list = self.list(node, "list");
        let start = node.child("list").map_or(0, start_of);
        let meets = |value| self.meets(&node.terms_of("condition")[0], value);
        match node.tag {
            "intension" => self.list(node, "function")[0] != 0,
            "extension" => {
                let rows = &node.children[1];
                rows.terms.iter().any(|row| self.matches(row, &list)) == (rows.tag == "supports")
            }
            "regular" | "mdd" => self.is_accepted(node, &list),
            "allDifferent" => self.all_differ(node),
            "allEqual" => self.distinct(node).len() <= 1,
            "ordered" => {
                let (lengths, operator) = (self.list(node, "lengths"), node.terms_of("operator")[0].word());
                (1..list.len()).all(|i| compare(operator, list[i - 1] + lengths.get(i - 1).unwrap_or(&0), list[i]))
            }
            "lex" => {
                let operator = node.terms_of("operator")[0].word();
                self.lines(node).iter().all(|lines| lines.windows(2).all(|two| compare(operator, &two[0], &two[1])))
            }
            "precedence" => self.precede(node, &list),
            "sum" | "count" | "nValues" | "minimum" | "maximum" => meets(self.measure(node.tag, node)),
            "cardinality" => {
                let values = self.list(node, "values");
                let is_closed = node.children[1].keyword("closed") == Some("true");
                let occurs = |(value, occurs)| self.matches(occurs, &[count(&list, &[value])]);
                values.iter().copied().zip(node.terms_of("occurs")).all(occurs)
                    && (!is_closed || list.iter().all(|item| values.contains(item)))
            }
            "minimumArg" | "maximumArg" => {
                let extreme = self.measure(&node.tag[..7], node);
                ranked(&list, start, node.keyword("rank"), |item| item == extreme).into_iter().any(meets)
            }
            "element" => self.has_element(node, &list, start),
            "channel" => self.is_channel(node, &list, start),
            "noOverlap" => {
                let rows = |tag| node.terms_of(tag).iter().map(|term| self.row(term));
                let boxes = rows("origins").zip(rows("lengths"));
                are_apart(boxes, node.keyword("zeroIgnored") != Some("false"))
            }
            "cumulative" => self.loads(node).is_some_and(|loads| loads.into_iter().all(meets)),
            "binPacking" => self.is_packed(node, &list),
            "knapsack" => (["weights", "profits"].into_iter().zip(node.all("condition")))
                .all(|(tag, condition)| self.meets(&condition.terms[0], self.scaled(node, tag).iter().sum())),
            "circuit" => {
                cycle_length(&list, start).is_some_and(|size| self.list(node, "size").iter().all(|&s| s == size))
            }
            "instantiation" => {
                list.iter().zip(node.terms_of("values")).all(|(&item, cell)| self.matches(cell, &[item]))
            }
            "clause" => list.iter().any(|&literal| literal != 0),
            _ => self.satisfies_global(node),
        }
    }

    pub fn defines(self, node: &Node) -> bool {
        node.children
            .iter()
            .filter(|child| !child.is_table())
            .flat_map(|child| &child.terms)
            .all(|term| term.is_defined(self.values))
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

    pub fn value(self, term: &Term) -> i128 {
        term.value(self.values).expect("the constraint is defined")
    }

    pub fn each(self, terms: &[Term]) -> Vec<i128> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    pub fn list(self, node: &Node, tag: &str) -> Vec<i128> {
        self.each(node.terms_of(tag))
    }

    /// The values of a tuple. Anything else is a tuple of one.
    pub fn row(self, term: &Term) -> Vec<i128> {
        if let Term::Tuple(cells) = term { self.each(cells) } else { vec![self.value(term)] }
    }

    /// The list, times the factors if there are any.
    fn scaled(self, node: &Node, factors: &str) -> Vec<i128> {
        let mut items = self.list(node, "list");
        items.iter_mut().zip(node.terms_of(factors)).for_each(|(item, factor)| *item *= self.value(factor));
        items
    }

    fn distinct(self, node: &Node) -> BTreeSet<i128> {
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

    fn meets(self, condition: &Term, value: i128) -> bool {
        let operand = &condition.parts()[1];
        match condition.parts()[0].word() {
            "in" => self.matches(operand, &[value]),
            "notin" => !self.matches(operand, &[value]),
            comparison => compare(comparison, value, self.value(operand)),
        }
    }

    /// A constraint's lists; or its matrix's rows, and then its columns.
    fn lines(self, node: &Node) -> Vec<Vec<Vec<i128>>> {
        let Some(matrix) = node.child("matrix") else {
            return vec![node.all("list").map(|list| self.each(&list.terms)).collect()];
        };
        let rows: Vec<_> = matrix.terms.iter().map(|row| self.row(row)).collect();
        let columns = (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
        vec![rows, columns]
    }

    fn all_differ(self, node: &Node) -> bool {
        let is_excepted = |items: &[i128]| node.terms_of("except").iter().any(|pattern| self.matches(pattern, items));
        let lines = self.lines(node);
        if node.all("list").count() > 1 {
            return pairwise(&lines[0], |a, b| a != b || is_excepted(a));
        }
        lines.iter().flatten().all(|line| pairwise(line, |a, b| a != b || is_excepted(&[*a])))
    }

    fn is_accepted(self, node: &Node, word: &[i128]) -> bool {
        let arcs = || node.terms_of("transitions").iter().map(Term::parts);
        let is_at_no = |end: usize, state: &Term| arcs().all(|arc| arc[end] != *state);
        let mut states: Vec<&Term> = match node.child("start") {
            Some(start) => vec![&start.terms[0]],
            None => arcs().map(|arc| &arc[0]).filter(|state| is_at_no(2, state)).collect(),
        };
        for &letter in word {
            let taken = arcs().filter(|arc| self.value(&arc[1]) == letter && states.contains(&&arc[0]));
            states = taken.map(|arc| &arc[2]).collect();
        }
        states
            .iter()
            .any(|state| node.child("final").map_or_else(|| is_at_no(0, state), |all| all.terms.contains(state)))
    }

    fn precede(self, node: &Node, list: &[i128]) -> bool {
        let Some(values) = node.child("values") else {
            let domains = node.variables().into_iter().flat_map(|variable| self.variables[variable as usize].values());
            let values: BTreeSet<i128> = domains.map(i128::from).collect();
            return first_occur_in_order(list, &Vec::from_iter(values));
        };
        let (is_covered, values) = (values.keyword("covered") == Some("true"), self.each(&values.terms));
        first_occur_in_order(list, &values) && (!is_covered || values.iter().all(|value| list.contains(value)))
    }

    fn has_element(self, node: &Node, list: &[i128], start: i128) -> bool {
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

    fn is_channel(self, node: &Node, first: &[i128], start: i128) -> bool {
        if let [value] = self.list(node, "value")[..] {
            let agrees = |(index, &item): (i128, &i128)| (item == 1) == (index == value);
            return at(first, value - start).is_some() && (start..).zip(first).all(agrees);
        }
        // With one list, it is its own partner. With two of one length, the converse follows by counting.
        let partner = &node.children[node.children.len() - 1];
        let second = self.each(&partner.terms);
        (start..).zip(first).all(|(index, item)| at(&second, item - start_of(partner)) == Some(&index))
    }

    /// The load at each time when it may change, unless some task is impossible.
    pub fn loads(self, node: &Node) -> Option<Vec<i128>> {
        let [origins, lengths, heights] = ["origins", "lengths", "heights"].map(|tag| self.list(node, tag));
        let ends: Vec<i128> = origins.iter().zip(&lengths).map(|(origin, length)| origin + length).collect();
        let ends_fit = node.child("ends").is_none_or(|stated| self.each(&stated.terms) == ends);
        let running =
            |time| (0..ends.len()).filter(|&i| origins[i] <= time && time < ends[i]).map(|i| heights[i]).sum();
        (ends_fit && lengths.iter().chain(&heights).all(|&amount| amount >= 0))
            .then(|| origins.iter().chain(&ends).map(|&time| running(time)).collect())
    }

    fn is_packed(self, node: &Node, bins: &[i128]) -> bool {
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

fn start_of(list: &Node) -> i128 {
    list.number("startIndex").unwrap_or(0)
}

fn at<T>(items: &[T], position: i128) -> Option<&T> {
    items.get(usize::try_from(position).ok()?)
}

pub fn count(items: &[i128], wanted: &[i128]) -> i128 {
    items.iter().filter(|item| wanted.contains(item)).count() as i128
}

/// The indices of all items that pass the test, or of the first, or of the last.
fn ranked(list: &[i128], start: i128, rank: Option<&str>, test: impl Fn(i128) -> bool) -> Vec<i128> {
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
fn cycle_length(successors: &[i128], start: i128) -> Option<i128> {
    let members: Vec<i128> =
        (start..).zip(successors).filter(|(node, next)| node != *next).map(|(node, _)| node).collect();
    let mut tour = vec![*members.first()?];
    for _ in &members {
        tour.push(*at(successors, tour[tour.len() - 1] - start)?);
    }
    (tour.pop() == Some(members[0]) && members.iter().all(|node| tour.contains(node))).then_some(members.len() as i128)
}
