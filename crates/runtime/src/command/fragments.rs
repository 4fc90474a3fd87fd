//! Shares the work on a draw's fragments between the rasteriser and the fragment kernel.

use quadrille_kernels::sampler::SamplerKey;
use quadrille_kernels::stages::{
    ColorKey, Combine, FragmentKey, FragmentSteps, RasterKey, Samples, StencilKey, Tests,
};
use quadrille_kernels::texel::write_mask;
use quadrille_shader::Stage;
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{
    Compare, DepthTest, Encoding, Format, PointShape, PolygonMode, State, StencilFace, StencilOp,
};

use super::primitives::PrimitiveState;
use super::{DEPTH, Framebuffer, STENCIL, Shortcuts, TargetSet};
use crate::program::Prepared;

bitflags::bitflags! {
    /// What the tile stage may assume of a pipeline's fragments.
    #[derive(Clone, Copy, Default)]
    pub(crate) struct Traits: u8 {
        /// Each sample that the rasteriser lists replaces all colours, whatever they were.
        const OPAQUE = 1 << 0;
        /// They are shaded before a later batch is rasterised, and none is culled as occluded: their tests
        /// wait for the shader, or the shader must run for each.
        const SHADED_IN_ORDER = 1 << 1;
        /// The rasteriser lists every sample that is covered.
        const LISTS_ALL = 1 << 2;
        /// The samples that the rasteriser lists are counted.
        const COUNTS_EARLY = 1 << 3;
    }
}

pub(super) struct FragmentPlan {
    /// `None` if no fragment can have an effect.
    pub raster: Option<RasterKey>,
    /// `None` if the fragment shader can have no effect.
    pub fragment: Option<FragmentKey>,
    /// The targets that are read or written, and those that are written.
    pub uses: TargetSet,
    pub writes: TargetSet,
    pub traits: Traits,
}

/// What a draw's fragments depend on.
pub(super) struct Fragments<'a> {
    pub framebuffer: &'a Framebuffer,
    pub program: &'a Prepared,
    pub state: &'a State,
    pub primitives: &'a PrimitiveState,
    /// Whether the samples that pass are counted.
    pub counts: bool,
}

