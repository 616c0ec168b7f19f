//! Makes machines of pairwise disjunctions, by covering them with cliques.
//!
//! A node is a task in one mode. It holds a machine for the shortest gap that it must leave to any other node there,
//! and the rest of each gap is a set-up time.

use super::pairs::Conflict;
use super::{Machine, Scheduling, Time, Usage};

/// The most cells in all matrices of set-up times, which take 8 bytes each.
const MAX_SET_UP_CELLS: usize = 1 << 23;
/// With more tasks, the matrix of which follows which would take over 8 MiB, and is done without.
const MAX_CLOSURE_TASKS: usize = 1 << 13;
/// Disjunctions that take more work to cover form no machines worth the name.
const MAX_WORK: u64 = 500_000_000;

#[derive(Clone, Copy)]
struct Edge {
    to: u32,
    is_covered: bool,
    /// How long after this node's start the other may start, if it comes second.
    gap: Time,
}

struct Graph {
    /// The task and the option of each node.
    nodes: Vec<(usize, usize)>,
    /// Each node's edges, in order of their targets.
    edges: Vec<Vec<Edge>>,
    /// For each task, a bit for each task that must follow it; or nothing.
    followers: Vec<Vec<u64>>,
    /// For each node, how long after its start those followers start at least.
    leads: Vec<Time>,
    work: u64,
}

impl Scheduling {
    /// `order` lists the tasks so that precedences lead forwards. `None` if it takes too much.
    pub(super) fn add_conflicts(&mut self, conflicts: Vec<Conflict>, order: &[usize]) -> Option<()> {
        if conflicts.is_empty() {
            return Some(());
        }
        // Two tasks that start together may meet two disjunctions in opposite orders, which no machine allows.
        self.is_relaxation &= conflicts.iter().all(|conflict| conflict.gaps[0].min(conflict.gaps[1]) > 0);
        let mut graph = Graph::new(self, conflicts, order);
        let mut cells = 0;

        // 1. A disjunction on a machine that is already known can only add a set-up time.
        let mut members = vec![Vec::new(); self.machines.len()];
        for (node, &(task, option)) in graph.nodes.iter().enumerate() {
            self.tasks[task].modes[option]
                .machines
                .iter()
                .for_each(|usage| members[usage.resource].push((node, *usage)));
        }
        for (machine, members) in self.machines.iter_mut().zip(members) {
            graph.cover(machine, members, &mut cells)?;
        }

        // 2. Grow a clique from each disjunction that is left.
        for node in 0..graph.nodes.len() {
            while let Some(edge) = graph.edges[node].iter().find(|edge| !edge.is_covered) {
                let clique = graph.clique(self, node, edge.to as usize);
                let (resource, mut members) = (self.machines.len(), Vec::new());
                for (slot, &member) in clique.iter().enumerate() {
                    let length = graph.length(member, &clique);
                    let ((task, option), usage) =
                        (graph.nodes[member], Usage { resource, slot, offset: 0, length, height: 1 });
                    self.tasks[task].modes[option].machines.push(usage);
                    members.push((member, usage));
                }
                let mut machine = Machine { slots: clique.len(), set_ups: Vec::new() };
                graph.cover(&mut machine, members, &mut cells)?;
                self.machines.push(machine);
            }
        }
        self.work += graph.work;
        Some(())
    }
}

impl Graph {
    fn new(scheduling: &Scheduling, conflicts: Vec<Conflict>, order: &[usize]) -> Graph {
        let (mut nodes, mut firsts) = (Vec::new(), Vec::new());
        for (at, task) in scheduling.tasks.iter().enumerate() {
            firsts.push(nodes.len());
            nodes.extend((0..task.modes.len()).map(|option| (at, option)));
        }
        let mut edges = vec![Vec::new(); nodes.len()];
        for Conflict { tasks, options, gaps } in conflicts {
            let [a, b] = [0, 1].map(|side| firsts[tasks[side] as usize] + usize::from(options[side]));
            edges[a].push(Edge { to: b as u32, is_covered: false, gap: gaps[0] });
            edges[b].push(Edge { to: a as u32, is_covered: false, gap: gaps[1] });
        }
        for edges in &mut edges {
            edges.sort_unstable_by_key(|edge| (edge.to, -edge.gap));
            edges.dedup_by_key(|edge| edge.to);
        }
        let followers = if order.len() <= MAX_CLOSURE_TASKS { followers(scheduling, order) } else { Vec::new() };
        let mut leads = vec![Time::MAX; nodes.len()];
        for precedence in scheduling.precedences.iter().filter(|it| it.least_lag() > 0) {
            let own = &mut leads[firsts[precedence.from]..][..scheduling.tasks[precedence.from].modes.len()];
            (0..).zip(own).for_each(|(option, lead)| *lead = precedence.least_lag_from(option).min(*lead));
        }
        Graph { nodes, edges, followers, leads, work: 0 }
    }

