//! Reads a constraint into the fields of its kind, slot by slot of its shape.

use super::lists::Ranges;
use super::names::Names;
use super::parts::Parts;
use super::relations::{self, States};
use crate::Result;
use crate::input::Element;
use crate::problem::{ABSENT, Field, Form, Kind, Mark, Relation, SHAPES, Shape, Slot, Word, constant, terms};

/// Its tuples and transitions are added to `relations`.
pub fn read(element: &Element, names: &mut Names, relations: &mut Vec<Relation>) -> Result<Form> {
    let implied = if element.name == "intension" { "function" } else { "list" };
    let mut reader = Reader { parts: Parts::of(element, implied, names), relations, states: States::default() };
    let (kind, shape) = shape_of(element, &reader.parts).ok_or("this constraint is not supported")?;
    let mut fields = Vec::new();
    for &slot in shape.slots {
        fields.extend(reader.fields(slot)?);
    }
    reader.parts.finish().map(|()| Form { kind: *kind, fields })
}

fn shape_of(element: &Element, parts: &Parts) -> Option<&'static (Kind, Shape)> {
    let has_values = |name| parts.peek(name).is_some_and(|it| it.text.trim_ascii_start().starts_with(|c| c != '('));
    let is_marked = |mark| match mark {
        Mark::Any => false,
        Mark::Has(child) => parts.has(child),
        Mark::SeveralLists => parts.count("list") > 1,
        Mark::Unary => has_values("supports") || has_values("conflicts"),
    };
    let shapes = || SHAPES.iter().filter(|(_, shape)| shape.tag == element.name);
    shapes().find(|(_, it)| is_marked(it.mark)).or_else(|| shapes().find(|(_, it)| matches!(it.mark, Mark::Any)))
}

struct Reader<'a> {
    parts: Parts<'a>,
    relations: &'a mut Vec<Relation>,
    states: States,
}

impl Reader<'_> {
    fn fields(&mut self, slot: Slot) -> Result<Vec<Field>> {
        let Reader { parts, relations, states } = self;
        Ok(vec![match slot {
            Slot::Lists => return (0..parts.count("list").max(1)).map(|_| parts.list("list")).collect(),
            Slot::Matrix => return parts.rows("matrix"),
            Slot::Conditions => return parts.text("conditions").and_then(|text| parts.names.conditions(text)),
            Slot::Boxes => return boxes(parts),
            Slot::List(name) => parts.list(name)?,
            Slot::Optional(name) => parts.list_or(name, &ABSENT)?,
            Slot::Ranges(name) => parts.text(name).and_then(|text| parts.names.list(text, Ranges::Keep))?,
            Slot::Function => parts.text("function").and_then(|text| parts.names.expression(text))?,
            Slot::ExceptTuples if parts.has("except") => parts.rows("except")?.concat(),
            Slot::Except | Slot::ExceptTuples => parts.list_or("except", &[])?,
            Slot::Condition => parts.condition("condition")?,
            Slot::ConditionOr(name, comparison) => parts.condition_or(name, comparison)?,
            Slot::Order => parts.order()?,
            Slot::Start(name) => parts.start(name, "startIndex")?,
            Slot::Starts => [parts.start("matrix", "startRowIndex")?, parts.start("matrix", "startColIndex")?].concat(),
            Slot::Rank => parts.rank()?,
            Slot::Flag(child, name, default) => parts.flag(child, name, default)?,
            Slot::Fixed(value) => vec![Word::Constant(value)],
            Slot::Absent => ABSENT.into(),
            Slot::Tuples => relations::table(parts, relations)?,
            Slot::IsConflicts => constant(parts.has("conflicts")),
            Slot::Values => relations::unary_values(parts)?,
            Slot::Transitions => relations::transitions(parts, states, relations)?,
            Slot::States(name) => {
                parts.text(name)?.split_ascii_whitespace().map(|word| Word::Constant(states.number(word))).collect()
            }
        }])
    }
}

fn boxes(parts: &mut Parts) -> Result<Vec<Field>> {
    let has_tuples = |name| parts.peek(name).is_some_and(|part| part.text.trim_ascii_start().starts_with('('));
    let (dimension, origins, lengths) = if has_tuples("origins") || has_tuples("lengths") {
        let (origins, lengths) = (parts.rows("origins")?, parts.rows("lengths")?);
        let dimension = origins.first().map_or(1, |first| terms(first).len());
        if origins.iter().chain(&lengths).any(|row| terms(row).len() != dimension) {
            return Err("the boxes differ in dimension".into());
        }
        (dimension, origins.concat(), lengths.concat())
    } else {
        (1, parts.list("origins")?, parts.list("lengths")?)
    };
    Ok(vec![constant(dimension), origins, lengths])
}
