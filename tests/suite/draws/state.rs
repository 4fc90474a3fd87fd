//! Arbitrary fixed-function state.

use quadrille_types::{
    Blend, BlendEquation, BlendFactor, BlendOp, Compare, Cull, DepthBias, DepthTest, Rect, SampleCoverage,
    State, StencilFace, StencilOp, StencilTest, Winding,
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
    let float =
        |choices: &mut Choices<'_>, usual| if choices.one_in(6) { choices.pick(&EXTREMES) } else { usual };
    let mut state = exact(choices, viewport);
    state.scissor = choices.one_in(16).then(|| far(choices)).or(state.scissor);
    state.blend = [state.blend[0].map(|_| Blend { color: equation(choices), alpha: equation(choices) }); _];
    State {
        depth_range: [float(choices, 0.0), float(choices, 1.0)],
        depth_bias: DepthBias { factor: float(choices, 0.0), units: float(choices, 0.0) },
        lines: quadrille_types::Lines { width: float(choices, 3.0), ..state.lines },
        alpha_to_coverage: choices.one_in(8),
        sample_coverage: choices
            .one_in(8)
            .then(|| SampleCoverage { share: float(choices, 0.5), invert: false }),
        blend_color: [(); 4].map(|()| float(choices, 0.3)),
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
