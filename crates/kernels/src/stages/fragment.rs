//! The fragment kernel: interpolates, shades, does the tests that had to wait, and writes colours.

use quadrille_ir::{Bool, Builder, I32, Memory};
use quadrille_shader::{Program, Stage};

use super::abi::TileArgs;
use super::access::{bindings, field};
use super::depth_stencil::{self, Depths};
use super::interpolate::Inputs;
use super::step::{self, Step};
use super::{FragmentKey, Packing, color};
use crate::lower::{self, Limits, LowerError, Outputs};

pub fn build(
    b: &Builder,
    program: &Program,
    key: &FragmentKey,
    packing: Packing,
    limits: Limits,
) -> Result<(), LowerError> {
    let bindings = bindings(field!(b.args(), TileArgs, shader), &key.samplers, limits);
    let mut result = Ok(());
    step::for_each(b, packing, key.samples, |step| {
        let inputs = Inputs::new(step, program, key.samples);
        let live = if lower::takes_derivatives(program) { step.quad_covered } else { step.pixel_covered };
        result = lower::lower(b, program, Stage::Fragment, &bindings, live, &|input| inputs.get(input)).map(
            |outputs| {
                let passed = test(step, program, key, &inputs, &outputs);
                if key.counts_samples {
                    count(b, &passed);
                }
                for (location, (format, color)) in key.colors.iter().zip(&outputs.colors).enumerate() {
                    if let Some(format) = format {
                        color::write(
                            key,
                            location,
                            *format,
                            color.unwrap_or([b.i32(0); 4]),
                            &step.places,
                            &passed,
                        );
                    }
                }
            },
        );
    });
    result
}

/// For each sample, the lanes that are written.
fn test<'b>(
    step: &Step<'b>,
    program: &Program,
    key: &FragmentKey,
    inputs: &Inputs<'b>,
    outputs: &Outputs<'b>,
) -> Vec<Bool<'b>> {
    let written = outputs.depth.map(|depth| Depths::level(depth.as_float()));
    let depths = written.as_ref().unwrap_or(&inputs.depths);
    let alpha = outputs.colors[0].filter(|_| key.alpha_to_coverage).map(|color| color[3].as_float());
    let test_sample = |(sample, &covered): (u32, &Bool<'b>)| {
        let mut covered = if program.effects(Stage::Fragment).contains(quadrille_shader::Effects::DISCARDS) {
            covered & outputs.kept
        } else {
            covered
        };
        if let Some(alpha) = alpha {
            covered &= alpha.gt((sample as f32 + 0.5) / key.samples as f32);
        }
        depth_stencil::test(&key.tests, &step.places, sample, depths, inputs.back_facing, covered)
    };
    (0..).zip(&step.covered).map(test_sample).collect()
}

fn count(b: &Builder, passed: &[Bool<'_>]) {
    let total = field!(b.args(), TileArgs, samples_passed);
    let bits = passed.iter().flat_map(|mask| (0..b.lanes()).step_by(16).map(|first| mask.mask_bits(first)));
    total.store(bits.fold(total.load::<I32>(Memory::Changing), |sum, bits| sum + bits.count_ones()));
}
