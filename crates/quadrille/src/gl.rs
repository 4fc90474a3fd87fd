//! OpenGL ES 3.2 in this process, with no shared library or display.
//!
//! With the `glow` feature, [`context`] gives a `glow::Context` in one call. Any other bindings load from
//! [`proc_address`] once a [`Surface`] is current.
//!
//! ```
//! # #[cfg(feature = "glow")] {
//! use quadrille::gl::glow::{self, HasContext};
//!
//! let (gl, surface) = quadrille::gl::context(1, 1)?;
//! unsafe {
//!     gl.clear_color(1.0, 0.0, 1.0, 1.0);
//!     gl.clear(glow::COLOR_BUFFER_BIT);
//! }
//! assert_eq!(surface.read()?, [255, 0, 255, 255]);
//! # }
//! # Ok::<(), quadrille::Error>(())
//! ```
//!
//! As with every OpenGL, calls go to the context that is current on the calling thread, and do nothing
//! if there is none.

use std::ffi::c_void;
use std::fmt;
use std::time::Instant;

#[cfg(feature = "glow")]
pub use glow;
use quadrille_gl::{self as gl, SurfaceColor, SurfaceFormat, SurfacePixels};
use quadrille_runtime::Device;

use crate::error::zeroed;
use crate::{Canceller, Error, Renderer, Result};

/// A `glow` 0.18 context that is current on this thread, and the surface that it draws to.
#[cfg(feature = "glow")]
pub fn context(width: u32, height: u32) -> Result<(glow::Context, Surface)> {
    let surface = Surface::new(width, height)?;
    Ok((surface.glow()?, surface))
}

/// The address of an OpenGL ES function, or null. It is the same for every context.
///
/// ```
/// assert!(!quadrille::gl::proc_address("glDrawArrays").is_null());
/// assert!(quadrille::gl::proc_address("glDrawTeapot").is_null());
/// ```
pub fn proc_address(name: &str) -> *const c_void {
    gl::proc_address(name)
}

/// An OpenGL ES 3.2 context and its default framebuffer: 8-bit RGBA, 24-bit depth and 8-bit stencil.
///
/// Keep it for as long as the context is used.
///
/// ```
/// let mut surface = quadrille::gl::Surface::new(640, 480)?;
/// surface.resize(2, 1)?;
/// assert_eq!(surface.read()?, [0; 8]);
/// # Ok::<(), quadrille::Error>(())
/// ```
pub struct Surface {
    context: gl::Context,
    buffers: gl::Surface,
    device: Device,
    format: SurfaceFormat,
}

impl Surface {
    /// Makes a context with a surface, and makes it current on this thread.
    pub fn new(width: u32, height: u32) -> Result<Surface> {
        Surface::builder(width, height).build(&Renderer::new()?)
    }

    /// Starts a surface with options.
    pub fn builder(width: u32, height: u32) -> SurfaceBuilder {
        SurfaceBuilder { width, height, samples: 1, srgb: false, lose_on_reset: false }
    }

    /// Makes the context current, and loads `glow` 0.18.
    #[cfg(feature = "glow")]
    #[expect(unsafe_code, reason = "glow cannot check the addresses that it is given")]
    pub fn glow(&self) -> Result<glow::Context> {
        self.make_current()?;
        // SAFETY: each address is null or a function with the signature that its name has in OpenGL ES,
        // and a context is current to answer the loader's queries.
        Ok(unsafe { glow::Context::from_loader_function(proc_address) })
    }

    /// Makes the context current, and loads `glow` 0.17.
    #[cfg(feature = "glow-0-17")]
    #[expect(unsafe_code, reason = "glow cannot check the addresses that it is given")]
    pub fn glow_0_17(&self) -> Result<glow_0_17::Context> {
        self.make_current()?;
        // SAFETY: as in `glow`.
        Ok(unsafe { glow_0_17::Context::from_loader_function(proc_address) })
    }

    /// Sends this thread's OpenGL calls here. It fails if the context is current on another thread.
    pub fn make_current(&self) -> Result<()> {
        make_current(&self.context, &self.buffers)
    }

    /// Finishes the context's work and lets go of it, if it is current, so that another thread can take it.
    pub fn release(&self) {
        if self.context.is_current() {
            gl::release_current();
        }
    }

    /// Replaces the default framebuffer with a blank one, and makes the context current. As with a
    /// window, the viewport stays as it was.
    pub fn resize(&mut self, width: u32, height: u32) -> Result<()> {
        let buffers = buffers(&self.device, self.format, width, height)?;
        make_current(&self.context, &buffers)?;
        self.buffers = buffers;
        Ok(())
    }

