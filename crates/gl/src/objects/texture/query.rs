//! Reading a texture's images back, and the queries of their sizes and formats (OpenGL 3.3, section 6.1).

use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::{Aspect, Encoding, Extent};

use super::blocks::compressed_bytes;
use super::kind::{Kind, sides_of};
use super::target::{Area, Part, Target};
use crate::Api;
use crate::client::PointerMut;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::name_of;
use crate::objects::texture_image::TextureImage;
use crate::pixels::{ReadRules, ReadSource};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::format::{ClientFormat, Content, Internal};

/// The queries of each component's size and type.
const COMPONENTS: [(u32, u32); 8] = [
    (TEXTURE_RED_SIZE, TEXTURE_RED_TYPE),
    (TEXTURE_GREEN_SIZE, TEXTURE_GREEN_TYPE),
    (TEXTURE_BLUE_SIZE, TEXTURE_BLUE_TYPE),
    (TEXTURE_ALPHA_SIZE, TEXTURE_ALPHA_TYPE),
    (TEXTURE_DEPTH_SIZE, TEXTURE_DEPTH_TYPE),
    (TEXTURE_STENCIL_SIZE, TEXTURE_STENCIL_SIZE),
    (TEXTURE_LUMINANCE_SIZE, TEXTURE_LUMINANCE_TYPE),
    (TEXTURE_INTENSITY_SIZE, TEXTURE_INTENSITY_TYPE),
];

/// The size of a row of [`COMPONENTS`].
fn component_bits(format: &Internal, index: usize) -> u32 {
    match (COMPONENTS[index].0, format.base) {
        (TEXTURE_LUMINANCE_SIZE, LUMINANCE | LUMINANCE_ALPHA) | (TEXTURE_INTENSITY_SIZE, INTENSITY) => {
            format.component_bits(0)
        }
        _ => format.bits().get(index).copied().unwrap_or(0),
    }
}

impl Gl {
    /// The target of a call that reads texels back.
    pub fn readable_target(&mut self, target: u32, level: i32) -> Result<Target> {
        ensure!(Kind::of_proxy(target).is_none(), INVALID_ENUM, "a proxy has no texels");
        self.find_target(target, level, Kind::has_pixels)
    }

    /// Without an `area`, all of the image. The pixels that would be the image's border keep what the destination holds.
    pub fn get_texture_image(
        &mut self,
        target: &Target,
        area: Option<Area>,
        client: ClientFormat,
        mut out: PointerMut,
    ) -> Result {
        let content = client.content();
        ensure!(content != Content::ColorIndex, INVALID_ENUM, "a texture holds no colour indices");
        let part = match (target.image(), area) {
            (Some(image), None) => Part::whole(target.kind, image),
            (Some(_), Some((origin, size))) => target.part(origin, size)?,
            (None, _) => {
                let is_empty = area.is_none_or(|(origin, size)| origin == [0; 3] && size.contains(&0));
                ensure!(is_empty, INVALID_VALUE, "level {} has no image", target.level);
                return Ok(());
            }
        };
        let (format, layered) = (part.image.format, target.is_layered());
        if matches!(content, Content::Stencil | Content::DepthStencil) {
            ensure!(format.has_stencil(), INVALID_OPERATION, "the image has no stencil");
        }
        if content != Content::Stencil {
            format.check_converts(client)?;
        }
        self.check_pack(&mut out, &self.pack.locate(client, part.given, layered)?.1)?;
        let wanted = part.planes().filter(|(image, _)| {
            let is_stencil = image.desc().format.aspect() == Aspect::Stencil;
            content == Content::DepthStencil || is_stencil == (content == Content::Stencil)
        });
        let planes = wanted.map(|(image, region)| (image.clone(), region)).collect();
        let source = ReadSource { format, content, planes, extent: part.extent };
        let store = self.pack.for_part(part.given, part.skipped);
        self.read_into(&source, &store, client, ReadRules { layered, ..ReadRules::default() }, out)
    }

    pub fn level_parameter(&self, target: &Target, name: u32) -> Result<Values> {
        let texture = target.texture.lock();
        let (buffer, buffer_format) = (texture.buffer.clone(), texture.buffer_format(self.api));
        let image = texture.image(target.level, target.face).cloned();
        drop(texture);
        let image = image.or_else(|| buffer.as_ref().map(|source| source.image()));
        let of = |value: &dyn Fn(&TextureImage) -> u32| image.as_ref().map_or(0, value);
        let side = |axis: usize| of(&|image| sides_of(given_extent(target.kind, image))[axis]);
        if let Some(index) = COMPONENTS.iter().position(|&(size, kind)| name == size || name == kind) {
            let bits = of(&|image| component_bits(image.format, index));
            return Ok(if name == COMPONENTS[index].0 || bits == 0 {
                bits
            } else {
                of(&|image| image.format.component_type())
            }
            .into());
        }
        let value = match name {
            TEXTURE_WIDTH => side(0),
            TEXTURE_HEIGHT => side(1),
            TEXTURE_DEPTH => side(2),
            TEXTURE_BORDER if self.api == Api::Compatibility => of(&|image| image.border),
            TEXTURE_INTERNAL_FORMAT if target.kind == Kind::Buffer => buffer_format,
            TEXTURE_INTERNAL_FORMAT if of(&|image| image.is_unsized.into()) != 0 => {
                of(&|image| image.format.natural_pixels().format)
            }
            TEXTURE_INTERNAL_FORMAT => image.as_ref().map_or(RGBA, |image| image.format.reported_name()),
            TEXTURE_SHARED_SIZE => {
                of(&|image| 5 * u32::from(image.format.storage.encoding() == Encoding::SharedExponent))
            }
            TEXTURE_COMPRESSED => of(&|image| image.format.compressed.is_some().into()),
            TEXTURE_COMPRESSED_IMAGE_SIZE => {
                let found = image
                    .as_ref()
                    .filter(|_| !target.is_proxy)
                    .and_then(|image| Some((image.format.compressed?, image.extent)));
                let (blocks, extent) =
                    found.ok_or_else(|| error!(INVALID_OPERATION, "the image has no blocks"))?;
                return Ok(compressed_bytes(blocks, extent).into());
            }
            TEXTURE_SAMPLES => of(&|_| MAX_SAMPLES * u32::from(target.kind.is_multisample())),
            TEXTURE_FIXED_SAMPLE_LOCATIONS => image.as_ref().is_none_or(|image| image.fixed_locations).into(),
            TEXTURE_BUFFER_DATA_STORE_BINDING => buffer.map_or(0, |source| name_of(&source.buffer)),
            TEXTURE_BUFFER_OFFSET => return Ok(buffer.map_or(0, |source| source.offset).into()),
            TEXTURE_BUFFER_SIZE => return Ok(buffer.map_or(0, |source| source.size()).into()),
            _ => return unknown(name, "a parameter of an image"),
        };
        Ok(value.into())
    }
}

/// The size that the image was given, with its border.
fn given_extent(kind: Kind, image: &TextureImage) -> Extent {
    Part::whole(kind, image.clone()).given
}
