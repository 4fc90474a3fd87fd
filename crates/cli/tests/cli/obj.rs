//! OBJ models.

use crate::{Folder, as_people_save};

const CORNERS: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
const VIEW: &str = "--size 32x32 --orbit 0,0";

#[test]
fn a_model_is_fitted_lit_and_hides_its_far_side() {
    let folder = Folder::new();
    let far = CORNERS.replace(" 0\n", " -2\n");
    folder.write(
        "box.obj",
        format!("{CORNERS}{far}f 1 2 3 4\nf 2 6 7 3\nf 4 3 7 8\nf 1 4 8 5\nf 1 5 6 2\nf 5 8 7 6\n"),
    );
    let picture = folder.render("--mesh box.obj --size 64x64 --orbit 45,30");
    let [top, front, right] = [(32, 16), (22, 38), (42, 38)].map(|at| picture[at][0]);
    assert!(
        top > front && front > right && right > 0,
        "the key light is above on the left: {top} {front} {right}"
    );
    assert!((0..64).all(|i| [(i, 0), (i, 63), (0, i), (63, i)].iter().all(|&at| picture[at][0] == 0)));

    folder.write("normal.frag", "varying vec3 vNormal; void main() { gl_FragColor = vec4(vNormal, 1); }");
    let normals = folder.render("normal.frag box.obj --size 64x64 --orbit 0,0 --spin 45 --time 1");
    assert_eq!([normals[(22, 32)].0, normals[(42, 32)].0], [[0, 0, 180, 255], [180, 0, 180, 255]]);
}

#[test]
fn four_samples_soften_a_model_s_edges() {
    let folder = Folder::new();
    folder.write("a.obj", format!("{CORNERS}f 1 2 3"));
    folder.write("a.frag", "void main() { gl_FragColor = vec4(1); }");
    let has_grey = |samples| {
        folder.render(&format!("a.frag a.obj --size 32x32 --samples {samples}")).iter().any(|&n| n % 255 != 0)
    };
    assert_eq!([has_grey(1), has_grey(4)], [false, true]);
}

#[test]
fn a_vertex_shader_gets_the_usual_attributes_and_matrices() {
    let folder = Folder::new();
    folder.write("a.obj", format!("{CORNERS}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4"));
    folder
        .write("a.frag", "varying vec2 uv; varying vec3 n; void main() { gl_FragColor = vec4(uv, n.z, 1); }");
    let vertex = "attribute vec3 aPos, aNormal; attribute vec2 aTexCoord; varying vec2 uv; varying vec3 n;
        uniform mat4 model, view, projection; uniform mat3 normalMatrix;
        void main() { gl_Position = projection * view * model * vec4(aPos, 1); uv = aTexCoord; n = normalMatrix * aNormal; }";
    folder.write("a.vert", vertex);
    let (own, supplied) = (
        folder.render(&format!("a.frag a.vert --mesh a.obj {VIEW}")),
        folder.render(&format!("a.frag a.obj {VIEW}")),
    );
    assert!(own.iter().zip(supplied.iter()).all(|(a, b)| a.abs_diff(*b) <= 1));
    assert!(matches!(own[(24, 7)].0, [200..=255, 200..=255, 255, 255]), "{:?}", own[(24, 7)]);
}

#[test]
fn a_model_as_exporters_write_it_draws_the_same() {
    let folder = Folder::new();
    let clean = format!("{CORNERS}f 1 2 3\nf 1 3 4\n");
    folder.write("a.obj", &clean);
    let expected = folder.render(&format!("a.obj {VIEW}"));
    assert!(expected[(16, 16)][0] > 100);
    let spellings = [
        ("a polygon", format!("{CORNERS}f 1 2 3 4")),
        ("negative indices", format!("{CORNERS}f -4 -3 -2 -1")),
        ("normals", format!("{CORNERS}vn 0 0 2\nf 1//1 2//1 3//1 4//1")),
        ("some normals", format!("{CORNERS}vn 0 0 1\nvt 0\nf 1/1/1 2/1/1 3/1/1\nf 1/ 3/ 4/")),
        ("broken normals", format!("{CORNERS}vn -1.#IND00 0 0\nvn nan 0 0\nf 1//1 2//1 3//2 4//2")),
        (
            "groups and comments",
            format!("o a\ng b c\ns off\nusemtl none\n{CORNERS}\n\tf 1 2 3 4 # face\nf 1 2\n"),
        ),
        ("continued lines", format!("{CORNERS}f 1 2 \\\n 3 4")),
        ("faces first", format!("f 1 2 3 4\n{CORNERS}")),
        ("weights", format!("{}f 1 2 3 4", CORNERS.replace('\n', " 1.0\n"))),
        ("decimal commas", format!("{}f 1 2 3 4", CORNERS.replace('1', "1,5e+0"))),
        ("far from the origin", format!("{}f 1 2 3 4", CORNERS.replace(" 0\n", " 123456789\n"))),
        ("an unused vertex", format!("{CORNERS}v 99 99 99\nf 1 2 3 4")),
    ];
    for (how, bytes) in
        spellings.map(|(how, text)| (how, text.into_bytes())).into_iter().chain(as_people_save(&clean, "#"))
    {
        folder.write("b.OBJ", bytes);
        assert!(folder.render(&format!("--mesh b.OBJ {VIEW}")) == expected, "{how}");
    }
    folder.write("c.obj", format!("mtllib lost.mtl\nusemtl stone\n{clean}"));
    assert!(folder.render_with_warning(&format!("c.obj {VIEW}"), "lost.mtl") == expected);
}

