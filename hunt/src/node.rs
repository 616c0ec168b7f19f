//! An XML element, such as a constraint or its `<list>`.

use crate::term::Term;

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

pub const CONNECTIVES: [&str; 7] = ["not", "and", "or", "xor", "iff", "ifThen", "ifThenElse"];

pub fn leaf(tag: &'static str, terms: impl IntoIterator<Item = Term>) -> Node {
    Node { tag, attributes: Vec::new(), terms: Vec::from_iter(terms), children: Vec::new() }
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

    /// The terms of a child, with each tuple taken apart.
    pub fn cells_of(&self, tag: &str) -> Vec<Term> {
        self.terms_of(tag).iter().flat_map(Term::cells).cloned().collect()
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
        matches!(self.tag, "supports" | "conflicts" | "costs" | "transitions" | "params")
    }

    /// Whether it has a cost, where a constraint is satisfied or not.
    pub fn is_soft(&self) -> bool {
        matches!(self.tag, "soft" | "function" | "keyword")
    }

    /// Whether its children are constraints.
    pub fn is_logic(&self) -> bool {
        CONNECTIVES.contains(&self.tag)
    }

    /// Whether it is a table with conditions for cells.
    pub fn is_hybrid(&self) -> bool {
        self.tag == "extension" && self.keyword("type").is_some()
    }

    /// Whether its aligned lists may have any length.
    pub fn is_elastic(&self) -> bool {
        ALIGNED.contains(&self.children[0].tag)
            && !["extension", "soft", "keyword", "mdd", "instantiation", "flow"].contains(&self.tag)
    }

    /// The terms of its children, apart from the text of a relation.
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        self.children.iter().filter(|child| !child.is_table()).flat_map(|child| &child.terms)
    }

    /// Visits every term at every depth.
    pub fn walk(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.terms.iter_mut().for_each(|term| term.walk(visit));
        self.children.iter_mut().for_each(|child| child.walk(visit));
    }

    /// The distinct variables, in the order of their first mention.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables = Vec::new();
        let inner = self.children.iter().filter(|_| self.is_logic()).flat_map(Node::variables).map(Term::Variable);
        for mut term in self.operands().cloned().chain(inner) {
            term.walk(&mut |term| match *term {
                Term::Variable(variable) if !variables.contains(&variable) => variables.push(variable),
                _ => {}
            });
        }
        variables
    }
}
