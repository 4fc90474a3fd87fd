//! GL's state in the runtime's terms. Each part is translated again only when it has changed.

use std::sync::Arc;

use quadrille_runtime::{Attribute, Buffer, BufferRange, Targets, Texture};
use quadrille_types::limits::MAX_ATTRIBUTES;
use quadrille_types::{Blend, Encoding, Rect, State, Viewport};

use crate::client::Pointer;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::buffer::BufferBindings;
use crate::objects::program::Executable;
use crate::objects::texture::Use;
use crate::state::Gl;

bitflags::bitflags! {
    /// The parts of [`Translated`] that are stale.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Dirty: u8 {
        const RASTER = 1 << 0;
        const ATTRIBUTES = 1 << 1;
        const INDICES = 1 << 2;
        const BLOCKS = 1 << 3;
        const TEXTURES = 1 << 4;
        const TARGETS = 1 << 5;
        const EXECUTABLE = 1 << 6;
        /// The executable that draws, and all that is laid out by it.
        const PROGRAM = Self::EXECUTABLE.bits() | Self::ATTRIBUTES.bits() | Self::BLOCKS.bits() | Self::TEXTURES.bits();
    }
}

impl Dirty {
    pub const ALL: Self = Self::all();

    pub const fn with(self, other: Self) -> Self {
        self.union(other)
    }

    pub fn mark(&mut self, parts: Self) {
        self.insert(parts);
    }
}

pub enum IndexBuffer {
    Unbound,
    Ready(Buffer),
    Unusable,
}

pub struct Translated {
    pub executable: Option<Arc<Executable>>,
    pub state: State,
    pub viewports: Vec<Viewport>,
    /// Up to the last location that the program reads.
    pub attributes: Vec<Attribute>,
    /// Locations, and their arrays in the caller's memory.
    pub client_arrays: Vec<(usize, Pointer)>,
    pub indices: IndexBuffer,
    pub blocks: Vec<Option<BufferRange>>,
    pub textures: Vec<Option<Texture>>,
    pub storage: Vec<Option<BufferRange>>,
    pub targets: Targets,
    buffer_epoch: u64,
    image_epoch: u64,
}

impl Default for Translated {
    fn default() -> Self {
        Self {
            executable: None,
            state: State::new(Rect::default()),
            viewports: Vec::new(),
            attributes: Vec::with_capacity(MAX_ATTRIBUTES),
            client_arrays: Vec::new(),
            indices: IndexBuffer::Unbound,
            blocks: Vec::new(),
            textures: Vec::new(),
            storage: Vec::new(),
            targets: Targets::default(),
            buffer_epoch: 0,
            image_epoch: 0,
        }
    }
}

impl Translated {
    /// A bit for each attribute slot that a draw reads.
    pub fn locations_read(&self) -> u64 {
        self.executable.as_ref().map_or(0, |executable| executable.attribute_mask)
            | self.state.polygons.edge_flags.map_or(0, |location| 1 << location)
    }

    pub fn has_float_target(&self) -> bool {
        self.targets
            .colors
            .iter()
            .flatten()
            .any(|target| target.image.desc().format.encoding() == Encoding::Float)
    }

    /// Lets go of deleted objects' memory now, rather than at the next draw. The caller advances the epoch.
    pub fn forget_buffers(&mut self) {
        self.attributes.clear();
        self.blocks.clear();
        self.storage.clear();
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
        if !self.dirty.intersects(part) {
            return Ok(());
        }
        self.dirty.remove(part);
        translate(self).inspect_err(|_| self.dirty.mark(part))
    }

    /// Brings everything that a draw needs up to date.
    #[inline]
    pub fn translate(&mut self) -> Result {
        self.translate_without_arrays()?;
        self.refresh(Dirty::ATTRIBUTES, Self::translate_attributes)?;
        self.refresh(Dirty::INDICES, Self::translate_indices)
    }

    /// The same, for a draw that does not read the vertex array.
    #[inline]
    pub fn translate_without_arrays(&mut self) -> Result {
        self.notice_shared_changes();
        self.choose_shaders()?;
        if self.api.has_fixed_function() {
            self.translate_fixed_function()?;
        }
        let is_fresh = (self.dirty - Dirty::ATTRIBUTES - Dirty::INDICES).is_empty();
        if is_fresh { Ok(()) } else { self.translate_stale_parts() }
    }

    /// The program in use decides which of the state applies, and the state which shaders are generated.
    fn translate_fixed_function(&mut self) -> Result {
        if self.dirty.contains(Dirty::EXECUTABLE) {
            self.dirty.mark(Dirty::RASTER);
        }
        self.refresh(Dirty::TARGETS, Self::translate_targets)?;
        self.refresh(Dirty::RASTER, Self::translate_state)?;
        self.choose_program()
    }

