//! Works out what each option means for its task: where its times lie, when it may start, and what it costs.

use arcwise_model::problem::{Problem, Sense};
use arcwise_state::domain::{Domain, Value};

use super::choices::{Places, Role};
use super::clauses::{Atom, Clause};
use super::times::MAX_ATOMS;
use super::{MAX_TIME, Mode, Partition, Scheduling, Time};

/// What an atom on one task says once the option is known.
enum Condition {
    Constant(bool),
    /// `times[later] - times[earlier]` is at least the gap, or is exactly that.
    Gap {
        earlier: usize,
        later: usize,
        gap: i128,
        is_exact: bool,
    },
    /// The time at this place lies in one of two ranges.
    Window {
        place: usize,
        ranges: [(i128, i128); 2],
    },
    Unknown,
}

/// Beyond any time, with room for arithmetic.
const FAR: i128 = 1 << 100;
const NOWHERE: (i128, i128) = (FAR, -FAR);

impl Scheduling {
    /// `None` if some choice has no option that all its tasks can take.
    pub(super) fn add_modes(&mut self, problem: &Problem, clauses: &[Clause], places: &Places) -> Option<()> {
        let mut own = vec![Vec::new(); self.tasks.len()];
        for clause in clauses {
            if let Some([a, b]) = self.tasks_of(clause, places)
                && a == b
            {
                own[a].push(clause);
            }
        }
        for (at, clauses) in own.iter().enumerate() {
            let (task, choice) = (&self.tasks[at], &self.choices[self.tasks[at].choice]);
            let domains: Vec<&Domain> = task.times.iter().map(|&var| problem.domain(var)).collect();
            let modes = choice.options.iter().map(|option| mode(&domains, clauses, option, places));
            let (modes, are_forced): (Vec<Mode>, Vec<bool>) = modes.unzip();
            self.is_relaxation &= !are_forced.contains(&false);
            self.work += (choice.options.len() * (300 * domains.len() + 100 * clauses.len())) as u64;
            self.tasks[at].modes = modes;
            self.choices[self.tasks[at].choice].tasks.push(at);
        }
        for &(task, start) in &places.fixed {
            let only = Domain::interval(start, start);
            self.tasks[task].modes.iter_mut().for_each(|mode| mode.starts = mode.starts.intersection(&only));
        }
        self.has_options().then_some(())
    }

    /// The two tasks that a clause is about, or the one twice, unless it has variables of others.
    pub(super) fn tasks_of(&self, clause: &Clause, places: &Places) -> Option<[usize; 2]> {
        (clause.atoms.len() <= MAX_ATOMS).then_some(())?;
        let roles = clause.variables().map(|var| places.roles[var.position()]);
        let mut tasks =
            roles.clone().filter_map(|role| if let Role::Time { task, .. } = role { Some(task) } else { None });
        let a = tasks.next()?;
        let b = tasks.find(|&task| task != a).unwrap_or(a);
        let is_theirs = |role| match role {
            Role::Time { task, .. } => task == a || task == b,
            Role::Chosen { choice, .. } => choice == self.tasks[a].choice || choice == self.tasks[b].choice,
            Role::Other => false,
        };
        roles.into_iter().all(is_theirs).then_some([a.min(b), a.max(b)])
    }

    pub(super) fn add_costs(&mut self, problem: &Problem, places: &Places) {
        self.choices.iter_mut().for_each(|choice| choice.costs = vec![0; choice.options.len()]);
        for &(weight, var) in &problem.cost.terms {
            let (choice, values): (usize, Vec<Value>) = match places.roles[var.position()] {
                Role::Time { task, place } => {
                    let task = &mut self.tasks[task];
                    task.weight += weight;
                    (task.choice, task.modes.iter().map(|mode| mode.offsets[place]).collect())
                }
                Role::Chosen { choice, place } => {
                    (choice, self.choices[choice].options.iter().map(|it| it[place]).collect())
                }
                Role::Other => {
                    let (min, max) = problem.domain(var).bounds();
                    self.constant += (weight * min).min(weight * max);
                    continue;
                }
            };
            for (cost, value) in self.choices[choice].costs.iter_mut().zip(values) {
                *cost = cost.saturating_add(weight.saturating_mul(value));
            }
        }
    }
}

