//! `ARB_vertex_program` and `ARB_fragment_program`: program objects, their parameters and their enables.
//!
//! An enabled program takes the place of the fixed function in a stage for which no GLSL shader is in use.

mod parameters;
mod queries;

use std::ffi::{CStr, CString};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use parameters::BoundParameters;
use quadrille_arb::limits::{MAX_ENV_PARAMETERS, MAX_LOCAL_PARAMETERS};
use quadrille_arb::parameter::Parameter;
use quadrille_arb::{Target, Usage, assemble};
use quadrille_shader::{LinkOptions, PerStage, Program, Stage};

use super::{Changes, Vec4};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::{Names, Shared, lock};
use crate::state::Gl;
use crate::translate::draw::Dirty;

pub const TARGETS: [Target; 2] = [Target::Vertex, Target::Fragment];

pub type AssemblyNames = Names<Shared<ProgramObject>>;

/// The result of one successful `glProgramStringARB`.
pub struct Code {
    /// No other code in the process has the same.
    pub id: u64,
    pub target: Target,
    /// Its stage, linked alone.
    pub linked: Program,
    /// What each element of its uniform array holds.
    parameters: Vec<Parameter>,
    texture_units: Vec<u8>,
    text: Box<[u8]>,
    usage: Usage,
}

pub struct ProgramObject {
    target: Target,
    code: Option<Arc<Code>>,
    /// As far as they have been set. The rest are zero.
    locals: Vec<Vec4>,
}

impl ProgramObject {
    fn new(name: u32, target: Target) -> Shared<Self> {
        Shared::new(name, Self { target, code: None, locals: Vec::new() })
    }
}

/// A context's state for one target.
struct TargetState {
    default: Shared<ProgramObject>,
    bound: Shared<ProgramObject>,
    /// That of `bound`. What another context loads is seen once the program is bound again.
    code: Option<Arc<Code>>,
    /// As far as they have been set. The rest are zero.
    environment: Vec<Vec4>,
}

pub struct Assembly {
    /// For each of [`TARGETS`].
    pub enabled: [bool; 2],
    targets: [TargetState; 2],
    /// Where and why the latest load failed, if it did.
    error: Option<(usize, CString)>,
}

impl Default for Assembly {
    fn default() -> Self {
        let targets = TARGETS.map(|target| {
            let default = ProgramObject::new(0, target);
            TargetState { bound: default.clone(), default, code: None, environment: Vec::new() }
        });
        Self { enabled: [false; 2], targets, error: None }
    }
}

/// The two arrays of parameters that a program is given.
#[derive(Clone, Copy)]
pub enum ParameterArray {
    Environment,
    Local,
}

impl ParameterArray {
    fn check(self, first: u32, count: usize) -> Result<std::ops::Range<usize>> {
        let limit = match self {
            Self::Environment => MAX_ENV_PARAMETERS,
            Self::Local => MAX_LOCAL_PARAMETERS,
        };
        let end = u64::from(first) + count as u64;
        ensure!(
            end <= limit.into(),
            INVALID_VALUE,
            "the parameters end at {end}, but there are only {limit}"
        );
        Ok(first as usize..end as usize)
    }
}

fn parse_target(name: u32) -> Result<Target> {
    match name {
        VERTEX_PROGRAM_ARB => Ok(Target::Vertex),
        FRAGMENT_PROGRAM_ARB => Ok(Target::Fragment),
        _ => unknown(name, "a target of assembly programs"),
    }
}

impl Assembly {
    pub(super) fn capability(&mut self, name: u32) -> Option<&mut bool> {
        matches!(name, VERTEX_PROGRAM_ARB | FRAGMENT_PROGRAM_ARB)
            .then(|| &mut self.enabled[usize::from(name == FRAGMENT_PROGRAM_ARB)])
    }

    pub fn error_string(&self) -> &CStr {
        self.error.as_ref().map_or(c"", |(_, message)| message)
    }

    fn parameter(&self, target: Target, array: ParameterArray, index: usize) -> Vec4 {
        let state = &self.targets[target as usize];
        match array {
            ParameterArray::Environment => state.environment.get(index).copied(),
            ParameterArray::Local => state.bound.lock().locals.get(index).copied(),
        }
        .unwrap_or_default()
    }
}

