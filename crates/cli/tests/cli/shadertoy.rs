//! Shadertoy's wrapper, its exports, and folders of its tabs.

use serde_json::{Value, json};

use crate::{Folder, as_people_save, decode};

/// Counts frames in red, and keeps a number that no byte could hold in alpha.
const COUNTER: &str = "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy) + vec4(STEP, 0, 0, -1e6); }";
/// Shows the counter, its alpha, and the frame that the second buffer has copied.
const IMAGE: &str = "void mainImage(out vec4 c, vec2 p) {
    vec4 a = texelFetch(iChannel0, ivec2(p), 0), b = texelFetch(iChannel1, ivec2(p), 0);
    c = vec4(a.r, a.a / -1e6, b.r, 0) / 255.0;
}";
const COPY: &str = "void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0); }";

fn pass(kind: &str, output: Value, code: &str, inputs: Value) -> Value {
    json!({ "type": kind, "name": "", "code": code, "inputs": inputs, "outputs": [{ "id": output, "channel": 0 }] })
}

/// Buffer A copies Buffer B, which counts, so A lags by a frame.
fn counting_passes(a: Value, b: Value, kind: &str) -> Value {
    let input = |channel: u32, id: &Value| json!({ "channel": channel, "id": id, kind: "buffer" });
    json!([
        pass("image", json!(37), IMAGE, json!([input(0, &b), input(1, &a)])),
        pass("buffer", b.clone(), COUNTER, json!([input(0, &b)])),
        pass("buffer", a, COPY, json!([input(0, &b)])),
        { "type": "common", "code": "#define STEP 2", "inputs": [], "outputs": [] },
    ])
}

fn with_input(code: &str, input: Value) -> String {
    let code = format!("void mainImage(out vec4 c, vec2 p) {{ c = {code}; }}");
    json!({ "renderpass": [pass("image", json!(37), &code, json!([input]))] }).to_string()
}

#[test]
fn the_wrapper_follows_the_preprocessor() {
    let folder = Folder::new();
    let main = "void mainImage(out vec4 c, in vec2 p)";
    let body = "{ c = vec4(51, 102, 153, 0) / 255.0; }\n";
    for source in [
        format!("{main}{body}#ifdef OTHER_HOST\nuniform float iTime;\nvoid main() {{}}\n#endif"),
        format!("#if 0\n#version 120\n#extension GL_none : require\n#endif\n{main}{body}"),
        format!("#define iTime (iTime * 0.5)\n{main} {{ c = vec4(0.2, 0.4, 0.3 * iTime, 1); }}"),
        format!("#define main() mainImage(out vec4 c, vec2 p)\nvoid main() {body}"),
        format!("#define HW_PERFORMANCE 0\n#if !HW_PERFORMANCE\n{main}{body}#endif"),
        format!("#if HW_PERFORMANCE && __VERSION__ == 300\n{main}{body}#endif"),
        format!("void mainImage(inout vec4 c, const vec2 p) {body}#define vec4 broken\n#define main broken"),
        format!("precision mediump float;\nvoid f() {{ precision lowp float; }}\n{main}{body}"),
        format!("float f(sampler3D volume) {{ return 0.0; }}\n{main}{body}"),
        "#define mainImage(c, p) c = vec4(0.2, 0.1 * iTime, 0.6, 0)".into(),
        // The site's `main` comes first, so it calls the function and not what the macro names.
        format!(
            "void inner(out vec4 c, vec2 p);\n{main} {{ inner(c, p); c *= 0.5; }}\n#define mainImage inner\n{main} {{ c = vec4(0.4, 0.8, 1.2, 0); }}"
        ),
    ] {
        folder.write("a.frag", &source);
        assert_eq!(*folder.render("a.frag --size 1x1 --time 4"), [51, 102, 153, 255], "{source}");
    }
}

#[test]
fn a_channel_s_type_follows_from_its_use() {
    let folder = Folder::new();
    folder.write(
        "a.frag",
        "vec4 f(sampler3D volume) { return texture(volume, vec3(0)); }
        void mainImage(out vec4 c, vec2 p) {
            c = texture(iChannel0, p.xyx) + texture(iChannel1, p) + texelFetch(iChannel2, ivec3(0), 0) + f(iCh3.sampler);
        }",
    );
    let report: Value = serde_json::from_slice(&folder.succeed("check --json --link a.frag")).unwrap();
    let uniforms = report["program"]["reflection"]["uniforms"].as_array().unwrap();
    let types: Vec<_> =
        uniforms.iter().filter_map(|it| it["type"].as_str()).filter(|it| it.starts_with("sampler")).collect();
    assert_eq!(types, ["samplerCube", "sampler2D", "sampler3D", "sampler3D"]);
    folder.write("b.frag", "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p.xyx) + typo; }");
    assert_eq!(
        crate::messages(&folder.run("check b.frag --format short")),
        "b.frag:1:70: error: unknown variable `typo`\n"
    );
}

#[test]
fn the_site_s_assertions_channels_and_mouse_are_there() {
    let folder = Folder::new();
    folder.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(1); st_assert(p.x > 4.0, int(p.x)); st_assert(p.x > 2.0); }");
    let colours = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255, 255, 0, 255], [255; 4]];
    assert_eq!(*folder.render("a.frag --size 5x1"), *colours.as_flattened());

    folder.write_column("t.png", &[[9; 4]; 5]);
    folder.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(255.0 * texture(iCh1.sampler, p).r, iCh1.size.y, iCh1.loaded, 0) / 255.0; }");
    assert_eq!(*folder.render("a.frag --size 1x1 -t iChannel1=t.png"), [9, 5, 1, 255]);

    folder.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = (iMouse.xzww + 100.0) / 255.0; }");
    for (options, expected) in
        [("8,9", [108, 108, 109]), ("8,9 --time 1", [108, 108, 91]), ("1,2,-3,-4", [101, 97, 96])]
    {
        assert_eq!(folder.render(&format!("a.frag --size 1x1 --mouse {options}")).as_raw()[..3], expected);
    }
}

