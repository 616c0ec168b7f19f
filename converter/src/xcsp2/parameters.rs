//! The lists and dictionaries in which a global constraint gets its parameters.

use arcwise_format::forms::Word;

use super::names::{BRACKETS, Names};
use crate::error::Fault;
use crate::text::{self, expected};

/// The text not yet read.
pub struct Parameters<'a> {
    rest: &'a str,
    names: &'a Names,
}

impl<'a> Parameters<'a> {
    pub fn new(text: &'a str, names: &'a Names) -> Self {
        Parameters { rest: text, names }
    }

    pub fn is_done(&self) -> bool {
        self.peek().is_none()
    }

    pub fn end(&self) -> Result<(), Fault> {
        self.peek().map_or(Ok(()), |extra| Err(expected("the end of the parameters", Some(extra)).into()))
    }

    /// The code of `<gt/>` or the like.
    pub fn comparison(&mut self) -> Result<i64, Fault> {
        let found = self.next();
        let code = found.and_then(|atom| text::comparison(atom.strip_prefix('<')?.strip_suffix("/>")?));
        Ok(code.ok_or_else(|| expected("one of <eq/> <ne/> <ge/> <gt/> <le/> <lt/>", found))?)
    }

    pub fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        self.expect("[")?;
        let mut items = Vec::new();
        while !self.accept("]") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `[x y 7]`, or as the catalog has it `[{/var x} {y} {/val 7}]`.
    pub fn terms(&mut self) -> Result<Vec<Word>, Fault> {
        self.list(|it| {
            if !it.accept("{") {
                return it.term();
            }
            if matches!(it.peek(), Some("/var" | "/val" | "/value")) {
                it.next();
            }
            it.term().and_then(|term| it.expect("}").map(|()| term))
        })
    }

    /// The values for `keys`, given in that order or by key, with nil for a missing one. XCSP 2.0 wrote square
    /// brackets for the braces.
    pub fn dictionary<const N: usize>(&mut self, keys: [&str; N]) -> Result<[Word; N], Fault> {
        let close = if self.accept("[") { "]" } else { self.expect("{").map(|()| "}")? };
        let mut values = [None; N];
        if self.peek().is_some_and(|word| word.starts_with('/') && !self.names.is_variable(word)) {
            while let Some(key) = self.peek().and_then(|word| word.strip_prefix('/')) {
                self.next();
                let at = keys.iter().position(|&known| known == key);
                let at = at.ok_or_else(|| format!("unknown key /{key}, expected /{}", keys.join(" /")))?;
                if values[at].replace(self.term_or_nil()?).is_some() {
                    return Err(format!("duplicate key /{key}").into());
                }
            }
        } else {
            for value in &mut values {
                *value = Some(self.term_or_nil()?);
            }
        }
        self.expect(close)?;
        Ok(values.map(|value| value.unwrap_or(Word::Nil)))
    }

    /// A dictionary in which no value may be missing.
    pub fn whole_dictionary<const N: usize>(&mut self, keys: [&str; N]) -> Result<[Word; N], Fault> {
        let values = self.dictionary(keys)?;
        match values.iter().position(|&value| value == Word::Nil) {
            Some(at) => Err(format!("a dictionary lacks its {}", keys[at]).into()),
            None => Ok(values),
        }
    }

    fn term_or_nil(&mut self) -> Result<Word, Fault> {
        if self.accept("<nil/>") { Ok(Word::Nil) } else { self.term() }
    }

    pub fn term(&mut self) -> Result<Word, Fault> {
        match self.next() {
            Some(word) if !word.starts_with(BRACKETS) && !word.ends_with("/>") => self.names.term(word),
            found => Err(expected("a variable or an integer", found).into()),
        }
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.accept(token) { Ok(()) } else { Err(expected(&format!("'{token}'"), self.peek()).into()) }
    }

    fn accept(&mut self, token: &str) -> bool {
        self.rest.trim_ascii_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<&'a str> {
        self.peek().inspect(|token| self.rest = &self.rest.trim_ascii_start()[token.len()..])
    }

    /// A bracket or a word. A word stops at a bracket, unless it is a variable's name such as `x[3]`.
    fn peek(&self) -> Option<&'a str> {
        let rest = self.rest.trim_ascii_start();
        let is_delimiter = |character: char| character.is_ascii_whitespace() || BRACKETS.contains(&character);
        let plain = rest.find(is_delimiter).unwrap_or(rest.len());
        if plain == 0 {
            return rest.get(..1);
        }
        let reach = rest.bytes().take(self.names.longest_with_bracket).take_while(|byte| !byte.is_ascii_whitespace());
        let ends_word = |end: usize| rest[end..].chars().next().is_none_or(is_delimiter);
        let mut longer = (plain + 1..=reach.count()).rev().filter_map(|end| rest.get(..end));
        longer.find(|name| ends_word(name.len()) && self.names.is_variable(name)).or(Some(&rest[..plain]))
    }
}
