//! Tables and small predicates as arrays: of distances, and of the columns that are functions of the others.

use std::hash::BuildHasher;
use std::rc::Rc;

use arcwise_model::problem::{Constraint, Extension, Form};
use arcwise_state::domain::Domain;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::invariants::functions::Rows;

/// The most tuples of one array: a look-up, or the time and the cache that it takes.
const MAX_CELLS: u64 = 1 << 20;
/// An array may have so many cells for each row of its table, beyond [`MAX_EVALUATED`]. A sparser table
/// is quicker as sets of rows.
const CELLS_PER_ROW: u64 = 64;
/// A form with no more tuples is evaluated on all of them: one look-up for each move, or a quick start.
const MAX_EVALUATED: u64 = 256;
/// A function must be defined on one in so many tuples. Sparser ones would mostly be violated.
const MAX_SPARSITY: usize = 3;

/// Stands for no value in [`Mapping::outputs`].
const NO_VALUE: i32 = i32::MIN;

/// A form over particular domains.
pub struct Table<'a> {
    form: Rc<Form<'a>>,
    domains: Vec<Domain>,
    /// The ranks of the listed tuples, end to end, unless they are too many.
    tuples: Option<Vec<u32>>,
    supports: bool,
    /// The positions whose value no two allowed tuples differ in alone.
    pub dependent: Vec<usize>,
}

/// Arrays over the ranks of all positions but the outputs, the last one running fastest.
pub struct Mapping {
    pub outputs: Vec<Vec<i32>>,
    /// How many inputs must change for the constraint to hold.
    pub distances: Vec<i32>,
    /// The cells at which it does not hold, if they are no more than a diagonal's.
    pub gaps: Option<Vec<u64>>,
}

