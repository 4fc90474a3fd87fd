//! `libquadrille_egl.so`: the one shared library behind every name that `install` lays out.
//!
//! `quadrille-driver` exports EGL, GLX and OSMesa. OpenGL's own symbols are made here, so that a program which
//! embeds the `quadrille` crate does not get them.

#[cfg(unix)]
mod reserve;

use quadrille_driver as _;

quadrille_gl::export_entry_points!();
