use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use quadrille_ir::{Builder, I32, Memory};
use quadrille_types::{Backend, Encoding, Format};

use super::host::Packing;
use super::*;
use quadrille_jit::{FloatMode, compile};

const LANES: usize = 16;

/// Applies a function of four words to each texel, in a kernel.
fn in_kernel(
    backend: Backend,
    texels: &[[u32; 4]],
    function: impl for<'b> Fn(&'b Builder, [I32<'b>; 4]) -> Words<'b>,
) -> Vec<[u32; 4]> {
    let b = Builder::new(LANES as u32);
    let column = |i: usize| b.args() + 4 * LANES * i;
    let mut results = function(&b, [0, 1, 2, 3].map(|i| column(i).load_lanes(Memory::Changing)));
    results.resize(4, b.i32(0));
    results.iter().enumerate().for_each(|(i, &word)| column(i).store_lanes(word, None));
    let kernel = compile(&b.finish(), backend, "texel").unwrap();
    assert_eq!(kernel.scratch_bytes(), 0);
    let _mode = FloatMode::enter();
    let run = |texels: &[[u32; 4]; LANES]| {
        let mut columns = [0, 1, 2, 3].map(|i| texels.map(|texel| texel[i]));
        // SAFETY: the kernel touches the four columns only, and uses no scratch memory.
        unsafe { kernel.call(columns.as_mut_ptr().cast(), std::ptr::null_mut()) };
        (0..LANES).map(move |lane| columns.map(|column| column[lane]))
    };
    texels.as_chunks().0.iter().flat_map(run).collect()
}

/// Random bits, floats of every size that a small format holds, and the edge cases.
fn samples() -> Vec<[u32; 4]> {
    let edges = [0.0, -0.0, 1.0, -1.0, 0.5, 65504.0, 65520.0, 65024.0, 1e-7, 1e10, f32::INFINITY, f32::NAN];
    let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut word = || match rng.next_u32() % 5 {
        0 => rng.next_u32(),
        1 => rng.next_u32() >> (rng.next_u32() % 32),
        2 => (rng.next_u32() as f32 / 2f32.powi(32)).to_bits(),
        3 => rng.next_u32() & 0x807f_ffff | (100 + rng.next_u32() % 46) << 23,
        _ => edges[rng.next_u32() as usize % edges.len()].to_bits() ^ rng.next_u32() & 0x8000_0000,
    };
    (0..4096).map(|_| [(); 4].map(|()| word())).collect()
}

#[test]
fn kernels_and_the_host_convert_alike() {
    let samples = samples();
    for (&format, backend) in Format::ALL.iter().flat_map(|f| Backend::supported().map(move |b| (f, b))) {
        let packing = Packing::from(format);
        let encoded = in_kernel(backend, &samples, |b, components| encode(b, format, components));
        let decoded = in_kernel(backend, &samples, |b, words| decode(b, format, &words).into());
        let any_nan =
            |word: u32| if !format.is_integer() && f32::from_bits(word).is_nan() { !0 } else { word };
        for ((&sample, encoded), decoded) in samples.iter().zip(encoded).zip(decoded) {
            assert_eq!(encoded, packing.encode(sample), "{format:?} encodes {sample:x?} on {backend}");
            let expected = packing.decode(sample).map(any_nan);
            assert_eq!(decoded.map(any_nan), expected, "{format:?} decodes {sample:x?} on {backend}");
        }
    }
}

/// What the specification says a field of a texel stands for.
fn value_of(encoding: Encoding, bits: u32, field: u32, word: u32) -> f64 {
    let signed = f64::from((field << (32 - bits)) as i32 >> (32 - bits));
    let fraction = f64::from(field) / f64::from(all_ones(bits));
    match encoding {
        Encoding::Uint => field.into(),
        Encoding::Sint => signed,
        Encoding::Unorm => fraction,
        Encoding::Snorm => (signed / f64::from(all_ones(bits - 1))).max(-1.0),
        Encoding::Srgb if fraction <= 0.04045 => fraction / 12.92,
        Encoding::Srgb => ((fraction + 0.055) / 1.055).powf(2.4),
        Encoding::SharedExponent => f64::from(field) * 2f64.powi((word >> 27) as i32 - 24),
        Encoding::Float if bits == 32 => f32::from_bits(field).into(),
        Encoding::Float => {
            let places = bits.min(15) - 5;
            let mantissa = f64::from(field & all_ones(places)) / f64::from(1 << places);
            let size = match field >> places & 31 {
                0 => mantissa * 2f64.powi(-14),
                31 if mantissa == 0.0 => f64::INFINITY,
                31 => f64::NAN,
                exponent => (1.0 + mantissa) * 2f64.powi(exponent as i32 - 15),
            };
            if field >> 15 == 1 { -size } else { size }
        }
    }
}

fn number(format: Format, component: u32) -> f64 {
    match format.encoding() {
        Encoding::Uint => component.into(),
        Encoding::Sint => (component as i32).into(),
        _ => f32::from_bits(component).into(),
    }
}

/// Each channel's encoding, size and field, and its word.
fn fields(format: Format, words: [u32; 4]) -> impl Iterator<Item = (Encoding, u32, u32, u32)> {
    format.channels().iter().enumerate().map(move |(i, channel)| {
        let word = words[channel.first_bit as usize / 32];
        let field = word >> (channel.first_bit % 32) & all_ones(channel.bits);
        (channel_encoding(format.encoding(), i), channel.bits, field, word)
    })
}

/// The components that a format has channels for, in the order of those.
fn stored<T: Copy>(format: Format, components: [T; 4]) -> impl Iterator<Item = T> {
    format.components().iter().map(move |&i| components[i])
}

#[test]
fn texels_decode_as_the_specification_says() {
    for words in samples() {
        for &format in Format::ALL {
            let components = Packing::from(format).decode(words).map(|word| number(format, word));
            for ((encoding, bits, field, word), got) in fields(format, words).zip(stored(format, components))
            {
                let exact = value_of(encoding, bits, field, word);
                let error = match encoding {
                    Encoding::Srgb => 4e-4 * exact,
                    Encoding::Unorm | Encoding::Snorm => 2e-7 * exact.abs(),
                    _ => 0.0,
                };
                let same = got == exact || got.is_nan() && exact.is_nan();
                assert!(same || (got - exact).abs() <= error, "{format:?}: {got} for {exact}");
            }
            for missing in (0..4).filter(|&i| format.channel_of(i).is_none()) {
                assert_eq!(components[missing], [0.0, 0.0, 0.0, 1.0][missing], "{format:?}");
            }
        }
    }
}

#[test]
fn no_neighbouring_field_is_nearer_than_the_encoded_one() {
    for components in samples() {
        for &format in Format::ALL.iter().filter(|format| format.channels()[0].bits <= 16) {
            let words = Packing::from(format).encode(components);
            for ((encoding, bits, field, word), component) in
                fields(format, words).zip(stored(format, components))
            {
                let wanted = number(format, component);
                let got = value_of(encoding, bits, field, word);
                if wanted.is_nan() {
                    assert!(
                        if encoding == Encoding::Float { got.is_nan() } else { got == 0.0 },
                        "{format:?}"
                    );
                } else if got.is_infinite() {
                    assert!(got == wanted || bits == 16 && wanted * got.signum() >= 65520.0, "{format:?}");
                } else if wanted.is_finite() {
                    for other in [field.wrapping_sub(1), field + 1] {
                        let other = value_of(encoding, bits, other & all_ones(bits), word);
                        let slack = 0.03 * (other - got).abs();
                        let nearer = (other - wanted).abs() + slack < (got - wanted).abs();
                        assert!(!nearer, "{format:?}: {wanted} became {got}, not {other}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_greatest_fraction_is_exactly_one_and_bytes_survive_a_round_trip() {
    for &format in Format::ALL.iter().filter(|f| matches!(f.encoding(), Encoding::Unorm | Encoding::Srgb)) {
        let packing = Packing::from(format);
        let ones = packing.decode([!0; 4]).map(f32::from_bits);
        assert!(stored(format, ones).all(|one| one == 1.0), "{format:?}");
    }
    for packing in [Format::Rgba8, Format::Srgba8].map(Packing::from) {
        for words in (0..256).map(|byte| [byte * 0x0101_0101, 0, 0, 0]) {
            assert_eq!(packing.encode(packing.decode(words)), words);
        }
    }
}

#[test]
fn a_colour_mask_selects_its_channels_bits() {
    assert_eq!(write_mask(Format::Rgb565, [true, false, true, true]), [0xf81f, 0, 0, 0]);
    assert_eq!(write_mask(Format::Rgba16Float, [false, true, true, false]), [0xffff_0000, 0xffff, 0, 0]);
    assert_eq!(write_mask(Format::Ra8, [false, true, true, true]), [0xff00, 0, 0, 0]);
    assert_eq!(write_mask(Format::Rgb8, [true, true, true, false]), [!0; 4]);
}
