//! Writes what all versions share: the header, the tuple sections and the trailer.

use std::io::{self, Write};

use crate::layout::{ALIGNMENT, HEADER_BYTES, MAGIC, MAX_DIRECTORY_BYTES, TOO_LARGE};

/// Holds a relation in the narrowest cells that its values so far allow.
#[derive(Debug)]
pub(crate) struct SectionWriter {
    buffer: Vec<u8>,
    /// Where the cells of the open relation start in `buffer`.
    open: usize,
    /// Bytes in each of those cells.
    width: usize,
    drained: u64,
    checksum: crc32fast::Hasher,
}

impl SectionWriter {
    pub fn new(version: u32) -> Self {
        let buffer = [&MAGIC[..], &version.to_le_bytes()].concat();
        SectionWriter { buffer, open: HEADER_BYTES, width: 1, drained: 0, checksum: crc32fast::Hasher::new() }
    }

    /// Appends values to the open relation. With `STARS`, `i32::MIN` becomes the least integer of the width, and
    /// nothing else does.
    pub fn push<const STARS: bool>(&mut self, values: &[i32]) -> io::Result<()> {
        // Folding a negative value onto its complement leaves just the bits that it needs besides its sign.
        let magnitude = |value: i32| if STARS { value.wrapping_abs() & i32::MAX } else { value ^ (value >> 31) };
        let width = match values.iter().fold(0, |bits, &value| bits | magnitude(value)) {
            ..0x80 => 1,
            0x80..0x8000 => 2,
            _ => 4,
        };
        if width > self.width {
            self.widen::<STARS>(width)?;
        }
        self.reserve(values.len() * self.width + ALIGNMENT)?;
        match self.width {
            1 => self.buffer.extend(values.iter().map(|&value| value.max(i8::MIN.into()) as u8)),
            2 => self.buffer.extend(values.iter().flat_map(|&value| short(value))),
            _ => self.buffer.extend_from_slice(bytemuck::cast_slice(values)),
        }
        Ok(())
    }

    /// Closes the open relation, whose cells must make whole rows of `arity`. Returns its width and its rows.
    pub fn end(&mut self, arity: u32) -> (u8, u64) {
        let (width, cells) = (self.width as u8, ((self.buffer.len() - self.open) / self.width) as u64);
        assert!(cells.checked_rem(arity.into()) == Some(0), "{cells} cells do not make rows of {arity}");
        self.buffer.resize(self.buffer.len().next_multiple_of(ALIGNMENT), 0);
        (self.open, self.width) = (self.buffer.len(), 1);
        (width, cells / u64::from(arity))
    }

    /// Adds the costs of the relation just closed.
    pub fn append_costs(&mut self, costs: &[u64]) -> io::Result<()> {
        self.reserve(size_of_val(costs))?;
        self.buffer.extend_from_slice(bytemuck::cast_slice(costs));
        self.open = self.buffer.len();
        Ok(())
    }

    /// Moves what precedes the open relation out of memory and into `sink`.
    pub fn drain(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        sink.write_all(&self.buffer[..self.open])?;
        self.checksum.update(&self.buffer[..self.open]);
        self.drained += self.open as u64;
        self.buffer.drain(..self.open);
        self.open = 0;
        Ok(())
    }

    /// Adds the parts of the directory and the trailer, and returns the bytes not yet drained.
    pub fn finish(mut self, directory: &[&[u8]]) -> io::Result<Vec<u8>> {
        let (offset, length) =
            (self.drained + self.buffer.len() as u64, directory.iter().map(|part| part.len()).sum::<usize>());
        if length > MAX_DIRECTORY_BYTES {
            return Err(io::Error::other(TOO_LARGE));
        }
        self.buffer.try_reserve_exact(length + crate::layout::TRAILER_BYTES)?;
        directory.iter().for_each(|part| self.buffer.extend_from_slice(part));
        self.buffer.extend(offset.to_le_bytes());
        self.checksum.update(&self.buffer);
        self.buffer.extend(self.checksum.finalize().to_le_bytes());
        self.buffer.shrink_to_fit();
        Ok(self.buffer)
    }

    /// Rewrites the open relation in wider cells, in place and so from the back.
    fn widen<const STARS: bool>(&mut self, width: usize) -> io::Result<()> {
        let count = (self.buffer.len() - self.open) / self.width;
        self.reserve(count.saturating_mul(width - self.width))?;
        self.buffer.resize(self.open + count * width, 0);
        let cells = &mut self.buffer[self.open..];
        let star = -1 << (8 * self.width - 1);
        for index in (0..count).rev() {
            let value: i32 = match self.width {
                1 => (cells[index] as i8).into(),
                _ => i16::from_le_bytes([cells[2 * index], cells[2 * index + 1]]).into(),
            };
            let value = if STARS && value == star { i32::MIN } else { value };
            match width {
                2 => cells[2 * index..][..2].copy_from_slice(&short(value)),
                _ => cells[4 * index..][..4].copy_from_slice(&value.to_le_bytes()),
            }
        }
        self.width = width;
        Ok(())
    }

    /// Grows by an eighth, since doubling would waste too much of a limited address space.
    fn reserve(&mut self, bytes: usize) -> io::Result<()> {
        if self.buffer.capacity() - self.buffer.len() < bytes {
            self.buffer.try_reserve_exact(bytes.saturating_add(self.buffer.len() / 8))?;
        }
        Ok(())
    }
}

/// The cell of two bytes for a value or a star.
fn short(value: i32) -> [u8; 2] {
    (value.max(i16::MIN.into()) as i16).to_le_bytes()
}
