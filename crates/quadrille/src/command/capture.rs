//! Records the outputs of vertex shaders.

use quadrille_glsl::program::FeedbackMode;
use quadrille_runtime::BufferRange;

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
            _ => ComponentType::F32,
        };
        if T::COMPONENT != component || size_of::<T>() != 4 * output.words {
            let given = std::any::type_name::<T>().into();
            return Err(Error::OutputType { name: name.into(), expected: output.ty, given });
        }
        let mut values = zeroed(self.vertices)?;
        let vertices = self.buffers[output.buffer].chunks(vertex_words(&self.outputs, output.buffer));
        for (value, vertex) in values.iter_mut().zip(vertices) {
            *value = bytemuck::pod_read_unaligned(bytemuck::cast_slice(
                &vertex[output.first_word..][..output.words],
            ));
        }
        Ok(values)
    }
}

/// Where a program's captured outputs go. There is at least one.
fn outputs_of(program: &Program) -> Result<Vec<Output>> {
    let linked = program.linked();
    if linked.feedback.is_empty() {
        return Err(Error::invalid("the program captures no outputs: see `ProgramBuilder::capture`"));
    }
    let mut next_word = 0;
    let outputs = linked.feedback.iter().enumerate().map(|(index, capture)| {
        let words = capture.words() as usize;
        let (buffer, first_word) = match linked.feedback_mode {
            FeedbackMode::Interleaved => (0, next_word),
            FeedbackMode::Separate => (index, 0),
        };
        next_word += words;
        Output { name: capture.name.clone(), ty: Type::of_capture(capture), buffer, first_word, words }
    });
    Ok(outputs.collect())
}

fn buffer_count(outputs: &[Output]) -> usize {
    outputs.last().map_or(0, |last| last.buffer + 1)
}

fn vertex_words(outputs: &[Output], buffer: usize) -> usize {
    outputs.iter().filter(|output| output.buffer == buffer).map(|output| output.words).sum()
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
        let (outputs, bound) = (outputs_of(draw.program)?, Bound::new(&draw)?);
        let most = (bound.count() as usize).saturating_mul(bound.instances as usize);
        let buffers = (0..buffer_count(&outputs))
            .map(|buffer| Buffer::zeroed(self, most.saturating_mul(4 * vertex_words(&outputs, buffer))))
            .collect::<Result<Vec<_>>>()?;
        let vertices = self.capture(None, &draw, &buffers.iter().collect::<Vec<_>>())? as usize;
        let buffers = buffers.iter().map(|buffer| self.read_buffer(buffer)).collect::<Result<_>>()?;
        Ok(Outputs { vertices, outputs, buffers })
    }

    /// Writes the captured outputs of each vertex of each whole primitive to buffers, which later draws
    /// can read: transform feedback. It also draws, if there is a frame.
    ///
    /// There is one buffer, or with [`crate::ProgramBuilder::separate_buffers`] one for each output.
    /// Returns the number of primitives that fitted. If a buffer has no room for the rest, that is a
    /// [warning](Renderer::on_warning).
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
        let (needed, given) = (buffer_count(&outputs_of(draw.program)?), buffers.len());
        if needed != given {
            return Err(Error::invalid(format!(
                "the program captures to {needed} buffers, but was given {given}"
            )));
        }
        let whole = |buffer: &&Buffer| BufferRange { buffer: buffer.0.clone(), bytes: 0..buffer.len() };
        let ranges: Vec<_> = buffers.iter().map(whole).map(Some).collect();
        let bound = Bound::new(draw)?;
        let [written, ..] =
            draw.submit(self, frame, &bound, |queue, draw| queue.draw_and_capture(draw, &ranges))?;
        self.warn_of_overflow(draw, &bound, buffers, written)?;
        Ok(written)
    }

    fn warn_of_overflow(
        &mut self,
        draw: &Draw<'_>,
        bound: &Bound<'_>,
        buffers: &[&Buffer],
        written: u64,
    ) -> Result<()> {
        let (outputs, corners) =
            (outputs_of(draw.program)?, quadrille_types::Primitive::from(draw.topology).vertices() as u64);
        let drawn = u64::from(draw.topology.primitive_count(bound.count())) * u64::from(bound.instances);
        for (index, buffer) in buffers.iter().enumerate() {
            let (each, size) = (4 * corners * vertex_words(&outputs, index) as u64, buffer.len() as u64);
            if written < drawn && (written + 1) * each > size {
                self.warn(format!(
                    "`capture` wrote {written} of {drawn} primitives: they take {each} bytes each, and buffer {index} has {size}"
                ));
            }
        }
        Ok(())
    }
}
