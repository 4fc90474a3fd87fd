//! Bytes for vertices, indices and uniform blocks.

use std::fmt;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::resource::memory::Memory;

struct Shared {
    len: usize,
    memory: RwLock<Memory>,
}

/// A shared handle to a fixed number of bytes, read and written through a [`crate::Queue`].
/// Handles are equal if they share their bytes.
#[derive(Clone)]
pub struct Buffer(Arc<Shared>);

impl Buffer {
    pub(crate) fn new(memory: Memory) -> Buffer {
        Buffer(Arc::new(Shared { len: memory.len(), memory: RwLock::new(memory) }))
    }

    pub fn len(&self) -> usize {
        self.0.len
    }

    pub fn is_empty(&self) -> bool {
        self.0.len == 0
    }

    /// Unique among living resources. Whoever holds several locks takes buffers before images,
    /// each in this order.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn read(&self) -> RwLockReadGuard<'_, Memory> {
        self.0.memory.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, Memory> {
        self.0.memory.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Buffer {
    fn eq(&self, other: &Buffer) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Buffer({} bytes)", self.len())
    }
}
