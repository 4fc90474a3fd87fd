//! Shader files as people write them, and the shaders that are supplied when a file is missing.

mod include;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use quadrille::authoring::{self, Wrapper, words};
use quadrille::{Limits, Renderer, Shader, Source};
use quadrille_glsl::Stage;

use crate::shadertoy::{self, Toy};
use crate::{files, report};
use include::Includes;

/// The options that every shader is read with.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Preprocessor")]
pub struct SourceArgs {
    /// Look for included files in this folder too, after that of the file which includes them
    #[arg(short = 'I', long = "include-dir", value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Define a macro, as 1 if it has no value
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = parse_define)]
    defines: Vec<(String, String)>,
}

fn parse_define(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let word = name.split('(').next().unwrap_or_default();
    let is_word = word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_word && word.starts_with(|c: char| !c.is_ascii_digit()) {
        Ok((name.into(), value.into()))
    } else {
        Err(format!("`{name}` cannot be the name of a macro"))
    }
}

/// What stands where a shader is expected.
pub enum Document {
    Shader(ShaderFile),
    Toy(Toy),
}

impl Document {
    /// Reads a shader, Shadertoy's JSON, or a folder of its tabs.
    pub fn read(path: &Path, args: &SourceArgs, limits: &Limits) -> Result<Document> {
        if path.is_dir() {
            return shadertoy::tabs::read(path, args, limits).map(Document::Toy);
        }
        Document::parse(path, &files::read_source(path, limits.source_size)?, args, limits)
    }

    /// The same, from the contents of a file.
    pub fn parse(path: &Path, bytes: &[u8], args: &SourceArgs, limits: &Limits) -> Result<Document> {
        let text = files::decode_text(bytes);
        if shadertoy::json::is_export(&text) {
            return shadertoy::json::read(path, &text, args).map(Document::Toy);
        }
        if let Some((kind, advice)) = files::other_than_glsl(bytes, &text) {
            bail!("{} is {kind}, not a shader: {advice}", path.display());
        }
        Ok(Document::Shader(ShaderFile::of_file(path, text, args, limits)))
    }
}

/// The text of a shader, with all that compiling it needs.
#[derive(Clone)]
pub struct ShaderFile {
    pub name: String,
    pub stage: Stage,
    pub text: Arc<str>,
    pub wrapper: Wrapper,
    defines: Vec<(String, String)>,
    includes: Includes,
}

impl ShaderFile {
    /// A fragment shader that may include no file.
    pub fn new(name: impl Into<String>, text: impl Into<Arc<str>>, args: &SourceArgs) -> ShaderFile {
        ShaderFile {
            name: name.into(),
            stage: Stage::Fragment,
            text: text.into(),
            wrapper: Wrapper::default(),
            defines: args.defines.clone(),
            includes: Includes::default(),
        }
    }

    /// The suffix gives the stage, or else a name that only one stage has does.
    pub fn of_file(path: &Path, text: String, args: &SourceArgs, limits: &Limits) -> ShaderFile {
        let inner_suffix = files::suffix(path.file_stem().unwrap_or_default().as_ref());
        let stage = stage_of(&files::suffix(path))
            .or(stage_of(&inner_suffix))
            .unwrap_or_else(|| stage_by_names(&text));
        let includes = Includes::of_file(path, &args.folders, limits);
        ShaderFile { stage, includes, ..ShaderFile::new(path.display().to_string(), text, args) }
    }

    /// The fragment shader for a model that comes without one.
    pub fn default_material(cuts_out: bool) -> ShaderFile {
        ShaderFile::new("the default material", include_str!("material.frag"), &SourceArgs::default())
            .defining("CUTS_OUT", u8::from(cuts_out))
    }

    /// With another macro, unless an option defines it.
    pub fn defining(mut self, name: &str, value: impl ToString) -> ShaderFile {
        if self.defines.iter().all(|(defined, _)| defined != name) {
            self.defines.push((name.into(), value.to_string()));
        }
        self
    }

