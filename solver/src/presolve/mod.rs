//! Rewritings, one to a file. Each says what it keeps: one solution, the optimum, or every solution.
//!
//! Some rewrite the problem, and the others add to the model while it is built.

mod cliques;
mod components;
mod difference_cycles;
mod merge;
mod narrow;
mod parity;
mod symmetry;
mod terms;
#[cfg(test)]
mod tests;

pub use components::Part;

use crate::interface::{Goal, Options, Technique};
use crate::model::tabulate::Tabulator;
use crate::model::{Builder, Model};
use crate::problem::Problem;

/// A model that has the problem's solutions, or when only a best one is sought, one at least of each kind.
/// The problem's cost must be linear.
pub fn compile<'a>(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, options: &Options, memory: u64) -> Model<'a> {
    let named = options.uses(Technique::Terms).then(|| problem.with_named_terms()).flatten();
    let mut builder = Builder::of(named.as_ref().unwrap_or(problem), tabulator, memory);
    builder.model.originals = problem.domains.len();
    builder.model.is_throttled = options.uses(Technique::Throttling);
    if difference_cycles::has_contradictory_cycle(&builder.model) {
        builder.clause([], None);
    }
    if options.uses(Technique::Merging) {
        merge::merge_binaries(&mut builder.model.binaries);
    }
    if options.uses(Technique::Parity) {
        builder.eliminate_parities();
    }
    let cliques = if options.uses(Technique::Cliques) { cliques::find(&builder.model) } else { Vec::new() };
    let seeks_one = matches!(options.goal, Goal::Satisfy | Goal::MaxCsp);
    if options.uses(Technique::Symmetry) && seeks_one && problem.cost.is_constant() {
        symmetry::break_value_symmetry(&mut builder, problem, &cliques);
    }
    for scope in cliques {
        builder.implied_all_different(scope);
    }
    builder.finish()
}
