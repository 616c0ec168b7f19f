//! The converter through its library.

mod limits;
mod refusals;
mod spellings;
mod tuples;

use arcwise_converter::convert_bytes;
use arcwise_format::Native;

/// Uses every construct. Tests change its text in one place.
const SAMPLE: &str = include_str!("../../../tests/golden/version-1.xml");

#[track_caller]
fn changed(from: &str, to: &str) -> String {
    assert!(SAMPLE.contains(from), "the sample has no {from}");
    SAMPLE.replacen(from, to, 1)
}

#[track_caller]
fn convert(xml: impl AsRef<[u8]>) -> Vec<u8> {
    convert_bytes("in.xml", xml.as_ref()).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn native(xml: impl AsRef<[u8]>) -> Native {
    Native::from_bytes(convert(xml)).unwrap()
}

#[track_caller]
fn assert_refused(xml: impl AsRef<[u8]>, part: &str) {
    let message = convert_bytes("in.xml", xml.as_ref()).map(drop).expect_err(part).to_string();
    assert!(message.contains(part), "wanted: {part}\n   got: {message}");
}

fn with_relation(arity: usize, text: &str) -> String {
    let relation = format!("<relation name='R' arity='{arity}' semantics='supports'>{text}</relation>");
    format!("<instance><variables/><relations>{relation}</relations></instance>")
}

fn with_expression(spelling: &str, text: &str) -> String {
    let content = format!("<parameters>int x</parameters><expression><{spelling}>{text}</{spelling}></expression>");
    format!("<instance><variables/><predicates><predicate name='P'>{content}</predicate></predicates></instance>")
}
