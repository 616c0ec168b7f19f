//! Small tours and fleets, in every way that a modeller might write them.

use fastrand::Rng;

use crate::by_hand::{all_different, condition, intension, table};
use crate::case::{Case, Variable};
use crate::chance::Chance;
use crate::node::{leaf, parent};
use crate::term::{Term, call, int, integers, var};

/// The first nodes are the depots, one for each vehicle. A route runs from one to the next that the tour meets.
pub struct Fleet {
    pub vehicles: usize,
    pub distances: Vec<Vec<i64>>,
    /// A vehicle's capacity, and what each node adds to its load.
    pub loads: Option<(i64, Vec<i64>)>,
    /// For each node. A vehicle leaves at 0 and may wait, and a depot's window is for its return.
    pub windows: Option<Vec<(i64, i64)>>,
    /// What it costs to leave each customer out, if that is allowed.
    pub prizes: Option<Vec<i64>>,
}

/// How a model says which node follows which, and what passes between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Linking {
    /// Elements on a circuit of successors, in inequalities, and windows as constraints.
    Successors,
    /// Elements on a circuit of predecessors, and loads in equations.
    Predecessors,
    /// An implication for each arc.
    Implications,
    /// A permutation, with a table for each two neighbours. It has one vehicle, and visits every node.
    Positions,
}

impl Linking {
    pub const ALL: [Linking; 4] =
        [Linking::Successors, Linking::Predecessors, Linking::Implications, Linking::Positions];
}

/// A quantity that is 0 at a depot, and grows along each arc.
struct Quantity {
    windows: Vec<(i64, i64)>,
    transits: Vec<Vec<i64>>,
    is_exact: bool,
}

impl Fleet {
    /// One vehicle, with distances that are the same both ways or not.
    pub fn random(rng: &mut Rng, nodes: usize, longest: i64) -> Fleet {
        let mut distances: Vec<Vec<i64>> =
            (0..nodes).map(|_| (0..nodes).map(|_| rng.i64(0..=longest)).collect()).collect();
        let is_symmetric = rng.bool();
        for (a, b) in (0..nodes).flat_map(|a| (0..=a).map(move |b| (a, b))).filter(|(a, b)| is_symmetric || a == b) {
            distances[a][b] = if a == b { 0 } else { distances[b][a] };
        }
        Fleet { vehicles: 1, distances, loads: None, windows: None, prizes: None }
    }

    pub fn draw_loads(&mut self, rng: &mut Rng, capacity: i64) {
        let demand = |node| if node < self.vehicles { 0 } else { rng.i64(1..=capacity.min(3)) };
        self.loads = Some((capacity, (0..self.distances.len()).map(demand).collect()));
    }

    pub fn draw_windows(&mut self, rng: &mut Rng, horizon: i64) {
        let window = |node| {
            let opens = rng.i64(0..=horizon / 2);
            if node < self.vehicles {
                (0, horizon)
            } else {
                (opens, opens + rng.i64(horizon / 4 + 1..=horizon / 2 + 1))
            }
        };
        self.windows = Some((0..self.distances.len()).map(window).collect());
    }

    /// The least cost, from trying every tour. This reaches larger fleets than trying every assignment does.
    pub fn optimum(&self) -> Option<i64> {
        self.complete(&mut vec![0], &self.quantities())
    }