    /// Brings the targets alone up to date, for a clear.
    pub fn translate_for_clear(&mut self) -> Result {
        self.notice_shared_changes();
        self.refresh(Dirty::TARGETS, Self::translate_targets)
    }

    fn translate_stale_parts(&mut self) -> Result {
        self.refresh(Dirty::EXECUTABLE, Self::translate_executable)?;
        self.refresh(Dirty::TARGETS, Self::translate_targets)?;
        self.refresh(Dirty::TEXTURES, Self::translate_textures)?;
        // Sampling a texture may have moved its levels, and a target with them.
        self.refresh(Dirty::TARGETS, Self::translate_targets)?;
        self.refresh(Dirty::RASTER, Self::translate_state)?;
        self.refresh(Dirty::BLOCKS, Self::translate_blocks)
    }

    fn translate_executable(&mut self) -> Result {
        self.translated.executable = self.executable_to_draw().cloned();
        Ok(())
    }

    fn translate_state(&mut self) -> Result {
        let state = self.complete_state();
        self.compat.notice_new_state();
        let is_dual_source = state.blend.into_iter().flatten().any(Blend::is_dual_source);
        let has_more_targets = self.translated.targets.colors[1..].iter().any(Option::is_some);
        ensure!(
            !(is_dual_source && has_more_targets),
            INVALID_OPERATION,
            "dual-source blending has one draw buffer"
        );
        self.raster.check_advanced_blending(|| self.framebuffers.draw_buffers())?;
        if state.polygons.edge_flags != self.translated.state.polygons.edge_flags {
            self.dirty.mark(Dirty::ATTRIBUTES);
        }
        self.translated.state = state;
        self.translated.viewports.clear();
        self.translated.viewports.extend(self.raster.viewports.translate());
        Ok(())
    }

    fn translate_targets(&mut self) -> Result {
        self.translated.targets = self.draw_framebuffer()?.targets();
        // The targets' formats decide whether colours are clamped.
        self.dirty.mark(Dirty::RASTER);
        Ok(())
    }

    fn translate_attributes(&mut self) -> Result {
        let read = self.translated.locations_read();
        let Translated { attributes, client_arrays, .. } = &mut self.translated;
        attributes.clear();
        client_arrays.clear();
        for location in 0..(u64::BITS - read.leading_zeros()) as usize {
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
        let Translated { executable, blocks, storage, .. } = &mut self.translated;
        blocks.clear();
        storage.clear();
        executable.as_ref().map_or(Ok(()), |executable| self.buffers.resolve(executable, blocks, storage))
    }

    fn translate_textures(&mut self) -> Result {
        let mut textures = std::mem::take(&mut self.translated.textures);
        textures.clear();
        if let Some(executable) = self.translated.executable.clone() {
            self.resolve_textures(&executable, &mut textures)?;
        }
        self.translated.textures = textures;
        Ok(())
    }

    /// Appends the textures of a program's slots.
    pub fn resolve_textures(
        &mut self,
        executable: &Executable,
        textures: &mut Vec<Option<Texture>>,
    ) -> Result {
        let samplers = executable.texture_units(self.api.is_desktop())?;
        let images = executable.linked().images.iter().enumerate();
        // Images come last, because sampling a texture may move its levels.
        let slots = samplers.into_iter().map(|(unit, kind)| (unit, Use::Sampled(kind))).chain(images.map(
            |(slot, image)| {
                (
                    executable.values().image_units[slot].into(),
                    Use::Image { writes: !image.writers.is_empty() },
                )
            },
        ));
        for (unit, wanted) in slots {
            let sampled = self.units.resolve(unit, wanted, &mut self.queue)?;
            if sampled.moved {
                self.group.image_epoch.advance();
                self.dirty.mark(Dirty::TARGETS);
            }
            if sampled.is_volatile {
                self.dirty.mark(Dirty::TEXTURES);
            }
            textures.push(sampled.texture);
        }
        Ok(())
    }
}

impl BufferBindings {
    /// Appends the buffers of a program's uniform blocks, and those of its storage blocks and atomic counters.
    pub fn resolve(
        &self,
        executable: &Executable,
        blocks: &mut Vec<Option<BufferRange>>,
        storage: &mut Vec<Option<BufferRange>>,
    ) -> Result {
        let values = executable.values();
        let (block_bindings, storage_bindings) =
            (values.block_bindings.clone(), values.storage_bindings.clone());
        drop(values);
        for binding in block_bindings {
            blocks.push(self.blocks[usize::from(binding)].resolve()?);
        }
        for binding in storage_bindings {
            storage.push(self.storage[usize::from(binding)].resolve()?);
        }
        for buffer in &executable.linked().counter_buffers {
            storage.push(self.counters[buffer.binding as usize].resolve()?);
        }
        Ok(())
    }
}
