//! Backs large blocks with huge pages.
//!
//! A command fills a few arrays of many megabytes once and ends, so with 4 kB pages the faults
//! cost more than the work. Most Linux systems give huge pages only to those who ask.
//!
//! mimalloc is not used: it needs a C compiler, and with the defaults of its version 2.0 the
//! operations on large machines take 1.2 to 1.6 times as long.
//!
//! The methods here are not inlined: a copy at each allocation would add a fifth to the command.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{null_mut, with_exposed_provenance_mut, without_provenance_mut};
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Mutex, PoisonError};

const HUGE_PAGE: usize = 2 << 20;
const SMALLEST_PAGE: usize = 4 << 10;

/// Freed huge pages, kept because the system would have to zero each new one.
static SPARE: [AtomicPtr<u8>; 6] = [const { AtomicPtr::new(null_mut()) }; 6];

/// The start and the length of what is left of the last [`reserve`].
static RESERVE: Mutex<(usize, usize)> = Mutex::new((0, 0));

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// Asks for huge pages under the calling thread's heap too, where the C library puts the blocks of
/// middling size. That takes a sixth off a command that runs for 25 ms, and a tenth off two threads
/// that rewrite for 100 ms.
#[allow(unsafe_code)]
pub fn prepare_heap() {
    thread_local!(static IS_PREPARED: Cell<bool> = const { Cell::new(false) });
    if IS_PREPARED.replace(true) {
        return;
    }
    #[cfg(target_env = "gnu")]
    // SAFETY: the settings change only where later blocks go, the first block is freed once and
    // neither is touched, and the advice changes no contents.
    unsafe {
        const HEAP: usize = 32 << 20;
        libc::mallopt(libc::M_MMAP_THRESHOLD, HUGE_PAGE as i32);
        libc::mallopt(libc::M_TOP_PAD, HEAP as i32);
        // A block that does not fit makes the heap grow, by all of its padding.
        let top = std::hint::black_box(libc::malloc(HUGE_PAGE / 4));
        let start = top.map_addr(|top| top.next_multiple_of(HUGE_PAGE));
        libc::madvise(start, HEAP - HUGE_PAGE, libc::MADV_HUGEPAGE);
        libc::free(top);
        // Up to there the heap has small pages already, so that part is left unused.
        std::hint::black_box(libc::malloc(start.addr() - top.addr()));
    }
}

/// The length of the block's own mapping, if it is large enough to fill half of a huge page.
#[inline]
fn mapped_length(size: usize, align: usize) -> Option<usize> {
    (size >= HUGE_PAGE / 2 && align <= SMALLEST_PAGE).then(|| size.next_multiple_of(HUGE_PAGE))
}

/// Sets up to `bytes` aside for the next large blocks. Each step of the iterator has the system zero
/// one more page of them, which spares that time to the thread that first writes there.
#[allow(unsafe_code)]
pub fn reserve(bytes: usize) -> impl Iterator<Item = ()> + Send {
    let wanted = bytes - bytes % HUGE_PAGE;
    let start = map(wanted).expose_provenance();
    let length = if start == 0 { 0 } else { wanted };
    *RESERVE.lock().unwrap_or_else(PoisonError::into_inner) = (start, length);
    // The first page is needed too soon.
    (start..start + length).step_by(HUGE_PAGE).skip(1).map(|page| {
        // SAFETY: the advice changes no contents, whatever lies there by now. Where nothing does,
        // or Linux is older than 5.14, it only fails.
        unsafe {
            libc::madvise(without_provenance_mut(page), HUGE_PAGE, libc::MADV_POPULATE_WRITE)
        };
    })
}

/// Zeros from the reserve, or else from a new mapping.
fn take_or_map(length: usize) -> *mut u8 {
    let mut reserve = RESERVE.lock().unwrap_or_else(PoisonError::into_inner);
    let (start, left) = *reserve;
    if left < length {
        drop(reserve);
        return map(length);
    }
    *reserve = (start + length, left - length);
    with_exposed_provenance_mut(start)
}

#[allow(unsafe_code)]
fn map(length: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: a new anonymous mapping overlaps nothing, and the advice changes no contents.
    unsafe {
        let block = libc::mmap(null_mut(), length, access, kind, -1, 0);
        if block == libc::MAP_FAILED {
            return null_mut();
        }
        libc::madvise(block, length, libc::MADV_HUGEPAGE);
        block.cast()
    }
}

