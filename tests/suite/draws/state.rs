//! Arbitrary fixed-function state.

use quadrille_types::{
    AdvancedBlend, AlphaTest, Blend, BlendEquation, BlendFactor, BlendOp, ClipDepth, Clipping, Compare, Cull,
    DepthBias, DepthTest, LineStipple, Lines, LogicOp, Origin, PointShape, Points, PolygonMode, Polygons,
    ProvokingVertex, Rect, SampleCoverage, State, StencilFace, StencilOp, StencilTest, Winding,
};

use super::choices::Choices;

const OPS: [BlendOp; 5] =
    [BlendOp::Subtract, BlendOp::Add, BlendOp::ReverseSubtract, BlendOp::Min, BlendOp::Max];

pub fn compare(choices: &mut Choices<'_>) -> Compare {
    use Compare::*;
    choices.pick(&[LessEqual, Less, Greater, GreaterEqual, NotEqual, Always, Always, Equal, Never])
}

pub fn rectangle(choices: &mut Choices<'_>) -> Rect {
    let [x, y] = [(); 2].map(|()| choices.below(100) as i32 - 30);
    Rect { x, y, width: choices.below(200), height: choices.below(200) }
}

/// Floats at which arithmetic tends to go wrong.
pub const EXTREMES: [f32; 16] = [
    0.0,
    1.0,
    -1.0,
    0.5,
    -0.0,
    1e-40,
    1e-20,
    0.99999994,
    300.0,
    32768.0,
    2.2e9,
    -1e20,
    f32::MAX,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::NAN,
];

/// State whose results the scalar reference can give exactly.
pub fn exact(choices: &mut Choices<'_>, viewport: Rect) -> State {
    let blend = |choices: &mut Choices<'_>| {
        let both =
            BlendEquation { op: choices.pick(&OPS), source: BlendFactor::One, destination: BlendFactor::One };
        Blend { color: both, alpha: both }
    };
    State {
        scissor: choices.one_in(4).then(|| rectangle(choices)),
        cull: if choices.one_in(4) {
            choices.pick(&[Cull::Back, Cull::Front, Cull::Both])
        } else {
            Cull::None
        },
        front_face: choices.pick(&[Winding::CounterClockwise, Winding::Clockwise]),
        depth: choices.one_in(2).then(|| DepthTest { compare: compare(choices), write: !choices.one_in(4) }),
        stencil: choices.one_in(5).then(|| StencilTest { front: face(choices), back: face(choices) }),
        blend: [choices.one_in(2).then(|| blend(choices)); _],
        color_mask: [if choices.one_in(8) {
            choices.pick(&[[true, false, true, false], [false; 4]])
        } else {
            [true; 4]
        }; _],
        ..State::new(viewport)
    }
}

/// Any state.
pub fn wild(choices: &mut Choices<'_>, frame: Rect) -> State {
    let far = |choices: &mut Choices<'_>| {
        let [x, y] = [(); 2].map(|()| choices.pick(&[0, -8000, -16384, -32768, 16383, i32::MIN, i32::MAX]));
        let [width, height] = [(); 2].map(|()| choices.pick(&[16384, 1, 0, 16385, 40_000, u32::MAX]));
        Rect { x, y, width, height }
    };
    let viewport = match choices.below(8) {
        6 => rectangle(choices),
        7 => far(choices),
        _ => frame,
    };
    let mut state = exact(choices, viewport);
    state.scissor = choices.one_in(16).then(|| far(choices)).or(state.scissor);
    state.blend = [state.blend[0].map(|_| Blend { color: equation(choices), alpha: equation(choices) }); _];
    if choices.one_in(2) {
        state = desktop(choices, state);
    }
    State {
        depth_range: [float(choices, 0.0), float(choices, 1.0)],
        depth_bias: DepthBias {
            factor: float(choices, 0.0),
            units: float(choices, 0.0),
            clamp: float(choices, 0.0),
        },
        lines: Lines { width: float(choices, 3.0), ..state.lines },
        alpha_to_coverage: choices.one_in(8),
        sample_shading: choices.one_in(6),
        advanced_blend: choices.one_in(6).then(|| {
            choices.pick(&[AdvancedBlend::ColorDodge, AdvancedBlend::SoftLight, AdvancedBlend::Hue])
        }),
        sample_coverage: choices
            .one_in(8)
            .then(|| SampleCoverage { share: float(choices, 0.5), invert: false }),
        blend_color: [(); 4].map(|()| float(choices, 0.3)),
        ..state
    }
}

