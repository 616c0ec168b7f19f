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

    /// Appends values to the open relation. With `STARS`, `i64::MIN` becomes the least integer of the width, and
    /// nothing else does.
    pub fn push<const STARS: bool>(&mut self, values: &[i64]) -> io::Result<()> {
        // Folding a negative value onto its complement leaves just the bits that it needs besides its sign.
        let magnitude = |value: i64| if STARS { value.wrapping_abs() & i64::MAX } else { value ^ (value >> 63) };
        let width = match values.iter().fold(0, |bits, &value| bits | magnitude(value)) {
            ..0x80 => 1,
            0x80..0x8000 => 2,
            0x8000..0x8000_0000 => 4,
            _ => 8,
        };
        if width > self.width {
            self.widen::<STARS>(width)?;
        }
        self.reserve(values.len() * self.width + ALIGNMENT)?;
        match self.width {
            1 => self.buffer.extend(values.iter().map(|&value| cell(value, 1) as u8)),
            2 => self.buffer.extend(values.iter().flat_map(|&value| (cell(value, 2) as i16).to_le_bytes())),
            4 => self.buffer.extend(values.iter().flat_map(|&value| (cell(value, 4) as i32).to_le_bytes())),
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
        for index in (0..count).rev() {
            let value: i64 = match self.width {
                1 => (cells[index] as i8).into(),
                2 => bytemuck::pod_read_unaligned::<i16>(&cells[2 * index..][..2]).into(),
                _ => bytemuck::pod_read_unaligned::<i32>(&cells[4 * index..][..4]).into(),
            };
            let value = if STARS && value == least(self.width) { least(width) } else { value };
            cells[width * index..][..width].copy_from_slice(&value.to_le_bytes()[..width]);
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

/// The least integer of so many bytes, which may stand for `*`.
pub(crate) fn least(width: usize) -> i64 {
    -1 << (8 * width - 1)
}

/// What a cell of this width holds for a value or a star.
#[inline]
fn cell(value: i64, width: usize) -> i64 {
    if value == i64::MIN { least(width) } else { value }
}
