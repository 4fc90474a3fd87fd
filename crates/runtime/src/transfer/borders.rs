//! Keeping the texels around each layer true: see [`RowLayout`].

use quadrille_jit::FloatMode;
use quadrille_kernels::texel::host::Packing;
use quadrille_types::{ImageDesc, ImageKind, LevelLayout, RowLayout};

use super::Region;
use super::columns::{put_words, words_of};
use crate::resource::image::Texels;
use crate::resource::image::with_size;

/// Refreshes the borders that depend on a region.
pub(super) fn after_write(desc: &ImageDesc, texels: &mut Texels, region: Region) {
    let Texels::Rows(rows) = texels else { return };
    let extent = desc.level_extent(region.level);
    let inner = |start, size, limit| start > 0 && start + size < limit;
    if inner(region.x, region.width, extent.width) && inner(region.y, region.height, extent.height) {
        return;
    }
    // A cube's faces are refreshed together.
    let layers = if desc.kind == ImageKind::Cube { 1 } else { region.layers };
    for layer in region.layer..region.layer + layers {
        refresh_borders(desc, &rows.layout, &mut rows.memory, region.level, layer);
    }
}

/// To be called whenever a layer's outermost texels may have changed, before it is sampled.
pub(crate) fn refresh_borders(
    desc: &ImageDesc,
    layout: &RowLayout,
    bytes: &mut [u8],
    level: u32,
    layer: u32,
) {
    let extent = desc.level_extent(level);
    let mut level = Level { bytes, layout: layout.levels[level as usize], texel_bytes: desc.format.bytes() };
    if desc.kind == ImageKind::Cube {
        level.join_faces(extent.width as isize, desc.format.into());
    } else {
        level.wrap_around(layer as isize, extent.width as isize, extent.height as isize);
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

    fn wrap_around(&mut self, layer: isize, width: isize, height: isize) {
        let column = |x| [[layer, x, 0], [layer, x, 1]];
        self.copy_line(column(0), column(width), height);
        self.copy_line(column(width - 1), column(-1), height);
        for (from, to) in [(0, height), (height - 1, -1)] {
            let [from, to] = [from, to].map(|y| self.offset([layer, -1, y]));
            self.bytes.copy_within(from..from + (width as usize + 2) * self.texel_bytes, to);
        }
    }

    fn join_faces(&mut self, side: isize, packing: Packing) {
        let _mode = FloatMode::enter();
        let second = (side - 1).min(1);
        for face in 0..6 {
            for edge in [-1, side] {
                for line in [[[face, edge, 0], [face, edge, second]], [[face, 0, edge], [face, second, edge]]]
                {
                    self.copy_line(line.map(|texel| across_edge(texel, side)), line, side);
                }
            }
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
