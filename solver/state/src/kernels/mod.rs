//! Loops over wide bitsets, portable and for AVX2, chosen at run time. Both give the same result.

mod fan;

pub use fan::{LANES, Lanes};

/// Which instructions the hot loops may use. By default they are the portable ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kernels {
    /// Set only after the processor was seen to have every feature that [`with_avx2`] enables.
    avx2: bool,
}

impl Kernels {
    pub const PORTABLE: Kernels = Kernels { avx2: false };

    /// The fastest that this processor runs.
    pub fn detect() -> Kernels {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
        {
            return Kernels { avx2: true };
        }
        Kernels::PORTABLE
    }

    /// Runs `body` compiled for these instructions. Mark it, and what it calls, `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, body: impl FnOnce() -> T) -> T {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if self.avx2 {
            // SAFETY: `detect` has seen every feature that `with_avx2` enables.
            return unsafe { with_avx2(body) };
        }
        body()
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// Adds `other` to `set`.
#[inline(always)]
pub fn unite(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

#[inline(always)]
pub fn intersects(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).fold(0, |common, (word, other)| common | (word & other)) != 0
}
