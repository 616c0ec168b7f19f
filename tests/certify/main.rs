//! `certify`, through its command line and against the real converter.

mod answer;
mod conversion;
mod export;

use std::process::Command;

const SAMPLE: &str = include_str!("sample.xml");

/// Runs `certify` on files that hold `inputs`: its output if it passes, its message if it refuses.
fn certify(command: &str, inputs: &[&[u8]]) -> Result<String, String> {
    let directory = tempfile::tempdir().unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_certify"));
    program.current_dir(&directory).arg(command);
    for (name, input) in ["first", "second"].iter().zip(inputs) {
        std::fs::write(directory.path().join(name), input).unwrap();
        program.arg(name);
    }
    let ended = program.output().unwrap();
    let (output, message) = (String::from_utf8(ended.stdout).unwrap(), String::from_utf8(ended.stderr).unwrap());
    match ended.status.code() {
        Some(0) => Ok(output),
        Some(1) if output.is_empty() => Err(message),
        _ => panic!("certify ended with {}: {output}{message}", ended.status),
    }
}

fn convert(xml: impl AsRef<[u8]>) -> Vec<u8> {
    arcwise_converter::convert_bytes("test.xml", xml.as_ref()).unwrap()
}

#[track_caller]
fn assert_refused(verdict: Result<String, String>, reason: &str) {
    let message = verdict.expect_err(reason);
    assert!(message.contains(reason), "expected {reason:?} in {message:?}");
}

/// The sample with each `old` replaced.
#[track_caller]
fn edited(old: &str, new: &str) -> String {
    assert!(SAMPLE.contains(old), "the sample has no {old:?}");
    SAMPLE.replace(old, new)
}

/// A native file after a change by someone who also mends the checksum.
fn forged(native: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = native[..native.len() - 4].to_vec();
    change(&mut bytes);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// One variable `x` over `0..9`, and one constraint on it.
fn with_expression(expression: &str) -> String {
    format!(
        r#"<instance><domains><domain name="D">0..9</domain></domains>
        <variables><variable name="x" domain="D"/></variables>
        <predicates><predicate name="P"><parameters>int x</parameters>
        <expression><functional>{expression}</functional></expression></predicate></predicates>
        <constraints><constraint name="C" scope="x" reference="P"><parameters>x</parameters></constraint></constraints>
        </instance>"#
    )
}

/// The sample as people might save it. The converter takes each.
fn messy_samples() -> Vec<Vec<u8>> {
    let with_variable =
        |name: &str| edited("</variables>", &format!(r#"<variable name="{name}" domain="D"/></variables>"#));
    let accented = with_variable("é");
    let declared = |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>\n{accented}");
    let (variables, constraints) = (SAMPLE.find("<variables").unwrap(), SAMPLE.find("<constraints").unwrap());
    let end = SAMPLE.find("</instance>").unwrap();
    let entities = r#"<!DOCTYPE instance [<!-- <!ENTITY row "9"> --><!ENTITY row "1 2"><!ENTITY rows '&row;|&row;'>
        <!ENTITY last "c"><!ENTITY less "<lt/>">]>"#;
    let texts = [
        SAMPLE.into(),
        format!("\u{feff}{accented}"),
        edited("\n", "\r\n"),
        edited("\"", "'"),
        edited("3 -2|1 2", "3 -<!-- 7 7| -->2|<![CDATA[1]]>&#32;&#x32;<?pi 5?>"),
        edited("3 -2|1 2|1 2", "|+3\t-02||1 2|\n"),
        edited("300|8", "300 8"),
        edited("-70000", ""),
        edited("0..9", "2147483647 -2147483648..-1"),
        format!("<!DOCTYPE instance SYSTEM \"missing.dtd\">{SAMPLE}"),
        entities.to_owned() + &edited("1 2|1 2", "&rows;").replace("a b c", "a b &last;").replace("<lt/>", "&less;"),
        edited("<", "<p:").replace("<p:/", "</p:").replacen("<p:instance", "<p:instance xmlns:p='urn:p'", 1),
        edited("name=\"a\" domain=\"D\"", "domain = ' D ' xml:lang='en' name=' a '"),
        edited(
            "<functional>gt(abs(sub(x,y)),add(gap,-1))</functional>",
            "<math><a/></math><postfix>x y lt true and</postfix>",
        ),
        edited("gt(abs(sub(x,y)),add(gap,-1))", " gt ( if(false , +1,x ) ,\n abs(y) ) "),
        edited("[{2 a} {-3 c}]", "[[2 a][-3 c]]"),
        edited("[{2 a} {-3 c}]", "[ {/var a /coef 2}{ /coef -3 /var 5 } ]"),
        edited("{a 4 <nil/> 2}", "{/height 2 /end a /duration 4}"),
        edited("global:allDifferent\"/>", "GLOBAL:alldifferent\"><parameters>[c 7 a]</parameters></constraint>"),
        edited("global:allDifferent\"/>", "global:allDifferent\"><parameters> </parameters></constraint>"),
        with_variable("m[0][1]").replace("[b c 7]", "[b m[0][1]]"),
        with_variable("4").replace(" 4", " +4"),
        with_variable("&quot;/>&lt;b>&amp;amp;&#10;s UNSATISFIABLE&#9;'"),
        with_variable("two\r\n\twords"),
        [
            &SAMPLE[..10],
            &SAMPLE[constraints..end],
            &SAMPLE[variables..constraints],
            &SAMPLE[10..variables],
            &SAMPLE[end..],
        ]
        .concat(),
    ];
    let utf_16 = format!("\u{feff}{}", declared("UTF-16"));
    let encoded = [
        declared("ISO-8859-1").chars().map(|character| character as u8).collect(),
        utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        utf_16.encode_utf16().skip(1).flat_map(u16::to_be_bytes).collect(),
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}
