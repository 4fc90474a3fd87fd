//! Making written texels ready for shaders: see [`quadrille_types::RowLayout`] for the borders of a layer.

use std::ops::Range;

use quadrille_jit::FloatMode;
use quadrille_kernels::texel::host::Packing;
use quadrille_types::{ImageKind, LevelLayout, tile};
use smallvec::SmallVec;

use super::Region;
use super::columns::{put_words, words_of};
use crate::Image;
use crate::resource::image::rows::tile_counts;
use crate::resource::image::{Texels, with_size};

/// Follows every transfer to a region.
pub(super) fn after_write(image: &Image, texels: &mut Texels, region: Region) {
    if let Texels::Rows(rows) = texels {
        let extent = image.desc().level_extent(region.level);
        (region.layer..region.layer + region.layers)
            .for_each(|layer| rows.forget_tiles(region.level, extent, layer, region.rect()));
    }
    make_sampleable(image, texels, region);
}

/// Follows a shader's stores to a region.
pub(crate) fn after_stores(image: &Image, region: Region) {
    after_write(image, &mut image.write(), region);
}

/// Follows the draws to some layers of a level. Only the tiles at the edges concern the borders.
pub(crate) fn after_draws(image: &Image, level: u32, layers: Range<u32>) {
    let (texels, extent) = (&mut *image.write(), image.desc().level_extent(level));
    let whole =
        Region { layer: layers.start, layers: layers.len() as u32, ..Region::level(image.desc(), level) };
    let Texels::Rows(rows) = texels else { return make_sampleable(image, texels, whole) };
    let ([across, down], states) = (tile_counts(extent), rows.tile_states(level, extent));
    let mut drawn = SmallVec::<[Region; 8]>::new();
    for (layer, row) in layers.flat_map(|layer| (0..down).map(move |row| (layer, row))) {
        let step = if row == 0 || row == down - 1 { 1 } else { (across - 1).max(1) };
        for column in (0..across).step_by(step) {
            if std::mem::take(&mut states[(layer as usize * down + row) * across + column].is_drawn) {
                let [x, y] = [column, row].map(|index| index as u32 * tile::SIZE);
                let (width, height) = (tile::SIZE.min(extent.width - x), tile::SIZE.min(extent.height - y));
                drawn.push(Region { level, x, y, layer, width, height, layers: 1 });
            }
        }
    }
    drawn.into_iter().for_each(|region| make_sampleable(image, texels, region));
}

/// Refreshes the border texels that copy some of a region, or resolves the fast clears in a tiled image
/// that shaders fetch from.
fn make_sampleable(image: &Image, texels: &mut Texels, region: Region) {
    let (desc, layers) = (image.original_desc(), region.layer..region.layer + region.layers);
    let rows = match texels {
        Texels::Rows(rows) => rows,
        Texels::Tiles(tiles) => {
            for layer in layers.filter(|_| image.is_fetched()) {
                tiles.tiles_in(layer, region.rect()).for_each(|mut part| part.tile.resolve_fast_clear());
            }
            return;
        }
    };
    let (extent, layout) = (desc.level_extent(region.level), rows.layout.levels[region.level as usize]);
    let size = [extent.width, extent.height].map(|side| side as isize);
    let spans = [(region.x, region.width), (region.y, region.height)]
        .map(|(start, length)| start as isize..(start + length) as isize);
    if spans.iter().zip(size).all(|(span, side)| span.start > 0 && span.end < side) {
        return;
    }
    let mut level = Level { bytes: &mut rows.memory, layout, texel_bytes: desc.format.bytes() };
    for layer in layers {
        if desc.kind == ImageKind::Cube {
            level.layout.offset = layout.offset + (layer - layer % 6) as usize * layout.layer_pitch;
            level.join_face(layer as isize % 6, size[0], &spans, desc.format.into());
        } else {
            level.wrap_around(layer as isize, size, &spans);
        }
    }
}

/// A layer, a column and a row; the last two may be in the border.
type Texel = [isize; 3];

struct Level<'a> {
    bytes: &'a mut [u8],
    layout: LevelLayout,
    texel_bytes: usize,
}

