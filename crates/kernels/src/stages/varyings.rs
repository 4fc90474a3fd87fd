//! Which words each shaded vertex keeps, and in what order.

use quadrille_shader::Program;
use quadrille_shader::hir::Interpolation;
use quadrille_shader::program::{FeedbackSource, Semantic};

use crate::lower::Outputs;
use quadrille_ir::I32;
use quadrille_shader::Stage;

/// One word of a shaded vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexWord {
    Slot(u32),
    Position(u8),
    PointSize,
    ClipDistance(u8),
    CullDistance(u8),
    ClipVertex(u8),
    Layer,
    ViewportIndex,
    PrimitiveId,
}

impl VertexWord {
    /// The built-in outputs that the program writes, and the position.
    pub(super) fn built_in(program: &Program) -> impl Iterator<Item = VertexWord> {
        let flags = &program.flags;
        (0..4)
            .map(VertexWord::Position)
            .chain((0..flags.clip_distances as u8).map(VertexWord::ClipDistance))
            .chain((0..flags.cull_distances as u8).map(VertexWord::CullDistance))
            .chain((0..if flags.writes_clip_vertex { 4 } else { 0 }).map(VertexWord::ClipVertex))
            .chain(flags.writes_point_size.then_some(VertexWord::PointSize))
            .chain(flags.writes_layer.then_some(VertexWord::Layer))
            .chain(flags.writes_viewport_index.then_some(VertexWord::ViewportIndex))
            .chain(flags.writes_primitive_id.then_some(VertexWord::PrimitiveId))
    }

    /// Zero if the shader did not write it.
    pub(super) fn of<'b>(self, outputs: &Outputs<'b>) -> I32<'b> {
        let written = match self {
            VertexWord::Slot(slot) => Some(outputs.varyings[slot as usize]),
            VertexWord::Position(i) => Some(outputs.position[usize::from(i)]),
            VertexWord::PointSize => Some(outputs.point_size),
            VertexWord::ClipDistance(i) => outputs.clip_distances.get(usize::from(i)).copied(),
            VertexWord::ClipVertex(i) => outputs.clip_vertex.map(|vertex| vertex[usize::from(i)]),
            VertexWord::CullDistance(i) => outputs.cull_distances.get(usize::from(i)).copied(),
            VertexWord::Layer => outputs.layer,
            VertexWord::ViewportIndex => outputs.viewport_index,
            VertexWord::PrimitiveId => outputs.primitive_id,
        };
        written.unwrap_or_else(|| outputs.point_size.builder().i32(0))
    }
}

/// The words from one vertex to the next among the outputs of a stage that another vertex-processing stage reads.
pub fn stage_stride(program: &Program, stage: Stage) -> usize {
    program.stage(stage).map_or(0, |stage| stage.output_slots as usize).next_multiple_of(4)
}

/// The words that the fragment shader or transform feedback reads; the rest are never computed.
#[derive(Clone, Debug)]
pub struct VaryingLayout {
    words: Vec<VertexWord>,
}

impl VaryingLayout {
    pub fn new(program: &Program) -> VaryingLayout {
        let used = (0..).zip(&program.slots).filter(|(_, slot)| slot.used_by_fragment);
        let mut words: Vec<_> = used.clone().map(|(index, _)| VertexWord::Slot(index)).collect();
        words.extend(used.clone().filter_map(|(_, slot)| match slot.semantic {
            Semantic::Color { back, .. } => back.map(VertexWord::Slot),
            _ => None,
        }));
        if used.clone().any(|(_, slot)| slot.interpolation == Interpolation::NoPerspective) {
            words.push(VertexWord::Position(3));
        }
        if program.flags.uses_clip_distance {
            words.extend((0..program.flags.clip_distances as u8).map(VertexWord::ClipDistance));
        }
        let flags = &program.flags;
        if flags.uses_cull_distance {
            words.extend((0..flags.cull_distances as u8).map(VertexWord::CullDistance));
        }
        words.extend((flags.uses_layer && flags.writes_layer).then_some(VertexWord::Layer));
        words.extend(
            (flags.uses_viewport_index && flags.writes_viewport_index).then_some(VertexWord::ViewportIndex),
        );
        for word in program.feedback.iter().flat_map(|varying| captured(varying.source, varying.words())) {
            if !words.contains(&word) {
                words.push(word);
            }
        }
        VaryingLayout { words }
    }

    pub fn words(&self) -> &[VertexWord] {
        &self.words
    }

    /// The words from one vertex to the next: a multiple of four.
    pub fn stride(&self) -> usize {
        self.words.len().next_multiple_of(4)
    }

    pub fn find(&self, word: VertexWord) -> Option<usize> {
        self.words.iter().position(|&kept| kept == word)
    }
}

/// The `count` words of a captured varying.
pub fn captured(source: FeedbackSource, count: u32) -> impl Iterator<Item = VertexWord> {
    (0..count).map(move |i| match source {
        FeedbackSource::Slots(first) => VertexWord::Slot(first + i),
        FeedbackSource::Position => VertexWord::Position(i as u8),
        FeedbackSource::PointSize => VertexWord::PointSize,
        FeedbackSource::ClipDistance(first) => VertexWord::ClipDistance((first + i) as u8),
        FeedbackSource::CullDistance(first) => VertexWord::CullDistance((first + i) as u8),
        FeedbackSource::ViewportIndex => VertexWord::ViewportIndex,
        FeedbackSource::ClipVertex => VertexWord::ClipVertex(i as u8),
        FeedbackSource::Layer => VertexWord::Layer,
        FeedbackSource::PrimitiveId => VertexWord::PrimitiveId,
    })
}
