//! Recognises gzip, bzip2, xz and lzma by their first bytes, and bounds what they expand to.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::{Stream, peek};
use crate::limits::{DECODER_KIB, DICTIONARY_BYTES, EXPANDED_BYTES, EXPANSION_RATIO, FREELY_EXPANDED_BYTES};

/// A properties byte, the size of the dictionary in four bytes, and that of the text in eight.
const LZMA_HEADER_BYTES: usize = 13;

pub fn decompress(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (magic, mut stream) = peek(stream, LZMA_HEADER_BYTES)?;
    let compressed = Rc::new(Cell::new(0));
    let counted = |stream| Counted { stream: BufReader::new(stream), bytes: Rc::clone(&compressed) };
    let (format, decoder): (_, Stream) = match magic[..] {
        [0x1f, 0x8b, ..] => {
            ("gzip", Box::new(Members::new(counted(stream), 0x1f, GzDecoder::new, GzDecoder::into_inner)))
        }
        [b'B', b'Z', b'h', ..] => {
            ("bzip2", Box::new(Members::new(counted(stream), b'B', BzDecoder::new, BzDecoder::into_inner)))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(XzReader::new_mem_limit(counted(stream), true, DECODER_KIB)))
        }
        _ if is_lzma(&magic) => {
            // An encoder may declare a far larger dictionary than its text needs. If it was needed, decoding fails.
            let dictionary = u32::from_le_bytes([magic[1], magic[2], magic[3], magic[4]]).min(DICTIONARY_BYTES);
            stream.read_exact(&mut [0; 5])?;
            let start = Cursor::new([&magic[..1], &dictionary.to_le_bytes()].concat());
            let decoder = LzmaReader::new_mem_limit(counted(Box::new(start.chain(stream))), DECODER_KIB, None);
            ("lzma", Box::new(decoder.map_err(|error| undecodable("lzma", &error))?))
        }
        [b'P', b'K', 3, 4, ..] => return Err(io::Error::other("a zip archive is not supported; unpack it first")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(io::Error::other("zstd is not supported; unpack it first")),
        _ if arcwise_format::is_native(&magic) => return Err(io::Error::other("this is a native file, not XML")),
        _ => return Ok(stream),
    };
    Ok(Box::new(Bounded { format, decoder, compressed, expanded: 0 }))
}

/// lzma has no magic number. Like `xz`, go by whether the header is plausible: no text has such a size in its place.
fn is_lzma(header: &[u8]) -> bool {
    let Some((&[properties, ref dictionary @ ..], size)) = header.split_first_chunk::<5>() else { return false };
    let is_size = |size| size == u64::MAX || size < 1 << 38;
    properties < 9 * 5 * 5 && *dictionary != [0; 4] && size.try_into().map(u64::from_le_bytes).is_ok_and(is_size)
}

/// Decodes one member after another. Like `gzip` and `bzip2`, it ignores an end that is no member, such as padding.
struct Members<Input, Decoder> {
    decoder: Option<Decoder>,
    /// The first byte of a member.
    magic: u8,
    open: fn(Input) -> Decoder,
    close: fn(Decoder) -> Input,
}

impl<Input, Decoder> Members<Input, Decoder> {
    fn new(input: Input, magic: u8, open: fn(Input) -> Decoder, close: fn(Decoder) -> Input) -> Self {
        Members { decoder: Some(open(input)), magic, open, close }
    }
}

impl<Input: BufRead, Decoder: Read> Read for Members<Input, Decoder> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let length = decoder.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if let Some(mut input) = self.decoder.take().map(self.close)
                && input.fill_buf()?.first() == Some(&self.magic)
            {
                self.decoder = Some((self.open)(input));
            }
        }
        Ok(0)
    }
}

fn undecodable(format: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot decompress the {format} data: {error}"))
}

/// Counts the bytes that a decoder has taken.
struct Counted<'a> {
    stream: BufReader<Stream<'a>>,
    bytes: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.bytes.set(self.bytes.get() + length as u64);
        Ok(length)
    }
}

impl BufRead for Counted<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.stream.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.bytes.set(self.bytes.get() + length as u64);
        self.stream.consume(length);
    }
}

struct Bounded<'a> {
    format: &'static str,
    decoder: Stream<'a>,
    compressed: Rc<Cell<u64>>,
    expanded: u64,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer).map_err(|error| undecodable(self.format, &error))?;
        self.expanded += length as u64;
        let limit = EXPANDED_BYTES.min(FREELY_EXPANDED_BYTES + EXPANSION_RATIO * self.compressed.get());
        if self.expanded > limit {
            let limit = match limit {
                EXPANDED_BYTES => format!("{} GiB", EXPANDED_BYTES >> 30),
                _ => format!("{} MiB plus {EXPANSION_RATIO} times its size", FREELY_EXPANDED_BYTES >> 20),
            };
            let message = format!("the {} data expands beyond the limit of {limit}; unpack it first", self.format);
            return Err(io::Error::other(message));
        }
        Ok(length)
    }
}
