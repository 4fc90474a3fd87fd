//! The files to check, and their stages.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use quadrille::authoring;
use quadrille_glsl::{Options, Stage};

use super::{Args, Checked, Refusal};
use crate::files;
use crate::shaders::{Document, ShaderFile, stage_of};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum StageName {
    #[value(alias = "vert", alias = "vs")]
    Vertex,
    #[value(alias = "frag", alias = "fs")]
    Fragment,
    #[value(alias = "geom", alias = "gs")]
    Geometry,
    #[value(hide = true, alias = "tesc", alias = "tese")]
    Tessellation,
    #[value(hide = true, alias = "comp", alias = "cs")]
    Compute,
}

pub struct Input {
    name: String,
    /// Or why the file holds nothing that can be compiled.
    file: Result<ShaderFile>,
}

impl Input {
    /// Reads one shader, or each of Shadertoy's tabs. An error is one of the call, not of the contents.
    pub fn read(path: &Path, args: &Args) -> Result<Vec<Input>> {
        let (name, limits) = (path.display().to_string(), args.limits.limits());
        let document = if path.is_dir() {
            Document::read(path, &args.source, &limits)
        } else {
            Document::parse(path, &files::read_source(path, limits.source_size)?, &args.source, &limits)
        };
        Ok(match document {
            Ok(Document::Shader(file)) => vec![Input::of_file(path, file, args.stage)?],
            Ok(Document::Toy(toy)) => toy
                .tabs
                .into_iter()
                .map(|tab| Input { name: tab.shader.name.clone(), file: Ok(tab.shader) })
                .collect(),
            Err(error) => vec![Input { name, file: Err(error) }],
        })
    }

    fn of_file(path: &Path, mut file: ShaderFile, stage: Option<StageName>) -> Result<Input> {
        let suffixes = [files::suffix(path), files::suffix(path.file_stem().unwrap_or_default().as_ref())];
        let named =
            suffixes.iter().find_map(|suffix| <StageName as clap::ValueEnum>::from_str(suffix, true).ok());
        let name = file.name.clone();
        let unsupported = |stage| {
            Ok(Input { name: name.clone(), file: Err(anyhow!("{name}: {stage} shaders are unsupported")) })
        };
        match stage.or(named) {
            Some(StageName::Vertex) => file.stage = Stage::Vertex,
            Some(StageName::Fragment) => file.stage = Stage::Fragment,
            Some(StageName::Geometry) => file.stage = Stage::Geometry,
            Some(StageName::Tessellation) => return unsupported("tessellation"),
            Some(StageName::Compute) => return unsupported("compute"),
            None if suffixes[0] == "glsl" || suffixes.iter().any(|suffix| stage_of(suffix).is_some()) => {}
            None => {
                bail!("the name of {name} does not tell its stage: pass --stage, or end it in .vert or .frag")
            }
        }
        Ok(Input { name, file: Ok(file) })
    }

    pub fn stage(&self) -> Option<Stage> {
        self.file.as_ref().ok().map(|file| file.stage)
    }

    pub fn compile(self, options: &Options) -> Checked {
        let shader = self.file.map_err(Refusal::Other).and_then(|file| {
            authoring::check(&file.source(), file.stage, &file.wrapper, options).map_err(Refusal::Diagnosed)
        });
        Checked { name: self.name, shader, emitted: None }
    }
}
