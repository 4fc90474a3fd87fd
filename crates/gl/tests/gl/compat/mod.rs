//! The compatibility profile and OpenGL ES 1.1.

mod assembly;
mod attributes;
mod fixed_function;
mod immediate;
mod lists;
mod pixels;
mod select;

use quadrille_gl::{Api, Context, ContextOptions};

use crate::harness::*;

const RED_PIXEL: [u8; 4] = [255, 0, 0, 255];
const GREEN_PIXEL: [u8; 4] = [0, 255, 0, 255];
const BLUE_PIXEL: [u8; 4] = [0, 0, 255, 255];

fn open_compatibility() -> Context {
    open_with(ContextOptions { api: Api::Compatibility, ..ContextOptions::default() }, None)
}

fn floats<const N: usize>(name: u32) -> [f32; N] {
    let mut values = [f32::NAN; N];
    unsafe { glGetFloatv(name, values.as_mut_ptr()) };
    values
}

/// The corners of one column of the frame's pixels.
fn column(x: i32) {
    let [left, right] = [x, x + 1].map(|x| 2.0 * x as f32 / SIZE as f32 - 1.0);
    for [x, y] in [[left, -1.0], [right, -1.0], [right, 1.0], [left, 1.0]] {
        unsafe { glVertex2f(x, y) };
    }
}

fn row() -> [[u8; 4]; 4] {
    let row = [0, 1, 2, 3].map(|x| pixel(x, 1));
    assert_eq!(error(), NO_ERROR);
    row
}

/// Covers the frame, and checks a pixel against a colour, to within a step.
#[track_caller]
fn assert_covers_with(expected: [f32; 4]) {
    unsafe { glRectf(-1.0, -1.0, 1.0, 1.0) };
    let got = row()[1];
    let is_close =
        got.iter().zip(expected).all(|(&got, expected)| (f32::from(got) - 255.0 * expected).abs() <= 1.0);
    assert!(is_close, "{got:?} is not {expected:?}");
}
