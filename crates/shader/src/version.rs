//! The versions of the shading language, whose rules of linking differ.

use std::fmt;

/// A version of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Version {
    /// GLSL ES: 100, 300, 310 or 320.
    Es(u16),
    /// Desktop GLSL: 110 to 150, 330, or 400 to 460.
    Desktop(u16),
}

impl Version {
    /// Whether this is GLSL ES.
    pub fn is_es(self) -> bool {
        matches!(self, Self::Es(_))
    }

    /// The number after `#version`.
    pub fn number(self) -> u16 {
        let (Self::Es(number) | Self::Desktop(number)) = self;
        number
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let es = if self.is_es() { " ES" } else { "" };
        write!(f, "GLSL{es} {}.{:02}", self.number() / 100, self.number() % 100)
    }
}
