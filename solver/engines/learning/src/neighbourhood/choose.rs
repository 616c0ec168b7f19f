//! Draws a neighbourhood: its kind by the gains so far, its size by how its searches ended, and its variables.

use arcwise_model::{Atom, Model};
use arcwise_search::Work;
use arcwise_search::policy::Arms;
use arcwise_search::tuning::{FIRST_SIZE, NEIGHBOURHOOD_TICKETS, SHRINKING_STEPS, SIZE_CHANGE};
use arcwise_state::domain::{Value, Var};
use fastrand::Rng;

use super::structure::Structure;

/// The most variables to take from one constraint when a walk passes it.
const MAX_FAN_OUT: usize = 12;

#[derive(Clone, Copy)]
enum Shape {
    Random,
    /// Runs of variables in the order of their declaration, such as rows of an array.
    Runs,
    /// A region of the constraint graph, around any variable or around terms that cost something.
    Region,
    Costly,
    /// Variables whose values are near one value or a few: a window in time, or some bins.
    Window,
    Values,
}

const SHAPES: [Shape; 6] = [Shape::Random, Shape::Runs, Shape::Region, Shape::Costly, Shape::Window, Shape::Values];

#[derive(Clone, Copy)]
pub struct Kind {
    shape: usize,
    /// Whether the other tasks keep only their order, and not their times.
    pub keeps_orders: bool,
}

impl Kind {
    fn arm(self) -> usize {
        self.shape + SHAPES.len() * usize::from(self.keeps_orders)
    }
}

pub struct Chooser {
    pub rng: Rng,
    pub work: Work,
    kinds: Arms,
    /// The part of the generators that each kind frees.
    sizes: [f64; 2 * SHAPES.len()],
}

impl Chooser {
    pub fn new(structure: &Structure, seed: u64) -> Self {
        let tickets =
            NEIGHBOURHOOD_TICKETS[..1 + usize::from(structure.has_tasks)].iter().flat_map(|&it| [it; SHAPES.len()]);
        Chooser { rng: Rng::with_seed(seed), work: 0, kinds: Arms::new(tickets), sizes: [FIRST_SIZE; 2 * SHAPES.len()] }
    }

    /// For how many neighbourhoods one set of generators serves.
    pub fn lifetime(&mut self) -> u64 {
        self.rng.u64(10..30)
    }

    pub fn kind(&self) -> Kind {
        let arm = self.kinds.next().unwrap_or(0);
        Kind { shape: arm % SHAPES.len(), keeps_orders: arm >= SHAPES.len() }
    }

    pub fn record(&mut self, kind: Kind, is_exhausted: bool, has_improved: bool, work: Work) {
        self.kinds.note_use(kind.arm(), has_improved.into(), work);
        let size = &mut self.sizes[kind.arm()];
        if is_exhausted {
            *size = (*size * SIZE_CHANGE).min(1.0);
        } else if !has_improved {
            *size = (0..SHRINKING_STEPS).fold(*size, |size, _| size / SIZE_CHANGE).max(1e-4);
        }
    }

    /// For each variable of the model, whether the neighbourhood frees it.
    pub fn relax(&mut self, kind: Kind, structure: &Structure, generators: &[Var], values: &[Value]) -> Vec<bool> {
        let starts: Vec<Var> =
            (0..values.len()).filter(|&var| kind.keeps_orders && structure.is_start[var]).map(Var::at).collect();
        let pool = if starts.is_empty() { generators } else { &starts };
        let size = self.sizes[kind.arm()];
        let count = (2 + (size * pool.len() as f64) as usize).min(pool.len());
        let mut pool = pool.to_vec();
        self.work += 2000 + 2 * values.len() as Work + 30 * pool.len() as Work;
        match SHAPES[kind.shape] {
            Shape::Random => self.rng.shuffle(&mut pool),
            Shape::Runs => {
                let centres: Vec<u32> = self.few(&pool).iter().map(|var| var.0).collect();
                pool.sort_by_cached_key(|var| centres.iter().map(|centre| centre.abs_diff(var.0)).min());
            }
            shape @ (Shape::Window | Shape::Values) => {
                self.rng.shuffle(&mut pool);
                let mut centres: Vec<Value> = self.few(&pool).iter().map(|var| values[var.position()]).collect();
                centres.truncate(if matches!(shape, Shape::Window) { 1 } else { centres.len() });
                pool.sort_by_cached_key(|var| {
                    centres.iter().map(|centre| centre.abs_diff(values[var.position()])).min()
                });
            }
            Shape::Region => {
                let seeds = self.rng.choice(&pool).copied().into_iter().collect();
                return self.region(structure, seeds, &pool, count);
            }
            Shape::Costly => {
                let costly = structure.cheapest.iter().filter(|&&(var, least)| values[var.position()] != least);
                let seeds = self.few(&costly.map(|&(var, _)| var).collect::<Vec<_>>());
                return self.region(structure, seeds, &pool, count);
            }
        }
        let mut is_free = vec![false; values.len()];
        pool[..count].iter().for_each(|var| is_free[var.position()] = true);
        is_free
    }

    /// Up to three of the variables.
    fn few(&mut self, vars: &[Var]) -> Vec<Var> {
        (0..self.rng.u8(1..4)).filter_map(|_| self.rng.choice(vars).copied()).collect()
    }

    /// Spreads from the seeds along random constraints, the small ones rather, until so many of the pool are free.
    fn region(&mut self, structure: &Structure, mut frontier: Vec<Var>, pool: &[Var], mut count: usize) -> Vec<bool> {
        let mut is_free = vec![false; structure.constraints.len()];
        let mut is_wanted = is_free.clone();
        pool.iter().for_each(|var| is_wanted[var.position()] = true);
        let mut next = 0;
        while count > 0 {
            if next == frontier.len() {
                frontier.extend(self.rng.choice(pool));
            }
            // Nearly breadth first, so that regions around one seed differ.
            let drawn = next + self.rng.u32(..(frontier.len() - next).min(2 * MAX_FAN_OUT) as u32) as usize;
            frontier.swap(next, drawn);
            let var = frontier[next];
            next += 1;
            self.work += 20;
            if std::mem::replace(&mut is_free[var.position()], true) {
                continue;
            }
            count -= usize::from(is_wanted[var.position()]);
            let around = &structure.constraints[var.position()];
            for constraint in self.window(around) {
                let scope = &structure.scopes[constraint as usize];
                if self.rng.u32(..scope.len() as u32) < MAX_FAN_OUT as u32 {
                    frontier.extend(self.window(scope).filter(|var| !is_free[var.position()]));
                }
                self.work += 40;
            }
        }
        is_free
    }

    /// At most [`MAX_FAN_OUT`] of the items, from a random one on.
    fn window<'i, T: Copy>(&mut self, items: &'i [T]) -> impl Iterator<Item = T> + use<'i, T> {
        let (before, after) = items.split_at(self.rng.u32(..=items.len() as u32) as usize);
        after.iter().chain(before).copied().take(MAX_FAN_OUT)
    }

    /// An atom that makes one free generator differ from its value.
    pub fn change(&mut self, model: &Model, generators: &[Var], is_free: &[bool], values: &[Value]) -> Option<Atom> {
        let free: Vec<Var> = generators.iter().copied().filter(|var| is_free[var.position()]).collect();
        let var = *self.rng.choice(&free)?;
        let (value, (min, max)) = (values[var.position()], model.domain(var).bounds());
        Some(match model.listed[var.position()] {
            true => var.unequal(value),
            false if value == max || (value > min && self.rng.bool()) => var.at_most(value - 1),
            false => var.at_least(value + 1),
        })
    }
}
