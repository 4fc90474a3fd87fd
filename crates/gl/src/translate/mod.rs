//! Turns GL's enumerants, formats and state into the arguments of the runtime.

pub(crate) mod compute;
pub(crate) mod draw;
pub(crate) mod enums;
pub(crate) mod format;
