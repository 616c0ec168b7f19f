//! Counts the failed assumptions of a core, with a sequential counter that grows a row for each bound it needs.

use crate::learner::{Learner, Literal};

pub struct Counter {
    failures: Vec<Literal>,
    /// `row[i]`: among the first `i + 1` failures are at least `count`.
    row: Vec<Literal>,
    count: usize,
}

impl Counter {
    pub fn new(failures: Vec<Literal>) -> Self {
        Counter { row: vec![Literal::TRUE; failures.len()], failures, count: 0 }
    }

    /// A literal that is true if one more has failed than was counted so far: at first, if two have.
    pub fn extend(&mut self, learner: &mut Learner) -> Literal {
        if self.count == 0 {
            self.add_row(learner);
        }
        self.add_row(learner)
    }

    fn add_row(&mut self, learner: &mut Learner) -> Literal {
        // What the last row says of no failures at all.
        let mut fewer = if self.count == 0 { Literal::TRUE } else { !Literal::TRUE };
        let mut so_far = !Literal::TRUE;
        for (cell, &failure) in self.row.iter_mut().zip(&self.failures) {
            let reached = if fewer == !Literal::TRUE { fewer } else { learner.new_literal() };
            learner.add_clause(vec![!so_far, reached]);
            learner.add_clause(vec![!fewer, !failure, reached]);
            (fewer, so_far) = (std::mem::replace(cell, reached), reached);
        }
        self.count += 1;
        so_far
    }
}
