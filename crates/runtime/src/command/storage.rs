//! The storage buffers and atomic counter buffers of a pass.

use std::sync::Arc;

use quadrille_kernels::stages::abi::StorageBuffer;
use quadrille_shader::Program as Linked;
use rustc_hash::FxHashMap;

use super::Pass;
use crate::resource::grow::Grow;
use crate::resource::memory::Memory;
use crate::{Buffer, BufferRange};

#[derive(Default)]
pub(crate) struct Storage {
    /// For each pipeline, an entry for each of its program's slots.
    pub descriptors: Vec<StorageBuffer>,
    /// The contents of the buffers, by version.
    kept: FxHashMap<u64, Arc<Memory>>,
    /// What the last pipeline was given, and the versions that the buffers had.
    latest: Vec<Option<(BufferRange, u64)>>,
}

impl Storage {
    /// Whether the last pipeline's descriptors stand for `ranges` too.
    #[inline]
    pub fn is_latest(&self, ranges: &[Option<BufferRange>]) -> bool {
        let latest = self.latest.iter().map(|entry| entry.as_ref().map(|(range, version)| (range, *version)));
        latest.eq(ranges.iter().map(|range| range.as_ref().map(|range| (range, range.buffer.version()))))
    }

    /// Whether shaders read a buffer's present bytes.
    pub fn keeps(&self, buffer: &Buffer) -> bool {
        self.kept.contains_key(&buffer.version())
    }

    pub fn clear(&mut self) {
        self.descriptors.clear();
        self.kept.clear();
        self.latest.clear();
    }
}

impl Pass {
    /// Keeps a buffer's present bytes until the pass ends. If shaders are to write them, the queue has already
    /// made sure that no other work has them.
    fn storage_address(&mut self, buffer: &Buffer) -> usize {
        self.storage
            .kept
            .entry(buffer.version())
            .or_insert_with(|| buffer.contents())
            .as_ptr()
            .expose_provenance()
    }

    pub(super) fn describe_storage(&mut self, linked: &Linked, ranges: &[Option<BufferRange>]) {
        for slot in 0..linked.storage_blocks.len() + linked.counter_buffers.len() {
            // Atomics need aligned words.
            let range = ranges.get(slot).and_then(Option::as_ref).filter(|range| range.bytes.start % 4 == 0);
            let descriptor = range.map_or(StorageBuffer::default(), |range| {
                let bytes = range.clamped();
                StorageBuffer {
                    address: self.storage_address(&range.buffer) + bytes.start,
                    size: bytes.len() as u32,
                    is_own: 0,
                }
            });
            self.storage.descriptors.add(descriptor);
        }
        let with_version = |range: &BufferRange| (range.clone(), range.buffer.version());
        self.storage.latest.clear();
        self.storage.latest.extend(ranges.iter().map(|range| range.as_ref().map(with_version)));
    }
}

impl BufferRange {
    /// The part of the range that lies in the buffer.
    pub(crate) fn clamped(&self) -> std::ops::Range<usize> {
        let end = self.bytes.end.min(self.buffer.len());
        self.bytes.start.min(end)..end
    }
}
