//! Program objects: attaching, linking, using and deleting them. Shaders share their names.

mod executable;
mod reflection;
mod shader;
mod uniform;

use std::sync::Arc;

use quadrille_glsl::program::FeedbackMode;
use quadrille_glsl::{LinkOptions, Stage};
use quadrille_runtime::Device;
use quadrille_types::limits::MAX_ATTRIBUTES;

pub use executable::Executable;
pub use reflection::Variable;
use shader::Shader;
pub use shader::precision_format;

use crate::error::{Result, below};
use crate::names::gl::*;
use crate::objects::{Names, lock};
use crate::state::Gl;
use crate::state::limits::FEEDBACK_BINDINGS;
use crate::translate::draw::Dirty;
use crate::translate::enums::Named;

#[derive(Default)]
pub struct Program {
    /// The attached shaders' names, by stage.
    shaders: quadrille_glsl::PerStage<Option<u32>>,
    /// What the next link will use.
    options: LinkOptions,
    /// `None` unless the last link succeeded.
    executable: Option<Arc<Executable>>,
    pub log: String,
    validated: bool,
    binary_hint: bool,
}

enum Body {
    Shader(Shader),
    Program(Program),
}

/// A deleted object keeps its name for as long as it has users: programs for a shader, contexts for a program.
struct Object {
    body: Body,
    users: u32,
    deleted: bool,
}

#[derive(Default)]
pub struct Programs(Names<Object>);

/// A context's current program. The executable stays when a later link fails.
#[derive(Clone)]
pub struct InUse {
    pub name: u32,
    pub executable: Arc<Executable>,
}

impl Programs {
    fn create(&mut self, body: Body) -> u32 {
        self.0.create(|_| Object { body, users: 0, deleted: false })
    }

    fn object(&mut self, name: u32) -> Result<&mut Object> {
        self.0.get_mut(name).ok_or_else(|| error!(INVALID_VALUE, "{name} is neither a shader nor a program"))
    }

    pub fn shader(&mut self, name: u32) -> Result<&mut Shader> {
        match &mut self.object(name)?.body {
            Body::Shader(shader) => Ok(shader),
            Body::Program(_) => Err(error!(INVALID_OPERATION, "{name} is a program, not a shader")),
        }
    }

    pub fn program(&mut self, name: u32) -> Result<&mut Program> {
        match &mut self.object(name)?.body {
            Body::Program(program) => Ok(program),
            Body::Shader(_) => Err(error!(INVALID_OPERATION, "{name} is a shader, not a program")),
        }
    }

    pub fn exists(&self, name: u32, is_program: bool) -> bool {
        self.0.get(name).is_some_and(|object| matches!(object.body, Body::Program(_)) == is_program)
    }

    pub fn label(&mut self, name: u32, is_program: bool) -> Option<&mut Vec<u8>> {
        if self.exists(name, is_program) { self.0.label(name) } else { None }
    }

    pub fn create_program(&mut self) -> u32 {
        self.create(Body::Program(Program::default()))
    }

    pub fn delete(&mut self, name: u32, is_program: bool) -> Result {
        if name != 0 {
            if is_program { self.program(name).map(drop) } else { self.shader(name).map(drop) }?;
            self.object(name)?.deleted = true;
            self.add_users(name, 0);
        }
        Ok(())
    }

    /// Changes an object's count of users, and removes it if it is deleted and has none.
    fn add_users(&mut self, name: u32, change: i32) {
        let Some(object) = self.0.get_mut(name) else { return };
        object.users = object.users.saturating_add_signed(change);
        if object.deleted
            && object.users == 0
            && let Some(Object { body: Body::Program(program), .. }) = self.0.remove(name)
        {
            program.attached().for_each(|shader| self.add_users(shader, -1));
        }
    }

    /// The place in `program` for `shader`.
    fn slot(&mut self, program: u32, shader: u32) -> Result<&mut Option<u32>> {
        self.object(shader)?;
        self.program(program)?;
        let stage = self.shader(shader)?.stage;
        Ok(&mut self.program(program)?.shaders[stage])
    }

    pub fn attach(&mut self, program: u32, shader: u32) -> Result {
        let slot = self.slot(program, shader)?;
        ensure!(slot.is_none(), INVALID_OPERATION, "a shader of this type is already attached");
        *slot = Some(shader);
        self.add_users(shader, 1);
        Ok(())
    }

    pub fn detach(&mut self, program: u32, shader: u32) -> Result {
        let attached = self.slot(program, shader)?.take_if(|attached| *attached == shader);
        ensure!(attached.is_some(), INVALID_OPERATION, "shader {shader} is not attached");
        self.add_users(shader, -1);
        Ok(())
    }

    /// The compiled shader of one stage, or what the link's log says of its absence.
    fn stage(
        &mut self,
        shaders: quadrille_glsl::PerStage<Option<u32>>,
        stage: Stage,
    ) -> std::result::Result<quadrille_glsl::Shader, String> {
        let shader = shaders[stage].and_then(|name| self.shader(name).ok());
        let shader = shader.ok_or_else(|| format!("error: no {stage} shader is attached\n"))?;
        shader
            .compiled
            .clone()
            .ok_or_else(|| format!("error: the {stage} shader has not been compiled successfully\n"))
    }
}

