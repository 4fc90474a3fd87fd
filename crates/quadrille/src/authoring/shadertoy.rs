//! Adds what Shadertoy puts before a shader: its uniforms, and a `main` that calls `mainImage`.
//!
//! Only what a shader uses and does not declare is added, so that the same file can serve other hosts.
//! The preprocessor decides what that is.

use std::cmp::Reverse;
use std::fmt::Write;

use quadrille_glsl::{Diagnostics, Options, Shader, Stage};

use super::scan::{Outline, words};
use crate::Source;
use crate::program::source::Assembly;

/// The `mat3` that takes a pixel of a cube's face, with a z of 1, to its direction.
pub const CUBE_FACE: &str = "quadrille_cube_face";

/// Each name, its type, and what follows the name.
const UNIFORMS: [(&str, &str, &str); 11] = [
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
];

/// Shaders from before Shadertoy moved to GLSL ES 3.00 use the first of each pair.
const RENAMED: [(&str, &str); 4] = [
    ("texture2D", "texture"),
    ("textureCube", "texture"),
    ("texture2DLodEXT", "textureLod"),
    ("texture2DGradEXT", "textureGrad"),
];

const PRECISIONS: &str = "#ifdef GL_ES
precision highp float;
precision highp int;
#if __VERSION__ >= 300
precision mediump sampler3D;
#endif
#endif
";

const HW_PERFORMANCE: &str = "#define HW_PERFORMANCE 1\n";

/// A failed assertion paints the pixel red, green, blue or yellow, and the later colours win.
const ASSERTIONS: &str = "int quadrille_failure = -1;
void st_assert(bool holds, int colour) {
    int rank = colour < 0 || colour > 3 ? 3 : colour;
    if (!holds && rank > quadrille_failure) quadrille_failure = rank;
}
void st_assert(bool holds) { st_assert(holds, 0); }
vec4 quadrille_asserted(vec4 colour) {
    int n = quadrille_failure;
    return n < 0 ? colour : vec4(n == 0 || n == 3, n == 1 || n == 3, n == 2, 1);
}
";

/// A word that the survey of a shader finds if the entry point is a macro.
const IS_MACRO: &str = "quadrille_entry_is_a_macro";

/// How a shader is completed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wrapper {
    /// What `main` calls.
    pub entry: Entry,
    /// The type of each channel. Where it is not known, it is inferred from the channel's use.
    pub channels: [Option<Dimension>; 4],
}

/// The function that a tab of Shadertoy defines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Entry {
    /// `mainImage`, whose pixels are shown opaque, since many shaders leave any number in alpha.
    #[default]
    Image,
    /// `mainImage`, with its alpha.
    Buffer,
    /// `mainCubemap`.
    Cubemap,
}

/// The shape of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// For a `sampler2D`.
    D2,
    /// For a `samplerCube`.
    Cube,
    /// For a `sampler3D`.
    D3,
}

impl Dimension {
    fn sampler(self) -> &'static str {
        match self {
            Dimension::D2 => "sampler2D",
            Dimension::Cube => "samplerCube",
            Dimension::D3 => "sampler3D",
        }
    }
}

impl Entry {
    fn name(self) -> &'static str {
        if self == Entry::Cubemap { "mainCubemap" } else { "mainImage" }
    }

    fn parameters(self) -> usize {
        if self == Entry::Cubemap { 4 } else { 2 }
    }
}

impl Wrapper {
    pub(super) fn compile(&self, source: &Source<'_>, options: &Options) -> Result<Shader, Diagnostics> {
        let mut assembly = source.assembly();
        let (tokens, needs_main) = self.survey(&mut assembly, options);
        let outline = Outline::of(&tokens);
        if !needs_main && uniforms(&outline, self.channels).is_empty() {
            return source.compile(Stage::Fragment, options);
        }
        let (before, after) = if needs_main { self.main(&assembly, &outline) } else { Default::default() };
        let compile = |channels| {
            let header = [PRECISIONS, &uniforms(&outline, channels), &before].concat();
            assembly.with_input(&header, &after, |input| input.compile(Stage::Fragment, options))
        };

        // Try each other type for each unknown channel, and keep those that remove errors.
        let (mut channels, mut best) = (self.channels, compile(self.channels));
        let is_unknown = |&index: &usize| {
            self.channels[index].is_none() && channel_names(index).iter().any(|name| outline.lacks(name))
        };
        for index in (0..channels.len()).filter(is_unknown) {
            for dimension in [Dimension::Cube, Dimension::D3] {
                let Err(errors) = &best else { return best };
                let mut guess = channels;
                guess[index] = Some(dimension);
                let attempt = compile(guess);
                if !attempt.as_ref().is_err_and(|others| severity(others) >= severity(errors)) {
                    (channels, best) = (guess, attempt);
                }
            }
        }
        best
    }

    /// The shader's tokens after preprocessing, and whether it needs a `main`. If so, the assembly gets the
    /// site's version and macros.
    fn survey(&self, assembly: &mut Assembly<'_>, options: &Options) -> (String, bool) {
        let entry = self.entry.name();
        let probe = format!("\n\n#ifdef {entry}\n{IS_MACRO}\n#endif\n");
        let expand = |assembly: &Assembly<'_>| {
            assembly.with_input("", &probe, |input| input.expand(Stage::Fragment, options))
        };
        // Where preprocessing fails, a rough outline still lets the compiler report the true cause.
        let tokens = |expansion: Option<quadrille_glsl::Expansion>| {
            expansion.map_or_else(|| assembly.text.to_string(), |expansion| expansion.tokens)
        };

