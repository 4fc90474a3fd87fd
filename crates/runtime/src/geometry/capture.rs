//! Transform feedback: shades a draw's vertices for their varyings alone.

use quadrille_kernels::stages::{VertexWord, captured};
use quadrille_shader::hir::Scalar;
use quadrille_shader::program::FeedbackMode;

use super::{Planner, Sources, Worker, reserve_varyings};
use crate::program::Prepared;

/// The bits of the one NaN that programs see.
const NAN: u32 = 0x7fc0_0000;

impl Prepared {
    /// For each output buffer, each word of a vertex: its place among the varyings, and whether it
    /// is a float.
    pub fn captured_words(&self) -> Vec<Vec<(usize, bool)>> {
        let varyings = self.linked.feedback.iter().map(|varying| {
            let is_float = |word| !matches!(word, VertexWord::Slot(slot) if self.linked.slots[slot as usize].scalar != Scalar::Float);
            captured(varying.source, varying.words()).filter_map(move |word| Some((self.varyings.find(word)?, is_float(word))))
        });
        match self.linked.feedback_mode {
            FeedbackMode::Interleaved => vec![varyings.flatten().collect()],
            FeedbackMode::Separate => varyings.map(Iterator::collect).collect(),
        }
    }
}

impl Worker {
    /// Appends to each of `outputs` the `words` of each corner of the first `primitives` of the last command.
    pub fn capture(
        &mut self,
        sources: &Sources<'_>,
        words: &[Vec<(usize, bool)>],
        mut primitives: usize,
        outputs: &mut [Vec<u32>],
    ) {
        let commands = &sources.pass.commands;
        let mut planner = Planner::new(commands, commands.len() - 1, 1);
        let (mut slices, mut varyings) = (Vec::new(), Vec::new());
        while primitives > 0
            && !sources.control.should_stop()
            && planner.next(commands, &mut slices).is_some()
        {
            let pipeline = sources.pass.pipeline_of(sources.draw(&slices[0]).batch);
            let stride = pipeline.program.0.varyings.stride();
            reserve_varyings(sources, &slices, &mut varyings);
            self.shade_segment(sources, &slices, &mut varyings);
            slices.clear();
            let each = pipeline.primitive.vertices();
            let corners = &self.corners[..self.corners.len().min(primitives.saturating_mul(each))];
            primitives -= corners.len() / each;
            for (output, words) in outputs.iter_mut().zip(words) {
                let start = output.len();
                output.resize(start + corners.len() * words.len(), 0);
                for (column, &(word, is_float)) in words.iter().enumerate() {
                    let stored = output[start..].iter_mut().skip(column).step_by(words.len());
                    for (stored, &corner) in stored.zip(corners) {
                        let bits = varyings[corner as usize * stride + word];
                        *stored = if is_float && f32::from_bits(bits).is_nan() { NAN } else { bits };
                    }
                }
            }
        }
    }
}
