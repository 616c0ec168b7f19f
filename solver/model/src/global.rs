//! What the solver needs to know of a global constraint. Each one lives in a folder of `arcwise-constraints`.

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::Store;

use crate::encoding::Encoder;
use crate::model::{Builder, Guard};
use crate::problem::Constraint;
use crate::propagators::Propagator;

/// A constraint on one flat list of arguments, whose layout is its own affair. A variable may come twice in it.
///
/// Only the meaning and the way to compile it must be given. A global that compiles into clauses, sums and other
/// globals needs no more. One that posts itself as a rule, with [`Builder::global`], also needs propagators.
pub trait Global {
    /// The meaning. All the other methods are tested against it.
    fn holds(&self, values: &[Value]) -> bool;

    /// Posts clauses and rules that some values of their new variables satisfy exactly if it holds, or the guard fails.
    fn compile<'a>(&self, builder: &mut Builder<'a, '_>, constraint: &Constraint<'a>, vars: Vec<Var>, guard: Guard);

    /// For local search: how far the values are from satisfying it, which is 0 exactly if they do, and the work of
    /// finding that. It may overwrite both the values and the scratch.
    fn violation(&self, values: &mut [Value], _scratch: &mut Vec<Value>) -> (Value, usize) {
        ((!self.holds(values)).into(), 100 + 10 * values.len())
    }

    /// The propagators of its rule. They run only while the guard holds.
    fn propagators(&self, _vars: &[Var], _store: &mut Store, _is_throttled: bool) -> Vec<Box<dyn Propagator>> {
        unreachable!("a global that posts itself as a rule has propagators")
    }

    /// Adds the clauses of its rule. Without any, the SAT solver stands aside.
    fn encode(&self, _vars: &[Var], encoder: &mut Encoder, _guard: Lit) {
        encoder.cnf.abandon();
    }

    /// Whether its propagators reason on bounds. If not, all its variables must be listed.
    fn uses_bounds(&self) -> bool {
        true
    }

    /// Whether its rule follows from the rest of the model.
    fn is_implied(&self) -> bool {
        false
    }

    fn family(&self) -> Family {
        Family::Other
    }
}

/// The globals that presolve and the engines have special moves or reasoning for. None depends on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// The arguments differ.
    AllDifferent,
    /// The arguments are an index, a value and then the items, whose indices count from `start`.
    Element {
        start: Value,
    },
    /// The arguments are the successors of the nodes.
    Circuit,
    /// The arguments are a limit, and then the start, the length and the height of each task.
    Cumulative,
    Other,
}

/// The limit and the tasks among the arguments of a [`Family::Cumulative`].
pub fn limit_and_tasks<T: Copy>(arguments: &[T]) -> (T, &[[T; 3]]) {
    (arguments[0], arguments[1..].as_chunks().0)
}

/// The index, the value and the items among the arguments of a [`Family::Element`].
pub fn index_value_and_items<T: Copy>(arguments: &[T]) -> (T, T, &[T]) {
    (arguments[0], arguments[1], &arguments[2..])
}
