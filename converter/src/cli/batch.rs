//! Converts whole suites, several files at once.

use std::cmp::Reverse;
use std::fs;
use std::num::NonZeroUsize;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use arcwise_format::Native;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::progress::{Outcome, Progress};
use super::suite::Suite;
use super::{Arguments, file, report};
use crate::error::{Error, Fault};

/// Returns whether every file was converted or up to date.
pub fn run(program: &str, arguments: &Arguments, out_dir: &Path) -> bool {
    let Suite { inputs, clashes, unreadable } = Suite::find(&arguments.inputs);
    if !clashes.is_empty() {
        clashes.iter().for_each(report);
        report(format!("{program}: nothing was converted"));
        return false;
    }
    if inputs.is_empty() && unreadable.is_empty() {
        report(format!("{program}: found no .xml or .wcsp file, plain or as .gz, .bz2, .xz or .lzma"));
        return false;
    }
    let mut jobs: Vec<(PathBuf, PathBuf)> = inputs
        .into_iter()
        .filter(|(output, _)| arguments.shard.is_none_or(|shard| shard.holds(output)))
        .map(|(output, input)| (input, out_dir.join(output)))
        .collect();
    // The largest go first, so that no thread is left alone with one at the end.
    jobs.sort_by_cached_key(|(input, _)| Reverse(fs::metadata(input).map_or(0, |metadata| metadata.len())));

    let threads = arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let pool = match rayon::ThreadPoolBuilder::new().num_threads(threads.min(jobs.len()).max(1)).build() {
        Ok(pool) => pool,
        Err(error) => {
            report(format!("{program}: cannot start {threads} jobs: {error}"));
            return false;
        }
    };
    let progress = Progress::new(jobs.len() + unreadable.len(), arguments.quiet);
    unreadable.into_iter().for_each(|error| progress.record(Outcome::Failed(error)));
    pool.install(|| jobs.iter().par_bridge().for_each(|(input, output)| progress.record(update(input, output))));
    progress.finish()
}

fn update(input: &Path, output: &Path) -> Outcome {
    if is_up_to_date(input, output) {
        return Outcome::UpToDate;
    }
    create_parent(output).and_then(|()| file::convert(input, output)).map_or_else(Outcome::Failed, Outcome::Converted)
}

fn create_parent(output: &Path) -> Result<(), Error> {
    let parent = output.parent().unwrap_or(output);
    fs::create_dir_all(parent)
        .map_err(|error| Fault::general(format!("cannot create it: {error}")).in_file(parent.display()))
}

/// Whether `output` is a valid native file, written since `input` last changed. That is its status-change time,
/// which also moves when `tar` or `cp -p` puts an older file in its place.
fn is_up_to_date(input: &Path, output: &Path) -> bool {
    let (Ok(xml), Ok(native)) = (fs::metadata(input), fs::metadata(output)) else { return false };
    let changed = (xml.ctime(), xml.ctime_nsec()).max((xml.mtime(), xml.mtime_nsec()));
    native.is_file() && (native.mtime(), native.mtime_nsec()) >= changed && Native::open(output).is_ok()
}
