//! The converter through its library.

mod cfn;
mod dialects;
mod limits;
mod origins;
mod refusals;
mod spellings;
mod tuples;
mod weighted;
mod xcsp3;
mod xcsp3_refusals;
mod xcsp3_tuples;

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

/// The same, for an instance that is well formed.
#[track_caller]
fn assert_unsupported(xml: impl AsRef<[u8]>, part: &str) {
    assert_refused(&xml, part);
    assert!(convert_bytes("in.xml", xml.as_ref()).unwrap_err().is_unsupported(), "{part} counts as malformed");
}

#[track_caller]
fn assert_malformed(xml: impl AsRef<[u8]>, part: &str) {
    assert_refused(&xml, part);
    assert!(!convert_bytes("in.xml", xml.as_ref()).unwrap_err().is_unsupported(), "{part} counts as unsupported");
}

/// The debug form of stated types, with `v3` for a variable, `3` for a constant and `Add/2` for an operator.
fn brief(value: impl std::fmt::Debug) -> String {
    let mut text = format!("{value:?}");
    for (wrapper, prefix) in [("Variable(", "v"), ("Constant(", ""), ("Apply(", "")] {
        let mut pieces = text.split(wrapper);
        let mut shorter = pieces.next().unwrap().to_owned();
        for (inside, rest) in pieces.map(|piece| piece.split_once(')').unwrap()) {
            shorter.extend([prefix, &inside.replace(", ", "/"), rest]);
        }
        text = shorter;
    }
    text.replace(',', "")
}

#[track_caller]
fn stated(xml: impl AsRef<[u8]>) -> Vec<String> {
    native(xml).constraints().map(brief).collect()
}

/// The rows of a relation, with `None` for `*`.
fn rows(native: &Native, index: u32) -> Vec<Vec<Option<i64>>> {
    let relation = native.table(index);
    let cell = |row, column| Some(relation.value(row, column)).filter(|&value| Some(value) != relation.star);
    (0..relation.rows()).map(|row| (0..relation.arity).map(|column| cell(row, column)).collect()).collect()
}

/// An instance of XCSP3 whose variables are `x[0..3]`, `m[0..1][0..2]` from `v4`, and `y` as `v10`. The constraints
/// start on line 2.
fn with_constraints(constraints: &str) -> String {
    let arrays = "<array id='x' size='[4]'> 0..9 </array> <array id='m' size='[2][3]'> 0 1 </array>";
    let variables = format!("<variables> {arrays} <var id='y'> 1..3 </var> </variables>");
    format!("<instance format='XCSP3' type='CSP'>{variables}<constraints>\n{constraints}</constraints></instance>")
}

fn with_variables(variables: &str) -> String {
    format!("<instance format='XCSP3' type='CSP'><variables>{variables}</variables></instance>")
}

fn with_objective(objective: &str) -> String {
    with_constraints("").replace("</instance>", &format!("<objectives>{objective}</objectives></instance>"))
}

fn with_relation(arity: usize, text: &str) -> String {
    let relation = format!("<relation name='R' arity='{arity}' semantics='supports'>{text}</relation>");
    format!("<instance><variables/><relations>{relation}</relations></instance>")
}

fn with_expression(spelling: &str, text: &str) -> String {
    let content = format!("<parameters>int x</parameters><expression><{spelling}>{text}</{spelling}></expression>");
    format!("<instance><variables/><predicates><predicate name='P'>{content}</predicate></predicates></instance>")
}
