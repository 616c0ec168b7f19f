//! The operators, on integers of any size.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::limits::BITS;

/// The largest product or power that is worked out.
const MAX_BITS: u64 = BITS.0 as u64;

/// Why an expression has no value. One that is too large might be anything, so it outranks an undefined one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoValue {
    Undefined,
    TooLarge,
}

pub type Value = Result<BigInt, NoValue>;

/// The operands are as many as the operator takes.
pub fn apply(name: &str, operands: Vec<Value>) -> Value {
    let is = |value: &Value, truth: bool| value.as_ref().is_ok_and(|number| number.is_zero() != truth);
    match (name, &operands[..]) {
        ("if", [test, then, otherwise]) => return if test.clone()?.is_zero() { otherwise } else { then }.clone(),
        ("and", all) if all.iter().any(|operand| is(operand, false)) => return Ok(0.into()),
        ("or", all) if all.iter().any(|operand| is(operand, true)) => return Ok(1.into()),
        ("imp", [premise, conclusion]) if is(premise, false) || is(conclusion, true) => return Ok(1.into()),
        _ => {}
    }
    match operands.iter().filter_map(|operand| operand.as_ref().err()).max() {
        Some(&reason) => Err(reason),
        None => strict(name, &operands.into_iter().flatten().collect::<Vec<_>>()),
    }
}

fn strict(name: &str, operands: &[BigInt]) -> Value {
    Ok(match (name, operands) {
        ("neg", [a]) => -a,
        ("abs", [a]) => a.abs(),
        ("sqr", [a]) => power(a, &2.into())?,
        ("sub", [a, b]) => a - b,
        ("dist", [a, b]) => (a - b).abs(),
        ("div" | "mod", [_, b]) if b.is_zero() => return Err(NoValue::Undefined),
        ("div", [a, b]) => a / b,
        ("mod", [a, b]) => a % b,
        ("pow", [a, b]) => power(a, b)?,
        ("add", all) => all.iter().sum(),
        ("mul", all) if all.contains(&BigInt::ZERO) => BigInt::ZERO,
        ("mul", all) if all.iter().map(|factor| factor.bits() - 1).sum::<u64>() > MAX_BITS => {
            return Err(NoValue::TooLarge);
        }
        ("mul", all) => all.iter().product(),
        ("min", [first, rest @ ..]) => rest.iter().fold(first, Ord::min).clone(),
        ("max", [first, rest @ ..]) => rest.iter().fold(first, Ord::max).clone(),
        _ => test(name, operands).into(),
    })
}

fn test(name: &str, operands: &[BigInt]) -> bool {
    let truths = operands.iter().filter(|operand| !operand.is_zero()).count();
    match (name, operands) {
        ("lt", [a, b]) => a < b,
        ("le", [a, b]) => a <= b,
        ("ge", [a, b]) => a >= b,
        ("gt", [a, b]) => a > b,
        ("eq", [first, rest @ ..]) => rest.iter().all(|other| other == first),
        ("ne", all) => all.iter().collect::<BTreeSet<_>>().len() == all.len(),
        ("in", [first, set @ ..]) => set.contains(first),
        ("notin", [first, set @ ..]) => !set.contains(first),
        ("not", _) => truths == 0,
        ("imp", [premise, conclusion]) => premise.is_zero() || !conclusion.is_zero(),
        ("and", all) => truths == all.len(),
        ("or", _) => truths > 0,
        ("xor", _) => truths % 2 == 1,
        ("iff", all) => truths == 0 || truths == all.len(),
        _ => unreachable!("{name} with {} operands is no operator", operands.len()),
    }
}

fn power(base: &BigInt, exponent: &BigInt) -> Value {
    if base.is_zero() && exponent.is_negative() {
        Err(NoValue::Undefined)
    } else if exponent.is_zero() || base.magnitude().is_one() {
        Ok(if exponent.bit(0) { base.clone() } else { BigInt::one() })
    } else if base.is_zero() || exponent.is_negative() {
        Ok(BigInt::ZERO)
    } else {
        let fits = |&exponent: &u32| u64::from(exponent) * (base.bits() - 1) <= MAX_BITS;
        u32::try_from(exponent).ok().filter(fits).map(|exponent| base.pow(exponent)).ok_or(NoValue::TooLarge)
    }
}
