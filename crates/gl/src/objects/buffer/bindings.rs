//! Where buffers are bound: one to a target, and in numbered ranges.

use quadrille_glsl::resources::{MAX_ATOMIC_COUNTER_BINDINGS, MAX_STORAGE_BINDINGS};
use quadrille_runtime::BufferRange;

use super::BufferObject;
use crate::dispatch::Api;
use crate::error::{Result, below, natural, unknown};
use crate::names::gl::*;
use crate::objects::{Selector, lock, name_of, unbind};
use crate::state::Gl;
use crate::state::limits::{STORAGE_OFFSET_ALIGNMENT, UNIFORM_BINDINGS, UNIFORM_OFFSET_ALIGNMENT};
use crate::state::value::Values;
use crate::translate::draw::Dirty;

/// One of the numbered bindings of a target.
#[derive(Clone, Default)]
pub struct IndexedBinding {
    pub buffer: Option<BufferObject>,
    pub offset: usize,
    /// 0 for the rest of the buffer, whatever its size becomes.
    pub size: usize,
}

impl IndexedBinding {
    /// A binding for `target`. Without a size, it reaches to the buffer's end.
    pub fn new(
        target: u32,
        buffer: Option<BufferObject>,
        offset: isize,
        size: Option<isize>,
    ) -> Result<Self> {
        if buffer.is_none() {
            return Ok(Self::default());
        }
        let offset: usize = natural(offset, "the offset")?;
        ensure!(size != Some(0), INVALID_VALUE, "the range is empty");
        let size: usize = natural(size.unwrap_or(0), "the size")?;
        let is_aligned = match target {
            UNIFORM_BUFFER => offset.is_multiple_of(UNIFORM_OFFSET_ALIGNMENT),
            SHADER_STORAGE_BUFFER => offset.is_multiple_of(STORAGE_OFFSET_ALIGNMENT),
            ATOMIC_COUNTER_BUFFER => offset.is_multiple_of(4),
            _ => (offset | size).is_multiple_of(4),
        };
        ensure!(is_aligned, INVALID_VALUE, "the range is not aligned");
        Ok(Self { buffer, offset, size })
    }

    /// The bytes that are bound, as far as the buffer has them.
    pub fn resolve(&self) -> Result<Option<BufferRange>> {
        let storage = self.buffer.as_ref().map(|buffer| buffer.lock().unmapped()).transpose()?.flatten();
        Ok(storage.map(|buffer| {
            let end = if self.size == 0 { buffer.len() } else { buffer.len().min(self.offset + self.size) };
            BufferRange { bytes: self.offset.min(end)..end, buffer }
        }))
    }
}

pub struct BufferBindings {
    pub array: Option<BufferObject>,
    pub pack: Option<BufferObject>,
    pub unpack: Option<BufferObject>,
    pub draw_indirect: Option<BufferObject>,
    pub dispatch_indirect: Option<BufferObject>,
    pub parameter: Option<BufferObject>,
    pub query: Option<BufferObject>,
    /// By position in [`PLAIN_TARGETS`].
    plain: [Option<BufferObject>; PLAIN_TARGETS.len()],
    pub blocks: [IndexedBinding; UNIFORM_BINDINGS],
    pub storage: [IndexedBinding; MAX_STORAGE_BINDINGS as usize],
    pub counters: [IndexedBinding; MAX_ATOMIC_COUNTER_BINDINGS as usize],
}

impl Default for BufferBindings {
    fn default() -> Self {
        Self {
            array: None,
            pack: None,
            unpack: None,
            draw_indirect: None,
            dispatch_indirect: None,
            parameter: None,
            query: None,
            plain: Default::default(),
            blocks: std::array::from_fn(|_| IndexedBinding::default()),
            storage: std::array::from_fn(|_| IndexedBinding::default()),
            counters: Default::default(),
        }
    }
}

/// The targets that only name a buffer for the commands on buffers.
const PLAIN_TARGETS: [u32; 7] = [
    COPY_READ_BUFFER,
    COPY_WRITE_BUFFER,
    UNIFORM_BUFFER,
    TRANSFORM_FEEDBACK_BUFFER,
    TEXTURE_BUFFER,
    SHADER_STORAGE_BUFFER,
    ATOMIC_COUNTER_BUFFER,
];

