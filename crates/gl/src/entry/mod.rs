//! The C entry points, as tables: each row gives a name, its aliases, its signature, what it returns when it
//! fails, and how its arguments reach the state machine.
//!
//! # Safety
//! Each function requires of its pointers what the OpenGL ES specification does. A null pointer where memory
//! is needed is an error for input, and is skipped for output.
#![expect(non_snake_case, reason = "the names are OpenGL's")]
#![expect(unsafe_op_in_unsafe_fn, reason = "each row of a table only passes on its caller's promises")]

use std::ffi::c_void;

use crate::error::Result;
use crate::state::Gl;

/// Defines a table's functions, its `find`, and a macro `$export` that gives the functions C symbols.
macro_rules! entry_points {
    (
        $module:ident, $export:ident, $gl:ident;
        $($name:ident $(| $alias:ident)* ($($argument:ident: $type:ty),*) $(-> $result:ty = $failure:expr)? => $body:expr;)*
    ) => {
        $(pub unsafe extern "system" fn $name($($argument: $type),*) $(-> $result)? {
            super::run(stringify!($name), entry_points!(@or_unit $($failure)?), |$gl| {
                let _ = &$gl;
                $body
            })
        })*

        pub(super) fn find(name: &str) -> Option<*const c_void> {
            Some(match name {
                $(stringify!($name) $(| stringify!($alias))* => $name as *const c_void,)*
                _ => return None,
            })
        }

        #[doc(hidden)]
        #[macro_export]
        macro_rules! $export {
            () => {$(
                #[unsafe(no_mangle)]
                unsafe extern "system" fn $name($($argument: $type),*) $(-> $result)? {
                    // SAFETY: the two functions have the same contract.
                    unsafe { $crate::entry::$module::$name($($argument),*) }
                }
            )*};
        }
    };
    (@or_unit) => { () };
    (@or_unit $failure:expr) => { $failure };
}

/// The body of a row that has nothing more to check.
macro_rules! done {
    ($statement:expr) => {{
        $statement;
        Ok(())
    }};
}

mod arguments;
pub mod framebuffers;
pub mod programs;
pub mod state;
pub mod textures;
pub mod uniforms;
pub mod vertices;

/// What the signatures name.
pub mod types {
    pub use std::ffi::{c_char, c_void};

    pub use crate::client::DebugFunction;
}

/// Gives every entry point, but not its aliases, a C symbol in the crate that calls this.
#[macro_export]
macro_rules! export_entry_points {
    () => {
        mod gl_symbols {
            use $crate::entry::types::*;

            $crate::export_framebuffers!();
            $crate::export_programs!();
            $crate::export_state!();
            $crate::export_textures!();
            $crate::export_uniforms!();
            $crate::export_vertices!();
        }
    };
}

/// The entry point called `name`, or null. It works on whichever context is current when it is called.
pub fn proc_address(name: &str) -> *const c_void {
    let tables =
        [vertices::find, uniforms::find, textures::find, state::find, programs::find, framebuffers::find];
    tables.iter().find_map(|find| find(name)).unwrap_or(std::ptr::null())
}

/// Runs `body` on the current context. The result is `failure` if there is none, or if the call fails.
#[inline(always)]
fn run<T>(name: &'static str, failure: T, mut body: impl FnMut(&mut Gl) -> Result<T>) -> T {
    let mut result = failure;
    crate::context::call(name, &mut |gl| body(gl).map(|value| result = value));
    result
}