    fn complete(&self, tour: &mut Vec<usize>, quantities: &[Quantity]) -> Option<i64> {
        let left: Vec<usize> = (0..self.distances.len()).filter(|node| !tour.contains(node)).collect();
        let prize = |&node: &usize| self.prizes.as_ref().filter(|_| node >= self.vehicles).map(|prizes| prizes[node]);
        let closed = [&tour[..], &[0]].concat();
        let fits = |Quantity { windows, transits, .. }: &Quantity| {
            let pass = |leaving: i64, arc: &[usize]| {
                let arriving = Some((leaving + transits[arc[0]][arc[1]]).max(windows[arc[1]].0))
                    .filter(|&it| it <= windows[arc[1]].1)?;
                Some(if arc[1] < self.vehicles { 0 } else { arriving })
            };
            closed.windows(2).try_fold(0, pass).is_some()
        };
        let length: i64 = closed.windows(2).map(|arc| self.distances[arc[0]][arc[1]]).sum();
        let prizes = left.iter().map(prize).sum::<Option<i64>>();
        let own = prizes.filter(|_| tour.len() > 1 && quantities.iter().all(fits)).map(|prizes| prizes + length);
        let longer = left.iter().filter_map(|&node| {
            tour.push(node);
            let cost = self.complete(tour, quantities);
            tour.pop();
            cost
        });
        longer.chain(own).min()
    }

    fn quantities(&self) -> Vec<Quantity> {
        let nodes = self.distances.len();
        let loads = self.loads.iter().map(|(capacity, demands)| Quantity {
            windows: vec![(0, *capacity); nodes],
            transits: vec![demands.clone(); nodes],
            is_exact: true,
        });
        let times = self.windows.iter().map(|it| Quantity {
            windows: it.clone(),
            transits: self.distances.clone(),
            is_exact: false,
        });
        loads.chain(times).collect()
    }

    /// The first variables of the case are the links, or the positions.
    pub fn case(&self, linking: Linking) -> Case {
        let last = self.distances.len() as i64 - 1;
        let mut writer = Writer { fleet: self, linking, case: Case::default(), nodes: self.distances.len() };
        let links: Vec<Term> = (0..=last)
            .map(|at| writer.variable((0, if (linking, at) == (Linking::Positions, 0) { 0 } else { last })))
            .collect();
        if linking == Linking::Positions {
            writer.case.require(all_different(0..=last as u32));
        } else {
            writer.case.require(parent("circuit", [leaf("list", links.clone())]));
            let visited = (0..writer.nodes).filter(|&node| node < self.vehicles || self.prizes.is_none());
            visited.for_each(|node| writer.claim(call("ne", [links[node].clone(), int(node as i64)])));
        }
        let costs: Vec<Vec<i64>> = (0..writer.nodes)
            .map(|from| {
                let prize = |to: usize| self.prizes.as_ref().filter(|_| to == from).map(|prizes| prizes[to]);
                (0..writer.nodes).map(|to| prize(to).unwrap_or(self.distances[from][to])).collect()
            })
            .collect();
        let legs: Vec<Term> = (0..writer.nodes).map(|at| writer.entry(&costs, at)).collect();
        self.quantities().iter().for_each(|quantity| writer.quantity(quantity));
        writer.case.objective = Some(parent("minimize", [leaf("list", legs)]).with("type", Term::Word("sum")));
        writer.case
    }
}

struct Writer<'f> {
    fleet: &'f Fleet,
    linking: Linking,
    case: Case,
    nodes: usize,
}

