//! Every constraint that an instance can state, and how it is loaded.
//!
//! Most are rewritten by `load` into predicates, sums and tables. One that the engines gain from seeing whole is a
//! [`Global`](arcwise_model::global::Global). It has a folder here, with its meaning, its decomposition, its propagators,
//! its clauses, its violation for local search and its tests.

pub mod all_different;
pub mod circuit;
pub mod cumulative;
pub mod element;
mod load;
#[cfg(test)]
mod tests;
mod value_space;

use arcwise_format::stated::{Constraint as Stated, Item};
use load::code::any;
use load::{Loaded, Loader};
pub use load::{load, load_some};

impl Loader<'_> {
    fn constraint(&mut self, stated: &Stated) -> Loaded {
        match stated {
            Stated::Table { list, relation } => self.table(list, *relation),
            Stated::Member { item, ranges, semantics } => self.unary_table(item, ranges, *semantics),
            Stated::Intension(instructions) => self.rewritten(instructions).and_then(|code| self.claim(code)),
            Stated::SoftTable { list, relation } => self.soft_table(list, *relation),
            Stated::SoftExpression(instructions) => self.soft_expression(instructions),
            Stated::Regular { list, transitions, start, finals } => self.regular(list, *transitions, *start, finals),
            Stated::Mdd { list, transitions } => self.mdd(list, *transitions),
            Stated::AllDifferent { list, except } => self.all_different(list, except),
            Stated::AllDifferentLists { lists, except } => self.all_different_lists(lists, except),
            Stated::AllDifferentMatrix { rows, except } => {
                rows.iter().chain(&columns(rows)).try_for_each(|list| self.all_different(list, except))
            }
            Stated::AllEqual { list, except } => self.all_equal(list, except),
            Stated::NotAllEqual(list) => self.not_all_equal(list),
            Stated::Ordered { list, lengths, comparison } => self.ordered(list, lengths.as_deref(), *comparison),
            Stated::Lex { lists, is_matrix, comparison } => {
                self.lex(lists, *comparison)?;
                if *is_matrix { self.lex(&columns(lists), *comparison) } else { Ok(()) }
            }
            Stated::Precedence { list, values, is_covered } => self.precedence(list, values.as_deref(), *is_covered),
            Stated::Sum { list, coefficients, condition } => self.sum(list, coefficients.as_deref(), condition),
            Stated::Count { list, values, condition } => self.count(list, values, condition),
            Stated::NValues { list, except, condition } => self.n_values(list, except, condition),
            Stated::Cardinality { list, values, occurs, is_closed } => {
                self.cardinality(list, values, occurs, *is_closed)
            }
            Stated::Extremum { extreme, list, condition } => self.extremum(*extreme, list, condition),
            Stated::ExtremumIndex { extreme, list, start, rank, condition } => {
                self.extremum_index(*extreme, list, *start, *rank, condition)
            }
            Stated::Element { list, start, index, rank, condition } => {
                self.element(list, *start, index.as_ref(), *rank, condition)
            }
            Stated::ElementMatrix { rows, starts, indices, condition } => {
                self.element_matrix(rows, *starts, indices, condition)
            }
            Stated::Channel { list, start } => self.channel([list, list], [*start; 2]),
            Stated::ChannelLists { lists: [first, second], starts } => self.channel([first, second], *starts),
            Stated::ChannelValue { list, start, value } => self.channel_value(list, *start, value),
            Stated::NoOverlap { boxes, ignores_zero } => self.no_overlap(boxes, *ignores_zero),
            Stated::Cumulative { tasks, heights, condition, only_while_running } => {
                self.cumulative(tasks, heights, condition, *only_while_running)
            }
            Stated::BinPacking { list, sizes, bins } => self.bin_packing(list, sizes, bins),
            Stated::Knapsack { list, sums } => sums.iter().try_for_each(|(weights, condition)| {
                self.sum(list, Some(&weights.iter().copied().map(Item::Constant).collect::<Vec<_>>()), condition)
            }),
            Stated::Circuit { list, start, size } => self.circuit(list, *start, size.as_ref()),
            Stated::Instantiation { list, values } => self.instantiation(list, values),
            Stated::Clause(list) => self.literals(list).and_then(|literals| self.claim(any(literals))),
            Stated::AllEqualLists { lists, except } => self.all_equal_lists(lists, except),
            Stated::Flow { list, arcs, balance, cost } => {
                self.flow(list, arcs, balance)?;
                cost.iter().try_for_each(|(weights, condition)| self.sum(list, Some(weights), condition))
            }
            Stated::HybridTable { list, rows, semantics } => self.hybrid_table(list, rows, *semantics),
            Stated::Automaton { list, starts, finals, transitions } => {
                self.automaton(list, [starts, finals], transitions)
            }
            Stated::Logic { connective, operands } => self.logic(*connective, operands),
            Stated::SoftGlobal(functions) => functions.iter().try_for_each(|function| self.cost_function(function)),
        }
    }
}

fn columns<T: Clone>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..rows.first().map_or(0, Vec::len)).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}
