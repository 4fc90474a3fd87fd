//! Links compiled shaders.

use quadrille_glsl::program::FeedbackMode;
use quadrille_glsl::{self as frontend, LinkOptions, PerStage, Stage};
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
    shaders: PerStage<Option<&'a Shader>>,
    options: LinkOptions,
}

impl<'a> ProgramBuilder<'a> {
    pub(super) fn new(first: &'a Shader) -> Self {
        let stage = if first.checked().stage() == Stage::Compute { Stage::Compute } else { Stage::Vertex };
        Self { shaders: PerStage::default(), options: LinkOptions::default() }.with(stage, first)
    }

    fn with(mut self, stage: Stage, shader: &'a Shader) -> Self {
        self.shaders[stage] = Some(shader);
        self
    }

    /// Adds a tessellation control shader. Without one, [`crate::Draw::tess_levels`] says how finely to cut.
    pub fn tess_control(self, shader: &'a Shader) -> Self {
        self.with(Stage::TessControl, shader)
    }

    /// Adds a tessellation evaluation shader. The program then draws [`crate::Draw::patches`].
    pub fn tess_evaluation(self, shader: &'a Shader) -> Self {
        self.with(Stage::TessEvaluation, shader)
    }

    /// Adds a geometry shader.
    pub fn geometry(self, shader: &'a Shader) -> Self {
        self.with(Stage::Geometry, shader)
    }

    /// Adds the fragment shader. Without one, a draw writes only depth and stencil.
    pub fn fragment(self, shader: &'a Shader) -> Self {
        self.with(Stage::Fragment, shader)
    }

    /// Adds outputs of the last shader before the fragment shader, for [`Renderer::run_vertex_shader`]
    /// and [`Renderer::capture`] to record.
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
        for (stage, shader) in self.shaders.iter() {
            if let Some(shader) = shader.filter(|shader| shader.checked().stage() != stage) {
                return Err(Error::invalid(format!("`{}` is not a {stage} shader", shader.name)));
            }
        }
        let shaders: Vec<_> = self.shaders.present().map(|shader| shader.checked()).collect();
        frontend::link(&shaders, &self.options).map_err(|list| {
            let names = PerStage::from_fn(|stage| self.shaders[stage].map(|shader| shader.name.clone()));
            Error::Shader(Diagnostics::of_stages(list, names))
        })
    }
}
