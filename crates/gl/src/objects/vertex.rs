//! Vertex input: vertex array objects, and the constants that stand in for disabled arrays.

use quadrille_runtime::{Attribute, AttributeArray};
use quadrille_types::limits::MAX_ATTRIBUTES;
use quadrille_types::{ComponentType, Conversion, VertexFormat};

use crate::client::Pointer;
use crate::compat::{INITIAL_VALUES, slot};
use crate::dispatch::Api;
use crate::error::{Result, below, natural, unknown};
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::objects::{Names, name_of};
use crate::state::Gl;
use crate::state::limits::generic_attributes;
use crate::state::value::{Value, Values};
use crate::translate::draw::Dirty;
use crate::translate::enums::Named;

#[derive(Clone)]
pub struct ArrayState {
    pub enabled: bool,
    pub format: VertexFormat,
    /// As given: half floats have two names.
    pub type_name: u32,
    pub stride: usize,
    divisor: u32,
    pub buffer: Option<BufferObject>,
    pub pointer: Pointer,
    /// Whether `pointer` is an address. Deleting a buffer does not turn an offset into one.
    in_client_memory: bool,
}

impl Default for ArrayState {
    fn default() -> Self {
        Self {
            enabled: false,
            format: VertexFormat { component: ComponentType::F32, size: 4, conversion: Conversion::Float },
            type_name: FLOAT,
            stride: 0,
            divisor: 0,
            buffer: None,
            pointer: Pointer::default(),
            in_client_memory: false,
        }
    }
}

#[derive(Clone, Default)]
pub struct VertexArray {
    pub attributes: [ArrayState; MAX_ATTRIBUTES],
    pub indices: Option<BufferObject>,
}

/// The value of an attribute whose array is disabled.
#[derive(Clone, Copy)]
pub enum Constant {
    Float([f32; 4]),
    Int([i32; 4]),
    Uint([u32; 4]),
}

impl Constant {
    #[inline]
    pub fn bits(self) -> [u32; 4] {
        match self {
            Self::Float(floats) => floats.map(f32::to_bits),
            Self::Int(integers) => integers.map(i32::cast_unsigned),
            Self::Uint(integers) => integers,
        }
    }
}

pub struct VertexInput {
    pub arrays: Names<VertexArray>,
    pub bound_name: u32,
    pub constants: [Constant; MAX_ATTRIBUTES],
    /// Whether the upper half of the arrays and constants are those of the fixed function.
    has_conventional_arrays: bool,
}

/// On the desktop the size may be `GL_BGRA`.
fn vertex_format(api: Api, size: i32, type_name: u32, conversion: Conversion) -> Result<VertexFormat> {
    use ComponentType::*;
    let is_bgra = size == BGRA as i32 && api.is_desktop() && conversion != Conversion::Integer;
    ensure!(is_bgra || (1..=4).contains(&size), INVALID_VALUE, "the size is {size}, but must be from 1 to 4");
    let component = ComponentType::parse(type_name)?;
    let is_packed = matches!(component, I2_10_10_10 | U2_10_10_10);
    if conversion == Conversion::Integer && (is_packed || matches!(component, F16 | F32 | F64 | Fixed)) {
        return unknown(type_name, "an integer vertex type");
    }
    if !is_bgra {
        ensure!(!is_packed || size == 4, INVALID_OPERATION, "a packed type has 4 components");
        return Ok(VertexFormat { component, size: size as u8, conversion });
    }
    ensure!(conversion == Conversion::Normalized, INVALID_OPERATION, "GL_BGRA components must be normalized");
    let component = match component {
        U8 => U8Bgra,
        I2_10_10_10 => I2_10_10_10Bgra,
        U2_10_10_10 => U2_10_10_10Bgra,
        _ => return Err(error!(INVALID_OPERATION, "GL_BGRA needs unsigned bytes or a packed type")),
    };
    Ok(VertexFormat { component, size: 4, conversion })
}

impl ArrayState {
    /// As it was given.
    pub fn size(&self) -> u32 {
        if self.format.component.is_bgra() { BGRA } else { self.format.size.into() }
    }
}

impl VertexInput {
    pub fn new(api: Api) -> Self {
        let has_conventional_arrays = api.has_fixed_function();
        let mut constants = [Constant::Float([0.0, 0.0, 0.0, 1.0]); MAX_ATTRIBUTES];
        for (slot, value) in INITIAL_VALUES.into_iter().filter(|_| has_conventional_arrays) {
            constants[slot] = Constant::Float(value);
        }
        Self { arrays: Names::default(), bound_name: 0, constants, has_conventional_arrays }
    }

    pub fn bound(&mut self) -> &mut VertexArray {
        self.arrays.get_or_create(self.bound_name, VertexArray::default)
    }

