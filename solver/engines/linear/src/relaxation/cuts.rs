//! Cuts at the root: lines of the tableau (Gomory) and single tight rows, rounded in integers by the superadditive
//! function of Letchford and Lodi (Operations Research Letters, 2002).

use arcwise_state::domain::Value;
use num_integer::gcd;

use super::combination::scale_for;
use super::program::{Program, Row};
use super::simplex::Simplex;

/// The steps of the rounding function. More give stronger cuts with greater weights.
const STEPS: i128 = 100;
/// The greatest weight in a cut, and the least distance from the point that it cuts off.
const MAX_WEIGHT: Value = 1 << 24;
const MIN_DEPTH: f64 = 1e-3;
/// The most candidates to try in a round, and the most cuts to keep of them.
const MAX_CANDIDATES: usize = 100;
const MAX_CUTS: usize = 20;

/// An integer that is not negative: how far a column, or the activity of a row, is from its nearer bound.
#[derive(Clone, Copy)]
struct Distance {
    weight: i128,
    source: Source,
    /// It is `sign * (source - origin)`, and at most `range`.
    sign: i128,
    origin: i128,
    range: i128,
}

#[derive(Clone, Copy)]
enum Source {
    Column(usize),
    Row(usize),
}

struct Separator<'p> {
    program: &'p Program,
    point: &'p [f64],
    work: u64,
}

/// Rows that cut off the simplex's point, the deepest first.
pub fn separate(program: &Program, simplex: &mut Simplex) -> Vec<Row> {
    let mut separator = Separator { program, point: &simplex.values, work: 0 };
    let fraction = |column: usize| (simplex.values[column] - simplex.values[column].round()).abs();
    let mut lines: Vec<usize> = (0..simplex.kernel.basic.len()).collect();
    lines.retain(|&line| fraction(simplex.kernel.basic[line]) > 0.02);
    lines.sort_by(|&a, &b| fraction(simplex.kernel.basic[b]).total_cmp(&fraction(simplex.kernel.basic[a])));
    let mut cuts = Vec::new();
    for &line in lines.iter().take(MAX_CANDIDATES) {
        let multipliers = simplex.line(line);
        let scale = scale_for(&multipliers);
        let factors: Vec<_> = multipliers.iter().map(|&(row, factor)| (row, (factor * scale) as i128)).collect();
        cuts.extend(separator.deepest(&factors, &[(scale as i128).max(1)]));
    }
    for &row in simplex.kernel.tight.iter().take(MAX_CANDIDATES) {
        let fractional =
            program.rows[row].terms.iter().filter(|&&(weight, at)| weight.abs() > 1 && fraction(at) > 0.02);
        let divisors: Vec<i128> = fractional.map(|&(weight, _)| weight.abs().into()).take(4).collect();
        cuts.extend((!divisors.is_empty()).then(|| separator.deepest(&[(row, 1)], &divisors)).flatten());
    }
    simplex.work += separator.work;
    // A short cut is worth more than its depth says, as it makes pivots cheap and reasons short.
    let worth = |(depth, cut): &(f64, Row)| depth / (10.0 + cut.terms.len() as f64).sqrt();
    cuts.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    cuts.dedup_by(|a, b| a.1.terms == b.1.terms);
    cuts.into_iter().take(MAX_CUTS).map(|(_, cut)| cut).collect()
}

impl Separator<'_> {
    fn activity(&self, row: &Row) -> f64 {
        row.terms.iter().map(|&(weight, column)| weight as f64 * self.point[column]).sum()
    }

    /// The best cut, with its depth, from a sum of the equations `terms - activity = 0` of some rows.
    fn deepest(&mut self, factors: &[(usize, i128)], divisors: &[i128]) -> Option<(f64, Row)> {
        let distance = |weight: i128, source, value: f64, (low, high): (Value, Value)| {
            let (sign, origin) = if value - low as f64 <= high as f64 - value { (1, low) } else { (-1, high) };
            Distance { weight: sign * weight, source, sign, origin: origin.into(), range: (high - low).into() }
        };
        let (mut weights, mut distances) = (vec![0; self.program.columns.len()], Vec::new());
        let mut size = weights.len();
        for &(at, factor) in factors {
            let row = &self.program.rows[at];
            row.terms.iter().for_each(|&(weight, column)| weights[column] += factor * i128::from(weight));
            distances.push(distance(-factor, Source::Row(at), self.activity(row), (row.low, row.high)));
            size += 10 * row.terms.len();
        }
        for (at, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight != 0) {
            distances.push(distance(weight, Source::Column(at), self.point[at], self.program.bounds[at]));
        }
        self.work += (2 * divisors.len() * (size + 40 * distances.len())) as u64;
        let cuts = divisors.iter().flat_map(|&divisor| [1, -1].map(|side| self.round(&distances, side, divisor)));
        cuts.flatten().max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Rounds the equation times `side`, as an inequality.
    fn round(&self, distances: &[Distance], side: i128, divisor: i128) -> Option<(f64, Row)> {
        let mut bound: i128 = distances.iter().map(|it| -side * it.weight * it.sign * it.origin).sum();
        // A weight that falls just short of a multiple is a rounding error, and the bound can make up for it.
        let weight = |it: &Distance| {
            let short = (-side * it.weight).rem_euclid(divisor);
            let short = if short * it.range < divisor >> 14 { short } else { 0 };
            bound += short * it.range;
            side * it.weight + short
        };
        let weights: Vec<i128> = distances.iter().map(weight).collect();
        let rest = Some(bound.rem_euclid(divisor)).filter(|rest| rest * STEPS >= divisor)?;
        // With few remainders above that of the bound, a step for each is mixed-integer rounding.
        let steps = STEPS.min(divisor - rest);
        let rounded = |weight: i128| {
            let (above, span) = ((weight.rem_euclid(divisor) - rest).max(0), divisor - rest);
            let part = if steps == span { above } else { (above * (steps - 1) + span - 1) / span };
            Some(weight.div_euclid(divisor)).filter(|whole| whole.abs() < 1 << 50).map(|whole| steps * whole + part)
        };
        let (mut sums, mut high) = (vec![0; self.program.columns.len()], rounded(bound)?);
        for (it, weight) in distances.iter().zip(weights) {
            let weight = Some(it.sign * rounded(weight)?).filter(|weight| weight.abs() <= MAX_WEIGHT.into())?;
            high += weight * it.origin;
            match it.source {
                Source::Column(at) => sums[at] += weight,
                Source::Row(at) => {
                    self.program.rows[at].terms.iter().for_each(|&(own, at)| sums[at] += weight * i128::from(own));
                }
            }
        }
        let factor = sums.iter().fold(0, |factor, &weight| gcd(weight.abs(), factor)).max(1);
        let terms = sums.iter().enumerate().filter(|&(_, &sum)| sum != 0).map(|(at, sum)| (sum / factor, at));
        let cut = self.program.row(terms.collect(), i128::MIN, high.div_euclid(factor))?;
        let length = cut.terms.iter().map(|&(weight, _)| weight as f64 * weight as f64).sum::<f64>().sqrt();
        let depth = (self.activity(&cut) - cut.high as f64) / length;
        (depth > MIN_DEPTH && length < MAX_WEIGHT as f64).then_some((depth, cut))
    }
}
