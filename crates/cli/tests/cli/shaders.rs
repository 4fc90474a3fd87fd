//! Shaders over the whole frame.

use crate::{Folder, as_people_save, decode};

const GRADIENT: &str = "void mainImage(out vec4 color, in vec2 at) {
    color = vec4(at / iResolution.xy, iTime / 255.0, 0.0); // Alpha is ignored.
}
";

#[test]
fn a_shadertoy_shader_fills_an_upright_png() {
    let folder = Folder::new();
    folder.write("a.frag", GRADIENT);
    folder.succeed("render a.frag -o a.png --size 2x4 --time 7");
    let picture = decode(&folder.read("a.png"));
    assert_eq!(picture.dimensions(), (2, 4));
    assert_eq!([picture[(0, 0)].0, picture[(1, 3)].0], [[64, 223, 7, 255], [191, 32, 7, 255]]);
    assert_eq!(folder.names(), ["a.frag", "a.png"]);
}

#[test]
fn shadertoy_s_uniforms_have_their_values() {
    let folder = Folder::new();
    folder.write_column("t.png", &[[0; 4]; 5]);
    let checks = "iResolution == vec3(3, 1, 1) && iTime == 2.5 && iTimeDelta == 0.25 && iFrameRate == 4.0 && iFrame == 10
        && iMouse.xy == vec2(8, 9) && iDate.w == 2.5 && iSampleRate == 44100.0 && iChannelTime[3] == 2.5
        && iChannelResolution[2] == vec3(1, 5, 1) && textureSize(iChannel2, 0) == ivec2(1, 5)";
    folder.write("a.frag", format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4({checks}); }}"));
    let picture = folder.render("a.frag --size 3x1 --time 2.5 --fps 4 --mouse 8,9 --texture iChannel2=t.png");
    assert_eq!(picture[(0, 0)].0, [255; 4]);
}

#[test]
fn each_dialect_of_a_shader_draws_the_same() {
    let folder = Folder::new();
    folder.write("a.frag", GRADIENT);
    let expected = folder.render("a.frag --size 4x4 --time 3");
    let dialects = [
        format!("#version 300 es\n{GRADIENT}"),
        format!("layout(std140) uniform Inputs {{ vec3 iResolution; float iTime; }};\n{GRADIENT}"),
        format!("#version 100\n#extension GL_OES_standard_derivatives : enable\n{GRADIENT}"),
        format!("// A title.\n#version 330 core\nuniform float iTime;\n{GRADIENT}"),
        format!("{GRADIENT}void main() {{ mainImage(gl_FragColor, gl_FragCoord.xy); gl_FragColor.a = 1.0; }}"),
        "#ifdef GL_ES\nprecision mediump float;\n#endif\nuniform vec2 u_resolution, u_mouse; uniform float u_time;
            void main() { gl_FragColor = vec4(gl_FragCoord.xy / u_resolution + u_mouse, u_time / 255.0, 1.0); }"
            .into(),
        "uniform float time; varying vec2 vUv; void main() { gl_FragColor = vec4(vUv, time / 255.0, 1); }".into(),
        "#version 400\nin vec2 anything; in vec3 v_texcoord; out vec4 c;
            void main() { c = vec4(anything.x, v_texcoord.y, 3 / 255.0, 1); }"
            .into(),
    ];
    for source in dialects {
        folder.write("b.frag", &source);
        assert_eq!(folder.render("b.frag --size 4x4 --time 3"), expected, "{source}");
    }
}

#[test]
fn a_file_as_people_save_it_draws_the_same() {
    let folder = Folder::new();
    folder.write("a.frag", GRADIENT);
    let expected = folder.render("a.frag --size 4x4");
    for (how, bytes) in as_people_save(GRADIENT, "//") {
        folder.write("b.frag", bytes);
        assert_eq!(folder.render("b.frag --size 4x4"), expected, "{how}");
    }
    for name in ["c.FRAG", "c.glsl", "c.fs", "c.txt", "c"] {
        folder.write(name, GRADIENT);
        assert_eq!(folder.render(&format!("{name} --size 4x4")), expected, "{name}");
    }
}

