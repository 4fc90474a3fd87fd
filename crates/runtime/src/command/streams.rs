//! Where a recorded draw's vertices come from.

use std::ops::{Range, RangeInclusive};

use quadrille_types::IndexType;
use smallvec::SmallVec;

use super::Pass;
use crate::fetch::Fetcher;
use crate::resource::grow::Grow;
use crate::{Attribute, AttributeArray, Draw, Elements, Error, IndexSource};

/// Client arrays are copied element by element if the indices span this many vertices for each of them.
const SPARSE: usize = 32;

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
    Indices { bytes: Bytes, index_type: IndexType, base_vertex: i32 },
}

/// Which elements of an array its bytes hold.
#[derive(Clone)]
pub(crate) enum Held {
    /// This one and those after it.
    From(u32),
    /// Those in a part of [`Pass::listed_vertices`], which ascend.
    Listed(Range<usize>),
}

pub(crate) struct Array {
    pub bytes: Bytes,
    pub held: Held,
    pub stride: usize,
    /// The bytes of an element.
    pub size: usize,
    pub fetcher: Fetcher,
    pub divisor: u32,
}

/// What one location reads.
pub(crate) enum Stream {
    Constant([u32; 4]),
    Array(Array),
}

/// The elements of its client arrays that a draw reads.
#[derive(Clone)]
enum Needed {
    Range(RangeInclusive<u32>),
    /// A part of [`Pass::listed_vertices`].
    Listed(Range<usize>),
}

/// A draw's latest copy of a client array, which ends [`Pass::bytes`]. Interleaved arrays share one.
#[derive(Default)]
struct LastCopy {
    addresses: Range<usize>,
}

impl Pass {
    /// The sequence, its length, and the number of primitives that it makes. Its restarts add to `strips`.
    pub(super) fn record_elements(&mut self, draw: &Draw<'_>) -> Result<(Sequence, u32, u32), Error> {
        let indices = match &draw.elements {
            &Elements::Range { first, count } if u64::from(first) + u64::from(count) <= 1 << 32 => {
                return Ok((Sequence::From(first), count, draw.topology.primitive_count(count)));
            }
            Elements::Range { .. } => return Err(Error::Invalid("the vertices' numbers do not fit 32 bits")),
            Elements::Indexed(indices) => indices,
        };
        let primitives = indices.cut_into_strips(draw.topology, &mut self.strips)?;
        let bytes = match indices.source {
            IndexSource::Buffer(buffer, _) => self.refer(buffer, indices.bytes()?),
            IndexSource::Client(bytes) => self.copy(&bytes[indices.bytes()?])?,
        };
        let sequence =
            Sequence::Indices { bytes, index_type: indices.index_type, base_vertex: indices.base_vertex };
        Ok((sequence, indices.count, primitives))
    }

    /// A stream for each of the locations of the last pipeline.
    pub(super) fn record_streams(&mut self, draw: &Draw<'_>) -> Result<Range<usize>, Error> {
        let missing = Attribute::default();
        let attribute = |location: usize| draw.attributes.get(location).unwrap_or(&missing);
        let Some(locations) = self.pipelines.last().map(|pipeline| pipeline.locations()) else {
            return Ok(0..0);
        };
        let is_same = |_: &Range<usize>| locations.clone().map(attribute).eq(&self.previous.attributes);
        if let Some(streams) = self.previous.streams.clone().filter(is_same) {
            return Ok(streams);
        }
        let locations: SmallVec<[usize; 16]> = locations.collect();
        let in_client = |&location: &usize| matches!(attribute(location), Attribute::Array(array) if array.buffer.is_none());
        let copies = locations.iter().any(in_client);
        let vertices =
            if copies { self.needed_vertices(&draw.elements)? } else { Needed::Range(0..=u32::MAX) };
        let (start, mut last_copy) = (self.streams.len(), LastCopy::default());
        for &location in &locations {
            let stream = match attribute(location) {
                Attribute::Constant(words) => Stream::Constant(*words),
                Attribute::Array(array) => {
                    let instanced = draw.numbers.instanced_elements(draw.instances, array.divisor);
                    let needed = instanced.map_or(vertices.clone(), Needed::Range);
                    let client = draw.client_arrays.get(location).copied().unwrap_or_default();
                    Stream::Array(self.record_array(array, client, needed, &mut last_copy)?)
                }
            };
            self.streams.add(stream);
        }
        self.previous.attributes.clear();
        self.previous.attributes.extend(locations.iter().map(|&location| attribute(location).clone()));
        self.previous.streams = (!copies).then_some(start..self.streams.len());
        Ok(start..self.streams.len())
    }

