//! Opens a native file and checks all of it, so that its users need check nothing.

use std::fs::File;
use std::path::Path;
use std::sync::OnceLock;

use bincode::error::DecodeError;

use crate::forms::{self, Cursor, Directory};
use crate::layout::{
    HEADER_BYTES, MAGIC, MAX_DIRECTORY_BYTES, Section, Shape, TOO_LARGE, TRAILER_BYTES, VERSION, encoding,
};
use crate::stated::{self, Constraint, Costs, Outline};
use crate::storage::Storage;
use crate::tuples::Tuples;
use crate::{Error, Instance, Relation, is_native, validate};

/// A valid native file: every index is in range, every arity agrees and all bytecode is well formed.
#[derive(Debug)]
pub struct Native {
    storage: Storage,
    tuples: Tuples,
    outline: Outline,
    /// A file of version 1 has none: its directory is the instance.
    directory: Option<Directory>,
    instance: OnceLock<Instance>,
}

impl Native {
    /// Maps the file at `path`.
    pub fn open(path: &Path) -> Result<Native, Error> {
        Self::check(Storage::of_file(File::open(path)?)?)
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Native, Error> {
        Self::check(Storage::of_bytes(bytes))
    }

    /// The instance in the types of version 1. It is empty if they cannot state it: for XCSP3, a weighted instance,
    /// a constant beyond 32 bits or in a scope, an operator with more operands than usual, or a global constraint
    /// that [`Body`](crate::Body) lacks.
    pub fn instance(&self) -> &Instance {
        self.instance.get_or_init(|| {
            let restate = |directory| forms::instance_of(directory, self.body(), &self.outline, &self.tuples.shapes);
            self.directory.as_ref().and_then(restate).unwrap_or_default()
        })
    }

    pub fn relation_count(&self) -> usize {
        self.tuples.shapes.len()
    }

    /// The relation at `index`, which must be below [`Native::relation_count`]. It has no rows if one of its values
    /// is beyond 32 bits, and then [`Native::instance`] is empty too.
    pub fn relation(&self, index: u32) -> Relation<'_> {
        self.tuples.relation(self.storage.bytes(), index)
    }

    #[doc(hidden)]
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    #[doc(hidden)]
    pub fn constraint_count(&self) -> usize {
        self.directory.as_ref().map_or_else(|| self.instance().constraints.len(), |it| it.constraint_count)
    }

    /// The stated constraints in order, each made when it is reached.
    #[doc(hidden)]
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let constraints: Box<dyn Iterator<Item = Constraint> + Send + Sync> = match &self.directory {
            Some(directory) => Box::new(directory.constraints(self.body(), &self.outline, &self.tuples.shapes)),
            None => Box::new(self.instance().constraints.iter().map(|it| stated::constraint_of(self.instance(), it))),
        };
        let is_xcsp2 = self.outline.language == stated::Language::Xcsp2;
        constraints.map(move |constraint| if is_xcsp2 { stated::with_logic_of_xcsp2(constraint) } else { constraint })
    }

    /// The relation at `index`, whatever the width of its values.
    #[doc(hidden)]
    pub fn table(&self, index: u32) -> stated::Table<'_> {
        self.tuples.table(self.storage.bytes(), index)
    }

    /// The costs of a relation, if it is soft.
    #[doc(hidden)]
    pub fn costs(&self, relation: u32) -> Option<Costs<'_>> {
        self.tuples.costs(self.storage.bytes(), relation)
    }

    /// The file up to the end of its directory.
    fn body(&self) -> &[u8] {
        let file = self.storage.bytes();
        &file[..file.len() - TRAILER_BYTES]
    }

    fn check(storage: Storage) -> Result<Native, Error> {
        let read = if check_header(storage.bytes())? == 1 { Self::read_version_1 } else { Self::read_forms };
        read(storage).map_err(Error::Damaged)
    }

    fn read_version_1(storage: Storage) -> Result<Native, String> {
        let (front, directory) = split(storage.bytes())?;
        let (sections, instance) = decode(directory)?;
        let tuples = Tuples::locate(sections.into_iter().map(Shape::from).collect(), front)?;
        tuples.check_narrowest(front)?;
        validate::instance(&instance, &tuples.shapes)?;
        let outline = stated::outline_of(&instance);
        Ok(Native { storage, tuples, outline, directory: None, instance: instance.into() })
    }

    fn read_forms(storage: Storage) -> Result<Native, String> {
        let (front, directory) = split(storage.bytes())?;
        if directory.len() > MAX_DIRECTORY_BYTES {
            return Err(TOO_LARGE.into());
        }
        let mut cursor = Cursor(directory);
        let (language, shapes) = forms::read_relations(&mut cursor)?;
        let tuples = Tuples::locate(shapes, front)?;
        let (outline, directory) = Directory::read(cursor, language, &tuples, front)?;
        Ok(Native { storage, tuples, outline, directory: Some(directory), instance: OnceLock::new() })
    }
}

/// Returns the version.
fn check_header(file: &[u8]) -> Result<u32, Error> {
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
        version @ 1..=VERSION => Ok(version),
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