    /// What a draw reads at `location`, and where the array is if it is in the caller's memory.
    pub fn translate(&mut self, location: usize) -> Result<(Attribute, Option<Pointer>)> {
        let constant = self.constants[location];
        let may_be_conventional = location == slot::POSITION && self.has_conventional_arrays;
        let arrays = &self.bound().attributes;
        let is_conventional = may_be_conventional && !arrays[location].enabled;
        let array = &arrays[if is_conventional { slot::VERTEX_ARRAY } else { location }];
        if !array.enabled {
            return Ok((Attribute::Constant(constant.bits()), None));
        }
        let buffer = array.buffer.as_ref().map(|buffer| buffer.lock().unmapped()).transpose()?.flatten();
        let offset = if buffer.is_some() { array.pointer.offset() } else { 0 };
        let ArrayState { stride, format, divisor, .. } = *array;
        let client = (array.in_client_memory && !array.pointer.is_null()).then_some(array.pointer);
        Ok((Attribute::Array(AttributeArray { buffer, offset, stride, format, divisor }), client))
    }
}

impl Gl {
    fn location(&self, index: u32) -> Result<usize> {
        below(index, generic_attributes(self.api), "the attribute index")
    }

    fn array_mut(&mut self, location: usize) -> Result<&mut ArrayState> {
        self.check_vertex_array_is_bound()?;
        self.dirty.mark(Dirty::ATTRIBUTES);
        Ok(&mut self.vertex.bound().attributes[location])
    }

    pub fn bind_vertex_array(&mut self, name: u32) -> Result {
        let known = name == 0 || self.vertex.arrays.is_generated(name);
        ensure!(known, INVALID_OPERATION, "{name} is not a vertex array");
        self.vertex.bound_name = name;
        self.vertex.bound();
        self.dirty.mark(Dirty::ATTRIBUTES.with(Dirty::INDICES));
        Ok(())
    }

    pub fn delete_vertex_array(&mut self, name: u32) {
        if self.vertex.bound_name == name {
            self.vertex.bound_name = 0;
            self.dirty.mark(Dirty::ATTRIBUTES.with(Dirty::INDICES));
        }
        self.vertex.arrays.remove(name);
    }

    /// The core profile wants a vertex array to be bound, but drivers and Khronos's own tests do without.
    pub fn enable_array(&mut self, index: u32, enabled: bool) -> Result {
        let location = self.location(index)?;
        self.vertex.bound().attributes[location].enabled = enabled;
        self.dirty.mark(Dirty::ATTRIBUTES);
        Ok(())
    }

    pub fn set_divisor(&mut self, index: u32, divisor: u32) -> Result {
        self.array_mut(self.location(index)?).map(|array| array.divisor = divisor)
    }

    pub fn set_array(
        &mut self,
        index: u32,
        size: i32,
        type_name: u32,
        conversion: Conversion,
        stride: i32,
        pointer: Pointer,
    ) -> Result {
        self.set_array_at(self.location(index)?, size, type_name, conversion, stride, pointer)
    }

    pub fn set_array_at(
        &mut self,
        location: usize,
        size: i32,
        type_name: u32,
        conversion: Conversion,
        stride: i32,
        pointer: Pointer,
    ) -> Result {
        let stride = natural(stride, "the stride")?;
        let format = vertex_format(self.api, size, type_name, conversion)?;
        let buffer = self.buffers.array.clone();
        let in_client_memory = buffer.is_none();
        let allowed = !in_client_memory || self.vertex.bound_name == 0 || pointer.is_null();
        ensure!(allowed, INVALID_OPERATION, "a vertex array object cannot read client memory");
        let array = self.array_mut(location)?;
        *array = ArrayState { format, type_name, stride, buffer, pointer, in_client_memory, ..*array };
        Ok(())
    }

    pub fn attribute_parameter(&mut self, index: u32, name: u32) -> Result<Values> {
        let constant = self.vertex.constants[self.location(index)?];
        let array = &self.vertex.bound().attributes[index as usize];
        Ok(match name {
            VERTEX_ATTRIB_ARRAY_ENABLED => array.enabled.into(),
            VERTEX_ATTRIB_ARRAY_SIZE => array.size().into(),
            VERTEX_ATTRIB_ARRAY_STRIDE => array.stride.into(),
            VERTEX_ATTRIB_ARRAY_TYPE => array.type_name.into(),
            VERTEX_ATTRIB_ARRAY_NORMALIZED => (array.format.conversion == Conversion::Normalized).into(),
            VERTEX_ATTRIB_ARRAY_INTEGER => (array.format.conversion == Conversion::Integer).into(),
            VERTEX_ATTRIB_ARRAY_DIVISOR => Value::Mask(array.divisor).into(),
            VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&array.buffer).into(),
            CURRENT_VERTEX_ATTRIB => match constant {
                Constant::Float(floats) => Values::of(floats),
                Constant::Int(integers) => Values::of(integers),
                Constant::Uint(integers) => Values::of(integers),
            },
            _ => return unknown(name, "an attribute parameter"),
        })
    }

    pub fn attribute_pointer(&mut self, index: u32, name: u32) -> Result<usize> {
        let location = self.location(index)?;
        let array = &self.vertex.bound().attributes[location];
        ensure!(
            name == VERTEX_ATTRIB_ARRAY_POINTER,
            INVALID_ENUM,
            "{name:#06x} is not an attribute's pointer"
        );
        Ok(array.pointer.offset())
    }
}
