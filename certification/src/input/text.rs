//! From the bytes of a file, compressed or not and in any encoding, to its text.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, BufRead, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::tree::TUPLE_HOLDERS;
use crate::Result;
use crate::limits::TEXT_MIB;

const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";

/// Compressed input may expand to so many bytes at any ratio, beyond them by `RATIO`, and never beyond `MAX_BYTES`.
const FREE_BYTES: u64 = 64 << 20;
const RATIO: u64 = 10_000;
const MAX_BYTES: u64 = 8 << 30;
/// Memory for an xz or lzma decoder.
const DECODER_KIB: u32 = 512 << 10;
/// Bytes expanded between two looks at the limit.
const STEP_BYTES: u64 = 1 << 16;
/// Bytes expanded between two looks at the last element's text, each of which reads all of that.
const LOOK_BYTES: usize = 32 << 20;

pub fn decompress(file: &[u8]) -> Result<Cow<'_, [u8]>> {
    let (mut bytes, rest) = (Vec::new(), Cell::new(file));
    let mut expand = |format, decoder: &mut dyn Read| loop {
        let step = decoder.take(STEP_BYTES).read_to_end(&mut bytes).map_err(|why| undecodable(format, &why))?;
        check_expansion(format, (file.len() - rest.get().len()) as u64, bytes.len() as u64)?;
        if bytes.len() / LOOK_BYTES > (bytes.len() - step) / LOOK_BYTES {
            check_open_text(&bytes)?;
        }
        if step == 0 {
            return Result::Ok(());
        }
    };
    // Like gzip and bzip2 themselves, we read stream after stream, and ignore what is left if it starts none.
    if file.starts_with(GZIP) {
        while rest.get().starts_with(GZIP) {
            expand("gzip", &mut flate2::bufread::GzDecoder::new(Unread(&rest)))?;
        }
    } else if is_bzip2(file) {
        while is_bzip2(rest.get()) {
            expand("bzip2", &mut bzip2::bufread::BzDecoder::new(Unread(&rest)))?;
        }
    } else if file.starts_with(XZ) {
        expand("xz", &mut lzma_rust2::XzReader::new_mem_limit(Unread(&rest), true, DECODER_KIB))?;
    } else if is_lzma(file) {
        let decoder = lzma_rust2::LzmaReader::new_mem_limit(Unread(&rest), DECODER_KIB, None);
        expand("lzma", &mut decoder.map_err(|why| undecodable("lzma", &why))?)?;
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

fn undecodable(format: &str, why: &io::Error) -> String {
    format!("cannot decompress the {format} data: {why}")
}

fn check_expansion(format: &str, compressed: u64, expanded: u64) -> Result<()> {
    let limit = match expanded {
        _ if expanded > MAX_BYTES => format!("{} GiB", MAX_BYTES >> 30),
        _ if expanded > FREE_BYTES + RATIO * compressed => {
            format!("{} MiB plus {RATIO} times its size", FREE_BYTES >> 20)
        }
        _ => return Ok(()),
    };
    Err(format!("the {format} data expands beyond the limit of {limit}; unpack it first"))
}

/// Refuses the text of the last element, if it is already longer than the parser will take.
fn check_open_text(bytes: &[u8]) -> Result<()> {
    let Some(start) = memchr::memrchr(b'<', bytes) else { return Ok(()) };
    let (tag, text) = bytes.split_at(start + bytes[start..].iter().take_while(|&&byte| byte != b'>').count());
    let tag = String::from_utf8_lossy(&tag[start..]);
    let is_start_tag = tag[1..].starts_with(|first: char| first.is_ascii_alphabetic()) && !tag.ends_with('/');
    let is_limited = is_start_tag && !TUPLE_HOLDERS.iter().any(|name| tag.contains(name));
    // A text that ends in much white space may be only that, which has no limit.
    let has_words = text.iter().rev().take(STEP_BYTES as usize).any(|byte| !byte.is_ascii_whitespace());
    if is_limited && has_words { TEXT_MIB.check_bytes(text.len()) } else { Ok(()) }
}

/// The bytes that a decoder has yet to take, which can be counted while it holds them.
struct Unread<'a, 'b>(&'a Cell<&'b [u8]>);

impl Read for Unread<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.get().read(buffer).inspect(|&length| self.consume(length))
    }
}

impl BufRead for Unread<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.0.get())
    }

    fn consume(&mut self, length: usize) {
        self.0.set(&self.0.get()[length..]);
    }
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
