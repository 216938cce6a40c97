//! Locks that outlive a panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Each mutex in this crate guards finished facts alone, so a panic on another thread leaves it sound.
pub(crate) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
