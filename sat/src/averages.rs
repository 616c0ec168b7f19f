//! What tells a solver that learns clauses when to restart.

/// Glue is rising when it has lately been this many times the usual.
const MARGIN: f64 = 1.1;

/// The conflicts that "lately" and "usual" cover.
const FAST_WINDOW: f64 = 33.0;
const SLOW_WINDOW: f64 = 1e4;

/// Moving averages over the conflicts.
#[derive(Clone, Copy, Default)]
pub struct Averages {
    pub glue: f64,
    pub level: f64,
    /// Decisions to a conflict.
    pub decisions: f64,
    recent_glue: f64,
    count: f64,
}

impl Averages {
    pub fn note_conflict(&mut self, glue: u32, level: u32, decisions: u64) {
        self.count += 1.0;
        self.recent_glue += (f64::from(glue) - self.recent_glue) / self.count.min(FAST_WINDOW);
        self.glue += (f64::from(glue) - self.glue) / self.count.min(SLOW_WINDOW);
        self.level += (f64::from(level) - self.level) / self.count.min(SLOW_WINDOW);
        self.decisions += (decisions as f64 - self.decisions) / self.count.min(SLOW_WINDOW);
    }

    pub fn is_glue_rising(&self) -> bool {
        self.recent_glue > MARGIN * self.glue
    }
}

/// The Luby sequence 1, 1, 2, 1, 1, 2, 4, ... from position 0.
pub fn luby(position: u64) -> u64 {
    let mut position = position + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
