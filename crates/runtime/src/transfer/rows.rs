//! Rectangles of texels, read and written a row at a time wherever they are stored.
//! Their rows and columns count from their own lower left corner.

use std::ops::Range;

use quadrille_jit::FloatMode;
use quadrille_types::{Rect, tile};

use super::resolve::{pick_sample, resolve};
use super::{PixelLayout, Region};
use crate::resource::grow::{self, Grow};
use crate::resource::image::Texels;
use crate::resource::image::tiles::{Shape, TilePart, Tiles, repeat};
use crate::resource::memory::Line;
use crate::schedule::jobs::Pool;

/// From this many texels, sharing a transfer out gains more than waking the workers costs.
pub(super) const SHARED_FROM: usize = 1 << 16;
/// The rows in each share.
const BAND: usize = 32;
const SIDE: usize = tile::BLOCK_SIZE as usize;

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

impl Strided<&[u8]> {
    /// Copies the rows to as many of the same length.
    pub fn copy_to(&self, to: Strided<&mut [u8]>) {
        const CHUNK: usize = 64;
        let length = self.size[0] * self.texel_bytes;
        for y in 0..self.size[1] {
            let (row, start) =
                (&self.bytes[self.turned(y) * self.pitch..][..length], to.turned(y) * to.pitch);
            let out = &mut to.bytes[start..][..length];
            // A row of a small patch is not worth a call.
            if (CHUNK..=2 * CHUNK).contains(&length) {
                out[..CHUNK].copy_from_slice(&row[..CHUNK]);
                out[length - CHUNK..].copy_from_slice(&row[length - CHUNK..]);
            } else {
                out.copy_from_slice(row);
            }
        }
    }
}

/// The first byte of a rectangle of an image that is stored in rows, and how it goes on.
fn in_rows(
    rows: &crate::resource::image::rows::Rows,
    level: u32,
    layer: u32,
    rect: Rect,
) -> (usize, Strided<()>) {
    let start = rows.offset(level, layer, rect.x as u32, rect.y as u32);
    (start, Strided::upright(rows.layout.levels[level as usize].row_pitch, rows.format.bytes(), rect))
}

/// A rectangle of one layer of a tiled image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TileArea {
    pub layer: u32,
    pub rect: Rect,
    /// With `None`, samples are resolved when they are read, and all are written.
    pub sample: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Strided(Strided<&'a [u8]>),
    Tiles(&'a Tiles, TileArea),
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
            Texels::Tiles(tiles) => Source::Tiles(tiles, TileArea { layer, rect, sample: None }),
        }
    }

    pub fn of_sample(self, sample: Option<u32>) -> Self {
        match self {
            Source::Tiles(tiles, area) => Source::Tiles(tiles, TileArea { sample, ..area }),
            rows => rows,
        }
    }

    /// A row, with its samples resolved. `cache` serves this source alone.
    pub fn row<'s>(&'s self, y: usize, cache: &'s mut RowCache) -> &'s [u8] {
        match self {
            Source::Strided(rows) => {
                &rows.bytes[rows.turned(y) * rows.pitch..][..rows.size[0] * rows.texel_bytes]
            }
            Source::Tiles(tiles, area) => cache.row(tiles, area, area.rect.y as u32 + y as u32),
        }
    }
}

/// The row of blocks that was last read from tiles, in row order.
#[derive(Default)]
pub(super) struct RowCache {
    first_row: Option<u32>,
    texels: Vec<u8>,
    resolved: Vec<Line>,
}

impl RowCache {
    fn row(&mut self, tiles: &Tiles, area: &TileArea, y: u32) -> &[u8] {
        let (x, width) = (area.rect.x as u32, area.rect.width);
        if area.rect.height == 1 && tiles.shape.samples == 1 {
            return self.lone_row(tiles, area.layer, x..x + width, y);
        }
        let [left, bottom] = [x, y].map(|pixel| pixel - pixel % tile::BLOCK_SIZE);
        let (right, bytes) = ((x + width).next_multiple_of(tile::BLOCK_SIZE), tiles.shape.format.bytes());
        let pitch = (right - left) as usize * bytes;
        if self.first_row.replace(bottom) != Some(bottom) {
            self.texels.set_length(SIDE * pitch, 0);
            self.read_blocks(tiles, area, left..right, bottom);
        }
        &self.texels[(y - bottom) as usize * pitch + (x - left) as usize * bytes..][..width as usize * bytes]
    }

    /// Reads a row without the three others of its blocks.
    fn lone_row(&mut self, tiles: &Tiles, layer: u32, columns: Range<u32>, y: u32) -> &[u8] {
        let bytes = tiles.shape.format.bytes();
        self.texels.set_length(columns.len() * bytes, 0);
        for part in cut_at(columns.clone(), tile::SIZE) {
            let out = &mut self.texels[(part.start - columns.start) as usize * bytes..][..part.len() * bytes];
            match tiles.tile(tiles.index_of(layer, part.start, y)) {
                Ok(lines) => tiles.shape.read_row(lines, 0, part.start, y, out),
                Err(texel) => repeat(texel, bytes, out),
            }
        }
        &self.texels
    }

