//! EGL 1.5. A module uses only those that the list below puts before it.

mod names {
    #![expect(dead_code, non_upper_case_globals, reason = "the names are Khronos's")]
    include!(concat!(env!("OUT_DIR"), "/egl.rs"));

    // These are newer than the registry.
    pub const PLATFORM_XCB_EXT: i32 = 0x31DC;
    pub const PLATFORM_XCB_SCREEN_EXT: i32 = 0x31DE;
}

mod error;
mod handle;

mod platform;

#[cfg_attr(not(unix), path = "window_system_absent.rs")]
mod window_system;

mod native;

mod config;

mod context;
mod surface;

mod display;

mod binding;
mod debug;

mod image;
mod strings;
mod sync;

mod entry;

mod glvnd;
#[cfg(test)]
mod tests;
