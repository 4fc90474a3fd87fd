//! Reading and writing buffers.
//!
//! Recorded draws keep the bytes that they were given. A write to bytes that they read either goes to a copy,
//! which becomes the buffer's, or first lets the draws read them, whichever costs less.

use std::ops::Range;
use std::sync::Arc;

use super::Queue;
use super::submit::Submission;
use crate::resource::buffer::Owned;
use crate::resource::memory::Memory;
use crate::{Buffer, Error};

const OUTSIDE: Error = Error::Invalid("the range lies outside the buffer");

/// Copying a buffer of this size costs less than shading the draws that read it on their own.
const SMALL_BUFFER: usize = 4 << 10;
/// Copying this many bytes costs less than waiting for a submitted pass.
const MAX_COPY: usize = 256 << 10;

fn check(buffer: &Buffer, bytes: &Range<usize>) -> Result<(), Error> {
    if bytes.start <= bytes.end && bytes.end <= buffer.len() { Ok(()) } else { Err(OUTSIDE) }
}

impl Queue {
    /// Lends out a part of a buffer. `read` must not use another queue on the same buffer.
    pub fn read_buffer<T>(
        &self,
        buffer: &Buffer,
        bytes: Range<usize>,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, Error> {
        Ok(read(buffer.read().get(bytes).ok_or(OUTSIDE)?))
    }

    /// Lends out a part of a buffer to change. Earlier draws see what was there before. The bytes stay
    /// where they are until the buffer is next written.
    pub fn write_buffer<T>(
        &mut self,
        buffer: &Buffer,
        bytes: Range<usize>,
        write: impl FnOnce(&mut [u8]) -> T,
    ) -> Result<T, Error> {
        check(buffer, &bytes)?;
        self.modify(buffer, bytes, 0..0, write)
    }

    /// Like [`Queue::write_buffer`], where `write` replaces every byte.
    pub fn overwrite_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: Range<usize>,
        write: impl FnOnce(&mut [u8]),
    ) -> Result<(), Error> {
        check(buffer, &bytes)?;
        self.modify(buffer, bytes.clone(), bytes, write)
    }

    /// Finishes all that reads a buffer, so that the next write leaves its bytes where they are.
    pub fn settle_buffer(&mut self, buffer: &Buffer) -> Result<(), Error> {
        self.flush_and_wait();
        let is_ours = buffer.try_own().is_some() || buffer.pinned_address().is_some();
        is_ours.then_some(()).ok_or(Error::Invalid("another context has yet to draw with the buffer"))
    }

    /// A buffer of `data`, or of zeros, to take the place of `old`. It may be `old` itself.
    pub fn replace_buffer(
        &mut self,
        old: Option<&Buffer>,
        len: usize,
        data: Option<&[u8]>,
    ) -> Result<Buffer, Error> {
        let data = data.map(|data| data.get(..len).ok_or(OUTSIDE)).transpose()?;
        let Some(old) = old.filter(|old| old.len() == len) else {
            if let Some(old) = old {
                self.release(old);
            }
            return self.device.buffer_with(len, data.unwrap_or_default()).or_else(|_| {
                self.flush_and_wait();
                self.device.buffer_with(len, data.unwrap_or_default())
            });
        };
        let mut memory = self.own(old, 0..len)?;
        match data {
            Some(data) => memory.copy_from_slice(data),
            None => memory.clear(),
        }
        Ok(old.clone())
    }

    /// A buffer of `data`, or of zeros, whose bytes never move, so that a program may keep a pointer to them.
    /// A draw may read them at any time until its fence.
    pub fn pinned_buffer(&mut self, len: usize, data: Option<&[u8]>) -> Result<Buffer, Error> {
        let memory = self.replace_buffer(None, len, data)?.contents();
        Ok(Buffer::new(Arc::into_inner(memory).expect("the only other handle has been dropped").pin()))
    }

    /// The two ranges may overlap.
    pub fn copy_buffer(
        &mut self,
        from: &Buffer,
        bytes: Range<usize>,
        to: &Buffer,
        offset: usize,
    ) -> Result<(), Error> {
        let written = offset..offset.checked_add(bytes.len()).ok_or(OUTSIDE)?;
        check(from, &bytes).and(check(to, &written))?;
        if from == to {
            let both = bytes.start.min(offset)..bytes.end.max(written.end);
            let (source, offset) = (bytes.start - both.start..bytes.end - both.start, offset - both.start);
            return self.write_buffer(to, both, |both| both.copy_within(source, offset));
        }
        let source = from.contents();
        self.overwrite_buffer(to, written, |target| target.copy_from_slice(&source[bytes]))
    }

    fn modify<T>(
        &mut self,
        buffer: &Buffer,
        bytes: Range<usize>,
        discarded: Range<usize>,
        write: impl FnOnce(&mut [u8]) -> T,
    ) -> Result<T, Error> {
        let write = |memory: &mut Memory| write(memory.part_mut(bytes.clone()));
        self.pass
            .write_unread(buffer, &bytes, write)
            .or_else(|write| Ok(write(&mut *self.own(buffer, discarded)?)))
    }

    /// The buffer's bytes, which no pending work reads. Those in `discarded` are unspecified.
    pub(super) fn own<'a>(
        &mut self,
        buffer: &'a Buffer,
        discarded: Range<usize>,
    ) -> Result<Owned<'a>, Error> {
        buffer.wait_for_transfers();
        if let Some(owned) = buffer.try_own() {
            return Ok(owned);
        }
        self.release(buffer);
        self.finish_reading_if_pinned(buffer);
        if buffer.len() - discarded.len() > MAX_COPY {
            if self.pass.storage.keeps(buffer) {
                self.flush();
            }
            let reads = |submission: &&Submission| {
                submission.pass().is_some_and(|pass| pass.reads_buffer(buffer) || pass.storage.keeps(buffer))
            };
            if let Some(fence) = self.in_flight.iter().rfind(reads).map(|reader| reader.fence) {
                self.wait(fence);
            }
        }
        buffer.own(discarded.clone()).or_else(|_| {
            self.flush_and_wait();
            buffer.own(discarded)
        })
    }

    /// Pinned bytes are written in place, so no draw can be left to read an older copy.
    pub(super) fn finish_reading_if_pinned(&mut self, buffer: &Buffer) {
        if buffer.pinned_address().is_some() && buffer.try_own().is_none() {
            self.flush_and_wait();
        }
    }

    /// Lets go of a buffer's bytes, as far as that is cheap. Only the geometry stage reads vertices and
    /// indices, so the tiles can go on waiting.
    fn release(&mut self, buffer: &Buffer) {
        if buffer.len() > SMALL_BUFFER && self.pass.reads_buffer(buffer) {
            self.shade_recorded_draws();
        }
        self.retire();
    }
}
