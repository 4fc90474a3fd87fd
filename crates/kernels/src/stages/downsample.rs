//! The kernel that makes a row of a mipmap from two rows of the level before.

use quadrille_ir::{Builder, I32, Memory, Ptr};
use quadrille_types::Format;

use super::abi::DownsampleArgs;
use super::access::{field, fixed, for_each_step, load_structures, store_structures};
use crate::texel;

/// A texel of `format` has whole words.
pub fn build(b: &Builder, format: Format) {
    let (args, bytes) = (b.args(), format.bytes() as i32);
    for_each_step(fixed(field!(args, DownsampleArgs, count)), |first, _| {
        let [[p, q], [r, s]] = [0, size_of::<usize>()].map(|row| {
            let words = load_pairs(
                fixed::<Ptr>(field!(args, DownsampleArgs, rows) + row) + first * (2 * bytes),
                format,
            );
            [0, format.words()].map(|start| texel::decode_float(b, format, &words[start..]))
        });
        // Quarters first, so that the sum cannot overflow.
        let mean = std::array::from_fn(|i| (p[i] * 0.25 + q[i] * 0.25) + (r[i] * 0.25 + s[i] * 0.25));
        store(
            fixed::<Ptr>(field!(args, DownsampleArgs, out)) + first * bytes,
            &texel::encode_float(b, format, mean),
        );
    });
}

/// The words of two texels for each lane.
fn load_pairs(first: Ptr<'_>, format: Format) -> Vec<I32<'_>> {
    let stride = 2 * format.bytes();
    if stride >= 16 {
        return (0..stride).step_by(16).flat_map(|offset| load_structures(first + offset, stride)).collect();
    }
    let [low, high] =
        [0, 16].map(|half| first.builder().load_runs::<I32>(&quads_of_pairs(first + half), Memory::Changing));
    vec![low.shuffle_quads(high, [0, 2, 4, 6]), low.shuffle_quads(high, [1, 3, 5, 7])]
}

fn store<'b>(first: Ptr<'b>, words: &[I32<'b>]) {
    match *words {
        [word] => first.store_lanes(word, None),
        [low, high] => {
            for (half, pattern) in [(0, [0, 4, 1, 5]), (16, [2, 6, 3, 7])] {
                first.builder().store_runs(
                    &quads_of_pairs(first + half),
                    low.shuffle_quads(high, pattern),
                    None,
                );
            }
        }
        _ => store_structures(first, 16, words),
    }
}

/// Where each quad starts, if a lane has two words.
fn quads_of_pairs(first: Ptr<'_>) -> Vec<Ptr<'_>> {
    (0..first.builder().lanes() / 4).map(|quad| first + 32 * quad).collect()
}
