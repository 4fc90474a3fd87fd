//! Internal to Quadrille: the lane IR, its optimiser and its interpreter.
