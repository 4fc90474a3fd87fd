//! The tests and the blending that a fragment goes through.

use quadrille_runtime::Clear;
use quadrille_types::{
    Blend, BlendEquation, BlendFactor, BlendOp, Color, Compare, DepthBias, DepthTest, Format, ImageKind,
    Rect, SampleCoverage, StencilFace, StencilOp, StencilTest, Topology,
};

use super::rig::{PLAIN_FRAGMENT, PLAIN_VERTEX, Rig, digit};

/// The same colours, from a shader that makes the tests wait for it.
const LATE_FRAGMENT: &str =
    "in vec4 value; out vec4 color; void main() { if (value.a < 0.0) discard; color = value; }";

fn column(rig: &mut Rig, x: usize, depth: f32, value: [f32; 4]) {
    rig.draw(Topology::Triangles, &rig.rectangle([x as f32, 0.0, x as f32 + 1.0, 1.0], depth, value));
}

#[test]
fn each_depth_comparison_holds_in_each_format_early_and_late() {
    use Compare::*;
    let cases = [
        (Never, "111"),
        (Less, "211"),
        (Equal, "121"),
        (LessEqual, "221"),
        (Greater, "112"),
        (NotEqual, "212"),
        (GreaterEqual, "122"),
        (Always, "222"),
    ];
    for mut rig in Rig::each([3, 1], 1) {
        for (format, fragment) in [
            (Format::Depth16, PLAIN_FRAGMENT),
            (Format::Depth24, LATE_FRAGMENT),
            (Format::Depth32Float, PLAIN_FRAGMENT),
        ] {
            rig.targets.depth = Some(rig.image(ImageKind::D2, format, 1).into());
            rig.use_shaders(PLAIN_VERTEX, fragment);
            for (compare, row) in cases {
                rig.state.depth = Some(DepthTest { compare: Always, write: true });
                rig.fill(0.5, digit(1));
                rig.state.depth = Some(DepthTest { compare, write: true });
                [0.25, 0.5, 0.75]
                    .into_iter()
                    .enumerate()
                    .for_each(|(x, depth)| column(&mut rig, x, depth, digit(2)));
                rig.assert_picture(&[row]);
            }
        }
    }
}

