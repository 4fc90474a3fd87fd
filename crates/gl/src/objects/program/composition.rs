//! One executable for stages that come from several programs, or whose subroutines the context chooses.

use std::sync::{Arc, Weak};

use quadrille_glsl::{PerStage, Program, Stage, Stages};
use quadrille_runtime::Device;
use rustc_hash::FxHashMap;

use super::{Executable, Mirror};
use crate::error::Result;
use crate::names::gl::*;

/// When a context has this many, it forgets those that nothing holds.
const MAX_COMPOSITIONS: usize = 1024;

/// The executable that has each stage.
pub(super) type Parts<'a> = PerStage<Option<&'a Arc<Executable>>>;

pub(super) struct Composition {
    /// No other context sees it.
    pub executable: Arc<Executable>,
    /// The uniforms stay in the programs that they were set in. These also keep the addresses in the key apart.
    sources: Vec<(Weak<Executable>, Mirror)>,
}

/// The stages that `part` has among `parts`.
pub(super) fn stages_of(parts: &Parts<'_>, part: &Arc<Executable>) -> Stages {
    let own = parts.iter().filter(|(_, other)| other.is_some_and(|other| Arc::ptr_eq(other, part)));
    own.map(|(stage, _)| Stages::from(stage)).collect()
}

impl Composition {
    fn new(device: &Device, parts: &Parts<'_>) -> Result<Self> {
        let is_first = |stage: Stage, part| stages_of(parts, part).members().next() == Some(stage);
        let distinct: Vec<_> =
            parts.iter().filter_map(|(stage, part)| part.filter(|part| is_first(stage, part))).collect();
        let program = match distinct[..] {
            [whole] if stages_of(parts, whole) == whole.stages() => whole.program.clone(),
            _ => {
                let linked =
                    Program::composed(&PerStage::from_fn(|stage| parts[stage].map(|part| part.linked())));
                let linked = linked.map_err(|errors| {
                    let causes: Vec<_> = errors.into_iter().map(|error| error.message).collect();
                    error!(INVALID_OPERATION, "the pipeline's programs do not fit: {}", causes.join("; "))
                })?;
                device.program(Arc::new(linked))?
            }
        };
        let executable = Arc::new(Executable::new(program));
        let source = |part: &Arc<Executable>| {
            (Arc::downgrade(part), Mirror::new(part.linked(), executable.linked(), stages_of(parts, part)))
        };
        Ok(Self { sources: distinct.into_iter().map(source).collect(), executable })
    }

    /// Gives the uniforms their present values. `choices` are by location, or empty for the default ones.
    pub fn refresh(&self, choices: &PerStage<Vec<u32>>) {
        for (source, mirror) in &self.sources {
            source.upgrade().inspect(|source| mirror.copy(source, &self.executable));
        }
        for (stage, choices) in choices.iter().filter(|(_, choices)| !choices.is_empty()) {
            let words = &mut self.executable.values().words;
            for uniform in
                self.executable.linked().stage(stage).iter().flat_map(|own| &own.subroutine_uniforms)
            {
                let count = uniform.array_length.unwrap_or(1) as usize;
                words[uniform.word as usize..][..count]
                    .copy_from_slice(&choices[uniform.location as usize..][..count]);
            }
        }
    }
}

/// By the address of each stage's executable, or 0.
#[derive(Default)]
pub(super) struct Compositions(FxHashMap<PerStage<usize>, Arc<Composition>>);

impl Compositions {
    pub fn get(&mut self, device: &Device, parts: &Parts<'_>) -> Result<Arc<Composition>> {
        let key = PerStage::from_fn(|stage| parts[stage].map_or(0, |part| Arc::as_ptr(part).addr()));
        if let Some(known) = self.0.get(&key) {
            return Ok(known.clone());
        }
        let made = Arc::new(Composition::new(device, parts)?);
        let is_full = self.0.len() >= MAX_COMPOSITIONS;
        self.0.retain(|_, known| {
            known.sources.iter().all(|(source, _)| source.strong_count() > 0)
                && (!is_full || Arc::strong_count(known) > 1)
        });
        self.0.insert(key, made.clone());
        Ok(made)
    }
}
