//! Restates a comparison with an absolute value as logic over two linear ones, so that it needs no new variable.

use crate::problem::Op;

/// The longest argument of `abs` to state twice.
const MAX_COPIED: usize = 8;

/// Postfix code with the same value.
pub fn unfolded(code: &[Op]) -> Vec<Op> {
    // The operands lie end to end in `result`.
    let (mut result, mut starts) = (Vec::with_capacity(code.len()), Vec::new());
    for &op in code {
        let first = starts.len() - op.operands();
        let start = starts.get(first).copied().unwrap_or(result.len());
        let cases = op.is_comparison().then(|| {
            let (left, right) = result[start..].split_at(starts[first + 1] - start);
            cases(left, op, right).or_else(|| cases(right, mirrored(op), left))
        });
        match cases.flatten() {
            Some(cases) => drop(result.splice(start.., cases)),
            None => result.push(op),
        }
        starts.truncate(first);
        starts.push(start);
    }
    result
}

fn cases(left: &[Op], comparison: Op, right: &[Op]) -> Option<Vec<Op>> {
    let ([inner @ .., Op::Abs], &[limit]) = (left, right) else { return None };
    let join = match (comparison, limit) {
        (Op::Le | Op::Lt, _) | (Op::Ne, Op::Constant(0..)) => Op::And,
        (Op::Ge | Op::Gt, _) | (Op::Eq, Op::Constant(0..)) => Op::Or,
        _ => return None,
    };
    let is_linear = |op: &Op| matches!(op, Op::Parameter(_) | Op::Constant(_) | Op::Add | Op::Sub | Op::Neg);
    (inner.len() <= MAX_COPIED && inner.iter().all(is_linear))
        .then(|| [inner, &[limit, comparison], inner, &[Op::Neg, limit, comparison, join]].concat())
}

/// The comparison with its operands swapped.
fn mirrored(comparison: Op) -> Op {
    match comparison {
        Op::Le => Op::Ge,
        Op::Lt => Op::Gt,
        Op::Ge => Op::Le,
        Op::Gt => Op::Lt,
        symmetric => symmetric,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::arithmetic::evaluate;

    #[test]
    fn the_value_stays() {
        let distance = [Op::Parameter(0), Op::Parameter(1), Op::Sub, Op::Abs];
        for comparison in [Op::Eq, Op::Ne, Op::Le, Op::Lt, Op::Ge, Op::Gt] {
            for limit in [Op::Parameter(2), Op::Constant(-1), Op::Constant(0), Op::Constant(2)] {
                for sides in [[&distance[..], &[limit]], [&[limit], &distance[..]]] {
                    let code = [&[Op::Constant(5)], sides[0], sides[1], &[comparison, Op::Add]].concat();
                    for tuple in 0..125 {
                        let values = [tuple % 5 - 2, tuple / 5 % 5 - 2, tuple / 25 - 2];
                        let value = |code: &[Op]| evaluate(code, &values, &mut Vec::new());
                        assert_eq!(value(&unfolded(&code)), value(&code), "{code:?} at {values:?}");
                    }
                }
            }
        }
        assert!(!unfolded(&[&distance[..], &[Op::Constant(1), Op::Eq]].concat()).contains(&Op::Abs));
    }
}
