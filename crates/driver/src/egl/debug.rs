//! `EGL_KHR_debug`: labels for objects, and a callback for each error.

use std::cell::Cell;
use std::ffi::{CString, c_char};

use super::display::Display;
use super::error::{Error, Result, require};
use super::handle::Handle;
use super::names::*;
use crate::boundary::Attributes;
use crate::table::Table;

/// Takes the error, the command, the kind of message, the labels of the thread and the object, and a text.
pub type Callback = unsafe extern "system" fn(i32, *const c_char, i32, usize, usize, *const c_char);

/// The kinds of message. Only the first two are ever sent, and are on by default.
const KINDS: [i32; 4] = [DEBUG_MSG_CRITICAL_KHR, DEBUG_MSG_ERROR_KHR, DEBUG_MSG_WARN_KHR, DEBUG_MSG_INFO_KHR];

#[derive(Clone, Copy)]
struct Control {
    callback: Option<Callback>,
    enabled: [bool; KINDS.len()],
}

const DEFAULT: Control = Control { callback: None, enabled: [true, true, false, false] };

static CONTROL: Table<Control> = Table::new(DEFAULT);

thread_local!(static THREAD_LABEL: Cell<usize> = const { Cell::new(0) });

/// The object whose label a call's errors carry, and its display.
pub struct Subject(Handle, Handle);

impl From<()> for Subject {
    fn from((): ()) -> Self {
        Self(Handle::NONE, Handle::NONE)
    }
}

impl From<Handle> for Subject {
    fn from(display: Handle) -> Self {
        Self(display, display)
    }
}

impl From<(Handle, Handle)> for Subject {
    fn from((display, object): (Handle, Handle)) -> Self {
        Self(display, object)
    }
}

fn kind_index(kind: i32) -> Result<usize> {
    KINDS.iter().position(|&known| known == kind).ok_or_else(|| Error::unknown_attribute(kind))
}

/// # Safety
/// `callback` may be called from any thread, until it is replaced.
pub unsafe fn control(callback: Option<Callback>, attributes: impl Attributes) -> Result {
    let mut control = Control { callback, ..CONTROL.with(|control| *control) };
    for (kind, value) in attributes {
        control.enabled[kind_index(kind)?] = value != 0;
    }
    CONTROL.with(|slot| *slot = if callback.is_some() { control } else { DEFAULT });
    Ok(())
}

pub fn query(name: i32) -> Result<isize> {
    let control = CONTROL.with(|control| *control);
    match name {
        DEBUG_CALLBACK_KHR => Ok(control.callback.map_or(0, |callback| callback as usize as isize)),
        _ => Ok(control.enabled[kind_index(name)?].into()),
    }
}

pub fn set_label(display: Handle, kind: i32, object: Handle, label: usize) -> Result {
    if kind == OBJECT_THREAD_KHR {
        THREAD_LABEL.set(label);
        return Ok(());
    }
    let display = Display::find(display)?;
    let exists = match kind {
        OBJECT_DISPLAY_KHR => object == display.handle(),
        _ => display.with(|objects| {
            Ok(match kind {
                OBJECT_CONTEXT_KHR => objects.contexts.contains_key(&object),
                OBJECT_SURFACE_KHR => objects.surfaces.contains_key(&object),
                OBJECT_IMAGE_KHR => objects.images.contains_key(&object),
                OBJECT_SYNC_KHR => objects.fences.contains_key(&object),
                _ => false,
            })
        })?,
    };
    require(exists, BAD_PARAMETER, "the display has no such object")?;
    display.labels.with(|labels| labels.insert(object, label));
    Ok(())
}

#[cold]
pub fn report(command: &str, Subject(display, object): Subject, error: &Error) {
    quadrille_gl::log!("{command}: {}", error.reason);
    let control = CONTROL.with(|control| *control);
    let kind = usize::from(!matches!(error.code, BAD_ALLOC | CONTEXT_LOST));
    let Some(callback) = control.callback.filter(|_| control.enabled[kind]) else { return };
    let label =
        Display::find(display).ok().and_then(|display| display.labels.with(|all| all.get(&object).copied()));
    let [command, text] = [command, &error.reason].map(|text| CString::new(text).unwrap_or_default());
    // SAFETY: `control` requires a callback that may be called, and the strings outlive the call.
    unsafe {
        callback(
            error.code,
            command.as_ptr(),
            KINDS[kind],
            THREAD_LABEL.get(),
            label.unwrap_or(0),
            text.as_ptr(),
        );
    }
}
