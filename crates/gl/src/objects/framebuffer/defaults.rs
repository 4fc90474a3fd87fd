//! The size of a framebuffer that has no attachments, and the queries of a framebuffer as a whole
//! (OpenGL 4.5, sections 9.2.1 and 9.2.3).

use quadrille_runtime::Unattached;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_LAYERS, MAX_SAMPLES};

use crate::error::{Result, below, natural, unknown};
use crate::names::gl::*;
use crate::objects::Selector;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;

#[derive(Clone, Copy, Default)]
pub(super) struct Defaults {
    width: u32,
    height: u32,
    pub layers: u32,
    samples: u32,
    fixed_locations: u32,
}

impl Defaults {
    /// A parameter, and its greatest value.
    fn field(&mut self, name: u32) -> Result<(&mut u32, u32)> {
        Ok(match name {
            FRAMEBUFFER_DEFAULT_WIDTH => (&mut self.width, MAX_IMAGE_SIZE),
            FRAMEBUFFER_DEFAULT_HEIGHT => (&mut self.height, MAX_IMAGE_SIZE),
            FRAMEBUFFER_DEFAULT_LAYERS => (&mut self.layers, MAX_LAYERS),
            FRAMEBUFFER_DEFAULT_SAMPLES => (&mut self.samples, MAX_SAMPLES),
            FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS => (&mut self.fixed_locations, 1),
            _ => return unknown(name, "a parameter of a framebuffer"),
        })
    }

    /// `None` until it has a size.
    pub fn unattached(self) -> Option<Unattached> {
        let size = [self.width, self.height];
        (!size.contains(&0)).then_some(Unattached { size, multisampled: self.samples > 0 })
    }
}

impl Gl {
    pub fn set_framebuffer_parameter(&mut self, which: Selector, name: u32, value: i32) -> Result {
        let framebuffer = self.framebuffers.select(which)?.name;
        let (field, most) = self.framebuffers.object(framebuffer).defaults.field(name)?;
        ensure!(framebuffer != 0, INVALID_OPERATION, "the default framebuffer has no parameters");
        *field = match name {
            FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS => (value != 0).into(),
            _ => below(natural(value, "the value")?, most as usize + 1, "the value")? as u32,
        };
        self.dirty.mark(Dirty::TARGETS);
        Ok(())
    }

    pub fn framebuffer_parameter(&mut self, which: Selector, name: u32) -> Result<Values> {
        let framebuffer = self.framebuffers.select(which)?.name;
        let is_of_buffers = matches!(
            name,
            DOUBLEBUFFER
                | STEREO
                | SAMPLES
                | SAMPLE_BUFFERS
                | IMPLEMENTATION_COLOR_READ_FORMAT
                | IMPLEMENTATION_COLOR_READ_TYPE
        );
        if is_of_buffers && self.api.is_desktop() {
            let bound = self.swap_framebuffers([framebuffer; 2]);
            let values = self.framebuffers.get(name);
            self.swap_framebuffers(bound);
            return values.map(Option::unwrap_or_default);
        }
        let (&mut value, _) = self.framebuffers.object(framebuffer).defaults.field(name)?;
        ensure!(framebuffer != 0, INVALID_OPERATION, "the default framebuffer has no parameters");
        Ok(value.into())
    }
}
