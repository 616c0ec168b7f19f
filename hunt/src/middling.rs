//! Cases beyond brute force, near the edge between satisfiable and not, so that engines restart and learn.

use arcwise_format::{Comparison, Cumulative, Element, Op, Semantics, Task, Term, WeightedSum};

use crate::case::{call, constant, variable};
use crate::random::Dice;
use crate::{Case, Constraint, Domain, Expression, Kind, Table};

/// A model for middling cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A graph to colour. Its values are interchangeable, unless one stray constraint spoils that.
    Colouring,
    /// Triples that must not have one colour.
    Schur,
    Latin,
    JobShop,
    /// Tasks with precedences on cumulative resources.
    Project,
    Tables,
    Clauses,
    Sums,
    /// Domains of a million values.
    Wide,
    /// Two independent cases.
    Components,
    /// Every kind of constraint, with all the oddities of the tiny cases.
    Mixed,
}

impl Family {
    pub const ALL: [Family; 11] = {
        use Family::*;
        [Colouring, Schur, Latin, JobShop, Project, Tables, Clauses, Sums, Wide, Components, Mixed]
    };

    pub fn case(self, seed: u64) -> Case {
        let mut dice = Dice::new(seed);
        match self {
            Family::Colouring => dice.colouring(),
            Family::Schur => dice.schur(),
            Family::Latin => dice.latin(),
            Family::JobShop => dice.job_shop(),
            Family::Project => dice.project(),
            Family::Tables => dice.tables(),
            Family::Clauses => dice.clauses(),
            Family::Sums => dice.sums(),
            Family::Wide => dice.wide(),
            Family::Components => (0..2).for_each(|_| dice.component()),
            Family::Mixed => dice.mixed(),
        }
        dice.case
    }
}

fn differ(x: u32, y: u32) -> Expression {
    call(Op::Ne, [variable(x), variable(y)])
}

fn precedes(first: u32, duration: i32, second: u32) -> Expression {
    call(Op::Le, [call(Op::Add, [variable(first), constant(duration)]), variable(second)])
}

fn any(options: impl IntoIterator<Item = Expression>) -> Expression {
    options.into_iter().reduce(|left, right| call(Op::Or, [left, right])).expect("there is an option")
}

fn terms(variables: &[u32]) -> Vec<Term> {
    variables.iter().copied().map(Term::Variable).collect()
}

impl Dice {
    fn declare(&mut self, count: u32, low: i32, high: i32) {
        self.case.domains.extend((0..count).map(|_| Domain::range(low, high)));
    }

    fn require(&mut self, expression: Expression) {
        self.case.constraints.push(Constraint::Predicate(expression));
    }

    /// Within 15% of `middle`.
    fn about(&mut self, middle: u32) -> u32 {
        middle * self.rng.u32(85..=115) / 100
    }

    fn colouring(&mut self) {
        let (colours, edges_per_ten, most) = self.pick(&[(3, 22, 90), (4, 40, 60), (5, 60, 40)]);
        let (vertices, tabulated) = (self.rng.u32(12..=most), self.one_in(3));
        self.declare(vertices, 1, colours);
        for _ in 0..self.about(vertices * edges_per_ten / 10) {
            let scope = self.distinct(2);
            if tabulated {
                let rows = (1..=colours).map(|colour| vec![colour; 2]).collect();
                self.case.constraints.push(Constraint::Table(Table { semantics: Semantics::Conflicts, scope, rows }));
            } else {
                self.require(differ(scope[0], scope[1]));
            }
        }
        if self.one_in(3) {
            let hidden = self.assignment();
            self.add_constraint(&[Kind::Binary, Kind::Sum], &hidden);
        }
    }

    fn schur(&mut self) {
        let (colours, triples_each, most) = self.pick(&[(2, 2, 90), (3, 9, 26)]);
        let count = self.rng.u32(10..=most);
        self.declare(count, 0, colours - 1);
        for _ in 0..self.about(count * triples_each) {
            let triple = self.distinct(3);
            self.require(any([differ(triple[0], triple[1]), differ(triple[1], triple[2])]));
        }
    }

