//! The state around the fragment shader that desktop OpenGL adds.

use quadrille_glsl::{LinkOptions, Stage};
use quadrille_runtime::{ComponentType, Components, PixelFormat};
use quadrille_types::{
    AlphaTest, BlendFactor, Compare, DepthTest, Format, ImageKind, LogicOp, Origin, Topology,
};

use super::rig::{Rig, blend, digit};

const VERTEX: &str = "#version 330 compatibility
    layout(location = 0) in vec4 position; layout(location = 1) in vec4 given;
    void main() {
        gl_Position = position; gl_FrontColor = given; gl_BackColor = 2.0 * given; gl_TexCoord[1] = given;
    }";

fn use_fragment(rig: &mut Rig, body: &str) {
    let fragment = format!("#version 330 compatibility\n{body}");
    rig.use_stages(&[(Stage::Vertex, VERTEX), (Stage::Fragment, &fragment)], &LinkOptions::default());
}

fn bytes(color: [u8; 4]) -> [f32; 4] {
    color.map(|byte| f32::from(byte) / 255.0)
}

#[test]
fn colours_are_flat_two_sided_and_clamped_when_the_state_says_so() {
    for mut rig in Rig::each([2, 1], 1) {
        use_fragment(&mut rig, "void main() { gl_FragColor = gl_Color * (4.0 / 255.0); }");
        let quad =
            [[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]].map(|[x, y]| rig.at([x, y, 0.5], [x / 2.0; 4]));
        let cases = [
            ([false, false, false], "13"),
            ([true, false, false], "44"),
            ([false, true, false], "26"),
            ([false, true, true], "13"),
        ];
        for ([flat, two_sided, clamped], picture) in cases {
            rig.state.colors = quadrille_types::VertexColors { clamped, flat, two_sided };
            rig.draw(Topology::Quads, &quad);
            rig.assert_picture(&[picture]);
        }
    }
}

#[test]
fn a_sprite_replaces_the_chosen_coordinates_from_either_origin() {
    for mut rig in Rig::each([2, 2], 1) {
        use_fragment(
            &mut rig,
            "void main() { gl_FragColor = vec4(dot(gl_TexCoord[1], vec4(2, 6, 9, 1)) / 255.0); }",
        );
        rig.state.points.size = 2.0;
        let cases = [
            (0b01, Origin::UpperLeft, ["11", "11"]),
            (0b10, Origin::UpperLeft, ["34", "67"]),
            (0b10, Origin::LowerLeft, ["67", "34"]),
        ];
        for (coord_replace, origin, picture) in cases {
            (rig.state.points.coord_replace, rig.state.points.origin) = (coord_replace, origin);
            rig.draw(Topology::Points, &[rig.at([1.0, 1.0, 0.5], [0.0, 0.0, 0.0, 1.0])]);
            rig.assert_picture(&picture);
        }
    }
}

#[test]
fn a_fragment_that_fails_the_alpha_test_writes_no_depth_and_hides_nothing() {
    for mut rig in Rig::each([4, 1], 1) {
        rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
        rig.fill(0.9, digit(1));
        rig.state.alpha_test = Some(AlphaTest { compare: Compare::Greater, reference: 0.5 });
        let ramp = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [0.0, 1.0]];
        rig.draw(Topology::Quads, &ramp.map(|[x, y]| rig.at([x, y, 0.1], [2.0 / 255.0, 0.0, 0.0, x / 4.0])));
        rig.assert_picture(&["1122"]);
        rig.fill(0.5, digit(3));
        rig.assert_picture(&["3322"]);
    }
}

