//! A constraint as it is written out: its shape, its operands, and what its parameters stand for.

use std::borrow::Cow;

use super::codes::{CONNECTIVES, MISSHAPEN, choice};
use super::kind::{KINDS, Kind, SHAPES};
use super::slot::{Shape, Slot};
use super::word::{Field, Word, constant};
use crate::Result;
use crate::limits::LOGIC_DEPTH;

/// Its kind says what the fields are.
#[derive(Clone, Debug, PartialEq)]
pub struct Form {
    pub kind: Kind,
    pub fields: Vec<Field>,
}

/// What a parameter stands for, if it is no item.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Operator,
    State,
}

impl Form {
    /// The logical constraint with this one of the `CONNECTIVES`.
    pub fn logic(connective: usize, operands: impl IntoIterator<Item = Form>) -> Form {
        let mut all = vec![constant(connective)];
        for Form { kind, fields } in operands {
            all.push([constant(kind as usize), constant(fields.len())].concat());
            all.extend(fields);
        }
        Form { kind: Kind::Logic, fields: all }
    }

    /// The connective and the operands of a logical constraint.
    pub fn operands(&self) -> Result<(&'static str, Vec<Form>)> {
        let (connective, mut rest) = self.fields.split_first().ok_or(MISSHAPEN)?;
        let mut operands = Vec::new();
        while let Some(head) = rest.split_off_first() {
            let [code, Word::Constant(count)] = head[..] else { return Err(MISSHAPEN.into()) };
            let fields = usize::try_from(count).ok().and_then(|count| rest.split_off(..count)).ok_or(MISSHAPEN)?;
            operands.push(Form { kind: choice(KINDS, &[code])?, fields: fields.to_vec() });
        }
        Ok((choice(&CONNECTIVES, connective)?, operands))
    }

    /// The constraints under all its connectives, in order; or itself.
    pub fn leaves(&self) -> Result<Vec<Cow<'_, Form>>> {
        let (mut leaves, mut pending) = (Vec::new(), vec![(Cow::Borrowed(self), 0)]);
        while let Some((form, depth)) = pending.pop() {
            LOGIC_DEPTH.check(depth)?;
            match form.kind {
                Kind::Logic => {
                    pending.extend(form.operands()?.1.into_iter().rev().map(|it| (Cow::Owned(it), depth + 1)))
                }
                _ => leaves.push(form),
            }
        }
        Ok(leaves)
    }

    /// The position of the relation that it uses.
    pub fn relation(&self) -> Option<usize> {
        match (self.kind, &self.fields.first()?[..]) {
            (Kind::Table | Kind::SoftTable | Kind::Regular | Kind::Mdd, &[Word::Constant(position)]) => {
                position.try_into().ok()
            }
            _ => None,
        }
    }

    /// The first shape of its kind whose fixed slots and lists it has. Each slot before those is one field.
    pub fn shape(&self) -> Result<&'static Shape> {
        let fits = |(position, slot): (usize, &Slot)| match *slot {
            Slot::Fixed(value) => self.fields.get(position).is_some_and(|field| *field == [Word::Constant(value)]),
            Slot::List(_) => position < self.fields.len(),
            _ => true,
        };
        let mut shapes = SHAPES.iter().filter(|(kind, _)| *kind == self.kind).map(|(_, shape)| shape);
        shapes.find(|shape| shape.slots.iter().enumerate().all(fits)).ok_or_else(|| MISSHAPEN.into())
    }

    /// Each slot of its shape, with the fields that it gives.
    pub fn slots(&self) -> Result<Vec<(Slot, &[Field])>> {
        let mut rest = &self.fields[..];
        let with_fields = |&slot: &Slot| {
            let count = match slot {
                Slot::Lists | Slot::Matrix | Slot::Conditions | Slot::HybridTuples => rest.len(),
                Slot::Boxes => 3,
                Slot::Labelled => 1 + rest.first().map_or(0, |states| states.len() / 2),
                _ => 1,
            };
            Ok((slot, rest.split_off(..count).ok_or(MISSHAPEN)?))
        };
        self.shape()?.slots.iter().map(with_fields).collect()
    }

    /// Each `%i` or `%...` that has a role.
    pub fn roles(&self) -> Result<Vec<(Word, Role)>> {
        let mut roles = Vec::new();
        for leaf in self.leaves()? {
            for (slot, fields) in leaf.slots()? {
                match slot {
                    Slot::States(_) => roles.extend(fields[0].iter().map(|&word| (word, Role::State))),
                    Slot::Order | Slot::Condition | Slot::ConditionOr(..) | Slot::Conditions => {
                        roles.extend(fields.iter().filter_map(|field| Some((*field.first()?, Role::Operator))));
                    }
                    _ => {}
                }
            }
        }
        roles.retain(|(word, _)| matches!(word, Word::Parameter(_) | Word::Rest));
        Ok(roles)
    }
}

/// The role of the argument at a position, for a template with these roles and so many parameters.
pub fn role_at(roles: &[(Word, Role)], parameters: usize, position: usize) -> Option<Role> {
    let parameter = if position < parameters { Word::Parameter(position) } else { Word::Rest };
    roles.iter().find(|(word, _)| *word == parameter).map(|&(_, role)| role)
}
