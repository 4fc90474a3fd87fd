//! glTF and GLB models.

use base64::Engine;
use serde_json::{Value, json};

use crate::Folder;

const VIEW: &str = "--size 32x32 --orbit 0,0";

/// A square of floats whose top is red and whose bottom is blue, with the bytes of its buffer.
fn square() -> (Value, Vec<u8>) {
    let positions = [[-1.0f32, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
    let colors = [[0.0f32, 0.0, 1.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
    let bytes =
        [bytemuck::bytes_of(&[positions, colors]), bytemuck::bytes_of(&[0u16, 1, 2, 0, 2, 3])].concat();
    let document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "COLOR_0": 1 }, "indices": 2 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 1, "componentType": 5123, "count": 6, "type": "SCALAR" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 96 }, { "buffer": 0, "byteOffset": 96, "byteLength": 12 }],
        "buffers": [{ "byteLength": 108 }],
    });
    (document, bytes)
}

pub fn glb(document: &Value, bytes: &[u8]) -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8], padding: u8| {
        let length = data.len().next_multiple_of(4);
        [&(length as u32).to_le_bytes(), kind, data, &vec![padding; length - data.len()]].concat()
    };
    let chunks = [chunk(b"JSON", document.to_string().as_bytes(), b' '), chunk(b"BIN\0", bytes, 0)].concat();
    [&b"glTF\x02\0\0\0"[..], &(12 + chunks.len() as u32).to_le_bytes(), &chunks].concat()
}

fn render(folder: &Folder, document: &Value, bytes: &[u8]) -> image::RgbaImage {
    folder.write("a.glb", glb(document, bytes));
    folder.render(&format!("a.glb {VIEW}"))
}

/// Whether the top of the picture is mainly red, and its bottom blue.
fn is_red_over_blue(picture: &image::RgbaImage) -> bool {
    let (top, bottom) = (picture[(16, 8)], picture[(16, 23)]);
    top[0] > top[2].saturating_add(50) && bottom[2] > bottom[0].saturating_add(50)
}

#[test]
fn bytes_may_be_in_the_glb_in_a_file_or_in_a_uri() {
    let (folder, (mut document, bytes)) = (Folder::new(), square());
    let expected = render(&folder, &document, &bytes);
    assert!(is_red_over_blue(&expected));
    folder.write("my data.bin", &bytes);
    let embedded =
        format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(&bytes));
    for uri in ["my%20data.bin", &embedded] {
        document["buffers"][0]["uri"] = uri.into();
        folder.write("a.GLTF", format!("\u{feff}{document:#}"));
        assert!(folder.render(&format!("--mesh a.GLTF {VIEW}")) == expected);
    }
}

