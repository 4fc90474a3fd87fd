//! Loops, fields and transpositions that every kernel uses.

use std::mem::offset_of;

use quadrille_ir::{Bool, Builder, F32, Handle, I32, Memory, Ptr, Word};

use super::abi::ShaderArgs;
use crate::lower::{Bindings, Limits};
use crate::sampler::SamplerKey;

/// `field!(pointer, Type, a.b)`: the address of a field of a `#[repr(C)]` type.
macro_rules! field {
    ($pointer:expr, $type:ty, $($field:tt)+) => {
        $pointer + std::mem::offset_of!($type, $($field)+)
    };
}
pub(super) use field;

/// Loads a value that does not change while the kernel runs.
pub fn fixed<'b, T: Handle<'b>>(address: Ptr<'b>) -> T {
    address.load(Memory::Fixed)
}

/// Loads consecutive words that do not change while the kernel runs.
pub fn fixed_words<'b, T: Word<'b>, const N: usize>(address: Ptr<'b>) -> [T; N] {
    std::array::from_fn(|i| fixed(address + 4 * i))
}

/// The signed halves of a word, the low one first.
pub fn halves(word: I32<'_>) -> [I32<'_>; 2] {
    [(word << 16).sshr(16), word.sshr(16)]
}

pub fn lane_index(b: &Builder) -> I32<'_> {
    b.lanes_i32(|lane| lane as i32)
}

/// Runs `body(first, live)` for each step of lanes in `0..count`.
pub fn for_each_step<'b>(count: I32<'b>, body: impl FnOnce(I32<'b>, Bool<'b>)) {
    let b = count.builder();
    let first = b.var(0);
    b.repeat(|| {
        b.keep_going(first.get().lt(count));
        body(first.get(), lane_index(b).lt(count - first.get()));
        first.set(first.get() + b.lanes() as i32);
    });
}

/// Exchanges rows and columns within each quad of four values.
pub(crate) fn transpose([a, b, c, d]: [I32<'_>; 4]) -> [I32<'_>; 4] {
    let (ab_low, ab_high) = (a.shuffle_quads(b, [0, 4, 1, 5]), a.shuffle_quads(b, [2, 6, 3, 7]));
    let (cd_low, cd_high) = (c.shuffle_quads(d, [0, 4, 1, 5]), c.shuffle_quads(d, [2, 6, 3, 7]));
    [
        ab_low.shuffle_quads(cd_low, [0, 1, 4, 5]),
        ab_low.shuffle_quads(cd_low, [2, 3, 6, 7]),
        ab_high.shuffle_quads(cd_high, [0, 1, 4, 5]),
        ab_high.shuffle_quads(cd_high, [2, 3, 6, 7]),
    ]
}

/// The structures of lane `lane` of each quad.
fn structures(first: Ptr<'_>, stride: usize, lane: usize) -> Vec<Ptr<'_>> {
    (0..first.builder().lanes() as usize / 4).map(|quad| first + (4 * quad + lane) * stride).collect()
}

/// Stores each lane's `words` side by side, `stride` bytes after the lane before, padded to fours.
pub fn store_structures<'b>(first: Ptr<'b>, stride: usize, words: &[I32<'b>]) {
    for (group, words) in words.chunks(4).enumerate() {
        let rows = transpose(std::array::from_fn(|i| words[i.min(words.len() - 1)]));
        for (lane, row) in rows.into_iter().enumerate() {
            first.builder().store_runs(&structures(first + 16 * group, stride, lane), row, None);
        }
    }
}

/// Loads four words for each lane, `stride` bytes after the lane before.
pub fn load_structures(first: Ptr<'_>, stride: usize) -> [I32<'_>; 4] {
    let b = first.builder();
    transpose(std::array::from_fn(|lane| b.load_runs(&structures(first, stride, lane), Memory::Changing)))
}

/// What the [`ShaderArgs`] at `args` give a shader.
pub fn bindings<'a, 'b>(args: Ptr<'b>, samplers: &'a [SamplerKey], limits: Limits) -> Bindings<'a, 'b> {
    Bindings {
        uniforms: fixed(args + offset_of!(ShaderArgs, uniforms)),
        blocks: fixed(args + offset_of!(ShaderArgs, blocks)),
        descriptors: fixed(args + offset_of!(ShaderArgs, textures)),
        storage: fixed(args + offset_of!(ShaderArgs, storage)),
        workgroup: None,
        patches: None,
        helpers: args.builder().bool(false),
        samplers,
        limits,
        depth_range: fixed_words::<F32, 2>(args + offset_of!(ShaderArgs, depth_range)),
        loop_budget: fixed(args + offset_of!(ShaderArgs, loop_budget)),
        control: fixed(args + offset_of!(ShaderArgs, control)),
    }
}
