//! `<relation>`: its attributes, and its text streamed into the builder.

use arcwise_format::forms::{Builder, Kind};
use arcwise_format::{MAX_ARITY, Semantics};

use super::names::Reference;
use super::soft_tuples::{self, SoftReader};
use super::tagged;
use super::tuples::{Flaw, TupleReader};
use crate::error::Fault;
use crate::input::{Document, Piece, Tag};
use crate::text::BATCH_BYTES;

/// Adds the relation, and returns how to refer to it and its number of rows.
pub fn read(document: &mut Document, tag: &Tag, builder: &mut Builder) -> Result<(Reference, u64), Fault> {
    let (semantics, arity) = (semantics(tag)?, arity(tag)?);
    if let Some(semantics) = semantics {
        let mut reader = TupleReader::new(arity);
        stream(document, tag, builder, &mut reader, TupleReader::read)?;
        let index = builder.end_relation(semantics, arity);
        return Ok((Reference::Relation { index, arity, kind: Kind::Table }, reader.rows()));
    }
    let default = soft_tuples::cost(tag.required("defaultCost")?).map_err(|fault| tag.fault(fault))?;
    let mut reader = SoftReader::new(arity);
    stream(document, tag, builder, &mut reader, SoftReader::read)?;
    let index = builder.end_soft_relation(arity, default, &reader.costs).map_err(|error| tag.fault(error))?;
    Ok((Reference::Relation { index, arity, kind: Kind::SoftTable }, reader.costs.len() as u64))
}

fn stream<Reader>(
    document: &mut Document,
    tag: &Tag,
    builder: &mut Builder,
    reader: &mut Reader,
    read: impl for<'a> Fn(&'a mut Reader, &[u8]) -> Result<&'a [i64], Flaw>,
) -> Result<(), Fault> {
    let mut feed = |text: &[u8], line_at: &dyn Fn(usize) -> u64| {
        text.chunks(BATCH_BYTES).enumerate().try_for_each(|(index, batch)| {
            let locate = |(offset, fault)| tag.fault_at(line_at(index * BATCH_BYTES + offset), fault);
            builder.push_cells(read(reader, batch).map_err(locate)?).map_err(|error| tag.fault(error))
        })
    };
    let mut last_line = tag.line;
    loop {
        match document.next()? {
            Piece::Text(text) => {
                feed(text.bytes, &|offset| text.line_at(offset))?;
                if let Some(last) = text.bytes.iter().rposition(|byte| !byte.is_ascii_whitespace()) {
                    last_line = text.line_at(last);
                }
            }
            Piece::Child(child) => feed(&tagged::element(document, &child, tag)?, &|_| child.line)?,
            Piece::End => return feed(b"|", &|_| last_line),
        }
    }
}

/// A soft relation has none.
fn semantics(tag: &Tag) -> Result<Option<Semantics>, Fault> {
    match tag.required("semantics")? {
        "supports" => Ok(Some(Semantics::Supports)),
        "conflicts" => Ok(Some(Semantics::Conflicts)),
        "soft" => Ok(None),
        other => Err(tag.fault(format!("the semantics is '{other}', expected supports, conflicts or soft"))),
    }
}

fn arity(tag: &Tag) -> Result<u32, Fault> {
    let written = tag.required("arity")?;
    let arity = written.parse().ok().filter(|&arity| (1..=MAX_ARITY as u32).contains(&arity));
    arity.ok_or_else(|| tag.fault(format!("the arity is '{written}', expected 1 to the limit of {MAX_ARITY}")))
}