/// Mostly `usual`.
fn float(choices: &mut Choices<'_>, usual: f32) -> f32 {
    if choices.one_in(6) { choices.pick(&EXTREMES) } else { usual }
}

/// Adds what only desktop OpenGL can ask for.
fn desktop(choices: &mut Choices<'_>, state: State) -> State {
    let modes = [PolygonMode::Fill, PolygonMode::Line, PolygonMode::Point];
    let origins = [Origin::LowerLeft, Origin::UpperLeft];
    State {
        provoking_vertex: choices.pick(&[ProvokingVertex::Last, ProvokingVertex::First]),
        clipping: Clipping {
            distances: choices.pick(&[0xff, 0, 2]),
            planes: choices.one_in(4).then(|| [[float(choices, 1.0), 0.3, -0.2, float(choices, 0.6)]; _]),
            depth: choices.pick(&[ClipDepth::NegativeOneToOne, ClipDepth::ZeroToOne]),
            depth_clamp: choices.one_in(3),
            origin: choices.pick(&origins),
        },
        points: Points {
            size: float(choices, 7.3),
            size_from_shader: choices.one_in(2),
            size_range: [float(choices, 0.0), float(choices, 30.0)],
            shape: choices.pick(&[PointShape::Square, PointShape::Smooth, PointShape::Sprite]),
            origin: choices.pick(&origins),
            coord_replace: 0,
            clipped_by_centre: choices.one_in(2),
        },
        lines: Lines {
            smooth: choices.one_in(2),
            stipple: choices
                .one_in(2)
                .then(|| LineStipple { pattern: 0x3a5f, factor: choices.pick(&[1, 3, 256, 0]) }),
            ..state.lines
        },
        polygons: Polygons {
            modes: [choices.pick(&modes), choices.pick(&modes)],
            edge_flags: choices.pick(&[None, Some(1), Some(7), Some(255)]),
            smooth: choices.one_in(2),
            stipple: choices.one_in(4).then_some([0x0f3c_a5f1; _]),
            ..state.polygons
        },
        clamp_fragment_colors: choices.one_in(4),
        multisample: !choices.one_in(4),
        alpha_to_one: choices.one_in(8),
        sample_mask: choices.pick(&[u32::MAX, 0b1011]),
        alpha_test: choices
            .one_in(4)
            .then(|| AlphaTest { compare: compare(choices), reference: float(choices, 0.4) }),
        logic_op: choices.one_in(6).then(|| choices.pick(&[LogicOp::Xor, LogicOp::Nand, LogicOp::Invert])),
        srgb_write: choices.one_in(2),
        ..state
    }
}

fn equation(choices: &mut Choices<'_>) -> BlendEquation {
    use BlendFactor::*;
    let factors =
        [One, Zero, SourceAlpha, OneMinusSourceAlpha, Destination, OneMinusConstant, SourceAlphaSaturate];
    BlendEquation {
        op: choices.pick(&OPS),
        source: choices.pick(&factors),
        destination: choices.pick(&factors),
    }
}

fn face(choices: &mut Choices<'_>) -> StencilFace {
    use StencilOp::*;
    let ops = [IncrementWrap, Keep, Keep, Keep, Zero, Replace, Increment, Decrement, Invert, DecrementWrap];
    StencilFace {
        compare: compare(choices),
        reference: choices.pick(&[1, 0, 2, 0x80, 0xff]),
        read_mask: choices.pick(&[0xff, 0xff, 1, 0xf3]),
        write_mask: choices.pick(&[0xff, 0xff, 0x35, 0]),
        fail: choices.pick(&ops),
        depth_fail: choices.pick(&ops),
        pass: choices.pick(&ops),
    }
}
