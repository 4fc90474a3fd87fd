//! The compatibility profile, as a layer on the core.

use crate::dispatch::Recorded;
use crate::error::Result;
use crate::state::Gl;

impl Gl {
    pub fn flush_vertices(&mut self) -> Result {
        Ok(())
    }

    /// Returns whether the call is to run now as well.
    pub fn add_to_list(&mut self, call: Recorded) -> Result<bool> {
        call.replay(self);
        Ok(false)
    }
}
