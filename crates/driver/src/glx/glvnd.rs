//! The vendor interface of libglvnd (`glvnd/libglxabi.h`), through which the system's `libGLX` loads us.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

use super::entry::{self, Native, Xid};

const ABI_MAJOR_VERSION: u32 = 1;

type Vendor = *mut c_void;

/// What libglvnd offers us.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Exports {
    vendor_from_screen: unsafe extern "C" fn(Native, c_int) -> Vendor,
    current_vendor: unsafe extern "C" fn() -> Vendor,
    fetch_dispatch_entry: unsafe extern "C" fn(Vendor, c_int) -> *const c_void,
    /// For extensions that make contexts, configs or drawables.
    mappings: [usize; 9],
    vendor_from_drawable: unsafe extern "C" fn(Native, Xid) -> Vendor,
}

/// What we offer libglvnd. Optional members follow these, and are left as they are.
#[repr(C)]
pub struct Imports {
    is_screen_supported: extern "C" fn(Native, c_int) -> c_int,
    proc_address: unsafe extern "system" fn(*const c_char) -> *const c_void,
    dispatch_address: unsafe extern "C" fn(*const c_char) -> *const c_void,
    set_dispatch_index: unsafe extern "C" fn(*const c_char, c_int),
}

static EXPORTS: OnceLock<Exports> = OnceLock::new();

/// # Safety
/// `exports` and `imports` point at libglvnd's tables of the interface `version`.
#[unsafe(export_name = "__glx_Main")]
pub unsafe extern "C" fn main(
    version: u32,
    exports: *const Exports,
    _: Vendor,
    imports: *mut Imports,
) -> c_int {
    if version >> 16 != ABI_MAJOR_VERSION || exports.is_null() || imports.is_null() {
        return 0;
    }
    // SAFETY: in this major version both tables begin with the members that we declare.
    unsafe {
        EXPORTS.get_or_init(|| exports.read());
        imports.write(Imports { is_screen_supported, proc_address, dispatch_address, set_dispatch_index });
    }
    1
}

/// Refusing a screen would have libglvnd fall back to another vendor without a word.
extern "C" fn is_screen_supported(_: Native, _: c_int) -> c_int {
    1
}

/// libglvnd knows few extensions' functions, so a vendor supplies a stub for each of its own. The stub calls
/// the function of whichever vendor the row finds, which need not be us.
macro_rules! dispatch_stubs {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty => $vendor:ident($($key:ident),*);)*) => {
        fn find_stub(name: &CStr) -> Option<(*const c_void, &'static AtomicI32)> {
            $(if name.to_bytes() == stringify!($name).as_bytes() {
                static INDEX: AtomicI32 = AtomicI32::new(-1);
                unsafe extern "system" fn stub($($argument: $type),*) -> $result {
                    type Function = unsafe extern "system" fn($($type),*) -> $result;
                    let Some(exports) = EXPORTS.get() else { return Default::default() };
                    // SAFETY: the vendor and the index come from libglvnd, and every vendor's function of
                    // this name has this signature.
                    unsafe {
                        let vendor = (exports.$vendor)($($key),*);
                        if vendor.is_null() {
                            return Default::default();
                        }
                        let function = (exports.fetch_dispatch_entry)(vendor, INDEX.load(Ordering::Relaxed));
                        let function = std::mem::transmute::<*const c_void, Option<Function>>(function);
                        function.map_or_else(Default::default, |function| function($($argument),*))
                    }
                }
                return Some((stub as *const c_void, &INDEX));
            })*
            None
        }
    };
}

dispatch_stubs! {
    glXCopySubBufferMESA(native: Native, drawable: Xid, x: i32, y: i32, width: i32, height: i32) -> () =>
        vendor_from_drawable(native, drawable);
    glXSwapIntervalEXT(native: Native, drawable: Xid, interval: i32) -> () => vendor_from_drawable(native, drawable);
    glXSwapIntervalMESA(interval: i32) -> i32 => current_vendor();
    glXSwapIntervalSGI(interval: i32) -> i32 => current_vendor();
    glXGetSwapIntervalMESA() -> u32 => current_vendor();
    glXQueryRendererIntegerMESA(native: Native, screen: i32, index: i32, name: i32, values: *mut u32) -> i32 =>
        vendor_from_screen(native, screen);
    glXQueryRendererStringMESA(native: Native, screen: i32, index: i32, name: i32) -> *const c_char =>
        vendor_from_screen(native, screen);
    glXQueryCurrentRendererIntegerMESA(name: i32, values: *mut u32) -> i32 => current_vendor();
    glXQueryCurrentRendererStringMESA(name: i32) -> *const c_char => current_vendor();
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
