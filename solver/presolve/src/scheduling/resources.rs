//! Makes machines and cumulative resources of the cumulative constraints.

use arcwise_state::domain::{Domain, Value};

use super::choices::{Places, Role};
use super::globals::{Cumulative, Item, Operand};
use super::{MAX_TIME, Machine, Scheduling, Task, Usage};

/// Breaks are cut out of each task's starts only while there are so few pairs of a break and a task.
const MAX_BREAK_PAIRS: usize = 1_000_000;

impl Scheduling {
    /// A constraint under which no two tasks fit side by side is a machine. `None` if a number is too great.
    pub(super) fn add_resources(&mut self, cumulatives: &[Cumulative], places: &Places) -> Option<()> {
        for (Cumulative { items, capacity }, tasks) in cumulatives.iter().zip(&places.of_item) {
            // 1. Find the modes that use it. One that needs more than there is cannot be taken.
            let mut usages = Vec::new();
            for (item, task) in items.iter().zip(tasks).filter_map(|(item, &task)| Some((item, task?))) {
                for option in 0..self.tasks[task].modes.len() {
                    let usage = self.usage(item, task, option, places)?;
                    if usage.length.min(usage.height) < 0 || usage.length > 0 && usage.height > *capacity {
                        self.tasks[task].modes[option].starts = Domain::from_ranges([]);
                    } else if usage.length > 0 && usage.height > 0 {
                        (usage.length <= MAX_TIME && usage.height <= MAX_TIME).then_some(())?;
                        usages.push((task, option, usage));
                    }
                }
                self.work += 50 * self.tasks[task].modes.len() as u64;
            }
            let heights = || usages.iter().map(|(.., usage)| usage.height);
            if heights().fold(0, Value::saturating_add) <= *capacity {
                continue;
            }

            // 2. Hand the usages to their modes.
            let is_machine = heights().all(|height| 2 * height > *capacity);
            let resource = if is_machine { self.machines.len() } else { self.capacities.len() };
            match is_machine {
                true => self.machines.push(Machine { slots: usages.len(), set_ups: Vec::new() }),
                false => self.capacities.push(*capacity),
            }
            for (slot, (task, option, usage)) in usages.into_iter().enumerate() {
                let mode = &mut self.tasks[task].modes[option];
                if is_machine { &mut mode.machines } else { &mut mode.resources }.push(Usage {
                    resource,
                    slot,
                    ..usage
                });
            }
        }
        self.has_options().then_some(())
    }

    /// Whether every choice has an option that all its tasks can take.
    pub(super) fn has_options(&self) -> bool {
        (0..self.choices.len()).all(|choice| self.possible_options(choice).next().is_some())
    }

    /// The options of a choice that all its tasks can take. There is one at least.
    pub fn possible_options(&self, choice: usize) -> impl Iterator<Item = usize> {
        let choice = &self.choices[choice];
        (0..choice.options.len())
            .filter(|&at| choice.tasks.iter().all(|&task| self.tasks[task].modes[at].is_possible()))
    }

    fn usage(&self, item: &Item, task: usize, option: usize, places: &Places) -> Option<Usage> {
        let role = |operand: Operand| operand.variable().map(|var| places.roles[var.position()]);
        let value = |operand: Operand| match (operand, role(operand)) {
            (Operand::Constant(value), _) => Some(value),
            (_, Some(Role::Chosen { choice, place })) if choice == self.tasks[task].choice => {
                Some(self.choices[choice].options[option][place])
            }
            _ => None,
        };
        let offset = match role(item.origin) {
            Some(Role::Time { place, .. }) => self.tasks[task].modes[option].offsets[place],
            _ => 0,
        };
        Some(Usage { resource: 0, slot: 0, offset, length: value(item.length)?, height: value(item.height)? })
    }

    /// Drops the cumulative resources that the machines keep within their capacity anyway, such as a redundant one
    /// that counts the busy machines.
    pub(super) fn drop_implied_resources(&mut self) {
        // The most that the tasks on each machine can need at once, and those on none.
        let mut on_machines = vec![rustc_hash::FxHashMap::<usize, Value>::default(); self.capacities.len()];
        let mut peaks: Vec<Value> = vec![0; self.capacities.len()];
        for mode in self.tasks.iter().flat_map(|task| &task.modes) {
            for usage in &mode.resources {
                let covers =
                    |it: &&Usage| it.offset <= usage.offset && it.offset + it.length >= usage.offset + usage.length;
                let mut alone = 0;
                let most = match mode.machines.iter().find(covers) {
                    Some(machine) => on_machines[usage.resource].entry(machine.resource).or_default(),
                    None => &mut alone,
                };
                peaks[usage.resource] = peaks[usage.resource].saturating_add((usage.height - *most).max(0));
                *most = usage.height.max(*most);
            }
        }
        let kept: Vec<usize> =
            (0..peaks.len()).filter(|&resource| peaks[resource] > self.capacities[resource]).collect();
        self.capacities = kept.iter().map(|&resource| self.capacities[resource]).collect();
        for mode in self.tasks.iter_mut().flat_map(|task| &mut task.modes) {
            mode.resources
                .retain_mut(|usage| kept.binary_search(&usage.resource).map(|at| usage.resource = at).is_ok());
        }
    }

    /// A task that holds a machine at a fixed time becomes a gap in the starts of the machine's other tasks.
    pub(super) fn turn_fixed_tasks_into_breaks(&mut self) {
        let is_fixed = |task: &Task| task.times.is_empty() && task.modes.len() == 1;
        if self.tasks.iter().filter(|task| is_fixed(task)).count() * self.tasks.len() > MAX_BREAK_PAIRS {
            return;
        }
        let mut breaks = vec![Vec::new(); self.machines.len()];
        for mode in self.tasks.iter_mut().filter(|task| is_fixed(task)).map(|task| &mut task.modes[0]) {
            let start = mode.starts.min();
            mode.machines.drain(..).for_each(|usage| breaks[usage.resource].push((start, start + usage.length)));
        }
        for mode in self.tasks.iter_mut().flat_map(|task| &mut task.modes) {
            for Usage { resource, offset, length, .. } in
                mode.machines.iter().filter(|it| !breaks[it.resource].is_empty())
            {
                let barred =
                    breaks[*resource].iter().map(|(start, end)| (start - offset - length + 1, end - offset - 1));
                mode.starts = mode.starts.without(&Domain::from_ranges(barred));
            }
        }
    }
}
