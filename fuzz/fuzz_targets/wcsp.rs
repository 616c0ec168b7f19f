//! The same as `xcsp`, on a `.wcsp` file whose numbers are the input's bytes: mostly small, and some extreme.

#![no_main]

#[rustfmt::skip]
const ODD_WORDS: [&str; 20] = [
    "-1", "-2", "-3", "2147483648", "9223372036854775807", "-9223372036854775808", "18446744073709551615",
    "-1 salldiff var", "-1 sgcc var", "-1 sgcc wdec", "-1 ssame", "-1 wsum quad 1 <", "-1 wamong lin", "-1 knapsackp",
    "-1 knapsackv", "-1 max", "-1 wregular", "-1 alldiff", "-1 sdisj", "-1 >=",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let word = |&byte: &u8| match byte.checked_sub(0xc0) {
        Some(odd) => ODD_WORDS[usize::from(odd) % ODD_WORDS.len()].into(),
        None => (byte % 6).to_string(),
    };
    arcwise_fuzz::convert(format!("name {}", input.iter().map(word).collect::<Vec<String>>().join(" ")).as_bytes());
});
