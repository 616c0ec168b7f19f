//! Solves all the instances in a directory, each in a process of its own, so that its limits are its own too.

mod journal;
mod line;
mod results;
mod runner;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arcwise_converter::{Shard, is_instance, native_name};
use clap::{ArgMatches, Args, Command};
use indicatif::{ProgressBar, ProgressStyle};
use line::Layout;
use rayon::iter::{ParallelBridge, ParallelIterator};
use results::Results;
use runner::Runner;
use walkdir::WalkDir;

use crate::{complain, fail, refuse};

/// The flags that change what a line of results means, by their ids.
const GOALS: [(&str, &str); 2] = [("count", "--count"), ("max_csp", "--max-csp")];

#[derive(Args)]
#[command(next_help_heading = "For a directory")]
pub struct Suite {
    /// Instances to solve at once [default: 1]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Solve only part I of N, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Append the lines to this file, and skip the instances that it has [default: standard output]
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
}

impl Suite {
    pub fn is_asked_for(&self) -> bool {
        self.jobs.is_some() || self.shard.is_some() || self.results.is_some()
    }

    pub fn solve(
        &self,
        directory: &Path,
        launcher: &[OsString],
        matches: &ArgMatches,
        command: &mut Command,
    ) -> ExitCode {
        let runner = Runner::new(launcher, matches).unwrap_or_else(|why| refuse(command, &why));
        match self.solve_each(directory, &runner, matches) {
            Ok(0) => ExitCode::SUCCESS,
            Ok(_) => ExitCode::FAILURE,
            Err(message) => fail(&message),
        }
    }

    /// Returns how many failed.
    fn solve_each(&self, directory: &Path, runner: &Runner, matches: &ArgMatches) -> Result<usize, String> {
        let layout = if matches.get_flag("json") { Layout::Json } else { Layout::Columns };
        let goal = GOALS.into_iter().find(|(id, _)| matches.get_flag(id)).map_or("", |(_, flag)| flag);
        let (is_quiet, mut instances) = (matches.get_flag("quiet"), find(directory)?);
        let results = Results::open(self.results.as_deref(), layout, goal, &instances)?;
        instances.retain(|path| self.shard.is_none_or(|shard| shard.holds(&as_native(path))));
        let in_shard = instances.len();
        instances.retain(|path| results.has(path) != Ok(true));

        let jobs = self.jobs.map_or(1, NonZeroUsize::get).min(instances.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|error| format!("cannot start {jobs} jobs: {error}"))?;
        let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(instances.len() as u64) };
        bar.set_style(ProgressStyle::with_template("[{bar:30}] {pos}/{len} {elapsed}").expect("the template is valid"));
        bar.tick();
        // Gives whether it failed, unless another run on the same file has solved it by now.
        let solve_one = |instance: &PathBuf| {
            let run = (!results.has(instance)?).then(|| runner.run(&directory.join(instance))).transpose()?;
            bar.inc(1);
            let Some(run) = run else { return Ok(None) };
            bar.suspend(|| {
                run.complaint.lines().for_each(complain);
                results.add(instance, run.answer).map(|()| Some(run.has_failed))
            })
        };
        let outcomes: Result<Vec<_>, String> = pool.install(|| instances.iter().par_bridge().map(solve_one).collect());
        bar.finish_and_clear();

        let outcomes = outcomes?;
        let [run, failed] = [false, true].map(|kind| outcomes.iter().filter(|&&it| it == Some(kind)).count());
        if !is_quiet || failed > 0 {
            complain(&format!("{run} run, {} done before, {failed} failed", in_shard - run - failed));
        }
        Ok(failed)
    }
}

/// The instances under a directory, by their paths from it. A native file beside its source is not another one.
fn find(directory: &Path) -> Result<Vec<PathBuf>, String> {
    let mut files = Vec::new();
    let walk = WalkDir::new(directory).follow_links(true).min_depth(1).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| !entry.file_name().as_bytes().starts_with(b".")) {
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) if error.loop_ancestor().is_some() => continue,
            // A link to nothing fails as one instance, if it is named as one.
            Err(error) => error.path().filter(|path| !path.is_dir()).ok_or_else(|| error.to_string())?.into(),
        };
        files.extend(path.strip_prefix(directory).map(PathBuf::from));
    }
    let converted: BTreeSet<PathBuf> =
        files.iter().filter(|path| is_instance(path)).map(|path| native_name(path)).collect();
    files.retain(|path| is_instance(path) || (path.extension() == Some("bin".as_ref()) && !converted.contains(path)));
    match files.is_empty() {
        true => Err(format!("{}: found no .xml, .wcsp, .cfn or .bin file, plain or compressed", directory.display())),
        false => Ok(files),
    }
}

/// An instance and its native file are in the same shard, here and for `convert`.
fn as_native(path: &Path) -> PathBuf {
    if is_instance(path) { native_name(path) } else { path.into() }
}
