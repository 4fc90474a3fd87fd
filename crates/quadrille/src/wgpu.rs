//! An adapter of `wgpu` 31 that needs no GPU and no system library: wgpu's OpenGL back end, on a context in
//! this process.
//!
//! ```
//! // SAFETY: the adapter stays on this thread, which makes no other context current.
//! let adapter = unsafe { quadrille::wgpu::adapter() }?;
//! assert!(adapter.get_info().name.starts_with("Quadrille"));
//! # Ok::<(), quadrille::Error>(())
//! ```
//!
//! # Threads
//!
//! wgpu sends its calls to whichever context is current on the calling thread, and cannot make ours
//! current. An adapter and all that comes from it therefore belong to one thread, although their types are
//! [`Send`]; the drawing still runs on all cores. Tests that run at once each ask for an adapter of their
//! own. To change threads, use [`Surface::wgpu_adapter`], with [`Surface::release`] on the old thread and
//! [`Surface::make_current`] on the new.
//!
//! The adapter draws to textures. It presents to no window.
#![expect(unsafe_code, reason = "wgpu cannot check which context is current")]

use std::cell::RefCell;

use wgpu::{Adapter, Backends, DeviceType, GlBackendOptions, Instance, InstanceDescriptor};

use crate::gl::{Surface, proc_address};
use crate::{Error, Result};

thread_local! {
    /// wgpu does not tell when its last object is gone, so the context lasts as long as the thread. One
    /// serves every call, since making a second current would take the first from its adapters.
    static SURFACE: RefCell<Option<Surface>> = const { RefCell::new(None) };
}

/// An adapter on a context that is current on this thread until the thread ends.
///
/// # Safety
///
/// The adapter and all that comes from it are used and dropped on this thread only, and no other OpenGL
/// context of this crate is made current here meanwhile.
pub unsafe fn adapter() -> Result<Adapter> {
    SURFACE.with_borrow_mut(|kept| {
        let surface = match kept {
            Some(surface) => surface,
            None => kept.insert(Surface::new(1, 1)?),
        };
        // SAFETY: the caller keeps the context current, and the thread keeps it alive.
        unsafe { surface.wgpu_adapter() }
    })
}

impl Surface {
    /// Makes the context current, and gives an adapter with its back end, threads, limits and deadline.
    ///
    /// # Safety
    ///
    /// The surface is alive, and current on the calling thread, whenever the adapter or anything that comes
    /// from it is used or dropped. Nothing else changes the context's OpenGL state meanwhile.
    pub unsafe fn wgpu_adapter(&self) -> Result<Adapter> {
        self.make_current()?;
        // SAFETY: the context is current, and the caller keeps it so.
        let exposed =
            unsafe { wgpu::hal::gles::Adapter::new_external(proc_address, GlBackendOptions::default()) };
        let mut exposed =
            exposed.ok_or_else(|| Error::Setup { reason: "wgpu refused the context".into() })?;
        // wgpu knows software renderers only by name.
        exposed.info.device_type = DeviceType::Cpu;
        // With no back end enabled, the instance loads none of the system's libraries.
        let backends = Backends::empty();
        let instance = Instance::new(InstanceDescriptor {
            backends,
            ..InstanceDescriptor::new_without_display_handle()
        });
        // SAFETY: an external adapter refers to no instance, so any will do.
        Ok(unsafe { instance.create_adapter_from_hal(exposed) })
    }
}