    /// Puts Shadertoy's Common tab before the text.
    pub fn set_common(&mut self, common: &ShaderFile) {
        self.includes.common = Some((common.name.clone(), Arc::clone(&common.text)));
    }

    pub fn names(&self, name: &str) -> bool {
        words(&self.text).any(|word| word == name)
    }

    pub fn source(&self) -> Source<'_> {
        let source = Source::from(&*self.text).named(&self.name);
        // As with a C compiler, the last `-D` of a name counts.
        let is_last = |index: usize, name: &str| self.defines[index + 1..].iter().all(|it| it.0 != name);
        let defines = self.defines.iter().enumerate().filter(|(index, (name, _))| is_last(*index, name));
        self.includes.apply(defines.fold(source, |source, (_, (name, value))| source.define(name, value)))
    }

    /// Compiles it, and prints its warnings.
    pub fn compile(&self, renderer: &Renderer) -> Result<Shader> {
        let shader = authoring::compile(renderer, &self.source(), self.stage, &self.wrapper)?;
        report::diagnostics(&shader.warnings());
        Ok(shader)
    }
}

fn stage_by_names(text: &str) -> Stage {
    // These stages all need a layout. Without one, such a name may be the author's own.
    const SIGNS: [(&str, Stage); 5] = [
        ("local_size_x", Stage::Compute),
        ("EmitVertex", Stage::Geometry),
        ("EmitStreamVertex", Stage::Geometry),
        ("gl_TessCoord", Stage::TessEvaluation),
        ("gl_InvocationID", Stage::TessControl),
    ];
    let names = |name| words(text).any(|word| word == name);
    match SIGNS.into_iter().find(|&(sign, _)| names("layout") && names(sign)) {
        Some((_, stage)) => stage,
        None if names("gl_Position") => Stage::Vertex,
        None => Stage::Fragment,
    }
}

pub fn stage_of(suffix: &str) -> Option<Stage> {
    match suffix {
        "vert" | "vs" | "vsh" | "vertex" | "glslv" => Some(Stage::Vertex),
        "frag" | "fs" | "fsh" | "fragment" | "glslf" => Some(Stage::Fragment),
        "tesc" | "tcs" => Some(Stage::TessControl),
        "tese" | "tes" => Some(Stage::TessEvaluation),
        "geom" | "gs" | "gsh" | "geometry" => Some(Stage::Geometry),
        "comp" | "cs" | "csh" | "compute" => Some(Stage::Compute),
        _ => None,
    }
}

/// Whether the name of a file says that it is a shader.
pub fn is_shader(path: &Path) -> bool {
    let suffix = files::suffix(path);
    // These two are far more often C# and Apps Script.
    suffix == "glsl" || (stage_of(&suffix).is_some() && !matches!(suffix.as_str(), "cs" | "gs"))
}

/// The shaders, exports of Shadertoy and folders of tabs at any depth in a folder, in the order of their
/// names. Any other path stands for itself.
pub fn find_all(path: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![path.to_owned()]);
    while let Some(next) = pending.pop() {
        if !next.is_dir() || shadertoy::tabs::holds_only_tabs(&next) {
            found.push(next);
            continue;
        }
        let is_export = |path: &Path| {
            files::suffix(path) == "json"
                && files::read_text(path).is_ok_and(|text| shadertoy::json::is_export(&text))
        };
        // A link to a folder could lead in a circle.
        let is_wanted = |path: &PathBuf| match path.is_dir() {
            true => !path.is_symlink(),
            false => path.is_file() && (is_shader(path) || is_export(path)),
        };
        pending.extend(files::list(&next)?.into_iter().filter(is_wanted).rev());
    }
    anyhow::ensure!(!found.is_empty(), "there is no shader in the folder {}", path.display());
    Ok(found)
}
