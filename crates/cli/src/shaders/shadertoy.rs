//! Adds what Shadertoy adds around a shader: its uniforms, and a `main` that calls `mainImage`.

use std::fmt::Write;

use super::Completed;
use super::scan::{Outline, offset_in, words};

/// Each name, its type, and what follows the name.
const UNIFORMS: [(&str, &str, &str); 15] = [
    ("iResolution", "vec3", ""),
    ("iTime", "float", ""),
    ("iGlobalTime", "float", ""),
    ("iTimeDelta", "float", ""),
    ("iFrameRate", "float", ""),
    ("iFrame", "int", ""),
    ("iMouse", "vec4", ""),
    ("iDate", "vec4", ""),
    ("iSampleRate", "float", ""),
    ("iChannelTime", "float", "[4]"),
    ("iChannelResolution", "vec3", "[4]"),
    ("iChannel0", "sampler2D", ""),
    ("iChannel1", "sampler2D", ""),
    ("iChannel2", "sampler2D", ""),
    ("iChannel3", "sampler2D", ""),
];

/// Shaders from before Shadertoy moved to GLSL ES 3.00 use the first of each pair.
const RENAMED: [(&str, &str); 4] = [
    ("texture2D", "texture"),
    ("textureCube", "texture"),
    ("texture2DLodEXT", "textureLod"),
    ("texture2DGradEXT", "textureGrad"),
];

/// The whole shader, unless the text lacks nothing.
pub fn complete(text: &str, outline: &Outline<'_>, is_cube: &dyn Fn(&str) -> bool) -> Option<Completed> {
    let is_missing = |name: &str| outline.named.contains(name) && !outline.declared.contains(name);
    let needs_main = outline.named.contains("mainImage") && !outline.declared.contains("main");
    if !needs_main && !UNIFORMS.iter().any(|(name, ..)| is_missing(name)) {
        return None;
    }

    // Directives must come before declarations, so the file's own move up.
    let version = outline.header.iter().find_map(|directive| version_of(directive));
    let mut preamble = String::from(if needs_main && version.is_none() { "#version 300 es\n" } else { "" });
    let mut text_without_header = text.to_owned();
    for directive in &outline.header {
        let _ = writeln!(preamble, "{directive}");
        let blank: String = directive.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        let start = offset_in(text, directive);
        text_without_header.replace_range(start..start + blank.len(), &blank);
    }
    preamble += "#ifdef GL_ES\nprecision highp float;\nprecision highp int;\n#endif\n";
    for (name, ty, length) in UNIFORMS.into_iter().filter(|(name, ..)| is_missing(name)) {
        let _ =
            writeln!(preamble, "uniform {} {name}{length};", if is_cube(name) { "samplerCube" } else { ty });
    }
    if is_missing("HW_PERFORMANCE") {
        preamble += "#define HW_PERFORMANCE 1\n";
    }
    let mut text = text_without_header;
    if needs_main {
        let has_outputs = version.is_none_or(|version| version >= 130);
        for (old, new) in RENAMED.into_iter().filter(|(old, _)| has_outputs && is_missing(old)) {
            let _ = writeln!(preamble, "#define {old} {new}");
        }
        text += &main_function(has_outputs);
    }
    Some(Completed { preamble, text })
}

fn version_of(directive: &str) -> Option<u32> {
    let mut words = words(directive).skip(1);
    (words.next()? == "version").then(|| words.next().and_then(|number| number.parse().ok()).unwrap_or(0))
}

/// Shadertoy shows every pixel opaque, and many shaders leave any number in alpha. No swizzle or short
/// name appears, since the file's macros are still in force.
fn main_function(has_outputs: bool) -> String {
    let (declaration, output) =
        if has_outputs { ("out vec4 quadrille_output;", "quadrille_output") } else { ("", "gl_FragColor") };
    format!(
        "\n\n{declaration}
void main() {{
    vec4 quadrille_color = vec4(0.0, 0.0, 0.0, 1.0);
    mainImage(quadrille_color, vec2(gl_FragCoord));
    {output} = vec4(vec3(quadrille_color), 1.0);
}}\n"
    )
}
