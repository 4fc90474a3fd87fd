//! Displays: which platform each stands for, and the objects that it owns while it is initialised.

use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use quadrille_gl::SharedImage;
use quadrille_runtime::{Device, DeviceOptions};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes::Attributes;
use crate::context::Context;
use crate::names::*;
use crate::surface::Surface;
use crate::x11::{self, WindowSystem};
use crate::{Error, Handle, Result, lock, require};

/// Newer than the registry that `names` is made from.
pub const PLATFORM_XCB_EXT: i32 = 0x31DC;
const PLATFORM_XCB_SCREEN_EXT: i32 = 0x31DE;

pub const PLATFORM_EXTENSIONS: &CStr = c"EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_EXT_platform_xcb \
    EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";
pub const CLIENT_EXTENSIONS: &CStr = c"EGL_EXT_client_extensions EGL_EXT_device_base \
    EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_platform_base \
    EGL_KHR_client_get_all_proc_addresses EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_EXT_platform_xcb \
    EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";
const DISPLAY_EXTENSIONS: &CStr = c"EGL_EXT_buffer_age EGL_EXT_create_context_robustness \
    EGL_KHR_config_attribs EGL_KHR_create_context EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses \
    EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image EGL_KHR_gl_texture_2D_image \
    EGL_KHR_gl_texture_3D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base \
    EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_wait_sync EGL_MESA_configless_context";
const VERSION_STRING: &CStr = c"1.5 Quadrille";

/// A display handle stays valid for the life of the process.
static DISPLAYS: Mutex<Vec<&'static Display>> = Mutex::new(Vec::new());

/// The one `EGLDeviceEXT`: the CPU. libglvnd needs it to differ from every other vendor's.
pub fn device() -> Handle {
    Handle((&raw const DISPLAYS).addr())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    /// `EGL_DEFAULT_DISPLAY`: needs no X server, but draws in its windows where `DISPLAY` names one.
    Default,
    Surfaceless,
    Device,
    X11 {
        server: x11::Server,
        screen: Option<usize>,
    },
}

impl Platform {
    /// # Safety
    /// `native` is null or, on the X11 and XCB platforms, a connection that stays open while it is used.
    pub unsafe fn parse(platform: i32, native: *mut (), attributes: impl Attributes) -> Result<Self> {
        let screen_attribute = match platform {
            PLATFORM_X11_KHR => Some(PLATFORM_X11_SCREEN_KHR),
            PLATFORM_XCB_EXT => Some(PLATFORM_XCB_SCREEN_EXT),
            PLATFORM_SURFACELESS_MESA | PLATFORM_DEVICE_EXT => None,
            _ => return Err(Error(BAD_PARAMETER)),
        };
        let mut screen = None;
        for (name, value) in attributes {
            require(Some(name) == screen_attribute, BAD_ATTRIBUTE)?;
            screen = Some(usize::try_from(value).map_err(|_| Error(BAD_ATTRIBUTE))?);
        }
        match platform {
            PLATFORM_SURFACELESS_MESA => require(native.is_null(), BAD_PARAMETER).map(|()| Self::Surfaceless),
            PLATFORM_DEVICE_EXT => require(native.addr() == device().0, BAD_PARAMETER).map(|()| Self::Device),
            _ => {
                // SAFETY: the caller vouches for the connection.
                let server = unsafe { x11::Server::new(native, platform == PLATFORM_XCB_EXT) };
                Ok(Self::X11 { server, screen })
            }
        }
    }
}

pub struct Display {
    platform: Platform,
    objects: Mutex<Option<Objects>>,
    window_system: Mutex<Option<Arc<WindowSystem>>>,
}

/// What an initialised display owns. A context or surface that is current outlives its entry here.
pub struct Objects {
    pub device: Device,
    pub contexts: FxHashMap<Handle, Arc<Context>>,
    pub surfaces: FxHashMap<Handle, Arc<Surface>>,
    pub images: FxHashMap<Handle, SharedImage>,
    pub fences: FxHashSet<Handle>,
}

/// A handle that no object has had before.
pub fn new_handle() -> Handle {
    static NEXT: AtomicUsize = AtomicUsize::new(0x1000);
    Handle(NEXT.fetch_add(1, Ordering::Relaxed))
}

