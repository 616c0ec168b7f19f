//! Runs that are cut short by a limit, a signal or their reader.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::sys::stat::Mode;
use nix::unistd::{Pid, mkfifo};

use super::*;

const MEBIBYTE: usize = 1 << 20;

fn start(home: &Home, arguments: &[&str]) -> Child {
    // The time limit ends a run that a failing test leaves behind.
    home.command(arguments).env("TIMEOUT", "60").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

/// Sends the signal once a line with this prefix has begun. It does not read on until then, so the solver may be
/// in the middle of a long line.
fn interrupt_at(prefix: &str, signal: Signal, mut child: Child) -> Answer {
    let (mut pipe, mut stdout) = (child.stdout.take().unwrap(), vec![b'\n']);
    while !stdout.ends_with(format!("\n{prefix}").as_bytes()) {
        assert_eq!(pipe.by_ref().take(1).read_to_end(&mut stdout).unwrap(), 1, "no line starts with {prefix}");
    }
    send(&child, signal);
    pipe.read_to_end(&mut stdout).unwrap();
    Output { stdout: stdout.split_off(1), ..child.wait_with_output().unwrap() }.into()
}

/// Has ten to the power of `variables` solutions.
fn unconstrained(variables: usize) -> Case {
    Case::new(vec![1_000_000..=1_000_009; variables], [])
}

#[test]
fn a_signal_while_the_instance_is_being_read_gives_unknown() {
    let home = Home::new();
    mkfifo(&home.path("slow"), Mode::S_IRWXU).unwrap();
    for signal in [Signal::SIGTERM, Signal::SIGINT] {
        let child = start(&home, &["slow"]);
        let _never_written = File::options().write(true).open(home.path("slow")).unwrap();
        send(&child, signal);
        assert_eq!(Answer::from(child.wait_with_output().unwrap()).statuses(), ["UNKNOWN"]);
    }
}

#[test]
fn the_time_limit_holds_while_xml_is_converted() {
    let home = Home::new();
    // The fault at the end would be an error, if the conversion got that far.
    home.write("long.xml", endless(20_000).text() + "<");
    let answer = home.run(&["long", "0.02"]);
    assert_eq!(answer.statuses(), ["UNKNOWN"]);
    assert!(answer.lines("c")[0].ends_with("time limit"));
}

#[test]
fn sigterm_on_a_large_instance_gives_the_assignment_of_the_last_score() {
    let case = endless(20_000);
    let home = Home::with(&case);
    let answer = interrupt_at("o ", Signal::SIGTERM, start(&home, &["unknown", "--max-csp"]));
    assert_eq!((answer.statuses(), answer.lines("v").len()), (vec!["SATISFIABLE"], 1));
    assert!(answer.lines("c").last().unwrap().ends_with("signal"));
    answer.assert_best_is_last(&case);
}

#[test]
fn a_signal_does_not_tear_a_line_that_is_longer_than_the_pipe() {
    let home = Home::with(&unconstrained(20_000));
    let answer = interrupt_at("v ", Signal::SIGTERM, start(&home, &["unknown", "--all"]));
    assert!(answer.lines("v").iter().all(|line| numbers(line).len() == 20_000));
    assert_eq!(answer.statuses(), ["SATISFIABLE"]);
    assert_eq!(answer.lines("d SOLUTIONS_SO_FAR"), [answer.lines("v").len().to_string()]);
    assert!(answer.lines("d SOLUTIONS").is_empty());
}

#[test]
fn an_interrupted_list_is_still_json() {
    let home = Home::with(&unconstrained(30));
    let listed = interrupt_at("{\"V0", Signal::SIGINT, start(&home, &["unknown", "--all", "--json"])).json();
    assert_eq!(listed["count"], listed["solutions"].as_array().unwrap().len());
    assert_eq!(listed["exhaustive"], false);
}

#[test]
fn twenty_thousand_variables_keep_their_best_assignment_within_a_mebibyte() {
    let case = endless(20_000);
    let home = Home::with(&case);
    let flags = ["unknown.bin", "4", "--max-csp", "--incomplete", "--no-signals", "--solution-file", "every"];
    let answer = home.run(&flags);
    let every = home.read("every").unwrap();
    let assignments: Vec<&str> = every.lines().filter_map(|line| line.strip_prefix("SOL ")).collect();
    assert!(every.len() > MEBIBYTE && answer.stdout.len() <= MEBIBYTE, "{} assignments", assignments.len());
    assert!(answer.lines("v").last() == assignments.last());
    assert_eq!(answer.statuses(), ["SATISFIABLE"]);
    answer.assert_best_is_last(&case);
    assert!(answer.lines("c").iter().any(|line| line.contains("violated at least 0 and at most ")));
}

#[test]
fn running_out_of_memory_gives_unknown() {
    let home = Home::with(&endless(20_000));
    for mebibytes in ["1", "20", "28"] {
        let answer = home.run(&["unknown.bin", "60", "--memlimit", mebibytes]);
        assert_eq!(answer.statuses(), ["UNKNOWN"]);
        assert!(answer.lines("c").last().unwrap().ends_with("memory limit"), "{answer:?}");
    }
}

#[test]
fn running_out_of_memory_keeps_the_best_assignment() {
    let case = endless(20_000);
    let home = Home::with(&case);
    // The least limit that lets the instance load leaves no room for an engine.
    let run = |mebibytes: u32| home.run(&["unknown.bin", "10", "--max-csp", "--memlimit", &mebibytes.to_string()]);
    let answer = (20..200).step_by(2).map(run).find(|answer| !answer.lines("o").is_empty()).unwrap();
    assert_eq!(answer.statuses(), ["SATISFIABLE"]);
    assert!(answer.lines("c").last().unwrap().ends_with("memory limit"), "{:?}", answer.lines("c"));
    answer.assert_best_is_last(&case);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let home = Home::with(&unconstrained(30));
    let mut child = start(&home, &["unknown", "--all"]);
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let answer = Answer::from(child.wait_with_output().unwrap());
    assert_eq!((&*first, answer.code, &*answer.stderr), ("s SATISFIABLE", Some(0), ""));
}

#[test]
fn a_full_disk_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    let answer = Answer::of(Home::new().command(&[QUEENS]).stdout(full));
    assert_eq!(answer.refusal(), "standard output: No space left on device\n");
}

#[test]
fn a_file_that_is_cut_short_during_the_run_ends_it_by_the_protocol() {
    let mut case = unconstrained(10);
    case.require(table("conflicts", &[0, 1], [vec![1_000_000; 2]]));
    let home = Home::with(&case);
    let mut child = start(&home, &["unknown", "--all"]);
    let (mut pipe, mut stdout) = (child.stdout.take().unwrap(), vec![0]);
    pipe.read_exact(&mut stdout).unwrap();
    File::create(home.path("unknown.bin")).unwrap();
    pipe.read_to_end(&mut stdout).unwrap();
    let answer = Answer::from(Output { stdout, ..child.wait_with_output().unwrap() });
    assert_eq!((answer.code, answer.lines("s")), (Some(1), vec!["SATISFIABLE"]));
    assert!(answer.stderr.starts_with("unknown.bin: the file was cut short"), "{}", answer.stderr);
}
