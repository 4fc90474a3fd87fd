//! Vertex fetch: every format against a plain scalar decoder.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quadrille_runtime::fetch::{BATCH, Fetcher};
use quadrille_types::ComponentType::*;
use quadrille_types::{Conversion, VertexFormat};

use crate::draws::decode::{COMPONENTS, element};

const CONVERSIONS: [Conversion; 3] = [Conversion::Float, Conversion::Normalized, Conversion::Integer];

fn formats() -> impl Iterator<Item = VertexFormat> {
    COMPONENTS.into_iter().flat_map(|component| {
        let sizes = move |conversion| (1..=4).map(move |size| VertexFormat { component, size, conversion });
        CONVERSIONS.into_iter().flat_map(sizes)
    })
}

#[track_caller]
fn assert_lanes(
    format: VertexFormat,
    bytes: &[u8],
    starts: impl Iterator<Item = u128>,
    rows: &[[u32; BATCH]; 4],
) {
    // Whether a half's signalling NaN becomes a quiet one is open.
    let quiet = |bits: u32| {
        if format.component == F16 && f32::from_bits(bits).is_nan() { bits | 1 << 22 } else { bits }
    };
    for (lane, start) in starts.enumerate() {
        let fetched = [0, 1, 2, 3].map(|component| quiet(rows[component][lane]));
        assert_eq!(fetched, element(format, bytes, start), "{format:?} at byte {start}");
    }
}

fn strides() -> impl Strategy<Value = usize> {
    prop_oneof![8 => 0..40usize, 1 => Just(usize::MAX), 1 => (0..usize::BITS).prop_map(|bit| 1usize << bit)]
}

fn elements() -> impl Strategy<Value = u32> {
    prop_oneof![20 => 0..70u32, 1 => Just(u32::MAX), 1 => (0..32).prop_map(|bit| 1u32 << bit)]
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn listed_elements_match_the_scalar_decoder(
        bytes in prop_oneof![vec(any::<u8>(), 0..40), vec(any::<u8>(), 40..1500)],
        stride in strides(),
        elements in vec(elements(), 0..=BATCH),
    ) {
        for format in formats() {
            let mut rows = [[0xdead_beef; BATCH]; 4];
            Fetcher::new(format).fetch(&bytes, stride, &elements, &mut rows);
            assert_lanes(format, &bytes, elements.iter().map(|&e| u128::from(e) * stride as u128), &rows);
        }
    }

    #[test]
    fn ranges_match_the_scalar_decoder(
        bytes in prop_oneof![vec(any::<u8>(), 0..40), vec(any::<u8>(), 40..3000)],
        stride in strides(),
        first in prop_oneof![Just(0), elements()],
        count in 0..=BATCH,
    ) {
        for format in formats() {
            let mut rows = [[0xdead_beef; BATCH]; 4];
            Fetcher::new(format).fetch_range(&bytes, stride, first, count, &mut rows);
            assert_lanes(format, &bytes, (0..count as u128).map(|i| (u128::from(first) + i) * stride as u128), &rows);
        }
    }
}

#[test]
fn every_value_of_up_to_sixteen_bits_decodes_exactly() {
    let bytes: Vec<u8> = (0..=u16::MAX).flat_map(|value| [value; 4]).flat_map(u16::to_le_bytes).collect();
    for format in formats().filter(|format| format.size == 4 && format.bytes() <= 8) {
        for first in (0..1 << 16).step_by(BATCH) {
            let mut rows = [[0; BATCH]; 4];
            Fetcher::new(format).fetch_range(&bytes, 8, first, BATCH, &mut rows);
            assert_lanes(format, &bytes, (0..BATCH as u128).map(|i| (u128::from(first) + i) * 8), &rows);
        }
    }
}

#[test]
fn the_ends_of_normalised_words_are_exact() {
    let fetch = |component, words: [u32; 4]| {
        let mut rows = [[0; BATCH]; 4];
        let format = VertexFormat { component, size: 4, conversion: Conversion::Normalized };
        Fetcher::new(format).fetch(bytemuck::bytes_of(&words), 0, &[0], &mut rows);
        rows.map(|row| f32::from_bits(row[0]))
    };
    assert_eq!(fetch(U32, [0, u32::MAX, 1 << 31, 1 << 30]), [0.0, 1.0, 0.5, 0.25]);
    assert_eq!(
        fetch(I32, [0, i32::MAX, i32::MIN, -i32::MAX].map(i32::cast_unsigned)),
        [0.0, 1.0, -1.0, -1.0]
    );
}

#[test]
fn sizes_and_counts_out_of_range_are_clamped() {
    for (size, expected) in [(0, [7, 0, 0, 1]), (255, [7; 4])] {
        let fetcher = Fetcher::new(VertexFormat { component: U8, size, conversion: Conversion::Integer });
        let mut rows = [[9; BATCH]; 4];
        fetcher.fetch_range(&[7; 4], 0, 0, usize::MAX, &mut rows);
        assert_eq!(rows.map(|row| row[BATCH - 1]), expected);
        fetcher.fetch(&[7; 4], 0, &[5; BATCH + 3], &mut rows);
        assert_eq!(rows.map(|row| row[BATCH - 1]), expected);
    }
}
