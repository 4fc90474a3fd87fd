//! What a stage does besides computing its outputs, and which of the pipeline's shortcuts that rules out.

use crate::hir::{BuiltinVariable, Module, Storage};

bitflags::bitflags! {
    /// The effects of the code that `main` reaches.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Effects: u8 {
        /// It may drop its fragment.
        const DISCARDS = 1;
        /// It replaces its fragment's depth.
        const WRITES_DEPTH = 1 << 1;
        /// It stores to an image or a buffer.
        const WRITES_MEMORY = 1 << 2;
        /// It asks for the depth and stencil tests to be done before it runs.
        const EARLY_TESTS = 1 << 3;
        /// It runs for each sample, not for each pixel.
        const PER_SAMPLE = 1 << 4;
    }
}

impl Effects {
    pub(crate) fn of(module: &Module) -> Self {
        let is_depth = |storage| storage == Storage::Builtin(BuiltinVariable::FragDepth);
        let writes_depth =
            module.globals.iter().any(|(_, global)| global.written && is_depth(global.storage));
        let mut effects = Self::empty();
        effects.set(Self::DISCARDS, module.discards);
        effects.set(Self::WRITES_DEPTH, writes_depth);
        effects
    }

    /// Whether only its outputs show that it ran. If so, it can be skipped where those are unused or
    /// hidden, and run for vertices that no index names.
    pub fn is_pure(self) -> bool {
        !self.contains(Self::WRITES_MEMORY)
    }
}
