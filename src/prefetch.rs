//! Asks the processor for memory that will be read soon.
//!
//! A plain read would do that too, but it holds up all later work until the memory arrives. That
//! makes a large composition a fifth slower, and determinization a tenth.

/// Starts loading the item, if there is one, into the processor's cache.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(item: Option<&T>) {
    let Some(_address) = item.map(std::ptr::from_ref) else { return };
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

/// Starts loading the beginning of a slice, up to a few cache lines.
#[inline]
pub(crate) fn prefetch_all<T>(items: &[T]) {
    items
        .iter()
        .step_by((64 / size_of::<T>()).max(1))
        .take(16)
        .for_each(|item| prefetch(Some(item)));
    prefetch(items.last());
}
