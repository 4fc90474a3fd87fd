//! The conversions of the parent module on the host, with the same results.
//! Like kernels, they need a `FloatMode` of the `jit` crate.

use std::sync::LazyLock;

use half::f16;
use half::slice::HalfFloatSliceExt;
use quadrille_types::{Channel, Encoding, Format};

use super::channel::{MIN_NORMAL, greatest_unsigned_float};
use super::component::{all_ones, channel_encoding, one};
use super::scalar::{clamp, round};
use super::{shared_exponent, srgb};

/// The four words, or the four components, of `N` texels.
pub type Columns<const N: usize> = [[u32; N]; 4];

/// Where a texel in memory keeps each component. It describes images and clients' pixels alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packing {
    pub encoding: Encoding,
    pub bytes: usize,
    /// Components that share a channel all read it, and the first of them is written to it.
    pub channels: [Option<Channel>; 4],
    /// Whether floats are clamped to 0..=1 when they are written, as depths are.
    pub clamped: bool,
}

impl From<Format> for Packing {
    #[inline]
    fn from(format: Format) -> Packing {
        static PACKINGS: LazyLock<Vec<Packing>> = LazyLock::new(|| {
            let packing = |&format: &Format| Packing {
                encoding: format.encoding(),
                bytes: format.bytes(),
                channels: std::array::from_fn(|component| format.channel_of(component)),
                clamped: format == Format::Depth32Float,
            };
            Format::ALL.iter().map(packing).collect()
        });
        PACKINGS[format as usize]
    }
}

impl Packing {
    pub fn is_integer(&self) -> bool {
        matches!(self.encoding, Encoding::Uint | Encoding::Sint)
    }

    /// See [`super::decode`].
    pub fn decode(&self, words: [u32; 4]) -> [u32; 4] {
        self.decode_columns(&words.map(|word| [word])).map(|[component]| component)
    }

    /// See [`super::encode`].
    pub fn encode(&self, components: [u32; 4]) -> [u32; 4] {
        self.encode_columns(&components.map(|component| [component])).map(|[word]| word)
    }

    /// Decodes many texels in loops that the compiler vectorises.
    pub fn decode_columns<const N: usize>(&self, words: &Columns<N>) -> Columns<N> {
        std::array::from_fn(|i| match self.channels[i] {
            Some(channel) => decode_channel(
                channel_encoding(self.encoding, i),
                channel,
                &words[channel.first_bit as usize / 32],
            ),
            None => [if i == 3 { one(self.is_integer()) } else { 0 }; N],
        })
    }

    /// The inverse of [`Packing::decode_columns`].
    pub fn encode_columns<const N: usize>(&self, components: &Columns<N>) -> Columns<N> {
        let float = |i: usize, texel: usize| f32::from_bits(components[i][texel]);
        let mut words = [[0; N]; 4];
        if self.encoding == Encoding::SharedExponent {
            words[0] = std::array::from_fn(|texel| {
                shared_exponent::encode_on_host([0, 1, 2].map(|i| float(i, texel)))
            });
        } else if self.clamped {
            words[0] = std::array::from_fn(|texel| clamp(float(0, texel), 0.0, 1.0).to_bits());
        } else {
            for (i, channel) in self.channels.into_iter().enumerate() {
                let unshared = channel.filter(|_| i == 0 || channel != self.channels[0]);
                let Some(Channel { first_bit, bits }) = unshared else { continue };
                let fields = encode_channel(channel_encoding(self.encoding, i), bits, &components[i]);
                for (word, field) in words[first_bit as usize / 32].iter_mut().zip(fields) {
                    *word |= field << (first_bit % 32);
                }
            }
        }
        words
    }
}

/// The linear value of each sRGB byte.
static SRGB_TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| srgb::decode_on_host(byte as f32)));

#[inline(always)]
fn each<S: Copy, T: Copy + Default, const N: usize>(words: &[S; N], function: impl Fn(S) -> T) -> [T; N] {
    let mut results = [T::default(); N];
    results.iter_mut().zip(words).for_each(|(result, &word)| *result = function(word));
    results
}

