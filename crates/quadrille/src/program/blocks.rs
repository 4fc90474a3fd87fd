//! Uniform blocks, which are filled member by member or read from a buffer.

use std::sync::OnceLock;

use quadrille_runtime::BufferRange;
use smallvec::SmallVec;

use crate::{Buffer, Error, Program, Renderer, Result, Type};

#[derive(Clone, Default)]
pub(super) enum Block {
    #[default]
    Unset,
    /// The members' words, and their copy in a buffer once a draw has needed it.
    Members(Vec<u32>, OnceLock<Buffer>),
    Bound(BufferRange),
}

/// Where a member's scalars lie, in bytes.
pub(super) struct Member {
    pub ty: Type,
    pub offset: usize,
    pub array_stride: u32,
    pub matrix_stride: u32,
    pub row_major: bool,
}

impl Block {
    pub(super) fn is_bound(&self) -> bool {
        matches!(self, Block::Bound(_))
    }

    pub(super) fn write(&mut self, block_bytes: u32, member: &Member, values: &[u32]) {
        let mut words = match std::mem::take(self) {
            Block::Members(words, _) => words,
            _ => vec![0; block_bytes as usize / 4],
        };
        let (rows, columns, width) = (member.ty.rows(), member.ty.columns(), member.ty.scalar_words());
        for (index, value) in values.chunks(width).enumerate() {
            let (element, column, row) = (index / rows / columns, index / rows % columns, index % rows);
            let (vector, component) = if member.row_major { (row, column) } else { (column, row) };
            let start = member.offset
                + element * member.array_stride as usize
                + vector * member.matrix_stride as usize;
            words[start / 4 + component * width..][..width].copy_from_slice(value);
        }
        *self = Block::Members(words, OnceLock::new());
    }

    fn range(&self, renderer: &mut Renderer) -> Result<Option<BufferRange>> {
        Ok(match self {
            Block::Unset => None,
            Block::Bound(range) => Some(range.clone()),
            Block::Members(words, copy) => {
                let buffer = match copy.get() {
                    Some(buffer) => buffer,
                    None => Buffer::new(renderer, words).map(|buffer| copy.get_or_init(|| buffer))?,
                };
                Some(BufferRange { buffer: buffer.0.clone(), bytes: 0..buffer.len() })
            }
        })
    }
}

impl Program {
    /// Has a uniform block read `buffer`, from `offset` bytes on, in the `std140` layout. That lasts
    /// until one of the block's members is [set](Program::set).
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let mut program = Program::vertex_only(&renderer, "#version 300 es
    ///     uniform Scene { vec4 origin; };
    ///     void main() { gl_Position = origin; }")?;
    /// let buffer = Buffer::new(&mut renderer, &[1.0f32, 2.0, 3.0, 4.0])?;
    /// program.set_block("Scene", &buffer, 0)?;
    ///
    /// let outputs = renderer.run_vertex_shader(&Draw::new(&program).range(0..1))?;
    /// assert_eq!(outputs.get::<[f32; 4]>("gl_Position")?, [[1.0, 2.0, 3.0, 4.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_block(&mut self, name: &str, buffer: &Buffer, offset: usize) -> Result<()> {
        let Some((index, (_, size))) = self.blocks().enumerate().find(|(_, block)| block.0 == name) else {
            return self.names.inactive(name);
        };
        let available = buffer.len().saturating_sub(offset);
        if available < size {
            let reason = format!("the uniform block `{name}` has {size} bytes, but was given {available}");
            return Err(Error::invalid(reason));
        }
        self.blocks[index] =
            Block::Bound(BufferRange { buffer: buffer.0.clone(), bytes: offset..offset + size });
        Ok(())
    }

    pub(crate) fn block_ranges(&self, renderer: &mut Renderer) -> Result<SmallVec<[Option<BufferRange>; 4]>> {
        self.blocks.iter().map(|block| block.range(renderer)).collect()
    }
}
