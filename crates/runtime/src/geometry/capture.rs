//! Transform feedback: copies the varyings of each corner of a job's primitives.

use std::ops::Range;

use quadrille_kernels::stages::captured;
use quadrille_shader::hir::Scalar;
use smallvec::SmallVec;

use super::{PerStream, Slice, Sources, Worker, reserve_varyings};
use crate::command::Pipeline;
use crate::program::Prepared;
use crate::resource::grow::Grow;

/// The bits of the one NaN of each width that programs see.
const NAN: u32 = 0x7fc0_0000;
const DOUBLE_NAN: [u32; 2] = [0, 0x7ff8_0000];

/// What a vertex adds to one buffer.
pub(crate) struct CapturedVertex {
    /// The buffer's binding.
    pub buffer: usize,
    pub stream: usize,
    /// The parts of it that are written. The others are gaps.
    pub spans: Vec<Range<usize>>,
    /// For each word, its place among the varyings, and whether it is a float.
    words: Vec<(usize, bool)>,
    /// The first word of each double.
    doubles: Vec<usize>,
}

impl CapturedVertex {
    /// In words.
    pub fn stride(&self) -> usize {
        self.words.len()
    }

    pub fn has_gaps(&self) -> bool {
        self.spans.iter().map(Range::len).sum::<usize>() < self.stride()
    }

    fn append(&self, corners: &[u32], varyings: &[u32], stride: usize, output: &mut Vec<u32>) {
        let start = output.len();
        output.set_length(start + corners.len() * self.stride(), 0);
        if self.spans.is_empty() {
            return;
        }
        for (stored, &corner) in output[start..].chunks_exact_mut(self.stride()).zip(corners) {
            let vertex = &varyings[corner as usize * stride..];
            for (stored, &(word, is_float)) in stored.iter_mut().zip(&self.words) {
                let bits = vertex[word];
                *stored = if is_float & f32::from_bits(bits).is_nan() { NAN } else { bits };
            }
            for &at in &self.doubles {
                if f64::from_bits(u64::from(stored[at + 1]) << 32 | u64::from(stored[at])).is_nan() {
                    stored[at..at + 2].copy_from_slice(&DOUBLE_NAN);
                }
            }
        }
    }
}

impl Prepared {
    /// One for each buffer that the program captures to.
    pub fn captured_vertices(&self) -> SmallVec<[CapturedVertex; 1]> {
        let used = self.linked.feedback_buffers.iter().enumerate().filter(|(_, layout)| layout.stride > 0);
        used.map(|(buffer, layout)| {
            let words = vec![(0, false); layout.stride as usize / 4];
            let mut vertex = CapturedVertex {
                buffer,
                stream: layout.stream.into(),
                spans: Vec::new(),
                words,
                doubles: Vec::new(),
            };
            for varying in self.linked.feedback.iter().filter(|varying| varying.buffer as usize == buffer) {
                let span = varying.offset as usize / 4..(varying.offset / 4 + varying.words()) as usize;
                for (kept, word) in
                    vertex.words[span.clone()].iter_mut().zip(captured(varying.source, varying.words()))
                {
                    *kept = (self.varyings.find(word).unwrap_or(0), varying.ty.scalar == Scalar::Float);
                }
                if varying.ty.scalar == Scalar::Double {
                    vertex.doubles.extend(span.clone().step_by(2));
                }
                vertex.spans.push(span);
            }
            vertex
        })
        .collect()
    }
}

/// What one job captures.
pub(crate) struct Captured {
    /// For each [`CapturedVertex`]; `None` if its buffer is already full.
    pub words: SmallVec<[Option<Vec<u32>>; 1]>,
    pub primitives: PerStream<usize>,
}

impl Worker {
    /// Shades some slices of one draw for their varyings alone.
    pub fn capture(
        &mut self,
        sources: &Sources<'_>,
        slices: &[Slice],
        layouts: &[CapturedVertex],
        out: &mut Captured,
    ) {
        let mut varyings = std::mem::take(&mut self.captured);
        reserve_varyings(sources, slices, &mut varyings);
        for segment in sources.segments(slices) {
            self.shade_segment(sources, segment, &mut varyings);
            self.capture_segment(sources.pipeline(&segment[0]), &varyings, layouts, out);
        }
        self.captured = varyings;
    }

    pub fn capture_segment(
        &self,
        pipeline: &Pipeline,
        varyings: &[u32],
        layouts: &[CapturedVertex],
        out: &mut Captured,
    ) {
        for (layout, output) in layouts.iter().zip(&mut out.words) {
            if let Some(output) = output {
                layout.append(
                    self.corners_of(layout.stream),
                    varyings,
                    pipeline.program.0.varyings.stride(),
                    output,
                );
            }
        }
        for (stream, primitives) in out.primitives.iter_mut().enumerate() {
            *primitives += self.corners_of(stream).len() / pipeline.primitives.kind.vertices();
        }
    }
}
