//! Displays, and the objects that each owns while it is initialised.

use std::ffi::c_void;
use std::sync::Arc;

use quadrille_gl::SharedImage;
use quadrille_runtime::Device;
use rustc_hash::FxHashMap;

use super::config::Config;
use super::context::{self, Context};
use super::error::{Error, Result, require};
use super::handle::Handle;
use super::names::*;
use super::native::NativeDisplay;
use super::platform::{NativeKind, Platform};
use super::surface::{Native, Settings, Surface};
use super::window_system::{WindowSystem, detect_platform};
use crate::boundary::Attributes;
use crate::device;
use crate::table::Table;

/// A display handle stays valid for the life of the process.
static DISPLAYS: Table<Vec<&'static Display>> = Table::new(Vec::new());

pub struct Display {
    pub native: NativeDisplay,
    /// The labels of `EGL_KHR_debug`, of the display itself and of its objects.
    pub labels: Table<FxHashMap<Handle, usize>>,
    objects: Table<Option<Objects>>,
}

/// What an initialised display owns. A context or surface that is current outlives its entry here.
pub struct Objects {
    device: Device,
    pub contexts: FxHashMap<Handle, Arc<Context>>,
    pub surfaces: FxHashMap<Handle, Arc<Surface>>,
    pub images: FxHashMap<Handle, SharedImage>,
    pub fences: FxHashMap<Handle, Option<quadrille_runtime::Fence>>,
}

fn no_context() -> Error {
    Error::new(BAD_CONTEXT, "the display has no such context")
}

fn no_surface() -> Error {
    Error::new(BAD_SURFACE, "the display has no such surface")
}

