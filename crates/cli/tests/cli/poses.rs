//! glTF's morph targets, skins and animations, held against models that are posed by hand.

use serde_json::{Value, json};

use crate::Folder;
use crate::gltf::glb;

const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0];

/// Writes a model whose accessor 0 is [`TRIANGLE`], and whose others are `arrays`.
fn write(folder: &Folder, mut document: Value, arrays: &[(&str, &[f32])]) {
    let (mut bytes, mut accessors) = (Vec::<u8>::new(), Vec::new());
    for &(shape, numbers) in [("VEC3", &TRIANGLE[..])].iter().chain(arrays) {
        let size = match shape {
            "SCALAR" => 1,
            "VEC3" => 3,
            "VEC4" => 4,
            _ => 16,
        };
        let count = numbers.len() / size;
        accessors.push(json!({ "bufferView": 0, "byteOffset": bytes.len(), "componentType": 5126, "count": count, "type": shape }));
        bytes.extend(bytemuck::cast_slice(numbers));
    }
    document["asset"] = json!({ "version": "2.0" });
    document["accessors"] = accessors.into();
    document["bufferViews"] = json!([{ "buffer": 0, "byteLength": bytes.len() }]);
    document["buffers"] = json!([{ "byteLength": bytes.len() }]);
    folder.write("a.glb", glb(&document, &bytes));
}

/// Where each vertex is after morphing and skinning, to a tenth.
fn positions(folder: &Folder, options: &str) -> Vec<f32> {
    let vertex = "#version 300 es
        in vec3 position; flat out vec3 seen;
        void main() { seen = position; gl_Position = vec4(float(gl_VertexID - 1) * 0.7, 0, 0, 1); }";
    folder.write("a.vert", vertex);
    folder.write("a.frag", "#version 300 es\nflat in highp vec3 seen; out lowp vec4 c; void main() { c = vec4((seen * 10.0 + 100.0) / 255.0, 1); }");
    let picture = folder.render(&format!("a.frag a.vert --mesh a.glb --size 3x1 {options}"));
    picture.pixels().flat_map(|pixel| [0, 1, 2].map(|i| (f32::from(pixel[i]) - 100.0) / 10.0)).collect()
}

#[test]
fn the_default_pose_has_the_weights_of_the_node_or_else_the_mesh() {
    let folder = Folder::new();
    let primitive = json!({ "attributes": { "POSITION": 0 }, "mode": 0, "targets": [{ "POSITION": 1 }, { "POSITION": 0 }] });
    let mut document =
        json!({ "nodes": [{ "mesh": 0 }], "meshes": [{ "primitives": [primitive], "weights": [0.5, 0] }] });
    write(&folder, document.clone(), &[("VEC3", &[1.0; 9])]);
    assert_eq!(positions(&folder, ""), TRIANGLE.map(|n| n + 0.5));
    document["nodes"][0]["weights"] = json!([-1, 2]);
    write(&folder, document, &[("VEC3", &[1.0; 9])]);
    assert_eq!(positions(&folder, ""), TRIANGLE.map(|n| 3.0 * n - 1.0));
}

