//! The program's Xlib `Display`: its XCB connection, its error handler, and the moment that it closes.

use std::ffi::{c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use libloading::Library;

use super::connection::Connection;
use crate::{Error, Result, lock, probe};

type Raw = *mut c_void;
type ErrorHandler = unsafe extern "C" fn(Raw, *mut ErrorEvent) -> c_int;
type CloseHook = unsafe extern "C" fn(Raw, Raw) -> c_int;

const VISUAL_ID_MASK: c_long = 1;

/// The public start of a `Display`, as far as its allocator of ids.
#[repr(C)]
struct DisplayStart {
    pointers: [Raw; 2],
    numbers: [c_int; 4],
    vendor: *const c_char,
    ids: [c_ulong; 3],
    shift: c_int,
    resource_alloc: usize,
}

/// `XVisualInfo`.
#[repr(C)]
pub struct VisualInfo {
    visual: Raw,
    pub id: c_ulong,
    pub screen: c_int,
    depth: c_int,
    class: c_int,
    masks: [c_ulong; 3],
    colormap_size: c_int,
    bits_per_rgb: c_int,
}

/// `XErrorEvent`.
#[repr(C)]
struct ErrorEvent {
    kind: c_int,
    display: Raw,
    resource: c_ulong,
    serial: c_ulong,
    codes: [u8; 3],
}

/// An error as the server would have sent it.
#[derive(Clone, Copy, Debug)]
pub struct ProtocolError {
    pub code: u8,
    pub major_opcode: u8,
    pub minor_opcode: u8,
    pub resource: u32,
}

struct Functions {
    xcb_connection: unsafe extern "C" fn(Raw) -> Raw,
    default_screen: unsafe extern "C" fn(Raw) -> c_int,
    visual_info: unsafe extern "C" fn(Raw, c_long, *const VisualInfo, *mut c_int) -> *mut VisualInfo,
    no_operation: unsafe extern "C" fn(Raw) -> c_int,
    next_request: unsafe extern "C" fn(Raw) -> c_ulong,
    /// Gives an `XExtCodes`, whose first member is the extension's number.
    add_extension: unsafe extern "C" fn(Raw) -> *const c_uint,
    set_close_hook: unsafe extern "C" fn(Raw, c_uint, CloseHook) -> Option<CloseHook>,
    /// The variable that `XSetErrorHandler` sets.
    error_handler: &'static AtomicPtr<c_void>,
    default_error_handler: ErrorHandler,
    _libraries: [Library; 2],
}

fn functions() -> Option<&'static Functions> {
    static FUNCTIONS: OnceLock<Option<Functions>> = OnceLock::new();
    // SAFETY: these are the system's X libraries, and `Xlibint.h` gives the symbols these types.
    let load = || unsafe {
        let (xlib, bridge) = (Library::new("libX11.so.6").ok()?, Library::new("libX11-xcb.so.1").ok()?);
        Some(Functions {
            xcb_connection: *bridge.get(b"XGetXCBConnection\0").ok()?,
            default_screen: *xlib.get(b"XDefaultScreen\0").ok()?,
            visual_info: *xlib.get(b"XGetVisualInfo\0").ok()?,
            no_operation: *xlib.get(b"XNoOp\0").ok()?,
            next_request: *xlib.get(b"XNextRequest\0").ok()?,
            add_extension: *xlib.get(b"XAddExtension\0").ok()?,
            set_close_hook: *xlib.get(b"XESetCloseDisplay\0").ok()?,
            error_handler: *xlib.get(b"_XErrorFunction\0").ok()?,
            default_error_handler: *xlib.get(b"_XDefaultError\0").ok()?,
            _libraries: [xlib, bridge],
        })
    };
    FUNCTIONS.get_or_init(load).as_ref()
}

/// What runs when a display closes.
type Action = Box<dyn FnOnce() + Send>;

/// The displays that have our hook, by address, with their actions.
static HOOKED: Mutex<Vec<(usize, Vec<Action>)>> = Mutex::new(Vec::new());

