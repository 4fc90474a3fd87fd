//! The buffers of a default framebuffer, and how they reach a window.
//!
//! A swap copies, so the back buffer keeps its contents. Few programs touch the front buffer of a
//! double-buffered window, so it is only allocated when one does.

mod drawable;
mod format;
mod texture;

use std::sync::{Arc, Mutex, MutexGuard};

pub use drawable::{Download, Drawable, SurfaceError, Upload};
pub use format::{SurfaceColor, SurfaceDepth, SurfaceFormat};
use quadrille_runtime::{Device, PixelFormat, PixelLayout, Queue};
use quadrille_types::limits::MAX_IMAGE_SIZE;
use quadrille_types::{Extent, ImageKind, Rect, Swizzle};

use crate::context::call;
use crate::objects::texture::Texture;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Shared, lock};
use crate::state::Gl;
use crate::translate::draw::Dirty;
use crate::translate::format::Internal;

type Result<T = ()> = std::result::Result<T, SurfaceError>;

/// The longest side of a surface.
pub const MAX_SURFACE_SIZE: u32 = MAX_IMAGE_SIZE;

/// On a single-buffered surface, both name the one buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorBuffer {
    Front,
    Back,
}

/// How [`read_surface`] lays pixels out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfacePixels {
    Rgba8,
    Bgra8,
}

/// A shared handle to the buffers of a default framebuffer.
#[derive(Clone)]
pub struct Surface(Arc<Inner>);

struct Inner {
    device: Device,
    format: SurfaceFormat,
    drawable: Option<Arc<dyn Drawable>>,
    buffers: Mutex<Buffers>,
}

struct Buffers {
    /// The back buffer, or the only one.
    color: TextureImage,
    front: Option<TextureImage>,
    depth_stencil: Option<TextureImage>,
    /// In rows, from the lowest. It is empty until it is first used.
    accumulation: Vec<[i16; 4]>,
    /// The texture that `color` was last lent to.
    texture: Option<Shared<Texture>>,
    /// Whether the front buffer may have been drawn to since it was presented.
    front_dirty: bool,
    /// Whether the back buffer holds the frame that was last swapped.
    swapped: bool,
    /// Nothing has used the buffers since the last swap, so this is the time to follow a resize.
    between_frames: bool,
}

impl Buffers {
    fn new(device: &Device, format: SurfaceFormat, size: [u32; 2]) -> Result<Self> {
        let depth = Internal::sized(format.depth.internal_format());
        Ok(Self {
            color: allocate_color(device, format, size)?,
            front: None,
            texture: None,
            depth_stencil: depth.map(|depth| allocate(device, format, depth, size)).transpose()?,
            accumulation: Vec::new(),
            front_dirty: false,
            swapped: false,
            between_frames: true,
        })
    }
}

fn allocate(
    device: &Device,
    format: SurfaceFormat,
    internal: &'static Internal,
    size: [u32; 2],
) -> Result<TextureImage> {
    Ok(TextureImage::alone(device, internal, ImageKind::Renderbuffer, size, format.samples().max(1))?)
}

fn allocate_color(device: &Device, format: SurfaceFormat, size: [u32; 2]) -> Result<TextureImage> {
    let internal = Internal::sized(format.color.internal_format()).unwrap_or(Internal::RGBA8);
    allocate(device, format, internal, size)
}

fn download(queue: &mut Queue, image: &TextureImage, layout: PixelLayout, pixels: &mut [u8]) -> Result {
    let Some(place) = &image.place else { return Ok(()) };
    Ok(queue.download(&place.storage.main, place.region([0; 3], image.extent), layout, pixels)?)
}

/// The image keeps its contents if the pixels do not fit it.
fn upload(queue: &mut Queue, image: &TextureImage, layout: PixelLayout, pixels: &[u8]) {
    if let Some(place) = &image.place {
        _ = queue.upload(&place.storage.main, place.region([0; 3], image.extent), layout, pixels);
    }
}

fn copy(queue: &mut Queue, from: &TextureImage, to: &TextureImage, area: Rect) -> Result {
    let area = area.intersect(Rect::sized(from.extent.width, from.extent.height));
    let (Some(from), Some(to), false) = (&from.place, &to.place, area.is_empty()) else { return Ok(()) };
    let extent = Extent { width: area.width, height: area.height, layers: 1 };
    let region = from.region([area.x as u32, area.y as u32, 0], extent);
    Ok(queue.copy(&from.storage.main, region, &to.storage.main, region, Swizzle::IDENTITY)?)
}

