//! Describes a draw, and hands it to the runtime.

mod bind;
mod elements;
mod layout;
mod stages;
mod state;

use std::ops::Range;

use bytemuck::NoUninit;
use quadrille_runtime::{self as runtime, Targets};
use quadrille_types::{DepthTest, IndexType, State};

use crate::program::value::Flattened;
use crate::resource::buffer::bytes_of;
use crate::{Buffer, Compare, Frame, Program, Rect, Renderer, Result, Topology, Value};
pub(crate) use bind::Bound;
pub use elements::{IndexElement, VertexElement};
pub use layout::{Layout, VertexFormat};
pub use state::{Blend, Stencil};

/// Bytes that the caller lends, or a buffer.
#[derive(Clone, Copy, Debug)]
enum Data<'a> {
    Slice(&'a [u8]),
    Buffer(&'a Buffer),
}

impl Data<'_> {
    fn len(self) -> usize {
        match self {
            Data::Slice(bytes) => bytes.len(),
            Data::Buffer(buffer) => buffer.len(),
        }
    }
}

/// Something that supplies attributes.
#[derive(Clone, Debug)]
enum Input<'a> {
    Described(Data<'a>, &'a Layout),
    Packed { name: &'a str, bytes: &'a [u8], stride: usize, format: VertexFormat },
    Constant { name: &'a str, value: Box<Flattened> },
}

/// A program, its vertices, and the state to draw them with.
///
/// By default every vertex is drawn, as triangles, over the whole frame, with no culling or blending. If
/// the frame has depth, nearer surfaces hide farther ones. Attributes are matched by name: the last input
/// that has a name supplies it, and names that the shader does not use are ignored.
///
/// ```
/// # use quadrille::*;
/// # let mut renderer = Renderer::new()?;
/// # let program = Program::new(&renderer,
/// #     "attribute vec4 position, tint; varying vec4 c; void main() { gl_Position = position; c = tint; }",
/// #     "varying highp vec4 c; void main() { gl_FragColor = c; }")?;
/// # let frame = Frame::new(&renderer, 1, 1)?;
/// let square = Draw::new(&program)
///     .attribute("position", &[[-1.0f32, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
///     .constant("tint", [0.2, 0.0, 0.0, 0.2])
///     .indices(&[[0u16, 1, 2], [0, 2, 3]])
///     .cull(Cull::Back)
///     .blend(Blend::ADD);
/// renderer.draw(&frame, &square)?;
/// renderer.draw(&frame, &square)?;
/// assert_eq!(renderer.read(&frame)?, [102, 0, 0, 102]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Draw<'a> {
    pub(crate) program: &'a Program,
    inputs: Vec<Input<'a>>,
    indices: Option<(Data<'a>, IndexType)>,
    restart: bool,
    range: Option<Range<u32>>,
    instances: Option<u32>,
    pub(crate) topology: Topology,
    viewport: Option<Rect>,
    depth: DepthTest,
    /// All but the viewport and the depth test.
    state: State,
}

impl<'a> Draw<'a> {
    /// A draw with no vertices yet.
    pub fn new(program: &'a Program) -> Self {
        Draw {
            program,
            inputs: Vec::new(),
            indices: None,
            restart: false,
            range: None,
            instances: None,
            topology: Topology::Triangles,
            viewport: None,
            depth: DepthTest { compare: Compare::Less, write: true },
            state: State::new(Rect::default()),
        }
    }

    /// Supplies one attribute from a slice that has an element for each vertex. Integers keep their
    /// values; to normalise them, use a [`Layout`].
    pub fn attribute<T: VertexElement>(self, name: &'a str, elements: &'a [T]) -> Self {
        let format = VertexFormat::of::<T>();
        self.input(Input::Packed { name, bytes: bytes_of(elements), stride: size_of::<T>(), format })
    }