#[test]
fn a_discarded_fragment_leaves_depth_alone_and_a_written_depth_is_the_one_tested() {
    for mut rig in Rig::each([4, 1], 1) {
        rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
        rig.use_shaders(PLAIN_VERTEX, "in vec4 value; out vec4 color;
            void main() { if (gl_FragCoord.x < 1.0) discard; gl_FragDepth = gl_FragCoord.x / 6.0; color = value; }");
        rig.fill(0.9, digit(1));
        rig.use_shaders(PLAIN_VERTEX, PLAIN_FRAGMENT);
        rig.fill(0.5, digit(2));
        rig.assert_picture(&["2112"]);
    }
}

#[test]
fn one_unit_of_depth_bias_separates_equal_depths() {
    for mut rig in Rig::each([200, 1], 1) {
        for format in [Format::Depth16, Format::Depth24, Format::Depth32Float] {
            rig.targets.depth = Some(rig.image(ImageKind::Renderbuffer, format, 1).into());
            rig.clear([0.0; 4]);
            rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
            for (units, value) in [(0.0, 1), (-1.0, 2), (-1.0, 3)] {
                rig.state.depth_bias = DepthBias { factor: 0.0, units, clamp: 0.0 };
                column(&mut rig, 0, 0.7, digit(value));
                rig.draw(Topology::Triangles, &rig.rectangle([1.0, 0.0, 200.0, 1.0], 0.99, digit(value)));
            }
            rig.assert_picture(&[&"2".repeat(200)]);
        }
    }
}

#[test]
fn each_stencil_operation_changes_the_bits_of_the_write_mask() {
    use StencilOp::*;
    let cases = [
        (Keep, 7, 0xff, 7),
        (Zero, 0xff, 0x0f, 0xf0),
        (Replace, 1, 0xff, 9),
        (Increment, 255, 0xff, 255),
        (Decrement, 0, 0xff, 0),
        (Invert, 1, 0x03, 2),
        (IncrementWrap, 255, 0xff, 0),
        (DecrementWrap, 0, 0xff, 255),
    ];
    for mut rig in Rig::each([1, 1], 1) {
        for (i, (op, before, write_mask, after)) in cases.into_iter().enumerate() {
            rig.use_shaders(PLAIN_VERTEX, [PLAIN_FRAGMENT, LATE_FRAGMENT][i % 2]);
            let face = StencilFace { reference: 9, write_mask, ..StencilFace::default() };
            let (front, depth) = [
                (StencilFace { pass: op, ..face }, Compare::Always),
                (StencilFace { depth_fail: op, ..face }, Compare::Never),
                (StencilFace { fail: op, compare: Compare::Never, ..face }, Compare::Always),
            ][i % 3];
            rig.queue.clear(&rig.targets, &Clear { stencil: Some(before), ..Clear::default() }).unwrap();
            rig.state.stencil = Some(StencilTest { front, back: StencilFace { pass: Zero, ..face } });
            rig.state.depth = Some(DepthTest { compare: depth, write: false });
            rig.fill(0.5, digit(1));
            let front = StencilFace { compare: Compare::Equal, reference: after, ..StencilFace::default() };
            (rig.state.stencil, rig.state.depth) = (Some(StencilTest { front, back: face }), None);
            rig.fill(0.5, digit(2 + i as u8));
            rig.assert_picture(&[&(2 + i).to_string()]);
        }
    }
}

#[test]
fn blending_follows_the_equations() {
    use BlendFactor::*;
    let (s, d, c) =
        ([0.9, 0.3, 0.1, 0.7], [51, 102, 204, 153].map(|byte| byte as f32 / 255.0), [0.5, 0.25, 0.8, 0.2]);
    let inverse = |color: [f32; 4]| color.map(|x| 1.0 - x);
    let factors = [
        (Zero, [0.0; 4]),
        (One, [1.0; 4]),
        (Source, s),
        (OneMinusSource, inverse(s)),
        (SourceAlpha, [s[3]; 4]),
        (OneMinusSourceAlpha, inverse([s[3]; 4])),
        (Destination, d),
        (OneMinusDestination, inverse(d)),
        (DestinationAlpha, [d[3]; 4]),
        (OneMinusDestinationAlpha, inverse([d[3]; 4])),
        (Constant, c),
        (OneMinusConstant, inverse(c)),
        (ConstantAlpha, [c[3]; 4]),
        (OneMinusConstantAlpha, inverse([c[3]; 4])),
        (SourceAlphaSaturate, [0.4, 0.4, 0.4, 1.0]),
    ];
    let ops = [
        BlendOp::Add,
        BlendOp::Subtract,
        BlendOp::ReverseSubtract,
        BlendOp::Add,
        BlendOp::Min,
        BlendOp::Add,
        BlendOp::Max,
    ];
    for mut rig in Rig::each([1, 1], 1) {
        for (format, i) in [Format::Rgba8, Format::Rgba16Float]
            .into_iter()
            .flat_map(|format| (0..15).map(move |i| (format, i)))
        {
            let ((source, sf), (destination, df)) = (factors[i], factors[(i * 4 + 5) % 15]);
            let op = ops[(i + format.bytes()) % 7];
            let equation = BlendEquation { op, source, destination };
            rig.targets.colors[0] = Some(rig.image(ImageKind::Renderbuffer, format, 1).into());
            (rig.state.blend[0], rig.state.blend_color) =
                (Some(Blend { color: equation, alpha: equation }), c);
            rig.clear(d);
            rig.fill(0.5, s);
            for (k, found) in rig.pixels()[0].into_iter().enumerate() {
                let expected = match op {
                    BlendOp::Subtract => s[k] * sf[k] - d[k] * df[k],
                    BlendOp::ReverseSubtract => d[k] * df[k] - s[k] * sf[k],
                    BlendOp::Min => s[k].min(d[k]),
                    BlendOp::Max => s[k].max(d[k]),
                    _ => s[k] * sf[k] + d[k] * df[k],
                };
                assert!(
                    (f32::from(found) - expected.clamp(0.0, 1.0) * 255.0).abs() < 0.7,
                    "{equation:?} on {format:?}: {found} in {k}"
                );
            }
        }
    }
}

#[test]
fn the_colour_mask_and_the_scissor_limit_draws_and_clears() {
    for mut rig in Rig::each([70, 1], 1) {
        for kind in [ImageKind::Renderbuffer, ImageKind::D2] {
            rig.targets.colors[0] = Some(rig.image(kind, Format::Rgba8, 1).into());
            rig.clear([0.2; 4]);
            rig.state.color_mask[0] = [true, false, false, true];
            rig.fill(0.5, [0.4; 4]);
            let (colors, scissor) =
                ([Some(Color::Float([1.0; 4])); 8], Some(Rect { x: 3, y: 0, width: 63, height: 1 }));
            rig.queue
                .clear(
                    &rig.targets,
                    &Clear {
                        colors,
                        scissor,
                        color_mask: [[true, true, false, false]; _],
                        ..Clear::default()
                    },
                )
                .unwrap();
            let expected =
                (0..70).map(|x| if (3..66).contains(&x) { [255, 255, 51, 102] } else { [102, 51, 51, 102] });
            assert_eq!(rig.pixels(), expected.collect::<Vec<_>>());
        }
    }
}

#[test]
fn coverage_masks_keep_their_share_of_the_samples() {
    for mut rig in Rig::each([3, 1], 4) {
        for (x, invert) in [false, true].into_iter().enumerate() {
            rig.state.sample_coverage = Some(SampleCoverage { share: 0.25, invert });
            column(&mut rig, x, 0.5, digit(8));
        }
        (rig.state.sample_coverage, rig.state.alpha_to_coverage) = (None, true);
        column(&mut rig, 2, 0.5, [8.0 / 255.0, 0.0, 0.0, 0.5]);
        rig.assert_picture(&["264"]);
    }
}

#[test]
fn the_samples_that_pass_are_counted_even_if_they_are_hidden_later() {
    for samples in [1, 4] {
        for mut rig in Rig::each([130, 70], samples) {
            let query = rig.queue.begin_query(quadrille_runtime::Counter::SamplesPassed);
            rig.fill(0.5, digit(1));
            rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
            [0.5, 0.4, 0.6].into_iter().for_each(|depth| rig.fill(depth, digit(1)));
            rig.use_shaders(PLAIN_VERTEX, "void main() { if (gl_FragCoord.x > 10.0) discard; }");
            rig.fill(0.1, digit(1));
            rig.queue.end_query(&query);
            assert_eq!(rig.queue.query_result(&query), u64::from(samples) * (3 * 130 * 70 + 10 * 70));
        }
    }
}

#[test]
fn an_opaque_run_shades_only_what_stays_visible() {
    for mut rig in Rig::each([64, 64], 1) {
        rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
        [0.9, 0.7, 0.8, 0.5].into_iter().for_each(|depth| rig.fill(depth, [depth; 4]));
        assert_eq!(rig.pixels(), [[128; 4]; 64 * 64]);
        assert_eq!(rig.queue.take_statistics().fragments, 64 * 64);
    }
}
