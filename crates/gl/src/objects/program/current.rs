//! Which programs a context runs: the one in use, or else those of the bound pipeline.

use std::sync::Arc;

use quadrille_glsl::{PerStage, Stage, Stages};

use super::composition::{Composition, Compositions};
use super::pipeline::{Pipeline, check_tessellation};
use super::{Executable, binary};
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::{Names, lock};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;

/// A program that a context holds. The executable stays when a later link fails.
#[derive(Clone)]
pub struct InUse {
    pub name: u32,
    pub executable: Arc<Executable>,
}

#[derive(Default)]
pub struct Shading {
    /// That of `glUseProgram`.
    pub(super) current: Option<InUse>,
    pub pipelines: Names<Pipeline>,
    /// The name of the bound pipeline, or 0.
    pub(super) bound: u32,
    /// The subroutine at each location, or nothing until the first is chosen.
    pub(super) choices: PerStage<Vec<u32>>,
    pub(super) compositions: Compositions,
    drawing: Drawing,
    /// What `glMaxShaderCompilerThreadsKHR` asked for. Shaders compile within their call whatever it is.
    pub compiler_threads: u32,
}

/// How [`Gl::program`] comes about.
#[derive(Default)]
enum Drawing {
    /// It is a program object's own executable, or nothing.
    #[default]
    Direct,
    /// The next draw decides. A pipeline's stages change one by one, and only what is drawn with is composed.
    Pending,
    Composed(Arc<Composition>),
}

impl Shading {
    /// The pipeline, if no program in use overrides it.
    pub(super) fn pipeline_in_effect(&self) -> Option<&Pipeline> {
        self.pipelines.get(self.bound).filter(|_| self.current.is_none())
    }

    /// The program that runs `stage`.
    pub fn stage(&self, stage: Stage) -> Option<&InUse> {
        let chosen = self.current.as_ref().or_else(|| self.pipeline_in_effect()?.stages[stage].as_ref());
        chosen.filter(|in_use| in_use.executable.stages().has(stage))
    }

    /// Whether [`Gl::program`] does not yet stand for the programs that the next draw will run.
    #[inline]
    pub fn is_pending(&self) -> bool {
        matches!(self.drawing, Drawing::Pending)
    }

    /// The executable that `glUniform*` changes.
    #[inline]
    pub(super) fn active(&self) -> Result<&Arc<Executable>> {
        let active = self.current.as_ref().or_else(|| self.pipeline_in_effect()?.active.as_ref());
        active
            .map(|in_use| &in_use.executable)
            .ok_or_else(|| error!(INVALID_OPERATION, "no program is in use"))
    }

    pub fn current_name(&self) -> u32 {
        self.current.as_ref().map_or(0, |current| current.name)
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            CURRENT_PROGRAM => self.current_name().into(),
            PROGRAM_PIPELINE_BINDING => self.bound.into(),
            MAX_SHADER_COMPILER_THREADS_KHR => self.compiler_threads.cast_signed().into(),
            NUM_PROGRAM_BINARY_FORMATS => 1.into(),
            PROGRAM_BINARY_FORMATS => binary::FORMAT.into(),
            _ => return None,
        })
    }
}

impl Gl {
    pub(super) fn check_not_capturing(&self) -> Result {
        ensure!(
            !self.feedback.is_capturing(),
            INVALID_OPERATION,
            "transform feedback is active and not paused"
        );
        Ok(())
    }

    pub fn use_program(&mut self, name: u32) -> Result {
        self.check_not_capturing()?;
        let mut programs = lock(&self.group.programs);
        let chosen = programs.in_use(name)?;
        let address = |in_use: &Option<InUse>| in_use.as_ref().map(|in_use| Arc::as_ptr(&in_use.executable));
        if address(&chosen) == address(&self.shading.current)
            && matches!(self.shading.drawing, Drawing::Direct)
        {
            self.shading.choices[Stage::Compute].clear();
            return Ok(());
        }
        programs.hold(&mut self.shading.current, chosen);
        drop(programs);
        self.notice_new_programs(Stages::all());
        Ok(())
    }

    /// Lets go of every program, as the context ends.
    pub fn release_programs(&mut self) {
        let mut programs = lock(&self.group.programs);
        programs.hold(&mut self.shading.current, None);
        for pipeline in self.shading.pipelines.objects_mut() {
            pipeline.for_each_held(|held| programs.hold(held, None));
        }
    }

