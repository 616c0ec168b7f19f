//! The check against the hunt's own reading of each language, on solutions and on what lies near them.

use arcwise_hunt::{Form, Language, Recipe, Scale};

use super::*;

fn agrees_with_brute_force(recipe: Recipe, seed: u64) {
    let model = recipe.case(seed);
    let bytes = arcwise_converter::convert_bytes("model", model.text().as_bytes()).unwrap();
    let native = Native::from_bytes(bytes).unwrap();
    let (outline, checker) = (native.outline(), Checker::new(&native));
    // The hunt numbers symbols in its own way.
    if !outline.symbols.is_empty() || outline.domains.iter().any(Vec::is_empty) {
        return;
    }
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut draw = |variable: usize| {
        let &(low, high) = rng.choice(&outline.domains[outline.variables[variable] as usize]).unwrap();
        rng.i64(low..=high)
    };
    let count = outline.variables.len();
    let start = model.solutions().pop().unwrap_or_else(|| (0..count).map(&mut draw).collect());
    for trial in 0..4 * count {
        let mut values = start.clone();
        for variable in (trial..trial + trial / count).map(|at| at % count) {
            values[variable] = draw(variable);
        }
        let Ok(Evaluation { violated, objective }) = checker.evaluate(&values) else {
            assert!(model.objective(&values).is_some_and(|value| i64::try_from(value).is_err()));
            continue;
        };
        // To the hunt, toulbar2's alldiff is a cost function that forbids.
        assert!(recipe.language.is_toulbar2() || violated == model.violated(&values), "{values:?} in {}", model.text());
        if model.violated(&values) == 0 && model.optimises() {
            let objective = objective.filter(|_| violated == 0);
            assert_eq!(objective.map(i128::from), model.objective(&values), "{values:?} in {}", model.text());
        }
    }
}

#[test]
fn violations_and_objectives_are_those_of_brute_force() {
    for seed in 0..20 {
        let scale = if seed % 4 == 0 { Scale::Sparse } else { Scale::Tiny };
        for (at, form) in (0..).zip(Form::ALL) {
            let recipe = Recipe { scale, forms: &[form], has_objective: seed % 2 == 1, ..Recipe::default() };
            agrees_with_brute_force(recipe, 100 * seed + at);
        }
        for language in [Language::Catalog, Language::WeightedXcsp, Language::Wcsp, Language::Cfn] {
            agrees_with_brute_force(Recipe { language, ..Recipe::default() }, seed);
        }
    }
}

#[test]
fn arithmetic_stays_exact_beyond_128_bits() {
    let (three, vast) = (Exact::of(3), Exact::of(-3).power(&Exact::of(201)).unwrap());
    assert!(vast < Exact::of(i128::MIN) && vast.abs() > Exact::of(i128::MAX));
    assert_eq!(vast.quotient(&three.power(&Exact::of(199)).unwrap()), Some(Exact::of(-9)));
    assert_eq!((&vast - &Exact::of(2)).remainder(&three), Some(Exact::of(-2)));
}
