//! Draws whose arguments are in a buffer. All that writes a buffer has ended before the buffer can be read, so the
//! arguments are read at once.

use quadrille_runtime::DrawNumbers;
use quadrille_types::IndexType;

use super::state::IndexBuffer;
use super::{Call, Vertices};
use crate::client::Pointer;
use crate::dispatch::{Api, Gate};
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::state::Gl;
use crate::translate::enums::Named;

/// Where the arguments of some draws are.
#[derive(Clone, Copy)]
pub struct Commands {
    pub at: Pointer,
    pub count: i32,
    /// 0 means packed.
    pub stride: i32,
    /// Where the parameter buffer has a count that may be lower.
    pub count_at: Option<isize>,
}

impl Commands {
    pub fn one(at: Pointer) -> Commands {
        Commands { at, count: 1, stride: 0, count_at: None }
    }
}

/// The words of one draw. That of an array draw has four.
type Command = [u32; 5];

fn word(bytes: &[u8], index: usize) -> u32 {
    bytes.as_chunks().0.get(index).map_or(0, |&word| u32::from_ne_bytes(word))
}

impl Gl {
    /// `index_type` is `None` for array draws.
    pub fn draw_indirect(&mut self, mode: u32, index_type: Option<u32>, commands: Commands) -> Result {
        let (topology, index_type) = (self.topology(mode)?, index_type.map(IndexType::parse).transpose()?);
        ensure!(
            !self.gate.contains(Gate::COMPILING),
            INVALID_OPERATION,
            "a display list cannot hold an indirect draw"
        );
        let commands = self.read_commands(commands, if index_type.is_some() { 20 } else { 16 })?;
        self.check_arrays_for_indirect_draws(index_type.is_some())?;
        self.execute_draw(topology, &Call::EMPTY)?;
        for (id, command) in (0..).zip(commands) {
            if let Some(call) = self.indirect_call(index_type, command, id)? {
                self.execute_draw(topology, &call)?;
            }
        }
        Ok(())
    }

    fn check_arrays_for_indirect_draws(&mut self, is_indexed: bool) -> Result {
        let is_default = self.vertex.bound_name == 0;
        let object = self.vertex.bound();
        ensure!(!is_indexed || object.indices.is_some(), INVALID_OPERATION, "no index buffer is bound");
        let may_read_client = self.api.is_es() && (is_default || object.lacks_a_buffer());
        ensure!(
            !may_read_client,
            INVALID_OPERATION,
            "an indirect draw needs a vertex array object whose arrays are all in buffers"
        );
        Ok(())
    }

    /// `None` if the command names indices or vertices that cannot exist. Its words may be a shader's, so that
    /// is no error. The state is translated.
    fn indirect_call(
        &self,
        index_type: Option<IndexType>,
        command: Command,
        id: u32,
    ) -> Result<Option<Call>> {
        let [count, instances, first, fourth, fifth] = command;
        let end = u64::from(first) + u64::from(count);
        let (vertices, first_instance, fits) = match (index_type, &self.translated.indices) {
            (None, _) => (Vertices::From(first), fourth, end <= 1 << 32),
            (Some(index_type), IndexBuffer::Ready(buffer)) => {
                let (at, base_vertex) = (Pointer::default(), fourth.cast_signed());
                let fits = end <= (buffer.len() / index_type.bytes()) as u64;
                (Vertices::Indexed { index_type, at, skipped: first, base_vertex }, fifth, fits)
            }
            _ => return Err(error!(INVALID_OPERATION, "the index buffer is empty or mapped")),
        };
        Ok(fits.then_some(Call { vertices, count, instances, numbers: DrawNumbers { first_instance, id } }))
    }

    /// `size` is the bytes of one.
    fn read_commands(&mut self, commands: Commands, size: usize) -> Result<Vec<Command>> {
        let most: usize = natural(commands.count, "the number of draws")?;
        let stride = match natural::<usize, _>(commands.stride, "the stride")? {
            0 => size,
            stride => stride,
        };
        let buffer = self.buffers.draw_indirect.clone();
        let has_source = buffer.is_some() || (self.api == Api::Compatibility && commands.count_at.is_none());
        ensure!(stride % 4 == 0, INVALID_VALUE, "the stride is not a multiple of 4");
        ensure!(has_source, INVALID_OPERATION, "no buffer is bound to GL_DRAW_INDIRECT_BUFFER");
        ensure!(commands.at.offset().is_multiple_of(4), INVALID_VALUE, "the offset is not a multiple of 4");
        let count = commands.count_at.map_or(Ok(most), |offset| self.read_draw_count(offset))?.min(most);
        let length = most.checked_sub(1).map_or(0, |last| last * stride + size);
        let decode = |bytes: &[u8]| {
            let mut commands = Vec::new();
            commands.try_reserve_exact(count).map_err(|error| error!(OUT_OF_MEMORY, "{error}"))?;
            let command = |draw: usize| std::array::from_fn(|i| word(&bytes[draw * stride..][..size], i));
            commands.extend((0..count).map(command));
            Ok(commands)
        };
        match buffer {
            Some(buffer) => self.read_arguments(&buffer, commands.at.offset(), length, decode)?,
            None => decode(commands.at.bytes(0..length)?),
        }
    }

    fn read_draw_count(&mut self, offset: isize) -> Result<usize> {
        ensure!(offset % 4 == 0, INVALID_VALUE, "the offset of the count is not a multiple of 4");
        let buffer = self.buffers.parameter.clone();
        let buffer =
            buffer.ok_or_else(|| error!(INVALID_OPERATION, "no buffer is bound to GL_PARAMETER_BUFFER"))?;
        self.read_arguments(&buffer, offset as usize, 4, |bytes| word(bytes, 0) as usize)
    }

    fn read_arguments<T>(
        &mut self,
        buffer: &BufferObject,
        offset: usize,
        length: usize,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let (storage, end) = (buffer.lock().unmapped()?, offset.saturating_add(length));
        match storage.filter(|storage| end <= storage.len()) {
            Some(storage) => Ok(self.queue.read_buffer(&storage, offset..end, read)?),
            None if length == 0 => Ok(read(&[])),
            None => {
                Err(error!(INVALID_OPERATION, "the arguments end at {end}, past the end of their buffer"))
            }
        }
    }
}
