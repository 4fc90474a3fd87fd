//! The scalar reference for triangles and points: one sample at a time, in whole numbers.
//!
//! It follows OpenGL ES 3.0, chapters 3 and 4, for flat colours and depths.

use quadrille_types::tile::SAMPLE_OFFSETS;
use quadrille_types::{BlendOp, Compare, Cull, Rect, State, StencilOp, Winding};

/// The parts of a pixel that positions are given in.
pub const PIXEL: i64 = 256;

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub color: [u8; 4],
    /// In sixteenths.
    pub depth: u8,
    pub stencil: u8,
}

pub enum Shape {
    Triangle([[i64; 2]; 3]),
    Point { centre: [i64; 2], size: i64 },
}

pub struct Canvas {
    area: Rect,
    /// Where a pixel's samples lie in it.
    places: Vec<[i64; 2]>,
    samples: Vec<Sample>,
    pub samples_passed: u64,
}

impl Canvas {
    pub fn new([width, height]: [u32; 2], samples: u32) -> Canvas {
        let offsets = if samples == 1 { &[[0, 0]] } else { &SAMPLE_OFFSETS[..] };
        Canvas {
            area: Rect::sized(width, height),
            places: offsets.iter().map(|offset| offset.map(|at| (4 + i64::from(at)) * PIXEL / 8)).collect(),
            samples: vec![Sample::default(); (width * height * samples) as usize],
            samples_passed: 0,
        }
    }

    /// The samples of each pixel, from the bottom row up.
    pub fn pixels(&self) -> impl Iterator<Item = &[Sample]> {
        self.samples.chunks(self.places.len())
    }

    pub fn clear(&mut self, scissor: Option<Rect>, change: impl Fn(&mut Sample)) {
        self.visit(scissor.unwrap_or(self.area), |_, sample| change(sample));
    }

    pub fn draw(&mut self, state: &State, shape: &Shape, color: [u8; 4], depth: u8) {
        let (is_front, [low, high]) = (shape.is_front(state.front_face), shape.bounds());
        let culled = [Cull::Both, if is_front { Cull::Front } else { Cull::Back }];
        if matches!(shape, Shape::Triangle(_)) && culled.contains(&state.cull) {
            return;
        }
        let [[x, y], [right, top]] = [low, high].map(|at| at.map(|at| at.div_euclid(PIXEL) as i32));
        let bounds = Rect { x, y, width: (right + 1 - x) as u32, height: (top + 1 - y) as u32 };
        let area = bounds.intersect(state.viewport).intersect(state.scissor.unwrap_or(bounds));
        let mut passed = 0;
        self.visit(area, |at, sample| {
            if shape.covers(at) && sample.test(state, is_front, depth) {
                sample.blend(state, color);
                passed += 1;
            }
        });
        self.samples_passed += passed;
    }

    fn visit(&mut self, area: Rect, mut visit: impl FnMut([i64; 2], &mut Sample)) {
        let area = area.intersect(self.area);
        for y in (i64::from(area.y)..).take(area.height as usize) {
            for x in (i64::from(area.x)..).take(area.width as usize) {
                let first = (y * i64::from(self.area.width) + x) as usize * self.places.len();
                for (place, sample) in self.places.iter().zip(&mut self.samples[first..]) {
                    visit([x * PIXEL + place[0], y * PIXEL + place[1]], sample);
                }
            }
        }
    }
}

/// Positive if `at` is to the left of the line from `from` to `to`.
fn side(from: [i64; 2], to: [i64; 2], at: [i64; 2]) -> i64 {
    (to[0] - from[0]) * (at[1] - from[1]) - (to[1] - from[1]) * (at[0] - from[0])
}

impl Shape {
    fn is_front(&self, front_face: Winding) -> bool {
        match *self {
            Shape::Triangle([p, q, r]) => (side(p, q, r) > 0) == (front_face == Winding::CounterClockwise),
            Shape::Point { .. } => true,
        }
    }

    fn bounds(&self) -> [[i64; 2]; 2] {
        match *self {
            Shape::Triangle([p, q, r]) => {
                [[0, 1].map(|i| p[i].min(q[i]).min(r[i])), [0, 1].map(|i| p[i].max(q[i]).max(r[i]))]
            }
            Shape::Point { centre, size } => [-size, size].map(|side| centre.map(|at| at + side * PIXEL / 2)),
        }
    }

    /// A sample on an edge belongs to the shape on its right, or above it if the edge is level.
    fn covers(&self, at: [i64; 2]) -> bool {
        match *self {
            Shape::Triangle([p, q, r]) => {
                let sign = side(p, q, r).signum();
                [(p, q), (q, r), (r, p)].into_iter().all(|(from, to)| {
                    let nudged =
                        [[0, 0], [1, 0], [0, 1]].map(|[x, y]| sign * side(from, to, [at[0] + x, at[1] + y]));
                    nudged > [0; 3]
                })
            }
            Shape::Point { .. } => {
                let [low, high] = self.bounds();
                (0..2).all(|i| (low[i]..high[i]).contains(&at[i]))
            }
        }
    }
}

fn holds(compare: Compare, incoming: u8, stored: u8) -> bool {
    match compare {
        Compare::Never => false,
        Compare::Less => incoming < stored,
        Compare::Equal => incoming == stored,
        Compare::LessEqual => incoming <= stored,
        Compare::Greater => incoming > stored,
        Compare::NotEqual => incoming != stored,
        Compare::GreaterEqual => incoming >= stored,
        Compare::Always => true,
    }
}

impl Sample {
    /// The stencil test and the depth test.
    fn test(&mut self, state: &State, is_front: bool, depth: u8) -> bool {
        let face =
            state.stencil.map(|test| if is_front { test.front } else { test.back }).unwrap_or_default();
        let stencil_passes =
            holds(face.compare, face.reference & face.read_mask, self.stencil & face.read_mask);
        let depth_passes = state.depth.is_none_or(|test| holds(test.compare, depth, self.depth));
        let op = match (stencil_passes, depth_passes) {
            (false, _) => face.fail,
            (true, false) => face.depth_fail,
            (true, true) => face.pass,
        };
        let stencil = match op {
            StencilOp::Keep => self.stencil,
            StencilOp::Zero => 0,
            StencilOp::Replace => face.reference,
            StencilOp::Increment => self.stencil.saturating_add(1),
            StencilOp::Decrement => self.stencil.saturating_sub(1),
            StencilOp::Invert => !self.stencil,
            StencilOp::IncrementWrap => self.stencil.wrapping_add(1),
            StencilOp::DecrementWrap => self.stencil.wrapping_sub(1),
        };
        self.stencil = stencil & face.write_mask | self.stencil & !face.write_mask;
        if stencil_passes && depth_passes && state.depth.is_some_and(|test| test.write) {
            self.depth = depth;
        }
        stencil_passes && depth_passes
    }

    /// Both factors are one.
    fn blend(&mut self, state: &State, color: [u8; 4]) {
        for channel in (0..4).filter(|&channel| state.color_mask[0][channel]) {
            let (source, stored) = (color[channel], &mut self.color[channel]);
            *stored = match state.blend[0].map(|blend| blend.color.op) {
                None => source,
                Some(BlendOp::Add) => source.saturating_add(*stored),
                Some(BlendOp::Subtract) => source.saturating_sub(*stored),
                Some(BlendOp::ReverseSubtract) => stored.saturating_sub(source),
                Some(BlendOp::Min) => source.min(*stored),
                Some(_) => source.max(*stored),
            };
        }
    }
}
