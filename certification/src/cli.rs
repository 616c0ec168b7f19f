//! The command line: reads the files, prints the verdict.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::native::{self, Native};
use crate::problem::Source;
use crate::{Result, answer, compare, export, language};

const EXAMPLES: &str = "Examples:
  certify conversion unknown.xml unknown.bin
  certify export unknown.bin > exported.xml
  solver unknown | certify answer unknown.xml -

XML is XCSP 2.x or XCSP3, or else a .wcsp or .cfn file. It may be compressed, and - is standard input.
The exit status is 0 only if the check passes.";

/// Checks Arcwise's conversions and answers, by code that shares nothing with convert or solver
#[derive(Parser)]
#[command(name = "certify", version, after_help = EXAMPLES)]
enum Command {
    /// Write the instance that a native file stands for, in its own language, to standard output
    Export { native: PathBuf },
    /// Check that a native file states the problem of an XML file, and nothing else
    Conversion { xml: PathBuf, native: PathBuf },
    /// Check a solver's standard output or solution file against the XML
    Answer { xml: PathBuf, output: PathBuf },
}

/// Runs `certify` on the arguments of the process.
pub fn main() -> ExitCode {
    main_as("certify", std::env::args_os().skip(1))
}

/// The definition of the command line, for shell completions.
#[doc(hidden)]
pub fn command() -> clap::Command {
    Command::command()
}

/// Runs `certify` on the arguments that follow the program's name. Help and usage call it `program`.
#[doc(hidden)]
pub fn main_as(program: &str, arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let examples = EXAMPLES.replace("certify", program);
    let definition = command().bin_name(program).no_binary_name(true).after_help(examples);
    let parsed = definition.try_get_matches_from(arguments).and_then(|matches| Command::from_arg_matches(&matches));
    let outcome = run(parsed.unwrap_or_else(|error| error.exit())).and_then(|report| {
        let mut out = io::stdout().lock();
        match out.write_all(report.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("standard output: {error}")),
            _ => Ok(()),
        }
    });
    let Err(message) = outcome else { return ExitCode::SUCCESS };
    let _ = writeln!(io::stderr(), "{message}");
    ExitCode::FAILURE
}

fn run(command: Command) -> Result<String> {
    match command {
        Command::Export { native } => {
            let recorded = native::read(&read(&native)?).map_err(about(&native))?;
            export::write(&recorded.problem).map_err(about(&native))
        }
        Command::Conversion { xml, native } => {
            let mut stated = read_instance(&xml)?.problem;
            let Native { version, problem, account } = native::read(&read(&native)?).map_err(about(&native))?;
            if version == 1 {
                native::restate_in_version_1(&mut stated);
            }
            compare::same(&stated, &problem).map_err(about(&native))?;
            Ok(format!("{} states the problem of {}, and nothing else.\n{account}", native.display(), xml.display()))
        }
        Command::Answer { xml, output } => {
            let source = read_instance(&xml)?;
            answer::check(&source, &String::from_utf8_lossy(&read(&output)?)).map_err(about(&output))
        }
    }
}

fn read_instance(path: &Path) -> Result<Source> {
    language::read(&read(path)?).map_err(|fault| format!("{}:{}: {}", path.display(), fault.line, fault.message))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut piped = Vec::new();
    let bytes = if path == "-" { io::stdin().read_to_end(&mut piped).map(|_| piped) } else { std::fs::read(path) };
    bytes.map_err(|error| about(path)(error.to_string()))
}

fn about(path: &Path) -> impl Fn(String) -> String {
    move |message| format!("{}: {message}", path.display())
}
