//! Integer sequences: numbers whose range is a power of two, or three or five times one.

/// The bits of a block that have not been read, lowest first. Past the end they are zeros.
#[derive(Clone, Copy)]
pub(super) struct Bits(pub u128);

impl Bits {
    pub fn take(&mut self, count: u32) -> u32 {
        let taken = self.0 as u32 & ((1 << count) - 1);
        self.0 >>= count;
        taken
    }

    /// Only `count` of them, from `first` on.
    pub fn part(self, first: u32, count: u32) -> Bits {
        Bits(self.0 >> first & ((1 << count) - 1))
    }
}

/// The range of a sequence's numbers: a digit in base 1, 3 or 5, above some bits.
#[derive(Clone, Copy)]
pub(super) struct Range {
    base: u32,
    bits: u32,
}

/// From 2 values to 256. Weights have the first twelve.
#[rustfmt::skip]
pub(super) const RANGES: [Range; 21] = {
    const fn range(base: u32, bits: u32) -> Range {
        Range { base, bits }
    }
    [
        range(1, 1), range(3, 0), range(1, 2), range(5, 0), range(3, 1), range(1, 3), range(5, 1),
        range(3, 2), range(1, 4), range(5, 2), range(3, 3), range(1, 5), range(5, 3), range(3, 4),
        range(1, 6), range(5, 4), range(3, 5), range(1, 7), range(5, 5), range(3, 6), range(1, 8),
    ]
};

impl Range {
    /// The bits in a sequence of `count` numbers.
    pub fn length(self, count: usize) -> u32 {
        let count = count as u32;
        count * self.bits
            + match self.base {
                3 => (8 * count).div_ceil(5),
                5 => (7 * count).div_ceil(3),
                _ => 0,
            }
    }

    /// Fills `out` with a sequence's numbers, each through `scale`.
    pub fn decode(self, bits: Bits, out: &mut [u8], scale: fn(Range, u32, u32) -> u32) {
        let mut bits = bits.part(0, self.length(out.len()));
        // The digits of a group are packed together, and that code is spread between the numbers' bits.
        let shares: &[u32] = match self.base {
            3 => &[2, 2, 1, 2, 1],
            5 => &[3, 2, 2],
            _ => &[0],
        };
        for group in out.chunks_mut(shares.len()) {
            let (mut low, mut code, mut filled) = ([0; 5], 0, 0);
            for (low, &share) in low.iter_mut().zip(shares) {
                *low = bits.take(self.bits);
                code |= bits.take(share) << filled;
                filled += share;
            }
            let digits = if self.base == 3 { trits(code) } else { quints(code) };
            for (i, out) in group.iter_mut().enumerate() {
                *out = scale(self, digits[i], low[i]) as u8;
            }
        }
    }

    /// A number as part of a colour, from 0 to 255.
    pub fn color(self, digit: u32, low: u32) -> u32 {
        let high = low >> 1;
        let (spread, step) = match (self.base, self.bits) {
            (1, bits) => return replicate(low, bits, 8),
            (3, 1) => (0, 204),
            (3, 2) => (high * 0b1_0001_0110, 93),
            (3, 3) => (high * 0b1000_0101, 44),
            (3, 4) => (high << 6 | high, 22),
            (3, 5) => (high << 5 | high >> 2, 11),
            (3, _) => (high << 4 | high >> 4, 5),
            (_, 1) => (0, 113),
            (_, 2) => (high * 0b1_0000_1100, 54),
            (_, 3) => (high << 7 | high << 1 | high >> 1, 26),
            (_, 4) => (high << 6 | high >> 1, 13),
            _ => (high << 5 | high >> 3, 6),
        };
        let flip = (low & 1) * 0x1ff;
        flip & 0x80 | ((digit * step + spread) ^ flip) >> 2
    }

    /// A number as a weight, from 0 to 64.
    pub fn weight(self, digit: u32, low: u32) -> u32 {
        let (high, flip) = (low >> 1, (low & 1) * 0x7f);
        let mixed = |spread: u32, step: u32| flip & 0x20 | ((digit * step + spread) ^ flip) >> 2;
        let weight = match (self.base, self.bits) {
            (1, bits) => replicate(low, bits, 6),
            (3, 0) => [0, 32, 63][digit as usize],
            (3, 1) => mixed(0, 50),
            (3, 2) => mixed(high * 0b100_0101, 23),
            (3, _) => mixed(high << 5 | high, 11),
            (_, 0) => [0, 16, 32, 47, 63][digit as usize],
            (_, 1) => mixed(0, 28),
            _ => mixed(high * 0b100_0010, 13),
        };
        weight + u32::from(weight > 32)
    }
}

/// Widens a number by repeating its bits.
fn replicate(value: u32, bits: u32, wanted: u32) -> u32 {
    let copies = wanted.div_ceil(bits);
    (0..copies).fold(0, |wide, _| wide << bits | value) >> (copies * bits - wanted)
}

fn trits(code: u32) -> [u32; 5] {
    let (rest, fourth, fifth) = match (code >> 2 & 7, code >> 5 & 3) {
        (7, _) => (code >> 5 << 2 | code & 3, 2, 2),
        (_, 3) => (code & 31, code >> 7, 2),
        (_, fourth) => (code & 31, fourth, code >> 7),
    };
    let [first, second, third] = match (rest & 3, rest >> 2 & 3) {
        (3, first) => [first.min(2), rest >> 4, 2],
        (first, 3) => [first, 2, 2],
        (first, second) => [first, second, rest >> 4],
    };
    [first, second, third, fourth, fifth]
}

fn quints(code: u32) -> [u32; 5] {
    let (rest, third) = match (code >> 1 & 3, code >> 5) {
        (3, 0) => return [4, 4, if code & 1 == 1 { 4 } else { code >> 3 & 3 }, 0, 0],
        (3, top) => (code & 0b1_1001 | (3 - top) << 1, 4),
        (_, third) => (code & 31, third),
    };
    if rest & 7 == 5 { [rest >> 3, 4, third, 0, 0] } else { [rest & 7, rest >> 3, third, 0, 0] }
}

#[test]
fn the_codes_reach_every_group_of_digits() {
    use std::collections::BTreeSet;
    let all_trits: BTreeSet<_> = (0..256).map(trits).collect();
    let all_quints: BTreeSet<_> = (0..128).map(quints).collect();
    assert!(all_trits.len() == 243 && all_trits.iter().flatten().all(|&digit| digit < 3));
    assert!(all_quints.len() == 125 && all_quints.iter().flatten().all(|&digit| digit < 5));
}

#[test]
fn every_range_is_spread_evenly() {
    let scales = [(&RANGES[4..], Range::color as fn(_, _, _) -> _, 255), (&RANGES[..12], Range::weight, 64)];
    for (ranges, scale, top) in scales {
        for &range in ranges {
            let count = range.base << range.bits;
            let mut values: Vec<u32> =
                (0..count).map(|i| scale(range, i >> range.bits, i % (1 << range.bits))).collect();
            values.sort_unstable();
            for (value, i) in values.into_iter().zip(0..) {
                let ideal = f64::from(i * top) / f64::from(count - 1);
                assert!((f64::from(value) - ideal).abs() < 1.5, "value {i} of {count} is {value}");
            }
        }
    }
}
