//! Rectangles of texels, read and written a row at a time wherever they are stored.
//! Their rows and columns count from their own lower left corner.

use quadrille_codegen::backend::FloatMode;
use quadrille_types::Rect;

use super::average::average;
use super::{PixelLayout, Region};
use crate::image::Texels;
use crate::image::tiles::{TilePart, Tiles};
use crate::pool::Pool;

/// From this many texels, sharing a transfer out gains more than waking the workers costs.
const SHARED_FROM: usize = 1 << 16;
/// The rows in each share.
const BAND: usize = 32;

/// Rows at even distances in memory.
#[derive(Clone, Copy)]
pub(super) struct Strided<Bytes> {
    /// From the start of the first row in memory.
    pub bytes: Bytes,
    pub pitch: usize,
    pub texel_bytes: usize,
    pub size: [usize; 2],
    /// Whether the first row in memory is the highest.
    pub flipped: bool,
}

impl Strided<()> {
    fn client(layout: PixelLayout, region: Region) -> Self {
        let size = [region.width as usize, region.height as usize];
        let (pitch, texel_bytes) = (layout.row_stride, layout.format.bytes());
        Strided { bytes: (), pitch, texel_bytes, size, flipped: layout.flipped }
    }

    pub fn upright(pitch: usize, texel_bytes: usize, rect: Rect) -> Self {
        Strided {
            bytes: (),
            pitch,
            texel_bytes,
            size: [rect.width as usize, rect.height as usize],
            flipped: false,
        }
    }

    pub fn over<Bytes>(self, bytes: Bytes) -> Strided<Bytes> {
        let Strided { pitch, texel_bytes, size, flipped, .. } = self;
        Strided { bytes, pitch, texel_bytes, size, flipped }
    }
}

impl<Bytes> Strided<Bytes> {
    /// Between a row's number and its place in memory, either way.
    fn turned(&self, row: usize) -> usize {
        if self.flipped { self.size[1] - 1 - row } else { row }
    }
}

