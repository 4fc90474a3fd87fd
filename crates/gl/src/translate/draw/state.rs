//! GL's state in the runtime's terms. Each part is translated again only when it has changed.

use quadrille_runtime::{Attribute, Buffer, BufferRange, Targets, Texture};
use quadrille_types::limits::MAX_ATTRIBUTES;
use quadrille_types::{Rect, State};

use crate::client::Pointer;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;

/// The parts of [`Translated`] that are stale.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Dirty(u8);

impl Dirty {
    const NONE: Self = Self(0);
    pub const RASTER: Self = Self(1);
    pub const ATTRIBUTES: Self = Self(2);
    pub const INDICES: Self = Self(4);
    pub const BLOCKS: Self = Self(8);
    pub const TEXTURES: Self = Self(16);
    pub const TARGETS: Self = Self(32);
    pub const ALL: Self = Self(63);
    /// All that is laid out by the program in use.
    pub const PROGRAM: Self = Self::ATTRIBUTES.with(Self::BLOCKS).with(Self::TEXTURES);

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn mark(&mut self, parts: Self) {
        *self = self.with(parts);
    }
}

pub enum IndexBuffer {
    Unbound,
    Ready(Buffer),
    Unusable,
}

pub struct Translated {
    pub state: State,
    /// Up to the last location that the program reads.
    pub attributes: Vec<Attribute>,
    /// Locations, and their arrays in the caller's memory.
    pub client_arrays: Vec<(usize, Pointer)>,
    pub indices: IndexBuffer,
    pub blocks: Vec<Option<BufferRange>>,
    pub textures: Vec<Option<Texture>>,
    pub targets: Targets,
    buffer_epoch: u64,
    image_epoch: u64,
}

impl Default for Translated {
    fn default() -> Self {
        Self {
            state: State::new(Rect::default()),
            attributes: Vec::with_capacity(MAX_ATTRIBUTES),
            client_arrays: Vec::new(),
            indices: IndexBuffer::Unbound,
            blocks: Vec::new(),
            textures: Vec::new(),
            targets: Targets::default(),
            buffer_epoch: 0,
            image_epoch: 0,
        }
    }
}

impl Translated {
    /// Lets go of deleted objects' memory now, rather than at the next draw. The caller advances the epoch.
    pub fn forget_buffers(&mut self) {
        self.attributes.clear();
        self.blocks.clear();
        self.indices = IndexBuffer::Unbound;
    }

    /// Like [`Translated::forget_buffers`], for textures and renderbuffers.
    pub fn forget_images(&mut self) {
        self.textures.clear();
        self.targets = Targets::default();
    }
}

impl Gl {
    #[inline]
    fn notice_shared_changes(&mut self) {
        if self.group.buffer_epoch.passed(&mut self.translated.buffer_epoch) {
            self.dirty.mark(Dirty::ATTRIBUTES.with(Dirty::INDICES).with(Dirty::BLOCKS));
        }
        if self.group.image_epoch.passed(&mut self.translated.image_epoch) {
            self.dirty.mark(Dirty::TEXTURES.with(Dirty::TARGETS));
        }
    }

    /// A part that fails stays stale, so that the next draw meets the same error.
    #[inline]
    fn refresh(&mut self, part: Dirty, translate: fn(&mut Self) -> Result) -> Result {
        if self.dirty.0 & part.0 == 0 {
            return Ok(());
        }
        self.dirty.0 &= !part.0;
        translate(self).inspect_err(|_| self.dirty.mark(part))
    }

    /// Brings everything that a draw needs up to date.
    #[inline]
    pub fn translate(&mut self) -> Result {
        self.notice_shared_changes();
        if self.dirty == Dirty::NONE { Ok(()) } else { self.translate_stale_parts() }
    }

    /// Brings the targets alone up to date, for a clear.
    pub fn translate_for_clear(&mut self) -> Result {
        self.notice_shared_changes();
        self.refresh(Dirty::TARGETS, Self::translate_targets)
    }

    fn translate_stale_parts(&mut self) -> Result {
        self.refresh(Dirty::TARGETS, Self::translate_targets)?;
        self.refresh(Dirty::TEXTURES, Self::translate_textures)?;
        // Sampling a texture may have moved its levels, and a target with them.
        self.refresh(Dirty::TARGETS, Self::translate_targets)?;
        self.refresh(Dirty::ATTRIBUTES, Self::translate_attributes)?;
        self.refresh(Dirty::INDICES, Self::translate_indices)?;
        self.refresh(Dirty::BLOCKS, Self::translate_blocks)?;
        self.refresh(Dirty::RASTER, |gl| {
            gl.translated.state = gl.raster.translate();
            Ok(())
        })
    }

    fn translate_targets(&mut self) -> Result {
        self.translated.targets = self.framebuffers.complete(DRAW_FRAMEBUFFER)?.targets();
        Ok(())
    }

    fn translate_attributes(&mut self) -> Result {
        let Translated { attributes, client_arrays, .. } = &mut self.translated;
        attributes.clear();
        client_arrays.clear();
        let read = self.program.as_ref().map_or(0, |program| program.executable.attribute_mask);
        for location in 0..(u32::BITS - read.leading_zeros()) as usize {
            let (attribute, client) = match read >> location & 1 {
                0 => (Attribute::default(), None),
                _ => self.vertex.translate(location)?,
            };
            attributes.push(attribute);
            client_arrays.extend(client.map(|pointer| (location, pointer)));
        }
        Ok(())
    }

    fn translate_indices(&mut self) -> Result {
        self.translated.indices =
            match self.vertex.bound().indices.as_ref().map(|buffer| buffer.lock().unmapped()) {
                None => IndexBuffer::Unbound,
                Some(Ok(Some(buffer))) => IndexBuffer::Ready(buffer),
                Some(_) => IndexBuffer::Unusable,
            };
        Ok(())
    }

    fn translate_blocks(&mut self) -> Result {
        self.translated.blocks.clear();
        let Some(program) = &self.program else { return Ok(()) };
        let bindings = program.executable.values().block_bindings.clone();
        for binding in bindings {
            self.translated.blocks.push(self.buffers.blocks[usize::from(binding)].resolve()?);
        }
        Ok(())
    }

    fn translate_textures(&mut self) -> Result {
        self.translated.textures.clear();
        let Some(program) = &self.program else { return Ok(()) };
        for (unit, kind) in program.executable.texture_units()? {
            let sampled = self.units.sample(unit, kind, &mut self.queue)?;
            if sampled.moved {
                self.group.image_epoch.advance();
                self.dirty.mark(Dirty::TARGETS);
            }
            if sampled.is_copy {
                self.dirty.mark(Dirty::TEXTURES);
            }
            self.translated.textures.push(sampled.texture);
        }
        Ok(())
    }
}
