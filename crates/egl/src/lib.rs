//! `libquadrille_egl.so`: EGL 1.5, and the exported names of OpenGL ES.
//!
//! C calls come in through `entry` (or through `glvnd`, which hands the same functions to libglvnd).
//! There pointers become slices and options; the other modules see only those. Every handle that we give
//! out is a number, looked up in its display's tables, so a stale or invented one is an error and is never
//! dereferenced. No panic leaves an entry point.

mod attributes;
mod config;
mod context;
mod display;
mod entry;
mod glvnd;
mod image;
mod surface;
mod sync;
#[cfg(test)]
mod tests;
mod thread;
#[cfg_attr(not(unix), path = "x11_absent.rs")]
mod x11;

use std::sync::{Mutex, MutexGuard, PoisonError};

use quadrille_gl::names::egl as names;

quadrille_gl::export_entry_points!();

/// An EGL error code, such as `BAD_DISPLAY`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Error(i32);

type Result<T = ()> = std::result::Result<T, Error>;

/// What C sees of a display, config, context, surface, sync, image or device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
struct Handle(usize);

impl Handle {
    const NONE: Self = Self(0);
}

fn require(condition: bool, code: i32) -> Result {
    if condition { Ok(()) } else { Err(Error(code)) }
}

/// A panic is caught at the entry point, and must not lock later calls out.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
