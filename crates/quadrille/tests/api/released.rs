//! The crate's public API as release 0.1.0 had it. This file only has to compile.
//!
//! Lines may be added for a later release. None may be changed or taken away.
#![allow(dead_code, reason = "naming each item with its type is the check")]
#![allow(
    clippy::extra_unused_lifetimes,
    clippy::needless_lifetimes,
    clippy::unused_unit,
    reason = "one form for all"
)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

use quadrille::bytemuck::{NoUninit, Pod};
use quadrille::*;

/// Calls each function from one that has its released signature.
macro_rules! functions {
    ($($([$($generics:tt)*])? $($keyword:ident)+: $function:path => ($($name:ident: $ty:ty),*) -> $result:ty;)*) => {$(
        const _: () = {
            $($keyword)+ call<'a, $($($generics)*)?>($($name: $ty),*) -> $result {
                $function($($name),*)
            }
        };
    )*};
}

macro_rules! variants {
    ($($ty:ident: $($variant:ident)*;)*) => {$(const _: &[$ty] = &[$($ty::$variant),*];)*};
}

/// Users may match these without a wildcard, so they cannot grow either.
macro_rules! exhaustive_variants {
    ($($ty:ident: $($variant:ident)*;)*) => {$(const _: fn($ty) = |($($ty::$variant)|*)| {};)*};
}

macro_rules! traits {
    ($([$($bounds:tt)*] for $($ty:ty),*;)*) => {$(
        const _: () = {
            const fn has<T: $($bounds)*>() {}
            $(has::<$ty>();)*
        };
    )*};
}

