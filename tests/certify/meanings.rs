//! `certify answer` on each constraint of XCSP3, at the edges of its definition.

use crate::certify;

/// Checks constraints on constants, and on `x[]` in `1..5 9`, which is `1 2 1`. In short, `a:1 2; b c='d':3` is
/// `<a>1 2</a><b c='d'>3</b>`.
#[track_caller]
fn assert_meaning(tag: &str, holding: &[&str], violated: &[&str]) {
    let element = |tag: &str, text: &str| format!("<{tag}>{text}</{}>", tag.split(' ').next().unwrap());
    let child = |part: &str| part.split_once(':').map_or(part.into(), |(tag, text)| element(tag, text));
    for (cases, expected) in [(holding, true), (violated, false)] {
        for case in cases {
            let constraint = element(tag, &case.split("; ").map(child).collect::<String>());
            let variables = "<variables><array id='x' size='[3]'> 9 2..5 1..3 </array></variables>";
            let xml = format!("<instance format='XCSP3'>{variables}<constraints>{constraint}</constraints></instance>");
            let verdict = certify("answer", &[xml.as_bytes(), b"SAT\n1 2 1\n"]);
            assert_eq!(verdict.is_ok(), expected, "{constraint}: {verdict:?}");
            assert!(verdict.err().is_none_or(|message| message.contains("violated: ")), "{constraint}");
        }
    }
}

#[test]
fn operators_take_any_number_of_operands() {
    let holding = ["eq(add(x[]),4,sqr(-2),dist(1,5))", "xor(1,2,3)", "iff(1,2,3)", "iff(0,0,0)", "notin(1,set())"];
    assert_meaning("intension", &holding, &["ne(x[])", "eq(x[])", "xor(x[0..1])", "iff(0,0,1)", "in(3,set(x[]))"]);
}

#[test]
fn an_undefined_item_violates_its_constraint_unless_it_is_guarded() {
    assert_meaning("intension", &["imp(0,div(1,0))", "imp(div(1,0),1)"], &["imp(1,div(1,0))", "not(mul(0,div(1,0)))"]);
    assert_meaning("clause", &["0 not(0)"], &["0 not(x[0])", "1 div(1,0)"]);
}

#[test]
fn a_star_matches_any_value() {
    let holding = ["list:x[]; supports:(2,2,2)(1,*,1)", "list:x[]; conflicts:", "list:x[1]; supports:7 0..2"];
    let violated = ["list:x[]; conflicts:(*,2,*)", "list:x[]; supports:", "list:x[1]; conflicts:*"];
    assert_meaning("extension", &holding, &violated);
    assert_meaning("instantiation", &["list:x[]; values:1 * 1"], &["list:x[]; values:1x3"]);
}

#[test]
fn some_path_of_an_automaton_spells_the_list() {
    let ending_in = |finals| format!("list:x[]; transitions:(a,1,b)(a,1,c)(c,2,a); start:a; final:{finals}");
    assert_meaning("regular", &[&ending_in("b"), &ending_in("z c")], &[&ending_in("a")]);
    let spelling = |list| format!("list:{list}; transitions:(n,2,t)(r,1,n)");
    assert_meaning("mdd", &[&spelling("1 2")], &[&spelling("1"), &spelling("2"), &spelling("1 1")]);
}

#[test]
fn excepted_values_may_repeat() {
    let holding = ["list:x[]; except:1", "list:1 2; list:1 3", "list:1 2; list:1 2; except:(1,2)", "matrix:(1,2)(2,1)"];
    let violated = ["x[]", "list:1 2; list:2 1; list:1 2; except:(2,1)", "matrix:(1,2)(1,3)", "matrix:(1,1)(2,3)"];
    assert_meaning("allDifferent", &holding, &violated);
    assert_meaning("allEqual", &["list:x[]; except:2"], &["x[]"]);
    assert_meaning("nValues", &["list:x[]; except:2; condition:(eq,1)"], &["list:x[]; condition:(ne,2)"]);
}

#[test]
fn orders_count_lengths_and_columns() {
    let holding = ["list:x[]; lengths:1 -1; operator:le", "list:3 3 1; operator:ge"];
    assert_meaning("ordered", &holding, &["list:x[]; lengths:1 -1; operator:lt", "list:3 3 1; operator:gt"]);
    let holding = ["list:1 0; list:2 -1; operator:lt", "matrix:(0,1)(1,0); operator:lt"];
    assert_meaning("lex", &holding, &["matrix:(1,0)(2,3); operator:le", "list:x[]; list:x[]; operator:gt"]);
}

#[test]
fn precedence_takes_its_values_from_the_domains_if_it_has_none() {
    let holding = ["x[]", "list:x[]; values:1 2 7", "list:x[]; values covered='true':1 2", "list:5 1 2; values:1 2"];
    let violated = ["x[1] x[0]", "x[1]", "x[] 4", "list:x[]; values:7 1", "list:x[]; values covered='true':1 2 7"];
    assert_meaning("precedence", &holding, &violated);
    assert_meaning("precedence covered='true'", &["x[] 3 4 5 9"], &["x[] 3 4 5"]);
}

