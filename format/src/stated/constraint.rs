//! The constraints of all input languages: what each means, and how it is read from the fields of a native file.
//!
//! An entry gives a variant of [`Constraint`]. Below it stand the code and the name of each [`Kind`] that is stored for
//! it, with the expression that reads its fields from `it`, in their order in the file.

use std::collections::BTreeSet;

use super::catalogue::constraints;
use super::cost_function::CostFunction;
use super::expression::{Instruction, Item};
use super::fields::Fields;
use super::keyword::{self, Meaning};
use super::parts::{Arc, Bins, Condition, Connective, Extreme, Occurs, Ranges, Rank, Task, Transition};
use super::terms::{arcs, code, constant, constants, item, items, occurs, or_nil, pair, ranges, start, state, terms};
use crate::error::{Checked, require};
use crate::{Comparison, Semantics};

constraints! { |it|
    /// The list has the relation's arity. A cell that equals the relation's star matches any value.
    Table { list: Vec<Item>, relation: u32 }
    0 Table => it.table(false).map(|(relation, list)| Table { list, relation })?;

    /// A unary table of values and ranges.
    Member { item: Item, ranges: Ranges, semantics: Semantics }
    1 Member => Member {
        semantics: it.choice("semantics", &[Semantics::Supports, Semantics::Conflicts])?,
        item: it.read("list", item)?,
        ranges: it.read("values", ranges)?,
    };

    /// The expression is defined and not 0.
    Intension(code: Vec<Instruction>)
    2 Intension => Intension(it.read("expression", code)?);

    /// Weighted CSP: costs what the relation's [`Costs`](super::Costs) say.
    SoftTable { list: Vec<Item>, relation: u32 }
    3 SoftTable => it.table(true).map(|(relation, list)| SoftTable { list, relation })?;

    /// Weighted CSP: costs the expression's value. An undefined or negative one is forbidden.
    SoftExpression(code: Vec<Instruction>)
    4 SoftExpression => SoftExpression(it.read("expression", code)?);

    /// Some path from `start` to a final state spells the list. The relation's rows are `(from, value, to)`,
    /// with the states numbered from 0 by their first mention.
    Regular { list: Vec<Item>, transitions: u32, start: u32, finals: Vec<u32> }
    5 Regular => Regular {
        transitions: it.relation(false)?,
        list: it.list()?,
        start: it.read("start", state)?,
        finals: it.read("final", |field| terms(field, state))?,
    };

    /// Likewise, from a state that no transition enters to one that none leaves.
    Mdd { list: Vec<Item>, transitions: u32 }
    6 Mdd => Mdd { transitions: it.relation(false)?, list: it.list()? };

    /// Two items are equal only if their value is excepted.
    AllDifferent { list: Vec<Item>, except: Vec<i64> }
    7 AllDifferent => AllDifferent { list: it.list()?, except: it.except()? };

    /// Two lists are equal only if they are an excepted tuple.
    AllDifferentLists { lists: Vec<Vec<Item>>, except: Vec<Vec<i64>> }
    8 AllDifferentLists => it.excepted_rows().map(|(except, lists)| AllDifferentLists { lists, except })?;

    /// [`Constraint::AllDifferent`] on each row and each column.
    AllDifferentMatrix { rows: Vec<Vec<Item>>, except: Vec<i64> }
    9 AllDifferentMatrix => AllDifferentMatrix { except: it.except()?, rows: it.rows()? };

    /// The items whose values are not excepted are equal.
    AllEqual { list: Vec<Item>, except: Vec<i64> }
    10 AllEqual => AllEqual { list: it.list()?, except: it.except()? };

    /// Some two items differ.
    NotAllEqual(list: Vec<Item>)
    11 NotAllEqual => NotAllEqual(it.list()?);

    /// `list[i] + lengths[i]` compares so to `list[i + 1]`. There is one length fewer than items.
    Ordered { list: Vec<Item>, lengths: Option<Vec<Item>>, comparison: Comparison }
    12 Ordered => {
        let (list, lengths) = (it.list()?, it.optional("lengths", items)?);
        if let Some(lengths) = lengths.as_ref().filter(|lengths| lengths.len() != list.len().saturating_sub(1)) {
            return Err(format!("{} items, but {} lengths; expected one fewer", list.len(), lengths.len()));
        }
        Ordered { list, lengths, comparison: it.order()? }
    };

    /// Each list compares so to the next, and in a matrix each column too. The comparison is an order.
    Lex { lists: Vec<Vec<Item>>, is_matrix: bool, comparison: Comparison }
    13 Lex => Lex { is_matrix: it.flag()?, comparison: it.order()?, lists: it.rows()? };

    /// If a value occurs, the one before it in `values` occurs earlier. If `is_covered`, all occur.
    /// Without `values`, they are those of the domains of the list, ascending, and the list holds no expression.
    Precedence { list: Vec<Item>, values: Option<Vec<i64>>, is_covered: bool }
    14 Precedence => {
        let (list, values) = (it.list()?, it.optional("values", constants)?);
        let has_expression = list.iter().any(|item| matches!(item, Item::Expression(_)));
        require(values.is_some() || !has_expression, "it needs values, since the list has an expression")?;
        Precedence { list, values, is_covered: it.flag()? }
    };

    Sum { list: Vec<Item>, coefficients: Option<Vec<Item>>, condition: Condition }
    15 Sum => Sum {
        list: it.list()?,
        coefficients: it.one_each_if_given("coefficients", items)?,
        condition: it.condition()?,
    };

    /// On the number of items that equal one of the values or more.
    Count { list: Vec<Item>, values: Vec<Item>, condition: Condition }
    16 Count => Count { list: it.list()?, values: it.named_list("values")?, condition: it.condition()? };

    /// On the number of distinct values that are not excepted.
    NValues { list: Vec<Item>, except: Vec<i64>, condition: Condition }
    17 NValues => NValues { list: it.list()?, except: it.except()?, condition: it.condition()? };

    /// Each value occurs so often. If `is_closed`, no other does.
    Cardinality { list: Vec<Item>, values: Vec<Item>, occurs: Vec<Occurs>, is_closed: bool }
    18 Cardinality => Cardinality {
        list: it.list()?,
        values: it.named_list("values")?,
        occurs: it.one_each("occurrences", |field| terms(field, occurs))?,
        is_closed: it.flag()?,
    };

    /// On the least or greatest value of a list, which is not empty.
    Extremum { extreme: Extreme, list: Vec<Item>, condition: Condition }
    19 Extremum => Extremum { extreme: it.extreme()?, list: it.nonempty_list()?, condition: it.condition()? };

    /// On the index of some, the first or the last item with that value.
    ExtremumIndex { extreme: Extreme, list: Vec<Item>, start: i64, rank: Rank, condition: Condition }
    20 ExtremumIndex => ExtremumIndex {
        extreme: it.extreme()?,
        list: it.nonempty_list()?,
        start: it.start()?,
        rank: it.rank()?,
        condition: it.condition()?,
    };

    /// The indexed item meets the condition, and by `rank` no earlier or later one does. Without an index some
    /// item meets it. A `<value>` is the condition of being equal to it.
    Element { list: Vec<Item>, start: i64, index: Option<Item>, rank: Rank, condition: Condition }
    21 Element => Element {
        list: it.list()?,
        start: it.start()?,
        index: it.optional("index", item)?,
        rank: it.rank()?,
        condition: it.condition()?,
    };

    /// The row comes first in `starts` and `indices`.
    ElementMatrix { rows: Vec<Vec<Item>>, starts: [i64; 2], indices: [Item; 2], condition: Condition }
    22 ElementMatrix => ElementMatrix {
        starts: it.read("start indices", |field| pair(terms(field, start)?))?,
        indices: it.read("index", |field| pair(items(field)?))?,
        condition: it.condition()?,
        rows: it.rows()?,
    };

    /// Each item is an index of the list, and `list[i] = j` implies `list[j] = i`.
    Channel { list: Vec<Item>, start: i64 }
    23 Channel => Channel { list: it.list()?, start: it.start()? };

    /// Each item of the first is an index of the second, which is no shorter, and `first[i] = j` implies
    /// `second[j] = i`. If they are equally long the converse holds too.
    ChannelLists { lists: [Vec<Item>; 2], starts: [i64; 2] }
    24 ChannelLists => {
        let (first, first_start, second) = (it.list()?, it.start()?, it.list()?);
        require(first.len() <= second.len(), "the first list is longer than the second")?;
        ChannelLists { lists: [first, second], starts: [first_start, it.start()?] }
    };

    /// The value is an index of the list, and `list[i] = 1` exactly where `i` is the value.
    ChannelValue { list: Vec<Item>, start: i64, value: Item }
    25 ChannelValue => ChannelValue { list: it.list()?, start: it.start()?, value: it.read("value", item)? };

    /// Each box has a task for each dimension, at least one. Of any two boxes, one ends by the origin of the other
    /// in some dimension. If `ignores_zero`, a box with a length of 0 is left out.
    NoOverlap { boxes: Vec<Vec<Task>>, ignores_zero: bool }
    26 NoOverlap => NoOverlap { boxes: it.boxes()?, ignores_zero: it.flag()? };

    /// A task runs from its origin until before its end, and has the height at its position. A negative length or
    /// height violates the constraint. The running heights meet the condition at each time from the least origin
    /// to the greatest end, inclusive; or if `only_while_running` (XCSP 2.x) at each time when some task runs.
    Cumulative { tasks: Vec<Task>, heights: Vec<Item>, condition: Condition, only_while_running: bool }
    27 Cumulative => Cumulative {
        tasks: it.tasks()?,
        heights: it.one_each("heights", items)?,
        condition: it.condition()?,
        only_while_running: it.flag()?,
    };

    /// Each item names a bin. A bin's load is the total size of its items.
    BinPacking { list: Vec<Item>, sizes: Vec<i64>, bins: Bins }
    28 BinsInUse => BinPacking {
        list: it.list()?,
        sizes: it.one_each("sizes", constants)?,
        bins: Bins::InUse(it.condition()?),
    },
    29 BinConditions => {
        let (list, sizes, start) = (it.list()?, it.one_each("sizes", constants)?, it.start()?);
        let conditions = [vec![it.condition()?], it.rest(Fields::condition)?].concat();
        BinPacking { list, sizes, bins: Bins::Each { conditions, start } }
    },
    30 BinBounds => {
        let (list, sizes, start) = (it.list()?, it.one_each("sizes", constants)?, it.start()?);
        let comparison = it.comparison()?;
        require(matches!(comparison, Comparison::Le | Comparison::Eq), "operator: expected le or eq")?;
        let conditions = it.named_list("bins")?.into_iter().map(|bound| Condition::Compare(comparison, bound));
        BinPacking { list, sizes, bins: Bins::Each { conditions: conditions.collect(), start } }
    };

    /// Two sums over one list: the weights and the profits, each with its condition.
    Knapsack { list: Vec<Item>, sums: [(Vec<i64>, Condition); 2] }
    31 Knapsack => Knapsack {
        list: it.list()?,
        sums: [
            (it.one_each("weights", constants)?, it.condition()?),
            (it.one_each("profits", constants)?, it.condition()?),
        ],
    };

    /// Each item is the index of its successor, or its own to be left out. The others form exactly one cycle, of
    /// two nodes or more, and of `size` nodes if that is given.
    Circuit { list: Vec<Item>, start: i64, size: Option<Item> }
    32 Circuit => Circuit { list: it.list()?, start: it.start()?, size: it.optional("size", item)? };

    /// Each item has its value. `None` is `*`.
    Instantiation { list: Vec<Item>, values: Vec<Option<i64>> }
    33 Instantiation => Instantiation {
        list: it.list()?,
        values: it.one_each("values", |field| or_nil(field, constant))?,
    };

    /// Some item is not 0. A literal `not(x)` is that expression.
    Clause(list: Vec<Item>)
    34 Clause => Clause(it.list()?);

    /// The lists that are no excepted tuple are equal.
    AllEqualLists { lists: Vec<Vec<Item>>, except: Vec<Vec<i64>> }
    35 AllEqualLists => it.excepted_rows().map(|(except, lists)| AllEqualLists { lists, except })?;

    /// Each item is the flow on its arc. What leaves a node, less what enters it, is its balance. The flows times their
    /// weights meet the condition, if there is a `cost`.
    Flow { list: Vec<Item>, arcs: Vec<Arc>, balance: Vec<Item>, cost: Option<(Vec<Item>, Condition)> }
    36 Flow => {
        let (list, balance) = (it.list()?, it.read("balance", items)?);
        let arcs = it.one_each("arcs", |field| arcs(field, balance.len()))?;
        let cost = if it.is_done() { None } else { Some((it.one_each("weights", items)?, it.condition()?)) };
        Flow { list, arcs, balance, cost }
    };

    /// A table whose cells are conditions, or `None` for `*`. A row matches if each item meets its cell.
    HybridTable { list: Vec<Item>, rows: Vec<Vec<Option<Condition>>>, semantics: Semantics }
    37 HybridTable => {
        let semantics = it.choice("semantics", &[Semantics::Supports, Semantics::Conflicts])?;
        let list = it.nonempty_list()?;
        HybridTable { rows: it.rest(|it| list.iter().map(|_| it.hybrid_cell(&list)).collect())?, list, semantics }
    };

    /// Some path of transitions from one of `starts` to one of `finals` spells the list.
    Automaton { list: Vec<Item>, starts: Vec<u32>, finals: Vec<u32>, transitions: Vec<Transition> }
    38 RegularOnConditions => Automaton {
        list: it.list()?,
        transitions: it.transitions()?,
        starts: vec![it.read("start", state)?],
        finals: it.read("final", |field| terms(field, state))?,
    },
    39 MddOnConditions => {
        let (list, transitions) = (it.list()?, it.transitions()?);
        let (left, entered): (BTreeSet<u32>, BTreeSet<u32>) = transitions.iter().map(|it| (it.from, it.to)).unzip();
        let [starts, finals] = [&left - &entered, &entered - &left].map(Vec::from_iter);
        Automaton { list, starts, finals, transitions }
    };

    /// Hard constraints as the operands of a connective, one or more. One with an undefined item does not hold, so its
    /// negation does. Reification is `Iff` or `IfThen` of a constraint and an intension of one variable.
    Logic { connective: Connective, operands: Vec<Constraint> }
    40 Logic => {
        let (connective, operands) = (it.connective()?, it.rest(operand)?);
        let counts = match connective {
            Connective::Not => 1..=1,
            Connective::IfThen => 2..=2,
            Connective::IfThenElse => 3..=3,
            _ => 1..=usize::MAX,
        };
        require(counts.contains(&operands.len()), "it has a wrong number of constraints")?;
        Logic { connective, operands }
    };

    /// Weighted CSP: costs the total of these.
    SoftGlobal(functions: Vec<CostFunction>)
    41 CostFunction => match keyword::read(it)? {
        Meaning::Total(functions) => SoftGlobal(functions),
        Meaning::Expression(code) => SoftExpression(code),
        Meaning::AllDifferent(list, except) => AllDifferent { list, except },
    };
}

/// A hard constraint inside a logical one.
fn operand(it: &mut Fields) -> Checked<Constraint> {
    let (code, mut fields) = it.nested()?;
    let is_hard = |kind: &Kind| !matches!(kind, Kind::SoftTable | Kind::SoftExpression | Kind::CostFunction);
    Constraint::read(Kind::of_code(code).filter(is_hard).ok_or("an operand is of no hard kind")?, &mut fields)
}
