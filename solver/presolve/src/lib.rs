//! Rewritings, one to a file. Each says what it keeps: one solution, the optimum, or every solution.
//!
//! Some rewrite the problem, and the others add to the model while it is built.

mod automorphisms;
mod cliques;
mod conjunctions;
mod cost_terms;
mod dominance;
mod merge;
mod narrow;
mod parity;
mod partition;
pub mod routing;
pub mod scheduling;
mod symmetry;
mod terms;
mod views;
mod wide;

use arcwise_interface::{Goal, Options, Technique};
use arcwise_model::problem::{Forms, Problem};
use arcwise_model::tabulate::Tabulator;
use arcwise_model::{Builder, Model};
use arcwise_state::domain::{Value, Var};
pub use automorphisms::symmetries;
pub use terms::with_named_terms;

/// The most passes over the problem. Each step is linear in it, and later passes seldom find anything.
const MAX_PASSES: usize = 8;

/// There is no solution.
pub struct Refuted;

/// What turns a solution of the presolved problem into one of the first.
#[derive(Default)]
pub struct Postsolve {
    /// In the order in which they were replaced.
    views: Vec<(Var, views::View)>,
}

impl Postsolve {
    pub fn restore(&self, values: &mut [Value]) {
        for (var, view) in self.views.iter().rev() {
            values[var.position()] = view.sign * values[view.source.position()] + view.offset;
        }
    }
}

/// Rewrites the problem until nothing changes. Variables keep their positions.
pub fn simplify(problem: &mut Problem, options: &Options) -> Result<Postsolve, Refuted> {
    let (mut forms, mut postsolve) = (Forms::default(), Postsolve::default());
    // The audit knows solutions of the first problem, and soft constraints are not rewritten.
    let rewrites = options.audit.is_none() && problem.cost.is_linear();
    let uses = |technique| rewrites && options.uses(technique);
    let seeks_one = matches!(options.goal, Goal::Satisfy | Goal::MaxCsp);
    let mut expanded = vec![false; problem.domains.len()];
    if uses(Technique::Views) {
        conjunctions::split_conjunctions(problem, &mut forms);
    }
    for _ in 0..MAX_PASSES {
        let mut has_changed = options.uses(Technique::Narrowing) && narrow::narrow(problem)?;
        has_changed |= uses(Technique::Views) && views::substitute_views(problem, &mut forms, &mut postsolve)?;
        has_changed |=
            uses(Technique::Views) && !problem.cost.terms.is_empty() && cost_terms::expand_cost(problem, &mut expanded);
        has_changed |= uses(Technique::Dominance) && seeks_one && dominance::fix_dominant_values(problem);
        if !has_changed {
            break;
        }
    }
    Ok(postsolve)
}

/// A model that has the problem's solutions, or when only a best one is sought, one at least of each kind.
/// The problem's cost must be linear.
pub fn compile<'a>(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, options: &Options, memory: u64) -> Model<'a> {
    let named = options.uses(Technique::Terms).then(|| with_named_terms(problem)).flatten();
    let mut builder = Builder::of(named.as_ref().unwrap_or(problem), tabulator, options, memory);
    builder.model.originals = problem.domains.len();
    builder.model.is_throttled = options.uses(Technique::Throttling);

    if options.uses(Technique::Merging) {
        merge::merge_binaries(&mut builder.model.binaries);
    }
    if options.uses(Technique::Parity) {
        parity::eliminate_parities(&mut builder);
    }
    let cliques = if options.uses(Technique::Cliques) { cliques::find(&builder.model) } else { Vec::new() };
    let seeks_one = matches!(options.goal, Goal::Satisfy | Goal::MaxCsp);
    if options.uses(Technique::Symmetry) && seeks_one && problem.cost.is_constant() {
        symmetry::break_value_symmetry(&mut builder, problem, &cliques);
    }
    for scope in cliques {
        arcwise_constraints::all_different::post_implied(&mut builder, scope);
    }
    let mut model = builder.finish();
    if options.uses(Technique::Creep) {
        wide::watch_for_creep(&mut model);
    }
    model
}
