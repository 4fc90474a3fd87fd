//! A linked program, and what drawing with it needs to know.

use std::sync::Arc;

use crate::Error;

/// A shared handle.
#[derive(Clone)]
pub struct Program(Arc<quadrille_frontend::Program>);

impl Program {
    pub(crate) fn new(linked: Arc<quadrille_frontend::Program>) -> Result<Program, Error> {
        Ok(Program(linked))
    }

    pub fn linked(&self) -> &Arc<quadrille_frontend::Program> {
        &self.0
    }
}
