//! Buffer objects: their bindings, storage, copies and mappings.

use std::ops::Range;

use quadrille_runtime::{Buffer, BufferRange};

use crate::client::{Pointer, PointerMut};
use crate::dispatch::Api;
use crate::error::{Result, below, natural, unknown};
use crate::names::gl::*;
use crate::objects::{Shared, lock, name_of, unbind};
use crate::state::Gl;
use crate::state::limits::{UNIFORM_BINDINGS, UNIFORM_OFFSET_ALIGNMENT};
use crate::state::value::Values;
use crate::translate::draw::Dirty;

pub type BufferObject = Shared<BufferState>;

pub struct BufferState {
    /// `None` until there is a store.
    storage: Option<Buffer>,
    usage: u32,
    mapping: Option<Mapping>,
}

/// A mapping is the store itself, whose bytes never move.
struct Mapping {
    address: usize,
    range: Range<usize>,
    access: u32,
}

impl Default for BufferState {
    fn default() -> Self {
        Self { storage: None, usage: STATIC_DRAW, mapping: None }
    }
}

impl BufferState {
    fn len(&self) -> usize {
        self.storage.as_ref().map_or(0, Buffer::len)
    }

    fn range(&self, offset: isize, size: isize) -> Result<Range<usize>> {
        let start: usize = natural(offset, "the offset")?;
        let end = start + natural::<usize, _>(size, "the size")?;
        ensure!(
            end <= self.len(),
            INVALID_VALUE,
            "the range ends at {end}, past the buffer's {} bytes",
            self.len()
        );
        Ok(start..end)
    }

    pub fn storage(&self) -> Option<Buffer> {
        self.storage.clone()
    }

    /// The store, for a command that cannot use a mapped one.
    pub fn unmapped(&self) -> Result<Option<Buffer>> {
        ensure!(self.mapping.is_none(), INVALID_OPERATION, "the buffer is mapped");
        Ok(self.storage.clone())
    }
}

/// One of the numbered bindings for uniform blocks or transform feedback.
#[derive(Clone, Default)]
pub struct IndexedBinding {
    pub buffer: Option<BufferObject>,
    pub offset: usize,
    /// 0 for the whole buffer, whatever its size becomes.
    pub size: usize,
}

impl IndexedBinding {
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
    copy_read: Option<BufferObject>,
    copy_write: Option<BufferObject>,
    uniform: Option<BufferObject>,
    feedback: Option<BufferObject>,
    texture: Option<BufferObject>,
    pub blocks: [IndexedBinding; UNIFORM_BINDINGS],
}

impl Default for BufferBindings {
    fn default() -> Self {
        let [array, pack, unpack, copy_read, copy_write, uniform, feedback, texture] = Default::default();
        let blocks = std::array::from_fn(|_| IndexedBinding::default());
        Self { array, pack, unpack, copy_read, copy_write, uniform, feedback, texture, blocks }
    }
}

/// Each target, and the name of its query.
const TARGETS: [(u32, u32); 9] = [
    (ARRAY_BUFFER, ARRAY_BUFFER_BINDING),
    (ELEMENT_ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER_BINDING),
    (PIXEL_PACK_BUFFER, PIXEL_PACK_BUFFER_BINDING),
    (PIXEL_UNPACK_BUFFER, PIXEL_UNPACK_BUFFER_BINDING),
    (COPY_READ_BUFFER, COPY_READ_BUFFER_BINDING),
    (COPY_WRITE_BUFFER, COPY_WRITE_BUFFER_BINDING),
    (UNIFORM_BUFFER, UNIFORM_BUFFER_BINDING),
    (TRANSFORM_FEEDBACK_BUFFER, TRANSFORM_FEEDBACK_BUFFER_BINDING),
    (TEXTURE_BUFFER, TEXTURE_BUFFER_BINDING),
];

/// `glMapBuffer`'s names for the bits of `glMapBufferRange`.
const ACCESSES: [(u32, u32); 3] =
    [(READ_ONLY, MAP_READ_BIT), (WRITE_ONLY, MAP_WRITE_BIT), (READ_WRITE, MAP_READ_BIT | MAP_WRITE_BIT)];

