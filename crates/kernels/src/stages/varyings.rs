//! Which words each shaded vertex keeps, and in what order.

use quadrille_shader::Program;
use quadrille_shader::hir::Interpolation;
use quadrille_shader::program::FeedbackSource;

/// One word of a shaded vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexWord {
    Slot(u32),
    Position(u8),
    PointSize,
    ClipDistance(u8),
    ClipVertex(u8),
    Layer,
    PrimitiveId,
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
        if used.clone().any(|(_, slot)| slot.interpolation == Interpolation::NoPerspective) {
            words.push(VertexWord::Position(3));
        }
        if program.flags.uses_clip_distance {
            words.extend((0..program.flags.clip_distances as u8).map(VertexWord::ClipDistance));
        }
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
        FeedbackSource::ClipVertex => VertexWord::ClipVertex(i as u8),
        FeedbackSource::Layer => VertexWord::Layer,
        FeedbackSource::PrimitiveId => VertexWord::PrimitiveId,
    })
}
