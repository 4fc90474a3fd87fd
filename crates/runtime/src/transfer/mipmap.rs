//! Making each level from the one before.

use quadrille_jit::FloatMode;
use quadrille_kernels::stages::abi::DownsampleArgs;
use quadrille_kernels::texel::host::Packing;
use quadrille_kernels::transfer::{VolumeArgs, volume_step};
use quadrille_types::{Aspect, Encoding, Format, ImageDesc, ImageKind, LevelLayout};
use wide::{u8x16, u16x8, u32x4};

use super::average::{average_bytes, average_columns, is_bytewise};
use super::columns::{RUN, columns_of, put_columns};
use super::kernels::{Compiled, TransferKey};
use super::resample::{Between, Linear};
use super::rows::{RowCache, Sink, Source, Strided};
use super::{Region, borders};
use crate::kernels::{Kernel, Scratch};
use crate::resource::image::rows::Rows;
use crate::resource::image::{Texels, with_size};
use crate::{Device, Error, Image, Queue};

impl Queue {
    /// Fills the levels after `base_level`, up to `last_level` or the image's last. Each texel is
    /// a linear sample of the level before, which for even sides is a box filter.
    pub fn generate_mipmaps(&mut self, image: &Image, base_level: u32, last_level: u32) -> Result<(), Error> {
        self.generate_mipmaps_from(image, Region::level(image.desc(), base_level), last_level)
    }

    /// The same for the layers that `base` has of its level. A volume is always filtered whole.
    pub fn generate_mipmaps_from(
        &mut self,
        image: &Image,
        base: Region,
        last_level: u32,
    ) -> Result<(), Error> {
        let mut desc = *image.desc();
        base.check(&desc)?;
        if desc.format.is_integer() {
            return Err(Error::Invalid("integer texels cannot be filtered into mipmaps"));
        }
        if base.is_empty() {
            return Ok(());
        }
        let mut layer = 0;
        if desc.kind != ImageKind::D3 {
            (layer, desc.extent.layers) = (base.layer, base.layers);
        }
        self.prepare(image);
        let target = image.clone();
        self.defer(&[], &[image], base.texels(), move |device| {
            let (_mode, mut texels) = (FloatMode::enter(), target.write());
            for level in base.level + 1..=last_level.min(desc.levels - 1) {
                if let Texels::Rows(rows) = &mut *texels {
                    make_level(device, &desc, rows, level, layer)?;
                }
                borders::after_write(&target, &mut texels, Region { layer, ..Region::level(&desc, level) });
            }
            Ok(())
        });
        Ok(())
    }
}

/// `desc` has the layers from `first` on that are to be made.
fn make_level(
    device: &Device,
    desc: &ImageDesc,
    rows: &mut Rows,
    level: u32,
    first: u32,
) -> Result<(), Error> {
    let (from, to) = (Region::level(desc, level - 1), Region::level(desc, level));
    let [large, small] = [level - 1, level].map(|level| LevelLayout {
        offset: rows.offset(level, first, 0, 0),
        ..rows.layout.levels[level as usize]
    });
    let last_row = rows.offset(from.level, first + from.layers - 1, 0, from.height - 1);
    if last_row + large.row_pitch <= small.offset {
        let (before, after) = rows.memory.split_at_mut(small.offset);
        shrink(device, desc, level, (&before[large.offset..], large), (after, small));
        return Ok(());
    }
    // The two levels lie side by side in the atlas, so the new one is made elsewhere first.
    let row_pitch = to.width as usize * desc.format.bytes();
    let packed = LevelLayout { offset: 0, row_pitch, layer_pitch: row_pitch * to.height as usize };
    let mut texels = device.memory(packed.layer_pitch * to.layers as usize)?;
    shrink(device, desc, level, (&rows.memory[large.offset..], large), (&mut texels, packed));
    for (row, index) in texels.chunks_exact(row_pitch).zip(0..) {
        let start = rows.offset(level, first + index / to.height, 0, index % to.height);
        rows.memory[start..][..row_pitch].copy_from_slice(row);
    }
    Ok(())
}

/// Filters the level before `level` into it. Each side is its memory from the first texel, and its pitches.
fn shrink(
    device: &Device,
    desc: &ImageDesc,
    level: u32,
    large: (&[u8], LevelLayout),
    small: (&mut [u8], LevelLayout),
) {
    let (from, to, format) = (Region::level(desc, level - 1), Region::level(desc, level), desc.format);
    let source = |layer: usize| {
        let rows = Strided::upright(large.1.row_pitch, format.bytes(), from.rect());
        Source::Strided(rows.over(&large.0[layer * large.1.layer_pitch..]))
    };
    let sides = [(from.width, to.width), (from.height, to.height), (from.layers, to.layers)];
    let [columns, rows, layers] = sides.map(centres);
    let (pool, linear) = (device.pool(), Linear { formats: [format; 2], columns: &columns, rows: &rows });
    let (is_halved, row_bytes) =
        (sides.iter().all(|&(from, to)| from == 2 * to), to.width as usize * format.bytes());
    let has_kernel = format.aspect() == Aspect::Color && format.encoding() != Encoding::SharedExponent;
    let key = (is_halved && has_kernel && row_bytes >= volume_step(format, device.backend()))
        .then_some(TransferKey::Volume(format));
    let compiled = key.and_then(|key| device.transfer_kernels().get(key, from.texels()));
    for (layer, depth) in layers.into_iter().enumerate() {
        let rows = Strided::upright(small.1.row_pitch, format.bytes(), to.rect());
        let sink = Sink::Strided(rows.over(&mut small.0[layer * small.1.layer_pitch..]));
        if let Some(kernel) = compiled.as_ref().and_then(Compiled::kernel) {
            downsample_layers(
                device,
                kernel,
                volume_step(format, device.backend()),
                [source(depth.low), source(depth.high)],
                sink,
            );
        } else if depth.weight > 0.0 {
            linear.volume(pool, [&source(depth.low), &source(depth.high)], depth, sink);
        } else if from.width == 2 * to.width && from.height == 2 * to.height {
            downsample(device, format, to.width * to.height, &source(depth.low), sink);
        } else {
            linear.layer(pool, &source(depth.low), sink);
        }
    }
}

