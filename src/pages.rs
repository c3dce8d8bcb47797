//! A hint to the system about large arrays.

/// Faulting in a large array 4 kB at a time can take longer than the arithmetic on it.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library cannot ask for huge pages")]
pub(crate) fn ask_for_huge_pages<T>(values: &mut [T]) {
    const HUGE_PAGE_BYTES: usize = 2 << 20;
    let start = values.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE_BYTES);
    let bytes = size_of_val(values).saturating_sub(skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if bytes < 4 * HUGE_PAGE_BYTES {
        return;
    }
    // SAFETY: the range lies within a slice that we hold, and this advice leaves its contents as
    // they are. If it is refused, the pages are merely small.
    unsafe { libc::madvise(start.add(skipped).cast(), bytes, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn ask_for_huge_pages<T>(_values: &mut [T]) {}
