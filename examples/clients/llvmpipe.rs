//! A context of the system's Mesa, through EGL without a display.

use std::ffi::{CString, c_char, c_void};
use std::ptr::{null, null_mut};

use image::RgbaImage;
use libloading::Library;
use quadrille::gl::glow::{self, HasContext};

use crate::Loader;

type Handle = *mut c_void;

const PLATFORM_SURFACELESS: u32 = 0x31DD;
const NONE: i32 = 0x3038;
/// A pbuffer for OpenGL ES 3, with 8 bits each of red, alpha and stencil.
const CONFIG: [i32; 11] = [0x3033, 1, 0x3040, 0x40, 0x3024, 8, 0x3021, 8, 0x3026, 8, NONE];
const VERSION_3: [i32; 3] = [0x3098, 3, NONE];

pub fn draw([width, height]: [u32; 2], paint: fn(Loader<'_>)) -> RgbaImage {
    // SAFETY: the system's EGL is fit to load. It stays loaded, since Mesa leaves threads running.
    let egl: &Library = Box::leak(Box::new(unsafe { Library::new("libEGL.so.1") }.expect("Mesa's EGL")));
    macro_rules! call {
        ($name:ident($($argument:expr => $ty:ty),*) -> $result:ty) => {
            // SAFETY: each use gives the signature of the EGL specification, and lists that end in `NONE`.
            unsafe { egl.get::<unsafe extern "C" fn($($ty),*) -> $result>(stringify!($name)).unwrap()($($argument),*) }
        };
    }
    let display = call!(eglGetPlatformDisplay(PLATFORM_SURFACELESS => u32, null_mut() => Handle, null() => *const isize) -> Handle);
    assert_eq!(
        call!(eglInitialize(display => Handle, null_mut() => *mut i32, null_mut() => *mut i32) -> u32),
        1
    );
    let (mut config, mut count) = (null_mut(), 0);
    call!(eglChooseConfig(
        display => Handle, CONFIG.as_ptr() => *const i32, &mut config => *mut Handle, 1 => i32, &mut count => *mut i32
    ) -> u32);
    assert_eq!(count, 1);
    let size = [0x3057, width as i32, 0x3056, height as i32, NONE];
    let surface = call!(eglCreatePbufferSurface(display => Handle, config => Handle, size.as_ptr() => *const i32) -> Handle);
    let context = call!(eglCreateContext(
        display => Handle, config => Handle, null_mut() => Handle, VERSION_3.as_ptr() => *const i32
    ) -> Handle);
    assert_eq!(
        call!(eglMakeCurrent(display => Handle, surface => Handle, surface => Handle, context => Handle) -> u32),
        1
    );

    let loader = |name: &str| {
        let name = CString::new(name).unwrap();
        call!(eglGetProcAddress(name.as_ptr() => *const c_char) -> *const c_void)
    };
    paint(&loader);
    let picture = read(&loader, width, height);
    call!(eglReleaseThread() -> u32);
    picture
}

fn read(loader: Loader<'_>, width: u32, height: u32) -> RgbaImage {
    let mut picture = RgbaImage::new(width, height);
    // SAFETY: a context is current, and the picture has room for the pixels.
    let renderer = unsafe {
        let gl = glow::Context::from_loader_function(loader);
        let pixels = glow::PixelPackData::Slice(Some(&mut picture));
        gl.read_pixels(0, 0, width as i32, height as i32, glow::RGBA, glow::UNSIGNED_BYTE, pixels);
        gl.get_parameter_string(glow::RENDERER)
    };
    assert!(renderer.contains("llvmpipe"), "the driver is {renderer}: set LIBGL_ALWAYS_SOFTWARE=1");
    image::imageops::flip_vertical(&picture)
}
