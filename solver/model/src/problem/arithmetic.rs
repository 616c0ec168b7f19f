//! What the operators of a predicate compute, on values and on intervals.

use arcwise_state::domain::Value;

use crate::problem::Op;

/// The result of a division by zero, and of whatever needs that result.
pub const UNDEFINED: Value = Value::MIN;

/// The greatest magnitude that a predicate may compute. One more or less still fits and is not [`UNDEFINED`].
pub const MAX_MAGNITUDE: Value = Value::MAX - 1;

/// An inclusive interval, wide enough for the product of two values.
pub type Interval = (i128, i128);

/// Runs postfix code on the values of its parameters.
pub fn evaluate(code: &[Op], values: &[Value], stack: &mut Vec<Value>) -> Value {
    stack.clear();
    for &op in code {
        let first = stack.len() - op.operands();
        let result = match op {
            Op::Parameter(position) => values[position as usize],
            _ => apply(op, std::array::from_fn(|i| stack.get(first + i).copied().unwrap_or(0))),
        };
        stack.truncate(first);
        stack.push(result);
    }
    stack[0]
}

/// Applies an operator to operands that may be [`UNDEFINED`]. Those that it does not take must be 0.
#[inline]
pub fn apply(op: Op, [a, b, c]: [Value; 3]) -> Value {
    let is_true = |value| value != 0 && value != UNDEFINED;
    match op {
        Op::And if a == 0 || b == 0 => 0,
        Op::Or if is_true(a) || is_true(b) => 1,
        Op::If if a != UNDEFINED => apply_defined(op, a, b, c),
        _ if a == UNDEFINED || b == UNDEFINED => UNDEFINED,
        _ => apply_defined(op, a, b, c),
    }
}

/// Applies an operator to defined operands.
#[inline(always)]
pub fn apply_defined(op: Op, a: Value, b: Value, c: Value) -> Value {
    match op {
        Op::Constant(constant) => constant,
        Op::Parameter(_) => unreachable!("the caller knows the parameters"),
        Op::True => 1,
        Op::False => 0,
        Op::Neg => -a,
        Op::Abs => a.abs(),
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a.checked_div(b).unwrap_or(UNDEFINED),
        Op::Mod => a.checked_rem(b).unwrap_or(UNDEFINED),
        Op::Pow => power(a.into(), b.into()).map_or(UNDEFINED, |result| result as Value),
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::If if a != 0 => b,
        Op::If => c,
        Op::Eq | Op::Iff => (a == b).into(),
        Op::Ne | Op::Xor => (a != b).into(),
        Op::Ge => (a >= b).into(),
        Op::Gt => (a > b).into(),
        Op::Le => (a <= b).into(),
        Op::Lt => (a < b).into(),
        Op::Not => (a == 0).into(),
        Op::And => ((a != 0) & (b != 0)).into(),
        Op::Or => ((a != 0) | (b != 0)).into(),
    }
}

/// `base` to the power `exponent`, saturating; `None` if that divides by zero.
fn power(base: i128, exponent: i128) -> Option<i128> {
    match base {
        0 if exponent < 0 => None,
        -1 => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        _ if exponent < 0 => Some((base == 1).into()),
        _ => Some(base.saturating_pow(exponent.min(128 + exponent % 2) as u32)),
    }
}

