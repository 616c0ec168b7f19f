//! The step of arc consistency that revises eight neighbours at once.

use super::Kernels;
use crate::bits;

pub const LANES: usize = 8;

/// Thirty-two values of each of eight variables.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub struct Lanes(pub [u32; LANES]);

impl Kernels {
    /// The union of the `chosen` rows, and a bit for each lane in which `domains` has a value outside it.
    #[inline(always)]
    pub fn unite_lanes(self, rows: &[Lanes], chosen: &[u64], domains: Lanes) -> (Lanes, u64) {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if self.avx2 {
            // SAFETY: `detect` has seen AVX2.
            return unsafe { unite_with_avx2(rows, chosen, domains) };
        }
        let mut union = [0; LANES];
        for index in bits::of(chosen) {
            union.iter_mut().zip(rows[index].0).for_each(|(union, row)| *union |= row);
        }
        let loses = |lane: usize| u64::from(domains.0[lane] & !union[lane] != 0) << lane;
        (Lanes(union), (0..LANES).fold(0, |losers, lane| losers | loses(lane)))
    }
}

/// Spelt out, as the compiler splits the union of the portable version into pieces.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
#[inline]
fn unite_with_avx2(rows: &[Lanes], chosen: &[u64], domains: Lanes) -> (Lanes, u64) {
    #[cfg(target_arch = "x86")]
    use std::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use std::arch::x86_64::*;

    use bytemuck::cast;

    let mut union = _mm256_setzero_si256();
    for index in bits::of(chosen) {
        union = _mm256_or_si256(union, cast(rows[index].0));
    }
    let keeps = _mm256_cmpeq_epi32(_mm256_andnot_si256(union, cast(domains.0)), _mm256_setzero_si256());
    (Lanes(cast(union)), u64::from(!_mm256_movemask_ps(_mm256_castsi256_ps(keeps)) as u8))
}
