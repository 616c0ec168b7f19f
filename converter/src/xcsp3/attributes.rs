//! The attributes of the core. Any other could change a meaning, as `type="soft"` does, and so is refused.

use crate::error::Fault;
use crate::input::Tag;
use crate::text::numbers;

/// Those of any constraint, which `logic` reads.
pub const REIFICATIONS: [&str; 3] = ["reifiedBy", "hreifiedFrom", "hreifiedTo"];

/// Checks a tag that is no constraint.
pub fn check(tag: &Tag) -> Result<(), Fault> {
    check_besides(tag, &[])
}

pub fn check_besides(tag: &Tag, others: &[&str]) -> Result<(), Fault> {
    let known: &[&str] = match tag.name.as_str() {
        "var" => &["type", "as"],
        "array" => &["type", "as", "size"],
        "domain" => &["for"],
        "list" => &["startIndex", "offset", "collect"],
        "matrix" => &["startRowIndex", "startColIndex"],
        "conditions" | "limits" | "loads" | "channel" | "circuit" => &["startIndex"],
        "index" | "minimumArg" | "maximumArg" => &["rank"],
        "values" => &["closed", "covered"],
        "precedence" => &["covered"],
        "ordered" => &["case"],
        "noOverlap" => &["zeroIgnored"],
        "extension" if is_hybrid(tag) => &["type"],
        "slide" => &["circular"],
        "minimize" | "maximize" => &["type"],
        _ => &[],
    };
    let is_known = |name| matches!(name, "id" | "class" | "note") || known.contains(&name) || others.contains(&name);
    match tag.attributes().find(|&(name, _)| !is_known(name)) {
        Some((name, value)) => Err(tag.fault(Fault::unsupported(format!("{name}=\"{value}\" is not supported")))),
        None => Ok(()),
    }
}

pub fn is_hybrid(tag: &Tag) -> bool {
    matches!(tag.optional("type"), Some("hybrid-1" | "hybrid-2"))
}

pub fn flag(tag: &Tag, name: &str) -> Result<Option<bool>, Fault> {
    match tag.optional(name) {
        None => Ok(None),
        Some("true" | "1") => Ok(Some(true)),
        Some("false" | "0") => Ok(Some(false)),
        Some(other) => Err(tag.fault(format!("{name} is '{other}', expected true or false"))),
    }
}

pub fn integer(tag: &Tag, name: &str) -> Result<Option<i64>, Fault> {
    tag.optional(name).map(numbers::integer).transpose().map_err(|fault| tag.fault(fault.within(name)))
}

/// The index of a first item.
pub fn start(tag: &Tag, name: &str) -> Result<i64, Fault> {
    Ok(integer(tag, name)?.unwrap_or(0))
}

/// The code of the tag's rank.
pub fn rank(tag: &Tag) -> Result<i64, Fault> {
    match tag.optional("rank") {
        None | Some("any") => Ok(0),
        Some("first") => Ok(1),
        Some("last") => Ok(2),
        Some(other) => Err(tag.fault(format!("rank is '{other}', expected any, first or last"))),
    }
}
