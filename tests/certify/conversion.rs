//! `certify conversion`

use std::io::Write;

use crate::{SAMPLE, assert_refused, certify, convert, edited, forged, messy_samples, with_expression};

/// `<instance><variables/></instance>`, as `xz --format=lzma` writes it.
const LZMA: &[u8] =
    b"\x5d\x00\x00\x80\x00\xff\xff\xff\xff\xff\xff\xff\xff\x00\x1e\x1a\x49\xc7\x67\x2e\x35\xb6\x33\x12\xe1\
    \xe3\x6c\x8d\x3c\x98\xb2\x30\x61\x85\x38\xb6\xe6\xfc\xc7\xaf\xb7\x4a\x13\xde\x5f\xfe\x7d\x30\x00";

fn against_sample(native: &[u8]) -> Result<String, String> {
    certify("conversion", &[SAMPLE.as_bytes(), native])
}

fn find(bytes: &[u8], wanted: &[u8]) -> usize {
    bytes.windows(wanted.len()).position(|window| window == wanted).unwrap()
}

/// Inserts eight zeros, and moves the directory's offset if they come before it.
fn insert_zeros(bytes: &mut Vec<u8>, at: usize) {
    let trailer = bytes.len() - 8;
    bytes[trailer] += if at <= bytes[trailer].into() { 8 } else { 0 };
    bytes.splice(at..at, [0; 8]);
}

#[test]
fn the_account_adds_up_to_the_size_of_the_file() {
    let native = convert(SAMPLE);
    let report = against_sample(&native).unwrap();
    assert!(report.contains(" 14 bytes  tuples\n") && report.contains(" 10 bytes  padding"), "{report}");
    assert!(report.ends_with(&format!(" {} bytes  in all\n", native.len())), "{report}");
}

#[test]
fn messy_files_are_read_as_the_converter_reads_them() {
    for xml in messy_samples() {
        let verdict = certify("conversion", &[&xml, &convert(&xml)]);
        assert!(verdict.is_ok(), "{verdict:?} on {}", String::from_utf8_lossy(&xml));
    }
}

#[test]
fn compressed_files_are_read() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(SAMPLE.as_bytes()).unwrap();
    bzip2.write_all(SAMPLE.as_bytes()).unwrap();
    let xz = include_bytes!("../../instances/roster.xml.xz");
    for packed in [&gzip.finish().unwrap()[..], &bzip2.finish().unwrap(), xz, LZMA] {
        let native = convert(packed);
        certify("conversion", &[packed, &native]).unwrap();
        assert_refused(certify("conversion", &[&packed[..packed.len() / 2], &native]), "cannot decompress");
    }
}

#[test]
fn a_sorted_table_is_caught() {
    let native = convert(edited("3 -2|1 2|1 2", "1 2|1 2|3 -2"));
    assert_refused(against_sample(&native), "relation 0: tuple 0: the XML has [3, -2], but the native file has [1, 2]");
}

#[test]
fn a_dropped_tuple_is_caught_even_if_it_is_a_repeat() {
    let native = convert(edited("1 2|1 2", "1 2"));
    assert_refused(against_sample(&native), "relation 0: number of tuples: the XML has 3, but the native file has 2");
}

#[test]
fn a_dropped_value_is_caught() {
    assert_refused(against_sample(&convert(edited("8 1..3", "1..3"))), "domain 0: number of ranges");
    assert_refused(against_sample(&convert(edited("0..9", "0..8"))), "domain 1: range 0");
}

