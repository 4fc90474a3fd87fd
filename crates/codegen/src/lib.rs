//! Internal to Quadrille: shaders and state to machine code.
