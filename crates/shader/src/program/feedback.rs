//! What transform feedback captures of a linked program.

use crate::hir::Numeric;

/// How captured varyings are spread over buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FeedbackMode {
    /// All in one buffer.
    #[default]
    Interleaved,
    /// One buffer each.
    Separate,
}

/// A varying that transform feedback captures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeedbackVarying {
    /// The name as it was given.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The number of elements captured: 1 unless it is a whole array.
    pub elements: u32,
    /// Where its [`FeedbackVarying::words`] come from.
    pub source: FeedbackSource,
    /// The buffer that they go to.
    pub buffer: u32,
    /// The bytes before them in a vertex of that buffer. Bytes that no varying covers are left alone.
    pub offset: u32,
}

impl FeedbackVarying {
    /// The number of words captured for each vertex.
    pub fn words(&self) -> u32 {
        self.ty.words() * self.elements
    }
}

/// A name in the list of captured varyings that captures nothing, but moves those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FeedbackGap {
    /// Its place in the list as it was given.
    pub position: u32,
    /// The words that it skips, or 0 if it goes on to the next buffer.
    pub components: u32,
    /// The buffer that it is in.
    pub buffer: u32,
    /// The bytes before it in a vertex of that buffer.
    pub offset: u32,
}

impl FeedbackGap {
    /// By the number of components.
    const NAMES: [&str; 5] = [
        "gl_NextBuffer",
        "gl_SkipComponents1",
        "gl_SkipComponents2",
        "gl_SkipComponents3",
        "gl_SkipComponents4",
    ];

    /// The [`FeedbackGap::components`] of `name`, if it is that of a gap.
    pub fn components_of(name: &str) -> Option<u32> {
        Self::NAMES.iter().position(|&own| own == name).map(|components| components as u32)
    }

    /// The name that it was given as.
    pub fn name(self) -> &'static str {
        Self::NAMES[self.components as usize]
    }
}

/// How transform feedback fills the buffer at one binding point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FeedbackBuffer {
    /// The bytes from one vertex to the next, or 0 if the program does not write to it.
    pub stride: u32,
    /// The stream whose vertices it takes.
    pub stream: u8,
}

/// Where the words of a captured varying come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FeedbackSource {
    /// Consecutive slots from this one.
    Slots(u32),
    /// `gl_Position`
    Position,
    /// `gl_PointSize`
    PointSize,
    /// `gl_ClipDistance`, from this element on.
    ClipDistance(u32),
    /// `gl_CullDistance`, from this element on.
    CullDistance(u32),
    /// `gl_ClipVertex`
    ClipVertex,
    /// `gl_Layer`
    Layer,
    /// `gl_ViewportIndex`
    ViewportIndex,
    /// The `gl_PrimitiveID` that a geometry shader writes.
    PrimitiveId,
}