    fn needed_vertices(&mut self, elements: &Elements<'_>) -> Result<Needed, Error> {
        let indices = match elements {
            &Elements::Range { first, count } => return Ok(Needed::Range(first..=first + (count - 1))),
            Elements::Indexed(indices) => indices,
        };
        let range = indices.range()?.unwrap_or(0..=0);
        if (range.end() - range.start()) as usize <= SPARSE * indices.count as usize {
            return Ok(Needed::Range(range));
        }
        let start = self.listed_vertices.len();
        self.listed_vertices.append(&mut indices.distinct_vertices()?);
        Ok(Needed::Listed(start..self.listed_vertices.len()))
    }

    fn record_array(
        &mut self,
        array: &AttributeArray,
        client: &[u8],
        needed: Needed,
        last_copy: &mut LastCopy,
    ) -> Result<Array, Error> {
        let (size, stride) = (array.format.bytes(), array.stride);
        let at = |element: u32| (element as usize).saturating_mul(stride).saturating_add(array.offset);
        let (bytes, held, stride) = match (&array.buffer, needed) {
            (Some(buffer), _) => {
                (self.refer(buffer, array.offset.min(buffer.len())..buffer.len()), Held::From(0), stride)
            }
            (None, Needed::Range(elements)) => {
                let [start, end] = [at(*elements.start()), at(*elements.end()).saturating_add(size)]
                    .map(|at| at.min(client.len()));
                (self.copy_sharing(&client[start..end], last_copy)?, Held::From(*elements.start()), stride)
            }
            (None, Needed::Listed(listed)) => {
                let (start, length) = (self.bytes.len(), listed.len() * size);
                self.bytes.try_reserve(length).map_err(|_| Error::OutOfMemory(length))?;
                // The vertices ascend, so those that are outside the array come last, and read zeros.
                let elements = self.listed_vertices[listed.clone()].iter();
                for element in elements.map_while(|&vertex| client.get(at(vertex)..)?.get(..size)) {
                    self.bytes.extend_from_slice(element);
                }
                *last_copy = LastCopy::default();
                (Bytes { buffer: None, range: start..self.bytes.len() }, Held::Listed(listed), size)
            }
        };
        Ok(Array { bytes, held, stride, size, fetcher: Fetcher::new(array.format), divisor: array.divisor })
    }

    /// Like [`Pass::copy`], but bytes that start within the last copy only add what it lacks.
    fn copy_sharing(&mut self, bytes: &[u8], LastCopy { addresses }: &mut LastCopy) -> Result<Bytes, Error> {
        let address = bytes.as_ptr().addr();
        if !addresses.contains(&address) {
            *addresses = address..address;
        }
        Error::limit("the size of a client array in bytes", bytes.len() as u64, i32::MAX as u64)?;
        let (start, copied) = (self.bytes.len() - (addresses.end - address), addresses.end - address);
        addresses.end += self.copy(bytes.get(copied..).unwrap_or_default())?.range.len();
        Ok(Bytes { buffer: None, range: start..start + bytes.len() })
    }

    fn copy(&mut self, bytes: &[u8]) -> Result<Bytes, Error> {
        Error::limit("the size of a client array in bytes", bytes.len() as u64, i32::MAX as u64)?;
        self.bytes.try_reserve(bytes.len()).map_err(|_| Error::OutOfMemory(bytes.len()))?;
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        Ok(Bytes { buffer: None, range: start..self.bytes.len() })
    }
}
