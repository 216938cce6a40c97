//! Zeroes new memory on an idle core, while one thread loads a command's machines.
//!
//! That takes a fiftieth off two threads that rewrite for 80 ms.

use std::sync::Arc;

use super::allocator::reserve;
use super::cores::start_aside;

/// A shorter text would leave most of the memory unused.
const LONG_TEXT: u64 = 1 << 20;
/// About what a large grammar and its caches fill. A small one is loaded before much of it is zeroed.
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
