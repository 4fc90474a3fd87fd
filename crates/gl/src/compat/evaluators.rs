//! Evaluators: Bézier curves and patches, computed on the host and given as immediate-mode vertices.

use std::array::from_fn;
use std::ops::RangeInclusive;

use quadrille_types::Topology;

use super::immediate::slot;
use super::matrix::{Vec4, cross, extend, normalize, xyz};
use super::{Number, padded};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::vertex::Constant;
use crate::state::Gl;
use crate::state::value::Values;

const MAX_ORDER: usize = 30;
/// The most vertices of one `glEvalMesh`.
const MAX_MESH_VERTICES: u64 = 1 << 26;

/// The slot that each map feeds and its first control point, in the order of their names. Of two maps for one
/// slot, the later is used.
const KINDS: [(usize, &[f32]); 9] = [
    (slot::COLOR, &[1.0; 4]),
    (slot::INDEX, &[1.0]),
    (slot::NORMAL, &[0.0, 0.0, 1.0]),
    (slot::TEX_COORD, &[0.0]),
    (slot::TEX_COORD, &[0.0; 2]),
    (slot::TEX_COORD, &[0.0; 3]),
    (slot::TEX_COORD, &[0.0, 0.0, 0.0, 1.0]),
    (slot::POSITION, &[0.0; 3]),
    (slot::POSITION, &[0.0, 0.0, 0.0, 1.0]),
];

/// Where to evaluate. The number is 0 for curves and 1 for patches, as in the tables of [`Evaluators`].
#[derive(Clone, Copy)]
pub enum Evaluation {
    At(u8, [f32; 2]),
    OnGrid(u8, [i32; 2]),
}

/// One axis of a map, as `glMap1` and `glMap2` are given it.
#[derive(Clone, Copy)]
pub struct Axis {
    pub domain: [f32; 2],
    pub stride: i32,
    pub order: i32,
}

/// A curve is a patch of order 1 in v.
struct Map {
    domains: [[f32; 2]; 2],
    orders: [usize; 2],
    /// v varies fastest.
    points: Vec<Vec4>,
}

#[derive(Clone, Copy)]
pub struct GridAxis {
    pub segments: i32,
    pub domain: [f32; 2],
}

/// What `GL_EVAL_BIT` saves.
#[derive(Clone)]
pub struct Evaluators {
    enabled: [[bool; KINDS.len()]; 2],
    auto_normal: bool,
    grids: [[GridAxis; 2]; 2],
}

/// `None` until it is given.
#[derive(Default)]
pub struct Maps([[Option<Map>; KINDS.len()]; 2]);

impl Default for Evaluators {
    fn default() -> Self {
        let axis = GridAxis { segments: 1, domain: [0.0, 1.0] };
        Self { enabled: Default::default(), auto_normal: false, grids: [[axis; 2]; 2] }
    }
}

/// The table and the row that a map is in.
fn find(target: u32) -> Option<(usize, usize)> {
    match target {
        MAP1_COLOR_4..=MAP1_VERTEX_4 => Some((0, (target - MAP1_COLOR_4) as usize)),
        MAP2_COLOR_4..=MAP2_VERTEX_4 => Some((1, (target - MAP2_COLOR_4) as usize)),
        _ => None,
    }
}

/// A point of a Bézier curve and its derivative, by de Casteljau's algorithm.
fn bezier(control: impl Iterator<Item = Vec4>, t: f32) -> [Vec4; 2] {
    let mut points: smallvec::SmallVec<[Vec4; 8]> = control.collect();
    let (degree, mut derivative) = (points.len() - 1, [0.0; 4]);
    for last in (1..=degree).rev() {
        derivative = from_fn(|c| degree as f32 * (points[1][c] - points[0][c]));
        for i in 0..last {
            points[i] = from_fn(|c| (1.0 - t) * points[i][c] + t * points[i + 1][c]);
        }
    }
    [points[0], derivative]
}

impl Map {
    fn initial(kind: usize) -> Self {
        Self { domains: [[0.0, 1.0]; 2], orders: [1; 2], points: vec![padded(KINDS[kind].1.iter().copied())] }
    }