#[test]
fn quantised_and_interleaved_accessors_draw_as_floats_do() {
    let (folder, (mut document, bytes)) = (Folder::new(), square());
    let expected = render(&folder, &document, &bytes);
    let vertex = |[x, y]: [i16; 2], color: [u8; 4]| [bytemuck::bytes_of(&[x, y, 0, 99]), &color].concat();
    let (low, high, red, blue) = (i16::MIN, i16::MAX, [255, 0, 0, 255], [0, 0, 255, 255]);
    let fan = [
        vertex([low, low], blue),
        vertex([high, low], blue),
        vertex([high, high], red),
        vertex([low, high], red),
    ];
    document["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    document["bufferViews"] = json!([{ "buffer": 0, "byteLength": 48, "byteStride": 12 }]);
    document["accessors"] = json!([
        { "bufferView": 0, "componentType": 5122, "normalized": true, "count": 4, "type": "VEC3" },
        { "bufferView": 0, "byteOffset": 8, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC4" },
    ]);
    document["meshes"][0]["primitives"] =
        json!([{ "attributes": { "POSITION": 0, "COLOR_0": 1 }, "mode": 6 }]);
    assert!(render(&folder, &document, &fan.concat()) == expected);
}

#[test]
fn a_sparse_accessor_replaces_some_elements() {
    let (folder, (mut document, bytes)) = (Folder::new(), square());
    document["accessors"][1] = json!({ "componentType": 5126, "count": 4, "type": "VEC3", "sparse": {
        "count": 2,
        "indices": { "bufferView": 1, "byteOffset": 8, "componentType": 5123 },
        "values": { "bufferView": 0, "byteOffset": 48 },
    } });
    let picture = render(&folder, &document, &bytes);
    assert!(picture[(16, 7)][2] > picture[(16, 24)][2] + 80, "only the top corners are blue");
}

#[test]
fn nodes_place_their_children() {
    let (folder, (mut document, bytes)) = (Folder::new(), square());
    let half_turn = json!({ "rotation": [0, 0, 1, 0], "translation": [5, 6, 7], "children": [1] });
    document["nodes"] = json!([half_turn, { "mesh": 0, "scale": [3, 3, 3] }]);
    assert!(is_red_over_blue(&image::imageops::flip_vertical(&render(&folder, &document, &bytes))));
    document["nodes"][1] = json!({ "mesh": 0, "matrix": [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 9, 0, 0, 1] });
    assert!(is_red_over_blue(&render(&folder, &document, &bytes)));
}

#[test]
fn a_material_has_a_texture_whose_top_is_at_zero_and_an_alpha_mode() {
    let (folder, (mut document, mut bytes)) = (Folder::new(), square());
    folder.write_column("t.png", &[[255, 0, 0, 255], [0, 0, 255, 100]]);
    bytes[48..56].copy_from_slice(&[0, 255, 255, 255, 255, 0, 0, 0]);
    document["accessors"][1] = json!({ "bufferView": 0, "byteOffset": 48, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC2" });
    document["meshes"][0]["primitives"][0] =
        json!({ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "indices": 2, "material": 0 });
    document["materials"] = json!([{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }]);
    document["textures"] = json!([{ "source": 0, "sampler": 0 }]);
    document["samplers"] = json!([{ "magFilter": 9728 }]);
    document["images"] = json!([{ "uri": "t.png" }]);
    let opaque = render(&folder, &document, &bytes);
    assert!(is_red_over_blue(&opaque));

    let blue = f32::from(opaque[(16, 23)][2]);
    for (mode, expected) in [("MASK", 0.0), ("BLEND", blue * 100.0 / 255.0)] {
        document["materials"][0]["alphaMode"] = mode.into();
        let picture = render(&folder, &document, &bytes);
        assert!(
            picture[(16, 8)] == opaque[(16, 8)] && (f32::from(picture[(16, 23)][2]) - expected).abs() <= 1.0,
            "{mode}"
        );
    }
}

#[test]
fn a_damaged_model_is_refused_with_the_cause() {
    let (folder, (document, bytes)) = (Folder::new(), square());
    let cases = [
        ("/asset/version", json!("1.0"), "only glTF 2.0"),
        ("/scenes/0/nodes/0", json!(7), "there is no node 7"),
        ("/nodes/0", json!({ "children": [0] }), "its own ancestor"),
        ("/meshes/0/primitives/0/attributes/POSITION", json!(9), "there is no accessor 9"),
        ("/meshes/0/primitives/0/indices", json!(1), "must be unsigned scalars"),
        ("/accessors/0/count", json!(u32::MAX), "but buffer view 0 has 96"),
        ("/accessors/0/count", json!(3), "the index 3, but its primitive has 3 vertices"),
        ("/accessors/1/count", json!(3), "COLOR_0 has 3 of 4 elements"),
        ("/accessors/1/byteOffset", json!(usize::MAX), "but buffer view 0 has 96"),
        ("/accessors/1/componentType", json!(1), "1 is not a component type"),
        (
            "/accessors/1",
            json!({ "componentType": 5126, "count": u32::MAX, "type": "VEC4" }),
            "unpacks to more than",
        ),
        ("/bufferViews/0/byteLength", json!(109), "its buffer has 108"),
        ("/buffers/0", json!({ "uri": "lost.bin" }), "lost.bin"),
        ("/buffers/0", json!({ "uri": "data:;base64,?" }), "URI is damaged"),
    ];
    for (pointer, value, cause) in cases {
        let mut damaged = document.clone();
        *damaged.pointer_mut(pointer).unwrap() = value;
        folder.write("a.glb", glb(&damaged, &bytes));
        folder.assert_refused("render a.glb -o a.png", 1, cause);
    }
    let whole = glb(&document, &bytes);
    for length in [9, 30, whole.len() - 1] {
        folder.write("a.glb", &whole[..length]);
        folder.assert_refused("render a.glb -o a.png", 1, "cut short");
    }
}

#[test]
fn an_unlit_material_has_its_own_colour_and_what_is_not_drawn_is_named() {
    let (folder, (mut document, bytes)) = (Folder::new(), square());
    document["meshes"][0]["primitives"][0] =
        json!({ "attributes": { "POSITION": 0 }, "indices": 2.0, "material": 0 });
    document["accessors"][2]["count"] = json!(6.0);
    document["extensionsRequired"] = json!(["KHR_materials_unlit"]);
    let surface = json!({ "baseColorFactor": [0.5, 1, 0, 1], "metallicFactor": 0.5 });
    document["materials"] =
        json!([{ "pbrMetallicRoughness": surface, "extensions": { "KHR_materials_unlit": {} } }]);
    assert_eq!(render(&folder, &document, &bytes)[(16, 16)].0, [188, 255, 0, 255]);

    document["materials"] = json!([{ "pbrMetallicRoughness": surface, "normalTexture": { "index": 0 }, "emissiveFactor": [0, 0, 0] }]);
    document["extensionsUsed"] = json!(["EXT_mesh_gpu_instancing"]);
    folder.write("a.glb", glb(&document, &bytes));
    folder.render_with_warning(
        "a.glb --size 1x1",
        "without: EXT_mesh_gpu_instancing, metallicFactor, normalTexture\n",
    );
}

#[test]
fn a_texture_s_transform_chooses_its_coordinates() {
    let (folder, (mut document, mut bytes)) = (Folder::new(), square());
    folder.write_column("t.png", &[[255, 0, 0, 255], [0, 0, 255, 255]]);
    bytes[48..56].copy_from_slice(&[0, 255, 255, 255, 255, 0, 0, 0]);
    document["accessors"][1] = json!({ "bufferView": 0, "byteOffset": 48, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC2" });
    document["meshes"][0]["primitives"][0] = json!({ "attributes": { "POSITION": 0, "TEXCOORD_0": 0, "TEXCOORD_1": 0, "TEXCOORD_2": 1 }, "indices": 2, "material": 0 });
    let used =
        json!({ "index": 0, "texCoord": 1, "extensions": { "KHR_texture_transform": { "texCoord": 2 } } });
    document["materials"] = json!([{ "pbrMetallicRoughness": { "baseColorTexture": used } }]);
    document["textures"] = json!([{ "source": 0 }]);
    document["images"] = json!([{ "uri": "t.png" }]);
    let picture = render(&folder, &document, &bytes);
    assert!(is_red_over_blue(&picture) && (7..16).all(|y| picture[(16, y)][0] > picture[(16, y)][2]));
}
