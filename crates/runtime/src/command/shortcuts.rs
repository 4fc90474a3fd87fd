//! The work that the pipeline may leave out, or do in another order, for a given program.
//!
//! Each shortcut assumes something of a shader's effects. They are asked here and nowhere else.

use quadrille_kernels::lower::Cost;
use quadrille_shader::hir::BuiltinVariable;
use quadrille_shader::{Effects, PerStage, Program, Stage};

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(crate) struct Shortcuts: u8 {
        /// The vertex shader may run for vertices that lie between those that the indices name.
        const SHADE_UNNAMED_VERTICES = 1 << 0;
        /// The fragment shader need not run where nothing uses its outputs: with no colour to write, or for
        /// fragments that later ones hide or that the depth test will drop.
        const SKIP_FRAGMENTS = 1 << 1;
        /// The fragment shader keeps every sample, so what it draws can hide earlier fragments.
        const KEEPS_SAMPLES = 1 << 2;
        /// A fragment's depth is known before it is shaded.
        const KEEPS_DEPTH = 1 << 3;
        /// The depth and stencil tests come before the fragment shader whatever it does.
        const ALWAYS_TEST_EARLY = 1 << 4;
        /// One run of the fragment shader can serve all of a pixel's samples.
        const SHADE_PIXELS = 1 << 5;
        /// The fragment shader cannot tell which samples the tests have dropped before it.
        const DROP_SAMPLES_EARLY = 1 << 6;
        /// The shaders before the rasteriser may run twice for a primitive, or not at all if nothing comes of it.
        const SHADE_AGAIN = 1 << 7;
    }
}

impl Shortcuts {
    pub fn new(program: &Program, costs: &PerStage<Cost>) -> Shortcuts {
        let (vertex, fragment) = (program.effects(Stage::Vertex), program.effects(Stage::Fragment));
        let mut allowed = Shortcuts::empty();
        // A vertex that no index names must not be able to exhaust the loop budget either.
        allowed.set(Self::SHADE_UNNAMED_VERTICES, vertex.is_pure() && !costs[Stage::Vertex].has_loops);
        let before_rasteriser = [Stage::Vertex, Stage::TessEvaluation, Stage::Geometry];
        allowed
            .set(Self::SHADE_AGAIN, before_rasteriser.iter().all(|&stage| program.effects(stage).is_pure()));
        allowed.set(Self::SKIP_FRAGMENTS, fragment.is_pure());
        allowed
            .set(Self::KEEPS_SAMPLES, !fragment.intersects(Effects::DISCARDS | Effects::WRITES_SAMPLE_MASK));
        allowed.set(Self::KEEPS_DEPTH, !fragment.contains(Effects::WRITES_DEPTH));
        allowed.set(Self::ALWAYS_TEST_EARLY, fragment.contains(Effects::EARLY_TESTS));
        allowed.set(Self::SHADE_PIXELS, !fragment.contains(Effects::PER_SAMPLE));
        let reads_coverage =
            program.stage(Stage::Fragment).is_some_and(|stage| stage.uses(BuiltinVariable::SampleMaskIn));
        allowed.set(Self::DROP_SAMPLES_EARLY, !reads_coverage);
        allowed
    }
}
