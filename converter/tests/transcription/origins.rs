//! The names and lines of constraints, which the native file does not keep.

use arcwise_converter::origins_in_bytes;

use crate::{SAMPLE, native};

/// Each constraint as `name:line`, and the line of the objective.
fn origins(text: &str) -> (Vec<String>, Option<u64>) {
    let origins = origins_in_bytes("in", text.as_bytes()).unwrap();
    assert_eq!(origins.constraints.len(), native(text).constraint_count());
    let each = origins.constraints.into_iter().map(|it| format!("{}:{}", it.name.unwrap_or_default(), it.line));
    (each.collect(), origins.objective_line)
}

#[test]
fn a_member_has_the_line_of_its_arguments() {
    let (constraints, objective) = origins(include_str!("../../../tests/golden/version-2.xml"));
    assert_eq!(constraints[2..5], [":15", "wide:16", ":17"]);
    assert_eq!(constraints[13..15], ["sums[0]:32", "sums[1]:33"]);
    assert_eq!((constraints.last().unwrap().as_str(), objective), (":61", Some(63)));
}

#[test]
fn the_other_languages_have_lines_too() {
    let (constraints, objective) = origins(SAMPLE);
    assert_eq!((&constraints[..2], objective), (&["C0:34".into(), "C1:35".into()][..], None));
    let (constraints, objective) = origins(include_str!("../../../tests/golden/weighted.wcsp"));
    assert_eq!((constraints.concat().as_str(), objective), (":3:7:8:9", Some(1)));
}
