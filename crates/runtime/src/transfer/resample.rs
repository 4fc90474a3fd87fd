//! Scaling a rectangle with the nearest or the linear filter.

use quadrille_kernels::texel::host::Packing;
use quadrille_types::Format;
use wide::{f32x4, i16x8, u8x16, u16x8, u32x4};

use super::average::is_bytewise;
use super::columns::{decode_row, encode_row};
use super::convert::Converter;
use super::rows::{RowCache, Sink, Source};
use crate::Device;
use crate::resource::grow::Grow;
use crate::resource::image::with_size;
use crate::schedule::jobs::Pool;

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
}

/// Fills `sink` from these columns and rows of `source`, whose texels have `bytes` bytes.
pub(super) fn nearest(
    device: &Device,
    source: &Source<'_>,
    bytes: usize,
    at: [&[usize]; 2],
    converter: &Converter,
    sink: Sink<'_>,
) {
    let ([columns, rows], convert) = (at, converter.for_rows(device, sink.texels()));
    sink.fill(device.pool(), |y, out, (cache, picked): &mut (RowCache, Vec<u8>)| {
        let row = source.row(rows[y], cache);
        if converter.is_copy() {
            return pick(row, bytes, columns, out);
        }
        picked.set_length(columns.len() * bytes, 0);
        pick(row, bytes, columns, picked);
        convert(picked, out);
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
}

impl Linear<'_> {
    pub fn layer(&self, pool: &Pool, source: &Source<'_>, sink: Sink<'_>) {
        let [from, to] = self.formats;
        let same_bytes = |format: Format| is_bytewise(format) && format.bytes() == 4;
        if same_bytes(from) && same_bytes(to) {
            return self.layer_of_bytes(pool, source, sink);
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

    /// Four bytes to four bytes, in 16-bit fixed point: first between rows, then between columns.
    fn layer_of_bytes(&self, pool: &Pool, source: &Source<'_>, sink: Sink<'_>) {
        let fours = self.columns.chunks(4).map(|four| [0, 1, 2, 3].map(|i| four[i % four.len()]));
        let pairs =
            |four: [Between; 4]| [ColumnPair::new(four[0], four[1]), ColumnPair::new(four[2], four[3])];
        let columns: Vec<[ColumnPair; 2]> = fours.map(pairs).collect();
        let opaque = u32x4::splat(if self.formats[0].channels().len() == 3 { 0xff00_0000 } else { 0 });
        sink.fill(pool, |y, out, ([low, high], mixed): &mut ([RowCache; 2], Vec<u64>)| {
            let y = self.rows[y];
            let (low, high, weight) =
                (source.row(y.low, low), source.row(y.high, high), (y.weight * 256.0 + 0.5) as u16);
            mixed.set_length(low.len() / 4, 0);
            for (mixed, (&low, &high)) in
                bytemuck::cast_slice_mut::<_, u16>(mixed).iter_mut().zip(low.iter().zip(high))
            {
                *mixed = u16::from(low) * (256 - weight) + u16::from(high) * weight;
            }
            let four = |[a, b]: &[ColumnPair; 2]| -> [u8; 16] {
                let bytes = u8x16::narrow_i16x8(a.mix(mixed), b.mix(mixed));
                bytemuck::cast(bytemuck::cast::<_, u32x4>(bytes) | opaque)
            };
            let (groups, rest) = out.as_chunks_mut();
            groups.iter_mut().zip(&columns).for_each(|(out, columns)| *out = four(columns));
            rest.copy_from_slice(&four(&columns[columns.len() - 1])[..rest.len()]);
        });
    }
}

/// Two [`Between`]s, for texels of four 16-bit channels.
struct ColumnPair {
    low: [usize; 2],
    high: [usize; 2],
    /// Of `high`, for each channel.
    weights: u16x8,
}

impl ColumnPair {
    fn new(a: Between, b: Between) -> ColumnPair {
        let weights = bytemuck::cast([a, b].map(|column| [(column.weight * 65535.0) as u16; 4]));
        ColumnPair { low: [a.low, b.low], high: [a.high, b.high], weights }
    }

    /// From channels in 256ths, to whole ones.
    #[inline]
    fn mix(&self, texels: &[u64]) -> i16x8 {
        let load = |[a, b]: [usize; 2]| bytemuck::cast::<_, u16x8>([texels[a], texels[b]]);
        let sum = load(self.low).mul_keep_high(!self.weights) + load(self.high).mul_keep_high(self.weights);
        bytemuck::cast((sum + u16x8::splat(129)) >> 8u32)
    }
}