#[test]
fn a_reordered_variable_is_caught() {
    let (a, b) = (r#"<variable name="a" domain="D"/>"#, r#"<variable name="b" domain="D"/>"#);
    assert_refused(against_sample(&convert(edited(&[a, b].concat(), &[b, a].concat()))), "variable 0");
}

#[test]
fn a_reordered_scope_is_caught_even_if_it_means_the_same() {
    assert_refused(against_sample(&convert(edited("scope=\"b c\"", "scope=\"c b\""))), "constraint 2");
}

#[test]
fn a_changed_opcode_is_caught() {
    let native = forged(&convert(SAMPLE), |bytes| {
        let sub_then_abs = find(bytes, &[7, 0, 0, 0, 5, 0, 0, 0]);
        bytes[sub_then_abs] = 6;
    });
    assert_refused(against_sample(&native), "predicate 0: instruction 2: the XML has Operator(\"sub\"");
}

#[test]
fn data_hidden_in_padding_is_caught() {
    assert_refused(against_sample(&forged(&convert(SAMPLE), |bytes| bytes[23] = 1)), "the padding is not zero");
}

#[test]
fn a_gap_before_or_after_the_directory_is_caught() {
    let native = convert(SAMPLE);
    for at in [40, native.len() - 12] {
        assert_refused(against_sample(&forged(&native, |bytes| insert_zeros(bytes, at))), "8 bytes are unaccounted");
    }
}

#[test]
fn a_needlessly_wide_table_is_caught() {
    let xml = edited("300|8", "3|8");
    let wide = forged(&convert(SAMPLE), |bytes| bytes[24..26].copy_from_slice(&[3, 0]));
    assert_refused(certify("conversion", &[xml.as_bytes(), &wide]), "width 2, but its values need 1");
}

#[test]
fn no_byte_can_change_unnoticed() {
    let native = convert(SAMPLE);
    for at in 0..native.len() - 4 {
        for bit in [0x01, 0x80] {
            let message = against_sample(&forged(&native, |bytes| bytes[at] ^= bit)).expect_err(&format!("byte {at}"));
            assert!(!message.contains("checksum"), "byte {at}: {message}");
        }
    }
    let mut damaged = native;
    *damaged.last_mut().unwrap() ^= 1;
    assert_refused(against_sample(&damaged), "checksum");
}

#[test]
fn truncated_files_are_refused() {
    let native = convert(SAMPLE);
    for length in (0..native.len()).step_by(13) {
        assert_refused(against_sample(&native[..length]), "second: ");
    }
    for length in (0..SAMPLE.trim_end().len()).step_by(13) {
        assert_refused(certify("conversion", &[&SAMPLE.as_bytes()[..length], &native]), "malformed XML");
    }
}

#[test]
fn bad_xml_is_refused_with_its_line() {
    let entity = |declaration: &str| format!("<!DOCTYPE instance [<!ENTITY e {declaration}>]>{}", edited("300", "&e;"));
    let cases = [
        (edited("3 -2|", "3|"), "first:11: relation R: a tuple has 1 values"),
        (edited("domain=\"E\"", "domain=\"F\""), "first:8: variable c: undefined name \"F\""),
        (edited("name=\"b\"", "name=\"a\""), "first:8: variable a: duplicate name"),
        (edited("scope=\"a b\"", "scope=\"a\""), "first:22: constraint table: 1 arguments"),
        (edited("global:element", "global:circuit"), "first:29: constraint pick: the global \"circuit\""),
        (edited("{a 4 <nil/> 2}", "{a <nil/> <nil/> 2}"), "first:30: constraint load: a task needs two"),
        (edited("[b c 7]", &"[".repeat(100_000)), "nested too deeply"),
        (edited("Every", &"<a>".repeat(100_000)), "first:2: malformed XML: elements are nested beyond"),
        (edited("</instance>", "<functions/></instance>"), "<functions> is not supported"),
        (edited("format=", "type=\"WCSP\" format="), "\"WCSP\" are not supported"),
        (entity("SYSTEM 'second'"), "first:12: malformed XML: undefined or external entity"),
        (entity("'&e;&e;'"), "entities are expanded beyond the limit"),
    ];
    for (xml, reason) in cases {
        assert_refused(certify("conversion", &[xml.as_bytes(), &convert(SAMPLE)]), reason);
    }
}

#[test]
fn malformed_expressions_are_refused() {
    for expression in
        ["", "eq(x)", "eq(x,1,2)", "eq(x,1", "eq(x,1))", "eq(x,1)x", "eq(x,)", "x,x", "f(x)", "true()", "y"]
    {
        let xml = with_expression(expression);
        assert_refused(certify("conversion", &[xml.as_bytes(), &convert(SAMPLE)]), "first:3: predicate P");
    }
}
