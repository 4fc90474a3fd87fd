//! Which colour buffers are drawn to and read from (ES 3.0, section 4.2.1; OpenGL 3.3, sections 4.2.1 and 4.3.2).

use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::{Binding, Framebuffers, color_point};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::surface::ColorBuffer;
use crate::state::Gl;
use crate::translate::draw::Dirty;

/// The buffers of a window that a name stands for, as far as any surface has them; `None` for other names.
pub(super) fn window_buffers(name: u32) -> Option<&'static [ColorBuffer]> {
    Some(match name {
        BACK | BACK_LEFT => &[ColorBuffer::Back],
        FRONT | FRONT_LEFT => &[ColorBuffer::Front],
        LEFT | FRONT_AND_BACK => &[ColorBuffer::Front, ColorBuffer::Back],
        RIGHT | FRONT_RIGHT | BACK_RIGHT | AUX0..=AUX3 => &[],
        _ => return None,
    })
}

impl Framebuffers {
    /// The first draw buffer and the read buffer, until they are set.
    fn initial_buffer(&self, binding: &Binding) -> u32 {
        let single = self.api.is_desktop()
            && binding.surface.as_ref().is_some_and(|surface| !surface.is_double_buffered());
        match binding.name {
            0 if single => FRONT,
            0 => BACK,
            _ => COLOR_ATTACHMENT0,
        }
    }

    pub fn draw_buffers(&self) -> [u32; MAX_COLOR_TARGETS] {
        self.draw_buffers_of(&self.draw)
    }

    pub(super) fn draw_buffers_of(&self, binding: &Binding) -> [u32; MAX_COLOR_TARGETS] {
        let initial =
            || std::array::from_fn(|index| if index == 0 { self.initial_buffer(binding) } else { NONE });
        self.names.get(binding.name).and_then(|object| object.draws).unwrap_or_else(initial)
    }

    pub fn read_buffer(&self) -> u32 {
        self.names
            .get(self.read.name)
            .and_then(|object| object.reads)
            .unwrap_or(self.initial_buffer(&self.read))
    }

    /// Checks that the framebuffer `name` has a colour buffer.
    fn check_buffer(&self, buffer: u32, name: u32) -> Result {
        let window = window_buffers(buffer).filter(|_| self.api.is_desktop() || buffer == BACK);
        let exists = match (window, color_point(buffer)?) {
            (Some(buffers), _) => name == 0 && !buffers.is_empty(),
            (_, Some(_)) => name != 0,
            _ if buffer == NONE => true,
            _ => return unknown(buffer, "a colour buffer"),
        };
        ensure!(exists, INVALID_OPERATION, "this framebuffer has no buffer {buffer:#06x}");
        Ok(())
    }

    pub fn set_read_buffer(&mut self, buffer: u32) -> Result {
        self.check_buffer(buffer, self.read.name)?;
        self.object(self.read.name).reads = Some(buffer);
        Ok(())
    }
}

impl Gl {
    fn store_draw_buffers(&mut self, buffers: &[u32]) {
        let draws = std::array::from_fn(|index| buffers.get(index).copied().unwrap_or(NONE));
        self.framebuffers.object(self.framebuffers.draw.name).draws = Some(draws);
        self.dirty.mark(Dirty::TARGETS);
    }

    pub fn set_draw_buffer(&mut self, buffer: u32) -> Result {
        self.framebuffers.check_buffer(buffer, self.framebuffers.draw.name)?;
        self.store_draw_buffers(&[buffer]);
        Ok(())
    }

    pub fn set_draw_buffers(&mut self, buffers: &[u32]) -> Result {
        ensure!(
            buffers.len() <= MAX_COLOR_TARGETS,
            INVALID_VALUE,
            "there are only {MAX_COLOR_TARGETS} draw buffers"
        );
        let (name, is_es) = (self.framebuffers.draw.name, self.api.is_es());
        for (index, &buffer) in buffers.iter().enumerate() {
            let several = matches!(buffer, FRONT | LEFT | RIGHT | FRONT_AND_BACK);
            ensure!(is_es || !several, INVALID_ENUM, "{buffer:#06x} stands for several buffers");
            ensure!(buffer != BACK || buffers.len() == 1, INVALID_OPERATION, "GL_BACK must stand alone");
            self.framebuffers.check_buffer(buffer, name)?;
            let in_order = color_point(buffer)?.unwrap_or(0) == index || buffer == NONE;
            ensure!(!is_es || in_order, INVALID_OPERATION, "draw buffer {index} can only be colour {index}");
            let repeated = buffer != NONE && buffers[..index].contains(&buffer);
            ensure!(!repeated, INVALID_OPERATION, "{buffer:#06x} is named twice");
        }
        ensure!(
            !is_es || name != 0 || buffers.len() == 1,
            INVALID_OPERATION,
            "the default framebuffer has one draw buffer"
        );
        self.store_draw_buffers(buffers);
        Ok(())
    }
}
