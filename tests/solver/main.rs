//! The `solver` program, as a harness and a user see it.

mod answers;
mod arcwise;
mod endings;
mod faults;
mod inputs;
mod log;
mod objectives;
mod reasoning;
mod solution_file;
mod threads;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use arcwise_hunt::{Case, call, intension, table, var};
use tempfile::TempDir;

const SOLVER: &str = env!("CARGO_BIN_EXE_solver");
const QUEENS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/queens.xml");
const MEETINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/meetings.xml");

/// A new directory that is both `$HOME` and the working directory.
struct Home(TempDir);

impl Home {
    fn new() -> Home {
        Home(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    /// With `case` as `unknown.bin`.
    fn with(case: &Case) -> Home {
        let home = Home::new();
        home.write("unknown.bin", case.to_bytes());
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.path(name)).ok()
    }

    fn command_of(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).env_clear().env("HOME", self.0.path()).current_dir(self.0.path());
        command
    }

    fn command(&self, arguments: &[&str]) -> Command {
        self.command_of(SOLVER, arguments)
    }

    fn run(&self, arguments: &[&str]) -> Answer {
        Answer::of(&mut self.command(arguments))
    }
}

#[derive(Debug)]
struct Answer {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Answer {
    fn from(Output { status, stdout, stderr }: Output) -> Answer {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Answer { code: status.code(), stdout: text(stdout), stderr: text(stderr) }
    }
}

impl Answer {
    fn of(command: &mut Command) -> Answer {
        command.output().unwrap().into()
    }

    /// The rest of each line with this prefix. Every line must be whole and of a known kind.
    fn lines(&self, prefix: &str) -> Vec<&str> {
        let is_legal = |line: &str| line.ends_with('\n') && ["c ", "s ", "v ", "o ", "d "].contains(&&line[..2]);
        assert!(self.stdout.split_inclusive('\n').all(is_legal), "{self:?}");
        self.stdout.lines().filter_map(|line| line.strip_prefix(prefix)?.strip_prefix(' ')).collect()
    }

    /// The `s` lines of a run that ended well.
    fn statuses(&self) -> Vec<&str> {
        assert_eq!((self.code, &*self.stderr), (Some(0), ""));
        self.lines("s")
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// The message of a run that gave no answer.
    fn refusal(&self) -> &str {
        assert!(matches!(self.code, Some(1 | 2)) && self.stdout.is_empty(), "{self:?}");
        &self.stderr
    }

    /// Checks that the last `v` line is worth the last `o` line, and that the `o` lines rise.
    fn assert_best_is_last(&self, case: &Case) {
        let scores: Vec<u64> = self.lines("o").iter().map(|score| score.parse().unwrap()).collect();
        let violated = case.violated(&numbers(self.lines("v").last().unwrap()));
        assert!(scores.is_sorted_by(|earlier, later| earlier < later), "{scores:?}");
        assert_eq!(scores.last(), Some(&(case.constraints().len() as u64 - violated)));
    }
}

fn numbers(line: &str) -> Vec<i64> {
    line.split(' ').map(|word| word.parse().unwrap()).collect()
}

/// So many pigeons, each in a hole of its own.
fn pigeons(count: u32, holes: i64) -> Case {
    let apart = (0..count).flat_map(|x| (0..x).map(move |y| intension(call("ne", [var(x), var(y)]))));
    Case::new(vec![1..=holes; count as usize], apart)
}

/// Random clauses of three literals, far too many for a solution. From some thousand variables on, no search ends.
fn endless(variables: u32) -> Case {
    const FALSE: i64 = -10_000;
    let mut dice = fastrand::Rng::with_seed(1);
    let clause = |_| {
        let row = (0..3).map(|_| FALSE + dice.i64(0..=1)).collect();
        table("conflicts", &[(); 3].map(|()| dice.u32(..variables)), [row])
    };
    Case::new(vec![FALSE..=FALSE + 1; variables as usize], (0..6 * variables).map(clause))
}
