//! The command line, the environment and the file of flags.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::ErrorKind::NotFound;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use arcwise_interface::{Engine, Goal, Options, Technique};
use clap::error::ErrorKind::ArgumentConflict;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches, Parser, value_parser};

/// Beside the executable. Its words come before the arguments.
const FLAGS_FILE: &str = "solver.flags";
/// The stem by which the competition names its instance.
const COMPETITION_STEM: &str = "unknown";
/// A longer time limit is cut to this, about 30 years, which a 32-bit timer still holds.
const MAX_SECONDS: f64 = 1e9;
/// Each thread has a stack and engines of its own, so a mistyped number must not be obeyed.
const MAX_THREADS: i64 = 256;

const ONE_INSTANCE: &str = "\
give one instance, and perhaps a number of seconds. `arcwise solve DIR` solves all the instances in a directory";

const EXAMPLES: &str = "\
Examples:
  solver queens.xml                    one solution, or a proof that there is none
  solver queens 60 --memlimit 900      queens.bin or queens.xml, within 60 s and 900 MiB
  solver queens.xml.xz --count         the number of solutions
  solver meetings.xml --max-csp --json the best assignment, by variable name
  solver unknown 1200                  the competition's form: also writes $HOME/solution";

/// Solves a satisfaction, optimisation, weighted or Max-CSP instance.
#[derive(Parser)]
#[command(name = "solver", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Arguments {
    /// A native, XCSP3, XCSP 2.x, .wcsp or .cfn file, - for standard input, or a stem: NAME means NAME.bin or a newer NAME.xml
    pub instance: PathBuf,
    /// The same as --time-limit
    #[arg(value_name = "TIME")]
    time_word: Option<OsString>,
    #[arg(hide = true)]
    further_words: Vec<OsString>,
    /// The limit in CPU seconds, of all threads together [default: the lesser of $TIMEOUT and $TIMELIMIT, or none]
    #[arg(long = "time-limit", value_name = "SECONDS", value_parser = seconds)]
    pub time: Option<Duration>,
    /// The limit in seconds on the wall clock
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub wall_limit: Option<Duration>,
    /// Satisfy as many constraints as possible
    #[arg(long, group = "goal")]
    max_csp: bool,
    /// List every solution
    #[arg(long, group = "goal", conflicts_with_all = ["incomplete", "solution_file"])]
    all: bool,
    /// Count the solutions
    #[arg(long, group = "goal", conflicts_with_all = ["incomplete", "solution_file"])]
    count: bool,
    /// If there is no solution, show a minimal set of constraints that clash
    #[arg(long, conflicts_with_all = ["max_csp", "all", "count", "incomplete"])]
    explain: bool,
    /// Search locally, and never claim that there is no solution
    #[arg(long)]
    incomplete: bool,
    /// The limit on address space [default: $MEMLIMIT, or none]
    #[arg(long, value_name = "MIB", value_parser = mebibytes)]
    memlimit: Option<u64>,
    /// Also write the answer to this file
    #[arg(long, value_name = "PATH")]
    solution_file: Option<PathBuf>,
    /// Print each better assignment at once, for a harness that kills without SIGTERM
    #[arg(long, conflicts_with_all = ["json", "all", "count"])]
    pub no_signals: bool,
    /// Print one JSON object: the status, the values by variable name, and statistics
    #[arg(long)]
    pub json: bool,
    /// Print no comments and no statistics
    #[arg(short, long)]
    pub quiet: bool,

    /// Print what presolve and each engine do, and a table of the engines at the end
    #[arg(long)]
    pub log: bool,
    /// Another seed gives another search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Search on so many threads. The same number gives the same answer
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
    threads: u16,
    /// Use this engine alone
    #[arg(long)]
    engine: Option<Engine>,
    /// Switch these techniques off, to measure what they are worth
    #[arg(long, value_name = "TECHNIQUE,...", value_delimiter = ',')]
    without: Vec<Technique>,
    /// Called as `solver unknown TIME`, so that an exit status of 0 promises a solution file.
    #[arg(skip)]
    pub owes_solution_file: bool,
    /// `arcwise solve` prints to a terminal.
    #[arg(skip)]
    pub is_for_a_person: bool,
    /// What was parsed, for its usage line.
    #[arg(skip)]
    command: Command,
}

/// The arguments and flags of `solver`.
pub fn definition() -> Command {
    Arguments::command()
}

impl Arguments {
    /// Exits on a wrong command line, `--help` or `--version`.
    pub fn of_process() -> Result<Arguments, String> {
        let (mut given, mut command) = (env::args_os(), definition());
        let matches = command.try_get_matches_from_mut(given.next().into_iter().chain(standing_flags()?).chain(given));
        let mut arguments = Arguments::of_matches(command, &matches.unwrap_or_else(|error| error.exit()))?;
        arguments.owes_solution_file = arguments.instance == Path::new(COMPETITION_STEM)
            && arguments.time_word.is_some()
            && !(arguments.all || arguments.count);
        Ok(arguments)
    }