impl Display {
    /// The same platform always gives the same display.
    pub fn open(platform: Platform) -> &'static Self {
        let mut displays = lock(&DISPLAYS);
        if let Some(display) = displays.iter().find(|display| display.platform == platform) {
            return display;
        }
        let display = Self { platform, objects: Mutex::new(None), window_system: Mutex::new(None) };
        let display = Box::leak(Box::new(display));
        displays.push(display);
        display
    }

    pub fn find(handle: Handle) -> Result<&'static Self> {
        lock(&DISPLAYS).iter().copied().find(|display| display.handle() == handle).ok_or(Error(BAD_DISPLAY))
    }

    pub fn initialized(handle: Handle) -> Result<&'static Self> {
        let display = Self::find(handle)?;
        display.with(|_| Ok(display))
    }

    pub fn handle(&self) -> Handle {
        Handle(std::ptr::from_ref(self).addr())
    }

    /// Runs `action` with the display locked: it must not wait for drawing.
    pub fn with<T>(&self, action: impl FnOnce(&mut Objects) -> Result<T>) -> Result<T> {
        action(lock(&self.objects).as_mut().ok_or(Error(NOT_INITIALIZED))?)
    }

    pub fn initialize(&self) -> Result {
        let mut objects = lock(&self.objects);
        if objects.is_some() {
            return Ok(());
        }
        if matches!(self.platform, Platform::X11 { .. }) {
            self.window_system().ok_or(Error(NOT_INITIALIZED))?;
        }
        // EGL has no way to say why, and the cause is a setting that only the user can correct.
        let device = Device::new(DeviceOptions::default()).map_err(|error| {
            eprintln!("quadrille: {error}");
            Error(NOT_INITIALIZED)
        })?;
        let (contexts, surfaces, images, fences) = Default::default();
        *objects = Some(Objects { device, contexts, surfaces, images, fences });
        Ok(())
    }

    pub fn terminate(&self) {
        let objects = lock(&self.objects).take();
        drop(objects);
        lock(&self.window_system).take();
    }

    pub fn has_windows(&self) -> bool {
        match self.platform {
            Platform::Default => x11::is_configured(),
            Platform::Surfaceless | Platform::Device => false,
            Platform::X11 { .. } => true,
        }
    }

    pub fn is_xcb(&self) -> bool {
        matches!(self.platform, Platform::X11 { server, .. } if server.is_xcb())
    }

    /// Loads the X libraries and connects on first use.
    pub fn window_system(&self) -> Option<Arc<WindowSystem>> {
        let mut system = lock(&self.window_system);
        if system.is_none() && self.has_windows() {
            let (server, screen) = match self.platform {
                Platform::X11 { server, screen } => (server, screen),
                _ => (x11::Server::DEFAULT, None),
            };
            *system = WindowSystem::connect(server, screen).map(Arc::new);
        }
        system.clone()
    }

    pub fn context(&self, handle: Handle) -> Result<Arc<Context>> {
        self.with(|objects| objects.contexts.get(&handle).cloned().ok_or(Error(BAD_CONTEXT)))
    }

    pub fn surface(&self, handle: Handle) -> Result<Arc<Surface>> {
        self.with(|objects| objects.surfaces.get(&handle).cloned().ok_or(Error(BAD_SURFACE)))
    }
}

pub fn query_string(display: Handle, name: i32) -> Result<&'static CStr> {
    match (display, name) {
        (Handle::NONE, EXTENSIONS) => return Ok(CLIENT_EXTENSIONS),
        (Handle::NONE, VERSION) => return Ok(VERSION_STRING),
        _ => Display::initialized(display)?,
    };
    match name {
        CLIENT_APIS => Ok(c"OpenGL_ES"),
        EXTENSIONS => Ok(DISPLAY_EXTENSIONS),
        VENDOR => Ok(c"Quadrille"),
        VERSION => Ok(VERSION_STRING),
        _ => Err(Error(BAD_PARAMETER)),
    }
}

pub fn query_device_string(handle: Handle, name: i32) -> Result<&'static CStr> {
    require(handle == device(), BAD_DEVICE_EXT)?;
    require(name == EXTENSIONS, BAD_PARAMETER)?;
    Ok(c"EGL_MESA_device_software")
}
