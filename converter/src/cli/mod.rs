//! The `convert` program.

mod batch;
mod file;
mod output;
mod progress;
mod suite;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::input::STANDARD_STREAM;
use suite::Shard;

const EXAMPLES: &str = "\
Examples:
  convert                                     unknown.xml to unknown.bin
  convert queens.xml.bz2                      writes queens.bin beside it
  generate | convert - -o queens.bin          from standard input
  convert suites --out-dir native             every instance under suites/
  convert suites --out-dir native --shard 2/8 the second of eight parts";

/// Transcribes XCSP 2.0 and 2.1 instances into Arcwise's native file.
#[derive(Parser)]
#[command(name = "convert", version, after_help = EXAMPLES)]
struct Arguments {
    /// An XML file, plain or as .gz, .bz2, .xz or .lzma, or - for standard input. With --out-dir, any number of
    /// files and directories
    #[arg(value_name = "INPUT", default_value = "unknown.xml")]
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
    let arguments = Arguments::parse();
    let succeeded = match (&arguments.out_dir, &arguments.inputs[..]) {
        (Some(out_dir), _) => batch::run(&arguments, out_dir),
        (None, [input]) if !input.is_dir() => convert_one(input, &arguments),
        (None, _) => {
            let message = "a directory or several inputs need --out-dir";
            Arguments::command().error(ErrorKind::MissingRequiredArgument, message).exit()
        }
    };
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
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
