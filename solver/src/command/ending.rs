//! Ends the run from anywhere: the search's verdict, a signal, a failed allocation or a panic.
//!
//! There is one thread. A signal that finds the report in use leaves a note, and its user ends the run as soon as
//! the line is whole. Nothing allocates while it holds the report, so a failed allocation always finds it free.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

use nix::libc::{_exit, c_int};
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

use super::findings::Ending;
use super::report::{FAILURE, Report};

const SIGNALS: [Signal; 3] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGXCPU];

/// Never waited for: `try_lock` is one atomic instruction, which a signal handler may use.
static REPORT: Mutex<Option<Report>> = Mutex::new(None);
/// The signal that found the report in use, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// Holds signals back until [`arm`].
pub fn postpone_signals() {
    // This fails only for an invalid set.
    let _ = SigSet::from_iter(SIGNALS).thread_block();
}

/// From now on every way to end goes through the report.
pub fn arm(report: Report) -> Result<(), String> {
    if let Ok(mut slot) = REPORT.try_lock() {
        *slot = Some(report);
    }
    let describe_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        describe_panic(panic);
        end(Ending::Bug)
    }));
    handle_signals().map_err(|error| format!("cannot handle signals: {error}"))
}

fn handle_signals() -> nix::Result<()> {
    let handled = SIGNALS.map(|signal| (signal, SigHandler::Handler(on_signal)));
    // A limit on the size of files then shows as a failed write.
    for (signal, handler) in handled.into_iter().chain([(Signal::SIGXFSZ, SigHandler::SigIgn)]) {
        // SAFETY: the handler uses atomics and system calls only. It neither allocates nor waits for a lock.
        unsafe { sigaction(signal, &SigAction::new(handler, SaFlags::SA_RESTART, SigSet::empty())) }?;
    }
    SigSet::from_iter(SIGNALS).thread_unblock()
}

extern "C" fn on_signal(signal: c_int) {
    PENDING.store(signal, SeqCst);
    end_unless_busy(ending_by(signal));
}

fn ending_by(signal: c_int) -> Ending {
    if signal == Signal::SIGXCPU as c_int { Ending::TimeLimit } else { Ending::Signal }
}

/// Changes the report, safe from signals. `change` must not allocate.
pub fn update(change: impl FnOnce(&mut Report)) {
    if let Ok(Some(report)) = REPORT.try_lock().as_deref_mut() {
        change(report);
        if report.is_cut_off() {
            exit(report.finish(Ending::CutOff));
        }
    }
    match PENDING.load(SeqCst) {
        0 => {}
        signal => end(ending_by(signal)),
    }
}

/// Ends the `solver` program with the best answer so far. Its allocator calls this in place of returning null.
pub fn out_of_memory() -> ! {
    end(Ending::OutOfMemory)
}

pub fn end(ending: Ending) -> ! {
    end_unless_busy(ending);
    exit(FAILURE)
}

fn end_unless_busy(ending: Ending) {
    if let Ok(Some(report)) = REPORT.try_lock().as_deref_mut() {
        exit(report.finish(ending));
    }
}

fn exit(status: c_int) -> ! {
    // SAFETY: `_exit` has no precondition. Unlike `exit` it runs no clean-up, so a signal handler may call it.
    unsafe { _exit(status) }
}