fn decode_channel<const N: usize>(encoding: Encoding, channel: Channel, words: &[u32; N]) -> [u32; N] {
    let (shift, bits) = (channel.first_bit % 32, channel.bits);
    let unsigned = |word: u32| word >> shift & all_ones(bits);
    let unit = 1.0 / all_ones(bits) as f32;
    let signed = |word: u32| (word << (32 - shift - bits)).cast_signed() >> (32 - bits);
    match encoding {
        Encoding::Uint => each(words, unsigned),
        Encoding::Sint => each(words, |word| signed(word).cast_unsigned()),
        Encoding::Float if bits == 32 => *words,
        Encoding::Float => {
            let mut floats = [0.0; N];
            let halves =
                each(words, |word| f16::from_bits((unsigned(word) << 15u32.saturating_sub(bits)) as u16));
            halves.convert_to_f32_slice(&mut floats);
            each(&floats, f32::to_bits)
        }
        // SSE2 converts signed integers only.
        Encoding::Unorm if bits < 32 => each(words, |word| (unsigned(word) as i32 as f32 * unit).to_bits()),
        Encoding::Unorm => each(words, |word| (word as f32 * unit).to_bits()),
        Encoding::Snorm => each(words, |word| {
            clamp(signed(word) as f32 * (1.0 / all_ones(bits - 1) as f32), -1.0, 1.0).to_bits()
        }),
        Encoding::Srgb => {
            let table = &*SRGB_TO_LINEAR;
            each(words, |word| table[usize::from((word >> shift) as u8)].to_bits())
        }
        Encoding::SharedExponent => {
            each(words, |word| (unsigned(word) as f32 * shared_exponent::unit_on_host(word)).to_bits())
        }
    }
}

fn encode_channel<const N: usize>(encoding: Encoding, bits: u32, components: &[u32; N]) -> [u32; N] {
    let (float, mask) = (f32::from_bits, all_ones(bits));
    let greatest = (mask >> 1).cast_signed();
    // The floats nearest to 2^32 - 1 and 2^31 - 1 lie just past them.
    let wide = |x: f32, limit: u32| {
        const ROUNDER: f64 = (3u64 << 51) as f64;
        (f64::from(x * limit as f32).clamp(-f64::from(limit), limit.into()) + ROUNDER).to_bits() as u32
    };
    let scaled = |x: f32, limit: u32| if bits <= 16 { round(x * limit as f32) } else { wide(x, limit) };
    match encoding {
        Encoding::Uint => each(components, |x| x.min(mask)),
        Encoding::Sint => each(components, |x| x.cast_signed().clamp(!greatest, greatest) as u32 & mask),
        Encoding::Float if bits == 32 => {
            each(components, |x| if float(x).is_nan() { 0x7fc0_0000 } else { x })
        }
        Encoding::Float if bits == 16 => {
            let mut halves = [f16::ZERO; N];
            halves.convert_from_f32_slice(&each(components, float));
            each(&halves, |half| if half.is_nan() { 0x7e00 } else { half.to_bits().into() })
        }
        Encoding::Float => each(components, |x| unsigned_float(float(x), bits - 5)),
        Encoding::Unorm if bits <= 16 => each(components, |x| round(clamp(float(x), 0.0, 1.0) * mask as f32)),
        Encoding::Unorm => each(components, |x| wide(clamp(float(x), 0.0, 1.0), mask)),
        Encoding::Snorm => each(components, |x| {
            if float(x).is_nan() { 0 } else { scaled(clamp(float(x), -1.0, 1.0), mask >> 1) & mask }
        }),
        Encoding::Srgb => each(components, |x| srgb::encode_on_host(float(x))),
        Encoding::SharedExponent => unreachable!("these texels are encoded whole"),
    }
}

#[inline]
fn unsigned_float(x: f32, mantissa_bits: u32) -> u32 {
    if x == f32::INFINITY || x.is_nan() {
        return 31 << mantissa_bits | u32::from(x.is_nan()) << (mantissa_bits - 1);
    }
    let dropped = 23 - mantissa_bits;
    let finite = clamp(x, 0.0, greatest_unsigned_float(mantissa_bits));
    let exponent = finite.max(MIN_NORMAL).to_bits() & 0x7f80_0000;
    let rounder = exponent + (dropped << 23);
    let steps = (finite + f32::from_bits(rounder)).to_bits() - rounder;
    ((exponent - MIN_NORMAL.to_bits()) >> dropped) + steps
}