    fn read_blocks(&mut self, tiles: &Tiles, area: &TileArea, mut columns: Range<u32>, y: u32) {
        let (shape, bytes) = (tiles.shape, tiles.shape.format.bytes());
        let mut rows = self.texels.chunks_exact_mut(columns.len() * bytes);
        let mut rows: [&mut [u8]; SIDE] = std::array::from_fn(|_| rows.next().unwrap_or_default());
        while !columns.is_empty() {
            let x = columns.start;
            let width = (tile::SIZE - x % tile::SIZE).min(columns.end - x) as usize;
            let mut parts = rows.each_mut().map(|row| row.split_off_mut(..width * bytes).unwrap_or_default());
            match tiles.tile(tiles.index_of(area.layer, x, y)) {
                Err(texel) => parts.into_iter().for_each(|part| repeat(texel, bytes, part)),
                Ok(lines) => {
                    let mut lines = &lines[tile::block_of(x, y) * shape.block_lines()..];
                    if shape.samples > 1 {
                        self.resolved.set_length(width / SIDE * shape.format.words(), Line::default());
                        match area.sample {
                            Some(sample) => pick_sample(shape, sample, lines, &mut self.resolved),
                            None => resolve(shape.format, lines, &mut self.resolved),
                        }
                        lines = &self.resolved;
                    }
                    Shape { samples: 1, ..shape }.store_tile(lines, &mut parts);
                }
            }
            columns.start += width as u32;
        }
    }
}

pub(super) enum Sink<'a> {
    Strided(Strided<&'a mut [u8]>),
    Tiles(&'a mut Tiles, TileArea),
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
            Texels::Tiles(tiles) => Sink::Tiles(tiles, TileArea { layer, rect, sample: None }),
        }
    }

    pub fn of_sample(self, sample: Option<u32>) -> Self {
        match self {
            Sink::Tiles(tiles, area) => Sink::Tiles(tiles, TileArea { sample, ..area }),
            rows => rows,
        }
    }

    pub fn texels(&self) -> usize {
        match self {
            Sink::Strided(rows) => rows.size[0] * rows.size[1],
            Sink::Tiles(_, area) => area.rect.width as usize * area.rect.height as usize,
        }
    }

    /// Calls `fill(y, row, spare)` for every row, which then goes to every sample. `spare` is
    /// working memory that lasts for a run of rows.
    pub fn fill<Spare: Default>(self, pool: &Pool, fill: impl Fn(usize, &mut [u8], &mut Spare) + Sync) {
        match self {
            Sink::Strided(rows) => fill_strided(pool, rows, fill),
            Sink::Tiles(tiles, area) => fill_tiles(pool, tiles, area, fill),
        }
    }
}

/// The parts of a span between the multiples of `size`.
pub(super) fn cut_at(
    span: Range<u32>,
    size: u32,
) -> impl DoubleEndedIterator<Item = Range<u32>> + ExactSizeIterator {
    (span.start / size..span.end.div_ceil(size))
        .map(move |i| span.start.max(i * size)..span.end.min((i + 1) * size))
}

/// Works through `items`, on all cores if they come to many texels.
pub(super) fn share<I: Iterator + Send>(pool: &Pool, texels: usize, items: I, work: impl Fn(I::Item) + Sync) {
    let work = |item| {
        let _mode = FloatMode::enter();
        work(item);
    };
    if texels < SHARED_FROM { items.for_each(work) } else { pool.for_each(items, work) }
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
    TileArea { layer, rect, sample }: TileArea,
    fill: impl Fn(usize, &mut [u8], &mut Spare) + Sync,
) {
    let shape = tiles.shape;
    let mut touched: Vec<TilePart> = tiles.tiles_in(layer, rect).collect();
    let bands = touched.chunk_by_mut(|left, right| left.rect.y == right.rect.y);
    share(pool, rect.width as usize * rect.height as usize, bands, |band| {
        let bytes = shape.format.bytes();
        let pitch = rect.width as usize * bytes;
        let (mut texels, mut spare) = (grow::zeros(SIDE * pitch), Spare::default());
        for TilePart { whole, tile, .. } in band.iter_mut() {
            if *whole && sample.is_none() {
                *tile.cleared = None;
            }
            tile.resolve_fast_clear();
        }
        let mut remaining = band[0].rect.y as u32..band[0].rect.y as u32 + band[0].rect.height;
        while !remaining.is_empty() {
            let y = remaining.start;
            let count = (SIDE - y as usize % SIDE).min(remaining.len());
            for (i, row) in texels.chunks_exact_mut(pitch).take(count).enumerate() {
                fill(y as usize + i - rect.y as usize, row, &mut spare);
            }
            for TilePart { rect: part, tile, .. } in band.iter_mut() {
                let (start, length) = ((part.x - rect.x) as usize * bytes, part.width as usize * bytes);
                let rows: [_; SIDE] = std::array::from_fn(|i| &texels[i * pitch + start..][..length]);
                write_rows(shape, sample, tile.lines, part.x as u32, y, &rows[..count]);
            }
            remaining.start += count as u32;
        }
    });
}

/// Writes rows within one row of a tile's blocks to one sample, or to all.
fn write_rows(shape: Shape, sample: Option<u32>, lines: &mut [Line], x: u32, y: u32, rows: &[&[u8]]) {
    if shape.samples == 1 && (x | y).is_multiple_of(tile::BLOCK_SIZE) {
        return shape.load_tile(&mut lines[tile::block_of(x, y) * shape.block_lines()..], rows);
    }
    for (row, y) in rows.iter().zip(y..) {
        sample
            .map_or(0..shape.samples, |sample| sample..sample + 1)
            .for_each(|sample| shape.write_row(lines, sample, x, y, row));
    }
}
