//! Turns text into UTF-8, going by its byte-order mark or else by its XML declaration.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Stream, peek};

/// Enough for any XML declaration.
const DECLARATION_BYTES: usize = 256;

pub fn decode(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (start, mut stream) = peek(stream, DECLARATION_BYTES)?;
    let (encoding, mark_bytes) = match start[..] {
        [] => return Err(io::Error::other("the file is empty")),
        [0, 0, ..] | [_, _, 0, 0, ..] => {
            return Err(io::Error::other("this is binary data or UTF-32, not XML in UTF-8"));
        }
        [0, _, ..] => (UTF_16BE, 0),
        [_, 0, ..] => (UTF_16LE, 0),
        _ => Encoding::for_bom(&start).map_or_else(|| declared(&start).map(|encoding| (encoding, 0)), Ok)?,
    };
    stream.read_exact(&mut [0; 3][..mark_bytes])?;
    if encoding == UTF_8 {
        return Ok(stream);
    }
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream)))
}

fn declared(start: &[u8]) -> io::Result<&'static Encoding> {
    let start = String::from_utf8_lossy(start);
    let label = || {
        let (declaration, _) = start.strip_prefix("<?xml")?.split_once("?>")?;
        declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
    };
    let Some(label) = label() else { return Ok(UTF_8) };
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says: that gives UTF-8 here.
    Encoding::for_label_no_replacement(label.as_bytes())
        .map(Encoding::output_encoding)
        .ok_or_else(|| io::Error::other(format!("the encoding {label} is not supported")))
}
