//! Solves all the instances in a directory, each in a process of its own, so that its limits are its own too.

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
use rayon::iter::{ParallelBridge, ParallelIterator};
use results::Results;
use runner::Runner;
use walkdir::WalkDir;

use crate::{complain, fail, refuse};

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
        match self.solve_each(directory, &runner, matches.get_flag("json"), matches.get_flag("quiet")) {
            Ok(0) => ExitCode::SUCCESS,
            Ok(_) => ExitCode::FAILURE,
            Err(message) => fail(&message),
        }
    }

    /// Returns how many failed.
    fn solve_each(&self, directory: &Path, runner: &Runner, as_json: bool, is_quiet: bool) -> Result<usize, String> {
        let mut instances = find(directory)?;
        instances.retain(|path| self.shard.is_none_or(|shard| shard.holds(&as_native(path))));
        let (results, in_shard) = (Results::open(self.results.as_deref(), as_json)?, instances.len());
        instances.retain(|path| !results.has(path));

        let jobs = self.jobs.map_or(1, NonZeroUsize::get).min(instances.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|error| format!("cannot start {jobs} jobs: {error}"))?;
        let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(instances.len() as u64) };
        bar.set_style(ProgressStyle::with_template("[{bar:30}] {pos}/{len} {elapsed}").expect("the template is valid"));
        bar.tick();
        let solve_one = |instance: &PathBuf| {
            let run = runner.run(&directory.join(instance))?;
            bar.suspend(|| {
                run.complaint.lines().for_each(complain);
                results.add(instance, run.answer)
            })?;
            bar.inc(1);
            Ok(usize::from(run.has_failed))
        };
        let failed: Result<usize, String> = pool.install(|| instances.iter().par_bridge().map(solve_one).sum());
        bar.finish_and_clear();
        let failed = failed?;
        if !is_quiet || failed > 0 {
            let (run, earlier) = (instances.len() - failed, in_shard - instances.len());
            complain(&format!("{run} run, {earlier} done before, {failed} failed"));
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
        true => Err(format!("{}: found no .xml, .wcsp or .bin file, plain or compressed", directory.display())),
        false => Ok(files),
    }
}

/// An instance and its native file are in the same shard, here and for `convert`.
fn as_native(path: &Path) -> PathBuf {
    if is_instance(path) { native_name(path) } else { path.into() }
}
