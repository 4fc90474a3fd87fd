//! Program pipeline objects, which take each stage from a separable program.

use quadrille_glsl::{PerStage, Stage, Stages};

use super::InUse;
use super::composition::{Parts, stages_of};
use super::shader::buffer_length;
use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::lock;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::enums::Named;

const STAGE_BITS: [(u32, Stages); 6] = [
    (VERTEX_SHADER_BIT, Stages::VERTEX),
    (TESS_CONTROL_SHADER_BIT, Stages::TESS_CONTROL),
    (TESS_EVALUATION_SHADER_BIT, Stages::TESS_EVALUATION),
    (GEOMETRY_SHADER_BIT, Stages::GEOMETRY),
    (FRAGMENT_SHADER_BIT, Stages::FRAGMENT),
    (COMPUTE_SHADER_BIT, Stages::COMPUTE),
];

pub(super) const TESSELLATION: Stages = Stages::TESS_CONTROL.union(Stages::TESS_EVALUATION);

/// OpenGL ES has no default levels to stand in for a control shader.
pub(super) fn check_tessellation(api: Api, present: Stages) -> Result {
    let is_whole = api.is_desktop() || present.contains(TESSELLATION) || !present.intersects(TESSELLATION);
    ensure!(is_whole, INVALID_OPERATION, "only one of the two tessellation stages has a shader");
    Ok(())
}

#[derive(Default)]
pub struct Pipeline {
    pub(super) stages: PerStage<Option<InUse>>,
    /// The one that `glUniform*` changes.
    pub(super) active: Option<InUse>,
    pub log: String,
    validated: bool,
}

impl Pipeline {
    /// Visits every place where it holds a program.
    pub(super) fn for_each_held(&mut self, mut visit: impl FnMut(&mut Option<InUse>)) {
        Stage::ALL.into_iter().for_each(|stage| visit(&mut self.stages[stage]));
        visit(&mut self.active);
    }

    /// A program that was linked again may have lost a stage that it was chosen for.
    fn parts(&self) -> Parts<'_> {
        PerStage::from_fn(|stage| {
            self.stages[stage].as_ref().map(|own| &own.executable).filter(|own| own.stages().has(stage))
        })
    }

    /// The rules that do not look into the programs' interfaces or uniforms.
    pub(super) fn check(&self, api: Api) -> Result {
        let parts = self.parts();
        let present: Stages = parts.present().map(|part| stages_of(&parts, part)).collect();
        ensure!(!present.is_empty(), INVALID_OPERATION, "the pipeline has no program");
        for part in parts.present() {
            let own = stages_of(&parts, part);
            ensure!(
                part.linked().is_separable(),
                INVALID_OPERATION,
                "a program of the pipeline is no longer separable"
            );
            ensure!(
                own == part.stages(),
                INVALID_OPERATION,
                "the pipeline has only some of the stages of a program"
            );
            let is_between =
                |other| own.members().any(|stage| stage < other) && own.members().any(|stage| stage > other);
            ensure!(
                !(present - own).members().any(is_between),
                INVALID_OPERATION,
                "the pipeline has another program between two stages of one"
            );
        }
        ensure!(
            present.has(Stage::Vertex) || !present.intersects(TESSELLATION | Stages::GEOMETRY),
            INVALID_OPERATION,
            "the pipeline works on primitives, but has no vertex shader"
        );
        check_tessellation(api, present)
    }
}

impl Gl {
    /// A name that was generated gets its object from the first call that takes it.
    pub fn pipeline(&mut self, name: u32) -> Result<&mut Pipeline> {
        ensure!(
            self.shading.pipelines.is_generated(name),
            INVALID_OPERATION,
            "{name} is not a program pipeline"
        );
        Ok(self.shading.pipelines.get_or_create(name, Pipeline::default))
    }

    pub fn bind_pipeline(&mut self, name: u32) -> Result {
        self.check_not_capturing()?;
        if name != 0 {
            self.pipeline(name)?;
        }
        self.switch_pipeline(name);
        Ok(())
    }