/// On failure, the position of the error and its message.
fn load(text: &[u8], target: Target) -> std::result::Result<Code, (usize, String)> {
    static NEXT_ID: AtomicU64 = AtomicU64::new(1);
    let assembled = assemble(text, target).map_err(|error| (error.position, error.to_string()))?;
    let mut modules = PerStage::default();
    modules[target.stage()] = Some(Arc::new(assembled.module));
    let linked = quadrille_shader::link(&modules, &LinkOptions::default())
        .map_err(|errors| (text.len(), errors.into_iter().map(|error| error.message).collect()))?;
    Ok(Code {
        id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
        target,
        linked,
        parameters: assembled.parameters,
        texture_units: assembled.texture_units,
        text: text.into(),
        usage: assembled.usage,
    })
}

impl Gl {
    /// Whether an assembly program stands for `stage`, whether or not one has been loaded.
    pub(super) fn uses_assembly(&self, stage: Stage) -> bool {
        if stage == Stage::Vertex && self.compat.draws_spans {
            return false;
        }
        let mut enabled = TARGETS.iter().zip(self.compat.assembly.enabled);
        enabled.any(|(target, enabled)| enabled && target.stage() == stage) && self.lacks_shader(stage)
    }

    /// The assembly program that a draw would run for `target`.
    pub(super) fn assembly_code(&self, target: Target) -> Option<&Arc<Code>> {
        self.compat.assembly.targets[target as usize]
            .code
            .as_ref()
            .filter(|_| self.uses_assembly(target.stage()))
    }

    pub(super) fn check_assembly_programs(&self) -> Result {
        for target in TARGETS {
            let is_missing = self.uses_assembly(target.stage()) && self.assembly_code(target).is_none();
            ensure!(!is_missing, INVALID_OPERATION, "no {} program has been loaded", target.stage());
        }
        Ok(())
    }

    fn use_assembly_object(&mut self, target: Target, object: Shared<ProgramObject>) {
        let state = &mut self.compat.assembly.targets[target as usize];
        state.code = object.lock().code.clone();
        state.bound = object;
        self.compat.changes |= Changes::KEY | Changes::PROGRAM_PARAMETERS;
        if target == Target::Vertex && self.compat.assembly.enabled[target as usize] {
            // Clip planes and the size of points depend on what the program writes.
            self.dirty.mark(Dirty::RASTER);
        }
    }

    pub fn bind_assembly_program(&mut self, target: u32, name: u32) -> Result {
        let target = parse_target(target)?;
        let object = match name {
            0 => self.compat.assembly.targets[target as usize].default.clone(),
            _ => lock(&self.group.assembly_programs)
                .get_or_create(name, || ProgramObject::new(name, target))
                .clone(),
        };
        ensure!(object.lock().target == target, INVALID_OPERATION, "program {name} is for the other target");
        self.use_assembly_object(target, object);
        Ok(())
    }

    pub fn delete_assembly_program(&mut self, name: u32) {
        let Some(object) = lock(&self.group.assembly_programs).remove(name) else { return };
        let target = object.lock().target;
        let state = &self.compat.assembly.targets[target as usize];
        if state.bound == object {
            self.use_assembly_object(target, state.default.clone());
        }
    }

    /// A program that fails to load leaves the object as it was.
    pub fn load_assembly_program(&mut self, target: u32, format: u32, text: &[u8]) -> Result {
        let target = parse_target(target)?;
        if format != PROGRAM_FORMAT_ASCII_ARB {
            return unknown(format, "a format of programs");
        }
        let assembly = &mut self.compat.assembly;
        let object = assembly.targets[target as usize].bound.clone();
        // Some programs load the same text before each draw, which must not compile new kernels.
        let is_unchanged = object.lock().code.as_ref().is_some_and(|code| *code.text == *text);
        if !is_unchanged {
            let code = load(text, target).map_err(|(position, message)| {
                let error = error!(INVALID_OPERATION, "{message}");
                assembly.error = Some((position, CString::new(message).unwrap_or_default()));
                error
            })?;
            object.lock().code = Some(Arc::new(code));
        }
        assembly.error = None;
        self.use_assembly_object(target, object);
        Ok(())
    }

    pub fn set_program_parameters(
        &mut self,
        target: u32,
        array: ParameterArray,
        first: u32,
        values: &[Vec4],
    ) -> Result {
        let state = &mut self.compat.assembly.targets[parse_target(target)? as usize];
        let range = array.check(first, values.len())?;
        let set = |vectors: &mut Vec<Vec4>| {
            vectors.resize(vectors.len().max(range.end), [0.0; 4]);
            vectors[range].copy_from_slice(values);
        };
        match array {
            ParameterArray::Environment => set(&mut state.environment),
            ParameterArray::Local => set(&mut state.bound.lock().locals),
        }
        self.compat.changes |= Changes::PROGRAM_PARAMETERS;
        Ok(())
    }
}