fn present(queue: &mut Queue, image: &TextureImage, drawable: &dyn Drawable) -> Result {
    if image.place.is_none() {
        return Ok(());
    }
    drawable.present(image.size(), &mut |layout, pixels| download(queue, image, layout, pixels))
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Surface {
    /// An off-screen surface whose buffers hold zeros.
    pub fn new(device: &Device, format: SurfaceFormat, width: u32, height: u32) -> Result<Self> {
        Self::create(device, format, [width, height], None)
    }

    /// A surface that takes its size from `drawable`, and is shown there.
    pub fn with_drawable(
        device: &Device,
        format: SurfaceFormat,
        drawable: Arc<dyn Drawable>,
    ) -> Result<Self> {
        Self::create(device, format, drawable.size()?, Some(drawable))
    }

    fn create(
        device: &Device,
        format: SurfaceFormat,
        size: [u32; 2],
        drawable: Option<Arc<dyn Drawable>>,
    ) -> Result<Self> {
        let buffers = Mutex::new(Buffers::new(device, format, size)?);
        Ok(Self(Arc::new(Inner { device: device.clone(), format, drawable, buffers })))
    }

    pub fn format(&self) -> SurfaceFormat {
        self.0.format
    }

    /// Lends `change` the width of the accumulation buffer, which is not 0, and its pixels.
    pub(crate) fn with_accumulation(
        &self,
        change: impl FnOnce(usize, &mut [[i16; 4]]),
    ) -> crate::error::Result {
        let buffers = &mut *lock(&self.0.buffers);
        let [width, height] = buffers.color.size().map(|side| side as usize);
        if buffers.accumulation.len() != width * height {
            let zeros = bytemuck::try_zeroed_vec(width * height);
            buffers.accumulation = zeros.map_err(|()| {
                error!(crate::names::gl::OUT_OF_MEMORY, "there is no memory to accumulate in")
            })?;
        }
        change(width.max(1), &mut buffers.accumulation);
        Ok(())
    }

    pub fn is_double_buffered(&self) -> bool {
        !self.0.format.single_buffered
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        lock(&self.0.buffers).color.size()
    }

    /// How many swaps ago the back buffer's contents were drawn, or 0 if they are undefined.
    pub fn age(&self) -> u32 {
        self.buffers().swapped.into()
    }

    /// The buffers for a frame to use.
    fn buffers(&self) -> MutexGuard<'_, Buffers> {
        let mut buffers = lock(&self.0.buffers);
        if buffers.between_frames {
            // The old buffers serve until a swap can report the failure.
            _ = self.follow(&mut buffers);
            buffers.between_frames = false;
        }
        buffers
    }

    /// Gives the buffers the drawable's size. The colours that have been flushed keep their places from the
    /// lower left corner.
    fn follow(&self, buffers: &mut Buffers) -> Result {
        if let Some(size) = self.wanted_size()?.filter(|&size| size != buffers.color.size()) {
            let old = std::mem::replace(buffers, Buffers::new(&self.0.device, self.0.format, size)?);
            let mut queue = Queue::new(&self.0.device);
            copy(&mut queue, &old.color, &buffers.color, Rect::sized(size[0], size[1]))?;
            queue.finish();
        }
        Ok(())
    }

    fn wanted_size(&self) -> Result<Option<[u32; 2]>> {
        let size = self.0.drawable.as_ref().map(|drawable| drawable.size()).transpose()?;
        Ok(size.map(|size| size.map(|side| side.min(MAX_SURFACE_SIZE))))
    }

    /// Whether a resize that the program has asked for or heard of has yet to be followed.
    fn is_outdated(&self) -> Result<bool> {
        self.0.drawable.iter().for_each(|drawable| drawable.synchronize());
        Ok(self.wanted_size()?.is_some_and(|size| size != self.size()))
    }

    /// Naming the front buffer has it presented at the next flush. `None` if there is no memory for it.
    pub(crate) fn color(&self, which: ColorBuffer) -> Option<TextureImage> {
        let mut buffers = self.buffers();
        if which == ColorBuffer::Back && self.is_double_buffered() {
            return Some(buffers.color.clone());
        }
        buffers.front_dirty = true;
        self.front(&mut buffers).ok()
    }

    pub(crate) fn depth_stencil(&self) -> Option<TextureImage> {
        self.buffers().depth_stencil.clone()
    }

    fn front(&self, buffers: &mut Buffers) -> Result<TextureImage> {
        if !self.is_double_buffered() {
            return Ok(buffers.color.clone());
        }
        if let Some(front) = &buffers.front {
            return Ok(front.clone());
        }
        let front = allocate_color(&self.0.device, self.0.format, buffers.color.size())?;
        if let Some(drawable) = &self.0.drawable {
            let mut queue = Queue::new(&self.0.device);
            drawable.load_presented(front.size(), &mut |layout, pixels| {
                upload(&mut queue, &front, layout, pixels)
            });
            queue.finish();
        }
        Ok(buffers.front.insert(front).clone())
    }

    /// Runs `action` after the draws of the thread's context, if it has one. The context then looks its
    /// targets up again, since the buffers may have been replaced.
    fn after_draws(&self, mut action: impl FnMut(&mut Queue) -> Result) -> Result {
        let mut run = |queue: &mut Queue| action(queue).inspect(|()| queue.finish());
        let mut result = None;
        call("using a surface", |gl| {
            gl.draw_pending_vertices();
            gl.queue.finish();
            gl.dirty.mark(Dirty::TARGETS);
            result = Some(run(&mut gl.queue));
            Ok(())
        });
        result.unwrap_or_else(|| run(&mut Queue::new(&self.0.device)))
    }

    /// Follows every resize that the program has asked for or heard of.
    pub fn synchronize(&self) -> Result {
        if !self.is_outdated()? {
            return Ok(());
        }
        self.after_draws(|_| self.follow(&mut lock(&self.0.buffers)))
    }

    /// Makes the back buffer's contents those of the front buffer, and shows them.
    pub fn swap(&self) -> Result {
        let drawable = self.0.drawable.as_deref();
        drawable.iter().for_each(|drawable| drawable.prepare());
        self.after_draws(|queue| {
            let mut buffers = lock(&self.0.buffers);
            if self.is_double_buffered() && (buffers.front.is_some() || drawable.is_none()) {
                let (front, [width, height]) = (self.front(&mut buffers)?, buffers.color.size());
                copy(queue, &buffers.color, &front, Rect::sized(width, height))?;
            }
            (buffers.front_dirty, buffers.swapped, buffers.between_frames) = (false, true, true);
            drawable.map_or(Ok(()), |drawable| present(queue, &buffers.color, drawable))
        })
    }

    /// Swaps only `area`.
    pub fn copy_to_front(&self, area: Rect) -> Result {
        self.after_draws(|queue| {
            let mut buffers = lock(&self.0.buffers);
            if self.is_double_buffered() {
                let front = self.front(&mut buffers)?;
                copy(queue, &buffers.color, &front, area)?;
                buffers.front_dirty = true;
            }
            self.present_front(queue, &mut buffers)
        })
    }

    fn present_front(&self, queue: &mut Queue, buffers: &mut Buffers) -> Result {
        let Some(drawable) = self.0.drawable.as_deref().filter(|_| buffers.front_dirty) else {
            return Ok(());
        };
        buffers.front_dirty = false;
        buffers.between_frames |= !self.is_double_buffered();
        present(queue, &self.front(buffers)?, drawable)
    }

    /// Shows the colour buffer on another drawable than its own.
    pub fn copy_to(&self, drawable: &dyn Drawable) -> Result {
        self.after_draws(|queue| present(queue, &lock(&self.0.buffers).color, drawable))
    }

    /// Takes what others have drawn on the drawable into the front buffer, after showing what we have.
    pub fn reload(&self) -> Result {
        let Some(drawable) = &self.0.drawable else { return Ok(()) };
        if self.is_double_buffered() && lock(&self.0.buffers).front.is_none() {
            return Ok(());
        }
        self.after_draws(|queue| {
            let mut buffers = lock(&self.0.buffers);
            self.present_front(queue, &mut buffers)?;
            let front = self.front(&mut buffers)?;
            drawable.load_contents(front.size(), &mut |layout, pixels| upload(queue, &front, layout, pixels));
            Ok(())
        })
    }

    /// Copies the depth buffer, if there is one.
    pub fn read_depth(&self, layout: PixelLayout, pixels: &mut [u8]) -> Result {
        self.after_draws(|queue| {
            let depth = lock(&self.0.buffers).depth_stencil.clone();
            depth.map_or(Ok(()), |depth| download(queue, &depth, layout, pixels))
        })
    }
}

