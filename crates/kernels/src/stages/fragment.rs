//! The fragment kernel: interpolates, shades, does the tests that had to wait, and writes colours.

use quadrille_ir::{Bool, Builder, F32, I32, Memory};
use quadrille_shader::Effects;
use quadrille_shader::{Program, Stage};
use quadrille_types::Compare;

use super::abi::TileArgs;
use super::access::{bindings, field, fixed};
use super::depth_stencil::{self, Depths};
use super::interpolate::Inputs;
use super::smooth::{self, Disc};
use super::step::{self, Sample, Step};
use super::{FragmentKey, FragmentSteps, Packing, Samples, color};
use crate::lower::{self, Bindings, Limits, LowerError, Outputs};

pub fn build(
    b: &Builder,
    program: &Program,
    key: &FragmentKey,
    packing: Packing,
    limits: Limits,
) -> Result<(), LowerError> {
    let bindings = bindings(field!(b.args(), TileArgs, shader), &key.samplers, limits);
    let mut result = Ok(());
    step::for_each(b, packing, key.samples.count(), |step| {
        let mut shade = |step: &_| result = shade(step, program, key, bindings);
        if key.steps.contains(FragmentSteps::PER_SAMPLE) {
            step::for_each_sample(step, shade)
        } else {
            shade(step)
        }
    });
    result
}

fn shade<'b>(
    step: &Step<'b>,
    program: &Program,
    key: &FragmentKey,
    bindings: Bindings<'_, 'b>,
) -> Result<(), LowerError> {
    let (b, effects) = (step.pixel_covered.builder(), program.effects(Stage::Fragment));
    let mut fragments = Fragments::new(step, key);
    let mut inputs = Inputs::new(step, program, key);
    let tests_first = effects.contains(Effects::EARLY_TESTS);
    if tests_first {
        fragments.test_stencil_and_depth(&inputs, None);
        fragments.count();
        inputs.is_helper = !fragments.covered.iter().fold(b.bool(false), |any, &covered| any | covered);
    }

    let live = if lower::takes_derivatives(program) { step.quad_covered } else { step.pixel_covered };
    let bindings = Bindings { helpers: inputs.is_helper, ..bindings };
    let outputs = lower::lower(b, program, Stage::Fragment, &bindings, live, &|input| inputs.get(input))?;

    fragments.take(&outputs, effects);
    fragments.smooth();
    fragments.apply_alpha_to_samples();
    fragments.test_alpha();
    if !tests_first {
        fragments.test_stencil_and_depth(&inputs, outputs.depth);
        fragments.count();
    }
    fragments.write();
    Ok(())
}

