//! The same as `xcsp`, but past the XML: the input is the text of one element of an instance that has every construct.

#![no_main]

use std::sync::LazyLock;

const SAMPLES: [&str; 2] =
    [include_str!("../../tests/golden/version-2.xml"), include_str!("../../tests/golden/version-3.xml")];

static INSTANCES: LazyLock<Vec<String>> = LazyLock::new(|| SAMPLES.into_iter().flat_map(parts).collect());

/// The sample's variables with each other part of it alone, on which an input takes little time.
fn parts(sample: &str) -> Vec<String> {
    let (front, rest) = sample.split_once("<constraints>").unwrap();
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
}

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
    let cut = (start..=end.min(start + usize::from(kept))).rfind(|&at| xml.is_char_boundary(at)).unwrap();
    arcwise_fuzz::convert([&xml[..cut], text, &xml[end..]].concat().as_bytes());
});

fn is_text(rest: &str) -> bool {
    !rest.trim_start().starts_with('<')
}
