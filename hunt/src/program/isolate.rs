//! Runs a check in a child process, so that a panic, a crash or an endless loop is a finding like any other.

use std::io::{self, Read, Write};
use std::{panic, process};

use nix::sys::resource::{Resource, rlim_t, setrlimit};
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{ForkResult, fork};

use crate::trial::Fault;

/// The CPU time for all the trials of one case.
const MAX_SECONDS: rlim_t = 10;
/// The competition's address space.
const MAX_BYTES: rlim_t = 900 << 20;

/// The calling process must have one thread.
pub fn isolated(check: impl FnOnce() -> Result<u64, Fault>) -> io::Result<Result<u64, Fault>> {
    let (mut reader, writer) = io::pipe()?;
    // SAFETY: with one thread, the child inherits no lock that is held.
    let ForkResult::Parent { child } = unsafe { fork() }? else { answer(check, writer) };
    drop(writer);
    let mut message = String::new();
    reader.read_to_string(&mut message)?;
    let status = waitpid(child, None)?;
    Ok(match (message.split_once('\n'), status) {
        (Some((kind, detail)), _) => Err(Fault::new(kind, detail)),
        (None, WaitStatus::Signaled(_, signal, _)) => Err(Fault::new("killed", signal)),
        (None, _) => message.parse().map_err(|_| Fault::new("no report", format!("{status:?}"))),
    })
}

/// Writes a number, or a fault's kind and detail on two lines.
fn answer(check: impl FnOnce() -> Result<u64, Fault>, mut writer: io::PipeWriter) -> ! {
    // A lower limit from outside makes these fail, and serves as well.
    let _ = setrlimit(Resource::RLIMIT_CPU, MAX_SECONDS, MAX_SECONDS + 1);
    let _ = setrlimit(Resource::RLIMIT_AS, MAX_BYTES, MAX_BYTES);
    let _ = setrlimit(Resource::RLIMIT_CORE, 0, 0);
    if let Ok(writer) = writer.try_clone() {
        panic::set_hook(Box::new(move |panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            let _ = write!(&writer, "panic at {place}\n{}", panic.to_string().replace('\n', " "));
            process::exit(1)
        }));
    }
    let _ = match check() {
        Ok(undecided) => write!(writer, "{undecided}"),
        Err(fault) => write!(writer, "{}\n{}", fault.kind, fault.detail),
    };
    process::exit(0)
}
