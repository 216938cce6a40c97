//! Asks the processor for memory that will be read soon.
//!
//! A plain read would do that too, but it holds up all later work until the memory arrives. That
//! makes a large composition a fifth slower, and determinization a tenth.

/// Starts loading the item, if there is one, into the processor's cache.
#[inline(always)]
pub(crate) fn prefetch<T>(item: Option<&T>) {
    item.into_iter().for_each(|item| prefetch_address(item));
}

/// Starts loading the item at `index`. It takes no branch, so it suits an index that is seldom out
/// of range, and does no harm with one that is.
#[inline(always)]
pub(crate) fn prefetch_at<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index));
}

/// Starts loading the beginning of a slice, up to a few cache lines.
#[inline]
pub(crate) fn prefetch_all<T>(items: &[T]) {
    let (stride, last) = ((64 / size_of::<T>()).max(1), items.len().saturating_sub(1));
    // Most slices are short, and the end of a loop is hard to predict.
    [0, last.min(stride), last].into_iter().for_each(|index| prefetch_at(items, index));
    let mut index = 2 * stride;
    while index < last.min(16 * stride) {
        prefetch_at(items, index);
        index += stride;
    }
}

#[inline(always)]
#[allow(unsafe_code)]
fn prefetch_address<T>(_address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the processor has SSE, and a prefetch changes nothing and cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch changes nothing and cannot fault.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}
