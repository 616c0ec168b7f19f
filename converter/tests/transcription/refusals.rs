//! Bad input is refused with its line and its cause.

use crate::{SAMPLE, assert_refused, assert_unsupported, changed, convert, with_expression};

/// Each case replaces a text of the sample with another, and gives part of the message.
#[track_caller]
fn assert_each_refused(cases: &[(&str, &str, &str)]) {
    for (from, to, message) in cases {
        assert_refused(changed(from, to), message);
        assert_refused(changed(from, to).replace('\n', "\r\n"), message);
    }
}

#[test]
fn undefined_and_duplicate_names_are_refused() {
    assert_each_refused(&[
        ("domain=\"Wide\"", "domain='W'", "in.xml:11: variable côté: undefined domain W"),
        ("\"b a\"", "'b q'", "in.xml:34: constraint C0: undefined variable q"),
        ("reference=\"Words\"", "reference='words'", ":35: constraint C1: undefined relation or predicate words"),
        ("-4 b", "-4 q", ":36: constraint C2: undefined variable q"),
        ("neg(y)", "neg(q)", ":23: predicate Arithmetic: undefined parameter q"),
        ("name=\"Wide\"", "name='Small'", ":6: domain Small: duplicate name"),
        ("name=\"b\"", "name='a'", ":10: variable a: duplicate name"),
        ("name=\"Logic\"", "name='Empty'", ":26: predicate Empty: duplicate name"),
        ("int x int y", "int x int x", ":20: predicate Arithmetic: duplicate parameter x"),
    ]);
}

#[test]
fn other_problems_and_formats_are_refused_by_name() {
    for (from, to, message) in [
        ("name=\"golden\"", "type='QCSP+'", ":3: quantified instances (QCSP)"),
        ("<constraints", "<quantification/><constraints", "(QCSP)"),
        ("nbValues=\"5\"", "values='1..3'", "XCSP 1.x"),
        ("global:element", "global:circuit", ":38: constraint C4: the global constraint circuit is not supported"),
        ("<constraints", "<objective/><constraints", ":33: <instance>: the element <objective> is not supported"),
    ] {
        assert_unsupported(changed(from, to), message);
    }
    assert_refused(changed("UTF-8", "EBCDIC-9"), "the encoding EBCDIC-9 is not supported");
}

#[test]
fn malformed_items_are_refused() {
    assert_each_refused(&[
        ("127 -128", "\n127|", ":15: relation Bytes: tuple 2: its length is 1, but the arity is 2"),
        ("-128|3 -2", "-128|\n3 -2 1\n\n", ":15: relation Bytes: tuple 3: its length is 3, but the arity is 2"),
        ("127 -128", "127,-128", "found ','"),
        ("127 -128", "127-128", "found '-'"),
        ("127 -128", "127 - 128", "a sign has no digits"),
        ("127 -128", "127 18446744073709551617", "does not fit in 64 bits"),
        ("1..3", "3..1", ":5: domain Small: the range 3..1 runs backwards"),
        ("1..3", "1.5", "expected an integer, found '1.5'"),
        ("arity=\"2\"", "arity='0'", "the arity is '0'"),
        ("semantics=\"supports\"", "", ":14: relation Bytes: the attribute semantics is missing"),
        ("\"b a\"", "'b a a'", ":34: constraint C0: 3 variables in scope, but relation Bytes has arity 2"),
        ("-4 b", "b", "1 arguments, but predicate Arithmetic takes 2"),
        ("<eq/> 12", "12", "expected one of <eq/>"),
        ("<eq/> 12", "<eq/> 12 13", "expected the end of the parameters, found '13'"),
        ("{2 a}", "{b a}", "a coefficient is a variable"),
        ("{2 a}", "{/coef 2 /coef 3}", "duplicate key /coef"),
        ("{a 4 <nil/> 2}", "{a <nil/> <nil/> 2}", "a task needs two"),
        ("<parameters>-4 b", "stray<parameters>-4 b", ":36: unexpected text 'stray'"),
        ("<instance>", "<instance format='XCSP3'>", "<presentation> is not supported"),
        ("127 -128", "5:127 -128", "':' marks a cost, but the relation is not soft"),
        ("</relations>", "</relation>", ":18: malformed XML"),
        ("</instance>", "</instance><instance/>", ":49: malformed XML"),
    ]);
}

#[test]
fn malformed_expressions_are_refused() {
    for (spelling, text, message) in [
        ("functional", "sqrt(x)", "unknown operator sqrt"),
        ("functional", "sub(x,1,2)", "sub takes 2, but has 3"),
        ("functional", "add(x)", "add takes 2, but has 1"),
        ("functional", "add(x,)", "expected an operand, found ')'"),
        ("functional", "add(x 1)", "expected ',' or ')', found '1'"),
        ("functional", "not(x", "found nothing more"),
        ("functional", "not(x))", "expected the end of the expression"),
        ("functional", "eq(x,9223372036854775808)", "does not fit in 64 bits"),
        ("postfix", "x add", "add takes 2, but has 1"),
        ("postfix", "x x", "leaves 2 values"),
        ("postfix", "x sqrt", "unknown operator or undefined parameter sqrt"),
        ("infix", "x = 1", "<infix> alone is not supported"),
    ] {
        assert_refused(with_expression(spelling, text), message);
    }
}

#[test]
fn an_ambiguous_word_is_refused() {
    assert_refused(changed("</variables>", "<variable name='7' domain='Small'/></variables>"), "7 is ambiguous");
    assert_refused(with_expression("postfix", "abs abs").replace("int x", "int abs"), "abs is ambiguous");
}

#[test]
fn what_is_not_an_instance_is_refused() {
    assert_refused("", "in.xml:1: the file is empty");
    assert_refused("some words", "in.xml:1: expected XML, a .cfn file, or the header of a .wcsp file");
    assert_refused("<html/>", "the root element is <html>");
    assert_refused("<instance/>", "<variables> is missing");
    assert_refused(convert(SAMPLE), "this is a native file");
    for length in 0..SAMPLE.trim_end().len() {
        assert_refused(&SAMPLE.as_bytes()[..length], "in.xml:");
    }
}

#[test]
fn an_external_entity_is_refused() {
    let xml = changed("<instance>", "<!DOCTYPE instance [<!ENTITY rows SYSTEM 'rows.txt'>]><instance>");
    assert_refused(xml.replace("1|128|-32768", "&rows;"), "the external entity rows is not supported");
}

#[test]
fn a_name_cannot_start_a_new_line_in_a_message() {
    assert_refused(changed("domain=\"Wide\"", "domain='W&#10;s SATISFIABLE'"), "undefined domain W\\ns SATISFIABLE");
}
