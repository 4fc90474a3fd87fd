//! `glLinkProgram`.

use std::sync::Arc;

use quadrille_glsl::{PerStage, Shader, Stage, Stages};

use super::binary::Recipe;
use super::pipeline::TESSELLATION;
use super::shader::Compiled;
use super::shader::check_room_to_compile;
use super::{Executable, Programs};
use crate::dispatch::Api;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::limits::generic_attributes;
use crate::translate::enums::Named;

/// The error is the program's log.
pub(super) type Linked<T> = std::result::Result<T, String>;

impl Programs {
    fn compiled(&mut self, names: &[u32]) -> Linked<Vec<Compiled>> {
        let compiled = |&name: &u32| {
            let shader = self.shader(name).map_err(|error| error.reason.into_string())?;
            let stage = shader.stage;
            (shader.compiled.clone())
                .ok_or_else(|| format!("error: the {stage} shader has not been compiled successfully\n"))
        };
        names.iter().map(compiled).collect()
    }
}

/// OpenGL ES has nothing to stand in for a stage, and no other shader can read primitives from fixed function.
fn check_stages(api: Api, separable: bool, shaders: &[Shader]) -> Linked<()> {
    let present: Stages = shaders.iter().map(|shader| Stages::from(shader.stage())).collect();
    let mut needed = Stages::empty();
    if present.is_empty() {
        needed.set(Stages::VERTEX, api != Api::Compatibility);
    } else if !separable && !present.has(Stage::Compute) {
        needed.set(Stages::VERTEX, api.is_es() || present.intersects(TESSELLATION | Stages::GEOMETRY));
        needed.set(Stages::TESS_CONTROL, api.is_es() && present.has(Stage::TessEvaluation));
        needed.set(Stages::TESS_EVALUATION, present.has(Stage::TessControl));
        needed.set(Stages::FRAGMENT, api.is_es());
    }
    (needed - present)
        .members()
        .next()
        .map_or(Ok(()), |stage| Err(format!("error: no {stage} shader is attached\n")))
}

impl Gl {
    /// `shaders` are compiled from the recipe's sources.
    pub(super) fn link(&self, shaders: &[Shader], recipe: &Recipe) -> Linked<Arc<Executable>> {
        let mut options = recipe.options.clone();
        options.limits.attributes = generic_attributes(recipe.api) as u32;
        options.trims_arrays = recipe.api.is_desktop();
        check_stages(recipe.api, options.separable, shaders)?;
        let linked = match shaders {
            // The fixed function stands for every stage.
            [] => quadrille_shader::link(&PerStage::default(), &options)
                .map_err(|_| "error: nothing to link\n".to_owned())?,
            _ => {
                quadrille_glsl::link(&Vec::from_iter(shaders), &options).map_err(|errors| errors.gl_log())?
            }
        };
        let program =
            self.queue.device().program(Arc::new(linked)).map_err(|error| format!("error: {error}\n"))?;
        Ok(Arc::new(Executable::with_locations(program, &recipe.uniform_locations)))
    }

    pub(super) fn check_can_link(&self, name: u32) -> Result {
        self.programs().program(name)?;
        ensure!(
            !self.feedback.uses_program(name),
            INVALID_OPERATION,
            "transform feedback is using the program"
        );
        Ok(())
    }

    /// Links without the group's lock, so that other contexts can go on.
    pub fn link_program(&mut self, name: u32) -> Result {
        self.check_can_link(name)?;
        let mut programs = self.programs();
        let program = programs.program(name)?;
        let (names, options) = (program.shaders.clone(), program.options.clone());
        let compiled = programs.compiled(&names);
        drop(programs);
        check_room_to_compile(compiled.iter().flatten().map(|compiled| compiled.source.len()).sum())?;

        let result = compiled.and_then(|compiled| {
            let (sources, shaders): (_, Vec<_>) = compiled
                .into_iter()
                .map(|Compiled { shader, source }| ((shader.stage(), source), shader))
                .unzip();
            let recipe = Recipe { api: self.api, sources, options, uniform_locations: Vec::new() };
            self.link(&shaders, &recipe).map(|executable| (recipe, executable))
        });
        self.finish_link(name, result)
    }

    pub(super) fn finish_link(&mut self, name: u32, result: Linked<(Recipe, Arc<Executable>)>) -> Result {
        match &result {
            Ok((_, executable)) => self.install(name, executable),
            Err(log) => self.debug.report_compiler_error(name, log),
        }
        let mut programs = self.programs();
        let program = programs.program(name)?;
        if result.is_ok() {
            program.linked_binary_hint = program.binary_hint;
        }
        program.log = result.as_ref().err().cloned().unwrap_or_default();
        ((program.recipe, program.executable), program.validated) = (result.ok().unzip(), false);
        Ok(())
    }

    /// `glCreateShaderProgramv`: a separable program of one shader, whose log it takes over.
    pub fn create_shader_program(
        &mut self,
        stage: u32,
        source: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<u32> {
        let (stage, source) = (Stage::parse(stage)?, Arc::<[u8]>::from(source()?));
        let name = self.programs().create_program();
        self.programs().program(name)?.options.separable = true;
        let options = self.programs().program(name)?.options.clone();
        let compiled = self.compile(self.api, stage, &source).map_err(|errors| errors.gl_log());
        let warnings = compiled.as_ref().map(|shader| shader.warnings().gl_log()).unwrap_or_default();
        let recipe =
            Recipe { api: self.api, sources: vec![(stage, source)], options, uniform_locations: Vec::new() };
        let result =
            compiled.and_then(|shader| self.link(&[shader], &recipe)).map(|executable| (recipe, executable));
        self.finish_link(name, result)?;
        self.programs().program(name)?.log += &warnings;
        Ok(name)
    }
}
