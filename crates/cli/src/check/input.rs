//! The files to check, and their stages.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use quadrille::Limits;
use quadrille_glsl::{Options, Stage, compile_after};

use super::{Checked, Refusal};
use crate::files;
use crate::shaders::{Completed, ShaderFile, stage_of};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum StageName {
    #[value(alias = "vert", alias = "vs")]
    Vertex,
    #[value(alias = "frag", alias = "fs")]
    Fragment,
    #[value(hide = true, alias = "geom", alias = "gs")]
    Geometry,
    #[value(hide = true, alias = "tesc", alias = "tese")]
    Tessellation,
    #[value(hide = true, alias = "comp", alias = "cs")]
    Compute,
}

pub struct Input {
    file: ShaderFile,
    /// The file's stage, if Quadrille lacks it.
    unsupported: Option<&'static str>,
}

impl Input {
    pub fn read(path: &Path, stage: Option<StageName>, limits: &Limits) -> Result<Input> {
        let mut file = ShaderFile::read(path, limits)?;
        let suffixes = [files::suffix(path), files::suffix(path.file_stem().unwrap_or_default().as_ref())];
        let named =
            suffixes.iter().find_map(|suffix| <StageName as clap::ValueEnum>::from_str(suffix, true).ok());
        let mut unsupported = None;
        match stage.or(named) {
            Some(StageName::Vertex) => file.stage = Stage::Vertex,
            Some(StageName::Fragment) => file.stage = Stage::Fragment,
            Some(StageName::Geometry) => unsupported = Some("geometry"),
            Some(StageName::Tessellation) => unsupported = Some("tessellation"),
            Some(StageName::Compute) => unsupported = Some("compute"),
            None if suffixes[0] == "glsl" || suffixes.iter().any(|suffix| stage_of(suffix).is_some()) => {}
            None => bail!(
                "the name of {} does not tell its stage: pass --stage, or end it in .vert or .frag",
                file.name
            ),
        }
        Ok(Input { file, unsupported })
    }

    pub fn stage(&self) -> Option<Stage> {
        self.unsupported.is_none().then_some(self.file.stage)
    }

    pub fn compile(self, options: &Options) -> Checked {
        let shader = match self.unsupported {
            Some(stage) => {
                Err(Refusal::Other(anyhow!("{}: {stage} shaders are unsupported", self.file.name)))
            }
            None => {
                let Completed { preamble, text } = self.file.complete(&|_| false);
                compile_after(&preamble, &text, self.file.stage, options).map_err(Refusal::Diagnosed)
            }
        };
        Checked { name: self.file.name, shader, emitted: None }
    }
}
