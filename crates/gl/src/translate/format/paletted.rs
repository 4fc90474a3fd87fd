//! OpenGL ES 1.1's paletted textures, which are expanded as they are given.

use std::ops::RangeInclusive;

use quadrille_types::limits::MAX_IMAGE_SIZE;

use crate::client::Pointer;
use crate::error::Result;
use crate::names::gl::*;

/// Five formats with indices of 4 bits, then the same with 8.
pub const PALETTED_FORMATS: RangeInclusive<u32> = PALETTE4_RGB8_OES..=PALETTE8_RGB5_A1_OES;

/// The format, the type and the bytes of a palette's entry.
const ENTRIES: [(u32, u32, usize); 5] = [
    (RGB, UNSIGNED_BYTE, 3),
    (RGBA, UNSIGNED_BYTE, 4),
    (RGB, UNSIGNED_SHORT_5_6_5, 2),
    (RGBA, UNSIGNED_SHORT_4_4_4_4, 2),
    (RGBA, UNSIGNED_SHORT_5_5_5_1, 2),
];

/// The client pixels of one level, in the default layout.
pub struct ExpandedLevel {
    pub format: u32,
    pub kind: u32,
    pub size: [i32; 3],
    /// Empty if no data was given.
    pub bytes: Vec<u8>,
}

/// `data` holds the palette, then the indices of levels 0 to `-level`.
pub fn expand_paletted(
    internal: u32,
    level: i32,
    size: [i32; 2],
    bytes: i32,
    data: Pointer,
) -> Result<Vec<ExpandedLevel>> {
    let position = (internal - PALETTED_FORMATS.start()) as usize;
    let (index_bits, (format, kind, entry_bytes)) = (4 << (position / 5), ENTRIES[position % 5]);
    let is_size = size.iter().all(|side| (0..=MAX_IMAGE_SIZE as i32).contains(side));
    ensure!(is_size, INVALID_VALUE, "each side must be from 0 to {MAX_IMAGE_SIZE}");
    let deepest = size[0].max(size[1]).max(1).ilog2() as i32;
    ensure!(
        (-deepest..=0).contains(&level),
        INVALID_VALUE,
        "the level is {level}, but must be from -{deepest} to 0"
    );

    let sizes = (0..=-level).map(|level| size.map(|side| (side >> level).max(side.min(1)) as usize));
    let index_bytes = |[width, height]: [usize; 2]| (width * height * index_bits).div_ceil(8);
    let palette_bytes = entry_bytes << index_bits;
    let expected = palette_bytes + sizes.clone().map(index_bytes).sum::<usize>();
    ensure!(
        usize::try_from(bytes) == Ok(expected),
        INVALID_VALUE,
        "the image has {expected} bytes, not {bytes}"
    );
    let mut given =
        if data.is_null() { None } else { Some(data.bytes(0..expected)?.split_at(palette_bytes)) };

    let expand = |size @ [width, height]: [usize; 2]| {
        let mut bytes = Vec::new();
        if let Some((palette, indices)) = &mut given {
            for texel in 0..width * height {
                // The first of a byte's two indices is in its upper half.
                let bit = texel * index_bits;
                let index = usize::from(indices[bit / 8] << (bit % 8) >> (8 - index_bits));
                bytes.extend_from_slice(&palette[index * entry_bytes..][..entry_bytes]);
                if (texel + 1) % width == 0 {
                    bytes.resize(bytes.len().next_multiple_of(4), 0);
                }
            }
            *indices = &indices[index_bytes(size)..];
        }
        ExpandedLevel { format, kind, size: [width as i32, height as i32, 1], bytes }
    };
    Ok(sizes.map(expand).collect())
}
