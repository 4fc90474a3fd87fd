//! Shuffle patterns in the terms of x86's instructions, and the words that halves come from.

use quadrille_ir::{Binary, Function, Op, Value};

/// The byte indices that transpose a quad's four rows of four bytes.
pub(super) const TRANSPOSE_BYTES: [u32; 4] = [0x0c08_0400, 0x0d09_0501, 0x0e0a_0602, 0x0f0b_0703];

/// The byte indices that regroup each pair of words into its low halves and its high halves.
pub(super) const PAIR_HALVES: [u32; 4] = [0x0504_0100, 0x0706_0302, 0x0d0c_0908, 0x0f0e_0b0a];

/// Looks through a shift or shuffle to the word that the low half of `value` comes from. Returns that word,
/// and whether the half is its high one.
pub(super) fn word_of_half(function: &Function, value: Value) -> (Value, bool) {
    let op = |value: Value| &function.insts[value.index()].op;
    match *op(value) {
        Op::Binary(Binary::UShr, word, count) if *op(count) == Op::Const(16) => (word, true),
        _ => (value, false),
    }
}

/// The indices with which `pshufb` applies a `ShuffleBytes` pattern to a quad.
pub(super) fn byte_indices(pattern: [u8; 4]) -> [u32; 4] {
    [0, 4, 8, 12]
        .map(|lane| u32::from_le_bytes(pattern.map(|byte| if byte < 4 { lane + byte } else { 0x80 })))
}

/// The one instruction that does a `ShuffleQuads`, if there is any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum QuadShuffle {
    /// The low two lanes come from one operand and the high two from one: `shufps`.
    Halves,
    /// `unpcklps` or `unpckhps`, of the operands in this order or the other.
    Interleave {
        high: bool,
        swapped: bool,
    },
    /// Each lane stays in place, and comes from the second operand where its bit is set.
    Blend(u8),
    General,
}

impl QuadShuffle {
    pub fn of(pattern: [u8; 4]) -> QuadShuffle {
        let [p, q, r, s] = pattern.map(|lane| lane / 4);
        match pattern {
            _ if p == q && r == s => QuadShuffle::Halves,
            [0, 4, 1, 5] | [4, 0, 5, 1] => QuadShuffle::Interleave { high: false, swapped: p == 1 },
            [2, 6, 3, 7] | [6, 2, 7, 3] => QuadShuffle::Interleave { high: true, swapped: p == 1 },
            _ if pattern.map(|lane| lane % 4) == [0, 1, 2, 3] => {
                QuadShuffle::Blend(p | q << 1 | r << 2 | s << 3)
            }
            _ => QuadShuffle::General,
        }
    }
}
