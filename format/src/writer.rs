//! Writes a native file of version 1 from front to back.

use std::io::{self, Write};

use crate::layout::{Section, encoding};
use crate::sections::SectionWriter;
use crate::{Instance, Semantics};

/// Takes the relations one after another, then the rest of the instance. It validates nothing: the reader does.
///
/// Bytes gather in memory. Those that [`Writer::drain`] has not taken, [`Writer::finish`] returns.
#[derive(Debug)]
pub struct Writer {
    tuples: SectionWriter,
    sections: Vec<Section>,
}

impl Default for Writer {
    fn default() -> Self {
        Writer { tuples: SectionWriter::new(1), sections: Vec::new() }
    }
}

impl Writer {
    /// Appends values to the open relation, row after row. Fails only for lack of memory.
    pub fn push_cells(&mut self, values: &[i32]) -> io::Result<()> {
        self.tuples.push::<false>(&values.iter().copied().map(i64::from).collect::<Vec<_>>())
    }

    /// Closes the open relation, whose cells must make whole rows of `arity`, and opens the next.
    pub fn end_relation(&mut self, semantics: Semantics, arity: u32) {
        let (width, rows) = self.tuples.end(arity);
        self.sections.push(Section { semantics, arity, width, rows });
    }

    /// Moves what precedes the open relation out of memory and into `sink`.
    pub fn drain(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        self.tuples.drain(sink)
    }

    /// Adds the directory and the trailer, and returns the bytes not yet drained.
    pub fn finish(self, instance: &Instance) -> io::Result<Vec<u8>> {
        let directory = bincode::serde::encode_to_vec((&self.sections, instance), encoding());
        self.tuples.finish(&[&directory.map_err(io::Error::other)?])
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
