//! Images stored tile by tile, as kernels draw to them: see [`quadrille_types::tile`].

use quadrille_types::{Format, ImageDesc, tile};

use crate::Error;
use crate::memory::{Line, Memory};

/// The words of one texel, as far as its format has them.
pub(crate) type Words = [u32; 4];

/// What a tile holds for each block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub format: Format,
    pub samples: u32,
}

impl Shape {
    pub fn block_lines(self) -> usize {
        self.samples as usize * self.format.words()
    }

    pub fn tile_lines(self) -> usize {
        tile::BLOCKS * self.block_lines()
    }

    /// Sets every sample of whole blocks to `texel`.
    pub fn fill(self, lines: &mut [Line], texel: Words) {
        match self.format.words() {
            1 => lines.fill(Line([texel[0]; 16])),
            words => lines.iter_mut().enumerate().for_each(|(i, line)| *line = Line([texel[i % words]; 16])),
        }
    }

    /// Copies texels of one tile from `(x, y)` rightwards into row order.
    pub fn read_row(self, lines: &[Line], sample: u32, x: u32, y: u32, out: &mut [u8]) {
        let (bytes, first) = (self.format.bytes(), self.first_line(sample, x, y));
        let mut done = 0;
        if bytes == 4 && x.is_multiple_of(tile::BLOCK_SIZE) {
            let (lane, groups) = (tile::lane_of(0, y), out.as_chunks_mut::<16>().0);
            done = groups.len() * 4;
            for (out, Line(words)) in groups.iter_mut().zip(lines[first..].iter().step_by(self.block_lines())) {
                *out = bytemuck::cast([words[lane], words[lane + 1], words[lane + 4], words[lane + 5]]);
            }
        }
        for (out, x) in out.chunks_exact_mut(bytes).zip(x..).skip(done) {
            let lines = &lines[self.first_line(sample, x, y)..];
            for (out, Line(words)) in out.chunks_mut(4).zip(lines) {
                let word = words[tile::lane_of(x, y)].to_le_bytes();
                match out {
                    [a] => *a = word[0],
                    [a, b] => [*a, *b] = [word[0], word[1]],
                    _ => out.copy_from_slice(&word),
                }
            }
        }
    }

    /// The inverse of [`Shape::read_row`].
    pub fn write_row(self, lines: &mut [Line], sample: u32, x: u32, y: u32, texels: &[u8]) {
        let (bytes, first) = (self.format.bytes(), self.first_line(sample, x, y));
        let mut done = 0;
        if bytes == 4 && x.is_multiple_of(tile::BLOCK_SIZE) {
            let (lane, groups) = (tile::lane_of(0, y), texels.as_chunks::<16>().0);
            done = groups.len() * 4;
            for (group, Line(words)) in groups.iter().zip(lines[first..].iter_mut().step_by(self.block_lines())) {
                [words[lane], words[lane + 1], words[lane + 4], words[lane + 5]] = bytemuck::cast(*group);
            }
        }
        for (texel, x) in texels.chunks_exact(bytes).zip(x..).skip(done) {
            let lines = &mut lines[self.first_line(sample, x, y)..];
            for (part, Line(words)) in texel.chunks(4).zip(lines) {
                words[tile::lane_of(x, y)] = match *part {
                    [a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
                    [a, b] => u16::from_le_bytes([a, b]).into(),
                    _ => part[0].into(),
                };
            }
        }
    }

    fn first_line(self, sample: u32, x: u32, y: u32) -> usize {
        tile::block_of(x, y) * self.block_lines() + sample as usize * self.format.words()
    }
}

/// One tile of an image.
pub(crate) struct TileMut<'a> {
    pub shape: Shape,
    pub lines: &'a mut [Line],
    /// While set, every sample holds this texel, whatever `lines` says.
    pub cleared: &'a mut Option<Words>,
}