        let mut on_site = assembly.clone();
        on_site.version.get_or_insert("#version 300 es");
        on_site.defines += HW_PERFORMANCE;
        let mut expansion = expand(&on_site);
        if !expansion.as_ref().is_some_and(|expansion| expansion.is_clean) {
            // The shader may give that macro a value of its own.
            on_site.defines.clone_from(&assembly.defines);
            expansion = expand(&on_site);
        }
        let site_tokens = tokens(expansion);
        let outline = Outline::of(&site_tokens);
        if !outline.declares("main") && (outline.names(entry) || outline.names(IS_MACRO)) {
            // An entry point that is only a macro shows what it uses when it is called.
            let call = format!(
                "\n\n{{ {entry}({}) }}\n",
                vec!["quadrille_argument"; self.entry.parameters()].join(", ")
            );
            let called = (outline.names(IS_MACRO)
                && outline.prototype(entry, self.entry.parameters()).is_none())
            .then(|| on_site.with_input("", &call, |input| input.expand(Stage::Fragment, options)));
            *assembly = on_site;
            return (called.flatten().map_or(site_tokens, |called| called.tokens), true);
        }
        let own_tokens = tokens(expand(assembly));
        let uses_macro = words(&assembly.text).any(|word| word == "HW_PERFORMANCE");
        if uses_macro && !uniforms(&Outline::of(&site_tokens), self.channels).is_empty() {
            assembly.defines = on_site.defines;
            return (site_tokens, false);
        }
        (own_tokens, false)
    }

    /// The lines that go before the shader and after it. As on the site, `main` goes before, where no
    /// macro can change it, unless the entry point is nothing but a macro.
    fn main(&self, assembly: &Assembly<'_>, outline: &Outline<'_>) -> (String, String) {
        let version = assembly.version.and_then(|line| words(line).nth(2)?.parse::<u32>().ok());
        let has_outputs = version.is_none_or(|version| version >= 130);
        let mut before = String::new();
        for (old, new) in RENAMED.into_iter().filter(|(old, _)| has_outputs && outline.lacks(old)) {
            let _ = writeln!(before, "#define {old} {new}");
        }
        let output = if has_outputs { "quadrille_output" } else { "gl_FragColor" };
        if has_outputs {
            before += "out vec4 quadrille_output;\n";
        }
        // No swizzle or short name appears, since the shader's macros may be in force.
        let mut arguments = String::from("quadrille_color, vec2(gl_FragCoord)");
        if self.entry == Entry::Cubemap {
            let _ = writeln!(before, "uniform mat3 {CUBE_FACE};");
            let _ = write!(arguments, ", vec3(0.0), normalize({CUBE_FACE} * vec3(vec2(gl_FragCoord), 1.0))");
        }
        let is_opaque = self.entry == Entry::Image;
        let mut color =
            String::from(if is_opaque { "vec4(vec3(quadrille_color), 1.0)" } else { "quadrille_color" });
        if outline.lacks("st_assert") {
            before += ASSERTIONS;
            color = format!("quadrille_asserted({color})");
        }
        let entry = self.entry.name();
        let main = format!(
            "void main() {{
    vec4 quadrille_color = vec4(0.0, 0.0, 0.0, 1.0);
    {entry}({arguments});
    {output} = {color};
}}\n"
        );
        match outline.prototype(entry, self.entry.parameters()) {
            Some(prototype) => (format!("{before}{prototype}\n{main}"), String::new()),
            None => (before, format!("\n\n{main}")),
        }
    }
}

/// A channel's sampler, and the struct that also holds it.
fn channel_names(index: usize) -> [String; 2] {
    [format!("iChannel{index}"), format!("iCh{index}")]
}

/// Declares the uniforms that a shader lacks.
fn uniforms(outline: &Outline<'_>, channels: [Option<Dimension>; 4]) -> String {
    let mut lines = String::new();
    for (name, ty, length) in UNIFORMS.into_iter().filter(|(name, ..)| outline.lacks(name)) {
        let _ = writeln!(lines, "uniform {ty} {name}{length};");
    }
    for (index, dimension) in channels.into_iter().enumerate() {
        let ([plain, whole], sampler) = (channel_names(index), dimension.unwrap_or(Dimension::D2).sampler());
        if outline.lacks(&plain) {
            let _ = writeln!(lines, "uniform {sampler} {plain};");
        }
        if outline.lacks(&whole) {
            let _ = writeln!(
                lines,
                "uniform struct {{ {sampler} sampler; vec3 size; float time; int loaded; }} {whole};"
            );
        }
    }
    lines
}

/// Orders failures. The compiler stops after some errors, so then the one that got further is the better.
fn severity(errors: &Diagnostics) -> (usize, Reverse<Option<u32>>) {
    let lines = errors.errors().filter_map(|error| Some(errors.position(error.labels.first()?).line));
    (errors.errors().count(), Reverse(lines.max()))
}
