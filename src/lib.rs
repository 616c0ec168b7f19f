//! The `arcwise` command. It is a library so that the Python package can offer it too.

mod suite;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use arcwise_solver::program;
use clap::{Arg, Args, Command, FromArgMatches, value_parser};
use clap_complete::Shell;
use suite::Suite;

const SOLVE_EXAMPLES: &str = "\
Examples:
  arcwise solve model.xml.lzma --time-limit 60     the best solution within a minute
  arcwise solve queens.xml --count                 the number of solutions
  arcwise solve suite --time-limit 10 --jobs 4 --results suite.tsv
                                                   a line for each instance; run it again to resume";

/// Runs `arcwise` on the arguments after its name, and may exit. The words of `launcher` start it again.
#[doc(hidden)]
pub fn main(launcher: &[OsString], arguments: Vec<OsString>) -> ExitCode {
    let rest = || arguments.iter().skip(1).cloned();
    match arguments.first().and_then(|word| word.to_str()) {
        Some("convert") => return arcwise_converter::run("arcwise convert", rest()),
        Some("certify") => return arcwise_certification::main_as("arcwise certify", rest()),
        _ => {}
    }
    match definition().get_matches_from(["arcwise".into()].into_iter().chain(arguments)).subcommand() {
        Some(("solve", matches)) => {
            let mut command = solve_definition().bin_name("arcwise solve");
            let suite = Suite::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
            match matches.get_one::<PathBuf>("instance").filter(|path| path.is_dir()) {
                Some(directory) => suite.solve(directory, launcher, matches, &mut command),
                None if suite.is_asked_for() => refuse(&mut command, "--jobs, --shard and --results need a directory"),
                None => program::run_as_subcommand(command, matches),
            }
        }
        Some(("completions", matches)) => print_completions(*matches.get_one("shell").expect("it is required")),
        _ => refuse(&mut definition(), "the command must come first"),
    }
}

fn definition() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(Shell));
    let completions = Command::new("completions")
        .about("Prints a script that completes these commands in a shell")
        .after_help("Example:\n  source <(arcwise completions bash)")
        .arg(shell);
    Command::new("arcwise")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(solve_definition())
        .subcommand(arcwise_converter::command("arcwise convert"))
        .subcommand(arcwise_certification::command().name("certify"))
        .subcommand(completions)
}

fn solve_definition() -> Command {
    Suite::augment_args(program::definition())
        .name("solve")
        .about("Solves an instance, or all those in a directory")
        .after_help(SOLVE_EXAMPLES)
        .mut_args(|arg| match arg.get_id().as_str() {
            "instance" => arg.help("An XCSP3, XCSP 2.x, .wcsp or native file, - for standard input, or a directory"),
            _ => arg,
        })
}

fn print_completions(shell: Shell) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut definition(), "arcwise", &mut script);
    match io::stdout().write_all(&script).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => fail(&format!("standard output: {error}")),
        _ => ExitCode::SUCCESS,
    }
}

/// Exits as for any wrong command line.
fn refuse(command: &mut Command, why: &str) -> ! {
    command.error(clap::error::ErrorKind::ArgumentConflict, why).exit()
}

fn fail(message: &str) -> ExitCode {
    complain(message);
    ExitCode::FAILURE
}

/// Unlike `eprintln!`, it does not panic on a closed pipe.
fn complain(message: &str) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}
