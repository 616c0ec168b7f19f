//! Merges rows that forbid two literals together into at-most-ones, which are fewer and much tighter.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::program::{Program, Row};

/// The most pairs to look up while cliques grow.
const MAX_LOOK_UPS: usize = 3_000_000;

/// A column of 0 or 1, and the value that it takes.
type Literal = (usize, bool);

impl Program {
    /// Covers the forbidden pairs greedily by cliques.
    pub fn merge_exclusions(&mut self) {
        let (mut rivals, mut pairs) = (BTreeMap::<Literal, Vec<Literal>>::new(), FxHashSet::default());
        self.size = 0;
        for row in std::mem::take(&mut self.rows) {
            match self.forbidden_pair(&row) {
                Some([a, b]) => [(a, b), (b, a)].into_iter().filter(|&pair| pairs.insert(pair)).for_each(|(a, b)| {
                    rivals.entry(a).or_default().push(b);
                }),
                None => self.add_row(row),
            }
        }
        let (mut covered, mut look_ups) = (FxHashSet::default(), 0);
        for (&first, others) in &rivals {
            for &second in others {
                if covered.contains(&(first, second)) {
                    continue;
                }
                let mut clique = vec![first, second];
                for &other in if look_ups < MAX_LOOK_UPS { &others[..] } else { &[] } {
                    let shared = clique[1..].iter().take_while(|&&member| pairs.contains(&(member, other))).count();
                    look_ups += 1 + 3 * shared;
                    clique.extend((shared + 1 == clique.len()).then_some(other));
                }
                covered.extend(clique.iter().flat_map(|&a| clique.iter().map(move |&b| (a, b))));
                let terms = clique.iter().map(|&(column, is_one)| (if is_one { 1 } else { -1 }, column)).collect();
                let zeros = clique.iter().filter(|&&(_, is_one)| !is_one).count();
                self.row(terms, i128::MIN, 1 - zeros as i128).into_iter().for_each(|row| self.add_row(row));
            }
        }
    }

    /// The two literals that a row forbids together, if that is all it does.
    fn forbidden_pair(&self, row: &Row) -> Option<[Literal; 2]> {
        let &[(a, x), (b, y)] = &row.terms[..] else { return None };
        (self.bounds[x] == (0, 1) && self.bounds[y] == (0, 1)).then_some(())?;
        let corners = [(false, false, 0), (true, false, a), (false, true, b), (true, true, a + b)];
        let mut forbidden = corners.into_iter().filter(|(.., sum)| !(row.low..=row.high).contains(sum));
        let (Some((first, second, _)), None) = (forbidden.next(), forbidden.next()) else { return None };
        Some([(x, first), (y, second)])
    }
}
