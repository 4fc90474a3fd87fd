//! The blocks of a compressed texture. Samplers read what they decode to, but copies and read-backs need the
//! blocks themselves.

use std::collections::hash_map::Entry;
use std::ops::Range;

use quadrille_runtime::{CompressedFormat, Image, Queue, Region};
use quadrille_types::{Extent, ImageDesc};
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::names::gl::*;

/// What a texture shares with its views. Levels and layers are those of the texture that is no view, and a cube's
/// faces are layers.
#[derive(Default)]
pub(super) struct Blocks {
    /// By level and layer. Those that were never given are zeros.
    layers: FxHashMap<(u32, u32), Vec<u8>>,
    /// Once views have different formats, the image that each of those is decoded to.
    decodings: Vec<(CompressedFormat, Image)>,
}

pub(super) fn compressed_bytes(format: CompressedFormat, extent: Extent) -> usize {
    let [across, up] = format.blocks_in(extent.width, extent.height);
    [across, up, extent.layers as usize].into_iter().fold(format.block_bytes(), usize::saturating_mul)
}

pub(super) fn zeros(bytes: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(bytes)
        .map_err(|()| error!(OUT_OF_MEMORY, "there is no memory for {bytes} bytes"))
}

/// A box of whole blocks in a level.
#[derive(Clone, Copy)]
pub(super) struct BlockRegion {
    pub format: CompressedFormat,
    pub region: Region,
    /// Of the level.
    pub size: [u32; 2],
}

impl BlockRegion {
    fn layers(&self) -> impl Iterator<Item = (u32, u32)> {
        (self.region.layer..self.region.layer + self.region.layers).map(|layer| (self.region.level, layer))
    }

    fn bytes_in(&self, width: u32, height: u32) -> usize {
        compressed_bytes(self.format, Extent { width, height, layers: 1 })
    }

    /// Where each of its rows lies in a layer.
    fn rows(&self) -> impl Iterator<Item = Range<usize>> {
        let Region { x, y, width, height, .. } = self.region;
        let ([left, bottom], [_, rows]) = (self.format.blocks_in(x, y), self.format.blocks_in(width, height));
        let (pitch, length) = (self.bytes_in(self.size[0], 1), self.bytes_in(width, 1));
        (bottom..bottom + rows)
            .map(move |row| row * pitch + left * self.format.block_bytes())
            .map(move |at| at..at + length)
    }
}

impl Blocks {
    pub fn forget(&mut self, level: u32, layers: Range<u32>) {
        self.layers.retain(|key, _| key.0 != level || !layers.contains(&key.1));
    }

    pub fn read(&self, area: BlockRegion) -> Result<Vec<u8>> {
        let mut data =
            zeros(area.bytes_in(area.region.width, area.region.height) * area.region.layers as usize)?;
        let mut rows = data.chunks_exact_mut(area.bytes_in(area.region.width, 1).max(1));
        for layer in area.layers().map(|key| self.layers.get(&key)) {
            for (bytes, out) in area.rows().zip(&mut rows) {
                layer.inspect(|layer| out.copy_from_slice(&layer[bytes]));
            }
        }
        Ok(data)
    }

    /// Keeps blocks, and decodes them for the views of other formats.
    pub fn write(&mut self, queue: &mut Queue, area: BlockRegion, data: &[u8]) -> Result {
        let mut rows = data.chunks_exact(area.bytes_in(area.region.width, 1).max(1));
        for key in area.layers() {
            let layer = match self.layers.entry(key) {
                Entry::Occupied(kept) => kept.into_mut(),
                Entry::Vacant(room) => room.insert(zeros(area.bytes_in(area.size[0], area.size[1]))?),
            };
            area.rows().zip(&mut rows).for_each(|(bytes, row)| layer[bytes].copy_from_slice(row));
        }
        let mut others = self.decodings.iter().filter(|(format, _)| *format != area.format);
        others
            .try_for_each(|(format, image)| Ok(queue.upload_compressed(image, area.region, *format, data)?))
    }

    /// The image that holds the blocks as `wanted`, where `image` holds them as `own`.
    pub fn decoded_as(
        &mut self,
        queue: &mut Queue,
        (own, image): (CompressedFormat, &Image),
        wanted: CompressedFormat,
    ) -> Result<Image> {
        if self.decodings.is_empty() {
            self.decodings.push((own, image.clone()));
        }
        if let Some((_, image)) = self.decodings.iter().find(|(format, _)| *format == wanted) {
            return Ok(image.clone());
        }
        let image = queue.device().image(ImageDesc { format: wanted.decoded(), ..*image.desc() })?;
        for (&(level, layer), data) in &self.layers {
            let region = Region { layer, layers: 1, ..Region::level(image.desc(), level) };
            queue.upload_compressed(&image, region, wanted, data)?;
        }
        self.decodings.push((wanted, image.clone()));
        Ok(image)
    }
}