/// As [`take_or_map`], where the contents need not be zeros.
fn reuse_or_map(length: usize) -> *mut u8 {
    let places = SPARE.iter().filter(|_| length == HUGE_PAGE);
    let mut pages = places.map(|place| place.swap(null_mut(), Ordering::Acquire));
    pages.find(|page| !page.is_null()).unwrap_or_else(|| take_or_map(length))
}

/// Keeps the first pages of a freed mapping while there is room, and gives their length.
fn keep_spare(block: *mut u8, length: usize) -> usize {
    let mut kept = 0;
    for place in &SPARE {
        let page = block.wrapping_add(kept);
        if kept < length
            && place
                .compare_exchange(null_mut(), page, Ordering::Release, Ordering::Relaxed)
                .is_ok()
        {
            kept += HUGE_PAGE;
        }
    }
    kept
}

// SAFETY: a block's layout alone decides whether it is a mapping or the system's, so it goes back
// to where it came from. A mapping is aligned to a page, long enough, and begins as zeros.
// A spare page is mapped, and belongs to whoever swaps it out. Each part of the reserve is given out
// once, and is then a mapping like any other.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for HugePages {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        let small = || unsafe { System.alloc(layout) };
        mapped_length(layout.size(), layout.align()).map_or_else(small, reuse_or_map)
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        let small = || unsafe { System.alloc_zeroed(layout) };
        mapped_length(layout.size(), layout.align()).map_or_else(small, take_or_map)
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives up a block that was allocated here with this layout.
        unsafe {
            match mapped_length(layout.size(), layout.align()) {
                Some(length) => {
                    let kept = keep_spare(block, length);
                    if kept < length {
                        libc::munmap(block.add(kept).cast(), length - kept);
                    }
                }
                None => System.dealloc(block, layout),
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let align = layout.align();
        // SAFETY: the block was allocated here with this layout, and the caller promises that the
        // new size makes a valid layout too. A failure leaves the old block as it was.
        unsafe {
            match (mapped_length(layout.size(), align), mapped_length(size, align)) {
                (None, None) => System.realloc(block, layout, size),
                (Some(old), Some(new)) if old == new => block,
                (Some(old), Some(new)) => {
                    let moved = libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE);
                    if moved == libc::MAP_FAILED { null_mut() } else { moved.cast() }
                }
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, align));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[test]
fn contents_survive_growing_and_shrinking_across_the_threshold() {
    let mut numbers = vec![0u32; HUGE_PAGE];
    assert!(numbers.iter().all(|&number| number == 0));
    numbers = Vec::new();
    (0..HUGE_PAGE as u32).for_each(|number| numbers.push(number));
    for length in [HUGE_PAGE, HUGE_PAGE / 3, 1000] {
        numbers.truncate(length);
        numbers.shrink_to_fit();
        assert!(numbers.iter().copied().eq(0..length as u32));
    }
}

#[test]
fn blocks_from_the_reserve_keep_their_contents_while_it_is_zeroed() {
    let pages = reserve(7 * HUGE_PAGE + 1);
    // The last of these does not fit.
    let mut blocks = [2, 1, 3, 2].map(|pages| vec![0u8; pages * HUGE_PAGE]);
    for (block, byte) in blocks.iter_mut().zip(1..) {
        assert!(block.iter().all(|&byte| byte == 0));
        block.fill(byte);
    }
    blocks[0].resize(4 * HUGE_PAGE, 1);
    assert_eq!(pages.count(), 6);
    for (block, byte) in blocks.iter().zip(1..) {
        assert!(block.iter().all(|&found| found == byte));
    }
}

#[test]
fn a_freed_page_is_not_given_out_as_zeros() {
    for pages in [1, 3, 9] {
        drop(std::hint::black_box(vec![1u8; pages * HUGE_PAGE]));
        assert!(std::hint::black_box(vec![0u8; HUGE_PAGE]).iter().all(|&byte| byte == 0));
        let mut grown = vec![2u8; HUGE_PAGE];
        grown.resize(3 * HUGE_PAGE, 2);
        assert!(grown.iter().all(|&byte| byte == 2));
    }
}
