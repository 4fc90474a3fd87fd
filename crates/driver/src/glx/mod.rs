//! GLX 1.4. Rendering is always direct, and the server's own GLX extension is not needed. A module uses only
//! those that the list below puts before it.

mod names {
    #![expect(dead_code, non_upper_case_globals, reason = "the names are Khronos's")]
    include!(concat!(env!("OUT_DIR"), "/glx.rs"));
}

mod error;

mod config;

mod choose;
mod context;
mod drawable;
mod font;
mod renderer;

mod display;

mod binding;

mod entry;

mod glvnd;
