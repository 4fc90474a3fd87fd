//! Linked shaders with the values of their uniforms.

mod blocks;
mod link;
mod reflect;
pub(crate) mod shader;
pub(crate) mod source;
mod storage;
mod uniforms;
pub(crate) mod value;

use std::fmt;
use std::sync::Arc;

use quadrille_glsl as frontend;
use quadrille_runtime as runtime;

use crate::resource::texture::AutoMipmaps;
use crate::{Region, Renderer, Result, Shader, Source};
use blocks::Block;
pub use link::ProgramBuilder;
pub use reflect::{ScalarType, Type, Variable};
use uniforms::Names;
pub use value::Value;

/// The shaders of a draw, linked, or a compute shader, with the values of their uniforms.
///
/// A draw takes the values as they are at its call. A clone shares the machine code and has values of
/// its own, which makes it a material.
///
/// ```
/// use quadrille::{Program, Renderer};
///
/// let mut program = Program::new(
///     &Renderer::new()?,
///     "attribute vec4 position; uniform mat4 camera; void main() { gl_Position = camera * position; }",
///     "uniform highp vec4 color; void main() { gl_FragColor = color; }",
/// )?;
/// program.set("color", [1.0, 0.0, 0.0, 1.0])?;
/// let unset: Vec<_> = program.unset_uniforms().map(|uniform| uniform.name).collect();
/// assert_eq!(unset, ["camera"]);
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) code: runtime::Program,
    pub(crate) words: Vec<u32>,
    /// By sampler slot, and then by image slot.
    pub(crate) textures: Vec<Option<runtime::Texture>>,
    /// By sampler slot.
    pub(crate) mipmaps: Vec<Option<AutoMipmaps>>,
    /// By image slot.
    pub(crate) images: Vec<Option<Region>>,
    /// The storage blocks, and then the buffers of atomic counters.
    pub(crate) storage: Vec<Option<runtime::BufferRange>>,
    blocks: Vec<Block>,
    /// By the index of the uniform.
    is_set: Vec<bool>,
    names: Arc<Names>,
}

impl Program {
    /// Compiles and links two shaders. Machine code is made when a draw first needs it.
    pub fn new<'a>(
        renderer: &Renderer,
        vertex: impl Into<Source<'a>>,
        fragment: impl Into<Source<'a>>,
    ) -> Result<Program> {
        let (vertex, fragment) = (Shader::vertex(renderer, vertex)?, Shader::fragment(renderer, fragment)?);
        Program::builder(&vertex).fragment(&fragment).build(renderer)
    }

    /// Compiles a vertex shader to run alone with [`Renderer::run_vertex_shader`]. The program captures
    /// `gl_Position` and every output that the shader uses.
    pub fn vertex_only<'a>(renderer: &Renderer, vertex: impl Into<Source<'a>>) -> Result<Program> {
        let vertex = Shader::vertex(renderer, vertex)?;
        let linked = Program::builder(&vertex).link()?;
        let outputs = linked.varyings.iter().map(|varying| varying.name.as_str());
        let point_size = linked.flags.writes_point_size.then_some("gl_PointSize");
        Program::builder(&vertex)
            .capture(["gl_Position"])
            .capture(point_size)
            .capture(outputs)
            .build(renderer)
    }

    /// Compiles a compute shader, for [`Renderer::dispatch`].
    pub fn compute<'a>(renderer: &Renderer, compute: impl Into<Source<'a>>) -> Result<Program> {
        Program::builder(&Shader::compute(renderer, compute)?).build(renderer)
    }

    /// Starts a program from compiled shaders: with its vertex shader, or with a compute shader, which stays alone.
    pub fn builder(vertex: &Shader) -> ProgramBuilder<'_> {
        ProgramBuilder::new(vertex)
    }

    fn from_linked(renderer: &Renderer, linked: frontend::Program) -> Result<Program> {
        let names = Names::new(&linked);
        Ok(Program {
            words: linked.initial_words.clone(),
            textures: vec![None; linked.samplers.len() + linked.images.len()],
            mipmaps: vec![None; linked.samplers.len()],
            images: vec![None; linked.images.len()],
            storage: vec![None; linked.storage_blocks.len() + linked.counter_buffers.len()],
            blocks: vec![Block::default(); linked.blocks.len()],
            is_set: linked.uniforms.iter().map(|uniform| names.has_initializer(&uniform.name)).collect(),
            names: Arc::new(names),
            code: renderer.device().program(Arc::new(linked))?,
        })
    }

    pub(crate) fn linked(&self) -> &frontend::Program {
        self.code.linked()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("attributes", &self.attributes().collect::<Vec<_>>())
            .field("uniforms", &self.uniforms().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