/// Fragments on their way through the per-fragment operations.
struct Fragments<'a, 'b> {
    b: &'b Builder,
    key: &'a FragmentKey,
    step: &'a Step<'b>,
    /// The raw words for each target.
    colors: Vec<Option<[I32<'b>; 4]>>,
    second_color: [I32<'b>; 4],
    /// For each sample, the lanes that are still to be written.
    covered: Vec<Bool<'b>>,
}

impl<'a, 'b> Fragments<'a, 'b> {
    fn new(step: &'a Step<'b>, key: &'a FragmentKey) -> Self {
        let b = step.pixel_covered.builder();
        Fragments {
            b,
            key,
            step,
            colors: Vec::new(),
            second_color: [b.i32(0); 4],
            covered: step.covered.clone(),
        }
    }

    /// Takes the shader's colours, and drops the samples that it does.
    fn take(&mut self, outputs: &Outputs<'b>, effects: Effects) {
        self.colors = outputs.colors.to_vec();
        self.second_color = outputs.second_color.unwrap_or(self.second_color);
        if effects.contains(Effects::DISCARDS) {
            self.keep(|_| outputs.kept);
        }
        if let Some(mask) = outputs.sample_mask.filter(|_| self.key.samples == Samples::Spread) {
            self.keep(|sample| ((mask >> sample.index) & 1).ne(0));
        }
        if self.key.steps.contains(FragmentSteps::CLAMP_COLORS) {
            self.change_floats(|color| *color = color.map(|component| component.clamp(0.0, 1.0)));
        }
    }

    /// Changes each colour that is not bound for an integer target.
    fn change_floats(&mut self, change: impl Fn(&mut [F32<'b>; 4])) {
        let targets = self.colors.iter_mut().zip(&self.key.colors);
        let floats = targets.filter(|(_, key)| !key.is_some_and(|key| key.format.is_integer()));
        for words in floats.filter_map(|(color, _)| color.as_mut()).chain([&mut self.second_color]) {
            let mut color = words.map(I32::as_float);
            change(&mut color);
            *words = color.map(F32::to_bits);
        }
    }

    fn alpha(&self) -> Option<F32<'b>> {
        self.colors[0].map(|color| color[3].as_float())
    }

    fn keep(&mut self, keeps: impl Fn(Sample<'b>) -> Bool<'b>) {
        (0..).zip(&mut self.covered).for_each(|(entry, covered)| *covered &= keeps(self.step.sample(entry)));
    }

    fn smooth(&mut self) {
        let step = self.step;
        let disc = self.key.steps.contains(FragmentSteps::ROUND_POINTS).then(|| Disc::new(step));
        if self.key.samples == Samples::Spread {
            return disc.into_iter().for_each(|disc| self.keep(|sample| disc.holds(sample)));
        }
        let edges = self.key.steps.contains(FragmentSteps::SMOOTH_EDGES).then(|| smooth::edge_coverage(step));
        for coverage in disc.map(|disc| disc.coverage()).into_iter().chain(edges) {
            self.change_floats(|color| color[3] *= coverage);
            self.keep(|_| coverage.gt(0.0));
        }
    }

    fn apply_alpha_to_samples(&mut self) {
        let (b, steps, samples) = (self.b, self.key.steps, self.key.samples.count());
        if let Some(alpha) = self.alpha().filter(|_| steps.contains(FragmentSteps::ALPHA_TO_COVERAGE)) {
            self.keep(|sample| alpha.gt((sample.index.to_float() + 0.5) * (1.0 / samples as f32)));
        }
        if steps.contains(FragmentSteps::ALPHA_TO_ONE) {
            self.change_floats(|color| color[3] = b.f32(1.0));
        }
    }

    fn test_alpha(&mut self) {
        let Some((compare, alpha)) = self.key.alpha_test.zip(self.alpha()) else { return };
        let reference: F32 = fixed(field!(self.b.args(), TileArgs, state.alpha_reference));
        let [alpha, reference] = [alpha, reference].map(|value| {
            let in_bytes = self.key.steps.contains(FragmentSteps::ALPHA_IN_BYTES);
            if in_bytes { (value.clamp(0.0, 1.0) * 255.0).round_even() } else { value }
        });
        let passes = match compare {
            Compare::Never => self.b.bool(false),
            Compare::Less => alpha.lt(reference),
            Compare::Equal => alpha.eq(reference),
            Compare::LessEqual => alpha.le(reference),
            Compare::Greater => alpha.gt(reference),
            Compare::NotEqual => alpha.ne(reference),
            Compare::GreaterEqual => alpha.ge(reference),
            Compare::Always => self.b.bool(true),
        };
        self.keep(|_| passes);
    }

    fn test_stencil_and_depth(&mut self, inputs: &Inputs<'_, 'b>, written: Option<I32<'b>>) {
        let written = written.map(|depth| Depths::level(depth.as_float()));
        let (depths, tests) = (written.as_ref().unwrap_or(&inputs.depths), &self.key.tests);
        for (sample, covered) in (0..).zip(&mut self.covered) {
            *covered =
                depth_stencil::test(tests, &self.step.runs, sample, depths, inputs.back_facing, *covered);
        }
    }

    fn count(&self) {
        if self.key.counts_samples {
            let total = field!(self.b.args(), TileArgs, samples_passed);
            let words = |mask: &Bool<'b>| {
                let mask = *mask;
                (0..self.b.lanes()).step_by(16).map(move |first| mask.mask_bits(first))
            };
            let before = total.load::<I32>(Memory::Changing);
            total
                .store(self.covered.iter().flat_map(words).fold(before, |sum, bits| sum + bits.count_ones()));
        }
    }

    fn write(&self) {
        for (location, (key, color)) in self.key.colors.iter().zip(&self.colors).enumerate() {
            if let Some(key) = *key {
                let sources = [color.unwrap_or([self.b.i32(0); 4]), self.second_color];
                color::write(key, location, sources, &self.step.runs, &self.covered);
            }
        }
    }
}
