//! One small cost for each value of a variable, in loops that compile to vector instructions.

/// A set of lanes.
pub type Indices = [u64; 4];

#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Lanes<const N: usize>(pub [u16; N]);

impl<const N: usize> Lanes<N> {
    pub const ZERO: Self = Lanes([0; N]);
    pub const FULL: Self = Lanes([u16::MAX; N]);

    #[inline(always)]
    pub fn map(mut self, change: impl Fn(u16) -> u16) -> Self {
        for lane in 0..N {
            self.0[lane] = change(self.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(u16, u16) -> u16) -> Self {
        for lane in 0..N {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn least(self) -> u16 {
        let mut least = u16::MAX;
        for lane in 0..N {
            least = least.min(self.0[lane]);
        }
        least
    }

    /// The lanes that hold zero, where all others hold all ones.
    #[inline(always)]
    pub fn zeros(self) -> Indices {
        let mut indices = Indices::default();
        for (block, lanes) in self.0.chunks(16).enumerate() {
            let mut set = 0;
            for (bit, lane) in lanes.iter().enumerate() {
                set |= !lane & (1 << bit);
            }
            indices[block / 4] |= u64::from(set) << (16 * (block % 4));
        }
        indices
    }

    #[inline(always)]
    pub fn total(self) -> u32 {
        let mut total = 0;
        for lane in 0..N {
            total += u32::from(self.0[lane]);
        }
        total
    }
}
