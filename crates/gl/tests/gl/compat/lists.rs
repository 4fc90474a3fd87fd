//! Display lists.

use super::*;

fn list(record: impl FnOnce()) -> u32 {
    let name = unsafe { glGenLists(1) };
    unsafe { glNewList(name, COMPILE) };
    record();
    unsafe { glEndList() };
    name
}

fn quad(x: i32) {
    unsafe { glBegin(QUADS) };
    column(x);
    unsafe { glEnd() };
}

#[test]
fn a_list_takes_from_its_caller_what_it_has_not_set_and_leaves_what_it_has() {
    let _context = open_compatibility();
    unsafe {
        let between = list(|| {
            quad(0);
            glColor3f(0.0, 1.0, 0.0);
            quad(1);
        });
        let within = list(|| {
            glBegin(QUADS);
            column(2);
            glColor3f(0.0, 0.0, 1.0);
            column(3);
            glEnd();
        });
        assert_eq!((row(), floats(CURRENT_COLOR)), ([[0; 4]; 4], [1.0; 4]));
        glColor3f(1.0, 0.0, 0.0);
        glCallLists(2, UNSIGNED_INT, address(&[between, within]));
    }
    assert_eq!(row(), [RED_PIXEL, GREEN_PIXEL, GREEN_PIXEL, BLUE_PIXEL]);
    assert_eq!(floats(CURRENT_COLOR), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_primitive_may_span_lists() {
    let _context = open_compatibility();
    unsafe {
        let parts = [list(|| glBegin(QUADS)), list(|| column(1)), list(|| glEnd())];
        parts.into_iter().for_each(|part| glCallList(part));
    }
    assert_eq!(picture(), [".#.."; 4]);
}

#[test]
fn merged_polygons_keep_their_provoking_vertices() {
    let _context = open_compatibility();
    let name = list(|| unsafe {
        for (x, mode) in [(0.0, QUADS), (0.5, POLYGON)] {
            glBegin(mode);
            for (corner, [right, y]) in
                [[-1.0, -1.0], [-0.5, -1.0], [-0.5, 1.0], [-1.0, 1.0]].into_iter().enumerate()
            {
                glColor3ub(255 * u8::from(corner == 0), 255 * u8::from(corner == 3), 0);
                glVertex2f(x + right, y);
            }
            glEnd();
        }
    });
    unsafe {
        glShadeModel(FLAT);
        glCallList(name);
    }
    assert_eq!(row()[..2], [GREEN_PIXEL, RED_PIXEL]);
}

#[test]
fn a_list_keeps_the_vertices_of_an_array_draw_rather_than_its_arrays() {
    let _context = open_compatibility();
    let mut corners: [i16; 8] = [0, 0, 1, 0, 1, 1, 0, 1];
    unsafe {
        glVertexPointer(2, SHORT, 0, address(&corners));
        glEnableClientState(VERTEX_ARRAY);
        let name = list(|| glDrawElements(QUADS, 4, UNSIGNED_BYTE, address(&[3u8, 2, 1, 0])));
        std::hint::black_box(&mut corners).fill(0);
        glCallList(name);
    }
    assert_eq!(picture(), ["..##", "..##", "....", "...."]);
}

#[test]
fn an_error_is_raised_when_the_list_is_called() {
    let _context = open_compatibility();
    let name = list(|| unsafe { glMaterialf(FRONT, SHININESS, 129.0) });
    assert_eq!(error(), NO_ERROR);
    unsafe { glCallList(name) };
    assert_eq!(error(), INVALID_VALUE);
}

#[test]
fn lists_that_call_themselves_stop_at_the_limit_of_nesting() {
    let _context = open_compatibility();
    unsafe {
        glCallList(list(|| {
            glTranslatef(1.0, 0.0, 0.0);
            glCallList(integer(LIST_INDEX) as u32);
        }));
        assert_eq!(
            (error(), floats::<16>(MODELVIEW_MATRIX)[12]),
            (NO_ERROR, integer(MAX_LIST_NESTING) as f32)
        );
        glCallList(list(|| (0..2).for_each(|_| glCallList(integer(LIST_INDEX) as u32))));
    }
    assert_eq!(error(), OUT_OF_MEMORY);
}

#[test]
fn a_listed_primitive_is_an_error_inside_another_even_without_vertices() {
    let _context = open_compatibility();
    unsafe {
        for name in [list(|| quad(0)), list(|| glDrawArrays(QUADS, 0, 4))] {
            glBegin(POINTS);
            glCallList(name);
            glEnd();
            assert_eq!((error(), error()), (INVALID_OPERATION, NO_ERROR));
        }
    }
}

#[test]
fn lists_that_each_call_the_next_many_times_end_at_the_limit_of_commands() {
    let _context = open_compatibility();
    let many = |name| list(|| (0..1000).for_each(|_| unsafe { glCallList(name) }));
    let colors = list(|| (0..1000).for_each(|_| unsafe { glColor3f(0.0, 1.0, 0.0) }));
    let outermost = (0..5).fold(colors, |inner, _| many(inner));
    unsafe { glCallList(outermost) };
    assert_eq!(error(), OUT_OF_MEMORY);
}
