//! Clauses and nogoods for the tree search, with two watched literals.

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Cell, Conflict, Events, Outcome, Store};

use crate::model::{Atom, Test};

/// An atom as a set of indices of one word, so that its truth takes one load. `mask` is zero for any
/// other atom, and then `cell` is its position in `Clauses::atoms`.
#[derive(Clone, Copy)]
struct Literal {
    mask: u64,
    cell: Cell,
    var: Var,
}

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true the clause needs no visit.
    blocker: Literal,
    clause: Clause,
}

#[derive(Clone, Copy)]
pub struct Clause {
    start: u32,
    length: u32,
}

pub struct Clauses {
    pub visits: u64,
    /// All clauses end to end. Each watches its first two literals.
    literals: Vec<Literal>,
    atoms: Vec<Atom>,
    /// For each variable, the clauses to visit when it changes, then when it is fixed to each index.
    watches: Vec<Vec<Vec<Watch>>>,
    max_literals: u64,
}

impl Clauses {
    pub fn new(store: &Store, memory: u64) -> Self {
        Clauses {
            visits: 0,
            literals: Vec::new(),
            atoms: Vec::new(),
            watches: vec![Vec::new(); store.variable_count()],
            max_literals: memory / 1024,
        }
    }

    /// Whether a nogood, which search can do without, fits in the memory plan.
    pub fn has_room_for(&self, length: usize) -> bool {
        length == 1 || (self.literals.len() + length) as u64 <= self.max_literals
    }

    pub fn vars(&self, clause: Clause) -> impl Iterator<Item = Var> {
        self.literals[clause.start as usize..][..clause.length as usize].iter().map(|literal| literal.var)
    }

    /// The variables of all clauses, once for each time that they occur.
    pub fn occurrences(&self) -> impl Iterator<Item = Var> {
        self.literals.iter().map(|literal| literal.var)
    }

    /// Adds a clause at the root, less what is false there.
    pub fn add(&mut self, clause: &[Atom], store: &mut Store) -> Outcome {
        if clause.iter().any(|&atom| store.truth(atom) == Some(true)) {
            return Ok(());
        }
        let mut open = clause.iter().copied().filter(|&atom| store.truth(atom).is_none());
        match (open.clone().nth(1), open.clone().next()) {
            (_, None) => return Err(Conflict),
            (None, Some(unit)) => return store.apply(unit),
            _ => {}
        }
        let start = self.literals.len();
        for atom in &mut open {
            let literal = self.literal(atom, store);
            self.literals.push(literal);
        }
        let clause = Clause { start: start as u32, length: (self.literals.len() - start) as u32 };
        for watched in 0..2 {
            let blocker = self.literals[start + 1 - watched];
            self.watch(self.literals[start + watched], Watch { blocker, clause }, store);
        }
        Ok(())
    }

    fn literal(&mut self, atom: Atom, store: &Store) -> Literal {
        if store.indices(atom.var).len() != 1 {
            self.atoms.push(atom);
            return Literal { mask: 0, cell: Cell(self.atoms.len() as u32 - 1), var: atom.var };
        }
        let universe = store.universe(atom.var);
        let below = |value: Value| u64::MAX.checked_shr(64 - universe.rank(value) as u32).unwrap_or(0);
        let mask = match atom.test {
            Test::Equal => below(atom.value + 1) ^ below(atom.value),
            Test::Unequal => !(below(atom.value + 1) ^ below(atom.value)),
            Test::AtMost => below(atom.value + 1),
            Test::AtLeast => !below(atom.value),
        };
        Literal { mask: mask & below(Value::MAX), cell: store.cell(atom.var), var: atom.var }
    }

    #[inline(always)]
    fn is_true(&self, literal: Literal, store: &Store) -> bool {
        match literal.mask {
            0 => store.truth(self.atoms[literal.cell.0 as usize]) == Some(true),
            mask => store.memory.get(literal.cell) & !mask == 0,
        }
    }

    #[inline(always)]
    fn is_false(&self, literal: Literal, store: &Store) -> bool {
        match literal.mask {
            0 => store.truth(self.atoms[literal.cell.0 as usize]) == Some(false),
            mask => store.memory.get(literal.cell) & mask == 0,
        }
    }

    /// Which of its variable's lists watches the literal.
    #[inline(always)]
    fn list_of(&self, literal: Literal, store: &Store) -> usize {
        let universe = store.universe(literal.var);
        match literal.mask {
            0 => match self.atoms[literal.cell.0 as usize] {
                Atom { test: Test::Unequal, value, .. } => 1 + universe.rank(value) as usize,
                _ => 0,
            },
            mask if u64::from(mask.count_ones()) + 1 == universe.size() => 1 + mask.trailing_ones() as usize,
            _ => 0,
        }
    }

    #[inline(always)]
    fn watch(&mut self, literal: Literal, watch: Watch, store: &Store) {
        let list = self.list_of(literal, store);
        let lists = &mut self.watches[literal.var.position()];
        if lists.len() <= list {
            lists.resize(list + 1, Vec::new());
        }
        lists[list].push(watch);
    }

    /// Visits the clauses that a change may have made unit. A conflict names its clause.
    #[inline(always)]
    pub fn wake(&mut self, var: Var, events: Events, store: &mut Store) -> Result<(), (Clause, Conflict)> {
        let lists = self.watches[var.position()].len();
        if lists > 0 {
            self.visit(var, 0, store)?;
        }
        if lists > 1 && events.meets(Events::FIXED) && 1 + store.least_index(var) < lists {
            self.visit(var, 1 + store.least_index(var), store)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, var: Var, list: usize, store: &mut Store) -> Result<(), (Clause, Conflict)> {
        let mut at = 0;
        // An atom on more than one word takes several times as long to test.
        store.work +=
            if store.indices(var).len() == 1 { 4 } else { 16 } * self.watches[var.position()][list].len() as u64;
        while let Some(&watch) = self.watches[var.position()][list].get(at) {
            at += 1;
            if self.is_true(watch.blocker, store) {
                continue;
            }
            self.visits += 1;
            store.work += 12 + u64::from(watch.clause.length);
            let start = watch.clause.start as usize;
            let is_here = |literal: Literal| {
                literal.var == var && self.is_false(literal, store) && self.list_of(literal, store) == list
            };
            let Some(fallen) = (0..2).find(|&watched| is_here(self.literals[start + watched])) else { continue };
            let other = self.literals[start + 1 - fallen];
            if self.is_true(other, store) {
                self.watches[var.position()][list][at - 1].blocker = other;
            } else if let Some(next) =
                (2..watch.clause.length as usize).find(|&next| !self.is_false(self.literals[start + next], store))
            {
                self.literals.swap(start + fallen, start + next);
                at -= 1;
                self.watches[var.position()][list].swap_remove(at);
                self.watch(self.literals[start + fallen], Watch { blocker: other, ..watch }, store);
            } else {
                let outcome = match other.mask {
                    0 => store.apply(self.atoms[other.cell.0 as usize]),
                    mask => store.keep(other.var, 0, mask),
                };
                outcome.map_err(|conflict| (watch.clause, conflict))?;
            }
        }
        Ok(())
    }
}
