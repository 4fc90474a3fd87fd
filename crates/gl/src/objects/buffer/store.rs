//! Making a buffer's store, and the commands that read and write it.

use std::ops::Range;

use quadrille_runtime::{BufferRange, PixelLayout};
use quadrille_types::{Aspect, Extent};

use super::{BufferObject, BufferState};
use crate::client::{Pointer, PointerMut};
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::objects::Selector;
use crate::objects::texture::buffer_texels;
use crate::state::Gl;
use crate::translate::format::{ClientFormat, Content};

/// The most bytes in a texel of a buffer.
const MAX_TEXEL_BYTES: usize = 16;

fn check_flags(flags: u32) -> Result {
    let access = MAP_READ_BIT | MAP_WRITE_BIT;
    let known = access | DYNAMIC_STORAGE_BIT | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT | CLIENT_STORAGE_BIT;
    let has = |bits| flags & bits != 0;
    ensure!(!has(!known), INVALID_VALUE, "the flags {flags:#x} have unknown bits");
    ensure!(has(access) || !has(MAP_PERSISTENT_BIT), INVALID_VALUE, "a persistent store must be mappable");
    ensure!(
        has(MAP_PERSISTENT_BIT) || !has(MAP_COHERENT_BIT),
        INVALID_VALUE,
        "a coherent store must be persistent"
    );
    Ok(())
}

impl Gl {
    /// Gives the buffer `size` bytes, and the rest of `state`.
    fn replace_store(
        &mut self,
        buffer: &BufferObject,
        size: usize,
        data: Pointer,
        state: BufferState,
    ) -> Result {
        let mut old = buffer.lock();
        ensure!(!old.is_immutable, INVALID_OPERATION, "the buffer's store is immutable");
        let data = (!data.is_null()).then(|| data.bytes(0..size)).transpose()?;
        let storage = Some(match state.flags & MAP_PERSISTENT_BIT {
            0 => self.queue.replace_buffer(old.storage.as_ref(), size, data)?,
            _ => self.queue.pinned_buffer(size, data)?,
        });
        if old.storage != storage || old.mapping.is_some() {
            self.group.buffer_epoch.advance();
        }
        *old = BufferState { storage, ..state };
        Ok(())
    }

    pub fn buffer_data(&mut self, which: Selector, size: isize, data: Pointer, usage: u32) -> Result {
        let buffer = self.buffer(which);
        let known = matches!(usage, STREAM_DRAW..=STREAM_COPY | STATIC_DRAW..=STATIC_COPY | DYNAMIC_DRAW..=DYNAMIC_COPY);
        ensure!(known, INVALID_ENUM, "{usage:#06x} is not a buffer usage");
        let size = natural(size, "the size")?;
        let flags = MAP_READ_BIT | MAP_WRITE_BIT | DYNAMIC_STORAGE_BIT;
        self.replace_store(&buffer?, size, data, BufferState { usage, flags, ..BufferState::default() })
    }

    pub fn buffer_storage(&mut self, which: Selector, size: isize, data: Pointer, flags: u32) -> Result {
        let buffer = self.buffer(which)?;
        ensure!(size > 0, INVALID_VALUE, "the size is {size}, but must be positive");
        check_flags(flags)?;
        let state = BufferState { usage: DYNAMIC_DRAW, flags, is_immutable: true, ..BufferState::default() };
        self.replace_store(&buffer, size.cast_unsigned(), data, state)
    }

    /// A part of a buffer that is not mapped; `None` if it has no store.
    fn buffer_part(&mut self, which: Selector, offset: isize, size: isize) -> Result<Option<BufferRange>> {
        let buffer = self.buffer(which)?;
        let buffer = buffer.lock();
        let bytes = buffer.range(offset, size)?;
        Ok(buffer.unmapped()?.map(|buffer| BufferRange { buffer, bytes }))
    }

    /// Desktop OpenGL lets a command write beside a mapping, which must then stay where it is.
    fn part_to_write(&mut self, state: &BufferState, bytes: Range<usize>) -> Result<Option<BufferRange>> {
        let part = state.unmapped_part(bytes)?;
        match (state.unmapped(), &part) {
            (Err(_), Some(part)) if self.api.is_desktop() => self.queue.settle_buffer(&part.buffer)?,
            (whole, _) => drop(whole?),
        }
        Ok(part)
    }

    pub fn buffer_sub_data(&mut self, which: Selector, offset: isize, size: isize, data: Pointer) -> Result {
        let buffer = self.buffer(which)?;
        let state = buffer.lock();
        let bytes = state.range(offset, size)?;
        let is_dynamic = !state.is_immutable || state.flags & DYNAMIC_STORAGE_BIT != 0;
        ensure!(is_dynamic, INVALID_OPERATION, "the store was made without GL_DYNAMIC_STORAGE_BIT");
        let part = self.part_to_write(&state, bytes)?;
        let Some(part) = part.filter(|_| !data.is_null()) else { return Ok(()) };
        let data = data.bytes(0..part.bytes.len())?;
        Ok(self.queue.overwrite_buffer(&part.buffer, part.bytes, |bytes| bytes.copy_from_slice(data))?)
    }