/// A triangle whose vertices follow joint 0, joint 1, and both. Joint 1 is bound at x = 1.
fn write_skinned(folder: &Folder, animations: Value, keys: &[f32]) {
    let primitive = json!({ "attributes": { "POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2 }, "mode": 0 });
    let document = json!({
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0, "skin": 0, "scale": [9, 9, 9] }, { "translation": [0, 0, 1], "children": [2] }, { "translation": [1, 2, 0] }],
        "meshes": [{ "primitives": [primitive] }],
        "skins": [{ "joints": [1, 2], "inverseBindMatrices": 3 }],
        "animations": animations,
    });
    let bind = |x: f32| [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -x, 0.0, 0.0, 1.0];
    let weights = [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.5, 0.5, 0.0, 0.0];
    let shape = if keys.len() == 8 { "VEC4" } else { "VEC3" };
    let (joints, matrices) = ([0.0, 1.0, 7.0, 7.0].repeat(3), [bind(0.0), bind(1.0)].concat());
    write(
        folder,
        document,
        &[("VEC4", &joints), ("VEC4", &weights), ("MAT4", &matrices), ("SCALAR", &[1.0, 3.0]), (shape, keys)],
    );
}

#[test]
fn joints_alone_place_a_skinned_mesh() {
    let folder = Folder::new();
    write_skinned(&folder, json!([]), &[0.0; 6]);
    assert_eq!(positions(&folder, ""), [0.0, 0.0, 1.0, 2.0, 2.0, 1.0, 0.0, 2.0, 1.0]);
}

#[test]
fn keyframes_are_interpolated_and_held_at_the_ends() {
    let folder = Folder::new();
    let line = [0.0, 0.0, 0.0, 4.0, 0.0, 0.0];
    let spline = [9.0, 0.0, 4.0, -4.0, 4.0, 9.0].map(|x| [x, 0.0, 0.0]).concat();
    // From no turn to 160 degrees about z, with the sign that would go the long way round.
    let (sine, cosine) = 80f32.to_radians().sin_cos();
    let turn = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -sine, -cosine];
    // The second vertex lies 1 along x from its joint.
    for (path, interpolation, keys, time, expected) in [
        ("translation", "LINEAR", &line[..], 0.0, [1.0, 0.0]),
        ("translation", "LINEAR", &line, 1.5, [2.0, 0.0]),
        ("translation", "LINEAR", &line, 9.0, [5.0, 0.0]),
        ("translation", "STEP", &line, 2.9, [1.0, 0.0]),
        ("translation", "CUBICSPLINE", &spline, 2.0, [5.0, 0.0]),
        ("scale", "LINEAR", &line, 2.5, [4.0, 2.0]),
        ("rotation", "LINEAR", &turn, 1.75, [1.5, 2.9]),
    ] {
        let sampler = json!({ "input": 4, "output": 5, "interpolation": interpolation });
        let channel = json!({ "sampler": 0, "target": { "node": 2, "path": path } });
        write_skinned(
            &folder,
            json!([{ "name": "walk", "samplers": [sampler], "channels": [channel] }]),
            keys,
        );
        assert_eq!(
            positions(&folder, &format!("--time {time}"))[3..5],
            expected,
            "{path} {interpolation} {time}"
        );
    }
    assert_eq!(positions(&folder, "--time 2 --animation none")[3..5], [2.0, 2.0]);
    folder.render_with_warning("a.glb --size 1x1", "animations (see --time): walk");
    folder.assert_refused(
        "render a.glb -o a.png --animation run",
        1,
        "`run` is not among its animations: [walk]",
    );
}

#[test]
fn back_faces_are_culled_and_a_mirror_keeps_the_front() {
    let folder = Folder::new();
    folder.write(
        "a.frag",
        "varying vec3 normal; void main() { gl_FragColor = vec4(gl_FrontFacing, normal.z, 1, 1); }",
    );
    for (x, is_double_sided, yaw, expected) in [
        (1, false, 0, [255; 3]),
        (-1, false, 0, [255; 3]),
        (1, false, 180, [0; 3]),
        (-1, true, 180, [0, 0, 255]),
    ] {
        let mesh = json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] });
        let nodes = json!([{ "mesh": 0, "scale": [x, 1, 1] }]);
        write(
            &folder,
            json!({ "nodes": nodes, "meshes": [mesh], "materials": [{ "doubleSided": is_double_sided }] }),
            &[],
        );
        let picture = folder.render(&format!("a.frag a.glb --size 32x32 --orbit {yaw},0"));
        assert_eq!(picture[(16, 20)].0[..3], expected, "{x} {is_double_sided} {yaw}");
    }
}

#[test]
fn tangents_stretch_with_the_surface_and_a_mirror_changes_their_hand() {
    let folder = Folder::new();
    folder.write("a.frag", "varying vec4 tangent; void main() { gl_FragColor = vec4(abs(normalize(tangent.xy)), -tangent.w, 1); }");
    let mesh = json!({ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1, "TANGENT": 2 } }] });
    let document = json!({ "nodes": [{ "mesh": 0, "scale": [-3, 4, 1] }], "meshes": [mesh] });
    write(
        &folder,
        document,
        &[("VEC3", &[0.0, 0.0, 1.0].repeat(3)), ("VEC4", &[0.5, 0.5, 0.0, 1.0].repeat(3))],
    );
    assert_eq!(folder.render("a.frag a.glb --size 32x32 --orbit 0,0")[(16, 20)].0, [153, 204, 255, 255]);
}
