//! The variables that a constraint names.

use super::{Bins, Condition, Constraint, Instruction, Item, Occurs, Task};

impl Constraint {
    /// Ascending, and each once.
    pub fn variables(&self) -> Vec<u32> {
        let code = match self {
            Constraint::Intension(code) | Constraint::SoftExpression(code) => code.clone(),
            _ => self.items().into_iter().flat_map(Vec::from).collect(),
        };
        let variable =
            |instruction| if let Instruction::Variable(variable) = instruction { Some(variable) } else { None };
        let mut variables: Vec<u32> = code.into_iter().filter_map(variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    fn items(&self) -> Vec<&Item> {
        use Constraint::*;
        match self {
            Intension(_) | SoftExpression(_) => Vec::new(),
            Member { item, .. } => vec![item],
            Table { list, .. }
            | SoftTable { list, .. }
            | Regular { list, .. }
            | Mdd { list, .. }
            | AllDifferent { list, .. }
            | AllEqual { list, .. }
            | NotAllEqual(list)
            | Precedence { list, .. }
            | Channel { list, .. }
            | Instantiation { list, .. }
            | Clause(list) => list.iter().collect(),
            AllDifferentLists { lists, .. } | AllDifferentMatrix { rows: lists, .. } | Lex { lists, .. } => {
                lists.iter().flatten().collect()
            }
            ChannelLists { lists, .. } => lists.iter().flatten().collect(),
            Ordered { list, lengths, .. } => list.iter().chain(lengths.iter().flatten()).collect(),
            Sum { list, coefficients, condition } => {
                list.iter().chain(coefficients.iter().flatten()).chain(operand(condition)).collect()
            }
            Count { list, values, condition } => list.iter().chain(values).chain(operand(condition)).collect(),
            NValues { list, condition, .. }
            | Extremum { list, condition, .. }
            | ExtremumIndex { list, condition, .. }
            | BinPacking { list, bins: Bins::InUse(condition), .. } => list.iter().chain(operand(condition)).collect(),
            Cardinality { list, values, occurs, .. } => {
                let exact = occurs
                    .iter()
                    .filter_map(|occurs| if let Occurs::Exactly(item) = occurs { Some(item) } else { None });
                list.iter().chain(values).chain(exact).collect()
            }
            Element { list, index, condition, .. } => list.iter().chain(index).chain(operand(condition)).collect(),
            ElementMatrix { rows, indices, condition, .. } => {
                rows.iter().flatten().chain(indices).chain(operand(condition)).collect()
            }
            ChannelValue { list, value, .. } => list.iter().chain([value]).collect(),
            NoOverlap { boxes, .. } => boxes.iter().flatten().flat_map(fields).collect(),
            Cumulative { tasks, heights, condition, .. } => {
                tasks.iter().flat_map(fields).chain(heights).chain(operand(condition)).collect()
            }
            BinPacking { list, bins: Bins::Each { conditions, .. }, .. } => {
                list.iter().chain(conditions.iter().filter_map(operand)).collect()
            }
            Knapsack { list, sums } => list.iter().chain(sums.iter().filter_map(|sum| operand(&sum.1))).collect(),
            Circuit { list, size, .. } => list.iter().chain(size).collect(),
        }
    }
}

fn operand(condition: &Condition) -> Option<&Item> {
    if let Condition::Compare(_, item) = condition { Some(item) } else { None }
}

fn fields(task: &Task) -> impl Iterator<Item = &Item> {
    [&task.origin, &task.length, &task.end].into_iter().flatten()
}
