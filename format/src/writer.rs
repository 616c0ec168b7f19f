//! Writes a native file from front to back.

use std::io::{self, Write};

use crate::layout::{ALIGNMENT, HEADER_BYTES, MAGIC, MAX_DIRECTORY_BYTES, Section, VERSION, encoding};
use crate::{Instance, Semantics};

/// Takes the relations one after another, then the rest of the instance. It validates nothing: the reader does.
///
/// Bytes gather in memory. Those that [`Writer::drain`] has not taken, [`Writer::finish`] returns.
#[derive(Debug)]
pub struct Writer {
    buffer: Vec<u8>,
    /// Where the cells of the open relation start in `buffer`.
    open: usize,
    /// Bytes in each of those cells.
    width: usize,
    sections: Vec<Section>,
    drained: u64,
    checksum: crc32fast::Hasher,
}

impl Default for Writer {
    fn default() -> Self {
        Writer {
            buffer: [&MAGIC[..], &VERSION.to_le_bytes()].concat(),
            open: HEADER_BYTES,
            width: 1,
            sections: Vec::new(),
            drained: 0,
            checksum: crc32fast::Hasher::new(),
        }
    }
}

impl Writer {
    /// Appends values to the open relation, row after row. Fails only for lack of memory.
    pub fn push_cells(&mut self, values: &[i32]) -> io::Result<()> {
        // Folding a negative value onto its complement leaves just the bits that it needs besides its sign.
        let width = match values.iter().fold(0, |bits, value| bits | (value ^ (value >> 31))) {
            ..0x80 => 1,
            0x80..0x8000 => 2,
            _ => 4,
        };
        if width > self.width {
            self.widen(width)?;
        }
        self.reserve(values.len() * self.width + ALIGNMENT)?;
        match self.width {
            1 => self.buffer.extend(values.iter().map(|&value| value as u8)),
            2 => self.buffer.extend(values.iter().flat_map(|&value| (value as i16).to_le_bytes())),
            _ => self.buffer.extend_from_slice(bytemuck::cast_slice(values)),
        }
        Ok(())
    }

    /// Closes the open relation, whose cells must make whole rows of `arity`, and opens the next.
    pub fn end_relation(&mut self, semantics: Semantics, arity: u32) {
        let cells = ((self.buffer.len() - self.open) / self.width) as u64;
        assert!(cells.checked_rem(arity.into()) == Some(0), "{cells} cells do not make rows of {arity}");
        self.sections.push(Section { semantics, arity, width: self.width as u8, rows: cells / u64::from(arity) });
        self.buffer.resize(self.buffer.len().next_multiple_of(ALIGNMENT), 0);
        (self.open, self.width) = (self.buffer.len(), 1);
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

    /// Adds the directory and the trailer, and returns the bytes not yet drained.
    pub fn finish(mut self, instance: &Instance) -> io::Result<Vec<u8>> {
        let start = self.buffer.len();
        let directory = (&self.sections, instance);
        bincode::serde::encode_into_std_write(directory, &mut self.buffer, encoding()).map_err(io::Error::other)?;
        if self.buffer.len() - start > MAX_DIRECTORY_BYTES {
            return Err(io::Error::other("the directory exceeds the limit of 1 GiB"));
        }
        self.buffer.extend((self.drained + start as u64).to_le_bytes());
        self.checksum.update(&self.buffer);
        self.buffer.extend(self.checksum.finalize().to_le_bytes());
        self.buffer.shrink_to_fit();
        Ok(self.buffer)
    }

    /// Rewrites the open relation in wider cells, in place and so from the back.
    fn widen(&mut self, width: usize) -> io::Result<()> {
        let count = (self.buffer.len() - self.open) / self.width;
        self.reserve(count.saturating_mul(width - self.width))?;
        self.buffer.resize(self.open + count * width, 0);
        let cells = &mut self.buffer[self.open..];
        for index in (0..count).rev() {
            let value: i32 = match self.width {
                1 => (cells[index] as i8).into(),
                _ => i16::from_le_bytes([cells[2 * index], cells[2 * index + 1]]).into(),
            };
            match width {
                2 => cells[2 * index..][..2].copy_from_slice(&(value as i16).to_le_bytes()),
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

/// A whole native file. Each relation is its semantics, its arity and its cells. Panics where [`Writer`] fails.
pub fn encode(instance: &Instance, relations: &[(Semantics, usize, Vec<i32>)]) -> Vec<u8> {
    let mut writer = Writer::default();
    for (semantics, arity, cells) in relations {
        writer.push_cells(cells).expect("the relation fits in memory");
        writer.end_relation(*semantics, u32::try_from(*arity).expect("the arity fits in 32 bits"));
    }
    writer.finish(instance).expect("the directory is within its limit")
}
