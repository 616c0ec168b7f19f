//! Reads a constraint in each case, as a difference between two variables or as ruling the case out.

use arcwise_model::global::{Family, index_value_and_items};
use arcwise_model::problem::arithmetic::UNDEFINED;
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Op, Sense, Term};
use arcwise_state::domain::{Domain, Value, Var};

use super::super::MAX_MAGNITUDE;
use super::super::sequence::arguments;
use super::images::{Column, Image, Operand};
use super::{Consequences, Reader};

/// A longer predicate is not taken apart, which bounds the depth and the branching of that.
const MAX_CODE: usize = 40;

/// `high >= low + gap`, where a variable that is missing counts as 0.
#[derive(Clone, Copy)]
pub struct Difference {
    pub high: Option<Var>,
    pub low: Option<Var>,
    pub gap: Value,
}

impl Difference {
    /// Whether it has one variable, all of whose values satisfy it.
    pub fn is_single_and_sure(&self, domains: &[Domain]) -> bool {
        match (self.high, self.low) {
            (Some(high), None) => domains[high.position()].min() > self.gap,
            (None, Some(low)) => domains[low.position()].max() + self.gap < 0,
            _ => false,
        }
    }

    /// Enforces it if it has one variable. `None` if that leaves no value.
    pub fn narrow(&self, domains: &mut [Domain]) -> Option<()> {
        let (var, kept) = match (self.high, self.low) {
            (Some(high), None) => (high, self.gap..=MAX_MAGNITUDE),
            (None, Some(low)) => (low, -MAX_MAGNITUDE..=-self.gap),
            _ => return Some(()),
        };
        domains[var.position()] = Some(domains[var.position()].within(kept)).filter(|left| left.size() > 0)?;
        Some(())
    }
}

/// A predicate, and the cases in which a part of it must hold.
#[derive(Clone, Copy)]
struct Claim<'c> {
    expression: &'c Expression,
    code: &'c [Op],
    scope: &'c [Var],
    cases: &'c [usize],
}