    /// Puts a program's new executable wherever the context has the old one.
    pub(super) fn install(&mut self, name: u32, executable: &Arc<Executable>) {
        let runs = |stage: &Stage| {
            let pipeline =
                self.shading.pipeline_in_effect().and_then(|pipeline| pipeline.stages[*stage].as_ref());
            self.shading.current.as_ref().or(pipeline).is_some_and(|in_use| in_use.name == name)
        };
        let changed: Stages = Stage::ALL.into_iter().filter(runs).map(Stages::from).collect();
        let renew = |held: &mut Option<InUse>| {
            held.iter_mut().filter(|own| own.name == name).for_each(|own| own.executable = executable.clone())
        };
        renew(&mut self.shading.current);
        self.shading.pipelines.objects_mut().for_each(|pipeline| pipeline.for_each_held(renew));
        if !changed.is_empty() {
            self.notice_new_programs(changed);
        }
    }

    /// `stages` may run other code from now on, so their subroutines go back to the default ones.
    pub(super) fn notice_new_programs(&mut self, stages: Stages) {
        let shading = &mut self.shading;
        stages.members().for_each(|stage| shading.choices[stage].clear());
        self.program =
            shading.current.clone().filter(|current| current.executable.stages() != Stages::COMPUTE);
        // The draw is also where a program that cannot draw alone is refused.
        let is_composed = self.program.as_ref().is_some_and(|InUse { executable, .. }| {
            executable.linked().subroutine_words > 0
                || check_tessellation(self.api, executable.stages()).is_err()
        }) || shading.pipeline_in_effect().is_some();
        shading.drawing = if is_composed { Drawing::Pending } else { Drawing::Direct };
        self.dirty.mark(Dirty::PROGRAM);
    }

    /// Makes [`Gl::program`] what the next draw runs, with the present values of its uniforms.
    #[inline]
    pub fn choose_shaders(&mut self) -> Result {
        if matches!(self.shading.drawing, Drawing::Direct) { Ok(()) } else { self.refresh_composition() }
    }

    fn refresh_composition(&mut self) -> Result {
        if self.shading.is_pending() {
            self.shading.pipeline_in_effect().map_or(Ok(()), |pipeline| pipeline.check(self.api))?;
            self.shading
                .current
                .iter()
                .try_for_each(|own| check_tessellation(self.api, own.executable.stages()))?;
            let composition = self.compose(Stages::COMPUTE.complement())?;
            let name = self.shading.current_name();
            self.program =
                composition.as_ref().map(|made| InUse { name, executable: made.executable.clone() });
            self.shading.drawing = composition.map_or(Drawing::Direct, Drawing::Composed);
            self.dirty.mark(Dirty::PROGRAM);
        }
        if let Drawing::Composed(composition) = &self.shading.drawing {
            composition.refresh(&self.shading.choices);
        }
        Ok(())
    }

    /// The composition of those of `stages` that have a program, if any has.
    fn compose(&mut self, stages: Stages) -> Result<Option<Arc<Composition>>> {
        let own = |stage| Some(self.shading.stage(stage).filter(|_| stages.has(stage))?.executable.clone());
        let executables = PerStage::from_fn(own);
        let parts = PerStage::from_fn(|stage| executables[stage].as_ref());
        let has_any = parts.present().next().is_some();
        has_any.then(|| self.shading.compositions.get(self.queue.device(), &parts)).transpose()
    }

    /// What a dispatch runs, with the present values of its uniforms.
    pub fn compute_executable(&mut self) -> Result<Arc<Executable>> {
        let in_use = self.shading.stage(Stage::Compute);
        let own = in_use
            .ok_or_else(|| error!(INVALID_OPERATION, "no compute shader is in use"))?
            .executable
            .clone();
        if own.linked().subroutine_words == 0 {
            return Ok(own);
        }
        let composition = self.compose(Stages::COMPUTE)?.inspect(|made| made.refresh(&self.shading.choices));
        Ok(composition.map_or(own, |made| made.executable.clone()))
    }

    /// The program whose outputs transform feedback would capture.
    pub fn capturing_program(&self) -> Result<InUse> {
        let last = [Stage::Geometry, Stage::TessEvaluation, Stage::Vertex]
            .into_iter()
            .find_map(|stage| self.shading.stage(stage));
        last.cloned().ok_or_else(|| error!(INVALID_OPERATION, "no program that makes vertices is in use"))
    }
}
