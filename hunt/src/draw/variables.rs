//! Variables, their domains, and the items of lists.

use super::{Generator, Scale};
use crate::case::{Variable, as_ranges};
use crate::chance::Chance;
use crate::term::{Term, call};

/// The least and the greatest value that make sense in some place.
pub type Span = (i64, i64);

/// No variable is made for a value of more units, so that products stay within 64 bits.
const MAX_UNITS: i64 = 30;

impl Generator {
    /// The span of an item that is neither an index nor a count.
    pub fn span(&mut self) -> Span {
        let low = self.pick(&[0, 0, 0, 1, -1, -3]);
        let width = self.rng.i64(1..=if self.scale == Scale::Middling { 7 } else { 4 });
        (low * self.unit, (low + width) * self.unit)
    }

    /// Far apart values cluster round multiples of the unit, so that they still meet.
    pub fn number(&mut self, (low, high): Span) -> i64 {
        let value = self.rng.i64(low..=high);
        if self.unit == 1 || high - low < self.unit {
            return value;
        }
        ((value + self.unit / 2).div_euclid(self.unit) * self.unit + self.pick(&[0, 0, 0, 1, -1])).clamp(low, high)
    }

    pub fn value_of(&mut self, variable: u32) -> i64 {
        let range = self.rng.pick(&self.case.variables[variable as usize].domain);
        self.number(range)
    }

    /// Its value in the hidden assignment, or 0 if it has none.
    pub fn worth(&self, term: &Term) -> i64 {
        term.value(&self.hidden).unwrap_or(0) as i64
    }

    pub fn has_room(&self) -> bool {
        self.hidden.len() < self.most_variables && self.room() >= 2
    }

    /// How many values one more variable may have.
    fn room(&self) -> u64 {
        if self.most_assignments == u64::MAX { u64::MAX } else { self.most_assignments / self.case.search_space() }
    }

    pub fn add_variable(&mut self, value: i64, domain: Vec<Span>, is_symbolic: bool) -> Term {
        let variable = self.hidden.len() as u32;
        self.case.declare(domain, is_symbolic);
        self.hidden.push(value);
        self.mentioned.push(variable);
        Term::Variable(variable)
    }

    /// A new variable with this hidden value, and a domain that is about the span.
    pub fn declare(&mut self, value: i64, span: Span) -> Term {
        let (low, high) = (span.0.min(value), span.1.max(value));
        if self.scale == Scale::Wide && (high - low >= self.unit || self.one_in(4)) {
            let (low, high) = (low - self.pick(&[0, self.unit]), high + self.unit);
            let gap = self.rng.i64(value + 1..high);
            let domain = if self.one_in(4) { vec![(low, gap - 1), (gap + 1, high)] } else { vec![(low, high)] };
            return self.add_variable(value, domain, false);
        }
        let mut others: Vec<i64> = match self.below(if self.is_plain { 40 } else { 16 }) {
            _ if high - low > 100 => self.several(3, |g| g.number((low, high))),
            0 => Vec::new(),
            1 => (low - 30..high + 40).collect(),
            2 => vec![low - 150, low, high, high + 150],
            3 | 4 => (low - 1..=high + 1).collect(),
            5..=7 => (low..=high + 1).filter(|_| !self.one_in(3)).collect(),
            _ => (low..=high).collect(),
        };
        // The nearest values are kept, and room is left for two more variables.
        others.retain(|&other| other != value);
        others.sort_by_key(|other| other.abs_diff(value));
        others.truncate((self.room() / 4).clamp(2, 1000) as usize - 1);
        others.push(value);
        self.add_variable(value, as_ranges(others), false)
    }

    /// The declaration of the item, if it is a variable.
    pub fn declared(&self, item: &Term) -> Option<&Variable> {
        if let Term::Variable(at) = *item { Some(&self.case.variables[at as usize]) } else { None }
    }

    /// One of the variables, which is in the constraint from now on.
    pub fn mention(&mut self, pool: &[u32]) -> Term {
        let variable = self.pick(pool);
        self.mentioned.push(variable);
        Term::Variable(variable)
    }