impl Display {
    /// The same platform always gives the same display.
    pub fn open(platform: Platform) -> Result<&'static Self> {
        // A screen that does not exist is an error here, but a server that cannot be reached only later.
        if platform.screen().is_some()
            && let Err(error @ Error { code: BAD_ATTRIBUTE, .. }) = WindowSystem::connect(platform)
        {
            return Err(error);
        }
        Ok(DISPLAYS.with(|displays| {
            displays.iter().copied().find(|display| display.native.platform == platform).unwrap_or_else(
                || {
                    let native = NativeDisplay::new(platform);
                    let display = Box::leak(Box::new(Self {
                        native,
                        labels: Table::default(),
                        objects: Table::new(None),
                    }));
                    displays.push(display);
                    display
                },
            )
        }))
    }

    /// `eglGetDisplay` does not say what `native` is. `None` if it is nothing that we know.
    ///
    /// # Safety
    /// If `native` is a connection, it stays open while it is used.
    pub unsafe fn open_untyped(native: *mut c_void) -> Result<Option<&'static Self>> {
        if native.is_null() {
            return Self::open(Platform::Default).map(Some);
        }
        let Some(platform) = detect_platform(native) else {
            quadrille_gl::log!("eglGetDisplay: the native display is neither Xlib's nor Wayland's");
            return Ok(None);
        };
        // SAFETY: the caller vouches for the connection.
        Self::open(unsafe { Platform::parse(platform, native, std::iter::empty()) }?).map(Some)
    }

    pub fn find(handle: Handle) -> Result<&'static Self> {
        let found =
            DISPLAYS.with(|displays| displays.iter().copied().find(|display| display.handle() == handle));
        found.ok_or_else(|| Error::new(BAD_DISPLAY, "there is no such display"))
    }

    pub fn initialized(handle: Handle) -> Result<&'static Self> {
        let display = Self::find(handle)?;
        display.with(|_| Ok(display))
    }

    pub fn handle(&self) -> Handle {
        Handle(std::ptr::from_ref(self).addr())
    }

    /// `action` is bound by the rules of [`Table::with`].
    pub fn with<T>(&self, action: impl FnOnce(&mut Objects) -> Result<T>) -> Result<T> {
        self.objects.with(|objects| {
            action(
                objects
                    .as_mut()
                    .ok_or_else(|| Error::new(NOT_INITIALIZED, "the display is not initialised"))?,
            )
        })
    }

    pub fn initialize(&self) -> Result {
        if self.native.platform.needs_server() {
            self.native.connect().map_err(|error| Error { code: NOT_INITIALIZED, ..error })?;
        }
        if self.objects.with(|objects| objects.is_some()) {
            return Ok(());
        }
        let device = device::open().ok_or_else(|| Error::new(NOT_INITIALIZED, "a setting is wrong"))?;
        let (contexts, surfaces, images, fences) = Default::default();
        let fresh = Objects { device, contexts, surfaces, images, fences };
        // Another thread may have been quicker.
        let _spare =
            self.objects.with(|objects| if objects.is_some() { Some(fresh) } else { objects.replace(fresh) });
        Ok(())
    }

    /// The program may close its connection next, so even a window that is still current lets go of it.
    pub fn terminate(&self) {
        drop(self.objects.with(Option::take));
        self.labels.with(|labels| labels.retain(|&handle, _| handle == self.handle()));
        self.native.disconnect();
    }

    pub fn config(&self, handle: Handle) -> Result<Config> {
        Config::find(&self.native, handle)
    }

    pub fn context(&self, handle: Handle) -> Result<Arc<Context>> {
        self.with(|objects| objects.contexts.get(&handle).cloned().ok_or_else(no_context))
    }

    pub fn surface(&self, handle: Handle) -> Result<Arc<Surface>> {
        self.with(|objects| objects.surfaces.get(&handle).cloned().ok_or_else(no_surface))
    }

    fn device(&self) -> Result<Device> {
        self.with(|objects| Ok(objects.device.clone()))
    }

    pub fn create_context(
        &self,
        api: i32,
        config: Handle,
        share: Handle,
        list: impl Attributes,
    ) -> Result<Handle> {
        let config = config.optional().map(|config| self.config(config)).transpose()?;
        let share = share.optional().map(|share| self.context(share)).transpose()?;
        let context =
            Arc::new(Context::new(&self.device()?, config, context::parse(api, list)?, share.as_deref())?);
        self.with(|objects| Ok(objects.contexts.insert(context.handle, context.clone())))?;
        Ok(context.handle)
    }

    pub fn create_pbuffer(&self, config: Handle, list: impl Attributes) -> Result<Handle> {
        self.add_surface(self.config(config)?, Settings::parse(list, None)?, None)
    }

    /// # Safety
    /// On Wayland, `id` is 0 or the address of a `wl_egl_window`.
    pub unsafe fn create_native_surface(
        &self,
        kind: NativeKind,
        config: Handle,
        id: usize,
        list: impl Attributes,
    ) -> Result<Handle> {
        if !self.native.has(NativeKind::Window) {
            return Err(kind.error("the display has no window system"));
        }
        let (config, settings) = (self.config(config)?, Settings::parse(list, Some(kind))?);
        let others: Vec<_> = self.with(|objects| Ok(objects.surfaces.values().cloned().collect()))?;
        // The id of a window that has gone may since have been given to another.
        let mut natives = others.iter().filter_map(|surface| surface.native.as_ref());
        let is_taken = natives.any(|native| native.id == id && native.window.size().is_ok());
        require(!is_taken, BAD_ALLOC, "the window or pixmap already has a surface")?;
        // SAFETY: the caller vouches for the window.
        let window = unsafe { self.native.open(kind, id, config.format().color.bits()[3] > 0) }?;
        self.add_surface(config, settings, Some(Native { kind, id, window }))
    }

    fn add_surface(&self, config: Config, settings: Settings, native: Option<Native>) -> Result<Handle> {
        let surface = Arc::new(Surface::new(&self.device()?, config, settings, native)?);
        self.with(|objects| Ok(objects.surfaces.insert(surface.handle, surface.clone())))?;
        Ok(surface.handle)
    }

    pub fn destroy_context(&self, handle: Handle) -> Result {
        self.remove(handle, |objects| &mut objects.contexts, no_context())
    }

    pub fn destroy_surface(&self, handle: Handle) -> Result {
        self.remove(handle, |objects| &mut objects.surfaces, no_surface())
    }

    pub fn remove<T>(
        &self,
        handle: Handle,
        table: fn(&mut Objects) -> &mut FxHashMap<Handle, T>,
        missing: Error,
    ) -> Result {
        let _removed = self.with(|objects| table(objects).remove(&handle).ok_or(missing))?;
        self.labels.with(|labels| labels.remove(&handle));
        Ok(())
    }
}
