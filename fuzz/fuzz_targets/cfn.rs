//! The same as `xcsp`, on a `.cfn` file: the sample with some of its words replaced by others.

#![no_main]

const SAMPLE: &str = include_str!("../../tests/golden/named.cfn");
/// Besides those of the sample.
const ODD_WORDS: &str = "[ ] [] -1 0.001 9223372036854775807 -92233720368547758.07 >-5 // sgcc wdec dec lin quad hard \
    ssame wsame wamong wsum == knapsack knapsackv clique max sregular alldiff gcc >= sdisj";

libfuzzer_sys::fuzz_target!(|edits: Vec<(u8, u8, bool)>| {
    let text = SAMPLE[SAMPLE.find('{').unwrap()..].replace(['{', '['], " [ ").replace(['}', ']'], " ] ");
    let mut words: Vec<&str> = text.split_ascii_whitespace().collect();
    let pool: Vec<&str> = ODD_WORDS.split(' ').chain([""]).chain(words.clone()).collect();
    for (place, word, is_added) in edits {
        let place = usize::from(place) % words.len();
        words.splice(place..place + usize::from(!is_added), [pool[usize::from(word) % pool.len()]]);
    }
    arcwise_fuzz::convert(words.join(" ").as_bytes());
});