#[test]
fn a_vertex_shader_is_known_by_its_suffix_or_its_text() {
    let folder = Folder::new();
    folder.write("a.glsl", "void main() { gl_FragColor = vec4(1); }");
    for name in ["left.VS", "left.vert.glsl", "left.glsl"] {
        folder
            .write(name, "attribute vec2 p; void main() { gl_Position = vec4(p.x * 0.5 - 0.5, p.y, 0, 1); }");
        for files in [format!("a.glsl {name}"), format!("{name} a.glsl")] {
            let picture = folder.render(&format!("{files} --size 2x1 --background 0,0,1,0"));
            assert_eq!(*picture, [255, 255, 255, 255, 0, 0, 255, 0]);
        }
    }
}

#[test]
fn a_vertex_shader_can_make_its_own_vertices() {
    let folder = Folder::new();
    folder.write("a.frag", "#version 330\nout vec4 c; void main() { c = vec4(1); }");
    folder.write("a.vert", "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID - 0.75, 0, 0, 1); }");
    let picture = folder.render("a.frag a.vert --size 4x1 --vertices 2 --topology points");
    assert_eq!(picture.pixels().map(|pixel| pixel[0]).collect::<Vec<_>>(), [255, 0, 255, 0]);
}

#[test]
fn options_set_uniforms_of_every_type() {
    let folder = Folder::new();
    let source = "uniform vec4 tint; uniform int n[2]; uniform bool on; uniform mat2 m; uniform Block { uint u; };
        void mainImage(out vec4 c, vec2 p) { c = tint * tint.a * vec4(on && n[1] == -3 && m[1][0] == 3.0 && u == 7u && iTime == 9.0); }";
    folder.write("a.frag", source);
    let options = "-u tint=#ff8000 -u n=1,-3 -u on=true --uniform m=mat2(1,2,3,4) -u u=7 -u iTime=9";
    assert_eq!(*folder.render(&format!("a.frag --size 1x1 {options}")), [255, 128, 0, 255]);
}

#[test]
fn a_texture_is_upright_and_six_are_a_cube() {
    let folder = Folder::new();
    let column = [[255, 0, 0, 255], [0, 255, 0, 255]];
    folder.write_column("t.png", &column);
    folder.write(
        "a.frag",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy); }",
    );
    assert_eq!(*folder.render("a.frag --size 1x2 -t iChannel0=t.png"), *column.as_flattened());

    folder.write_column("r.png", &column[..1]);
    folder.write_column("g.png", &column[1..]);
    folder.write("b.frag", "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, vec3(0, -1, 0)); }");
    assert_eq!(
        *folder.render("b.frag --size 1x1 -t iChannel0=r.png,r.png,r.png,g.png,r.png,r.png"),
        column[1]
    );
}

#[test]
fn what_nothing_supplies_is_named_in_a_warning() {
    let folder = Folder::new();
    let source = "uniform float speed, spare; uniform sampler2D noise; varying float heat;
        void main() { gl_FragColor = texture2D(noise, vec2(0)) + speed + heat; }";
    folder.write("a.frag", source);
    folder.write(
        "a.vert",
        "attribute vec4 position; attribute float mass; varying float heat;
        void main() { gl_Position = position; heat = mass; }",
    );
    for warning in ["the uniform `speed`", "the uniform `noise`", "the input `heat`", "`spare` is not used"] {
        assert_eq!(*folder.render_with_warning("a.frag --size 1x1 -u spare=1", warning), [0, 0, 0, 255]);
    }
    folder.render_with_warning("a.frag a.vert --size 1x1", "the attribute `mass`");
}

#[test]
fn the_gallery_is_the_same_on_every_back_end() {
    let folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/shaders")).unwrap() {
        folder.write("a.frag", std::fs::read(entry.unwrap().path()).unwrap());
        let first = folder.render("a.frag --size 48x27 --threads 1");
        assert!(first.pixels().collect::<std::collections::HashSet<_>>().len() > 300);
        for backend in quadrille::Backend::supported() {
            assert!(
                folder.render(&format!("a.frag --size 48x27 --threads 3 --backend {backend}")) == first,
                "{backend}"
            );
        }
    }
}
