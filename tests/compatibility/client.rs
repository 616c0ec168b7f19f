//! A program written against the libraries of release 0.1.0. It names every public item, builds every struct from
//! all its fields and matches every exhaustive enum in full, so that it stops compiling if one of them changes.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use arcwise_format::{
    Body, Cells, Comparison, Constraint, Cumulative, Domain, Element, Instance, MAX_ARITY, MAX_EXPRESSION_DEPTH,
    Native, Op, Predicate, Relation, Semantics, Task, Term, Variable, WeightedSum, Writer, encode, is_native,
};
use arcwise_solver::{Engine, Goal, Observer, Options, Statistics, Technique, Verdict, solve};

const ROWS: [i32; 4] = [1, 2, 2, 3];
const GOLDEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/version-1");

// The programs' entry points end the process, so they are only named.
const _: [fn() -> ExitCode; 3] = [arcwise_converter::main, arcwise_solver::main, arcwise_certification::main];
const _: fn() -> ! = arcwise_solver::out_of_memory;
const _: () = assert!(MAX_ARITY >= 1_000_000 && MAX_EXPRESSION_DEPTH >= 100_000);

const fn is_data<T: Clone + Debug + Eq + Send + Sync>() {}
const fn is_key<T: Copy + Debug + Eq + Hash>() {}
const fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
const fn is_shared<T: Debug + Send + Sync>() {}
const _: () = {
    is_data::<(Instance, Statistics, Goal, Engine, Technique, Verdict, arcwise_solver::Error)>();
    is_key::<(Op, Semantics, Term, Comparison)>();
    is_error::<arcwise_format::Error>();
    is_error::<arcwise_converter::Error>();
    is_error::<arcwise_solver::Error>();
    is_shared::<(Native, Writer, Options, Relation, Cells)>();
};

/// One constraint of each kind. The only solution is 1 2.
fn instance() -> Instance {
    let (x, y, one) = (Term::Variable(0), Term::Variable(1), Term::Constant(1));
    let task = |origin| Task { origin: Some(origin), duration: Some(one), end: None, height: one };
    let sum = WeightedSum { terms: vec![(1, x), (1, y)], comparison: Comparison::Le, bound: Term::Constant(4) };
    let bodies = [
        Body::Relation(0),
        Body::Predicate { predicate: 0, arguments: [x, y].into() },
        Body::AllDifferent([x, y].into()),
        Body::WeightedSum(Box::new(sum)),
        Body::Element(Box::new(Element { index: y, list: vec![y, x], value: x })),
        Body::Cumulative(Box::new(Cumulative { tasks: vec![task(x), task(y)], limit: one })),
    ];
    Instance {
        domains: vec![Domain { ranges: vec![(1, 3)] }],
        variables: ["x", "y"].map(|name| Variable { name: name.into(), domain: 0 }).into(),
        predicates: vec![Predicate { parameters: 2, code: vec![Op::Parameter(0), Op::Parameter(1), Op::Lt] }],
        constraints: bodies.map(|body| Constraint { scope: [0, 1].into(), body }).into(),
    }
}

fn native_of(instance: &Instance) -> Native {
    Native::from_bytes(encode(instance, &[(Semantics::Supports, 2, ROWS.into())])).unwrap()
}

#[derive(Default)]
struct Collector(Vec<(Vec<i64>, u64)>);

impl Observer for Collector {
    fn assignment(&mut self, values: &[i64], violated: u64) {
        self.0.push((values.to_vec(), violated));
    }

    fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

#[test]
fn a_written_instance_reads_back_through_every_type() {
    let (mut writer, mut bytes) = (Writer::default(), Vec::new());
    writer.push_cells(&ROWS).unwrap();
    writer.end_relation(Semantics::Supports, 2);
    writer.drain(&mut bytes).unwrap();
    bytes.extend(writer.finish(&instance()).unwrap());
    assert!(is_native(&bytes));
    let native = Native::from_bytes(bytes).unwrap();
    assert_eq!((native.instance(), native.relation_count()), (&instance(), 1));
    assert_ne!(*native.instance(), Instance::default());
    assert!(serde_json::from_str::<Instance>(&serde_json::to_string(&instance()).unwrap()).unwrap() == instance());

    let relation @ Relation { semantics: Semantics::Supports | Semantics::Conflicts, arity, cells } =
        native.relation(0);
    let count = match cells {
        Cells::I8(cells) => cells.len(),
        Cells::I16(cells) => cells.len(),
        Cells::I32(cells) => cells.len(),
    };
    assert_eq!((arity, count, relation.rows(), relation.value(1, 1)), (2, 4, 2, 3));
}

#[test]
fn the_golden_files_open_and_every_enum_matches_in_full() {
    let xml = Path::new(GOLDEN).with_extension("xml");
    let converted = arcwise_converter::convert_in_memory(&xml).unwrap();
    assert!(converted == arcwise_converter::convert_bytes("golden", &std::fs::read(xml).unwrap()).unwrap());
    let (old, new) =
        (Native::open(&Path::new(GOLDEN).with_extension("bin")).unwrap(), Native::from_bytes(converted).unwrap());
    assert_eq!(old.instance(), new.instance());

    for &op in old.instance().predicates.iter().flat_map(|predicate| &predicate.code) {
        use Op::*;
        let operands = match op {
            Constant(_) | Parameter(_) | True | False => 0,
            Neg | Abs | Not => 1,
            Add | Sub | Mul | Div | Mod | Pow | Min | Max | Eq | Ne | Ge | Gt | Le | Lt | And | Or | Xor | Iff => 2,
            If => 3,
        };
        assert_eq!(op.operands(), operands);
    }
    let mut seen = [false; 6];
    for constraint in &old.instance().constraints {
        seen[match &constraint.body {
            Body::Relation(_) => 0,
            Body::Predicate { predicate: _, arguments: _ } => 1,
            Body::AllDifferent(_) => 2,
            Body::WeightedSum(sum) => {
                use Comparison::*;
                let (Eq | Ne | Ge | Gt | Le | Lt, Term::Variable(_) | Term::Constant(_)) = (sum.comparison, sum.bound);
                3
            }
            Body::Element(_) => 4,
            Body::Cumulative(_) => 5,
        }] = true;
    }
    assert_eq!(seen, [true; 6]);
}

#[test]
fn every_goal_engine_and_technique_gives_the_answer() {
    use Technique::*;
    let native = native_of(&instance());
    let answer = |goal, change: &dyn Fn(&mut Options)| {
        let (mut options, mut collector) = (Options::default(), Collector::default());
        (options.goal, options.seed, options.memory_limit) = (goal, 7, Some(900 << 20));
        change(&mut options);
        let (verdict, statistics) = solve(&native, &options, &mut collector).unwrap();
        let Statistics { nodes, checks, sac_checks, conflicts, solutions, lower_bound, .. } = statistics;
        let _: [u64; 4] = [nodes, checks, sac_checks, conflicts];
        assert_eq!((solutions, lower_bound), (matches!(goal, Goal::List | Goal::Count).into(), 0u64));
        assert_eq!(collector.0.last(), Some(&(vec![1, 2], 0)).filter(|_| goal != Goal::Count));
        verdict
    };
    for goal in [Goal::default(), Goal::Satisfy, Goal::List, Goal::Count] {
        assert_eq!(answer(goal, &|_| ()), Verdict::Satisfiable);
    }
    for engine in [Engine::Tree, Engine::Learning, Engine::Local] {
        assert_eq!(answer(Goal::Satisfy, &|options| options.engine = Some(engine)), Verdict::Satisfiable);
    }
    assert_eq!(answer(Goal::Satisfy, &|options| options.incomplete = true), Verdict::Satisfiable);
    assert_eq!(answer(Goal::MaxCsp, &|options| options.engine = Some(Engine::Bound)), Verdict::Optimum);
    let techniques = [
        Avx2, Tree, Learning, Local, Cliques, Merging, Terms, Parity, Relaxation, Sac, Components, Symmetry, Throttling,
    ];
    for technique in techniques {
        assert_eq!(answer(Goal::Satisfy, &|options| options.without = vec![technique]), Verdict::Satisfiable);
    }
}

#[test]
fn failures_keep_their_variants() {
    use arcwise_format::Error::{Damaged, Io, NotNative, Version};
    let mut narrowed = instance();
    narrowed.domains[0].ranges = vec![(2, 3)];
    let (verdict, _) = solve(&native_of(&narrowed), &Options::default(), &mut Collector::default()).unwrap();
    assert!(verdict == Verdict::Unsatisfiable && verdict != Verdict::Unknown);

    let mut bytes = std::fs::read(Path::new(GOLDEN).with_extension("bin")).unwrap();
    assert!(matches!(Native::from_bytes(bytes[..bytes.len() - 1].into()), Err(Damaged(_))));
    assert!(matches!(Native::from_bytes(vec![b' '; 100]), Err(NotNative)));
    assert!(matches!(Native::open(Path::new(GOLDEN)), Err(Io(_))));
    assert!(matches!(std::io::Error::other("lost").into(), Io(_)));
    bytes[12] = 99;
    assert!(matches!(Native::from_bytes(bytes), Err(Version(99))));

    assert!(arcwise_converter::convert_bytes("name", b"<instance>").unwrap_err().to_string().starts_with("name:1: "));
    let overflow = arcwise_solver::Error::Overflow { constraint: 3, operator: "mul".into() };
    assert!(overflow.to_string().contains("mul"));
    assert!(arcwise_solver::Error::Rejected("why".into()).to_string().contains("why"));
}
