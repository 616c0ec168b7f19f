//! The problem as flat arrays over value indices, shared by all walks.

use std::ops::Range;

use arcwise_model::global::Family;
use arcwise_model::problem::{Constraint, Form, Problem, Term};
use arcwise_model::tabulate::Tabulator;
use arcwise_state::domain::{Domain, Value, Var};

use super::rows::{LANES, row_bytes};
use super::shapes::{self, Shape};
use crate::Start;
use crate::containers::Lists;
use crate::permutations::Permutations;

/// A step reads every value of some variables, so wider domains are better served by jumps.
const MAX_DOMAIN: u64 = 1024;
/// The most values of all variables: a quick start, or fast moves.
const MAX_SLOTS: u64 = 1 << 23;
/// The most values in all allDifferent constraints: a quick start, or fast moves.
const MAX_MEMBERS: u64 = 1 << 20;

/// A table as one of its variables sees it. Given the others' values, it has one current row.
#[derive(Clone, Copy, Default)]
pub struct Port {
    pub table: u32,
    /// The row when all other variables have index 0.
    pub first_row: u32,
}

/// How a variable moves the row of another variable's port.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub port: u32,
    pub stride: u32,
    pub table: u32,
    /// The other variable's first chunk of scores, and how many it has.
    pub chunk: u32,
    pub chunks: u32,
}

/// A variable, and one of its ports or slots.
#[derive(Clone, Copy, Default)]
pub struct Member {
    pub var: u32,
    pub place: u32,
}

/// One value of one allDifferent.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// How many constants and fixed variables have the value.
    pub taken: u32,
    /// Whether every solution uses the value.
    pub needed: bool,
}

/// Each value of each variable has a *slot*. Slots come in *chunks* of [`LANES`].
pub struct Layout {
    /// The values that the indices of each variable stand for.
    pub domains: Vec<Domain>,
    pub allowed: Vec<Domain>,
    /// The variables with more than one allowed value.
    pub free: Vec<u32>,
    first_chunks: Vec<u32>,
    /// The rows of all shapes, and a word to spare. Empty until the shapes are written.
    pub bytes: Vec<u8>,
    pub ports: Lists<Port>,
    pub links: Lists<Link>,
    /// The variables and ports of each table.
    pub scopes: Lists<Member>,
    pub cells: Vec<Cell>,
    /// The free variables and slots of each cell.
    pub members: Lists<Member>,
    /// The cells of each slot; no lists if there are no cells.
    pub cells_of: Lists<u32>,
    /// The violated constraints that have no variable.
    pub constant_cost: u64,
}

