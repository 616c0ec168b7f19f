//! Ranks each variable's values by how much their matrices and tables allow (Geelen, ECAI 1992).

use std::rc::Rc;

use arcwise_model::{Model, Rule};
use arcwise_state::bits;
use arcwise_state::domain::Var;
use rustc_hash::FxHashMap;

/// Values to weigh at most, over all constraints.
const BUDGET: usize = 4_000_000;

/// For each variable, a score for each index; or none, if nothing tells its values apart.
pub fn scores(model: &Model) -> Vec<Vec<f32>> {
    let mut scores = vec![Vec::new(); model.domains.len()];
    let (mut shared, mut spent) = (FxHashMap::default(), 0);
    let mut weigh = |var: Var, key: (usize, usize), supports: &dyn Fn(usize) -> usize| {
        let size = model.domain(var).size() as usize;
        spent += size;
        if spent <= BUDGET {
            let logs: &Vec<f32> =
                shared.entry(key).or_insert_with(|| (0..size).map(|index| log(supports(index))).collect());
            scores[var.position()].resize(size, 0.0);
            scores[var.position()].iter_mut().zip(logs).for_each(|(score, log)| *score += log);
        }
    };
    for binary in &model.binaries {
        for (at, side) in binary.matrix.supports.iter().enumerate() {
            weigh(binary.scope[at], (Rc::as_ptr(&binary.matrix).addr(), at), &|index| bits::count(side.row(index)));
        }
    }
    for guarded in &model.rules {
        if let Rule::Table { scope, masks } = &guarded.rule
            && masks.supports
        {
            for (column, &var) in scope.iter().enumerate() {
                weigh(var, (Rc::as_ptr(masks).addr(), column), &|index| bits::count(masks.mask(column, index)));
            }
        }
    }
    scores
}

/// Close to the binary logarithm, and unlike the library's the same on every machine.
fn log(count: usize) -> f32 {
    ((count as f32 + 0.5).to_bits() as i32 - 1f32.to_bits() as i32) as f32 / (1 << 23) as f32
}
