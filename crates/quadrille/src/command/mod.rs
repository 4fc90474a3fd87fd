//! The work that a renderer records: draws, captures, clears and transfers.

pub(crate) mod capture;
pub(crate) mod clear;
pub(crate) mod draw;
mod full_frame;
pub(crate) mod transfer;
