//! Copying a region from one image to another.

use std::ops::{Deref, DerefMut};

use quadrille_types::{Extent, Format, ImageDesc, ImageKind, Swizzle};

use super::convert::{Converter, without_curve};
use super::rows::{Sink, Source};
use super::{Region, borders};
use crate::resource::image::Texels;
use crate::{Error, Image, Queue};

impl Queue {
    /// Copies a region to one of the same size, converting it. Each component of the target comes
    /// from where `swizzle` says, and sRGB values are taken as they are. The regions may overlap.
    pub fn copy(
        &mut self,
        source: &Image,
        from: Region,
        target: &Image,
        to: Region,
        swizzle: [Swizzle; 4],
    ) -> Result<(), Error> {
        from.check(source.desc())?;
        to.check(target.desc())?;
        if (from.width, from.height, from.layers) != (to.width, to.height, to.layers) {
            return Err(Error::Invalid("a copy's two regions differ in size"));
        }
        let formats = same_aspect(source, target)?;
        let converter = Converter::new(formats.map(|format| without_curve(format.into())), swizzle)?;
        if from.is_empty() {
            return Ok(());
        }
        self.prepare(source);
        self.prepare_to_write(target, to);
        let (source, from) = self.apart_from(target, source, from)?;
        let images = [source.clone(), target.clone()];
        self.defer(&[&source], &[target], to.texels(), move |device| {
            let [source, target] = &images;
            let (texels, mut written) = lock_both(source, target);
            for layer in 0..to.layers {
                for sample in samples(source, target, converter.is_copy() && from.rect() == to.rect()) {
                    let source = Source::image(&texels, from.level, from.layer + layer, from.rect());
                    let sink = Sink::image(&mut written, to.level, to.layer + layer, to.rect());
                    converter.rows(device, &source.of_sample(sample), sink.of_sample(sample));
                }
            }
            borders::after_write(target, &mut written, to);
            Ok(())
        });
        Ok(())
    }

    /// A region of `source`, or of a copy of it if that is the image to be written. Tiles resolve their samples
    /// in the format that they were made with, so a view in another is copied too.
    pub(super) fn apart_from(
        &mut self,
        target: &Image,
        source: &Image,
        region: Region,
    ) -> Result<(Image, Region), Error> {
        let resolves = source.desc().samples > target.desc().samples;
        if source != target && !(resolves && source.desc() != source.original_desc()) {
            return Ok((source.clone(), region));
        }
        let extent = Extent { width: region.width, height: region.height, layers: region.layers };
        let kind = if source.desc().samples > 1 { ImageKind::Multisample } else { ImageKind::Array };
        let spare = self.device().image(ImageDesc { kind, extent, levels: 1, ..*source.desc() })?;
        let whole = Region::level(spare.desc(), 0);
        self.copy(source, region, &spare, whole, Swizzle::IDENTITY)?;
        Ok((spare, whole))
    }
}

/// Each sample alone if both images have several. Otherwise all go together, as they also do when
/// [`Converter::rows`] can copy whole tiles because the texels stay `in_place` and keep their bits.
pub(super) fn samples(
    source: &Image,
    target: &Image,
    in_place: bool,
) -> impl Iterator<Item = Option<u32>> + use<> {
    let count = if in_place { 1 } else { source.desc().samples.min(target.desc().samples) };
    (0..count).map(move |sample| (count > 1).then_some(sample))
}

pub(super) fn same_aspect(source: &Image, target: &Image) -> Result<[Format; 2], Error> {
    let [from, to] = [source, target].map(|image| image.desc().format);
    if from.aspect() == to.aspect() {
        Ok([from, to])
    } else {
        Err(Error::Invalid("colour, depth and stencil cannot be converted into one another"))
    }
}

/// Locks two different images in the order of their ids.
pub(super) fn lock_both<'a>(
    source: &'a Image,
    target: &'a Image,
) -> (impl Deref<Target = Texels> + 'a, impl DerefMut<Target = Texels> + 'a) {
    if source.id() < target.id() {
        (source.read(), target.write())
    } else {
        let written = target.write();
        (source.read(), written)
    }
}
