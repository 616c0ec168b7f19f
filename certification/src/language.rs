//! Tells the language of an instance by its content, and runs the reader of that language.

use crate::input::{Element, Fault, Located, decode, decompress, parse};
use crate::problem::Source;
use crate::{toulbar2, xcsp2, xcsp3};

pub fn read(file: &[u8]) -> Located<Source> {
    let bytes = decompress(file).map_err(|why| Fault { line: 1, message: why })?;
    let text = decode(&bytes);
    if text.trim_ascii_start().starts_with(|first| first != '<') {
        return toulbar2::read(&text);
    }
    let root = parse(&text)?;
    drop(text);
    drop(bytes);
    if root.name != "instance" || root.child("variables").is_none() {
        return Err(root.fault("expected an <instance> with <variables>".into()));
    }
    if is_xcsp3(&root) { xcsp3::read(&root) } else { xcsp2::read(&root) }
}

fn is_xcsp3(root: &Element) -> bool {
    let declares = |variables: &Element| variables.child("var").or(variables.child("array")).is_some();
    let says_so = root.attribute("format").is_ok_and(|format| format.to_ascii_uppercase().starts_with("XCSP3"));
    says_so || root.child("variables").is_some_and(declares)
}
