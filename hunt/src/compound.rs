//! Groups and slides, and the constraints that they stand for.

use std::borrow::Cow;

use crate::node::Node;
use crate::term::Term;

impl Node {
    /// A `group` has a template and then `args`. A `slide` has lists and then a template. Anything else is itself.
    pub(crate) fn written_out(&self) -> Vec<Cow<'_, Node>> {
        match (self.tag, &self.children[..]) {
            ("group", [template, members @ ..]) => members.iter().map(|args| fill(template, &args.terms)).collect(),
            ("slide", [lists @ .., template]) => {
                let (length, (collect, offset)) = (lists[0].terms.len(), stride(&lists[0]));
                let is_circular = self.keyword("circular").is_some();
                let count = if is_circular { length.div_ceil(offset) } else { (length - collect) / offset + 1 };
                let window = |number| lists.iter().flat_map(|list| window(list, number)).collect::<Vec<_>>();
                (0..count).map(|number| fill(template, &window(number))).collect()
            }
            _ => vec![Cow::Borrowed(self)],
        }
    }

    pub(crate) fn is_compound(&self) -> bool {
        matches!(self.tag, "group" | "slide")
    }
}

/// How many items a list gives to a window, and by how many it moves on.
pub fn stride(list: &Node) -> (usize, usize) {
    let number = |name| list.number(name).unwrap_or(1) as usize;
    (number("collect"), number("offset"))
}

fn window(list: &Node, number: usize) -> impl Iterator<Item = Term> {
    let (collect, offset) = stride(list);
    list.terms.iter().cycle().skip(number * offset).take(collect).cloned()
}

/// The template with the arguments in place of `%i` and `%...`.
pub fn fill(template: &Node, arguments: &[Term]) -> Cow<'static, Node> {
    let (mut node, mut named) = (template.clone(), 0);
    node.walk(&mut |term| {
        if let Term::Parameter(position) = *term {
            (*term, named) = (arguments[position].clone(), named.max(position + 1));
        }
    });
    let splice = |terms: &mut Vec<Term>| {
        if terms.pop_if(|last| *last == Term::Rest).is_some() {
            terms.extend_from_slice(&arguments[named..]);
        }
    };
    node.children.iter_mut().for_each(|child| splice(&mut child.terms));
    node.walk(&mut |term| {
        if let Term::Call(_, operands) = term {
            splice(operands);
        }
    });
    Cow::Owned(node)
}
