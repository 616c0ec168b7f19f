//! The variables that put nodes in an order, and what each arc between two nodes costs and implies.

use arcwise_model::global::Family;
use arcwise_model::problem::{Constraint, Form, Problem, Term};
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::FORBIDDEN;
use super::consequences::{Difference, Reader};

/// So many of the largest circuits and permutations are tried: one of successors and one of predecessors.
const MAX_CANDIDATES: usize = 2;
/// Every two neighbouring positions are read on all arcs if that makes at most so many cases. Else most are taken on
/// trust.
const MAX_CASES: usize = 1 << 24;

pub enum Sequence {
    /// The node after each node, as a constant or as a variable of the problem. Predecessors are the successors of the
    /// same tour in reverse.
    Successors(Vec<Term>),
    /// The node at each position, by its label. An open path gets one more node, which closes it.
    Positions { vars: Vec<Var>, labels: Domain, is_closed: bool },
}

/// What is known of the arcs.
pub struct Arcs {
    pub nodes: usize,
    pub costs: Vec<Value>,
    /// The variables of the cost whose terms are within `costs`.
    pub priced: FxHashSet<Var>,
    /// Each with the nodes of the arc that implies it.
    pub differences: Vec<([u32; 2], Difference)>,
    pub domains: Vec<Domain>,
    pub is_relaxation: bool,
}

/// The largest sequences whose number of nodes `fits`.
pub fn candidates(problem: &Problem, fits: impl Fn(usize) -> bool) -> Vec<Sequence> {
    let largest = |wanted: Family| {
        let is_wanted = |it: &&Constraint| matches!(&*it.form, Form::Global { family, terms, .. } if *family == wanted && fits(terms.len()));
        let mut found: Vec<&Constraint> = problem.constraints.iter().filter(is_wanted).collect();
        found.sort_by_key(|constraint| std::cmp::Reverse(constraint.scope.len()));
        found.into_iter().take(MAX_CANDIDATES)
    };
    let circuits: Vec<Sequence> = largest(Family::Circuit).map(|it| Sequence::Successors(arguments(it))).collect();
    if circuits.is_empty() {
        largest(Family::AllDifferent).filter_map(|it| positions(problem, it)).collect()
    } else {
        circuits
    }
}

/// Those of a global, with the problem's variables.
pub fn arguments(Constraint { scope, form }: &Constraint) -> Vec<Term> {
    let Form::Global { terms, .. } = &**form else { return Vec::new() };
    terms
        .iter()
        .map(|&term| if let Term::Variable(at) = term { Term::Variable(scope[at as usize].0) } else { term })
        .collect()
}

/// The variables of an allDifferent in the one path or cycle that they form, where two are neighbours if a constraint
/// has them and one other variable.
fn positions(problem: &Problem, distinct: &Constraint) -> Option<Sequence> {
    // 1. Link each variable to the one after it, going by which of them a constraint names first.
    let members: FxHashSet<Var> = distinct.scope.iter().copied().collect();
    let (mut after, mut before) = (FxHashMap::default(), FxHashMap::default());
    for constraint in problem.constraints.iter().filter(|constraint| constraint.scope.len() == 3) {
        let mut within = constraint.scope.iter().copied().filter(|var| members.contains(var));
        if let (Some(first), Some(second), None) = (within.next(), within.next(), within.next()) {
            (*after.entry(first).or_insert(second) == second && *before.entry(second).or_insert(first) == first)
                .then_some(())?;
        }
    }

    // 2. Follow the links, from the start of the path or else from the variable with the fewest values.
    let linked = || distinct.scope.iter().copied().filter(|var| after.contains_key(var));
    let start = linked().find(|var| !before.contains_key(var));
    let first = start.or_else(|| linked().min_by_key(|&var| problem.domain(var).size()))?;
    let vars: Vec<Var> =
        std::iter::successors(Some(first), |var| after.get(var).copied().filter(|&next| next != first)).collect();
    (vars.len() + 1 >= distinct.scope.len()).then_some(Sequence::Positions {
        vars,
        labels: Domain::interval(0, 0),
        is_closed: start.is_none(),
    })
}

impl Sequence {
    /// `None` if it turns out to be no sequence, or takes too long to read.
    pub fn read(&mut self, reader: &mut Reader) -> Option<Arcs> {
        match self {
            Sequence::Successors(next) => {
                let mut arcs = Arcs::new(next.len(), reader);
                for (from, &term) in next.iter().enumerate() {
                    match term {
                        Term::Variable(var) => {
                            let keys = [(Var(var), (0..next.len() as Value).collect())];
                            arcs.add(reader, keys.into(), |to| [from, to], true)?
                        }
                        Term::Constant(to) => {
                            *arcs.costs[from * next.len()..][..next.len()].get_mut(usize::try_from(to).ok()?)? = 0
                        }
                    }
                }
                Some(arcs)
            }
            Sequence::Positions { vars, labels, is_closed } => {
                *labels = reader.separate(vars)?;
                read_positions(vars, labels.values(), *is_closed, reader)
            }
        }
    }

