//! Shader objects.

use std::sync::Arc;

use quadrille_glsl::{Diagnostics, Dialect, Options, Stage};

use super::{Body, Programs};
use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::enums::Named;

pub struct Shader {
    pub stage: Stage,
    /// `None` until a source is given.
    pub source: Option<Arc<[u8]>>,
    /// `None` unless the last compile succeeded.
    pub compiled: Option<Compiled>,
    pub log: String,
}

#[derive(Clone)]
pub struct Compiled {
    pub shader: quadrille_glsl::Shader,
    /// The text as it was then.
    pub source: Arc<[u8]>,
}

/// The size of a buffer that holds `text` and its terminator; 0 if there is no text.
pub(super) fn buffer_length(text: &str) -> usize {
    text.len() + usize::from(!text.is_empty())
}

/// The range and the precision of a type. Every qualifier gives 32 bits.
pub fn precision_format(stage: u32, precision: u32) -> Result<([i32; 2], i32)> {
    ensure!(matches!(stage, VERTEX_SHADER | FRAGMENT_SHADER), INVALID_ENUM, "{stage:#06x} has no precisions");
    match precision {
        LOW_FLOAT..=HIGH_FLOAT => Ok(([127, 127], 23)),
        LOW_INT..=HIGH_INT => Ok(([31, 30], 0)),
        _ => unknown(precision, "a precision type"),
    }
}

impl Programs {
    pub fn create_shader(&mut self, stage: u32) -> Result<u32> {
        Ok(self.create(Body::Shader(Shader {
            stage: Stage::parse(stage)?,
            source: None,
            compiled: None,
            log: String::new(),
        })))
    }

    pub fn shader_parameter(&mut self, name: u32, parameter: u32) -> Result<Values> {
        let deleted = self.object(name)?.deleted;
        let shader = self.shader(name)?;
        Ok(match parameter {
            SHADER_TYPE => shader.stage.name().into(),
            DELETE_STATUS => deleted.into(),
            COMPILE_STATUS => shader.compiled.is_some().into(),
            COMPLETION_STATUS_KHR => true.into(),
            INFO_LOG_LENGTH => buffer_length(&shader.log).into(),
            SHADER_SOURCE_LENGTH => shader.source.as_ref().map_or(0, |source| source.len() + 1).into(),
            _ => return unknown(parameter, "a shader parameter"),
        })
    }
}

/// The compiler's own allocations cannot fail without aborting, so it starts only with room to spare.
pub(super) fn check_room_to_compile(source_bytes: usize) -> Result {
    const BYTES_FOR_EACH: usize = 128;
    Ok(quadrille_runtime::check_headroom(source_bytes.saturating_mul(BYTES_FOR_EACH))?)
}

impl Gl {
    pub(super) fn compile(
        &self,
        api: Api,
        stage: Stage,
        source: &[u8],
    ) -> std::result::Result<quadrille_glsl::Shader, Diagnostics> {
        let dialect = if api.is_desktop() { Dialect::Desktop(460) } else { Dialect::Es3 };
        let compatibility = api.has_fixed_function();
        let options =
            Options { dialect, compatibility, limits: self.options.compiler_limits, ..Options::default() };
        quadrille_glsl::compile(&String::from_utf8_lossy(source), stage, &options)
    }

    /// Compiles without the group's lock, so that other contexts can go on.
    pub fn compile_shader(&mut self, name: u32) -> Result {
        let (stage, source) =
            self.programs().shader(name).map(|shader| (shader.stage, shader.source.clone()))?;
        let source = source.unwrap_or_default();
        check_room_to_compile(source.len())?;
        let result = self.compile(self.api, stage, &source);
        let log = result.as_ref().map_or_else(|errors| errors.gl_log(), |shader| shader.warnings().gl_log());
        if result.is_err() {
            self.debug.report_compiler_error(name, &log);
        }
        let compiled = result.ok().map(|shader| Compiled { shader, source });
        self.programs().shader(name).map(|shader| (shader.compiled, shader.log) = (compiled, log))
    }
}
