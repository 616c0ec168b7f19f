//! The `arcwise` command and its suites.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::ptr::null_mut;

use super::objectives::PROFIT;
use super::*;

const ARCWISE: &str = env!("CARGO_BIN_EXE_arcwise");

fn arcwise(home: &Home, line: &str) -> Answer {
    Answer::of(home.command_of(ARCWISE, &[]).args(line.split(' ')))
}

fn with_suite() -> Home {
    let home = Home::new();
    fs::create_dir_all(home.path("suite/more")).unwrap();
    home.write("suite/fits.xml", pigeons(2, 2).text());
    home.write("suite/fits.bin", pigeons(2, 2).to_bytes());
    home.write("suite/more/tight.bin", pigeons(3, 2).to_bytes());
    home.write("suite/profit.xml", PROFIT);
    home
}

/// The first three columns.
fn rows(text: &str) -> Vec<String> {
    let mut rows: Vec<_> = text.lines().map(|line| line.split('\t').take(3).collect::<Vec<_>>().join(" ")).collect();
    rows.sort();
    rows
}

const ROWS: [&str; 3] = ["fits.xml SATISFIABLE -", "more/tight.bin UNSATISFIABLE -", "profit.xml OPTIMUM FOUND 14"];

#[test]
fn the_subcommands_do_what_the_programs_do() {
    let home = with_suite();
    assert_eq!(arcwise(&home, "convert suite/profit.xml -o p.bin").code, Some(0));
    assert_eq!(arcwise(&home, "certify conversion suite/profit.xml p.bin").code, Some(0));
    assert_eq!(arcwise(&home, "solve p.bin --time-limit 60 -q").stdout, home.run(&["p.bin", "60", "-q"]).stdout);
    assert!(arcwise(&home, "completions bash").stdout.contains("--time-limit"));
}

#[test]
fn a_terminal_shows_arrays_as_grids() {
    let (home, mut master, mut slave) = (with_suite(), 0, 0);
    // SAFETY: the last three arguments may be null, and nothing else owns the two new descriptors.
    let (mut master, slave) = unsafe {
        assert_eq!(nix::libc::openpty(&mut master, &mut slave, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(master), File::from_raw_fd(slave))
    };
    let status = home.command_of(ARCWISE, &["solve", "suite/profit.xml"]).stdout(slave).status().unwrap();
    let mut shown = Vec::new();
    // A terminal ends with an error.
    _ = master.read_to_end(&mut shown);
    let shown = String::from_utf8(shown).unwrap().replace('\r', "");
    assert!(status.success() && shown.contains("s OPTIMUM FOUND\nm =\n  1 2\n  * 3\ns = green\n"), "{shown}");
}

#[test]
fn the_shards_of_a_suite_give_one_line_for_each_instance() {
    let home = with_suite();
    let shards = [1, 2].map(|shard| arcwise(&home, &format!("solve suite --jobs 2 --shard {shard}/2")).stdout);
    assert_eq!(rows(&shards.concat()), ROWS);
}

#[test]
fn a_suite_resumes_after_half_a_line() {
    let home = with_suite();
    home.write("out", "fits.xml\tSATISFIABLE\t-\t-\t0\t-\nprofit.xml\tOPT");
    assert_eq!(arcwise(&home, "solve suite --results out").stderr, "2 run, 1 done before, 0 failed\n");
    assert_eq!(rows(&home.read("out").unwrap()), ROWS);
    assert!(arcwise(&home, "solve suite --results suite/profit.xml").refusal().contains("not a line of results"));
}

#[test]
fn a_suite_passes_its_flags_on_and_outlasts_a_bad_instance() {
    let home = with_suite();
    home.write("suite/bad.xml", "<");
    let answer = arcwise(&home, "solve suite --count --without sac,terms");
    let expected = ["bad.xml ERROR -", "fits.xml SATISFIABLE 2", "more/tight.bin UNSATISFIABLE 0"];
    assert_eq!((answer.code, &rows(&answer.stdout)[..3]), (Some(1), &expected.map(String::from)[..]));
}

#[test]
fn a_suite_resumes_after_a_cut_first_line_a_blank_line_or_a_byte_order_mark() {
    const LINE: &str = "fits.xml\tSATISFIABLE\t-\t-\t0\t-";
    let starts = ["fit", "fits.xml\tSAT", "\u{feff}", "\u{feff}pro", "\n"].map(|start| (start.to_owned(), 0));
    for (start, done) in starts.into_iter().chain([(format!("\u{feff}{LINE}\r\n"), 1), (format!("\n{LINE}\n \n"), 1)]) {
        let home = with_suite();
        home.write("out", &start);
        let summary = format!("{} run, {done} done before, 0 failed\n", 3 - done);
        assert_eq!(arcwise(&home, "solve suite --results out").stderr, summary, "{start:?}");
        assert_eq!(arcwise(&home, "solve suite --results out").stderr, "0 run, 3 done before, 0 failed\n", "{start:?}");
    }
    let home = with_suite();
    home.write("json", r#"{"engines":[{"na"#);
    assert_eq!(arcwise(&home, "solve suite --json --results json").stderr, "3 run, 0 done before, 0 failed\n");
    home.write("notes", "keep this");
    assert!(arcwise(&home, "solve suite --results notes").refusal().contains("line 1 is not a line of results"));
    assert_eq!(home.read("notes").unwrap(), "keep this");
}

#[test]
fn a_suite_is_not_resumed_with_another_goal() {
    let home = with_suite();
    assert_eq!(arcwise(&home, "solve suite --count --shard 1/1 --results out").code, Some(0));
    assert!(arcwise(&home, "solve suite --results out").refusal().contains("they were found with --count"));
    fs::remove_file(home.path("out")).unwrap();
    assert_eq!(arcwise(&home, "solve suite --results out").code, Some(0));
}

#[test]
fn two_runs_on_one_file_write_no_line_twice() {
    let home = with_suite();
    let runs =
        [(); 3].map(|()| home.command_of(ARCWISE, &["solve", "suite", "-q", "--results", "out"]).spawn().unwrap());
    assert!(runs.map(|mut run| run.wait().unwrap()).iter().all(|status| status.success()));
    assert_eq!(rows(&home.read("out").unwrap()), ROWS);
}

#[test]
fn no_name_is_a_formula_to_a_spreadsheet() {
    let home = Home::new();
    fs::create_dir(home.path("suite")).unwrap();
    ["+a", "-a", "=a", "@a"].iter().for_each(|name| home.write(&format!("suite/{name}.xml"), pigeons(2, 2).text()));
    arcwise(&home, "solve suite --results out");
    assert_eq!(
        rows(&home.read("out").unwrap()),
        ["+a", "-a", "=a", "@a"].map(|name| format!("./{name}.xml SATISFIABLE -"))
    );
    assert_eq!(arcwise(&home, "solve suite --results out").stderr, "0 run, 4 done before, 0 failed\n");
}
