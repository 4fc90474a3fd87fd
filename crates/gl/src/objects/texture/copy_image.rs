//! `glCopyImageSubData`: copies of bits between images (OpenGL 4.5, section 18.3.2).

use quadrille_runtime::{ComponentType, Components, Image, PixelFormat, PixelLayout, Region};
use quadrille_types::{Extent, Format, Swizzle};

use super::blocks::zeros;
use super::kind::{Kind, extent_of, sides_of};
use super::target::{Part, Target, extent};
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Names, Shared, lock};
use crate::state::Gl;

/// Where a copy reads or writes, as the call gives it.
#[derive(Clone, Copy)]
pub struct CopyEnd {
    pub name: u32,
    pub target: u32,
    pub level: i32,
    pub origin: [i32; 3],
}

/// An end's image, in which layers and faces count along z whatever its kind.
struct Side {
    image: TextureImage,
    /// `None` for a renderbuffer.
    target: Option<Target>,
    origin: [u32; 3],
}

impl Side {
    fn part(&self, size: Extent) -> Result<Part> {
        let (whole, size_of) = (sides_of(self.image.extent), sides_of(size));
        let inside = (0..3).all(|axis| self.origin[axis].saturating_add(size_of[axis]) <= whole[axis]);
        ensure!(
            inside,
            INVALID_VALUE,
            "the region lies outside the image of {}x{}x{}",
            whole[0],
            whole[1],
            whole[2]
        );
        let mut part = Part::whole(Kind::D3, self.image.clone());
        (part.origin, part.extent) = (self.origin, size);
        part.check_blocks(INVALID_VALUE).map(|()| part)
    }

    /// The texels of so many blocks. The last one along an axis may reach past the image's edge.
    fn texels_of(&self, blocks: Extent) -> Extent {
        let ([width, height], whole) = (self.image.format.block_size(), sides_of(self.image.extent));
        extent_of(std::array::from_fn(|axis| {
            let (block, room) = ([width, height, 1][axis], whole[axis].saturating_sub(self.origin[axis]));
            let wanted = sides_of(blocks)[axis].saturating_mul(block);
            if wanted == room.next_multiple_of(block) { room } else { wanted }
        }))
    }
}

/// A name that was generated and never bound counts as an object without an image.
fn object<T>(names: &Names<Shared<T>>, name: u32) -> Result<Shared<T>> {
    let code = if names.is_generated(name) { INVALID_OPERATION } else { INVALID_VALUE };
    names.get(name).cloned().ok_or_else(|| error!(code, "{name} is not an object of its target"))
}

/// An uncompressed image's texels as blocks: whole numbers, which nothing converts.
fn as_blocks(image: &Image, region: Region) -> Result<(Image, PixelLayout)> {
    let (format, components) = match image.desc().format.bytes() {
        8 => (Format::Rg32Uint, Components::Rg),
        _ => (Format::Rgba32Uint, Components::Rgba),
    };
    let pixels = PixelFormat::Plain(components, ComponentType::Uint32);
    Ok((image.viewed_as(format)?, PixelLayout::packed(pixels, region.width, region.height)))
}

impl Gl {
    fn copy_side(&mut self, end: CopyEnd) -> Result<Side> {
        let (image, target) = if end.target == RENDERBUFFER {
            let found = object(&lock(&self.group.renderbuffers), end.name)?;
            ensure!(end.level == 0, INVALID_VALUE, "a renderbuffer has one level");
            let image = found.lock().image.clone();
            (image.ok_or_else(|| error!(INVALID_OPERATION, "the renderbuffer has no storage"))?, None)
        } else {
            let kind = Kind::parse(end.target)?;
            ensure!(kind != Kind::Buffer, INVALID_ENUM, "a buffer texture has no image");
            let texture = object(&lock(&self.group.textures), end.name)?;
            ensure!(texture.lock().kind == kind, INVALID_ENUM, "texture {} has another target", end.name);
            kind.level(end.level)?;
            ensure!(
                texture.lock().has_its_levels(),
                INVALID_OPERATION,
                "texture {} is not complete",
                end.name
            );
            let target = Target::new(texture, kind, end.level)?;
            let target = if target.image().is_some() { self.with_all_faces(target)? } else { target };
            let image = target.image();
            (image.ok_or_else(|| error!(INVALID_VALUE, "level {} has no image", end.level))?, Some(target))
        };
        let [x, y, z] = end.origin.map(|at| natural(at, "an offset"));
        Ok(Side { image, target, origin: [x?, y?, z?] })
    }

    pub fn copy_between_images(&mut self, [from, to]: [CopyEnd; 2], size: [i32; 3]) -> Result {
        let (from, to, size) = (self.copy_side(from)?, self.copy_side(to)?, extent(size)?);
        let [source, target] = [&from, &to].map(|side| side.image.format);
        let read = from.part(size)?;
        let [width, height] = source.block_size();
        let blocks =
            Extent { width: size.width.div_ceil(width), height: size.height.div_ceil(height), ..size };
        let written = to.part(to.texels_of(blocks))?;
        let suits = source.is_copyable_with(target);
        ensure!(suits, INVALID_OPERATION, "{:#06x} cannot be copied to {:#06x}", source.name, target.name);
        ensure!(
            from.image.samples() == to.image.samples(),
            INVALID_OPERATION,
            "only one image is multisampled"
        );
        if source.compressed.is_none() && target.compressed.is_none() {
            for ((source, read), (target, written)) in read.planes().zip(written.planes()) {
                self.queue.copy(
                    &source.viewed_as(target.desc().format)?,
                    read,
                    target,
                    written,
                    Swizzle::IDENTITY,
                )?;
            }
            return Ok(());
        }
        let data = self.read_as_blocks(&from, &read)?;
        match to.target.filter(|_| target.compressed.is_some()) {
            Some(target) => {
                target.texture.lock().write_blocks(&mut self.queue, target.slot(), &written, &data)
            }
            None => written.planes().try_for_each(|(image, region)| {
                let (image, layout) = as_blocks(image, region)?;
                Ok(self.queue.upload(&image, region, layout, &data)?)
            }),
        }
    }

    fn read_as_blocks(&mut self, side: &Side, part: &Part) -> Result<Vec<u8>> {
        if let Some(target) = side.target.as_ref().filter(|_| side.image.format.compressed.is_some()) {
            return target.texture.lock().read_blocks(target.slot(), part);
        }
        let Some((image, region)) = part.planes().next() else { return Ok(Vec::new()) };
        let (image, layout) = as_blocks(image, region)?;
        let mut data = zeros(layout.layer_stride * region.layers as usize)?;
        self.queue.download(&image, region, layout, &mut data)?;
        Ok(data)
    }
}
