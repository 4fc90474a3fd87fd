//! Scaling a rectangle with the nearest or the linear filter.

use quadrille_codegen::texel::host::Packing;
use quadrille_types::Format;
use wide::{f32x4, u16x8};

use super::average::is_bytewise;
use super::columns::{decode_row, encode_row};
use super::convert::Converter;
use super::rows::{RowCache, Sink, Source};
use crate::image::with_size;
use crate::pool::Pool;

/// Where a linear filter reads along one axis.
#[derive(Clone, Copy)]
pub(super) struct Between {
    pub low: usize,
    /// `low` again where it would have no weight.
    pub high: usize,
    /// Of `high`.
    pub weight: f32,
}

impl Between {
    /// At a position in texels, where centres lie at halves, clamped to the edges.
    pub fn new(position: f64, size: usize) -> Between {
        let position = (position - 0.5).clamp(0.0, (size - 1) as f64);
        let low = position as usize;
        let weight = (position - low as f64) as f32;
        Between { low, high: low + usize::from(weight > 0.0), weight }
    }

    /// How many of the two have weight.
    fn count(self) -> usize {
        self.high - self.low + 1
    }

    fn mix_rows(self, [low, high]: &mut [Vec<f32x4>; 2]) -> &[f32x4] {
        if self.count() == 2 {
            low.iter_mut().zip(high).for_each(|(low, high)| *low = self.mix(*low, *high));
        }
        low
    }

    fn mix(self, low: f32x4, high: f32x4) -> f32x4 {
        if self.weight == 0.0 { low } else { low * (1.0 - self.weight) + high * self.weight }
    }

    /// The weights of `low` and `high` in 256ths.
    fn fixed_weights(self) -> [u16; 2] {
        let high = (self.weight * 256.0 + 0.5) as u16;
        [256 - high, high]
    }
}

/// Fills `sink` from these columns and rows of `source`, whose texels have `bytes` bytes.
pub(super) fn nearest(
    pool: &Pool,
    source: &Source<'_>,
    bytes: usize,
    at: [&[usize]; 2],
    converter: &Converter,
    sink: Sink<'_>,
) {
    let [columns, rows] = at;
    sink.fill(pool, |y, out, (cache, picked): &mut (RowCache, Vec<u8>)| {
        let row = source.row(rows[y], cache);
        if converter.is_copy() {
            return pick(row, bytes, columns, out);
        }
        picked.resize(columns.len() * bytes, 0);
        pick(row, bytes, columns, picked);
        converter.row(picked, out);
    });
}

fn pick(row: &[u8], bytes: usize, columns: &[usize], out: &mut [u8]) {
    with_size!(bytes, N in [1, 2, 4, 8, 16] => {
        let row = row.as_chunks::<N>().0;
        out.as_chunks_mut::<N>().0.iter_mut().zip(columns).for_each(|(out, &x)| *out = row[x]);
    });
}

/// A linear filter from one format to another.
pub(super) struct Linear<'a> {
    pub formats: [Format; 2],
    pub columns: &'a [Between],
    pub rows: &'a [Between],
}

#[derive(Default)]
struct Spare {
    rows: [RowCache; 2],
    decoded: [Vec<f32x4>; 2],
    layers: [Vec<f32x4>; 2],
    widened: Vec<u16x8>,
}

impl Linear<'_> {
    pub fn layer(&self, pool: &Pool, source: &Source<'_>, sink: Sink<'_>) {
        let [from, to] = self.formats;
        let same_bytes = |format: Format| is_bytewise(format) && format.bytes() == 4;
        if same_bytes(from) && same_bytes(to) {
            return sink.fill(pool, |y, out, spare| self.row_of_bytes(source, y, out, spare));
        }
        self.volume(pool, [source; 2], Between { low: 0, high: 0, weight: 0.0 }, sink);
    }

    /// Filters between two layers as well.
    pub fn volume(&self, pool: &Pool, layers: [&Source<'_>; 2], depth: Between, sink: Sink<'_>) {
        let [from, to] = self.formats.map(Packing::from);
        sink.fill(pool, |y, out, spare: &mut Spare| {
            let y = self.rows[y];
            for ((source, cache), filtered) in
                layers.iter().zip(&mut spare.rows).zip(&mut spare.layers).take(depth.count())
            {
                for (row, colors) in [y.low, y.high].into_iter().zip(&mut spare.decoded).take(y.count()) {
                    decode_row(&from, source.row(row, cache), colors);
                }
                let colors = y.mix_rows(&mut spare.decoded);
                filtered.clear();
                filtered.extend(self.columns.iter().map(|x| x.mix(colors[x.low], colors[x.high])));
            }
            encode_row(&to, depth.mix_rows(&mut spare.layers), out);
        });
    }

    /// Four bytes to four bytes, with weights of 8 bits as samplers have.
    fn row_of_bytes(&self, source: &Source<'_>, y: usize, out: &mut [u8], spare: &mut Spare) {
        let ([low, high], y) = (&mut spare.rows, self.rows[y]);
        let (low, high) = (source.row(y.low, low), source.row(y.high, high));
        let [low_weight, high_weight] = y.fixed_weights();
        spare.widened.resize(low.len().div_ceil(8), u16x8::splat(0));
        let mixed: &mut [u16] = bytemuck::cast_slice_mut(&mut spare.widened);
        for (mixed, (&low, &high)) in mixed.iter_mut().zip(low.iter().zip(high)) {
            *mixed = u16::from(low) * low_weight + u16::from(high) * high_weight;
        }
        let mixed: &[u64] = bytemuck::cast_slice(&spare.widened);
        let opaque = if self.formats[0].channels().len() == 3 { 0xff00_0000 } else { 0 };
        for (out, x) in out.as_chunks_mut::<4>().0.iter_mut().zip(self.columns) {
            const ALTERNATE: u64 = 0x0000_ffff_0000_ffff;
            let ([left, right], weights) = ([mixed[x.low], mixed[x.high]], x.fixed_weights().map(u64::from));
            // Two channels at a time, each ending in the third byte of its half.
            let two = |shift: u32| {
                let sum =
                    (left >> shift & ALTERNATE) * weights[0] + (right >> shift & ALTERNATE) * weights[1];
                (sum + 0x0000_8000_0000_8000) >> 16 & 0x0000_00ff_0000_00ff
            };
            let channels = two(0) | two(16) << 8;
            *out = ((channels | channels >> 16) as u32 | opaque).to_le_bytes();
        }
    }
}
