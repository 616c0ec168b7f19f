//! `certify export`

use crate::{SAMPLE, assert_refused, certify, convert, edited, forged, messy_samples, with_expression};

#[track_caller]
fn assert_round_trip(xml: &[u8]) -> String {
    let native = convert(xml);
    let exported = certify("export", &[&native]).unwrap();
    assert!(convert(&exported) == native, "{exported}");
    exported
}

#[test]
fn exported_xml_converts_to_the_same_bytes() {
    for xml in messy_samples() {
        assert_round_trip(&xml);
    }
}

#[test]
fn every_operator_is_exported_as_written() {
    let integer = "if(true,neg(abs(x)),add(sub(1,2),mul(div(3,4),mod(pow(5,6),min(max(x,-7),8)))))";
    let logic = "iff(xor(or(and(not(false),eq(x,1)),ne(x,2)),ge(x,3)),gt(le(x,4),lt(x,5)))";
    for expression in [integer, logic] {
        let exported = assert_round_trip(with_expression(expression).as_bytes());
        let written = expression.replace("(x", "(p0").replace("(p0or", "(xor");
        assert!(exported.contains(&format!("<functional>{written}</functional>")), "{exported}");
    }
}

#[test]
fn the_deepest_expression_needs_no_stack() {
    let xml = with_expression(&format!("{}x{}", "add(1,".repeat(100_000), ")".repeat(100_000)));
    assert_round_trip(xml.as_bytes());
    certify("answer", &[xml.as_bytes(), b"SAT\n0\n"]).unwrap();
}

#[test]
fn a_name_stays_text() {
    let xml = edited("</variables>", "<variable name='\"/>&lt;evil>&#10;x' domain='D'/></variables>");
    assert!(assert_round_trip(xml.as_bytes()).contains(r#"name="&#34;/&#62;&#60;evil&#62;&#10;x""#));
}

#[test]
fn a_file_that_no_xml_gives_is_refused() {
    let native = forged(&convert(SAMPLE), |bytes| {
        let name = bytes.iter().position(|&byte| byte == b'b').unwrap();
        bytes[name] = b'a';
    });
    assert_refused(certify("export", &[&native]), "no XML gives this file: variable a: duplicate name");
}
