//! Matches a draw's inputs with its program's attributes, and counts what there is to draw.

use std::ops::Range;

use quadrille_glsl::hir::Scalar;
use quadrille_glsl::program::Attribute;
use quadrille_runtime::{self as runtime, AttributeArray, Elements, IndexSource, Indices};
use quadrille_types::limits::MAX_ATTRIBUTES;

use super::{Data, Draw, Input};
use crate::program::value::Flattened;
use crate::{Error, Result, ScalarType, Type, VertexFormat};

/// A draw's inputs by location.
pub(crate) struct Bound<'a> {
    pub attributes: [runtime::Attribute; MAX_ATTRIBUTES],
    pub client_arrays: [&'a [u8]; MAX_ATTRIBUTES],
    pub elements: Elements<'a>,
    pub instances: u32,
}

/// The elements of one attribute.
struct Array<'a> {
    data: Data<'a>,
    offset: usize,
    stride: usize,
    format: VertexFormat,
    divisor: u32,
}

enum Supply<'a> {
    Array(Array<'a>),
    Constant(&'a Flattened),
}

/// The attribute that ends first.
#[derive(Clone, Copy)]
struct Shortest<'a> {
    name: &'a str,
    elements: u64,
    /// The vertices or instances that each element serves.
    repeats: u64,
}

impl Shortest<'_> {
    fn covers(self) -> u64 {
        self.elements.saturating_mul(self.repeats)
    }

    /// The count that was asked for, if there are elements for it, or else all there are.
    fn count(shortest: Option<Self>, asked: Option<u32>) -> Result<Option<u32>> {
        match (shortest, asked) {
            (Some(shortest), Some(asked)) if u64::from(asked) > shortest.covers() => {
                Err(Error::AttributeLength {
                    name: shortest.name.into(),
                    needed: u64::from(asked).div_ceil(shortest.repeats),
                    available: shortest.elements,
                })
            }
            _ => Ok(asked.or(shortest.map(|shortest| shortest.covers().try_into().unwrap_or(u32::MAX)))),
        }
    }
}

impl<'a> Input<'a> {
    fn supply(&'a self, wanted: &str) -> Option<Supply<'a>> {
        match *self {
            Input::Described(data, layout) => {
                let field = layout.fields.iter().rfind(|field| field.name == wanted)?;
                let (stride, divisor) = (layout.stride, layout.divisor);
                Some(Supply::Array(Array {
                    data,
                    offset: field.offset,
                    stride,
                    format: field.format,
                    divisor,
                }))
            }
            Input::Packed { name, bytes, stride, format } => {
                (name == wanted).then_some(Supply::Array(Array {
                    data: Data::Slice(bytes),
                    offset: 0,
                    stride,
                    format,
                    divisor: 0,
                }))
            }
            Input::Constant { name, ref value } => (name == wanted).then_some(Supply::Constant(value)),
        }
    }
}

impl<'a> Bound<'a> {
    pub(crate) fn new(draw: &'a Draw<'a>) -> Result<Bound<'a>> {
        draw.check_stages()?;
        let mut bound = Bound {
            attributes: Default::default(),
            client_arrays: Default::default(),
            elements: Elements::Range { first: 0, count: 0 },
            instances: 1,
        };
        let (mut per_vertex, mut per_instance) = (None::<Shortest<'_>>, None);
        for attribute in &draw.program.linked().attributes {
            let name = &attribute.name;
            if attribute.ty.scalar == Scalar::Double {
                return Err(Error::invalid(format!(
                    "the attribute `{name}` has doubles: read them from a storage block"
                )));
            }
            match draw.inputs.iter().rev().find_map(|input| input.supply(name)) {
                None => return Err(Error::MissingAttribute { name: name.clone() }),
                Some(Supply::Constant(value)) => bound.bind_constant(attribute, value)?,
                Some(Supply::Array(array)) => {
                    let elements = bound.bind_array(attribute, &array)?;
                    let this = Shortest { name, elements, repeats: array.divisor.max(1).into() };
                    let shortest = if array.divisor == 0 { &mut per_vertex } else { &mut per_instance };
                    *shortest = shortest.filter(|other| other.covers() <= this.covers()).or(Some(this));
                }
            }
        }
        bound.elements = elements(draw, per_vertex)?;
        bound.instances = Shortest::count(per_instance, draw.instances)?.unwrap_or(1);
        Ok(bound)
    }

