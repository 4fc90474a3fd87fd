//! What loads and what does not. The tests of the `gl` crate run the programs.

use std::sync::Arc;

use quadrille_arb::parameter::{Color, Face, LightProperty, Matrix, Modifier, Parameter};
use quadrille_arb::{Assembled, Error, Target, Usage, assemble};
use quadrille_shader::{LinkOptions, PerStage, link};

fn text(target: Target, body: &str) -> String {
    format!("!!ARB{}p1.0\n{body}\nEND", if target == Target::Vertex { 'v' } else { 'f' })
}

fn load(target: Target, body: &str) -> Result<Assembled, Error> {
    assemble(text(target, body).as_bytes(), target)
}

/// Each `^` marks where the error must be reported.
#[track_caller]
fn assert_refused(target: Target, cases: &[(&str, &str)]) {
    for (marked, cause) in cases {
        let error = load(target, &marked.replace('^', "")).expect_err(marked);
        let whole = text(target, marked);
        assert_eq!(error.position, whole.find('^').unwrap_or(whole.len()), "{marked}: {error}");
        assert!(error.to_string().contains(cause), "{marked}: {error}");
    }
}

#[test]
fn a_wrong_vertex_program_is_refused_at_its_mistake() {
    assert_refused(
        Target::Vertex,
        &[
            ("TEMP a, ^a;", "line 2, column 9: `a` is declared twice"),
            ("TEMP ^MOV;", "cannot be the name"),
            ("MOV ^a, 1;", "not declared"),
            ("TEMP a; ^SIN a, a.x;", "expected an instruction"),
            ("TEMP a; ^MOV_SAT a, a;", "expected an instruction"),
            ("TEMP a; MOV a.^yx, a;", "in order"),
            ("TEMP a; MOV a, a.^rgba;", "swizzle"),
            ("TEMP a; MOV a, a.^xy;", "swizzle"),
            ("TEMP a; RCP a, a^;", "scalar"),
            ("PARAM p = 1; MOV ^p, 2;", "can be written"),
            ("OUTPUT o = result.color; MOV o, ^o;", "cannot be read"),
            ("PARAM p[^2] = { state.matrix.mvp };", "given 4 elements"),
            ("PARAM p[] = { program.env[^3..1] };", "backwards"),
            ("PARAM p[] = { 1, 2 }; MOV result.color, p[^2];", "below 2"),
            ("PARAM p = state.light[^8].diffuse;", "below 8"),
            ("ATTRIB a = vertex.texcoord[1]; ATTRIB b = ^vertex.attrib[9];", "twin"),
            ("OPTION ARB_position_invariant; MOV ^result.position, 1;", "invariant"),
            ("OPTION ^ARB_fog_exp;", "not supported"),
            (
                "ADDRESS a; PARAM p[] = { state.fog.color, state.fog.color }; MOV result.color, p[a.x];",
                "twice",
            ),
        ],
    );
}

#[test]
fn a_wrong_fragment_program_is_refused_at_its_mistake() {
    let temporaries: Vec<_> = (0..256).map(|index| format!("t{index}")).collect();
    let too_many = format!("OPTION ARB_fog_exp; TEMP {};", temporaries.join(", "));
    assert_refused(
        Target::Fragment,
        &[
            ("^ADDRESS a;", "expected an instruction"),
            ("OPTION ARB_fog_exp; OPTION ^ARB_fog_linear;", "contradicts"),
            ("TEMP a; MOV a, a.^xyba;", "swizzle"),
            ("TEMP a; SWZ a, a, x, 1, -^g, 0;", "same set"),
            ("TEMP a; TEX a, a, texture[1], 2D; TXP a, a, texture[1], ^RECT;", "two targets"),
            ("TEMP a; TEX a, a, texture, ^SHADOW2D;", "no texture target"),
            ("MOV result.color^[1], 1;", "expected `,`"),
            (&too_many, "256 temporaries, and the limit is 255"),
        ],
    );
}

#[test]
fn relative_arrays_come_first_and_other_state_is_bound_once() {
    let body = "
        ADDRESS a; TEMP t;
        PARAM unused = state.point.size;
        PARAM table[] = { program.local[4..5], -2.5e1, state.matrix.texture[2].invtrans.row[3] };
        MAD t, state.lightprod[1].back.specular.x, table[a.x - 1], program.local[5];
        MAD t, state.light[7].spot.direction, state.lightprod[1].back.specular, { 1, .5 };";
    let both = Modifier { inverse: true, transpose: true };
    let expected = [
        Parameter::Local(4),
        Parameter::Local(5),
        Parameter::Constant([(-25f32).to_bits(); 4]),
        Parameter::MatrixRow(Matrix::Texture(2), both, 3),
        Parameter::LightProduct(1, Face::Back, Color::Specular),
        Parameter::Light(7, LightProperty::SpotDirection),
    ];
    assert_eq!(load(Target::Vertex, body).unwrap().parameters, expected);
}

const FRAGMENT: &str = "
    OPTION ARB_fog_exp2; OPTION ARB_draw_buffers;
    TEMP a, b; ALIAS c = a; # A comment.
    TEX a, fragment.texcoord[2], texture[3], CUBE;
    TXB_SAT b.rg, fragment.color.secondary, texture, 1D;
    TXP b, c, texture[3], CUBE;
    KIL -b.a;
    LRP result.color[1], 0.5, { 0.5, 0.5, 0.5, 0.5 }, state.texenv.color;
    SWZ result.depth.z, fragment.position, 0, 1, -w, x;";

#[test]
fn resources_are_counted_as_the_specification_says() {
    let program = load(Target::Fragment, FRAGMENT).unwrap();
    let expected = Usage {
        instructions: 6,
        texture_instructions: 4,
        texture_indirections: 3,
        temporaries: 2,
        parameters: 2,
        attributes: 3,
        address_registers: 0,
    };
    assert_eq!((program.usage, program.texture_units), (expected, vec![0, 3]));
}

#[test]
fn any_damage_to_a_program_gives_an_error_or_a_tree_that_links() {
    let original = text(Target::Fragment, FRAGMENT).into_bytes();
    let mut loaded = 0;
    for at in 0..original.len() {
        assert!(assemble(&original[..at], Target::Fragment).is_err());
        for byte in *b" .9e[;\xff" {
            let mut damaged = original.clone();
            damaged[at] = byte;
            let Ok(program) = assemble(&damaged, Target::Fragment) else { continue };
            let module = Arc::new(program.module);
            let modules = PerStage::from_fn(|stage| (stage == module.stage).then(|| module.clone()));
            assert!(link(&modules, &LinkOptions::default()).is_ok());
            loaded += 1;
        }
    }
    assert!(loaded > 100, "only {loaded} loaded");
}
