//! Opens a native file and checks all of it, so that its users need check nothing.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use bincode::error::DecodeError;

use crate::layout::{ALIGNMENT, HEADER_BYTES, MAGIC, Section, TRAILER_BYTES, VERSION, encoding};
use crate::stated::{self, Constraint, Costs, Outline};
use crate::storage::Storage;
use crate::{Cells, Error, Instance, MAX_ARITY, Relation, is_native, validate};

/// A valid native file: every index is in range, every arity agrees and all bytecode is well formed.
#[derive(Debug)]
pub struct Native {
    storage: Storage,
    instance: Instance,
    outline: Outline,
    sections: Vec<Section>,
    /// Where the cells of each section lie.
    extents: Vec<Range<usize>>,
}

impl Native {
    /// Maps the file at `path`.
    pub fn open(path: &Path) -> Result<Native, Error> {
        Self::check(Storage::of_file(File::open(path)?)?)
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Native, Error> {
        Self::check(Storage::of_bytes(bytes))
    }

    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    pub fn relation_count(&self) -> usize {
        self.sections.len()
    }

    /// The relation at `index`, which must be below [`Native::relation_count`].
    pub fn relation(&self, index: u32) -> Relation<'_> {
        let section = self.sections[index as usize];
        let bytes = &self.storage.bytes()[self.extents[index as usize].clone()];
        Relation { semantics: section.semantics, arity: section.arity as usize, cells: cells(bytes, section.width) }
    }

    #[doc(hidden)]
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    #[doc(hidden)]
    pub fn constraint_count(&self) -> usize {
        self.instance.constraints.len()
    }

    /// The stated constraints in order, each made when it is reached.
    #[doc(hidden)]
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        self.instance.constraints.iter().map(|constraint| stated::constraint_of(&self.instance, constraint))
    }

    /// The value that stands for `*` in a relation, if it has any.
    #[doc(hidden)]
    pub fn star(&self, _relation: u32) -> Option<i32> {
        None
    }

    /// The costs of a relation, if it is soft.
    #[doc(hidden)]
    pub fn costs(&self, _relation: u32) -> Option<Costs<'_>> {
        None
    }

    fn check(storage: Storage) -> Result<Native, Error> {
        check_header(storage.bytes())?;
        let (front, directory) = split(storage.bytes()).map_err(Error::Damaged)?;
        let (sections, instance) = decode(directory).map_err(Error::Damaged)?;
        let extents = locate(&sections, front).map_err(Error::Damaged)?;
        validate::instance(&instance, &sections).map_err(Error::Damaged)?;
        Ok(Native { storage, outline: stated::outline_of(&instance), instance, sections, extents })
    }
}

fn check_header(file: &[u8]) -> Result<(), Error> {
    if !is_native(file) {
        return Err(Error::NotNative);
    }
    if file.len() < HEADER_BYTES + TRAILER_BYTES {
        return Err(Error::Damaged("it is cut short".into()));
    }
    if !file.starts_with(&MAGIC) {
        return Err(Error::Damaged("the magic number is altered, as by a transfer in text mode".into()));
    }
    match bytemuck::pod_read_unaligned(&file[MAGIC.len()..HEADER_BYTES]) {
        VERSION => Ok(()),
        other => Err(Error::Version(other)),
    }
}

/// Verifies the checksum. Returns all that precedes the directory, and the directory.
fn split(file: &[u8]) -> Result<(&[u8], &[u8]), String> {
    let (summed, checksum) = file.split_at(file.len() - size_of::<u32>());
    if crc32fast::hash(summed).to_le_bytes() != checksum {
        return Err("the checksum does not match; it was changed or cut short".into());
    }
    let (body, offset) = summed.split_at(summed.len() - size_of::<u64>());
    usize::try_from(bytemuck::pod_read_unaligned::<u64>(offset))
        .ok()
        .and_then(|offset| body.split_at_checked(offset))
        .ok_or_else(|| "the directory's offset lies outside the file".into())
}

fn decode(directory: &[u8]) -> Result<(Vec<Section>, Instance), String> {
    match bincode::serde::borrow_decode_from_slice(directory, encoding()) {
        Ok((decoded, length)) if length == directory.len() => Ok(decoded),
        Ok(_) => Err("stray bytes follow the directory".into()),
        Err(DecodeError::UnexpectedEnd { .. }) => Err("the directory ends too soon".into()),
        Err(error) => Err(format!("the directory cannot be decoded: {error}")),
    }
}

/// Lays the sections end to end after the header. They must fill `front` exactly.
fn locate(sections: &[Section], front: &[u8]) -> Result<Vec<Range<usize>>, String> {
    let mut extents = Vec::with_capacity(sections.len());
    let mut start = HEADER_BYTES;
    for (index, section) in sections.iter().enumerate() {
        let extent = extent(section, start, front).map_err(|what| format!("relation {index}: {what}"))?;
        start = extent.end.next_multiple_of(ALIGNMENT);
        extents.push(extent);
    }
    if start != front.len() {
        return Err("the directory's offset is not where the tuples end".into());
    }
    Ok(extents)
}

fn extent(section: &Section, start: usize, front: &[u8]) -> Result<Range<usize>, &'static str> {
    if !(1..=MAX_ARITY).contains(&(section.arity as usize)) {
        return Err("its arity is out of range");
    }
    if !matches!(section.width, 1 | 2 | 4) {
        return Err("its width is not 1, 2 or 4");
    }
    let end = start as u128 + u128::from(section.rows) * u128::from(section.arity) * u128::from(section.width);
    if end.next_multiple_of(ALIGNMENT as u128) > front.len() as u128 {
        return Err("its tuples reach past the directory's offset");
    }
    let end = end as usize;
    if front[end..end.next_multiple_of(ALIGNMENT)].iter().any(|&byte| byte != 0) {
        return Err("its padding is not zero");
    }
    let narrowest = match cells(&front[start..end], section.width) {
        Cells::I8(_) => true,
        Cells::I16(cells) => cells.iter().any(|&cell| i8::try_from(cell).is_err()),
        Cells::I32(cells) => cells.iter().any(|&cell| i16::try_from(cell).is_err()),
    };
    if narrowest { Ok(start..end) } else { Err("its cells are wider than they need be") }
}

fn cells(bytes: &[u8], width: u8) -> Cells<'_> {
    match width {
        1 => Cells::I8(bytemuck::cast_slice(bytes)),
        2 => Cells::I16(bytemuck::cast_slice(bytes)),
        _ => Cells::I32(bytemuck::cast_slice(bytes)),
    }
}
