//! Finding the instance, reading the flags, and refusing bad ones.

use std::fs::File;
use std::io::Write;
use std::process::Stdio;
use std::time::{Duration, SystemTime};

use super::*;

#[test]
fn a_stem_means_the_native_file_unless_the_xml_is_newer() {
    let home = Home::with(&pigeons(2, 2));
    home.write("unknown.xml", pigeons(2, 1).text());
    let set_date = |name, seconds| {
        let date = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        File::options().write(true).open(home.path(name)).unwrap().set_modified(date).unwrap();
    };
    set_date("unknown.bin", 2000);
    for (seconds, status) in [(1000, "SATISFIABLE"), (2000, "SATISFIABLE"), (3000, "UNSATISFIABLE")] {
        set_date("unknown.xml", seconds);
        assert_eq!(home.run(&["unknown"]).statuses(), [status]);
    }
}

#[test]
fn a_stem_is_sought_in_the_working_directory_and_then_at_home() {
    let (home, elsewhere) = (Home::with(&pigeons(2, 2)), Home::new());
    let run = || Answer::of(home.command(&["unknown"]).current_dir(elsewhere.path("")));
    assert_eq!(run().statuses(), ["SATISFIABLE"]);
    elsewhere.write("unknown.xml", pigeons(2, 1).text());
    assert_eq!(run().statuses(), ["UNSATISFIABLE"]);
}

#[test]
fn content_tells_native_from_xml_in_a_file_or_a_pipe() {
    let (home, case) = (Home::new(), pigeons(3, 2));
    for (name, bytes) in [("native.xml", case.to_bytes()), ("text.bin", case.text().into_bytes())] {
        home.write(name, &bytes);
        assert_eq!(home.run(&[name]).statuses(), ["UNSATISFIABLE"]);
        for stream in ["-", "/dev/stdin"] {
            let (reader, mut writer) = std::io::pipe().unwrap();
            writer.write_all(&bytes).unwrap();
            drop(writer);
            assert_eq!(Answer::of(home.command(&[stream]).stdin(Stdio::from(reader))).statuses(), ["UNSATISFIABLE"]);
        }
    }
}

#[test]
fn flags_beside_the_executable_come_before_the_arguments() {
    let home = Home::with(&pigeons(3, 2));
    fs::hard_link(SOLVER, home.path("solver")).unwrap();
    home.write("solver.flags", "--max-csp\n--solution-file first\n");
    let answer = Answer::of(&mut home.command_of(home.path("solver"), &["unknown", "--solution-file", "second"]));
    assert_eq!(answer.statuses(), ["OPTIMUM FOUND"]);
    assert!(home.read("first").is_none() && home.read("second").is_some());
}

#[test]
fn arguments_override_the_environment() {
    let run = |arguments: &[&str]| Answer::of(Home::new().command(arguments).env("TIMEOUT", "0").env("MEMLIMIT", "x"));
    assert_eq!(run(&[QUEENS, "--memlimit", "900"]).statuses(), ["UNKNOWN"]);
    assert_eq!(run(&[QUEENS, "100", "--memlimit", "900"]).statuses(), ["SATISFIABLE"]);
    assert!(run(&[QUEENS]).refusal().starts_with("MEMLIMIT is \"x\": expected a whole number"));
}

#[test]
fn a_bad_instance_is_refused_by_name() {
    let home = Home::new();
    home.write("cut.bin", &pigeons(3, 3).to_bytes()[..60]);
    home.write("wrong.xml", pigeons(2, 2).text().replace("ne(X0,", "ne("));
    let vast = pigeons(2, 100).text().replace("ne(X0,X1)", "gt(pow(X0,pow(X1,5)),0)");
    let line = 1 + vast.lines().position(|line| line.contains("<constraint ")).unwrap();
    let overflow = format!("vast.xml:{line}: constraint number 1: `pow` may overflow the limit of 131072 bits");
    home.write("vast.xml", vast);
    let expectations = [
        ("missing", "missing: no such file"),
        (".", ".: a directory"),
        ("cut", "cut.bin: damaged native file"),
        ("wrong", "wrong.xml:11: "),
        ("vast", &overflow),
    ];
    for (name, start) in expectations {
        let answer = home.run(&[name]);
        assert!(answer.refusal().starts_with(start), "{answer:?}");
    }
}

#[test]
fn flags_that_make_no_sense_together_are_refused() {
    let lines = [
        "soon",
        "NaN",
        "--memlimit 0",
        "--all --max-csp",
        "--count --incomplete",
        "--count --engine learning",
        "--engine bound",
        "--incomplete --engine learning",
        "--no-signals",
        "--no-signals --count",
        "--without sac,luck",
    ];
    for line in lines {
        let answer = Answer::of(Home::new().command(&[QUEENS]).args(line.split(' ')));
        assert!(answer.refusal().starts_with("error:"), "{line}");
    }
}

#[test]
fn a_second_instance_is_refused_as_such() {
    for arguments in [&[QUEENS, MEETINGS][..], &[QUEENS, "10", MEETINGS]] {
        assert!(Home::new().run(arguments).refusal().contains("meetings.xml\": give one instance"));
    }
}

#[test]
fn local_search_alone_refutes_nothing_and_branch_and_bound_answers_on_wide_domains() {
    assert_eq!(Home::with(&pigeons(2, 1)).run(&["unknown.bin", "0.2", "--engine", "local"]).statuses(), ["UNKNOWN"]);
    let answer = Home::with(&pigeons(3, 1000)).run(&["unknown", "--max-csp", "--engine", "bound"]);
    assert_eq!(answer.statuses(), ["OPTIMUM FOUND"]);
}