    pub fn get_buffer_sub_data(
        &mut self,
        which: Selector,
        offset: isize,
        size: isize,
        mut out: PointerMut,
    ) -> Result {
        let Some(part) = self.buffer_part(which, offset, size)? else { return Ok(()) };
        let out = out.bytes(0..part.bytes.len())?;
        Ok(self.queue.read_buffer(&part.buffer, part.bytes, |bytes| out.copy_from_slice(bytes))?)
    }

    /// Keeping the old bytes is as good as any, so this only checks. `range` is an offset and a size.
    pub fn invalidate_buffer(&mut self, name: u32, range: Option<[isize; 2]>) -> Result {
        let buffer =
            self.buffer(Selector::Named(name)).map_err(|error| error!(INVALID_VALUE, "{}", error.reason))?;
        let buffer = buffer.lock();
        buffer.unmapped_part(buffer.range_or_all(range)?).map(drop)
    }

    pub fn copy_buffer(&mut self, [from, to]: [Selector; 2], offsets: [isize; 2], size: isize) -> Result {
        if let Selector::Bound(target) = to {
            self.buffer_binding(target)?;
        }
        let from = self.buffer_part(from, offsets[0], size)?;
        let to = self.buffer_part(to, offsets[1], size)?;
        let Some((from, to)) = from.zip(to) else { return Ok(()) };
        let apart =
            from.buffer != to.buffer || from.bytes.end <= to.bytes.start || to.bytes.end <= from.bytes.start;
        ensure!(apart, INVALID_VALUE, "the two ranges overlap");
        Ok(self.queue.copy_buffer(&from.buffer, from.bytes, &to.buffer, to.bytes.start)?)
    }

    /// Fills a buffer with one texel of the format `internal`. `data` is that as a pixel, or null for zeros.
    pub fn clear_buffer_store(
        &mut self,
        which: Selector,
        internal: u32,
        range: Option<[isize; 2]>,
        [format, kind]: [u32; 2],
        data: Pointer,
    ) -> Result {
        if let Selector::Bound(target) = which {
            ensure!(
                self.buffer_binding(target)?.is_some(),
                INVALID_VALUE,
                "no buffer is bound to {target:#06x}"
            );
        }
        let buffer = self.buffer(which)?;
        let (internal, texels) = buffer_texels(self.api, internal)?;
        let client = ClientFormat::new(self.api, format, kind)
            .map_err(|error| error!(INVALID_VALUE, "{}", error.reason))?;
        let is_color = matches!(client.content(), Content::Color | Content::Integer);
        ensure!(is_color, INVALID_VALUE, "{format:#06x} is not a format of colours");
        internal.check_converts(client)?;
        let state = buffer.lock();
        let bytes = state.range_or_all(range)?;
        let is_whole = [bytes.start, bytes.end].iter().all(|at| at.is_multiple_of(texels.bytes_in_buffer()));
        ensure!(is_whole, INVALID_VALUE, "the range does not hold whole texels");
        let Some(part) = self.part_to_write(&state, bytes)? else { return Ok(()) };
        let texel = &mut [0; MAX_TEXEL_BYTES][..texels.bytes_in_buffer()];
        if !data.is_null() {
            let layout =
                |pixels: ClientFormat| pixels.describe().map(|(format, _)| PixelLayout::packed(format, 1, 1));
            let (from, to) = (layout(client)?, layout(internal.natural_pixels())?);
            let (source, one) =
                (data.bytes(0..from.format.bytes())?, Extent { width: 1, height: 1, layers: 1 });
            self.queue.device().convert_pixels(Aspect::Color, one, (from, source), (to, texel))?;
        }
        Ok(self.queue.overwrite_buffer(&part.buffer, part.bytes, |bytes| fill(bytes, texel))?)
    }
}

impl BufferState {
    fn range_or_all(&self, range: Option<[isize; 2]>) -> Result<Range<usize>> {
        range.map_or(Ok(0..self.len()), |[offset, size]| self.range(offset, size))
    }
}

/// Copies many texels at a time, which is far faster than one.
fn fill(bytes: &mut [u8], texel: &[u8]) {
    const MAX_RUN: usize = 1024;
    let run = texel.repeat(MAX_RUN.min(bytes.len() / texel.len()).max(1));
    bytes.chunks_mut(run.len()).for_each(|chunk| chunk.copy_from_slice(&run[..chunk.len()]));
}
