//! The `convert` program: single files, failures while writing, and batches.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, SystemTime};

const CONVERT: &str = env!("CARGO_BIN_EXE_convert");
const XML: &str = include_str!("golden/version-1.xml");

fn native() -> Vec<u8> {
    arcwise_converter::convert_bytes("sample", XML.as_bytes()).unwrap()
}

/// A temporary working directory.
struct Place(tempfile::TempDir);

impl Place {
    fn with(files: &[(&str, &str)]) -> Place {
        let place = Place(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| place.write(name, content));
        place
    }

    /// Twelve different instances under `suites`.
    fn with_suites() -> Place {
        let place = Place::with(&[("suites/README.md", "Not an instance.")]);
        for index in 0..12 {
            place.write(&format!("suites/family {}/{index}.xml", index % 3), &XML.replace("127", &index.to_string()));
        }
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// All files under a directory, by relative path.
    fn tree(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(name)).into_iter().flatten() {
            let child = entry.unwrap().file_name().into_string().unwrap();
            let path = format!("{name}/{child}");
            if self.path(&path).is_dir() {
                files.extend(self.tree(&path).into_iter().map(|(rest, bytes)| (format!("{child}/{rest}"), bytes)));
            } else {
                files.insert(child, self.read(&path));
            }
        }
        files
    }

    fn names(&self, name: &str) -> Vec<String> {
        self.tree(name).into_keys().collect()
    }

    /// Runs a shell command in which `convert` is ours.
    fn shell(&self, command: &str) -> Output {
        let path = format!("{}:{}", Path::new(CONVERT).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).current_dir(&self.0).env("PATH", path).env("HOME", self.0.path()).output().unwrap()
    }

    /// Checks the exit code, and returns standard error.
    #[track_caller]
    fn run(&self, command: &str, code: i32) -> String {
        let output = self.shell(command);
        let messages = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{messages}");
        messages
    }

    fn spawn(&self, arguments: &[&str]) -> Child {
        let mut command = Command::new(CONVERT);
        command.args(arguments).current_dir(&self.0).stdin(Stdio::piped()).stdout(Stdio::piped());
        command.stderr(Stdio::piped()).spawn().unwrap()
    }
}

/// Much more than a pipe or a write buffer holds.
fn large_xml() -> String {
    XML.replace("3 -2|127", &format!("{}127", "3 -2|".repeat(400_000)))
}

#[test]
fn the_output_goes_beside_the_input_unless_named() {
    let place = Place::with(&[("unknown.xml", XML), ("a/b.1.XML.gz", XML)]);
    assert_eq!(place.run("convert && convert a/b.1.XML.gz && convert - -o piped < unknown.xml", 0), "");
    assert_eq!(place.names("."), ["a/b.1.XML.gz", "a/b.1.bin", "piped", "unknown.bin", "unknown.xml"]);
    assert!(["unknown.bin", "a/b.1.bin", "piped"].iter().all(|name| place.read(name) == native()));
    assert_eq!(place.shell("convert - < unknown.xml").stdout, native());
}

#[test]
fn the_default_input_is_looked_for_here_and_then_at_home() {
    let place = Place::with(&[("unknown.xml", XML), ("empty/note", ""), ("own/unknown.xml", XML)]);
    place.run("cd own && convert", 0);
    assert!(place.path("own/unknown.bin").exists() && !place.path("unknown.bin").exists());
    place.run("cd empty && convert", 0);
    assert_eq!(place.read("unknown.bin"), native());
    assert!(place.run("cd empty && HOME=. convert", 1).starts_with("unknown.xml: "));
}

#[test]
fn a_batch_takes_every_language() {
    let (xcsp3, wcsp) = (include_str!("golden/version-2.xml"), include_str!("golden/keywords.wcsp"));
    let cfn = include_str!("golden/named.cfn");
    let place = Place::with(&[("in/a.xml", XML), ("in/b.xml", xcsp3), ("in/c.wcsp", wcsp), ("in/d.cfn", cfn)]);
    assert_eq!(place.run("convert in --out-dir out", 0), "4 converted, 0 up to date, 0 failed\n");
    assert_eq!(place.names("out"), ["a.bin", "b.bin", "c.bin", "d.bin"]);
    assert_eq!(place.read("out/c.bin"), include_bytes!("golden/keywords.bin"));
}

#[test]
fn the_command_takes_another_name() {
    let help = arcwise_converter::command("arcwise convert").render_help().to_string();
    assert!(help.contains("Usage: arcwise convert ") && help.contains("| arcwise convert - -o"), "{help}");
}

#[test]
fn wrong_counts_and_duplicate_constraint_names_only_warn() {
    let place = Place::with(&[("a.xml", &XML.replace("nbDomains=\"2\"", "nbDomains='7'").replace("\"C0\"", "'C1'"))]);
    let expected = "a.xml:4: warning: <domains>: nbDomains is 7, but there are 2\n\
                    a.xml:35: warning: constraint C1: duplicate name; both constraints are kept\n";
    assert_eq!(place.run("convert a.xml", 0), expected);
    assert_eq!(place.run("convert a.xml --quiet", 0), "");
    assert_eq!(place.read("a.bin"), native());
}

#[test]
fn bad_input_keeps_the_earlier_file() {
    let place = Place::with(&[("a.xml", &large_xml().replace("\"b a\"", "'b q'")), ("a.bin", "earlier")]);
    assert_eq!(place.run("convert a.xml", 1), "a.xml:34: constraint C0: undefined variable q\n");
    assert_eq!(place.shell("convert a.xml -o -").stdout, b"");
    assert_eq!(place.names("."), ["a.bin", "a.xml"]);
    assert_eq!(place.read("a.bin"), b"earlier");
}

