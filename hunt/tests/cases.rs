//! The tester's own parts.

use arcwise_hunt::{Case, Family, Kind};

#[test]
fn every_kind_gives_both_answers() {
    for kind in Kind::ALL {
        let satisfiable = (0..1000).filter(|&seed| Case::random_of(&[kind], seed, 4).fewest_violated() == 0).count();
        assert!((200..1000).contains(&satisfiable), "{kind:?}: {satisfiable} of 1000");
    }
}

#[test]
fn a_disguise_changes_the_text_but_no_answer() {
    let mut changed = 0;
    for seed in 0..500 {
        let case = Case::random(seed, 4);
        let disguised = case.disguised(seed);
        assert_eq!(disguised.solutions().len(), case.solutions().len(), "seed {seed}");
        assert_eq!(disguised.fewest_violated(), case.fewest_violated(), "seed {seed}");
        changed += u32::from(disguised != case);
    }
    assert!(changed > 400);
}

#[test]
fn shrinking_keeps_the_fault_and_little_else() {
    let has_division = |case: &Case| case.to_xml().contains("div(");
    let cases = (0..6).map(|seed| Family::Mixed.case(seed)).filter(has_division);
    let shrunk: Vec<Case> = cases.map(|case| case.shrink(has_division)).collect();
    assert!(!shrunk.is_empty());
    for case in shrunk {
        assert!(has_division(&case));
        assert_eq!((case.constraints.len(), case.domains.len(), case.search_space()), (1, 1, 1));
    }
}
