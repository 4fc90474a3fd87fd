//! BPTC, which is BC6H for half floats and BC7 for bytes.
//!
//! The encoders use one mode of each, in which a block's texels lie at 16 places on one line.

/// Where the places lie along the line, out of 64.
const WEIGHTS: [i64; 16] = [0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64];
const MAX_FINITE_HALF: u16 = 0x7bff;

/// Writes a block's texels, of four half floats each, to rows that are `pitch` texels apart.
pub(super) fn decode_floats(block: &[u8], is_signed: bool, out: &mut [[u8; 8]], pitch: usize) {
    let mut halves = [[0; 3]; 16];
    bcdec_rs::bc6h_half(block, halves.as_flattened_mut(), 12, is_signed);
    for (i, [red, green, blue]) in halves.into_iter().enumerate() {
        out[i / 4 * pitch + i % 4] = bytemuck::cast([red, green, blue, 0]);
    }
}

/// A block that is being written, from its lowest bit.
#[derive(Default)]
struct Writer {
    bits: u128,
    length: u32,
}

impl Writer {
    fn put(&mut self, value: i64, count: u32) {
        self.bits |= ((value & ((1 << count) - 1)) as u128) << self.length;
        self.length += count;
    }

    /// The first place has no top bit.
    fn finish(mut self, places: [i64; 16]) -> [u8; 16] {
        places.into_iter().enumerate().for_each(|(i, place)| self.put(place, if i == 0 { 3 } else { 4 }));
        self.bits.to_le_bytes()
    }
}

fn squared_distance<const N: usize>(a: [i64; N], b: [i64; N]) -> i64 {
    (0..N).map(|i| (a[i] - b[i]).pow(2)).sum()
}

/// The two texels that lie furthest apart, after `round`, and each texel's place between them.
fn fit_line<const N: usize>(
    texels: [[i64; N]; 16],
    round: impl Fn([i64; N]) -> [i64; N],
) -> ([[i64; N]; 2], [i64; 16]) {
    let pairs = (0..16).flat_map(|i| (0..i).map(move |j| [texels[i], texels[j]]));
    let ends = pairs.max_by_key(|&[a, b]| squared_distance(a, b)).unwrap_or([texels[0]; 2]).map(round);
    let line = WEIGHTS.map(|w| std::array::from_fn(|i| (ends[0][i] * (64 - w) + ends[1][i] * w + 32) >> 6));
    let nearest = |texel| (0..16).min_by_key(|&place| squared_distance(line[place as usize], texel));
    let places = texels.map(|texel| nearest(texel).unwrap_or(0));
    if places[0] < 8 { (ends, places) } else { ([ends[1], ends[0]], places.map(|place| 15 - place)) }
}

/// Mode 6, where an end's four channels share their lowest bit.
pub(super) fn encode_bytes(texels: [[u8; 4]; 16]) -> [u8; 16] {
    // Alpha decides that bit, so that what is opaque or clear stays so.
    let round = |color: [i64; 4]| color.map(|channel| channel & !1 | color[3] & 1);
    let (ends, places) = fit_line(texels.map(|texel| texel.map(i64::from)), round);
    let mut block = Writer::default();
    block.put(1 << 6, 7);
    (0..4).for_each(|channel| ends.iter().for_each(|end| block.put(end[channel] >> 1, 7)));
    ends.iter().for_each(|end| block.put(end[3], 1));
    block.finish(places)
}

/// Mode 11, whose ends have 10 bits. The line runs through the bits of the half floats.
pub(super) fn encode_floats(texels: [[u16; 4]; 16], is_signed: bool) -> [u8; 16] {
    let number = |half: u16| match (i64::from((half & 0x7fff).min(MAX_FINITE_HALF)), half >> 15) {
        (magnitude, 0) => magnitude,
        (magnitude, _) => -magnitude * i64::from(is_signed),
    };
    let step = if is_signed { 62 } else { 31 };
    let round = |color: [i64; 3]| color.map(|x| x / step * step + (x / step).signum() * (step / 2));
    let (ends, places) = fit_line(texels.map(|[red, green, blue, _]| [red, green, blue].map(number)), round);
    let mut block = Writer::default();
    block.put(0b0_0011, 5);
    ends.as_flattened().iter().for_each(|channel| block.put(channel / step, 10));
    block.finish(places)
}
