//! The temperature of simulated annealing, in integers: ever longer cycles from hot to cold.

/// The temperatures of one cycle: smoother cooling, or more cycles.
const LEVELS: u32 = 48;
/// The first cycle has only so many, the coldest, so that even a huge problem soon has a fair assignment.
const QUENCH_LEVELS: u32 = 4;
/// The chance, in 65,536ths, to accept one more violation at the start of a cycle. Hotter forgets more
/// of the last cycle, and spends more moves on noise.
const HOTTEST: u64 = 26_000;
/// What each level multiplies that chance by, in 65,536ths. It ends near one in 4,000.
const COOLING: u64 = 56_000;
/// Each cycle is longer than the last by one part in so many: fewer long cycles, or more short ones.
const GROWTH: u64 = 3;
/// A move that adds more violations is never accepted. Even at the hottest, it would be once in millions.
const MAX_RISE: usize = 16;

pub struct Cooling {
    /// The chance to accept a rise in cost of 1, of 2 and so on, out of 2³².
    chances: [u32; MAX_RISE],
    level: u32,
    level_length: u64,
    /// The trials that remain at this temperature.
    remaining: u64,
}

impl Cooling {
    /// `level_length` is the number of trials at each temperature of the first cycle.
    pub fn new(level_length: u64) -> Cooling {
        Cooling { chances: [0; MAX_RISE], level: LEVELS - QUENCH_LEVELS, level_length, remaining: 0 }
    }

    /// Counts a trial, and turns a random word into the greatest rise in cost that it accepts.
    #[inline(always)]
    pub fn tolerance(&mut self, word: u32) -> i32 {
        if self.remaining == 0 {
            self.next_level();
        }
        self.remaining -= 1;
        self.chances.iter().map(|&chance| i32::from(word < chance)).sum()
    }

    #[cold]
    fn next_level(&mut self) {
        if self.level == LEVELS {
            self.level = 0;
            self.level_length += self.level_length / GROWTH + 1;
        }
        let chance = (0..self.level).fold(HOTTEST << 16, |chance, _| (chance * COOLING) >> 16);
        self.chances[0] = chance as u32;
        for rise in 1..MAX_RISE {
            self.chances[rise] = ((u64::from(self.chances[rise - 1]) * chance) >> 32) as u32;
        }
        self.level += 1;
        self.remaining = self.level_length.max(1);
    }
}
