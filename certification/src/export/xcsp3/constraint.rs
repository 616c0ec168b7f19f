//! Writes one constraint of XCSP3, or one template, slot by slot of its shape.

use super::speller::{Speller, child, operator, state};
use crate::Result;
use crate::export::{MISSHAPEN, choice, join, number};
use crate::problem::{ABSENT, CONDITIONS, Field, Form, Kind, RANKS, Slot, Word, terms};

pub fn write(speller: &Speller, form: &Form) -> Result<String> {
    if form.kind == Kind::Logic {
        // Finding its leaves bounds the depth of the recursion.
        let (tag, operands) = form.leaves().and_then(|_| form.operands())?;
        let operands = operands.iter().map(|operand| write(speller, operand)).collect::<Result<Vec<_>>>()?;
        return Ok(format!("<{tag}> {} </{tag}>", operands.join(" ")));
    }
    let mut writer = Writer { speller, form, next: 0, children: Vec::new(), attributes: Vec::new() };
    form.slots()?.into_iter().try_for_each(|(slot, fields)| writer.slot(slot, fields))?;
    Ok(writer.finish(form.shape()?.tag))
}

struct Writer<'a> {
    speller: &'a Speller<'a>,
    form: &'a Form,
    /// The position of the field after those being written.
    next: usize,
    /// The tag and the text of each.
    children: Vec<(&'static str, String)>,
    attributes: Vec<Attribute>,
}

struct Attribute {
    /// It goes to the last child of this tag among the first `children`, else to the next, else to the element.
    tag: &'static str,
    children: usize,
    text: String,
}

impl Writer<'_> {
    fn slot(&mut self, slot: Slot, fields: &[Field]) -> Result<()> {
        let (speller, form) = (self.speller, self.form);
        self.next += fields.len();
        match slot {
            Slot::Lists => fields.iter().for_each(|list| self.child("list", speller.list(list))),
            Slot::Matrix => self.child("matrix", join(fields.iter().map(|row| speller.tuples(row, usize::MAX)), "")),
            Slot::Conditions => {
                self.child("conditions", fields.iter().map(|it| speller.condition(it)).collect::<Result<_>>()?);
            }
            Slot::Boxes => {
                let dimension = usize::try_from(number(&fields[0])?).or(Err(MISSHAPEN))?;
                for (tag, it) in ["origins", "lengths"].into_iter().zip(&fields[1..]) {
                    self.child(tag, if dimension == 1 { speller.list(it) } else { speller.tuples(it, dimension) });
                }
            }
            Slot::Labelled => {
                let transition = |(ends, label): (&[Word], &Field)| {
                    Ok(format!("({},{},{})", state(ends[0]), speller.hybrid_cell(label)?, state(ends[1])))
                };
                self.child(
                    "transitions",
                    fields[0].chunks(2).zip(&fields[1..]).map(transition).collect::<Result<_>>()?,
                );
            }
            Slot::HybridTuples => {
                let has_columns = fields.iter().flatten().any(|word| matches!(word, Word::Column(_)));
                self.attribute("extension", "type", if has_columns { "hybrid-2" } else { "hybrid-1" }, "");
                let tag = choice(&["supports", "conflicts"], &form.fields[0])?;
                self.child(tag, speller.hybrid_tuples(&form.fields[1], fields)?);
            }
            _ => self.single(slot, &fields[0])?,
        }
        Ok(())
    }

    /// A slot of one field.
    fn single(&mut self, slot: Slot, field: &[Word]) -> Result<()> {
        let (speller, form) = (self.speller, self.form);
        let following = form.fields.get(self.next).map_or(&[][..], Vec::as_slice);
        match slot {
            Slot::Optional(_) if field == ABSENT => {}
            Slot::Except | Slot::ExceptTuples if field.is_empty() => {}
            Slot::List(tag) | Slot::Optional(tag) | Slot::Ranges(tag) => self.child(tag, speller.list(field)),
            Slot::Function => self.child(OWN_TEXT, speller.list(field)),
            Slot::Except => self.child("except", speller.list(field)),
            Slot::ExceptTuples => self.child("except", speller.tuples(field, terms(following).len())),
            Slot::ConditionOr("value", _)
                if terms(field).first().is_some_and(|it| choice(&CONDITIONS, it) == Ok("eq")) =>
            {
                self.child("value", speller.list(&field[1..]));
            }
            Slot::Condition | Slot::ConditionOr(..) => self.child("condition", speller.condition(field)?),
            Slot::Order => self.child("operator", operator(field)?),
            Slot::Start(tag) => self.attribute(tag, "startIndex", number(field)?, 0),
            Slot::Starts => {
                let (row, column) = field.split_at_checked(1).ok_or(MISSHAPEN)?;
                self.attribute("matrix", "startRowIndex", number(row)?, 0);
                self.attribute("matrix", "startColIndex", number(column)?, 0);
            }
            Slot::Rank => self.attribute("index", "rank", choice(&RANKS, field)?, "any"),
            Slot::Flag(tag, name, default) => self.attribute(tag, name, number(field)? != 0, default),
            Slot::Tuples => speller.table(form, following).map(|(tag, tuples)| self.child(tag, tuples))?,
            Slot::Values => {
                let tag = choice(&["supports", "conflicts"], &form.fields[0])?;
                self.child(tag, speller.members(&form.fields[1], field));
            }
            Slot::Transitions => self.child("transitions", speller.transitions(form, following)?),
            Slot::States(tag) => self.child(tag, join(field.iter().copied().map(state), " ")),
            Slot::Arcs => self.child("arcs", speller.tuples(field, 2)),
            Slot::Fixed(_) | Slot::Absent | Slot::IsConflicts => {}
            Slot::Lists | Slot::Matrix | Slot::Conditions | Slot::Boxes | Slot::Labelled | Slot::HybridTuples => {
                unreachable!("it has several fields")
            }
        }
        Ok(())
    }

    fn child(&mut self, tag: &'static str, text: String) {
        self.children.push((tag, text));
    }

    fn attribute<T: PartialEq + std::fmt::Display>(&mut self, tag: &'static str, name: &str, value: T, default: T) {
        if value != default {
            let text = format!(r#" {name}="{value}""#);
            self.attributes.push(Attribute { tag, children: self.children.len(), text });
        }
    }

    fn finish(self, tag: &str) -> String {
        // Those of each child, and last those of the element.
        let mut attributes = vec![String::new(); self.children.len() + 1];
        for Attribute { tag, children, text } in &self.attributes {
            let is_it = |child: &(&str, String)| child.0 == *tag;
            let holder = self.children[..*children].iter().rposition(is_it).or(self.children.iter().position(is_it));
            attributes[holder.unwrap_or(self.children.len())] += text;
        }
        // XCSP3 wants the lists first.
        let mut children: Vec<_> = self.children.iter().zip(&attributes).collect();
        children.sort_by_key(|((tag, _), _)| !["list", "matrix"].contains(tag));
        let written = children.into_iter().map(|((tag, text), attributes)| match *tag {
            OWN_TEXT => format!(" {text}"),
            _ => child(tag, attributes, text),
        });
        format!("<{tag}{}>{} </{tag}>", attributes[self.children.len()], join(written, ""))
    }
}

/// In place of the tag of a child.
const OWN_TEXT: &str = "";
