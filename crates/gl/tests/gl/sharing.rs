//! Share groups, threads and `EGLImage`s.

use quadrille_gl::{ContextBusy, ContextOptions, ImageSource, ShareError};

use crate::harness::*;

#[test]
fn a_texture_outlives_its_name_in_a_context_that_has_it_bound() {
    let first = open();
    let name = texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 1, [5; 4]);
    assert_eq!(sample(0.0), [5; 4]);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            assert_eq!(first.make_current(None, None), Err(ContextBusy));
            open_with(ContextOptions::default(), Some(&first));
            unsafe { glBindTexture(TEXTURE_2D, name) };
            fill(TEXTURE_2D, 0, 2, [6; 4]);
            unsafe { glDeleteTextures(1, &name) };
        });
    });
    assert_eq!((cover(), unsafe { glIsTexture(name) }), ([6; 4], 0));
}

#[test]
fn eight_threads_draw_with_own_and_shared_objects_at_once() {
    let owner = &open();
    let name = texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 1, [100; 4]);
    std::thread::scope(|scope| {
        for thread in 0..8u8 {
            scope.spawn(move || {
                let shares = thread % 2 == 0;
                open_with(ContextOptions::default(), shares.then_some(owner));
                if shares {
                    unsafe { glBindTexture(TEXTURE_2D, name) };
                } else {
                    texture(TEXTURE_2D);
                    fill(TEXTURE_2D, 0, 1, [100; 4]);
                }
                program(COVER, "uniform sampler2D t; uniform float add; void main() { color = texture(t, vec2(0)) + add / 255.0; }");
                let add = unsafe { glGetUniformLocation(integer(CURRENT_PROGRAM) as u32, c"add".as_ptr()) };
                for round in 0..50 {
                    unsafe { glUniform1f(add, (thread * 10 + round).into()) };
                    assert_eq!(cover(), [100 + thread * 10 + round; 4]);
                }
            });
        }
    });
}

#[test]
fn a_cube_face_is_shared_until_it_is_given_anew() {
    let context = open();
    let cube = texture(TEXTURE_CUBE_MAP);
    (0..6).for_each(|face| fill(TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, 1, [face as u8; 4]));
    let source = ImageSource::CubeFace { level: 0, face: 3 };
    let image = context.share_image(cube, source).unwrap();
    assert_eq!(context.share_image(cube, source).err(), Some(ShareError::AlreadyShared));
    texture(TEXTURE_2D);
    unsafe { glEGLImageTargetTexture2DOES(TEXTURE_2D, image.handle()) };
    assert_eq!(sample(0.0), [3; 4]);
    unsafe {
        glTexSubImage2D(TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, address(&[8u8; 4]))
    };
    assert_eq!(cover(), [8; 4]);
    fill(TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, 1, [9; 4]);
    assert_eq!(cover(), [8; 4]);
    let stale = image.handle();
    drop(image);
    unsafe { glEGLImageTargetTexture2DOES(TEXTURE_2D, stale) };
    assert_eq!(error(), INVALID_VALUE);
}
