//! Blending, logic operations, and the write of one colour target.

mod advanced;

use quadrille_ir::{Bool, F32, I32};
use quadrille_types::{Blend, BlendFactor, BlendOp, Encoding, Format, LogicOp};

use super::abi::TileArgs;
use super::access::{field, fixed, fixed_words};
use super::tile_runs::TileRuns;
use super::{ColorKey, Combine};
use crate::texel;

type Rgba<'b> = [F32<'b>; 4];

/// Writes the raw words of a fragment output to the samples that `passed`. Only blending reads `second`.
pub fn write<'b>(
    ColorKey { format, mask, combine }: ColorKey,
    location: usize,
    [color, second]: [[I32<'b>; 4]; 2],
    runs: &TileRuns<'b>,
    passed: &[Bool<'b>],
) {
    let b = color[0].builder();
    let tile = fixed(field!(b.args(), TileArgs, colors) + 8 * location);
    let (selected, all) = (texel::write_mask(format, mask), texel::write_mask(format, [true; 4]));
    for (sample, &mask) in (0..).zip(passed) {
        let slots: Vec<_> =
            (0..format.words()).map(|word| runs.slot(tile, format.words(), sample, word)).collect();
        let stored: Vec<_> = slots.iter().map(|slot| slot.load()).collect();
        let words = match combine {
            Combine::Replace => texel::encode(b, format, color).to_vec(),
            Combine::Blend(blend) => {
                blend_texel(blend, format, [color, second].map(|color| color.map(I32::as_float)), &stored)
            }
            Combine::Advanced(mode) => {
                let (source, destination) =
                    (color.map(I32::as_float), texel::decode_float(b, format, &stored));
                let blended = advanced::blend(mode, in_range(format, source), destination);
                texel::encode_float(b, format, blended).to_vec()
            }
            Combine::Logic(op) => logic_texel(op, format, &texel::encode(b, format, color), &stored),
        };
        for (i, slot) in slots.iter().enumerate().filter(|&(i, _)| selected[i] != 0) {
            let merged = stored[i] ^ ((stored[i] ^ words[i]) & selected[i] as i32);
            slot.update(stored[i], if selected[i] == all[i] { words[i] } else { merged }, mask);
        }
    }
}

fn logic_texel<'b>(op: LogicOp, format: Format, source: &[I32<'b>], stored: &[I32<'b>]) -> Vec<I32<'b>> {
    let mut used = [0; 4];
    for channel in format.channels() {
        used[channel.first_bit as usize / 32] |= texel::all_ones(channel.bits) << (channel.first_bit % 32);
    }
    let combine = |s: I32<'b>, d: I32<'b>| match op {
        LogicOp::Clear => s.builder().i32(0),
        LogicOp::And => s & d,
        LogicOp::AndReverse => s & !d,
        LogicOp::Copy => s,
        LogicOp::AndInverted => !s & d,
        LogicOp::Noop => d,
        LogicOp::Xor => s ^ d,
        LogicOp::Or => s | d,
        LogicOp::Nor => !(s | d),
        LogicOp::Equivalent => !(s ^ d),
        LogicOp::Invert => !d,
        LogicOp::OrReverse => s | !d,
        LogicOp::CopyInverted => !s,
        LogicOp::OrInverted => !s | d,
        LogicOp::Nand => !(s & d),
        LogicOp::Set => s.builder().i32(-1),
    };
    source.iter().zip(stored).zip(used).map(|((&s, &d), used)| combine(s, d) & used as i32).collect()
}

/// What a target of `format` takes of an operand of blending.
fn in_range(format: Format, color: Rgba<'_>) -> Rgba<'_> {
    match format.encoding() {
        Encoding::Float => color,
        Encoding::Snorm => color.map(|component| component.clamp(-1.0, 1.0)),
        _ => color.map(|component| component.clamp(0.0, 1.0)),
    }
}

fn blend_texel<'b>(
    blend: Blend,
    format: Format,
    [source, second]: [Rgba<'b>; 2],
    stored: &[I32<'b>],
) -> Vec<I32<'b>> {
    let b = source[0].builder();
    let operands = Operands {
        source: in_range(format, source),
        second: in_range(format, second),
        destination: texel::decode_float(b, format, stored),
        constant: in_range(format, fixed_words(field!(b.args(), TileArgs, state.blend_color))),
    };
    if format == Format::Rgba8 {
        // Counting in 255ths saves scaling the stored bytes down and the results up again.
        let bytes = [0, 1, 2, 3].map(|byte| stored[0].shuffle_bytes([byte, 4, 4, 4]).to_float());
        vec![b.pack_bytes(operands.blend(blend, bytes, 255.0).map(F32::round_to_int))]
    } else {
        texel::encode_float(b, format, operands.blend(blend, operands.destination, 1.0)).to_vec()
    }
}

struct Operands<'b> {
    source: Rgba<'b>,
    second: Rgba<'b>,
    destination: Rgba<'b>,
    constant: Rgba<'b>,
}

impl<'b> Operands<'b> {
    /// The blended colour times `scale`, given the destination times `scale`.
    fn blend(&self, blend: Blend, destination: Rgba<'b>, scale: f32) -> Rgba<'b> {
        std::array::from_fn(|i| {
            let equation = if i < 3 { blend.color } else { blend.alpha };
            let (source, destination) = (self.source[i], destination[i]);
            let weights = [
                (equation.source != BlendFactor::Zero)
                    .then(|| (source, self.factor(equation.source, i) * scale)),
                (equation.destination != BlendFactor::Zero)
                    .then(|| (destination, self.factor(equation.destination, i))),
            ];
            let negated = |term: Option<(F32<'b>, F32<'b>)>| term.map(|(value, weight)| (-value, weight));
            let terms = match equation.op {
                BlendOp::Min => return (source * scale).min(destination),
                BlendOp::Max => return (source * scale).max(destination),
                BlendOp::Subtract => [weights[0], negated(weights[1])],
                BlendOp::ReverseSubtract => [negated(weights[0]), weights[1]],
                _ => weights,
            };
            match terms {
                [Some((a, a_weight)), Some((b, b_weight))] => b.mul_add(b_weight, a * a_weight),
                [Some((value, weight)), None] | [None, Some((value, weight))] => value * weight,
                [None, None] => source.builder().f32(0.0),
            }
        })
    }

    fn factor(&self, factor: BlendFactor, i: usize) -> F32<'b> {
        use BlendFactor::*;
        let Operands { source, second, destination, constant } = self;
        match factor {
            Source => source[i],
            OneMinusSource => 1.0 - source[i],
            SourceAlpha => source[3],
            OneMinusSourceAlpha => 1.0 - source[3],
            Destination => destination[i],
            OneMinusDestination => 1.0 - destination[i],
            DestinationAlpha => destination[3],
            OneMinusDestinationAlpha => 1.0 - destination[3],
            Constant => constant[i],
            OneMinusConstant => 1.0 - constant[i],
            ConstantAlpha => constant[3],
            OneMinusConstantAlpha => 1.0 - constant[3],
            Source1 => second[i],
            OneMinusSource1 => 1.0 - second[i],
            Source1Alpha => second[3],
            OneMinusSource1Alpha => 1.0 - second[3],
            SourceAlphaSaturate if i < 3 => source[3].min(1.0 - destination[3]),
            Zero => source[i].builder().f32(0.0),
            _ => source[i].builder().f32(1.0),
        }
    }
}
