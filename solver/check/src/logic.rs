//! Constraints as the operands of a connective.

use arcwise_format::Semantics;
use arcwise_format::stated::{Connective, Constraint, Item};

use super::valuation::Valuation;
use super::{Checker, Sought};

impl Checker<'_> {
    pub(super) fn logic(&self, connective: Connective, operands: &[Constraint], of: &mut Valuation) -> bool {
        let truths: Vec<bool> = operands.iter().map(|operand| self.holds(operand, of) == Some(true)).collect();
        match connective {
            Connective::Not => !truths[0],
            Connective::And => !truths.contains(&false),
            Connective::Or => truths.contains(&true),
            Connective::Xor => truths.iter().filter(|&&truth| truth).count() % 2 == 1,
            Connective::Iff => !truths.contains(&!truths[0]),
            Connective::IfThen => !truths[0] || truths[1],
            Connective::IfThenElse => truths[if truths[0] { 1 } else { 2 }],
        }
    }

    /// Whether one table holds. Those that are no operands are looked up together.
    pub(super) fn has_tuple(&self, list: &[Item], relation: u32, of: &mut Valuation) -> Option<bool> {
        let mut sought = Sought::default();
        sought.add(relation, list, of);
        let (_, row) = sought.rows(self.native).next()?;
        Some(row.is_some() == (self.native.table(relation).semantics == Semantics::Supports))
    }
}
