//! Bytes that stay with the renderer.

use std::ops::Range;

use bytemuck::{NoUninit, Pod};
use quadrille_runtime as runtime;

use crate::error::zeroed;
use crate::{Renderer, Result};

/// A fixed number of bytes for vertices, indices, uniform blocks, storage blocks or captured outputs.
///
/// A draw copies the slices that it is given but not its buffers, so keep large meshes in these.
///
/// ```
/// use quadrille::{Buffer, Renderer};
///
/// let mut renderer = Renderer::new()?;
/// let buffer = Buffer::new(&mut renderer, &[1u16, 2, 3, 4])?;
/// renderer.write_buffer(&buffer, 2, &[9u16])?;
/// renderer.copy_buffer(&buffer, 0..4, &buffer, 4)?;
/// assert_eq!(renderer.read_buffer::<u16>(&buffer)?, [1, 9, 1, 9]);
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Buffer(pub(crate) runtime::Buffer);

impl Buffer {
    /// A buffer that holds a copy of `data`.
    pub fn new<T: NoUninit>(renderer: &mut Renderer, data: &[T]) -> Result<Buffer> {
        let buffer = Buffer::zeroed(renderer, size_of_val(data))?;
        renderer.write_buffer(&buffer, 0, data)?;
        Ok(buffer)
    }

    /// A buffer of so many zero bytes.
    pub fn zeroed(renderer: &Renderer, bytes: usize) -> Result<Buffer> {
        Ok(Buffer(renderer.device().buffer(bytes)?))
    }

    /// Its size in bytes.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Renderer {
    /// Writes `data` at `offset` bytes into a buffer. Earlier draws see what was there before.
    pub fn write_buffer<T: NoUninit>(&mut self, buffer: &Buffer, offset: usize, data: &[T]) -> Result<()> {
        let data = bytes_of(data);
        let range = offset..offset.saturating_add(data.len());
        let written = self
            .queue
            .attempt(|queue| queue.write_buffer(&buffer.0, range, |bytes| bytes.copy_from_slice(data)));
        self.checked(written)
    }

    /// As many whole `T`s as a buffer holds.
    pub fn read_buffer<T: Pod>(&mut self, buffer: &Buffer) -> Result<Vec<T>> {
        let mut values = zeroed(buffer.len().checked_div(size_of::<T>()).unwrap_or(0))?;
        let out = bytes_of_mut(&mut values);
        let read = self.queue.read_buffer(&buffer.0, 0..out.len(), |bytes| out.copy_from_slice(bytes));
        self.checked(read.map(|()| values))
    }

    /// Copies a range of bytes to `offset` in another buffer, or in the same.
    pub fn copy_buffer(
        &mut self,
        from: &Buffer,
        bytes: Range<usize>,
        to: &Buffer,
        offset: usize,
    ) -> Result<()> {
        let copied = self.queue.attempt(|queue| queue.copy_buffer(&from.0, bytes, &to.0, offset));
        self.checked(copied)
    }
}

/// Only a slice of empty elements can fail to cast, and it has no bytes.
pub(crate) fn bytes_of<T: NoUninit>(data: &[T]) -> &[u8] {
    bytemuck::try_cast_slice(data).unwrap_or_default()
}

pub(crate) fn bytes_of_mut<T: Pod>(data: &mut [T]) -> &mut [u8] {
    bytemuck::try_cast_slice_mut(data).unwrap_or_default()
}
