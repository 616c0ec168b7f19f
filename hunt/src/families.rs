//! Classic problems beyond brute force, near the edge between satisfiable and not, so that engines restart and learn.

use fastrand::Rng;

use crate::by_hand::{all_different, condition, intension, sum, table};
use crate::case::{Case, as_ranges};
use crate::chance::Chance;
use crate::node::{leaf, parent};
use crate::term::{Term, call, int, integers, var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A graph to colour. Its values are interchangeable, unless one stray constraint spoils that.
    Colouring,
    /// Triples that must not have one colour.
    Schur,
    Latin,
    /// Its times may run to tens of thousands.
    JobShop,
    /// Tasks with precedences on cumulative resources.
    Project,
    Tables,
    Clauses,
    Sums,
    /// Two independent cases.
    Components,
}

impl Family {
    pub const ALL: [Family; 9] = {
        use Family::*;
        [Colouring, Schur, Latin, JobShop, Project, Tables, Clauses, Sums, Components]
    };

    /// A case in XCSP 2.0. No solution is planted.
    pub fn case(self, seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        match self {
            Family::Colouring => colouring(rng),
            Family::Schur => schur(rng),
            Family::Latin => latin(rng),
            Family::JobShop => job_shop(rng),
            Family::Project => project(rng),
            Family::Tables => tables(rng),
            Family::Clauses => clauses(rng),
            Family::Sums => sums(rng),
            Family::Components => components(rng),
        }
    }
}

/// Within 15% of `middle`.
fn about(rng: &mut Rng, middle: usize) -> usize {
    middle * rng.within(85..=115) / 100
}

/// About `per_ten` scopes for every ten of `count` variables.
fn scopes(rng: &mut Rng, count: usize, per_ten: usize, arity: usize) -> Vec<Vec<u32>> {
    let scope = |rng: &mut Rng| rng.permutation(count)[..arity].iter().map(|&x| x as u32).collect();
    (0..about(rng, count * per_ten / 10)).map(|_| scope(rng)).collect()
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().enumerate().flat_map(|(at, &second)| items[..at].iter().map(move |&first| (first, second)))
}

fn differ(x: u32, y: u32) -> Term {
    call("ne", [var(x), var(y)])
}

/// A task is its start and its length.
fn precedes((start, length): (u32, i64), later: u32) -> Term {
    call("le", [call("add", [var(start), int(length)]), var(later)])
}

fn colouring(rng: &mut Rng) -> Case {
    let (colours, edges_per_ten, most) = rng.pick(&[(3, 22, 90), (4, 40, 60), (5, 60, 40)]);
    let (vertices, is_tabulated) = (rng.within(12..=most), rng.one_in(3));
    let edges = scopes(rng, vertices, edges_per_ten, 2).into_iter().map(|edge| match is_tabulated {
        true => table("conflicts", &edge, (1..=colours).map(|colour| vec![colour; 2])),
        false => intension(differ(edge[0], edge[1])),
    });
    let stray = [sum([(1, 0), (2, 1)], "le", colours + 1), table("conflicts", &[0, 1], [vec![1, 2]])];
    Case::new(vec![1..=colours; vertices], edges.chain(stray.into_iter().nth(rng.below(6))))
}

fn schur(rng: &mut Rng) -> Case {
    let (colours, triples_per_ten, most) = rng.pick(&[(2, 20, 90), (3, 90, 26)]);
    let count = rng.within(10..=most);
    let mixed = |x: Vec<u32>| intension(call("or", [differ(x[0], x[1]), differ(x[1], x[2])]));
    Case::new(vec![0..=colours - 1; count], scopes(rng, count, triples_per_ten, 3).into_iter().map(mixed))
}

fn latin(rng: &mut Rng) -> Case {
    let (order, is_pairwise, mut case) = (rng.u32(4..=9), rng.one_in(3), Case::new(Vec::new(), []));
    for _ in 0..order * order {
        let kept = rng.u32(..order);
        let values = (0..order).filter(|&value| value == kept || rng.u32(..order) < 2 + order / 4);
        case.declare(as_ranges(values.map(i64::from).collect()), false);
    }
    for (first, step) in (0..order).flat_map(|line| [(line * order, 1), (line, order)]) {
        let cells: Vec<u32> = (0..order).map(|place| first + place * step).collect();
        match is_pairwise {
            true => pairs(&cells).for_each(|(x, y)| case.require(intension(differ(x, y)))),
            false => case.require(all_different(cells)),
        }
    }
    case
}

