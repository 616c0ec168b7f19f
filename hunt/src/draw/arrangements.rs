//! The constraints on indices, tasks and bins.

use super::lists::matrix;
use super::variables::Span;
use super::{Generator, Scale};
use crate::by_hand;
use crate::chance::Chance;
use crate::node::{Node, leaf, parent};
use crate::term::{Term, integers};
use crate::text::implied;

/// The attribute that gives a first index, which 0 does not need.
fn unless_zero(start: i64) -> Option<Term> {
    (start != 0).then_some(Term::Integer(start))
}

fn indexed(list: Vec<Term>, start: i64) -> Node {
    leaf("list", list).with("startIndex", unless_zero(start))
}

fn indices(start: i64, length: usize) -> Span {
    (start, start + length as i64 - 1)
}

impl Generator {
    fn start(&mut self) -> i64 {
        if self.is_xcsp3() { self.pick(&[0, 0, 0, 0, 0, 1, 1, 2, -1]) } else { 1 }
    }

    fn rank(&mut self) -> Option<Term> {
        self.pick(&[None, None, None, Some("any"), Some("first"), Some("last")]).map(Term::Word)
    }

    pub fn extremum_index(&mut self, length: usize, span: Span) -> Node {
        let (start, list) = (self.start(), self.rich_items(length, span));
        let index = self.number(indices(start, length));
        let children = [indexed(list, start), self.condition(index)];
        parent(self.pick(&["minimumArg", "maximumArg"]), children).with("rank", self.rank())
    }

    /// A `<value>` or a `<condition>` for the item.
    fn target(&mut self, item: &Term, span: Span) -> Node {
        let value = self.worth(item);
        match self.below(4) {
            0 => self.condition(value),
            1 => leaf("value", [Term::Integer(value)]),
            _ => leaf("value", [self.variable_worth(value, span)]),
        }
    }

    /// An index, and the position that it has in the hidden assignment or else a near one.
    fn index(&mut self, start: i64, length: usize) -> (Term, usize) {
        let index = self.item(indices(start, length));
        let position = (self.worth(&index) - start).clamp(0, length as i64 - 1);
        (index, position as usize)
    }

    pub fn element(&mut self, length: usize, span: Span) -> Node {
        let start = self.start();
        let (index, position) = self.index(start, length);
        let list =
            if self.one_in(3) { integers(self.several(length, |g| g.number(span))) } else { self.items(length, span) };
        let (index, target) = (leaf("index", [index]).with("rank", self.rank()), self.target(&list[position], span));
        match self.one_in(5) {
            true => parent("element", [leaf("list", list), target]),
            false => parent("element", [indexed(list, start), index, target]),
        }
    }

    pub fn element_matrix(&mut self, span: Span) -> Node {
        let (height, width) = (self.within(1..=3), self.within(2..=4));
        let constants = |g: &mut Generator| g.several(height, |g| integers(g.several(width, |g| g.number(span))));
        let rows = if self.rng.bool() { constants(self) } else { self.rows(span) };
        let starts = [self.start(), self.start()];
        let ((row, i), (column, j)) = (self.index(starts[0], rows.len()), self.index(starts[1], rows[0].len()));
        let target = self.target(&rows[i][j], span);
        let matrix =
            matrix(rows).with("startRowIndex", unless_zero(starts[0])).with("startColIndex", unless_zero(starts[1]));
        parent("element", [matrix, leaf("index", [row, column]), target])
    }

    /// Items whose hidden values are these positions in a list that has this start and length.
    fn pointers(&mut self, positions: &[usize], start: i64, length: usize) -> Vec<Term> {
        positions.iter().map(|&position| self.item_worth(start + position as i64, indices(start, length))).collect()
    }

    pub fn channel(&mut self, length: usize) -> Node {
        let (start, order) = (self.start(), self.permutation(length));
        match self.below(3) {
            0 => {
                let mut partners: Vec<usize> = (0..length).collect();
                order.chunks_exact(2).filter(|_| !self.one_in(4)).for_each(|pair| partners.swap(pair[0], pair[1]));
                parent("channel", [indexed(self.pointers(&partners, start, length), start)])
            }
            1 => {
                let value = self.pointers(&order[..1], start, length);
                let list = (0..length).map(|at| self.item_worth((at == order[0]).into(), (0, 1))).collect();
                parent("channel", [indexed(list, start), leaf("value", value)])
            }
            _ => {
                let (length, other_start) = (length.min(self.most_variables / 2 + 1), self.start());
                let (order, shorter) = (self.permutation(length), (length - usize::from(self.one_in(3))).max(1));
                let mut inverse = vec![0; length];
                (0..shorter).for_each(|at| inverse[order[at]] = at);
                let first = indexed(self.pointers(&order[..shorter], other_start, length), start);
                parent("channel", [first, indexed(self.pointers(&inverse, start, length), other_start)])
            }
        }
    }

    pub fn circuit(&mut self, length: usize) -> Node {
        let (start, order) = (self.start(), self.permutation(length));
        let size = if self.rng.bool() { length } else { self.within(2..=length) };
        let mut successors: Vec<usize> = (0..length).collect();
        (0..size).for_each(|at| successors[order[at]] = order[(at + 1) % size]);
        let first_new = self.hidden.len();
        let list = indexed(self.pointers(&successors, start, length), start);
        if size == length && self.rng.bool() {
            self.forbid_loops(&list.terms, start, first_new);
        }
        let size = self.maybe(3, |g| leaf("size", [g.item_worth(size as i64, (1, length as i64))]));
        parent("circuit", [list]).and(size)
    }

