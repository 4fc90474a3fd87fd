//! EAC blocks: one channel, as a base and a scaled step for each texel, column by column.

use super::field;

/// Each table's upward steps; its downward ones are one longer.
const STEPS: [[i32; 4]; 16] = [
    [2, 5, 8, 14],
    [2, 6, 9, 12],
    [1, 4, 7, 12],
    [1, 3, 5, 12],
    [2, 5, 7, 11],
    [2, 6, 8, 10],
    [3, 6, 7, 10],
    [2, 4, 7, 10],
    [1, 5, 7, 9],
    [1, 4, 7, 9],
    [1, 3, 7, 9],
    [1, 4, 6, 9],
    [2, 3, 6, 9],
    [0, 1, 2, 9],
    [3, 5, 7, 8],
    [2, 4, 6, 8],
];

fn texels(block: u64, value: impl Fn(i32) -> i32) -> [u32; 16] {
    let steps = STEPS[field(block, 51, 4) as usize];
    let values: [u32; 8] =
        std::array::from_fn(|i| value(if i < 4 { -steps[i] - 1 } else { steps[i - 4] }) as u32);
    std::array::from_fn(|i| values[field(block, 47 - 3 * i as u32, 3) as usize])
}

/// Of an 11-bit channel, where 0 stands for an eighth.
fn multiplier(block: u64) -> i32 {
    (field(block, 55, 4) * 8).max(1)
}

pub fn alpha(block: u64) -> [u32; 16] {
    texels(block, |step| (field(block, 63, 8) + step * field(block, 55, 4)).clamp(0, 255))
}

/// Widened to 16 bits.
pub fn unsigned(block: u64) -> [u32; 16] {
    texels(block, |step| {
        let value = (field(block, 63, 8) * 8 + 4 + step * multiplier(block)).clamp(0, 2047);
        value << 5 | value >> 6
    })
}

/// Widened to 16 bits.
pub fn signed(block: u64) -> [u32; 16] {
    let base = i32::from(field(block, 63, 8) as i8).max(-127);
    texels(block, |step| {
        let value = (base * 8 + step * multiplier(block)).clamp(-1023, 1023);
        (value.signum() * (value.abs() << 5 | value.abs() >> 5)) & 0xffff
    })
}
