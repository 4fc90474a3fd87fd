//! Internal to Quadrille: the C boundary of the three window system APIs, EGL, GLX and OSMesa.
//!
//! Each folder has an `entry` table, where pointers become slices and options; the other modules see only
//! those. Contexts and surfaces come from `quadrille-gl`, and windows from `quadrille-wsi`.
//!
//! What always holds: a handle is looked up in a table and never dereferenced, so a stale or invented one is
//! an error. No panic leaves an entry point. Nothing runs when the process exits, so a program may close its
//! display with a context still current, and may call us from its own exit handlers.

#[macro_use]
mod boundary;

mod current;
mod device;
mod egl;
#[cfg(unix)]
mod glx;
mod osmesa;
mod request;
mod table;
