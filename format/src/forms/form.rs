//! A constraint as it is stored: a kind and its fields.

use super::varint::{Cursor, put};
use super::word_bytes::{read_field, write_field};
use super::{Kind, Word};
use crate::error::Checked;
use crate::layout::Shape;
use crate::stated::fields::Fields;

#[expect(clippy::derivable_impls, reason = "the kinds come from a macro, which treats them all alike")]
impl Default for Kind {
    fn default() -> Self {
        Kind::Table
    }
}

impl Kind {
    /// Whether, in XCSP 2.x, its list is the scope, which then is not stored again.
    pub(super) fn lists_its_scope(self) -> bool {
        matches!(self, Kind::Table | Kind::SoftTable)
    }
}

/// One is reused for constraint after constraint, so that none needs an allocation.
#[derive(Clone, Debug, Default)]
pub struct Form {
    pub kind: Kind,
    /// The fields end to end. Push words here, then call [`Form::end_field`].
    pub words: Vec<Word>,
    ends: Vec<usize>,
}

impl Form {
    /// Empties the form.
    pub fn start(&mut self, kind: Kind) -> &mut Self {
        self.kind = kind;
        self.words.clear();
        self.ends.clear();
        self
    }

    pub fn end_field(&mut self) -> &mut Self {
        self.ends.push(self.words.len());
        self
    }

    /// Adds a field.
    pub fn field(&mut self, words: impl IntoIterator<Item = Word>) -> &mut Self {
        self.words.extend(words);
        self.end_field()
    }

    /// Adds a field of one constant.
    pub fn constant(&mut self, value: impl Into<i64>) -> &mut Self {
        self.field([Word::Constant(value.into())])
    }

    /// Adds a whole constraint as an operand of a logical one.
    pub fn operand(&mut self, operand: &Form) -> &mut Self {
        self.field([operand.kind as i64, operand.ends.len() as i64].map(Word::Constant));
        operand.fields().fold(self, |form, field| form.field(field.iter().copied()))
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&[Word]> {
        let end = *self.ends.get(index)?;
        Some(&self.words[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    /// The relation and the list, if this is a table on variables and constants, as most forms of a large file are.
    #[inline]
    pub(super) fn as_plain_table(&self, relations: &[Shape]) -> Option<(u32, &[Word])> {
        let (Kind::Table, [1, _], [Word::Constant(relation), list @ ..]) = (self.kind, &self.ends[..], &self.words[..])
        else {
            return None;
        };
        let shape = relations.get(usize::try_from(*relation).ok()?)?;
        let is_valid = shape.default_cost.is_none() && shape.arity as usize == list.len();
        (is_valid && list.iter().all(|word| word.is_leaf())).then_some((*relation as u32, list))
    }

    /// Its fields, to be read one after another.
    pub(super) fn reader<'a>(&'a self, relations: &'a [Shape]) -> Fields<'a> {
        Fields::new(&self.words, &self.ends, relations)
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &[Word]> {
        (0..).map_while(|index| self.get(index))
    }

    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        put(bytes, (self.kind as u64, self.ends.len()));
        self.fields().for_each(|field| write_field(bytes, field));
    }

    /// Reads the fields that follow the code of a kind.
    pub(super) fn read(&mut self, code: u64, cursor: &mut Cursor, variables: usize) -> Checked<()> {
        self.start(Kind::of_code(code).ok_or("its kind is unknown")?);
        for _ in 0..cursor.count()? {
            read_field(cursor, variables, &mut self.words)?;
            self.end_field();
        }
        Ok(())
    }
}
