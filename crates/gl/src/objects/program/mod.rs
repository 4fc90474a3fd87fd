//! Program objects: attaching, using and deleting them. Shaders share their names.

mod binary;
mod composition;
mod current;
mod executable;
mod link;
mod mirror;
mod parameters;
mod pipeline;
mod resources;
mod shader;
mod subroutine;
mod uniform;

use std::sync::Arc;

use quadrille_glsl::program::{FeedbackGap, FeedbackMode};
use quadrille_glsl::resources::MAX_DUAL_SOURCE_DRAW_BUFFERS;
use quadrille_glsl::{LinkOptions, OutputLocation};
use quadrille_types::limits::MAX_COLOR_TARGETS;

pub use binary::FORMAT as BINARY_FORMAT;
use binary::Recipe;
pub use current::{InUse, Shading};
pub use executable::Executable;
pub use mirror::Mirror;
pub use resources::{Interface, Variable};
use shader::Shader;
pub use shader::precision_format;

use crate::dispatch::Api;
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::objects::{Names, lock};
use crate::state::Gl;
use crate::state::limits::{FEEDBACK_BINDINGS, generic_attributes};
use crate::translate::enums::Named;

#[derive(Default)]
pub struct Program {
    /// The attached shaders' names, in the order of attaching.
    shaders: Vec<u32>,
    /// What the next link will use.
    options: LinkOptions,
    /// `None` unless the last link succeeded.
    executable: Option<Arc<Executable>>,
    /// What that executable was made from.
    recipe: Option<Recipe>,
    pub log: String,
    validated: bool,
    /// It changes nothing, since any program gives its binary. A query sees it only after the next link.
    binary_hint: bool,
    linked_binary_hint: bool,
}

enum Body {
    Shader(Shader),
    Program(Program),
}

/// A deleted object keeps its name for as long as it has users: programs for a shader, contexts and
/// pipelines for a program.
struct Object {
    body: Body,
    users: u32,
    deleted: bool,
}

#[derive(Default)]
pub struct Programs(Names<Object>);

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
            program.shaders.iter().for_each(|&shader| self.add_users(shader, -1));
        }
    }

    /// A program as a context holds it, or nothing for the name 0. Its last link must have succeeded.
    fn in_use(&mut self, name: u32) -> Result<Option<InUse>> {
        (name != 0).then(|| Ok(InUse { name, executable: self.program(name)?.linked()?.clone() })).transpose()
    }

    /// Puts `program` in place of the one that is `held`.
    fn hold(&mut self, held: &mut Option<InUse>, program: Option<InUse>) {
        self.add_users(program.as_ref().map_or(0, |program| program.name), 1);
        self.add_users(std::mem::replace(held, program).map_or(0, |previous| previous.name), -1);
    }

    /// The shaders that are attached to `program`, once both names are known to be right.
    fn attachments(&mut self, program: u32, shader: u32) -> Result<&mut Vec<u32>> {
        self.object(shader)?;
        self.program(program)?;
        self.shader(shader)?;
        Ok(&mut self.program(program)?.shaders)
    }

    pub fn attach(&mut self, api: Api, program: u32, shader: u32) -> Result {
        let stage =
            self.attachments(program, shader).map(drop).and_then(|()| Ok(self.shader(shader)?.stage))?;
        for other in self.program(program)?.shaders.clone() {
            ensure!(other != shader, INVALID_OPERATION, "shader {shader} is already attached");
            let is_allowed = api.is_desktop() || self.shader(other)?.stage != stage;
            ensure!(is_allowed, INVALID_OPERATION, "a shader of this type is already attached");
        }
        self.program(program)?.shaders.push(shader);
        self.add_users(shader, 1);
        Ok(())
    }

    pub fn detach(&mut self, program: u32, shader: u32) -> Result {
        let shaders = self.attachments(program, shader)?;
        ensure!(shaders.contains(&shader), INVALID_OPERATION, "shader {shader} is not attached");
        shaders.retain(|&attached| attached != shader);
        self.add_users(shader, -1);
        Ok(())
    }
}

impl Program {
    pub fn attached(&self) -> &[u32] {
        &self.shaders
    }

    /// The result of the last link, which must have succeeded.
    pub fn linked(&self) -> Result<&Arc<Executable>> {
        self.executable
            .as_ref()
            .ok_or_else(|| error!(INVALID_OPERATION, "the program has not been linked successfully"))
    }

    pub fn bind_output(&mut self, location: u32, index: u32, name: &str) -> Result {
        below(index, 2, "the index of the colour")?;
        let buffers = if index == 0 { MAX_COLOR_TARGETS } else { MAX_DUAL_SOURCE_DRAW_BUFFERS as usize };
        below(location, buffers, "the draw buffer")?;
        check_not_reserved(name)?;
        let locations = &mut self.options.output_locations;
        locations.retain(|other| other.name != name);
        locations.push(OutputLocation { name: name.to_owned(), location, index });
        Ok(())
    }

    pub fn bind_attribute(&mut self, api: Api, index: u32, name: &str) -> Result {
        below(index, generic_attributes(api), "the attribute index")?;
        check_not_reserved(name)?;
        let locations = &mut self.options.attribute_locations;
        locations.retain(|(other, _)| other != name);
        locations.push((name.to_owned(), index));
        Ok(())
    }

    /// The `count` names are read only once that count is known to be allowed.
    pub fn set_feedback(
        &mut self,
        api: Api,
        count: i32,
        mode: u32,
        names: impl FnOnce() -> Result<Vec<String>>,
    ) -> Result {
        let mode = FeedbackMode::parse(mode)?;
        let fits = mode == FeedbackMode::Interleaved || count <= FEEDBACK_BINDINGS as i32;
        ensure!(fits, INVALID_VALUE, "at most {FEEDBACK_BINDINGS} varyings can have a buffer each");
        let names = names()?;
        let gaps =
            names.iter().filter_map(|name| FeedbackGap::components_of(name)).filter(|_| api.is_desktop());
        let are_allowed = match mode {
            FeedbackMode::Interleaved => {
                gaps.filter(|&components| components == 0).count() < FEEDBACK_BINDINGS
            }
            FeedbackMode::Separate => gaps.count() == 0,
        };
        ensure!(
            are_allowed,
            INVALID_OPERATION,
            "gaps are only for up to {FEEDBACK_BINDINGS} interleaved buffers"
        );
        (self.options.feedback, self.options.feedback_mode) = (names, mode);
        Ok(())
    }

    pub fn set_parameter(&mut self, name: u32, value: i32) -> Result {
        let flag = match name {
            PROGRAM_BINARY_RETRIEVABLE_HINT => &mut self.binary_hint,
            PROGRAM_SEPARABLE => &mut self.options.separable,
            _ => return unknown(name, "a program parameter"),
        };
        ensure!(matches!(value, 0 | 1), INVALID_VALUE, "the value is {value}, but must be a boolean");
        *flag = value == 1;
        Ok(())
    }

    pub fn validate(&mut self) {
        let verdict = self.linked().and_then(|executable| executable.texture_units(false).map(drop));
        self.validated = verdict.is_ok();
        if let Err(error) = verdict
            && (self.executable.is_some() || self.log.is_empty())
        {
            self.log = format!("error: {}\n", error.reason);
        }
    }
}

fn check_not_reserved(name: &str) -> Result {
    ensure!(!name.starts_with("gl_"), INVALID_OPERATION, "names that begin with `gl_` are reserved");
    Ok(())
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
}
