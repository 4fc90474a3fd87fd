//! The arguments of a draw and of a clear.

use std::ops::{Range, RangeInclusive};

use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{
    Color, Format, IndexType, Rect, State, Swizzle, TextureView, Topology, VertexFormat, Viewport,
};

use crate::{Buffer, Image, Program, Region};

/// One layer of one level of an image.
#[derive(Clone, Debug)]
pub struct Attachment {
    pub image: Image,
    pub level: u32,
    pub layer: u32,
}

/// Two views of the same texels in different formats are different targets.
impl PartialEq for Attachment {
    fn eq(&self, other: &Attachment) -> bool {
        let place = |target: &Attachment| (target.image.desc().format, target.level, target.layer);
        self.image == other.image && place(self) == place(other)
    }
}

impl From<Image> for Attachment {
    fn from(image: Image) -> Attachment {
        Attachment { image, level: 0, layer: 0 }
    }
}

/// Where fragments go. All have the same number of samples; the framebuffer is as large as the smallest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Targets {
    /// By fragment output location.
    pub colors: [Option<Attachment>; MAX_COLOR_TARGETS],
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
    /// If not 0, a primitive chooses among this many layers, from each attachment's own on.
    pub layers: u32,
    /// The framebuffer if nothing is attached, for shaders that write memory and for queries.
    pub unattached: Option<Unattached>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unattached {
    pub size: [u32; 2],
    pub multisampled: bool,
}

/// Element `i` starts at `offset + i * stride`. One that is not wholly inside its bytes reads zeros.
#[derive(Clone, Debug, PartialEq)]
pub struct AttributeArray {
    /// `None` reads [`Draw::client_arrays`] at the attribute's slot.
    pub buffer: Option<Buffer>,
    pub offset: usize,
    pub stride: usize,
    pub format: VertexFormat,
    /// 0: an element for each vertex. Otherwise an element for each so many instances.
    pub divisor: u32,
}

impl AttributeArray {
    /// Where the bytes of an element end.
    pub fn end_of(&self, element: u32) -> usize {
        (element as usize)
            .saturating_mul(self.stride)
            .saturating_add(self.offset)
            .saturating_add(self.format.bytes())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Attribute {
    /// The bits of four floats or integers.
    Constant([u32; 4]),
    Array(AttributeArray),
}

impl Default for Attribute {
    fn default() -> Self {
        Attribute::Constant([0, 0, 0, 1f32.to_bits()])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Texture {
    Image {
        image: Image,
        view: TextureView,
    },
    /// Texels that follow one another in a buffer. The range starts at a multiple of 4.
    Buffer {
        range: BufferRange,
        format: Format,
        swizzle: [Swizzle; 4],
    },
    /// For an image variable: whole layers of a level, whose texels have the size of `format`'s.
    Storage {
        image: Image,
        region: Region,
        format: Format,
        /// Whether a shader may store to it.
        writes: bool,
    },
    /// The same in a buffer.
    StorageBuffer {
        range: BufferRange,
        format: Format,
        writes: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct BufferRange {
    pub buffer: Buffer,
    /// Clamped to the buffer.
    pub bytes: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum IndexSource<'a> {
    /// A buffer, and the offset of the first index in it.
    Buffer(&'a Buffer, usize),
    Client(&'a [u8]),
}

/// A draw whose indices are not all inside their source is refused.
#[derive(Clone, Copy, Debug)]
pub struct Indices<'a> {
    pub source: IndexSource<'a>,
    pub index_type: IndexType,
    pub count: u32,
    /// The index that starts a new primitive.
    pub restart: Option<u32>,
    /// Added to each other index.
    pub base_vertex: i32,
}

/// The vertices of a draw.
#[derive(Clone, Copy, Debug)]
pub enum Elements<'a> {
    Range { first: u32, count: u32 },
    Indexed(Indices<'a>),
}

/// Where a draw stands among the instances of its arrays, and among the draws of one command.
#[derive(Clone, Copy, Debug, Default)]
pub struct DrawNumbers {
    /// The element of each array with a divisor that the first instance reads.
    pub first_instance: u32,
    pub id: u32,
}

impl DrawNumbers {
    /// The elements that one or more instances read of an array, unless its divisor is 0.
    pub fn instanced_elements(self, instances: u32, divisor: u32) -> Option<RangeInclusive<u32>> {
        let after_first = (instances - 1).checked_div(divisor)?;
        Some(self.first_instance..=self.first_instance.saturating_add(after_first))
    }
}

/// Everything that one draw depends on. What it borrows is copied before the call returns.
///
/// Each slice may be shorter than the program needs: missing uniforms and block bytes read zero,
/// missing attributes and textures (0, 0, 0, 1).
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    pub program: &'a Program,
    /// The program's default-block words.
    pub uniforms: &'a [u32],
    /// By the program's block index.
    pub blocks: &'a [Option<BufferRange>],
    /// By the program's sampler slot.
    pub textures: &'a [Option<Texture>],
    /// The buffers of the program's storage blocks, by index, and then those of its atomic counters. Each starts at
    /// a multiple of 4. Outside them, shaders read zero and write nothing.
    pub storage: &'a [Option<BufferRange>],
    /// By slot: see [`quadrille_types::ATTRIBUTE_SLOTS`].
    pub attributes: &'a [Attribute],
    /// By slot: the bytes of each array that has no buffer.
    pub client_arrays: &'a [&'a [u8]],
    pub state: &'a State,
    /// If there are any, they take the place of the state's viewport and scissor.
    pub viewports: &'a [Viewport],
    pub targets: &'a Targets,
    pub topology: Topology,
    pub elements: Elements<'a>,
    pub instances: u32,
    pub numbers: DrawNumbers,
}

/// A `None` leaves its target alone, and so does a colour of the wrong kind for its target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clear {
    pub colors: [Option<Color>; MAX_COLOR_TARGETS],
    pub color_mask: [[bool; 4]; MAX_COLOR_TARGETS],
    /// Without it an sRGB target is written as if it were linear.
    pub srgb_write: bool,
    pub depth: Option<f32>,
    pub stencil: Option<u8>,
    pub stencil_mask: u8,
    pub scissor: Option<Rect>,
}

impl Default for Clear {
    fn default() -> Self {
        Clear {
            colors: [None; MAX_COLOR_TARGETS],
            color_mask: [[true; 4]; MAX_COLOR_TARGETS],
            srgb_write: true,
            depth: None,
            stencil: None,
            stencil_mask: 0xff,
            scissor: None,
        }
    }
}