/// Copies the colour buffer, top row first, after the current context's draws to it. Samples are resolved.
pub fn read_surface(surface: &Surface, layout: SurfacePixels, pixels: &mut [u8]) -> Result {
    let format = match layout {
        SurfacePixels::Rgba8 => PixelFormat::RGBA8,
        SurfacePixels::Bgra8 => PixelFormat::BGRA8,
    };
    surface.after_draws(|queue| {
        let color = lock(&surface.0.buffers).color.clone();
        let layout = PixelLayout::packed(format, color.extent.width, color.extent.height);
        download(queue, &color, PixelLayout { flipped: true, ..layout }, pixels)
    })
}

impl Gl {
    /// Shows what has been drawn to the front buffer, as each flush must. A window that has gone is no error
    /// of OpenGL's.
    pub fn present_front(&mut self) {
        let Some(surface) = self.framebuffers.draw_surface().cloned() else { return };
        let mut buffers = lock(&surface.0.buffers);
        if buffers.front_dirty && surface.0.drawable.is_some() {
            _ = surface.present_front(&mut self.queue, &mut buffers);
            self.dirty.mark(Dirty::TARGETS);
        }
    }

    /// Programs answer a resize with `glViewport`, so a viewport that is not the surface's size is a reason
    /// to look at the window again, even in the middle of a frame.
    pub fn follow_window(&mut self, viewport: [u32; 2]) {
        let Some(surface) = self.framebuffers.draw_surface() else { return };
        if self.framebuffers.draws_to_surface()
            && viewport != surface.size()
            && surface.is_outdated() == Ok(true)
        {
            self.queue.flush();
            // The old buffers serve until a swap can report the failure.
            _ = surface.follow(&mut lock(&surface.0.buffers));
            self.dirty.mark(Dirty::TARGETS);
        }
    }
}
