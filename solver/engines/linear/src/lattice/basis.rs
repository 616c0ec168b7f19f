//! A basis of an integer lattice, kept short by the reduction of Lenstra, Lenstra and Lovász.
//!
//! The vectors are exact, and every step is unimodular. Floating point only chooses the steps.

use arcwise_search::Work;
use arcwise_state::domain::Value;

/// Two vectors change places if that shortens the first to this part: a better basis, or a quicker one.
const LOVASZ: f64 = 0.99;
/// A reduction that rounding keeps from ending is cut off after this much work.
const MAX_REDUCTION_WORK: Work = 400_000_000;

pub struct Basis {
    pub vectors: Vec<Vec<Value>>,
    pub work: Work,
    /// What each coordinate is multiplied by when lengths are measured.
    scales: Vec<f64>,
    /// The scaled Gram-Schmidt vectors, each with the square of its length.
    orthogonal: Vec<(Vec<f64>, f64)>,
}

/// Adds a multiple of `other`. `None` if that leaves 64 bits.
pub fn add_multiple(vector: &mut [Value], factor: Value, other: &[Value]) -> Option<()> {
    for (value, other) in vector.iter_mut().zip(other) {
        *value = value.checked_add(factor.checked_mul(*other)?)?;
    }
    Some(())
}

/// In four sums side by side, which makes vector code and the same result everywhere.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for (a, b) in a.chunks(4).zip(b.chunks(4)) {
        sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b);
    }
    sums.iter().sum()
}

impl Basis {
    /// Of all integer points.
    pub fn new(scales: Vec<f64>) -> Self {
        let unit = |at: usize| (0..scales.len()).map(|other| Value::from(other == at)).collect();
        Basis { vectors: (0..scales.len()).map(unit).collect(), work: 0, scales, orthogonal: Vec::new() }
    }

    /// Keeps the sublattice on which the terms add up to 0. Returns the vector that left the basis with its total,
    /// which divides that of any point of the old lattice; or no vector and 0.
    pub fn restrict(&mut self, terms: &[(Value, usize)]) -> Option<(Vec<Value>, Value)> {
        let total = |vector: &Vec<Value>| {
            terms.iter().try_fold(0, |sum: Value, &(weight, at)| sum.checked_add(weight.checked_mul(vector[at])?))
        };
        let mut totals: Vec<Value> = self.vectors.iter().map(total).collect::<Option<_>>()?;
        totals.iter().all(|total| total.unsigned_abs() < 1 << 62).then_some(())?;
        // Euclid's algorithm on all the totals at once.
        while let Some(least) = (0..totals.len()).filter(|&at| totals[at] != 0).min_by_key(|&at| totals[at].abs()) {
            let (pivot, divisor) = (self.vectors[least].clone(), totals[least]);
            for at in (0..totals.len()).filter(|&at| at != least) {
                add_multiple(&mut self.vectors[at], -(totals[at] / divisor), &pivot)?;
                totals[at] %= divisor;
            }
            self.work += (totals.len() * pivot.len()) as Work;
            if totals.iter().filter(|&&total| total != 0).count() == 1 {
                return Some((self.vectors.remove(least), divisor));
            }
        }
        Some((Vec::new(), 0))
    }

    pub fn reduce(&mut self) -> Option<()> {
        let end = self.work + MAX_REDUCTION_WORK;
        self.orthogonal.clear();
        while self.orthogonal.len() < self.vectors.len() {
            // Shorten the next vector by the earlier ones.
            let at = self.orthogonal.len();
            let mut vector = std::mem::take(&mut self.vectors[at]);
            let (rest, last_part) = self.round_off(&mut vector, &[])?;
            self.vectors[at] = vector;
            // It moves forward if it would be shorter there than the one before it is.
            let length = dot(&rest, &rest);
            match self.orthogonal.last() {
                Some(&(_, before)) if length < (LOVASZ - last_part * last_part) * before => {
                    self.vectors.swap(at - 1, at);
                    self.orthogonal.pop();
                }
                _ => self.orthogonal.push((rest, length)),
            }
            (self.work < end && length > 0.0).then_some(())?;
        }
        Some(())
    }

    /// Babai's nearest plane: moves a point by lattice vectors to near the target, or the origin if that is empty.
    /// Returns what no such vector can take off, and the part of the last orthogonal vector that is left.
    pub fn round_off(&mut self, point: &mut [Value], target: &[f64]) -> Option<(Vec<f64>, f64)> {
        let offset = |(at, &value): (usize, &Value)| (value as f64 - target.get(at).unwrap_or(&0.0)) * self.scales[at];
        let (mut rest, mut last_part): (Vec<f64>, _) = (point.iter().enumerate().map(offset).collect(), None);
        for ((orthogonal, length), vector) in self.orthogonal.iter().zip(&self.vectors).rev() {
            let part = dot(&rest, orthogonal) / length;
            let steps = if part.abs() > 0.501 { part.round() } else { 0.0 };
            if steps != 0.0 {
                add_multiple(point, (steps as Value).checked_neg()?, vector)?;
                rest.iter_mut()
                    .zip(vector)
                    .zip(&self.scales)
                    .for_each(|((rest, &value), scale)| *rest -= steps * value as f64 * scale);
            }
            rest.iter_mut().zip(orthogonal).for_each(|(rest, orthogonal)| *rest -= (part - steps) * orthogonal);
            last_part.get_or_insert(part - steps);
        }
        self.work += (2 * point.len() * (1 + self.orthogonal.len())) as Work;
        Some((rest, last_part.unwrap_or(0.0)))
    }
}
