//! Knows the files that people give in place of a shader, whose errors as GLSL would only mislead.

use super::is_json;

const MODELS: &str = "convert it to OBJ or glTF";

/// What a file is, and what to do with it, if its contents show that it is not GLSL.
pub fn other_than_glsl(bytes: &[u8], text: &str) -> Option<(&'static str, &'static str)> {
    let is_binary_stl = bytes.get(80..84).is_some_and(|count| {
        let triangles = u32::from_le_bytes([count[0], count[1], count[2], count[3]]);
        bytes.len() as u64 == 84 + 50 * u64::from(triangles)
    });
    let starts = |magic: &[u8]| bytes.starts_with(magic);
    let mut statements =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = statements.next().unwrap_or_default();
    let is_obj_vertex = |line: &str| {
        let numbers = line.strip_prefix("v ").unwrap_or_default().split_whitespace();
        numbers.take(3).filter(|number| number.parse::<f64>().is_ok()).count() == 3
    };
    Some(match first.split_whitespace().next().unwrap_or_default() {
        _ if starts(b"\x89PNG") || starts(b"\xFF\xD8\xFF") => {
            ("a picture", "give it to a sampler with --texture")
        }
        _ if starts(b"glTF") => ("a GLB model", "end its name in .glb"),
        _ if starts(b"\x03\x02\x23\x07") => ("SPIR-V", "name the GLSL that it was compiled from"),
        _ if starts(b"Kaydara FBX") || starts(b"; FBX") => ("an FBX model", MODELS),
        _ if starts(b"BLENDER") => ("a Blender file", MODELS),
        _ if starts(b"#usda") || starts(b"PXR-USDC") => ("a USD scene", MODELS),
        _ if starts(b"PK\x03\x04") => ("a ZIP archive", "unpack it"),
        _ if is_binary_stl => ("an STL model", MODELS),
        "solid" if text.contains("endsolid") || text.contains("facet normal") => ("an STL model", MODELS),
        "ply" if first == "ply" => ("a PLY model", MODELS),
        "newmtl" => ("a library of materials", "name the OBJ model that uses it"),
        "mtllib" | "o" | "g" | "v" if text.lines().any(is_obj_vertex) => {
            ("an OBJ model", "end its name in .obj")
        }
        _ if is_json(text) && text.contains("\"asset\"") => ("a glTF model", "end its name in .gltf"),
        _ if is_json(text) => ("JSON, but not an export of Shadertoy", "name a GLSL file"),
        _ if first.starts_with("```") => ("Markdown", "remove the lines of backticks"),
        _ if text.trim_start().starts_with('<') => ("HTML or XML", "name a GLSL file"),
        _ if text.chars().take(256).filter(|&c| c == '\0').count() > 8 => ("binary data", "name a GLSL file"),
        _ => return None,
    })
}
