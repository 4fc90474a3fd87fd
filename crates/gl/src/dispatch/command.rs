//! What every call passes through before its row runs.

use bitflags::bitflags;

use super::Api;
use super::recorded::{Array, Recorded};
use super::word::Word;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;

bitflags! {
    /// What about a context keeps some commands from running straight away. One test of these bits is all
    /// that an ordinary call pays for APIs, `glBegin` and display lists.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Gate: u8 {
        /// The bit of the context's API.
        const API = 0x0f;
        /// Between `glBegin` and `glEnd`.
        const INSIDE_PRIMITIVE = 0x10;
        /// Immediate-mode vertices wait to be drawn with the present state.
        const PENDING_VERTICES = 0x20;
        /// Between `glNewList` and `glEndList`.
        const COMPILING = 0x40;
    }
}

impl From<Api> for Gate {
    fn from(api: Api) -> Gate {
        Gate::from_bits_retain(api.bit())
    }
}

/// One entry point.
pub struct Command {
    pub name: &'static str,
    pub stopped_by: Gate,
    /// The positions of the `GLenum` arguments.
    pub enums: &'static [u8],
    /// What a display list must copy.
    pub arrays: &'static [Array],
    /// Whether it does no arithmetic. Reading the floating-point mode is a third of what `glVertex3f` costs.
    pub only_copies: bool,
    /// The result of a call that fails, or finds no context.
    pub failure: Word,
    pub run: unsafe fn(&mut Gl, &[Word]) -> Result<Word>,
}

impl Command {
    /// Runs the command on the calling thread's context.
    ///
    /// # Safety
    /// `arguments` are the command's, and its pointers are valid as the specification requires.
    #[inline(never)]
    pub unsafe fn call(&'static self, arguments: &[Word]) -> Word {
        let mut result = self.failure;
        crate::context::call_with(self.name, !self.only_copies, |gl| {
            let stopped = gl.gate & self.stopped_by;
            // SAFETY: the caller's promise is passed on.
            unsafe {
                if stopped.is_empty() || self.pass_gate(gl, arguments, stopped)? {
                    result = self.execute(gl, arguments)?;
                }
            }
            Ok(())
        });
        result
    }

    /// Deals with what `stopped` the command, and returns whether it should run now.
    ///
    /// # Safety
    /// As for [`Command::call`].
    #[cold]
    pub(super) unsafe fn pass_gate(
        &'static self,
        gl: &mut Gl,
        arguments: &[Word],
        stopped: Gate,
    ) -> Result<bool> {
        if stopped.intersects(Gate::API) {
            return Err(gl.api.lacks_command());
        }
        if stopped.contains(Gate::COMPILING)
            // SAFETY: the caller's promise is passed on.
            && let Some(recorded) = unsafe { Recorded::capture(gl, self, arguments) }?
            && !gl.add_to_list(recorded)?
        {
            return Ok(false);
        }
        let inside = stopped.contains(Gate::INSIDE_PRIMITIVE);
        ensure!(!inside, INVALID_OPERATION, "the command is not allowed between glBegin and glEnd");
        if stopped.contains(Gate::PENDING_VERTICES) {
            gl.draw_pending_vertices();
        }
        Ok(true)
    }

    /// # Safety
    /// As for [`Command::call`].
    #[inline]
    pub(super) unsafe fn execute(&self, gl: &mut Gl, arguments: &[Word]) -> Result<Word> {
        for &position in self.enums {
            gl.api.check(arguments[usize::from(position)] as u32)?;
        }
        // SAFETY: the caller's promise is passed on.
        unsafe { (self.run)(gl, arguments) }
    }
}

impl Gl {
    /// An error in drawing them belongs to `glEnd`, and does not fail the command that comes next.
    pub fn draw_pending_vertices(&mut self) {
        if self.gate.contains(Gate::PENDING_VERTICES)
            && let Err(error) = self.flush_vertices()
        {
            self.record("glEnd", &error);
        }
    }
}
