//! Seeded instances of every language, whose meaning the hunt works out by code of its own.

use arcwise_format::Native;
use arcwise_hunt::{Case, Form, Language};
use fastrand::Rng;

use crate::{certify, convert};

const SEEDS: u64 = 5;

fn cases() -> impl Iterator<Item = Case> {
    (0..SEEDS).flat_map(|seed| {
        let alone = Form::ALL.map(|form| Case::of_forms(&[form], seed));
        let others = [Language::Xcsp2, Language::Catalog, Language::WeightedXcsp, Language::Wcsp, Language::Cfn];
        let mixed = (4 * seed..4 * seed + 4).flat_map(move |seed| {
            others
                .map(|language| Case::in_language(language, seed))
                .into_iter()
                .chain([Case::with_objective(&Form::ALL, seed)])
        });
        alone.into_iter().chain(mixed)
    })
}

#[test]
fn random_instances_are_certified_and_exported() {
    for text in cases().map(|case| case.text()) {
        let native = convert(&text);
        let exported = certify("conversion", &[text.as_bytes(), &native]).and_then(|_| certify("export", &[&native]));
        let exported = exported.unwrap_or_else(|message| panic!("{message}{text}"));
        assert!(convert(&exported) == native, "{text}{exported}");
    }
}

#[test]
fn a_solution_and_its_neighbours_are_judged_as_the_hunt_judges_them() {
    let mut rng = Rng::with_seed(1);
    for case in cases() {
        let text = case.text();
        let native = Native::from_bytes(convert(&text)).unwrap();
        let (outline, names) = (native.outline(), native.outline().names());
        let draw = |rng: &mut Rng, variable: usize| {
            let &(low, high) = rng.choice(&outline.domains[outline.variables[variable] as usize]).unwrap();
            rng.i64(low..=high)
        };
        let drawn = (0..names.len()).map(|variable| draw(&mut rng, variable)).collect();
        let mut values: Vec<i64> = rng.choice(case.solutions()).unwrap_or(drawn);
        for _ in 0..4 {
            let words = values.iter().zip(&names).map(|(&value, (_, is_symbolic))| match is_symbolic {
                true => outline.symbols[value as usize].clone(),
                false => value.to_string(),
            });
            let objective = case.objective(&values).filter(|_| case.violated(&values) == 0);
            // The hunt does not say how many decimals it wrote.
            let o_line =
                objective.filter(|_| case.optimises() && case.extension() != "cfn").map(|value| format!("o {value}\n"));
            let output =
                format!("{}s SATISFIABLE\nv {}\n", o_line.unwrap_or_default(), Vec::from_iter(words).join(" "));
            match certify("answer", &[text.as_bytes(), output.as_bytes()]) {
                Ok(verdict) => assert!(objective.is_some(), "{verdict}{output}{text}"),
                Err(why) => assert!(objective.is_none() && why.contains("this is no solution"), "{why}{output}{text}"),
            }
            let variable = rng.usize(..values.len());
            values[variable] = draw(&mut rng, variable);
        }
    }
}
