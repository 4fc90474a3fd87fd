//! The vendor interface of libglvnd (`glvnd/libeglabi.h`), through which the system's `libEGL` loads us.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

use super::entry;
use super::handle::Handle;
use super::names::*;
use super::strings::PLATFORM_EXTENSIONS;

const ABI_MAJOR_VERSION: u32 = 0;
const VENDOR_STRING_PLATFORM_EXTENSIONS: c_int = 0;

type Vendor = *mut c_void;

/// What libglvnd offers us, as far as the first version of the interface goes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Exports {
    thread_init: extern "C" fn(),
    current_state_getters: [usize; 5],
    fetch_dispatch_entry: unsafe extern "C" fn(Vendor, c_int) -> *const c_void,
    set_error: extern "C" fn(i32),
    set_last_vendor: unsafe extern "C" fn(Vendor) -> u32,
    vendor_from_display: extern "C" fn(Handle) -> Vendor,
    vendor_from_device: extern "C" fn(Handle) -> Vendor,
}

/// What we offer libglvnd. Optional members follow these, and are left as they are.
#[repr(C)]
pub struct Imports {
    get_platform_display: unsafe extern "C" fn(i32, *mut c_void, *const isize) -> Handle,
    supports_api: extern "C" fn(i32) -> u32,
    vendor_string: extern "C" fn(c_int) -> *const c_char,
    proc_address: unsafe extern "system" fn(*const c_char) -> *const c_void,
    dispatch_address: unsafe extern "C" fn(*const c_char) -> *const c_void,
    set_dispatch_index: unsafe extern "C" fn(*const c_char, c_int),
}

static EXPORTS: OnceLock<Exports> = OnceLock::new();

/// # Safety
/// `exports` and `imports` point at libglvnd's tables of the interface `version`.
#[unsafe(export_name = "__egl_Main")]
pub unsafe extern "C" fn main(
    version: u32,
    exports: *const Exports,
    _: Vendor,
    imports: *mut Imports,
) -> u32 {
    if version >> 16 != ABI_MAJOR_VERSION || exports.is_null() || imports.is_null() {
        return 0;
    }
    // SAFETY: in this major version both tables begin with the members that we declare.
    unsafe {
        EXPORTS.get_or_init(|| exports.read());
        imports.write(Imports {
            get_platform_display,
            supports_api,
            vendor_string,
            proc_address,
            dispatch_address,
            set_dispatch_index,
        });
    }
    1
}

unsafe extern "C" fn get_platform_display(platform: i32, native: *mut c_void, list: *const isize) -> Handle {
    // SAFETY: libglvnd passes on the application's arguments; `NONE` stands for `eglGetDisplay`.
    unsafe {
        if platform == NONE {
            entry::eglGetDisplay(native)
        } else {
            entry::eglGetPlatformDisplay(platform, native, list)
        }
    }
}

extern "C" fn supports_api(api: i32) -> u32 {
    matches!(api, OPENGL_ES_API | OPENGL_API).into()
}

extern "C" fn vendor_string(name: c_int) -> *const c_char {
    if name == VENDOR_STRING_PLATFORM_EXTENSIONS { PLATFORM_EXTENSIONS.as_ptr() } else { std::ptr::null() }
}

#[derive(Clone, Copy)]
enum Owner {
    Display,
    Device,
}

/// The function at `index` of whichever vendor owns `handle`, which need not be us.
fn route(owner: Owner, handle: Handle, index: &AtomicI32) -> Option<*const c_void> {
    let exports = EXPORTS.get()?;
    (exports.thread_init)();
    let (vendor, error) = match owner {
        Owner::Display => ((exports.vendor_from_display)(handle), BAD_DISPLAY),
        Owner::Device => ((exports.vendor_from_device)(handle), BAD_DEVICE_EXT),
    };
    if !vendor.is_null() {
        // SAFETY: the vendor and the index both came from libglvnd.
        unsafe {
            let function = (exports.fetch_dispatch_entry)(vendor, index.load(Ordering::Relaxed));
            if !function.is_null() && (exports.set_last_vendor)(vendor) != 0 {
                return Some(function);
            }
        }
    }
    (exports.set_error)(error);
    None
}

/// libglvnd knows no extension's functions, so a vendor supplies a stub that routes each of its own.
macro_rules! dispatch_stubs {
    ($($name:ident($owner:ident $(, $argument:ident: $type:ty)*) -> $result:ty;)*) => {
        fn find_stub(name: &CStr) -> Option<(*const c_void, &'static AtomicI32)> {
            $(if name.to_bytes() == stringify!($name).as_bytes() {
                static INDEX: AtomicI32 = AtomicI32::new(-1);
                unsafe extern "system" fn stub(handle: Handle $(, $argument: $type)*) -> $result {
                    type Function = unsafe extern "system" fn(Handle $(, $type)*) -> $result;
                    let Some(function) = route(Owner::$owner, handle, &INDEX) else { return Default::default() };
                    // SAFETY: every vendor's function of this name has this signature.
                    unsafe { std::mem::transmute::<*const c_void, Function>(function)(handle $(, $argument)*) }
                }
                return Some((stub as *const c_void, &INDEX));
            })*
            None
        }
    };
}

dispatch_stubs! {
    eglCreateImageKHR(Display, context: Handle, target: i32, buffer: usize, list: *const i32) -> Handle;
    eglDestroyImageKHR(Display, image: Handle) -> u32;
    eglCreateSyncKHR(Display, kind: i32, list: *const i32) -> Handle;
    eglDestroySyncKHR(Display, sync: Handle) -> u32;
    eglClientWaitSyncKHR(Display, sync: Handle, flags: i32, timeout: u64) -> i32;
    eglWaitSyncKHR(Display, sync: Handle, flags: i32) -> i32;
    eglGetSyncAttribKHR(Display, sync: Handle, name: i32, value: *mut i32) -> u32;
    eglGetDisplayDriverName(Display) -> *const c_char;
    eglGetDisplayDriverConfig(Display) -> *const c_char;
    eglQueryDisplayAttribEXT(Display, name: i32, value: *mut isize) -> u32;
    eglQueryDeviceAttribEXT(Device, name: i32, value: *mut isize) -> u32;
    eglQueryDeviceStringEXT(Device, name: i32) -> *const c_char;
}

unsafe extern "system" fn proc_address(name: *const c_char) -> *const c_void {
    // SAFETY: libglvnd passes a C string.
    unsafe { crate::boundary::vendor_address(name, entry::find) }
}

unsafe extern "C" fn dispatch_address(name: *const c_char) -> *const c_void {
    // SAFETY: libglvnd passes a C string.
    find_stub(unsafe { CStr::from_ptr(name) }).map_or(std::ptr::null(), |(stub, _)| stub)
}

unsafe extern "C" fn set_dispatch_index(name: *const c_char, index: c_int) {
    // SAFETY: libglvnd passes a C string.
    if let Some((_, slot)) = find_stub(unsafe { CStr::from_ptr(name) }) {
        slot.store(index, Ordering::Relaxed);
    }
}
