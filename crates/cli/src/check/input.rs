//! The files to check, and their stages.

use std::path::Path;

use anyhow::{Result, bail};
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
    #[value(alias = "tesc", alias = "tcs")]
    TessControl,
    #[value(alias = "tese", alias = "tes")]
    TessEvaluation,
    #[value(alias = "comp", alias = "cs")]
    Compute,
}

impl From<StageName> for Stage {
    fn from(name: StageName) -> Stage {
        match name {
            StageName::Vertex => Stage::Vertex,
            StageName::Fragment => Stage::Fragment,
            StageName::Geometry => Stage::Geometry,
            StageName::TessControl => Stage::TessControl,
            StageName::TessEvaluation => Stage::TessEvaluation,
            StageName::Compute => Stage::Compute,
        }
    }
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
        let name = file.name.clone();
        match stage {
            Some(stage) => file.stage = stage.into(),
            None if suffixes[0] == "glsl" || suffixes.iter().any(|suffix| stage_of(suffix).is_some()) => {}
            None => {
                bail!(
                    "the name of {name} does not tell its stage: pass --stage, or end it in .vert, .tesc, .tese, .geom, .frag or .comp"
                )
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