    /// The vertices or indices in one instance.
    pub(crate) fn count(&self) -> u32 {
        let (Elements::Range { count, .. } | Elements::Indexed(Indices { count, .. })) = self.elements;
        count
    }

    /// Returns the number of whole elements.
    fn bind_array(&mut self, attribute: &Attribute, array: &Array<'a>) -> Result<u64> {
        let mismatch = |given| mismatch(attribute, given);
        let format =
            array.format.read_as(attribute.ty.scalar).ok_or_else(|| mismatch(array.format.to_string()))?;
        let element_bytes = format.bytes() * attribute.locations() as usize;
        let stride = if array.stride == 0 { element_bytes } else { array.stride };
        if attribute.locations() > 1 && stride < element_bytes {
            return Err(mismatch(format!("elements of only {stride} bytes")));
        }
        for (column, location) in locations(attribute).enumerate() {
            let buffer = match array.data {
                Data::Buffer(buffer) => Some(buffer.0.clone()),
                Data::Slice(bytes) => {
                    self.client_arrays[location] = bytes;
                    None
                }
            };
            let offset = array.offset.saturating_add(column * format.bytes());
            self.attributes[location] = runtime::Attribute::Array(AttributeArray {
                buffer,
                offset,
                stride,
                format,
                divisor: array.divisor,
            });
        }
        let after_first = array.data.len().checked_sub(array.offset.saturating_add(element_bytes));
        Ok(after_first.map_or(0, |rest| (rest / stride) as u64 + 1))
    }

    fn bind_constant(&mut self, attribute: &Attribute, value: &Flattened) -> Result<()> {
        let is_vector = attribute.locations() == 1
            && (1..=4).contains(&value.words.len())
            && value.scalar == Some(ScalarType::of(attribute.ty.scalar));
        if !is_vector && !value.fits(Type::numeric(attribute.ty, attribute.array_length)) {
            return Err(mismatch(attribute, value.describe()));
        }
        let one = if attribute.ty.scalar == Scalar::Float { 1f32.to_bits() } else { 1 };
        let columns = value.words.chunks(if is_vector { 4 } else { attribute.ty.rows.into() });
        for (location, column) in locations(attribute).zip(columns) {
            let mut words = [0, 0, 0, one];
            words[..column.len()].copy_from_slice(column);
            self.attributes[location] = runtime::Attribute::Constant(words);
        }
        Ok(())
    }
}

fn locations(attribute: &Attribute) -> Range<usize> {
    attribute.location as usize..(attribute.location + attribute.locations()) as usize
}

fn mismatch(attribute: &Attribute, given: String) -> Error {
    let expected = Type::numeric(attribute.ty, attribute.array_length);
    Error::AttributeType { name: attribute.name.clone(), expected, given }
}

fn elements<'a>(draw: &Draw<'a>, per_vertex: Option<Shortest<'_>>) -> Result<Elements<'a>> {
    let (first, end) = draw.range.as_ref().map_or((0, None), |range| (range.start, Some(range.end)));
    let Some((data, index_type)) = draw.indices else {
        let end = Shortest::count(per_vertex, end)?
            .ok_or_else(|| Error::invalid("no attribute gives the number of vertices: use `Draw::range`"))?;
        return Ok(Elements::Range { first, count: end.saturating_sub(first) });
    };
    let available = u32::try_from(data.len() / index_type.bytes()).unwrap_or(u32::MAX);
    let end = end.unwrap_or(available);
    if end > available {
        return Err(Error::invalid(format!("the draw needs {end} indices, but has {available}")));
    }
    let offset = first.min(end) as usize * index_type.bytes();
    let source = match data {
        Data::Slice(bytes) => IndexSource::Client(&bytes[offset..]),
        Data::Buffer(buffer) => IndexSource::Buffer(&buffer.0, offset),
    };
    Ok(Elements::Indexed(Indices {
        source,
        index_type,
        count: end.saturating_sub(first),
        restart: draw.restart.then_some(index_type.restart_index()),
        base_vertex: 0,
    }))
}
