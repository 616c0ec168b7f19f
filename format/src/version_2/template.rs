//! A form with parameters, and how the arguments of a member fill it in.

use super::fields::{EMPTY_STACK, terms};
use super::{Checked, Form, Word, require};

/// Words that filling in may add to those stored. It keeps a small file from standing for a huge constraint.
const MAX_ADDED_WORDS: usize = 1 << 22;

#[derive(Debug)]
pub struct Template {
    pub parameters: u32,
    pub form: Form,
    /// A number of arguments, and whether any variables and constants of that number make a valid constraint.
    probed: Option<(usize, bool)>,
}

impl Template {
    pub fn new(parameters: u32, form: Form) -> Checked<Self> {
        let is_beyond = |word: &Word| matches!(*word, Word::Parameter(position) if position >= parameters);
        require(!form.words.iter().any(is_beyond), "a parameter does not exist")?;
        Ok(Template { parameters, form, probed: None })
    }

    /// Makes `filled` the member that has these arguments.
    pub fn fill(&self, arguments: &[Word], filled: &mut Form) -> Checked<()> {
        if arguments.iter().all(|word| word.operands() == 0) {
            self.fill_with(arguments.len(), arguments.len(), |at| &arguments[at..=at], filled)
        } else {
            let terms = terms(arguments, Ok)?;
            self.fill_with(terms.len(), arguments.len(), |at| terms[at], filled)
        }
    }

    /// Fills in `count` arguments, which have `words` words in all.
    fn fill_with<'a>(
        &self,
        count: usize,
        words: usize,
        argument: impl Fn(usize) -> &'a [Word],
        filled: &mut Form,
    ) -> Checked<()> {
        let first = self.parameters as usize;
        if count < first {
            return Err(format!("{count} arguments, but the template takes {first}"));
        }
        let limit = self.form.words.len() + words + MAX_ADDED_WORDS;
        filled.start(self.form.kind);
        for field in self.form.fields() {
            // Where `%...` may be an operand, follow how many terms each entry of the stack stands for.
            let mut stack = field.contains(&Word::Rest).then(Vec::new);
            for &word in field {
                match (word, &mut stack) {
                    (Word::Parameter(position), _) => filled.words.extend_from_slice(argument(position as usize)),
                    (Word::Rest, _) => filled.words.extend((first..count).flat_map(&argument)),
                    (Word::Apply(operator, operands), Some(stack)) => {
                        let below = stack.len().checked_sub(operands as usize).ok_or(EMPTY_STACK)?;
                        filled.words.push(Word::Apply(operator, stack.drain(below..).sum::<usize>() as u32));
                    }
                    _ => filled.words.push(word),
                }
                if let Some(stack) = &mut stack {
                    stack.push(if word == Word::Rest { count - first } else { 1 });
                }
                require(filled.words.len() <= limit, "filling in its template exceeds the limit of 4,194,304 words")?;
            }
            filled.end_field();
        }
        Ok(())
    }

    /// Whether the member with these arguments passes `check`.
    ///
    /// Wherever a variable may stand, so may any other variable or a constant. So one probe with variables speaks
    /// for most members of a group, which then need not be filled in.
    pub fn check_member(
        &mut self,
        arguments: &[Word],
        scratch: &mut Form,
        mut check: impl FnMut(&Form) -> Checked<()>,
    ) -> Checked<()> {
        let count = arguments.len();
        if arguments.iter().all(|word| word.is_leaf()) {
            if self.probed.is_none_or(|(probed, _)| probed != count) {
                let probe = self.fill_with(count, count, |_| &[Word::Variable(0)], scratch);
                self.probed = Some((count, probe.and_then(|()| check(scratch)).is_ok()));
            }
            if self.probed == Some((count, true)) {
                return Ok(());
            }
        }
        self.fill(arguments, scratch).and_then(|()| check(scratch))
    }
}
