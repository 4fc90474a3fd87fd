//! Reading indices, and which vertices make each primitive.

use std::ops::{Range, RangeInclusive};

use quadrille_types::{IndexType, Primitive, Topology};

use crate::{Error, IndexSource, Indices};

pub(crate) fn primitive_count(topology: Topology, vertices: u32) -> u32 {
    match topology {
        Topology::LineLoop if vertices < 2 => 0,
        Topology::LineLoop => vertices,
        Topology::LineStrip => vertices.saturating_sub(1),
        Topology::TriangleStrip | Topology::TriangleFan => vertices.saturating_sub(2),
        list => vertices / Primitive::from(list).vertices() as u32,
    }
}

/// Whether each primitive has vertices of its own.
pub(crate) fn is_list(topology: Topology) -> bool {
    matches!(topology, Topology::Points | Topology::Lines | Topology::Triangles)
}

/// Appends `vertex(i)` for each corner of `primitives`, the provoking one last, where `i` counts
/// through a sequence of `vertices`.
#[inline]
pub(crate) fn assemble(
    topology: Topology,
    vertices: u32,
    primitives: Range<u32>,
    vertex: impl Fn(u32) -> u32,
    out: &mut Vec<u32>,
) {
    match topology {
        Topology::LineStrip => out.extend(primitives.flat_map(|i| [i, i + 1].map(&vertex))),
        Topology::LineLoop => out.extend(primitives.flat_map(|i| [i, (i + 1) % vertices].map(&vertex))),
        // Every other triangle of a strip is turned over, so that all wind alike.
        Topology::TriangleStrip => {
            out.extend(primitives.flat_map(|i| [i + i % 2, i + 1 - i % 2, i + 2].map(&vertex)))
        }
        Topology::TriangleFan => out.extend(primitives.flat_map(|i| [0, i + 1, i + 2].map(&vertex))),
        list => {
            let corners = Primitive::from(list).vertices() as u32;
            out.extend((primitives.start * corners..primitives.end * corners).map(vertex));
        }
    }
}

/// Indices as they are stored, which need not be aligned.
#[derive(Clone, Copy)]
pub(crate) struct IndexSlice<'a> {
    pub bytes: &'a [u8],
    pub index_type: IndexType,
}

impl IndexSlice<'_> {
    #[inline]
    pub fn get(self, i: u32) -> u32 {
        match self.index_type {
            IndexType::U8 => self.bytes[i as usize].into(),
            IndexType::U16 => u16::from_ne_bytes(self.bytes.as_chunks().0[i as usize]).into(),
            IndexType::U32 => u32::from_ne_bytes(self.bytes.as_chunks().0[i as usize]),
        }
    }

    /// Appends those in `range`.
    pub fn extend(self, range: Range<usize>, out: &mut Vec<u32>) {
        match self.index_type {
            IndexType::U8 => out.extend(self.bytes[range].iter().map(|&index| u32::from(index))),
            IndexType::U16 => out.extend(
                self.bytes.as_chunks().0[range].iter().map(|&index| u32::from(u16::from_ne_bytes(index))),
            ),
            IndexType::U32 => {
                out.extend(self.bytes.as_chunks().0[range].iter().map(|&index| u32::from_ne_bytes(index)))
            }
        }
    }

    #[inline]
    pub fn fold<T>(self, initial: T, step: impl Fn(T, u32) -> T) -> T {
        match self.index_type {
            IndexType::U8 => self.bytes.iter().map(|&index| index.into()).fold(initial, step),
            IndexType::U16 => self
                .bytes
                .as_chunks()
                .0
                .iter()
                .map(|&index| u16::from_ne_bytes(index).into())
                .fold(initial, step),
            IndexType::U32 => {
                self.bytes.as_chunks().0.iter().map(|&index| u32::from_ne_bytes(index)).fold(initial, step)
            }
        }
    }
}

impl Indices<'_> {
    /// Where the indices are in their source.
    pub(crate) fn bytes(&self) -> Result<Range<usize>, Error> {
        let (start, length) = match self.source {
            IndexSource::Buffer(buffer, offset) => (offset, buffer.len()),
            IndexSource::Client(bytes) => (0, bytes.len()),
        };
        let end = (self.count as usize)
            .checked_mul(self.index_type.bytes())
            .and_then(|size| size.checked_add(start));
        let end = end
            .filter(|&end| end <= length)
            .ok_or(Error::Invalid("the indices reach past the end of their buffer"))?;
        Ok(start..end)
    }

    pub(crate) fn read<T>(&self, read: impl FnOnce(IndexSlice<'_>) -> T) -> Result<T, Error> {
        let (range, index_type) = (self.bytes()?, self.index_type);
        Ok(match self.source {
            IndexSource::Buffer(buffer, _) => read(IndexSlice { bytes: &buffer.read()[range], index_type }),
            IndexSource::Client(bytes) => read(IndexSlice { bytes: &bytes[range], index_type }),
        })
    }

    /// The least and the greatest index, restarts aside.
    pub(crate) fn range(&self) -> Result<Option<RangeInclusive<u32>>, Error> {
        let skipped = self.restart;
        let widen = |(low, high): (u32, u32), index| match Some(index) == skipped {
            true => (low, high),
            false => (low.min(index), high.max(index)),
        };
        let (low, high) = self.read(|indices| indices.fold((u32::MAX, 0), widen))?;
        Ok((low <= high).then_some(low..=high))
    }

    /// If any index restarts the primitive, the same primitives as a list.
    pub(crate) fn without_restarts(&self, topology: Topology) -> Result<Option<Vec<u32>>, Error> {
        let Some(restart) = self.restart else { return Ok(None) };
        self.read(|indices| {
            if !indices.fold(false, |found, index| found | (index == restart)) {
                return Ok(None);
            }
            let most = self.count as usize
                * if is_list(topology) { 1 } else { Primitive::from(topology).vertices() };
            Error::limit("the number of corners in a draw with restarts", most as u64, u32::MAX.into())?;
            let (mut list, mut start) = (Vec::new(), 0);
            list.try_reserve_exact(most).map_err(|_| Error::OutOfMemory(4 * most))?;
            for end in (0..self.count).filter(|&i| indices.get(i) == restart).chain([self.count]) {
                let primitives = 0..primitive_count(topology, end - start);
                assemble(topology, end - start, primitives, |i| indices.get(start + i), &mut list);
                start = end.saturating_add(1);
            }
            Ok(Some(list))
        })?
    }
}
