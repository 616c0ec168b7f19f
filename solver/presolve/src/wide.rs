//! Gathers the rules on wide variables, so that they can be added up when their bounds creep. It keeps every solution.

use arcwise_model::global::Family;
use arcwise_model::{Guarded, Model, Rule};

/// On narrower domains, steps of one are quick enough.
const MIN_SIZE: u64 = 1 << 14;

pub fn watch_for_creep(model: &mut Model) {
    let is_wide = |guarded: &&Guarded| {
        let is_linear = match &guarded.rule {
            Rule::Global { family: Family::AllDifferent, global, .. } => global.uses_bounds(),
            Rule::Global { family, .. } => matches!(family, Family::Element { .. }),
            rule => matches!(rule, Rule::Linear(_) | Rule::Reached { .. } | Rule::Function { .. }),
        };
        is_linear && guarded.rule.links(|var| model.domain(var).size() >= MIN_SIZE)
    };
    if model.domains.iter().any(|domain| domain.size() >= MIN_SIZE) {
        let rules: Vec<Guarded> = model.rules.iter().filter(is_wide).cloned().collect();
        model.rules.extend((!rules.is_empty()).then(|| Guarded { guard: None, rule: Rule::Together(rules.into()) }));
    }
}
