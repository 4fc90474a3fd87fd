//! The operations on memory that invocations share.

use super::{ExprId, ImageType};

/// A change to one word that nothing can come between. Its result is the word as it was.
#[derive(Clone, Copy, Debug)]
pub struct Atomic {
    /// How the word and `value` make the new word.
    pub op: AtomicOp,
    /// With [`AtomicOp::Exchange`]: the word is replaced only if it equals this.
    pub compare: Option<ExprId>,
    /// Of the word's type: `int` or `uint`, or `float` for an exchange in an image.
    pub value: ExprId,
}

/// How an [`Atomic`] changes its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AtomicOp {
    /// A sum that wraps.
    Add,
    /// The lesser, with a sign if the type has one.
    Min,
    /// The greater, with a sign if the type has one.
    Max,
    /// `&`
    And,
    /// `|`
    Or,
    /// `^`
    Xor,
    /// The value itself.
    Exchange,
}

/// Any image function. Operands are evaluated in the order of the fields.
#[derive(Clone, Debug)]
pub struct Image {
    /// A place of an image type, rooted at a uniform or a parameter.
    pub image: ExprId,
    /// The type of `image`.
    pub image_type: ImageType,
    /// [`ImageType::coordinates`] integers, absent for the two queries.
    pub coordinate: Option<ExprId>,
    /// An `int`, with the coordinates of a multisampled image.
    pub sample: Option<ExprId>,
    /// What is done.
    pub op: ImageOp,
}

/// What an image function does.
#[derive(Clone, Copy, Debug)]
pub enum ImageOp {
    /// `imageLoad`
    Load,
    /// `imageStore` of these four components.
    Store(ExprId),
    /// `imageAtomic*`
    Atomic(Atomic),
    /// `imageSize`
    Size,
    /// `imageSamples`
    Samples,
}

impl Atomic {
    /// Its operands, in order.
    pub fn operands(self) -> impl Iterator<Item = ExprId> {
        self.compare.into_iter().chain([self.value])
    }
}

impl Image {
    /// Its operands, in order.
    pub fn operands(&self) -> impl Iterator<Item = ExprId> {
        let data = match self.op {
            ImageOp::Store(value) => [None, Some(value)],
            ImageOp::Atomic(atomic) => [atomic.compare, Some(atomic.value)],
            ImageOp::Load | ImageOp::Size | ImageOp::Samples => [None; 2],
        };
        [Some(self.image), self.coordinate, self.sample].into_iter().chain(data).flatten()
    }
}
