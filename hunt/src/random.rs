//! Tiny random cases, full of the oddities that the format allows.

use arcwise_format::{Comparison, Cumulative, Element, Semantics, Task, Term, WeightedSum};
use fastrand::Rng;

use crate::{Case, Constraint, Domain, Table};

/// How often a constraint is drawn again to fit a hidden assignment. More gives more satisfiable cases.
const ATTEMPTS: u32 = 30;
/// Keeps brute force quick. It still takes a table past one word of tuples, and past one vector.
const MAX_ROWS: u64 = 400;

/// A kind of constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Supports,
    Conflicts,
    /// A table on two variables, of either semantics.
    Binary,
    /// Any expression.
    Predicate,
    /// A predicate of a common shape, such as `x != y`, a disjunction or a clause.
    Shape,
    AllDifferent,
    Sum,
    Element,
    Cumulative,
}

impl Kind {
    pub const ALL: [Kind; 9] = [
        Kind::Supports,
        Kind::Conflicts,
        Kind::Binary,
        Kind::Predicate,
        Kind::Shape,
        Kind::AllDifferent,
        Kind::Sum,
        Kind::Element,
        Kind::Cumulative,
    ];
}

impl Case {
    /// A case of any kinds of constraint, with at most `size` variables and few enough assignments for brute force.
    pub fn random(seed: u64, size: u32) -> Case {
        Case::random_of(&Kind::ALL, seed, size)
    }

    /// Like [`Case::random`], with constraints of these kinds only.
    pub fn random_of(kinds: &[Kind], seed: u64, size: u32) -> Case {
        let mut dice = Dice::new(seed);
        let variables = dice.rng.u32(1..=size).max(dice.rng.u32(1..=size));
        dice.add_domains(variables, 5u64.saturating_pow(size).clamp(600, 100_000));
        let few_kinds = [dice.pick(kinds), dice.pick(kinds)];
        let kinds = if dice.one_in(3) { &few_kinds } else { kinds };
        let (planted, mut hidden) = (dice.rng.bool(), dice.assignment());
        for _ in 0..dice.rng.u32(1..=2 * variables) {
            if !planted {
                hidden = dice.assignment();
            }
            dice.add_constraint(kinds, &hidden);
        }
        dice.case
    }
}

