//! The reader of versions 2 and 3 against damage under a valid checksum.

use arcwise_format::forms::{Builder, Form, Kind, Variables, Word};
use arcwise_format::stated::{Declaration, Language, Operator};
use arcwise_format::{Native, Semantics};

const GOLDEN: [&[u8]; 4] = [
    include_bytes!("../../tests/golden/version-3.bin"),
    include_bytes!("../../tests/golden/keywords.bin"),
    include_bytes!("../../tests/golden/version-2.bin"),
    include_bytes!("../../tests/golden/weighted.bin"),
];
const X: Word = Word::Variable(0);

fn with_valid_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn a_changed_byte_is_refused_or_leaves_a_file_that_can_be_read_whole() {
    for good in GOLDEN {
        let mut refused = 0;
        for at in 16..good.len() - 4 {
            let near = [1, 4, 255, 252].map(|step| good[at].wrapping_add(step));
            for byte in [0, 1, 2, 7, 11, 64, 250, 251, 252, 253, 255].into_iter().chain(near) {
                let mut bad = good.to_vec();
                bad[at] = byte;
                let Ok(native) = Native::from_bytes(with_valid_checksum(bad)).inspect_err(|_| refused += 1) else {
                    continue;
                };
                assert_eq!(native.constraints().count(), native.constraint_count());
                assert_eq!(native.outline().names().len(), native.outline().variables.len());
                for index in 0..native.relation_count() as u32 {
                    assert!(native.costs(index).is_none_or(|it| it.rows.len() == native.relation(index).rows()));
                }
            }
        }
        assert!(refused > good.len());
    }
}

/// Builds a file with one variable, and with what `add` adds.
#[track_caller]
fn assert_refused(reason: &str, add: impl FnOnce(&mut Builder, &mut Form, &mut Variables)) {
    let mut builder = Builder::default();
    let mut variables = Variables { variables: vec![builder.add_domain(&[Word::Range(0, 1)])], ..Variables::default() };
    add(&mut builder, &mut Form::default(), &mut variables);
    let message = Native::from_bytes(builder.finish(Language::Xcsp3, &variables).unwrap()).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn a_bad_constraint_is_refused_by_its_cause() {
    assert_refused("constraint 0: a variable does not exist", |builder, form, _| {
        builder.add_constraint(form.start(Kind::Clause).field([Word::Variable(1)]), None).unwrap();
    });
    assert_refused("constraint 0: it is soft, but the instance is not weighted", |builder, form, _| {
        let template = builder.add_template(1, form.start(Kind::SoftExpression).field([Word::Parameter(0)]).clone());
        builder.add_member(template.unwrap(), &[X], None).unwrap();
    });
    assert_refused("not numbered by first mention", |builder, form, _| {
        builder.push_cells(&[0, 0, i64::MAX]).unwrap();
        let relation = builder.end_relation(Semantics::Supports, 3);
        builder.add_constraint(form.start(Kind::Mdd).constant(relation).field([X]), None).unwrap();
    });
    assert_refused("not supports of arity 3", |builder, form, _| {
        let relation = builder.end_relation(Semantics::Supports, 2);
        builder.add_constraint(form.start(Kind::Mdd).constant(relation).field([X]), None).unwrap();
    });
}

#[test]
fn bad_variables_are_refused_by_their_cause() {
    for (reason, shape, holes, is_symbolic) in [
        ("more variables are named than exist", vec![60_000, 60_000], vec![], false),
        ("its shape is out of range", vec![70_000, 70_000], vec![], false),
        ("its shape is out of range", vec![0], vec![], false),
        ("its holes are not ascending cells", vec![3], vec![1, 1], false),
        ("some variables have no name", vec![1], vec![0], false),
        ("is no symbol", vec![], vec![], true),
    ] {
        assert_refused(reason, |_, _, it| {
            it.declarations.push(Declaration { name: "x".into(), shape, holes, is_symbolic })
        });
    }
    assert_refused("variable 1: its domain does not exist", |_, _, it| it.variables.push(1));
    assert_refused("domain 1: a range runs backwards", |builder, _, _| _ = builder.add_domain(&[Word::Range(1, 0)]));
}

#[test]
fn malformed_code_is_no_constraint() {
    for (reason, code) in [
        ("found none", vec![]),
        ("found several", vec![X, X]),
        ("pops an empty stack", vec![X, Word::Apply(Operator::Add, u32::MAX)]),
        ("add takes 1 or more, but has 0", vec![Word::Apply(Operator::Add, 0)]),
        ("found a parameter", vec![Word::Parameter(0)]),
        ("found '*'", vec![Word::Nil, Word::Apply(Operator::Not, 1)]),
    ] {
        let message = Builder::default().add_constraint(Form::default().start(Kind::Intension).field(code), None);
        assert!(message.as_ref().unwrap_err().contains(reason), "{message:?}");
    }
}
