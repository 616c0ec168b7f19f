//! The keywords of toulbar2's cost functions: the parameters of each, and what it means.

use super::cost_function::{CostFunction, FORBIDDEN, Measure, WeightedAutomaton};
use super::expression::Operator::{self, *};
use super::expression::{Instruction, Item};
use super::fields::Fields;
use super::terms::{constant, constants};
use crate::Comparison;
use crate::error::{Checked, require};

macro_rules! keywords {
    ($($keyword:ident)*) => {
        /// In the order of their codes. `format-spec.md` gives the fields of each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($keyword),* }

        const KEYWORDS: &[Keyword] = &[$(Keyword::$keyword),*];
    };
}

keywords! {
    AtLeast Above AtMost Below Equal Disj Sdisj Salldiff Walldiff Salldiffkp Alldiff Sgcc Sgccdp Wgcc Sgcckp Gcc Ssame Wsame
    Wsamegcc Samong Wamong Wvaramong Wsum Wvarsum Woverlap Wdiverse Knapsack Knapsackp Knapsackv Clique Max Sregular Wregular
}

/// In the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    Var,
    Dec,
    Wdec,
    Hard,
    Lin,
    Quad,
}

pub enum Meaning {
    Total(Vec<CostFunction>),
    Expression(Vec<Instruction>),
    /// With the excepted values.
    AllDifferent(Vec<Item>, Vec<i64>),
}

/// How a violation is paid for.
#[derive(Clone, Copy)]
struct Price {
    metric: Metric,
    unit: i64,
}

const HARD: Price = Price { metric: Metric::Hard, unit: FORBIDDEN };

pub fn read(it: &mut Fields) -> Checked<Meaning> {
    use Keyword as K;
    let (keyword, list) = (it.choice("keyword", KEYWORDS)?, it.nonempty_list()?);
    require(are_variables(&list), "its scope is not variables")?;
    let (last, front) = (&list[list.len() - 1], &list[..list.len() - 1]);
    Ok(Meaning::Total(match keyword {
        K::AtLeast | K::Above | K::AtMost | K::Below | K::Equal | K::Disj | K::Sdisj => arithmetic(keyword, &list, it)?,
        K::Salldiff | K::Walldiff => {
            let price = price(it)?;
            let measure = if price.metric == Metric::Dec { Measure::Pairs } else { price.measure() };
            vec![CostFunction::Repeats { list, measure, unit: price.unit }]
        }
        K::Salldiffkp => return price(it).map(|_| Meaning::AllDifferent(list, Vec::new())),
        K::Alldiff => return Ok(Meaning::AllDifferent(list, it.except()?)),
        K::Sgcc => soft_cardinality(list, it)?,
        K::Sgccdp | K::Wgcc => cardinality(&list, price(it)?, &rows(it)?),
        K::Sgcckp => price(it).and_then(|_| Ok(cardinality(&list, HARD, &rows(it)?)))?,
        K::Gcc => cardinality(&list, HARD, &rows(it)?),
        K::Ssame => {
            let (unit, lists) = (unit(it)?, [it.list()?, it.one_each("in the second list", super::terms::items)?]);
            require(lists.iter().all(|list| are_variables(list)), "its lists are not variables")?;
            vec![CostFunction::Surplus { lists, measure: Measure::Linear, unit }]
        }
        K::Wsame | K::Wsamegcc => {
            let (price, (first, second)) = (price(it)?, halves(&list)?);
            let bounds = if keyword == K::Wsamegcc { rows(it)? } else { Vec::new() };
            let surplus = |a: &[Item], b: &[Item]| {
                vec![CostFunction::Surplus { lists: [a.into(), b.into()], measure: price.measure(), unit: price.unit }]
            };
            let counts = |half| cardinality(half, price, &bounds);
            [surplus(first, second), surplus(second, first), counts(first), counts(second)].concat()
        }
        K::Samong => {
            let (price, low, high) = (price(it)?, integer(it)?, integer(it)?);
            vec![price.gap(members(&list, &it.read("values", constants)?), Some(low), Some(high))]
        }
        K::Wamong => {
            let (price, values) = (price(it)?, it.read("values", constants)?);
            vec![price.gap(members(&list, &values), Some(integer(it)?), Some(integer(it)?))]
        }
        K::Wvaramong => {
            let (price, counted) = (price(it)?, members(front, &it.read("values", constants)?));
            vec![price.compare([counted, vec![apply(Neg, [last])]].concat(), Comparison::Eq, 0)]
        }
        K::Wsum => vec![price(it)?.compare(list, it.comparison()?, integer(it)?)],
        K::Wvarsum => vec![price(it)?.compare([front, &[apply(Neg, [last])]].concat(), it.comparison()?, 0)],
        K::Woverlap => {
            let overlaps = |(x, y)| apply(And, [&apply(Eq, [x, y]), &test(Ne, x, 0)]);
            let terms = halves(&list).map(|(first, second)| first.iter().zip(second).map(overlaps).collect())?;
            vec![price(it)?.compare(terms, it.comparison()?, integer(it)?)]
        }
        K::Wdiverse | K::Knapsack | K::Knapsackp | K::Knapsackv | K::Clique => vec![linear(keyword, &list, it)?],
        K::Max => return greatest(&list, it).map(Meaning::Expression),
        K::Sregular => {
            let (price, states) = (price(it)?, integer(it)?);
            let mut free = || rows(it).map(|states| states.into_iter().map(|[state]| [state, 0]).collect());
            let (starts, finals) = (free()?, free()?);
            let transitions = rows(it)?.into_iter().map(|[from, value, to]| [from, value, to, 0]).collect();
            vec![automaton(list, states, WeightedAutomaton { starts, finals, transitions }, price.unit)?]
        }
        K::Wregular => {
            let (states, starts, finals, transitions) = (integer(it)?, rows(it)?, rows(it)?, rows(it)?);
            vec![automaton(list, states, WeightedAutomaton { starts, finals, transitions }, FORBIDDEN)?]
        }
    }))
}

