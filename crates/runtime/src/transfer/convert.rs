//! Converting rows of texels from one packing to another.

use quadrille_kernels::texel::host::{Columns, Packing};
use quadrille_kernels::texel::{all_ones, one};
use quadrille_kernels::transfer::{ConvertArgs, ConvertKey};
use quadrille_types::{Aspect, Channel, Encoding, Swizzle};
use smallvec::SmallVec;
use wide::u32x4;

use super::columns::{RUN, columns_of, put_columns};
use super::kernels::{Compiled, TransferKey};
use super::pixels::PixelFormat;
use super::resolve::{can_copy_tiles, copy_tiles};
use super::rows::{SHARED_FROM, Sink, Source};
use super::untile::Untiler;
use crate::kernels::Scratch;
use crate::resource::image::with_size;
use crate::{Device, Error};

/// The same bits, with sRGB values taken as they are.
pub(super) fn without_curve(packing: Packing) -> Packing {
    if packing.encoding == Encoding::Srgb {
        Packing { encoding: Encoding::Unorm, ..packing }
    } else {
        packing
    }
}

/// Bits that move together within a texel.
#[derive(Clone, Copy)]
struct Move {
    /// Leftwards.
    shift: i32,
    /// Where they arrive.
    mask: u128,
}

enum Plan {
    Copy,
    /// Every channel keeps its bits, or is a constant. Past one word, it keeps its place too.
    Moves {
        moves: SmallVec<[Move; 4]>,
        constant: u128,
    },
    /// Each texel is decoded and encoded.
    Recode,
}

pub(super) struct Converter {
    from: Packing,
    to: Packing,
    swizzle: [Swizzle; 4],
    /// The bits of the target that stay.
    kept: [u32; 4],
    plan: Plan,
}

impl Converter {
    /// Takes each component, and sRGB values, as they are.
    #[inline]
    pub fn verbatim(from: Packing, to: Packing) -> Result<Converter, Error> {
        if from == to {
            return Ok(Converter { from, to, swizzle: Swizzle::IDENTITY, kept: [0; 4], plan: Plan::Copy });
        }
        Converter::new([from, to].map(without_curve), Swizzle::IDENTITY)
    }

    pub fn new([from, to]: [Packing; 2], swizzle: [Swizzle; 4]) -> Result<Converter, Error> {
        if from.is_integer() != to.is_integer() {
            return Err(Error::Invalid("integer texels convert only to integers"));
        }
        let mut converter = Converter { from, to, swizzle, kept: [0; 4], plan: Plan::Recode };
        if let Some(plan) = converter.plan_without_arithmetic() {
            converter.plan = plan;
        }
        Ok(converter)
    }

    /// To one aspect of a client's pixels, which leaves the other alone.
    pub fn to_client(from: Packing, to: PixelFormat, aspect: Aspect) -> Result<Converter, Error> {
        let converter = Converter::verbatim(from, to.packing(aspect)?)?;
        if !to.has_both_aspects() {
            return Ok(converter);
        }
        let other = to.packing(if aspect == Aspect::Depth { Aspect::Stencil } else { Aspect::Depth })?;
        let kept = other.channels.into_iter().flatten().fold(0, |bits, channel| bits | mask_of(channel));
        Ok(Converter { kept: bytemuck::cast(kept), ..converter })
    }

    pub fn is_copy(&self) -> bool {
        matches!(self.plan, Plan::Copy)
    }

    fn plan_without_arithmetic(&self) -> Option<Plan> {
        let (from, to) = (&self.from, &self.to);
        if from == to && self.swizzle == Swizzle::IDENTITY {
            return Some(Plan::Copy);
        }
        if from.encoding != to.encoding || to.encoding == Encoding::SharedExponent || to.clamped {
            return None;
        }
        let defaults: u128 = bytemuck::cast(self.recode(&[[0]; 4]));
        let (mut moves, mut constant, mut written) = (SmallVec::<[Move; 4]>::new(), 0, 0);
        for (target, swizzle) in to.channels.into_iter().zip(self.swizzle) {
            let Some(target) = target.filter(|&target| written & mask_of(target) == 0) else { continue };
            let mask = mask_of(target);
            written |= mask;
            let Some(source) = component_of(swizzle).and_then(|i| from.channels[i]) else {
                constant |= defaults & mask;
                continue;
            };
            if source.bits != target.bits {
                return None;
            }
            let shift = target.first_bit as i32 - source.first_bit as i32;
            match moves.iter_mut().find(|other| other.shift == shift) {
                Some(other) => other.mask |= mask,
                None => moves.push(Move { shift, mask }),
            }
        }
        let in_place = matches!(moves[..], [Move { shift: 0, mask }] if mask == written);
        if in_place && from.bytes == to.bytes {
            return Some(Plan::Copy);
        }
        let resizes = moves.iter().all(|step| step.shift == 0);
        (resizes || from.bytes.max(to.bytes) <= 4).then_some(Plan::Moves { moves, constant })
    }

