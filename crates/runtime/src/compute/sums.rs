//! Storage blocks that a compute shader only adds to, such as histograms.
//!
//! Cores that add to the same words spend their time passing cache lines to and fro. Where no invocation can see a
//! sum before the dispatch has ended, each thread adds to zeros of its own, and those are added up at the end.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use quadrille_kernels::stages::abi::StorageBuffer;

use super::Dispatch;
use crate::Texture;
use crate::schedule::jobs::{lock, worker_index};

/// The most bytes of one block that each thread has a copy of.
const MAX_BYTES: u32 = 4 << 20;
/// Clearing and adding up this many words costs less than one contended addition.
const WORDS_FOR_EACH_INVOCATION: u64 = 4;

/// One thread's storage table, and the words that some of its entries point to.
#[derive(Default)]
struct Own {
    table: Vec<StorageBuffer>,
    sums: Vec<(usize, Vec<u32>)>,
}

pub(crate) struct Sums<'a> {
    table: &'a [StorageBuffer],
    slots: Vec<usize>,
    /// By worker index; empty without slots.
    threads: Vec<Mutex<Own>>,
}

impl<'a> Sums<'a> {
    /// `slots` are those that the shader only adds to, and `table` describes the dispatch's storage.
    pub fn new(
        slots: &[usize],
        dispatch: &Dispatch<'_>,
        table: &'a [StorageBuffer],
        invocations: u64,
        threads: usize,
    ) -> Self {
        let texels = dispatch.textures.iter().flatten().filter_map(|texture| match texture {
            Texture::Buffer { range, .. } | Texture::StorageBuffer { range, .. } => Some(range),
            _ => None,
        });
        let bound = dispatch.storage.iter().flatten().chain(texels);
        let suits = |&slot: &usize| {
            let (size, Some(Some(own))) = (table[slot].size, dispatch.storage.get(slot)) else {
                return false;
            };
            (4..=MAX_BYTES).contains(&size)
                && u64::from(size / 4) * threads as u64 <= WORDS_FOR_EACH_INVOCATION * invocations
                && bound.clone().filter(|range| range.buffer == own.buffer).count() == 1
        };
        let slots: Vec<_> = slots.iter().copied().filter(suits).collect();
        let threads = (0..if slots.is_empty() { 0 } else { threads }).map(|_| Mutex::default()).collect();
        Sums { table, slots, threads }
    }

    /// Lends `run` the storage table for this thread.
    pub fn with_table(&self, run: impl FnOnce(&[StorageBuffer])) {
        let Some(own) = self.threads.get(worker_index() % self.threads.len().max(1)) else {
            return run(self.table);
        };
        let Own { table, sums } = &mut *lock(own);
        if table.is_empty() {
            table.extend(self.table);
            for &slot in &self.slots {
                // Without memory for its own, a thread adds to the buffer.
                let Ok(mut words) = bytemuck::try_zeroed_vec::<u32>(table[slot].size as usize / 4) else {
                    continue;
                };
                (table[slot].address, table[slot].is_own) = (words.as_mut_ptr().expose_provenance(), 1);
                sums.push((slot, words));
            }
        }
        run(table);
    }

    /// # Safety
    /// The table's buffers may be written.
    pub unsafe fn add_up(self) {
        for (slot, words) in self.threads.iter().flat_map(|own| std::mem::take(&mut lock(own).sums)) {
            let start = std::ptr::with_exposed_provenance(self.table[slot].address);
            // SAFETY: the caller vouches for the buffer, which has as many words, and aligned ones.
            let totals: &[AtomicU32] = unsafe { std::slice::from_raw_parts(start, words.len()) };
            for (total, word) in totals.iter().zip(words).filter(|&(_, word)| word != 0) {
                total.fetch_add(word, Ordering::Relaxed);
            }
        }
    }
}