impl Layout {
    /// The layout and the shapes to write into it, or `None` if the problem does not lend itself to tables.
    pub fn new<'a>(
        problem: &Problem<'a>,
        tabulator: &mut Tabulator<'a>,
        start: &Start,
        permutations: &Permutations,
    ) -> Option<(Layout, Vec<Shape>)> {
        // 1. Sort the constraints into tables and groups of variables that differ.
        let narrow = |pair: (&Domain, &Domain)| [pair.0, pair.1].into_iter().find(|d| d.size() <= MAX_DOMAIN).cloned();
        let domains: Vec<Domain> = problem.domains.iter().zip(start.allowed).map(narrow).collect::<Option<_>>()?;
        let (mut tables, mut groups, mut constant_cost) = (Vec::new(), Vec::new(), 0);
        for constraint in &problem.constraints {
            match &*constraint.form {
                form if constraint.scope.is_empty() => constant_cost += u64::from(!form.holds(&[], &mut Vec::new())),
                Form::Global { family: Family::AllDifferent, terms, .. } if !start.max_csp => {
                    groups.push(Group::new(&constraint.scope, terms)?)
                }
                _ => tables.push(constraint),
            }
        }
        // Cells rule out the focused walk, so hints become cells only if they replace all tables.
        let none = Permutations::among(&[], start.allowed);
        let replaced = tables.iter().all(|table| table.scope.len() == 1 || permutations.cover(&table.scope));
        let permutations = if replaced || !groups.is_empty() { permutations } else { &none };
        groups.extend(permutations.scopes.iter().map(|&scope| Group { scope, constants: Vec::new() }));
        // 2. Find the distinct tables, if they fit in memory.
        let memory = start.memory.checked_sub(planned_bytes(&domains, start.allowed, &tables, &groups)?)?;
        let (shapes, shape_of) = shapes::gather(&tables, &domains, tabulator, memory)?;
        let tables: Vec<(&[Var], &Shape)> = (tables.iter().zip(shape_of))
            .map(|(table, shape)| (&*table.scope, &shapes[shape as usize]))
            .filter(|(scope, shape)| !(shape.only_separates && permutations.cover(scope)))
            .collect();
        // 3. Lay out the values, and link them to the tables and the groups.
        let mut first_chunks = vec![0];
        for domain in &domains {
            first_chunks.push(first_chunks[first_chunks.len() - 1] + row_bytes(domain.size() as usize) as u32);
        }
        let mut layout = Layout {
            free: (0..domains.len() as u32).filter(|&var| start.allowed[var as usize].size() > 1).collect(),
            domains,
            allowed: start.allowed.to_vec(),
            first_chunks,
            bytes: Vec::new(),
            ports: Lists::new(),
            links: Lists::new(),
            scopes: Lists::new(),
            cells: Vec::new(),
            members: Lists::new(),
            cells_of: Lists::new(),
            constant_cost,
        };
        layout.connect_tables(&tables);
        layout.connect_groups(&groups);
        Some((layout, shapes))
    }

    #[inline(always)]
    pub fn chunks(&self, var: usize) -> Range<usize> {
        self.first_chunks[var] as usize..self.first_chunks[var + 1] as usize
    }

    pub fn chunk_count(&self) -> usize {
        self.first_chunks[self.domains.len()] as usize
    }

    #[inline(always)]
    pub fn slot(&self, var: usize, index: usize) -> usize {
        LANES * self.first_chunks[var] as usize + index
    }

    #[inline(always)]
    pub fn value(&self, var: usize, index: u32) -> Value {
        self.domains[var].values()[index as usize]
    }

    pub fn allowed_indices(&self, var: usize) -> impl Iterator<Item = usize> {
        self.allowed[var].values().iter().map(move |&value| self.domains[var].rank(value) as usize)
    }

    /// The current row of each port.
    pub fn cursors(&self, indices: &[u32]) -> Vec<u32> {
        let mut cursors: Vec<u32> = self.ports.items().iter().map(|port| port.first_row).collect();
        for (var, index) in indices.iter().enumerate() {
            self.links[var].iter().for_each(|link| cursors[link.port as usize] += index * link.stride);
        }
        cursors
    }

    fn connect_tables(&mut self, tables: &[(&[Var], &Shape)]) {
        let count = self.domains.len();
        self.ports = Lists::grouped(count, |add| {
            for (table, (scope, shape)) in (0..).zip(tables) {
                for (position, var) in scope.iter().enumerate() {
                    add(var.position(), Port { table, first_row: shape.start(position) as u32 });
                }
            }
        });
        let mut next_ports: Vec<u32> = (0..count).map(|var| self.ports.span(var).start as u32).collect();
        for (scope, _) in tables {
            self.scopes.push(scope.iter().map(|var| Member { var: var.0, place: next_ports[var.position()] }));
            scope.iter().for_each(|var| next_ports[var.position()] += 1);
        }
        self.links = Lists::grouped(count, |add| {
            for (table, (scope, shape)) in (0..).zip(tables) {
                for (position, &Member { var, place: port }) in self.scopes[table as usize].iter().enumerate() {
                    let chunks = self.chunks(var as usize);
                    let (chunk, chunks) = (chunks.start as u32, chunks.len() as u32);
                    for other in (0..scope.len()).filter(|&other| other != position) {
                        let stride = shape.stride(position, other) as u32;
                        add(scope[other].position(), Link { port, stride, table, chunk, chunks });
                    }
                }
            }
        });
    }

    fn connect_groups(&mut self, groups: &[Group]) {
        let mut entries: Vec<(usize, Member)> = Vec::new();
        for group in groups {
            let constants = Domain::from_values(group.constants.iter().copied());
            let values = Domain::union(group.scope.iter().map(|var| &self.allowed[var.position()]).chain([&constants]));
            let needed = values.size() == (group.scope.len() + group.constants.len()) as u64;
            let first = self.cells.len();
            let cell = |value| first + values.rank(value) as usize;
            self.cells.resize(first + values.size() as usize, Cell { taken: 0, needed });
            group.constants.iter().for_each(|&value| self.cells[cell(value)].taken += 1);
            for var in group.scope.iter().map(|var| var.position()) {
                if let [value] = **self.allowed[var].values() {
                    self.cells[cell(value)].taken += 1;
                    continue;
                }
                for index in self.allowed_indices(var) {
                    let member = Member { var: var as u32, place: self.slot(var, index) as u32 };
                    entries.push((cell(self.value(var, index as u32)), member));
                }
            }
        }
        if !self.cells.is_empty() {
            self.members = Lists::grouped(self.cells.len(), |add| entries.iter().for_each(|&(cell, at)| add(cell, at)));
            self.cells_of = Lists::grouped(LANES * self.chunk_count(), |add| {
                entries.iter().for_each(|&(cell, member)| add(member.place as usize, cell as u32));
            });
        }
    }
}

/// Variables and constants that must all differ.
struct Group<'p> {
    scope: &'p [Var],
    constants: Vec<Value>,
}

impl<'p> Group<'p> {
    /// `None` if a variable comes twice.
    fn new(scope: &'p [Var], terms: &[Term]) -> Option<Self> {
        let constant = |term: &Term| if let Term::Constant(constant) = *term { Some(constant) } else { None };
        let constants: Vec<Value> = terms.iter().filter_map(constant).collect();
        (scope.len() + constants.len() == terms.len()).then_some(Group { scope, constants })
    }
}

/// What the layout and all walks take beside the rows, or `None` if they would be slow to set up.
fn planned_bytes(domains: &[Domain], allowed: &[Domain], tables: &[&Constraint], groups: &[Group]) -> Option<u64> {
    let slots: u64 = domains.iter().map(|domain| (LANES * row_bytes(domain.size() as usize)) as u64).sum();
    let members: u64 = groups.iter().flat_map(|group| group.scope).map(|var| allowed[var.position()].size()).sum();
    let arities = tables.iter().map(|table| table.scope.len() as u64);
    let tables: u64 = arities.map(|arity| 100 + 40 * arity + 20 * arity * (arity - 1)).sum();
    (members <= MAX_MEMBERS && slots <= MAX_SLOTS)
        .then_some(200 * domains.len() as u64 + 24 * slots + 48 * members + tables)
}