    /// The value, and its derivatives along u and v.
    fn evaluate(&self, at: [f32; 2]) -> [Vec4; 3] {
        let [u, v] = from_fn(|axis| {
            (at[axis] - self.domains[axis][0]) / (self.domains[axis][1] - self.domains[axis][0])
        });
        let rows: Vec<_> =
            self.points.chunks(self.orders[1]).map(|row| bezier(row.iter().copied(), v)).collect();
        let [value, along_u] = bezier(rows.iter().map(|row| row[0]), u);
        [value, along_u, bezier(rows.iter().map(|row| row[1]), u)[0]]
    }
}

impl GridAxis {
    fn at(self, index: i32) -> f32 {
        let [start, end] = self.domain;
        if index == self.segments {
            end
        } else {
            start + index as f32 * ((end - start) / self.segments as f32)
        }
    }
}

impl Evaluators {
    pub fn capability(&mut self, name: u32) -> Option<&mut bool> {
        match find(name) {
            Some((table, kind)) => Some(&mut self.enabled[table][kind]),
            None => (name == AUTO_NORMAL).then_some(&mut self.auto_normal),
        }
    }

    pub fn copy_enables(&mut self, from: &Self) {
        (self.enabled, self.auto_normal) = (from.enabled, from.auto_normal);
    }

    /// One axis is the grid of curves, and two are that of patches.
    pub fn set_grid(&mut self, axes: &[GridAxis]) -> Result {
        ensure!(
            axes.iter().all(|axis| axis.segments > 0),
            INVALID_VALUE,
            "a grid needs a segment on each axis"
        );
        self.grids[axes.len() - 1][..axes.len()].copy_from_slice(axes);
        Ok(())
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        let [[curve, _], patch] = &self.grids;
        Some(match name {
            MAP1_GRID_DOMAIN => Values::of(curve.domain),
            MAP1_GRID_SEGMENTS => curve.segments.into(),
            MAP2_GRID_DOMAIN => Values::of(patch.iter().flat_map(|axis| axis.domain)),
            MAP2_GRID_SEGMENTS => Values::of(patch.map(|axis| axis.segments)),
            MAX_EVAL_ORDER => MAX_ORDER.into(),
            _ => return None,
        })
    }
}

impl Gl {
    /// `read` gets the number of values that the control points span.
    pub fn set_map<'a, T: Number + 'a>(
        &mut self,
        target: u32,
        axes: &[Axis],
        read: impl FnOnce(usize) -> Result<&'a [T]>,
    ) -> Result {
        let Some((table, kind)) = find(target).filter(|&(table, _)| table + 1 == axes.len()) else {
            return unknown(target, "a map of this many dimensions");
        };
        let (components, mut strides, mut map) = (KINDS[kind].1.len(), [0; 2], Map::initial(kind));
        for (index, &Axis { domain, stride, order }) in axes.iter().enumerate() {
            ensure!(domain[0] != domain[1], INVALID_VALUE, "the domain is empty");
            ensure!(stride >= components as i32, INVALID_VALUE, "the stride is less than {components}");
            ensure!(
                (1..=MAX_ORDER as i32).contains(&order),
                INVALID_VALUE,
                "the order is not from 1 to {MAX_ORDER}"
            );
            (map.domains[index], map.orders[index], strides[index]) =
                (domain, order as usize, stride as usize);
        }
        ensure!(
            self.units.active() == 0,
            INVALID_OPERATION,
            "maps can be given only while texture unit 0 is active"
        );
        let start = |point: usize| point / map.orders[1] * strides[0] + point % map.orders[1] * strides[1];
        let count = map.orders[0] * map.orders[1];
        let values = read(start(count - 1) + components)?;
        let point = |index| padded(values[start(index)..][..components].iter().map(|value| value.float()));
        map.points = (0..count).map(point).collect();
        self.compat.maps.0[table][kind] = Some(map);
        Ok(())
    }

    pub fn map(&mut self, target: u32, name: u32) -> Result<Values> {
        let Some((table, kind)) = find(target) else { return unknown(target, "a map") };
        let map = self.compat.maps.0[table][kind].get_or_insert_with(|| Map::initial(kind));
        Ok(match name {
            COEFF => map.points.iter().flat_map(|point| &point[..KINDS[kind].1.len()]).copied().collect(),
            ORDER => map.orders[..=table].iter().copied().collect(),
            DOMAIN => map.domains[..=table].as_flattened().iter().copied().collect(),
            _ => return unknown(name, "a map's parameter"),
        })
    }