impl Writer<'_> {
    fn variable(&mut self, bounds: (i64, i64)) -> Term {
        let declaration = self.case.variables.len();
        self.case.variables.push(Variable { domain: vec![bounds], is_symbolic: false, declaration, cell: 0 });
        self.case.shapes.push(Vec::new());
        var(declaration as u32)
    }

    fn claim(&mut self, predicate: Term) {
        self.case.require(intension(predicate));
    }

    /// A variable for the item that a link chooses, within these bounds.
    fn element(&mut self, items: &[Term], link: usize, bounds: (i64, i64)) -> Term {
        let value = self.variable(bounds);
        let parts = [leaf("list", items.to_vec()), leaf("index", [var(link as u32)]), condition("eq", value.clone())];
        self.case.require(parent("element", parts));
        value
    }

    /// A matrix's entry for the arc that the link or the position `at` stands for.
    fn entry(&mut self, matrix: &[Vec<i64>], at: usize) -> Term {
        let (nodes, bounds) = (self.nodes, (0, matrix.iter().flatten().copied().max().unwrap_or(0)));
        match self.linking {
            Linking::Successors => self.element(&integers(matrix[at].clone()), at, bounds),
            Linking::Predecessors => self.element(&integers(matrix.iter().map(|row| row[at])), at, bounds),
            Linking::Implications => {
                let term = |to: usize| call("mul", [int(matrix[at][to]), call("eq", [var(at as u32), int(to as i64)])]);
                Term::Call("add", (0..nodes).map(term).collect())
            }
            Linking::Positions => {
                let scope = [at, (at + 1) % nodes, self.case.variables.len()].map(|it| it as u32);
                let row =
                    |arc: usize| vec![(arc / nodes) as i64, (arc % nodes) as i64, matrix[arc / nodes][arc % nodes]];
                self.case.require(table("supports", &scope, (0..nodes * nodes).map(row)));
                self.variable(bounds)
            }
        }
    }

    fn quantity(&mut self, Quantity { windows, transits, is_exact }: &Quantity) {
        let (vehicles, bounds) = (self.fleet.vehicles, (0, windows.iter().map(|window| window.1).max().unwrap_or(0)));
        let arriving: Vec<Term> = windows
            .iter()
            .map(|&(opens, closes)| {
                self.variable(if self.linking == Linking::Successors { bounds } else { (opens, closes) })
            })
            .collect();
        for (quantity, &(opens, closes)) in
            arriving.iter().zip(windows).filter(|_| self.linking == Linking::Successors).collect::<Vec<_>>()
        {
            self.claim(call(
                "and",
                [call("ge", [quantity.clone(), int(opens)]), call("le", [quantity.clone(), int(closes)])],
            ));
        }
        let leaving: Vec<Term> =
            (0..self.nodes).map(|node| if node < vehicles { int(0) } else { arriving[node].clone() }).collect();
        let mut transits = transits.clone();
        (0..self.nodes).for_each(|node| transits[node][node] = 0);
        let passes = |operator, to: &Term, from: &Term, transit: Term| {
            call(operator, [to.clone(), call("add", [from.clone(), transit])])
        };
        for at in 0..self.nodes {
            if self.linking == Linking::Implications {
                for to in (0..self.nodes).filter(|&to| to != at) {
                    let is_next = call("eq", [var(at as u32), int(to as i64)]);
                    self.claim(call(
                        "imp",
                        [is_next, passes("ge", &arriving[to], &leaving[at], int(transits[at][to]))],
                    ));
                }
                continue;
            }
            let (to, from) = match self.linking {
                Linking::Successors => (self.element(&arriving, at, bounds), leaving[at].clone()),
                Linking::Predecessors => (arriving[at].clone(), self.element(&leaving, at, bounds)),
                _ => (self.element(&arriving, (at + 1) % self.nodes, bounds), self.element(&leaving, at, bounds)),
            };
            let (operator, transit) = (
                if *is_exact && self.linking == Linking::Predecessors { "eq" } else { "ge" },
                self.entry(&transits, at),
            );
            self.claim(passes(operator, &to, &from, transit));
        }
    }
}

impl Case {
    /// A fleet that is tiny enough for brute force. Most are near misses, as with [`Case::shop`].
    pub fn fleet(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        // Only implications pass a quantity without more variables.
        let linking = if rng.bool() { Linking::Implications } else { rng.pick(&Linking::ALL) };
        let mut fleet = Fleet::random(rng, 4, 2);
        if linking != Linking::Positions {
            fleet.vehicles = rng.within(1..=2);
            fleet.prizes = rng.one_in(4).then(|| (0..4).map(|_| rng.i64(0..=2)).collect());
        }
        match rng.below(3) {
            0 if linking == Linking::Implications => fleet.draw_loads(rng, 3),
            1 if linking == Linking::Implications => fleet.draw_windows(rng, 3),
            _ => {}
        }
        let mut case = Case { spelling: seed, ..fleet.case(linking) };
        (0..rng.below(3)).for_each(|_| case.slip(rng));
        case
    }
}
