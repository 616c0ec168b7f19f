//! What modelling tools and toulbar2 write, with the right value of each.

use std::path::Path;

use crate::{Answer, Home, QUEENS, endless};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A line of `expected.tsv` is a file, a flag or nothing, and a line of the right output.
#[test]
fn each_file_gets_its_right_value() {
    for line in include_str!("../faults/expected.tsv").lines() {
        let [name, flag, wanted] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let path = Path::new(ROOT).join("tests/faults").join(name);
        let answer = Answer::of(Home::new().command(&[]).arg(path).args((!flag.is_empty()).then_some(flag)));
        assert!(answer.stdout.lines().any(|line| line == wanted), "{line}: {answer:?}");
    }
}

#[test]
fn a_cfn_file_is_answered_with_its_decimals_and_its_names() {
    let path = format!("{ROOT}/tests/golden/named.cfn");
    let (lines, json) = (Home::new().run(&[&path]), Home::new().run(&[&path, "--json"]).json());
    assert_eq!((lines.lines("o").last(), lines.lines("v")), (Some(&"-2.01"), vec!["0 1 2"]));
    assert_eq!((&json["objective"], &json["values"]["oven"]), (&(-2.01).into(), &"off".into()));
}

#[test]
fn a_table_holds_values_of_64_bits() {
    let home = Home::new();
    home.write(
        "prices.xml",
        "<instance format='XCSP3'><variables><var id='x'> 0..2 </var><var id='y'> 0..10000000000000 </var></variables>
         <constraints><extension> x y <supports> (0,3000000000)(1,5000000000)(2,9223372036854775807) </supports>
         </extension></constraints><objectives><maximize> y </maximize></objectives></instance>",
    );
    assert_eq!(home.run(&["prices.xml"]).lines("o").last(), Some(&"5000000000"));
}

#[test]
fn several_objectives_are_unsupported() {
    let answer = Home::new().run(&[&format!("{ROOT}/tests/golden/version-3.xml")]);
    assert!(answer.lines("s") == ["UNSUPPORTED"] && answer.stderr.contains("several objectives"), "{answer:?}");
}

#[test]
fn timelimit_is_honoured_as_timeout_is() {
    let run =
        |arguments: &[&str]| Answer::of(Home::new().command(arguments).env("TIMELIMIT", "0").env("TIMEOUT", "99"));
    assert_eq!(run(&[QUEENS]).statuses(), ["UNKNOWN"]);
    assert_eq!(run(&[QUEENS, "100"]).statuses(), ["SATISFIABLE"]);
}

#[test]
fn the_wall_clock_ends_a_search() {
    let answer = Home::with(&endless(5000)).run(&["unknown.bin", "--count", "--wall-limit", "0.1", "--json"]);
    assert_eq!(answer.json()["stopped"], "time limit");
}
