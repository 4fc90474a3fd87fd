//! Immediate mode, the conventional arrays and evaluators.

use super::*;

#[test]
fn waiting_vertices_keep_the_values_and_the_state_that_they_were_given() {
    let _context = open_compatibility();
    unsafe {
        glColor3ub(255, 0, 0);
        for (x, mode) in [(0, QUADS), (1, POLYGON), (2, TRIANGLE_FAN)] {
            glBegin(mode);
            column(x);
            glEnd();
            glColor3f(0.0, 1.0 - x as f32, x as f32);
        }
        glTranslatef(0.5, 0.0, 0.0);
    }
    assert_eq!(row(), [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL, [0; 4]]);
    assert_eq!(floats(CURRENT_COLOR), [0.0, -1.0, 2.0, 1.0]);
}

#[test]
fn vertices_that_complete_no_primitive_do_not_join_the_next() {
    let _context = open_compatibility();
    for x in [0, 2] {
        unsafe {
            glBegin(QUADS);
            column(x);
            glVertex2f(1.0, 1.0);
            glEnd();
        }
    }
    assert_eq!(picture(), ["#.#."; 4]);
}

#[test]
fn a_material_can_change_between_vertices() {
    let _context = open_compatibility();
    unsafe {
        glEnable(LIGHTING);
        glLightModelfv(LIGHT_MODEL_AMBIENT, [0.0; 4].as_ptr());
        glBegin(QUADS);
        column(0);
        glMaterialfv(FRONT, EMISSION, [0.0, 0.0, 1.0, 1.0].as_ptr());
        column(1);
        glEnd();
    }
    assert_eq!(row()[..2], [[0, 0, 0, 255], BLUE_PIXEL]);
}

#[test]
fn conventional_and_generic_attributes_are_separate_state() {
    let _context = open_compatibility();
    let vertices: [f32; 18] =
        [[0.0, 1.0, 0.0, -1.0, -1.0, 0.0], [0.0, 1.0, 0.0, 3.0, -1.0, 0.0], [0.0, 1.0, 0.0, -1.0, 3.0, 0.0]]
            .concat()
            .try_into()
            .unwrap();
    unsafe {
        glInterleavedArrays(C3F_V3F, 0, address(&vertices));
        for index in 1..integer(MAX_VERTEX_ATTRIBS) as u32 {
            glVertexAttribPointer(index, 4, FLOAT, 0, 0, null());
            glVertexAttrib4f(index, 0.0, 0.0, 0.0, 0.0);
        }
    }
    assert_eq!(cover(), GREEN_PIXEL);
    assert_eq!(integer(COLOR_ARRAY_STRIDE), 24);
    assert_eq!(floats(CURRENT_COLOR), [1.0; 4]);
}

#[test]
fn a_patch_is_evaluated_with_its_own_normals_and_leaves_the_current_one() {
    let _context = open_compatibility();
    let corners: [f32; 12] = [-1.0, -1.0, 0.0, -1.0, 0.0, 0.0, 0.5, -1.0, 0.0, 0.5, 0.0, 0.0];
    unsafe {
        glMap2f(MAP2_VERTEX_3, 0.0, 1.0, 6, 2, 0.0, 1.0, 3, 2, corners.as_ptr());
        [MAP2_VERTEX_3, AUTO_NORMAL, LIGHTING, LIGHT0].into_iter().for_each(|name| glEnable(name));
        glNormal3f(1.0, 0.0, 0.0);
        glMapGrid2f(3, 0.0, 1.0, 2, 0.0, 1.0);
        glEvalMesh2(FILL, 0, 3, 0, 2);
    }
    assert_eq!(picture(), ["....", "....", "###.", "###."]);
    assert_eq!(row()[0], [214, 214, 214, 255]);
    assert_eq!(floats(CURRENT_NORMAL), [1.0, 0.0, 0.0]);
}

/// OpenGL 3.3, equation 2.2: no signed value stands for zero.
#[test]
fn a_packed_colour_is_normalised_as_the_version_says() {
    let _context = open_compatibility();
    unsafe { glColorP4ui(INT_2_10_10_10_REV, 511 | 512 << 10 | 3 << 30) };
    assert_eq!(floats(CURRENT_COLOR), [1.0, -1.0, 1.0 / 1023.0, -1.0 / 3.0]);
}

#[test]
fn an_array_of_the_older_extension_reports_its_count() {
    let _context = open_compatibility();
    unsafe { glTexCoordPointerEXT(3, SHORT, 8, 5, null()) };
    let names = [TEXTURE_COORD_ARRAY_SIZE, TEXTURE_COORD_ARRAY_STRIDE, TEXTURE_COORD_ARRAY_COUNT_EXT];
    assert_eq!(names.map(integer), [3, 8, 5]);
}
