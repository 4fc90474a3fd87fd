//! ETC2 colour blocks, as RGBA8 texels column by column: appendix C of OpenGL ES 3.0.

use super::field;

type Color = [i32; 3];
/// The texel for each two-bit index.
type Palette = [u32; 4];

const INTENSITIES: [[i32; 2]; 8] =
    [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];

pub fn opaque(block: u64) -> [u32; 16] {
    if field(block, 33, 1) == 1 {
        return differential(block, true);
    }
    let color = |high: u32| [0, 8, 16].map(|down| widen(field(block, high - down, 4), 4));
    halves(block, [color(63), color(59)], true)
}

pub fn punched_through(block: u64) -> [u32; 16] {
    differential(block, field(block, 33, 1) == 1)
}

/// A sum that overflows selects one of the three modes that ETC2 adds to ETC1.
fn differential(block: u64, opaque: bool) -> [u32; 16] {
    let first: Color = [63, 55, 47].map(|high| field(block, high, 5));
    let second: Color = std::array::from_fn(|i| first[i] + (field(block, 58 - 8 * i as u32, 3) << 29 >> 29));
    match second.iter().position(|sum| !(0..32).contains(sum)) {
        None => halves(block, [first, second].map(|color| color.map(|x| widen(x, 5))), opaque),
        Some(0) => paint(block, opaque, |_| t_palette(block)),
        Some(1) => paint(block, opaque, |_| h_palette(block)),
        Some(_) => planar(block),
    }
}

fn halves(block: u64, colors: [Color; 2], opaque: bool) -> [u32; 16] {
    let palettes = [(colors[0], 39), (colors[1], 36)].map(|(color, table)| {
        let [small, large] = INTENSITIES[field(block, table, 3) as usize];
        [if opaque { small } else { 0 }, large, -small, -large].map(|change| texel(color, change))
    });
    let flipped = field(block, 32, 1) == 1;
    paint(block, opaque, |i| palettes[if flipped { i % 4 / 2 } else { i / 8 }])
}

fn t_palette(block: u64) -> Palette {
    let first =
        [fields(block, &[(60, 2), (57, 2)]), field(block, 55, 4), field(block, 51, 4)].map(|x| widen(x, 4));
    let second = [47, 43, 39].map(|high| widen(field(block, high, 4), 4));
    let distance = DISTANCES[fields(block, &[(35, 2), (32, 1)]) as usize];
    [texel(first, 0), texel(second, distance), texel(second, 0), texel(second, -distance)]
}

fn h_palette(block: u64) -> Palette {
    let first = [field(block, 62, 4), fields(block, &[(58, 3), (52, 1)]), fields(block, &[(51, 1), (49, 3)])];
    let second = [46, 42, 38].map(|high| field(block, high, 4));
    let distance = DISTANCES[fields(block, &[(34, 1), (32, 1)]) as usize * 2 + usize::from(first >= second)];
    let [first, second] = [first, second].map(|color| color.map(|x| widen(x, 4)));
    [texel(first, distance), texel(first, -distance), texel(second, distance), texel(second, -distance)]
}

fn planar(block: u64) -> [u32; 16] {
    let color = |[red, green, blue]: Color| [widen(red, 6), widen(green, 7), widen(blue, 6)];
    let blue = fields(block, &[(48, 1), (44, 2), (41, 3)]);
    let origin = color([field(block, 62, 6), fields(block, &[(56, 1), (54, 6)]), blue]);
    let right = color([fields(block, &[(38, 5), (32, 1)]), field(block, 31, 7), field(block, 24, 6)]);
    let up = color([field(block, 18, 6), field(block, 12, 7), field(block, 5, 6)]);
    std::array::from_fn(|i| {
        let (x, y) = (i as i32 / 4, i as i32 % 4);
        let channel =
            |c: usize| (x * (right[c] - origin[c]) + y * (up[c] - origin[c]) + 4 * origin[c] + 2) >> 2;
        texel([0, 1, 2].map(channel), 0)
    })
}

/// Picks each texel from its palette. In a block that is not opaque, index 2 is transparent black.
fn paint(block: u64, opaque: bool, palette: impl Fn(usize) -> Palette) -> [u32; 16] {
    std::array::from_fn(|i| match fields(block, &[(16 + i as u32, 1), (i as u32, 1)]) {
        2 if !opaque => 0,
        index => palette(i)[index as usize],
    })
}

fn texel(color: Color, change: i32) -> u32 {
    let [red, green, blue] = color.map(|x| (x + change).clamp(0, 255) as u8);
    u32::from_le_bytes([red, green, blue, 255])
}

/// Joins runs of bits, each given by its highest bit and its length.
fn fields(block: u64, runs: &[(u32, u32)]) -> i32 {
    runs.iter().fold(0, |joined, &(high, count)| joined << count | field(block, high, count))
}

fn widen(value: i32, bits: u32) -> i32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}
