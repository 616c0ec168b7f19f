//! Groups and slides, and the constraints that they stand for.

use super::node::Node;
use super::term::Term;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    Single(Node),
    Group {
        template: Node,
        members: Vec<Vec<Term>>,
    },
    /// Each of the lists has the attributes `collect` and `offset`.
    Slide {
        template: Node,
        lists: Vec<Node>,
        is_circular: bool,
    },
}

impl Statement {
    pub fn constraints(&self) -> Vec<Node> {
        match self {
            Statement::Single(node) => vec![node.clone()],
            Statement::Group { template, members } => members.iter().map(|member| fill(template, member)).collect(),
            Statement::Slide { template, lists, is_circular } => {
                let (length, (collect, offset)) = (lists[0].terms.len(), stride(&lists[0]));
                let count = if *is_circular { length.div_ceil(offset) } else { (length - collect) / offset + 1 };
                let window = |number| lists.iter().flat_map(|list| window(list, number)).collect::<Vec<_>>();
                (0..count).map(|number| fill(template, &window(number))).collect()
            }
        }
    }

    pub fn walk(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        match self {
            Statement::Single(node) => node.walk(visit),
            Statement::Group { template, members } => {
                template.walk(visit);
                members.iter_mut().flatten().for_each(|argument| argument.walk(visit));
            }
            Statement::Slide { template, lists, .. } => {
                lists.iter_mut().chain([template]).for_each(|node| node.walk(visit));
            }
        }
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
pub fn fill(template: &Node, arguments: &[Term]) -> Node {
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
    node
}
