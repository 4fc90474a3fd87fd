//! Bad input names its cause, and loses nothing.

use crate::Folder;

#[test]
fn a_failure_names_its_cause_and_leaves_the_old_picture() {
    let folder = Folder::new();
    folder.write(
        "a.frag",
        "uniform ivec2 n; void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, vec2(n)); }",
    );
    folder.write("typo.frag", "void mainImage(out vec4 c, vec2 p) {\n    c = vec4(iTim);\n}");
    folder.write("endless.frag", "void mainImage(out vec4 c, vec2 p) { c = p.xyxy; for (;;) c = sin(c); }");
    folder.write("empty.frag", "");
    folder.write("a.vert", "void main() {}");
    folder.write("out.png", "old");
    let cases = [
        ("typo.frag", 1, "typo.frag:2:14"),
        ("empty.frag", 1, "main"),
        ("absent.frag", 1, "cannot read absent.frag"),
        ("a.vert", 1, "a.vert is a vertex shader"),
        ("a.frag -u m=1", 1, "no uniform `m`"),
        ("a.frag -u n=1", 1, "must be 2, not 1"),
        ("a.frag -u n=1,0.5", 1, "cannot hold 0.5"),
        ("a.frag -u n=1,x", 1, "`x` is not a number"),
        ("a.frag -u iChannel0=1", 1, "--texture"),
        ("a.frag -t iChannel0=a.frag", 1, "a.frag as a PNG or JPEG"),
        ("a.frag --mesh a.vert", 1, "must end in .obj"),
        ("a.frag --size 99999x1", 1, "limit of 16384"),
        ("a.frag --limit source_size=10", 1, "source_size"),
        ("a.frag --threads 0", 1, "number of threads"),
        ("endless.frag --size 8x8 --limit loop_rounds=1k", 1, "1024 loop rounds"),
        ("endless.frag --limit loop_rounds=4G --timeout 0.2", 1, "--timeout"),
        ("a.frag --size 0x1", 2, "above zero"),
        ("a.frag --frames 3..3", 2, "no frame"),
        ("a.frag --limit speed=1", 2, "loop_rounds"),
    ];
    let before = folder.names();
    for (arguments, status, cause) in cases {
        folder.assert_refused(&format!("render -o out.png {arguments}"), status, cause);
    }
    folder.assert_refused("render a.frag -o out.png/a.png", 1, "out.png is not a folder");
    folder.assert_refused("render a.frag -o out.jpg", 1, "only PNG, EXR and Y4M");
    folder.assert_refused("render a.frag -o a.frag", 1, "only PNG, EXR and Y4M");
    assert_eq!((folder.read("out.png"), folder.names()), (b"old".into(), before));
}

#[cfg(unix)]
#[test]
fn a_replaced_picture_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("a.frag", "void main() { gl_FragColor = vec4(1); }");
    folder.write("real.png", "old");
    let (real, link) = (folder.0.join("real.png"), folder.0.join("link.png"));
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o600)).unwrap();
    symlink(&real, &link).unwrap();
    folder.succeed("render a.frag --size 1x1 -o link.png");
    assert!(link.is_symlink() && folder.read("real.png").starts_with(b"\x89PNG"));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_file_of_another_kind_is_named_and_not_parsed_as_glsl() {
    let folder = Folder::new();
    let binary_stl = [&[b' '; 80][..], &[1, 0, 0, 0], &[0; 50]].concat();
    for (contents, kind) in [
        (&b"ply\nformat ascii 1.0\n"[..], "a PLY model"),
        (b"solid cube\nendsolid cube\n", "an STL model"),
        (&binary_stl, "an STL model"),
        (b"{ \"Error\": \"Shader not found\" }", "JSON"),
        (b"// A note\n[1]", "JSON"),
        (b"```glsl\nvoid main() {}\n```", "Markdown"),
        (b"{ \"asset\": {} }", "a glTF model"),
        (b"# A model\nv 1 2 3\n", "an OBJ model"),
        (b"\x89PNG\r\n", "a picture"),
    ] {
        folder.write("a.frag", contents);
        folder.assert_refused("render a.frag -o a.png", 1, &format!("a.frag is {kind}"));
        folder.assert_refused("check a.frag", 1, &format!("a.frag is {kind}"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_that_names_the_file() {
    let folder = Folder::new();
    let accessor = r#"{ "componentType": 5126, "count": 80000000, "type": "VEC3" }"#;
    let mesh = r#"{ "primitives": [{ "attributes": { "POSITION": 0 } }] }"#;
    folder.write(
        "a.gltf",
        format!(r#"{{ "asset": {{ "version": "2.0" }}, "accessors": [{accessor}], "meshes": [{mesh}] }}"#),
    );
    let output = std::process::Command::new("sh")
        .args([
            "-c",
            "ulimit -v 600000 && exec \"$0\" render a.gltf -o a.png",
            env!("CARGO_BIN_EXE_quadrille"),
        ])
        .current_dir(&folder.0)
        .output()
        .unwrap();
    let expected = "error: out of memory for 960000000 bytes while reading a.gltf\n";
    assert_eq!((output.status.code(), &*crate::messages(&output)), (Some(1), expected));
}
