//! Reading indices, and the strips that restarts cut them into.

use std::ops::{Range, RangeInclusive};

use quadrille_types::{IndexType, Topology};

use crate::{Error, IndexSource, Indices};

/// The vertices between two restarts, or all those of a draw without any.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    /// Where it starts among the draw's vertices.
    pub start: u32,
    pub vertices: u32,
    /// The primitives of the strips before it.
    pub first_primitive: u32,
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

    /// The least and the greatest vertex that is named.
    pub(crate) fn range(&self) -> Result<Option<RangeInclusive<u32>>, Error> {
        let widen = |(low, high): (u32, u32), index| match Some(index) == self.restart {
            true => (low, high),
            false => (low.min(index), high.max(index)),
        };
        let (low, high) = self.read(|indices| indices.fold((u32::MAX, 0), widen))?;
        let is_named = low <= high && i64::from(high) + i64::from(self.base_vertex) >= 0;
        Ok(is_named.then(|| {
            low.saturating_add_signed(self.base_vertex)..=high.saturating_add_signed(self.base_vertex)
        }))
    }

    /// Each vertex that is named, once, in ascending order.
    pub(crate) fn distinct_vertices(&self) -> Result<Vec<u32>, Error> {
        let (mut vertices, count) = (Vec::new(), self.count as usize);
        vertices.try_reserve_exact(count).map_err(|_| Error::OutOfMemory(4 * count))?;
        self.read(|indices| indices.extend(0..count, &mut vertices))?;
        vertices.retain(|&index| Some(index) != self.restart);
        vertices.iter_mut().for_each(|index| *index = index.wrapping_add_signed(self.base_vertex));
        vertices.sort_unstable();
        vertices.dedup();
        Ok(vertices)
    }

    /// If any index is a restart, appends each strip that has a primitive. Returns the number of primitives.
    pub(crate) fn cut_into_strips(&self, topology: Topology, strips: &mut Vec<Strip>) -> Result<u32, Error> {
        let whole = topology.primitive_count(self.count);
        let Some(restart) = self.restart else { return Ok(whole) };
        self.read(|indices| {
            if !indices.fold(false, |found, index| found | (index == restart)) {
                return Ok(whole);
            }
            let (mut start, mut first_primitive) = (0, 0);
            for end in (0..self.count).filter(|&i| indices.get(i) == restart).chain([self.count]) {
                let primitives = topology.primitive_count(end - start);
                if primitives > 0 {
                    strips.try_reserve(1).map_err(|_| Error::OutOfMemory(2 * size_of_val(&strips[..])))?;
                    strips.push(Strip { start, vertices: end - start, first_primitive });
                }
                (start, first_primitive) = (end.saturating_add(1), first_primitive + primitives);
            }
            Ok(first_primitive)
        })?
    }
}
