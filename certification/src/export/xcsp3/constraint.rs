//! Writes one constraint of XCSP3, or one template, slot by slot of its shape.

use super::speller::{Speller, child};
use crate::Result;
use crate::export::{MISSHAPEN, choice, join, number, spelling};
use crate::problem::{ABSENT, CONDITIONS, Field, Form, RANKS, SHAPES, Shape, Slot, Word, terms};

pub fn write(speller: &Speller, form: &Form) -> Result<String> {
    let shape = shape_of(form)?;
    let mut writer = Writer { speller, form, next: 0, children: Vec::new(), attributes: Vec::new() };
    shape.slots.iter().try_for_each(|&slot| writer.slot(slot))?;
    Ok(writer.finish(shape.tag))
}

/// The shape of its kind whose fixed slots it has. Each slot before those is one field.
pub fn shape_of(form: &Form) -> Result<&'static Shape> {
    let fits = |(slot, field): (&Slot, &Field)| match *slot {
        Slot::Fixed(value) => *field == [Word::Constant(value)],
        _ => true,
    };
    let mut shapes = SHAPES.iter().filter(|(kind, _)| *kind == form.kind).map(|(_, shape)| shape);
    shapes.find(|shape| shape.slots.iter().zip(&form.fields).all(fits)).ok_or_else(|| MISSHAPEN.into())
}

struct Writer<'a> {
    speller: &'a Speller<'a>,
    form: &'a Form,
    /// The position of the next field.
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

impl<'a> Writer<'a> {
    fn slot(&mut self, slot: Slot) -> Result<()> {
        let speller = self.speller;
        match slot {
            Slot::Lists => self.rest().iter().for_each(|list| self.child("list", speller.list(list))),
            Slot::Matrix => {
                let rows = join(self.rest().iter().map(|row| speller.tuples(row, usize::MAX)), "");
                self.child("matrix", rows);
            }
            Slot::Conditions => {
                let conditions = self.rest().iter().map(|it| speller.condition(it)).collect::<Result<_>>()?;
                self.child("conditions", conditions);
            }
            Slot::Boxes => {
                let dimension = usize::try_from(number(self.take()?)?).or(Err(MISSHAPEN))?;
                for tag in ["origins", "lengths"] {
                    let field = self.take()?;
                    self.child(
                        tag,
                        if dimension == 1 { speller.list(field) } else { speller.tuples(field, dimension) },
                    );
                }
            }
            _ => self.take().and_then(|field| self.single(slot, field))?,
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
            Slot::ConditionOr("value", _) if choice(&CONDITIONS, &field[..field.len().min(1)]) == Ok("eq") => {
                self.child("value", speller.list(&field[1..]));
            }
            Slot::Condition | Slot::ConditionOr(..) => self.child("condition", speller.condition(field)?),
            Slot::Order => self.child("operator", choice(&CONDITIONS, field)?.into()),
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
            Slot::States(tag) => {
                self.child(tag, join(field.iter().map(|&it| format!("q{}", spelling(it, speller.names))), " "));
            }
            Slot::Fixed(_) | Slot::Absent | Slot::IsConflicts => {}
            Slot::Lists | Slot::Matrix | Slot::Conditions | Slot::Boxes => unreachable!("it has several fields"),
        }
        Ok(())
    }

    fn take(&mut self) -> Result<&'a [Word]> {
        self.next += 1;
        Ok(self.form.fields.get(self.next - 1).ok_or(MISSHAPEN)?)
    }

    fn rest(&mut self) -> &'a [Field] {
        &self.form.fields[std::mem::replace(&mut self.next, self.form.fields.len())..]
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