    /// Supplies the attributes that `layout` names from a slice of your own structs, or of bytes.
    pub fn vertices<T: NoUninit>(self, vertices: &'a [T], layout: &'a Layout) -> Self {
        self.input(Input::Described(Data::Slice(bytes_of(vertices)), layout))
    }

    /// Supplies the attributes that `layout` names from a buffer.
    pub fn vertex_buffer(self, buffer: &'a Buffer, layout: &'a Layout) -> Self {
        self.input(Input::Described(Data::Buffer(buffer), layout))
    }

    /// Gives an attribute the same value for every vertex.
    pub fn constant<Kind>(self, name: &'a str, value: impl Value<Kind>) -> Self {
        self.input(Input::Constant { name, value: Flattened::new(&value).into() })
    }

    /// Draws the vertices that these indices pick. One past the end of an attribute reads zeros.
    pub fn indices<T: IndexElement>(self, indices: &'a [T]) -> Self {
        Self { indices: Some((Data::Slice(bytes_of(indices)), T::INDEX_TYPE)), ..self }
    }

    /// As [`Draw::indices`], from a buffer of `T`s.
    pub fn index_buffer<T: IndexElement>(self, buffer: &'a Buffer) -> Self {
        Self { indices: Some((Data::Buffer(buffer), T::INDEX_TYPE)), ..self }
    }

    /// Chooses whether the greatest index of its type ends a strip, fan or loop and starts another.
    pub fn primitive_restart(self, restart: bool) -> Self {
        Self { restart, ..self }
    }

    /// Draws only this range of the indices, or of the vertices if there are no indices. A shader that
    /// makes its vertices from `gl_VertexID` alone needs one.
    pub fn range(self, range: Range<u32>) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Draws so many instances. The default is as many as the [per-instance](Layout::per_instance)
    /// attributes cover, or else 1.
    pub fn instances(self, count: u32) -> Self {
        Self { instances: Some(count), ..self }
    }

    /// Chooses how vertices make points, lines or triangles.
    pub fn topology(self, topology: Topology) -> Self {
        Self { topology, ..self }
    }

    fn input(mut self, input: Input<'a>) -> Self {
        self.inputs.push(input);
        self
    }

    /// Calls `submit` with the runtime's form of the draw. Without a frame it stops after the vertex shader.
    pub(crate) fn submit<T>(
        &self,
        renderer: &mut Renderer,
        frame: Option<&Frame>,
        bound: &Bound<'_>,
        submit: impl FnOnce(&mut runtime::Queue, &runtime::Draw<'_>) -> Result<T, runtime::Error>,
    ) -> Result<T> {
        let whole = frame.map_or(Rect::sized(1, 1), |frame| Rect::sized(frame.width(), frame.height()));
        let state = State {
            viewport: self.viewport.unwrap_or(whole),
            depth: Some(self.depth).filter(|depth| depth.write || depth.compare != Compare::Always),
            discard_primitives: frame.is_none(),
            ..self.state
        };
        renderer.will_run(self.program)?;
        frame.map_or(Ok(()), |frame| renderer.will_draw_to(frame))?;
        let no_targets = Targets::default();
        let draw = runtime::Draw {
            program: &self.program.code,
            uniforms: &self.program.words,
            blocks: &self.program.block_ranges(renderer)?,
            textures: &self.program.textures,
            storage: &self.program.storage,
            viewports: &[],
            attributes: &bound.attributes,
            client_arrays: &bound.client_arrays,
            state: &state,
            targets: frame.map_or(&no_targets, |frame| &frame.targets),
            topology: self.topology,
            elements: bound.elements,
            instances: bound.instances,
            numbers: runtime::DrawNumbers::default(),
        };
        let submitted = renderer.queue.attempt(|queue| submit(queue, &draw));
        renderer.checked(submitted)
    }
}

impl Renderer {
    /// Records a [`Draw`] to a frame.
    pub fn draw(&mut self, frame: &Frame, draw: &Draw<'_>) -> Result<()> {
        draw.submit(self, Some(frame), &Bound::new(draw)?, runtime::Queue::draw)
    }
}
