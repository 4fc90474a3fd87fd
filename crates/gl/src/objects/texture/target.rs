//! The image that a call names, and the checks of sizes and boxes in it.

use quadrille_runtime::{Image, Region};
use quadrille_types::limits::MAX_LAYERS;
use quadrille_types::{Extent, ImageDesc};

use super::kind::{Kind, extent_of, sides_of};
use super::levels::Texture;
use crate::Api;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::Shared;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;

/// One image of a texture.
pub struct Target {
    pub texture: Shared<Texture>,
    pub kind: Kind,
    pub face: u32,
    pub level: u32,
    /// Whether the texture only tells if images would fit.
    pub is_proxy: bool,
    /// Whether the image is a cube's six faces, as layers.
    pub has_all_faces: bool,
}

/// An offset and a size, as a call gives them.
pub type Area = ([i32; 3], [i32; 3]);

/// A box that a call names in an image, without what lies in the image's border.
pub(super) struct Part {
    pub image: TextureImage,
    kind: Kind,
    /// Whether writing it has consequences: it is compressed, or mipmaps may follow it.
    pub has_sequel: bool,
    /// These are along the call's axes.
    pub origin: [u32; 3],
    pub extent: Extent,
    /// Where it starts in the box that the call gave, and the size of that.
    pub skipped: [u32; 3],
    pub given: Extent,
}

impl Part {
    /// All of an image.
    pub fn whole(kind: Kind, image: TextureImage) -> Part {
        let (extent, skipped) = (kind.fold_extent(image.extent), kind.borders(image.border));
        let given = extent_of(std::array::from_fn(|axis| sides_of(extent)[axis] + 2 * skipped[axis]));
        Part { image, kind, has_sequel: true, origin: [0; 3], extent, skipped, given }
    }

    /// A box within it, from a column and a row on.
    pub fn narrowed(&self, [x, y]: [u32; 2], extent: Extent) -> Part {
        let origin = [self.origin[0] + x, self.origin[1] + y, self.origin[2]];
        Part { image: self.image.clone(), origin, extent, ..*self }
    }

    /// The box in each of the runtime's images.
    pub fn planes(&self) -> impl Iterator<Item = (&Image, Region)> {
        let (origin, extent) = (self.kind.fold(self.origin), self.kind.fold_extent(self.extent));
        let places = self.image.place.iter();
        places.flat_map(move |place| {
            place.storage.images().map(move |image| (image, place.region(origin, extent)))
        })
    }
}

/// The kind and the face of a target that names images.
pub fn face_of(target: u32) -> Result<(Kind, u32)> {
    match target {
        TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            Ok((Kind::Cube, target - TEXTURE_CUBE_MAP_POSITIVE_X))
        }
        TEXTURE_CUBE_MAP => unknown(target, "a face of a cube"),
        _ => Ok((Kind::parse(target)?, 0)),
    }
}

pub(super) fn extent([width, height, depth]: [i32; 3]) -> Result<Extent> {
    Ok(Extent {
        width: natural(width, "the width")?,
        height: natural(height, "the height")?,
        layers: natural(depth, "the depth")?,
    })
}

impl Gl {
    /// The bound texture's image, or a proxy's, if its kind `suits` the call.
    pub fn find_target(&mut self, target: u32, level: i32, suits: impl Fn(Kind) -> bool) -> Result<Target> {
        let proxy = Kind::of_proxy(target);
        let (kind, face) = proxy.map_or_else(|| face_of(target), |kind| Ok((kind, 0)))?;
        ensure!(suits(kind), INVALID_ENUM, "{target:#06x} is not a target of this call");
        let texture = if proxy.is_some() { self.units.proxy(kind) } else { self.units.bound(kind) }.clone();
        Ok(Target { face, is_proxy: proxy.is_some(), ..Target::new(texture, kind, level)? })
    }

    /// The target of a call that gives an image of so many dimensions.
    pub fn new_target(&mut self, dimensions: usize, target: u32, level: i32) -> Result<Target> {
        self.find_target(target, level, |kind| kind.dimensions() == dimensions && kind.has_pixels())
    }

    /// [`Gl::new_target`] for the calls that need texels, which a proxy lacks.
    pub fn target(&mut self, dimensions: usize, target: u32, level: i32) -> Result<Target> {
        ensure!(Kind::of_proxy(target).is_none(), INVALID_ENUM, "a proxy has no texels");
        self.new_target(dimensions, target, level)
    }
}

impl Target {
    /// A level of a texture; of a cube, its first face.
    pub(super) fn new(texture: Shared<Texture>, kind: Kind, level: i32) -> Result<Target> {
        Ok(Target {
            texture,
            kind,
            face: 0,
            level: kind.level(level)?,
            is_proxy: false,
            has_all_faces: false,
        })
    }

