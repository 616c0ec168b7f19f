//! Resolves away the Booleans that only say which of two tasks goes first.
//!
//! `b -> a + 3 <= c` and `!b -> c + 5 <= a` become the disjunction `a + 3 <= c | c + 5 <= a`. So do the same two
//! with a big M in place of each implication.

use arcwise_model::problem::{Problem, Sense};
use arcwise_state::domain::{Value, Var};

use super::clauses::{Atom, Clause, Clauses, substitute};
use super::globals::Cumulative;

/// Two equivalences and a disjunction have no more clauses on one Boolean. A presence has more.
const MAX_OCCURRENCES: usize = 4;
/// An order concerns two starts, two lengths or ends, and a few Booleans.
const MAX_SCOPE: usize = 10;

/// The eliminated Booleans in order, each with the clauses that it was in.
pub struct Orders(Vec<(Var, Vec<Clause>)>);

impl Orders {
    pub fn eliminate(problem: &Problem, cumulatives: &[Cumulative], clauses: &mut Clauses) -> Orders {
        // 1. Note where the Booleans occur that neither the cost nor a global constraint has.
        let mut is_kept = clauses.is_unread.clone();
        let sizes = cumulatives.iter().flat_map(|cumulative| &cumulative.items).flat_map(|item| item.sizes());
        sizes.chain(problem.cost.terms.iter().map(|term| term.1)).for_each(|var| is_kept[var.position()] = true);
        (0..is_kept.len()).for_each(|var| is_kept[var] |= problem.domains[var].bounds() != (0, 1));
        let mut occurrences = vec![Vec::new(); is_kept.len()];
        let note = |occurrences: &mut [Vec<usize>], at: usize, clause: &Clause| {
            for var in clause.variables().map(Var::position).filter(|&var| !is_kept[var]) {
                if occurrences[var].last() != Some(&at) {
                    occurrences[var].push(at);
                }
            }
        };
        clauses.list.iter().enumerate().for_each(|(at, clause)| note(&mut occurrences, at, clause));

        // 2. Replace the clauses of each by their resolvents.
        let mut list: Vec<Option<Clause>> = std::mem::take(&mut clauses.list).into_iter().map(Some).collect();
        let mut eliminated = Vec::new();
        for var in (0..is_kept.len()).map(Var::at) {
            let places = std::mem::take(&mut occurrences[var.position()]);
            let own: Vec<&Clause> = places.iter().filter_map(|&at| list[at].as_ref()).collect();
            if own.len() > MAX_OCCURRENCES || !is_order(problem, var, &own) {
                continue;
            }
            let [unless, given] = [0, 1].map(|value| binding(problem, &own, var, value));
            let own = places.iter().filter_map(|&at| list[at].take()).collect();
            for resolvent in unless.iter().flat_map(|left| given.iter().map(move |right| either(left, right))) {
                note(&mut occurrences, list.len(), &resolvent);
                list.push(Some(resolvent));
            }
            eliminated.push((var, own));
            clauses.work += 2000;
        }
        clauses.list = list.into_iter().flatten().collect();
        Orders(eliminated)
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.0.iter().map(|&(var, _)| var)
    }

    /// Gives each Boolean the value that satisfies its clauses, if one does.
    pub fn restore(&self, values: &mut [Value]) {
        for (var, clauses) in self.0.iter().rev() {
            values[var.position()] = 0;
            if !clauses.iter().all(|clause| clause.holds(values)) {
                values[var.position()] = 1;
            }
        }
    }
}

/// Whether the Boolean switches inequalities between wider variables on and off, and does nothing else.
fn is_order(problem: &Problem, var: Var, clauses: &[&Clause]) -> bool {
    let is_wide = |&(_, var): &(Value, Var)| problem.domain(var).size() > 2;
    let mut is_switch = false;
    for clause in clauses {
        // One that is forced is a presence. Its resolvents would only hide the orders beside it.
        if clause.variables().all(|other| other == var) {
            return false;
        }
        let mut compared = 0;
        for atom in &*clause.atoms {
            let has_times = clause.terms(atom).filter(is_wide).count() >= 2;
            let is_mixed = atom.terms.len() > 1 && clause.terms(atom).any(|term| term.1 == var);
            if atom.sense != Sense::AtMost && (has_times || is_mixed) || atom.terms.len() > MAX_SCOPE {
                return false;
            }
            if has_times && is_mixed && big_m(problem, clause, atom, var).is_none() {
                return false;
            }
            compared += usize::from(has_times);
            is_switch |= has_times;
        }
        if compared > 1 {
            return false;
        }
    }
    is_switch
}

/// The Boolean's coefficient in an inequality, if that is large enough to switch it off. A big M need not make its
/// inequality hold at the very ends of the horizon, so half of that is enough.
fn big_m(problem: &Problem, clause: &Clause, atom: &Atom, var: Var) -> Option<Value> {
    let span = |(_, var): (Value, Var)| problem.domain(var).max().abs_diff(problem.domain(var).min());
    let widest = clause.terms(atom).map(span).max().filter(|_| atom.terms.len() > 1)?;
    clause.terms(atom).find(|&(weight, other)| other == var && weight.unsigned_abs() >= widest / 2).map(|term| term.0)
}

/// What is left of the clauses that bind when the Boolean has this value.
fn binding(problem: &Problem, clauses: &[&Clause], var: Var, value: Value) -> Vec<Clause> {
    let is_relaxed = |clause: &Clause, atom: &Atom| {
        big_m(problem, clause, atom, var).is_some_and(|weight| (weight < 0) == (value == 1))
    };
    let binds = clauses.iter().filter(|clause| !clause.atoms.iter().any(|atom| is_relaxed(clause, atom)));
    binds.filter_map(|clause| substitute(clause, |other| (other == var).then_some(value))).collect()
}

fn either(left: &Clause, right: &Clause) -> Clause {
    let (mut scope, mut atoms) = (Vec::new(), Vec::new());
    for clause in [left, right] {
        for atom in &*clause.atoms {
            let terms = clause.terms(atom).zip(scope.len() as u32..).map(|((weight, _), at)| (weight, at)).collect();
            scope.extend(clause.terms(atom).map(|(_, var)| var));
            atoms.push(Atom { terms, ..*atom });
        }
    }
    Clause { scope: scope.into(), atoms: atoms.into() }
}