    fn latin(&mut self) {
        let (order, pairwise) = (self.rng.u32(4..=9), self.one_in(3));
        for _ in 0..order * order {
            let kept = self.rng.u32(..order);
            let values = (0..order).filter(|&value| value == kept || self.rng.u32(..order) < 2 + order / 4);
            self.case.domains.push(Domain::of(values.map(|value| value as i32)));
        }
        for (line, (across, along)) in (0..order).flat_map(|line| [(line, (order, 1)), (line, (1, order))]) {
            let cells: Vec<u32> = (0..order).map(|step| line * across + step * along).collect();
            if pairwise {
                pairs(&cells).for_each(|(&x, &y)| self.require(differ(x, y)));
            } else {
                self.case.constraints.push(Constraint::AllDifferent(terms(&cells)));
            }
        }
    }

    fn job_shop(&mut self) {
        let (jobs, machines, longest) = (self.rng.u32(3..=7), self.rng.u32(3..=6), self.pick(&[9, 30, 5000]));
        let horizon = self.about((jobs + machines) * (longest + 1) * 45 / 100) as i32;
        let mut queues = vec![Vec::new(); machines as usize];
        for job in 0..jobs {
            self.shuffle(&mut queues);
            for (step, queue) in (0..machines).zip(&mut queues) {
                let (task, duration) = (job * machines + step, self.rng.i32(1..=longest as i32));
                self.declare(1, 0, horizon - duration);
                queue.push((task, duration));
                if step + 1 < machines {
                    self.require(precedes(task, duration, task + 1));
                }
            }
        }
        for (&(x, of_x), &(y, of_y)) in queues.iter().flat_map(|queue| pairs(queue)) {
            self.require(any([precedes(x, of_x, y), precedes(y, of_y, x)]));
        }
    }

    fn project(&mut self) {
        let (count, longest) = (self.rng.u32(6..=14), self.pick(&[5, 5, 400]));
        let horizon = self.about(count * (longest + 1) / 4) as i32;
        let durations: Vec<i32> = (0..count).map(|_| self.rng.i32(1..=longest as i32).min(horizon)).collect();
        durations.iter().for_each(|duration| self.declare(1, 0, horizon - duration));
        for _ in 0..count / 3 {
            let first = self.rng.u32(..count - 1);
            let second = self.rng.u32(first + 1..count);
            self.require(precedes(first, durations[first as usize], second));
        }
        for _ in 0..self.rng.u32(1..=3) {
            let task = |(var, &duration)| Task {
                origin: Some(Term::Variable(var)),
                duration: Some(Term::Constant(duration)),
                end: None,
                height: Term::Constant(self.rng.i32(0..=5)),
            };
            let tasks = (0..).zip(&durations).map(task).collect();
            self.case.constraints.push(Constraint::Cumulative(Cumulative { tasks, limit: Term::Constant(6) }));
        }
    }

    fn tables(&mut self) {
        // Arity, values, the percentage of tuples allowed, constraints per ten variables, most variables.
        let models = [(2, 8, 65, 46, 26), (2, 70, 12, 19, 12), (3, 5, 55, 26, 22), (4, 4, 30, 11, 22)];
        let (arity, values, allowed, per_ten, most) = self.pick(&models);
        let count = self.rng.u32(8..=most);
        self.declare(count, 0, values - 1);
        for _ in 0..self.about(count * per_ten / 10) {
            let semantics = self.pick(&[Semantics::Supports, Semantics::Conflicts]);
            let listed = (0..values.pow(arity))
                .filter(|_| (self.rng.u32(..100) < allowed) == (semantics == Semantics::Supports));
            let rows = listed.map(|code| (0..arity).map(|place| code / values.pow(place) % values).collect()).collect();
            let scope = self.distinct(arity);
            self.case.constraints.push(Constraint::Table(Table { semantics, scope, rows }));
        }
    }

