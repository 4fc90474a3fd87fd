//! The entry points, as tables. A row says how a command's arguments reach the state machine:
//!
//! ```text
//! glCullFace(face) => done!(gl.raster_mut().cull = Named::parse(face)?);
//! ```
//!
//! Its types, its aliases and the APIs that have it come from Khronos's registry. Several names with `|` between
//! them share a body, which is compiled for the types of each. A row may have these attributes:
//!
//! | Attribute | Meaning |
//! |---|---|
//! | `#[unlisted]` | It runs at once while a display list is compiled, as all queries, `glGen*` and `glDelete*` do |
//! | `#[draw]` | The row itself deals with display lists |
//! | `#[vertex]` | The same, and it is allowed between `glBegin` and `glEnd`, and leaves pending vertices alone |
//! | `#[fails_with(value)]` | The result of a call that fails, if that is not zero |
#![expect(non_snake_case, reason = "the names are OpenGL's")]
#![expect(unsafe_op_in_unsafe_fn, reason = "each row of a table only passes on its caller's promises")]

/// Makes a function of each row. The build script reads the attributes.
macro_rules! entry_points {
    ($gl:ident; $($(#[$attribute:meta])* $($name:ident)|+ ($($arguments:tt)*) => $body:expr;)*) => {
        $(entry_points!(@row $gl, $($name)+, ($($arguments)*), $body);)*
    };
    (@row $gl:ident, $($name:ident)+, $arguments:tt, $body:expr) => {$(
        #[allow(unused_parens, clippy::useless_conversion, clippy::unnecessary_cast, reason = "a body serves many types")]
        pub(in crate::dispatch) unsafe fn $name(
            $gl: &mut $crate::state::Gl,
            $arguments: $crate::dispatch::signatures::$name::Arguments,
        ) -> $crate::error::Result<$crate::dispatch::signatures::$name::Output> {
            let _ = &$gl;
            $body
        }
    )+};
}

/// The body of a row that has nothing more to check.
macro_rules! done {
    ($statement:expr) => {{
        $statement;
        Ok(())
    }};
}

pub mod assembly;
pub mod attributes;
pub mod buffers;
pub mod client_arrays;
pub mod compute;
pub mod debug;
pub mod draws;
pub mod feedback;
pub mod fixed_function;
pub mod framebuffers;
pub mod immediate;
pub mod lists;
pub mod named_textures;
pub mod patches;
pub mod pixels;
pub mod programs;
pub mod queries;
pub mod raster;
pub mod resources;
pub mod samplers;
pub mod select;
pub mod state;
pub mod textures;
pub mod uniforms;
pub mod vertices;
