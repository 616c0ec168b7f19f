//! The models in text, by themselves.

use arcwise_hunt::{Form, Language, Model, Recipe, Scale};

const LANGUAGES: [Language; 4] = [Language::Xcsp3, Language::Catalog, Language::WeightedXcsp, Language::Wcsp];

#[test]
fn every_form_allows_some_assignments_and_forbids_others() {
    for form in Form::ALL {
        let models = (0..200).map(|seed| Model::random(&[form], seed));
        let counts: Vec<_> = models.map(|model| (model.solutions().len() as u64, model.search_space())).collect();
        let proper = counts.iter().filter(|&&(count, all)| 0 < count && count < all).count();
        assert!(proper > 100, "{form:?}: {proper} of 200");
    }
}

#[test]
fn every_spelling_occurs() {
    let texts = (0..1500).map(|seed| Model::with_objective(&Form::ALL, seed).text());
    let others = (0..200).flat_map(|seed| LANGUAGES.map(|language| Model::in_language(language, seed).text()));
    let all: String = texts.chain(others).collect();
    let spellings = [
        "<group>",
        "%...",
        "<slide",
        "circular",
        "collect",
        "<block",
        "others",
        " as=",
        "[][] </matrix>",
        "..1]",
        "symbolic",
        ",*",
        "1x2",
        "startIndex",
        "closed",
        "covered",
        "<loads>",
        "product",
        "<maximize",
        "diffn",
        "/origin",
        "<infinity/>",
        "<function name",
        "\n-2 ",
        " -1\n",
    ];
    for spelling in spellings {
        assert!(all.contains(spelling), "{spelling}");
    }
}

#[test]
fn large_models_have_a_planted_solution() {
    for (language, scale) in
        LANGUAGES.into_iter().flat_map(|language| [(language, Scale::Wide), (language, Scale::Middling)])
    {
        let models =
            (0..30).map(|seed| Recipe { language, scale, has_objective: true, ..Recipe::default() }.model(seed));
        let planted = models.filter(|model| model.planted().is_some_and(|values| model.violated(values) == 0)).count();
        assert!(planted > 24, "{language:?}, {scale:?}: {planted}");
    }
}

#[test]
fn shrinking_a_model_keeps_the_fault_and_little_else() {
    let has_circuit = |model: &Model| model.text().contains("<circuit");
    let models = (0..8).map(|seed| Recipe { scale: Scale::Middling, ..Recipe::default() }.model(seed));
    let shrunk: Vec<Model> = models.filter(has_circuit).map(|model| model.shrink(has_circuit)).collect();
    assert!(!shrunk.is_empty());
    for model in shrunk {
        assert!(
            has_circuit(&model) && model.search_space() <= 4 && model.text().lines().count() <= 12,
            "{}",
            model.text()
        );
    }
}
