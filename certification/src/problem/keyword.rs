//! The keywords of toulbar2's cost functions, and their parameters. Reading and exporting both follow this table.

use Parameter::*;

/// In place of a cost of `.cfn` or of a parameter: `inf`.
pub const FORBIDDEN: i64 = i64::MAX;
/// In the order of their codes.
pub const METRICS: [&str; 6] = ["var", "dec", "wdec", "hard", "lin", "quad"];
/// In the order of the codes of comparisons.
pub const COMPARATORS: [&str; 6] = ["==", "!=", ">=", ">", "<=", "<"];

/// Each is one field, unless it says otherwise. A row is spelt with a letter for each cell: `i` for an integer, `c` for
/// a cost and `v` for a variable.
#[derive(Clone, Copy)]
pub enum Parameter {
    /// One of these.
    Metric(&'static [&'static str]),
    Comparator,
    One(&'static str),
    Rows(&'static str),
    /// Rows `iii`, or `iiicc` under the metric `wdec`.
    Bounds,
    /// An integer for each variable of the scope.
    Each,
    /// A field of rows for each variable of the scope.
    RowsOfEach(&'static str),
    /// Two fields of variables.
    TwoLists,
    /// No field: a list that is empty or left out.
    Deltas,
}

/// With its name in `.cfn`, if it has one.
pub type Named = (&'static str, Parameter);

const VAR: Named = ("metric", Metric(&["var"]));
const HARD: Named = ("metric", Metric(&["hard"]));
const GAP: Named = ("metric", Metric(&["hard", "lin", "quad"]));
const COST: Named = ("cost", One("c"));
const INTEGER: Named = ("", One("i"));
const PRICE: Named = ("", One("c"));
const BOUNDS: Named = ("bounds", Bounds);
const VALUES: Named = ("values", Rows("i"));
const MIN: Named = ("min", One("i"));
const MAX: Named = ("max", One("i"));
const COMPARATOR: Named = ("comparator", Comparator);
const TO: Named = ("to", One("i"));
const CAPACITY: Named = ("capacity", One("i"));
const STATES: Named = ("nb_states", One("i"));
const DELTAS: Named = ("deltacosts", Deltas);

/// In the order of their codes: the names of each, of which the first stands for all, and its parameters.
pub const KEYWORDS: [(&[&str], &[Named]); 33] = [
    (&[">="], &[INTEGER; 2]),
    (&[">"], &[INTEGER; 2]),
    (&["<="], &[INTEGER; 2]),
    (&["<"], &[INTEGER; 2]),
    (&["="], &[INTEGER; 2]),
    (&["disj"], &[INTEGER, INTEGER, PRICE]),
    (&["sdisj"], &[INTEGER, INTEGER, INTEGER, INTEGER, PRICE, PRICE]),
    (&["salldiff", "salldiffdp"], &[("metric", Metric(&["var", "dec"])), COST]),
    (&["walldiff", "walldifferent"], &[GAP, COST]),
    (&["salldiffkp"], &[HARD, COST]),
    (&["alldiff"], &[("exceptedvalues", Rows("i")), DELTAS]),
    (&["sgcc"], &[("metric", Metric(&["var", "dec", "wdec"])), COST, BOUNDS]),
    (&["sgccdp"], &[VAR, COST, BOUNDS]),
    (&["wgcc"], &[GAP, COST, BOUNDS]),
    (&["sgcckp"], &[HARD, COST, BOUNDS]),
    (&["gcc"], &[BOUNDS, DELTAS]),
    (&["ssame"], &[COST, ("", TwoLists)]),
    (&["wsame"], &[GAP, COST]),
    (&["wsamegcc"], &[GAP, COST, BOUNDS]),
    (&["samong", "samongdp"], &[VAR, COST, MIN, MAX, VALUES]),
    (&["wamong"], &[GAP, COST, VALUES, MIN, MAX]),
    (&["wvaramong"], &[HARD, COST, VALUES]),
    (&["wsum"], &[GAP, COST, COMPARATOR, TO]),
    (&["wvarsum"], &[HARD, COST, COMPARATOR]),
    (&["woverlap"], &[GAP, COST, COMPARATOR, TO]),
    (&["wdiverse", "whdiverse", "wtdiverse"], &[("distance", One("i")), ("values", Each)]),
    (&["knapsack"], &[CAPACITY, ("weights", Each)]),
    (&["knapsackp"], &[CAPACITY, ("weights", RowsOfEach("ii"))]),
    (&["knapsackv"], &[CAPACITY, ("weightedvalues", Rows("vii"))]),
    (&["clique"], &[("rhs", One("i")), ("values", RowsOfEach("i"))]),
    (&["max", "smaxdp"], &[("defaultcost", One("c")), ("tuples", Rows("vic"))]),
    (
        &["sregular", "sregulardp"],
        &[VAR, COST, STATES, ("starts", Rows("i")), ("ends", Rows("i")), ("transitions", Rows("iii"))],
    ),
    (&["wregular"], &[STATES, ("starts", Rows("ic")), ("ends", Rows("ic")), ("transitions", Rows("iiic"))]),
];

/// The row of `Bounds` under a metric.
pub fn bounds_row(metric: &str) -> &'static str {
    if metric == "wdec" { "iiicc" } else { "iii" }
}