impl TileMut<'_> {
    /// Makes `lines` true.
    pub fn settle(&mut self) {
        if let Some(texel) = self.cleared.take() {
            self.shape.fill(self.lines, texel);
        }
    }
}

/// Whole tiles, row by row.
pub(crate) struct Tiles {
    pub shape: Shape,
    pub across: usize,
    memory: Memory,
    cleared: Vec<Option<Words>>,
}

impl Tiles {
    pub fn new(desc: &ImageDesc, allocate: impl Fn(usize) -> Result<Memory, Error>) -> Result<Tiles, Error> {
        let shape = Shape { format: desc.format, samples: desc.samples };
        let across = desc.extent.width.div_ceil(tile::SIZE) as usize;
        let count = across * desc.extent.height.div_ceil(tile::SIZE) as usize;
        let memory = allocate(count * shape.tile_lines() * size_of::<Line>())?;
        Ok(Tiles { shape, across, memory, cleared: vec![Some([0; 4]); count] })
    }

    /// The index of the tile that holds a pixel.
    pub fn index_of(&self, x: u32, y: u32) -> usize {
        (y / tile::SIZE) as usize * self.across + (x / tile::SIZE) as usize
    }

    /// A tile's lines, or the one texel that fills it.
    pub fn tile(&self, index: usize) -> Result<&[Line], Words> {
        let length = self.shape.tile_lines();
        self.cleared[index].map_or_else(|| Ok(&bytemuck::cast_slice(&self.memory)[index * length..][..length]), Err)
    }

    pub fn tiles_mut(&mut self) -> impl ExactSizeIterator<Item = TileMut<'_>> + Send {
        let shape = self.shape;
        let tiles = bytemuck::cast_slice_mut(&mut self.memory).chunks_exact_mut(shape.tile_lines());
        tiles.zip(&mut self.cleared).map(move |(lines, cleared)| TileMut { shape, lines, cleared })
    }

    pub fn tile_mut(&mut self, index: usize) -> TileMut<'_> {
        let length = self.shape.tile_lines();
        let lines = &mut bytemuck::cast_slice_mut(&mut self.memory)[index * length..][..length];
        TileMut { shape: self.shape, lines, cleared: &mut self.cleared[index] }
    }

    pub fn read_row(&self, sample: u32, x: u32, y: u32, out: &mut [u8]) {
        let bytes = self.shape.format.bytes();
        for (x, range) in spans(x, out.len(), bytes) {
            match self.tile(self.index_of(x, y)) {
                Ok(lines) => self.shape.read_row(lines, sample, x, y, &mut out[range]),
                Err(texel) => repeat(texel, bytes, &mut out[range]),
            }
        }
    }

    pub fn write_row(&mut self, sample: u32, x: u32, y: u32, texels: &[u8]) {
        for (x, range) in spans(x, texels.len(), self.shape.format.bytes()) {
            let mut tile = self.tile_mut(self.index_of(x, y));
            tile.settle();
            tile.shape.write_row(tile.lines, sample, x, y, &texels[range]);
        }
    }
}

/// Fills a row with a texel of `bytes` bytes.
pub(crate) fn repeat(texel: Words, bytes: usize, out: &mut [u8]) {
    let pattern: [u8; 16] = std::array::from_fn(|i| bytemuck::bytes_of(&texel)[i & (bytes - 1)]);
    let (whole, rest) = out.as_chunks_mut::<16>();
    whole.fill(pattern);
    rest.copy_from_slice(&pattern[..rest.len()]);
}

/// Splits `length` bytes of a row from column `x` at the tiles' edges: each part's column and bytes.
fn spans(mut x: u32, length: usize, bytes: usize) -> impl Iterator<Item = (u32, std::ops::Range<usize>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let texels = tile::SIZE - x % tile::SIZE;
        let span = (x, start..length.min(start + texels as usize * bytes));
        (x, start) = (x + texels, span.1.end);
        (!span.1.is_empty()).then_some(span)
    })
}
