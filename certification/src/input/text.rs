//! From the bytes of a file, compressed or not and in any encoding, to its text.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";

/// The most that `convert` expands compressed input to.
const MAX_BYTES: u64 = 8 << 30;
/// Memory for an xz or lzma decoder.
const DECODER_KIB: u32 = 512 << 10;

pub fn decompress(file: &[u8]) -> io::Result<Cow<'_, [u8]>> {
    let (mut bytes, mut rest) = (Vec::new(), file);
    // Like gzip and bzip2 themselves, we read stream after stream, and ignore what is left if it starts none.
    if file.starts_with(GZIP) {
        while rest.starts_with(GZIP) {
            expand(flate2::bufread::GzDecoder::new(&mut rest), &mut bytes)?;
        }
    } else if is_bzip2(file) {
        while is_bzip2(rest) {
            expand(bzip2::bufread::BzDecoder::new(&mut rest), &mut bytes)?;
        }
    } else if file.starts_with(XZ) {
        expand(lzma_rust2::XzReader::new_mem_limit(file, true, DECODER_KIB), &mut bytes)?;
    } else if is_lzma(file) {
        expand(lzma_rust2::LzmaReader::new_mem_limit(file, DECODER_KIB, None)?, &mut bytes)?;
    } else {
        return Ok(file.into());
    }
    Ok(bytes.into())
}

fn is_bzip2(file: &[u8]) -> bool {
    matches!(file, [b'B', b'Z', b'h', b'1'..=b'9', ..])
}

/// The format has no magic. Its header is the settings, the dictionary's size, and the length: unknown, or below
/// 2^40. No text has such a run of bytes.
fn is_lzma(file: &[u8]) -> bool {
    let [..=224, _, _, _, _, length @ ..] = file else { return false };
    length.starts_with(&[0xff; 8]) || matches!(length, [_, _, _, _, _, 0, 0, 0, ..])
}

fn expand(decoder: impl Read, bytes: &mut Vec<u8>) -> io::Result<()> {
    decoder.take(MAX_BYTES + 1 - bytes.len() as u64).read_to_end(bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(io::Error::other(format!("it expands beyond the limit of {} GiB", MAX_BYTES >> 30)));
    }
    Ok(())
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
