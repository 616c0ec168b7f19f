//! The limits on CPU time and address space, which the kernel enforces for us.

use std::time::Duration;

use nix::sys::resource::{Resource, getrlimit, rlim_t, setrlimit};
use nix::sys::signal::{SigEvent, SigevNotify, Signal};
use nix::sys::timer::{Expiration, Timer, TimerSetTimeFlags};
use nix::time::ClockId;

/// The run ends early by this fraction of its limit, so that its answer is out before a harness steps in...
const MARGIN_DIVISOR: u32 = 50;
/// ...but by no more than this.
const MAX_MARGIN: Duration = Duration::from_secs(1);

/// From now on SIGXCPU marks the time limit, and an allocation beyond the memory limit fails.
pub fn impose(time: Option<Duration>, memory: Option<u64>) -> Result<(), String> {
    time.map_or(Ok(()), limit_time).map_err(|error| format!("cannot set the time limit: {error}"))?;
    memory.map_or(Ok(()), limit_memory).map_err(|error| format!("cannot set the memory limit: {error}"))
}

/// The CPU time that the process has used.
pub fn cpu_seconds() -> f64 {
    ClockId::CLOCK_PROCESS_CPUTIME_ID.now().map_or(0.0, |time| Duration::from(time).as_secs_f64())
}

fn limit_time(limit: Duration) -> nix::Result<()> {
    // A deadline of zero would switch the timer off.
    let deadline = (limit - (limit / MARGIN_DIVISOR).min(MAX_MARGIN)).max(Duration::from_nanos(1));
    let event = SigEvent::new(SigevNotify::SigevSignal { signal: Signal::SIGXCPU, si_value: 0 });
    let mut timer = Timer::new(ClockId::CLOCK_PROCESS_CPUTIME_ID, event)?;
    timer.set(Expiration::OneShot(deadline.into()), TimerSetTimeFlags::TFD_TIMER_ABSTIME)?;
    std::mem::forget(timer);
    Ok(())
}

/// A harness that only watches our size would kill us without an answer. A failed allocation lets us give one.
fn limit_memory(bytes: u64) -> nix::Result<()> {
    let (soft, hard) = getrlimit(Resource::RLIMIT_AS)?;
    setrlimit(Resource::RLIMIT_AS, rlim_t::try_from(bytes).map_or(soft, |bytes| soft.min(bytes)), hard)
}