fn check_access(access: u32) -> Result {
    let discards = MAP_INVALIDATE_RANGE_BIT | MAP_INVALIDATE_BUFFER_BIT | MAP_UNSYNCHRONIZED_BIT;
    let known = MAP_READ_BIT | MAP_WRITE_BIT | MAP_FLUSH_EXPLICIT_BIT | discards;
    let has = |bits| access & bits != 0;
    ensure!(!has(!known), INVALID_VALUE, "the access {access:#x} has unknown bits");
    ensure!(has(MAP_READ_BIT | MAP_WRITE_BIT), INVALID_OPERATION, "the access neither reads nor writes");
    ensure!(
        !has(MAP_READ_BIT) || !has(discards),
        INVALID_OPERATION,
        "a read cannot invalidate or be unsynchronised"
    );
    ensure!(has(MAP_WRITE_BIT) || !has(MAP_FLUSH_EXPLICIT_BIT), INVALID_OPERATION, "only writes are flushed");
    Ok(())
}

impl Gl {
    fn buffer_binding(&mut self, target: u32) -> Result<&mut Option<BufferObject>> {
        Ok(match target {
            ARRAY_BUFFER => &mut self.buffers.array,
            ELEMENT_ARRAY_BUFFER => &mut self.vertex.bound().indices,
            PIXEL_PACK_BUFFER => &mut self.buffers.pack,
            PIXEL_UNPACK_BUFFER => &mut self.buffers.unpack,
            COPY_READ_BUFFER => &mut self.buffers.copy_read,
            COPY_WRITE_BUFFER => &mut self.buffers.copy_write,
            UNIFORM_BUFFER => &mut self.buffers.uniform,
            TRANSFORM_FEEDBACK_BUFFER => &mut self.buffers.feedback,
            TEXTURE_BUFFER => &mut self.buffers.texture,
            _ => return unknown(target, "a buffer target"),
        })
    }

    fn bound_buffer(&mut self, target: u32) -> Result<BufferObject> {
        let bound = self.buffer_binding(target)?.clone();
        bound.ok_or_else(|| error!(INVALID_OPERATION, "no buffer is bound to {target:#06x}"))
    }

    pub fn indexed_binding(&mut self, target: u32, index: u32) -> Result<&mut IndexedBinding> {
        let bindings = match target {
            UNIFORM_BUFFER => &mut self.buffers.blocks[..],
            TRANSFORM_FEEDBACK_BUFFER => &mut self.feedback.bound().bindings[..],
            _ => return unknown(target, "an indexed buffer target"),
        };
        Ok(&mut bindings[below(index, bindings.len(), "the binding index")?])
    }