    fn switch_pipeline(&mut self, name: u32) {
        self.shading.bound = name;
        if self.shading.current.is_none() {
            self.notice_new_programs(Stages::all());
        }
    }

    pub fn delete_pipeline(&mut self, name: u32) {
        if name != 0 && name == self.shading.bound {
            self.switch_pipeline(0);
        }
        if let Some(mut pipeline) = self.shading.pipelines.remove(name) {
            let mut programs = self.programs();
            pipeline.for_each_held(|held| programs.hold(held, None));
        }
    }

    pub fn use_program_stages(&mut self, name: u32, bits: u32, program: u32) -> Result {
        self.pipeline(name)?;
        let known = STAGE_BITS.iter().fold(0, |known, (bit, _)| known | bit);
        ensure!(
            bits == ALL_SHADER_BITS || bits & !known == 0,
            INVALID_VALUE,
            "{bits:#x} is not a set of stages"
        );
        let is_in_effect = self.shading.bound == name && self.shading.current.is_none();
        if is_in_effect {
            self.check_not_capturing()?;
        }
        let mut programs = lock(&self.group.programs);
        let chosen = programs.in_use(program)?;
        let is_separable = chosen.as_ref().is_none_or(|chosen| chosen.executable.linked().is_separable());
        ensure!(is_separable, INVALID_OPERATION, "program {program} was not linked as separable");
        let stages: Stages =
            STAGE_BITS.iter().filter(|(bit, _)| bits & bit != 0).map(|&(_, stage)| stage).collect();
        let pipeline = self.shading.pipelines.get_or_create(name, Pipeline::default);
        for stage in stages.members() {
            let own = chosen.clone().filter(|chosen| chosen.executable.stages().has(stage));
            programs.hold(&mut pipeline.stages[stage], own);
        }
        drop(programs);
        if is_in_effect {
            self.notice_new_programs(stages);
        }
        Ok(())
    }

    pub fn set_active_program(&mut self, name: u32, program: u32) -> Result {
        let group = self.group.clone();
        let mut programs = lock(&group.programs);
        let chosen = programs.in_use(program)?;
        programs.hold(&mut self.pipeline(name)?.active, chosen);
        Ok(())
    }

    pub fn validate_pipeline(&mut self, name: u32) -> Result {
        self.pipeline(name)?;
        let (api, shading) = (self.api, &mut self.shading);
        let pipeline = shading.pipelines.get_or_create(name, Pipeline::default);
        let verdict = pipeline.check(api).and_then(|()| {
            let mut parts = pipeline.parts();
            if let Some(compute) = parts[Stage::Compute].take() {
                compute.texture_units(api.is_desktop())?;
            }
            if parts.present().next().is_some() {
                let composition = shading.compositions.get(self.queue.device(), &parts)?;
                composition.refresh(&PerStage::default());
                composition.executable.texture_units(api.is_desktop())?;
            }
            Ok(())
        });
        pipeline.validated = verdict.is_ok();
        pipeline.log = verdict.err().map(|error| format!("error: {}\n", error.reason)).unwrap_or_default();
        Ok(())
    }

    pub fn pipeline_parameter(&mut self, name: u32, parameter: u32) -> Result<Values> {
        let pipeline = self.pipeline(name)?;
        let name_of = |held: &Option<InUse>| held.as_ref().map_or(0, |in_use| in_use.name).into();
        Ok(match (parameter, Stage::parse(parameter)) {
            (ACTIVE_PROGRAM, _) => name_of(&pipeline.active),
            (VALIDATE_STATUS, _) => pipeline.validated.into(),
            (INFO_LOG_LENGTH, _) => buffer_length(&pipeline.log).into(),
            (_, Ok(stage)) => name_of(&pipeline.stages[stage]),
            _ => return unknown(parameter, "a pipeline parameter"),
        })
    }
}
