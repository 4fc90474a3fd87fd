//! Primitives whose set-up needs 64 bits. Each tile derives an ordinary record of its own.

use std::ops::Range;

use bytemuck::Zeroable;
use quadrille_kernels::stages::abi::{LINE_SIDE, Plane, Record, RecordFlags, SUBPIXELS};
use quadrille_types::limits::SUBPIXEL_BITS;
use quadrille_types::{LineStipple, tile};

/// Like a [`Record`] whose origin is the framebuffer's first pixel.
#[derive(Clone, Copy)]
pub(crate) struct Large {
    /// In subpixels.
    pub edges: [Plane<i64>; 3],
    pub depth: Plane<f64>,
    pub weights: [Plane<f64>; 3],
    pub bounds: [[u16; 2]; 2],
    pub flags: RecordFlags,
    pub vertices: [u64; 3],
    pub dashes: Option<Dashes>,
}

/// The stipple of a line, which keeps or drops whole columns of pixels, or rows if the line is steep.
#[derive(Clone, Copy)]
pub(crate) struct Dashes {
    pub stipple: LineStipple,
    pub axis: u8,
    /// The stipple's counter at column 0, and what each column adds to it.
    pub start: f32,
    pub step: f32,
}

impl Dashes {
    /// Visits the bounds of each dash in a tile.
    pub fn for_each(&self, bounds: [[u16; 2]; 2], tile: [usize; 2], mut visit: impl FnMut([[u16; 2]; 2])) {
        let axis = usize::from(self.axis);
        let is_kept = |column: u16| {
            let counter = f64::from(self.start) + f64::from(self.step) * f64::from(column);
            self.stipple.pattern >> (counter as u32 / u32::from(self.stipple.factor.max(1)) % 16) & 1 != 0
        };
        let tile_start = (tile[axis] as u32 * tile::SIZE) as u16;
        let mut columns =
            bounds[0][axis].max(tile_start)..bounds[1][axis].min(tile_start + tile::SIZE as u16 - 1) + 1;
        while let Some(first) = columns.find(|&column| is_kept(column)) {
            let end = columns.end;
            let mut dash = bounds;
            (dash[0][axis], dash[1][axis]) =
                (first, columns.find(|&column| !is_kept(column)).unwrap_or(end) - 1);
            visit(dash);
        }
    }
}

/// How much of a tile a primitive covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cover {
    Some,
    /// Every sample within its bounds.
    Bounds,
}

impl Large {
    /// A record that stands for some parts of a chunk's list.
    pub fn name(parts: Range<usize>) -> Record {
        Record { vertices: [parts.start as u64, parts.end as u64, 0], ..Record::zeroed() }
    }

    /// The inverse of [`Large::name`].
    pub fn named_by(record: &Record) -> Range<usize> {
        record.vertices[0] as usize..record.vertices[1] as usize
    }

    pub fn may_touch(&self, tile: [usize; 2]) -> bool {
        self.crossing_edges(tile).is_some()
    }

    /// Whether each edge crosses the tile; `None` if the primitive misses the tile.
    #[inline]
    fn crossing_edges(&self, tile: [usize; 2]) -> Option<[bool; 3]> {
        let origin = tile.map(|i| i as i64 * i64::from(tile::SIZE));
        let first = [0, 1].map(|i| origin[i].max(self.bounds[0][i].into()));
        let last = [0, 1].map(|i| (origin[i] + i64::from(tile::SIZE) - 1).min(self.bounds[1][i].into()));
        if first[0] > last[0] || first[1] > last[1] {
            return None;
        }
        // Samples lie within half a pixel of the centres.
        let half = i64::from(SUBPIXELS / 2);
        let centre = [0, 1].map(|i| (first[i] + last[i]) * half);
        let radius = [0, 1].map(|i| (last[i] - first[i] + 1) * half);
        let mut crosses = [false; 3];
        for (edge, crosses) in self.edges.iter().zip(&mut crosses) {
            let value = edge.at_origin + edge.dx * centre[0] + edge.dy * centre[1];
            let reach = edge.dx.abs() * radius[0] + edge.dy.abs() * radius[1];
            if value + reach < 0 {
                return None;
            }
            *crosses = value - reach < 0;
        }
        if RecordFlags::SMOOTH_EDGES.iter().any(|&edge| self.flags.contains(edge)) {
            // Coverage is still rising for a pixel inside a smooth edge, and a line's side also places the other.
            for (i, edge) in self.edges.iter().enumerate() {
                let value = edge.at_origin + edge.dx * centre[0] + edge.dy * centre[1];
                let reach = edge.dx.abs() * (radius[0] + 2 * half) + edge.dy.abs() * (radius[1] + 2 * half);
                crosses[i] |= value - reach < 0 || (i == LINE_SIDE && self.flags.contains(RecordFlags::LINE));
            }
        }
        Some(crosses)
    }

    /// The record for one tile. An edge that does not cross it is left out, so the others fit 32 bits.
    pub fn in_tile(&self, tile: [usize; 2], primitive_id: u32) -> Option<(Record, Cover)> {
        let crosses = self.crossing_edges(tile)?;
        let record = self.record(tile.map(|i| i as i32 * tile::SIZE as i32), crosses);
        Some((
            Record { primitive_id, ..record },
            if crosses == [false; 3] { Cover::Bounds } else { Cover::Some },
        ))
    }

    /// A record from `origin` with the `kept` edges, which fit 32 bits from there.
    #[inline]
    pub fn record(&self, origin: [i32; 2], kept: [bool; 3]) -> Record {
        let (x, y) = (i64::from(origin[0]), i64::from(origin[1]));
        let mut record = Record {
            bounds: self.bounds,
            flags: self.flags.bits(),
            origin: [x as i16, y as i16],
            vertices: self.vertices,
            ..Record::zeroed()
        };
        for (i, edge) in self.edges.iter().enumerate().filter(|&(i, _)| kept[i]) {
            let at_origin = (edge.at_origin >> SUBPIXEL_BITS) + edge.dx * x + edge.dy * y;
            record.edges[i] = Plane { dx: edge.dx as i32, dy: edge.dy as i32, at_origin: at_origin as i32 };
            record.flags |= (edge.at_origin as u32 & 0xff) << (8 * i);
        }
        let narrow = |Plane { dx, dy, at_origin }: Plane<f64>| Plane {
            dx: dx as f32,
            dy: dy as f32,
            at_origin: (at_origin + dx * x as f64 + dy * y as f64) as f32,
        };
        record.depth = narrow(self.depth);
        record.weights = [narrow(self.weights[0]), narrow(self.weights[1]), narrow(self.weights[2])];
        record
    }
}
