//! The work that a renderer records: draws, dispatches, captures, clears and transfers.

pub(crate) mod capture;
pub(crate) mod clear;
mod dispatch;
pub(crate) mod draw;
mod full_frame;
pub(crate) mod transfer;
