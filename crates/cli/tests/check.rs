//! `quadrille check`, driven from outside.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

const FILES: [(&str, &str); 15] = [
    (
        "a.vert",
        "#version 330 core\nlayout(location = 2) in vec4 p; out vec2 uv; uniform B { float f; mat4 m; };
         void main() { gl_Position = m * p; uv = p.xy; }",
    ),
    (
        "a.FS",
        "#version 330\nin vec2 uv; out vec4 c; uniform float gain[2]; void main() { c = vec4(sqrt(uv), gain[1], 1); }",
    ),
    ("other.frag", "#version 330\nin vec3 uv; void main() { uv; }"),
    ("library.frag", "float twice(float x) { return 2.0 * x; }"),
    ("typo.frag", "#version 330\nuniform float gain;\nfloat f() { return gian; }"),
    ("toy.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(p / iResolution.xy, iTime, 1); }"),
    ("shader.txt", "attribute vec4 p;"),
    ("lines.geom", "#version 150"),
    ("plain.vert", "#version 430\nvoid main() { gl_Position = vec4(1); }"),
    ("cut.tesc", "#version 430\nlayout(vertices = 3) out; void main() { gl_TessLevelInner[0] = 2; }"),
    ("cut.tese", "#version 430\nlayout(quads) in; void main() { gl_Position = gl_TessCoord.xyzz; }"),
    (
        "sum.comp",
        "#version 430\nlayout(local_size_x = 4) in; buffer B { int n; }; layout(r32i) uniform iimage2D i;
        void main() { n += imageLoad(i, ivec2(0)).x; }",
    ),
    ("unnamed.glsl", "#version 310 es\nlayout(local_size_x = 4) in; shared int n; void main() {}"),
    ("fixed.vert", "void main() { gl_Position = ftransform(); }"),
    ("nested.vert", "int x = ((((1))));"),
];

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn check(arguments: &str) -> Run {
    let test = std::thread::current().name().unwrap_or("check").to_owned();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, text) in FILES {
        std::fs::write(folder.join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_quadrille"));
    let output =
        command.current_dir(folder).arg("check").args(arguments.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

#[test]
fn the_exit_code_tells_valid_from_invalid_from_a_wrong_call() {
    for (arguments, code, message) in [
        ("a.vert a.FS library.frag toy.glsl", 0, ""),
        ("--link a.FS a.vert", 0, ""),
        ("--link a.FS", 0, ""),
        ("--stage vert shader.txt", 0, ""),
        ("--stage fragment shader.txt", 1, "vertex shaders only"),
        ("typo.frag a.vert", 1, "typo.frag:3:20"),
        ("--link library.frag", 1, "no `main`"),
        ("--link a.vert other.frag", 1, "a.vert:2:"),
        ("lines.geom fixed.vert", 0, ""),
        ("--stage compute shader.txt", 1, "for vertex shaders only"),
        ("--link plain.vert cut.tesc cut.tese", 0, ""),
        ("unnamed.glsl", 0, ""),
        ("--stage tess-evaluation cut.tesc", 1, "vertices"),
        ("--link plain.vert sum.comp", 1, "compute"),
        ("--limit nesting=3 nested.vert", 1, "`nesting` is 3"),
        ("", 2, "FILE"),
        ("shader.txt", 2, "--stage"),
        ("missing.frag", 2, "cannot read missing.frag"),
        ("--link a.FS other.frag", 2, "at most one fragment shader"),
        ("--emit nothing a.vert", 2, "ast"),
    ] {
        let run = check(arguments);
        assert_eq!((run.code, &*run.out), (code, ""), "{arguments}\n{}", run.err);
        assert!(run.err.contains(message) && run.err.is_empty() == (code == 0), "{arguments}\n{}", run.err);
    }
}

#[test]
fn json_gives_diagnostics() {
    let run = check("--json typo.frag");
    let report: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.code, &*run.err, &report["valid"]), (1, "", &json!(false)));
    let expected = json!([{
        "severity": "error", "message": "unknown variable `gian`", "file": "typo.frag", "line": 3, "column": 20,
        "labels": [{ "file": "typo.frag", "line": 3, "column": 20, "end_line": 3, "end_column": 24, "message": "" }],
        "notes": ["help: did you mean `gain`?"],
    }]);
    assert_eq!(report["files"][0]["diagnostics"], expected);
}

#[test]
fn json_gives_reflection() {
    let report: Value = serde_json::from_str(&check("--json --link a.vert a.FS").out).unwrap();
    let declared = json!({ "name": "gain", "type": "float", "length": 2, "location": null, "active": true, "members": null });
    assert_eq!(report["files"][1]["reflection"]["uniforms"], json!([declared]));
    let linked = &report["program"]["reflection"];
    assert_eq!(linked["attributes"], json!([{ "name": "p", "type": "vec4", "length": null, "location": 2 }]));
    assert_eq!(linked["blocks"], json!([{ "name": "B", "size": 80, "stages": ["vertex"] }]));
    assert_eq!(
        (&linked["uniforms"][2]["name"], &linked["uniforms"][2]["block"]["offset"]),
        (&json!("m"), &json!(16))
    );
}

#[test]
fn each_stage_of_the_compilation_can_be_shown() {
    let forms = ["ast", "ir", "clif", "asm"].map(|form| {
        let run = check(&format!("--emit {form} a.FS"));
        assert!(run.code == 0 && run.out.to_lowercase().contains("sqrt"), "{form}: {}{}", run.err, run.out);
        run.out
    });
    assert!(forms.windows(2).all(|pair| pair[0] != pair[1]));
    let both = check("--emit ir --link a.vert a.FS").out;
    assert!(both.starts_with("==> a.vert <==\n") && both.contains("==> a.FS <==\n"), "{both}");
}

#[test]
fn the_kernels_of_the_later_stages_are_printed() {
    for arguments in [
        "--link --emit ir sum.comp",
        "--link --emit ir plain.vert cut.tesc cut.tese",
        "--emit ir cut.tesc cut.tese",
    ] {
        let run = check(arguments);
        assert_eq!((run.code, &*run.err), (0, ""), "{arguments}");
        assert!(run.out.contains("kernel of"), "{arguments}\n{}", run.out);
    }
}
