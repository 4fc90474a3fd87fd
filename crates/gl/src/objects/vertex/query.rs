//! The queries of vertex array objects and of current values.

use quadrille_types::{Conversion, second_slot};

use super::{Binding, Constant, Which};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::name_of;
use crate::state::Gl;
use crate::state::value::{Value, Values};

impl Binding {
    fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            VERTEX_BINDING_BUFFER => name_of(&self.buffer).into(),
            VERTEX_BINDING_OFFSET => self.offset.into(),
            VERTEX_BINDING_STRIDE => self.stride.into(),
            VERTEX_BINDING_DIVISOR => Value::Mask(self.divisor).into(),
            _ => return None,
        })
    }
}

impl Gl {
    pub fn attribute_parameter(&mut self, index: u32, name: u32) -> Result<Values> {
        if name != CURRENT_VERTEX_ATTRIB {
            return self.array_parameter(Which::Bound, index, name);
        }
        Ok(match self.vertex.constants[self.location(index)?] {
            Constant::Float(floats) => Values::of(floats),
            Constant::Int(integers) => Values::of(integers),
            Constant::Uint(integers) => Values::of(integers),
            Constant::Doubles(_) => {
                Values::of(self.attribute_doubles(index, name)?.into_iter().map(|x| x as f32))
            }
        })
    }

    /// As [`Gl::attribute_parameter`], but a current value of doubles keeps all its bits.
    pub fn attribute_doubles(&mut self, index: u32, name: u32) -> Result<Vec<f64>> {
        let location = self.location(index)?;
        Ok(match self.vertex.constants[location] {
            Constant::Doubles(xy) if name == CURRENT_VERTEX_ATTRIB => {
                bytemuck::cast::<_, [f64; 4]>([xy, self.vertex.constants[second_slot(location)].bits()])
                    .into()
            }
            _ => self.attribute_parameter(index, name)?.0.into_iter().map(Value::get).collect(),
        })
    }

    fn array_parameter(&mut self, which: Which, index: u32, name: u32) -> Result<Values> {
        let location = self.location(index);
        let (object, location) = (self.vertex_array(which)?, location?);
        let (array, binding) = (&object.attributes[location], object.binding_of(location));
        let conversion = array.format.element.conversion;
        Ok(match name {
            VERTEX_ATTRIB_ARRAY_ENABLED => array.enabled.into(),
            VERTEX_ATTRIB_ARRAY_SIZE => array.format.size().into(),
            VERTEX_ATTRIB_ARRAY_STRIDE => array.stride.into(),
            VERTEX_ATTRIB_ARRAY_TYPE => array.format.type_name.into(),
            VERTEX_ATTRIB_ARRAY_NORMALIZED => (conversion == Conversion::Normalized).into(),
            VERTEX_ATTRIB_ARRAY_INTEGER => (conversion == Conversion::Integer).into(),
            VERTEX_ATTRIB_ARRAY_LONG => array.format.is_long.into(),
            VERTEX_ATTRIB_RELATIVE_OFFSET => array.relative_offset.into(),
            VERTEX_ATTRIB_BINDING => array.binding.into(),
            VERTEX_ATTRIB_ARRAY_DIVISOR => Value::Mask(binding.divisor).into(),
            VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&binding.buffer).into(),
            _ => return unknown(name, "an attribute parameter"),
        })
    }

    pub fn attribute_pointer(&mut self, index: u32, name: u32) -> Result<usize> {
        let location = self.location(index)?;
        ensure!(
            name == VERTEX_ATTRIB_ARRAY_POINTER,
            INVALID_ENUM,
            "{name:#06x} is not an attribute's pointer"
        );
        Ok(self.vertex.bound().attributes[location].pointer.offset())
    }

    /// `None` if the name is not of a binding's state.
    pub fn vertex_binding_state(&mut self, which: Which, name: u32, index: u32) -> Option<Result<Values>> {
        let names =
            [VERTEX_BINDING_BUFFER, VERTEX_BINDING_OFFSET, VERTEX_BINDING_STRIDE, VERTEX_BINDING_DIVISOR];
        if !names.contains(&name) {
            return None;
        }
        let index = self.binding_index(index);
        self.vertex_array(which).and_then(|object| Ok(object.bindings[index?].get(name))).transpose()
    }

    pub fn vertex_array_parameter(&mut self, object: u32, name: u32) -> Result<Values> {
        let object = self.vertex_array(Which::Named(object))?;
        match name {
            ELEMENT_ARRAY_BUFFER_BINDING => Ok(name_of(&object.indices).into()),
            _ => unknown(name, "a parameter of a vertex array object"),
        }
    }

    /// Of an array or of a binding, as the name says.
    pub fn indexed_vertex_array_parameter(&mut self, object: u32, index: u32, name: u32) -> Result<Values> {
        let which = Which::Named(object);
        self.vertex_binding_state(which, name, index)
            .unwrap_or_else(|| self.array_parameter(which, index, name))
    }
}
