//! `<relation>`: its attributes, and its text streamed into the writer.

use arcwise_format::{MAX_ARITY, Semantics, Writer};

use super::NO_WCSP;
use super::tuples::TupleReader;
use crate::error::Fault;
use crate::input::{Document, Piece, Tag};

/// Bytes of text read between two hand-overs to the writer: their values should stay in the first-level cache.
const BATCH_BYTES: usize = 1 << 13;

/// Writes the relation, and returns its arity and its number of rows.
pub fn read(document: &mut Document, tag: &Tag, writer: &mut Writer) -> Result<(u32, u64), Fault> {
    let (semantics, arity) = (semantics(tag)?, arity(tag)?);
    let mut reader = TupleReader::new(arity);
    let mut write = |cells: &[i32]| writer.push_cells(cells).map_err(|error| tag.fault(error));
    let mut last_line = tag.line;
    loop {
        match document.next()? {
            Piece::Text(text) => {
                for (index, batch) in text.bytes.chunks(BATCH_BYTES).enumerate() {
                    let locate = |(offset, what)| tag.fault_at(text.line_at(index * BATCH_BYTES + offset), what);
                    write(reader.read(batch).map_err(locate)?)?;
                }
                if let Some(last) = text.bytes.iter().rposition(|byte| !byte.is_ascii_whitespace()) {
                    last_line = text.line_at(last);
                }
            }
            Piece::Child(child) => return Err(child.unsupported_in(tag)),
            Piece::End => break,
        }
    }
    write(reader.read(b"|").map_err(|(_, what)| tag.fault_at(last_line, what))?)?;
    writer.end_relation(semantics, arity);
    Ok((arity, reader.rows()))
}

fn semantics(tag: &Tag) -> Result<Semantics, Fault> {
    match tag.required("semantics")? {
        "supports" => Ok(Semantics::Supports),
        "conflicts" => Ok(Semantics::Conflicts),
        "soft" => Err(tag.fault(format!("it is soft, and {NO_WCSP}"))),
        other => Err(tag.fault(format!("the semantics is '{other}', expected supports or conflicts"))),
    }
}

fn arity(tag: &Tag) -> Result<u32, Fault> {
    let written = tag.required("arity")?;
    let arity = written.parse().ok().filter(|&arity| (1..=MAX_ARITY as u32).contains(&arity));
    arity.ok_or_else(|| tag.fault(format!("the arity is '{written}', expected 1 to the limit of {MAX_ARITY}")))
}
