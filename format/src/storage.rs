//! The bytes of a native file, at an address that suits cells and costs.

use std::fs::File;
use std::io::{self, Read};

use memmap2::{Mmap, MmapOptions};

#[derive(Debug)]
pub(crate) enum Storage {
    Mapped(Mmap),
    Owned(Vec<u8>),
    Realigned { words: Vec<u64>, length: usize },
}

impl Storage {
    /// Maps a regular file, and reads anything else, such as a pipe.
    pub fn of_file(mut file: File) -> io::Result<Self> {
        if !file.metadata()?.is_file() {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            return Ok(Self::of_bytes(bytes));
        }
        // SAFETY: the mapping is sound while nobody writes into the file. `convert` never does: it replaces a
        // file by rename. The checksum reads every page, so populating them at once saves the faults.
        unsafe { MmapOptions::new().populate().map(&file) }.map(Storage::Mapped)
    }

    /// Copies only if the allocator gave an address that is not aligned.
    pub fn of_bytes(bytes: Vec<u8>) -> Self {
        if bytes.as_ptr().cast::<u64>().is_aligned() {
            return Storage::Owned(bytes);
        }
        let mut words = vec![0; bytes.len().div_ceil(size_of::<u64>())];
        bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(&bytes);
        Storage::Realigned { words, length: bytes.len() }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Storage::Mapped(map) => map,
            Storage::Owned(bytes) => bytes,
            Storage::Realigned { words, length } => &bytemuck::cast_slice(words)[..*length],
        }
    }
}
