//! Internal to Quadrille: formats, pipeline state and limits.
