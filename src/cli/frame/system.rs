//! What writing a file needs from the operating system, beyond the standard library.

use std::fs::File;
use std::path::Path;

/// Gives a large file its blocks at once, which on ext4 halves the time to write and rename it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn reserve_space(file: &File, size: usize) {
    use std::os::fd::AsRawFd;
    const WORTHWHILE: libc::off_t = 1 << 20;
    if let Ok(size @ WORTHWHILE..) = size.try_into() {
        // SAFETY: the call takes no pointer. If it fails, the writes find out why or do without.
        unsafe { libc::fallocate(file.as_raw_fd(), libc::FALLOC_FL_KEEP_SIZE, 0, size) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn reserve_space(_file: &File, _size: usize) {}

/// While it lives, a signal that ends the process removes a temporary file first.
pub struct SignalGuard(());

#[cfg(not(unix))]
pub fn remove_on_signal(_path: &Path) -> SignalGuard {
    SignalGuard(())
}

#[cfg(unix)]
pub use unix::remove_on_signal;

#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use std::ffi::{CString, c_char, c_int};
    use std::os::unix::ffi::OsStrExt;
    use std::ptr::null_mut;
    use std::sync::Once;
    use std::sync::atomic::{AtomicPtr, Ordering};

    use super::{Path, SignalGuard};

    /// Null, or a string that is never freed, since a handler may be reading it.
    static PATH: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

    pub fn remove_on_signal(path: &Path) -> SignalGuard {
        static HANDLERS: Once = Once::new();
        let path = CString::new(path.as_os_str().as_bytes());
        PATH.store(path.map_or(null_mut(), CString::into_raw), Ordering::SeqCst);
        // SAFETY: the handler calls only functions that are safe in one.
        HANDLERS.call_once(|| unsafe {
            // A file past its size limit is then a failed write, with a message.
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            // A failed allocation aborts, and so does a panic in a release build.
            for signal in [libc::SIGABRT, libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
                let handler = remove_and_end as extern "C" fn(c_int) as libc::sighandler_t;
                if libc::signal(signal, libc::SIG_IGN) != libc::SIG_IGN {
                    libc::signal(signal, handler);
                }
            }
        });
        SignalGuard(())
    }

    extern "C" fn remove_and_end(signal: c_int) {
        let path = PATH.load(Ordering::SeqCst);
        // SAFETY: `PATH` is null or a live string, and all three calls are async-signal-safe.
        unsafe {
            if !path.is_null() {
                libc::unlink(path);
            }
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }

    impl Drop for SignalGuard {
        fn drop(&mut self) {
            PATH.store(null_mut(), Ordering::SeqCst);
        }
    }
}
