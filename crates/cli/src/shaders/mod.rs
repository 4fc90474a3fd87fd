//! Shader files as people write them, and the shaders that are supplied when a file is missing.

mod scan;
mod shadertoy;
pub mod vertex;

use std::path::Path;

use anyhow::Result;
use quadrille::{Limits, Renderer, Shader, Source};
use quadrille_glsl::Stage;

use crate::{files, report};
use scan::Outline;

/// The text of a shader file.
pub struct ShaderFile {
    pub name: String,
    pub stage: Stage,
    text: String,
}

/// A whole shader: lines that messages do not count, then the file's own.
pub struct Completed {
    pub preamble: String,
    pub text: String,
}

impl ShaderFile {
    /// Reads a file. Its suffix gives the stage, or else whether it names `gl_Position` does.
    pub fn read(path: &Path, limits: &Limits) -> Result<ShaderFile> {
        let text = files::read_source(path, limits.source_size)?;
        let inner_suffix = files::suffix(path.file_stem().unwrap_or_default().as_ref());
        let stage = stage_of(&files::suffix(path)).or(stage_of(&inner_suffix)).unwrap_or_else(|| {
            if scan::words(&text).any(|word| word == "gl_Position") { Stage::Vertex } else { Stage::Fragment }
        });
        Ok(ShaderFile { name: path.display().to_string(), stage, text })
    }

    /// The fragment shader for a model that comes without one.
    pub fn default_material(cuts_out: bool) -> ShaderFile {
        let text = format!(
            "#version 300 es\n#define CUTS_OUT {}\n{}",
            u8::from(cuts_out),
            include_str!("material.frag")
        );
        ShaderFile { name: "the default material".into(), stage: Stage::Fragment, text }
    }

    /// Adds what Shadertoy would. `is_cube` says whether a sampler of some name is given a cube map.
    pub fn complete(&self, is_cube: &dyn Fn(&str) -> bool) -> Completed {
        let outline = Outline::of(&self.text);
        let completed =
            (self.stage == Stage::Fragment).then(|| shadertoy::complete(&self.text, &outline, is_cube));
        completed.flatten().unwrap_or_else(|| Completed { preamble: String::new(), text: self.text.clone() })
    }

    /// Compiles it, and prints its warnings.
    pub fn compile(&self, renderer: &Renderer, is_cube: &dyn Fn(&str) -> bool) -> Result<Shader> {
        let Completed { preamble, text } = self.complete(is_cube);
        let source = Source::from(text).preamble(preamble).named(&self.name);
        let shader = match self.stage {
            Stage::Vertex => Shader::vertex(renderer, source)?,
            Stage::Fragment => Shader::fragment(renderer, source)?,
            Stage::Geometry => anyhow::bail!("{}: a geometry shader can only be checked", self.name),
        };
        report::diagnostics(&shader.warnings());
        Ok(shader)
    }
}

pub fn stage_of(suffix: &str) -> Option<Stage> {
    match suffix {
        "vert" | "vs" | "vsh" | "vertex" | "glslv" => Some(Stage::Vertex),
        "frag" | "fs" | "fsh" | "fragment" | "glslf" => Some(Stage::Fragment),
        _ => None,
    }
}
