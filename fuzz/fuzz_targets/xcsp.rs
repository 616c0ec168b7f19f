//! Any input gives a valid native file or an error of one line.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| arcwise_fuzz::convert(input));