    /// The kernel that reads a row, or a tile, if there is one and it pays.
    fn kernel(&self, device: &Device, tiled: bool, texels: usize) -> Option<(Compiled, usize)> {
        let key =
            ConvertKey { from: self.from, to: self.to, verbatim: !matches!(self.plan, Plan::Recode), tiled };
        let plain = self.swizzle == Swizzle::IDENTITY && self.kept == [0; 4] && (tiled || !self.is_copy());
        let kernel = (plain && key.has_kernel())
            .then(|| device.transfer_kernels().get(TransferKey::Convert(key), texels))??;
        Some((kernel, key.step(device.backend())))
    }

    /// The fastest way to convert the rows of a transfer of so many texels.
    pub fn for_rows(&self, device: &Device, texels: usize) -> impl Fn(&[u8], &mut [u8]) + Sync {
        let (compiled, from, to) = (self.kernel(device, false, texels), self.from.bytes, self.to.bytes);
        move |texels, out| {
            let width = out.len() / to;
            let found = compiled.as_ref().and_then(|(compiled, step)| Some((compiled.kernel()?, *step)));
            let Some((kernel, step)) = found.filter(|&(_, step)| width >= step) else {
                return self.row(texels, out);
            };
            // The last step ends with the row, and so overlaps the one before.
            for (first, steps) in [(0, width / step), (width - step, usize::from(width % step > 0))] {
                let source = texels[first * from..][..steps * step * from].as_ptr();
                let target = out[first * to..][..steps * step * to].as_mut_ptr();
                let mut args = ConvertArgs {
                    source,
                    target,
                    steps: steps as u32,
                    block_rows: 0,
                    first_row: 0,
                    pitch: 0,
                };
                // SAFETY: the kernel was built for rows of these packings, and both slices hold its steps.
                unsafe { Scratch::default().call(kernel, &mut args) };
            }
        }
    }

    /// Converts a whole rectangle.
    pub fn rows(&self, device: &Device, source: &Source<'_>, sink: Sink<'_>) {
        let texels = sink.texels();
        let sink = match (source, sink) {
            (Source::Tiles(from, read), Sink::Tiles(to, written))
                if self.is_copy()
                    && (read.rect, read.sample) == (written.rect, None)
                    && can_copy_tiles(from.shape, to.shape) =>
            {
                return copy_tiles(device.pool(), from, to, [read.layer, written.layer], read.rect);
            }
            (Source::Strided(from), Sink::Strided(to)) if self.is_copy() && texels < SHARED_FROM => {
                return from.copy_to(to);
            }
            (Source::Tiles(tiles, area), Sink::Strided(rows)) if Untiler::suits(area, &rows) => {
                let found = self.kernel(device, true, texels);
                match found.as_ref().and_then(|(compiled, step)| Some((compiled.kernel()?, *step))) {
                    Some((kernel, step)) => {
                        let convert = |texel: &[u8], out: &mut [u8]| self.row(texel, out);
                        return Untiler { kernel, step, tiles, area: *area, convert: &convert }
                            .run(device.pool(), rows);
                    }
                    None => Sink::Strided(rows),
                }
            }
            (_, sink) => sink,
        };
        let convert = self.for_rows(device, texels);
        sink.fill(device.pool(), |y, out, cache| convert(source.row(y, cache), out));
    }

    pub fn row(&self, texels: &[u8], out: &mut [u8]) {
        let (from, to) = (self.from.bytes, self.to.bytes);
        if self.kept == [0; 4] {
            return self.replace_row(texels, out);
        }
        let (mut converted, kept) = ([0; RUN * 16], &bytemuck::bytes_of(&self.kept)[..to]);
        for (texels, out) in texels.chunks(RUN * from).zip(out.chunks_mut(RUN * to)) {
            self.replace_row(texels, &mut converted[..out.len()]);
            for ((old, new), kept) in out.iter_mut().zip(converted).zip(kept.iter().cycle()) {
                *old = *old & kept | new;
            }
        }
    }

