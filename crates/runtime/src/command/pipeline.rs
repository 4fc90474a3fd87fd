//! From a draw's state to its kernels and the values that they read.

use std::sync::Arc;
use std::time::Instant;

use quadrille_kernels::sampler::{Descriptor, SamplerKey};
use quadrille_kernels::stages::abi::{
    BACK_FACING, FragmentState, SUBPIXELS, SetupState, StencilValues, Viewport,
};
use quadrille_kernels::stages::{FragmentKey, Packing, RasterKey, StencilKey, Tests, VertexKey};
use quadrille_kernels::texel::write_mask;
use quadrille_shader::Effects;
use quadrille_shader::Stage;
use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_IMAGE_SIZE};
use quadrille_types::{
    Compare, Cull, DepthTest, Format, Primitive, Rect, State, StencilFace, StencilOp, Winding,
};

use super::{DEPTH, Framebuffer, Pass, STENCIL};
use crate::kernels::{LazyKernel, SMALL_FRAME};
use crate::program::FragmentKernels;
use crate::resource::image::Texels;
use crate::schedule::pool::on_large_stack;
use crate::{Device, Draw, Error, Program};

/// A draw of no more primitives than this is expected to have large ones.
const FEW_PRIMITIVES: u64 = 32;

pub(crate) struct Pipeline {
    pub program: Program,
    pub primitive: Primitive,
    /// The index of the first in [`Pass::descriptors`].
    pub descriptors: usize,
    pub loop_budget: u32,
    pub depth_range: [f32; 2],
    pub viewport: Viewport,
    pub setup: SetupState,
    pub line_width: f32,
    pub point_size: f32,
    pub fragment_state: FragmentState,

    pub vertex_kernel: Arc<LazyKernel>,
    pub setup_kernel: Arc<LazyKernel>,
    /// `None` if no primitive can have an effect.
    pub raster_kernel: Option<Arc<LazyKernel>>,
    /// `None` if the fragment shader can have no effect.
    pub fragment_kernels: Option<Arc<FragmentKernels>>,
    pub traits: Traits,
}

/// What the tile stage may assume of a pipeline's fragments.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traits {
    /// A bit for each target that is read or written, and for each that is written.
    pub uses: u16,
    pub writes: u16,
    /// Each sample that the rasteriser lists replaces all colours, whatever they were.
    pub opaque: bool,
    /// The tests wait for the shader.
    pub tests_late: bool,
    /// The rasteriser lists every sample that is covered.
    pub lists_all: bool,
    /// The samples that the rasteriser lists are counted.
    pub counts_early: bool,
}

impl Pipeline {
    pub fn new(
        device: &Device,
        pass: &mut Pass,
        draw: &Draw<'_>,
        counts: bool,
        primitives: u64,
    ) -> Result<Pipeline, Error> {
        let (program, state, framebuffer) = (&draw.program.0, draw.state, &pass.framebuffer);
        let primitive = Primitive::from(draw.topology);
        let viewport = Rect {
            width: state.viewport.width.min(MAX_IMAGE_SIZE),
            height: state.viewport.height.min(MAX_IMAGE_SIZE),
            ..state.viewport
        };
        let area = framebuffer.scissored(state.scissor).intersect(viewport);

        let (raster_key, fragment_key, traits) = keys(framebuffer, draw, counts);
        let rasterises = !state.discard_primitives && !area.is_empty() && (traits.writes != 0 || counts);
        let likely = if primitives <= FEW_PRIMITIVES { Packing::Blocks } else { Packing::Quads };
        let fragment_kernels = fragment_key
            .filter(|_| rasterises)
            .map(|key| program.fragment_kernels(device.backend(), key, likely));
        let stencil = state.stencil.unwrap_or_default();
        let pipeline = Pipeline {
            program: draw.program.clone(),
            primitive,
            descriptors: pass.descriptors.len(),
            loop_budget: device.options().loop_budget,
            depth_range: state.depth_range,
            viewport: transform(viewport, state.depth_range),
            setup: setup_state(framebuffer, state, area),
            line_width: state.lines.width,
            point_size: state.points.size,
            fragment_state: FragmentState {
                stencil: [stencil.front, stencil.back].map(|face| StencilValues {
                    reference: face.reference.into(),
                    read_mask: face.read_mask.into(),
                    write_mask: face.write_mask.into(),
                }),
                blend_color: state.blend_color,
                frame_height: framebuffer.area.height as f32,
            },
            vertex_kernel: program
                .vertex_kernel(device.backend(), VertexKey { samplers: sampler_keys(draw, Stage::Vertex) }),
            setup_kernel: device.setup_kernel().clone(),
            raster_kernel: rasterises.then(|| device.raster_kernel(raster_key)),
            fragment_kernels,
            traits,
        };
        pipeline.compile(device, pass)?;
        describe_textures(pass, draw);
        Ok(pipeline)
    }