/// The mode, and whether equations leave its times no other offsets.
fn mode(domains: &[&Domain], clauses: &[&Clause], option: &[Value], places: &Places) -> (Mode, bool) {
    // 1. Keep the clauses that the option leaves open.
    let (mut gaps, mut windows, mut is_possible) = (Vec::new(), Vec::new(), true);
    let mut ties = Partition::new(domains.len());
    for clause in clauses {
        let mut left: Vec<Condition> =
            clause.atoms.iter().map(|atom| condition(clause, atom, option, places)).collect();
        left.retain(|condition| !matches!(condition, Condition::Constant(false)));
        match left[..] {
            [Condition::Gap { earlier, later, gap, is_exact }] => {
                gaps.push((earlier, later, gap));
                if is_exact {
                    gaps.push((later, earlier, -gap));
                    ties.join(earlier, later);
                }
            }
            _ if left.iter().all(|condition| matches!(condition, Condition::Window { .. })) => windows.push(left),
            _ => {}
        }
    }

    // 2. Put each time as early as the gaps allow. If that never ends, they contradict each other.
    let mut offsets: Vec<Time> = vec![0; domains.len()];
    for round in 0..=domains.len() {
        let before = offsets.clone();
        for &(earlier, later, gap) in &gaps {
            let least = (i128::from(offsets[earlier]) + gap).clamp(0, MAX_TIME.into());
            offsets[later] = offsets[later].max(least as Time);
        }
        is_possible = round < domains.len().max(1) && !offsets.contains(&MAX_TIME);
        if offsets == before {
            break;
        }
    }

    // 3. Allow the starts that keep every time within its domain and its windows.
    let start_range = |place: usize, (low, high): (i128, i128)| {
        let limit =
            |time: i128| (time - i128::from(offsets[place])).clamp((-MAX_TIME - 1).into(), (MAX_TIME + 1).into());
        (limit(low) as Time, limit(high) as Time)
    };
    let mut starts = Domain::from_ranges(is_possible.then_some((-MAX_TIME, MAX_TIME)));
    for (place, domain) in domains.iter().enumerate() {
        let ranges = domain.ranges().iter().map(|&(low, high)| start_range(place, (low.into(), high.into())));
        starts = starts.intersection(&Domain::from_ranges(ranges));
    }
    for window in windows {
        let ranges = window.iter().filter_map(|condition| match *condition {
            Condition::Window { place, ranges } => Some(ranges.map(|range| start_range(place, range))),
            _ => None,
        });
        starts = starts.intersection(&Domain::from_ranges(ranges.flatten()));
    }
    let is_forced = (0..domains.len()).all(|place| ties.find(place) == 0);
    (Mode { offsets, starts, machines: Vec::new(), resources: Vec::new() }, is_forced)
}

fn condition(clause: &Clause, atom: &Atom, option: &[Value], places: &Places) -> Condition {
    let (mut chosen, mut times) = (0i128, Vec::new());
    for (weight, var) in clause.terms(atom) {
        match places.roles[var.position()] {
            Role::Time { place, .. } => times.push((weight, place)),
            Role::Chosen { place, .. } => {
                chosen = chosen.saturating_add(i128::from(weight) * i128::from(option[place]))
            }
            Role::Other => return Condition::Unknown,
        }
    }
    let room = i128::from(atom.bound) - chosen.clamp(-FAR, FAR);
    match (&times[..], atom.sense) {
        ([], _) => Condition::Constant(atom.is_met(chosen)),
        (&[(1, earlier), (-1, later)] | &[(-1, later), (1, earlier)], Sense::AtMost | Sense::Equal) => {
            Condition::Gap { earlier, later, gap: -room, is_exact: atom.sense == Sense::Equal }
        }
        (&[(weight @ (1 | -1), place)], sense) => {
            let limit = room * i128::from(weight);
            let ranges = match sense {
                Sense::AtMost if weight > 0 => [(-FAR, limit), NOWHERE],
                Sense::AtMost => [(limit, FAR), NOWHERE],
                Sense::Equal => [(limit, limit), NOWHERE],
                Sense::Unequal => [(-FAR, limit - 1), (limit + 1, FAR)],
            };
            Condition::Window { place, ranges }
        }
        _ => Condition::Unknown,
    }
}