unsafe extern "C" fn closing(display: Raw, _codes: Raw) -> c_int {
    let hooked: Vec<_> = lock(&HOOKED).extract_if(.., |(address, _)| *address == display.addr()).collect();
    let run = || hooked.into_iter().flat_map(|(_, actions)| actions).for_each(|action| action());
    // Nothing may unwind into Xlib.
    let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
    0
}

/// An open Xlib `Display`, for the length of one call from the program.
#[derive(Clone, Copy)]
pub struct Xlib {
    display: NonNull<c_void>,
    functions: &'static Functions,
}

impl Xlib {
    /// Whether `pointer`, which may be anything, is a `Display`: each holds Xlib's allocator of ids.
    pub fn is_display(pointer: *const c_void) -> bool {
        let field = pointer.wrapping_byte_add(std::mem::offset_of!(DisplayStart, resource_alloc));
        let allocator = probe::loaded_symbol(c"libX11.so.6", c"_XAllocID");
        allocator.is_some() && probe::read_word(field) == allocator
    }

    /// # Safety
    /// `display` is null, or a `Display` that stays open while the result is used.
    pub unsafe fn new(display: *mut c_void) -> Result<Self> {
        let display = NonNull::new(display).ok_or(Error::Connection)?;
        Ok(Self { display, functions: functions().ok_or(Error::Library("libX11 or libX11-xcb"))? })
    }

    /// What tells it from other displays, until it closes.
    pub fn address(self) -> usize {
        self.display.as_ptr().expose_provenance()
    }

    /// The display's connection, which closes itself when `XCloseDisplay` is called.
    pub fn connection(self) -> Result<Arc<Connection>> {
        let (display, functions) = (self.display.as_ptr(), self.functions);
        // SAFETY: the display is open, and the hook below ends the connection's use before it closes.
        let connection = unsafe {
            let screen = (functions.default_screen)(display).max(0) as usize;
            Connection::borrow((functions.xcb_connection)(display), screen)?
        };
        let weak = Arc::downgrade(&connection);
        self.on_close(move || weak.upgrade().iter().for_each(|connection| connection.close()));
        Ok(connection)
    }

    /// Runs `action` inside `XCloseDisplay`, while the connection still works.
    pub fn on_close(self, action: impl FnOnce() + Send + 'static) {
        {
            let mut hooked = lock(&HOOKED);
            match hooked.iter_mut().find(|(address, _)| *address == self.address()) {
                Some((_, actions)) => return actions.push(Box::new(action)),
                None => hooked.push((self.address(), vec![Box::new(action)])),
            }
        }
        // SAFETY: the display is open, and our library is never unloaded.
        unsafe {
            if let Some(&extension) = (self.functions.add_extension)(self.display.as_ptr()).as_ref() {
                (self.functions.set_close_hook)(self.display.as_ptr(), extension, closing);
            }
        }
    }

    /// A description of the visual that the program frees with `XFree`, or null.
    pub fn visual_info(self, visual: u32) -> *mut VisualInfo {
        // SAFETY: zeros are a valid template, of which only the id is read.
        unsafe {
            let template = VisualInfo { id: visual.into(), ..std::mem::zeroed() };
            (self.functions.visual_info)(self.display.as_ptr(), VISUAL_ID_MASK, &template, &mut 0)
        }
    }

    /// Calls the program's error handler. Xlib's default one ends the process.
    pub fn report(self, error: ProtocolError) {
        let (display, functions) = (self.display.as_ptr(), self.functions);
        // SAFETY: the display is open, and the variable holds null or a handler.
        unsafe {
            // Toolkits trap errors by ranges of serial numbers, so the error needs a request of its own.
            let serial = (functions.next_request)(display);
            (functions.no_operation)(display);
            let codes = [error.code, error.major_opcode, error.minor_opcode];
            let mut event = ErrorEvent { kind: 0, display, resource: error.resource.into(), serial, codes };
            let handler = functions.error_handler.load(Ordering::Relaxed);
            let handler = std::mem::transmute::<Raw, Option<ErrorHandler>>(handler);
            handler.unwrap_or(functions.default_error_handler)(display, &mut event);
        }
    }
}