    fn leads_to(&self, from: usize, to: usize) -> bool {
        self.followers.get(from).is_some_and(|row| row[to / 64] >> (to % 64) & 1 == 1)
    }

    /// The shortest time after a node's start at which another of a clique may start.
    fn length(&self, node: usize, clique: &[usize]) -> Time {
        let gap = |&other: &usize| match self.edges[node].binary_search_by_key(&other, |edge| edge.to as usize) {
            Ok(at) => Some(self.edges[node][at].gap),
            Err(_) => self.leads_to(self.nodes[node].0, self.nodes[other].0).then_some(self.leads[node]),
        };
        clique.iter().filter_map(gap).min().unwrap_or(0)
    }

    /// A maximal set around two nodes in which no two may overlap, in ascending order. A model need not state the
    /// disjunction between two tasks that precedences already keep apart.
    fn clique(&mut self, scheduling: &Scheduling, first: usize, second: usize) -> Vec<usize> {
        let mut members = vec![first, second];
        let mut candidates: Vec<usize> =
            members.iter().flat_map(|&it| &self.edges[it]).map(|it| it.to as usize).collect();
        candidates.sort_unstable();
        candidates.dedup();
        let choice = |task: usize| scheduling.tasks[task].choice;
        for candidate in candidates.into_iter().filter(|&candidate| candidate != first && candidate != second) {
            let (a, own) = self.nodes[candidate];
            let is_apart = |&member: &usize| {
                let (b, other) = self.nodes[member];
                self.work += 20;
                self.edges[candidate].binary_search_by_key(&member, |edge| edge.to as usize).is_ok()
                    || choice(a) == choice(b) && own != other
                    || self.leads_to(a, b)
                    || self.leads_to(b, a)
            };
            if members.iter().all(is_apart) {
                members.push(candidate);
            }
        }
        members.sort_unstable();
        members
    }

    /// Marks the edges among a machine's nodes, which are in ascending order, and gives it their set-up times.
    fn cover(&mut self, machine: &mut Machine, members: Vec<(usize, Usage)>, cells: &mut usize) -> Option<()> {
        for &(node, before) in &members {
            for edge in &mut self.edges[node] {
                let Ok(at) = members.binary_search_by_key(&(edge.to as usize), |member| member.0) else { continue };
                let after = members[at].1;
                let set_up = edge.gap + after.offset - before.offset - before.length;
                edge.is_covered = true;
                if set_up <= 0 {
                    continue;
                }
                if machine.set_ups.is_empty() {
                    *cells += machine.slots * machine.slots;
                    (*cells <= MAX_SET_UP_CELLS).then_some(())?;
                    machine.set_ups = vec![0; machine.slots * machine.slots];
                }
                machine.set_ups[before.slot * machine.slots + after.slot] = set_up;
            }
            self.work += 40 * self.edges[node].len() as u64;
        }
        (self.work <= MAX_WORK).then_some(())
    }
}

/// The transitive closure of the precedences that always hold.
fn followers(scheduling: &Scheduling, order: &[usize]) -> Vec<Vec<u64>> {
    let mut rows = vec![vec![0u64; order.len().div_ceil(64)]; order.len()];
    let mut after = vec![Vec::new(); order.len()];
    scheduling.precedences.iter().filter(|it| it.least_lag() > 0).for_each(|it| after[it.from].push(it.to));
    for &task in order.iter().rev() {
        let mut row = std::mem::take(&mut rows[task]);
        for &next in &after[task] {
            row[next / 64] |= 1 << (next % 64);
            row.iter_mut().zip(&rows[next]).for_each(|(word, more)| *word |= more);
        }
        rows[task] = row;
    }
    rows
}
