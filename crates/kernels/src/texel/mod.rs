//! Between a texel's words and its four components, for every format.
//!
//! A component is a raw word: an integer for an integer format, and otherwise the bits of a float.
//! [`host`] has the same conversions, bit for bit, for code that runs outside kernels.

mod channel;
mod component;
pub mod host;
mod scalar;
mod shared_exponent;
mod srgb;
#[cfg(test)]
mod tests;

pub use component::{all_ones, channel_encoding, one};
use quadrille_ir::{Builder, F32, I32};
use quadrille_types::{Channel, Encoding, Format};
use smallvec::{SmallVec, smallvec};

/// The [`Format::words`] words of a texel.
pub type Words<'b> = SmallVec<[I32<'b>; 4]>;

/// Channels that the format lacks read as (0, 0, 0, 1). Bits outside the channels are ignored.
pub fn decode<'b>(b: &'b Builder, format: Format, words: &[I32<'b>]) -> [I32<'b>; 4] {
    let mut components = [0, 0, 0, one(format.is_integer())].map(|word| b.u32(word));
    for (&i, &channel) in format.components().iter().zip(format.channels()) {
        let word = words[channel.first_bit as usize / 32];
        let channel = Channel { first_bit: channel.first_bit % 32, ..channel };
        components[i] = channel::decode(channel_encoding(format.encoding(), i), channel, word);
    }
    components
}

/// Each component is clamped to what its channel holds; NaN becomes 0, or the one canonical NaN
/// of a float channel. Bits outside the channels are zero.
pub fn encode<'b>(b: &'b Builder, format: Format, components: [I32<'b>; 4]) -> Words<'b> {
    let encoding = |i| channel_encoding(format.encoding(), i);
    let float = |i: usize| components[i].as_float();
    match format {
        Format::Rgb8 | Format::Rgba8 | Format::Srgb8 | Format::Srgba8 => {
            let byte = |i| match encoding(i) {
                _ if i >= format.channels().len() => b.i32(0),
                Encoding::Srgb => srgb::encode(float(i)),
                // NaN passes through `min` and, like a negative number, is packed as 0.
                _ => b.f32(255.0).min(float(i) * 255.0).round_to_int(),
            };
            smallvec![b.pack_bytes(std::array::from_fn(byte))]
        }
        Format::Rgb9E5 => smallvec![shared_exponent::encode([0, 1, 2].map(float))],
        Format::Depth32Float => smallvec![float(0).clamp(0.0, 1.0).to_bits()],
        _ => {
            let mut words = Words::new();
            for (&i, channel) in format.components().iter().zip(format.channels()) {
                let field = channel::encode(encoding(i), channel.bits, components[i]);
                let shift = (channel.first_bit % 32) as i32;
                let field = if shift == 0 { field } else { field << shift };
                match words.get_mut(channel.first_bit as usize / 32) {
                    Some(word) => *word |= field,
                    None => words.push(field),
                }
            }
            words.resize(format.words(), b.i32(0));
            words
        }
    }
}

/// The component that a channel of `word` stands for. `component` says which it is.
pub fn decode_channel(encoding: Encoding, component: usize, channel: Channel, word: I32<'_>) -> I32<'_> {
    channel::decode(channel_encoding(encoding, component), channel, word)
}

/// The inverse of [`decode_channel`], in the low `bits` bits, for any encoding but a shared exponent.
pub fn encode_channel(encoding: Encoding, component: usize, bits: u32, value: I32<'_>) -> I32<'_> {
    match channel_encoding(encoding, component) {
        Encoding::Srgb => srgb::encode(value.as_float()),
        encoding => channel::encode(encoding, bits, value),
    }
}

/// [`decode`] for a format that is not an integer one.
pub fn decode_float<'b>(b: &'b Builder, format: Format, words: &[I32<'b>]) -> [F32<'b>; 4] {
    decode(b, format, words).map(I32::as_float)
}

/// [`encode`] for a format that is not an integer one.
pub fn encode_float<'b>(b: &'b Builder, format: Format, components: [F32<'b>; 4]) -> Words<'b> {
    encode(b, format, components.map(F32::to_bits))
}

/// The bits of each word that a write through a colour mask replaces. When the mask lets every
/// channel of the format through, these are all the bits of all four words.
pub fn write_mask(format: Format, mask: [bool; 4]) -> [u32; 4] {
    let channels = || format.channels().iter().zip(format.components().iter().map(|&i| mask[i]));
    if channels().all(|(_, written)| written) {
        return [u32::MAX; 4];
    }
    let mut words = [0; 4];
    for (channel, _) in channels().filter(|&(_, written)| written) {
        words[channel.first_bit as usize / 32] |= all_ones(channel.bits) << (channel.first_bit % 32);
    }
    words
}
