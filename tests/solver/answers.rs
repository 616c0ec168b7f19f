//! What a run that finishes prints.

use std::collections::BTreeSet;

use arcwise_hunt::Family;
use serde_json::json;

use super::*;

#[test]
fn a_solution_has_one_status_one_line_of_values_and_diagnostics() {
    let case = pigeons(5, 5);
    let answer = Home::with(&case).run(&["unknown"]);
    assert_eq!(answer.statuses(), ["SATISFIABLE"]);
    assert_eq!(answer.lines("v").iter().map(|line| case.violated(&numbers(line))).collect::<Vec<_>>(), [0]);
    let classes: Vec<_> = answer.lines("d").iter().map(|line| line.split_once(' ').unwrap().0).collect();
    assert_eq!(classes, ["NODES", "CHECKS", "SAC_CHECKS"]);
    assert_ne!(Home::new().run(&[QUEENS]).lines("d NODES"), ["0"]);
    assert!(answer.lines("o").is_empty());
}

#[test]
fn a_quiet_refutation_is_one_line() {
    assert_eq!(Home::new().run(&[MEETINGS, "--quiet"]).stdout, "s UNSATISFIABLE\n");
}

#[test]
fn an_incomplete_run_refutes_nothing() {
    assert_eq!(Home::new().run(&[MEETINGS, "0.1", "--incomplete"]).statuses(), ["UNKNOWN"]);
}

#[test]
fn eight_queens_have_92_solutions_listed_or_counted() {
    let listed = Home::new().run(&[QUEENS, "--all"]);
    assert_eq!((listed.statuses(), listed.lines("d SOLUTIONS")), (vec!["SATISFIABLE"], vec!["92"]));
    assert_eq!((listed.lines("v").len(), BTreeSet::from_iter(listed.lines("v")).len()), (92, 92));
    assert_eq!(Home::new().run(&[QUEENS, "--count", "-q"]).stdout, "s SATISFIABLE\nd SOLUTIONS 92\n");
    assert_eq!(Home::new().run(&[MEETINGS, "--all", "-q"]).stdout, "s UNSATISFIABLE\nd SOLUTIONS 0\n");
}

#[test]
fn max_csp_scores_count_the_satisfied_constraints() {
    let case = pigeons(6, 4);
    let answer = Home::with(&case).run(&["unknown", "--max-csp"]);
    assert_eq!((answer.statuses(), answer.lines("v").len()), (vec!["OPTIMUM FOUND"], 1));
    assert_eq!(answer.lines("o").last(), Some(&"13"));
    answer.assert_best_is_last(&case);
}

#[test]
fn without_signals_each_score_is_followed_by_its_values() {
    let case = pigeons(6, 4);
    let answer = Home::with(&case).run(&["unknown", "--max-csp", "--no-signals", "--quiet"]);
    assert_eq!(answer.statuses(), ["SATISFIABLE", "OPTIMUM FOUND"]);
    let kinds: String = answer.stdout.lines().map(|line| &line[..1]).collect();
    assert_eq!(kinds, format!("s{}s", "ov".repeat(answer.lines("o").len())));
    answer.assert_best_is_last(&case);
}

#[test]
fn json_has_the_fields_of_each_goal() {
    let run = |arguments: &[&str]| Home::new().run(&[arguments, &["--json"]].concat()).json();
    let best = run(&[MEETINGS, "--max-csp"]);
    let fields = ["status", "satisfied", "violated", "violated_at_least"].map(|key| &best[key]);
    assert_eq!(json!(fields), json!(["OPTIMUM FOUND", 6, 1, 1]));
    assert!(best["values"]["hiring"].is_i64() && best["statistics"]["nodes"].is_u64());
    let listed = run(&[QUEENS, "--all"]);
    assert_eq!(listed["solutions"].as_array().unwrap().len(), 92);
    assert_eq!(json!([listed["count"], listed["exhaustive"]]), json!([92, true]));
    assert_eq!(run(&[MEETINGS, "--all"])["solutions"], json!([]));
    assert_eq!(run(&[QUEENS, "--count"])["count"], 92);
    assert_eq!(run(&[QUEENS, "0"])["stopped"], "time limit");
}

#[test]
fn a_name_cannot_forge_a_line_or_break_json() {
    let home = Home::new();
    home.write("odd.xml", pigeons(1, 1).text().replace("V0", "&quot;}\\&#10;s UNSATISFIABLE"));
    assert_eq!(home.run(&["odd"]).statuses(), ["SATISFIABLE"]);
    assert_eq!(home.run(&["odd", "--json"]).json()["values"], json!({"\"}\\\ns UNSATISFIABLE": 1}));
}

#[test]
fn limits_and_vector_instructions_do_not_change_the_solution() {
    let mut solved = 0;
    for (seed, family) in (0..).zip(Family::ALL) {
        let home = Home::with(&family.case(seed));
        let run = |flags: &[&str]| home.run(&[&["unknown.bin", "--quiet"], flags].concat()).stdout;
        let plain = run(&[]);
        solved += u32::from(plain.starts_with("s SATISFIABLE"));
        assert_eq!(run(&["100", "--memlimit", "900"]), plain, "{family:?}");
        assert_eq!(run(&["2400", "--without", "avx2"]), plain, "{family:?}");
    }
    assert!(solved > 0);
}
