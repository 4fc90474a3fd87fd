//! What a draw says to the tessellation shaders, and whether a program's stages can take it.

use quadrille_glsl::Stage;

use crate::{Draw, Error, Result, Topology};

impl Draw<'_> {
    /// Makes a patch of each so many vertices, from 1 to 32, for a program with tessellation.
    pub fn patches(mut self, vertices: u32) -> Self {
        self.state.patches.vertices = vertices;
        self.topology(Topology::Patches)
    }

    /// Sets `gl_TessLevelOuter` and `gl_TessLevelInner`, in place of 1, for a program with no control shader.
    pub fn tess_levels(mut self, outer: [f32; 4], inner: [f32; 2]) -> Self {
        (self.state.patches.outer, self.state.patches.inner) = (outer, inner);
        self
    }

    pub(super) fn check_stages(&self) -> Result<()> {
        let has = |stage| self.program.linked().stage(stage).is_some();
        let reason = match (has(Stage::TessEvaluation), self.topology == Topology::Patches) {
            _ if has(Stage::Compute) => "a compute shader cannot draw: see `Renderer::dispatch`",
            (false, _) if has(Stage::TessControl) => {
                "a control shader needs a tessellation evaluation shader"
            }
            (true, false) => "a program with tessellation draws only patches: see `Draw::patches`",
            (false, true) => "only a program with tessellation can draw patches",
            _ => return Ok(()),
        };
        Err(Error::invalid(reason))
    }
}
