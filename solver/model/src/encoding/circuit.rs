//! That successors form one cycle. Each node has a binary counter, which goes up by one along every arc but the one
//! into the first node of the circuit. A cycle without that node is too short for its counter to wrap round.

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

use super::cnf::TRUE;
use super::encoder::Encoder;

impl Encoder {
    /// Other constraints see to it that the successors are distinct nodes. A node that is left out succeeds itself.
    pub fn circuit(&mut self, guard: Lit, next: &[Var]) {
        let width = usize::BITS - next.len().leading_zeros();
        let arcs: u64 = next.iter().map(|&var| self.domain(var).size().min(next.len() as u64)).sum();
        if !self.cnf.affords(6 * u64::from(width) * arcs) {
            return;
        }
        // The first node is sought among those that must be visited before the others, so that it is often known.
        let mut nodes: Vec<usize> = (0..next.len()).collect();
        let is_optional = |encoder: &Self, node: usize| encoder.domain(next[node]).contains(node as Value);
        nodes.sort_by_key(|&node| is_optional(self, node));
        let has_three = nodes.get(2).is_some_and(|&node| !is_optional(self, node));
        let (mut none_yet, mut is_first, mut counters) = (TRUE, vec![TRUE; next.len()], vec![Vec::new(); next.len()]);
        for node in nodes {
            let is_left_out = self.literal(next[node].equal(node as Value));
            is_first[node] = self.cnf.and([none_yet, !is_left_out]);
            none_yet = self.cnf.and([none_yet, is_left_out]);
            counters[node] = (0..width).map(|_| self.cnf.fresh()).collect();
            for &bit in &counters[node] {
                self.cnf.imply(is_first[node], [!bit]);
                self.cnf.imply(is_left_out, [!bit]);
            }
        }
        for (from, &var) in next.iter().enumerate() {
            let incremented = self.increment(&counters[from]);
            let targets = self.domain(var).within(0..=next.len() as Value - 1);
            for to in targets.values().iter().map(|&to| to as usize).filter(|&to| to != from) {
                let is_used = self.literal(var.equal(to as Value));
                for (&bit, &expected) in counters[to].iter().zip(&incremented) {
                    self.cnf.imply(guard, [!is_used, is_first[to], bit, !expected]);
                    self.cnf.imply(guard, [!is_used, is_first[to], !bit, expected]);
                }
                if has_three && from < to {
                    self.any_of(guard, [var.unequal(to as Value), next[to].unequal(from as Value)]);
                }
            }
        }
    }

    fn increment(&mut self, bits: &[Lit]) -> Vec<Lit> {
        let mut carry = TRUE;
        let add = |&bit: &Lit| {
            let (either, both) = (self.cnf.or([bit, carry]), self.cnf.and([bit, carry]));
            carry = both;
            self.cnf.and([either, !both])
        };
        bits.iter().map(add).collect()
    }
}
