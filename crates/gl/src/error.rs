//! A GL error, with the reason that `KHR_debug` reports.

use std::fmt;

use crate::names::gl::*;

#[derive(Debug)]
pub struct Error {
    pub code: u32,
    pub reason: Box<str>,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

/// An [`Error`] from a code and a format string.
macro_rules! error {
    ($code:expr, $($reason:tt)+) => { $crate::error::Error::new($code, format_args!($($reason)+)) };
}

/// Returns an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        match $condition {
            true => {}
            false => return Err(error!($($error)+)),
        }
    };
}

impl Error {
    #[cold]
    pub fn new(code: u32, reason: fmt::Arguments<'_>) -> Self {
        Self { code, reason: reason.to_string().into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.code {
            INVALID_ENUM => "INVALID_ENUM",
            INVALID_VALUE => "INVALID_VALUE",
            INVALID_FRAMEBUFFER_OPERATION => "INVALID_FRAMEBUFFER_OPERATION",
            STACK_OVERFLOW => "STACK_OVERFLOW",
            STACK_UNDERFLOW => "STACK_UNDERFLOW",
            OUT_OF_MEMORY => "OUT_OF_MEMORY",
            CONTEXT_LOST => "CONTEXT_LOST",
            _ => "INVALID_OPERATION",
        };
        write!(f, "GL_{name}: {}", self.reason)
    }
}

/// `INVALID_ENUM`, for a `value` that is not `what`.
#[cold]
pub fn unknown<T>(value: u32, what: &str) -> Result<T> {
    Err(error!(INVALID_ENUM, "{value:#06x} is not {what}"))
}

/// A size, count or offset, which must not be negative.
pub fn natural<T: TryFrom<S>, S: Copy + fmt::Display>(value: S, what: &str) -> Result<T> {
    T::try_from(value).map_err(|_| error!(INVALID_VALUE, "{what} is {value}, but must not be negative"))
}

/// An index, which must be below `limit`.
pub fn below(index: u32, limit: usize, what: &str) -> Result<usize> {
    ensure!((index as usize) < limit, INVALID_VALUE, "{what} is {index}, but must be below {limit}");
    Ok(index as usize)
}

impl From<quadrille_runtime::Error> for Error {
    fn from(error: quadrille_runtime::Error) -> Self {
        use quadrille_runtime::Error::{Limit, OutOfMemory};
        let exhausted = matches!(error, Limit { .. } | OutOfMemory(_));
        error!(if exhausted { OUT_OF_MEMORY } else { INVALID_OPERATION }, "{error}")
    }
}
