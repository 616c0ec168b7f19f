//! `certify export`

use crate::{
    BEYOND_CORE, CFN, SAMPLE, VERSION_1, WCSP, WEIGHTED, XCSP3, all_samples, assert_refused, certify, convert, edited,
    forged, with_expression,
};

#[track_caller]
fn assert_round_trip(xml: &[u8]) -> String {
    let native = convert(xml);
    let exported = certify("export", &[&native]).unwrap();
    assert!(convert(&exported) == native, "{exported}");
    exported
}

#[test]
fn exported_xml_converts_to_the_same_bytes() {
    for xml in all_samples() {
        assert_round_trip(&xml);
    }
}

#[test]
fn version_1_is_exported_as_the_latest_is() {
    assert_eq!(certify("export", &[VERSION_1]).unwrap(), assert_round_trip(SAMPLE.as_bytes()));
}

#[test]
fn made_up_names_avoid_those_of_variables() {
    let variables = ["D0", "C_1", "p__2"].map(|name| format!(r#"<variable name="{name}" domain="D"/>"#)).concat();
    let exported = assert_round_trip(edited("</variables>", &(variables + "</variables>")).as_bytes());
    let names: Vec<_> = exported.split(" name=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(names.iter().collect::<std::collections::HashSet<_>>().len(), names.len(), "{exported}");
    assert!(!exported.contains("int p__2"), "{exported}");
}

#[test]
fn the_greatest_arity_is_stated() {
    assert!(assert_round_trip(SAMPLE.as_bytes()).contains(r#"maxConstraintArity="3""#));
}

#[test]
fn symbols_are_exported_as_words() {
    let exported = assert_round_trip(XCSP3.as_bytes());
    for text in ["(red,blue)(green,black)", "and(ne(c[0],green),in(c[1],set(red,blue)))", "<args> c[1] blue </args>"] {
        assert!(exported.contains(text), "{text} in {exported}");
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
        let name = bytes.windows(2).position(|string| string == b"\x01b").unwrap();
        bytes[name + 1] = b'a';
    });
    assert_refused(certify("export", &[&native]), "no XML gives this file: variable a: duplicate name");
}

#[test]
fn a_changed_byte_gives_other_text_or_a_refusal() {
    for instance in [SAMPLE, XCSP3, BEYOND_CORE, WEIGHTED, WCSP, CFN] {
        let native = convert(instance);
        let original = certify("export", &[&native]);
        // Byte 12 is the version, and version 2 states the same as version 3.
        for at in (0..native.len() - 4).filter(|&at| at != 12) {
            let changed = forged(&native, |bytes| bytes[at] ^= 1 << (at % 3));
            assert_ne!(certify("export", &[&changed]), original, "byte {at}");
        }
    }
}
