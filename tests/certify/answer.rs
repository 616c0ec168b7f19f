//! `certify answer`

use crate::{SAMPLE, assert_refused, certify, edited, with_expression};

fn judge(output: &str) -> Result<String, String> {
    certify("answer", &[SAMPLE.as_bytes(), output.as_bytes()])
}

/// Whether the only constraint of `xml` holds for `x = 0`.
fn holds(xml: &str) -> bool {
    let verdict = certify("answer", &[xml.as_bytes(), b"SAT\n0\n"]);
    verdict.inspect_err(|message| assert!(message.contains("violated: constraint C"), "{message}")).is_ok()
}

#[test]
fn a_solution_passes_in_every_protocol() {
    for output in [
        "c hello\ns SATISFIABLE\nv 1 2 9\nd NODES 3\n",
        "SAT\n1 2 9\nNODES 3\n",
        "o 3\no 7\ns OPTIMUM FOUND\nv 1 2 9\n",
        "s SATISFIABLE\no 6\nv 1 2 3\no 7\nv 1 2 9\ns OPTIMUM FOUND\n",
        "SOL 1 2 3\nSOL 1 2 9\nOPTIMUM\nNODES 3\n",
    ] {
        assert!(judge(output).unwrap().ends_with(": 7 of 7 constraints are satisfied.\n"), "{output}");
    }
}

#[test]
fn violated_constraints_are_named() {
    let expected = "second: this is no solution: 4 of 7 constraints are satisfied.
violated: constraint table (line 22)
violated: constraint unary (line 23)
violated: constraint pick (line 29)
";
    assert_eq!(judge("s SATISFIABLE\nv 8 2 9\n").unwrap_err(), expected);
    assert_eq!(judge("SAT\n8 2 9\n").unwrap_err(), expected);
}

#[test]
fn max_csp_may_violate_constraints_but_must_count_them() {
    assert!(judge("o 6\ns SATISFIABLE\nv 1 2 3\n").unwrap().contains("violated: constraint apart"));
    assert_refused(judge("o 7\ns SATISFIABLE\nv 1 2 3\n"), "the last 'o' is \"7\", but 6 of 7");
}

#[test]
fn an_unterminated_line_is_void() {
    assert_refused(judge("s SATISFIABLE\nv 1 2 9"), "no whole line of values");
    assert!(judge("SOL 1 2 3\nSOL 1 2 9").unwrap().contains("6 of 7"));
}

#[test]
fn a_claim_without_an_assignment_is_reported_as_unchecked() {
    for output in ["s UNSATISFIABLE\n", "UNSAT\nNODES 0\n"] {
        assert!(judge(output).unwrap().starts_with("UNSATISFIABLE: not checked"));
    }
}

#[test]
fn broken_outputs_are_refused() {
    for (output, reason) in [
        ("", "there is no answer"),
        ("s SATISFIABLE\ns UNSATISFIABLE\n", "several answers"),
        ("s MAYBE\n", "unknown status"),
        ("s UNSATISFIABLE\nv 1 2 9\n", "there is a line of values"),
        ("\nSAT\n1 2 9\n", "first line"),
        ("SAT\n1 2\n", "2 values for 3 variables"),
        ("SAT\n1 2 10\n", "\"10\" is not in the domain of \"c\""),
        ("SAT\n1 two 9\n", "\"two\" is not in the domain of \"b\""),
    ] {
        assert_refused(judge(output), reason);
    }
}

#[test]
fn a_name_cannot_forge_a_line() {
    let xml = edited("name=\"table\"", "name=\"t&#10;s SATISFIABLE\"");
    assert_refused(certify("answer", &[xml.as_bytes(), b"SAT\n8 2 9\n"]), "constraint t\\ns SATISFIABLE (line 22)");
}