    fn clauses(&mut self) {
        let count = self.rng.u32(15..=130);
        self.declare(count, 0, 1);
        for _ in 0..self.about(count * 43 / 10) {
            let scope = self.distinct(3).into_iter();
            let clause = any(scope.map(|var| call(Op::Eq, [variable(var), constant(self.rng.i32(0..=1))])));
            self.require(clause);
        }
    }

    fn sums(&mut self) {
        let (high, most) = self.pick(&[(1, 30), (3, 16), (9, 10)]);
        let count = self.rng.u32(8..=most);
        self.declare(count, 0, high);
        let hidden = self.assignment();
        for _ in 0..self.rng.u32(3..=count) {
            let arity = self.rng.u32(4..=count);
            let products: Vec<_> = self.distinct(arity).into_iter().map(|var| (self.rng.i32(-9..=9), var)).collect();
            let total: i32 = products.iter().map(|&(weight, var)| weight * hidden[var as usize] as i32).sum();
            let sum = WeightedSum {
                terms: products.into_iter().map(|(weight, var)| (weight, Term::Variable(var))).collect(),
                comparison: self.pick(&[
                    Comparison::Eq,
                    Comparison::Le,
                    Comparison::Ge,
                    Comparison::Eq,
                    Comparison::Ne,
                ]),
                bound: Term::Constant(total + self.rng.i32(-1..=1)),
            };
            self.case.constraints.push(Constraint::Sum(sum));
        }
    }

    fn wide(&mut self) {
        const REACH: i32 = 500_000;
        let count = self.rng.u32(5..=10);
        self.declare(count, -REACH, REACH);
        let mut selections = Vec::new();
        for _ in 0..self.about(3 * count) {
            let (scope, gap) = (self.distinct(4), self.rng.i32(REACH / 20..=REACH));
            let distance = call(Op::Abs, [call(Op::Sub, [variable(scope[0]), variable(scope[1])])]);
            match self.rng.u32(..10) {
                0 => self.require(precedes(scope[0], gap, scope[1])),
                1 => self.require(call(Op::Eq, [distance, constant(gap)])),
                2 => self.require(call(Op::Lt, [distance, constant(gap)])),
                3 => self.case.constraints.push(Constraint::AllDifferent(terms(&scope))),
                4 => selections.push(scope),
                5 => self.require(any([precedes(scope[0], gap, scope[1]), precedes(scope[2], gap, scope[3])])),
                _ => self.require(call(Op::Gt, [distance, constant(gap)])),
            }
        }
        for (index, scope) in (count..).zip(selections) {
            self.declare(1, 0, 4);
            let (index, list, value) = (Term::Variable(index), terms(&scope[1..]), Term::Variable(scope[0]));
            self.case.constraints.push(Constraint::Element(Element { index, list, value }));
        }
    }

    fn component(&mut self) {
        let families = [Family::Colouring, Family::Latin, Family::JobShop, Family::Tables, Family::Sums];
        let mut part = self.pick(&families).case(self.rng.u64(..));
        let offset = self.case.domains.len() as u32;
        part.constraints.iter_mut().for_each(|constraint| constraint.rename(|var| var + offset));
        self.case.domains.append(&mut part.domains);
        self.case.constraints.append(&mut part.constraints);
    }

    fn mixed(&mut self) {
        let count = self.rng.u32(8..=24);
        self.add_domains(count, u64::MAX);
        let hidden = self.assignment();
        for _ in 0..self.rng.u32(count..=3 * count) {
            let other = self.one_in(4 * count).then(|| self.assignment());
            self.add_constraint(&Kind::ALL, other.as_ref().unwrap_or(&hidden));
        }
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, second)| items[..at].iter().map(move |first| (first, second)))
}
