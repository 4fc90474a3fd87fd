//! Presenting to a `wl_egl_window`.

use std::ffi::{c_int, c_void};
use std::os::fd::AsFd;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use memmap2::MmapMut;
use quadrille_gl::{Download, Drawable, SurfaceError};
use quadrille_runtime::{PixelFormat, PixelLayout};
use wayland_client::backend::ObjectId;
use wayland_client::protocol::wl_buffer::{self, WlBuffer};
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_shm_pool::WlShmPool;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop};

use super::Connection;
use crate::{Error, Result, lock, shared_memory};

/// One on the screen, one that the compositor is about to show, and one to fill.
const MAX_BUFFERS: usize = 3;
/// The version of `wl_egl_window` that has the members below.
const NATIVE_VERSION: isize = 3;

/// `struct wl_egl_window`, from `wayland-egl-backend.h`.
#[repr(C)]
struct Native {
    version: isize,
    size: [c_int; 2],
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver_private: *const Window,
    resize_callback: *const c_void,
    destroy_callback: Option<unsafe extern "C" fn(*const Window)>,
    surface: *mut c_void,
}

pub struct Window {
    process: u32,
    throttled: AtomicBool,
    /// Empty once it is closed, or its `wl_egl_window` destroyed.
    state: Mutex<Option<State>>,
}

struct State {
    native: NonNull<Native>,
    surface: WlSurface,
    shm: WlShm,
    format: Format,
    queue: EventQueue<Swapchain>,
    swapchain: Swapchain,
}

// SAFETY: EGL lets any thread use the native window, and it is only reached under our lock.
unsafe impl Send for State {}

#[derive(Default)]
struct Swapchain {
    buffers: Vec<Buffer>,
    /// Whether the compositor has yet to say that it is time for another frame.
    frame_pending: bool,
}

struct Buffer {
    buffer: WlBuffer,
    pixels: MmapMut,
    size: [u32; 2],
    /// Whether the compositor may be reading it.
    busy: bool,
}

impl Dispatch<WlBuffer, ()> for Swapchain {
    fn event(
        swapchain: &mut Self,
        released: &WlBuffer,
        _: wl_buffer::Event,
        _: &(),
        _: &wayland_client::Connection,
        _: &QueueHandle<Self>,
    ) {
        swapchain.buffers.iter_mut().for_each(|buffer| buffer.busy &= buffer.buffer != *released);
    }
}

impl Dispatch<WlCallback, ()> for Swapchain {
    fn event(
        swapchain: &mut Self,
        _: &WlCallback,
        _: wl_callback::Event,
        _: &(),
        _: &wayland_client::Connection,
        _: &QueueHandle<Self>,
    ) {
        swapchain.frame_pending = false;
    }
}

delegate_noop!(Swapchain: WlShmPool);

unsafe extern "C" fn native_destroyed(window: *const Window) {
    // SAFETY: a window removes this callback before it is freed.
    crate::Window::close(unsafe { &*window });
}

impl Window {
    /// The compositor blends the window by its alpha if it is `translucent`.
    ///
    /// # Safety
    /// `native` is null, or a `wl_egl_window` whose surface is on this connection, and which no other driver
    /// is using.
    pub unsafe fn open(connection: &Connection, native: *mut c_void, translucent: bool) -> Result<Arc<Self>> {
        let mut link = lock(&connection.link);
        let link = link.as_mut().ok_or(Error::Connection)?;
        let mut native = NonNull::new(native.cast::<Native>()).ok_or(Error::Missing)?;
        // SAFETY: the caller vouches for the window, and every version starts with a word that tells it.
        let surface = unsafe {
            if native.cast::<isize>().read() != NATIVE_VERSION {
                return Err(Error::Missing);
            }
            // A surface that was destroyed while it was current may still hold the window.
            if native.as_ref().destroy_callback.is_some() {
                native.as_ref().driver_private.as_ref().inspect(|previous| crate::Window::close(*previous));
            }
            ObjectId::from_ptr(WlSurface::interface(), native.as_ref().surface.cast())
        };
        let surface = surface.and_then(|id| WlSurface::from_id(&link.connection, id));
        let state = State {
            native,
            surface: surface.map_err(|_| Error::Missing)?,
            shm: link.shm.clone(),
            format: if translucent { Format::Argb8888 } else { Format::Xrgb8888 },
            queue: link.connection.new_event_queue(),
            swapchain: Swapchain::default(),
        };
        let window = Arc::new(Self {
            process: std::process::id(),
            throttled: AtomicBool::new(true),
            state: Mutex::new(Some(state)),
        });
        // SAFETY: as above. These two members are the driver's to set.
        let native = unsafe { native.as_mut() };
        native.driver_private = Arc::as_ptr(&window);
        native.destroy_callback = Some(native_destroyed);
        link.windows.retain(|window| window.strong_count() > 0);
        link.windows.push(Arc::<Self>::downgrade(&window));
        Ok(window)
    }