#[test]
fn each_logic_operation_has_its_truth_table() {
    use LogicOp::*;
    // OpenGL numbers the operations by their results for (s, d) = (1, 1), (1, 0), (0, 1) and (0, 0).
    let ops = [
        Clear,
        And,
        AndReverse,
        Copy,
        AndInverted,
        Noop,
        Xor,
        Or,
        Nor,
        Equivalent,
        Invert,
        OrReverse,
        CopyInverted,
        OrInverted,
        Nand,
        Set,
    ];
    let mut rig = Rig::each([1, 1], 1).last().unwrap();
    rig.state.blend[0] = blend(BlendFactor::Zero, BlendFactor::Zero);
    for (table, op) in (0..).zip(ops) {
        rig.state.logic_op = Some(op);
        rig.clear(bytes([0x55; 4]));
        rig.fill(0.5, bytes([0x33; 4]));
        assert_eq!(rig.pixels(), [[0x11 * table; 4]], "{op:?}");
    }
}

#[test]
fn the_second_colour_weights_the_blend() {
    for mut rig in Rig::each([1, 1], 1) {
        use_fragment(
            &mut rig,
            "layout(location = 0, index = 0) out vec4 first; layout(location = 0, index = 1) out vec4 second;
            void main() { first = vec4(1); second = vec4(0.2, 0.4, 0.6, 0.8); }",
        );
        rig.clear(bytes([100; 4]));
        rig.state.blend[0] = blend(BlendFactor::Source1, BlendFactor::OneMinusSource1Alpha);
        rig.fill(0.5, [0.0; 4]);
        assert_eq!(rig.pixels(), [[71, 122, 173, 224]]);
    }
}

#[test]
fn each_target_has_its_own_blend_switch_and_mask() {
    for mut rig in Rig::each([1, 1], 1) {
        use_fragment(&mut rig, "void main() { gl_FragColor = gl_Color; }");
        rig.targets.colors[1] = Some(rig.image(ImageKind::Renderbuffer, Format::Rgba8, 1).into());
        rig.clear(bytes([10; 4]));
        (rig.state.blend[1], rig.state.color_mask[0]) =
            (blend(BlendFactor::One, BlendFactor::One), [true, false, true, false]);
        rig.fill(0.5, bytes([5; 4]));
        assert_eq!(rig.pixels(), [[5, 10, 5, 10]]);
        rig.targets.colors.swap(0, 1);
        assert_eq!(rig.pixels(), [[15; 4]]);
    }
}

#[test]
fn the_sample_mask_and_alpha_to_one_apply_only_while_multisampling() {
    for mut rig in Rig::each([2, 1], 4) {
        (rig.state.sample_mask, rig.state.alpha_to_one) = (0b0110, true);
        let color = bytes([200, 0, 0, 8]);
        rig.draw(Topology::Triangles, &rig.rectangle([0.0, 0.0, 1.0, 1.0], 0.5, color));
        assert_eq!(rig.pixels(), [[100, 0, 0, 128], [0; 4]]);
        rig.state.multisample = false;
        rig.draw(Topology::Triangles, &rig.rectangle([0.4, 0.0, 1.4, 1.0], 0.5, color));
        assert_eq!(rig.pixels(), [[200, 0, 0, 8], [0; 4]]);
    }
}

#[test]
fn colours_are_clamped_for_a_float_target_and_encoded_for_an_srgb_one_on_request() {
    for mut rig in Rig::each([1, 1], 1) {
        rig.targets.colors[0] = Some(rig.image(ImageKind::Renderbuffer, Format::Rgba32Float, 1).into());
        for (clamps, expected) in [(false, [-1.0, 0.5, 3.0, 1.0]), (true, [0.0, 0.5, 1.0, 1.0])] {
            rig.state.clamp_fragment_colors = clamps;
            rig.fill(0.5, [-1.0, 0.5, 3.0, 1.0]);
            assert_eq!(
                rig.read::<[f32; 4]>(PixelFormat::Plain(Components::Rgba, ComponentType::Float)),
                [expected]
            );
        }
        rig.targets.colors[0] = Some(rig.image(ImageKind::Renderbuffer, Format::Srgba8, 1).into());
        for (srgb_write, expected) in [(true, 124), (false, 51)] {
            rig.state.srgb_write = srgb_write;
            rig.fill(0.5, [0.2; 4]);
            assert_eq!(rig.pixels(), [[expected, expected, expected, 51]]);
        }
    }
}
