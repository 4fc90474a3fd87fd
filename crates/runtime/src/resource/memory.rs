//! Zeroed, aligned memory that counts against a device's limit.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

use crate::Error;

/// From this size memory is mapped, so that pages nobody touches cost nothing. The fuzz targets'
/// allocator maps it for them, against guard pages.
const MAP_FROM: usize = if cfg!(fuzzing) { usize::MAX } else { 128 << 10 };

/// A cache line: the unit of memory that kernels read and write whole registers of.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line(pub [u32; 16]);

/// The bytes that a device's buffers and images hold.
pub(crate) struct Budget {
    used: AtomicU64,
    limit: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Arc<Budget> {
        Arc::new(Budget { used: AtomicU64::new(0), limit })
    }
}

struct Reservation {
    budget: Arc<Budget>,
    bytes: usize,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(self.bytes as u64, Ordering::Relaxed);
    }
}

enum Backing {
    Heap(Box<[Line]>),
    Mapped(MmapMut),
}

/// Bytes that start at a multiple of 64.
pub(crate) struct Memory {
    backing: Backing,
    reservation: Reservation,
}

impl Memory {
    pub fn new(bytes: usize, budget: &Arc<Budget>) -> Result<Memory, Error> {
        const WHAT: &str = "the total memory in bytes (`memory`)";
        Error::limit(WHAT, bytes as u64, budget.limit.min(1 << 48))?;
        let total = budget.used.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
        let reservation = Reservation { budget: budget.clone(), bytes };
        Error::limit(WHAT, total, budget.limit)?;
        let backing = if bytes < MAP_FROM {
            bytemuck::try_zeroed_slice_box(bytes.div_ceil(size_of::<Line>())).ok().map(Backing::Heap)
        } else {
            map(bytes).map(Backing::Mapped)
        };
        Ok(Memory { backing: backing.ok_or(Error::OutOfMemory(bytes))?, reservation })
    }
}

fn map(bytes: usize) -> Option<MmapMut> {
    let map = MmapMut::map_anon(bytes).ok()?;
    // Tiles and texels are visited all over, which small pages make slow. This is only advice.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Some(map)
}

/// Starts bringing a cache line in.
#[inline]
pub(crate) fn prefetch(address: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch has no effect at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::without_provenance(
            address,
        ))
    };
    let _ = address;
}

impl Deref for Memory {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &self.backing {
            Backing::Heap(lines) => &bytemuck::cast_slice(lines)[..self.reservation.bytes],
            Backing::Mapped(map) => map,
        }
    }
}

impl DerefMut for Memory {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        match &mut self.backing {
            Backing::Heap(lines) => &mut bytemuck::cast_slice_mut(lines)[..self.reservation.bytes],
            Backing::Mapped(map) => map,
        }
    }
}