/// The first byte of a rectangle of an image that is stored in rows, and how it goes on.
fn in_rows(rows: &crate::image::rows::Rows, level: u32, layer: u32, rect: Rect) -> (usize, Strided<()>) {
    let start = rows.offset(level, layer, rect.x as u32, rect.y as u32);
    (start, Strided::upright(rows.layout.levels[level as usize].row_pitch, rows.format.bytes(), rect))
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Strided(Strided<&'a [u8]>),
    Tiles(&'a Tiles, Rect),
}

impl<'a> Source<'a> {
    pub fn client(data: &'a [u8], layout: PixelLayout, region: Region, layer: u32) -> Self {
        Source::Strided(Strided::client(layout, region).over(&data[layer as usize * layout.layer_stride..]))
    }

    pub fn image(texels: &'a Texels, level: u32, layer: u32, rect: Rect) -> Self {
        match texels {
            Texels::Rows(rows) => {
                let (start, strided) = in_rows(rows, level, layer, rect);
                Source::Strided(strided.over(&rows.memory[start..]))
            }
            Texels::Tiles(tiles) => Source::Tiles(tiles, rect),
        }
    }

    /// A row, with its samples resolved. `spare` holds it if it is not in row order already.
    pub fn row<'s>(&'s self, y: usize, spare: &'s mut Vec<u8>) -> &'s [u8] {
        let (tiles, rect) = match self {
            Source::Strided(rows) => {
                return &rows.bytes[rows.turned(y) * rows.pitch..][..rows.size[0] * rows.texel_bytes];
            }
            Source::Tiles(tiles, rect) => (tiles, rect),
        };
        let length = rect.width as usize * tiles.shape.format.bytes();
        let read =
            |sample, out: &mut [u8]| tiles.read_row(sample, rect.x as u32, rect.y as u32 + y as u32, out);
        if !tiles.shape.averages() {
            spare.resize(length, 0);
            read(0, spare);
            return spare;
        }
        spare.resize(5 * length, 0);
        let (resolved, samples) = spare.split_at_mut(length);
        samples.chunks_exact_mut(length).zip(0..).for_each(|(out, sample)| read(sample, out));
        average(tiles.shape.format, std::array::from_fn(|i| &samples[i * length..][..length]), resolved);
        resolved
    }
}

pub(super) enum Sink<'a> {
    Strided(Strided<&'a mut [u8]>),
    Tiles(&'a mut Tiles, Rect),
}

impl<'a> Sink<'a> {
    pub fn client(data: &'a mut [u8], layout: PixelLayout, region: Region, layer: u32) -> Self {
        Sink::Strided(Strided::client(layout, region).over(&mut data[layer as usize * layout.layer_stride..]))
    }

    pub fn image(texels: &'a mut Texels, level: u32, layer: u32, rect: Rect) -> Self {
        match texels {
            Texels::Rows(rows) => {
                let (start, strided) = in_rows(rows, level, layer, rect);
                Sink::Strided(strided.over(&mut rows.memory[start..]))
            }
            Texels::Tiles(tiles) => Sink::Tiles(tiles, rect),
        }
    }

    /// Calls `fill(y, row, spare)` for every row, which then goes to every sample. `spare` is
    /// working memory that lasts for a run of rows.
    pub fn fill<Spare: Default>(self, pool: &Pool, fill: impl Fn(usize, &mut [u8], &mut Spare) + Sync) {
        match self {
            Sink::Strided(rows) => fill_strided(pool, rows, fill),
            Sink::Tiles(tiles, rect) => fill_tiles(pool, tiles, rect, fill),
        }
    }
}

/// Works through `items`, on all cores if they come to many texels.
pub(super) fn share<I: Iterator + Send>(pool: &Pool, texels: usize, items: I, work: impl Fn(I::Item) + Sync) {
    let work = |item| {
        let _mode = FloatMode::enter();
        work(item);
    };
    if texels < SHARED_FROM { items.for_each(work) } else { pool.for_each(items, |_, item| work(item)) }
}

fn fill_strided<Spare: Default>(
    pool: &Pool,
    rows: Strided<&mut [u8]>,
    fill: impl Fn(usize, &mut [u8], &mut Spare) + Sync,
) {
    let Strided { bytes, pitch, texel_bytes, size: [width, height], flipped } = rows;
    let (length, order) =
        (width * texel_bytes, Strided { bytes: (), pitch, texel_bytes, size: rows.size, flipped });
    let bytes = &mut bytes[..(height - 1) * pitch + length];
    // Rows that overlap are written in order.
    let alone = pitch < length || width * height < SHARED_FROM;
    let (band_rows, band_bytes) =
        if alone { (height, bytes.len()) } else { (BAND, pitch.saturating_mul(BAND)) };
    share(pool, width * height, bytes.chunks_mut(band_bytes).enumerate(), |(band, bytes)| {
        let mut spare = Spare::default();
        for (i, row) in (band * band_rows..height).take(band_rows).enumerate() {
            fill(order.turned(row), &mut bytes[i * pitch..][..length], &mut spare);
        }
    });
}

fn fill_tiles<Spare: Default>(
    pool: &Pool,
    tiles: &mut Tiles,
    rect: Rect,
    fill: impl Fn(usize, &mut [u8], &mut Spare) + Sync,
) {
    let shape = tiles.shape;
    let mut touched: Vec<TilePart> = tiles.tiles_in(rect).collect();
    let bands = touched.chunk_by_mut(|left, right| left.rect.y == right.rect.y);
    share(pool, rect.width as usize * rect.height as usize, bands, |band| {
        let bytes = shape.format.bytes();
        let (mut row, mut spare) = (vec![0; rect.width as usize * bytes], Spare::default());
        for TilePart { whole, tile, .. } in band.iter_mut() {
            if *whole {
                *tile.cleared = None;
            }
            tile.settle();
        }
        for y in (band[0].rect.y..).take(band[0].rect.height as usize) {
            fill((y - rect.y) as usize, &mut row, &mut spare);
            for TilePart { rect: part, tile, .. } in band.iter_mut() {
                let texels = &row[(part.x - rect.x) as usize * bytes..][..part.width as usize * bytes];
                for sample in 0..shape.samples {
                    shape.write_row(tile.lines, sample, part.x as u32, y as u32, texels);
                }
            }
        }
    });
}
