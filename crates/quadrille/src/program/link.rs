//! Links compiled shaders.

use quadrille_glsl::program::FeedbackMode;
use quadrille_glsl::{self as frontend, LinkOptions, Stage};
use quadrille_jit::FloatMode;

use crate::{Diagnostics, Error, Program, Renderer, Result, Shader};

/// Links compiled shaders, from [`Program::builder`].
///
/// ```
/// use quadrille::{Program, Renderer, Shader};
///
/// let renderer = Renderer::new()?;
/// let vertex = Shader::vertex(&renderer, "varying vec2 uv; void main() { uv = vec2(1); }")?;
/// let fragment = Shader::fragment(&renderer, "void main() { gl_FragColor = vec4(1); }")?;
/// let program = Program::builder(&vertex).fragment(&fragment).capture(["uv"]).build(&renderer)?;
/// assert_eq!(program.captures().next().unwrap().ty.to_string(), "vec2");
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ProgramBuilder<'a> {
    vertex: &'a Shader,
    fragment: Option<&'a Shader>,
    options: LinkOptions,
}

impl<'a> ProgramBuilder<'a> {
    pub(super) fn new(vertex: &'a Shader) -> Self {
        Self { vertex, fragment: None, options: LinkOptions::default() }
    }

    /// Adds the fragment shader. Without one, a draw writes only depth and stencil.
    pub fn fragment(self, shader: &'a Shader) -> Self {
        Self { fragment: Some(shader), ..self }
    }

    /// Adds vertex outputs for [`Renderer::run_vertex_shader`] and [`Renderer::capture`] to record.
    pub fn capture(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.options.feedback.extend(names.into_iter().map(Into::into));
        self
    }

    /// Records each captured output in a buffer of its own, and not all interleaved in one.
    pub fn separate_buffers(mut self) -> Self {
        self.options.feedback_mode = FeedbackMode::Separate;
        self
    }

    /// Links the program.
    pub fn build(self, renderer: &Renderer) -> Result<Program> {
        Program::from_linked(renderer, self.link()?)
    }

    pub(super) fn link(&self) -> Result<frontend::Program> {
        let _mode = FloatMode::enter();
        for (shader, stage) in [(Some(self.vertex), Stage::Vertex), (self.fragment, Stage::Fragment)] {
            if let Some(shader) = shader.filter(|shader| shader.checked().stage() != stage) {
                return Err(Error::invalid(format!("`{}` is not a {stage} shader", shader.name)));
            }
        }
        let shaders: Vec<_> =
            std::iter::once(self.vertex).chain(self.fragment).map(Shader::checked).collect();
        frontend::link(&shaders, &self.options).map_err(|list| {
            Error::Shader(Diagnostics::new(
                list,
                &self.vertex.name,
                &self.fragment.unwrap_or(self.vertex).name,
            ))
        })
    }
}
