//! Internal to Quadrille: the GLSL front end.
