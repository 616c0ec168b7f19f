//! Predicates in integers of any size, for those that may leave 64 bits.

use arcwise_state::domain::Value;
use num_bigint::{BigInt, Sign};

use super::Op;

/// The most bits of a value. A predicate that may need more is refused.
const MAX_BITS: u64 = 1 << 17;

/// It holds every defined result.
#[derive(Clone)]
struct Interval {
    low: BigInt,
    high: BigInt,
    definedness: Definedness,
}

/// It is known whenever all parameters are fixed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Definedness {
    Always,
    Unknown,
    Never,
}

/// Whether the predicate may hold within these bounds of its parameters, which is exact where they are all fixed.
/// The error is an operator whose result may be too large.
pub fn may_hold(code: &[Op], bounds: impl Fn(usize) -> (Value, Value)) -> Result<bool, Op> {
    let mut stack: Vec<Interval> = Vec::new();
    for &op in code {
        let operands = stack.split_off(stack.len() - op.operands());
        stack.push(match op {
            Op::Parameter(position) => Interval::between(bounds(position as usize)),
            _ => apply(op, &operands).filter(|result| result.magnitude().bits() <= MAX_BITS).ok_or(op)?,
        });
    }
    Ok(stack[0].definedness != Definedness::Never && stack[0].truth() != Some(false))
}

impl Interval {
    fn between<T: Into<BigInt>>((low, high): (T, T)) -> Interval {
        Interval { low: low.into(), high: high.into(), definedness: Definedness::Always }
    }

    fn of_truth(truth: Option<bool>) -> Interval {
        Interval::between((u8::from(truth == Some(true)), u8::from(truth != Some(false))))
    }

    fn is_point(&self) -> bool {
        self.low == self.high
    }

    fn has_zero(&self) -> bool {
        self.low.sign() != Sign::Plus && self.high.sign() != Sign::Minus
    }

    fn truth(&self) -> Option<bool> {
        if self.has_zero() { self.is_point().then_some(false) } else { Some(true) }
    }

    fn magnitude(&self) -> BigInt {
        (-&self.low).max(self.high.clone())
    }

    fn around_zero(magnitude: BigInt) -> Interval {
        Interval::between((-&magnitude, magnitude))
    }

    fn corners(&self, other: &Interval, f: impl Fn(&BigInt, &BigInt) -> BigInt) -> Interval {
        let mut all = [
            f(&self.low, &other.low),
            f(&self.low, &other.high),
            f(&self.high, &other.low),
            f(&self.high, &other.high),
        ];
        all.sort();
        let [low, _, _, high] = all;
        Interval::between((low, high))
    }

    fn less(&self, other: &Interval) -> Option<bool> {
        if self.high < other.low { Some(true) } else { (self.low >= other.high).then_some(false) }
    }
}