impl Program {
    pub fn attached(&self) -> impl Iterator<Item = u32> + use<> {
        let shaders = self.shaders;
        Stage::ALL.into_iter().filter_map(move |stage| shaders[stage])
    }

    /// The result of the last link, which must have succeeded.
    pub fn linked(&self) -> Result<&Arc<Executable>> {
        self.executable
            .as_ref()
            .ok_or_else(|| error!(INVALID_OPERATION, "the program has not been linked successfully"))
    }

    pub fn bind_attribute(&mut self, index: u32, name: &str) -> Result {
        below(index, MAX_ATTRIBUTES, "the attribute index")?;
        ensure!(!name.starts_with("gl_"), INVALID_OPERATION, "names that begin with `gl_` are reserved");
        let locations = &mut self.options.attribute_locations;
        locations.retain(|(other, _)| other != name);
        locations.push((name.to_owned(), index));
        Ok(())
    }

    /// The `count` names are read only once that count is known to be allowed.
    pub fn set_feedback(
        &mut self,
        count: i32,
        mode: u32,
        names: impl FnOnce() -> Result<Vec<String>>,
    ) -> Result {
        let mode = FeedbackMode::parse(mode)?;
        let fits = mode == FeedbackMode::Interleaved || count <= FEEDBACK_BINDINGS as i32;
        ensure!(fits, INVALID_VALUE, "at most {FEEDBACK_BINDINGS} varyings can have a buffer each");
        (self.options.feedback, self.options.feedback_mode) = (names()?, mode);
        Ok(())
    }

    pub fn set_parameter(&mut self, name: u32, value: i32) -> Result {
        ensure!(
            name == PROGRAM_BINARY_RETRIEVABLE_HINT,
            INVALID_ENUM,
            "{name:#06x} is not a program parameter"
        );
        ensure!(matches!(value, 0 | 1), INVALID_VALUE, "the hint is {value}, but must be a boolean");
        self.binary_hint = value == 1;
        Ok(())
    }

    pub fn validate(&mut self) {
        let verdict = self.linked().and_then(|executable| executable.texture_units().map(drop));
        self.validated = verdict.is_ok();
        if let Err(error) = verdict
            && (self.executable.is_some() || self.log.is_empty())
        {
            self.log = format!("error: {}\n", error.reason);
        }
    }
}

type Stages = [std::result::Result<quadrille_glsl::Shader, String>; 2];

/// The error is the log.
fn link(
    device: &Device,
    [vertex, fragment]: Stages,
    options: &LinkOptions,
) -> std::result::Result<Arc<Executable>, String> {
    let linked = quadrille_glsl::link(&[&vertex?, &fragment?], options).map_err(|errors| errors.gl_log())?;
    let program = device.program(Arc::new(linked)).map_err(|error| format!("error: {error}\n"))?;
    Ok(Arc::new(Executable::new(program)))
}

impl Gl {
    /// Locks the share group's shaders and programs.
    pub fn programs(&self) -> std::sync::MutexGuard<'_, Programs> {
        lock(&self.group.programs)
    }

    /// The result of a program's last link, which must have succeeded.
    pub fn executable(&self, name: u32) -> Result<Arc<Executable>> {
        self.programs().program(name)?.linked().cloned()
    }

    pub fn program_in_use(&self) -> Result<&InUse> {
        self.program.as_ref().ok_or_else(|| error!(INVALID_OPERATION, "no program is in use"))
    }

    /// Links without the group's lock, so that other contexts can go on.
    pub fn link_program(&mut self, name: u32) -> Result {
        let mut programs = self.programs();
        let program = programs.program(name)?;
        ensure!(
            !self.feedback.uses_program(name),
            INVALID_OPERATION,
            "transform feedback is using the program"
        );
        let (shaders, options) = (program.shaders, program.options.clone());
        let stages = [Stage::Vertex, Stage::Fragment].map(|stage| programs.stage(shaders, stage));
        drop(programs);

        let result = link(self.queue.device(), stages, &options);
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

    pub fn use_program(&mut self, name: u32) -> Result {
        ensure!(
            !self.feedback.is_capturing(),
            INVALID_OPERATION,
            "transform feedback is active and not paused"
        );
        if name == 0 {
            self.release_program();
            return Ok(());
        }
        let mut programs = lock(&self.group.programs);
        let executable = programs.program(name)?.linked()?;
        if self.program.as_ref().is_some_and(|in_use| Arc::ptr_eq(&in_use.executable, executable)) {
            return Ok(());
        }
        let previous = self.program.replace(InUse { name, executable: executable.clone() });
        programs.add_users(name, 1);
        programs.add_users(previous.map_or(0, |previous| previous.name), -1);
        self.dirty.mark(Dirty::PROGRAM);
        Ok(())
    }

    pub fn release_program(&mut self) {
        if let Some(previous) = self.program.take() {
            self.programs().add_users(previous.name, -1);
            self.dirty.mark(Dirty::PROGRAM);
        }
    }
}