    fn replace_row(&self, texels: &[u8], out: &mut [u8]) {
        let (from, to) = (self.from.bytes, self.to.bytes);
        match &self.plan {
            Plan::Copy => out.copy_from_slice(texels),
            Plan::Moves { moves, constant } if from <= 4 && to <= 4 => {
                with_size!(from, FROM in [1, 2, 3, 4] => with_size!(to, TO in [1, 2, 3, 4] => {
                    move_within_words::<FROM, TO>(moves, *constant as u32, texels, out)
                }));
            }
            Plan::Moves { moves, constant } => {
                let kept = moves.iter().fold(0, |bits, step| bits | step.mask);
                with_size!(from, FROM => with_size!(to, TO => resize::<FROM, TO>(kept, *constant, texels, out)));
            }
            Plan::Recode => {
                for (texels, out) in texels.chunks(RUN * from).zip(out.chunks_mut(RUN * to)) {
                    put_columns(&self.recode(&columns_of::<RUN>(texels, from)), out, to);
                }
            }
        }
    }

    fn recode<const N: usize>(&self, words: &Columns<N>) -> Columns<N> {
        let mut components = self.from.decode_columns(words);
        if self.swizzle != Swizzle::IDENTITY {
            components = self.swizzle.map(|swizzle| match component_of(swizzle) {
                Some(i) => components[i],
                None if swizzle == Swizzle::One => [one(self.to.is_integer()); N],
                None => [0; N],
            });
        }
        match (self.from.encoding, self.to.encoding) {
            (Encoding::Sint, Encoding::Uint) => {
                components.as_flattened_mut().iter_mut().for_each(|x| *x = x.cast_signed().max(0) as u32)
            }
            (Encoding::Uint, Encoding::Sint) => {
                components.as_flattened_mut().iter_mut().for_each(|x| *x = (*x).min(i32::MAX as u32))
            }
            _ => {}
        }
        self.to.encode_columns(&components)
    }
}

fn component_of(swizzle: Swizzle) -> Option<usize> {
    Swizzle::IDENTITY.iter().position(|&component| component == swizzle)
}

fn mask_of(channel: Channel) -> u128 {
    u128::from(all_ones(channel.bits)) << channel.first_bit
}

/// [`Plan::Moves`] for texels of several words.
fn resize<const FROM: usize, const TO: usize>(kept: u128, constant: u128, texels: &[u8], out: &mut [u8]) {
    for (texel, out) in texels.as_chunks::<FROM>().0.iter().zip(out.as_chunks_mut::<TO>().0) {
        let mut bytes = [0; 16];
        bytes[..FROM].copy_from_slice(texel);
        out.copy_from_slice(&(u128::from_le_bytes(bytes) & kept | constant).to_le_bytes()[..TO]);
    }
}

/// [`Plan::Moves`] for texels of up to a word, sixteen at a time.
fn move_within_words<const FROM: usize, const TO: usize>(
    moves: &[Move],
    constant: u32,
    texels: &[u8],
    out: &mut [u8],
) {
    let sixteen = |texels: &[[u8; FROM]; 16], out: &mut [[u8; TO]; 16]| {
        let mut words = [[0; 4]; 16];
        words.iter_mut().zip(texels).for_each(|(word, texel)| word[..FROM].copy_from_slice(texel));
        let words: [u32x4; 4] = bytemuck::cast(words);
        let mut results = [u32x4::splat(constant); 4];
        for step in moves {
            let (mask, count) = (u32x4::splat(step.mask as u32), step.shift.unsigned_abs());
            for (result, word) in results.iter_mut().zip(words) {
                *result |= mask & if step.shift < 0 { word >> count } else { word << count };
            }
        }
        let results: [[u8; 4]; 16] = bytemuck::cast(results);
        out.iter_mut().zip(results).for_each(|(out, word)| out.copy_from_slice(&word[..TO]));
    };
    let (groups, rest) = texels.as_chunks::<FROM>().0.as_chunks::<16>();
    let (out_groups, out_rest) = out.as_chunks_mut::<TO>().0.as_chunks_mut::<16>();
    groups.iter().zip(out_groups).for_each(|(texels, out)| sixteen(texels, out));
    if !rest.is_empty() {
        let (mut padded, mut results) = ([[0; FROM]; 16], [[0; TO]; 16]);
        padded[..rest.len()].copy_from_slice(rest);
        sixteen(&padded, &mut results);
        out_rest.copy_from_slice(&results[..rest.len()]);
    }
}