fn arithmetic(keyword: Keyword, list: &[Item], it: &mut Fields) -> Checked<Vec<CostFunction>> {
    let [x, y] = list else { return Err("an arithmetic function has two variables".into()) };
    let (first, second) = (integer(it)?, integer(it)?);
    let before = |a: &Item, length: i64, b: &Item| apply(Le, [&test(Add, a, length), b]);
    let overlap = apply(Not, [&apply(Or, [&before(x, first, y), &before(y, second, x)])]);
    let paid_if = |test: Item, unit| Price { metric: Metric::Hard, unit }.gap(vec![test], None, Some(0));
    // By how much `x` exceeds `y + first`, the excess; or the opposite; and one more if the comparison is strict.
    let excess = apply(Sub, [x, &test(Add, y, first)]);
    let terms = match keyword {
        Keyword::Disj => return Ok(vec![paid_if(overlap, unit(it)?)]),
        Keyword::Sdisj => {
            let (x_max, y_max) = (integer(it)?, integer(it)?);
            let clash = apply(And, [&test(Lt, x, x_max), &test(Lt, y, y_max), &overlap]);
            let forbidden = [test(Gt, x, x_max), test(Gt, y, y_max), clash].map(|test| paid_if(test, FORBIDDEN));
            let absent = [paid_if(test(Eq, x, x_max), unit(it)?), paid_if(test(Eq, y, y_max), unit(it)?)];
            return Ok(forbidden.into_iter().chain(absent).collect());
        }
        Keyword::AtLeast => vec![apply(Neg, [&excess])],
        Keyword::Above => vec![apply(Neg, [&excess]), Item::Constant(1)],
        Keyword::AtMost => vec![excess],
        Keyword::Below => vec![excess, Item::Constant(1)],
        _ => vec![apply(Abs, [&excess])],
    };
    let each_unit = Price { metric: Metric::Lin, unit: 1 };
    Ok(vec![HARD.gap(terms.clone(), None, Some(second)), each_unit.gap(terms, None, Some(0))])
}

