//! Records the outputs of vertex shaders.

use quadrille_glsl::Stage;
use quadrille_glsl::program::FeedbackBuffer;
use quadrille_runtime::{BufferRange, Counter};

use crate::command::draw::Bound;
use crate::error::zeroed;
use crate::{
    Buffer, ComponentType, Draw, Error, Frame, Program, Renderer, Result, ScalarType, Topology, Type,
    VertexElement,
};

/// What a vertex shader wrote for each vertex, from [`Renderer::run_vertex_shader`].
#[derive(Clone, Debug)]
pub struct Outputs {
    vertices: usize,
    outputs: Vec<Output>,
    /// The words of each buffer.
    buffers: Vec<Vec<u32>>,
}

#[derive(Clone, Debug)]
struct Output {
    name: String,
    ty: Type,
    buffer: usize,
    first_word: usize,
    words: usize,
    /// Of the buffer, from one vertex to the next.
    stride_words: usize,
}

impl Outputs {
    /// The number of vertices, over all instances.
    pub fn len(&self) -> usize {
        self.vertices
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.vertices == 0
    }

    /// One output of every vertex, as `f32`, `i32` or `u32` or an array of the output's shape.
    pub fn get<T: VertexElement>(&self, name: &str) -> Result<Vec<T>> {
        let found = self.outputs.iter().find(|output| output.name == name);
        let output = found.ok_or_else(|| Error::UnknownOutput { name: name.into() })?;
        let component = match output.ty.scalar() {
            Some(ScalarType::Int) => ComponentType::I32,
            Some(ScalarType::Uint) => ComponentType::U32,
            Some(ScalarType::Double) => ComponentType::F64,
            _ => ComponentType::F32,
        };
        if T::COMPONENT != component || size_of::<T>() != 4 * output.words {
            let given = std::any::type_name::<T>().into();
            return Err(Error::OutputType { name: name.into(), expected: output.ty, given });
        }
        let mut values = zeroed(self.vertices)?;
        let vertices = self.buffers[output.buffer].chunks(output.stride_words);
        for (value, vertex) in values.iter_mut().zip(vertices) {
            *value = bytemuck::pod_read_unaligned(bytemuck::cast_slice(
                &vertex[output.first_word..][..output.words],
            ));
        }
        Ok(values)
    }
}

/// The buffers that a program captures to, up to the last that it writes. There is at least one.
fn buffers_of(program: &Program) -> Result<&[FeedbackBuffer]> {
    let buffers = &program.linked().feedback_buffers;
    match buffers.iter().rposition(|buffer| buffer.stride > 0) {
        Some(last) => Ok(&buffers[..=last]),
        None => Err(Error::invalid("the program captures no outputs: see `ProgramBuilder::capture`")),
    }
}

fn outputs_of(program: &Program) -> Vec<Output> {
    let linked = program.linked();
    let outputs = linked.feedback.iter().map(|capture| Output {
        name: capture.name.clone(),
        ty: Type::of_capture(capture),
        buffer: capture.buffer as usize,
        first_word: capture.offset as usize / 4,
        words: capture.words() as usize,
        stride_words: linked.feedback_buffers[capture.buffer as usize].stride as usize / 4,
    });
    outputs.collect()
}

/// Whether a shader, and not the draw, decides how many primitives there are.
fn makes_primitives(program: &Program) -> bool {
    program.linked().last_vertex_stage() != Stage::Vertex
}

