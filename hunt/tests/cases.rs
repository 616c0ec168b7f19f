//! The tester's own parts.

use arcwise_hunt::{Case, Family, Form, Language, Recipe, Scale};

const LANGUAGES: [Language; 6] =
    [Language::Xcsp3, Language::Xcsp2, Language::Catalog, Language::WeightedXcsp, Language::Wcsp, Language::Cfn];

#[test]
fn every_form_allows_some_assignments_and_forbids_others() {
    let languages = [Language::Xcsp3, Language::Xcsp2, Language::Catalog];
    for (language, &form) in languages.iter().flat_map(|&it| it.forms().iter().map(move |form| (it, form))) {
        let cases = (0..200).map(|seed| Recipe { language, forms: &[form], ..Recipe::default() }.case(seed));
        let counts: Vec<_> = cases.map(|case| (case.solutions().len() as u64, case.search_space())).collect();
        let proper = counts.iter().filter(|&&(count, all)| 0 < count && count < all).count();
        assert!(proper > 100, "{language:?}, {form:?}: {proper} of 200");
    }
}

#[test]
fn every_spelling_occurs() {
    let texts = (0..1500).map(|seed| Case::with_objective(&Form::ALL, seed).text());
    let others = (0..400).flat_map(|seed| LANGUAGES.map(|language| Case::in_language(language, seed).text()));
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
    let of_xcsp2 = "true <nil/> /coef global:allDifferent global:element global:cumulative among atleast atmost \
        global_cardinality nvalue\" nvalues not_all_equal lex_less\" lex_lesseq disjunctive";
    let beyond_core =
        "<flow hybrid-2 ≠c ∁ reifiedBy hreifiedFrom hreifiedTo <ifThenElse (%0, \">- defaultcost wregular";
    for spelling in spellings.into_iter().chain(of_xcsp2.split(' ')).chain(beyond_core.split(' ')) {
        assert!(all.contains(spelling), "{spelling}");
    }
}

#[test]
fn large_cases_have_a_planted_solution() {
    for (language, scale) in
        LANGUAGES.into_iter().flat_map(|language| [(language, Scale::Wide), (language, Scale::Middling)])
    {
        let cases = (0..30).map(|seed| Recipe { language, scale, has_objective: true, ..Recipe::default() }.case(seed));
        let planted = cases.filter(|case| case.planted().is_some_and(|values| case.violated(values) == 0)).count();
        assert!(planted > 24, "{language:?}, {scale:?}: {planted}");
    }
}

#[test]
fn shrinking_a_case_keeps_the_fault_and_little_else() {
    let has_circuit = |case: &Case| case.text().contains("<circuit");
    let cases = (0..8).map(|seed| Recipe { scale: Scale::Middling, ..Recipe::default() }.case(seed));
    let shrunk: Vec<Case> = cases.filter(has_circuit).map(|case| case.shrink(has_circuit)).collect();
    assert!(!shrunk.is_empty());
    for case in shrunk {
        assert!(has_circuit(&case) && case.search_space() <= 4 && case.text().lines().count() <= 12, "{}", case.text());
    }
}

#[test]
fn shrinking_xcsp2_keeps_a_text_that_converts() {
    let has_division = |case: &Case| !case.to_bytes().is_empty() && case.text().contains("div(");
    let recipe = Recipe { language: Language::Xcsp2, scale: Scale::Middling, ..Recipe::default() };
    let cases = (0..8).map(|seed| recipe.case(seed)).filter(has_division);
    let shrunk: Vec<Case> = cases.map(|case| case.shrink(has_division)).collect();
    assert!(!shrunk.is_empty());
    for case in shrunk {
        assert_eq!((case.constraints().len(), case.search_space()), (1, 1), "{}", case.text());
    }
}

#[test]
fn a_disguise_changes_the_solutions_but_no_answer() {
    let answers = |case: &Case| {
        let mut costs: Vec<i128> = case.scored_solutions().iter().map(|&(_, value)| case.as_cost(value)).collect();
        costs.sort_unstable();
        (costs, case.fewest_violated())
    };
    for (language, has_objective) in LANGUAGES.map(|it| (it, false)).into_iter().chain([(Language::Xcsp3, true)]) {
        let mut changed = 0;
        for seed in 0..300 {
            let case = Recipe { language, has_objective, size: 5, ..Recipe::default() }.case(seed);
            let disguised = case.disguised(seed);
            assert_eq!(answers(&disguised), answers(&case), "{}{}", case.text(), disguised.text());
            changed += u32::from(disguised.solutions() != case.solutions());
        }
        assert!(changed > 100, "{language:?}: {changed} of 300");
    }
}

#[test]
fn xcsp2_states_a_repeated_definition_once() {
    let text = Family::Schur.case(0).text();
    assert_eq!(text.matches("<domain ").count() + text.matches("<predicate ").count(), 2, "{text}");
}
