//! The protocol in which the answer goes to a file.

use super::*;

#[test]
fn the_competitions_form_writes_the_answer_at_home() {
    let home = Home::with(&pigeons(4, 4));
    let answer = home.run(&["unknown", "100"]);
    let expected = format!("SAT\n{}\n{}\n", answer.lines("v")[0], answer.lines("d").join("\n"));
    assert_eq!((answer.code, home.read("solution")), (Some(0), Some(expected)));

    home.write("unknown.bin", pigeons(4, 3).to_bytes());
    assert_eq!(home.run(&["unknown", "100"]).statuses(), ["UNSATISFIABLE"]);
    assert!(home.read("solution").unwrap().starts_with("UNSAT\nNODES "));
}

#[test]
fn no_other_form_writes_a_file_unasked() {
    let home = Home::with(&pigeons(4, 4));
    for arguments in [&["unknown"][..], &["unknown.bin", "100"], &["unknown", "100", "--count"]] {
        assert_eq!(Answer::of(home.command(arguments).env("TIMEOUT", "100")).statuses(), ["SATISFIABLE"]);
        assert_eq!(home.read("solution"), None);
    }
}

#[test]
fn no_answer_leaves_no_file_and_fails_only_in_the_competitions_form() {
    let home = Home::with(&endless(5000));
    let forms = [(&["unknown", "0.1"][..], 3), (&["unknown.bin", "0.1", "--solution-file", "solution"], 0)];
    for (arguments, code) in forms {
        home.write("solution", "SAT\nfrom an earlier run\n");
        let answer = home.run(arguments);
        assert_eq!((answer.code, answer.lines("s"), home.read("solution")), (Some(code), vec!["UNKNOWN"], None));
    }
}

#[test]
fn max_csp_writes_each_better_assignment_and_then_its_proof() {
    let home = Home::with(&pigeons(6, 4));
    let answer = home.run(&["unknown", "100", "--max-csp", "--no-signals"]);
    let assignments: String = answer.lines("v").iter().map(|values| format!("SOL {values}\n")).collect();
    assert_eq!(home.read("solution").unwrap(), format!("{assignments}OPTIMUM\n{}\n", answer.lines("d").join("\n")));
}

#[test]
fn an_unproved_max_csp_assignment_is_an_answer() {
    let home = Home::with(&pigeons(6, 4));
    let answer = home.run(&["unknown", "0.5", "--max-csp", "--incomplete"]);
    assert_eq!(answer.statuses(), ["SATISFIABLE"]);
    assert!(home.read("solution").unwrap().contains(&format!("SOL {}\nNODES ", answer.lines("v")[0])));
}

#[test]
fn a_file_that_cannot_be_written_is_an_error() {
    let home = Home::with(&pigeons(2, 2));
    let run = |path| home.run(&["unknown", "--solution-file", path]);
    assert!(run("nowhere/solution").refusal().starts_with("nowhere/solution: No such file"));
    assert!(run("./unknown.bin").refusal().contains("would replace the instance"));
    assert_eq!(fs::read(home.path("unknown.bin")).unwrap(), pigeons(2, 2).to_bytes());

    let no_room = ["-c", "ulimit -f 0; exec \"$0\" unknown 100", SOLVER];
    let answer = Answer::of(&mut home.command_of("/bin/sh", &no_room));
    assert_eq!((answer.code, home.read("solution")), (Some(1), None));
    assert!(answer.stderr.ends_with("solution: File too large\n"), "{answer:?}");
}
