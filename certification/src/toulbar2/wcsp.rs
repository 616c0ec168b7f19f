//! `.wcsp`: a name, and then numbers and keywords.

use super::Reader;
use crate::Result;
use crate::input::{integer, natural};
use crate::limits::ARITY;
use crate::problem::{Form, Kind, Objective, Relation, Semantics, Word, constant};

impl Reader<'_> {
    pub(super) fn wcsp(&mut self) -> Result<()> {
        let (variables, functions, top) = self.header().map_err(|what| format!("neither XML nor .wcsp: {what}"))?;
        self.source.problem.objectives.push(Objective::Cost { initial: 0, top });
        for _ in 0..variables {
            let size = integer(self.word()?)?;
            self.add_variable(size);
        }
        let mut shared = Vec::new();
        for position in 0..functions {
            let (arity, line) = (self.word()?, self.line);
            let form = self.function(arity, &mut shared).map_err(|what| format!("function {position}: {what}"))?;
            self.add_function(form, position, line);
        }
        Ok(())
    }

    /// The numbers of variables and of functions, and the forbidden cost.
    fn header(&mut self) -> Result<(usize, usize, u64)> {
        let (_name, variables) = (self.word()?, natural(self.word()?)?);
        let _largest_domain: i64 = integer(self.word()?)?;
        Ok((variables, natural(self.word()?)?, natural(self.word()?)?))
    }

    /// A negative arity adds the table to those that are `shared`, and `-n` rows reuse the `n`th of them.
    fn function(&mut self, arity: &str, shared: &mut Vec<usize>) -> Result<Form> {
        let arity: isize = integer(arity)?;
        ARITY.check(arity.unsigned_abs())?;
        let list = (0..arity.unsigned_abs()).map(|_| self.variable()).collect::<Result<Vec<_>>>()?;
        let default = match self.word()? {
            "-1" if arity >= 0 => return self.word().and_then(|keyword| self.cost_function(keyword, list)),
            cost => natural(cost)?,
        };
        let rows: isize = integer(self.word()?)?;
        let (mut cells, mut costs) = (Vec::new(), Vec::new());
        for _ in 0..rows {
            for _ in &list {
                cells.push(Some(integer(self.word()?)?));
            }
            costs.push(natural(self.word()?)?);
        }
        if list.is_empty() && rows >= 0 {
            let cost = i64::try_from(*costs.last().unwrap_or(&default)).map_err(|_| "a constant exceeds 63 bits")?;
            return Ok(Form { kind: Kind::SoftExpression, fields: vec![vec![Word::Constant(cost)]] });
        }
        let relations = &mut self.source.problem.relations;
        let relation = if rows < 0 {
            let offered = shared.get(rows.unsigned_abs() - 1).filter(|&&it| relations[it].arity == list.len());
            *offered.ok_or_else(|| format!("there is no shared table {} of this arity", rows.unsigned_abs()))?
        } else {
            relations.push(Relation::new(Semantics::Soft { default }, list.len(), cells, costs));
            relations.len() - 1
        };
        if arity < 0 {
            shared.push(relation);
        }
        Ok(Form { kind: Kind::SoftTable, fields: vec![constant(relation), list] })
    }
}
