//! The unknowns by activity, the most active first.

use super::literal::Unknown;

/// First activities are less than this, and a conflict adds more.
const MIN_RAISED: f64 = 1e-5;
const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Heap {
    activities: Vec<f64>,
    items: Vec<Unknown>,
    places: Vec<u32>,
}

impl Heap {
    pub fn add_unknown(&mut self, activity: f64) {
        self.activities.push(activity);
        self.places.push(ABSENT);
        self.insert(Unknown(self.places.len() as u32 - 1));
    }

    #[inline(always)]
    pub fn insert(&mut self, unknown: Unknown) {
        if self.places[unknown.position()] == ABSENT {
            self.items.push(unknown);
            self.sift_up(self.items.len() - 1);
        }
    }

    pub fn is_untouched(&self, unknown: Unknown) -> bool {
        self.activities[unknown.position()] < MIN_RAISED
    }

    pub fn top(&self) -> Option<Unknown> {
        self.items.first().copied()
    }

    pub fn pop(&mut self) {
        let top = self.items.swap_remove(0);
        self.places[top.position()] = ABSENT;
        let Some(&sinking) = self.items.first() else { return };
        let mut at = 0;
        while 2 * at + 1 < self.items.len() {
            let (left, right) = (2 * at + 1, (2 * at + 2).min(self.items.len() - 1));
            let child = if self.activity(self.items[right]) > self.activity(self.items[left]) { right } else { left };
            if self.activity(self.items[child]) <= self.activity(sinking) {
                break;
            }
            self.put(at, self.items[child]);
            at = child;
        }
        self.put(at, sinking);
    }

    #[inline(always)]
    pub fn raise(&mut self, unknown: Unknown, amount: f64) {
        self.activities[unknown.position()] += amount;
        if self.places[unknown.position()] != ABSENT {
            self.sift_up(self.places[unknown.position()] as usize);
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.activities.iter_mut().for_each(|activity| *activity *= factor);
    }

    #[inline(always)]
    fn activity(&self, unknown: Unknown) -> f64 {
        self.activities[unknown.position()]
    }

    #[inline(always)]
    fn put(&mut self, at: usize, unknown: Unknown) {
        self.items[at] = unknown;
        self.places[unknown.position()] = at as u32;
    }

    fn sift_up(&mut self, mut at: usize) {
        let rising = self.items[at];
        while at > 0 && self.activity(self.items[(at - 1) / 2]) < self.activity(rising) {
            self.put(at, self.items[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.put(at, rising);
    }
}
