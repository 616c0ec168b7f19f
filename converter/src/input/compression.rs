//! Recognises gzip, bzip2, xz and lzma by their first bytes, and bounds what they expand to.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::{Stream, peek};
use crate::limits::{DECODER_KIB, EXPANDED_BYTES, EXPANSION_RATIO, FREELY_EXPANDED_BYTES};

pub fn decompress(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (magic, stream) = peek(stream, 8)?;
    let compressed = Rc::new(Cell::new(0));
    let counted = |stream| BufReader::new(Counted { stream, bytes: Rc::clone(&compressed) });
    let (format, decoder): (_, Stream) = match magic[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(counted(stream)))),
        [b'B', b'Z', b'h', ..] => ("bzip2", Box::new(MultiBzDecoder::new(counted(stream)))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(XzReader::new_mem_limit(counted(stream), true, DECODER_KIB)))
        }
        // lzma has no magic number. This is its usual properties byte, which is `]` and cannot start XML.
        [0x5d, ..] => {
            let decoder = LzmaReader::new_mem_limit(counted(stream), DECODER_KIB, None);
            ("lzma", Box::new(decoder.map_err(|error| undecodable("lzma", &error))?))
        }
        [b'P', b'K', 3, 4, ..] => return Err(io::Error::other("a zip archive is not supported; unpack it first")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(io::Error::other("zstd is not supported; unpack it first")),
        _ if arcwise_format::is_native(&magic) => return Err(io::Error::other("this is a native file, not XML")),
        _ => return Ok(stream),
    };
    Ok(Box::new(Bounded { format, decoder, compressed, expanded: 0 }))
}

fn undecodable(format: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot decompress the {format} data: {error}"))
}

struct Counted<'a> {
    stream: Stream<'a>,
    bytes: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.bytes.set(self.bytes.get() + length as u64);
        Ok(length)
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
            let message = format!("the {} data expands beyond the limit of {} MiB", self.format, limit >> 20);
            return Err(io::Error::other(message + "; unpack it first"));
        }
        Ok(length)
    }
}
