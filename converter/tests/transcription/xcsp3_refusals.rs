//! XCSP3 that is malformed, or outside the core, is refused with its line and its cause.

use crate::{assert_malformed, assert_refused, assert_unsupported, with_constraints, with_objective, with_variables};

#[test]
fn what_lies_outside_the_core_is_unsupported_by_name() {
    let table = |attribute, tuples| format!("<extension {attribute}>y<supports>{tuples}</supports></extension>");
    for (constraint, message) in [
        ("<adhoc><list> x[] </list></adhoc>", "in.xml:2: the constraint <adhoc> is not supported"),
        ("<or><block/></or>", "<block> is not supported"),
        (&"<not>".repeat(101), "nested beyond the limit of 100"),
        ("<block hreifiedFrom='y'/>", "hreifiedFrom=\"y\" is not supported"),
        ("<allDifferent type='soft'> x[] </allDifferent>", "type=\"soft\" is not supported"),
        ("<intension> sqrt(y) </intension>", "unknown operator sqrt"),
        ("<intension> eq(y,9223372036854775808) </intension>", "does not fit in 64 bits"),
        ("<cumulative><machines> x[] </machines></cumulative>", "<machines> is not supported"),
        ("<allEqual><list> x[] </list><cost> y </cost></allEqual>", "<cost> is not supported"),
        ("<clause> 0x99999999999 </clause>", "exceeds the limit"),
        ("<clause> 0..99999999999 </clause>", "exceeds the limit"),
        (&table("type='hybrid-3'", "(1)"), "type=\"hybrid-3\" is not supported"),
        (&table("", "({1,2})"), "a set or a range in a tuple"),
        (&table("", "(-9223372036854775808)"), "does not fit in 64 bits"),
    ] {
        assert_unsupported(with_constraints(constraint), message);
    }
    assert_unsupported(with_variables("<var id='r' type='real'> [0,1] </var>"), "var r: real variables");
    assert_unsupported(with_variables("<var id='v'> 0..+infinity </var>"), "+infinity is not supported");
    assert_unsupported(with_variables("<array id='a' size='[99999][99999]'> 0 </array>"), "exceed the limit");
    assert_unsupported(with_variables("").replace("'CSP'", "'WCSP'"), "the type WCSP");
    assert_unsupported(with_objective("<minimize> y </minimize><maximize> y </maximize>"), "several objectives");
    assert_unsupported(with_objective("<minimize type='lex'> x[] </minimize>"), "the type lex");
}

