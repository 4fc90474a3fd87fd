//! Draws a rectangle of pixels as one textured quad, for when their fragments need no shading.

use std::sync::Arc;

use quadrille_glsl::program::UniformPlace;
use quadrille_glsl::{Dialect, LinkOptions, Options, Stage};
use quadrille_runtime::{
    ComponentType, Components, Device, Draw, Elements, PixelFormat, PixelLayout, Program, Region, Texture,
};
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{
    Aspect, Format, ImageDesc, ImageKind, State, StencilFace, StencilOp, StencilTest, TextureView, Topology,
};

use super::placement::Placement;
use crate::error::Result;
use crate::names::gl::*;
use crate::pixels::Unpacked;
use crate::state::Gl;

pub enum Source<'a> {
    Colors(&'a Unpacked<'a>),
    Depths(&'a [f32]),
}

/// What the fragment shader does with a texel.
#[derive(Clone, Copy)]
enum Use {
    Color,
    Depth,
    /// Keeps the fragments whose texel has all of the bits in `value.x`.
    StencilBits,
}

/// By [`Use`], each linked when it is first needed.
#[derive(Default)]
pub struct Programs([Option<Program>; 3]);

const VERTEX_SHADER_TEXT: &str = "#version 130
    void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0, 0.0, 1.0); }";

fn link(device: &Device, purpose: Use) -> Result<Program> {
    let statements = match purpose {
        Use::Color => "gl_FragColor = texel;",
        Use::Depth => "gl_FragColor = value; gl_FragDepth = texel.x;",
        Use::StencilBits => "if ((int(texel.x) & int(value.x)) != int(value.x)) discard;",
    };
    let fragment = format!(
        "#version 130
        uniform sampler2D image;
        uniform vec4 mapping, value;
        void main() {{
            ivec2 at = ivec2(floor((gl_FragCoord.xy - mapping.xy) / mapping.zw));
            vec4 texel = texelFetch(image, clamp(at, ivec2(0), textureSize(image, 0) - 1), 0);
            {statements}
        }}"
    );
    let options = Options { dialect: Dialect::Desktop(330), compatibility: true, ..Options::default() };
    let linked = quadrille_glsl::compile(VERTEX_SHADER_TEXT, Stage::Vertex, &options).and_then(|vertex| {
        let fragment = quadrille_glsl::compile(&fragment, Stage::Fragment, &options)?;
        quadrille_glsl::link(&[&vertex, &fragment], &LinkOptions::default())
    });
    let linked =
        linked.map_err(|errors| error!(INVALID_OPERATION, "pixels cannot be drawn: {}", errors.gl_log()))?;
    Ok(device.program(Arc::new(linked))?)
}

fn uniforms(program: &Program, placement: &Placement, value: [f32; 4]) -> Vec<u32> {
    let Placement { corner: [x, y], zoom: [zoom_x, zoom_y], .. } = *placement;
    let mapping = [x, y, zoom_x, zoom_y].map(|number| number as f32);
    let mut words = program.linked().initial_words.clone();
    for uniform in &program.linked().uniforms {
        if let UniformPlace::Words(first) = uniform.place {
            let given = if uniform.name == "mapping" { mapping } else { value };
            words[first as usize..][..4].copy_from_slice(&given.map(f32::to_bits));
        }
    }
    words
}

impl Gl {
    /// Only the scissor, and no test or colour.
    pub(super) fn colorless_state(&self) -> State {
        State { color_mask: [[false; 4]; MAX_COLOR_TARGETS], ..self.untested_state() }
    }

    /// Only the scissor and the colour masks.
    pub(super) fn untested_state(&self) -> State {
        State {
            scissor: self.raster.active_scissor(),
            discard_primitives: self.raster.has(RASTERIZER_DISCARD),
            srgb_write: self.raster.writes_srgb(),
            color_mask: self.raster.color_mask,
            ..State::new(self.raster.viewports.area())
        }
    }

    fn upload_image(
        &mut self,
        placement: &Placement,
        format: Format,
        layout: PixelLayout,
        bytes: &[u8],
    ) -> Result<Texture> {
        let desc = ImageDesc { kind: ImageKind::D2, format, extent: placement.extent, levels: 1, samples: 1 };
        let image = self.queue.device().image(desc)?;
        self.queue.upload(&image, Region::level(&desc, 0), layout, bytes)?;
        Ok(Texture::Image { image, view: TextureView::default() })
    }

    fn upload_floats(&mut self, placement: &Placement, values: &[f32]) -> Result<Texture> {
        let format = PixelFormat::Plain(Components::Red, ComponentType::Float);
        let layout = PixelLayout::packed(format, placement.extent.width, placement.extent.height);
        self.upload_image(placement, Format::R32Float, layout, bytemuck::cast_slice(values))
    }

    fn draw_quad(
        &mut self,
        placement: &Placement,
        purpose: Use,
        texture: &Texture,
        value: [f32; 4],
        state: State,
    ) -> Result {
        let program = match &mut self.compat.pixels.programs.0[purpose as usize] {
            Some(program) => program,
            empty => empty.insert(link(self.queue.device(), purpose)?),
        };
        let depth_range = match purpose {
            Use::Depth => [0.0, 1.0],
            _ => [self.compat.raster_position.window[2]; 2],
        };
        Ok(self.queue.draw(&Draw {
            program,
            uniforms: &uniforms(program, placement, value),
            blocks: &[],
            textures: &[Some(texture.clone())],
            storage: &[],
            viewports: &[],
            attributes: &[],
            client_arrays: &[],
            state: &State { viewport: placement.area(), depth_range, ..state },
            targets: &self.translated.targets,
            topology: Topology::TriangleStrip,
            elements: Elements::Range { first: 0, count: 4 },
            instances: 1,
            numbers: Default::default(),
        })?)
    }

    /// The targets are translated already.
    pub(super) fn draw_image(&mut self, placement: &Placement, source: Source<'_>, state: State) -> Result {
        let (purpose, texture) = match source {
            Source::Colors(pixels) => {
                let Some((layout, bytes)) = pixels.plane(Aspect::Color) else { return Ok(()) };
                let is_bytes = matches!(layout.format, PixelFormat::Plain(_, ComponentType::Unorm8));
                let format = if is_bytes { Format::Rgba8 } else { Format::Rgba32Float };
                (Use::Color, self.upload_image(placement, format, layout, bytes)?)
            }
            Source::Depths(depths) => (Use::Depth, self.upload_floats(placement, depths)?),
        };
        self.draw_quad(placement, purpose, &texture, self.compat.raster_position.color, state)
    }

    /// A shader cannot write stencil values, so one draw clears them and one more sets each bit.
    pub(super) fn draw_stencil(&mut self, placement: &Placement, indices: &[u32]) -> Result {
        let values: Vec<_> = indices.iter().map(|&index| f32::from(index as u8)).collect();
        let (texture, mask) =
            (self.upload_floats(placement, &values)?, self.raster.stencil[0].write_mask as u8);
        let used = indices.iter().fold(0, |all, &index| all | index as u8) & mask;
        let bits = (0..u8::BITS).map(|position| 1 << position).filter(|bit| used & bit != 0);
        for bit in [0].into_iter().chain(bits) {
            let write_mask = if bit == 0 { mask } else { bit };
            let face = StencilFace {
                reference: bit,
                write_mask,
                pass: StencilOp::Replace,
                ..StencilFace::default()
            };
            let state =
                State { stencil: Some(StencilTest { front: face, back: face }), ..self.colorless_state() };
            self.draw_quad(placement, Use::StencilBits, &texture, [bit.into(); 4], state)?;
        }
        Ok(())
    }
}
