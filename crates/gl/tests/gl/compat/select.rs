//! Selection, feedback and the raster position.

use super::*;

#[test]
fn selection_reports_the_names_and_depths_of_what_is_in_view() {
    let _context = open_compatibility();
    let mut hits = [0; 8];
    unsafe {
        glSelectBuffer(8, hits.as_mut_ptr());
        glRenderMode(SELECT);
        glPushName(1);
        glRectf(2.0, 2.0, 3.0, 3.0);
        glLoadName(2);
        glPushName(3);
        glBegin(LINES);
        glVertex3f(0.0, 0.0, -1.0);
        glVertex3f(0.0, 0.0, 5.0);
        glEnd();
        assert_eq!(glRenderMode(RENDER), 1);
    }
    assert_eq!(hits[..5], [2, 0, u32::MAX, 2, 3]);
    assert_eq!(picture(), ["...."; 4]);
}

#[test]
fn feedback_gives_clipped_window_coordinates_and_says_when_it_overflows() {
    let _context = open_compatibility();
    const TWO_DIMENSIONS: u32 = 0x0600;
    let mut values = [0.0; 7];
    for (size, result) in [(7, 7), (6, -1)] {
        unsafe {
            glFeedbackBuffer(size, TWO_DIMENSIONS, values.as_mut_ptr());
            glRenderMode(FEEDBACK);
            glPassThrough(9.0);
            glBegin(LINES);
            glVertex2f(0.0, 0.0);
            glVertex2f(2.0, 1.0);
            glEnd();
            assert_eq!(glRenderMode(RENDER), result);
        }
    }
    assert_eq!(values, [PASS_THROUGH_TOKEN as f32, 9.0, LINE_RESET_TOKEN as f32, 2.0, 2.0, 4.0, 3.0]);
}

#[test]
fn the_raster_position_is_transformed_lit_and_clipped_like_a_point() {
    let _context = open_compatibility();
    unsafe { glTranslatef(0.5, 0.0, 0.0) };
    for color in [[1.0; 4], [0.2 * 0.2, 0.2 * 0.2, 0.2 * 0.2, 1.0]] {
        unsafe { glRasterPos3f(0.0, -0.5, 0.5) };
        assert_eq!(floats(CURRENT_RASTER_POSITION), [3.0, 1.0, 0.75, 1.0]);
        assert_eq!((floats(CURRENT_RASTER_COLOR), integer(CURRENT_RASTER_POSITION_VALID)), (color, 1));
        unsafe { glRasterPos2i(1, 0) };
        assert_eq!(integer(CURRENT_RASTER_POSITION_VALID), 0);
        unsafe { glEnable(LIGHTING) };
    }
}
