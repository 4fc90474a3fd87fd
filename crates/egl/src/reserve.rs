//! The library's allocator, which keeps some address space back for when the system has no more.
//!
//! What grows with the input is allocated so that it can fail. The compiler's allocations and the small ones cannot,
//! and the program may have left nothing for them: the reserve is then given up, and taken again when there is room.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

/// It is never touched, and so takes no physical memory.
const RESERVE_BYTES: usize = 16 << 20;
/// An allocation of this size that succeeds is the occasion to take the reserve.
const LARGE: usize = 4 << 10;

static RESERVE: AtomicPtr<c_void> = AtomicPtr::new(null_mut());

#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

struct WithReserve;

/// Puts `new` in the reserve's place.
#[cold]
fn replace_reserve(new: *mut c_void) {
    let old = RESERVE.swap(new, Ordering::Relaxed);
    if !old.is_null() {
        // SAFETY: it is a mapping of ours of this size, which the swap gave to this thread alone.
        unsafe { libc::munmap(old, RESERVE_BYTES) };
    }
}

#[cold]
fn take_reserve() {
    let (protection, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping touches nothing that exists.
    let mapping = unsafe { libc::mmap(null_mut(), RESERVE_BYTES, protection, flags, -1, 0) };
    if mapping != libc::MAP_FAILED {
        replace_reserve(mapping);
    }
}

#[inline]
fn with_reserve(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() {
        replace_reserve(null_mut());
        return allocate();
    }
    if size >= LARGE && RESERVE.load(Ordering::Relaxed).is_null() {
        take_reserve();
    }
    block
}

// SAFETY: every block comes from `System`, with the caller's layout, and a failed call there changes nothing.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        with_reserve(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        with_reserve(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        with_reserve(size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
