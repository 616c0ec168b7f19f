//! Tables, automata and symbols.

use super::Generator;
use super::variables::Span;
use crate::by_hand::intension;
use crate::case::{Language, as_ranges};
use crate::chance::Chance;
use crate::node::{Node, leaf, parent};
use crate::term::{STAR, Term, call};
use crate::text::intern;

/// Keeps brute force quick. It still takes a table past one word of tuples, and past one vector.
const MAX_ROWS: usize = 300;
const SYMBOL_COUNT: i64 = 4;

impl Generator {
    /// A value that the item can take, or seldom one that it cannot.
    fn cell(&mut self, item: &Term) -> Term {
        match *item {
            Term::Variable(variable) if self.case.variables[variable as usize].is_symbolic => {
                Term::Symbol(self.rng.i64(0..SYMBOL_COUNT))
            }
            _ if !self.is_plain && !self.case.language.is_toulbar2() && self.one_in(30) => {
                Term::Integer(self.pick(&[-9, 7, 127, -128, 70_000]))
            }
            Term::Variable(variable) => Term::Integer(self.value_of(variable)),
            _ => item.clone(),
        }
    }

    fn hidden_cell(&self, item: &Term) -> Term {
        let is_symbolic = self.declared(item).is_some_and(|variable| variable.is_symbolic);
        if is_symbolic { Term::Symbol(self.worth(item)) } else { Term::Integer(self.worth(item)) }
    }

    /// Rows repeat by chance.
    pub fn tuples(&mut self, list: &[Term]) -> Vec<Vec<Term>> {
        let size = |item| self.declared(item).map_or(1, |variable| variable.size().min(MAX_ROWS as u64));
        let tuples = list.iter().map(size).fold(1, u64::saturating_mul).min(MAX_ROWS as u64) as usize;
        let count = self.within(0..=(tuples * 3 / 2).min(MAX_ROWS)) / self.pick(&[1, 1, 1, 4]);
        self.several(count, |g| list.iter().map(|item| g.cell(item)).collect())
    }

    pub fn extension(&mut self, arity: usize, span: Span) -> Node {
        let list = match self.case.language {
            Language::Xcsp3 if arity == 1 || self.rng.one_in(8) => vec![self.variable(span)],
            Language::Xcsp3 => self.items(arity, span),
            _ => self.several(arity, |g| g.variable(span)),
        };
        self.table_on(list)
    }

    fn table_on(&mut self, list: Vec<Term>) -> Node {
        let (mut rows, tag) = (self.tuples(&list), self.pick(&["supports", "conflicts"]));
        let hidden: Vec<Term> = list.iter().map(|item| self.hidden_cell(item)).collect();
        rows.retain(|row| *row != hidden);
        if tag == "supports" && !self.one_in(10) {
            rows.insert(self.below(rows.len() + 1), hidden);
        }
        if self.is_xcsp3() && list.len() > 1 && self.rng.bool() {
            rows.truncate(self.within(1..=8));
            rows.iter_mut().flatten().filter(|_| self.one_in(4)).for_each(|cell| *cell = STAR);
        }
        let terms: Vec<Term> = match rows.first().map(Vec::as_slice) {
            Some([Term::Symbol(_)]) => rows.concat(),
            Some([_]) if self.is_xcsp3() => {
                let ranges = as_ranges(rows.iter().map(|row| self.worth(&row[0])).collect()).into_iter();
                ranges
                    .map(|(low, high)| if low == high { Term::Integer(low) } else { Term::Range(low, high) })
                    .collect()
            }
            _ => rows.into_iter().map(Term::Tuple).collect(),
        };
        parent("extension", [leaf("list", list), leaf(tag, terms)])
    }

    /// The first has all symbols, in order.
    fn symbolic_variable(&mut self) -> Term {
        let known = self.candidates(true, |_| true);
        if known.len() >= 2 && (!self.has_room() || self.rng.bool()) {
            let unused = self.candidates(true, |variable| !self.mentioned.contains(&variable));
            return self.mention(if unused.is_empty() { &known } else { &unused });
        }
        let value = self.rng.i64(0..SYMBOL_COUNT);
        let symbols =
            (0..SYMBOL_COUNT).filter(|&symbol| known.is_empty() || symbol == value || self.rng.bool()).collect();
        self.add_variable(value, as_ranges(symbols), true)
    }

    pub fn symbolic(&mut self) -> Node {
        let count = self.within(1..=3);
        let list = self.several(count, Generator::symbolic_variable);
        let test = |g: &mut Generator| {
            let (x, y) = (g.pick(&list), g.pick(&list));
            match g.below(4) {
                0 => call(g.pick(&["in", "notin"]), [x, call("set", [g.cell(&y), g.cell(&y)])]),
                1 => call(g.pick(&["eq", "ne"]), [x, y]),
                _ => call(g.pick(&["eq", "ne"]), [x, g.cell(&y)]),
            }
        };
        match self.below(3) {
            0 if count > 1 => parent("allDifferent", [leaf("list", list)]),
            1 => self.table_on(list),
            _ => intension(call(self.pick(&["or", "and", "imp"]), [test(self), test(self)])),
        }
    }

    /// The hidden word, and then a random one each time.
    fn words(&mut self, list: &[Term], count: usize) -> Vec<Vec<Term>> {
        let mut words = vec![list.iter().map(|item| self.hidden_cell(item)).collect()];
        words.extend(self.several(count, |g| list.iter().map(|item| g.cell(item)).collect()));
        words
    }

    pub fn regular(&mut self, length: usize, span: Span) -> Node {
        let (list, states, is_deterministic) = (self.items(length, span), self.rng.u32(1..=5), self.rng.bool());
        let (mut arcs, mut finals, start) = (Vec::<[Term; 3]>::new(), Vec::new(), Term::State(self.rng.u32(..states)));
        let count = self.within(0..=4);
        for word in self.words(&list, count) {
            let mut from = start.clone();
            for letter in word {
                let known = arcs.iter().find(|arc| is_deterministic && arc[0] == from && arc[1] == letter);
                let to = known.map_or_else(|| Term::State(self.rng.u32(..states)), |arc| arc[2].clone());
                intern(&mut arcs, [from, letter, to.clone()]);
                from = to;
            }
            if finals.is_empty() || self.one_in(3) {
                intern(&mut finals, from);
            }
        }
        self.mix(&mut arcs);
        parent("regular", [leaf("list", list), transitions(arcs), leaf("start", [start]), leaf("final", finals)])
    }

    pub fn mdd(&mut self, length: usize, span: Span) -> Node {
        let (list, width, count) = (self.items(length, span), self.rng.u32(1..=3), self.within(0..=10));
        let mut arcs = Vec::new();
        for word in self.words(&list, count) {
            let mut from = Term::State(0);
            for (layer, letter) in (1..).zip(word) {
                let to = Term::State(layer * width + if layer as usize == length { 0 } else { self.rng.u32(..width) });
                intern(&mut arcs, [from, letter, to.clone()]);
                from = to;
            }
        }
        if self.one_in(3) {
            self.mix(&mut arcs);
        }
        parent("mdd", [leaf("list", list), transitions(arcs)])
    }
}

fn transitions(arcs: Vec<[Term; 3]>) -> Node {
    leaf("transitions", arcs.into_iter().map(|arc| Term::Tuple(arc.into())))
}
