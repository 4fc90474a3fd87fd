//! From a C call to the state machine.
//!
//! The build script reads Khronos's registry and gives each row in [`entry`] a C function and a [`Command`]
//! that describes it. The function packs its arguments into words and hands them to [`Command::call`], which
//! finds the thread's context, refuses what the context's [`Api`] lacks, and runs the row.
//!
//! # Safety
//! Each entry point requires of its pointers what the OpenGL specification does. A null pointer where memory is
//! needed is an error for input, and is skipped for output.

mod api;
mod arguments;
mod command;
mod entry;
mod recorded;
pub mod types;
mod word;

use std::ffi::c_void;

pub use api::Api;
pub use command::Gate;
pub use recorded::{Recorded, parameter_length};

/// The argument and result types of each row.
#[expect(non_snake_case, unused_parens, reason = "generated, with OpenGL's names")]
#[allow(clippy::all, clippy::allow_attributes_without_reason, reason = "generated")]
mod signatures {
    include!(concat!(env!("OUT_DIR"), "/signatures.rs"));
}

/// The C functions.
#[expect(non_snake_case, unused_parens, reason = "generated, with OpenGL's names")]
#[allow(clippy::all, clippy::undocumented_unsafe_blocks, reason = "generated")]
pub mod functions {
    use super::command::Command;
    use super::recorded::{Array, Length};
    pub use super::types;
    use super::types::*;
    use super::word::{Argument, Word};
    use super::{Address, Gate, entry};
    use crate::names::gl::*;

    include!(concat!(env!("OUT_DIR"), "/commands.rs"));
}

/// The address of a C function.
struct Address(*const c_void);

// SAFETY: code is never written to.
unsafe impl Sync for Address {}

/// The entry point called `name`, or null. It works on whichever context is current when it is called.
pub fn proc_address(name: &str) -> *const c_void {
    let found = find_entry_point(name);
    if found.is_none() && name.starts_with("gl") {
        crate::log!("there is no entry point {name}");
    }
    found.unwrap_or(std::ptr::null())
}

/// As [`proc_address`], but a name that is missing is not logged.
pub fn find_entry_point(name: &str) -> Option<*const c_void> {
    let index = functions::BY_NAME.binary_search_by_key(&name, |&(name, _)| name).ok()?;
    Some(functions::BY_NAME[index].1.0)
}

/// What an exported command does that no version on offer has.
#[doc(hidden)]
pub fn refuse_command(name: &str) -> usize {
    crate::context::call(name, |gl| Err(gl.api.lacks_command()));
    0
}
