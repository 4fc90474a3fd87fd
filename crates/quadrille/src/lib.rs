//! Draws with GLSL shaders on the CPU: no GPU, display or C library, and the same bits on every machine.
//!
//! ```
//! use quadrille::{Draw, Frame, Program, Renderer};
//!
//! let mut renderer = Renderer::new()?;
//! let mut program = Program::new(
//!     &renderer,
//!     "attribute vec4 position; void main() { gl_Position = position; }",
//!     "uniform highp vec4 color; void main() { gl_FragColor = color; }",
//! )?;
//! program.set("color", [1.0, 0.5, 0.0, 1.0])?;
//!
//! let frame = Frame::new(&renderer, 8, 4)?;
//! let corners = [[-0.9f32, -1.0], [0.9, -1.0], [0.0, 1.0]];
//! renderer.draw(&frame, &Draw::new(&program).attribute("position", &corners))?;
//!
//! let pixels = renderer.read(&frame)?;
//! let picture: String = pixels.chunks(4).map(|rgba| if rgba[0] == 255 { '#' } else { '.' }).collect();
//! assert_eq!(picture, concat!(
//!     "........",
//!     "...##...",
//!     "..####..",
//!     ".######.",
//! ));
//! # Ok::<(), quadrille::Error>(())
//! ```
//!
//! # The parts
//!
//! - A [`Renderer`] records work and runs it on all cores when a result is needed.
//! - A [`Program`] is a vertex and a fragment shader, and any stages between them, with the values of their
//!   uniforms. Or it is a compute shader, for [`Renderer::dispatch`].
//! - A [`Frame`] is what is drawn to, and a [`Texture`] what shaders sample.
//! - A [`Draw`] names a program, its vertices and the state to draw them with. Vertices are your own
//!   slices, described by a [`Layout`], or [`Buffer`]s, which are not copied for each draw.
//!
//! There is no current context or other hidden state. Frames, textures and buffers are cheap handles: a
//! clone shares its memory, which is freed with the last one. Everything is [`Send`], and all but the
//! renderer is also [`Sync`].
//!
//! # Coordinates
//!
//! They are OpenGL's. Clip space runs from -1 to 1 in x, y and z. In frames and textures, `(0, 0)` is
//! the bottom left corner. A [`PixelLayout`] says which way up rows lie in your memory.
//!
//! # Features
//!
//! None is on by default. Each stays with its version of the other crate; a later version gets a new feature.
//!
//! | Feature | Adds |
//! |---|---|
//! | `image` | `Renderer::read_image` and `Texture::from_image`, for `image` 0.25 |
//! | `golden` | that, and the `golden` module: comparing a picture with a PNG file in a test |
//! | `gl` | the `gl` module: OpenGL ES 3.2 in this process, for any bindings |
//! | `glow`, `glow-0-17` | that module, and a `glow::Context` of version 0.18 or 0.17 |
//! | `wgpu` | that module, and the `wgpu` module: an adapter of `wgpu` 31 |
#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

#[doc(hidden)]
pub mod authoring;
mod command;
mod error;
#[cfg(feature = "gl")]
pub mod gl;
#[cfg(feature = "golden")]
pub mod golden;
mod program;
mod renderer;
mod resource;
#[cfg(feature = "wgpu")]
pub mod wgpu;

pub use bytemuck;
pub use command::capture::Outputs;
pub use command::clear::{Clear, Color};
pub use command::draw::{Blend, Draw, IndexElement, Layout, Stencil, VertexElement, VertexFormat};
pub use command::transfer::Blit;
pub use error::{Error, Result};
#[cfg(feature = "image")]
pub use image;
pub use mint;
pub use program::shader::{Diagnostic, Diagnostics, Shader};
pub use program::source::{Include, Source};
pub use program::{Program, ProgramBuilder, ScalarType, Type, Value, Variable};
pub use quadrille_types::{
    Backend, BlendFactor, BlendOp, Compare, ComponentType, Cull, Filter, Format, Rect, StencilOp, Swizzle,
    Topology, Winding, Wrap,
};
pub use renderer::limits::Limits;
pub use renderer::statistics::Statistics;
pub use renderer::warning::Warning;
pub use renderer::{Canceller, Renderer, RendererBuilder};
pub use resource::buffer::Buffer;
pub use resource::frame::{Attachment, Frame, FrameBuilder};
pub use resource::pixels::{ChannelType, Channels, CompressedFormat, PixelFormat, PixelLayout};
pub use resource::region::Region;
pub use resource::texture::{Sampler, Texture, TextureBuilder};

const _: () = {
    const fn send<T: Send>() {}
    const fn send_and_sync<T: Send + Sync>() {}
    send::<Renderer>();
    send_and_sync::<(Buffer, Canceller, Draw<'_>, Error, Frame, Layout, Program, Region, Shader, Texture)>();
};