impl Level<'_> {
    fn offset(&self, [layer, x, y]: Texel) -> usize {
        let LevelLayout { offset, row_pitch, layer_pitch } = self.layout;
        let distance = layer * layer_pitch as isize + y * row_pitch as isize + x * self.texel_bytes as isize;
        offset.wrapping_add_signed(distance)
    }

    /// Copies `count` texels between two straight lines, each given by its first two texels.
    fn copy_line(&mut self, from: [Texel; 2], to: [Texel; 2], count: isize) {
        let [[mut from, from_next], [mut to, to_next]] =
            [from, to].map(|line| line.map(|texel| self.offset(texel)));
        let (from_step, to_step) = (from_next.wrapping_sub(from), to_next.wrapping_sub(to));
        with_size!(self.texel_bytes, N in [1, 2, 4, 8, 16] => for _ in 0..count {
            self.bytes.copy_within(from..from + N, to);
            (from, to) = (from.wrapping_add(from_step), to.wrapping_add(to_step));
        });
    }

    /// Copies the written columns and rows that lie at an edge to the border beyond the opposite one.
    fn wrap_around(
        &mut self,
        layer: isize,
        [width, height]: [isize; 2],
        [columns, rows]: &[Range<isize>; 2],
    ) {
        let edges = |span: &Range<isize>, side: isize| {
            [(span.start == 0).then_some([0, side]), (span.end == side).then_some([side - 1, -1])]
                .into_iter()
                .flatten()
        };
        let (first, pitch) = (self.offset([layer, -1, rows.start]), self.layout.row_pitch);
        with_size!(self.texel_bytes, N in [1, 2, 4, 8, 16] => for [from, to] in edges(columns, width) {
            let [from, to] = [from, to].map(|x| (x + 1) as usize * N);
            for row in self.bytes[first..][..rows.len() * pitch].chunks_exact_mut(pitch) {
                row.copy_within(from..from + N, to);
            }
        });
        for ys in edges(rows, height) {
            let corners = edges(columns, width).map(|[_, x]| x..x + 1);
            for span in corners.chain([columns.clone()]) {
                let [from, to] = ys.map(|y| self.offset([layer, span.start, y]));
                self.bytes.copy_within(from..from + span.len() * self.texel_bytes, to);
            }
        }
    }

    /// Copies the written texels at the edges of a face to the borders of its neighbours.
    fn join_face(&mut self, face: isize, side: isize, spans: &[Range<isize>; 2], packing: Packing) {
        let mut edges_touched = [false; 2];
        for axis in 0..2 {
            let (across, along) = (&spans[axis], &spans[1 - axis]);
            let edges =
                [(across.start == 0).then_some([0, -1]), (across.end == side).then_some([side - 1, side])];
            for [inner, outer] in edges.into_iter().flatten() {
                let texel =
                    |at: isize, step: isize| if axis == 0 { [face, at, step] } else { [face, step, at] };
                let steps = [along.start, (along.start + 1).min(side - 1)];
                let borders = steps.map(|step| border_facing(face, across_edge(texel(outer, step), side)));
                self.copy_line(steps.map(|step| texel(inner, step)), borders, along.len() as isize);
                edges_touched[axis] = true;
            }
        }
        if edges_touched == [true; 2] {
            self.average_corners(side, packing);
        }
    }

    fn average_corners(&mut self, side: isize, packing: Packing) {
        let _mode = FloatMode::enter();
        for face in 0..6 {
            for (x, y) in [(-1, -1), (side, -1), (-1, side), (side, side)] {
                let (inner_x, inner_y) = (x.clamp(0, side - 1), y.clamp(0, side - 1));
                let three = [[face, inner_x, inner_y], [face, x, inner_y], [face, inner_x, y]];
                let mean = mean(
                    packing,
                    three.map(|texel| words_of(&self.bytes[self.offset(texel)..][..packing.bytes])),
                );
                let corner = self.offset([face, x, y]);
                put_words(mean, &mut self.bytes[corner..][..packing.bytes]);
            }
        }
    }
}

/// The border texel that lies next to a texel at the edge of a face, on the side of the adjacent `face`.
fn border_facing(face: isize, [adjacent, x, y]: Texel) -> Texel {
    let [across, up, _] = FACES[adjacent as usize];
    let step = |axis: [isize; 3]| (0..3).map(|i| axis[i] * FACES[face as usize][2][i]).sum::<isize>();
    [adjacent, x + step(across), y + step(up)]
}

/// The texel that a cube lacks at a corner is the mean of the three that meet there.
fn mean(packing: Packing, texels: [[u32; 4]; 3]) -> [u32; 4] {
    if packing.is_integer() {
        return texels[0];
    }
    let [a, b, c] = texels.map(|words| packing.decode(words).map(|word| f64::from(f32::from_bits(word))));
    packing.encode(std::array::from_fn(|i| (((a[i] + b[i] + c[i]) / 3.0) as f32).to_bits()))
}

/// For each face, the directions in which its columns and its rows count, and its normal.
const FACES: [[[isize; 3]; 3]; 6] = [
    [[0, 0, -1], [0, -1, 0], [1, 0, 0]],
    [[0, 0, 1], [0, -1, 0], [-1, 0, 0]],
    [[1, 0, 0], [0, 0, 1], [0, 1, 0]],
    [[1, 0, 0], [0, 0, -1], [0, -1, 0]],
    [[1, 0, 0], [0, -1, 0], [0, 0, 1]],
    [[-1, 0, 0], [0, -1, 0], [0, 0, -1]],
];

/// The texel of the adjacent face that a texel of a face's border stands for.
fn across_edge([face, x, y]: Texel, side: isize) -> Texel {
    // In half texels from the cube's centre, folded over the edge.
    let along = [(2 * x + 1 - side).clamp(-side, side), (2 * y + 1 - side).clamp(-side, side), side - 1];
    let axes = FACES[face as usize];
    let point: [isize; 3] = std::array::from_fn(|i| (0..3).map(|axis| axes[axis][i] * along[axis]).sum());
    let onto = |axis: [isize; 3]| (0..3).map(|i| axis[i] * point[i]).sum::<isize>();
    let adjacent = (0..6).max_by_key(|&face| onto(FACES[face][2])).unwrap_or_default();
    let [x, y] = [0, 1].map(|axis| (onto(FACES[adjacent][axis]) + side - 1) / 2);
    [adjacent as isize, x, y]
}
