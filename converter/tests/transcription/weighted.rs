//! Weighted instances: toulbar2's `.wcsp`, and XCSP 2.1.

use arcwise_format::Native;
use arcwise_format::stated::{INFINITE_COST, Objective};

use crate::{assert_malformed, assert_unsupported, convert, native, rows, stated};

const WCSP: &str = include_str!("../../../tests/golden/weighted.wcsp");
const TUPLES: &str = "5:0 1|2 2|<infinity/>:1 1";

fn xml(tuples: &str) -> String {
    format!(
        "<instance><presentation type='WCSP'/><domains><domain name='D'>0..2</domain></domains>
         <variables><variable name='a' domain='D'/><variable name='b' domain='D'/></variables>
         <relations><relation name='R' arity='2' semantics='soft' defaultCost='3'>{tuples}</relation>
         <relation name='H' arity='1' semantics='conflicts'>0</relation></relations>
         <functions><function name='F' return='int'><parameters>int x</parameters>
         <expression><functional>mul(x,4)</functional></expression></function></functions>
         <constraints maximalCost='10000000000' initialCost='2'><constraint scope='b a' reference='R'/>
         <constraint scope='a' reference='H'/>
         <constraint scope='b' reference='F'><parameters>b</parameters></constraint></constraints></instance>"
    )
}

fn costs(native: &Native, relation: u32) -> Option<(u64, &[u64])> {
    native.costs(relation).map(|costs| (costs.default, costs.rows))
}

#[test]
fn a_wcsp_file_is_stated_as_written() {
    let native = native(WCSP);
    assert_eq!(native.outline().domains, [[(0, 1)], [(0, 299)], [(0, 1)]]);
    assert_eq!(native.outline().objective, Some(Objective::Cost { initial: 0, top: 10_000_000_000 }));
    let expected = [
        "SoftTable { list: [v0 v1] relation: 0 }",
        "SoftTable { list: [v2 v1] relation: 0 }",
        "SoftTable { list: [v2] relation: 1 }",
        "SoftExpression([7])",
    ];
    assert_eq!(stated(WCSP), expected);
    assert_eq!(rows(&native, 0), [[0, 299], [1, 0], [0, 299]].map(|row| row.map(Some)));
    assert_eq!([0, 1].map(|index| costs(&native, index)), [Some((5, &[0, 9_999_999_999, 1][..])), Some((0, &[]))]);
}

#[test]
fn the_name_and_the_line_ends_of_a_wcsp_file_do_not_matter() {
    for (from, to) in [("golden", "\u{feff}côté"), ("golden", "\n 17"), ("\n", "\r\n"), ("\n", " "), (" ", "\t")] {
        assert_eq!(convert(WCSP.replace(from, to).trim_end()), convert(WCSP));
    }
}

#[test]
fn a_bad_wcsp_file_is_refused_with_its_line() {
    for (from, to, message) in [
        ("2 2 1 5 -1", "2 3 1 5 -1", ":7: function 2 of 4: variable 3 does not exist"),
        ("2 2 1 5 -1", "2 2 1 5 -2", "it reuses shared table 2, but there are 1"),
        ("1 2 0 0", "1 2 -1 wregular 1 1 0 0 1 0 0 1 0 0 1 0", "has 1 states, numbered from 0, but names state 1"),
        ("1 2 0 0", "1 2 -1 >= 0 0", "an arithmetic function has two variables"),
        ("2 2 1 5 -1", "1 2 5 -1", "1 items in the list, but the tuples have 2"),
        ("1 0 9999999999", "1 0 1.5", ":5: function 1 of 4: expected an integer, found '1.5'"),
        ("0 7 0", "", ":8: function 4 of 4: expected an arity, found nothing more"),
        ("0 7 0", "0 7 0\n1", ":10: expected the end of the file after 4 functions"),
        ("golden 3", "golden 99999999999", "expected the size of a domain, found nothing more"),
    ] {
        assert_malformed(WCSP.replace(from, to), message);
        assert_malformed(WCSP.replace(from, to).replace('\n', "\r\n"), message);
    }
    assert_unsupported(WCSP.replace("1 2 0 0", "1 2 -1 sgrammar var 1"), "the global cost function sgrammar");
}

#[test]
fn a_shared_table_keeps_its_own_default_cost() {
    assert_eq!(convert(WCSP.replace("2 2 1 5 -1", "2 2 1 6 -1")), convert(WCSP));
}

#[test]
fn a_cost_holds_until_the_next() {
    let native = native(xml(TUPLES));
    assert_eq!(native.outline().objective, Some(Objective::Cost { initial: 2, top: 10_000_000_000 }));
    assert_eq!(rows(&native, 0), [[0, 1], [2, 2], [1, 1]].map(|row| row.map(Some)));
    assert_eq!([0, 1].map(|index| costs(&native, index)), [Some((3, &[5, 5, INFINITE_COST][..])), None]);
    let expected =
        ["SoftTable { list: [v1 v0] relation: 0 }", "Table { list: [v0] relation: 1 }", "SoftExpression([v1 4 Mul/2])"];
    assert_eq!(stated(xml(TUPLES)), expected);
}

#[test]
fn every_spelling_of_costs_gives_the_same_file() {
    for tuples in [
        " 5 : 0 1 | 5:2\n2 | infinity: 1 1 |",
        "<weight value='5'><tuple>0 1</tuple><tuple><i>2</i><i>2</i></tuple></weight><weight value='infinity'>1 1</weight>",
    ] {
        assert_eq!(convert(xml(tuples)), convert(xml(TUPLES)));
    }
    let unary = |tuples| xml(tuples).replace("arity='2'", "arity='1'").replace("'b a'", "'b'");
    assert_eq!(convert(unary("5:0 1 6:2")), convert(unary("5:0|1|6:2")));
}

#[test]
fn a_soft_relation_alone_makes_an_instance_weighted() {
    let bare = xml(TUPLES).replace("type='WCSP'", "").replace("maximalCost='10000000000' initialCost='2'", "");
    assert_eq!(native(bare).outline().objective, Some(Objective::Cost { initial: 0, top: INFINITE_COST }));
}

#[test]
fn bad_costs_are_refused() {
    assert_malformed(xml("0 1"), ":3: relation R: tuple 1: it has no cost");
    assert_malformed(xml("5:0 1|0 6:1"), "tuple 2: a cost stands inside it");
    assert_malformed(xml("5:0 1 2"), "its length is 3, but the arity is 2");
    assert_unsupported(xml("-5:0 1"), "the negative cost -5");
    assert_unsupported(xml(TUPLES).replace("type='WCSP'", "maximize='true'"), "maximize=\"true\"");
}