    /// For `arcwise solve`, which has no file of flags and no competition's form.
    pub fn of_subcommand(command: Command, matches: &ArgMatches) -> Result<Arguments, String> {
        let mut arguments = Arguments::of_matches(command, matches)?;
        arguments.is_for_a_person = io::stdout().is_terminal() && !(arguments.json || arguments.no_signals);
        Ok(arguments)
    }

    fn of_matches(command: Command, matches: &ArgMatches) -> Result<Arguments, String> {
        let mut arguments = Arguments::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
        arguments.command = command;
        if let Some(conflict) = arguments.engine_conflict() {
            arguments.refuse(conflict);
        }
        if let Some(word) = &arguments.time_word {
            let time = seconds(&word.to_string_lossy()).ok().filter(|_| arguments.further_words.is_empty());
            let word = arguments.further_words.last().unwrap_or(word);
            arguments.time =
                Some(time.unwrap_or_else(|| arguments.refuse(format!("unexpected {word:?}: {ONE_INSTANCE}"))));
        }
        if arguments.time.is_none() {
            let limits = [from_environment("TIMEOUT", seconds)?, from_environment("TIMELIMIT", seconds)?];
            arguments.time = limits.into_iter().flatten().min();
        }
        if arguments.memlimit.is_none() {
            arguments.memlimit = from_environment("MEMLIMIT", mebibytes)?;
        }
        Ok(arguments)
    }

    /// Exits as for any wrong command line.
    fn refuse(&self, why: impl Display) -> ! {
        self.command.clone().error(ArgumentConflict, why).exit()
    }

    /// A list of solutions shows its own progress.
    pub fn has_live_line(&self) -> bool {
        self.is_for_a_person && io::stderr().is_terminal() && !(self.quiet || self.all)
    }

    pub fn goal(&self) -> Goal {
        let goals = [(self.max_csp, Goal::MaxCsp), (self.all, Goal::List), (self.count, Goal::Count)];
        goals.into_iter().find_map(|(chosen, goal)| chosen.then_some(goal)).unwrap_or(Goal::Satisfy)
    }

    /// In bytes.
    pub fn memory_limit(&self) -> Option<u64> {
        self.memlimit.map(|mebibytes| mebibytes.saturating_mul(1 << 20))
    }

    pub fn solution_file(&self) -> Option<PathBuf> {
        let at_home = || Path::new(&env::var_os("HOME").unwrap_or_default()).join("solution");
        self.solution_file.clone().or_else(|| self.owes_solution_file.then(at_home))
    }

    pub fn options(&self) -> Options {
        let mut options = Options::of(self.goal(), &self.without);
        (options.incomplete, options.engine, options.explain) = (self.incomplete, self.engine, self.explain);
        (options.seed, options.threads, options.memory_limit) = (self.seed, self.threads.into(), self.memory_limit());
        options
    }

    /// Exits if a flag is given that only serves optimisation, for an instance that has no objective.
    pub fn expect_no_objective(&self) {
        let flags = [(self.no_signals, "--no-signals"), (self.engine == Some(Engine::Bound), "--engine bound")];
        if let Some((_, flag)) = flags.into_iter().find(|&(is_given, _)| is_given && !self.max_csp) {
            self.refuse(format!("{flag} needs --max-csp or an objective"));
        }
    }

    fn engine_conflict(&self) -> Option<&'static str> {
        match self.engine? {
            engine if engine != Engine::Tree && (self.all || self.count) => Some("only --engine tree lists or counts"),
            Engine::Local => None,
            _ if self.incomplete => Some("--incomplete allows no engine but local"),
            _ => None,
        }
    }
}

fn standing_flags() -> Result<Vec<OsString>, String> {
    // Without /proc, the name that the program was called by is the only clue to its place.
    let executable = env::current_exe().unwrap_or_else(|_| env::args_os().next().unwrap_or_default().into());
    let path = executable.with_file_name(FLAGS_FILE);
    match fs::read_to_string(&path) {
        Ok(text) => Ok(text.split_whitespace().map(OsString::from).collect()),
        Err(error) if error.kind() == NotFound => Ok(Vec::new()),
        Err(error) => Err(format!("{}: {error}", path.display())),
    }
}

/// An empty variable counts as unset.
fn from_environment<T>(name: &str, parse: fn(&str) -> Result<T, &'static str>) -> Result<Option<T>, String> {
    let value = env::var_os(name).unwrap_or_default();
    match value.to_string_lossy().trim() {
        "" => Ok(None),
        text => parse(text).map(Some).map_err(|expected| format!("{name} is {text:?}: {expected}")),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    seconds.map(|seconds| Duration::from_secs_f64(seconds.min(MAX_SECONDS))).ok_or("expected a number of seconds")
}

fn mebibytes(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&mebibytes| mebibytes > 0).ok_or("expected a whole number of MiB, at least 1")
}
