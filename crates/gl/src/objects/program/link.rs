//! `glLinkProgram`.

use std::sync::Arc;

use quadrille_glsl::{LinkOptions, PerStage, Shader, Stage};
use quadrille_runtime::Device;

use super::{Executable, Programs};
use crate::dispatch::Api;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::limits::generic_attributes;
use crate::translate::draw::Dirty;

/// The error is the program's log.
type Linked<T> = std::result::Result<T, String>;

impl Programs {
    fn compiled(&mut self, names: &[u32]) -> Linked<Vec<Shader>> {
        let compiled = |&name: &u32| {
            let shader = self.shader(name).map_err(|error| error.reason.into_string())?;
            let stage = shader.stage;
            (shader.compiled.clone())
                .ok_or_else(|| format!("error: the {stage} shader has not been compiled successfully\n"))
        };
        names.iter().map(compiled).collect()
    }
}

/// OpenGL ES has nothing to stand in for a stage, and a geometry shader cannot read from fixed function.
fn check_stages(api: Api, shaders: &[Shader]) -> Linked<()> {
    let has = |stage| shaders.iter().any(|shader| shader.stage() == stage);
    let needed: &[Stage] = match api {
        Api::Es1 | Api::Es3 => &[Stage::Vertex, Stage::Fragment],
        Api::Core if shaders.is_empty() => &[Stage::Vertex],
        _ if has(Stage::Geometry) => &[Stage::Vertex],
        _ => &[],
    };
    needed
        .iter()
        .find(|&&stage| !has(stage))
        .map_or(Ok(()), |stage| Err(format!("error: no {stage} shader is attached\n")))
}

fn link(device: &Device, api: Api, shaders: &[Shader], options: &LinkOptions) -> Linked<Arc<Executable>> {
    check_stages(api, shaders)?;
    let linked = match shaders {
        // The fixed function stands for every stage.
        [] => quadrille_shader::link(&PerStage::default(), options)
            .map_err(|_| "error: nothing to link\n".to_owned())?,
        _ => quadrille_glsl::link(&Vec::from_iter(shaders), options).map_err(|errors| errors.gl_log())?,
    };
    let program = device.program(Arc::new(linked)).map_err(|error| format!("error: {error}\n"))?;
    Ok(Arc::new(Executable::new(program)))
}

impl Gl {
    /// Links without the group's lock, so that other contexts can go on.
    pub fn link_program(&mut self, name: u32) -> Result {
        let mut programs = self.programs();
        let program = programs.program(name)?;
        ensure!(
            !self.feedback.uses_program(name),
            INVALID_OPERATION,
            "transform feedback is using the program"
        );
        let (names, mut options) = (program.shaders.clone(), program.options.clone());
        options.limits.attributes = generic_attributes(self.api) as u32;
        options.trims_arrays = self.api.is_desktop();
        let shaders = programs.compiled(&names);
        drop(programs);

        let result = shaders.and_then(|shaders| link(self.queue.device(), self.api, &shaders, &options));
        match (&result, self.program.as_mut().filter(|in_use| in_use.name == name)) {
            (Ok(executable), Some(in_use)) => in_use.executable = executable.clone(),
            (Ok(_), None) => {}
            (Err(log), _) => self.debug.report_compiler_error(name, log),
        }
        self.dirty.mark(Dirty::PROGRAM);
        let mut programs = self.programs();
        let program = programs.program(name)?;
        (program.executable, program.validated) = (result.as_ref().ok().cloned(), false);
        program.log = result.err().unwrap_or_default();
        Ok(())
    }
}