#[test]
fn buffers_feed_back_in_floats_and_replay_from_frame_0() {
    let folder = Folder::new();
    let api = json!({ "Shader": { "renderpass": counting_passes(json!(257), json!(258), "ctype") } });
    let export = json!([{ "renderpass": counting_passes(json!("4dXGR8"), json!("XsXGR8"), "type") }]);
    let mut forms = as_people_save(&format!("{export:#}"), "");
    forms.retain(|(how, _)| !["no-break spaces", "Latin-1", "Shift JIS"].contains(how));
    for (how, bytes) in forms.into_iter().chain([("the API", api.to_string().into())]) {
        folder.write("a.json", bytes);
        assert_eq!(*folder.render("a.json --size 1x1 --fps 4 --time 1"), [10, 5, 8, 255], "{how}");
    }
    folder.succeed("render a.json --size 1x1 --frames 3..5 -o film/%d.png");
    assert_eq!(
        [3, 4].map(|n| decode(&folder.read(&format!("film/{n}.png")))[(0, 0)].0),
        [[8, 4, 6, 255], [10, 5, 8, 255]]
    );
}

#[test]
fn a_folder_of_tabs_draws_as_an_export_does() {
    let folder = Folder::new();
    folder.write("toy/Common.glsl", "#define STEP 2");
    folder.write("toy/buffer_a.frag", format!("// iChannel0: Buffer B\n{COPY}"));
    folder.write("toy/Buffer B.glsl", format!("// iChannel0 = bufB, nearest\n{COUNTER}"));
    folder.write("toy/image.frag", format!("// iChannel0: Buffer B\n// iChannel1: buffer_a.frag\n{IMAGE}"));
    assert_eq!(*folder.render("toy --size 1x1 --fps 4 --time 1"), [10, 5, 8, 255]);
    folder.write("toy/Common.glsl", "\nfloat x = y;");
    folder.assert_refused("render toy -o a.png", 1, "Common.glsl:2:11");
    folder.write("toy/image.frag", format!("// iChannel0: Buffer D\n{IMAGE}"));
    folder.assert_refused("check toy", 1, "image.frag:1: the folder has no tab Buffer D");
}

#[test]
fn cube_a_is_drawn_in_the_directions_that_sample_it() {
    let folder = Folder::new();
    folder.write(
        "toy/cube_a.frag",
        "void mainCubemap(out vec4 c, vec2 p, vec3 from, vec3 to) { c = vec4(from + to, iResolution.x); }",
    );
    let image = "// iChannel0: Cube A
        void mainImage(out vec4 c, vec2 p) {
            vec3 to = normalize(sin(p.x * vec3(1.3, 2.9, 4.7)));
            c = vec4(distance(textureLod(iChannel0, to, 0.0), vec4(to, 1024)) < 0.002);
        }";
    folder.write("toy/image.frag", image);
    assert!(folder.render("toy --size 64x1").iter().all(|&byte| byte == 255));
}

#[test]
fn the_site_s_textures_are_read_from_a_folder_or_imitated() {
    let folder = Folder::new();
    let (red, green) = ([255, 0, 0, 255], [0, 255, 0, 255]);
    folder.write_column("media/two.png", &[red, green]);
    for (flip, wrap, expected) in
        [("true", "repeat", green), ("false", "repeat", red), ("true", "clamp", red)]
    {
        let sampler = json!({ "filter": "nearest", "wrap": wrap, "vflip": flip });
        let input =
            json!({ "channel": 2, "type": "texture", "filepath": "/media/a/two.png", "sampler": sampler });
        folder.write("a.json", with_input("texture(iChannel2, vec2(1.4))", input));
        assert_eq!(*folder.render("a.json --size 1x1 --media media"), expected);
    }
    for (kind, file, size) in [
        ("texture", "0a405623.png", [64, 64, 1]),
        ("volume", "new.bin", [32; 3]),
        ("cubemap", "0681c014.png", [64, 64, 1]),
    ] {
        let input = json!({ "channel": 0, "ctype": kind, "src": format!("/media/a/{file}") });
        folder.write("a.json", with_input("iChannelResolution[0].xyzz / 255.0", input));
        assert_eq!(folder.render_with_warning("a.json --size 1x1", file).as_raw()[..3], size);
    }
}

#[test]
fn a_faulty_export_is_refused_with_the_cause() {
    let folder = Folder::new();
    for (text, cause) in [
        (with_input("typo", json!({ "channel": 0, "type": "keyboard" })), "a.json#Image:1:42"),
        (with_input("c", json!({ "channel": 4 })), "Image, channel 4: there are four"),
        (with_input("c", json!({ "channel": 0, "type": "buffer", "id": 9 })), "no buffer has the id 9"),
        (
            with_input("c\n#include \"a.json\"\n", json!({ "channel": 0, "type": "keyboard" })),
            "may read no file",
        ),
        (json!({ "renderpass": [] }).to_string(), "no Image tab"),
        ("{ \"renderpass\": [".into(), "a.json as an export of Shadertoy: EOF"),
    ] {
        folder.write("a.json", text);
        folder.assert_refused("render a.json -o a.png", 1, cause);
    }
}
