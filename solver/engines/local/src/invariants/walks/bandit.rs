//! Chooses among kinds of move by how often each has succeeded of late, for the work that it took.

use arcwise_search::Work;

use crate::random::Random;

/// Every kind gets one part in so many of the others' chances: little waste, or quick notice of a change.
const EXPLORATION: f64 = 32.0;
/// The uses of a kind after which an old one counts about a third: steadier rates, or more recent ones.
const MEMORY: f64 = 256.0;

/// For each kind, fading sums of its successes, its work and its uses.
pub struct Bandit<const KINDS: usize>([[f64; 3]; KINDS]);

impl<const KINDS: usize> Bandit<KINDS> {
    pub fn new() -> Self {
        Bandit([[1.0; 3]; KINDS])
    }

    /// Each kind gets time in proportion to its rate of success.
    pub fn draw(&self, random: &mut Random) -> usize {
        let rates = self.0.map(|[successes, work, _]| successes / work);
        let floor = rates.iter().sum::<f64>() / EXPLORATION + 1e-12;
        let chances: [f64; KINDS] = std::array::from_fn(|at| (rates[at] + floor) * self.0[at][2] / self.0[at][1]);
        let mut rest = chances.iter().sum::<f64>() * random.fraction();
        let is_drawn = |chance: &f64| {
            rest -= chance;
            rest < 0.0
        };
        chances.iter().position(is_drawn).unwrap_or(0)
    }

    pub fn record(&mut self, kind: usize, successes: u32, work: Work) {
        for (sum, new) in self.0[kind].iter_mut().zip([successes.into(), work as f64, 1.0]) {
            *sum += new - *sum / MEMORY;
        }
    }
}