    /// Takes its own index out of the domain of each successor that was declared for this circuit.
    fn forbid_loops(&mut self, successors: &[Term], start: i64, first_new: usize) {
        for (own, term) in (start..).zip(successors) {
            if let Term::Variable(variable) = *term
                && variable as usize >= first_new
                && self.worth(term) != own
            {
                let domain = &mut self.case.variables[variable as usize].domain;
                let halves =
                    domain.iter().flat_map(|&(low, high)| [(low, high.min(own - 1)), (low.max(own + 1), high)]);
                *domain = halves.filter(|(low, high)| low <= high).collect();
            }
        }
    }

    /// The lengths or the heights of tasks.
    fn extents(&mut self, count: usize, unit: i64) -> Vec<Term> {
        let least = self.pick(&[0, unit, unit]);
        self.amounts(count, (least, 3 * unit))
    }

    /// Origins, lengths and perhaps ends, as rows of so many dimensions. In XCSP 2.x, any one of the three may be left
    /// to follow from the others.
    fn tasks(&mut self, count: usize, dimensions: usize, horizon: Span, has_ends: bool) -> Vec<Node> {
        let mut fields = [self.items(count * dimensions, horizon), self.extents(count * dimensions, self.unit), vec![]];
        for at in (0..count * dimensions).filter(|_| has_ends) {
            let end = self.item_worth(self.worth(&fields[0][at]) + self.worth(&fields[1][at]), horizon);
            fields[2].push(end);
            if let Some(field) = (0..3).nth(self.below(4)).filter(|_| !self.is_xcsp3()) {
                fields[field][at] = implied(&fields.each_ref().map(|terms| terms[at].clone()), field);
            }
        }
        let row = |sides: &[Term]| if dimensions == 1 { sides[0].clone() } else { Term::Tuple(sides.into()) };
        let given = ["origins", "lengths", "ends"].into_iter().zip(fields).filter(|(_, terms)| !terms.is_empty());
        given.map(|(tag, terms)| leaf(tag, terms.chunks(dimensions).map(row))).collect()
    }

    pub fn no_overlap(&mut self, count: usize) -> Node {
        let dimensions = self.pick(&[1, 1, 1, 2, 2, 3]);
        let count = if self.scale == Scale::Middling { count.min(6) } else { count.min(6 / dimensions) };
        let horizon = (0, (2 * count / dimensions + 1) as i64 * self.unit);
        let has_ends = !self.is_xcsp3() && self.rng.bool();
        let children = self.tasks(count, dimensions, horizon, has_ends);
        parent("noOverlap", children).with("zeroIgnored", self.flag())
    }

    pub fn cumulative(&mut self, count: usize) -> Node {
        let (horizon, has_ends) = ((0, (count as i64 + 1) * self.unit), self.one_in(4));
        let node = parent("cumulative", self.tasks(count, 1, horizon, has_ends));
        let node = node.and(leaf("heights", self.extents(count, 1)));
        let peak =
            self.case.under(&self.hidden).loads(&node).and_then(|loads| loads.into_iter().max()).unwrap_or(2) as i64;
        if self.one_in(3) {
            return node.and(self.condition(peak));
        }
        node.and(by_hand::condition("le", self.amount_worth(peak, (0, peak + 1))))
    }

    pub fn bin_packing(&mut self, count: usize) -> Node {
        let (bins, tag) = (self.within(2..=3), self.pick(&["condition", "conditions", "limits", "loads"]));
        let start = if tag == "conditions" { self.start() } else { 0 };
        let (list, least) = (self.items(count, indices(start, bins)), self.pick(&[0, 1, 1]));
        let sizes = self.several(count, |g| g.number((least, 4 * g.unit)));
        let load =
            |bin| list.iter().zip(&sizes).filter(|(item, _)| self.worth(item) == bin).map(|(_, size)| size).sum();
        let loads: Vec<i64> = (start..start + bins as i64).map(load).collect();
        let terms: Vec<Term> = match tag {
            "condition" => vec![self.condition_near(loads.into_iter().max().unwrap_or(0))],
            "conditions" => loads.into_iter().map(|load| self.condition_near(load)).collect(),
            "limits" => loads.into_iter().map(|load| self.amount_worth(load + 1, self.around(load))).collect(),
            _ => loads.into_iter().map(|load| self.item_worth(load, self.around(load))).collect(),
        };
        let rule = leaf(tag, terms).with("startIndex", unless_zero(start));
        parent("binPacking", [leaf("list", list), leaf("sizes", integers(sizes)), rule])
    }

    pub fn knapsack(&mut self, count: usize) -> Node {
        let most = self.pick(&[1, 1, 3]);
        let list = self.items(count, (0, most));
        let mut node = parent("knapsack", [leaf("list", list.clone())]);
        for tag in ["weights", "profits"] {
            let factors = self.several(count, |g| g.number((0, 6 * g.unit.min(1000))));
            let total = list.iter().zip(&factors).map(|(item, factor)| self.worth(item) * factor).sum();
            node = node.and(leaf(tag, integers(factors))).and(self.condition(total));
        }
        node
    }
}
