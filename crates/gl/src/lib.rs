//! Internal to Quadrille: the OpenGL ES state machine.
