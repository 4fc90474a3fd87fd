//! The order of pixels in a tile.
//!
//! A tile is 16 by 16 blocks, row by row. A block is 2 by 2 quads, and a quad 2 by 2 pixels, each row
//! by row. For each block a tile stores, for each sample and then for each 32-bit word of the
//! format, the sixteen pixels' words side by side: one 512-bit register.

/// The side of a tile in pixels.
pub const SIZE: u32 = 64;
/// The side of a block in pixels.
pub const BLOCK_SIZE: u32 = 4;
pub const BLOCKS_ACROSS: u32 = SIZE / BLOCK_SIZE;
pub const BLOCKS: usize = (BLOCKS_ACROSS * BLOCKS_ACROSS) as usize;
pub const BLOCK_LANES: usize = 16;

/// Where four samples lie, in eighths of a pixel from its centre.
pub const SAMPLE_OFFSETS: [[i32; 2]; 4] = [[-1, -3], [3, -1], [-3, 1], [1, 3]];

/// The block of its tile that a pixel is in.
#[inline]
pub const fn block_of(x: u32, y: u32) -> usize {
    (y % SIZE / BLOCK_SIZE * BLOCKS_ACROSS + x % SIZE / BLOCK_SIZE) as usize
}

/// The lane of its block that a pixel is in.
#[inline]
pub const fn lane_of(x: u32, y: u32) -> usize {
    ((x & 1) | (y & 1) << 1 | (x & 2) << 1 | (y & 2) << 2) as usize
}

/// The inverse of [`lane_of`]; `lane` counts modulo 16.
#[inline]
pub const fn lane_position(lane: u32) -> [u32; 2] {
    [(lane & 1) | (lane >> 1 & 2), (lane >> 1 & 1) | (lane >> 2 & 2)]
}
