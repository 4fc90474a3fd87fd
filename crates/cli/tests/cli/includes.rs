//! `#include`, `-I`, `-D`, and glslViewer's conventions.

use crate::{Folder, messages};

#[test]
fn files_are_included_from_beside_their_includer_and_from_folders() {
    let folder = Folder::new();
    folder.write("src/a.frag", "#version 330\n#include \"parts/red.glsl\"\n#include <green.glsl>\nout vec4 c; void main() { c = vec4(red, green, BLUE(3), 255 * ON) / 255.0; }");
    folder.write("src/parts/red.glsl", "#include \"../../lib/green.glsl\"\nconst float red = green + 1.0;");
    folder.write("lib/green.glsl", "#pragma once\r\nconst float green = 7.0;");
    assert_eq!(
        *folder.render("src/a.frag --size 1x1 -I lib -DON -D BLUE(x)=0 -D BLUE(x)=2*x"),
        [8, 7, 6, 255]
    );
    folder.assert_refused(
        "render src/a.frag -o a.png",
        1,
        "cannot include `green.glsl`: it is not in src; -I",
    );
    folder.assert_refused("check src/a.frag -I lib -D GL_X", 1, "`GL_X` is reserved");
}

#[test]
fn check_gives_one_line_for_each_fault_in_a_folder() {
    let folder = Folder::new();
    folder.write("all/a.frag", "#include \"part.inc\"");
    folder.write("all/part.inc", "\nint x = y;");
    folder.write("all/deeper/b.vert", "#include \"b.vert\"");
    folder.write("all/deeper/good.vert", "void main() {}");
    folder.write("all/package.json", "{}");
    let output = folder.run("check all --format short");
    let expected = "all/part.inc:2:9: error: unknown variable `y`\n\
        all/deeper/b.vert:1:10: error: the includes form a cycle: all/deeper/b.vert -> all/deeper/b.vert\n";
    assert_eq!((output.status.code(), &*messages(&output)), (Some(1), expected));
}

#[test]
fn macros_choose_glslviewer_s_buffers() {
    let folder = Folder::new();
    let source = "uniform sampler2D u_buffer0; // 3x5
        uniform sampler2D u_doubleBuffer0; uniform vec2 u_resolution; uniform vec3 u_camera;
        void main() {
        #if defined(BUFFER_0)
            gl_FragColor = u_resolution.yyyy;
        #elif defined(DOUBLE_BUFFER_0)
            gl_FragColor = texture2D(u_doubleBuffer0, vec2(0.5)) + 1.0;
        #else
            float is_right = float(u_camera.x > 1.0 && abs(u_camera.z) < 0.001);
            gl_FragColor = vec4(texture2D(u_buffer0, vec2(0.5)).r, texture2D(u_doubleBuffer0, vec2(0.5)).r, is_right, 255) / 255.0;
        #endif
        }";
    folder.write("a.frag", source);
    assert_eq!(*folder.render("a.frag --size 1x1 --fps 3 --time 2 --orbit 90,0"), [5, 7, 1, 255]);
}

#[test]
fn postprocessing_reads_the_model_s_colour_depth_and_normals() {
    let folder = Folder::new();
    folder.write("a.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4");
    let source = "uniform sampler2D u_scene, u_sceneDepth, u_sceneNormal; varying vec2 v_texcoord;
        void main() {
        #ifdef POSTPROCESSING
            vec2 at = gl_FragCoord.xy / 16.0;
            gl_FragColor = vec4(texture2D(u_scene, at).r, texture2D(u_sceneDepth, at).r < 1.0, texture2D(u_sceneNormal, at).z, 1);
        #elif defined(MODEL_VERTEX_NORMAL)
            gl_FragColor = vec4(0.2);
        #endif
        }";
    folder.write("a.frag", source);
    let picture = folder.render("a.frag a.obj --size 16x16 --orbit 0,0");
    assert_eq!([picture[(8, 8)].0, picture[(0, 0)].0], [[51, 255, 255, 255], [0, 0, 0, 255]]);
}
