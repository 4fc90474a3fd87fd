//! X11 windows, through XCB. The libraries are loaded when a display first needs its server.

use std::ffi::{c_int, c_void};
use std::sync::{Arc, Mutex, OnceLock};

use libloading::Library;
use quadrille_gl::SurfacePixels;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, ImageFormat, VisualClass};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use crate::names::*;
use crate::{Error, Result, lock};

/// The bytes of a `PutImage` request that are not pixels.
const REQUEST_HEADER: usize = 32;

/// The caller's connection, which is valid while its display is in use, or none for one of our own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Server {
    address: usize,
    xcb: bool,
}

impl Server {
    pub const DEFAULT: Self = Self { address: 0, xcb: false };

    /// # Safety
    /// `native` is null, or an Xlib `Display` (an `xcb_connection_t` if `xcb`) that stays open while used.
    pub unsafe fn new(native: *mut (), xcb: bool) -> Self {
        Self { address: native.expose_provenance(), xcb }
    }

    pub fn is_xcb(self) -> bool {
        self.xcb
    }

    /// The connection and its default screen.
    fn open(self) -> Option<(XCBConnection, usize)> {
        load_libxcb().ok()?;
        let native: *mut c_void = std::ptr::with_exposed_provenance_mut(self.address);
        if native.is_null() {
            return XCBConnection::connect(None).ok();
        }
        // SAFETY: `new` requires an open connection of the kind that `xcb` says, and we never close it.
        unsafe {
            let (connection, screen) = if self.xcb { (native, 0) } else { xcb_of_xlib(native)? };
            Some((XCBConnection::from_raw_xcb_connection(connection, false).ok()?, screen))
        }
    }
}

/// # Safety
/// `display` is an open Xlib `Display`.
unsafe fn xcb_of_xlib(display: *mut c_void) -> Option<(*mut c_void, usize)> {
    type Getter<T> = unsafe extern "C" fn(*mut c_void) -> T;
    static LIBRARIES: OnceLock<Option<[Library; 2]>> = OnceLock::new();
    // SAFETY: these are the system's X libraries, and the two functions have these signatures.
    unsafe {
        let load = || Some([Library::new("libX11.so.6").ok()?, Library::new("libX11-xcb.so.1").ok()?]);
        let [xlib, bridge] = LIBRARIES.get_or_init(load).as_ref()?;
        let connection = bridge.get::<Getter<*mut c_void>>(b"XGetXCBConnection\0").ok()?(display);
        let screen = xlib.get::<Getter<c_int>>(b"XDefaultScreen\0").ok()?(display);
        Some((connection, usize::try_from(screen).ok()?))
    }
}

/// Whether the environment names a server.
pub fn is_configured() -> bool {
    std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty())
}

pub struct WindowSystem {
    connection: XCBConnection,
    visual: u32,
}

impl WindowSystem {
    pub fn connect(server: Server, screen: Option<usize>) -> Option<Self> {
        let (connection, default_screen) = server.open()?;
        let screen = connection.setup().roots.get(screen.unwrap_or(default_screen))?;
        let usable = screen.allowed_depths.iter().filter(|depth| matches!(depth.depth, 16 | 24));
        let visuals = usable.flat_map(|depth| &depth.visuals);
        let visuals = visuals.filter(|visual| visual.class == VisualClass::TRUE_COLOR);
        let visual = visuals.map(|visual| visual.visual_id).min_by_key(|&id| id != screen.root_visual)?;
        Some(Self { connection, visual })
    }

    /// The visual that every configuration reports: a swap converts to the window's own.
    pub fn visual(&self) -> u32 {
        self.visual
    }
}

pub struct Window {
    system: Arc<WindowSystem>,
    id: u32,
    graphics: u32,
    depth: u8,
    layout: SurfacePixels,
    pixels: Mutex<Vec<u8>>,
}

fn bad_window<E>(_: E) -> Error {
    Error(BAD_NATIVE_WINDOW)
}

impl Window {
    pub fn new(system: Arc<WindowSystem>, id: u32) -> Result<Self> {
        let connection = &system.connection;
        let depth = connection.get_geometry(id).map_err(bad_window)?.reply().map_err(bad_window)?.depth;
        let layout = match depth {
            24 | 32 => SurfacePixels::Bgra8,
            _ => return Err(Error(BAD_MATCH)),
        };
        let graphics = connection.generate_id().map_err(bad_window)?;
        let created = connection.create_gc(graphics, id, &CreateGCAux::new().graphics_exposures(0));
        created.map_err(bad_window)?.check().map_err(bad_window)?;
        Ok(Self { system, id, graphics, depth, layout, pixels: Mutex::default() })
    }

    pub fn id(&self) -> u32 {
        self.id
    }

    /// Asks the server, which has then also handled every earlier `show`.
    pub fn size(&self) -> Result<[u32; 2]> {
        let request = self.system.connection.get_geometry(self.id).map_err(bad_window)?;
        let geometry = request.reply().map_err(bad_window)?;
        Ok([geometry.width.into(), geometry.height.into()])
    }

    /// Copies the colour buffer to the window.
    pub fn show(&self, buffers: &quadrille_gl::Surface) -> Result {
        let connection = &self.system.connection;
        let [width, height] = buffers.size();
        let row = 4 * width as usize;
        let mut pixels = lock(&self.pixels);
        pixels.resize(row * height as usize, 0);
        quadrille_gl::read_surface(buffers, self.layout, &mut pixels).map_err(|_| Error(BAD_ALLOC))?;
        let band_rows = ((connection.maximum_request_bytes() - REQUEST_HEADER) / row.max(1)).max(1);
        for (index, band) in pixels.chunks((band_rows * row).max(1)).enumerate() {
            let (rows, top) = ((band.len() / row) as u16, (index * band_rows) as i16);
            let (format, width) = (ImageFormat::Z_PIXMAP, width as u16);
            let request = connection.put_image(
                format,
                self.id,
                self.graphics,
                width,
                rows,
                0,
                top,
                0,
                self.depth,
                band,
            );
            request.map_err(bad_window)?.ignore_error();
        }
        Ok(())
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        if let Ok(request) = self.system.connection.free_gc(self.graphics) {
            request.ignore_error();
        }
    }
}
