//! Any input gives a valid native file or an error of one line.

#![no_main]

use arcwise_converter::convert_bytes;
use arcwise_format::Native;

libfuzzer_sys::fuzz_target!(|xml: &[u8]| {
    match convert_bytes("input", xml) {
        Ok(bytes) => drop(Native::from_bytes(bytes).expect("the converter writes only valid files")),
        Err(error) => assert!(!error.to_string().contains(['\n', '\r'])),
    }
});