pub struct Tables<'a> {
    tables: FxHashMap<(*const Form<'a>, Vec<Domain>), Rc<Table<'a>>>,
    mappings: FxHashMap<(*const Table<'a>, Vec<usize>), Option<Rc<Mapping>>>,
    rows: FxHashMap<*const Table<'a>, Option<Rc<Rows>>>,
    /// The bytes that remain for all of them.
    room: u64,
    pub work: u64,
}

impl<'a> Tables<'a> {
    pub fn new(room: u64) -> Self {
        Tables {
            tables: FxHashMap::default(),
            mappings: FxHashMap::default(),
            rows: FxHashMap::default(),
            room,
            work: 0,
        }
    }

    fn reserve(&mut self, bytes: u64) -> Option<()> {
        self.room = self.room.checked_sub(bytes)?;
        self.work += 2 * bytes;
        Some(())
    }

    /// `None` unless the constraint is a table or a small predicate.
    pub fn of(&mut self, constraint: &Constraint<'a>, allowed: &[Domain]) -> Option<Rc<Table<'a>>> {
        let domains = || constraint.scope.iter().map(|var| &allowed[var.position()]);
        let is_small = product(domains()) <= MAX_EVALUATED;
        let extension = match &*constraint.form {
            Form::Extension(extension) | Form::ShortTable(extension) => Some(extension),
            Form::Predicate(_) if is_small => None,
            _ => return None,
        };
        let key = (Rc::as_ptr(&constraint.form), domains().cloned().collect());
        if let Some(table) = self.tables.get(&key) {
            return Some(table.clone());
        }
        let (form, domains) = (constraint.form.clone(), key.1.clone());
        let (tuples, supports) = match extension.filter(|_| !is_small) {
            Some(extension) => (self.listed(extension, &domains), extension.supports()),
            None => (Some(evaluated(&form, &domains)), true),
        };
        let tuples = tuples.filter(|tuples| !domains.is_empty() && self.reserve(4 * tuples.len() as u64).is_some());
        let is_dependent = |&position: &usize| {
            let mut others = FxHashSet::default();
            let hash = |tuple: &[u32]| FxBuildHasher.hash_one((&tuple[..position], &tuple[position + 1..]));
            let are_distinct = |tuples: &Vec<u32>| tuples.chunks(domains.len()).all(|tuple| others.insert(hash(tuple)));
            supports && domains[position].size() > 1 && tuples.as_ref().is_some_and(are_distinct)
        };
        let dependent = (0..domains.len()).filter(is_dependent).collect();
        let table = Rc::new(Table { form, domains, tuples, supports, dependent });
        Some(self.tables.entry(key).or_insert(table).clone())
    }

    /// The rows that fit the domains, with their stars expanded. `None` if no array could come of them.
    fn listed(&mut self, extension: &Extension, domains: &[Domain]) -> Option<Vec<u32>> {
        let (rows, arity) = (extension.relation.rows(), domains.len());
        let most = (CELLS_PER_ROW * rows as u64).min(MAX_CELLS).min(self.room / (8 * arity as u64));
        let (mut tuples, mut cells) = (Vec::new(), vec![None; arity]);
        self.work += 10 * (rows * arity) as u64;
        for row in 0..rows {
            if !extension.read_within(row, domains, &mut cells) {
                continue;
            }
            let count = product(cells.iter().zip(domains).filter(|(cell, _)| cell.is_none()).map(|pair| pair.1));
            if count.saturating_add((tuples.len() / arity) as u64) > most {
                return None;
            }
            for mut rest in 0..count {
                for (cell, domain) in cells.iter().zip(domains) {
                    let rank = cell.map_or_else(|| next_digit(&mut rest, domain), |value| domain.rank(value));
                    tuples.push(u32::try_from(rank).ok()?);
                }
            }
        }
        Some(tuples)
    }

    /// The arrays, if these positions are functions of the others and there is room.
    pub fn mapping(&mut self, table: &Rc<Table<'a>>, outputs: &[usize]) -> Option<Rc<Mapping>> {
        let key = (Rc::as_ptr(table), outputs.to_vec());
        if !self.mappings.contains_key(&key) {
            let mapping = self.new_mapping(table, outputs).map(Rc::new);
            self.mappings.insert(key.clone(), mapping);
        }
        self.mappings[&key].clone()
    }

    fn new_mapping(&mut self, table: &Table, outputs: &[usize]) -> Option<Mapping> {
        // 1. Make room, unless the arrays would be too sparse.
        let (Table { domains, supports, .. }, tuples) = (table, table.tuples.as_ref()?);
        let inputs: Vec<usize> = (0..domains.len()).filter(|position| !outputs.contains(position)).collect();
        let (cells, listed) = (product(inputs.iter().map(|&at| &domains[at])), tuples.len() / domains.len());
        let most = match outputs {
            [] => CELLS_PER_ROW * (listed as u64 + MAX_EVALUATED),
            _ => (MAX_SPARSITY * listed) as u64,
        };
        self.reserve((cells <= most.min(MAX_CELLS)).then(|| 8 * cells * (1 + outputs.len() as u64))?)?;
        // 2. Write each tuple. Two values for one cell of an output mean that it is no function.
        let far = inputs.len().max(1) as i32;
        let mut distances = vec![if *supports { far } else { 0 }; cells as usize];
        let mut arrays = vec![vec![NO_VALUE; cells as usize]; outputs.len()];
        for tuple in tuples.chunks(domains.len()) {
            let cell = inputs.iter().fold(0, |cell, &at| cell * domains[at].size() as usize + tuple[at] as usize);
            distances[cell] = if *supports { 0 } else { far };
            for (array, &at) in arrays.iter_mut().zip(outputs) {
                let value = i32::try_from(domains[at].nth(tuple[at].into())).ok().filter(|&value| value != NO_VALUE)?;
                if ![NO_VALUE, value].contains(&std::mem::replace(&mut array[cell], value)) {
                    return None;
                }
            }
        }
        // 3. A cell without a tuple takes the outputs of the one before it, and its distance from a tuple.
        for array in &mut arrays {
            let mut last = array.iter().copied().find(|&value| value != NO_VALUE)?;
            for value in array {
                last = if *value == NO_VALUE { last } else { *value };
                *value = last;
            }
        }
        spread(&mut distances, inputs.iter().rev().map(|&at| domains[at].size() as usize));
        let gaps = || (0..cells).filter(|&cell| distances[cell as usize] > 0);
        let gaps = (gaps().count() as u64 <= cells.isqrt()).then(|| gaps().collect());
        Some(Mapping { outputs: arrays, distances, gaps })
    }

    /// The table as sets of rows, if there is room.
    pub fn rows(&mut self, table: &Rc<Table<'a>>) -> Option<Rc<Rows>> {
        if !self.rows.contains_key(&Rc::as_ptr(table)) {
            let rows = self.new_rows(table).map(Rc::new);
            self.rows.insert(Rc::as_ptr(table), rows);
        }
        self.rows[&Rc::as_ptr(table)].clone()
    }

    fn new_rows(&mut self, Table { form, domains, .. }: &Table) -> Option<Rows> {
        let (Form::Extension(extension) | Form::ShortTable(extension)) = &**form else { return None };
        let words = extension.relation.rows().div_ceil(64);
        let values = domains.iter().fold(0u64, |total, domain| total.saturating_add(domain.size()));
        self.reserve((values <= MAX_CELLS).then(|| 8 * values * words as u64)?)?;
        let sizes = domains.iter().map(|domain| domain.size() as usize);
        let starts: Vec<usize> = sizes.scan(0, |next, size| Some(std::mem::replace(next, *next + size))).collect();
        let (mut sets, mut cells) = (vec![0; values as usize * words], vec![None; domains.len()]);
        for row in 0..extension.relation.rows() {
            let is_consistent = extension.read_short(row, &mut cells);
            for ((cell, domain), start) in cells.iter().zip(domains).zip(&starts).filter(|_| is_consistent) {
                let ranks = match cell {
                    None => 0..domain.size() as usize,
                    Some(value) => domain.index_of(*value).map_or(0..0, |rank| rank..rank + 1),
                };
                ranks.for_each(|rank| sets[(start + rank) * words + row / 64] |= 1 << (row % 64));
            }
        }
        Some(Rows { supports: extension.supports(), words, starts, sets })
    }
}

fn product<'d>(domains: impl Iterator<Item = &'d Domain>) -> u64 {
    domains.fold(1, |product, domain| product.saturating_mul(domain.size()))
}

/// Takes a rank in the domain off a number in mixed radix.
fn next_digit(number: &mut u64, domain: &Domain) -> u64 {
    std::mem::replace(number, *number / domain.size()) % domain.size()
}

/// The ranks of all tuples that satisfy the form.
fn evaluated(form: &Form, domains: &[Domain]) -> Vec<u32> {
    let (mut tuples, mut values, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
    for mut rest in 0..product(domains.iter()) {
        values.clear();
        values.extend(domains.iter().map(|domain| domain.nth(next_digit(&mut rest, domain))));
        if form.holds(&values, &mut scratch) {
            tuples.extend(domains.iter().zip(&values).map(|(domain, &value)| domain.rank(value) as u32));
        }
    }
    tuples
}

/// Lowers each cell to its Hamming distance from a cell of 0, one dimension at a time from the fastest.
fn spread(distances: &mut [i32], sizes: impl Iterator<Item = usize>) {
    let mut stride = 1;
    for size in sizes {
        for block in distances.chunks_mut(stride * size) {
            for first in 0..stride {
                let least = block[first..].iter().step_by(stride).fold(i32::MAX, |least, &cell| least.min(cell));
                block[first..].iter_mut().step_by(stride).for_each(|cell| *cell = (*cell).min(least + 1));
            }
        }
        stride *= size;
    }
}