/// A source of random parts for the case that it holds.
pub(crate) struct Dice {
    pub rng: Rng,
    pub case: Case,
}

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice { rng: Rng::with_seed(seed), case: Case::default() }
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }

    /// Draws 32 bits whatever the width of `usize`, so that a seed is the same case everywhere.
    pub fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count as u32) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }

    pub fn var(&mut self) -> u32 {
        self.below(self.case.domains.len()) as u32
    }

    /// So many distinct variables, or all if there are fewer.
    pub fn distinct(&mut self, count: u32) -> Vec<u32> {
        let mut variables: Vec<u32> = (0..self.case.domains.len() as u32).collect();
        self.shuffle(&mut variables);
        variables.truncate(count as usize);
        variables
    }

    /// Up to `arity` variables, which now and then repeat.
    pub fn scope(&mut self, arity: u32) -> Vec<u32> {
        if self.one_in(6) { (0..arity).map(|_| self.var()).collect() } else { self.distinct(arity) }
    }

    pub fn value(&mut self, var: u32) -> i32 {
        let domain = &self.case.domains[var as usize];
        domain.values().nth(self.rng.u64(..domain.size()) as usize).expect("the draw is below the size")
    }

    pub fn assignment(&mut self) -> Vec<i64> {
        (0..self.case.domains.len() as u32).map(|var| self.value(var).into()).collect()
    }

    /// Small, or a value of some variable.
    pub fn number(&mut self) -> i32 {
        let var = self.var();
        if self.rng.bool() { self.value(var) } else { self.rng.i32(-2..=4) }
    }

    pub fn term(&mut self) -> Term {
        if self.one_in(4) { Term::Constant(self.number()) } else { Term::Variable(self.var()) }
    }

    /// Their sizes multiply to at most `room`. Magnitudes stay within 200, so that no predicate overflows.
    pub fn add_domains(&mut self, count: u32, mut room: u64) {
        let alike = self.one_in(3);
        for later in (0..count).rev() {
            let mut domain = match self.case.domains.last() {
                Some(last) if alike => last.clone(),
                _ => self.domain(),
            };
            if domain.size() > room >> later.min(63) {
                domain = Domain::range(0, (room > 1).into());
            }
            room /= domain.size();
            self.case.domains.push(domain);
        }
        let mut domains = std::mem::take(&mut self.case.domains);
        self.shuffle(&mut domains);
        self.case.domains = domains;
    }

    fn domain(&mut self) -> Domain {
        let low = self.rng.i32(-4..=2);
        match self.rng.u32(..16) {
            0 => Domain::range(low + 2, low + 2),
            1..=3 => Domain::range(0, 1),
            4 => Domain::range(10 * low, 10 * low + self.rng.i32(62..=140)),
            5 => Domain::of((low..150).filter(|&value| value == low || self.rng.bool())),
            6 => Domain(vec![(-200, -199), (low, low + 1), (200, 200)]),
            7..=9 => Domain::of((low..low + 8).filter(|&value| value == low || self.rng.bool())),
            10 | 11 => Domain::range(low, low + self.rng.i32(1..=6)),
            _ => Domain::range(self.rng.i32(0..=1), self.rng.i32(2..=5)),
        }
    }

    /// Adds a constraint that `hidden` most likely satisfies.
    pub fn add_constraint(&mut self, kinds: &[Kind], hidden: &[i64]) {
        let kind = self.pick(kinds);
        let mut constraint = self.constraint(kind);
        if !self.case.constraints.is_empty() && self.one_in(5) {
            // An earlier constraint again on other variables, so that relations and predicates are shared.
            let earlier = self.below(self.case.constraints.len());
            let names = self.distinct(u32::MAX);
            constraint = self.case.constraints[earlier].clone();
            constraint.rename(|var| names[var as usize]);
        }
        for _ in 0..ATTEMPTS {
            if constraint.holds(hidden) && !constraint.variables().is_empty() {
                break;
            }
            constraint = self.constraint(kind);
        }
        self.case.constraints.push(constraint);
    }

    fn constraint(&mut self, kind: Kind) -> Constraint {
        let arity = self.pick(&[1, 2, 2, 3, 3, 3, 4, 5]);
        let either = self.pick(&[Semantics::Supports, Semantics::Conflicts]);
        match kind {
            Kind::Supports => self.table(Semantics::Supports, arity),
            Kind::Conflicts => self.table(Semantics::Conflicts, arity),
            Kind::Binary => self.table(either, 2),
            Kind::Predicate => Constraint::Predicate(self.condition(arity.min(3))),
            Kind::Shape => Constraint::Predicate(self.shape()),
            Kind::AllDifferent => Constraint::AllDifferent(self.terms(arity + 1)),
            Kind::Sum => self.sum(arity),
            Kind::Element => {
                let list = (0..arity).map(|_| self.term()).collect();
                Constraint::Element(Element { index: self.term(), list, value: self.term() })
            }
            Kind::Cumulative => {
                let tasks = self.terms(arity).into_iter().map(|time| self.task(time)).collect();
                Constraint::Cumulative(Cumulative { tasks, limit: self.amount(4) })
            }
        }
    }

    /// Rows repeat by chance, and some hold a value of no domain.
    fn table(&mut self, semantics: Semantics, arity: u32) -> Constraint {
        let scope = self.scope(arity);
        let tuples: u64 = scope.iter().map(|&var| self.case.domains[var as usize].size()).product();
        let count = self.rng.u64(..=(tuples * 3 / 2).min(MAX_ROWS)) / self.pick(&[1, 1, 1, 8]);
        let foreign = self.one_in(4).then(|| self.pick(&[-9, 7, 300, -70_000]));
        let mut cell = |var| foreign.filter(|_| self.one_in(12)).unwrap_or_else(|| self.value(var));
        let rows = (0..count).map(|_| scope.iter().map(|&var| cell(var)).collect()).collect();
        Constraint::Table(Table { semantics, scope, rows })
    }

    fn terms(&mut self, count: u32) -> Vec<Term> {
        let scope = self.scope(count).into_iter();
        scope.map(|var| if self.one_in(8) { Term::Constant(self.number()) } else { Term::Variable(var) }).collect()
    }

    fn sum(&mut self, arity: u32) -> Constraint {
        use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
        let spread = self.pick(&[1, 3, 3, 20]);
        let terms = self.terms(arity).into_iter().map(|term| (self.rng.i32(-spread..=spread), term)).collect();
        let bound = if self.one_in(4) { self.term() } else { Term::Constant(self.number() + self.number()) };
        Constraint::Sum(WeightedSum { terms, comparison: self.pick(&[Eq, Eq, Ne, Ge, Gt, Le, Lt]), bound })
    }

    fn task(&mut self, time: Term) -> Task {
        let (time, duration, height) = (Some(time), Some(self.amount(3)), self.amount(3));
        match self.rng.u32(..10) {
            0 => Task { origin: time, duration, end: Some(self.term()), height },
            1 => Task { origin: time, duration: None, end: Some(self.term()), height },
            2 | 3 => Task { origin: None, duration, end: time, height },
            _ => Task { origin: time, duration, end: None, height },
        }
    }

    /// Mostly a constant from 1 to `most`.
    fn amount(&mut self, most: i32) -> Term {
        if self.one_in(4) { self.term() } else { Term::Constant(self.rng.i32(1..=most)) }
    }
}
