//! The options of release 0.1.0. Lines may be added for a later release, and none may be taken away.

use crate::Folder;

const SCENE: &str =
    "--size 2x2 --time -1 --fps 30/1 -u a=1 --uniform a=1 -t b=t.png --texture b=t.png --mouse -1,2
    --samples 4 --background 0,0,0,1 --orbit -1,2 --spin -3 --backend cranelift --threads 1";
const LIMITS: &str = "--limit memory=1G --timeout 600s";
const TOPOLOGIES: &str = "points lines line-strip line-loop triangles triangle-strip triangle-fan";

#[test]
fn every_released_option_is_still_taken() {
    let folder = Folder::new();
    folder.write_column("t.png", &[[0; 4]]);
    folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    folder.write("a.vert", "attribute vec4 position; void main() { gl_Position = position; }");
    folder.write("b.vert", "void main() { gl_Position = vec4(1); }");
    folder.write(
        "a.frag",
        "uniform highp float a; uniform sampler2D b; void main() { gl_FragColor = texture2D(b, vec2(a)); }",
    );
    let mut lines = vec![
        format!("render a.frag a.vert --mesh a.obj -o a.png {SCENE} {LIMITS}"),
        format!("render a.frag --frames 0..1 --output a.y4m {SCENE}"),
        format!("bench a.frag a.vert --mesh a.obj --json --seconds 0 {SCENE} {LIMITS}"),
        format!("bench a.frag b.vert --vertices 1 --topology points --seconds 0 {SCENE}"),
        format!("check a.frag a.vert --link --json {LIMITS}"),
        "--version".into(),
    ];
    lines.extend(
        TOPOLOGIES
            .split(' ')
            .map(|it| format!("render a.frag b.vert --vertices 0 --topology {it} -o - {SCENE}")),
    );
    lines.extend(["vertex", "vert", "vs"].map(|stage| format!("check a.vert --stage {stage}")));
    lines.extend(["fragment", "frag", "fs"].map(|stage| format!("check a.frag --stage {stage}")));
    lines.extend(
        ["ast", "ir", "clif", "asm"].map(|form| format!("check b.vert --emit {form} --backend cranelift")),
    );
    for line in lines {
        folder.succeed(&line);
    }
}
