//! The same as `xcsp`, but past the XML: the input is the text of one element of an instance that has every construct.

#![no_main]

use std::sync::LazyLock;

const SAMPLE: &str = include_str!("../../tests/golden/version-2.xml");

/// The sample's variables and one other part of it, on which an input takes little time.
static INSTANCES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let (front, rest) = SAMPLE.split_once("<constraints>").unwrap();
    let (constraints, objective) = rest.split_once("</constraints>").unwrap();
    let mut elements: Vec<String> = Vec::new();
    for line in constraints.lines().filter(|line| !line.contains("block")) {
        match elements.last_mut() {
            Some(element) if !is_whole(element) => element.push_str(line),
            _ => elements.push(line.into()),
        }
    }
    let instances = elements.iter().map(|element| format!("{front}<constraints>{element}</constraints></instance>"));
    instances.chain([format!("{front}{objective}")]).collect()
});

fn is_whole(element: &str) -> bool {
    element.matches('<').count() == 2 * element.matches("</").count()
}

libfuzzer_sys::fuzz_target!(|input: (u8, u8, u8, &str)| {
    let (instance, element, kept, text) = input;
    let xml = &INSTANCES[usize::from(instance) % INSTANCES.len()];
    // Counting from the end favours the constraint over the variables.
    let starts: Vec<usize> = xml.rmatch_indices("> ").map(|(at, _)| at + 1).filter(|&at| is_text(&xml[at..])).collect();
    let start = starts[usize::from(element) % starts.len()];
    let end = start + xml[start..].find('<').unwrap();
    let cut = end.min(start + usize::from(kept));
    arcwise_fuzz::convert([&xml[..cut], text, &xml[end..]].concat().as_bytes());
});

fn is_text(rest: &str) -> bool {
    !rest.trim_start().starts_with('<')
}
