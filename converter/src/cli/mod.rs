//! The `convert` program.

mod batch;
mod file;
mod output;
mod progress;
mod suite;

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Command, CommandFactory, FromArgMatches, Parser};

use crate::input::STANDARD_STREAM;
pub use suite::{Shard, is_instance, native_name};

const DEFAULT_INPUT: &str = "unknown.xml";

const EXAMPLES: &str = "\
Examples:
  convert                                     unknown.xml to unknown.bin
  convert queens.xml.bz2                      writes queens.bin beside it
  generate | convert - -o queens.bin          from standard input
  convert suites --out-dir native             every instance under suites/
  convert suites --out-dir native --shard 2/8 the second of eight parts";

/// Transcribes XCSP3, XCSP 2.x, .wcsp and .cfn instances into Arcwise's native file.
#[derive(Parser)]
#[command(name = "convert", version)]
struct Arguments {
    /// An instance, plain or as .gz, .bz2, .xz or .lzma, or - for standard input. With --out-dir, any number of
    /// files and directories [default: unknown.xml, here or else in $HOME]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The native file, or - for standard output [default: NAME.bin beside NAME.xml]
    #[arg(short, long, conflicts_with = "out_dir")]
    output: Option<PathBuf>,
    /// Convert all the inputs into this directory, mirroring their trees
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// Files to convert at once [default: the number of cores]
    #[arg(short, long, value_name = "N", requires = "out_dir")]
    jobs: Option<NonZeroUsize>,
    /// Convert only part I of N, counting from 1
    #[arg(long, value_name = "I/N", requires = "out_dir")]
    shard: Option<Shard>,
    /// Print errors only
    #[arg(short, long)]
    quiet: bool,
}

/// Runs `convert` on the arguments of the process.
pub fn main() -> ExitCode {
    run("convert", std::env::args_os().skip(1))
}

/// The definition of the command line. Its usage and examples call it `program`, such as `arcwise convert`.
pub fn command(program: &str) -> Command {
    let examples = EXAMPLES.replace(" convert ", &format!(" {program} "));
    Arguments::command().bin_name(program).after_help(examples)
}

/// Runs the command on `arguments`, which do not include the program's name. It never exits the process.
pub fn run(program: &str, arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    match try_run(program, arguments) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(usage) => {
            let _ = usage.print();
            ExitCode::from(usage.exit_code() as u8)
        }
    }
}

/// Returns whether all was converted. Help and the version come as errors, as clap has them.
fn try_run(program: &str, arguments: impl IntoIterator<Item = OsString>) -> Result<bool, clap::Error> {
    let mut command = command(program);
    let matches = command.try_get_matches_from_mut(std::iter::once(program.into()).chain(arguments))?;
    let mut arguments = Arguments::from_arg_matches(&matches)?;
    if arguments.inputs.is_empty() {
        arguments.inputs.push(default_input());
    }
    match (&arguments.out_dir, &arguments.inputs[..]) {
        (Some(out_dir), _) => Ok(batch::run(program, &arguments, out_dir)),
        (None, [input]) if !input.is_dir() => Ok(convert_one(input, &arguments)),
        (None, _) => {
            Err(command.error(ErrorKind::MissingRequiredArgument, "a directory or several inputs need --out-dir"))
        }
    }
}

fn default_input() -> PathBuf {
    let at_home = std::env::var_os("HOME").map(|home| Path::new(&home).join(DEFAULT_INPUT));
    at_home.filter(|path| !Path::new(DEFAULT_INPUT).exists() && path.exists()).unwrap_or_else(|| DEFAULT_INPUT.into())
}

fn convert_one(input: &Path, arguments: &Arguments) -> bool {
    let beside = || if input == Path::new(STANDARD_STREAM) { input.into() } else { suite::native_name(input) };
    match file::convert(input, &arguments.output.clone().unwrap_or_else(beside)) {
        Ok(warnings) => {
            warnings.iter().filter(|_| !arguments.quiet).for_each(report);
            true
        }
        Err(error) => {
            report(error);
            false
        }
    }
}

/// Writes a line to standard error in one piece. Unlike `eprintln!`, it does not panic on a closed pipe.
fn report(line: impl std::fmt::Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
