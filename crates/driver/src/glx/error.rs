//! GLX reports most errors as the X server does: through Xlib's error handler.

use std::borrow::Cow;

use quadrille_gl::SurfaceError;

/// The X protocol's own errors, and then GLX's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Value,
    Window,
    Pixmap,
    Font,
    Match,
    Access,
    Alloc,
    GlxContext,
    GlxDrawable,
    GlxPixmap,
    GlxFbConfig,
    GlxPbuffer,
    GlxWindow,
    GlxProfile,
}

impl Code {
    /// Its number on a server whose GLX errors start at `base`.
    pub fn number(self, base: u8) -> u8 {
        let glx = |offset| base.wrapping_add(offset);
        match self {
            Self::Value => 2,
            Self::Window => 3,
            Self::Pixmap => 4,
            Self::Font => 7,
            Self::Match => 8,
            Self::Access => 10,
            Self::Alloc => 11,
            Self::GlxContext => glx(0),
            Self::GlxDrawable => glx(2),
            Self::GlxPixmap => glx(3),
            Self::GlxFbConfig => glx(9),
            Self::GlxPbuffer => glx(10),
            Self::GlxWindow => glx(12),
            Self::GlxProfile => glx(13),
        }
    }

    pub fn because(self, reason: impl Into<Cow<'static, str>>) -> Error {
        Error { code: self, resource: 0, reason: reason.into() }
    }
}

/// The minor opcode of the request that a call stands for.
#[derive(Clone, Copy)]
pub enum Opcode {
    CreateContext = 3,
    DestroyContext = 4,
    MakeCurrent = 5,
    IsDirect = 6,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGlxPixmap = 13,
    DestroyGlxPixmap = 15,
    VendorPrivate = 16,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    QueryContext = 25,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    GetDrawableAttributes = 29,
    ChangeDrawableAttributes = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    CreateContextAttribs = 34,
}

#[derive(Debug)]
pub struct Error {
    pub code: Code,
    pub resource: u32,
    pub reason: Cow<'static, str>,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    pub fn about(self, resource: u32) -> Self {
        Self { resource, ..self }
    }

    pub fn unknown_attribute(name: i32) -> Self {
        Code::Value
            .because(format!("{name:#06x} is not an attribute of this call"))
            .about(name.cast_unsigned())
    }
}

impl From<SurfaceError> for Error {
    fn from(error: SurfaceError) -> Self {
        if error == SurfaceError::Gone { Code::GlxDrawable } else { Code::Alloc }.because(error.to_string())
    }
}

pub fn require(condition: bool, code: Code, reason: &'static str) -> Result {
    if condition { Ok(()) } else { Err(code.because(reason)) }
}
