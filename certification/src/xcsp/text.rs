//! From the bytes of a file, compressed or not and in any encoding, to its text.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The most that `convert` expands compressed input to.
const MAX_BYTES: u64 = 8 << 30;
/// Memory for an xz or lzma decoder.
const DECODER_KIB: u32 = 512 << 10;

pub fn decompress(file: &[u8]) -> io::Result<Cow<'_, [u8]>> {
    let decoder: Box<dyn Read> = match file {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(file)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::read::MultiBzDecoder::new(file)),
        [0xfd, b'7', b'z', ..] => Box::new(lzma_rust2::XzReader::new_mem_limit(file, true, DECODER_KIB)),
        [0x5d, ..] => Box::new(lzma_rust2::LzmaReader::new_mem_limit(file, DECODER_KIB, None)?),
        _ => return Ok(file.into()),
    };
    let mut bytes = Vec::new();
    if decoder.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(io::Error::other(format!("it expands beyond the limit of {} GiB", MAX_BYTES >> 30)));
    }
    Ok(bytes.into())
}

/// A byte-order mark overrides the declaration.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [0, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => declared_encoding(bytes).unwrap_or(UTF_8),
    };
    encoding.decode(bytes).0
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let mut pieces = declaration.split(|byte| b"\"'".contains(byte));
    pieces.find(|piece| piece.trim_ascii().starts_with(b"encoding"))?;
    Encoding::for_label(pieces.next()?).filter(|encoding| encoding.is_ascii_compatible())
}
