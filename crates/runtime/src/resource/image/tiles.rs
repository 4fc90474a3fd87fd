//! Images stored tile by tile, as kernels draw to them: see [`quadrille_types::tile`].

use quadrille_types::{Format, ImageDesc, Rect, tile};

use crate::Error;
use crate::resource::grow;
use crate::resource::memory::{Line, Memory};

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
    pub fn resolve_fast_clear(&mut self) {
        if let Some(texel) = self.cleared.take() {
            self.shape.fill(self.lines, texel);
        }
    }
}

/// The pixels that a rectangle has in one tile.
pub(crate) struct TilePart<'a> {
    pub rect: Rect,
    /// Whether they are all that the image has there.
    pub whole: bool,
    pub tile: TileMut<'a>,
}

/// Whole tiles, row by row and layer by layer.
pub(crate) struct Tiles {
    pub shape: Shape,
    pub across: usize,
    /// The tiles in each layer.
    pub per_layer: usize,
    bounds: Rect,
    memory: Memory,
    cleared: Vec<Option<Words>>,
}

impl Tiles {
    pub fn new(desc: &ImageDesc, allocate: impl Fn(usize) -> Result<Memory, Error>) -> Result<Tiles, Error> {
        let shape = Shape { format: desc.format, samples: desc.samples };
        let across = desc.extent.width.div_ceil(tile::SIZE) as usize;
        let per_layer = across * desc.extent.height.div_ceil(tile::SIZE) as usize;
        let count = per_layer * desc.extent.layers as usize;
        let memory = allocate(Tiles::bytes(desc))?;
        let bounds = Rect::sized(desc.extent.width, desc.extent.height);
        Ok(Tiles {
            shape,
            across,
            per_layer,
            bounds,
            memory,
            cleared: grow::catch(|| Ok(grow::filled(Some([0; 4]), count)))?,
        })
    }

    pub fn bytes(desc: &ImageDesc) -> usize {
        let counts = [
            desc.extent.width.div_ceil(tile::SIZE),
            desc.extent.height.div_ceil(tile::SIZE),
            desc.extent.layers,
        ];
        let tile = Shape { format: desc.format, samples: desc.samples }.tile_lines() * size_of::<Line>();
        counts.into_iter().fold(tile, |bytes, count| bytes * count as usize)
    }

    /// The index of the tile that holds a pixel.
    pub fn index_of(&self, layer: u32, x: u32, y: u32) -> usize {
        layer as usize * self.per_layer + (y / tile::SIZE) as usize * self.across + (x / tile::SIZE) as usize
    }

    /// A tile's lines, or the one texel that fills it.
    pub fn tile(&self, index: usize) -> Result<&[Line], Words> {
        let length = self.shape.tile_lines();
        self.cleared[index]
            .map_or_else(|| Ok(&bytemuck::cast_slice(&self.memory)[index * length..][..length]), Err)
    }

    pub fn tiles_mut(&mut self) -> impl ExactSizeIterator<Item = TileMut<'_>> + Send {
        let shape = self.shape;
        let tiles = bytemuck::cast_slice_mut(&mut self.memory).chunks_exact_mut(shape.tile_lines());
        tiles.zip(&mut self.cleared).map(move |(lines, cleared)| TileMut { shape, lines, cleared })
    }

    /// The lines of all tiles, and what each is cleared to.
    pub fn parts_mut(&mut self) -> (&mut [Line], &mut [Option<Words>]) {
        (bytemuck::cast_slice_mut(&mut self.memory), &mut self.cleared)
    }

    /// Where the first tile starts.
    pub fn address(&self) -> usize {
        self.memory.as_ptr().expose_provenance()
    }

    /// The tiles that a rectangle of a layer touches, row by row.
    pub fn tiles_in(&mut self, layer: u32, rect: Rect) -> impl Iterator<Item = TilePart<'_>> + Send {
        let (across, per_layer, bounds) = (self.across, self.per_layer, self.bounds);
        self.tiles_mut().skip(layer as usize * per_layer).take(per_layer).enumerate().filter_map(
            move |(index, tile)| {
                let [x, y] = [index % across, index / across].map(|tiles| (tiles as u32 * tile::SIZE) as i32);
                let all = Rect { x, y, width: tile::SIZE, height: tile::SIZE }.intersect(bounds);
                let rect = all.intersect(rect);
                (!rect.is_empty()).then_some(TilePart { rect, whole: rect == all, tile })
            },
        )
    }
}

/// Fills a row with a texel of `bytes` bytes.
pub(crate) fn repeat(texel: Words, bytes: usize, out: &mut [u8]) {
    let pattern: [u8; 16] = std::array::from_fn(|i| bytemuck::bytes_of(&texel)[i & (bytes - 1)]);
    let (whole, rest) = out.as_chunks_mut::<16>();
    whole.fill(pattern);
    rest.copy_from_slice(&pattern[..rest.len()]);
}