#[test]
fn arithmetic_is_exact_and_rounds_toward_zero() {
    let cases = [
        ("div(-7,2)", -3),
        ("mod(-7,2)", -1),
        ("mod(7,-2)", 1),
        ("pow(0,0)", 1),
        ("pow(-2,3)", -8),
        ("pow(2,-1)", 0),
        ("pow(-1,-3)", -1),
        ("pow(-1,pow(2,40))", 1),
        ("div(mul(2147483647,2147483647),2147483647)", 2147483647),
        ("mod(add(pow(10,300),1),pow(10,150))", 1),
        ("sub(3300000001,3300000000)", 1),
        ("sub(xor(2,1),iff(2,1))", 1),
        ("sub(min(2,3),max(neg(4),abs(-5)))", -3),
        ("add(add(le(1,1),ge(1,1)),add(lt(1,1),gt(1,1)))", 2),
        ("add(xor(true,true),iff(false,not(ne(1,2))))", 1),
    ];
    for (expression, value) in cases {
        assert!(holds(&with_expression(&format!("eq({expression},{value})"))), "{expression}");
        assert!(!holds(&with_expression(&format!("ne({expression},{value})"))), "{expression}");
    }
}

#[test]
fn an_undefined_value_forbids_the_tuple_unless_it_is_guarded() {
    for (expression, expected) in [
        ("eq(div(1,x),0)", false),
        ("not(eq(mod(1,x),0))", false),
        ("ge(pow(x,-1),0)", false),
        ("or(eq(div(1,x),0),true)", true),
        ("not(or(eq(div(1,x),0),false))", false),
        ("not(and(eq(div(1,x),0),false))", true),
        ("eq(if(eq(x,0),1,div(1,x)),1)", true),
        ("if(div(1,x),true,true)", false),
    ] {
        assert_eq!(holds(&with_expression(expression)), expected, "{expression}");
    }
}

#[test]
fn a_number_too_large_to_work_out_is_refused_only_where_it_matters() {
    let xml = with_expression("not(and(gt(pow(9,999999999),0),div(1,x)))");
    assert_refused(certify("answer", &[xml.as_bytes(), b"SAT\n0\n"]), "cannot judge constraint C");
    assert!(holds(&with_expression("or(gt(pow(9,999999999),0),true)")));
}

#[test]
fn globals_hold_by_their_definitions() {
    for (global, parameters, expected) in [
        ("allDifferent", "[x 1 2]", true),
        ("allDifferent", "[x 1 0]", false),
        ("weightedSum", "[{5 x} {2147483647 2}] <gt/> 2147483647", true),
        ("weightedSum", "[{5 x} {-1 2}] <ne/> -2", false),
        ("element", "2 [7 x] 0", true),
        ("element", "x [0 0] 0", false),
        ("element", "3 [0 0] 0", false),
        ("cumulative", "[{x 2 <nil/> 2} {2 <nil/> 3 2}] 2", true),
        ("cumulative", "[{x 2 <nil/> 2} {<nil/> 2 3 1}] 2", false),
        ("cumulative", "[{x 0 <nil/> 9}] -1", true),
        ("cumulative", "[{x 2 3 1}] 2", false),
        ("cumulative", "[{x -1 <nil/> 1}] 2", false),
        ("cumulative", "[{x 1 <nil/> -1}] 2", false),
        ("among", "2 [x 1 5] [0 5]", true),
        ("among", "1 [x 1 5] [0 5]", false),
        ("atleast", "1 [x 0] 0", true),
        ("atmost", "1 [x 0] 0", false),
        ("global_cardinality", "[x 0 7] [{0 2} {1 x}]", true),
        ("nvalue", "3 [x 0 7]", false),
        ("nvalues", "[x 0 7] <lt/> 3", true),
        ("not_all_equal", "[x 0]", false),
        ("lex_less", "[x 1] [0 1]", false),
        ("lex_lesseq", "[x 1] [0 1]", true),
        ("disjunctive", "[{x 3} {1 x} {3 1}]", true),
        ("disjunctive", "[{x 3} {2 1}]", false),
        ("diffn", "[[{x 2 2} {0 2 2}] [{1 2 3} {2 <nil/> 3}]]", true),
        ("diffn", "[[{x 2 2} {0 2 2}] [{1 2 3} {1 <nil/> 3}]]", false),
        ("diffn", "[[{x 2 3}]]", false),
    ] {
        let xml = with_expression("true")
            .replace("\"P\"><parameters>x", &format!("\"global:{global}\"><parameters>{parameters}"));
        assert_eq!(holds(&xml), expected, "{global} {parameters}");
    }
}