/// An interval that holds every defined result on operands from these intervals. Where a division by
/// zero is possible it also holds 0, so that 0 can stand in for the undefined result.
pub fn image(op: Op, [a, b, c]: [Interval; 3]) -> Interval {
    let magnitude = |(low, high): Interval| low.abs().max(high.abs());
    let holds_zero = |(low, high): Interval| low <= 0 && 0 <= high;
    let corners = |a: Interval, b: Interval, f: fn(i128, i128) -> i128| {
        let results = [f(a.0, b.0), f(a.0, b.1), f(a.1, b.0), f(a.1, b.1)];
        results.iter().fold((results[0], results[0]), |(low, high), &result| (low.min(result), high.max(result)))
    };
    let verdict = |always: bool, never: bool| (always.into(), (!never).into());
    let (same, apart) = (a.0 == b.1 && a.1 == b.0, a.1 < b.0 || b.1 < a.0);
    match op {
        Op::Constant(constant) => (constant.into(), constant.into()),
        Op::True => (1, 1),
        Op::False => (0, 0),
        Op::Neg => (-a.1, -a.0),
        Op::Abs => (a.0.max(-a.1).max(0), magnitude(a)),
        Op::Add => (a.0 + b.0, a.1 + b.1),
        Op::Sub => (a.0 - b.1, a.1 - b.0),
        Op::Mul => corners(a, b, |a, b| a * b),
        Op::Div if b == (0, 0) => (0, 0),
        Op::Div if holds_zero(b) => (-magnitude(a), magnitude(a)),
        Op::Div => corners(a, b, |a, b| a / b),
        Op::Mod if b.0 == b.1 && b.0 != 0 && a.0 / b.0 == a.1 / b.0 => (a.0 % b.0, a.1 % b.0),
        Op::Mod => {
            let most = (magnitude(b) - 1).max(0);
            (a.0.clamp(-most, 0), a.1.clamp(0, most))
        }
        Op::Pow if a.0 == a.1 && b.0 == b.1 => power(a.0, b.0).map_or((0, 0), |result| (result, result)),
        Op::Pow if b == (2, 2) => (a.0.max(-a.1).max(0).pow(2), magnitude(a).pow(2)),
        Op::Pow if a.0 >= 1 && b.0 >= 0 => corners(a, b, |a, b| power(a, b).unwrap_or(0)),
        Op::Pow => {
            let most = power(magnitude(a).max(1), b.1.max(0)).unwrap_or(1);
            (if a.0 < 0 { -most } else { 0 }, most)
        }
        Op::Min => (a.0.min(b.0), a.1.min(b.1)),
        Op::Max => (a.0.max(b.0), a.1.max(b.1)),
        Op::If if a == (0, 0) => c,
        Op::If if !holds_zero(a) => b,
        Op::If => (b.0.min(c.0), b.1.max(c.1)),
        Op::Eq | Op::Iff => verdict(same, apart),
        Op::Ne | Op::Xor => verdict(apart, same),
        Op::Ge => verdict(a.0 >= b.1, a.1 < b.0),
        Op::Gt => verdict(a.0 > b.1, a.1 <= b.0),
        Op::Le => verdict(a.1 <= b.0, a.0 > b.1),
        Op::Lt => verdict(a.1 < b.0, a.0 >= b.1),
        Op::Not | Op::And | Op::Or | Op::Parameter(_) => (0, 1),
    }
}

/// Whether the operator can be undefined on defined operands from these intervals.
pub fn may_divide_by_zero(op: Op, [a, b, _]: [Interval; 3]) -> bool {
    match op {
        Op::Div | Op::Mod => b.0 <= 0 && 0 <= b.1,
        Op::Pow => a.0 <= 0 && 0 <= a.1 && b.0 < 0,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn images_hold_every_result() {
        let intervals: Vec<Interval> = (-4..=4).flat_map(|low| (low..=4).map(move |high| (low, high))).collect();
        let integers = [Op::Neg, Op::Abs, Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Pow, Op::Min, Op::Max];
        for op in integers.into_iter().chain([Op::Eq, Op::Ne, Op::Ge, Op::Gt, Op::Le, Op::Lt]) {
            for (&a, &b) in intervals.iter().flat_map(|a| intervals.iter().map(move |b| (a, b))) {
                let (low, high) = image(op, [a, b, (0, 0)]);
                for (x, y) in (a.0..=a.1).flat_map(|x| (b.0..=b.1).map(move |y| (x, y))) {
                    let result = apply_defined(op, x as Value, y as Value, 0);
                    assert!(result != UNDEFINED || may_divide_by_zero(op, [a, b, (0, 0)]));
                    let result = if result == UNDEFINED { 0 } else { result.into() };
                    assert!(low <= result && result <= high, "{op:?} of {x} and {y} from {a:?} and {b:?}");
                }
            }
        }
    }
}
