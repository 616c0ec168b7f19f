//! A form with parameters, and how the arguments of a member fill it in.

use super::{Form, Kind, Word};
use crate::error::{Checked, require};
use crate::stated::terms::{EMPTY_STACK, code, terms};
use crate::stated::{Constraint, Instruction};

/// Words that filling in may add to those stored. It keeps a small file from standing for a huge constraint.
const MAX_ADDED_WORDS: usize = 1 << 22;

#[derive(Debug)]
pub struct Template {
    pub parameters: u32,
    pub form: Form,
    /// A number of arguments, and whether any variables and constants of that number make a valid constraint.
    probed: Option<(usize, bool)>,
    stencil: Option<Stencil>,
}

/// The code of an intension constraint without `%...`. A member is a copy, with its arguments dropped in.
#[derive(Debug)]
struct Stencil {
    code: Vec<Instruction>,
    /// Each place in the code that is a parameter, and that parameter.
    gaps: Vec<(u32, u32)>,
}

impl Stencil {
    fn of(form: &Form) -> Option<Self> {
        (form.kind == Kind::Intension).then_some(())?;
        let (mut words, mut gaps) = (form.words.clone(), Vec::new());
        for (place, word) in (0..).zip(&mut words) {
            if let Word::Parameter(parameter) = *word {
                gaps.push((place, parameter));
                *word = Word::Constant(0);
            }
        }
        Some(Stencil { code: code(&words).ok()?, gaps })
    }
}

impl Template {
    pub fn new(parameters: u32, form: Form) -> Checked<Self> {
        let is_beyond = |word: &Word| matches!(*word, Word::Parameter(position) if position >= parameters);
        require(!form.words.iter().any(is_beyond), "a parameter does not exist")?;
        Ok(Template { parameters, stencil: Stencil::of(&form), form, probed: None })
    }

    /// A short cut to a valid member, if it is an intension constraint on variables and constants.
    #[inline]
    pub fn stamp(&self, arguments: &[Word]) -> Option<Constraint> {
        let stencil = self.stencil.as_ref().filter(|_| arguments.iter().all(|word| word.is_leaf()))?;
        let mut code = stencil.code.clone();
        for &(place, parameter) in &stencil.gaps {
            code[place as usize] = match arguments[parameter as usize] {
                Word::Variable(variable) => Instruction::Variable(variable),
                Word::Constant(constant) => Instruction::Constant(constant),
                _ => return None,
            };
        }
        Some(Constraint::Intension(code))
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
        // An argument is one term, but a set is its members.
        let spread = |at: usize, words: &mut Vec<Word>| {
            let (term, terms) = match argument(at) {
                [members @ .., Word::Set(count)] => (members, *count as usize),
                term => (term, 1),
            };
            words.extend_from_slice(term);
            terms
        };
        for field in self.form.fields() {
            // How many terms each entry of the template's stack has become.
            let mut stack: Vec<usize> = Vec::new();
            for &word in field {
                let terms = match word {
                    Word::Parameter(position) => spread(position as usize, &mut filled.words),
                    Word::Rest => (first..count).map(|at| spread(at, &mut filled.words)).sum(),
                    Word::Apply(operator, operands) => {
                        let below = stack.len().checked_sub(operands as usize).ok_or(EMPTY_STACK)?;
                        filled.words.push(Word::Apply(operator, stack.drain(below..).sum::<usize>() as u32));
                        1
                    }
                    _ => {
                        filled.words.push(word);
                        1
                    }
                };
                stack.push(terms);
                require(filled.words.len() <= limit, "filling in its template exceeds the limit of 4194304 words")?;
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
