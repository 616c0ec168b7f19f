//! toulbar2's `.cfn`.

use arcwise_format::stated::{FORBIDDEN, Objective};

use crate::{assert_malformed, assert_refused, assert_unsupported, convert, native, rows, stated};

const CFN: &str = include_str!("../../../tests/golden/named.cfn");

#[test]
fn costs_count_in_units_of_the_last_decimal_of_the_bound() {
    let native = native(CFN);
    let costs = |index| native.costs(index).unwrap().rows.iter().map(|&cost| cost as i64).collect::<Vec<_>>();
    assert_eq!(
        native.outline().objective,
        Some(Objective::SignedCost { is_maximised: false, decimals: 2, bound: 10_000 })
    );
    assert_eq!([0, 1, 2].map(costs), [vec![-150], vec![25, -700, 399, FORBIDDEN], vec![-5, 400]]);
}

#[test]
fn names_become_positions_and_a_table_may_be_that_of_a_later_function() {
    let native = native(CFN);
    assert_eq!(native.outline().labels, [&["off", "hot"][..], &[], &[]]);
    assert_eq!(rows(&native, 1), [[0, 0], [0, 1], [1, 0], [1, 1]].map(|row| row.map(Some)));
    assert_eq!(rows(&native, 2), [[1, 2], [0, 0]].map(|row| row.map(Some)));
    assert_eq!(
        stated(CFN)[1..3],
        ["SoftTable { list: [v1 v0] relation: 1 }", "SoftTable { list: [v0 v1] relation: 1 }"]
    );
}

#[test]
fn punctuation_tags_and_the_last_bracket_are_optional() {
    let terse = CFN.replace(['"', ',', ':'], " ").replace('{', "[").replace("scope", "").replace("metric", "");
    for text in [&terse, &format!("\u{feff}{}", CFN.replace('\n', "\r\n")), CFN.trim_end().trim_end_matches('}')] {
        assert_eq!(convert(text), convert(CFN));
    }
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    for (from, to, message) in [
        ("0.25, ", "", ":8: function dense: it has 3 costs for 4 tuples"),
        ("0.25", "1e3", ":8: function dense: expected a cost such as -1.25 or inf, found '1e3'"),
        (r#""hot", 2,"#, r#""warm", 2,"#, ":9: function sparse: warm is no value of oven"),
        (r#""oven", 2]"#, r#""oven", 3]"#, "undefined variable 3"),
        (r#""costs": "dense""#, r#""costs": "sparse""#, ":7: function twin: no later function sparse has a table"),
        (r#""fan": 2"#, r#""oven": 2"#, ":4: variable oven: duplicate name"),
    ] {
        assert_malformed(CFN.replace(from, to), message);
    }
    assert_unsupported(CFN.replace("salldiff", "sgrammardp"), "the global cost function sgrammardp is not supported");
    assert_unsupported(CFN.replace("<100", ">100"), "salldiff is not supported in a maximisation");
    for length in 0..CFN.rfind("  }").unwrap() {
        assert_refused(&CFN[..length], "in.xml:");
    }
}
