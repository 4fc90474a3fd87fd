//! A call as a display list holds it: its arguments, with copies of what they point to.

use std::mem::replace;

use smallvec::SmallVec;

use super::command::{Command, Gate};
use super::word::{Argument, Word};
use crate::Api;
use crate::client::Pointer;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture::Kind;
use crate::pixels::{PixelStore, Span};
use crate::state::Gl;
use crate::translate::format::ClientFormat;

/// An argument that points to an array.
pub struct Array {
    pub argument: usize,
    pub element_bytes: usize,
    pub length: Length,
    /// Whether the pointer is an offset when an unpack buffer is bound.
    pub is_pixels: bool,
}

/// How many elements a call reads. The fields are positions of arguments.
pub enum Length {
    Constant(usize),
    Counted {
        count: usize,
        times: usize,
    },
    Parameter {
        name: usize,
    },
    Image {
        format: usize,
        kind: usize,
        size: &'static [usize],
    },
    Bitmap {
        size: [usize; 2],
    },
    Stipple,
    /// The control points of an evaluator; `axes` has a stride and an order for each axis.
    Map {
        target: usize,
        axes: &'static [usize],
    },
}

pub struct Recorded {
    command: &'static Command,
    arguments: SmallVec<[Word; 4]>,
    /// The copies, which are words so that any element is aligned. The pointers among `arguments` point here.
    arrays: Vec<Vec<Word>>,
    /// The modes under which the copied pixels are laid out.
    unpack: Option<Box<PixelStore>>,
}

/// How many values the vector form of a parameter has.
pub fn parameter_length(name: u32) -> usize {
    match name {
        AMBIENT | DIFFUSE | SPECULAR | EMISSION | AMBIENT_AND_DIFFUSE | POSITION | LIGHT_MODEL_AMBIENT => 4,
        COLOR | FOG_COLOR | TEXTURE_ENV_COLOR | TEXTURE_BORDER_COLOR | TEXTURE_SWIZZLE_RGBA => 4,
        OBJECT_PLANE | EYE_PLANE | PATCH_DEFAULT_OUTER_LEVEL => 4,
        SPOT_DIRECTION | COLOR_INDEXES | POINT_DISTANCE_ATTENUATION => 3,
        PATCH_DEFAULT_INNER_LEVEL => 2,
        _ => 1,
    }
}

fn map_components(target: u32) -> Option<usize> {
    // Colour, index, normal, texture coordinates of one to four components, and vertices of three and four.
    const COMPONENTS: [usize; 9] = [4, 1, 3, 1, 2, 3, 4, 3, 4];
    let first = if target < MAP2_COLOR_4 { MAP1_COLOR_4 } else { MAP2_COLOR_4 };
    COMPONENTS.get(target.checked_sub(first)? as usize).copied()
}

impl Array {
    /// How far from the pointer the call reads; `None` if its arguments are wrong, so that it reads nothing.
    fn bytes(&self, api: Api, arguments: &[Word], unpack: &PixelStore) -> Option<usize> {
        let name = |position: usize| u32::from_word(arguments[position]);
        let count = |position: usize| u32::try_from(i32::from_word(arguments[position])).ok();
        let elements = match self.length {
            Length::Constant(length) => length,
            Length::Counted { count: position, times } => count(position)? as usize * times,
            Length::Parameter { name: position } => parameter_length(name(position)),
            Length::Image { format, kind, size } => {
                let side = |axis: usize| size.get(axis).map_or(Some(1), |&position| count(position));
                let extent = quadrille_types::Extent { width: side(0)?, height: side(1)?, layers: side(2)? };
                let pixels = ClientFormat::new(api, name(format), name(kind)).ok()?;
                return Some(unpack.locate(pixels, extent, size.len() == 3).ok()?.1.bytes.end);
            }
            Length::Bitmap { size: [width, height] } => {
                return unpack.bitmap_bytes(count(width)?, count(height)?);
            }
            Length::Stipple => return unpack.bitmap_bytes(32, 32),
            Length::Map { target, axes } => {
                let last = |axis: &[usize]| {
                    Some(count(axis[0])? as usize * count(axis[1])?.checked_sub(1)? as usize)
                };
                axes.chunks(2).map(last).sum::<Option<usize>>()? + map_components(name(target))?
            }
        };
        elements.checked_mul(self.element_bytes)
    }
}

fn aligned_copy(bytes: &[u8]) -> Result<Vec<Word>> {
    let (mut words, length) = (Vec::new(), bytes.len().div_ceil(size_of::<Word>()));
    words.try_reserve_exact(length).map_err(|error| error!(OUT_OF_MEMORY, "{error}"))?;
    words.resize(length, 0);
    bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
    Ok(words)
}

impl Recorded {
    /// `None` for a call that is never listed. Errors in the arguments wait for the replay.
    ///
    /// # Safety
    /// As for [`Command::call`].
    pub(super) unsafe fn capture(
        gl: &mut Gl,
        command: &'static Command,
        arguments: &[Word],
    ) -> Result<Option<Self>> {
        let has_pixels = command.arrays.iter().any(|array| array.is_pixels);
        if has_pixels
            && command.enums.first() == Some(&0)
            && Kind::of_proxy(u32::from_word(arguments[0])).is_some()
        {
            return Ok(None);
        }
        // Of a compressed image, only as many bytes are copied as the call says that it has.
        let unpack = has_pixels.then(|| Box::new(gl.unpack.without_blocks()));
        let mut recorded = Self { command, arguments: arguments.into(), arrays: Vec::new(), unpack };
        for array in command.arrays {
            // SAFETY: the caller vouches for the bytes that the call reads.
            let pointer = unsafe { Pointer::new(Argument::from_word(arguments[array.argument])) };
            let bytes = 0..array.bytes(gl.api, arguments, &gl.unpack).unwrap_or(0);
            let copy = if array.is_pixels {
                gl.unpack_bytes(&pointer, &Span { bytes, datum: 1 })?.map(|bytes| aligned_copy(&bytes))
            } else {
                pointer.bytes(bytes).ok().filter(|bytes| !bytes.is_empty()).map(aligned_copy)
            };
            let copy = copy.transpose()?;
            recorded.arguments[array.argument] = copy.as_ref().map_or(0, |copy| copy.as_ptr().to_word());
            recorded.arrays.extend(copy);
        }
        Ok(Some(recorded))
    }

    /// Makes the call, and records its error if it fails.
    pub fn replay(&self, gl: &mut Gl) {
        let Self { command, arguments, .. } = self;
        let outer =
            (self.unpack.as_deref()).map(|&modes| (replace(&mut gl.unpack, modes), gl.buffers.unpack.take()));
        let stopped = (gl.gate & command.stopped_by) - Gate::COMPILING;
        // SAFETY: each pointer is null, or points to a copy of all that the call reads under these modes.
        let outcome =
            unsafe { command.pass_gate(gl, arguments, stopped).and_then(|_| command.execute(gl, arguments)) };
        if let Some(outer) = outer {
            (gl.unpack, gl.buffers.unpack) = outer;
        }
        if let Err(error) = outcome {
            gl.record(command.name, &error);
        }
    }
}
