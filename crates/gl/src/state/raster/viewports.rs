//! Viewports, their depth ranges and their scissors.

use std::ops::Range;

use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_VIEWPORTS, SUBPIXEL_BITS, VIEWPORT_BOUNDS};
use quadrille_types::{Rect, Viewport};

use super::{rectangle, saturate};
use crate::error::{Result, below};
use crate::names::gl::*;
use crate::state::value::{Value, Values};

#[derive(Clone)]
pub struct Viewports {
    /// x, y, width and height.
    areas: [[f32; 4]; MAX_VIEWPORTS],
    depth_ranges: [[f32; 2]; MAX_VIEWPORTS],
    scissors: [Rect; MAX_VIEWPORTS],
    pub scissor_tests: [bool; MAX_VIEWPORTS],
    /// Until a command names one of them, all are alike and lie on whole pixels.
    may_differ: bool,
}

impl Default for Viewports {
    fn default() -> Self {
        Viewports {
            areas: [[0.0; 4]; MAX_VIEWPORTS],
            depth_ranges: [[0.0, 1.0]; MAX_VIEWPORTS],
            scissors: [Rect::default(); MAX_VIEWPORTS],
            scissor_tests: [false; MAX_VIEWPORTS],
            may_differ: false,
        }
    }
}

/// NaN becomes 0.
fn clamped([x, y, width, height]: [f32; 4]) -> [f32; 4] {
    let [least, greatest] = VIEWPORT_BOUNDS;
    let [x, y] = [x, y].map(|at| if at.is_nan() { 0.0 } else { at.clamp(least, greatest) });
    let [width, height] =
        [width, height].map(|side| if side > 0.0 { side.min(MAX_IMAGE_SIZE as f32) } else { 0.0 });
    [x, y, width, height]
}

impl Viewports {
    pub fn set_all_areas(&mut self, Rect { x, y, width, height }: Rect) {
        self.areas.fill(clamped([x as f32, y as f32, width as f32, height as f32]));
    }

    pub fn set_all_depth_ranges(&mut self, range: [f32; 2]) {
        self.depth_ranges.fill(range.map(saturate));
    }

    pub fn set_all_scissors(&mut self, scissor: Rect) {
        self.scissors.fill(scissor);
    }

    /// Checks that there are `count` viewports from `first` on, which a command is about to change.
    pub fn select(&mut self, first: u32, count: i32) -> Result<Range<usize>> {
        let end = i64::from(first) + i64::from(count);
        ensure!(
            count >= 0 && end <= MAX_VIEWPORTS as i64,
            INVALID_VALUE,
            "there are {MAX_VIEWPORTS} viewports"
        );
        self.may_differ = true;
        Ok(first as usize..end as usize)
    }

    pub fn set_areas(&mut self, which: Range<usize>, areas: &[[f32; 4]]) -> Result {
        let is_negative = areas.iter().any(|&[_, _, width, height]| width < 0.0 || height < 0.0);
        ensure!(!is_negative, INVALID_VALUE, "a viewport's width or height is negative");
        self.areas[which].iter_mut().zip(areas).for_each(|(kept, &area)| *kept = clamped(area));
        Ok(())
    }

    pub fn set_depth_ranges(&mut self, which: Range<usize>, ranges: &[[impl Copy + Into<f64>; 2]]) -> Result {
        for (kept, range) in self.depth_ranges[which].iter_mut().zip(ranges) {
            *kept = range.map(|depth| saturate(depth.into() as f32));
        }
        Ok(())
    }

    pub fn set_scissors(&mut self, which: Range<usize>, boxes: &[[i32; 4]]) -> Result {
        let mut scissors = self.scissors;
        for (kept, &[x, y, width, height]) in scissors[which].iter_mut().zip(boxes) {
            *kept = rectangle(x, y, width, height)?;
        }
        self.scissors = scissors;
        Ok(())
    }

    pub fn scissor_test(&mut self, index: u32) -> Result<&mut bool> {
        let index = self.select(index, 1)?.start;
        Ok(&mut self.scissor_tests[index])
    }

    /// The first viewport, in whole pixels.
    pub fn area(&self) -> Rect {
        let [x, y, width, height] = self.areas[0];
        Rect { x: x as i32, y: y as i32, width: width as u32, height: height as u32 }
    }

    pub fn depth_range(&self) -> [f32; 2] {
        self.depth_ranges[0]
    }

    /// `None` if its test is off.
    pub fn scissor(&self, index: usize) -> Option<Rect> {
        self.scissor_tests[index].then_some(self.scissors[index])
    }

    /// What a draw needs beyond the first viewport's whole pixels: all of them, or usually none.
    pub fn translate(&self) -> impl Iterator<Item = Viewport> {
        (0..if self.may_differ { MAX_VIEWPORTS } else { 0 }).map(|index| Viewport {
            area: self.areas[index],
            depth_range: self.depth_ranges[index],
            scissor: self.scissor(index),
        })
    }

    /// Takes from `saved` what belongs to the attribute groups in `mask`.
    pub fn restore(&mut self, saved: &Viewports, mask: u32) {
        if mask & VIEWPORT_BIT != 0 {
            (self.areas, self.depth_ranges) = (saved.areas, saved.depth_ranges);
        }
        if mask & SCISSOR_BIT != 0 {
            self.scissors = saved.scissors;
        }
        if mask & (SCISSOR_BIT | ENABLE_BIT) != 0 {
            self.scissor_tests = saved.scissor_tests;
        }
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            VIEWPORT_BOUNDS_RANGE => Values::of(VIEWPORT_BOUNDS),
            VIEWPORT_SUBPIXEL_BITS => SUBPIXEL_BITS.into(),
            _ => return self.get_indexed(name, 0)?.ok(),
        })
    }

    pub fn get_indexed(&self, name: u32, index: u32) -> Option<Result<Values>> {
        let index = || below(index, MAX_VIEWPORTS, "the viewport");
        let area = |area: Rect| Values::of([area.x, area.y, area.width as i32, area.height as i32]);
        Some(match name {
            VIEWPORT => index().map(|index| Values::of(self.areas[index])),
            DEPTH_RANGE => index().map(|index| Values::of(self.depth_ranges[index].map(Value::Normalized))),
            SCISSOR_BOX => index().map(|index| area(self.scissors[index])),
            SCISSOR_TEST => index().map(|index| self.scissor_tests[index].into()),
            _ => return None,
        })
    }
}