#[test]
fn sums_and_counts_meet_their_conditions() {
    let holding = ["list:x[]; coeffs:x[]; condition:(in,6..7)", "list:9223372036854775807x2; condition:(gt,0)"];
    assert_meaning("sum", &holding, &["list:x[]; condition:(notin,{3,4})", "list:x[]; condition:(in,{})"]);
    let counting = |count| format!("list:x[]; values:1 x[0]; condition:(eq,{count})");
    assert_meaning("count", &[&counting(2)], &[&counting(4)]);
    let holding = ["list:x[]; values:1 7; occurs:x[1] 0..3", "list:x[]; values closed='true':2 1; occurs:1 2"];
    let violated = ["list:x[]; values closed='true':1; occurs:2", "list:x[]; values:2; occurs:2..3"];
    assert_meaning("cardinality", &holding, &violated);
    let carrying = |weight, profit| {
        format!("list:x[]; weights:1x3; condition:(le,{weight}); profits:x[]; condition:(ge,{profit})")
    };
    assert_meaning("knapsack", &[&carrying(4, 6)], &[&carrying(3, 6), &carrying(4, 7)]);
}

#[test]
fn a_rank_picks_among_equal_items() {
    assert_meaning("maximum", &["list:x[]; condition:(eq,2)"], &["list:x[]; condition:(lt,2)"]);
    let at = |index| format!("list startIndex='1':x[]; condition:(eq,{index})");
    assert_meaning("minimumArg", &[&at(1), &at(3)], &[&at(0), &at(2)]);
    assert_meaning("minimumArg rank='first'", &[&at(1)], &[&at(3)]);
    assert_meaning("minimumArg rank='last'", &[&at(3)], &[&at(1)]);
    let at = |rank, index| format!("list:x[]; index rank='{rank}':{index}; value:1");
    assert_meaning("element", &[&at("any", 2), &at("first", 0), &at("last", 2)], &[&at("first", 2), &at("last", 0)]);
}

#[test]
fn an_index_out_of_range_violates_an_element() {
    let holding = ["list:x[]; value:2", "matrix startRowIndex='1':(1,2,3)(4,5,6); index:1 2; condition:(eq,3)"];
    let violated =
        ["list:x[]; value:3", "list:x[]; index:3; condition:(ne,7)", "matrix:(1,1)(1,1); index:0 2; value:1"];
    assert_meaning("element", &holding, &violated);
}

#[test]
fn channels_point_back() {
    let holding =
        ["1 0 2", "list startIndex='1':2 1", "list:1; list:7 0", "list:0 1 2; value:1", "list:1 2 0; list:2 0 1"];
    let violated = ["1 2 0", "0 2", "list:2; list:0 0", "list:1 1; value:1", "list:0 0; value:2", "list:0 0; list:0 1"];
    assert_meaning("channel", &holding, &violated);
}

#[test]
fn a_circuit_is_one_cycle_of_two_nodes_or_more() {
    let holding = ["1 2 0", "2 1 0", "list startIndex='1':2 1 3; size:2"];
    assert_meaning("circuit", &holding, &["0 1", "1 0 3 2", "1 1", "1 2 1", "1 2", "list:2 1 0; size:3"]);
}

#[test]
fn a_box_with_a_side_of_zero_is_ignored_by_default() {
    let (inside, at_the_edge) = ("origins:0 1; lengths:2 0", "origins:0 2; lengths:2 0");
    let boxes = |origin| format!("origins:(0,0)(1,{origin}); lengths:(2,2)(2,2)");
    assert_meaning("noOverlap", &[inside, &boxes(2)], &["origins:0 1; lengths:2 1", &boxes(1)]);
    assert_meaning("noOverlap zeroIgnored='false'", &[at_the_edge], &[inside]);
}

#[test]
fn a_cumulative_binds_idle_times_too() {
    let tasks = |rest| format!("origins:0 1 3; lengths:2 2 0; heights:1 2 9; {rest}");
    let holding = [tasks("condition:(le,3)"), tasks("ends:2 3 3; condition:(in,0..3)")];
    let violated = [tasks("condition:(lt,3)"), tasks("condition:(ge,1)"), tasks("ends:2 3 4; condition:(le,3)")];
    assert_meaning("cumulative", &holding.each_ref().map(|it| &**it), &violated.each_ref().map(|it| &**it));
}

#[test]
fn one_condition_binds_only_the_bins_in_use() {
    let packing = |rest| format!("list:x[]; sizes:2 3 4; {rest}");
    let holding =
        ["condition:(ge,3)", "loads:0 6 3", "limits:0 7 3 0", "conditions:(lt,1)(eq,6)(in,2..3)"].map(packing);
    let violated = ["condition:(le,5)", "loads:1 6 3", "limits:9 9", "conditions:(ge,3)(ge,3)(ge,3)"].map(packing);
    assert_meaning("binPacking", &holding.each_ref().map(|it| &**it), &violated.each_ref().map(|it| &**it));
}