    /// The enabled map that feeds `slot`, and its derivatives.
    fn evaluate_slot(&mut self, table: usize, slot: usize, at: [f32; 2]) -> Option<[Vec4; 3]> {
        let compat = &mut *self.compat;
        let kind = (0..KINDS.len())
            .rfind(|&kind| KINDS[kind].0 == slot && compat.evaluators.enabled[table][kind])?;
        let mut result = compat.maps.0[table][kind].get_or_insert_with(|| Map::initial(kind)).evaluate(at);
        // Rounding must not make a w or q of 1 into something else.
        if KINDS[kind].1.len() < 4 {
            result[0][3] = 1.0;
        }
        Some(result)
    }

    /// Gives one vertex, and leaves the current values as they were.
    pub(super) fn evaluate(&mut self, evaluation: Evaluation) -> Result {
        let (table, at) = match evaluation {
            Evaluation::At(table, at) => (usize::from(table), at),
            Evaluation::OnGrid(table, point) => {
                let grid = self.compat.evaluators.grids[usize::from(table)];
                (usize::from(table), from_fn(|axis| grid[axis].at(point[axis])))
            }
        };
        let Some([position, along_u, along_v]) = self.evaluate_slot(table, slot::POSITION, at) else {
            return Ok(());
        };
        let slots = [slot::NORMAL, slot::COLOR, slot::TEX_COORD];
        let mut values = slots.map(|slot| self.evaluate_slot(table, slot, at).map(|[value, ..]| value));
        if table == 1 && self.compat.evaluators.auto_normal {
            // The quotient rule, without the square of w, which normalising takes away.
            let tangent = |along: Vec4| xyz(from_fn(|c| along[c] * position[3] - along[3] * position[c]));
            values[0] = Some(extend(normalize(cross(tangent(along_u), tangent(along_v))), 1.0));
        }
        let before = slots.map(|slot| self.vertex.constants[slot]);
        for (slot, value) in slots.into_iter().zip(values) {
            value.map_or(Ok(()), |value| self.execute_attribute(slot, Constant::Float(value)))?;
        }
        let outcome = self.execute_attribute(slot::POSITION, Constant::Float(position));
        slots
            .into_iter()
            .zip(before)
            .try_for_each(|(slot, value)| self.execute_attribute(slot, value))
            .and(outcome)
    }

    fn evaluate_primitive(
        &mut self,
        table: u8,
        topology: Topology,
        mut points: impl Iterator<Item = [i32; 2]>,
    ) -> Result {
        self.execute_begin(topology)?;
        let outcome = points.try_for_each(|point| self.evaluate(Evaluation::OnGrid(table, point)));
        self.execute_end().and(outcome)
    }

    /// A mesh of a curve has no `rows`.
    pub fn evaluate_mesh(
        &mut self,
        mode: u32,
        columns: RangeInclusive<i32>,
        rows: Option<RangeInclusive<i32>>,
    ) -> Result {
        let (table, rows) = (u8::from(rows.is_some()), rows.unwrap_or(0..=0));
        let is_mode = matches!(mode, POINT | LINE) || (mode == FILL && table == 1);
        ensure!(is_mode, INVALID_ENUM, "{mode:#06x} is not a mode of this mesh");
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let [width, height] =
            [&columns, &rows].map(|range| u64::from(range.end().abs_diff(*range.start())) + 1);
        let fits = width.saturating_mul(height) <= MAX_MESH_VERTICES;
        ensure!(fits, OUT_OF_MEMORY, "a mesh has at most {MAX_MESH_VERTICES} vertices");
        for row in rows.clone() {
            let points = columns.clone().map(|column| [column, row]);
            match mode {
                POINT => self.evaluate_primitive(table, Topology::Points, points)?,
                LINE => self.evaluate_primitive(table, Topology::LineStrip, points)?,
                _ if row == *rows.end() => {}
                _ => self.evaluate_primitive(
                    table,
                    Topology::QuadStrip,
                    points.flat_map(|[i, j]| [[i, j], [i, j + 1]]),
                )?,
            }
        }
        for column in columns.filter(|_| mode == LINE && table == 1) {
            self.evaluate_primitive(table, Topology::LineStrip, rows.clone().map(|row| [column, row]))?;
        }
        Ok(())
    }
}
