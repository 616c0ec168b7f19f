//! The limits of `convert`, with its words for each. A few bytes can stand for more than any memory holds.

use crate::Result;

/// A greatest amount, and what is said before and after that number when it is exceeded.
pub struct Limit(pub usize, &'static str, &'static str);

pub const ARITY: Limit = Limit(1_000_000, "its arity exceeds", "");
pub const BITS: Limit = Limit(1 << 17, "its arithmetic exceeds", " bits");
pub const CELLS: Limit = Limit(1 << 25, "the variables exceed", "");
pub const CONSTRAINT_WORDS: Limit = Limit(1 << 23, "it exceeds", " items and operators");
pub const DECIMALS: Limit = Limit(17, "the bound exceeds", " decimals");
pub const ELEMENT_DEPTH: Limit = Limit(1_000, "elements are nested beyond", "");
pub const ENTITY_MIB: Limit = Limit(64, "entities might expand beyond", " MiB");
pub const EXPANDED_WORDS: Limit = Limit(1 << 25, "slides and compact lists exceed", " items");
pub const EXPRESSION_DEPTH: Limit = Limit(100_000, "it is nested beyond", "");
pub const FILLED_WORDS: Limit = Limit(1 << 22, "filling in its template exceeds", " words");
pub const LOGIC_DEPTH: Limit = Limit(100, "constraints are nested beyond", "");
pub const TEXT_MIB: Limit = Limit(64, "its text exceeds", " MiB");

impl Limit {
    pub fn check(&self, amount: usize) -> Result<()> {
        if amount <= self.0 { Ok(()) } else { Err(self.refusal()) }
    }

    /// For a limit in MiB.
    pub fn check_bytes(&self, bytes: usize) -> Result<()> {
        self.check(bytes.div_ceil(1 << 20))
    }

    pub fn refusal(&self) -> String {
        format!("{} the limit of {}{}", self.1, self.0, self.2)
    }
}