    fn compile(&self, device: &Device, pass: &mut Pass) -> Result<(), Error> {
        let sets_up = self.raster_kernel.is_some() && self.primitive == Primitive::Triangle;
        let kernels = [
            self.fragment_kernels.as_ref().and_then(|kernels| kernels.first()),
            sets_up.then_some(&*self.setup_kernel),
            Some(&*self.vertex_kernel),
            self.raster_kernel.as_deref(),
        ];
        let kernels = kernels.into_iter().flatten();
        if kernels.clone().any(|kernel| kernel.get().is_none()) {
            let start = Instant::now();
            // An error is kept with its kernel, and reported below.
            on_large_stack(0, || device.pool().for_each(kernels.clone(), |_, kernel| _ = kernel.compile()))?;
            pass.compile_time += start.elapsed();
        }
        for kernel in kernels {
            pass.needs_large_stack |= kernel.compile()?.stack_bytes() > SMALL_FRAME;
        }
        Ok(())
    }
}

/// Shares the work on fragments between the rasteriser and the fragment kernel, if one is needed.
fn keys(
    framebuffer: &Framebuffer,
    draw: &Draw<'_>,
    counts: bool,
) -> (RasterKey, Option<FragmentKey>, Traits) {
    let (program, state) = (&draw.program.0, draw.state);
    let effects = program.linked.effects(Stage::Fragment);
    let (discards, writes_depth) =
        (effects.contains(Effects::DISCARDS), effects.contains(Effects::WRITES_DEPTH));
    let masked = |format: Format| {
        write_mask(format, state.color_mask[0])[..format.words()].iter().all(|&bits| bits == 0)
    };
    let colors: [_; MAX_COLOR_TARGETS] = std::array::from_fn(|target| {
        framebuffer.format(target).filter(|&format| program.writes_color[target] && !masked(format))
    });
    let alpha_to_coverage = state.alpha_to_coverage
        && framebuffer.multisampled
        && !framebuffer.format(0).is_some_and(Format::is_integer);
    let drops_samples = discards || alpha_to_coverage;

    let tests = tests(framebuffer, state);
    let has_effects = tests.writes_depth() || tests.writes_stencil() || counts;
    let tests_late = (writes_depth && tests.depth.is_some()) || (drops_samples && has_effects);
    let early = if !tests_late {
        tests
    } else if writes_depth {
        Tests::default()
    } else {
        pre_test(tests)
    };
    let shades =
        program.linked.stage(Stage::Fragment).is_some() && (tests_late || colors.iter().any(Option::is_some));

    let all_samples = (1 << framebuffer.samples()) - 1;
    let sample_mask =
        state.sample_coverage.filter(|_| framebuffer.multisampled).map_or(all_samples, |coverage| {
            let kept =
                (1u8 << (coverage.share.clamp(0.0, 1.0) * framebuffer.samples() as f32 + 0.5) as u32) - 1;
            if coverage.invert { all_samples ^ kept } else { kept }
        });
    let bits = |depth: bool, stencil: bool| {
        let colors = colors.iter().rev().fold(0, |bits, format| bits << 1 | u16::from(format.is_some()));
        colors | u16::from(depth) << DEPTH | u16::from(stencil) << STENCIL
    };
    let replaces = |target: usize| {
        let whole = |format: Format| write_mask(format, state.color_mask[0]) == write_mask(format, [true; 4]);
        framebuffer.format(target).is_none() || colors[target].is_some_and(whole)
    };
    let traits = Traits {
        uses: bits(tests.depth.is_some(), tests.stencil.is_some()),
        writes: bits(tests.writes_depth(), tests.writes_stencil()),
        opaque: shades
            && !tests_late
            && !drops_samples
            && state.blend[0].is_none()
            && (0..MAX_COLOR_TARGETS).all(replaces),
        tests_late,
        lists_all: early == Tests::default() && sample_mask == all_samples,
        counts_early: counts && !tests_late,
    };
    let fragment_key = shades.then(|| FragmentKey {
        samplers: sampler_keys(draw, Stage::Fragment),
        samples: framebuffer.samples(),
        colors,
        color_mask: state.color_mask[0],
        blend: state.blend[0],
        alpha_to_coverage,
        tests: if tests_late { tests } else { Tests::default() },
        counts_samples: counts && tests_late,
    });
    (
        RasterKey {
            samples: framebuffer.samples(),
            sample_mask,
            tests: early,
            lists_blocks: shades || counts,
        },
        fragment_key,
        traits,
    )
}

