//! The writer and the reader, against each other and against damage.

use arcwise_format::{
    Body, Cells, Constraint, Cumulative, Domain, Element, Instance, MAX_EXPRESSION_DEPTH, Native, Op, Predicate,
    Semantics, Task, Term, Variable, Writer, encode,
};

/// Where the sample's one tuple section starts, and where its directory does.
const TUPLES: usize = 16;
const DIRECTORY: usize = 24;

fn sample() -> Instance {
    Instance {
        domains: vec![Domain { ranges: vec![(1, 3)] }],
        variables: vec![Variable { name: "x".into(), domain: 0 }],
        predicates: vec![Predicate { parameters: 1, code: vec![Op::Parameter(0), Op::Not] }],
        constraints: vec![Constraint { scope: [0].into(), body: Body::Relation(0) }],
    }
}

fn file(instance: &Instance) -> Vec<u8> {
    encode(instance, &[(Semantics::Conflicts, 1, vec![3, -1])])
}

fn with_valid_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[track_caller]
fn assert_refused(bytes: Vec<u8>, reason: &str) {
    let message = Native::from_bytes(bytes).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn cells_take_the_narrowest_width_and_survive_widening() {
    let cases = [(127, 1), (-128, 1), (128, 2), (-129, 2), (32767, 2), (-32768, 2), (32768, 4), (-32769, 4)];
    for (last, width) in cases {
        let cells = [-1, 5, last / 2, last];
        let mut writer = Writer::default();
        cells.iter().for_each(|&cell| writer.push_cells(&[cell]).unwrap());
        writer.end_relation(Semantics::Supports, 2);
        let native = Native::from_bytes(writer.finish(&Instance::default()).unwrap()).unwrap();
        let relation = native.relation(0);
        assert!(matches!((relation.cells, width), (Cells::I8(_), 1) | (Cells::I16(_), 2) | (Cells::I32(_), 4)));
        assert_eq!([0, 1, 2, 3].map(|at| relation.value(at / 2, at % 2)), cells);
    }
}

#[test]
fn draining_does_not_change_the_bytes() {
    let relations = [(Semantics::Supports, 1, vec![1, -300, 70_000]), (Semantics::Conflicts, 2, vec![4, 500])];
    let (mut writer, mut bytes) = (Writer::default(), Vec::new());
    for (semantics, arity, cells) in &relations {
        for &cell in cells {
            writer.push_cells(&[cell]).unwrap();
            writer.drain(&mut bytes).unwrap();
        }
        writer.end_relation(*semantics, *arity as u32);
    }
    bytes.extend(writer.finish(&sample()).unwrap());
    assert_eq!(bytes, encode(&sample(), &relations));
}

#[test]
fn every_truncation_and_every_changed_bit_is_refused() {
    let good = file(&sample());
    assert_eq!(Native::from_bytes(good.clone()).unwrap().instance(), &sample());
    for at in 0..good.len() {
        assert!(Native::from_bytes(good[..at].to_vec()).is_err());
        for bit in 0..8 {
            let mut bad = good.clone();
            bad[at] ^= 1 << bit;
            assert!(Native::from_bytes(bad).is_err());
        }
    }
}

#[test]
fn a_changed_byte_under_a_valid_checksum_is_refused_or_changes_the_meaning() {
    let good = file(&sample());
    let meaning = |native: Native| format!("{:?} {:?}", native.instance(), native.relation(0));
    let original = meaning(Native::from_bytes(good.clone()).unwrap());
    for at in 0..good.len() - 4 {
        for byte in (0..=u8::MAX).filter(|&byte| byte != good[at]) {
            let mut bad = good.clone();
            bad[at] = byte;
            if let Ok(native) = Native::from_bytes(with_valid_checksum(bad)) {
                assert_ne!(meaning(native), original, "byte {at} can hide data");
            }
        }
    }
}

#[test]
fn a_bad_layout_is_refused_by_its_cause() {
    let length = file(&sample()).len();
    let (arity, width, rows) = (DIRECTORY + 12, DIRECTORY + 16, DIRECTORY + 17);
    for (at, byte, reason) in [
        (0, b'<', "not a native file"),
        (12, 4, "format version 4"),
        (TUPLES + 7, 1, "padding is not zero"),
        (arity, 0, "arity is out of range"),
        (width, 3, "width is not 1, 2, 4 or 8"),
        (rows + 7, 0xff, "reach past"),
        (length - 5, 1, "offset lies outside"),
    ] {
        let mut bytes = file(&sample());
        bytes[at] = byte;
        assert_refused(with_valid_checksum(bytes), reason);
    }
    let mut wide = file(&sample());
    (wide[TUPLES + 1], wide[width]) = (0, 2);
    assert_refused(with_valid_checksum(wide), "wider than they need be");
    let mut longer = file(&sample());
    longer.insert(length - 12, 0);
    assert_refused(with_valid_checksum(longer), "stray bytes");
}

#[test]
fn a_bad_directory_is_refused_by_its_cause() {
    let check = |reason, damage: &dyn Fn(&mut Instance)| {
        let mut instance = sample();
        damage(&mut instance);
        assert_refused(file(&instance), reason);
    };
    check("domain 0: a range runs backwards", &|it| it.domains[0].ranges[0] = (2, 1));
    check("variable 0: its domain does not exist", &|it| it.variables[0].domain = 1);
    check("a variable does not exist", &|it| it.constraints[0].scope[0] = 1);
    check("differ in arity", &|it| it.constraints[0].scope = [0, 0].into());
    for (reason, code) in [
        ("exactly one value", vec![]),
        ("exactly one value", vec![Op::True, Op::True]),
        ("pops an empty stack", vec![Op::True, Op::And]),
        ("parameter that does not exist", vec![Op::Parameter(1)]),
        ("nested too deeply", [vec![Op::True], vec![Op::Not; MAX_EXPRESSION_DEPTH + 1]].concat()),
    ] {
        check(reason, &|it| it.predicates[0].code = code.clone());
    }
    let (known, unknown) = (Term::Variable(0), Term::Variable(1));
    let cumulative = |end| {
        let tasks = vec![Task { origin: Some(known), duration: None, end, height: known }];
        Body::Cumulative(Box::new(Cumulative { tasks, limit: known }))
    };
    for (reason, body) in [
        ("its relation does not exist", Body::Relation(1)),
        ("its predicate does not exist", Body::Predicate { predicate: 1, arguments: [known].into() }),
        ("wrong number of arguments", Body::Predicate { predicate: 0, arguments: [].into() }),
        ("a variable does not exist", Body::Predicate { predicate: 0, arguments: [unknown].into() }),
        ("a variable does not exist", Body::AllDifferent([unknown].into())),
        ("a variable does not exist", Body::Element(Box::new(Element { index: known, list: vec![], value: unknown }))),
        ("a variable does not exist", cumulative(Some(unknown))),
        ("a task lacks two", cumulative(None)),
    ] {
        check(reason, &|it| it.constraints[0].body = body.clone());
    }
}
