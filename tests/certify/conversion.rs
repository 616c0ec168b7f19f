//! `certify conversion`

use std::io::Write;

use crate::{SAMPLE, VERSION_1, WCSP, XCSP3, all_samples, assert_refused, certify, convert, edited, with_expression};

/// `<instance><variables/></instance>`, as `xz --format=lzma` writes it.
const LZMA: &[u8] =
    b"\x5d\x00\x00\x80\x00\xff\xff\xff\xff\xff\xff\xff\xff\x00\x1e\x1a\x49\xc7\x67\x2e\x35\xb6\x33\x12\xe1\
    \xe3\x6c\x8d\x3c\x98\xb2\x30\x61\x85\x38\xb6\xe6\xfc\xc7\xaf\xb7\x4a\x13\xde\x5f\xfe\x7d\x30\x00";
/// The same, with `lc=0,lp=2,pb=0`.
const OTHER_LZMA: &[u8] =
    b"\x12\x00\x10\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff\x00\x1e\x1b\x1d\x15\xee\x3e\x5c\x15\x96\x6a\x04\
    \x53\xde\x44\xab\x47\xd4\xa1\x34\x90\xfd\x39\xba\xe4\xde\x8f\x7d\x10\x5a\x69\x3f\xff\xe4\x94\x00\x00";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

fn against_sample(native: &[u8]) -> Result<String, String> {
    certify("conversion", &[SAMPLE.as_bytes(), native])
}

#[test]
fn the_account_adds_up_to_the_size_of_the_file() {
    for (version, native) in [(1, VERSION_1), (3, &convert(SAMPLE))] {
        let report = against_sample(native).unwrap();
        assert!(report.contains(&format!(" 16 bytes  magic and version {version}\n")), "{report}");
        assert!(report.contains(" 14 bytes  tuples\n") && report.contains(" 10 bytes  padding"), "{report}");
        assert!(report.ends_with(&format!(" {} bytes  in all\n", native.len())), "{report}");
    }
}

#[test]
fn all_languages_and_dialects_are_read_as_the_converter_reads_them() {
    for xml in all_samples() {
        let verdict = certify("conversion", &[&xml, &convert(&xml)]);
        assert!(verdict.is_ok(), "{verdict:?} on {}", String::from_utf8_lossy(&xml));
    }
}

#[test]
fn compressed_files_are_read() {
    let xz = include_bytes!("../../instances/roster.xml.xz");
    for packed in [&gzip(SAMPLE.as_bytes())[..], &bzip2(SAMPLE.as_bytes()), xz, LZMA] {
        let native = convert(packed);
        certify("conversion", &[packed, &native]).unwrap();
        assert_refused(certify("conversion", &[&packed[..packed.len() / 2], &native]), "cannot decompress");
    }
}

#[test]
fn what_follows_the_last_compressed_stream_is_ignored() {
    let halves = [&SAMPLE.as_bytes()[..100], &SAMPLE.as_bytes()[100..]];
    for streams in [halves.map(gzip).concat(), halves.map(bzip2).concat()] {
        for tail in [&b"\n"[..], &[0; 512]] {
            certify("conversion", &[&[&streams, tail].concat(), &convert(SAMPLE)]).unwrap();
        }
    }
}

#[test]
fn lzma_is_known_by_its_header_whatever_its_settings() {
    certify("conversion", &[OTHER_LZMA, &convert(LZMA)]).unwrap();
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
    let xcsp3 = |old, new| XCSP3.replace(old, new);
    let cases = [
        (edited("3 -2|", "3|"), "first:11: relation R: a tuple has 1 values"),
        (edited("domain=\"E\"", "domain=\"F\""), "first:8: variable c: undefined name \"F\""),
        (edited("name=\"b\"", "name=\"a\""), "first:8: variable a: duplicate name"),
        (edited("scope=\"a b\"", "scope=\"a\""), "first:22: constraint table: 1 arguments"),
        (edited("global:element", "global:circuit"), "first:29: constraint pick: the global \"circuit\""),
        (edited("{a 4 <nil/> 2}", "{a <nil/> <nil/> 2}"), "first:30: constraint load: a dictionary needs 3 of"),
        (edited("[b c 7]", &"[".repeat(100_000)), "nested too deeply"),
        (edited("Every", &"<a>".repeat(100_000)), "first:2: elements are nested beyond"),
        (edited("</instance>", "<quantification/></instance>"), "<quantification> is not supported"),
        (edited("format=", "type=\"QCSP\" format="), "\"QCSP\" are not supported"),
        (xcsp3("<allDifferent> x[]", "<allDifferent> x[4]"), "first:40: <allDifferent>: \"x[4]\": the index 4"),
        (xcsp3("<allDifferent> x[]", "<allDifferent> h[0][1]"), "h[0][1] has no domain"),
        (xcsp3("<allDifferent> x[]", "<allDifferent> %0"), "only a template has parameters"),
        (xcsp3("<allDifferent> x[]", "<allDifferent> 0x999999999999"), "it exceeds the limit of 8388608 items"),
        (xcsp3("<allDifferent> x[]", "<allDifferent type='soft'> x[]"), "type=\"soft\" is not supported"),
        (xcsp3("<size> 4 </size>", "<weights/>"), "<circuit>: <weights> is not supported here"),
        (xcsp3("clause>", "adhoc>"), "<adhoc>: this constraint is not supported"),
        (xcsp3("(1,*,5)", "(1,*,2..5)"), "first:17: extension starred: expected a 64-bit integer"),
        (xcsp3("x[0..1] y", "x[0..2] y"), "the list has 4 items, but the tuples have 3"),
        (xcsp3("c[1] blue", "c[1]"), "first:30: <args>: 1 arguments for 2 parameters"),
        (xcsp3("type=\"sum\"", "type=\"lex\""), "objectives of type \"lex\" are not supported"),
        (xcsp3("symbolic", "real"), "variables of type \"real\" are not supported"),
        (WCSP.replace("0 1\n1 20", "-1 sgrammar"), "first:8: function 3: the global cost function \"sgrammar\""),
        (WCSP.replace("1 -1", "1 -2"), "first:7: function 2: there is no shared table 2"),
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
        ["", "lt(x)", "lt(x,1,2)", "eq(x,1", "eq(x,1))", "eq(x,1)x", "eq(x,)", "x,x", "f(x)", "true()", "y"]
    {
        let xml = with_expression(expression);
        assert_refused(certify("conversion", &[xml.as_bytes(), &convert(SAMPLE)]), "first:3: predicate P");
    }
}

#[test]
fn a_file_of_version_2_is_still_certified() {
    let (xml, native) = (include_bytes!("../golden/version-2.xml"), include_bytes!("../golden/version-2.bin"));
    assert!(certify("conversion", &[xml, native]).unwrap().contains("magic and version 2"));
}