    fn image_in(&self, texture: &Texture) -> Option<TextureImage> {
        if self.has_all_faces {
            texture.whole_level(self.level)
        } else {
            texture.image(self.level, self.face).cloned()
        }
    }

    pub(super) fn image(&self) -> Option<TextureImage> {
        self.image_in(&self.texture.lock())
    }

    pub(super) fn whole(&self) -> Result<Part> {
        let image =
            self.image().ok_or_else(|| error!(INVALID_OPERATION, "level {} has no image", self.level))?;
        Ok(Part::whole(self.kind, image))
    }

    pub(super) fn dimensions(&self) -> usize {
        self.kind.dimensions() + usize::from(self.has_all_faces)
    }

    pub(super) fn slot(&self) -> (u32, u32) {
        (self.level, self.face)
    }

    pub(super) fn is_layered(&self) -> bool {
        self.dimensions() == 3
    }

    /// Checks the shape of a new image. Returns its extent without the border, and the border.
    pub(super) fn shape(&self, api: Api, size: [i32; 3], border: i32) -> Result<(Extent, u32)> {
        let sides = sides_of(extent(size)?);
        let widest = i32::from(api == Api::Compatibility && self.kind != Kind::Rectangle);
        ensure!(
            (0..=widest).contains(&border),
            INVALID_VALUE,
            "the border is {border}, but must be at most {widest}"
        );
        ensure!(!self.kind.is_cube() || size[0] == size[1], INVALID_VALUE, "a cube's faces are square");
        ensure!(self.kind != Kind::CubeArray || size[2] % 6 == 0, INVALID_VALUE, "each cube has six faces");
        let borders = self.kind.borders(border as u32);
        ensure!(
            (0..3).all(|axis| sides[axis] >= 2 * borders[axis]),
            INVALID_VALUE,
            "a side is shorter than its border"
        );
        let inner = extent_of(self.kind.fold(std::array::from_fn(|axis| sides[axis] - 2 * borders[axis])));
        if !self.is_proxy {
            self.check_limits(inner)?;
        }
        Ok((inner, border as u32))
    }

    pub(super) fn check_limits(&self, extent: Extent) -> Result {
        let side = self.kind.longest_side() >> self.level;
        let layers = if self.kind == Kind::D3 { side } else { MAX_LAYERS };
        ensure!(
            extent.width.max(extent.height) <= side,
            INVALID_VALUE,
            "a side is longer than the limit of {side}"
        );
        ensure!(extent.layers <= layers, INVALID_VALUE, "the depth is greater than the limit of {layers}");
        Ok(())
    }

    /// A box that lies inside the image and its border.
    pub(super) fn part(&self, origin: [i32; 3], size: [i32; 3]) -> Result<Part> {
        let texture = self.texture.lock();
        let (image, generates) = (self.image_in(&texture), texture.parameters.generates_mipmaps);
        drop(texture);
        let borders = self.kind.borders(image.as_ref().map_or(0, |image| image.border)).map(i64::from);
        let origin = origin.map(i64::from);
        ensure!((0..3).all(|axis| origin[axis] >= -borders[axis]), INVALID_VALUE, "an offset is negative");
        let given = extent(size)?;
        let image = image.ok_or_else(|| error!(INVALID_OPERATION, "level {} has no image", self.level))?;
        let sides = self.kind.fold(sides_of(image.extent));
        let end = |axis: usize| origin[axis] + i64::from(size[axis]);
        let inside = (0..3).all(|axis| end(axis) <= i64::from(sides[axis]) + borders[axis]);
        ensure!(
            inside,
            INVALID_VALUE,
            "the region lies outside the image of {}x{}x{}",
            sides[0],
            sides[1],
            sides[2]
        );
        let within = |axis: usize, at: i64| at.clamp(0, sides[axis].into()) as u32;
        let first = std::array::from_fn(|axis| within(axis, origin[axis]));
        Ok(Part {
            has_sequel: generates || image.format.compressed.is_some(),
            image,
            kind: self.kind,
            origin: first,
            extent: extent_of(std::array::from_fn(|axis| within(axis, end(axis)) - first[axis])),
            skipped: origin.map(|at| u32::from(at < 0)),
            given,
        })
    }

    /// Whether the runtime could make an image for this.
    pub(super) fn fits(&self, image: &TextureImage, levels: u32) -> bool {
        let desc = || ImageDesc { levels, ..self.texture.lock().chain(image) };
        self.check_limits(image.extent).is_ok() && Image::fits(&desc())
    }
}
