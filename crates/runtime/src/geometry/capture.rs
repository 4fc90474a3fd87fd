//! Transform feedback: shades a draw's vertices for their varyings alone.

use quadrille_kernels::stages::{VertexWord, captured};
use quadrille_shader::hir::Scalar;
use quadrille_shader::program::FeedbackMode;

use super::{Slice, Sources, Worker, reserve_varyings};
use crate::program::Prepared;

/// The bits of the one NaN that programs see.
const NAN: u32 = 0x7fc0_0000;

impl Prepared {
    /// For each output buffer, each word of a vertex: its place among the varyings, and whether it
    /// is a float.
    pub fn captured_words(&self) -> Vec<Vec<(usize, bool)>> {
        let is_float = |word| match word {
            VertexWord::Slot(slot) => self.linked.slots[slot as usize].scalar == Scalar::Float,
            _ => !matches!(word, VertexWord::Layer | VertexWord::PrimitiveId),
        };
        let varyings = self.linked.feedback.iter().map(|varying| {
            captured(varying.source, varying.words())
                .filter_map(move |word| Some((self.varyings.find(word)?, is_float(word))))
        });
        match self.linked.feedback_mode {
            FeedbackMode::Interleaved => vec![varyings.flatten().collect()],
            FeedbackMode::Separate => varyings.map(Iterator::collect).collect(),
        }
    }
}

impl Worker {
    /// Appends to each of `outputs` the `words` of each corner of some slices of one draw. Returns the
    /// number of primitives.
    pub fn capture(
        &mut self,
        sources: &Sources<'_>,
        slices: &[Slice],
        words: &[Vec<(usize, bool)>],
        outputs: &mut [Vec<u32>],
    ) -> usize {
        let pipeline = sources.pipeline(&slices[0]);
        let (stride, mut varyings) =
            (pipeline.program.0.varyings.stride(), std::mem::take(&mut self.captured));
        reserve_varyings(sources, slices, &mut varyings);
        let mut corners = 0;
        for segment in sources.segments(slices) {
            self.shade_segment(sources, segment, &mut varyings);
            self.copy_corners(&varyings, stride, words, outputs);
            corners += self.corners.len();
        }
        self.captured = varyings;
        corners / pipeline.primitives.kind.vertices()
    }

    fn copy_corners(
        &self,
        varyings: &[u32],
        stride: usize,
        words: &[Vec<(usize, bool)>],
        outputs: &mut [Vec<u32>],
    ) {
        for (output, words) in outputs.iter_mut().zip(words).filter(|(_, words)| !words.is_empty()) {
            let start = output.len();
            output.resize(start + self.corners.len() * words.len(), 0);
            for (stored, &corner) in output[start..].chunks_exact_mut(words.len()).zip(&self.corners) {
                let vertex = &varyings[corner as usize * stride..];
                for (stored, &(word, is_float)) in stored.iter_mut().zip(words) {
                    let bits = vertex[word];
                    *stored = if is_float & f32::from_bits(bits).is_nan() { NAN } else { bits };
                }
            }
        }
    }
}