impl<'a> Reader<'_, 'a> {
    pub(super) fn add_differences(&mut self, constraint: &Constraint<'a>, found: &mut Consequences) {
        let Constraint { scope, form } = constraint;
        self.work += 2 * found.is_possible.len() as u64;
        if let Some(columns) = scope.iter().map(|&var| self.column(var, found)).collect::<Option<Vec<Column>>>() {
            let (mut values, mut scratch) = (Vec::new(), Vec::new());
            let mut failing = found.cases();
            self.work += (failing.len() * (20 + 5 * scope.len())) as u64;
            failing.retain(|&case| {
                values.clear();
                values.extend(columns.iter().map(|column| column.at(case)));
                !form.holds(&values, &mut scratch)
            });
            failing.into_iter().for_each(|case| found.is_possible[case] = false);
        } else if let Form::Global { family: Family::Element { .. }, .. } = **form {
            self.add_element(constraint, found);
        } else {
            self.add_form(form, scope, &found.cases(), found);
        }
    }

    fn add_element(&mut self, constraint: &Constraint, found: &mut Consequences) -> Option<()> {
        let mut gap = self.item(constraint, found)?;
        let value = match index_value_and_items(&arguments(constraint)).1 {
            Term::Variable(var) => self.sum([(1, Var(var))].into_iter(), 0, found)?,
            Term::Constant(constant) => self.sum([].into_iter(), constant, found)?,
        };
        gap.add(-1, &value)?;
        self.add_comparison(&gap, Sense::Equal, &found.cases(), found);
        Some(())
    }

    fn add_form(&mut self, form: &Form, scope: &[Var], cases: &[usize], found: &mut Consequences) -> Option<()> {
        match form {
            Form::Sum(sum) => {
                let image = self.sum(sum.coefficients.iter().copied().zip(scope.iter().copied()), -sum.bound, found)?;
                self.add_comparison(&image, sum.sense, cases, found);
            }
            Form::Guarded(inner) => {
                let (&guard, rest) = scope.split_last()?;
                let guard = self.column(guard, found)?;
                let cases: Vec<usize> = cases.iter().copied().filter(|&case| guard.at(case) != 0).collect();
                self.add_form(inner, rest, &cases, found);
            }
            Form::Predicate(code) if code.len() <= MAX_CODE => {
                let expression = &self.expression(code, scope).filter(|it| !it.nodes[it.root()].partial)?;
                self.add_truth(Claim { expression, code, scope, cases }, expression.root(), found);
            }
            _ => {}
        }
        Some(())
    }

    /// Takes in that the node of a predicate is true.
    fn add_truth(&mut self, claim: Claim, at: usize, found: &mut Consequences) -> Option<()> {
        let node = claim.expression.nodes[at];
        let [a, b, _] = node.operands;
        if let Op::Or | Op::Iff = node.op {
            // One operand is a test of the case, and decides whether the other must hold.
            let (tests, other) = [(a, b), (b, a)]
                .into_iter()
                .find_map(|(test, other)| Some((self.value(claim, test, found)?, other)))?;
            let is_needed = |&case: &usize| (tests[case] != 0) == (node.op == Op::Iff);
            let cases: Vec<usize> = claim.cases.iter().copied().filter(is_needed).collect();
            return self.add_truth(Claim { cases: &cases, ..claim }, other, found);
        } else if node.op == Op::And {
            self.add_truth(claim, a, found);
            return self.add_truth(claim, b, found);
        }
        let (form, sense) = claim.expression.comparison(at, true).filter(|it| it.1 != Sense::Unequal)?;
        for sign in [1, -1].into_iter().filter(|&sign| sign == 1 || sense == Sense::Equal) {
            let terms: Vec<_> = form.terms.iter().map(|&(weight, node)| (sign * weight, node)).collect();
            self.add_at_most(claim, &terms, sign * form.constant, found);
        }
        Some(())
    }

    /// Takes in that weighted nodes and a constant add up to 0 at most.
    fn add_at_most(
        &mut self,
        claim: Claim,
        terms: &[(Value, usize)],
        constant: Value,
        found: &mut Consequences,
    ) -> Option<()> {
        // 1. What holds for a maximum holds for each of its operands.
        let nodes = &claim.expression.nodes;
        let splits = |&(weight, at): &(Value, usize)| nodes[at].op == if weight > 0 { Op::Max } else { Op::Min };
        if let Some(place) = terms.iter().position(splits) {
            for &operand in nodes[terms[place].1].operands() {
                let mut terms = terms.to_vec();
                terms[place].1 = operand;
                let form = claim.expression.linear_form(&terms)?;
                self.add_at_most(claim, &form.terms, constant.checked_add(form.constant)?, found);
            }
            return Some(());
        }

        // 2. Each node must be a variable, or a number in each case.
        let mut sum = self.sum([].into_iter(), constant, found)?;
        for &(weight, at) in terms {
            let image = match nodes[at].op {
                Op::Parameter(position) => self.sum([(1, claim.scope[position as usize])].into_iter(), 0, found)?,
                _ => Image::table(self.value(claim, at, found)?),
            };
            sum.add(weight, &image)?;
        }
        self.add_comparison(&sum, Sense::AtMost, claim.cases, found);
        Some(())
    }

    fn value(&mut self, claim: Claim, at: usize, found: &Consequences) -> Option<Vec<Value>> {
        self.evaluate(&claim.code[claim.expression.start_of(at)..=at], claim.scope, found)
            .filter(|it| !it.contains(&UNDEFINED))
    }

    /// Takes in that an image relates so to 0 in these cases.
    fn add_comparison(&mut self, image: &Image, sense: Sense, cases: &[usize], found: &mut Consequences) {
        // Beside a chosen variable, one that no element chooses may be a depot's quantity, or else only a tardiness.
        let is_chosen = |term: &(Value, Operand)| matches!(term.1, Operand::Chosen(_));
        let is_stranger =
            |term: &(Value, Operand)| matches!(term.1, Operand::Same(var) if !self.is_item[var.position()]);
        let is_doubtful = image.terms.iter().any(is_chosen) && image.terms.iter().any(is_stranger);
        let differences = if is_doubtful { &mut found.doubtful } else { &mut found.differences };
        self.work += 20 * cases.len() as u64;
        for &case in cases.iter().filter(|_| sense != Sense::Unequal) {
            let Some(Difference { high, low, gap }) = difference(image, case) else { continue };
            if high == low {
                found.is_possible[case] &= sense.holds(gap, 0);
                continue;
            }
            differences.push((case as u32, Difference { high, low, gap }));
            if sense == Sense::Equal {
                differences.push((case as u32, Difference { high: low, low: high, gap: -gap }));
            }
        }
    }
}

/// That the image is 0 at most in one case. `None` if that is no difference.
fn difference(image: &Image, case: usize) -> Option<Difference> {
    let gap = Some(image.constants[case]).filter(|gap| gap.unsigned_abs() <= MAX_MAGNITUDE as u64)?;
    let mut difference = Difference { high: None, low: None, gap };
    for (sign, operand) in &image.terms {
        let var = match operand {
            Operand::Same(var) => Some(*var),
            Operand::Chosen(vars) => vars[case],
        };
        let place = if *sign > 0 { &mut difference.low } else { &mut difference.high };
        (place.is_none() || var.is_none()).then_some(())?;
        *place = place.or(var);
    }
    Some(difference)
}