fn soft_cardinality(list: Vec<Item>, it: &mut Fields) -> Checked<Vec<CostFunction>> {
    let price = price(it)?;
    let weighted = |[value, low, high, shortage, excess]: [i64; 5]| {
        require(shortage >= 0 && excess >= 0, "a weight is negative")?;
        let (terms, units) = (members(&list, &[value]), [shortage, excess]);
        Ok(CostFunction::Gap { terms, low: Some(low), high: Some(high), measure: Measure::Linear, units })
    };
    match price.metric {
        Metric::Var => Ok(vec![CostFunction::Cardinality { bounds: rows(it)?, unit: price.unit, list }]),
        Metric::Wdec => rows(it)?.into_iter().map(weighted).collect(),
        _ => Ok(cardinality(&list, price, &rows(it)?)),
    }
}

fn cardinality(list: &[Item], price: Price, bounds: &[[i64; 3]]) -> Vec<CostFunction> {
    bounds.iter().map(|&[value, low, high]| price.gap(members(list, &[value]), Some(low), Some(high))).collect()
}

/// The hard constraints that bound a sum.
fn linear(keyword: Keyword, list: &[Item], it: &mut Fields) -> Checked<CostFunction> {
    let (bound, mut terms) = (integer(it)?, Vec::new());
    let weighed = |item: &Item, value, weight| test(Mul, &test(Eq, item, value), weight);
    match keyword {
        Keyword::Wdiverse => {
            terms.extend(list.iter().zip(it.one_each("values", constants)?).map(|(x, v)| test(Ne, x, v)))
        }
        Keyword::Knapsack => {
            terms.extend(list.iter().zip(it.one_each("weights", constants)?).map(|(x, weight)| weighed(x, 1, weight)));
        }
        Keyword::Knapsackp => {
            for item in list {
                terms.extend(rows(it)?.into_iter().map(|[value, weight]| weighed(item, value, weight)));
            }
        }
        Keyword::Knapsackv => {
            terms.extend(triples(list, it)?.iter().map(|(item, value, weight)| weighed(item, *value, *weight)));
        }
        _ => {
            for item in list.chunks(1) {
                terms.extend(members(item, &it.read("values", constants)?));
            }
            return Ok(HARD.gap(terms, None, Some(bound)));
        }
    }
    Ok(HARD.gap(terms, Some(bound), None))
}

/// The greatest of the costs of the variables' values. Where a value has two costs, the last counts.
fn greatest(list: &[Item], it: &mut Fields) -> Checked<Vec<Instruction>> {
    let (default, costs) = (unit(it)?, triples(list, it)?);
    require(costs.iter().all(|&(_, _, cost)| cost >= 0), "a cost is negative")?;
    let mut code = Vec::new();
    // An infinite cost is an undefined value.
    let constant =
        |cost| Vec::from(&if cost == FORBIDDEN { test(Div, &Item::Constant(0), 0) } else { Item::Constant(cost) });
    for item in list {
        let own = || costs.iter().filter(|(variable, ..)| variable == item);
        for &(_, value, cost) in own().rev() {
            code.extend(Vec::from(&test(Eq, item, value)).into_iter().chain(constant(cost)));
        }
        code.extend(constant(default));
        code.extend(own().map(|_| Instruction::Apply(If, 3)));
    }
    code.push(Instruction::Apply(Max, list.len() as u32));
    Ok(code)
}

fn automaton(list: Vec<Item>, states: i64, automaton: WeightedAutomaton, unit: i64) -> Checked<CostFunction> {
    let ends = automaton.starts.iter().chain(&automaton.finals).map(|end| end[0]);
    let mut named = ends.clone().chain(automaton.transitions.iter().flat_map(|step| [step[0], step[2]]));
    if let Some(state) = named.find(|&state| state >= states) {
        return Err(format!("its automaton has {states} states, numbered from 0, but names state {state}"));
    }
    let mut numbers = ends.chain(automaton.transitions.iter().flat_map(|step| step[..3].to_vec()));
    require(numbers.all(|number| u32::try_from(number).is_ok()), "a state or a value is out of range")?;
    Ok(CostFunction::Automaton { list, automaton, unit })
}

