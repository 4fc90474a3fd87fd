//! Quadrille as an EGL and OpenGL ES shared library.
