//! Every version of the native format stays readable, and version 3 stays what the converter writes.

use std::path::{Path, PathBuf};

use arcwise_format::Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
use arcwise_format::Semantics::{Conflicts, Supports};
use arcwise_format::Term::Constant;
use arcwise_format::{
    Body, Constraint, Cumulative, Domain, Element, Instance, Native, Op, Predicate, Task, Term, Variable, WeightedSum,
};

const A: Term = Term::Variable(0);
const B: Term = Term::Variable(1);
const C: Term = Term::Variable(2);

fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name)
}

fn converted(name: &str) -> Vec<u8> {
    arcwise_converter::convert_in_memory(&golden(name)).unwrap()
}

#[test]
fn the_golden_inputs_convert_to_the_golden_files() {
    assert_eq!(converted("version-3.xml"), std::fs::read(golden("version-3.bin")).unwrap());
    assert_eq!(converted("named.cfn"), std::fs::read(golden("named.bin")).unwrap());
    assert_eq!(converted("keywords.wcsp"), std::fs::read(golden("keywords.bin")).unwrap());
}

#[test]
fn the_golden_files_of_version_2_open_and_differ_only_in_their_version() {
    for (input, file) in [("version-2.xml", "version-2.bin"), ("weighted.wcsp", "weighted.bin")] {
        let (old, new) = (std::fs::read(golden(file)).unwrap(), converted(input));
        let content = |bytes: &[u8]| bytes[16..bytes.len() - 4].to_vec();
        assert_eq!((old[12], new[12], content(&old)), (2, 3, content(&new)));
        let constraints = |bytes| Native::from_bytes(bytes).unwrap().constraints().collect::<Vec<_>>();
        assert_eq!(constraints(old), constraints(new));
    }
}

#[test]
fn version_1_states_what_the_latest_does() {
    let old = Native::open(&golden("version-1.bin")).unwrap();
    let new = Native::from_bytes(converted("version-1.xml")).unwrap();
    assert_eq!((new.instance(), new.outline()), (old.instance(), old.outline()));
    assert_eq!(new.constraints().collect::<Vec<_>>(), old.constraints().collect::<Vec<_>>());
    let relations = |native: &Native| format!("{:?}", [0, 1, 2, 3].map(|index| native.relation(index)));
    assert_eq!(relations(&new), relations(&old));
}

#[test]
fn the_golden_file_of_version_1_opens_whole() {
    let native = Native::open(&golden("version-1.bin")).unwrap();
    let relations: Vec<_> = (0..native.relation_count() as u32)
        .map(|index| {
            let relation = native.relation(index);
            let cell = |at| relation.value(at / relation.arity, at % relation.arity);
            (relation.semantics, relation.arity, (0..relation.rows() * relation.arity).map(cell).collect())
        })
        .collect();
    let expected = [
        (Supports, 2, vec![3, -2, 127, -128, 3, -2]),
        (Conflicts, 1, vec![1, 128, -32768]),
        (Conflicts, 3, vec![]),
        (Conflicts, 3, vec![1, i32::MIN, i32::MAX]),
    ];
    assert_eq!(relations, expected);

    let domains = [vec![(8, 8), (1, 3), (-2, -2)], vec![(i32::MIN, i32::MAX)]].map(|ranges| Domain { ranges }).into();
    let variables =
        [("a", 0), ("b", 0), ("côté", 1)].map(|(name, domain)| Variable { name: name.into(), domain }).into();
    assert_eq!(
        native.instance(),
        &Instance { domains, variables, predicates: predicates(), constraints: constraints() }
    );
}

#[rustfmt::skip]
fn predicates() -> Vec<Predicate> {
    use Op::*;
    let (x, y) = (Parameter(0), Parameter(1));
    let arithmetic = vec![
        y, Neg, Abs, x, Add, Constant(1), Sub, Constant(2), Mul, Constant(3), Div, Constant(4), Mod, Constant(5), Pow,
        Constant(6), Min, Constant(-7), Max, True, x, y, If, Ne,
    ];
    let logic = vec![
        x, Constant(0), Eq, Not, x, Constant(1), Ge, And, x, Constant(2), Gt, Or, x, Constant(3), Le, Xor,
        x, Constant(4), Lt, False, Or, Iff,
    ];
    vec![Predicate { parameters: 2, code: arithmetic }, Predicate { parameters: 1, code: logic }]
}

fn constraints() -> Vec<Constraint> {
    let sum = |terms, comparison, bound| Body::WeightedSum(Box::new(WeightedSum { terms, comparison, bound }));
    let task = |origin, duration, end, height| Task { origin, duration, end, height: Constant(height) };
    let tasks = vec![
        task(Some(A), Some(Constant(4)), None, 2),
        task(None, Some(Constant(1)), Some(B), 3),
        task(Some(B), None, Some(Constant(9)), 1),
        task(Some(A), Some(Constant(1)), Some(Constant(4)), 0),
    ];
    let constraints = [
        (vec![1, 0], Body::Relation(0)),
        (vec![0, 0, 2], Body::Relation(3)),
        (vec![1], Body::Predicate { predicate: 0, arguments: [Constant(-4), B].into() }),
        (vec![0, 1], Body::AllDifferent([A, B].into())),
        (vec![2], Body::Element(Box::new(Element { index: Constant(2), list: vec![A, C, Constant(7)], value: B }))),
        (vec![0, 1], Body::Cumulative(Box::new(Cumulative { tasks, limit: Constant(6) }))),
        (vec![0, 1], sum(vec![(2, A), (-3, B)], Eq, Constant(12))),
        (vec![0], sum(vec![], Ne, A)),
        (vec![0], sum(vec![], Ge, B)),
        (vec![0], sum(vec![], Gt, B)),
        (vec![0], sum(vec![], Le, A)),
        (vec![0], sum(vec![], Lt, A)),
    ];
    constraints.map(|(scope, body)| Constraint { scope: scope.into(), body }).into()
}

#[test]
fn the_example_of_the_specification_is_what_the_converter_writes() {
    let block = |language: &str| {
        let (_, rest) = include_str!("../format-spec.md").split_once(&format!("```{language}\n")).unwrap();
        rest.split_once("```").unwrap().0
    };
    let bytes = |line: &'static str| line.split_whitespace().map_while(|word| u8::from_str_radix(word, 16).ok());
    let expected: Vec<u8> = block("text").lines().flat_map(|line| bytes(line.split("   ").next().unwrap())).collect();
    assert_eq!(arcwise_converter::convert_bytes("example", block("xml").as_bytes()).unwrap(), expected);
}