/// Each target, and the name of its query.
const TARGETS: [(u32, u32); 15] = [
    (ARRAY_BUFFER, ARRAY_BUFFER_BINDING),
    (ELEMENT_ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER_BINDING),
    (PIXEL_PACK_BUFFER, PIXEL_PACK_BUFFER_BINDING),
    (PIXEL_UNPACK_BUFFER, PIXEL_UNPACK_BUFFER_BINDING),
    (COPY_READ_BUFFER, COPY_READ_BUFFER_BINDING),
    (COPY_WRITE_BUFFER, COPY_WRITE_BUFFER_BINDING),
    (UNIFORM_BUFFER, UNIFORM_BUFFER_BINDING),
    (TRANSFORM_FEEDBACK_BUFFER, TRANSFORM_FEEDBACK_BUFFER_BINDING),
    (TEXTURE_BUFFER, TEXTURE_BUFFER_BINDING),
    (SHADER_STORAGE_BUFFER, SHADER_STORAGE_BUFFER_BINDING),
    (ATOMIC_COUNTER_BUFFER, ATOMIC_COUNTER_BUFFER_BINDING),
    (DRAW_INDIRECT_BUFFER, DRAW_INDIRECT_BUFFER_BINDING),
    (DISPATCH_INDIRECT_BUFFER, DISPATCH_INDIRECT_BUFFER_BINDING),
    (PARAMETER_BUFFER_ARB, PARAMETER_BUFFER_BINDING_ARB),
    (QUERY_BUFFER, QUERY_BUFFER_BINDING),
];

/// Each target with numbered bindings, and the queries of a binding's buffer, offset and size.
const INDEXED_TARGETS: [(u32, [u32; 3]); 4] = [
    (UNIFORM_BUFFER, [UNIFORM_BUFFER_BINDING, UNIFORM_BUFFER_START, UNIFORM_BUFFER_SIZE]),
    (
        TRANSFORM_FEEDBACK_BUFFER,
        [TRANSFORM_FEEDBACK_BUFFER_BINDING, TRANSFORM_FEEDBACK_BUFFER_START, TRANSFORM_FEEDBACK_BUFFER_SIZE],
    ),
    (
        SHADER_STORAGE_BUFFER,
        [SHADER_STORAGE_BUFFER_BINDING, SHADER_STORAGE_BUFFER_START, SHADER_STORAGE_BUFFER_SIZE],
    ),
    (
        ATOMIC_COUNTER_BUFFER,
        [ATOMIC_COUNTER_BUFFER_BINDING, ATOMIC_COUNTER_BUFFER_START, ATOMIC_COUNTER_BUFFER_SIZE],
    ),
];

impl Gl {
    pub(super) fn buffer_binding(&mut self, target: u32) -> Result<&mut Option<BufferObject>> {
        Ok(match target {
            ARRAY_BUFFER => &mut self.buffers.array,
            ELEMENT_ARRAY_BUFFER => &mut self.vertex.bound().indices,
            PIXEL_PACK_BUFFER => &mut self.buffers.pack,
            PIXEL_UNPACK_BUFFER => &mut self.buffers.unpack,
            DRAW_INDIRECT_BUFFER => &mut self.buffers.draw_indirect,
            DISPATCH_INDIRECT_BUFFER => &mut self.buffers.dispatch_indirect,
            PARAMETER_BUFFER_ARB => &mut self.buffers.parameter,
            QUERY_BUFFER => &mut self.buffers.query,
            _ => match PLAIN_TARGETS.iter().position(|&plain| plain == target) {
                Some(index) => &mut self.buffers.plain[index],
                None => return unknown(target, "a buffer target"),
            },
        })
    }

    fn indexed_bindings(&mut self, target: u32) -> Result<&mut [IndexedBinding]> {
        Ok(match target {
            UNIFORM_BUFFER => &mut self.buffers.blocks,
            SHADER_STORAGE_BUFFER => &mut self.buffers.storage,
            ATOMIC_COUNTER_BUFFER => &mut self.buffers.counters,
            TRANSFORM_FEEDBACK_BUFFER => &mut self.feedback.bound().bindings,
            _ => return unknown(target, "an indexed buffer target"),
        })
    }

    pub fn indexed_binding(&mut self, target: u32, index: u32) -> Result<&mut IndexedBinding> {
        let bindings = self.indexed_bindings(target)?;
        Ok(&mut bindings[below(index, bindings.len(), "the binding index")?])
    }

    /// Only the core profile insists that a name comes from `glGenBuffers`.
    fn buffer_to_bind(&self, name: u32) -> Result<Option<BufferObject>> {
        let mut names = lock(&self.group.buffers);
        let is_allowed = self.api != Api::Core || name == 0 || names.is_generated(name);
        ensure!(is_allowed, INVALID_OPERATION, "{name} was not generated as a buffer");
        Ok(names.bind(name))
    }