#[test]
fn materials_give_colours_and_upright_textures() {
    let folder = Folder::new();
    folder.write_column("Two Tones.png", &[[[255, 255, 0, 255]; 4], [[0, 255, 255, 255]; 4]].concat());
    folder.write("my things.mtl", "newmtl paint\nKd 1 0 1\nmap_Kd -s 1 1 1 C:\\art\\two tones.PNG\n");
    folder.write(
        "a.obj",
        format!("mtllib my things.mtl\nusemtl paint\n{CORNERS}vt 0 0\nvt 0 1\nf 1/1 2/1 3/2 4/2"),
    );
    let picture = folder.render(&format!("a.obj {VIEW}"));
    let pixels = [picture[(16, 10)].0, picture[(16, 21)].0];
    assert!(matches!(pixels, [[150..=255, ..40, ..40, _], [..40, ..40, 150..=255, _]]), "{pixels:?}");
}

#[test]
fn a_damaged_model_is_refused_with_its_line() {
    let folder = Folder::new();
    let cases = [
        ("f 1 2 5", "a.obj:5: there is no vertex 5"),
        ("f 1/2 2/2 3/2", "a.obj:5: there is no texture coordinate 2"),
        ("f 0 1 2", "a.obj:5: the index 0"),
        ("f -5 1 2", "a.obj:5: the index -5"),
        ("\nv 1 two 3", "a.obj:6: `two` is not a number"),
        ("v 1 2", "a.obj:5: expected 3 numbers"),
        ("f 1 2", "a.obj has nothing to draw"),
    ];
    for (statement, cause) in cases {
        folder.write("a.obj", format!("{CORNERS}{statement}"));
        folder.assert_refused("render a.obj -o a.png", 1, cause);
    }
}

#[test]
fn a_map_s_options_scale_move_and_clamp_it() {
    let folder = Folder::new();
    folder.write_column(
        "Map #1.png",
        &[[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [0, 0, 255, 255]],
    );
    let draw = |options: &str, [low, high]: [f32; 2]| {
        folder.write("a.mtl", format!("newmtl m\nmap_Kd {options} Map #1.png # a comment"));
        folder.write(
            "a.obj",
            format!("mtllib a.mtl\nusemtl m\n{CORNERS}vt 0 {low}\nvt 0 {high}\nf 1/1 2/1 3/2 4/2"),
        );
        folder.render(&format!("a.obj {VIEW}"))
    };
    assert!(draw("-s 1 2 -o 0 0.25 0", [0.0, 1.0]) == draw("", [0.25, 2.25]));
    assert!(draw("-blendu on -clamp on", [1.0, 2.0]) == draw("", [0.875, 0.875]));
}

#[test]
fn a_material_s_name_may_have_a_number_sign_and_what_is_not_drawn_is_named() {
    let folder = Folder::new();
    let library = "newmtl Material #1\nKd 1 0 0\nillum 0\nnewmtl Material #2\nKd 0 1 0\nTr 0.8\nillum 0
        newmtl plain # a comment\nKd 0 0 1\nillum 0\nnewmtl rich\nKs 1 1 1\nKe 0 0 0\nmap_Bump b.png";
    folder.write("a.mtl", library);
    let model =
        |name: &str| folder.write("a.obj", format!("mtllib a.mtl\nusemtl {name}\n{CORNERS}f 1 2 3 4"));
    for (name, expected) in
        [("Material #1", [255, 0, 0]), ("Material #2 # note", [0, 51, 0]), ("plain", [0, 0, 255])]
    {
        model(name);
        assert_eq!(folder.render(&format!("a.obj {VIEW}"))[(16, 16)].0[..3], expected, "{name}");
    }
    for (name, warning) in [
        ("rich\ncstype bezier", "without: `Ks`, `cstype`, `map_Bump`\n"),
        ("Material #3", "`Material #3`, which no"),
    ] {
        model(name);
        folder.render_with_warning("a.obj --size 1x1", warning);
    }
}

#[test]
fn smoothing_groups_decide_which_edges_are_sharp() {
    let folder = Folder::new();
    folder
        .write("a.frag", "varying vec3 normal; void main() { gl_FragColor = vec4(abs(normal.x), 0, 0, 1); }");
    let slope_at_ridge = |first: &str, second: &str| {
        folder.write(
            "a.obj",
            format!("v 0 -1 1\nv 0 1 1\nv -1 0 0\nv 1 0 0\ns {first}\nf 1 2 3\ns {second}\nf 1 4 2"),
        );
        folder.render("a.frag a.obj --size 33x33 --orbit 0,0")[(16, 16)][0]
    };
    assert_eq!(
        [slope_at_ridge("1", "1"), slope_at_ridge("1", "2"), slope_at_ridge("off", "0")],
        [0, 180, 180]
    );
}
