//! Hearing of a window's new size without asking.
//!
//! Core `ConfigureNotify` events would land in the program's queue, and selecting them would replace its
//! event mask. The Present extension has its own, which XCB can divert to a queue of ours. They arrive in
//! order with the program's events, so we know a size by the time that the program does.

use std::ffi::{c_char, c_void};
use std::io::IoSlice;
use std::ptr::NonNull;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicPtr};

use libloading::Library;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::xcb_ffi::XCBConnection;

const SELECT_INPUT: u8 = 3;
const CONFIGURE_NOTIFY_MASK: u32 = 1;
/// Where the width and the height lie in a `PresentConfigureNotify`.
const SIZE_OFFSET: usize = 24;

/// `xcb_extension_t`. XCB numbers it on first use.
#[repr(C)]
struct Extension {
    name: AtomicPtr<c_char>,
    number: AtomicI32,
}

static PRESENT: Extension =
    Extension { name: AtomicPtr::new(c"Present".as_ptr().cast_mut()), number: AtomicI32::new(0) };

type Raw = *mut c_void;

/// XCB's functions for special events, which x11rb does not wrap.
struct Functions {
    register: unsafe extern "C" fn(Raw, *const Extension, u32, *mut u32) -> Raw,
    poll: unsafe extern "C" fn(Raw, Raw) -> *mut u8,
    unregister: unsafe extern "C" fn(Raw, Raw),
    _library: Library,
}

fn functions() -> Option<&'static Functions> {
    static FUNCTIONS: OnceLock<Option<Functions>> = OnceLock::new();
    // SAFETY: this is the system's XCB, whose functions have these signatures.
    let load = || unsafe {
        let library = Library::new("libxcb.so.1").ok()?;
        Some(Functions {
            register: *library.get(b"xcb_register_for_special_xge\0").ok()?,
            poll: *library.get(b"xcb_poll_for_special_event\0").ok()?,
            unregister: *library.get(b"xcb_unregister_for_special_event\0").ok()?,
            _library: library,
        })
    };
    FUNCTIONS.get_or_init(load).as_ref()
}

/// Each method must be given the connection that it was made on.
pub struct ResizeEvents {
    functions: &'static Functions,
    queue: NonNull<c_void>,
    opcode: u8,
    id: u32,
    window: u32,
}

// SAFETY: XCB locks the queue itself.
unsafe impl Send for ResizeEvents {}

impl ResizeEvents {
    /// `None` if the server lacks the extension.
    pub fn subscribe(xcb: &XCBConnection, window: u32) -> Option<Self> {
        let functions = functions()?;
        let opcode = xcb.extension_information("Present").ok()??.major_opcode;
        let id = xcb.generate_id().ok()?;
        // SAFETY: the connection is open, and the stamp is optional.
        let queue =
            unsafe { (functions.register)(xcb.get_raw_xcb_connection(), &PRESENT, id, std::ptr::null_mut()) };
        let events = Self { functions, queue: NonNull::new(queue)?, opcode, id, window };
        if events.select(xcb, CONFIGURE_NOTIFY_MASK) {
            return Some(events);
        }
        events.unsubscribe(xcb);
        None
    }

    /// Waits for the server, so that no event for us is still on its way when the queue goes.
    fn select(&self, xcb: &XCBConnection, mask: u32) -> bool {
        let [low, high] = 4_u16.to_ne_bytes();
        let header = [self.opcode, SELECT_INPUT, low, high];
        let request = [header, self.id.to_ne_bytes(), self.window.to_ne_bytes(), mask.to_ne_bytes()];
        let cookie = xcb.send_request_without_reply(&[IoSlice::new(request.as_flattened())], Vec::new());
        cookie.is_ok_and(|cookie| cookie.check().is_ok())
    }

    /// The latest size that has been announced since the last call.
    pub fn poll(&self, xcb: &XCBConnection) -> Option<[u32; 2]> {
        let next = || {
            // SAFETY: the queue belongs to this connection. An event has at least 32 bytes, and is ours to
            // free.
            unsafe {
                let event = (self.functions.poll)(xcb.get_raw_xcb_connection(), self.queue.as_ptr());
                let event = NonNull::new(event)?;
                let size = event.add(SIZE_OFFSET).cast::<[u16; 2]>().read_unaligned();
                libc::free(event.as_ptr().cast());
                Some(size.map(u32::from))
            }
        };
        std::iter::from_fn(next).last()
    }

    pub fn unsubscribe(self, xcb: &XCBConnection) {
        self.select(xcb, 0);
        // SAFETY: the queue belongs to this connection, and is not used again.
        unsafe { (self.functions.unregister)(xcb.get_raw_xcb_connection(), self.queue.as_ptr()) }
    }
}
