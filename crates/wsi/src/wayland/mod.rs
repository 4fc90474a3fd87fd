//! Wayland, by shared memory. Our objects live on the program's connection, in event queues of their own.

mod window;

use std::ffi::c_void;
use std::sync::{Arc, Mutex, Weak};

use wayland_client::backend::Backend;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_shm::WlShm;
use wayland_client::{Dispatch, QueueHandle, delegate_noop};
pub use window::Window;

use crate::{Error, Result, lock, probe};

/// Whether `pointer`, which may be anything, is a `wl_display`: each starts with its interface.
pub fn is_display(pointer: *const c_void) -> bool {
    let interface = probe::loaded_symbol(c"libwayland-client.so.0", c"wl_display_interface");
    interface.is_some() && probe::read_word(pointer) == interface
}

pub struct Connection {
    process: u32,
    /// Empty once it is closed.
    link: Mutex<Option<Link>>,
}

struct Link {
    connection: wayland_client::Connection,
    shm: WlShm,
    windows: Vec<Weak<dyn crate::Window>>,
}

/// Nothing that the registry or `wl_shm` says after the first round trip matters to us.
struct Globals;

impl Dispatch<WlRegistry, GlobalListContents> for Globals {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &wayland_client::Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

delegate_noop!(Globals: ignore WlShm);

impl Connection {
    /// # Safety
    /// `display` is a `wl_display` that stays connected until [`Connection::close`], or null for a
    /// connection of our own to the compositor that the environment names.
    pub unsafe fn new(display: *mut c_void) -> Result<Arc<Self>> {
        let connection = if display.is_null() {
            wayland_client::Connection::connect_to_env().map_err(|_| Error::Connection)?
        } else if is_display(display) {
            // SAFETY: the caller vouches for the display.
            wayland_client::Connection::from_backend(unsafe { Backend::from_foreign_display(display.cast()) })
        } else {
            return Err(Error::Connection);
        };
        let (globals, queue) = registry_queue_init::<Globals>(&connection).map_err(|_| Error::Connection)?;
        let shm = globals.bind(&queue.handle(), 1..=1, ()).map_err(|_| Error::Connection)?;
        let link = Link { connection, shm, windows: Vec::new() };
        Ok(Arc::new(Self { process: std::process::id(), link: Mutex::new(Some(link)) }))
    }

    /// Closes every window, and never uses the connection again.
    pub fn close(&self) {
        let Some(link) = lock(&self.link).take() else { return };
        link.windows.iter().filter_map(Weak::upgrade).for_each(|window| window.close());
        if self.process != std::process::id() {
            std::mem::forget(link);
        }
    }

    pub fn is_open(&self) -> bool {
        lock(&self.link).is_some()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // Unless we were told to close in time, the display may be gone, and our objects with it.
        std::mem::forget(self.link.get_mut().map(Option::take));
    }
}
