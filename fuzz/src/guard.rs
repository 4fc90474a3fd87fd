//! An allocator that puts the memory which generated code touches against guard pages.
//!
//! Sanitizers cannot see inside a kernel, but the CPU can. Buffers, textures, frames and the pipeline's
//! working memory each get pages of their own, between pages that fault. They lie flush with the page
//! after them, as far as their alignment allows, or with the page before.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_NORESERVE, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE};

/// The size of a page.
const PAGE: usize = if cfg!(all(target_os = "macos", target_arch = "aarch64")) { 16 << 10 } else { 4 << 10 };
/// Allocations up to this size share one reservation, and their slots are used again.
const SMALL: usize = 64 << 10;
/// The unmapped space on each side of an allocation: more than eight rows of any texture.
const GUARD: usize = 4 << 20;
const SLOT: usize = GUARD + SMALL;
/// Each takes two of the 65,530 mappings that Linux gives a process.
const SLOTS: usize = 16_000;

static AT_START: AtomicBool = AtomicBool::new(false);

/// Chooses which end of the following allocations touches a guard page.
pub fn guard_start(at_start: bool) {
    AT_START.store(at_start, Ordering::Relaxed);
}

pub struct Guarded {
    reservation: AtomicPtr<u8>,
    slots: Mutex<Slots>,
}

/// Slots are numbered from 1.
struct Slots {
    used: usize,
    /// The first free slot of each size, and the free slot that follows each.
    free: [usize; SMALL / PAGE + 1],
    next: [usize; SLOTS + 1],
}

/// Kernels see cache lines, words, and long lists. Guarding the compiler's nodes too would only be slow.
fn is_guarded(layout: Layout) -> bool {
    let is_for_kernels =
        layout.align() >= 64 || (layout.align() == 4 && layout.size() >= 16) || layout.size() >= 2048;
    is_for_kernels && layout.align() <= PAGE
}

/// Null if the system refuses.
fn reserve(bytes: usize) -> *mut u8 {
    // SAFETY: a new anonymous mapping changes no memory that is in use.
    let start = unsafe {
        libc::mmap(null_mut(), bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)
    };
    if start == MAP_FAILED { null_mut() } else { start.cast() }
}

/// # Safety
/// The bytes are a part of a reservation that nothing uses.
unsafe fn open(start: *mut u8, bytes: usize) -> bool {
    // SAFETY: as the caller promises.
    unsafe { libc::mprotect(start.cast(), bytes, PROT_READ | PROT_WRITE) == 0 }
}

impl Guarded {
    pub const fn new() -> Guarded {
        let slots = Slots { used: 0, free: [0; _], next: [0; _] };
        Guarded { reservation: AtomicPtr::new(null_mut()), slots: Mutex::new(slots) }
    }

    /// The first of `bytes` in a slot, unless all slots are taken.
    fn take_slot(&self, bytes: usize) -> Option<*mut u8> {
        let Slots { used, free, next } = &mut *self.slots.lock().ok()?;
        if self.reservation.load(Ordering::Relaxed).is_null() {
            self.reservation.store(reserve((SLOTS + 2) * SLOT), Ordering::Relaxed);
        }
        let reservation = Some(self.reservation.load(Ordering::Relaxed)).filter(|start| !start.is_null())?;
        let slot = free[bytes / PAGE];
        if slot != 0 {
            free[bytes / PAGE] = next[slot];
            return Some(reservation.wrapping_add(slot * SLOT));
        }
        let start = reservation.wrapping_add((*used + 1) * SLOT);
        // SAFETY: the slot is inside the reservation, and has never been given out.
        (*used < SLOTS && unsafe { open(start, bytes) }).then(|| *used += 1).map(|()| start)
    }

    /// Also says whether the memory is known to be zero.
    fn allocate(&self, layout: Layout) -> Option<(*mut u8, bool)> {
        let bytes = layout.size().next_multiple_of(PAGE);
        let start = if bytes <= SMALL {
            self.take_slot(bytes)?
        } else {
            let start = Some(reserve(bytes + 2 * GUARD)).filter(|start| !start.is_null());
            // SAFETY: the bytes are inside the new reservation.
            match start.map(|start| start.wrapping_add(GUARD)).filter(|&start| unsafe { open(start, bytes) })
            {
                Some(start) => start,
                None => return Some((null_mut(), true)),
            }
        };
        let gap = if AT_START.load(Ordering::Relaxed) { 0 } else { bytes - layout.pad_to_align().size() };
        Some((start.wrapping_add(gap), bytes > SMALL))
    }
}

// SAFETY: each guarded allocation has pages to itself until it is freed. They start at a multiple of its
// alignment, and so does the gap before it. `dealloc` tells its three sources apart as `allocate` chose them.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let guarded = is_guarded(layout).then(|| self.allocate(layout)).flatten();
        // SAFETY: the caller's promises are those that `System` asks for.
        guarded.map_or_else(|| unsafe { System.alloc(layout) }, |(start, _)| start)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some((start, is_zero)) = is_guarded(layout).then(|| self.allocate(layout)).flatten() else {
            // SAFETY: as in `alloc`.
            return unsafe { System.alloc_zeroed(layout) };
        };
        if !is_zero {
            // SAFETY: these are the bytes that were just allocated.
            unsafe { start.write_bytes(0, layout.size()) };
        }
        start
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (bytes, reservation) =
            (layout.size().next_multiple_of(PAGE), self.reservation.load(Ordering::Relaxed));
        let slot = pointer.addr().wrapping_sub(reservation.addr()) / SLOT;
        if is_guarded(layout) && bytes > SMALL {
            let start = pointer.map_addr(|address| address / PAGE * PAGE - GUARD);
            // SAFETY: this is the whole reservation of an allocation that is no longer in use.
            unsafe { libc::munmap(start.cast(), bytes + 2 * GUARD) };
        } else if reservation.is_null() || slot > SLOTS {
            // SAFETY: what is neither large nor in a slot came from `System`.
            unsafe { System.dealloc(pointer, layout) };
        } else if let Ok(mut slots) = self.slots.lock() {
            slots.next[slot] = std::mem::replace(&mut slots.free[bytes / PAGE], slot);
        }
    }
}
