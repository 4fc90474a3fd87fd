//! Mapping a buffer into the caller's address space.

use std::ops::Range;

use crate::dispatch::Api;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::Selector;
use crate::state::Gl;
use crate::state::value::Values;

/// A mapping is the store itself, whose bytes stay where they are meanwhile.
pub(super) struct Mapping {
    address: usize,
    range: Range<usize>,
    access: u32,
}

impl Mapping {
    pub fn is_persistent(&self) -> bool {
        self.access & MAP_PERSISTENT_BIT != 0
    }

    /// Whether it keeps commands from using any of `bytes`.
    pub fn excludes(&self, bytes: &Range<usize>) -> bool {
        !self.is_persistent() && self.range.start < bytes.end && bytes.start < self.range.end
    }
}

/// `glMapBuffer`'s names for the bits of `glMapBufferRange`.
const ACCESSES: [(u32, u32); 3] =
    [(READ_ONLY, MAP_READ_BIT), (WRITE_ONLY, MAP_WRITE_BIT), (READ_WRITE, MAP_READ_BIT | MAP_WRITE_BIT)];

/// `flags` are the store's.
fn check_access(access: u32, flags: u32) -> Result {
    let discards = MAP_INVALIDATE_RANGE_BIT | MAP_INVALIDATE_BUFFER_BIT | MAP_UNSYNCHRONIZED_BIT;
    let needs_flag = MAP_READ_BIT | MAP_WRITE_BIT | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT;
    let known = needs_flag | MAP_FLUSH_EXPLICIT_BIT | discards;
    let has = |bits| access & bits != 0;
    ensure!(!has(!known), INVALID_VALUE, "the access {access:#x} has unknown bits");
    ensure!(has(MAP_READ_BIT | MAP_WRITE_BIT), INVALID_OPERATION, "the access neither reads nor writes");
    ensure!(
        !has(MAP_READ_BIT) || !has(discards),
        INVALID_OPERATION,
        "a read cannot invalidate or be unsynchronised"
    );
    ensure!(has(MAP_WRITE_BIT) || !has(MAP_FLUSH_EXPLICIT_BIT), INVALID_OPERATION, "only writes are flushed");
    ensure!(!has(needs_flag & !flags), INVALID_OPERATION, "the store does not allow the access {access:#x}");
    Ok(())
}

/// The buffer parameters that describe its mapping.
pub(super) fn parameter(api: Api, mapping: Option<&Mapping>, name: u32) -> Option<Values> {
    Some(match name {
        BUFFER_MAPPED => mapping.is_some().into(),
        BUFFER_ACCESS if api.is_es() => WRITE_ONLY.into(),
        BUFFER_ACCESS => {
            let bits = mapping.map(|mapping| mapping.access & (MAP_READ_BIT | MAP_WRITE_BIT));
            ACCESSES.iter().find(|row| Some(row.1) == bits).map_or(READ_WRITE, |row| row.0).into()
        }
        BUFFER_ACCESS_FLAGS => mapping.map_or(0, |mapping| mapping.access).into(),
        BUFFER_MAP_OFFSET => mapping.map_or(0, |mapping| mapping.range.start).into(),
        BUFFER_MAP_LENGTH => mapping.map_or(0, |mapping| mapping.range.len()).into(),
        _ => return None,
    })
}

impl Gl {
    /// Returns the address of the first byte.
    pub fn map_buffer_range(
        &mut self,
        which: Selector,
        offset: isize,
        size: isize,
        access: u32,
    ) -> Result<usize> {
        let buffer = self.buffer(which)?;
        let mut buffer = buffer.lock();
        let range = buffer.range(offset, size)?;
        check_access(access, buffer.flags)?;
        ensure!(buffer.mapping.is_none(), INVALID_OPERATION, "the buffer is already mapped");
        let storage = buffer.storage.as_ref().filter(|_| !range.is_empty());
        let storage = storage.ok_or_else(|| error!(INVALID_OPERATION, "the range is empty"))?;
        // In a store that is made for persistent mappings, the program is trusted to have fenced its writes.
        let is_unsynchronised = access & MAP_UNSYNCHRONIZED_BIT != 0;
        let address = match storage.pinned_address().filter(|_| is_unsynchronised) {
            Some(start) => start + range.start,
            None if access & MAP_WRITE_BIT == 0 => {
                self.queue.read_buffer(storage, range.clone(), |bytes| bytes.as_ptr().expose_provenance())?
            }
            None => self
                .queue
                .write_buffer(storage, range.clone(), |bytes| bytes.as_mut_ptr().expose_provenance())?,
        };
        buffer.mapping = Some(Mapping { address, range, access });
        self.group.buffer_epoch.advance();
        Ok(address)
    }

    pub fn map_buffer(&mut self, which: Selector, access: u32) -> Result<usize> {
        let row = ACCESSES.iter().find(|row| row.0 == access);
        let bits = row.map_or_else(|| unknown(access, "a kind of access"), |row| Ok(row.1))?;
        let size = self.buffer(which)?.lock().len();
        self.map_buffer_range(which, 0, size as isize, bits)
    }

    /// The writes are in the store already, so this only checks its arguments.
    pub fn flush_mapped_range(&mut self, which: Selector, offset: isize, size: isize) -> Result {
        let buffer = self.buffer(which)?;
        let end = natural::<usize, _>(offset, "the offset")? + natural::<usize, _>(size, "the size")?;
        let buffer = buffer.lock();
        let mapping = buffer.mapping.as_ref().filter(|mapping| mapping.access & MAP_FLUSH_EXPLICIT_BIT != 0);
        let mapping =
            mapping.ok_or_else(|| error!(INVALID_OPERATION, "the buffer is not mapped for flushing"))?;
        ensure!(end <= mapping.range.len(), INVALID_VALUE, "the range ends outside the mapping");
        Ok(())
    }

    pub fn unmap_buffer(&mut self, which: Selector) -> Result {
        let mapping = self.buffer(which)?.lock().mapping.take();
        ensure!(mapping.is_some(), INVALID_OPERATION, "the buffer is not mapped");
        self.group.buffer_epoch.advance();
        Ok(())
    }

    pub fn buffer_pointer(&mut self, which: Selector, name: u32) -> Result<usize> {
        ensure!(name == BUFFER_MAP_POINTER, INVALID_ENUM, "{name:#06x} is not a buffer's pointer");
        Ok(self.buffer(which)?.lock().mapping.as_ref().map_or(0, |mapping| mapping.address))
    }
}
