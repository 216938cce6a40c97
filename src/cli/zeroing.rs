//! Gives a core that would be idle the zeroing of new memory.
//!
//! One thread loads a command's machines, and the others have nothing to do until then. With this, two
//! threads that rewrite for 80 ms take a fiftieth less.

use std::sync::Arc;

use super::allocator::reserve;
use super::cores::start_aside;

/// A text of so many bytes fills about so much memory with a large grammar. A small one loads too fast
/// for much to be zeroed in vain.
const LONG_TEXT: u64 = 1 << 20;
const RESERVE: usize = 32 << 20;

/// Prepares for a text of `length` bytes, if that is long, until the result is dropped.
pub fn start(length: u64) -> impl Sized {
    (length >= LONG_TEXT).then(|| {
        let (pages, running) = (reserve(RESERVE), Arc::new(()));
        let watched = Arc::downgrade(&running);
        start_aside(move || pages.take_while(|()| watched.strong_count() > 0).for_each(drop));
        running
    })
}
