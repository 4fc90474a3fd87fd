//! What a shader means by the name of a uniform, an attribute or a varying.

/// Starts each name in a vertex shader that was written for a lone fragment shader.
pub const GENERATED: &str = "quadrille_";

/// A name in lower case and without underscores, after any of `prefixes` that is a word of its own.
/// `u_time`, `uTime` and `time` all give `time`.
fn stem(name: &str, prefixes: &[&str]) -> String {
    let name = name.strip_prefix(GENERATED).unwrap_or(name).trim_start_matches('_');
    let mut rest = name;
    while let Some(shorter) = prefixes.iter().find_map(|prefix| {
        rest.strip_prefix(prefix)
            .filter(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()))
    }) {
        rest = shorter.trim_start_matches('_');
    }
    rest.replace('_', "").to_lowercase()
}

/// One name for all the usual spellings of an attribute or a varying, or else the name's stem.
pub fn attribute_role(name: &str) -> String {
    let prefixes =
        ["in", "a", "attr", "i", "v", "vs", "vert", "vertex", "f", "fs", "frag", "o", "out", "world"];
    let stem = stem(name, &prefixes);
    match stem.strip_suffix('0').filter(|rest| !rest.ends_with(char::is_numeric)).unwrap_or(&stem) {
        "position" | "pos" | "point" | "vertex" | "vert" | "fragpos" | "worldpos" => "position",
        "normal" | "norm" | "nor" | "n" => "normal",
        "uv" | "st" | "texcoord" | "texcoords" | "texturecoord" | "texturecoords" | "tex" | "coord" => "uv",
        "texcoord1" | "uv1" => "uv1",
        "color" | "colour" | "col" => "color",
        "joints" | "joint" => "joints",
        "weights" | "weight" => "weights",
        _ => return stem,
    }
    .into()
}

/// One name for all the usual spellings of a uniform, or else the name's stem.
pub fn uniform_role(name: &str) -> String {
    let stem = stem(name, &["u", "i"]);
    match stem.strip_suffix("matrix").unwrap_or(&stem) {
        "globaltime" => "time",
        "delta" | "deltatime" => "timedelta",
        "modelviewprojection" | "modelviewproj" | "mvp" => "mvp",
        "modelview" | "mv" => "modelview",
        "viewprojection" | "viewproj" => "viewprojection",
        "projection" | "proj" => "projection",
        "model" | "world" => "model",
        "view" => "view",
        "camerapos" | "viewpos" | "eye" => "cameraposition",
        _ => return stem,
    }
    .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_share_a_role() {
        for name in
            ["a_position", "aPos", "inPosition", "POSITION", "v_world_pos", "FragPos", "quadrille_point"]
        {
            assert_eq!(attribute_role(name), "position", "{name}");
        }
        for name in ["TEXCOORD_0", "vUv", "v_texcoord", "quadrille_in_fragTexCoord"] {
            assert_eq!(attribute_role(name), "uv", "{name}");
        }
        for name in ["u_mvp", "ModelViewProjectionMatrix", "uMVPMatrix"] {
            assert_eq!(uniform_role(name), "mvp", "{name}");
        }
    }

    #[test]
    fn a_prefix_is_a_whole_word() {
        assert_eq!(uniform_role("utime"), "utime");
        assert_eq!(attribute_role("_AMBIENT"), attribute_role("a_ambient"));
    }
}
