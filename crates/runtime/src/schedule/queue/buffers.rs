//! Reading and writing buffers, by the caller and by transform feedback.

use std::ops::Range;

use quadrille_types::Primitive;

use super::Queue;
use crate::command::Command;
use crate::{Buffer, BufferRange, Draw, Error};

const OUTSIDE: Error = Error::Invalid("the range lies outside the buffer");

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

    /// Lends out a part of a buffer to change, after the recorded draws have read it. The bytes
    /// never move while the buffer lives.
    pub fn write_buffer<T>(
        &mut self,
        buffer: &Buffer,
        bytes: Range<usize>,
        write: impl FnOnce(&mut [u8]) -> T,
    ) -> Result<T, Error> {
        // Only the geometry stage reads buffers, so the tiles can go on waiting and nothing is copied.
        if self.pass.reads_buffer(buffer) {
            self.run(|waves, work| waves.run_geometry(work));
            self.pass.forget_commands();
        }
        Ok(write(buffer.write().get_mut(bytes).ok_or(OUTSIDE)?))
    }

    /// The two ranges may overlap.
    pub fn copy_buffer(
        &mut self,
        from: &Buffer,
        bytes: Range<usize>,
        to: &Buffer,
        offset: usize,
    ) -> Result<(), Error> {
        let end = offset
            .checked_add(bytes.len())
            .filter(|&end| end <= to.len() && bytes.start <= bytes.end && bytes.end <= from.len());
        let end = end.ok_or(OUTSIDE)?;
        if from == to {
            return self.write_buffer(to, 0..to.len(), |all| all.copy_within(bytes, offset));
        }
        self.write_buffer(to, 0..0, |_| ())?;
        let (source, mut target);
        if from.id() < to.id() {
            (source, target) = (from.read(), to.write())
        } else {
            (target, source) = (to.write(), from.read())
        }
        target[offset..end].copy_from_slice(&source[bytes]);
        Ok(())
    }

    /// Draws, and writes the program's captured varyings for each vertex of each whole primitive
    /// to `outputs`: one range if they are interleaved, or else one for each. Returns how many
    /// primitives fitted.
    pub fn draw_and_capture(&mut self, draw: &Draw<'_>, outputs: &[BufferRange]) -> Result<u64, Error> {
        let words = draw.program.0.captured_words();
        if outputs.len() < words.len() {
            return Err(Error::Invalid("a captured varying has no buffer"));
        }
        let recorded = self.record(draw)?;
        let Some(Command::Draw(recorded)) = self.pass.commands.last().filter(|_| recorded) else {
            return Ok(0);
        };
        let corners = Primitive::from(draw.topology).vertices();
        let room = words.iter().zip(outputs).filter_map(|(words, BufferRange { buffer, bytes })| {
            (bytes.start..bytes.end.min(buffer.len())).len().checked_div(4 * words.len() * corners)
        });
        let drawn = (recorded.primitives as usize).saturating_mul(recorded.instances as usize);
        let primitives = room.min().unwrap_or(0).min(drawn);

        let mut captured = vec![Vec::new(); words.len()];
        for (captured, words) in captured.iter_mut().zip(&words) {
            let length = primitives * corners * words.len();
            captured.try_reserve_exact(length).map_err(|_| Error::OutOfMemory(4 * length))?;
        }
        self.run(|waves, work| waves.capture(work, &words, primitives, &mut captured));
        if draw.state.discard_primitives {
            self.pass.commands.pop();
        }
        for (captured, BufferRange { buffer, bytes }) in
            captured.iter().zip(outputs).filter(|(words, _)| !words.is_empty())
        {
            let captured = bytemuck::cast_slice(captured);
            self.write_buffer(buffer, bytes.start..bytes.start + captured.len(), |out| {
                out.copy_from_slice(captured)
            })?;
        }
        self.keep_to_budget();
        Ok(primitives as u64)
    }
}
