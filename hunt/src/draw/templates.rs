//! Makes a constraint the first member of a group, or the first window of a slide.

use super::Generator;
use crate::chance::Chance;
use crate::compound::{fill, stride};
use crate::node::{ALIGNED, Node, leaf, parent};
use crate::term::{STAR, Term};
use crate::text::intern;

/// The children that stay as they are in a template.
const FIXED: [&str; 5] = ["supports", "conflicts", "transitions", "arcs", "except"];
/// Tries for a further member or window. More gives longer groups and slides.
const TRIES: usize = 6;

impl Generator {
    pub fn generalise(&mut self, node: Node) -> Node {
        let is_symbolic = node.variables().iter().any(|&at| self.case.variables[at as usize].is_symbolic);
        match self.below(8) {
            0 | 1 => self.group(node),
            2 | 3 if !is_symbolic && ["intension", "extension"].contains(&node.tag) => self.slide(node),
            _ => node,
        }
    }

    fn group(&mut self, mut template: Node) -> Node {
        let rest = if self.rng.bool() { take_rest(&mut template, self.rng.below(2)) } else { Vec::new() };
        let mut arguments = Vec::new();
        self.lift_children(&mut template, &mut arguments, false);
        let named = arguments.len();
        let order = if self.one_in(3) { self.permutation(named) } else { (0..named).collect() };
        template.walk(&mut |term| {
            if let Term::Parameter(position) = term {
                *position = order.iter().position(|old| old == position).expect("the order is a permutation");
            }
        });
        let first: Vec<Term> = order.iter().map(|&old| arguments[old].clone()).chain(rest).collect();
        if first.is_empty() {
            return template;
        }
        let is_elastic = template.is_elastic() && !template.children[1..].iter().any(|it| ALIGNED.contains(&it.tag));
        let mut members = vec![first.clone()];
        for _ in 0..TRIES {
            let mut member = first.clone();
            member.iter_mut().for_each(|argument| argument.walk(&mut |term| self.replace_variable(term)));
            if is_elastic && member.len() > named + 2 && self.one_in(3) {
                member.pop();
            }
            if members.len() < 3 && !members.contains(&member) && self.fits(&fill(&template, &member)) {
                members.push(member);
            }
        }
        parent("group", Vec::from_iter([template].into_iter().chain(members.into_iter().map(|it| leaf("args", it)))))
    }

    /// A state cannot be a parameter in the operand of a connective.
    fn lift_children(&mut self, node: &mut Node, arguments: &mut Vec<Term>, is_operand: bool) {
        let is_fixed = |tag| FIXED.contains(&tag) || (is_operand && ["start", "final"].contains(&tag));
        for child in node.children.iter_mut().filter(|child| !is_fixed(child.tag)) {
            child.terms.iter_mut().for_each(|term| self.lift(term, arguments));
            self.lift_children(child, arguments, true);
        }
    }

    /// Moves the term, or some of its parts, to the arguments.
    fn lift(&mut self, term: &mut Term, arguments: &mut Vec<Term>) {
        let odds = match term {
            Term::Variable(_) => 1 + u32::from(self.one_in(4)),
            Term::Integer(_) | Term::Symbol(_) => 3,
            Term::State(_) | Term::Set(_) | Term::Word(_) if self.is_xcsp3() && *term != STAR => 4,
            Term::Call("set", _) if self.rng.bool() => 1,
            Term::Call("set", _) => return,
            Term::Call(..) => 8 * u32::from(!has_rest(term)),
            _ => 0,
        };
        if odds > 0 && self.one_in(odds) {
            *term = Term::Parameter(intern(arguments, term.clone()));
        } else if let Term::Call(_, parts) | Term::Tuple(parts) = term {
            parts.iter_mut().for_each(|part| self.lift(part, arguments));
        }
    }

    /// Puts a variable of the same type and about the same magnitude in the place of a variable.
    fn replace_variable(&mut self, term: &mut Term) {
        let Term::Variable(old) = *term else { return };
        let (value, wants_twin) = (self.hidden[old as usize], self.rng.bool());
        let is_symbolic = self.case.variables[old as usize].is_symbolic;
        let is_like = |other: i64| if wants_twin { other == value } else { other.abs() <= value.abs() + 9 * self.unit };
        let pool = self.candidates(is_symbolic, |variable| is_like(self.hidden[variable as usize]));
        *term = Term::Variable(self.pick(&pool));
    }

    fn slide(&mut self, mut template: Node) -> Node {
        let scope = template.variables();
        template.walk(&mut |term| {
            if let Term::Variable(variable) = term {
                *term = Term::Parameter(scope.iter().position(|known| known == variable).expect("it is in the scope"));
            }
        });
        let width = if self.one_in(4) { self.within(1..=scope.len()) } else { scope.len() };
        let list = |part: &[u32]| {
            let offset = Term::Integer(self.pick(&[1, 1, 1, 2, 3]));
            leaf("list", part.iter().copied().map(Term::Variable))
                .with("collect", Term::Integer(part.len() as i64))
                .with("offset", offset)
        };
        let mut lists: Vec<Node> = scope.chunks(width).map(list).collect();
        let slide = |lists: &[Node]| parent("slide", lists).and(template.clone());
        let fits = |g: &Generator, slide: &Node| slide.written_out().iter().all(|node| g.fits(node));
        for _ in 0..TRIES {
            let mut longer = lists.clone();
            for list in &mut longer {
                for _ in 0..stride(list).1 {
                    let mut next = self.pick(&list.terms);
                    self.replace_variable(&mut next);
                    list.terms.push(next);
                }
            }
            if lists[0].terms.len() < 6 && fits(self, &slide(&longer)) {
                lists = longer;
            }
        }
        let circular = slide(&lists).with("circular", Term::Word("true"));
        if lists.len() == 1 && self.rng.bool() && fits(self, &circular) { circular } else { slide(&lists) }
    }
}

/// Puts `%...` after the first `kept` items of the first list, or of an operator that takes any number.
fn take_rest(template: &mut Node, kept: usize) -> Vec<Term> {
    let mut rest = Vec::new();
    let mut take = |terms: &mut Vec<Term>| {
        if rest.is_empty() && terms.len() > kept {
            rest = terms.split_off(kept);
            terms.push(Term::Rest);
        }
    };
    if template.children[0].tag == "list" {
        take(&mut template.children[0].terms);
    }
    template.walk(&mut |term| {
        if let Term::Call("add" | "mul" | "min" | "max" | "and" | "or" | "xor", operands) = term
            && operands.iter().all(|operand| operand.parts().is_empty() && !matches!(operand, Term::Column(_)))
        {
            take(operands);
        }
    });
    rest
}

fn has_rest(term: &Term) -> bool {
    *term == Term::Rest || term.parts().iter().any(has_rest)
}
