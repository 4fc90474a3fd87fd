//! A connection to an X server, and what it says of its screens.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use x11rb::connection::{Connection as _, RequestConnection};
use x11rb::protocol::xproto::{Setup, VisualClass};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use crate::{Error, Result, lock};

/// A TrueColor visual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub id: u32,
    pub depth: u8,
}

impl Visual {
    /// Whether a compositing manager blends its windows by their alpha.
    pub fn has_alpha(self) -> bool {
        self.depth == 32
    }
}

pub struct Connection {
    xcb: ManuallyDrop<XCBConnection>,
    default_screen: usize,
    /// Whether we opened it, so that the program's requests do not travel on it.
    private: bool,
    process: u32,
    closed: AtomicBool,
    windows: Mutex<Vec<Weak<dyn crate::Window>>>,
}

impl Connection {
    /// Opens a connection of our own to the server that `DISPLAY` names.
    pub fn open() -> Result<Arc<Self>> {
        load()?;
        let (xcb, screen) = XCBConnection::connect(None).map_err(|_| Error::Connection)?;
        Ok(Self::new(xcb, screen, true))
    }

    /// # Safety
    /// `raw` is an `xcb_connection_t` that stays open until [`Connection::close`].
    pub unsafe fn borrow(raw: *mut c_void, default_screen: usize) -> Result<Arc<Self>> {
        load()?;
        // SAFETY: the caller vouches for the connection, and we never disconnect it.
        let xcb = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) };
        Ok(Self::new(xcb.map_err(|_| Error::Connection)?, default_screen, false))
    }

    fn new(xcb: XCBConnection, default_screen: usize, private: bool) -> Arc<Self> {
        Arc::new(Self {
            xcb: ManuallyDrop::new(xcb),
            default_screen,
            private,
            process: std::process::id(),
            closed: AtomicBool::new(false),
            windows: Mutex::default(),
        })
    }

    /// Closes every window, and never uses the connection again.
    pub fn close(&self) {
        if self.is_open() {
            let windows = std::mem::take(&mut *lock(&self.windows));
            windows.iter().filter_map(Weak::upgrade).for_each(|window| window.close());
            self.closed.store(true, Ordering::Release);
        }
    }

    /// False once it is closed. One of our own is also left to the parent after a `fork`.
    pub fn is_open(&self) -> bool {
        !self.closed.load(Ordering::Acquire) && (!self.private || self.process == std::process::id())
    }

    pub fn default_screen(&self) -> usize {
        self.default_screen
    }

    pub fn screen_count(&self) -> usize {
        self.setup().roots.len()
    }

    /// The TrueColor visuals of a screen: the root window's first, and then the others of its depth.
    pub fn visuals(&self, screen: usize) -> Vec<Visual> {
        let Some(screen) = self.setup().roots.get(screen) else { return Vec::new() };
        let mut visuals = Vec::new();
        for depth in &screen.allowed_depths {
            let true_color = depth.visuals.iter().filter(|visual| visual.class == VisualClass::TRUE_COLOR);
            visuals.extend(true_color.map(|visual| Visual { id: visual.visual_id, depth: depth.depth }));
        }
        visuals.sort_by_key(|visual| (visual.id != screen.root_visual, visual.depth != screen.root_depth));
        visuals
    }

    /// A resource id that nothing else on this connection will be given.
    pub fn new_id(&self) -> Result<u32> {
        Ok(self.xcb()?.generate_id()?)
    }

    /// The major opcode, first event and first error of an extension that the server has.
    pub fn extension(&self, name: &'static str) -> Option<[u8; 3]> {
        let info = self.xcb().ok()?.extension_information(name).ok()??;
        Some([info.major_opcode, info.first_event, info.first_error])
    }

    pub(super) fn xcb(&self) -> Result<&XCBConnection> {
        if self.is_open() { Ok(&self.xcb) } else { Err(Error::Connection) }
    }

    /// This is a copy of our own, which outlives the connection.
    pub(super) fn setup(&self) -> &Setup {
        self.xcb.setup()
    }

    pub(super) fn is_private(&self) -> bool {
        self.private
    }

    pub(super) fn register(&self, window: Weak<dyn crate::Window>) {
        let mut windows = lock(&self.windows);
        windows.retain(|window| window.strong_count() > 0);
        windows.push(window);
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // Disconnecting shuts the socket down, which in a forked child would cut the parent off.
        if self.process == std::process::id() {
            // SAFETY: this is the field's last use.
            unsafe { ManuallyDrop::drop(&mut self.xcb) }
        }
    }
}

fn load() -> Result {
    load_libxcb().map_err(|_| Error::Library("libxcb"))
}
