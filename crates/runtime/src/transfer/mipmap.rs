//! Making each level from the one before.

use quadrille_codegen::backend::FloatMode;
use quadrille_types::{Format, ImageDesc, ImageKind};
use wide::{u16x8, u32x4};

use super::average::{average_bytes, is_bytewise};
use super::resample::{Between, Linear};
use super::rows::{Sink, Source, Strided};
use super::{Region, borders};
use crate::image::Texels;
use crate::image::rows::Rows;
use crate::pool::Pool;
use crate::{Device, Error, Image, Queue};

impl Queue {
    /// Fills the levels after `base_level`, up to `last_level` or the image's last. Each texel is
    /// a linear sample of the level before, which for even sides is a box filter.
    pub fn generate_mipmaps(&mut self, image: &Image, base_level: u32, last_level: u32) -> Result<(), Error> {
        let desc = image.desc();
        Region::level(desc, base_level).check(desc)?;
        if desc.format.is_integer() {
            return Err(Error::Invalid("integer texels cannot be filtered into mipmaps"));
        }
        self.before_write(image);
        let _mode = FloatMode::enter();
        let mut texels = image.write();
        for level in base_level + 1..=last_level.min(desc.levels - 1) {
            if let Texels::Rows(rows) = &mut *texels {
                make_level(self.device(), desc, rows, level)?;
            }
            borders::after_write(desc, &mut texels, Region::level(desc, level));
        }
        Ok(())
    }
}

fn make_level(device: &Device, desc: &ImageDesc, rows: &mut Rows, level: u32) -> Result<(), Error> {
    let (from, to) = (Region::level(desc, level - 1), Region::level(desc, level));
    let [large, small] = [from, to].map(|region| rows.layout.levels[region.level as usize]);
    let (format, pitch) = (desc.format, large.row_pitch);
    let (before, written) = rows.memory.split_at_mut(small.offset);
    let row_bytes = from.width as usize * format.bytes();
    let row_count = (from.layers * (from.height + 2) - 2) as usize;

    // A level that lies beside the next one in the atlas is read from a copy.
    let mut copy;
    let (texels, texels_pitch) = if large.offset + (row_count - 1) * pitch + row_bytes <= small.offset {
        (&before[large.offset..], pitch)
    } else {
        copy = device.memory(row_count * row_bytes)?;
        for (out, start) in copy.chunks_exact_mut(row_bytes).zip((large.offset..).step_by(pitch)) {
            let row =
                start.checked_sub(small.offset).map_or_else(|| &before[start..], |start| &written[start..]);
            out.copy_from_slice(&row[..row_bytes]);
        }
        (&copy[..], row_bytes)
    };
    let source = |layer: usize| {
        let start = layer * (from.height as usize + 2) * texels_pitch;
        Source::Strided(Strided::upright(texels_pitch, format.bytes(), from.rect()).over(&texels[start..]))
    };

    let [columns, lines, depths] =
        [(from.width, to.width), (from.height, to.height), (from.layers, to.layers)].map(centres);
    let linear = Linear { formats: [format; 2], columns: &columns, rows: &lines };
    let halves = from.width == 2 * to.width && from.height == 2 * to.height;
    for (layer, depth) in depths.into_iter().enumerate() {
        let bytes = &mut written[layer * small.layer_pitch..];
        let sink = Sink::Strided(Strided::upright(pitch, format.bytes(), to.rect()).over(bytes));
        if desc.kind == ImageKind::Volume && depth.weight > 0.0 {
            linear.volume(device.pool(), [&source(depth.low), &source(depth.high)], depth, sink);
        } else if halves && is_bytewise(format) {
            halve_bytes(device.pool(), format, &source(depth.low), sink);
        } else {
            linear.layer(device.pool(), &source(depth.low), sink);
        }
    }
    Ok(())
}

/// Where the centres of `to` texels lie among `from`.
fn centres((from, to): (u32, u32)) -> Vec<Between> {
    let centre = |i| f64::from(2 * i + 1) * f64::from(from) / f64::from(2 * to);
    (0..to).map(|i| Between::new(centre(i), from as usize)).collect()
}

fn halve_bytes(pool: &Pool, format: Format, source: &Source<'_>, sink: Sink<'_>) {
    let bytes = format.bytes();
    sink.fill(pool, |y, out, [low, high]: &mut [Vec<u8>; 2]| {
        let (low, high) = (source.row(2 * y, low), source.row(2 * y + 1, high));
        let mut done = 0;
        if bytes == 4 {
            let eights = low.as_chunks::<32>().0.iter().zip(high.as_chunks::<32>().0);
            for (out, (low, high)) in out.as_chunks_mut::<16>().0.iter_mut().zip(eights) {
                let ([a, b], [c, d]) = (even_and_odd(low), even_and_odd(high));
                *out = bytemuck::cast(average_bytes([a, b, c, d]));
                done += 16;
            }
        }
        for (i, out) in out.iter_mut().enumerate().skip(done) {
            let left = 2 * i - (i & (bytes - 1));
            let sum: u16 =
                [low[left], low[left + bytes], high[left], high[left + bytes]].map(u16::from).iter().sum();
            *out = ((sum + 2) / 4) as u8;
        }
    });
}

#[inline(always)]
fn even_and_odd(texels: &[u8; 32]) -> [u16x8; 2] {
    let [a, b, c, d, e, f, g, h]: [u32; 8] = bytemuck::cast(*texels);
    [bytemuck::cast(u32x4::from_array([a, c, e, g])), bytemuck::cast(u32x4::from_array([b, d, f, h]))]
}
