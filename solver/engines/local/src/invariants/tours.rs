//! The moves that turn one circuit into another: 2-opt, or-opt, and taking a node in or out.

use arcwise_state::domain::Value;

use super::moves::Mover;

/// Or-opt mostly moves up to so many nodes, as longer segments seldom fit elsewhere.
const SHORT_SEGMENT: usize = 3;

impl Mover<'_> {
    /// Makes `to` the successor of `from` in a group that is a circuit now.
    pub(super) fn reroute(&mut self, group: usize, from: usize, to: usize) -> Option<()> {
        let graph = self.graph.clone();
        let members = &graph.groups[group].members;
        let next = |this: &Self, node: usize| this.state.value(members[node]) as usize;
        let link = |this: &mut Self, node: usize, next: usize| this.changes.push((members[node], next as Value));
        let before_to = self.holder(group, to as Value)?;
        let (after_from, after_to) = (next(self, from), next(self, to));
        self.changes.clear();
        link(self, from, to);
        match (after_from == from, after_to == to) {
            (true, true) => return None,
            // `from` leaves the tour, unless that leaves one node.
            _ if from == to => link(self, (before_to != after_from).then_some(before_to)?, after_from),
            // `from` joins it before `to`.
            (true, false) => link(self, before_to, from),
            // `to` joins it after `from`, or takes the place of the node there.
            (false, true) if self.random.one_in(2) => link(self, to, after_from),
            (false, true) => {
                link(self, to, next(self, after_from));
                link(self, after_from, after_from);
            }
            // 2-opt: the nodes from `after_from` to `to` turn round.
            (false, false) if self.random.one_in(2) => {
                let (mut node, mut previous) = (after_from, after_to);
                while previous != to {
                    link(self, node, previous);
                    (node, previous) = (next(self, node), node);
                }
            }
            // Or-opt: a segment that starts at `to` comes after `from`.
            (false, false) => {
                let most = if self.random.one_in(4) { members.len() } else { SHORT_SEGMENT };
                let mut last = to;
                for _ in 0..self.random.below(most) {
                    last = Some(next(self, last)).filter(|&node| node != from).unwrap_or(last);
                    self.state.work += 2;
                }
                link(self, before_to, next(self, last));
                link(self, last, after_from);
            }
        }
        self.state.unaffected = graph.groups[group].circuit?;
        self.apply()
    }
}
