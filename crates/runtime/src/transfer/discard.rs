//! Layers that are to read as zeros. Most are overwritten before anything reads them, so they are zeroed
//! only when something needs it.

use std::ops::Range;

use super::rows::Sink;
use super::{Region, borders};
use crate::{Error, Image, Queue};

impl Queue {
    /// Makes some layers of a level read as zeros.
    pub fn discard(&mut self, image: &Image, level: u32, layers: Range<u32>) -> Result<(), Error> {
        let whole = Region::level(image.desc(), level);
        Region { layer: layers.start, layers: layers.len() as u32, ..whole }.check(image.desc())?;
        self.end_pass_that_uses(image);
        image.edit_discarded(|discarded| discarded.extend(layers.map(|layer| (level, layer))));
        Ok(())
    }

    /// Comes before any use of an image but a transfer to it.
    #[inline]
    pub(crate) fn prepare(&mut self, image: &Image) {
        if image.has_discarded() {
            self.zero(image, image.edit_discarded(std::mem::take).into_iter().collect());
        }
    }

    /// [`Queue::prepare`] for a shader, which reads a tiled image's memory as it is.
    #[inline]
    pub(crate) fn prepare_to_sample(&mut self, image: &Image) {
        self.prepare(image);
        if image.desc().kind.is_tiled() && !image.is_fetched() && image.mark_fetched() {
            let (target, whole) = (image.clone(), Region::level(image.desc(), 0));
            self.defer(&[], &[image], whole.texels(), move |_| {
                borders::after_write(&target, &mut target.write(), whole);
                Ok(())
            });
        }
    }

    /// Comes before a transfer that writes all of `region`.
    pub(super) fn prepare_to_write(&mut self, image: &Image, region: Region) {
        if !image.has_discarded() {
            return;
        }
        let (layers, whole) =
            (region.layer..region.layer + region.layers, Region::level(image.desc(), region.level));
        let mut slices = Vec::new();
        image.edit_discarded(|discarded| {
            let taken = layers.map(|layer| (region.level, layer)).filter(|slice| discarded.remove(slice));
            slices.extend(taken.filter(|_| region.rect() != whole.rect()));
        });
        if !slices.is_empty() {
            self.zero(image, slices);
        }
    }

    #[cold]
    fn zero(&mut self, image: &Image, slices: Vec<(u32, u32)>) {
        let regions: Vec<_> = slices
            .into_iter()
            .map(|(level, layer)| Region { layer, layers: 1, ..Region::level(image.desc(), level) })
            .collect();
        let target = image.clone();
        self.defer(&[], &[image], regions.iter().map(Region::texels).sum(), move |device| {
            let mut texels = target.write();
            for region in regions {
                let sink = Sink::image(&mut texels, region.level, region.layer, region.rect());
                sink.fill(device.pool(), |_, row, (): &mut ()| row.fill(0));
                borders::after_write(&target, &mut texels, region);
            }
            Ok(())
        });
    }
}
