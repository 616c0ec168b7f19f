//! A case as text, in any of the spellings that its language allows.

mod cfn;
mod globals;
mod names;
mod wcsp;
mod xcsp2;
mod xcsp3;

use arcwise_format::Native;
use fastrand::Rng;
pub use globals::implied;

use crate::case::{Case, Language};
use crate::chance::Chance;
use crate::node::Node;
use crate::term::Term;

impl Case {
    pub fn text(&self) -> String {
        let mut writer = Writer { case: self, rng: Rng::with_seed(self.spelling) };
        match self.language {
            Language::Xcsp3 => writer.xcsp3(),
            Language::Xcsp2 | Language::Catalog | Language::WeightedXcsp => writer.xcsp2(),
            Language::Wcsp => writer.wcsp(),
            Language::Cfn => writer.cfn(),
        }
    }

    /// The native file that the converter writes for [`Case::text`].
    pub fn to_bytes(&self) -> Vec<u8> {
        arcwise_converter::convert_bytes("case", self.text().as_bytes()).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn native(&self) -> Native {
        Native::from_bytes(self.to_bytes()).expect("the converter writes valid files")
    }

    /// How the name of a file with [`Case::text`] ends.
    pub fn extension(&self) -> &'static str {
        match self.language {
            Language::Wcsp => "wcsp",
            Language::Cfn => "cfn",
            _ => "xml",
        }
    }
}

impl Language {
    /// Whether it has words for this variant of one of its forms.
    pub(crate) fn can_state(self, node: &Node) -> bool {
        let is_global = !node.is_soft() && !["intension", "extension"].contains(&node.tag);
        self == Language::Xcsp3 || !is_global || globals::as_global(node).is_some()
    }
}

struct Writer<'a> {
    case: &'a Case,
    rng: Rng,
}

impl Writer<'_> {
    /// Whether to take a less plain spelling, as one time in so many.
    fn varies(&mut self, odds: u32) -> bool {
        self.case.spelling != 0 && self.rng.one_in(odds)
    }

    fn words(&self, terms: &[Term]) -> String {
        joined(terms, " ", |term| self.term(term))
    }

    fn term(&self, term: &Term) -> String {
        let parts = || joined(term.parts(), ",", |part| self.term(part));
        match term {
            Term::Variable(variable) => match self.case.language {
                Language::Xcsp3 => self.case.name(&self.case.variables[*variable as usize]),
                Language::Wcsp => variable.to_string(),
                _ => format!("V{variable}"),
            },
            Term::Integer(value) => value.to_string(),
            Term::Symbol(value) => names::SYMBOLS[*value as usize].into(),
            Term::Call(truth @ ("true" | "false"), _) => (*truth).into(),
            Term::Call(operator, _) => format!("{operator}({})", parts()),
            Term::Word(word) => (*word).into(),
            Term::State(state) => format!("q{state}"),
            Term::Column(position) => format!("c{position}"),
            Term::Range(low, high) => format!("{low}..{high}"),
            Term::Tuple(_) => format!("({})", parts()),
            Term::Set(_) => format!("{{{}}}", parts()),
            Term::Parameter(position) if self.case.language == Language::Xcsp3 => format!("%{position}"),
            Term::Parameter(position) => format!("X{position}"),
            Term::Rest => "%...".into(),
        }
    }
}

fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, word: impl FnMut(T) -> String) -> String {
    items.into_iter().map(word).collect::<Vec<_>>().join(separator)
}

/// The position of `item`, which is added if new.
pub fn intern<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    let position = items.iter().position(|known| *known == item).unwrap_or(items.len());
    items.extend((position == items.len()).then_some(item));
    position
}

fn ranges(domain: &[(i64, i64)]) -> String {
    joined(domain, " ", |&(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") })
}