    /// Resets the context if its work is still running at `deadline`, or starts later. See
    /// [`SurfaceBuilder::lose_on_reset`].
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        self.context.cancel_token().set_deadline(deadline);
    }

    /// A handle that ends the context's work from another thread, with a reset.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.context.cancel_token().clone())
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.buffers.size()[0]
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.buffers.size()[1]
    }

    /// The picture: a byte each of red, green, blue and alpha, the top row first. No OpenGL state changes.
    pub fn read(&self) -> Result<Vec<u8>> {
        let mut pixels = zeroed(4 * self.width() as usize * self.height() as usize)?;
        self.read_as(SurfacePixels::Rgba8, &mut pixels)?;
        Ok(pixels)
    }

    /// Reads the picture as a window takes it: blue, green, red and alpha, the top row first.
    pub fn read_bgra<T: bytemuck::Pod>(&self, pixels: &mut [T]) -> Result<()> {
        self.read_as(SurfacePixels::Bgra8, crate::resource::buffer::bytes_of_mut(pixels))
    }

    /// The picture, as an image.
    #[cfg(feature = "image")]
    pub fn read_image(&self) -> Result<image::RgbaImage> {
        crate::command::transfer::to_image(self.width(), self.height(), self.read()?)
    }

    fn read_as(&self, layout: SurfacePixels, pixels: &mut [u8]) -> Result<()> {
        gl::read_surface(&self.buffers, layout, pixels).map_err(|error| Error::invalid(error.to_string()))
    }
}

fn buffers(device: &Device, format: SurfaceFormat, width: u32, height: u32) -> Result<gl::Surface> {
    gl::Surface::new(device, format, width, height).map_err(|error| Error::invalid(error.to_string()))
}

fn make_current(context: &gl::Context, buffers: &gl::Surface) -> Result<()> {
    let made = context.make_current(Some(buffers), Some(buffers));
    made.map_err(|_| {
        Error::invalid("the context is current on another thread: call `Surface::release` there")
    })
}

impl Drop for Surface {
    fn drop(&mut self) {
        self.release();
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface")
            .field("width", &self.width())
            .field("height", &self.height())
            .finish_non_exhaustive()
    }
}

/// The options of a [`Surface`].
///
/// ```
/// use quadrille::{Renderer, gl};
///
/// let renderer = Renderer::builder().threads(1).build()?;
/// let surface = gl::Surface::builder(640, 480).samples(4).build(&renderer)?;
/// assert_eq!((surface.width(), surface.height()), (640, 480));
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SurfaceBuilder {
    width: u32,
    height: u32,
    samples: u32,
    srgb: bool,
    lose_on_reset: bool,
}

impl SurfaceBuilder {
    /// Gives each pixel 1 sample, or 4 for smooth edges.
    pub fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// Chooses whether the colours that shaders write are linear, and are stored with the sRGB curve.
    pub fn srgb(self, srgb: bool) -> Self {
        Self { srgb, ..self }
    }

    /// Chooses what follows a reset: an endless loop, a deadline or a cancellation. By default the pending
    /// draws end with `GL_OUT_OF_MEMORY`, and the context goes on. With this it is lost, and
    /// `glGetGraphicsResetStatus` says so, as `KHR_robustness` defines.
    pub fn lose_on_reset(self, lose_on_reset: bool) -> Self {
        Self { lose_on_reset, ..self }
    }

    /// Makes the context, current on this thread. It has the renderer's back end, threads and limits.
    pub fn build(self, renderer: &Renderer) -> Result<Surface> {
        if !matches!(self.samples, 1 | 4) {
            return Err(Error::invalid(format!("a surface has 1 or 4 samples, not {}", self.samples)));
        }
        let color = if self.srgb { SurfaceColor::Srgb8Alpha8 } else { SurfaceColor::Rgba8 };
        let format = SurfaceFormat { color, multisampled: self.samples > 1, ..SurfaceFormat::default() };
        let device = renderer.device().clone();
        let buffers = buffers(&device, format, self.width, self.height)?;
        let options = gl::ContextOptions {
            lose_on_reset: self.lose_on_reset,
            compiler_limits: renderer.limits().frontend_options().limits,
            ..gl::ContextOptions::default()
        };
        let context = gl::Context::new(&device, options, None);
        make_current(&context, &buffers)?;
        Ok(Surface { context, buffers, device, format })
    }
}