    pub fn variables(&self) -> Vec<Var> {
        match self {
            Sequence::Successors(next) => next
                .iter()
                .filter_map(|&term| if let Term::Variable(var) = term { Some(Var(var)) } else { None })
                .collect(),
            Sequence::Positions { vars, .. } => vars.clone(),
        }
    }

    pub fn write(&self, next: &[u32], values: &mut [Value]) {
        match self {
            Sequence::Successors(terms) => {
                for (&term, &next) in terms.iter().zip(next) {
                    if let Term::Variable(var) = term {
                        values[var as usize] = next.into();
                    }
                }
            }
            Sequence::Positions { vars, labels, is_closed } => {
                // A closed tour may start anywhere, so its first position keeps its value.
                let kept = labels.index_of(values[vars[0].position()]).unwrap_or(0);
                let mut node = if *is_closed { kept } else { next[vars.len()] as usize };
                for var in vars {
                    values[var.position()] = labels.nth(node.min(vars.len() - 1) as u64);
                    node = next[node] as usize;
                }
            }
        }
    }

    pub fn successors(&self, values: &[Value]) -> Vec<u32> {
        match self {
            Sequence::Successors(terms) => {
                terms.iter().map(|&term| arcwise_model::problem::term_value(term, values) as u32).collect()
            }
            Sequence::Positions { vars, labels, is_closed } => {
                let nodes = vars.iter().map(|var| labels.rank(values[var.position()]) as u32);
                let tour: Vec<u32> = nodes.chain((!is_closed).then_some(vars.len() as u32)).collect();
                let mut next = vec![0; tour.len()];
                (0..tour.len()).for_each(|at| next[tour[at] as usize] = tour[(at + 1) % tour.len()]);
                next
            }
        }
    }
}

/// An arc costs the least that it does between any two neighbouring positions. It implies what it does at the ends and
/// in the middle, since the other positions are most likely like the middle.
fn read_positions(vars: &[Var], labels: &[Value], is_closed: bool, reader: &mut Reader) -> Option<Arcs> {
    let (count, middle) = (vars.len(), vars.len() / 2);
    let mut arcs = Arcs::new(count + usize::from(!is_closed), reader);

    // 1. Take what one position implies to hold for its node wherever that is. It is a guess, so no bound may rest on it.
    for (_, difference) in reader.read(vec![(vars[middle], labels.to_vec())])?.differences {
        difference.narrow(&mut arcs.domains)?;
    }

    // 2. The ends of a path have arcs from and to the node that closes it.
    if !is_closed {
        arcs.add(reader, vec![(vars[0], labels.to_vec())], |to| [count, to], true)?;
        arcs.add(reader, vec![(vars[count - 1], labels.to_vec())], |from| [from, count], true)?;
    }

    // 3. Read the neighbours. The last go first, or else those before would claim their cost where the first is fixed.
    let pairs = count - usize::from(!is_closed);
    let reads_all = count.pow(3) <= MAX_CASES;
    arcs.is_relaxation = reads_all && arcs.domains == reader.domains;
    for at in [pairs - 1].into_iter().chain(0..pairs - 1) {
        let is_sample = [0, middle, pairs - 1].contains(&at);
        let cases = if is_sample || reads_all { count * count } else { 1 };
        let firsts = (0..cases).map(|case| labels[case / count]).collect();
        let seconds = (0..cases).map(|case| labels[case % count]).collect();
        let keys = vec![(vars[at], firsts), (vars[(at + 1) % count], seconds)];
        arcs.add(reader, keys, |case| [case / count, case % count], is_sample)?;
    }
    (0..arcs.nodes).for_each(|node| arcs.costs[node * arcs.nodes + node] = FORBIDDEN);
    Some(arcs)
}

impl Arcs {
    fn new(nodes: usize, reader: &Reader) -> Arcs {
        let (costs, priced, differences) = (vec![FORBIDDEN; nodes * nodes], FxHashSet::default(), Vec::new());
        Arcs { nodes, costs, priced, differences, domains: reader.domains.clone(), is_relaxation: true }
    }

    /// Reads some cases of the key variables, each of which is an `arc`.
    fn add(
        &mut self,
        reader: &mut Reader,
        keys: Vec<(Var, Vec<Value>)>,
        arc: impl Fn(usize) -> [usize; 2],
        keeps_differences: bool,
    ) -> Option<()> {
        let found = reader.read(keys)?;
        let terms: Vec<(Value, &[Value])> = found
            .tables()
            .filter(|&(var, _)| reader.weights[var.position()] != 0 && self.priced.insert(var))
            .map(|(var, values)| (reader.weights[var.position()], values))
            .collect();
        for case in (0..found.is_possible.len()).filter(|&case| found.is_possible[case]) {
            let [from, to] = arc(case);
            let cost = &mut self.costs[from * self.nodes + to];
            *cost = terms.iter().map(|(weight, values)| weight * values[case]).sum::<Value>().min(*cost);
        }
        for &(case, difference) in found.differences.iter().filter(|_| keeps_differences) {
            let [from, to] = arc(case as usize);
            if from != to && found.is_possible[case as usize] && !difference.is_single_and_sure(&self.domains) {
                self.differences.push(([from as u32, to as u32], difference));
            }
        }
        Some(())
    }
}
