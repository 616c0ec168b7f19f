//! Writes a shop as a case. Its first variables are the starts of the operations.

use super::{Objective, Shop};
use crate::by_hand::{condition, intension};
use crate::case::{Case, Variable};
use crate::node::{leaf, parent};
use crate::term::{Term, call, int, integers, var};

/// How a model says which machine an operation takes, and that no two overlap there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spelling {
    /// A height of 0 or 1 on a cumulative.
    Height,
    /// A length that may be 0 in a noOverlap.
    ZeroLength,
    /// A box whose second coordinate is the machine.
    Boxes,
    /// `m[a] != m[b] or ...`, with lengths from `element`.
    Pairs,
    /// Presences guard the ends and the disjunctions.
    Guards,
    /// Each alternative has a start of its own.
    OwnStarts,
    /// A Boolean for each order, in linear inequalities.
    BigM,
    /// The same Boolean in two implications.
    Implications,
}

impl Spelling {
    pub const ALL: [Spelling; 8] = {
        use Spelling::*;
        [Height, ZeroLength, Boxes, Pairs, Guards, OwnStarts, BigM, Implications]
    };
}

/// The terms of one operation. Only some spellings have variables for its machine and its length.
struct Written {
    start: Term,
    end: Term,
    machine_and_length: Option<[Term; 2]>,
}

/// One mode of an operation.
#[derive(Clone)]
struct Alternative {
    operation: usize,
    machine: usize,
    start: Term,
    length: i64,
    presence: Term,
}

struct Writer<'s> {
    shop: &'s Shop,
    spelling: Spelling,
    case: Case,
    operations: Vec<Written>,
    alternatives: Vec<Alternative>,
}

fn binary(operator: &'static str, left: &Term, right: &Term) -> Term {
    call(operator, [left.clone(), right.clone()])
}

fn plus(term: &Term, constant: i64) -> Term {
    binary("add", term, &int(constant))
}

fn fold(operator: &'static str, terms: impl Iterator<Item = Term>) -> Term {
    terms.reduce(|left, right| call(operator, [left, right])).unwrap_or(int(0))
}

impl Shop {
    /// Only [`Spelling::Height`] and [`Spelling::OwnStarts`] state a capacity above 1.
    pub fn case(&self, spelling: Spelling) -> Case {
        let (case, operations, alternatives) = Default::default();
        let mut writer = Writer { shop: self, spelling, case, operations, alternatives };
        let starts: Vec<Term> = self.operations.iter().map(|_| writer.variable(self.horizon)).collect();
        starts.into_iter().enumerate().for_each(|(at, start)| writer.operation(at, start));
        (0..self.machines).for_each(|machine| writer.machine(machine));
        if spelling == Spelling::Boxes {
            writer.boxes();
        }
        writer.objective();
        writer.case
    }
}

