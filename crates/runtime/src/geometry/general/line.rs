//! Lines: aliased, smooth or multisampled, and stippled.

use quadrille_kernels::stages::abi::{LINE_END, LINE_SIDE, Plane, Record, RecordFlags, SUBPIXELS};
use quadrille_types::ProvokingVertex;
use quadrille_types::limits::{MAX_LINE_WIDTH, MAX_SMOOTH_LINE_WIDTH, SUBPIXEL_BITS};

use super::{General, PIXEL};
use crate::command::size_up_to;
use crate::geometry::Large;
use crate::geometry::clip::{Corner, nearest};
use crate::geometry::large::Dashes;
use crate::resource::grow::Grow;

/// In subpixels. A shorter line is not worth cutting down to the tiles that it really touches.
const SHORT_LINE: i32 = 48 * SUBPIXELS;

impl General<'_> {
    /// Returns the record of a short, plain line, and adds any other to `out`.
    pub fn line(&mut self, [start, end]: [u32; 2], out: &mut Vec<Large>) -> Option<Record> {
        let (vertices, weights) = match self.state.provoking {
            ProvokingVertex::First => ([start, end, start], [[0.0, 0.0], [1.0, 0.0]]),
            ProvokingVertex::Last => ([end, start, end], [[1.0, 0.0], [0.0, 0.0]]),
        };
        let [from, to] = self.clipper().line([start, end], weights)?;
        let is_short = (0..2).all(|i| (to.at[i] - from.at[i]).abs() < SHORT_LINE);
        if !is_short || !self.is_aliased() || self.state.lines.stipple.is_some() || from.at == to.at {
            self.line_parts([from, to], vertices, out);
            return None;
        }
        let line = self.aliased_line([from, to], vertices)?;
        Some(line.record(from.at.map(|at| at >> SUBPIXEL_BITS), [true; 3]))
    }

    pub(super) fn line_parts(&mut self, ends: [Corner; 2], vertices: [u32; 3], out: &mut Vec<Large>) {
        match self.is_aliased() {
            _ if ends[0].at == ends[1].at => {}
            true => out.add_all(self.aliased_line(ends, vertices)),
            false => self.rectangular_line(ends, vertices, out),
        }
    }

    fn is_aliased(&self) -> bool {
        !self.is_multisampled() && !self.state.lines.smooth
    }

    /// Moves the stipple's counter on by `length`. The line starts at column `first` of `axis`, and each column
    /// adds `step`.
    fn dashes(&mut self, axis: usize, first: f64, step: f64, length: f64) -> Option<Dashes> {
        let stipple = self.state.lines.stipple?;
        let start = (self.stipple_counter - step * first) as f32;
        let (counter, period) = (self.stipple_counter + length, 16 * u64::from(stipple.factor.max(1)));
        self.stipple_counter = counter - (counter as u64 / period * period) as f64;
        Some(Dashes { stipple, axis: axis as u8, start, step: step as f32 })
    }

    /// A smooth line's rectangle is half a pixel larger all round, so that coverage is a half at its outline.
    fn rectangular_line(&mut self, [from, to]: [Corner; 2], vertices: [u32; 3], out: &mut Vec<Large>) {
        let (is_smooth, width) = (self.state.lines.smooth, self.state.lines.width);
        let (width, overhang) = match is_smooth {
            true => (f64::from(size_up_to(MAX_SMOOTH_LINE_WIDTH, width)) + 1.0, PIXEL / 2.0),
            false => (f64::from(size_up_to(MAX_LINE_WIDTH, width)), 0.0),
        };
        let [dx, dy] = [0, 1].map(|i| f64::from(to.at[i] - from.at[i]));
        let length = (dx * dx + dy * dy).sqrt();
        let scale = width * PIXEL / 2.0 / length;
        let side = [nearest(-dy * scale), nearest(dx * scale)];
        let end = [dx, dy].map(|part| nearest(part * overhang / length));
        let moved = |corner: Corner, along: i32, across: i32| Corner {
            at: [0, 1].map(|i| corner.at[i] + along * end[i] + across * side[i]),
            ..corner
        };
        let [a, b, c, d] = [moved(from, -1, -1), moved(to, 1, -1), moved(to, 1, 1), moved(from, -1, 1)];
        let first_part = out.len();
        if is_smooth {
            let flags = RecordFlags::LINE
                | RecordFlags::SMOOTH_EDGES[LINE_END]
                | RecordFlags::SMOOTH_EDGES[LINE_SIDE];
            let halves = [[a, b, c], [c, d, a]].into_iter().filter_map(|half| self.part(&half, vertices, 0));
            out.add_all(halves.map(|half| Large { flags, ..half }));
        } else {
            self.rectangle([a, b, c, d], vertices, RecordFlags::LINE, out);
        }
        let major = usize::from(dy.abs() > dx.abs());
        let dashes =
            self.dashes(major, f64::from(from.at[major]) / PIXEL, length / [dx, dy][major], length / PIXEL);
        out[first_part..].iter_mut().for_each(|part| part.dashes = dashes);
    }

    /// A line by the diamond-exit rule: as many pixels as it is wide in each column, or in each row if it is steep.
    fn aliased_line(&mut self, ends: [Corner; 2], vertices: [u32; 3]) -> Option<Large> {
        let width = nearest(size_up_to(MAX_LINE_WIDTH, self.state.lines.width).into());
        let [from, to] = ends.map(|end| end.at);
        let step = [0, 1].map(|i| i64::from(to[i] - from[i]));
        let major = usize::from(step[1].abs() > step[0].abs());
        let (minor, direction) = (1 - major, step[major].signum());

        let ends_between_pixels = self.state.lines.ends_between_pixels;
        // The first column whose diamond the line has yet to leave at `at`. The specification
        // breaks ties by moving the line a little to the left, and much less down.
        let column = |mut at: [i32; 2]| {
            at[minor] -= (width - 1) * SUBPIXELS / 2;
            let is_between = ends_between_pixels && major == 0 && at[1] % SUBPIXELS == 0;
            let [left, down] = if is_between { [1, 2] } else { [2, 1] };
            let fine = [4 * at[0] - left, 4 * at[1] - down];
            let pixel = fine.map(|fine| (fine + 2 * SUBPIXELS) >> (SUBPIXEL_BITS + 2));
            let offset = [0, 1].map(|i| fine[i] - pixel[i] * 4 * SUBPIXELS);
            let has_left =
                offset[0].abs() + offset[1].abs() > 2 * SUBPIXELS && offset[major] * direction as i32 > 0;
            pixel[major] + direction as i32 * i32::from(has_left)
        };
        let reach = (width + 2) * SUBPIXELS / 2;
        let mut pixels = self
            .pixels([0, 1].map(|i| from[i].min(to[i]) - reach), [0, 1].map(|i| from[i].max(to[i]) + reach));
        let [first, past] = [column(from), column(to)];
        [pixels[0][major], pixels[1][major]] =
            if direction > 0 { [first, past - 1] } else { [past + 1, first] };
        let dashes = self.dashes(major, first.into(), direction as f64, (past - first).abs().into());
        let bounds = self.visible(pixels)?;

        // How far a pixel is past the line along the minor axis, times the line's length along the major.
        let mut slopes = [0; 2];
        (slopes[minor], slopes[major]) = (step[major].abs(), -step[minor] * direction);
        let at_origin = -(slopes[0] * i64::from(from[0]) + slopes[1] * i64::from(from[1]));
        let half = step[major].abs() * i64::from(width * SUBPIXELS / 2);
        let ties_go_up = i64::from(major == 0 && step[1] * direction > 0);
        let edges = [
            Plane { dx: slopes[0], dy: slopes[1], at_origin: half + at_origin - ties_go_up },
            Plane { dx: -slopes[0], dy: -slopes[1], at_origin: half - at_origin - (1 - ties_go_up) },
            Plane::default(),
        ];

        // The pixels of one column of a wide line have the same values.
        let along = [0, 1].map(|i| if width == 1 || i == major { step[i] as f64 } else { 0.0 });
        let [dx, dy] = along.map(|part| part / (along[0] * along[0] + along[1] * along[1]));
        let share = Plane {
            dx: dx * PIXEL,
            dy: dy * PIXEL,
            at_origin: -(dx * f64::from(from[0]) + dy * f64::from(from[1])),
        };
        let line =
            self.large(edges, bounds, &[ends[0], ends[1], ends[0]], [share, Plane::default()], vertices);
        Some(Large { flags: RecordFlags::LINE, dashes, ..line })
    }
}