    fn with<T>(
        &self,
        action: impl FnOnce(&mut State) -> std::result::Result<T, SurfaceError>,
    ) -> std::result::Result<T, SurfaceError> {
        action(lock(&self.state).as_mut().ok_or(SurfaceError::Gone)?)
    }
}

impl State {
    fn native(&mut self) -> &mut Native {
        // SAFETY: the state is dropped when the native window is destroyed.
        unsafe { self.native.as_mut() }
    }

    fn wait_for_events(&mut self) -> Result {
        self.queue.blocking_dispatch(&mut self.swapchain).map(drop).map_err(|_| Error::Connection)
    }

    /// The index of a buffer that the compositor is not reading.
    fn acquire(&mut self, size: [u32; 2]) -> Result<usize> {
        loop {
            let buffers = &mut self.swapchain.buffers;
            let outdated = buffers.extract_if(.., |buffer| !buffer.busy && buffer.size != size);
            outdated.for_each(|outdated| outdated.buffer.destroy());
            if let Some(index) = buffers.iter().position(|buffer| !buffer.busy) {
                return Ok(index);
            }
            if buffers.len() < MAX_BUFFERS {
                let buffer = self.allocate(size)?;
                self.swapchain.buffers.push(buffer);
            } else {
                // A compositor may hold a release back until it has something else to say.
                self.queue.roundtrip(&mut self.swapchain).map_err(|_| Error::Connection)?;
            }
        }
    }

    fn allocate(&self, size: [u32; 2]) -> Result<Buffer> {
        let [width, height] = size.map(|side| side as i32);
        let length = (4 * width).checked_mul(height).ok_or(Error::Memory)?;
        let (pixels, file) = shared_memory::allocate(length as usize).map_err(|_| Error::Memory)?;
        let queue = self.queue.handle();
        let pool = self.shm.create_pool(file.as_fd(), length, &queue, ());
        let buffer = pool.create_buffer(0, width, height, 4 * width, self.format, &queue, ());
        pool.destroy();
        Ok(Buffer { buffer, pixels, size, busy: false })
    }
}

impl Drawable for Window {
    fn size(&self) -> std::result::Result<[u32; 2], SurfaceError> {
        self.with(|state| Ok(state.native().size.map(|side| side.max(1) as u32)))
    }

    fn present(&self, size: [u32; 2], download: Download) -> std::result::Result<(), SurfaceError> {
        self.with(|state| {
            let throttled = self.throttled.load(Ordering::Relaxed);
            while throttled && state.swapchain.frame_pending {
                state.wait_for_events()?;
            }
            let index = state.acquire(size)?;
            let native = state.native();
            let [x, y] = std::mem::take(&mut native.offset);
            native.attached_size = size.map(|side| side as c_int);

            let buffer = &mut state.swapchain.buffers[index];
            let layout = PixelLayout::packed(PixelFormat::BGRA8, size[0], size[1]);
            download(PixelLayout { flipped: true, ..layout }, &mut buffer.pixels)?;
            buffer.busy = true;
            // From version 5, an offset in `attach` is a protocol error.
            if state.surface.version() >= 5 && [x, y] != [0, 0] {
                state.surface.offset(x, y);
                state.surface.attach(Some(&buffer.buffer), 0, 0);
            } else {
                state.surface.attach(Some(&buffer.buffer), x, y);
            }
            state.surface.damage(0, 0, i32::MAX, i32::MAX);
            if throttled {
                state.surface.frame(&state.queue.handle(), ());
                state.swapchain.frame_pending = true;
            }
            state.surface.commit();
            // What a full socket cannot take now goes with the program's next flush.
            let _ = state.queue.flush();
            Ok(())
        })
    }
}

impl crate::Window for Window {
    fn close(&self) {
        let Some(mut state) = lock(&self.state).take() else { return };
        let native = state.native();
        (native.driver_private, native.destroy_callback) = (std::ptr::null(), None);
        if self.process == std::process::id() {
            state.swapchain.buffers.iter().for_each(|buffer| buffer.buffer.destroy());
        } else {
            std::mem::forget(state);
        }
    }

    fn set_throttled(&self, throttled: bool) {
        self.throttled.store(throttled, Ordering::Relaxed);
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        crate::Window::close(self);
    }
}
