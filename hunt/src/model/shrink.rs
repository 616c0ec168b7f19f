//! Cuts a failing model down to what makes it fail.

use super::node::{ALIGNED, Node};
use super::statement::Statement;
use super::term::Term;
use super::{Language, Model, Objective};
use crate::shrink::{gaps, thinned};

type Cuts<'a> = Box<dyn Iterator<Item = Model> + 'a>;

impl Model {
    /// Makes every small cut after which `fails` still holds, until none is left. A planted solution stays one.
    pub fn shrink(mut self, mut fails: impl FnMut(&Model) -> bool) -> Model {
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

    pub(super) fn is_solution(&self, values: &[i64]) -> bool {
        self.variables.iter().zip(values).all(|(variable, &value)| variable.contains(value))
            && self.violated(values) == 0
            && self.objective(values).is_some()
    }

    fn changed(&self, change: impl FnOnce(&mut Model)) -> Model {
        let mut model = self.clone();
        change(&mut model);
        model
    }

    /// The first symbolic variable lists all symbols, and so fixes their values.
    fn numbers_symbols(&self, variable: usize) -> bool {
        self.variables.iter().position(|variable| variable.is_symbolic) == Some(variable)
    }
}

fn without_statements(model: &Model) -> Cuts<'_> {
    Box::new(
        gaps(model.statements.len())
            .map(|(start, end)| model.changed(|model| drop(model.statements.drain(start..end)))),
    )
}

/// In the plainest spelling, or with a group or a slide written out.
fn plainer(model: &Model) -> Cuts<'_> {
    let compound = (0..model.statements.len()).filter(|&at| !matches!(model.statements[at], Statement::Single(_)));
    let written_out = compound.map(|at| {
        let singles = model.statements[at].constraints().into_iter().map(Statement::Single);
        model.changed(|model| drop(model.statements.splice(at..=at, singles)))
    });
    Box::new((model.spelling != 0).then(|| model.changed(|model| model.spelling = 0)).into_iter().chain(written_out))
}

/// Without a variable that nothing mentions.
fn without_variable(model: &Model) -> Cuts<'_> {
    let mut used: Vec<u32> = model.constraints().iter().flat_map(Node::variables).collect();
    if let Objective::Value(node) = &model.objective {
        used.extend(node.variables());
    }
    let symbolic = model.variables.iter().filter(|variable| variable.is_symbolic).count();
    let is_spare = move |&at: &usize| !used.contains(&(at as u32)) && (symbolic == 1 || !model.numbers_symbols(at));
    Box::new((0..model.variables.len()).filter(is_spare).filter(|_| model.variables.len() > 1).map(|gone| {
        model.changed(|model| {
            model.variables.remove(gone);
            model.planted.iter_mut().for_each(|values| _ = values.remove(gone));
            let mut renumber = |term: &mut Term| {
                if let Term::Variable(variable) = term {
                    *variable -= u32::from(*variable > gone as u32);
                }
            };
            model.statements.iter_mut().for_each(|statement| statement.walk(&mut renumber));
            if let Objective::Value(node) = &mut model.objective {
                node.walk(&mut renumber);
            }
        })
    }))
}

/// With fewer ranges in a domain; or with a half or an eighth cut from either end of its first range.
fn without_values(model: &Model) -> Cuts<'_> {
    Box::new((0..model.variables.len()).filter(|&at| !model.numbers_symbols(at)).flat_map(move |at| {
        let domain = &model.variables[at].domain;
        let (low, high) = domain[0];
        let cuts = [2, 8].map(|divisor| ((high - low) / divisor).max(1)).into_iter().filter(move |_| low < high);
        let firsts = cuts.flat_map(move |cut| [(low + cut, high), (low, high - cut)]);
        let domains = thinned(domain).chain(firsts.map(|first| [&[first], &domain[1..]].concat()));
        domains
            .filter(|domain| domain.first().is_some_and(|first| model.language != Language::Wcsp || first.0 == 0))
            .map(move |domain| model.changed(|model| model.variables[at].domain = domain))
    }))
}

fn without_part(model: &Model) -> Cuts<'_> {
    let of_constraints = model.statements.iter().enumerate().flat_map(move |(at, statement)| {
        let nodes = if let Statement::Single(node) = statement { simpler(node, model.language) } else { Vec::new() };
        nodes.into_iter().map(move |node| model.changed(|model| model.statements[at] = Statement::Single(node)))
    });
    let nodes = if let Objective::Value(node) = &model.objective { simpler(node, model.language) } else { Vec::new() };
    let of_objective = nodes.into_iter().map(|node| model.changed(|model| model.objective = Objective::Value(node)));
    Box::new(of_constraints.chain(of_objective))
}

/// With fewer rows, with shorter lists, or with an operand in the place of a call.
fn simpler(node: &Node, language: Language) -> Vec<Node> {
    let mut simpler = Vec::new();
    let mut replace = |at: usize, terms| {
        simpler.push(node.clone());
        simpler.last_mut().expect("it was just pushed").children[at].terms = terms;
    };
    for (at, child) in node.children.iter().enumerate() {
        if ["supports", "conflicts", "costs", "transitions", "except", "final"].contains(&child.tag) {
            thinned(&child.terms).filter(|terms| !terms.is_empty()).for_each(|terms| replace(at, terms));
        } else if language == Language::Xcsp3 {
            with_a_call_cut(&child.terms).into_iter().for_each(|terms| replace(at, terms));
        }
    }
    let length = node.children[0].terms.len();
    let is_elastic =
        ALIGNED.contains(&node.children[0].tag) && !["extension", "mdd", "instantiation"].contains(&node.tag);
    if language == Language::Xcsp3
        && is_elastic
        && length > 2
        && node.terms_of("except").iter().all(|term| term.parts().is_empty())
    {
        for position in 0..length {
            let mut shorter = node.clone();
            for child in shorter.children.iter_mut().filter(|child| ALIGNED.contains(&child.tag)) {
                child.terms.remove(position.min(child.terms.len() - 1));
            }
            simpler.push(shorter);
        }
    }
    simpler
}

fn with_a_call_cut(terms: &[Term]) -> Vec<Vec<Term>> {
    let mut results = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        // Cuts within an exponent would lift its bound.
        let Term::Call(operator, operands) = term else { continue };
        let inner = with_a_call_cut(operands).into_iter().filter(|_| *operator != "pow");
        let lifted = operands.iter().filter(|operand| *operator != "set" && !matches!(operand, Term::Call("set", _)));
        for smaller in lifted.cloned().chain(inner.map(|operands| Term::Call(operator, operands))) {
            results.push([&terms[..at], &[smaller], &terms[at + 1..]].concat());
        }
    }
    results
}