impl Renderer {
    /// Runs only the vertex shader, once for each of a draw's vertices or indices in each instance, and
    /// returns the outputs that the program captures.
    ///
    /// ```
    /// use quadrille::{Draw, Program, Renderer};
    ///
    /// let mut renderer = Renderer::new()?;
    /// let program = Program::vertex_only(&renderer, "#version 300 es
    ///     in vec2 sides;
    ///     out float hypotenuse;
    ///     void main() { hypotenuse = length(sides); }")?;
    /// let draw = Draw::new(&program).attribute("sides", &[[3u8, 4], [5, 12]]);
    /// assert_eq!(renderer.run_vertex_shader(&draw)?.get::<f32>("hypotenuse")?, [5.0, 13.0]);
    /// # Ok::<(), quadrille::Error>(())
    /// ```
    pub fn run_vertex_shader(&mut self, draw: &Draw<'_>) -> Result<Outputs> {
        let draw = draw.clone().topology(Topology::Points);
        if makes_primitives(draw.program) {
            return Err(Error::invalid(
                "the program has a stage after the vertex shader: see `Renderer::capture`",
            ));
        }
        let (layouts, bound) = (buffers_of(draw.program)?, Bound::new(&draw)?);
        let most = (bound.count() as usize).saturating_mul(bound.instances as usize);
        let buffers = layouts
            .iter()
            .map(|layout| Buffer::zeroed(self, most.saturating_mul(layout.stride as usize)))
            .collect::<Result<Vec<_>>>()?;
        let vertices = self.capture(None, &draw, &buffers.iter().collect::<Vec<_>>())? as usize;
        let buffers = buffers.iter().map(|buffer| self.read_buffer(buffer)).collect::<Result<_>>()?;
        Ok(Outputs { vertices, outputs: outputs_of(draw.program), buffers })
    }

    /// Writes the captured outputs of each vertex of each whole primitive to buffers, which later draws
    /// can read: transform feedback. It also draws, if there is a frame.
    ///
    /// There is one buffer, or with [`crate::ProgramBuilder::separate_buffers`] one for each output, or
    /// as the shader's `xfb_buffer` qualifiers say. Returns the number of primitives that fitted, of all vertex
    /// streams. If a buffer has no room for the rest, that is a [warning](Renderer::on_warning).
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let source = "attribute float x; varying float twice; void main() { twice = 2.0 * x; }";
    /// let program = Program::builder(&Shader::vertex(&renderer, source)?).capture(["twice"]).build(&renderer)?;
    /// let buffer = Buffer::zeroed(&renderer, 16)?;
    /// let strip = Draw::new(&program).attribute("x", &[1.0f32, 2.0, 3.0]).topology(Topology::LineStrip);
    /// assert_eq!(renderer.capture(None, &strip, &[&buffer])?, 2);
    /// assert_eq!(renderer.read_buffer::<f32>(&buffer)?, [2.0, 4.0, 4.0, 6.0]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn capture(&mut self, frame: Option<&Frame>, draw: &Draw<'_>, buffers: &[&Buffer]) -> Result<u64> {
        let layouts = buffers_of(draw.program)?;
        let (needed, given) = (layouts.len(), buffers.len());
        if needed != given {
            return Err(Error::invalid(format!(
                "the program captures to {needed} buffers, but was given {given}"
            )));
        }
        let whole = |buffer: &&Buffer| BufferRange { buffer: buffer.0.clone(), bytes: 0..buffer.len() };
        let ranges: Vec<_> = buffers.iter().map(whole).map(Some).collect();
        let bound = Bound::new(draw)?;
        let (written, generated) = draw.submit(self, frame, &bound, |queue, submitted| {
            if !makes_primitives(draw.program) {
                let count =
                    u64::from(draw.topology.primitive_count(bound.count())) * u64::from(bound.instances);
                return Ok((queue.draw_and_capture(submitted, &ranges)?, [count, 0, 0, 0]));
            }
            let queries = [0, 1, 2, 3].map(|stream| queue.begin_query(Counter::PrimitivesGenerated(stream)));
            let written = queue.draw_and_capture(submitted, &ranges);
            queries.iter().for_each(|query| queue.end_query(query));
            Ok((written?, queries.map(|query| queue.query_result(&query))))
        })?;

        let corners = draw.program.linked().primitive(draw.topology).vertices() as u64;
        for (index, (buffer, layout)) in buffers.iter().zip(layouts).enumerate() {
            let (written, drawn) =
                (written[usize::from(layout.stream)], generated[usize::from(layout.stream)]);
            let (each, size) = (corners * u64::from(layout.stride), buffer.len() as u64);
            if written < drawn && (written + 1) * each > size {
                self.warn(format!(
                    "`capture` wrote {written} of {drawn} primitives: they take {each} bytes each, and buffer {index} has {size}"
                ));
            }
        }
        Ok(written.iter().sum())
    }
}