    /// For the commands that bind only a buffer that exists, or none for the name 0.
    pub fn existing_buffer(&mut self, name: u32) -> Result<Option<BufferObject>> {
        (name != 0).then(|| self.buffer(Selector::Named(name))).transpose()
    }

    pub fn bind_buffer(&mut self, target: u32, name: u32) -> Result {
        self.buffer_binding(target)?;
        let buffer = self.buffer_to_bind(name)?;
        *self.buffer_binding(target)? = buffer;
        if target == ELEMENT_ARRAY_BUFFER {
            self.dirty.mark(Dirty::INDICES);
        }
        Ok(())
    }

    fn check_bindings_can_change(&mut self, target: u32) -> Result {
        let is_busy = target == TRANSFORM_FEEDBACK_BUFFER && self.feedback.is_active();
        ensure!(!is_busy, INVALID_OPERATION, "transform feedback is active");
        Ok(())
    }

    pub fn bind_indexed_buffer(
        &mut self,
        target: u32,
        index: u32,
        name: u32,
        offset: isize,
        size: Option<isize>,
    ) -> Result {
        self.indexed_binding(target, index)?;
        self.check_bindings_can_change(target)?;
        // For storage, the offset is checked even without a buffer.
        let is_aligned =
            target != SHADER_STORAGE_BUFFER || offset.unsigned_abs().is_multiple_of(STORAGE_OFFSET_ALIGNMENT);
        ensure!(is_aligned, INVALID_VALUE, "the range is not aligned");
        let binding = IndexedBinding::new(target, self.buffer_to_bind(name)?, offset, size)?;
        self.buffer_binding(target)?.clone_from(&binding.buffer);
        *self.indexed_binding(target, index)? = binding;
        self.dirty.mark(Dirty::BLOCKS);
        Ok(())
    }

    /// `each` gives a name, an offset and a size. A wrong binding does not keep the others from being made.
    pub fn bind_indexed_buffers(
        &mut self,
        target: u32,
        first: u32,
        count: i32,
        each: impl Fn(usize) -> Result<(u32, isize, Option<isize>)>,
    ) -> Result {
        let (limit, first) = (self.indexed_bindings(target)?.len(), first as usize);
        let count: usize = natural(count, "the count")?;
        ensure!(first + count <= limit, INVALID_OPERATION, "there are only {limit} bindings");
        self.check_bindings_can_change(target)?;
        self.dirty.mark(Dirty::BLOCKS);
        let mut bind = |index| {
            let (name, offset, size) = each(index)?;
            let binding = IndexedBinding::new(target, self.existing_buffer(name)?, offset, size)?;
            self.indexed_bindings(target)?[first + index] = binding;
            Ok(())
        };
        let mut result = Ok(());
        for index in 0..count {
            result = result.and(bind(index));
        }
        result
    }

    /// Takes a deleted buffer out of this context's bindings, and out of the bound containers.
    pub(super) fn unbind_buffer(&mut self, buffer: &BufferObject) {
        for (target, _) in TARGETS {
            if let Ok(binding) = self.buffer_binding(target) {
                unbind(binding, buffer);
            }
        }
        for (target, _) in INDEXED_TARGETS {
            let bindings = self.indexed_bindings(target).unwrap_or_default();
            for binding in bindings.iter_mut().filter(|binding| binding.buffer.as_ref() == Some(buffer)) {
                *binding = IndexedBinding::default();
            }
        }
        self.vertex.bound().unbind(buffer);
    }

    /// Answers the `*_BUFFER_BINDING` queries.
    pub fn bound_buffer_name(&mut self, query: u32) -> Option<Values> {
        let &(target, _) = TARGETS.iter().find(|row| row.1 == query)?;
        Some(name_of(self.buffer_binding(target).ok()?).into())
    }

    /// Answers the indexed queries of bindings; `None` if `name` is none of them.
    pub fn indexed_buffer_state(&mut self, name: u32, index: u32) -> Option<Result<Values>> {
        let &(target, [buffer, start, _]) = INDEXED_TARGETS.iter().find(|row| row.1.contains(&name))?;
        Some(self.indexed_binding(target, index).map(|binding| match name {
            _ if name == buffer => name_of(&binding.buffer).into(),
            _ if name == start => binding.offset.into(),
            _ => binding.size.into(),
        }))
    }
}
