//! Starts each thread on a core of its own.
//!
//! Linux often starts a thread on its parent's core, and then takes some 4 ms to move one of the two
//! to an idle one. The library leaves that as it is, since a service's sandbox may forbid these calls.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

/// The cores on which a thread has begun its work.
static TAKEN: Mutex<Vec<usize>> = Mutex::new(Vec::new());

/// At a thread's first call, moves it off a core that another has taken. It stays free to move again.
pub fn take_free_core() {
    thread_local!(static HAS_CORE: Cell<bool> = const { Cell::new(false) });
    if HAS_CORE.replace(true) {
        return;
    }
    let mut taken = TAKEN.lock().unwrap_or_else(PoisonError::into_inner);
    if taken.contains(&sched_getcpu()) {
        // With no core left, the work is only slower.
        leave(&taken).ok();
    }
    taken.push(sched_getcpu());
    drop(taken);
    // A thread that waits for this core cannot leave it until it runs.
    std::thread::yield_now();
}

/// Begins `work` on another core than the caller's, if there is one, and does not wait for it.
pub fn start_aside(work: impl FnOnce() + Send + 'static) {
    let core = sched_getcpu();
    std::thread::Builder::new().spawn(move || leave(&[core]).map(|()| work())).ok();
    std::thread::yield_now();
}

/// Moves the calling thread to a core that it may use and that is not among `cores`.
fn leave(cores: &[usize]) -> rustix::io::Result<()> {
    let allowed = sched_getaffinity(None)?;
    let mut others = allowed;
    cores.iter().filter(|&&core| core < CpuSet::MAX_CPU).for_each(|&core| others.unset(core));
    sched_setaffinity(None, &others)?;
    sched_setaffinity(None, &allowed)
}

#[test]
fn a_thread_may_use_the_same_cores_after_it_has_left_some() {
    let allowed = sched_getaffinity(None).unwrap();
    assert_eq!(leave(&[sched_getcpu()]).is_ok(), allowed.count() > 1);
    assert_eq!(sched_getaffinity(None).unwrap(), allowed);
    assert!(leave(&Vec::from_iter(0..=CpuSet::MAX_CPU)).is_err());
    assert_eq!(sched_getaffinity(None).unwrap(), allowed);
}
