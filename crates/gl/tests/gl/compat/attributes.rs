//! The attribute stacks.

use super::*;

#[test]
fn a_pop_restores_the_groups_in_the_mask_and_no_others() {
    for (mask, lighting, light_color, width) in
        [(LIGHTING_BIT, 0, 1.0, 3.0), (ENABLE_BIT, 0, 0.5, 3.0), (LINE_BIT, 1, 0.5, 1.0), (0, 1, 0.5, 3.0)]
    {
        open_compatibility();
        let mut diffuse = [0.5; 4];
        unsafe {
            glPushAttrib(mask);
            glEnable(LIGHTING);
            glLightfv(LIGHT0, DIFFUSE, diffuse.as_ptr());
            glLineWidth(3.0);
            glPopAttrib();
            glGetLightfv(LIGHT0, DIFFUSE, diffuse.as_mut_ptr());
        }
        assert_eq!((integer(LIGHTING), diffuse[0], floats(LINE_WIDTH)), (lighting, light_color, [width]));
    }
}

#[test]
fn the_next_draw_sees_what_was_restored() {
    open_compatibility();
    unsafe {
        glColor3f(0.0, 1.0, 0.0);
        glPushAttrib(ALL_ATTRIB_BITS);
        glColor3f(1.0, 0.0, 0.0);
        glEnable(LIGHTING);
        glRectf(-1.0, -1.0, 1.0, 1.0);
        glPopAttrib();
    }
    assert_covers_with([0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn the_stacks_have_ends() {
    open_compatibility();
    unsafe { glPopClientAttrib() };
    assert_eq!(error(), STACK_UNDERFLOW);
    (0..=integer(MAX_ATTRIB_STACK_DEPTH)).for_each(|_| unsafe { glPushAttrib(ALL_ATTRIB_BITS) });
    assert_eq!((error(), integer(ATTRIB_STACK_DEPTH)), (STACK_OVERFLOW, integer(MAX_ATTRIB_STACK_DEPTH)));
}

#[test]
fn client_state_comes_back_without_deleted_buffers() {
    open_compatibility();
    let name = buffer(ARRAY_BUFFER, &[0u8; 4]);
    unsafe {
        glEnableClientState(NORMAL_ARRAY);
        glPushClientAttrib(CLIENT_ALL_ATTRIB_BITS);
        glDisableClientState(NORMAL_ARRAY);
        glPixelStorei(PACK_ALIGNMENT, 1);
        glDeleteBuffers(1, &name);
        glPopClientAttrib();
    }
    assert_eq!([NORMAL_ARRAY, PACK_ALIGNMENT, ARRAY_BUFFER_BINDING].map(integer), [1, 4, 0]);
}