functions! {
    fn: Backend::from_name => (name: &'a str) -> Option<Backend>;
    fn: Backend::is_supported => (it: Backend) -> bool;
    fn: Backend::name => (it: Backend) -> &'static str;
    fn: Backend::supported => () -> impl Iterator<Item = Backend>;
    const fn: Blend::alpha => (it: Blend, op: BlendOp, source: BlendFactor, destination: BlendFactor) -> Blend;
    const fn: Blend::new => (op: BlendOp, source: BlendFactor, destination: BlendFactor) -> Blend;
    fn: Blit::filter => (it: Blit, filter: Filter) -> Blit;
    fn: Blit::mirror => (it: Blit, x: bool, y: bool) -> Blit;
    fn: Blit::new => (from: impl Into<Region>, to: impl Into<Region>) -> Blit;
    fn: Blit::scissor => (it: Blit, rect: Rect) -> Blit;
    fn: Buffer::is_empty => (it: &'a Buffer) -> bool;
    fn: Buffer::len => (it: &'a Buffer) -> usize;
    [T: NoUninit] fn: Buffer::new => (renderer: &'a mut Renderer, data: &'a [T]) -> Result<Buffer>;
    fn: Buffer::zeroed => (renderer: &'a Renderer, bytes: usize) -> Result<Buffer>;
    fn: Canceller::cancel => (it: &'a Canceller) -> ();
    fn: Clear::color => (it: Clear, color: impl Into<Color>) -> Clear;
    fn: Clear::color_at => (it: Clear, index: usize, color: impl Into<Color>) -> Clear;
    fn: Clear::color_mask => (it: Clear, mask: [bool; 4]) -> Clear;
    fn: Clear::depth => (it: Clear, depth: f32) -> Clear;
    fn: Clear::new => () -> Clear;
    fn: Clear::scissor => (it: Clear, rect: Rect) -> Clear;
    fn: Clear::stencil => (it: Clear, value: u8) -> Clear;
    fn: Clear::stencil_mask => (it: Clear, mask: u8) -> Clear;
    fn: CompressedFormat::decoded => (it: CompressedFormat) -> Format;
    fn: Diagnostics::is_empty => (it: &'a Diagnostics) -> bool;
    fn: Diagnostics::iter => (it: &'a Diagnostics) -> impl Iterator<Item = Diagnostic<'a>>;
    fn: Diagnostics::to_colored_string => (it: &'a Diagnostics) -> String;
    fn: Draw::alpha_to_coverage => (it: Draw<'a>, enabled: bool) -> Draw<'a>;
    [T: VertexElement] fn: Draw::attribute => (it: Draw<'a>, name: &'a str, elements: &'a [T]) -> Draw<'a>;
    fn: Draw::blend => (it: Draw<'a>, blend: Blend) -> Draw<'a>;
    fn: Draw::blend_color => (it: Draw<'a>, color: [f32; 4]) -> Draw<'a>;
    fn: Draw::color_mask => (it: Draw<'a>, mask: [bool; 4]) -> Draw<'a>;
    [Kind] fn: Draw::constant => (it: Draw<'a>, name: &'a str, value: impl Value<Kind>) -> Draw<'a>;
    fn: Draw::cull => (it: Draw<'a>, cull: Cull) -> Draw<'a>;
    fn: Draw::depth_bias => (it: Draw<'a>, factor: f32, units: f32) -> Draw<'a>;
    fn: Draw::depth_range => (it: Draw<'a>, near: f32, far: f32) -> Draw<'a>;
    fn: Draw::depth_test => (it: Draw<'a>, compare: Compare) -> Draw<'a>;
    fn: Draw::depth_write => (it: Draw<'a>, write: bool) -> Draw<'a>;
    fn: Draw::front_face => (it: Draw<'a>, winding: Winding) -> Draw<'a>;
    [T: IndexElement] fn: Draw::index_buffer::<T> => (it: Draw<'a>, buffer: &'a Buffer) -> Draw<'a>;
    [T: IndexElement] fn: Draw::indices => (it: Draw<'a>, indices: &'a [T]) -> Draw<'a>;
    fn: Draw::instances => (it: Draw<'a>, count: u32) -> Draw<'a>;
    fn: Draw::line_width => (it: Draw<'a>, width: f32) -> Draw<'a>;
    fn: Draw::new => (program: &'a Program) -> Draw<'a>;
    fn: Draw::point_size => (it: Draw<'a>, size: f32) -> Draw<'a>;
    fn: Draw::primitive_restart => (it: Draw<'a>, restart: bool) -> Draw<'a>;
    fn: Draw::range => (it: Draw<'a>, range: Range<u32>) -> Draw<'a>;
    fn: Draw::sample_coverage => (it: Draw<'a>, share: f32, invert: bool) -> Draw<'a>;
    fn: Draw::scissor => (it: Draw<'a>, rect: Rect) -> Draw<'a>;
    fn: Draw::stencil => (it: Draw<'a>, stencil: Stencil) -> Draw<'a>;
    fn: Draw::stencil_faces => (it: Draw<'a>, front: Stencil, back: Stencil) -> Draw<'a>;
    fn: Draw::topology => (it: Draw<'a>, topology: Topology) -> Draw<'a>;
    fn: Draw::vertex_buffer => (it: Draw<'a>, buffer: &'a Buffer, layout: &'a Layout) -> Draw<'a>;
    [T: NoUninit] fn: Draw::vertices => (it: Draw<'a>, vertices: &'a [T], layout: &'a Layout) -> Draw<'a>;
    fn: Draw::viewport => (it: Draw<'a>, rect: Rect) -> Draw<'a>;
    const fn: Format::bytes => (it: Format) -> usize;
    const fn: Format::is_integer => (it: Format) -> bool;
    const fn: Format::is_renderable => (it: Format) -> bool;
    fn: Frame::builder => (width: u32, height: u32) -> FrameBuilder;
    fn: Frame::color => (it: &'a Frame, index: usize) -> Region;
    fn: Frame::depth => (it: &'a Frame) -> Region;
    fn: Frame::height => (it: &'a Frame) -> u32;
    fn: Frame::new => (renderer: &'a Renderer, width: u32, height: u32) -> Result<Frame>;
    fn: Frame::samples => (it: &'a Frame) -> u32;
    fn: Frame::stencil => (it: &'a Frame) -> Region;
    fn: Frame::width => (it: &'a Frame) -> u32;
    fn: FrameBuilder::build => (it: FrameBuilder, renderer: &'a Renderer) -> Result<Frame>;
    fn: FrameBuilder::color => (it: FrameBuilder, attachment: impl Into<Attachment>) -> FrameBuilder;
    fn: FrameBuilder::colors => (it: FrameBuilder, attachments: impl IntoIterator<Item = impl Into<Attachment>>) -> FrameBuilder;
    fn: FrameBuilder::depth => (it: FrameBuilder, attachment: impl Into<Attachment>) -> FrameBuilder;
    fn: FrameBuilder::no_color => (it: FrameBuilder) -> FrameBuilder;
    fn: FrameBuilder::samples => (it: FrameBuilder, samples: u32) -> FrameBuilder;
    fn: FrameBuilder::stencil => (it: FrameBuilder, attachment: impl Into<Attachment>) -> FrameBuilder;
    fn: Layout::attribute => (it: Layout, name: impl Into<String>, offset: usize, format: VertexFormat) -> Layout;
    fn: Layout::new => (stride: usize) -> Layout;
    [T] fn: Layout::of::<T> => () -> Layout;
    fn: Layout::per_instance => (it: Layout, instances: u32) -> Layout;
    fn: Limits::set => (it: &'a mut Limits, name: &'a str, value: u64) -> bool;
    [T: VertexElement] fn: Outputs::get => (it: &'a Outputs, name: &'a str) -> Result<Vec<T>>;
    fn: Outputs::is_empty => (it: &'a Outputs) -> bool;
    fn: Outputs::len => (it: &'a Outputs) -> usize;
    fn: PixelFormat::bytes => (it: PixelFormat) -> usize;
    const fn: PixelFormat::new => (channels: Channels, ty: ChannelType) -> PixelFormat;
    const fn: PixelLayout::bottom_up => (format: PixelFormat) -> PixelLayout;
    const fn: PixelLayout::layer_stride => (it: PixelLayout, bytes: usize) -> PixelLayout;
    const fn: PixelLayout::row_stride => (it: PixelLayout, bytes: usize) -> PixelLayout;
    const fn: PixelLayout::top_down => (format: PixelFormat) -> PixelLayout;
    fn: Program::attributes => (it: &'a Program) -> impl Iterator<Item = Variable<'a>>;
    fn: Program::blocks => (it: &'a Program) -> impl Iterator<Item = (&'a str, usize)>;
    fn: Program::builder => (vertex: &'a Shader) -> ProgramBuilder<'a>;
    fn: Program::captures => (it: &'a Program) -> impl Iterator<Item = Variable<'a>>;
    fn: Program::new => (renderer: &'a Renderer, vertex: impl Into<Source<'a>>, fragment: impl Into<Source<'a>>) -> Result<Program>;
    fn: Program::outputs => (it: &'a Program) -> impl Iterator<Item = (usize, Variable<'a>)>;
    [Kind] fn: Program::set => (it: &'a mut Program, name: &'a str, value: impl Value<Kind>) -> Result<()>;
    fn: Program::set_block => (it: &'a mut Program, name: &'a str, buffer: &'a Buffer, offset: usize) -> Result<()>;
    fn: Program::uniform_type => (it: &'a Program, name: &'a str) -> Option<Type>;
    fn: Program::uniforms => (it: &'a Program) -> impl Iterator<Item = Variable<'a>>;
    fn: Program::unset_uniforms => (it: &'a Program) -> impl Iterator<Item = Variable<'a>>;
    fn: Program::vertex_only => (renderer: &'a Renderer, vertex: impl Into<Source<'a>>) -> Result<Program>;
    fn: ProgramBuilder::build => (it: ProgramBuilder<'a>, renderer: &'a Renderer) -> Result<Program>;
    fn: ProgramBuilder::capture => (it: ProgramBuilder<'a>, names: impl IntoIterator<Item = impl Into<String>>) -> ProgramBuilder<'a>;
    fn: ProgramBuilder::fragment => (it: ProgramBuilder<'a>, shader: &'a Shader) -> ProgramBuilder<'a>;
    fn: ProgramBuilder::separate_buffers => (it: ProgramBuilder<'a>) -> ProgramBuilder<'a>;
    fn: Rect::intersect => (it: Rect, other: Rect) -> Rect;
    fn: Rect::is_empty => (it: Rect) -> bool;
    fn: Rect::sized => (width: u32, height: u32) -> Rect;
    fn: Region::layer => (it: Region, layer: u32) -> Region;
    fn: Region::layers => (it: Region, layers: Range<u32>) -> Region;
    fn: Region::rect => (it: Region, rect: Rect) -> Region;
    fn: Renderer::backend => (it: &'a Renderer) -> Backend;
    fn: Renderer::blit => (it: &'a mut Renderer, blit: &'a Blit) -> Result<()>;
    fn: Renderer::builder => () -> RendererBuilder;
    fn: Renderer::canceller => (it: &'a Renderer) -> Canceller;
    fn: Renderer::capture => (it: &'a mut Renderer, frame: Option<&'a Frame>, draw: &'a Draw<'a>, buffers: &'a [&'a Buffer]) -> Result<u64>;
    fn: Renderer::clear => (it: &'a mut Renderer, frame: &'a Frame, clear: impl Into<Clear>) -> Result<()>;
    fn: Renderer::copy => (it: &'a mut Renderer, from: impl Into<Region>, to: impl Into<Region>) -> Result<()>;
    fn: Renderer::copy_buffer => (it: &'a mut Renderer, from: &'a Buffer, bytes: Range<usize>, to: &'a Buffer, offset: usize) -> Result<()>;
    fn: Renderer::count_samples => (it: &'a mut Renderer, draw: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<u64>;
    fn: Renderer::draw => (it: &'a mut Renderer, frame: &'a Frame, draw: &'a Draw<'a>) -> Result<()>;
    fn: Renderer::finish => (it: &'a mut Renderer) -> Result<()>;
    fn: Renderer::generate_mipmaps => (it: &'a mut Renderer, texture: &'a Texture) -> Result<()>;
    fn: Renderer::limits => (it: &'a Renderer) -> &'a Limits;
    fn: Renderer::new => () -> Result<Renderer>;
    fn: Renderer::read => (it: &'a mut Renderer, from: impl Into<Region>) -> Result<Vec<u8>>;
    [T: Pod] fn: Renderer::read_buffer => (it: &'a mut Renderer, buffer: &'a Buffer) -> Result<Vec<T>>;
    fn: Renderer::read_image => (it: &'a mut Renderer, from: impl Into<Region>) -> Result<image::RgbaImage>;
    [T: Pod] fn: Renderer::read_into => (it: &'a mut Renderer, from: impl Into<Region>, layout: PixelLayout, pixels: &'a mut [T]) -> Result<()>;
    fn: Renderer::run_vertex_shader => (it: &'a mut Renderer, draw: &'a Draw<'a>) -> Result<Outputs>;
    fn: Renderer::set_deadline => (it: &'a mut Renderer, deadline: Option<Instant>) -> ();
    fn: Renderer::share => (it: &'a Renderer) -> Renderer;
    fn: Renderer::take_statistics => (it: &'a mut Renderer) -> Result<Statistics>;
    fn: Renderer::threads => (it: &'a Renderer) -> usize;
    [T: NoUninit] fn: Renderer::write => (it: &'a mut Renderer, to: impl Into<Region>, layout: PixelLayout, pixels: &'a [T]) -> Result<()>;
    [T: NoUninit] fn: Renderer::write_buffer => (it: &'a mut Renderer, buffer: &'a Buffer, offset: usize, data: &'a [T]) -> Result<()>;
    fn: Renderer::write_compressed => (it: &'a mut Renderer, to: impl Into<Region>, format: CompressedFormat, blocks: &'a [u8]) -> Result<()>;
    fn: RendererBuilder::backend => (it: RendererBuilder, backend: Backend) -> RendererBuilder;
    fn: RendererBuilder::build => (it: RendererBuilder) -> Result<Renderer>;
    fn: RendererBuilder::limits => (it: RendererBuilder, limits: Limits) -> RendererBuilder;
    fn: RendererBuilder::threads => (it: RendererBuilder, threads: usize) -> RendererBuilder;
    fn: Sampler::anisotropy => (it: Sampler, samples: f32) -> Sampler;
    fn: Sampler::compare => (it: Sampler, compare: Compare) -> Sampler;
    fn: Sampler::filter => (it: Sampler, filter: Filter) -> Sampler;
    fn: Sampler::levels => (it: Sampler, levels: RangeInclusive<u32>) -> Sampler;
    fn: Sampler::lod_range => (it: Sampler, range: RangeInclusive<f32>) -> Sampler;
    fn: Sampler::magnify => (it: Sampler, filter: Filter) -> Sampler;
    fn: Sampler::minify => (it: Sampler, filter: Filter) -> Sampler;
    fn: Sampler::mipmap => (it: Sampler, filter: Option<Filter>) -> Sampler;
    fn: Sampler::new => () -> Sampler;
    fn: Sampler::swizzle => (it: Sampler, swizzle: [Swizzle; 4]) -> Sampler;
    fn: Sampler::wrap => (it: Sampler, wrap: Wrap) -> Sampler;
    fn: Sampler::wrap_axes => (it: Sampler, wrap: [Wrap; 3]) -> Sampler;
    fn: Shader::fragment => (renderer: &'a Renderer, source: impl Into<Source<'a>>) -> Result<Shader>;
    fn: Shader::vertex => (renderer: &'a Renderer, source: impl Into<Source<'a>>) -> Result<Shader>;
    fn: Shader::warnings => (it: &'a Shader) -> Diagnostics;
    fn: Source::from_bytes => (bytes: &'a [u8]) -> Source<'static>;
    fn: Source::named => (it: Source<'a>, name: impl AsRef<str>) -> Source<'a>;
    fn: Source::preamble => (it: Source<'a>, lines: impl Into<String>) -> Source<'a>;
    fn: Statistics::lane_occupancy => (it: &'a Statistics) -> f64;
    fn: Stencil::new => (compare: Compare, reference: u8) -> Stencil;
    fn: Stencil::on_depth_fail => (it: Stencil, depth_fail: StencilOp) -> Stencil;
    fn: Stencil::on_fail => (it: Stencil, fail: StencilOp) -> Stencil;
    fn: Stencil::on_pass => (it: Stencil, pass: StencilOp) -> Stencil;
    fn: Stencil::read_mask => (it: Stencil, read_mask: u8) -> Stencil;
    fn: Stencil::write_mask => (it: Stencil, write_mask: u8) -> Stencil;
    fn: Texture::array => (format: Format, width: u32, height: u32, layers: u32) -> TextureBuilder;
    fn: Texture::cube => (format: Format, size: u32) -> TextureBuilder;
    fn: Texture::flat => (format: Format, width: u32, height: u32) -> TextureBuilder;
    fn: Texture::format => (it: &'a Texture) -> Format;
    fn: Texture::from_image => (renderer: &'a mut Renderer, image: &'a image::RgbaImage) -> Result<Texture>;
    fn: Texture::from_rgba8 => (renderer: &'a mut Renderer, width: u32, height: u32, pixels: &'a [u8]) -> Result<Texture>;
    fn: Texture::height => (it: &'a Texture) -> u32;
    fn: Texture::layers => (it: &'a Texture) -> u32;
    fn: Texture::level => (it: &'a Texture, level: u32) -> Region;
    fn: Texture::levels => (it: &'a Texture) -> u32;
    fn: Texture::volume => (format: Format, width: u32, height: u32, depth: u32) -> TextureBuilder;
    fn: Texture::width => (it: &'a Texture) -> u32;
    fn: Texture::with_sampler => (it: &'a Texture, sampler: Sampler) -> Texture;
    fn: TextureBuilder::build => (it: TextureBuilder, renderer: &'a Renderer) -> Result<Texture>;
    fn: TextureBuilder::levels => (it: TextureBuilder, levels: u32) -> TextureBuilder;
    fn: TextureBuilder::mipmaps => (it: TextureBuilder) -> TextureBuilder;
    fn: TextureBuilder::sampler => (it: TextureBuilder, sampler: Sampler) -> TextureBuilder;
    fn: Type::array_length => (it: Type) -> Option<usize>;
    fn: Type::columns => (it: Type) -> usize;
    fn: Type::rows => (it: Type) -> usize;
    fn: Type::scalar => (it: Type) -> Option<ScalarType>;
    fn: VertexFormat::bytes => (it: VertexFormat) -> usize;
    const fn: VertexFormat::new => (component: ComponentType, size: usize) -> VertexFormat;
    const fn: VertexFormat::normalized => (it: VertexFormat) -> VertexFormat;
    [T: VertexElement] const fn: VertexFormat::of::<T> => () -> VertexFormat;
}

#[cfg(feature = "glow")]
functions! {
    fn: gl::Surface::new => (width: u32, height: u32) -> Result<gl::Surface>;
    fn: gl::Surface::builder => (width: u32, height: u32) -> gl::SurfaceBuilder;
    fn: gl::Surface::glow => (it: &'a gl::Surface) -> Result<gl::glow::Context>;
    fn: gl::Surface::make_current => (it: &'a gl::Surface) -> Result<()>;
    fn: gl::Surface::release => (it: &'a gl::Surface) -> ();
    fn: gl::Surface::resize => (it: &'a mut gl::Surface, width: u32, height: u32) -> Result<()>;
    fn: gl::Surface::set_deadline => (it: &'a gl::Surface, deadline: Option<Instant>) -> ();
    fn: gl::Surface::canceller => (it: &'a gl::Surface) -> Canceller;
    fn: gl::Surface::width => (it: &'a gl::Surface) -> u32;
    fn: gl::Surface::height => (it: &'a gl::Surface) -> u32;
    fn: gl::Surface::read => (it: &'a gl::Surface) -> Result<Vec<u8>>;
    [T: bytemuck::Pod] fn: gl::Surface::read_bgra => (it: &'a gl::Surface, pixels: &'a mut [T]) -> Result<()>;
    fn: gl::Surface::read_image => (it: &'a gl::Surface) -> Result<image::RgbaImage>;
    fn: gl::SurfaceBuilder::samples => (it: gl::SurfaceBuilder, samples: u32) -> gl::SurfaceBuilder;
    fn: gl::SurfaceBuilder::srgb => (it: gl::SurfaceBuilder, srgb: bool) -> gl::SurfaceBuilder;
    fn: gl::SurfaceBuilder::lose_on_reset => (it: gl::SurfaceBuilder, lose_on_reset: bool) -> gl::SurfaceBuilder;
    fn: gl::SurfaceBuilder::build => (it: gl::SurfaceBuilder, renderer: &'a Renderer) -> Result<gl::Surface>;
    fn: gl::context => (width: u32, height: u32) -> Result<(gl::glow::Context, gl::Surface)>;
    fn: gl::proc_address => (name: &'a str) -> *const std::ffi::c_void;
}

#[cfg(feature = "glow-0-17")]
functions! {
    fn: gl::Surface::glow_0_17 => (it: &'a gl::Surface) -> Result<impl Sized>;
}

variants! {
    ScalarType: Float Int Uint Bool;
    Backend: Cranelift Avx2 Avx512;
    Filter: Nearest Linear;
    Wrap: Repeat MirroredRepeat ClampToEdge;
    BlendFactor: Zero One Source OneMinusSource SourceAlpha OneMinusSourceAlpha Destination
        OneMinusDestination DestinationAlpha OneMinusDestinationAlpha Constant OneMinusConstant
        ConstantAlpha OneMinusConstantAlpha SourceAlphaSaturate;
    BlendOp: Add Subtract ReverseSubtract Min Max;
    ComponentType: I8 U8 I16 U16 I32 U32 F16 F32 Fixed I2_10_10_10 U2_10_10_10;
    Topology: Points Lines LineStrip LineLoop Triangles TriangleStrip TriangleFan;
    Channels: Red Rg Rgb Rgba Bgra Alpha Luminance LuminanceAlpha Depth Stencil;
    ChannelType: Unorm8 Snorm8 Unorm16 Snorm16 Unorm32 Snorm32 Half Float Uint8 Sint8 Uint16 Sint16 Uint32
        Sint32;
    CompressedFormat: Etc2Rgb8 Etc2Srgb8 Etc2Rgb8A1 Etc2Srgb8A1 Etc2Rgba8 Etc2Srgba8 EacR11 EacR11Snorm
        EacRg11 EacRg11Snorm;
    Format: R8 Rg8 Rgb8 Rgba8 R8Snorm Rg8Snorm Rgb8Snorm Rgba8Snorm R16 Rg16 R16Snorm Rg16Snorm R16Float
        Rg16Float Rgb16Float Rgba16Float R32Float Rg32Float Rgb32Float Rgba32Float R8Uint Rg8Uint Rgb8Uint
        Rgba8Uint R16Uint Rg16Uint Rgb16Uint Rgba16Uint R32Uint Rg32Uint Rgb32Uint Rgba32Uint R8Sint Rg8Sint
        Rgb8Sint Rgba8Sint R16Sint Rg16Sint Rgb16Sint Rgba16Sint R32Sint Rg32Sint Rgb32Sint Rgba32Sint Srgb8
        Srgba8 Rgb565 Rgba4 Rgb5A1 Rgb10A2 Rgb10A2Uint Rg11B10Float Rgb9E5 Depth16 Depth24 Depth32Float
        Stencil8;
}

exhaustive_variants! {
    Swizzle: Red Green Blue Alpha Zero One;
    Compare: Never Less Equal LessEqual Greater NotEqual GreaterEqual Always;
    Cull: None Front Back Both;
    Winding: CounterClockwise Clockwise;
    StencilOp: Keep Zero Replace Increment Decrement Invert IncrementWrap DecrementWrap;
}

traits! {
    [Clone + Debug + Send + Sync] for Buffer, Outputs, Draw<'_>, Frame, Attachment, FrameBuilder,
        ProgramBuilder<'_>, Program, Region, Canceller, Source<'_>, Shader, Texture, TextureBuilder, Blit;
    [Clone + Copy + Debug + PartialEq + Send + Sync] for Color;
    [Clone + Copy + Debug + Default + PartialEq + Send + Sync] for Clear, Sampler;
    [Clone + Copy + Debug + Display + Eq + Hash + PartialEq + Send + Sync] for VertexFormat, Type, Backend;
    [Clone + Debug + Eq + PartialEq + Send + Sync] for Layout;
    [Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync] for Blend, Stencil, PixelFormat,
        PixelLayout, ScalarType, Filter, Wrap, Swizzle, Compare, StencilOp, BlendFactor, BlendOp,
        ComponentType, Topology, Channels, ChannelType, CompressedFormat, Format;
    [Clone + Debug + Send + Sync + std::error::Error] for Error;
    [Clone + Copy + Debug + Eq + PartialEq + Send + Sync] for Variable<'_>, Diagnostic<'_>;
    [Debug + Send] for Renderer;
    [Clone + Debug + Default + Send + Sync] for RendererBuilder;
    [Clone + Debug + Display + Send + Sync] for Diagnostics;
    [Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync] for Statistics, Limits;
    [Clone + Copy + Debug + Default + Eq + Hash + PartialEq + Send + Sync] for Rect, Cull, Winding;
    [From<[f32; 4]> + From<[i32; 4]> + From<[u32; 4]>] for Color, Clear;
    [From<Format> + From<&'static Texture> + From<Region>] for Attachment;
    [From<&'static Texture> + From<&'static Frame> + From<&'static Region>] for Region;
    [From<&'static str> + From<&'static String> + From<String>] for Source<'static>;
}

fn constants() {
    let _: VertexFormat = VertexFormat::FLOAT;
    let _: VertexFormat = VertexFormat::VEC2;
    let _: VertexFormat = VertexFormat::VEC3;
    let _: VertexFormat = VertexFormat::VEC4;
    let _: Blend = Blend::ALPHA;
    let _: Blend = Blend::PREMULTIPLIED;
    let _: Blend = Blend::ADD;
    let _: PixelFormat = PixelFormat::RGBA8;
    let _: PixelFormat = PixelFormat::BGRA8;
    let _: PixelFormat = PixelFormat::RGB8;
    let _: PixelFormat = PixelFormat::RGBA32F;
    let _: PixelFormat = PixelFormat::DEPTH32F;
    let _: PixelFormat = PixelFormat::STENCIL8;
    let _: PixelFormat = PixelFormat::RGB565;
    let _: PixelFormat = PixelFormat::RGBA4;
    let _: PixelFormat = PixelFormat::RGB5_A1;
    let _: PixelFormat = PixelFormat::RGB10_A2;
    let _: PixelFormat = PixelFormat::RGB10_A2_UINT;
    let _: PixelFormat = PixelFormat::RG11_B10F;
    let _: PixelFormat = PixelFormat::RGB9_E5;
    let _: &[Backend] = Backend::ALL;
    let _: [Swizzle; 4] = Swizzle::IDENTITY;
    let _: (&[Format], &[&str]) = (Format::ALL, Limits::NAMES);
}

fn fields(limits: Limits, statistics: Statistics, diagnostic: Diagnostic<'_>, variable: Variable<'_>) {
    let _: [u32; 13] = [
        limits.source_size,
        limits.macro_expansion,
        limits.nesting,
        limits.tree_depth,
        limits.struct_nesting,
        limits.type_size,
        limits.constant_data,
        limits.overloads,
        limits.reflection_size,
        limits.code_size,
        limits.array_storage,
        limits.loop_rounds,
        limits.image_size,
    ];
    let _: [u64; 2] = [limits.buffer_size, limits.memory];
    let Statistics { draws, vertices, primitives, fragments, fragment_lanes, .. } = statistics;
    let _: [u64; 5] = [draws, vertices, primitives, fragments, fragment_lanes];
    let _: [Duration; 3] = [statistics.compile_time, statistics.geometry_time, statistics.fragment_time];
    let Diagnostic { is_error, message, source, line, column, .. } = diagnostic;
    let _: (bool, &str, Option<&str>, [Option<u32>; 2]) = (is_error, message, source, [line, column]);
    let _: (&str, Type) = (variable.name, variable.ty);
    let _ = Rect { x: 0i32, y: 0i32, width: 0u32, height: 0u32 };
}

fn errors(error: Error) {
    fn has<T>(_fields: T) {}
    match error {
        Error::Shader(list) => has::<Diagnostics>(list),
        Error::UnknownUniform { name, .. } => has::<(String,)>((name,)),
        Error::UniformType { name, expected, given, .. } => {
            has::<(String, Type, String)>((name, expected, given))
        }
        Error::MissingAttribute { name, .. } => has::<(String,)>((name,)),
        Error::AttributeType { name, expected, given, .. } => {
            has::<(String, Type, String)>((name, expected, given))
        }
        Error::AttributeLength { name, needed, available, .. } => {
            has::<(String, u64, u64)>((name, needed, available))
        }
        Error::UnknownOutput { name, .. } => has::<(String,)>((name,)),
        Error::OutputType { name, expected, given, .. } => {
            has::<(String, Type, String)>((name, expected, given))
        }
        Error::Invalid { reason, .. } => has::<(String,)>((reason,)),
        Error::Setup { reason, .. } => has::<(String,)>((reason,)),
        Error::Limit { what, value, limit, .. } => has::<(&'static str, u64, u64)>((what, value, limit)),
        Error::OutOfMemory { bytes, .. } => has::<(usize,)>((bytes,)),
        Error::Codegen { reason, .. } => has::<(String,)>((reason,)),
        Error::LoopRounds { limit, .. } => has::<(u32,)>((limit,)),
        Error::Cancelled | Error::Deadline => {}
        _ => unreachable!("a later release may have more"),
    }
}
