//! What hosts such as Shadertoy and glslViewer add to a fragment shader that comes alone.
//!
//! The command line shares this module. It is not part of the public API, and may change in any release.

mod names;
mod scan;
mod shadertoy;
mod supplied;
mod vertex;

use std::sync::Arc;

use quadrille_glsl::{self as glsl, Stage};

pub use names::{GENERATED, attribute_role, uniform_role};
pub use scan::words;
pub use shadertoy::{CUBE_FACE, Dimension, Entry, Wrapper};
pub use supplied::{Moment, set_numbers};
pub use vertex::{POINT, SuppliedVertexShader};

use crate::{Program, Renderer, Result, Shader, Source};

/// Compiles a shader of any stage. A fragment shader gets what it lacks of Shadertoy's wrapper.
pub fn check(
    source: &Source<'_>,
    stage: Stage,
    wrapper: &Wrapper,
    options: &glsl::Options,
) -> Result<glsl::Shader, glsl::Diagnostics> {
    // Literals and constant expressions are computed on this thread, or on one that inherits its mode.
    let _mode = quadrille_jit::FloatMode::enter();
    if stage == Stage::Fragment { wrapper.compile(source, options) } else { source.compile(stage, options) }
}

/// As [`check`], for a renderer.
pub fn compile(renderer: &Renderer, source: &Source<'_>, stage: Stage, wrapper: &Wrapper) -> Result<Shader> {
    Shader::named(source, stage, check(source, stage, wrapper, &renderer.limits().frontend_options()))
}

/// All that the linker knows of a program.
pub fn linked(program: &Program) -> Arc<glsl::Program> {
    Arc::clone(program.code.linked())
}