    /// Only the core profile insists that a name comes from `glGenBuffers`.
    fn buffer_to_bind(&self, name: u32) -> Result<Option<BufferObject>> {
        let mut names = lock(&self.group.buffers);
        let is_allowed = self.api != Api::Core || name == 0 || names.is_generated(name);
        ensure!(is_allowed, INVALID_OPERATION, "{name} was not generated as a buffer");
        Ok(names.bind(name))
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

    /// `range` is an offset and a size, or `None` for the whole buffer.
    pub fn bind_indexed_buffer(
        &mut self,
        target: u32,
        index: u32,
        name: u32,
        range: Option<[isize; 2]>,
    ) -> Result {
        self.indexed_binding(target, index)?;
        let capture = target == TRANSFORM_FEEDBACK_BUFFER;
        ensure!(!(capture && self.feedback.is_active()), INVALID_OPERATION, "transform feedback is active");
        let (mut offset, mut size) = (0, 0);
        if let Some(range) = range.filter(|_| name != 0) {
            (offset, size) = (natural::<usize, _>(range[0], "the offset")?, natural(range[1], "the size")?);
            let aligned =
                if capture { (offset | size) % 4 == 0 } else { offset % UNIFORM_OFFSET_ALIGNMENT == 0 };
            ensure!(size > 0 && aligned, INVALID_VALUE, "the range is empty or not aligned");
        }
        let buffer = self.buffer_to_bind(name)?;
        self.buffer_binding(target)?.clone_from(&buffer);
        *self.indexed_binding(target, index)? = IndexedBinding { buffer, offset, size };
        self.dirty.mark(Dirty::BLOCKS);
        Ok(())
    }

    pub fn delete_buffer(&mut self, name: u32) {
        let Some(buffer) = lock(&self.group.buffers).remove(name) else { return };
        buffer.lock().mapping = None;
        for (target, _) in TARGETS {
            if let Ok(binding) = self.buffer_binding(target) {
                unbind(binding, &buffer);
            }
        }
        for binding in self.buffers.blocks.iter_mut().chain(&mut self.feedback.bound().bindings) {
            if binding.buffer.as_ref() == Some(&buffer) {
                *binding = IndexedBinding::default();
            }
        }
        for attribute in &mut self.vertex.bound().attributes {
            unbind(&mut attribute.buffer, &buffer);
        }
        self.translated.forget_buffers();
        self.group.buffer_epoch.advance();
    }

    pub fn buffer_data(&mut self, target: u32, size: isize, data: Pointer, usage: u32) -> Result {
        self.buffer_binding(target)?;
        let known = matches!(usage, STREAM_DRAW..=STREAM_COPY | STATIC_DRAW..=STATIC_COPY | DYNAMIC_DRAW..=DYNAMIC_COPY);
        ensure!(known, INVALID_ENUM, "{usage:#06x} is not a buffer usage");
        let size = natural(size, "the size")?;
        let buffer = self.bound_buffer(target)?;
        let data = (!data.is_null()).then(|| data.bytes(0..size)).transpose()?;
        let mut state = buffer.lock();
        let storage = Some(self.queue.replace_buffer(state.storage.as_ref(), size, data)?);
        if state.storage != storage || state.mapping.is_some() {
            self.group.buffer_epoch.advance();
        }
        *state = BufferState { storage, usage, mapping: None };
        Ok(())
    }

    /// A part of the buffer at `target`, which is not mapped; `None` if it has no store.
    fn buffer_part(&mut self, target: u32, offset: isize, size: isize) -> Result<Option<BufferRange>> {
        let buffer = self.bound_buffer(target)?;
        let buffer = buffer.lock();
        let bytes = buffer.range(offset, size)?;
        Ok(buffer.unmapped()?.map(|buffer| BufferRange { buffer, bytes }))
    }

    pub fn buffer_sub_data(&mut self, target: u32, offset: isize, size: isize, data: Pointer) -> Result {
        let Some(part) = self.buffer_part(target, offset, size)?.filter(|_| !data.is_null()) else {
            return Ok(());
        };
        let data = data.bytes(0..part.bytes.len())?;
        Ok(self.queue.overwrite_buffer(&part.buffer, part.bytes, |bytes| bytes.copy_from_slice(data))?)
    }

    pub fn get_buffer_sub_data(
        &mut self,
        target: u32,
        offset: isize,
        size: isize,
        mut out: PointerMut,
    ) -> Result {
        let Some(part) = self.buffer_part(target, offset, size)? else { return Ok(()) };
        let out = out.bytes(0..part.bytes.len())?;
        Ok(self.queue.read_buffer(&part.buffer, part.bytes, |bytes| out.copy_from_slice(bytes))?)
    }

    /// Keeping the old bytes is as good as any, so this only checks. `range` is an offset and a size.
    pub fn invalidate_buffer(&self, name: u32, range: Option<[isize; 2]>) -> Result {
        let buffer = lock(&self.group.buffers).get(name).cloned();
        let buffer = buffer.ok_or_else(|| error!(INVALID_VALUE, "{name} is not a buffer"))?;
        let buffer = buffer.lock();
        let range = range.map_or(Ok(0..buffer.len()), |[offset, size]| buffer.range(offset, size))?;
        let overlaps = |mapping: &Mapping| mapping.range.start < range.end && range.start < mapping.range.end;
        ensure!(!buffer.mapping.as_ref().is_some_and(overlaps), INVALID_OPERATION, "the range is mapped");
        Ok(())
    }

    pub fn copy_buffer(&mut self, targets: [u32; 2], offsets: [isize; 2], size: isize) -> Result {
        self.buffer_binding(targets[1])?;
        let from = self.buffer_part(targets[0], offsets[0], size)?;
        let to = self.buffer_part(targets[1], offsets[1], size)?;
        let Some((from, to)) = from.zip(to) else { return Ok(()) };
        let apart =
            from.buffer != to.buffer || from.bytes.end <= to.bytes.start || to.bytes.end <= from.bytes.start;
        ensure!(apart, INVALID_VALUE, "the two ranges overlap");
        Ok(self.queue.copy_buffer(&from.buffer, from.bytes, &to.buffer, to.bytes.start)?)
    }

    /// Returns the address of the first byte.
    pub fn map_buffer_range(
        &mut self,
        target: u32,
        offset: isize,
        size: isize,
        access: u32,
    ) -> Result<usize> {
        let buffer = self.bound_buffer(target)?;
        let mut buffer = buffer.lock();
        let range = buffer.range(offset, size)?;
        check_access(access)?;
        let storage = buffer.unmapped()?.filter(|_| !range.is_empty());
        let storage = storage.ok_or_else(|| error!(INVALID_OPERATION, "the range is empty"))?;
        let address = if access & MAP_WRITE_BIT == 0 {
            self.queue.read_buffer(&storage, range.clone(), |bytes| bytes.as_ptr().expose_provenance())?
        } else {
            self.queue
                .write_buffer(&storage, range.clone(), |bytes| bytes.as_mut_ptr().expose_provenance())?
        };
        buffer.mapping = Some(Mapping { address, range, access });
        self.group.buffer_epoch.advance();
        Ok(address)
    }

    pub fn map_buffer(&mut self, target: u32, access: u32) -> Result<usize> {
        let row = ACCESSES.iter().find(|row| row.0 == access);
        let bits = row.map_or_else(|| unknown(access, "a kind of access"), |row| Ok(row.1))?;
        let size = self.bound_buffer(target)?.lock().len();
        self.map_buffer_range(target, 0, size as isize, bits)
    }

    /// The writes are in the store already, so this only checks its arguments.
    pub fn flush_mapped_range(&mut self, target: u32, offset: isize, size: isize) -> Result {
        let buffer = self.bound_buffer(target)?;
        let end = natural::<usize, _>(offset, "the offset")? + natural::<usize, _>(size, "the size")?;
        let buffer = buffer.lock();
        let mapping = buffer.mapping.as_ref().filter(|mapping| mapping.access & MAP_FLUSH_EXPLICIT_BIT != 0);
        let mapping =
            mapping.ok_or_else(|| error!(INVALID_OPERATION, "the buffer is not mapped for flushing"))?;
        ensure!(end <= mapping.range.len(), INVALID_VALUE, "the range ends outside the mapping");
        Ok(())
    }

    pub fn unmap_buffer(&mut self, target: u32) -> Result {
        let mapping = self.bound_buffer(target)?.lock().mapping.take();
        ensure!(mapping.is_some(), INVALID_OPERATION, "the buffer is not mapped");
        self.group.buffer_epoch.advance();
        Ok(())
    }

    pub fn buffer_parameter(&mut self, target: u32, name: u32) -> Result<Values> {
        let buffer = self.buffer_binding(target)?.clone();
        let unbound = BufferObject::new(0, BufferState::default());
        let state = buffer.as_ref().unwrap_or(&unbound).lock();
        let mapping = state.mapping.as_ref();
        let value = match name {
            BUFFER_SIZE => state.len().into(),
            BUFFER_USAGE => state.usage.into(),
            BUFFER_MAPPED => mapping.is_some().into(),
            BUFFER_ACCESS if self.api.is_es() => WRITE_ONLY.into(),
            BUFFER_ACCESS => {
                let bits = mapping.map(|mapping| mapping.access & (MAP_READ_BIT | MAP_WRITE_BIT));
                ACCESSES.iter().find(|row| Some(row.1) == bits).map_or(READ_WRITE, |row| row.0).into()
            }
            BUFFER_ACCESS_FLAGS => mapping.map_or(0, |mapping| mapping.access).into(),
            BUFFER_MAP_OFFSET => mapping.map_or(0, |mapping| mapping.range.start).into(),
            BUFFER_MAP_LENGTH => mapping.map_or(0, |mapping| mapping.range.len()).into(),
            _ => return unknown(name, "a buffer parameter"),
        };
        self.bound_buffer(target).and(Ok(value))
    }

    pub fn buffer_pointer(&mut self, target: u32, name: u32) -> Result<usize> {
        ensure!(name == BUFFER_MAP_POINTER, INVALID_ENUM, "{name:#06x} is not a buffer's pointer");
        Ok(self.bound_buffer(target)?.lock().mapping.as_ref().map_or(0, |mapping| mapping.address))
    }

    /// Answers the `*_BUFFER_BINDING` queries.
    pub fn bound_buffer_name(&mut self, query: u32) -> Option<Values> {
        let &(target, _) = TARGETS.iter().find(|row| row.1 == query)?;
        Some(name_of(self.buffer_binding(target).ok()?).into())
    }
}
