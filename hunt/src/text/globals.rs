//! The global constraints of XCSP 2.x, as other words for those of XCSP3.

use crate::node::Node;
use crate::term::{Term, call, int};

/// A task's field that follows from its other two.
const NIL: Term = Term::Word("nil");

/// The name and the parameters of the global that means the same as `node`, if there is one.
pub fn as_global(node: &Node) -> Option<(&'static str, Vec<Term>)> {
    let tags: Vec<&str> = node.children.iter().map(|child| child.tag).collect();
    let mut attributes = node.children.iter().chain([node]).flat_map(|element| &element.attributes);
    let counts_from_one = node.tag == "element" && attributes.next() == Some(&("startIndex", int(1)));
    let are_constant = |tag| node.terms_of(tag).iter().all(|term| matches!(term, Term::Integer(_)));
    if attributes.next().is_some() || !are_constant("values") || !are_constant("coeffs") {
        return None;
    }
    let (all, one) = (|tag| Term::Set(node.terms_of(tag).into()), |tag| node.terms_of(tag)[0].clone());
    let pairs = |first, second| {
        let pairs = node.terms_of(first).iter().zip(node.terms_of(second));
        Term::Set(pairs.map(|(a, b)| Term::Tuple(vec![a.clone(), b.clone()])).collect())
    };
    let (operator, operand) = match node.terms_of("condition").first().map(Term::parts) {
        Some([operator, operand]) => (operator.word(), operand.clone()),
        _ => ("", NIL),
    };
    let (name, parameters) = match (node.tag, &tags[1..], operator) {
        ("allDifferent", [], _) if tags == ["list"] => ("allDifferent", vec![all("list")]),
        ("sum", ["coeffs", _], _) => ("weightedSum", vec![pairs("coeffs", "list"), Term::Word(operator), operand]),
        ("element", ["index", "value"], _) if counts_from_one => {
            ("element", vec![one("index"), all("list"), one("value")])
        }
        ("cumulative", _, "le") => ("cumulative", vec![Term::Set(tasks(node)), operand]),
        ("count", _, "eq") => ("among", vec![operand, all("list"), all("values")]),
        ("count", _, "ge" | "le") if node.terms_of("values").len() == 1 && matches!(operand, Term::Integer(_)) => {
            (if operator == "ge" { "atleast" } else { "atmost" }, vec![operand, all("list"), one("values")])
        }
        ("cardinality", ..) => ("global_cardinality", vec![all("list"), pairs("values", "occurs")]),
        ("nValues", [_], "eq") => ("nvalue", vec![operand, all("list")]),
        ("nValues", [_], "gt" | "ne") if operand == int(1) => ("not_all_equal", vec![all("list")]),
        ("nValues", [_], _) => ("nvalues", vec![all("list"), Term::Word(operator), operand]),
        ("lex", ["list", _], _) => {
            let name = [("lt", "lex_less"), ("le", "lex_lesseq")].iter().find(|it| it.0 == one("operator").word())?.1;
            (name, node.all("list").map(|list| Term::Set(list.terms.clone())).collect())
        }
        ("noOverlap", [_], _) if one("origins").parts().is_empty() => {
            ("disjunctive", vec![pairs("origins", "lengths")])
        }
        ("noOverlap", [_, "ends"], _) => {
            let sides = tasks(node);
            let boxes = sides.chunks(one("origins").cells().len()).map(|sides| Term::Set(sides.into()));
            ("diffn", vec![Term::Set(boxes.collect())])
        }
        _ => return None,
    };
    let is_set = matches!(operator, "in" | "notin");
    (!is_set && parameters.iter().all(is_plain)).then_some((name, parameters))
}

/// The keys of a global's dictionaries.
pub fn keys(global: &str) -> &'static [&'static str] {
    match global {
        "weightedSum" => &["coef", "var"],
        "global_cardinality" => &["val", "noccurrence"],
        "diffn" => &["origin", "size", "end"],
        _ => &["origin", "duration", "end", "height"],
    }
}

/// The origin, length, end and perhaps height of each task, or of each side of each box.
fn tasks(node: &Node) -> Vec<Term> {
    let [origins, lengths, ends, heights] = ["origins", "lengths", "ends", "heights"].map(|tag| node.cells_of(tag));
    let task = |at: usize| {
        let (origin, length) = (origins[at].clone(), lengths[at].clone());
        let end = ends.get(at).cloned().unwrap_or(call("add", [origin.clone(), length.clone()]));
        let fields = [origin, length, end];
        let stated = |field| if fields[field] == implied(&fields, field) { NIL } else { fields[field].clone() };
        Term::Tuple((0..3).map(stated).chain(heights.get(at).cloned()).collect())
    };
    (0..origins.len()).map(task).collect()
}

/// The origin, the length or the end of a task, as an expression of the other two.
pub fn implied([origin, length, end]: &[Term; 3], field: usize) -> Term {
    let (operator, a, b) = [("sub", end, length), ("sub", end, origin), ("add", origin, length)][field];
    call(operator, [a.clone(), b.clone()])
}

fn is_plain(term: &Term) -> bool {
    !matches!(term, Term::Call(..) | Term::Range(..)) && term.parts().iter().all(is_plain)
}
