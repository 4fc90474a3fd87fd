//! `glGet*`: finds the part of the state that a name belongs to.

use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::vertex::Which;
use crate::state::Gl;
use crate::state::limits::limit;
use crate::state::strings::language_versions;
use crate::state::value::Values;
use crate::translate::compute::axis_limit;

impl Gl {
    pub fn get(&mut self, name: u32) -> Result<Values> {
        let found = (self.compat_state(name)?)
            .or_else(|| self.context_state(name))
            .or_else(|| self.shading.get(name))
            .or_else(|| self.raster_state(name))
            .or_else(|| self.units.get(name))
            .or_else(|| self.bound_buffer_name(name))
            .or_else(|| self.capability(name).map(Values::from))
            .or_else(|| self.pixel_mode(name).map(|mode| (*mode).into()))
            .or_else(|| self.debug.get(name))
            .or_else(|| limit(self.api, name));
        match found {
            Some(values) => Ok(values),
            None => self.framebuffers.get(name)?.map_or_else(|| unknown(name, "a piece of state"), Ok),
        }
    }

    fn context_state(&mut self, name: u32) -> Option<Values> {
        let options = self.options;
        Some(match name {
            MAJOR_VERSION => self.api.version().0.into(),
            MINOR_VERSION => self.api.version().1.into(),
            TIMESTAMP => quadrille_runtime::timestamp().cast_signed().into(),
            GPU_DISJOINT_EXT => false.into(),
            CONTEXT_RELEASE_BEHAVIOR => CONTEXT_RELEASE_BEHAVIOR_FLUSH.into(),
            NUM_SHADING_LANGUAGE_VERSIONS => language_versions(self.api).count().into(),
            NUM_EXTENSIONS => self.api.extensions().len().into(),
            CONTEXT_PROFILE_MASK if self.api == Api::Core => CONTEXT_CORE_PROFILE_BIT.into(),
            CONTEXT_PROFILE_MASK => CONTEXT_COMPATIBILITY_PROFILE_BIT.into(),
            VERTEX_ARRAY_BINDING => self.vertex.bound_name.into(),
            TRANSFORM_FEEDBACK_BINDING => self.feedback.bound_name.into(),
            TRANSFORM_FEEDBACK_ACTIVE => self.feedback.is_active().into(),
            TRANSFORM_FEEDBACK_PAUSED => (self.feedback.is_active() && !self.feedback.is_capturing()).into(),
            CONTEXT_ROBUST_ACCESS => options.robust_access.into(),
            RESET_NOTIFICATION_STRATEGY if options.lose_on_reset => LOSE_CONTEXT_ON_RESET.into(),
            RESET_NOTIFICATION_STRATEGY => NO_RESET_NOTIFICATION.into(),
            CONTEXT_FLAGS => {
                let flags = [
                    (options.forward_compatible, CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT),
                    (options.debug, CONTEXT_FLAG_DEBUG_BIT),
                    (options.robust_access, CONTEXT_FLAG_ROBUST_ACCESS_BIT),
                    (options.no_error, CONTEXT_FLAG_NO_ERROR_BIT),
                ];
                flags.iter().map(|&(is_set, bit)| u32::from(is_set) * bit).sum::<u32>().into()
            }
            _ => return None,
        })
    }

    pub fn get_indexed(&mut self, name: u32, index: u32) -> Result<Values> {
        (self.indexed_buffer_state(name, index))
            .or_else(|| self.vertex_binding_state(Which::Bound, name, index))
            .or_else(|| self.raster.get_indexed(name, index))
            .or_else(|| self.units.get_indexed(name, index))
            .or_else(|| self.image_unit_state(name, index))
            .or_else(|| axis_limit(name, index))
            .unwrap_or_else(|| unknown(name, "indexed state"))
    }

    pub fn get_pointer(&mut self, name: u32) -> Result<usize> {
        let [function, user] = self.debug.callback.map_or([0; 2], |callback| callback.addresses());
        match name {
            DEBUG_CALLBACK_FUNCTION => Ok(function),
            DEBUG_CALLBACK_USER_PARAM => Ok(user),
            _ => self.compat_pointer(name).map_or_else(|| unknown(name, "a pointer of the context"), Ok),
        }
    }
}
