//! Rewrites the tagged notation as the abridged one, so that all else has one notation to read.

use std::borrow::Cow;

use crate::Result;
use crate::input::Element;

/// What an element holds. An atom stays the word `<name/>`.
pub fn abridged(element: &Element) -> Result<Cow<'_, str>> {
    if element.children.is_empty() {
        return Ok(Cow::Borrowed(&element.text));
    }
    let mut text = String::new();
    append_content(element, &mut text)?;
    Ok(text.into())
}

fn append_content(element: &Element, text: &mut String) -> Result<()> {
    let mut done = 0;
    for child in &element.children {
        text.extend([&element.text[done..child.offset], " "]);
        done = child.offset;
        if child.name == "extension" {
            continue;
        }
        let (opening, closing) = match &*child.name {
            "i" => (String::new(), ""),
            "interval" => (format!("{}..{}", child.attribute("min")?, child.attribute("max")?), ""),
            "var" => (child.attribute("name")?.into(), ""),
            "parameter" => (format!("{} {}", child.attribute("type")?, child.attribute("name")?), ""),
            "tuple" => ("|".into(), "|"),
            "weight" => (format!("|{}:", child.attribute("value")?), "|"),
            "list" => ("[".into(), "]"),
            "dict" => ("{".into(), "}"),
            "entry" => (format!("/{}", child.attribute("key")?), ""),
            atom => (format!("<{atom}/>"), ""),
        };
        text.extend([&opening, " "]);
        append_content(child, text)?;
        text.extend([" ", closing, " "]);
    }
    *text += &element.text[done..];
    Ok(())
}
