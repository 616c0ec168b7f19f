//! cumulative: while some task runs, the heights of those that run add up to at most the limit. No length or height is
//! negative. The arguments are the limit, and then the start, the length and the height of each task.

mod clauses;
mod compile;
mod disjunctive;
mod energy;
#[cfg(test)]
mod tests;
mod timetable;
mod window;

use arcwise_model::encoding::Encoder;
use arcwise_model::global::{Family, Global, limit_and_tasks};
use arcwise_model::problem::Constraint;
use arcwise_model::propagators::{Propagator, redundant};
use arcwise_model::{Builder, Guard};
use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::Store;

/// By how its rule is propagated. Only the first is needed to enforce it.
#[derive(Clone, Copy, PartialEq)]
pub enum Cumulative {
    Timetable,
    /// For tasks of which no two fit together.
    Disjunctive,
    Energy,
}

#[derive(Clone, Copy)]
struct Task {
    start: Var,
    length: Var,
    height: Var,
}

fn read(vars: &[Var]) -> (Var, Vec<Task>) {
    let (limit, tasks) = limit_and_tasks(vars);
    (limit, tasks.iter().map(|&[start, length, height]| Task { start, length, height }).collect())
}

fn arguments(limit: Var, tasks: &[Task]) -> Vec<Var> {
    [limit].into_iter().chain(tasks.iter().flat_map(|task| [task.start, task.length, task.height])).collect()
}

impl Global for Cumulative {
    fn holds(&self, values: &[Value]) -> bool {
        let (limit, tasks) = limit_and_tasks(values);
        let running = || tasks.iter().filter(|&&[_, length, _]| length > 0);
        let mut steps: Vec<_> = running()
            .flat_map(|&[start, length, height]| [(start, true, height), (start + length, false, -height)])
            .collect();
        steps.sort_unstable();
        let mut load = 0;
        let fits = |&(_, is_start, change): &(Value, bool, Value)| {
            load += change;
            !is_start || load <= limit
        };
        tasks.iter().all(|&[_, length, height]| length >= 0 && height >= 0) && steps.iter().all(fits)
    }

    fn compile<'a>(&self, builder: &mut Builder<'a, '_>, _: &Constraint<'a>, vars: Vec<Var>, guard: Guard) {
        let (limit, tasks) = read(&vars);
        compile::compile(builder, tasks, limit, guard);
    }

    /// The area above the limit, and 1 for each task that is wrong in itself.
    fn violation(&self, values: &mut [Value], steps: &mut Vec<Value>) -> (Value, usize) {
        let ((limit, tasks), mut area) = (limit_and_tasks(values), 0);
        steps.clear();
        for &[start, length, height] in tasks {
            area += Value::from(length < 0 || height < 0 || (length > 0 && limit < 0));
            if length > 0 && height > 0 {
                steps.extend([start, height, start + length, -height]);
            }
        }
        let (steps, mut load) = (steps.as_chunks_mut::<2>().0, 0);
        steps.sort_unstable_by_key(|&[time, _]| time);
        for pair in steps.windows(2) {
            load += pair[0][1];
            area = (load - limit.max(0)).max(0).saturating_mul(pair[1][0] - pair[0][0]).saturating_add(area);
        }
        (area, 50 * tasks.len())
    }

    fn propagators(&self, vars: &[Var], _: &mut Store, is_throttled: bool) -> Vec<Box<dyn Propagator>> {
        let (limit, tasks) = read(vars);
        vec![match self {
            Cumulative::Timetable => Box::new(timetable::Timetable::new(&tasks, limit)),
            Cumulative::Disjunctive => redundant(disjunctive::Disjunctive::new(&tasks), is_throttled),
            Cumulative::Energy => redundant(energy::Energy::new(&tasks, limit), is_throttled),
        }]
    }

    fn encode(&self, vars: &[Var], encoder: &mut Encoder, guard: Lit) {
        if !self.is_implied() {
            let (limit, tasks) = read(vars);
            clauses::encode(encoder, guard, &tasks, limit);
        }
    }

    fn is_implied(&self) -> bool {
        *self != Cumulative::Timetable
    }

    fn family(&self) -> Family {
        Family::Cumulative
    }
}