    /// The variables of one type that pass the test.
    pub fn candidates(&self, is_symbolic: bool, test: impl Fn(u32) -> bool) -> Vec<u32> {
        let all = 0..self.hidden.len() as u32;
        all.filter(|&at| self.case.variables[at as usize].is_symbolic == is_symbolic && test(at)).collect()
    }

    /// A variable that has this hidden value if one can be had, and that is seldom in the constraint already.
    pub fn variable_worth(&mut self, value: i64, span: Span) -> Term {
        if value.abs() > (MAX_UNITS * self.unit).max(300) {
            return Term::Integer(value);
        }
        let may_repeat = !self.is_plain && self.one_in(5);
        let unused = self.candidates(false, |variable| may_repeat || !self.mentioned.contains(&variable));
        let twins: Vec<u32> = unused.iter().copied().filter(|&at| self.hidden[at as usize] == value).collect();
        let all = self.candidates(false, |_| true);
        if all.is_empty() || (self.has_room() && (twins.is_empty() || self.one_in(3))) {
            return self.declare(value, span);
        }
        let pool = [twins, unused].into_iter().find(|pool| !pool.is_empty()).unwrap_or(all);
        self.mention(&pool)
    }

    pub fn variable(&mut self, span: Span) -> Term {
        let value = self.number(span);
        self.variable_worth(value, span)
    }

    /// A variable, or now and then a constant.
    pub fn item_worth(&mut self, value: i64, span: Span) -> Term {
        if !self.is_plain && self.one_in(7) { Term::Integer(value) } else { self.variable_worth(value, span) }
    }

    pub fn item(&mut self, span: Span) -> Term {
        let value = self.number(span);
        self.item_worth(value, span)
    }

    pub fn items(&mut self, count: usize, span: Span) -> Vec<Term> {
        self.several(count, |g| g.item(span))
    }

    /// A constant, or now and then a variable.
    pub fn amount_worth(&mut self, value: i64, span: Span) -> Term {
        if self.one_in(4) { self.variable_worth(value, span) } else { Term::Integer(value) }
    }

    /// Mostly all constants.
    pub fn amounts(&mut self, count: usize, span: Span) -> Vec<Term> {
        let is_variable = self.one_in(4);
        self.several(count, |g| match is_variable && g.rng.bool() {
            true => g.variable(span),
            false => Term::Integer(g.number(span)),
        })
    }

    /// Items among which there may be expressions.
    pub fn rich_items(&mut self, count: usize, span: Span) -> Vec<Term> {
        let is_rich = self.is_xcsp3() && self.one_in(3);
        self.several(count, |g| match g.below(if is_rich { 5 } else { 1 }) {
            0 | 1 => g.item(span),
            2 => call("add", [g.variable(span), Term::Integer(g.rng.i64(-2..=2))]),
            3 => g.truth(0, span),
            _ => g.integer(1, 1, span),
        })
    }

    /// Puts runs of variables into arrays, some with holes.
    pub fn arrange_in_arrays(&mut self) {
        let first_symbolic = self.case.variables.iter().position(|variable| variable.is_symbolic);
        let mut next = 0;
        while next < self.hidden.len() {
            let matrix = self.matrices.iter().find(|(first, _)| *first == next).map(|(_, shape)| shape.clone());
            let has_holes = matrix.is_none() && self.one_in(4);
            let shapes: [&[u32]; 9] = [&[], &[], &[1], &[3], &[4], &[6], &[2, 2], &[2, 3], &[2, 1, 2]];
            let shape = matrix.unwrap_or_else(|| self.pick(&shapes).into());
            let shape = if first_symbolic == Some(next) { Vec::new() } else { shape };
            let (is_symbolic, mut used) = (self.case.variables[next].is_symbolic, 0);
            for cell in 0..shape.iter().product() {
                let is_hole = has_holes && self.one_in(3);
                let is_taken = self.matrices.iter().any(|(first, _)| *first == next) && used > 0;
                match self.case.variables.get_mut(next) {
                    Some(variable) if variable.is_symbolic == is_symbolic && !is_hole && !is_taken => {
                        (variable.declaration, variable.cell) = (self.case.shapes.len(), cell);
                        (next, used) = (next + 1, cell + 1);
                    }
                    _ => {}
                }
            }
            self.case.shapes.push(if shape.len() == 1 && !has_holes { vec![used] } else { shape });
        }
    }
}
