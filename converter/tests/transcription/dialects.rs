//! What XCSP 2.x states beyond version 1 of the native file.

use arcwise_format::Instance;

use crate::{assert_malformed, changed, native, stated};

/// Its variables are `a`, `b` and `c`.
fn with_global(name: &str, parameters: &str) -> String {
    let variables = ["a", "b", "c"].map(|name| format!("<variable name='{name}' domain='D'/>")).concat();
    format!(
        "<instance><domains><domain name='D'>0..9</domain></domains><variables>{variables}</variables><constraints>
         <constraint scope='a b c' reference='global:{name}'><parameters>{parameters}</parameters></constraint>
         </constraints></instance>"
    )
}

#[test]
fn each_global_of_the_catalog_is_its_twin_in_xcsp3() {
    let task = |origin, length, end| format!("Task {{ origin: {origin} length: {length} end: {end} }}");
    let (first, second) = (task("Some(v0)", "Some(3)", "None"), task("Some(v1)", "Some(v2)", "None"));
    let third = task("None", "Some(1)", "Some(v2)");
    let cardinality = "Cardinality { list: [v0 v1] values: [1 2] occurs: [Exactly(v2) Exactly(0)] is_closed: false }";
    for (name, parameters, expected) in [
        ("among", "a [b c] [1 5]", "Count { list: [v1 v2] values: [1 5] condition: Compare(Eq v0) }"),
        ("atleast", "2 [{a} {/var b}] 7", "Count { list: [v0 v1] values: [7] condition: Compare(Ge 2) }"),
        ("atMost", "2 [a b] 7", "Count { list: [v0 v1] values: [7] condition: Compare(Le 2) }"),
        ("global_cardinality", "[a b] [{1 c} {2 0}]", cardinality),
        ("globalCardinality", "[a b] [{/noccurrence c /val 1} {2 0}]", cardinality),
        ("nvalue", "a [b c]", "NValues { list: [v1 v2] except: [] condition: Compare(Eq v0) }"),
        ("nvalues", "[b c] <gt/> 1", "NValues { list: [v1 v2] except: [] condition: Compare(Gt 1) }"),
        ("not_all_equal", "[a 1]", "NotAllEqual([v0 1])"),
        ("lexless", "[a b] [c 1]", "Lex { lists: [[v0 v1] [v2 1]] is_matrix: false comparison: Lt }"),
        ("lex_lesseq", "[a] [b]", "Lex { lists: [[v0] [v1]] is_matrix: false comparison: Le }"),
        ("disjunctive", "[{a 3} {b c}]", &format!("NoOverlap {{ boxes: [[{first}] [{second}]] ignores_zero: true }}")),
        (
            "diffn",
            "[[{a 3 <nil/>} {/origin b /size c}] [{<nil/> 1 c} {a 3 <nil/>}]]",
            &format!("NoOverlap {{ boxes: [[{first} {second}] [{third} {first}]] ignores_zero: true }}"),
        ),
    ] {
        assert_eq!(stated(with_global(name, parameters)), [expected]);
    }
    assert_malformed(with_global("lex_less", "[a b] [c]"), "one list has 2 items, but another has 1");
    assert_malformed(with_global("diffn", "[[{a 1 b}] [{a 1 b} {a 1 b}]]"), "one box has 1 dimensions");
}

#[test]
fn what_version_1_cannot_state_is_stated_and_has_an_empty_instance() {
    for (from, to, position, part) in [
        ("\"b a\"", "'b 2'", 0, "Table { list: [v1 2] relation: 0 }"),
        ("-4 b", "-5000000000 b", 2, " -5000000000 Add/2 "),
        ("neg(y)", "mul(y,1,5000000000)", 2, "[v1 1 5000000000 Mul/3 "),
        ("neg(y)", "max(y,1,2)", 2, "[v1 1 2 Max/3 "),
        ("{2 a}", "{5000000000 a}", 6, "Some([5000000000 -3])"),
    ] {
        let constraint = &stated(changed(from, to))[position];
        assert!(constraint.contains(part), "{constraint}");
        assert_eq!(native(changed(from, to)).instance(), &Instance::default());
    }
    assert_eq!(native(changed("1..3", "1..5000000000")).outline().domains[0][1], (1, 5_000_000_000));
}

#[test]
fn an_integer_in_a_scope_is_a_variable_where_variables_are_named_so() {
    let xml = with_global("allDifferent", "").replace("'c'", "'7'");
    assert_eq!(stated(xml.replace("a b c", "a 7")), ["AllDifferent { list: [v0 v2] except: [] }"]);
    assert_malformed(xml.replace("a b c", "a 8"), "undefined variable 8");
}
