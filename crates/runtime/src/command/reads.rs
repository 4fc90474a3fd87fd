//! Which bytes of its buffers a pass reads. Programs that append to a buffer between draws write none of those,
//! and so need neither a copy nor a wait.

use std::ops::{Range, RangeInclusive};

use super::indices::IndexSlice;
use super::{Array, Bytes, Command, Pass, RecordedDraw, Sequence, Stream};
use crate::Buffer;
use crate::resource::memory::Memory;

/// A draw with more indices than this is taken to read all vertices: shading it at once costs little extra.
const MAX_SCANNED_INDICES: u32 = 4096;

/// For each of [`Pass::buffers`], a range with all that the first `commands` read. It is only worked out for
/// passes in the midst of which a buffer is written.
#[derive(Default)]
pub(super) struct ReadRanges {
    ranges: Vec<Range<usize>>,
    commands: usize,
}

impl ReadRanges {
    pub fn clear(&mut self) {
        self.ranges.clear();
        self.commands = 0;
    }

    fn add(&mut self, buffer: Option<usize>, bytes: Range<usize>) {
        if let Some(range) = buffer.map(|index| &mut self.ranges[index]) {
            *range = if range.start == range.end {
                bytes
            } else {
                range.start.min(bytes.start)..range.end.max(bytes.end)
            };
        }
    }
}

impl Pass {
    /// Calls `write` on a buffer that this pass alone has kept, if it reads none of `bytes`. Otherwise gives
    /// `write` back.
    pub fn write_unread<T, F: FnOnce(&mut Memory) -> T>(
        &mut self,
        buffer: &Buffer,
        bytes: &Range<usize>,
        write: F,
    ) -> Result<T, F> {
        let Some(&index) = self.buffer_indices.get(&buffer.version()).filter(|_| bytes.len() < buffer.len())
        else {
            return Err(write);
        };
        self.update_read_ranges();
        let read = &self.read_ranges.ranges[index];
        let is_unread = read.end <= bytes.start || bytes.end <= read.start;
        let Some(claim) = is_unread.then(|| buffer.claim(&self.buffers[index])).flatten() else {
            return Err(write);
        };
        let (kept, result) = claim.write(self.buffers.swap_remove(index), write);
        self.buffers.push(kept);
        let last = self.buffers.len() - 1;
        self.buffers.swap(index, last);
        Ok(result)
    }

    fn update_read_ranges(&mut self) {
        let mut read = std::mem::take(&mut self.read_ranges);
        read.ranges.resize(self.buffers.len(), 0..0);
        for command in &self.commands[read.commands..] {
            let Command::Draw(draw) = command else { continue };
            if let Sequence::Indices { bytes, .. } = &draw.sequence {
                read.add(bytes.buffer, bytes.range.clone());
            }
            let vertices = self.vertex_range(draw);
            for stream in &self.streams[draw.streams.clone()] {
                let Stream::Array(Array { bytes, stride, size, divisor, .. }) = stream else { continue };
                let elements =
                    draw.numbers.instanced_elements(draw.instances, *divisor).unwrap_or(vertices.clone());
                let at = |element: &u32| {
                    (*element as usize).saturating_mul(*stride).saturating_add(bytes.range.start)
                };
                read.add(bytes.buffer, at(elements.start())..at(elements.end()).saturating_add(*size));
            }
        }
        read.commands = self.commands.len();
        self.read_ranges = read;
    }

    /// A range with all of a draw's vertices.
    fn vertex_range(&self, draw: &RecordedDraw) -> RangeInclusive<u32> {
        match draw.sequence {
            Sequence::From(first) => first..=first + (draw.vertices - 1),
            Sequence::Indices { .. } if draw.vertices > MAX_SCANNED_INDICES => 0..=u32::MAX,
            Sequence::Indices { bytes: Bytes { buffer, ref range }, index_type, base_vertex } => {
                let bytes = &buffer.map_or(&self.bytes[..], |index| &self.buffers[index])[range.clone()];
                let (low, high) =
                    IndexSlice { bytes, index_type }.fold((u32::MAX, 0), |(low, high), index| {
                        let vertex = index.wrapping_add_signed(base_vertex);
                        (vertex.min(low), vertex.max(high))
                    });
                low..=high
            }
        }
    }
}
