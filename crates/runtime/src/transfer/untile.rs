//! From tiles straight to rows of any packing, in one pass of a kernel.

use std::ops::Range;

use quadrille_kernels::transfer::ConvertArgs;
use quadrille_types::tile;

use super::resolve::resolve;
use super::rows::{Strided, TileArea, cut_at, share};
use crate::kernels::{Kernel, Scratch};
use crate::resource::grow::Grow;
use crate::resource::image::tiles::Tiles;
use crate::resource::image::with_size;
use crate::resource::memory::Line;
use crate::schedule::jobs::Pool;

/// The rows in each share of the work.
const BAND: u32 = 32;
const SIDE: u32 = tile::BLOCK_SIZE;

pub(super) struct Untiler<'a> {
    /// Built for tiles of this format, and for the packing of the rows.
    pub kernel: Kernel<'a, ConvertArgs>,
    /// The texels of a row that it converts together.
    pub step: usize,
    pub tiles: &'a Tiles,
    pub area: TileArea,
    /// Converts a texel as the kernel would.
    pub convert: &'a (dyn Fn(&[u8], &mut [u8]) + Sync),
}

/// The memory of some columns and rows, from the first byte of the row that comes first in it.
struct Window<'a> {
    bytes: &'a mut [u8],
    pitch: usize,
    texel_bytes: usize,
    flipped: bool,
    columns: Range<u32>,
    rows: Range<u32>,
}

impl Window<'_> {
    fn start(&self, y: u32) -> usize {
        (if self.flipped { self.rows.end - 1 - y } else { y - self.rows.start }) as usize * self.pitch
    }

    fn row(&mut self, y: u32) -> &mut [u8] {
        let start = self.start(y);
        &mut self.bytes[start..][..self.columns.len() * self.texel_bytes]
    }
}

impl Untiler<'_> {
    /// The rows must not overlap, and a band of them must be within the reach of the kernel's offsets.
    pub fn suits(area: &TileArea, rows: &Strided<&mut [u8]>) -> bool {
        let apart = (rows.size[0] * rows.texel_bytes..1 << 24).contains(&rows.pitch);
        apart && area.sample.is_none() && area.rect.height >= SIDE
    }

    pub fn run(&self, pool: &Pool, rows: Strided<&mut [u8]>) {
        let Strided { bytes: mut rest, pitch, texel_bytes, size, flipped } = rows;
        let [columns, rows] = [(self.area.rect.x, size[0]), (self.area.rect.y, size[1])]
            .map(|(start, length)| start as u32..start as u32 + length as u32);
        let mut bands: Vec<_> = cut_at(rows, BAND).collect();
        if flipped {
            bands.reverse();
        }
        let bands = bands.into_iter().map(|rows| {
            let length = rest.len().min(rows.len() * pitch);
            (rows, rest.split_off_mut(..length).unwrap_or_default())
        });
        share(pool, size[0] * size[1], bands, |(rows, bytes)| {
            let (mut resolved, mut staged) = (Vec::new(), Vec::new());
            for part in cut_at(columns.clone(), tile::SIZE) {
                let bytes = &mut bytes[(part.start - columns.start) as usize * texel_bytes..];
                let window = Window { bytes, pitch, texel_bytes, flipped, columns: part, rows: rows.clone() };
                self.fill(window, &mut resolved, &mut staged);
            }
        });
    }

    /// Fills a window that lies within one tile.
    fn fill(&self, mut window: Window<'_>, resolved: &mut Vec<Line>, staged: &mut Vec<u8>) {
        let (shape, texel_bytes) = (self.tiles.shape, window.texel_bytes);
        let widen = |span: &Range<u32>, unit: u32| span.start / unit * unit..span.end.next_multiple_of(unit);
        let (columns, rows) = (widen(&window.columns, self.step as u32), widen(&window.rows, SIDE));
        let mut lines = match self.tiles.tile(self.tiles.index_of(self.area.layer, columns.start, rows.start))
        {
            Ok(lines) => &lines[tile::block_of(0, rows.start) * shape.block_lines()..],
            Err(texel) => {
                return with_size!(texel_bytes, N => {
                    let mut converted = [0; N];
                    (self.convert)(&bytemuck::bytes_of(&texel)[..shape.format.bytes()], &mut converted);
                    window.rows.clone().for_each(|y| window.row(y).as_chunks_mut().0.fill(converted));
                });
            }
        };
        if shape.samples > 1 {
            resolved.set_length(
                rows.len() / SIDE as usize * tile::BLOCKS_ACROSS as usize * shape.format.words(),
                Line::default(),
            );
            resolve(shape.format, lines, resolved);
            lines = resolved;
        }
        if (&columns, &rows) == (&window.columns, &window.rows) {
            return self.call(lines, window);
        }
        let pitch = columns.len() * texel_bytes;
        staged.set_length(rows.len() * pitch, 0);
        let (skipped, lowest) = ((window.columns.start - columns.start) as usize * texel_bytes, rows.start);
        self.call(lines, Window { bytes: staged, pitch, texel_bytes, flipped: false, columns, rows });
        for y in window.rows.clone() {
            let row = window.row(y);
            row.copy_from_slice(&staged[(y - lowest) as usize * pitch + skipped..][..row.len()]);
        }
    }

    /// The window has whole steps and whole blocks, and `lines` starts with its lowest row of blocks.
    fn call(&self, lines: &[Line], window: Window<'_>) {
        let (words, block_rows) = (self.tiles.shape.format.words(), window.rows.len() / SIDE as usize);
        let lines = &lines[..block_rows * tile::BLOCKS_ACROSS as usize * words]
            [tile::block_of(window.columns.start, 0) * words..];
        let first_row = window.start(window.rows.start) as u32;
        let bytes = &mut window.bytes
            [..(window.rows.len() - 1) * window.pitch + window.columns.len() * window.texel_bytes];
        let mut args = ConvertArgs {
            source: lines.as_ptr().cast(),
            target: bytes.as_mut_ptr(),
            steps: (window.columns.len() / self.step) as u32,
            block_rows: block_rows as u32,
            first_row,
            pitch: if window.flipped { -(window.pitch as i32) } else { window.pitch as i32 },
        };
        // SAFETY: the kernel reads the window's blocks, which are in `lines`, and writes its rows, which are in `bytes`.
        unsafe { Scratch::default().call(self.kernel, &mut args) };
    }
}
