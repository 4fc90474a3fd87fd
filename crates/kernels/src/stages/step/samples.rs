//! The samples of a pixel, and the loop that shades them one at a time.

use quadrille_ir::{Bool, F32, I32};
use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::tile::SAMPLE_OFFSETS;

use super::Step;

/// A sample whose number may not be known until the kernel runs.
#[derive(Clone, Copy)]
pub struct Sample<'b> {
    pub index: I32<'b>,
    /// From the pixel's centre.
    pub offset: [F32<'b>; 2],
}

impl<'b> Sample<'b> {
    /// `index` counts modulo the number of samples.
    pub fn new(index: I32<'b>) -> Self {
        let b = index.builder();
        let offset = [0, 1].map(|axis| {
            let offsets = SAMPLE_OFFSETS.map(|eighths| b.f32(eighths[axis] as f32 / 8.0));
            match index.as_const() {
                Some(index) => offsets[index as usize % offsets.len()],
                None => choose(index, &offsets, |is_this, this, other| is_this.select(this, other)),
            }
        });
        Sample { index, offset }
    }
}

fn choose<'b, T: Copy>(index: I32<'b>, values: &[T], select: impl Fn(Bool<'b>, T, T) -> T) -> T {
    let index = index & (values.len() as i32 - 1);
    (1..).zip(&values[1..]).fold(values[0], |other, (i, &this)| select(index.eq(i), this, other))
}

/// Runs `shade` for each sample that any lane covers, with a step that has only that sample.
pub fn for_each_sample<'b>(step: &Step<'b>, shade: impl FnOnce(&Step<'b>)) {
    let b = step.pixel_covered.builder();
    let index = b.var(0);
    b.repeat(|| {
        let covered = choose(index.get(), &step.covered, |is_this, this, other| is_this.select(this, other));
        b.when(covered.any(), || {
            shade(&Step {
                primitives: step.primitives.clone(),
                runs: step.runs.of_sample(index.get()),
                covered: vec![covered],
                only_sample: Some(Sample::new(index.get())),
                pixel_covered: covered,
                quad_covered: any_in_quad(covered),
                ..*step
            })
        });
        index.set(index.get() + 1);
        b.keep_going(index.get().lt(MAX_SAMPLES as i32));
    });
}

fn any_in_quad(lanes: Bool<'_>) -> Bool<'_> {
    let own: I32 = lanes.select(1, 0);
    let row = own | own.swizzle_quads([1, 0, 3, 2]);
    (row | row.swizzle_quads([2, 3, 0, 1])).ne(0)
}
