//! The APIs that a context can speak, and what each has.

use std::ffi::CStr;
use std::fmt;

use crate::error::{Error, Result};
use crate::names::gl::{INVALID_ENUM, INVALID_OPERATION};

/// An API and profile, at the newest version on offer. It serves requests for older versions too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Api {
    /// OpenGL ES 1.1, the common profile.
    Es1,
    /// OpenGL ES 3.2, which includes every version from 2.0.
    #[default]
    Es3,
    /// Desktop OpenGL's core profile.
    Core,
    /// Desktop OpenGL's compatibility profile.
    Compatibility,
}

struct Offer {
    version: (u8, u8),
    /// In alphabetical order.
    extensions: &'static [&'static CStr],
    /// The same, with spaces between them.
    joined: &'static CStr,
}

// `OFFERS`, by API, and `LACKING`, which has for each enumerant's value a bit for each API that lacks it.
include!(concat!(env!("OUT_DIR"), "/apis.rs"));

impl Api {
    /// The APIs that contexts can be made for.
    pub fn offered() -> &'static [Api] {
        &[Api::Es1, Api::Es3, Api::Core, Api::Compatibility]
    }

    /// The major and the minor version.
    pub fn version(self) -> (u8, u8) {
        OFFERS[self as usize].version
    }

    pub fn is_es(self) -> bool {
        matches!(self, Api::Es1 | Api::Es3)
    }

    pub fn is_desktop(self) -> bool {
        !self.is_es()
    }

    pub fn has_fixed_function(self) -> bool {
        matches!(self, Api::Es1 | Api::Compatibility)
    }

    pub fn extensions(self) -> &'static [&'static CStr] {
        OFFERS[self as usize].extensions
    }

    pub(crate) fn joined_extensions(self) -> &'static CStr {
        OFFERS[self as usize].joined
    }

    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }

    pub(super) fn lacks_command(self) -> Error {
        error!(INVALID_OPERATION, "the command is not part of {self}")
    }

    /// Refuses an enumerant that only other APIs have. One that none has is left to the command, which knows
    /// which error the specification gives it.
    #[inline]
    pub(crate) fn check(self, value: u32) -> Result {
        let is_lacking = LACKING.get(value as usize).is_some_and(|lacking| lacking & self.bit() != 0);
        ensure!(!is_lacking, INVALID_ENUM, "{value:#06x} is not part of {self}");
        Ok(())
    }
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (major, minor) = self.version();
        match self {
            Api::Es1 | Api::Es3 => write!(f, "OpenGL ES {major}.{minor}"),
            Api::Core => write!(f, "OpenGL {major}.{minor}'s core profile"),
            Api::Compatibility => write!(f, "OpenGL {major}.{minor}'s compatibility profile"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::names::gl::*;

    #[test]
    fn every_command_on_offer_has_a_row() {
        assert_eq!(COMMANDS_WITHOUT_A_ROW.join(" "), "");
    }

    #[test]
    fn an_enumerant_is_refused_where_the_specifications_lack_it() {
        let having =
            |value| Vec::from_iter(Api::offered().iter().copied().filter(|api| api.check(value).is_ok()));
        assert_eq!(having(QUAD_STRIP), [Api::Compatibility]);
        assert_eq!(having(LIGHTING), [Api::Es1, Api::Compatibility]);
        assert_eq!(having(TEXTURE_1D), [Api::Core, Api::Compatibility]);
        assert_eq!(having(UNIFORM_BUFFER), [Api::Es3, Api::Core, Api::Compatibility]);
        assert_eq!(having(TRIANGLES), Api::offered());
    }
}