impl Fragments<'_> {
    pub fn plan(&self, samplers: impl FnOnce() -> Box<[SamplerKey]>) -> FragmentPlan {
        let Fragments { framebuffer, program, state, primitives, counts } = *self;
        let allows = |shortcut| program.shortcuts.contains(shortcut);
        let colors: [_; MAX_COLOR_TARGETS] = std::array::from_fn(|target| self.color(target));
        let has_float_alpha = !framebuffer.format(0).is_some_and(Format::is_integer);
        let alpha_test = state.alpha_test.filter(|_| has_float_alpha).map(|test| test.compare);
        let steps = self.steps(&colors, has_float_alpha, alpha_test.is_some());
        let dropping =
            FragmentSteps::ALPHA_TO_COVERAGE | FragmentSteps::ROUND_POINTS | FragmentSteps::SMOOTH_EDGES;
        let drops_samples =
            !allows(Shortcuts::KEEPS_SAMPLES) || alpha_test.is_some() || steps.intersects(dropping);

        let tests = self.tests();
        let has_shader = program.linked.stage(Stage::Fragment).is_some();
        let tests_have_effects = tests.writes_depth() || tests.writes_stencil() || counts;
        let sees_tests = !allows(Shortcuts::DROP_SAMPLES_EARLY)
            && primitives.samples == Samples::Spread
            && tests != Tests::default();
        let must_wait = has_shader
            && !allows(Shortcuts::ALWAYS_TEST_EARLY)
            && (!allows(Shortcuts::SKIP_FRAGMENTS)
                || (!allows(Shortcuts::KEEPS_DEPTH) && tests.depth.is_some())
                || (drops_samples && tests_have_effects));
        // Late tests are the fragment kernel's. It does them first if the shader asks.
        let tests_late = must_wait || sees_tests;
        let early = match tests_late {
            false => tests,
            true if sees_tests => Tests::default(),
            true if allows(Shortcuts::KEEPS_DEPTH | Shortcuts::SKIP_FRAGMENTS) => pre_test(tests),
            true => Tests::default(),
        };
        let in_order = tests_late || !allows(Shortcuts::SKIP_FRAGMENTS);
        let shades = has_shader && (in_order || colors.iter().any(Option::is_some));

        let raster = RasterKey {
            samples: primitives.samples,
            sample_mask: self.sample_mask(),
            tests: early,
            lists_blocks: shades || counts,
            stipples_polygons: state.polygons.stipple.is_some() && primitives.draws(PolygonMode::Fill),
        };
        let replaces = |(target, color): (usize, &Option<ColorKey>)| match color {
            Some(color) => color.combine == Combine::Replace && color.mask == [true; 4],
            None => framebuffer.format(target).is_none(),
        };
        let covers_all = raster.sample_mask == self.all_samples() && !raster.stipples_polygons;
        let mut traits = Traits::empty();
        traits.set(
            Traits::OPAQUE,
            shades && !in_order && !drops_samples && colors.iter().enumerate().all(replaces),
        );
        traits.set(Traits::SHADED_IN_ORDER, in_order);
        traits.set(Traits::LISTS_ALL, early == Tests::default() && covers_all);
        traits.set(Traits::COUNTS_EARLY, counts && !tests_late);

        let targets = |depth: bool, stencil: bool| -> TargetSet {
            let used = colors.iter().map(Option::is_some).chain([depth, stencil]);
            used.enumerate()
                .filter(|&(_, is_used)| is_used)
                .map(|(target, _)| TargetSet::only(target))
                .collect()
        };
        let writes = targets(tests.writes_depth(), tests.writes_stencil());
        FragmentPlan {
            raster: (!writes.is_empty() || counts || !allows(Shortcuts::SKIP_FRAGMENTS)).then_some(raster),
            fragment: shades.then(|| FragmentKey {
                samplers: samplers(),
                samples: primitives.samples,
                colors,
                steps,
                coord_replace: primitives.points.coord_replace,
                alpha_test,
                tests: if tests_late { tests } else { Tests::default() },
                counts_samples: counts && tests_late,
            }),
            uses: targets(tests.depth.is_some(), tests.stencil.is_some()),
            writes,
            traits,
        }
    }

    /// `None` if nothing is written to the target.
    fn color(&self, target: usize) -> Option<ColorKey> {
        let format = self.framebuffer.format(target).filter(|_| self.program.writes_color[target])?;
        let format = if self.state.srgb_write { format } else { format.without_srgb() };
        let mask = self.state.color_mask[target];
        let bits = write_mask(format, mask);
        let combine = match (self.state.logic_op, self.state.blend[target]) {
            (Some(op), _) if !matches!(format.encoding(), Encoding::Float | Encoding::Srgb) => {
                Combine::Logic(op)
            }
            (None, Some(blend)) if !format.is_integer() => self
                .state
                .advanced_blend
                .filter(|_| target == 0)
                .map_or(Combine::Blend(blend), Combine::Advanced),
            _ => Combine::Replace,
        };
        let mask = if bits == [u32::MAX; 4] { [true; 4] } else { mask };
        bits[..format.words()].iter().any(|&bits| bits != 0).then_some(ColorKey { format, mask, combine })
    }

    /// Only those that can change the result, so that other state costs neither time nor a variant.
    fn steps(&self, colors: &[Option<ColorKey>], has_float_alpha: bool, tests_alpha: bool) -> FragmentSteps {
        let Fragments { framebuffer, program, state, primitives, .. } = *self;
        let is_spread = primitives.samples == Samples::Spread;
        let is_round = match primitives.points.shape {
            PointShape::Sprite => false,
            PointShape::Square => is_spread,
            PointShape::Smooth => true,
        };
        let mut steps = FragmentSteps::empty();
        steps.set(FragmentSteps::FLAT_COLORS, state.colors.flat && program.built_ins.colors);
        steps.set(FragmentSteps::TWO_SIDED_COLORS, state.colors.two_sided && program.built_ins.back_colors);
        steps.set(FragmentSteps::ROUND_POINTS, is_round && primitives.draws(PolygonMode::Point));
        steps.set(
            FragmentSteps::SMOOTH_EDGES,
            (primitives.lines.smooth && primitives.draws(PolygonMode::Line))
                || (primitives.smooth_polygons && primitives.draws(PolygonMode::Fill)),
        );
        steps.set(FragmentSteps::ALPHA_TO_COVERAGE, state.alpha_to_coverage && is_spread && has_float_alpha);
        let per_sample = state.sample_shading || !program.shortcuts.contains(Shortcuts::SHADE_PIXELS);
        steps.set(FragmentSteps::PER_SAMPLE, per_sample && is_spread);
        steps.set(FragmentSteps::ALPHA_TO_ONE, state.alpha_to_one && is_spread && has_float_alpha);

        let is_unorm = |format: Format| matches!(format.encoding(), Encoding::Unorm | Encoding::Srgb);
        let in_bytes = |format: Format| is_unorm(format) && format.channels()[0].bits <= 8;
        steps.set(FragmentSteps::ALPHA_IN_BYTES, tests_alpha && framebuffer.format(0).is_none_or(in_bytes));
        // A normalised target clamps what it is given.
        let needs_clamping = tests_alpha
            || steps.intersects(FragmentSteps::ROUND_POINTS | FragmentSteps::SMOOTH_EDGES)
            || colors.iter().flatten().any(|color| !is_unorm(color.format) && !color.format.is_integer());
        steps.set(FragmentSteps::CLAMP_COLORS, state.clamp_fragment_colors && needs_clamping);
        steps
    }

    fn all_samples(&self) -> u8 {
        (1 << self.primitives.samples.count()) - 1
    }

    fn sample_mask(&self) -> u8 {
        let (samples, all) = (self.primitives.samples, self.all_samples());
        if samples != Samples::Spread {
            return all;
        }
        let covered = self.state.sample_coverage.map_or(all, |coverage| {
            let kept = (1u8 << (coverage.share.clamp(0.0, 1.0) * samples.count() as f32 + 0.5) as u32) - 1;
            if coverage.invert { all ^ kept } else { kept }
        });
        covered & self.state.sample_mask as u8
    }

    /// The tests that can fail or write.
    fn tests(&self) -> Tests {
        let Fragments { framebuffer, state, .. } = *self;
        let depth = state.depth.filter(|test| test.write || test.compare != Compare::Always);
        let depth = framebuffer.format(DEPTH).zip(depth);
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
        Tests { depth, stencil, depth_clamp: state.clipping.depth_clamp && depth.is_some() }
    }
}

/// A test that drops only fragments that `tests` would drop later, without any effect. The stored
/// depths may be out of date by then, but an ordering test only ever moves them one way.
fn pre_test(tests: Tests) -> Tests {
    let ordering = |compare| {
        matches!(compare, Compare::Less | Compare::LessEqual | Compare::Greater | Compare::GreaterEqual)
    };
    match tests.depth.filter(|(_, test)| ordering(test.compare) && !tests.writes_stencil()) {
        Some((format, test)) => {
            Tests { depth: Some((format, DepthTest { write: false, ..test })), stencil: None, ..tests }
        }
        None => Tests::default(),
    }
}
