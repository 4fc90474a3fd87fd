//! Bytes for vertices, indices and uniform blocks.

use std::fmt;
use std::ops::{Deref, DerefMut, Range};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::resource::memory::Memory;
use crate::schedule::jobs::lock;
use crate::{Error, Fence};

/// The latest version of any buffer.
static VERSIONS: AtomicU64 = AtomicU64::new(0);

/// Changes whenever any buffer's [`Buffer::version`] does.
pub(crate) fn latest_version() -> u64 {
    VERSIONS.load(Ordering::Relaxed)
}

fn new_version() -> u64 {
    VERSIONS.fetch_add(1, Ordering::Relaxed) + 1
}

struct Shared {
    len: usize,
    pinned_address: Option<usize>,
    /// Pending draws share the memory, which is therefore copied on write.
    memory: RwLock<Arc<Memory>>,
    version: AtomicU64,
    /// Counts the times that the memory was lent out to be written.
    writes: AtomicU64,
    /// The jobs that have yet to write it, and the last of them.
    transfers: AtomicU32,
    last_transfer: Mutex<Option<Fence>>,
}

/// A shared handle to a fixed number of bytes, read and written through a [`crate::Queue`].
/// Handles are equal if they share their bytes.
#[derive(Clone)]
pub struct Buffer(Arc<Shared>);

impl Buffer {
    pub(crate) fn new(memory: Memory) -> Buffer {
        Buffer(Arc::new(Shared {
            len: memory.len(),
            pinned_address: memory.pinned_address(),
            memory: RwLock::new(Arc::new(memory)),
            version: AtomicU64::new(new_version()),
            writes: AtomicU64::new(0),
            transfers: AtomicU32::new(0),
            last_transfer: Mutex::new(None),
        }))
    }

    pub fn len(&self) -> usize {
        self.0.len
    }

    pub fn is_empty(&self) -> bool {
        self.0.len == 0
    }

    /// Where the bytes are, if they never move. See [`crate::Queue::pinned_buffer`].
    pub fn pinned_address(&self) -> Option<usize> {
        self.0.pinned_address
    }

    /// Unique among living resources.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Unique among all buffers. While it stays the same, a result of [`Buffer::contents`] that has been
    /// kept is up to date.
    pub(crate) fn version(&self) -> u64 {
        self.0.version.load(Ordering::Relaxed)
    }

    /// Unique among all buffers and their contents. It stays the same during a [`Buffer::read`], unless the
    /// buffer is pinned: the program writes those without a word.
    pub(crate) fn stamp(&self) -> [u64; 2] {
        let writes = &self.0.writes;
        match self.0.pinned_address {
            None => [self.version(), writes.load(Ordering::Relaxed)],
            Some(_) => [self.version(), writes.fetch_add(1, Ordering::Relaxed) + 1],
        }
    }

    /// The bytes, once the submitted transfers have written them.
    pub(crate) fn read(&self) -> RwLockReadGuard<'_, Arc<Memory>> {
        self.wait_for_transfers();
        self.0.memory.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The present bytes, which later writes leave alone.
    pub(crate) fn contents(&self) -> Arc<Memory> {
        self.read().clone()
    }

    /// The bytes to write, unless something has kept them.
    pub(crate) fn try_own(&self) -> Option<Owned<'_>> {
        let mut memory = self.write();
        Arc::get_mut(&mut memory).is_some().then_some(Owned(memory))
    }

    /// The bytes to write: if something has kept them, a copy, with zeros in `discarded`.
    pub(crate) fn own(&self, discarded: Range<usize>) -> Result<Owned<'_>, Error> {
        let mut memory = self.write();
        if Arc::get_mut(&mut memory).is_none() {
            *memory = Arc::new(memory.copy_without(discarded)?);
            self.0.version.store(new_version(), Ordering::Relaxed);
        }
        Ok(Owned(memory))
    }

    /// The right to write the bytes in place, if `kept` is the only result of [`Buffer::contents`] that has them.
    pub(crate) fn claim(&self, kept: &Arc<Memory>) -> Option<Claim<'_>> {
        let memory = self.write();
        (Arc::ptr_eq(&memory, kept) && Arc::strong_count(kept) == 2).then_some(Claim(Owned(memory)))
    }

    fn write(&self) -> RwLockWriteGuard<'_, Arc<Memory>> {
        let memory = self.0.memory.write().unwrap_or_else(PoisonError::into_inner);
        self.0.writes.store(self.0.writes.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
        memory
    }

    /// Announces a job that will write the buffer, to be followed by [`Buffer::set_last_transfer`].
    pub(crate) fn begin_transfer(&self) -> PendingTransfer {
        self.0.transfers.fetch_add(1, Ordering::Relaxed);
        self.0.version.store(new_version(), Ordering::Relaxed);
        PendingTransfer(self.clone())
    }

    pub(crate) fn set_last_transfer(&self, fence: Fence) {
        *lock(&self.0.last_transfer) = Some(fence);
    }

    #[inline]
    pub(crate) fn wait_for_transfers(&self) {
        if self.0.transfers.load(Ordering::Acquire) > 0 {
            let last = *lock(&self.0.last_transfer);
            last.inspect(|fence| _ = fence.wait(None));
        }
    }
}

/// A job's claim to write a buffer.
pub(crate) struct PendingTransfer(Buffer);

impl PendingTransfer {
    pub fn own(&self) -> Result<Owned<'_>, Error> {
        self.0.own(0..0)
    }
}

impl Drop for PendingTransfer {
    fn drop(&mut self) {
        self.0.0.transfers.fetch_sub(1, Ordering::Release);
    }
}

/// See [`Buffer::claim`].
pub(crate) struct Claim<'a>(Owned<'a>);

impl Claim<'_> {
    /// Takes what was kept, and gives it back after the write.
    pub fn write<T>(mut self, kept: Arc<Memory>, write: impl FnOnce(&mut Memory) -> T) -> (Arc<Memory>, T) {
        drop(kept);
        let result = write(&mut self.0);
        (self.0.0.clone(), result)
    }
}

/// A buffer's memory, which nothing else has.
pub(crate) struct Owned<'a>(RwLockWriteGuard<'a, Arc<Memory>>);

impl Deref for Owned<'_> {
    type Target = Memory;

    fn deref(&self) -> &Memory {
        &self.0
    }
}

impl DerefMut for Owned<'_> {
    fn deref_mut(&mut self) -> &mut Memory {
        Arc::get_mut(&mut self.0).expect("the memory can only be shared under the lock that we hold")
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
