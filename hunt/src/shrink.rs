//! Cuts a failing case down to what makes it fail.

use std::borrow::Cow;
use std::ops::Range;

use crate::case::{Case, Language};
use crate::node::{ALIGNED, Node};
use crate::term::{COMPARISONS, Term};

type Cuts<'a> = Box<dyn Iterator<Item = Case> + 'a>;

impl Case {
    /// Makes every small cut after which `fails` still holds, until none is left. A planted solution stays one.
    pub fn shrink(mut self, mut fails: impl FnMut(&Case) -> bool) -> Case {
        loop {
            let before = self.clone();
            for cuts in [without_statements, plainer, without_variable, without_values, without_part] {
                // The cuts of one kind are numbered. After a success the same number names the next one.
                let mut number = 0;
                while let Some(mut smaller) = { cuts(&self).nth(number) } {
                    smaller.planted = smaller.planted.take().filter(|values| smaller.is_solution(values));
                    if fails(&smaller) { self = smaller } else { number += 1 }
                }
            }
            if self == before {
                return self;
            }
        }
    }

    fn changed(&self, change: impl FnOnce(&mut Case)) -> Case {
        let mut case = self.clone();
        change(&mut case);
        case
    }

    /// The first symbolic variable lists all symbols, and so fixes their values.
    fn numbers_symbols(&self, variable: usize) -> bool {
        self.variables.iter().position(|variable| variable.is_symbolic) == Some(variable)
    }
}

/// The list without each half, then without each quarter, and so on down to single items.
fn thinned<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    gaps(items.len()).map(|gap| [&items[..gap.start], &items[gap.end..]].concat())
}

fn gaps(length: usize) -> impl Iterator<Item = Range<usize>> {
    let widths = std::iter::successors(Some(length.div_ceil(2).max(1)), |&width| (width > 1).then_some(width / 2));
    widths.flat_map(move |width| (0..length).step_by(width).map(move |start| start..length.min(start + width)))
}

fn without_statements(case: &Case) -> Cuts<'_> {
    Box::new(gaps(case.statements.len()).map(|gap| case.changed(|case| drop(case.statements.drain(gap)))))
}

/// In the plainest spelling, or with a group or a slide written out.
fn plainer(case: &Case) -> Cuts<'_> {
    let compound = (0..case.statements.len()).filter(|&at| case.statements[at].is_compound());
    let written_out = compound.map(|at| {
        let singles = case.statements[at].written_out().into_iter().map(Cow::into_owned);
        case.changed(|case| drop(case.statements.splice(at..=at, singles)))
    });
    Box::new((case.spelling != 0).then(|| case.changed(|case| case.spelling = 0)).into_iter().chain(written_out))
}

/// Without a variable that nothing mentions.
fn without_variable(case: &Case) -> Cuts<'_> {
    let used: Vec<u32> = case.constraints().iter().chain(&case.objective).flat_map(Node::variables).collect();
    let symbolic = case.variables.iter().filter(|variable| variable.is_symbolic).count();
    let is_spare = move |&at: &usize| !used.contains(&(at as u32)) && (symbolic == 1 || !case.numbers_symbols(at));
    Box::new((0..case.variables.len()).filter(is_spare).filter(|_| case.variables.len() > 1).map(|gone| {
        case.changed(|case| {
            case.variables.remove(gone);
            case.planted.iter_mut().for_each(|values| _ = values.remove(gone));
            case.renumber(|variable| variable - u32::from(variable > gone as u32));
        })
    }))
}

/// With fewer ranges in a domain; or with a half or an eighth cut from either end of its first range.
fn without_values(case: &Case) -> Cuts<'_> {
    Box::new((0..case.variables.len()).filter(|&at| !case.numbers_symbols(at)).flat_map(move |at| {
        let domain = &case.variables[at].domain;
        let (low, high) = domain[0];
        let cuts = [2, 8].map(|divisor| ((high - low) / divisor).max(1)).into_iter().filter(move |_| low < high);
        let firsts = cuts.flat_map(move |cut| [(low + cut, high), (low, high - cut)]);
        let domains = thinned(domain).chain(firsts.map(|first| [&[first], &domain[1..]].concat()));
        domains
            .filter(|domain| domain.first().is_some_and(|first| !case.language.is_toulbar2() || first.0 == 0))
            .map(move |domain| case.changed(|case| case.variables[at].domain = domain))
    }))
}

fn without_part(case: &Case) -> Cuts<'_> {
    let nodes = case.statements.iter().chain(&case.objective).enumerate();
    Box::new(nodes.filter(|(_, node)| !node.is_compound() && node.tag != "total").flat_map(move |(at, node)| {
        simpler(node, case.language).into_iter().map(move |node| {
            case.changed(|case| *case.statements.get_mut(at).or(case.objective.as_mut()).expect("it was listed") = node)
        })
    }))
}

/// With fewer rows, with shorter lists, or with an operand in the place of a call or a connective.
fn simpler(node: &Node, language: Language) -> Vec<Node> {
    if node.is_logic() {
        return node.children.clone();
    }
    let mut simpler = Vec::new();
    let mut replace = |at: usize, terms| {
        simpler.push(node.clone());
        simpler.last_mut().expect("it was just pushed").children[at].terms = terms;
    };
    for (at, child) in node.children.iter().enumerate() {
        if ["supports", "conflicts", "costs", "transitions", "except", "final"].contains(&child.tag) {
            thinned(&child.terms).filter(|terms| !terms.is_empty()).for_each(|terms| replace(at, terms));
        } else if !child.is_table() {
            with_a_call_cut(&child.terms, language).into_iter().for_each(|terms| replace(at, terms));
        }
    }
    let length = node.children[0].terms.len();
    if node.is_elastic() && length > 2 && node.terms_of("except").iter().all(|term| term.parts().is_empty()) {
        for position in 0..length {
            let mut shorter = node.clone();
            for child in shorter.children.iter_mut().filter(|child| ALIGNED.contains(&child.tag)) {
                child.terms.remove(position.min(child.terms.len() - 1));
            }
            simpler.push(shorter);
        }
    }
    simpler.retain(|node| language.can_state(node));
    simpler
}

fn with_a_call_cut(terms: &[Term], language: Language) -> Vec<Vec<Term>> {
    let mut results = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        // Cuts within an exponent would lift its bound.
        let Term::Call(operator, operands) = term else { continue };
        let inner = with_a_call_cut(operands, language).into_iter().filter(|_| *operator != "pow");
        let lifted = operands.iter().filter(|operand| *operator != "set" && !matches!(operand, Term::Call("set", _)));
        let lifted = lifted.filter(|operand| language == Language::Xcsp3 || is_truth(operand) == is_truth(term));
        for smaller in lifted.cloned().chain(inner.map(|operands| Term::Call(operator, operands))) {
            results.push([&terms[..at], &[smaller], &terms[at + 1..]].concat());
        }
    }
    results
}

/// XCSP 2.x keeps truth values apart from numbers.
fn is_truth(term: &Term) -> bool {
    let logical = ["true", "false", "not", "and", "or", "xor", "iff"];
    matches!(term, Term::Call(operator, _) if logical.contains(operator) || COMPARISONS.contains(operator))
}
