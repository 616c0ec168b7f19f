//! An XML element, such as a constraint or its `<list>`.

use super::term::Term;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub tag: &'static str,
    pub attributes: Vec<(&'static str, Term)>,
    pub terms: Vec<Term>,
    pub children: Vec<Node>,
}

/// The children that have one item for each item of a constraint's first list.
pub const ALIGNED: [&str; 9] =
    ["list", "coeffs", "sizes", "weights", "profits", "origins", "lengths", "ends", "heights"];

pub fn leaf(tag: &'static str, terms: impl Into<Vec<Term>>) -> Node {
    Node { tag, attributes: Vec::new(), terms: terms.into(), children: Vec::new() }
}

pub fn parent(tag: &'static str, children: impl Into<Vec<Node>>) -> Node {
    Node { children: children.into(), ..leaf(tag, []) }
}

impl Node {
    pub fn with(mut self, name: &'static str, value: impl Into<Option<Term>>) -> Node {
        self.attributes.extend(value.into().map(|value| (name, value)));
        self
    }

    pub fn and(mut self, child: impl Into<Option<Node>>) -> Node {
        self.children.extend(child.into());
        self
    }

    pub fn child(&self, tag: &str) -> Option<&Node> {
        self.children.iter().find(|child| child.tag == tag)
    }

    pub fn all(&self, tag: &str) -> impl Iterator<Item = &Node> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    /// A missing child has no terms.
    pub fn terms_of(&self, tag: &str) -> &[Term] {
        self.child(tag).map_or(&[], |child| &child.terms)
    }

    fn attribute(&self, name: &str) -> Option<&Term> {
        self.attributes.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    pub fn keyword(&self, name: &str) -> Option<&'static str> {
        self.attribute(name).map(Term::word)
    }

    pub fn number(&self, name: &str) -> Option<i128> {
        self.attribute(name)?.value(&[])
    }

    /// Whether this is the text of a relation, which holds only values.
    pub fn is_table(&self) -> bool {
        matches!(self.tag, "supports" | "conflicts" | "costs" | "transitions")
    }

    /// The native file has 32 bits for each cell of a tuple.
    pub fn has_narrow_tuples(&self) -> bool {
        let rows = self
            .children
            .iter()
            .filter(|child| child.is_table() && child.tag != "costs")
            .flat_map(|child| &child.terms);
        rows.flat_map(Term::parts).all(|cell| !matches!(*cell, Term::Integer(value) if i32::try_from(value).is_err()))
    }

    /// Visits every term at every depth.
    pub fn walk(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.terms.iter_mut().for_each(|term| term.walk(visit));
        self.children.iter_mut().for_each(|child| child.walk(visit));
    }

    /// The distinct variables, in the order of their first mention.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables = Vec::new();
        self.clone().walk(&mut |term| match *term {
            Term::Variable(variable) if !variables.contains(&variable) => variables.push(variable),
            _ => {}
        });
        variables
    }
}
