//! Ends the run from anywhere: the search's verdict, a signal, a failed allocation or a panic, on any thread.
//!
//! One thread at a time holds the report, and the first to finish it exits. A signal that finds it held leaves a
//! note, and its holder ends the run as soon as the line is whole. Nothing allocates while it holds the report, so a
//! failed allocation need wait only for another thread.

use std::sync::Mutex;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};
use std::time::Duration;

use nix::libc::{_exit, c_int, pthread_self};
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

use super::findings::Ending;
use super::limits::TIMER_SIGNAL;
use super::report::{FAILURE, Report};

const SIGNALS: [Signal; 5] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGXCPU, Signal::SIGALRM, TIMER_SIGNAL];
const NOBODY: usize = 0;
const PAUSE: Duration = Duration::from_millis(1);

/// The thread that holds the report. A signal handler may use an atomic, and can tell whether it interrupted that one.
static HOLDER: AtomicUsize = AtomicUsize::new(NOBODY);
/// Only its holder locks it, so the lock is never waited for.
static REPORT: Mutex<Option<Report>> = Mutex::new(None);
static IS_ARMED: AtomicBool = AtomicBool::new(false);
/// The signal that found the report held, or 0.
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
    IS_ARMED.store(true, SeqCst);
    let describe_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        describe_panic(panic);
        end(Ending::Bug)
    }));
    handle_signals().map_err(|error| format!("cannot handle signals: {error}"))
}

/// Whether this process is the program, as opposed to one that uses the library.
pub fn is_armed() -> bool {
    IS_ARMED.load(SeqCst)
}

fn handle_signals() -> nix::Result<()> {
    let handled = SIGNALS.map(|signal| (signal, SigHandler::Handler(on_signal)));
    // A limit on the size of files then shows as a failed write.
    let others = [(Signal::SIGXFSZ, SigHandler::SigIgn), (Signal::SIGBUS, SigHandler::Handler(on_bus_error))];
    for (signal, handler) in handled.into_iter().chain(others) {
        // SAFETY: the handlers use atomics and system calls only, and never wait for the thread that they interrupt.
        unsafe { sigaction(signal, &SigAction::new(handler, SaFlags::SA_RESTART, SigSet::empty())) }?;
    }
    SigSet::from_iter(SIGNALS).thread_unblock()
}

extern "C" fn on_signal(signal: c_int) {
    PENDING.store(signal, SeqCst);
    _ = hold(&mut |report| exit(report.finish(ending_by(signal))));
}

/// The native file is mapped, and a page of it is gone.
extern "C" fn on_bus_error(_: c_int) {
    end(Ending::InstanceLost)
}

fn ending_by(signal: c_int) -> Ending {
    if [Signal::SIGXCPU, Signal::SIGALRM, TIMER_SIGNAL].iter().any(|&timer| timer as c_int == signal) {
        Ending::TimeLimit
    } else {
        Ending::Signal
    }
}

/// Changes the report, safe from signals. `change` must not allocate.
pub fn update(change: impl FnOnce(&mut Report)) {
    let mut change = Some(change);
    wait_and_hold(&mut |report| {
        change.take().into_iter().for_each(|change| change(report));
        if report.is_cut_off() {
            exit(report.finish(Ending::CutOff));
        }
    });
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
    wait_and_hold(&mut |report| exit(report.finish(ending)));
    exit(FAILURE)
}

/// Does nothing if this thread holds the report already.
fn wait_and_hold(action: &mut dyn FnMut(&mut Report)) {
    while hold(action).is_err_and(|holder| holder != this_thread()) {
        std::thread::sleep(PAUSE);
    }
}

/// Acts on the report, or tells who holds it.
fn hold(action: &mut dyn FnMut(&mut Report)) -> Result<(), usize> {
    HOLDER.compare_exchange(NOBODY, this_thread(), SeqCst, SeqCst)?;
    if let Ok(Some(report)) = REPORT.try_lock().as_deref_mut() {
        action(report);
    }
    HOLDER.store(NOBODY, SeqCst);
    Ok(())
}

fn this_thread() -> usize {
    // SAFETY: it has no precondition, and a signal handler may call it.
    unsafe { pthread_self() as usize }
}

fn exit(status: c_int) -> ! {
    // SAFETY: `_exit` has no precondition. Unlike `exit` it runs no clean-up, so a signal handler may call it.
    unsafe { _exit(status) }
}
