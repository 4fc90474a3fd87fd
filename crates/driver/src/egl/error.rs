//! EGL's errors, each with a reason for `QUADRILLE_LOG` and `EGL_KHR_debug`.

use std::borrow::Cow;

use quadrille_gl::SurfaceError;

use super::names::*;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub code: i32,
    pub reason: Cow<'static, str>,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    pub fn new(code: i32, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { code, reason: reason.into() }
    }

    pub fn unknown_attribute(name: i32) -> Self {
        Self::new(BAD_ATTRIBUTE, format!("{name:#06x} is not an attribute of this call"))
    }
}

impl From<SurfaceError> for Error {
    fn from(error: SurfaceError) -> Self {
        Self::new(if error == SurfaceError::Gone { BAD_NATIVE_WINDOW } else { BAD_ALLOC }, error.to_string())
    }
}

pub fn require(condition: bool, code: i32, reason: &'static str) -> Result {
    if condition { Ok(()) } else { Err(Error::new(code, reason)) }
}

/// An attribute's value, if it is one of `allowed`.
pub fn one_of(value: isize, allowed: &[i32]) -> Result<i32> {
    let found = allowed.iter().copied().find(|&choice| choice as isize == value);
    found.ok_or_else(|| Error::new(BAD_ATTRIBUTE, format!("an attribute cannot have the value {value:#x}")))
}

pub fn boolean(value: isize) -> Result<bool> {
    one_of(value, &[0, 1]).map(|value| value == 1)
}