#[test]
fn a_failed_write_keeps_the_earlier_file() {
    let place = Place::with(&[("a.xml", &large_xml()), ("a.bin", "earlier")]);
    // A limit on file size fails a write half way, as a full disk does.
    assert!(place.run("trap '' XFSZ; ulimit -f 100; convert a.xml", 1).contains("cannot write a.bin"));
    assert!(place.run("convert a.xml -o absent/a.bin", 1).contains("cannot write absent/a.bin"));
    assert!(place.run("convert a.xml -o ./a.xml", 1).contains("would replace the input"));
    assert_eq!(place.names("."), ["a.bin", "a.xml"]);
    assert_eq!(place.read("a.bin"), b"earlier");
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_keeps_the_earlier_file_and_leaves_no_other() {
    let place = Place::with(&[("a.bin", "earlier")]);
    let mut child = place.spawn(&["-", "-o", "a.bin"]);
    // Once the pipe has taken all this white space, the relations before it are written.
    let unfinished = large_xml().replace("</instance>", &" ".repeat(1 << 21));
    child.stdin.as_mut().unwrap().write_all(unfinished.as_bytes()).unwrap();
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().code(), None);
    assert_eq!(place.names("."), ["a.bin"]);
    assert_eq!(place.read("a.bin"), b"earlier");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let place = Place::with(&[("a.xml", &large_xml())]);
    let mut child = place.spawn(&["a.xml", "-o", "-", "--quiet"]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn an_output_that_is_a_link_stays_one() {
    let place = Place::with(&[("a.xml", XML), ("real", "earlier")]);
    symlink("real", place.path("a.bin")).unwrap();
    place.run("convert a.xml", 0);
    assert!(place.path("a.bin").is_symlink());
    assert_eq!(place.read("real"), native());
}

#[test]
fn a_batch_mirrors_the_tree_and_carries_on_past_a_bad_file() {
    let place = Place::with(&[("in/a.xml", XML), ("in/bad.xml", "<html/>"), ("in/x/b.xml.xz", XML), ("c.xml", XML)]);
    symlink("..", place.path("in/x/loop")).unwrap();
    let messages = place.run("convert in c.xml --out-dir out", 1);
    assert!(messages.starts_with("in/bad.xml:1: ") && messages.ends_with("\n3 converted, 0 up to date, 1 failed\n"));
    assert_eq!(place.names("out"), ["a.bin", "c.bin", "x/b.bin"]);
    assert!(place.tree("out").values().all(|bytes| *bytes == native()));
}

#[test]
fn a_batch_redoes_only_what_is_missing_stale_or_damaged() {
    let place = Place::with_suites();
    place.run("convert suites --out-dir out", 0);
    let whole = place.tree("out");
    assert_eq!(place.run("convert suites --out-dir out", 0), "0 converted, 12 up to date, 0 failed\n");
    fs::remove_file(place.path("out/family 0/0.bin")).unwrap();
    place.write("out/family 1/1.bin", "damaged");
    let stale = fs::File::options().write(true).open(place.path("out/family 2/2.bin")).unwrap();
    stale.set_modified(SystemTime::now() - Duration::from_secs(3600)).unwrap();
    assert_eq!(place.run("convert suites --out-dir out", 0), "3 converted, 9 up to date, 0 failed\n");
    assert_eq!(place.tree("out"), whole);
}

#[test]
fn two_inputs_for_one_output_stop_the_batch() {
    let place = Place::with(&[("in/a.xml", XML), ("in/a.xml.gz", XML), ("in/b.xml", XML)]);
    let messages = place.run("convert in --out-dir out", 1);
    assert!(messages.contains("in/a.xml.gz: it and in/a.xml would both be converted to a.bin"), "{messages}");
    assert!(!place.path("out").exists());
}

#[test]
fn the_bytes_do_not_depend_on_the_jobs() {
    let place = Place::with_suites();
    place.run("convert suites --out-dir one --jobs 1 && convert suites --out-dir four --jobs 4", 0);
    assert_eq!(place.tree("one").len(), 12);
    assert_eq!(place.tree("one"), place.tree("four"));
}

#[test]
fn shards_part_a_suite_and_keep_their_files_when_it_grows() {
    let place = Place::with_suites();
    let shards = |out: &str| {
        [1, 2, 3].map(|shard| {
            place.run(&format!("convert suites --out-dir {out}{shard} --shard {shard}/3"), 0);
            place.names(&format!("{out}{shard}"))
        })
    };
    let before = shards("before");
    place.run("convert suites --out-dir all", 0);
    let mut together = before.concat();
    together.sort();
    assert_eq!(together, place.names("all"));
    assert!(before.iter().all(|shard| !shard.is_empty()));

    place.write("suites/a.xml", XML);
    let after = shards("after").map(|names| names.into_iter().filter(|name| name != "a.bin").collect::<Vec<_>>());
    assert_eq!(after, before);
    assert!(place.run("convert suites --out-dir out --shard 0/3", 2).contains("I from 1 to N"));
}

#[test]
fn the_documented_gnu_parallel_recipe_converts_everything() {
    let place = Place::with_suites();
    if !place.shell("parallel --version").stdout.starts_with(b"GNU parallel") {
        return eprintln!("skipped: GNU parallel is not installed");
    }
    let mut manual = include_str!("../docs/converter.md").lines();
    place.run(manual.find(|line| line.trim_start().starts_with("parallel ")).unwrap(), 0);
    place.run("convert suites --out-dir all", 0);
    assert_eq!(place.tree("native"), place.tree("all"));
}