#[test]
fn malformed_constraints_are_refused() {
    let sum = |parts| format!("<sum><list> x[] </list>{parts}</sum>");
    let group = |template, args| format!("<group id='g'>{template}\n<args> y y </args>\n<args>{args}</args></group>");
    for (constraint, message) in [
        ("<clause> y\n\nq </clause>", "in.xml:4: <clause>: undefined variable q"),
        ("<clause> x[4] </clause>", "x[4]: the index 4 is not within 0..3"),
        ("<clause> m[0] </clause>", "m[0]: expected 2 indices"),
        ("<clause> x </clause>", "x: expected 1 indices"),
        ("<clause> * </clause>", "found '*'"),
        ("<clause> %0 </clause>", "%0 stands outside the template"),
        ("<intension id='c'> sub(y) </intension>", "intension c: wrong number of operands: sub takes 2, but has 1"),
        ("<intension> not(y </intension>", "expected ',' or ')', found nothing more"),
        ("<intension> y y </intension>", "expected one item, found several"),
        ("<intension> in(y,1) </intension>", "in and notin take an operand and a set"),
        ("<intension> add(y,set(1)) </intension>", "nothing else takes a set"),
        (&sum(""), "<sum>: <condition> is missing"),
        (&sum("<condition> (up,1) </condition>"), "found 'up'"),
        (&sum("<condition> (le,1..2) </condition>"), "condition: expected a variable, an integer or an expression"),
        (&sum("<coeffs> 1 2 </coeffs><condition> (le,1) </condition>"), "4 items, but 2 coefficients"),
        (&sum("<coeffs> * </coeffs><condition> (le,1) </condition>"), "found '*'"),
        ("<lex><list> x[] </list><list> y </list><operator> lt </operator></lex>", "one list has 4 items"),
        ("<ordered> x[] <operator> eq </operator></ordered>", "expected lt, le, ge or gt"),
        ("<channel><list> x[] </list><list> y </list></channel>", "the first list is longer"),
        ("<maximum><list/><condition> (eq,y) </condition></maximum>", "the list is empty"),
        ("<allDifferent> x[] <except> y </except></allDifferent>", "except: expected an integer, found a variable"),
        ("<allDifferent><list>y</list><list>y</list><except>(1,2)</except></allDifferent>", "not as long as the lists"),
        ("<noOverlap><origins> (y,y)(y,y) </origins><lengths> (1)(1,2,3) </lengths></noOverlap>", "expected 2 items"),
        ("<extension> x[] <supports> (1,2) </supports></extension>", "4 items in the list, but the tuples have 2"),
        ("<extension> x[] <supports> 1 2 </supports></extension>", "expected one item, found several"),
        ("<extension> y <supports> (1)\n(2 </supports></extension>", ":3: <supports>: tuple 2: expected it to end"),
        (&group("<clause> %1 </clause>", "y"), "in.xml:4: <args>: 1 arguments, but the template takes 2"),
        (&group("<intension> sub(%...) </intension>", "x[]"), "in.xml:4: <args>: expression: wrong number"),
        ("<not><clause> y </clause><clause> y </clause></not>", "a wrong number of constraints"),
        ("<clause reifiedBy='y' hreifiedTo='y'> y </clause>", "expected only one of"),
        ("<flow> y <balance> 1 -1 </balance><arcs> (0,2) </arcs></flow>", "they span 3 nodes from 0, but 2 have"),
        ("<extension type='hybrid-2'> y <supports> (≠c1) </supports></extension>", "c1 is no variable of the list"),
        ("<extension type='hybrid-1'> y <supports> (1,2) </supports></extension>", "a tuple has 2 cells, expected 1"),
        ("<group><args> y </args></group>", "its template is missing"),
        ("<slide><list offset='0'> x[] </list><clause> %0 </clause></slide>", "offset is 0"),
        ("<slide><list> x[] </list><list> y </list><clause> %0 %1 </clause></slide>", "too short for window 2"),
    ] {
        assert_malformed(with_constraints(constraint), message);
    }
    assert_malformed(with_objective("<minimize> x[] </minimize>"), "expected one expression");
}

#[test]
fn malformed_variables_are_refused() {
    for (variables, message) in [
        ("<var id='v'> 1 </var><array id='v' size='[1]'> 1 </array>", "array v: duplicate id"),
        ("<var id='v' as='w'/>", "undefined variable w"),
        ("<var id='v'> red </var>", "expected an integer, found 'red'"),
        ("<var id='v' type='symbolic'> 1 </var>", "expected a symbol"),
        ("<var id='1'> 1 </var>", "expected an id that starts with a letter"),
        ("<array id='a' size='[0]'> 1 </array>", "the size is '[0]'"),
        ("<array id='a' size='[2]'><domain for='a[]'>1</domain><domain for='a[0]'>2</domain></array>", "already has"),
        ("<array id='a' size='[2]'><domain for='b[]'>1</domain></array>", "expected cells of a"),
    ] {
        assert_malformed(with_variables(variables), message);
    }
    let golden = include_str!("../../../tests/golden/version-2.xml");
    assert_malformed(golden.replace("not(m[0][1])", "m[1][1]"), "m[1][1] has no domain");
    assert_malformed(golden.replace("format=\"XCSP3\" type=\"COP\"", ""), "lacks format=\"XCSP3\"");
    for length in (0..golden.trim_end().len()).step_by(7) {
        assert_refused(&golden[..length], "in.xml:");
    }
}

#[test]
fn a_member_cannot_nest_or_grow_beyond_the_limits() {
    let nested = |inside| format!("{}{inside}{}", "neg(".repeat(60_000), ")".repeat(60_000));
    let deep = format!("<group><intension>{}</intension><args>{}</args></group>", nested("%0"), nested("y"));
    assert_unsupported(with_constraints(&deep), "nested beyond the limit");
    let wide = format!("<group><clause>{}</clause><args> 1x3000 </args></group>", "%... ".repeat(3_000));
    assert_unsupported(with_constraints(&wide), "filling in its template exceeds the limit");
}