/// The tests that can fail or write.
fn tests(framebuffer: &Framebuffer, state: &State) -> Tests {
    let depth = state.depth.filter(|test| test.write || test.compare != Compare::Always);
    let key = |face: StencilFace| {
        let op = |op| if face.write_mask == 0 { StencilOp::Keep } else { op };
        StencilKey {
            compare: face.compare,
            fail: op(face.fail),
            depth_fail: op(face.depth_fail),
            pass: op(face.pass),
        }
    };
    let stencil =
        framebuffer.format(STENCIL).and(state.stencil).map(|test| [key(test.front), key(test.back)]);
    Tests { depth: framebuffer.format(DEPTH).zip(depth), stencil }
}

/// A test that drops only fragments that `tests` would drop later, without any effect. The stored
/// depths may be out of date by then, but an ordering test only ever moves them one way.
fn pre_test(tests: Tests) -> Tests {
    let ordering = |compare| {
        matches!(compare, Compare::Less | Compare::LessEqual | Compare::Greater | Compare::GreaterEqual)
    };
    let depth = tests.depth.filter(|(_, test)| ordering(test.compare) && !tests.writes_stencil());
    Tests { depth: depth.map(|(format, test)| (format, DepthTest { write: false, ..test })), stencil: None }
}

fn transform(viewport: Rect, [near, far]: [f32; 2]) -> Viewport {
    let [(x_scale, x_offset), (y_scale, y_offset)] =
        [(viewport.x, viewport.width), (viewport.y, viewport.height)].map(|(start, size)| {
            let half = f64::from(size) / 2.0;
            (
                (half * f64::from(SUBPIXELS)) as f32,
                ((f64::from(start) + half - 0.5) * f64::from(SUBPIXELS)) as f32,
            )
        });
    Viewport {
        scale: [x_scale, y_scale, (far - near) / 2.0],
        offset: [x_offset, y_offset, (far + near) / 2.0],
    }
}

fn setup_state(framebuffer: &Framebuffer, state: &State, area: Rect) -> SetupState {
    let area = if area.is_empty() { Rect::default() } else { area };
    let front = [Winding::CounterClockwise, Winding::Clockwise].map(|winding| winding == state.front_face);
    let kept =
        |front: bool| state.cull == Cull::None || state.cull == if front { Cull::Back } else { Cull::Front };
    // Two steps of the format, so that the difference outlasts rounding.
    let (constant, relative) = match framebuffer.format(DEPTH) {
        Some(Format::Depth32Float) => (0.0, 2.0 * f32::EPSILON),
        Some(format) => (2.0 / (1u32 << format.channels()[0].bits) as f32, 0.0),
        None => (0.0, 0.0),
    };
    SetupState {
        bounds: [[area.x, area.y], [area.x + area.width as i32 - 1, area.y + area.height as i32 - 1]],
        sample_reach: if framebuffer.multisampled { 3 * SUBPIXELS / 8 } else { 0 },
        keep: front.map(|front| kept(front).into()),
        facing: front.map(|front| if front { 0 } else { BACK_FACING }),
        bias_slope: state.depth_bias.factor,
        bias_constant: state.depth_bias.units * constant,
        bias_relative: state.depth_bias.units * relative,
    }
}

fn sampler_keys(draw: &Draw<'_>, stage: Stage) -> Box<[SamplerKey]> {
    let key = |(slot, sampler): (usize, &quadrille_shader::program::Sampler)| match draw.textures.get(slot) {
        Some(Some(texture)) if sampler.stages.has(stage) => {
            SamplerKey::new(texture.image.desc(), &texture.view)
        }
        _ => SamplerKey::UNBOUND,
    };
    draw.program.linked().samplers.iter().enumerate().map(key).collect()
}

fn describe_textures(pass: &mut Pass, draw: &Draw<'_>) {
    for (slot, sampler) in draw.program.linked().samplers.iter().enumerate() {
        let texture = draw.textures.get(slot).and_then(Option::as_ref);
        let descriptor = texture.and_then(|texture| {
            let Texels::Rows(rows) = &*texture.image.read() else { return None };
            pass.textures.entry(texture.image.id()).or_insert_with(|| texture.image.clone());
            pass.samples_in_vertex_stage |= sampler.stages.has(Stage::Vertex);
            let base = rows.memory.as_ptr().expose_provenance();
            Some(Descriptor::new(texture.image.desc(), &rows.layout, &texture.view, base))
        });
        pass.descriptors.push(descriptor.unwrap_or(Descriptor::UNBOUND));
    }
}