/// Where the centres of `to` texels lie among `from`.
fn centres((from, to): (u32, u32)) -> Vec<Between> {
    let centre = |i| f64::from(2 * i + 1) * f64::from(from) / f64::from(2 * to);
    (0..to).map(|i| Between::new(centre(i), from as usize)).collect()
}

/// The box filter of a volume. A row has at least one of the kernel's steps.
fn downsample_layers(
    device: &Device,
    kernel: Kernel<'_, VolumeArgs>,
    step: usize,
    layers: [Source<'_>; 2],
    sink: Sink<'_>,
) {
    sink.fill(device.pool(), |y, out, [a, b, c, d]: &mut [RowCache; 4]| {
        let rows = [
            layers[0].row(2 * y, a),
            layers[0].row(2 * y + 1, b),
            layers[1].row(2 * y, c),
            layers[1].row(2 * y + 1, d),
        ];
        // The last step ends with the row, and so overlaps the one before.
        for (start, bytes) in
            [(0, out.len() / step * step), (out.len() - step, step * usize::from(out.len() % step > 0))]
        {
            let rows = rows.map(|row| row[2 * start..][..2 * bytes].as_ptr());
            let mut args = VolumeArgs { rows, out: out[start..][..bytes].as_mut_ptr(), bytes: bytes as u32 };
            // SAFETY: the kernel was built for this format, and the five slices hold its whole steps.
            unsafe { Scratch::default().call(kernel, &mut args) };
        }
    });
}

/// The box filter, for a level whose sides are even.
fn downsample(device: &Device, format: Format, texels: u32, source: &Source<'_>, sink: Sink<'_>) {
    let (packing, bytes) = (Packing::from(format), format.bytes());
    let key = (bytes >= 4 && !is_bytewise(format)).then_some(TransferKey::Downsample(format));
    let compiled = key.and_then(|key| device.transfer_kernels().get(key, 4 * texels as usize));
    let kernel = compiled.as_ref().and_then(Compiled::kernel);
    let step = device.backend().register_lanes() as usize * bytes;
    sink.fill(device.pool(), |y, out, [low, high]: &mut [RowCache; 2]| {
        let rows = [source.row(2 * y, low), source.row(2 * y + 1, high)];
        if is_bytewise(format) {
            return with_size!(bytes, N in [1, 2, 4] => downsample_bytes::<N>(rows, out));
        }
        let (steps, out) = out.split_at_mut(if kernel.is_some() { out.len() / step * step } else { 0 });
        if let Some(kernel) = kernel {
            let rows = rows.map(|row| row[..2 * steps.len()].as_ptr());
            let mut args =
                DownsampleArgs { rows, out: steps.as_mut_ptr(), count: (steps.len() / bytes) as u32 };
            // SAFETY: the kernel was built for this format, and the three slices hold its whole steps.
            unsafe { Scratch::default().call(kernel, &mut args) };
        }
        for (out, start) in out.chunks_mut(RUN * bytes).zip((2 * steps.len()..).step_by(2 * RUN * bytes)) {
            let mut corners = [[[0; RUN]; 4]; 4];
            for (row, [left, right]) in rows.iter().zip(corners.as_chunks_mut().0) {
                let columns = columns_of::<{ 2 * RUN }>(&row[start..], bytes);
                for word in 0..format.words() {
                    for (i, pair) in columns[word].as_chunks().0.iter().enumerate() {
                        [left[word][i], right[word][i]] = *pair;
                    }
                }
            }
            put_columns(&average_columns(&packing, &corners), out, bytes);
        }
    });
}

fn downsample_bytes<const N: usize>([low, high]: [&[u8]; 2], out: &mut [u8]) {
    let (groups, rest) = out.as_chunks_mut::<16>();
    for (out, (low, high)) in groups.iter_mut().zip(low.as_chunks().0.iter().zip(high.as_chunks().0)) {
        let ([a, b], [c, d]) = (even_and_odd::<N>(low), even_and_odd::<N>(high));
        *out = bytemuck::cast(average_bytes([a, b, c, d]));
    }
    for (out, i) in rest.iter_mut().zip(16 * groups.len()..) {
        let left = 2 * i - i % N;
        let sum: u16 = [low[left], low[left + N], high[left], high[left + N]].map(u16::from).iter().sum();
        *out = ((sum + 2) / 4) as u8;
    }
}

/// Texels of `N` bytes, sorted by shuffling the two halves together until they part.
#[inline(always)]
fn even_and_odd<const N: usize>(texels: &[u8; 32]) -> [u16x8; 2] {
    macro_rules! unzip {
        ($vector:ty) => {{
            let mut halves: [$vector; 2] = bytemuck::cast(*texels);
            for _ in 0..(16 / N).ilog2() {
                halves = [halves[0].interleave_low(halves[1]), halves[0].interleave_high(halves[1])];
            }
            bytemuck::cast(halves)
        }};
    }
    match N {
        1 => unzip!(u8x16),
        2 => unzip!(u16x8),
        _ => unzip!(u32x4),
    }
}
