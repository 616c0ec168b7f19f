//! Variables by an activity that conflicts raise and time decays (VSIDS), the most active first.

/// Activities are scaled down when the increment gets this large.
const MAX_INCREMENT: f64 = 1e150;

const ABSENT: u32 = u32::MAX;

pub struct Heap {
    activities: Vec<f64>,
    positions: Vec<u32>,
    /// A binary heap, the best first.
    vars: Vec<u32>,
    increment: f64,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap { activities: Vec::new(), positions: Vec::new(), vars: Vec::new(), increment: 1.0 }
    }
}

impl Heap {
    /// Adds the next variable. The first conflict raises an activity by 1.
    pub fn grow(&mut self, activity: f64) {
        self.activities.push(activity);
        self.positions.push(ABSENT);
        self.insert(self.positions.len() as u32 - 1);
    }

    #[inline(always)]
    pub fn insert(&mut self, var: u32) {
        if self.positions[var as usize] == ABSENT {
            self.vars.push(var);
            self.sift_up(var, self.vars.len() - 1);
        }
    }

    #[inline(always)]
    pub fn bump(&mut self, var: u32) {
        self.activities[var as usize] += self.increment;
        if self.positions[var as usize] != ABSENT {
            self.sift_up(var, self.positions[var as usize] as usize);
        }
    }

    /// Lets all activity so far count for this part of what it did.
    pub fn decay(&mut self, kept: f64) {
        self.increment /= kept;
        if self.increment > MAX_INCREMENT {
            // Tiny activities become zero, because arithmetic on subnormal numbers is slow.
            let scale = |activity: f64| if activity < 1.0 / MAX_INCREMENT { 0.0 } else { activity / MAX_INCREMENT };
            self.activities.iter_mut().for_each(|activity| *activity = scale(*activity));
            self.increment /= MAX_INCREMENT;
        }
    }

    #[inline(always)]
    pub fn activity(&self, var: u32) -> f64 {
        self.activities[var as usize]
    }

    /// The best variable that is left to decide. Better ones leave the heap.
    #[inline]
    pub fn first(&mut self, mut is_left: impl FnMut(u32) -> bool) -> Option<u32> {
        loop {
            let best = *self.vars.first()?;
            if is_left(best) {
                return Some(best);
            }
            self.positions[best as usize] = ABSENT;
            let last = self.vars.pop()?;
            if last != best {
                self.sift_down(last);
            }
        }
    }

    #[inline]
    fn sift_up(&mut self, var: u32, mut position: usize) {
        while position > 0 && self.activity(var) > self.activity(self.vars[(position - 1) / 2]) {
            self.place(self.vars[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(var, position);
    }

    /// Puts a variable in the place of the best.
    #[inline]
    fn sift_down(&mut self, var: u32) {
        let mut position = 0;
        while let Some(&left) = self.vars.get(2 * position + 1) {
            let is_right = self.vars.get(2 * position + 2).is_some_and(|&it| self.activity(it) > self.activity(left));
            let child = 2 * position + 1 + usize::from(is_right);
            if self.activity(self.vars[child]) <= self.activity(var) {
                break;
            }
            self.place(self.vars[child], position);
            position = child;
        }
        self.place(var, position);
    }

    #[inline(always)]
    fn place(&mut self, var: u32, position: usize) {
        self.vars[position] = var;
        self.positions[var as usize] = position as u32;
    }
}
