//! Buffer objects: their names, bindings, stores and mappings.

mod bindings;
mod mapping;
mod store;

use std::ops::Range;

use quadrille_runtime::{Buffer, BufferRange};

pub use bindings::{BufferBindings, IndexedBinding};
use mapping::Mapping;

use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::{Selector, Shared, lock};
use crate::state::Gl;
use crate::state::value::Values;

pub type BufferObject = Shared<BufferState>;

pub struct BufferState {
    /// `None` until there is a store.
    storage: Option<Buffer>,
    usage: u32,
    /// What `glBufferStorage` was told, or what `glBufferData` allows.
    flags: u32,
    is_immutable: bool,
    mapping: Option<Mapping>,
}

impl Default for BufferState {
    fn default() -> Self {
        Self { storage: None, usage: STATIC_DRAW, flags: 0, is_immutable: false, mapping: None }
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

    /// The store, for a command that cannot use a mapped one unless the mapping is persistent.
    pub fn unmapped(&self) -> Result<Option<Buffer>> {
        ensure!(
            self.mapping.as_ref().is_none_or(Mapping::is_persistent),
            INVALID_OPERATION,
            "the buffer is mapped"
        );
        Ok(self.storage.clone())
    }

    /// A part of the store, for a command that may work beside a mapping of another part.
    fn unmapped_part(&self, bytes: Range<usize>) -> Result<Option<BufferRange>> {
        let is_mapped = self.mapping.as_ref().is_some_and(|mapping| mapping.excludes(&bytes));
        ensure!(!is_mapped, INVALID_OPERATION, "the range is mapped");
        Ok(self.storage.clone().map(|buffer| BufferRange { buffer, bytes }))
    }
}

impl Gl {
    pub fn buffer(&mut self, which: Selector) -> Result<BufferObject> {
        match which {
            Selector::Bound(target) => (self.buffer_binding(target)?.clone())
                .ok_or_else(|| error!(INVALID_OPERATION, "no buffer is bound to {target:#06x}")),
            Selector::Named(name) => (lock(&self.group.buffers).get(name).cloned())
                .ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a buffer")),
        }
    }

    pub fn delete_buffer(&mut self, name: u32) {
        let Some(buffer) = lock(&self.group.buffers).remove(name) else { return };
        buffer.lock().mapping = None;
        self.unbind_buffer(&buffer);
        self.translated.forget_buffers();
        self.group.buffer_epoch.advance();
    }

    pub fn buffer_parameter(&mut self, which: Selector, name: u32) -> Result<Values> {
        // A wrong name is reported before a missing buffer.
        let buffer = self.buffer(which);
        let missing = BufferObject::new(0, BufferState::default());
        let state = buffer.as_ref().unwrap_or(&missing).lock();
        let value = match name {
            BUFFER_SIZE => state.len().into(),
            BUFFER_USAGE => state.usage.into(),
            BUFFER_IMMUTABLE_STORAGE => state.is_immutable.into(),
            BUFFER_STORAGE_FLAGS => state.flags.into(),
            _ => match mapping::parameter(self.api, state.mapping.as_ref(), name) {
                Some(value) => value,
                None => return unknown(name, "a buffer parameter"),
            },
        };
        drop(state);
        buffer.and(Ok(value))
    }
}
