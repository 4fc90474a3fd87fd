//! What a stage does besides computing its outputs, and which of the pipeline's shortcuts that rules out.

use crate::Stage;
use crate::hir::{BuiltinVariable, Global, Module, Storage, Type};

bitflags::bitflags! {
    /// The effects of the code that `main` reaches.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Effects: u16 {
        /// It may drop its fragment.
        const DISCARDS = 1;
        /// It replaces its fragment's depth.
        const WRITES_DEPTH = 1 << 1;
        /// It changes an image, a storage block or an atomic counter.
        const WRITES_MEMORY = 1 << 2;
        /// It asks for the depth and stencil tests to be done before it runs.
        const EARLY_TESTS = 1 << 3;
        /// It runs for each sample, not for each pixel.
        const PER_SAMPLE = 1 << 4;
        /// It names an image, a storage block or an atomic counter.
        const READS_MEMORY = 1 << 5;
        /// It waits for the other invocations of its workgroup or patch.
        const BARRIERS = 1 << 6;
        /// It drops some of its fragment's samples.
        const WRITES_SAMPLE_MASK = 1 << 7;
        /// It calls one of the `interpolateAt*` functions.
        const INTERPOLATES_AT = 1 << 8;
    }
}

impl Effects {
    pub(crate) fn of(module: &Module) -> Self {
        let active = module.globals.iter().filter(|(_, global)| global.active || global.written);
        active.fold(module.effects, |effects, (_, global)| effects | Self::of_global(module, global))
    }

    fn of_global(module: &Module, global: &Global) -> Self {
        use BuiltinVariable::{FragDepth, SampleId, SampleMask, SamplePosition};
        let (types, element) = (&module.types, module.types.innermost(global.ty).0);
        let has_sample_member = || matches!(element, Type::Struct(id) if types[id].fields.iter().any(|field| field.qualifiers.sample));
        match global.storage {
            Storage::Builtin(FragDepth) if global.written => Self::WRITES_DEPTH,
            Storage::Builtin(SampleMask) if global.written => Self::WRITES_SAMPLE_MASK,
            Storage::Builtin(SampleId | SamplePosition) => Self::PER_SAMPLE,
            Storage::Input
                if module.stage == Stage::Fragment && (global.qualifiers.sample || has_sample_member()) =>
            {
                Self::PER_SAMPLE
            }
            Storage::Buffer if global.written => Self::READS_MEMORY | Self::WRITES_MEMORY,
            Storage::Buffer => Self::READS_MEMORY,
            Storage::Uniform if types.images(element) > 0 || element == Type::AtomicCounter => {
                Self::READS_MEMORY
            }
            _ => Self::empty(),
        }
    }

    /// Whether only its outputs show that it ran. If so, it can be skipped where those are unused or
    /// hidden, and run for vertices that no index names.
    pub fn is_pure(self) -> bool {
        !self.contains(Self::WRITES_MEMORY)
    }
}
