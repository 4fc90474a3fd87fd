//! Between images and a client's memory.

use quadrille_types::{Aspect, Extent};

use super::convert::Converter;
use super::kernels::MIN_TEXELS;
use super::pixels::PixelLayout;
use super::rows::{SHARED_FROM, Sink, Source};
use super::{Region, borders};
use crate::resource::grow::Grow;
use crate::{BufferRange, Device, Error, Image, Queue};

/// Up to this many bytes, copying an upload aside costs less than waiting for the work that uses its image.
const MAX_STAGED_BYTES: usize = 1 << 20;
/// A plain copy of up to this many bytes takes a microsecond or two.
const MAX_BRIEF_BYTES: usize = 64 << 10;

impl Queue {
    /// Replaces a region with pixels from `data`. sRGB values are taken as they are.
    pub fn upload(
        &mut self,
        image: &Image,
        region: Region,
        layout: PixelLayout,
        data: &[u8],
    ) -> Result<(), Error> {
        let desc = image.desc();
        region.check(desc)?;
        let data = &data[..region.check_memory(layout, data.len())?];
        let converter =
            Converter::verbatim(layout.format.packing(desc.format.aspect())?, desc.format.into())?;
        if region.is_empty() {
            return Ok(());
        }
        self.prepare_to_write(image, region);
        let source = |layer| Source::client(data, layout, region, layer);
        let is_brief = region.texels() < MIN_TEXELS
            || (converter.is_copy() && data.len() <= MAX_BRIEF_BYTES && region.texels() < SHARED_FROM);
        if is_brief && self.if_idle(image, |device| store(device, image, region, &converter, source)) {
            return Ok(());
        }
        if data.len() <= MAX_STAGED_BYTES && self.is_busy(image) {
            let (mut staged, target) = (Vec::new(), image.clone());
            staged.make_room(data.len());
            staged.extend_from_slice(data);
            self.defer(&[], &[image], region.texels(), move |device| {
                store(device, &target, region, &converter, |layer| {
                    Source::client(&staged, layout, region, layer)
                });
                Ok(())
            });
            return Ok(());
        }
        let _access = self.access(&[], &[image]);
        store(self.device(), image, region, &converter, source);
        Ok(())
    }

    /// Reads a region into `data`, resolving samples. Bytes between rows keep their contents, and
    /// so does the other half of a packed depth and stencil.
    pub fn download(
        &mut self,
        image: &Image,
        region: Region,
        layout: PixelLayout,
        data: &mut [u8],
    ) -> Result<(), Error> {
        let converter = download_converter(image, region, layout, data.len())?;
        if !region.is_empty() {
            self.prepare(image);
            let _access = self.access(&[image], &[]);
            load(self.device(), image, region, converter, layout, data);
        }
        Ok(())
    }

    /// [`Queue::download`] to a buffer, without waiting.
    pub fn download_to_buffer(
        &mut self,
        image: &Image,
        region: Region,
        layout: PixelLayout,
        to: &BufferRange,
    ) -> Result<(), Error> {
        if to.bytes.start > to.bytes.end || to.bytes.end > to.buffer.len() {
            return Err(Error::Invalid("the range lies outside the buffer"));
        }
        let (converter, source) = (download_converter(image, region, layout, to.bytes.len())?, image.clone());
        if !region.is_empty() {
            let transfer = move |device: &Device, data: &mut [u8]| {
                load(device, &source, region, converter, layout, data)
            };
            self.prepare(image);
            self.defer_to_buffer(&[image], to, region.texels(), transfer);
        }
        Ok(())
    }
}

impl Device {
    /// Converts one aspect of a box of pixels from one memory to another, as an upload and a download would.
    pub fn convert_pixels(
        &self,
        aspect: Aspect,
        extent: Extent,
        (from, source): (PixelLayout, &[u8]),
        (to, target): (PixelLayout, &mut [u8]),
    ) -> Result<(), Error> {
        let region = Region::sized(extent);
        region.check_memory(from, source.len())?;
        region.check_memory(to, target.len())?;
        let converter = Converter::to_client(from.format.packing(aspect)?, to.format, aspect)?;
        for layer in (0..region.layers).filter(|_| !region.is_empty()) {
            let source = Source::client(source, from, region, layer);
            converter.rows(self, &source, Sink::client(target, to, region, layer));
        }
        Ok(())
    }
}

fn download_converter(
    image: &Image,
    region: Region,
    layout: PixelLayout,
    room: usize,
) -> Result<Converter, Error> {
    let desc = image.desc();
    region.check(desc)?;
    region.check_memory(layout, room)?;
    Converter::to_client(desc.format.into(), layout.format, desc.format.aspect())
}

/// Writes each layer of a region that is known to be inside the image.
pub(super) fn store<'a>(
    device: &Device,
    image: &Image,
    region: Region,
    converter: &Converter,
    source: impl Fn(u32) -> Source<'a>,
) {
    let mut texels = image.write();
    for layer in 0..region.layers {
        let sink = Sink::image(&mut texels, region.level, region.layer + layer, region.rect());
        converter.rows(device, &source(layer), sink);
    }
    borders::after_write(image, &mut texels, region);
}

fn load(
    device: &Device,
    image: &Image,
    region: Region,
    converter: Converter,
    layout: PixelLayout,
    data: &mut [u8],
) {
    let texels = image.read();
    for layer in 0..region.layers {
        let source = Source::image(&texels, region.level, region.layer + layer, region.rect());
        converter.rows(device, &source, Sink::client(data, layout, region, layer));
    }
}