impl Writer<'_> {
    /// A new variable from 0 to `high`.
    fn variable(&mut self, high: i64) -> Term {
        let declaration = self.case.variables.len();
        self.case.variables.push(Variable { domain: vec![(0, high)], is_symbolic: false, declaration, cell: 0 });
        self.case.shapes.push(Vec::new());
        var(declaration as u32)
    }

    fn claim(&mut self, predicate: Term) {
        self.case.require(intension(predicate));
    }

    fn operation(&mut self, at: usize, start: Term) {
        let (operation, first) = (&self.shop.operations[at], self.alternatives.len());
        let ready = self.shop.previous(at).map(|previous| self.operations[previous].end.clone());
        self.claim(binary("ge", &start, &ready.unwrap_or(int(self.shop.releases[operation.job]))));
        for &(machine, length) in &operation.modes {
            let presence = self.variable(1);
            self.alternatives.push(Alternative { operation: at, machine, start: start.clone(), length, presence });
        }
        let modes = self.alternatives[first..].to_vec();
        let written = match self.spelling {
            Spelling::Height | Spelling::Boxes | Spelling::Pairs => {
                let [machine, length] = self.machine_and_length(&modes);
                Written { end: binary("add", &start, &length), start, machine_and_length: Some([machine, length]) }
            }
            _ => Written { end: self.end_by_presences(&start, first), start, machine_and_length: None },
        };
        self.operations.push(written);
    }

    fn machine_and_length(&mut self, modes: &[Alternative]) -> [Term; 2] {
        let (machine, longest) = (self.variable(self.shop.machines as i64 - 1), modes.iter().map(|it| it.length).max());
        for mode in modes {
            self.claim(binary("eq", &mode.presence, &binary("eq", &machine, &int(mode.machine as i64))));
        }
        let length = self.variable(longest.unwrap_or(0));
        self.case.require(if self.spelling == Spelling::Pairs {
            let on = |machine| modes.iter().find(|mode| mode.machine == machine).map_or(-1, |mode| mode.length);
            let list = leaf("list", integers((0..self.shop.machines).map(on)));
            parent("element", [list, leaf("index", [machine.clone()]), leaf("value", [length.clone()])])
        } else {
            let rows = modes.iter().map(|mode| Term::Tuple(integers([mode.machine as i64, mode.length])));
            parent("extension", [leaf("list", [machine.clone(), length.clone()]), leaf("supports", rows)])
        });
        [machine, length]
    }

    /// The end of the operation whose alternatives are those from `first` on.
    fn end_by_presences(&mut self, start: &Term, first: usize) -> Term {
        let modes = self.alternatives[first..].to_vec();
        self.claim(call("eq", [fold("add", modes.iter().map(|mode| mode.presence.clone())), int(1)]));
        if let Spelling::ZeroLength | Spelling::BigM = self.spelling {
            let lengths = modes.iter().map(|mode| binary("mul", &int(mode.length), &mode.presence));
            return fold("add", lengths.chain([start.clone()]));
        }
        let end = self.variable(self.shop.horizon);
        for (at, Alternative { length, presence, .. }) in (first..).zip(modes) {
            self.claim(binary("imp", &presence, &binary("eq", &plus(start, length), &end)));
            if self.spelling == Spelling::OwnStarts {
                let own = self.variable(self.shop.horizon);
                self.claim(call("or", [call("not", [presence]), binary("eq", &own, start)]));
                self.alternatives[at].start = own;
            }
        }
        end
    }

    fn machine(&mut self, machine: usize) {
        let tasks: Vec<Alternative> = self.alternatives.iter().filter(|it| it.machine == machine).cloned().collect();
        let origins = leaf("origins", tasks.iter().map(|task| task.start.clone()));
        match self.spelling {
            _ if tasks.len() < 2 => {}
            Spelling::Height | Spelling::OwnStarts => {
                let lengths = leaf("lengths", tasks.iter().map(|task| int(task.length)));
                let heights = leaf("heights", tasks.iter().map(|task| task.presence.clone()));
                let limit = condition("le", int(self.shop.capacity as i64));
                self.case.require(parent("cumulative", [origins, lengths, heights, limit]));
            }
            Spelling::ZeroLength => {
                let length = |task: &Alternative| {
                    let length = self.variable(task.length);
                    self.claim(binary("eq", &length, &binary("mul", &task.presence, &int(task.length))));
                    length
                };
                let lengths = leaf("lengths", tasks.iter().map(length));
                self.case.require(parent("noOverlap", [origins, lengths]));
            }
            _ => {}
        }
        let job = |task: &Alternative| self.shop.operations[task.operation].job;
        for (at, task) in tasks.iter().enumerate() {
            if let (0, Some((from, until))) = (machine, self.shop.pause) {
                let start = &self.operations[task.operation].start;
                let sides = [call("le", [plus(start, task.length), int(from)]), binary("ge", start, &int(until))];
                self.claim(binary("imp", &task.presence, &call("or", sides)));
            }
            tasks[..at].iter().filter(|other| job(other) != job(task)).for_each(|other| self.pair(task, other));
        }
    }

    /// Keeps two alternatives on one machine apart, unless a global constraint does.
    fn pair(&mut self, a: &Alternative, b: &Alternative) {
        let orders = [(a.operation, b.operation), (b.operation, a.operation)];
        let set_up = |a: usize, b: usize| self.shop.set_ups[self.shop.operations[a].job][self.shop.operations[b].job];
        let has_set_up = orders.iter().any(|&(a, b)| set_up(a, b) > 0);
        let sides =
            orders.map(|(a, b)| [plus(&self.operations[a].end, set_up(a, b)), self.operations[b].start.clone()]);
        let (apart, both) = (sides.clone().map(|sides| call("le", sides)), binary("and", &a.presence, &b.presence));
        match (self.spelling, [a, b].map(|it| self.operations[it.operation].machine_and_length.clone())) {
            (Spelling::Pairs, [Some([first, _]), Some([second, _])]) => {
                self.claim(call("or", [call("ne", [first, second]), call("or", apart)]));
            }
            (Spelling::BigM, _) => {
                let order = self.variable(1);
                for ([ready, start], off) in sides.into_iter().zip([binary("sub", &int(1), &order), order]) {
                    let excuses = call("sub", [plus(&off, 2), binary("add", &a.presence, &b.presence)]);
                    let slack = call("mul", [int(3 * self.shop.horizon), excuses]);
                    self.claim(call("le", [ready, call("add", [start, slack])]));
                }
            }
            (Spelling::Implications, _) => {
                let order = self.variable(1);
                for (precedes, on) in apart.into_iter().zip([order.clone(), call("not", [order])]) {
                    self.claim(call("imp", [binary("and", &both, &on), precedes]));
                }
            }
            (spelling, _) if spelling == Spelling::Guards || has_set_up => {
                self.claim(call("imp", [both, call("or", apart)]));
            }
            _ => {}
        }
    }

    fn boxes(&mut self) {
        let sides = |operation: &Written| {
            let [machine, length] = operation.machine_and_length.clone()?;
            Some((Term::Tuple(vec![operation.start.clone(), machine]), Term::Tuple(vec![length, int(1)])))
        };
        let (origins, lengths): (Vec<_>, Vec<_>) = self.operations.iter().filter_map(sides).unzip();
        self.case.require(parent("noOverlap", [leaf("origins", origins), leaf("lengths", lengths)]));
    }

    fn objective(&mut self) {
        let ends: Vec<Term> = self.shop.lasts().map(|at| self.operations[at].end.clone()).collect();
        let value = match self.shop.objective {
            Objective::Makespan => {
                let makespan = self.variable(self.shop.horizon);
                ends.iter().for_each(|end| self.claim(binary("le", end, &makespan)));
                makespan
            }
            Objective::Maximum => fold("max", ends.into_iter()),
            Objective::Tardiness(due) => {
                let cost = |(weight, end)| call("mul", [int(weight), call("max", [int(0), plus(end, -due)])]);
                fold("add", (1..).zip(&ends).map(cost))
            }
            Objective::LateJobs(due) => fold("add", ends.iter().map(|end| binary("gt", end, &int(due)))),
        };
        self.case.objective = Some(parent("minimize", [leaf("list", [value])]));
    }
}