/// So many tasks and no constraints yet. The horizon is about `span` times the mean length.
fn tasks(rng: &mut Rng, count: usize, longest: usize, span: usize) -> (Case, Vec<(u32, i64)>) {
    let horizon = about(rng, span * longest / 2);
    let tasks: Vec<_> = (0..count as u32).map(|start| (start, rng.within(1..=longest) as i64)).collect();
    (Case::new(tasks.iter().map(|(_, length)| 0..=horizon as i64 - length).collect(), []), tasks)
}

fn job_shop(rng: &mut Rng) -> Case {
    let (jobs, machines, longest) = (rng.within(3..=7), rng.within(3..=6), rng.pick(&[9, 30, 5000]));
    let (mut case, tasks) = tasks(rng, jobs * machines, longest, jobs + machines);
    let mut queues = vec![Vec::new(); machines];
    for job in tasks.chunks(machines) {
        rng.mix(&mut queues);
        queues.iter_mut().zip(job).for_each(|(queue, &task)| queue.push(task));
        job.windows(2).for_each(|two| case.require(intension(precedes(two[0], two[1].0))));
    }
    for (x, y) in queues.iter().flat_map(|queue| pairs(queue)) {
        case.require(intension(call("or", [precedes(x, y.0), precedes(y, x.0)])));
    }
    case
}

fn project(rng: &mut Rng) -> Case {
    let (count, longest) = (rng.within(6..=14), rng.pick(&[5, 5, 400]));
    let (mut case, tasks) = tasks(rng, count, longest, count / 2 + 1);
    for two in scopes(rng, count, 3, 2) {
        case.require(intension(precedes(tasks[two[0].min(two[1]) as usize], two[0].max(two[1]))));
    }
    for _ in 0..rng.u32(1..=3) {
        let origins = leaf("origins", tasks.iter().map(|&(start, _)| var(start)));
        let lengths = leaf("lengths", tasks.iter().map(|&(_, length)| int(length)));
        let heights = leaf("heights", integers(tasks.iter().map(|_| rng.i64(0..=5))));
        case.require(parent("cumulative", [origins, lengths, heights, condition("le", int(6))]));
    }
    case
}

fn tables(rng: &mut Rng) -> Case {
    // Arity, values, the percentage of tuples allowed, constraints per ten variables, most variables.
    let shapes = [(2, 8, 65, 46, 26), (2, 70, 12, 19, 12), (3, 5, 55, 26, 22), (4, 4, 30, 11, 22)];
    let (arity, values, allowed, per_ten, most): (u32, i64, _, _, _) = rng.pick(&shapes);
    let count = rng.within(8..=most);
    let tables = scopes(rng, count, per_ten, arity as usize).into_iter().map(|scope| {
        let (semantics, percentage) = rng.pick(&[("supports", allowed), ("conflicts", 100 - allowed)]);
        let listed = (0..values.pow(arity)).filter(|_| rng.u32(..100) < percentage);
        table(semantics, &scope, listed.map(|code| (0..arity).map(|place| code / values.pow(place) % values).collect()))
    });
    Case::new(vec![0..=values - 1; count], tables)
}

fn clauses(rng: &mut Rng) -> Case {
    let count = rng.within(15..=130);
    let clauses = scopes(rng, count, 43, 3).into_iter().map(|scope| {
        let [x, y, z] = [0, 1, 2].map(|at| call("eq", [var(scope[at]), int(rng.i64(0..=1))]));
        intension(call("or", [call("or", [x, y]), z]))
    });
    Case::new(vec![0..=1; count], clauses)
}

fn sums(rng: &mut Rng) -> Case {
    let (high, most) = rng.pick(&[(1, 30), (3, 16), (9, 10)]);
    let (count, per_ten) = (rng.within(8..=most), rng.within(4..=10));
    let hidden: Vec<i64> = (0..count).map(|_| rng.i64(0..=high)).collect();
    let sums = scopes(rng, count, per_ten, count).into_iter().map(|scope| {
        let products: Vec<_> = scope[..rng.within(4..=count)].iter().map(|&x| (rng.i64(-9..=9), x)).collect();
        let total: i64 = products.iter().map(|&(factor, x)| factor * hidden[x as usize]).sum();
        sum(products, rng.pick(&["eq", "eq", "le", "ge", "ne"]), total + rng.i64(-1..=1))
    });
    Case::new(vec![0..=high; count], sums)
}

fn components(rng: &mut Rng) -> Case {
    let [mut case, mut other] = [(); 2].map(|()| rng.pick(&[colouring, latin, job_shop, tables, sums])(rng));
    other.renumber(|x| x + case.variables.len() as u32);
    case.variables.append(&mut other.variables);
    case.statements.append(&mut other.statements);
    case
}
