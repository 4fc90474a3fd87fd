//! Calls that are allowed, but are unlikely to do what was meant.

use std::collections::BTreeSet;
use std::fmt;
use std::io::Write;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use quadrille_glsl::program::BasicType;

use crate::{Program, Renderer, Result, Variable};

/// So that a program which makes ever new mistakes neither floods its log nor keeps them all.
const MAX_WARNINGS: usize = 100;

/// A call that is allowed, but is unlikely to do what was meant. It displays as one line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Warning(String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

type Handler = Box<dyn Fn(&Warning) + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct Warnings {
    handler: Option<Arc<AssertUnwindSafe<Handler>>>,
    given: BTreeSet<Warning>,
}

impl Renderer {
    /// Sends warnings to `handler`, in place of standard error. Each is given once.
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// renderer.on_warning(move |warning| _ = sender.send(warning.to_string()));
    ///
    /// let source = "uniform sampler2D skin; void main() { gl_FragColor = texture2D(skin, vec2(0)); }";
    /// let (program, frame) = (Program::full_frame(&renderer, source)?, Frame::new(&renderer, 1, 1)?);
    /// renderer.shade(&frame, &program, 0.0)?;
    /// assert!(warnings.try_recv().unwrap().contains("the sampler `skin` has no texture"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn on_warning(&mut self, handler: impl Fn(&Warning) + Send + Sync + 'static) {
        self.warnings.handler = Some(Arc::new(AssertUnwindSafe(Box::new(handler))));
    }

    pub(crate) fn warn(&mut self, message: String) {
        let (warning, Warnings { handler, given }) = (Warning(message), &mut self.warnings);
        if given.len() < MAX_WARNINGS && given.insert(warning.clone()) {
            match handler {
                Some(handler) => (handler.0)(&warning),
                None => _ = writeln!(std::io::stderr(), "quadrille: warning: {warning}"),
            }
        }
    }

    /// Readies a program's textures for a draw or a dispatch, and warns of the memory that it lacks.
    pub(crate) fn will_run(&mut self, program: &Program) -> Result<()> {
        if program.textures.iter().any(Option::is_none) || program.storage.iter().any(Option::is_none) {
            self.warn_of_missing_memory(program);
        }
        program.mipmaps.iter().flatten().try_for_each(|mipmaps| self.refresh(mipmaps))?;
        program.images.iter().zip(&program.linked().images).try_for_each(|(region, declared)| match region {
            Some(region) if declared.writers.is_empty() => self.will_read(region),
            Some(region) => self.will_write(region),
            None => Ok(()),
        })
    }

    fn warn_of_missing_memory(&mut self, program: &Program) {
        const NO_BUFFER: &str =
            "has no buffer, so it reads zero and keeps nothing: see `Program::set_storage`";
        for Variable { name, ty } in program.unset_uniforms() {
            self.warn(match ty.basic {
                BasicType::Numeric(_) => continue,
                BasicType::Sampler(_) => {
                    format!("the sampler `{name}` has no texture, so it reads black: see `Program::set`")
                }
                BasicType::Image(_) => {
                    format!("the image `{name}` has no texture, so it reads zero and keeps nothing: see `Program::set`")
                }
                BasicType::AtomicCounter => format!("the atomic counter `{name}` {NO_BUFFER}"),
            });
        }
        for (block, range) in program.linked().storage_blocks.iter().zip(&program.storage) {
            if range.is_none() && !block.stages.is_empty() {
                self.warn(format!("the storage block `{}` {NO_BUFFER}", block.name));
            }
        }
    }
}
