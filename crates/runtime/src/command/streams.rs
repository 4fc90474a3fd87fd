//! Where a recorded draw's vertices come from.

use std::ops::{Range, RangeInclusive};

use quadrille_types::{IndexType, Primitive, Topology};

use super::Pass;
use crate::fetch::Fetcher;
use crate::{Attribute, AttributeArray, Draw, Elements, Error, IndexSource};

#[derive(Clone, Default)]
pub(crate) struct Bytes {
    /// An index into [`Pass::buffers`], or `None` for [`Pass::bytes`].
    pub buffer: Option<usize>,
    pub range: Range<usize>,
}

/// The numbers of a draw's vertices.
#[derive(Clone)]
pub(crate) enum Sequence {
    From(u32),
    Indices(Bytes, IndexType),
}

pub(crate) struct Array {
    pub bytes: Bytes,
    /// The element that `bytes` starts with.
    pub first: u32,
    pub stride: usize,
    pub fetcher: Fetcher,
    pub divisor: u32,
}

/// What one location reads.
pub(crate) enum Stream {
    Constant([u32; 4]),
    Array(Array),
}

impl Pass {
    /// The topology, the sequence and its length, with no restart left in it.
    pub(super) fn record_elements(&mut self, draw: &Draw<'_>) -> Result<(Topology, Sequence, u32), Error> {
        let indices = match &draw.elements {
            &Elements::Range { first, count } if u64::from(first) + u64::from(count) <= 1 << 32 => {
                return Ok((draw.topology, Sequence::From(first), count));
            }
            Elements::Range { .. } => return Err(Error::Invalid("the vertices' numbers do not fit 32 bits")),
            Elements::Indexed(indices) => indices,
        };
        if let Some(list) = indices.without_restarts(draw.topology)? {
            let topology = match Primitive::from(draw.topology) {
                Primitive::Point => Topology::Points,
                Primitive::Line => Topology::Lines,
                Primitive::Triangle => Topology::Triangles,
            };
            let bytes = self.copy(bytemuck::cast_slice(&list))?;
            return Ok((topology, Sequence::Indices(bytes, IndexType::U32), list.len() as u32));
        }
        let bytes = match indices.source {
            IndexSource::Buffer(buffer, _) => self.refer(buffer, indices.bytes()?),
            IndexSource::Client(bytes) => self.copy(&bytes[indices.bytes()?])?,
        };
        Ok((draw.topology, Sequence::Indices(bytes, indices.index_type), indices.count))
    }

    /// A stream for each of the program's locations.
    pub(super) fn record_streams(&mut self, draw: &Draw<'_>) -> Result<Range<usize>, Error> {
        let missing = Attribute::default();
        let locations = &draw.program.0.locations;
        let attributes = locations.iter().map(|&location| draw.attributes.get(location).unwrap_or(&missing));
        if let Some(streams) =
            self.previous.streams.clone().filter(|_| attributes.clone().eq(&self.previous.attributes))
        {
            return Ok(streams);
        }
        let in_client =
            |attribute: &Attribute| matches!(attribute, Attribute::Array(array) if array.buffer.is_none());
        let copies = attributes.clone().any(in_client);
        let vertices = match &draw.elements {
            Elements::Indexed(indices) if copies => indices.range()?.unwrap_or(0..=0),
            Elements::Indexed(_) => 0..=u32::MAX,
            &Elements::Range { first, count } => first..=first + (count - 1),
        };
        let start = self.streams.len();
        for (&location, attribute) in locations.iter().zip(attributes.clone()) {
            let stream = match attribute {
                Attribute::Constant(words) => Stream::Constant(*words),
                Attribute::Array(array) => {
                    let elements = (draw.instances - 1)
                        .checked_div(array.divisor)
                        .map_or(vertices.clone(), |last| 0..=last);
                    let client = draw.client_arrays.get(location).copied().unwrap_or_default();
                    Stream::Array(self.record_array(array, client, elements)?)
                }
            };
            self.streams.push(stream);
        }
        self.previous.attributes.clear();
        self.previous.attributes.extend(attributes.cloned());
        self.previous.streams = (!copies).then_some(start..self.streams.len());
        Ok(start..self.streams.len())
    }

    fn record_array(
        &mut self,
        array: &AttributeArray,
        client: &[u8],
        elements: RangeInclusive<u32>,
    ) -> Result<Array, Error> {
        let size = array.format.bytes();
        let stride = if array.stride == 0 { size } else { array.stride };
        let (bytes, first) = match &array.buffer {
            Some(buffer) => (self.refer(buffer, array.offset.min(buffer.len())..buffer.len()), 0),
            None => {
                let at =
                    |element: u32| (element as usize).saturating_mul(stride).saturating_add(array.offset);
                let [start, end] = [at(*elements.start()), at(*elements.end()).saturating_add(size)]
                    .map(|at| at.min(client.len()));
                (self.copy(&client[start..end])?, *elements.start())
            }
        };
        Ok(Array { bytes, first, stride, fetcher: Fetcher::new(array.format), divisor: array.divisor })
    }

    fn copy(&mut self, bytes: &[u8]) -> Result<Bytes, Error> {
        Error::limit("the size of a client array in bytes", bytes.len() as u64, i32::MAX as u64)?;
        self.bytes.try_reserve(bytes.len()).map_err(|_| Error::OutOfMemory(bytes.len()))?;
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        Ok(Bytes { buffer: None, range: start..self.bytes.len() })
    }
}
