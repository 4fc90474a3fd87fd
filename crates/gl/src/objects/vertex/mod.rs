//! Vertex input: vertex array objects, and the constants that stand in for disabled arrays.

mod edit;
mod format;
mod query;

pub use edit::Which;
pub use format::{ArrayFormat, Reading};
use quadrille_runtime::{Attribute, AttributeArray};
use quadrille_types::limits::MAX_ATTRIBUTES;
use quadrille_types::second_slot;

use crate::client::Pointer;
use crate::compat::{INITIAL_VALUES, slot};
use crate::dispatch::Api;
use crate::error::Result;
use crate::objects::buffer::BufferObject;
use crate::objects::{Names, unbind};

/// The stride of a binding that has been given none.
const INITIAL_STRIDE: usize = 16;

#[derive(Clone, Default)]
pub struct ArrayState {
    pub enabled: bool,
    pub format: ArrayFormat,
    relative_offset: usize,
    /// An index into [`VertexArray::bindings`].
    binding: usize,
    /// These two are only reported: the binding has those that count.
    pub stride: usize,
    pub pointer: Pointer,
}

/// Where the elements of any number of arrays are.
#[derive(Clone)]
pub struct Binding {
    pub buffer: Option<BufferObject>,
    offset: usize,
    stride: usize,
    divisor: u32,
    /// The elements, if they are in the caller's memory. Deleting a buffer does not turn an offset into an address.
    client: Option<Pointer>,
}

#[derive(Clone)]
pub struct VertexArray {
    pub attributes: [ArrayState; MAX_ATTRIBUTES],
    bindings: [Binding; MAX_ATTRIBUTES],
    pub indices: Option<BufferObject>,
}

impl Default for VertexArray {
    fn default() -> Self {
        let binding = Binding { buffer: None, offset: 0, stride: INITIAL_STRIDE, divisor: 0, client: None };
        Self {
            attributes: std::array::from_fn(|binding| ArrayState { binding, ..ArrayState::default() }),
            bindings: std::array::from_fn(|_| binding.clone()),
            indices: None,
        }
    }
}

impl VertexArray {
    pub fn binding_of(&self, location: usize) -> &Binding {
        &self.bindings[self.attributes[location].binding]
    }

    /// A bit for each slot that an enabled array fills.
    pub fn enabled_slots(&self) -> u64 {
        let enabled = self.attributes.iter().enumerate().filter(|(_, array)| array.enabled);
        enabled.fold(0, |slots, (location, array)| {
            slots | 1 << location | u64::from(array.format.is_long) << second_slot(location)
        })
    }

    /// Whether an enabled array has no buffer.
    pub fn lacks_a_buffer(&self) -> bool {
        self.attributes.iter().any(|array| array.enabled && self.bindings[array.binding].buffer.is_none())
    }

    /// Lets go of a deleted vertex buffer.
    pub fn unbind(&mut self, buffer: &BufferObject) {
        self.bindings.iter_mut().for_each(|binding| unbind(&mut binding.buffer, buffer));
    }
}

/// The value of a slot whose array is disabled.
#[derive(Clone, Copy)]
pub enum Constant {
    Float([f32; 4]),
    Int([i32; 4]),
    Uint([u32; 4]),
    /// The words of two doubles.
    Doubles([u32; 4]),
}

impl Constant {
    pub fn doubles(pair: [f64; 2]) -> Constant {
        Constant::Doubles(bytemuck::cast(pair))
    }

    #[inline]
    pub fn bits(self) -> [u32; 4] {
        match self {
            Self::Float(floats) => floats.map(f32::to_bits),
            Self::Int(integers) => integers.map(i32::cast_unsigned),
            Self::Uint(words) | Self::Doubles(words) => words,
        }
    }
}

/// The current value of each slot that shaders read.
pub type Constants = [Constant; slot::READ_BY_SHADERS];

pub struct VertexInput {
    pub arrays: Names<VertexArray>,
    pub bound_name: u32,
    pub constants: Constants,
    /// Whether the upper half of the locations are those of the fixed function.
    has_conventional_arrays: bool,
}

impl VertexInput {
    pub fn new(api: Api) -> Self {
        let has_conventional_arrays = api.has_fixed_function();
        let mut constants = [Constant::Float([0.0, 0.0, 0.0, 1.0]); _];
        constants[MAX_ATTRIBUTES..].fill(Constant::doubles([0.0, 1.0]));
        for (slot, value) in INITIAL_VALUES.into_iter().filter(|_| has_conventional_arrays) {
            constants[slot] = Constant::Float(value);
        }
        Self { arrays: Names::default(), bound_name: 0, constants, has_conventional_arrays }
    }

    pub fn bound(&mut self) -> &mut VertexArray {
        self.arrays.get_or_create(self.bound_name, VertexArray::default)
    }

    /// What a draw reads in a slot, and where the array is if it is in the caller's memory.
    pub fn translate(&mut self, slot: usize) -> Result<(Attribute, Option<Pointer>)> {
        let constant = self.constants[slot];
        let may_be_conventional = slot == slot::POSITION && self.has_conventional_arrays;
        let VertexArray { attributes, bindings, .. } = self.bound();
        let is_conventional = may_be_conventional && !attributes[slot].enabled;
        let array = &attributes[if is_conventional { slot::VERTEX_ARRAY } else { slot % MAX_ATTRIBUTES }];
        if !array.enabled {
            return Ok((Attribute::Constant(constant.bits()), None));
        }
        let Some((format, start)) = array.format.part(slot >= MAX_ATTRIBUTES) else {
            return Ok((Attribute::Constant(Constant::doubles([0.0, 1.0]).bits()), None));
        };
        let Binding { ref buffer, offset, stride, divisor, client } = bindings[array.binding];
        let buffer = buffer.as_ref().map(|buffer| buffer.lock().unmapped()).transpose()?.flatten();
        let offset = if buffer.is_some() { offset } else { 0 }.saturating_add(array.relative_offset + start);
        Ok((Attribute::Array(AttributeArray { buffer, offset, stride, format, divisor }), client))
    }
}
