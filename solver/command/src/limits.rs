//! The limits on time and address space, which the kernel enforces for us. They are for all threads together.

use std::time::Duration;

use nix::sys::resource::{Resource, getrlimit, rlim_t, setrlimit};
use nix::sys::signal::Signal;
use nix::time::ClockId;

/// What marks the time limit.
pub const TIMER_SIGNAL: Signal = if cfg!(target_os = "linux") { Signal::SIGXCPU } else { Signal::SIGPROF };
/// The run ends early by this fraction of its limit, so that its answer is out before a harness steps in...
const MARGIN_DIVISOR: u32 = 50;
/// ...but by no more than this.
const MAX_MARGIN: Duration = Duration::from_secs(1);

/// From now on a signal marks the time limit, and an allocation beyond the memory limit fails.
pub fn impose(time: Option<Duration>, wall: Option<Duration>, memory: Option<u64>) -> Result<(), String> {
    share_one_arena();
    let deadline = |limit: Duration| limit - (limit / MARGIN_DIVISOR).min(MAX_MARGIN);
    let on_the_wall = wall.map_or(Ok(()), |limit| start_interval_timer(nix::libc::ITIMER_REAL, deadline(limit)));
    time.map(deadline)
        .map_or(Ok(()), start_timer)
        .and(on_the_wall)
        .map_err(|error| format!("cannot set the time limit: {error}"))?;
    // macOS does not enforce a limit on address space, and may refuse to set one.
    let memory = memory.filter(|_| !cfg!(target_vendor = "apple"));
    memory.map_or(Ok(()), limit_memory).map_err(|error| format!("cannot set the memory limit: {error}"))
}

/// The CPU time that the process has used.
pub fn cpu_seconds() -> f64 {
    ClockId::CLOCK_PROCESS_CPUTIME_ID.now().map_or(0.0, |time| Duration::from(time).as_secs_f64())
}

#[cfg(target_os = "linux")]
fn start_timer(deadline: Duration) -> nix::Result<()> {
    use nix::sys::signal::{SigEvent, SigevNotify};
    use nix::sys::timer::{Expiration, Timer, TimerSetTimeFlags};

    // A deadline of zero would switch the timer off.
    let deadline = deadline.max(Duration::from_nanos(1));
    let event = SigEvent::new(SigevNotify::SigevSignal { signal: TIMER_SIGNAL, si_value: 0 });
    let mut timer = Timer::new(ClockId::CLOCK_PROCESS_CPUTIME_ID, event)?;
    timer.set(Expiration::OneShot(deadline.into()), TimerSetTimeFlags::TFD_TIMER_ABSTIME)?;
    std::mem::forget(timer);
    Ok(())
}

/// macOS has no `timer_create`. Its profiling timer counts the same time, from now on.
#[cfg(not(target_os = "linux"))]
fn start_timer(deadline: Duration) -> nix::Result<()> {
    start_interval_timer(nix::libc::ITIMER_PROF, deadline.saturating_sub(Duration::from_secs_f64(cpu_seconds())))
}

fn start_interval_timer(which: nix::libc::c_int, left: Duration) -> nix::Result<()> {
    use nix::libc::{itimerval, setitimer, timeval};

    // Zero would switch the timer off, and macOS refuses more than three years.
    let left = left.clamp(Duration::from_micros(1), Duration::from_secs(100_000_000));
    let it_value = timeval { tv_sec: left.as_secs() as _, tv_usec: left.subsec_micros() as _ };
    let timer = itimerval { it_interval: timeval { tv_sec: 0, tv_usec: 0 }, it_value };
    // SAFETY: the first pointer is to a whole value, and the second may be null.
    nix::errno::Errno::result(unsafe { setitimer(which as _, &timer, std::ptr::null_mut()) }).map(drop)
}

/// A harness that only watches our size would kill us without an answer. A failed allocation lets us give one.
fn limit_memory(bytes: u64) -> nix::Result<()> {
    let (soft, hard) = getrlimit(Resource::RLIMIT_AS)?;
    setrlimit(Resource::RLIMIT_AS, rlim_t::try_from(bytes).map_or(soft, |bytes| soft.min(bytes)), hard)
}

/// glibc would set 64 MiB of address space aside for each further thread, and keep what one frees from the others.
fn share_one_arena() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only sets a parameter of the allocator, and no other thread runs yet.
    unsafe {
        nix::libc::mallopt(nix::libc::M_ARENA_MAX, 1);
    }
}
