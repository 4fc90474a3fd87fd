//! The stencil and depth tests, in the rasteriser or after the shader.

use quadrille_ir::{Bool, F32, I32};
use quadrille_types::{Compare, Format, StencilOp};

use super::abi::{StencilValues, TileArgs};
use super::access::{field, fixed, fixed_words};
use super::step::Sample;
use super::tile_runs::TileRuns;
use super::{Samples, StencilKey, Tests};

/// A fragment's depth at each of its samples.
pub struct Depths<'b> {
    pub centre: F32<'b>,
    /// `None` if all samples have the centre's.
    slopes: Option<[F32<'b>; 2]>,
}

impl<'b> Depths<'b> {
    pub fn of_plane(plane: [F32<'b>; 3], position: [F32<'b>; 2], samples: Samples) -> Self {
        Depths {
            centre: evaluate(plane, position),
            slopes: (samples == Samples::Spread).then_some([plane[0], plane[1]]),
        }
    }

    pub fn level(centre: F32<'b>) -> Self {
        Depths { centre, slopes: None }
    }

    /// The depth at an offset from the centre.
    pub fn at(&self, [x, y]: [F32<'b>; 2]) -> F32<'b> {
        self.slopes.map_or(self.centre, |[dx, dy]| self.centre + dy.mul_add(y, dx * x))
    }

    /// As `format` stores it. In each format greater depths are greater integers.
    fn stored(&self, sample: u32, format: Format, clamps: bool) -> I32<'b> {
        let depth = self.at(Sample::new(self.centre.builder().u32(sample)).offset);
        let depth = if clamps {
            let [least, greatest] =
                fixed_words::<F32, 2>(field!(depth.builder().args(), TileArgs, state.depth_bounds));
            depth.clamp(least, greatest)
        } else {
            depth
        };
        crate::texel::encode_float(depth.builder(), format, [depth; 4])[0]
    }
}

/// The value of a record's plane at an offset from its origin.
pub fn evaluate<'b>([dx, dy, at_origin]: [F32<'b>; 3], [x, y]: [F32<'b>; 2]) -> F32<'b> {
    y.mul_add(dy, x.mul_add(dx, at_origin))
}

/// Tests one sample of the `covered` lanes, updates the targets, and returns the lanes that pass.
pub fn test<'b>(
    tests: &Tests,
    runs: &TileRuns<'b>,
    sample: u32,
    depths: &Depths<'b>,
    back: Bool<'b>,
    covered: Bool<'b>,
) -> Bool<'b> {
    let b = covered.builder();
    let depth = tests.depth.map(|(format, test)| {
        let slot = runs.slot(fixed(field!(b.args(), TileArgs, depth)), 1, sample, 0);
        let (incoming, stored) = (depths.stored(sample, format, tests.depth_clamp), slot.load());
        (holds(test.compare, incoming, stored), slot, stored, incoming)
    });
    let depth_passes = depth.as_ref().map_or(b.bool(true), |&(passes, ..)| passes);
    let mut passes = covered & depth_passes;

    if let Some(faces) = tests.stencil {
        let slot = runs.slot(fixed(field!(b.args(), TileArgs, stencil)), 1, sample, 0);
        let stored = slot.load();
        let (stencil_passes, updated) = stencil(faces, back, stored, depth_passes);
        if tests.writes_stencil() {
            slot.update(stored, updated, covered);
        }
        passes &= stencil_passes;
    }
    if let Some((_, slot, stored, incoming)) = depth.filter(|_| tests.writes_depth()) {
        slot.update(stored, incoming, passes);
    }
    passes
}

/// Whether the stencil test passes, and the new value.
fn stencil<'b>(
    faces: [StencilKey; 2],
    back: Bool<'b>,
    stored: I32<'b>,
    depth_passes: Bool<'b>,
) -> (Bool<'b>, I32<'b>) {
    let values = field!(back.builder().args(), TileArgs, state.stencil);
    let [front_values, back_values] =
        [0, 1].map(|face| fixed_words::<I32, 3>(values + face * size_of::<StencilValues>()));
    let [reference, read_mask, write_mask] =
        std::array::from_fn(|i| back.select::<I32>(back_values[i], front_values[i]));
    let apply = |op| match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => stored.builder().i32(0),
        StencilOp::Replace => reference,
        StencilOp::Increment => (stored + 1).min(0xff),
        StencilOp::Decrement => (stored - 1).max(0),
        StencilOp::Invert => !stored,
        StencilOp::IncrementWrap => stored + 1,
        StencilOp::DecrementWrap => stored - 1,
    };
    let [as_front, as_back] = faces.map(|face| {
        let passes = holds(face.compare, reference & read_mask, stored & read_mask);
        let if_passed = depth_passes.select::<I32>(apply(face.pass), apply(face.depth_fail));
        (passes, passes.select::<I32>(if_passed, apply(face.fail)))
    });
    let updated = back.select::<I32>(as_back.1, as_front.1);
    (back.select(as_back.0, as_front.0), stored ^ ((stored ^ updated) & write_mask))
}

fn holds<'b>(compare: Compare, incoming: I32<'b>, stored: I32<'b>) -> Bool<'b> {
    match compare {
        Compare::Never => incoming.builder().bool(false),
        Compare::Less => incoming.lt(stored),
        Compare::Equal => incoming.eq(stored),
        Compare::LessEqual => incoming.le(stored),
        Compare::Greater => incoming.gt(stored),
        Compare::NotEqual => incoming.ne(stored),
        Compare::GreaterEqual => incoming.ge(stored),
        Compare::Always => incoming.builder().bool(true),
    }
}
