//! Which case a seed stands for.

use arcwise_format::Semantics;
use arcwise_hunt::{Case, Constraint, Family, Form, Kind, Language, Recipe, Scale, Table};
use clap::ValueEnum;
use fastrand::Rng;

use crate::subject::Subject;

/// The most solutions that a tiny case may have ruled out, since brute force reads them for each assignment.
const MAX_RULED_OUT: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Size {
    /// Up to eight variables, against brute force
    Tiny,
    /// Up to some hundred variables, engine against engine
    Middling,
    /// Domains of up to billions of values, with a planted solution
    Wide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// XCSP 2.0, with one kind of constraint or all.
    Tiny(Option<Kind>),
    Family(Family),
    /// In XCSP3 with one form of constraint or all.
    Model {
        language: Language,
        scale: Scale,
        form: Option<Form>,
        has_objective: bool,
    },
}

pub fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.u32(..items.len() as u32) as usize].clone()
}

impl Source {
    pub fn of(size: Size, seed: u64) -> Source {
        // The case itself is drawn from the seed, and must not echo these draws.
        let rng = &mut Rng::with_seed(!seed);
        let scale = match size {
            Size::Tiny => pick(rng, &[Scale::Tiny, Scale::Tiny, Scale::Tiny, Scale::Tiny, Scale::Sparse]),
            Size::Middling => Scale::Middling,
            Size::Wide => Scale::Wide,
        };
        let other = |language| Source::Model { language, scale, form: None, has_objective: false };
        match (size, rng.u32(..20)) {
            (Size::Tiny, 0..=3) => Source::Tiny(rng.bool().then(|| pick(rng, &Kind::ALL))),
            (Size::Middling, 0..=6) => Source::Family(pick(rng, &Family::ALL)),
            (_, 7) => other(Language::Catalog),
            (_, 8 | 9) => other(Language::WeightedXcsp),
            (Size::Tiny | Size::Middling, 10 | 11) => other(Language::Wcsp),
            _ => {
                let form = (size != Size::Middling && rng.bool()).then(|| pick(rng, &Form::ALL));
                Source::Model { language: Language::Xcsp3, scale, form, has_objective: rng.bool() }
            }
        }
    }

    /// Such as `xcsp3-cop-circuit-tiny-17`.
    pub fn name(self, seed: u64) -> String {
        let part = |variant: Option<String>| variant.unwrap_or("mixed".into());
        match self {
            Source::Tiny(kind) => format!("xcsp2-{}-tiny-{seed}", part(kind.map(|kind| format!("{kind:?}")))),
            Source::Family(family) => format!("xcsp2-{family:?}-middling-{seed}"),
            Source::Model { language: Language::Xcsp3, scale, form, has_objective } => {
                let goal = if has_objective { "cop" } else { "csp" };
                format!("xcsp3-{goal}-{}-{scale:?}-{seed}", part(form.map(|form| format!("{form:?}"))))
            }
            Source::Model { language: Language::WeightedXcsp, scale, .. } => format!("weighted-xml-{scale:?}-{seed}"),
            Source::Model { language: Language::Wcsp, scale, .. } => format!("weighted-wcsp-{scale:?}-{seed}"),
            Source::Model { language: Language::Catalog, scale, .. } => format!("catalog-{scale:?}-{seed}"),
        }
        .to_lowercase()
    }

    pub fn subject(self, seed: u64) -> Subject {
        let has_few_solutions = seed.is_multiple_of(2);
        match self {
            Source::Tiny(kind) => {
                let kinds = if kind.is_some() { kind.as_slice() } else { &Kind::ALL };
                let case = Case::random_of(kinds, seed, [3, 4, 5, 6, 8][(seed % 5) as usize]);
                Subject::Case(if has_few_solutions { with_one_solution(case, seed / 2) } else { case })
            }
            Source::Family(family) => Subject::Case(family.case(seed)),
            Source::Model { language, scale, form, has_objective } => {
                let forms = if form.is_some() { form.as_slice() } else { &Form::ALL };
                let model = Recipe { language, scale, forms, has_objective }.model(seed);
                let is_small = matches!(scale, Scale::Tiny | Scale::Sparse);
                Subject::Model(if is_small && has_few_solutions { model.with_few_solutions(seed / 2) } else { model })
            }
        }
    }
}

/// Rules out all solutions but one. An engine that stops at its first solution then shows any that it loses.
fn with_one_solution(mut case: Case, number: u64) -> Case {
    let mut others = case.solutions();
    if (2..=MAX_RULED_OUT).contains(&others.len()) {
        others.swap_remove((number % others.len() as u64) as usize);
        let rows = others.iter().map(|values| values.iter().map(|&value| value as i32).collect()).collect();
        let scope = (0..case.domains.len() as u32).collect();
        case.constraints.push(Constraint::Table(Table { semantics: Semantics::Conflicts, scope, rows }));
    }
    case
}
