//! Zeroed, aligned memory that counts against a device's limit.

use std::ops::{Deref, DerefMut, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

use crate::{Error, check_headroom};

/// From this size memory is mapped, so that pages nobody touches cost nothing. The fuzz targets'
/// allocator maps it for them, against guard pages.
const MAP_FROM: usize = if cfg!(fuzzing) { usize::MAX } else { 128 << 10 };

const HEADROOM_CHECKED_EVERY: u64 = 4 << 20;

/// A cache line: the unit of memory that kernels read and write whole registers of.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line(pub [u32; 16]);

/// The most bytes of freed mappings that are kept for reuse, and the largest that is.
const SPARE_BYTES: usize = 32 << 20;
const MAX_SPARE: usize = 16 << 20;

/// The bytes that a device's buffers and images hold.
pub(crate) struct Budget {
    used: AtomicU64,
    limit: u64,
    /// Freed mappings, oldest first: a page costs far more to fault in than to clear. Nobody waits for this
    /// lock, so it cannot hang the child of a fork.
    spare: Mutex<Vec<Spare>>,
}

struct Spare {
    map: MmapMut,
    written: Range<usize>,
}

impl Budget {
    pub fn new(limit: u64) -> Arc<Budget> {
        Arc::new(Budget { used: AtomicU64::new(0), limit, spare: Mutex::default() })
    }

    #[inline]
    pub fn used(&self) -> u64 {
        self.used.load(Ordering::Relaxed)
    }

    /// A freed mapping that fits. If there is none, as many bytes are unmapped, so that keeping spares
    /// never raises the peak.
    fn take_spare(&self, bytes: usize) -> Option<Spare> {
        let mut spares = self.spare.try_lock().ok()?;
        if let Some(index) = spares.iter().rposition(|spare| (bytes..=2 * bytes).contains(&spare.map.len())) {
            return Some(spares.remove(index));
        }
        let held: usize = spares.iter().map(|spare| spare.map.len()).sum();
        trim(&mut spares, held.saturating_sub(bytes));
        None
    }

    fn keep_spare(&self, spare: Spare) {
        if let (..=MAX_SPARE, Ok(mut spares)) = (spare.map.len(), self.spare.try_lock()) {
            spares.push(spare);
            trim(&mut spares, SPARE_BYTES.min(self.limit as usize / 8));
        }
    }
}

/// Keeps the latest spares that fit in `bytes`.
fn trim(spares: &mut Vec<Spare>, bytes: usize) {
    let totals = spares.iter().rev().scan(0, |total, spare| {
        *total += spare.map.len();
        Some(*total)
    });
    let kept = totals.take_while(|&total| total <= bytes).count();
    spares.drain(..spares.len() - kept);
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
    Pinned(Arc<Pinned>),
}

/// Bytes that a program has a lasting pointer to. They never move, so each [`Memory`] that has them is an alias
/// of the others. The program orders its own reads and writes with ours, by fences.
struct Pinned {
    address: usize,
    _owner: Memory,
}

/// Bytes that start at a multiple of 64.
pub(crate) struct Memory {
    backing: Backing,
    len: usize,
    /// All bytes outside this range are zero.
    written: Range<usize>,
    reservation: Reservation,
}

impl Memory {
    /// `start`, and then zeros up to `bytes`.
    pub fn new(bytes: usize, start: &[u8], budget: &Arc<Budget>) -> Result<Memory, Error> {
        const WHAT: &str = "the total memory in bytes (`memory`)";
        Error::limit(WHAT, bytes as u64, budget.limit.min(1 << 48))?;
        let total = budget.used.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
        let reservation = Reservation { budget: budget.clone(), bytes };
        Error::limit(WHAT, total, budget.limit)?;
        if total / HEADROOM_CHECKED_EVERY != (total - bytes as u64) / HEADROOM_CHECKED_EVERY {
            check_headroom(bytes)?;
        }
        let backing = if bytes < MAP_FROM {
            bytemuck::try_zeroed_slice_box(bytes.div_ceil(size_of::<Line>())).ok().map(Backing::Heap)
        } else if let Some(Spare { mut map, written }) = budget.take_spare(bytes) {
            map[start.len().clamp(written.start, written.end)..written.end].fill(0);
            Some(Backing::Mapped(map))
        } else {
            map(bytes).map(Backing::Mapped)
        };
        let mut memory = Memory {
            backing: backing.ok_or(Error::OutOfMemory(bytes))?,
            len: bytes,
            written: 0..0,
            reservation,
        };
        memory.part_mut(0..start.len()).copy_from_slice(start);
        Ok(memory)
    }

    /// The same bytes, which from now on stay where they are.
    pub fn pin(mut self) -> Memory {
        let (address, len, budget) =
            (self.as_mut_ptr().expose_provenance(), self.len, self.reservation.budget.clone());
        Memory::alias(Arc::new(Pinned { address, _owner: self }), len, budget)
    }

    fn alias(pinned: Arc<Pinned>, len: usize, budget: Arc<Budget>) -> Memory {
        Memory {
            backing: Backing::Pinned(pinned),
            len,
            written: 0..len,
            reservation: Reservation { budget, bytes: 0 },
        }
    }

    pub fn pinned_address(&self) -> Option<usize> {
        let Backing::Pinned(pinned) = &self.backing else { return None };
        Some(pinned.address)
    }

    /// A copy that has zeros in `skipped`; of pinned bytes, an alias.
    pub fn copy_without(&self, skipped: Range<usize>) -> Result<Memory, Error> {
        if let Backing::Pinned(pinned) = &self.backing {
            return Ok(Memory::alias(pinned.clone(), self.len, self.reservation.budget.clone()));
        }
        let mut copy = Memory::new(self.len(), &[], &self.reservation.budget)?;
        let Range { start, end } = self.written;
        for part in [start..skipped.start.clamp(start, end), skipped.end.clamp(start, end)..end] {
            copy.part_mut(part.clone()).copy_from_slice(&self[part]);
        }
        Ok(copy)
    }

    /// Unlike indexing, this keeps track of which bytes are still zero.
    #[inline]
    pub fn part_mut(&mut self, part: Range<usize>) -> &mut [u8] {
        if self.written.is_empty() {
            self.written = part.clone();
        } else if !part.is_empty() {
            self.written = self.written.start.min(part.start)..self.written.end.max(part.end);
        }
        match &mut self.backing {
            Backing::Heap(lines) => &mut bytemuck::cast_slice_mut(lines)[part],
            Backing::Mapped(map) => &mut map[part],
            Backing::Pinned(pinned) => {
                let start = std::ptr::with_exposed_provenance_mut(pinned.address);
                // SAFETY: the owner keeps the bytes. A queue finishes its own uses of them before it writes, and
                // other uses are the program's to order. No index is trusted that was read from them.
                &mut (unsafe { std::slice::from_raw_parts_mut(start, self.len) })[part]
            }
        }
    }

    pub fn clear(&mut self) {
        self.part_mut(self.written.clone()).fill(0);
        self.written = 0..0;
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Backing::Mapped(map) = std::mem::replace(&mut self.backing, Backing::Heap(Box::default())) {
            self.reservation.budget.keep_spare(Spare { map, written: self.written.clone() });
        }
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
            Backing::Heap(lines) => &bytemuck::cast_slice(lines)[..self.len],
            Backing::Mapped(map) => &map[..self.len],
            // SAFETY: as in `part_mut`.
            Backing::Pinned(pinned) => unsafe {
                std::slice::from_raw_parts(std::ptr::with_exposed_provenance(pinned.address), self.len)
            },
        }
    }
}

impl DerefMut for Memory {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        self.part_mut(0..self.len)
    }
}