impl Price {
    fn measure(self) -> Measure {
        match self.metric {
            Metric::Hard => Measure::Step,
            Metric::Quad => Measure::Square,
            _ => Measure::Linear,
        }
    }

    fn gap(self, terms: Vec<Item>, low: Option<i64>, high: Option<i64>) -> CostFunction {
        CostFunction::Gap { terms, low, high, measure: self.measure(), units: [self.unit; 2] }
    }

    fn compare(self, terms: Vec<Item>, comparison: Comparison, bound: i64) -> CostFunction {
        match comparison {
            Comparison::Eq => self.gap(terms, Some(bound), Some(bound)),
            Comparison::Ne => self.gap(vec![test(Eq, &apply(Add, &terms), bound)], None, Some(0)),
            Comparison::Ge => self.gap(terms, Some(bound), None),
            Comparison::Gt => self.gap([terms, vec![Item::Constant(-1)]].concat(), Some(bound), None),
            Comparison::Le => self.gap(terms, None, Some(bound)),
            Comparison::Lt => self.gap([terms, vec![Item::Constant(1)]].concat(), None, Some(bound)),
        }
    }
}

fn price(it: &mut Fields) -> Checked<Price> {
    use Metric::*;
    Ok(Price { metric: it.choice("metric", &[Var, Dec, Wdec, Hard, Lin, Quad])?, unit: unit(it)? })
}

fn unit(it: &mut Fields) -> Checked<i64> {
    it.read("cost", |field| constant(field).and_then(|unit| require(unit >= 0, "it is negative").map(|()| unit)))
}

fn integer(it: &mut Fields) -> Checked<i64> {
    it.read("parameter", constant)
}

/// A field of rows end to end.
fn rows<const N: usize>(it: &mut Fields) -> Checked<Vec<[i64; N]>> {
    let cells = it.read("parameters", constants)?;
    let (rows, rest) = cells.as_chunks();
    require(rest.is_empty(), "a row of parameters is not whole").map(|()| rows.to_vec())
}

/// A field of rows that are a variable of the scope and two constants.
fn triples(scope: &[Item], it: &mut Fields) -> Checked<Vec<(Item, i64, i64)>> {
    let scope: std::collections::HashSet<&Item> = scope.iter().collect();
    let triple = |row: &[Item]| match *row {
        [ref variable, Item::Constant(a), Item::Constant(b)] if scope.contains(variable) => {
            Ok((variable.clone(), a, b))
        }
        _ => Err("expected a variable of the scope and two integers".into()),
    };
    it.list()?.chunks(3).map(triple).collect()
}

fn are_variables(list: &[Item]) -> bool {
    list.iter().all(|item| matches!(item, Item::Variable(_)))
}

fn halves(list: &[Item]) -> Checked<(&[Item], &[Item])> {
    require(list.len().is_multiple_of(2), "its scope is not two equally long lists")
        .map(|()| list.split_at(list.len() / 2))
}

/// For each item, whether it has one of the values.
fn members(list: &[Item], values: &[i64]) -> Vec<Item> {
    let values: Vec<Item> = values.iter().copied().map(Item::Constant).collect();
    list.iter().map(|item| apply(In, std::iter::once(item).chain(&values))).collect()
}

fn test(operator: Operator, item: &Item, constant: i64) -> Item {
    apply(operator, [item, &Item::Constant(constant)])
}

fn apply<'a>(operator: Operator, operands: impl IntoIterator<Item = &'a Item>) -> Item {
    let operands: Vec<Vec<Instruction>> = operands.into_iter().map(Vec::from).collect();
    Item::Expression([operands.concat(), vec![Instruction::Apply(operator, operands.len() as u32)]].concat().into())
}