/// `None` if a power is too large to compute.
fn apply(op: Op, operands: &[Interval]) -> Option<Interval> {
    let mut definedness = operands.iter().map(|operand| operand.definedness).max().unwrap_or(Definedness::Always);
    let mut undefined_if = |may: bool, is_known: bool| {
        definedness = definedness.max(
            [Definedness::Always, Definedness::Unknown, Definedness::Never][usize::from(may) << usize::from(is_known)],
        );
    };
    let result = match (op, operands) {
        (Op::Constant(constant), _) => Interval::between((constant, constant)),
        (Op::And | Op::Or, [a, b]) => {
            let decisive = Some(op == Op::Or);
            if operands.iter().any(|it| it.definedness == Definedness::Always && it.truth() == decisive) {
                return Some(Interval::of_truth(decisive));
            }
            let is_open =
                operands.iter().any(|it| it.definedness != Definedness::Never && it.truth() != Some(op == Op::And));
            definedness = if is_open { definedness.min(Definedness::Unknown) } else { definedness };
            Interval::of_truth(a.truth().filter(|_| !is_open && a.truth() == b.truth()))
        }
        (Op::If, [test, a, b]) => match test.truth().map(|truth| if truth { a } else { b }) {
            Some(taken) => {
                return Some(Interval { definedness: test.definedness.max(taken.definedness), ..taken.clone() });
            }
            None => {
                definedness = test.definedness.max(definedness.min(Definedness::Unknown));
                Interval::between(((&a.low).min(&b.low).clone(), (&a.high).max(&b.high).clone()))
            }
        },
        (Op::Not, [a]) => Interval::of_truth(a.truth().map(|truth| !truth)),
        (Op::Neg, [a]) => Interval::between((-&a.high, -&a.low)),
        (Op::Abs, [a]) => Interval::between((a.low.clone().max(-&a.high).max(BigInt::ZERO), a.magnitude())),
        (Op::Div | Op::Mod, [a, b]) => {
            undefined_if(b.has_zero(), b.is_point());
            match op {
                Op::Div if !b.has_zero() => a.corners(b, |a, b| a / b),
                Op::Mod if !b.has_zero() && a.is_point() && b.is_point() => a.corners(b, |a, b| a % b),
                Op::Mod => Interval::around_zero(a.magnitude().min(b.magnitude())),
                _ => Interval::around_zero(a.magnitude()),
            }
        }
        (Op::Pow, [a, b]) => {
            undefined_if(a.has_zero() && b.low.sign() == Sign::Minus, a.is_point() && b.is_point());
            let most = power(&a.magnitude().max(1.into()), &b.high.clone().max(BigInt::ZERO))?;
            if a.is_point() && b.is_point() {
                Interval::between((power(&a.low, &b.low)?, power(&a.low, &b.low)?))
            } else if a.low.sign() == Sign::Plus && b.low.sign() != Sign::Minus {
                Interval::between((power(&a.low, &b.low)?, most))
            } else {
                Interval::around_zero(most)
            }
        }
        (_, [a, b]) => match op {
            Op::Add => a.corners(b, |a, b| a + b),
            Op::Sub => a.corners(b, |a, b| a - b),
            Op::Mul => a.corners(b, |a, b| a * b),
            Op::Min => a.corners(b, |a, b| a.min(b).clone()),
            Op::Max => a.corners(b, |a, b| a.max(b).clone()),
            Op::Lt | Op::Ge => Interval::of_truth(a.less(b).map(|less| less == (op == Op::Lt))),
            Op::Gt | Op::Le => Interval::of_truth(b.less(a).map(|less| less == (op == Op::Gt))),
            _ => Interval::of_truth(
                a.corners(b, |a, b| a - b).truth().map(|differ| differ == matches!(op, Op::Ne | Op::Xor)),
            ),
        },
        _ => Interval::of_truth(Some(op == Op::True)),
    };
    Some(Interval { definedness, ..result })
}

/// 0 where it is undefined.
fn power(base: &BigInt, exponent: &BigInt) -> Option<BigInt> {
    match exponent.sign() {
        Sign::NoSign => Some(1.into()),
        _ if base.bits() <= 1 => Some(base.pow(2 - u32::from(exponent.bit(0)))),
        Sign::Minus => Some(BigInt::ZERO),
        Sign::Plus => u32::try_from(exponent)
            .ok()
            .filter(|&it| u64::from(it) * (base.bits() - 1) <= MAX_BITS)
            .map(|it| base.pow(it)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::arithmetic::{UNDEFINED, evaluate};

    fn random_code(depth: u32, rng: &mut fastrand::Rng, code: &mut Vec<Op>) {
        use Op::*;
        let inner = [Neg, Abs, Add, Sub, Mul, Div, Mod, Pow, Min, Max, If, Eq, Ne, Ge, Gt, Le, Lt, Not, And, Or];
        let op = if depth == 0 {
            [Parameter(0), Parameter(1), Constant(rng.i64(-2..3))][rng.usize(..3)]
        } else {
            inner[rng.usize(..inner.len())]
        };
        (0..op.operands()).for_each(|_| random_code(if op == Pow { 0 } else { rng.u32(..depth) }, rng, code));
        code.push(op);
    }

    #[test]
    fn points_are_judged_exactly_and_no_box_loses_a_solution() {
        for seed in 0..3000 {
            let (rng, code) = (&mut fastrand::Rng::with_seed(seed), &mut Vec::new());
            random_code(3, rng, code);
            let bounds = [(); 2].map(|()| rng.i64(-2..2)).map(|low| (low, low + rng.i64(0..3)));
            for point in (bounds[0].0..=bounds[0].1).flat_map(|x| (bounds[1].0..=bounds[1].1).map(move |y| [x, y])) {
                let holds = !matches!(evaluate(code, &point, &mut Vec::new()), 0 | UNDEFINED);
                assert_eq!(may_hold(code, |at| (point[at], point[at])), Ok(holds), "{code:?} on {point:?}");
                assert!(!holds || may_hold(code, |at| bounds[at]) == Ok(true), "{code:?} within {bounds:?}");
            }
        }
    }
}
