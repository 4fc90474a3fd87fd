//! The commands that change vertex array objects.

use super::{ArrayFormat, ArrayState, Binding, INITIAL_STRIDE, Reading, VertexArray};
use crate::client::Pointer;
use crate::dispatch::Api;
use crate::error::{Result, below, natural};
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::objects::lock;
use crate::state::Gl;
use crate::state::limits::{MAX_ATTRIBUTE_RELATIVE_OFFSET, generic_attributes};
use crate::translate::draw::Dirty;

/// How a command names its vertex array object.
#[derive(Clone, Copy)]
pub enum Which {
    /// The bound one, even if that is the default.
    Bound,
    /// The bound one. Outside the compatibility profile it must not be the default.
    BoundObject,
    Named(u32),
}

impl Binding {
    fn attach(&mut self, buffer: Option<BufferObject>, offset: isize, stride: i32) -> Result {
        let (offset, stride) = (natural(offset, "the offset")?, natural(stride, "the stride")?);
        *self = Binding { buffer, offset, stride, client: None, ..*self };
        Ok(())
    }
}

impl Gl {
    pub(super) fn location(&self, index: u32) -> Result<usize> {
        below(index, generic_attributes(self.api), "the attribute index")
    }

    pub(super) fn binding_index(&self, index: u32) -> Result<usize> {
        below(index, generic_attributes(self.api), "the binding index")
    }

    pub(super) fn vertex_array(&mut self, which: Which) -> Result<&mut VertexArray> {
        let name = match which {
            Which::Bound => return Ok(self.vertex.bound()),
            Which::BoundObject => self.vertex.bound_name,
            Which::Named(name) => name,
        };
        let exists = self.vertex.arrays.exists(name) || (name == 0 && self.api == Api::Compatibility);
        ensure!(exists, INVALID_OPERATION, "{name} is not a vertex array object");
        Ok(self.vertex.arrays.get_or_create(name, VertexArray::default))
    }

    fn edit_vertex_array(&mut self, which: Which) -> Result<&mut VertexArray> {
        self.dirty.mark(Dirty::ATTRIBUTES);
        self.vertex_array(which)
    }

    pub fn create_vertex_arrays(&mut self, names: &mut [u32]) {
        names.fill_with(|| self.vertex.arrays.create(|_| VertexArray::default()));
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

    pub fn enable_array(&mut self, which: Which, index: u32, enabled: bool) -> Result {
        let location = self.location(index);
        self.edit_vertex_array(which)?.attributes[location?].enabled = enabled;
        Ok(())
    }

    pub fn set_index_buffer(&mut self, name: u32, buffer: u32) -> Result {
        self.vertex_array(Which::Named(name))?.indices = self.existing_buffer(buffer)?;
        self.dirty.mark(Dirty::INDICES);
        Ok(())
    }

    pub fn set_array_format(
        &mut self,
        which: Which,
        index: u32,
        (size, type_name, reading): (i32, u32, Reading),
        relative_offset: u32,
    ) -> Result {
        let (api, location) = (self.api, self.location(index));
        let array = &mut self.edit_vertex_array(which)?.attributes[location?];
        let offset = below(relative_offset, MAX_ATTRIBUTE_RELATIVE_OFFSET + 1, "the relative offset")?;
        (array.format, array.relative_offset) = (ArrayFormat::parse(api, size, type_name, reading)?, offset);
        Ok(())
    }

    pub fn set_array_binding(&mut self, which: Which, index: u32, binding: u32) -> Result {
        let (location, binding) = (self.location(index), self.binding_index(binding));
        let array = &mut self.edit_vertex_array(which)?.attributes[location?];
        binding.map(|binding| array.binding = binding)
    }

    pub fn set_binding_divisor(&mut self, which: Which, binding: u32, divisor: u32) -> Result {
        let binding = self.binding_index(binding);
        self.edit_vertex_array(which)?.bindings[binding?].divisor = divisor;
        Ok(())
    }

    /// Also gives the array the binding of its own number.
    pub fn set_divisor(&mut self, index: u32, divisor: u32) -> Result {
        self.location(index)?;
        self.check_vertex_array_is_bound()?;
        self.set_array_binding(Which::Bound, index, index)?;
        self.set_binding_divisor(Which::Bound, index, divisor)
    }

    pub fn bind_vertex_buffer(
        &mut self,
        which: Which,
        binding: u32,
        name: u32,
        offset: isize,
        stride: i32,
    ) -> Result {
        self.vertex_array(which)?;
        let binding = self.binding_index(binding)?;
        let buffer = {
            let mut names = lock(&self.group.buffers);
            let is_known = name == 0 || names.is_generated(name);
            ensure!(is_known, INVALID_OPERATION, "{name} was not generated as a buffer");
            names.bind(name)
        };
        self.edit_vertex_array(which)?.bindings[binding].attach(buffer, offset, stride)
    }

    /// `given` has names, offsets and strides; without it the bindings are reset. A wrong binding does not
    /// keep the others from being made.
    pub fn bind_vertex_buffers(
        &mut self,
        which: Which,
        first: u32,
        count: i32,
        given: Option<(&[u32], &[isize], &[i32])>,
    ) -> Result {
        self.vertex_array(which)?;
        let (first, count) = (first as usize, natural::<usize, _>(count, "the count")?);
        let limit = generic_attributes(self.api);
        ensure!(first + count <= limit, INVALID_OPERATION, "there are only {limit} vertex buffer bindings");
        let mut bind = |i: usize| {
            let (name, offset, stride) = match given {
                Some((names, offsets, strides)) => (names[i], offsets[i], strides[i]),
                None => (0, 0, INITIAL_STRIDE as i32),
            };
            let buffer = self.existing_buffer(name)?;
            self.edit_vertex_array(which)?.bindings[first + i].attach(buffer, offset, stride)
        };
        let mut outcome = Ok(());
        for i in 0..count {
            outcome = outcome.and(bind(i));
        }
        outcome
    }

    pub fn set_array(&mut self, index: u32, format: (i32, u32, Reading), stride: i32, at: Pointer) -> Result {
        self.set_array_at(self.location(index)?, format, stride, at)
    }

    /// Sets an array's format, gives it the binding of its own number, and binds the array buffer there.
    pub fn set_array_at(
        &mut self,
        location: usize,
        (size, type_name, reading): (i32, u32, Reading),
        stride: i32,
        pointer: Pointer,
    ) -> Result {
        let stride = natural(stride, "the stride")?;
        let format = ArrayFormat::parse(self.api, size, type_name, reading)?;
        let buffer = self.buffers.array.clone();
        let client = (buffer.is_none() && !pointer.is_null()).then_some(pointer);
        let allowed = client.is_none() || self.vertex.bound_name == 0;
        ensure!(allowed, INVALID_OPERATION, "a vertex array object cannot read client memory");
        self.check_vertex_array_is_bound()?;
        let VertexArray { attributes, bindings, .. } = self.edit_vertex_array(Which::Bound)?;
        let (array, binding) = (&mut attributes[location], &mut bindings[location]);
        *array = ArrayState { format, relative_offset: 0, binding: location, stride, pointer, ..*array };
        let stride = if stride == 0 { format.element.bytes() } else { stride };
        *binding = Binding { buffer, offset: pointer.offset(), stride, client, ..*binding };
        Ok(())
    }
}
