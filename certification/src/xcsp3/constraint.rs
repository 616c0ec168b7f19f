//! Reads a constraint into the fields of its kind, slot by slot of its shape.

use super::hybrid;
use super::lists::{Ranges, parameter};
use super::names::Names;
use super::parts::{Parts, refuse_foreign_attributes};
use super::relations::{self, States};
use crate::Result;
use crate::input::Element;
use crate::limits::LOGIC_DEPTH;
use crate::problem::{
    ABSENT, CONNECTIVES, Field, Form, Kind, Mark, Relation, SHAPES, Shape, Slot, Word, constant, terms,
};

const REIFICATIONS: [&str; 3] = ["reifiedBy", "hreifiedFrom", "hreifiedTo"];

pub struct Reader<'a> {
    pub names: &'a mut Names,
    /// Tuples and transitions are added here.
    pub relations: &'a mut Vec<Relation>,
    /// Those of the last automaton.
    pub states: &'a mut States,
}

impl Reader<'_> {
    /// Reads a constraint under so many connectives. One that is reified is a logical one on it and its variable.
    pub fn read(&mut self, element: &Element, depth: usize) -> Result<Form> {
        let kind: &[&str] = if is_hybrid(element) { &["type"] } else { &[] };
        refuse_foreign_attributes(element, &[&REIFICATIONS, kind].concat())?;
        let form = match CONNECTIVES.iter().position(|name| *name == element.name) {
            Some(connective) => {
                LOGIC_DEPTH.check(depth + 1)?;
                let operands = element.children.iter().map(|child| self.read(child, depth + 1));
                Form::logic(connective, operands.collect::<Result<Vec<_>>>()?)
            }
            None => self.plain(element)?,
        };
        let mut given = REIFICATIONS.into_iter().filter_map(|name| Some((name, element.attribute(name).ok()?)));
        let Some((attribute, text)) = given.next() else { return Ok(form) };
        if given.next().is_some() {
            return Err("it is reified in two ways".into());
        }
        let variable = Form { kind: Kind::Intension, fields: vec![self.names.expression(text)?] };
        let (name, operands) = match attribute {
            "reifiedBy" => ("iff", [variable, form]),
            "hreifiedFrom" => ("ifThen", [variable, form]),
            _ => ("ifThen", [form, variable]),
        };
        Ok(Form::logic(CONNECTIVES.iter().take_while(|known| **known != name).count(), operands))
    }

    fn plain(&mut self, element: &Element) -> Result<Form> {
        let implied = if element.name == "intension" { "function" } else { "list" };
        let mut parts = Parts::of(element, implied, self.names);
        let (kind, shape) = shape_of(element, &parts).ok_or("this constraint is not supported")?;
        let mut fields = Vec::new();
        *self.states = States::default();
        for &slot in shape.slots {
            fields.extend(fields_of(slot, &mut parts, self.states, self.relations)?);
        }
        parts.finish().map(|()| Form { kind: *kind, fields })
    }
}

fn is_hybrid(element: &Element) -> bool {
    element.name == "extension" && matches!(element.attribute("type"), Ok("hybrid-1" | "hybrid-2"))
}

fn shape_of(element: &Element, parts: &Parts) -> Option<&'static (Kind, Shape)> {
    let has_values = |name| parts.peek(name).is_some_and(|it| it.text.trim_ascii_start().starts_with(|c| c != '('));
    let is_on_condition = |row: Vec<&str>| row.get(1).is_some_and(|label| !hybrid::is_plain(label));
    let is_marked = |mark| match mark {
        Mark::Any => false,
        Mark::Has(child) => parts.has(child),
        Mark::SeveralLists => parts.count("list") > 1,
        Mark::Unary => !is_hybrid(element) && (has_values("supports") || has_values("conflicts")),
        Mark::Hybrid => is_hybrid(element),
        Mark::OnConditions => {
            parts.peek("transitions").is_some_and(|it| hybrid::rows(&it.text).flatten().any(is_on_condition))
        }
    };
    let shapes = || SHAPES.iter().filter(|(_, shape)| shape.tag == element.name);
    shapes().find(|(_, it)| is_marked(it.mark)).or_else(|| shapes().find(|(_, it)| matches!(it.mark, Mark::Any)))
}

fn fields_of(slot: Slot, parts: &mut Parts, states: &mut States, relations: &mut Vec<Relation>) -> Result<Vec<Field>> {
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
        Slot::Labelled => return relations::labelled_transitions(parts, states),
        Slot::HybridTuples => return relations::hybrid_tuples(parts),
        Slot::Arcs => parts.rows("arcs")?.concat(),
        Slot::States(name) => {
            let state = |word| parameter(word).unwrap_or_else(|| Ok(Word::Constant(states.number(word))));
            parts.text(name)?.split_ascii_whitespace().map(state).collect::<Result<_>>()?
        }
    }])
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
