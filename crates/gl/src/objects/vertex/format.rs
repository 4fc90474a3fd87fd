//! The formats of attribute arrays.

use quadrille_types::{ComponentType, Conversion, VertexFormat};

use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::translate::enums::Named;

/// What the shader sees of an array, which the command that describes it decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Converted(Conversion),
    Doubles,
}

impl Reading {
    pub const INTEGERS: Reading = Reading::Converted(Conversion::Integer);

    pub fn floats(normalized: u8) -> Reading {
        Reading::Converted(if normalized == 0 { Conversion::Float } else { Conversion::Normalized })
    }
}

#[derive(Clone, Copy)]
pub struct ArrayFormat {
    pub element: VertexFormat,
    /// As given: half floats have two names.
    pub type_name: u32,
    /// Whether doubles reach the shader as they are.
    pub is_long: bool,
}

impl Default for ArrayFormat {
    fn default() -> Self {
        let element = VertexFormat { component: ComponentType::F32, size: 4, conversion: Conversion::Float };
        ArrayFormat { element, type_name: FLOAT, is_long: false }
    }
}

impl ArrayFormat {
    pub fn parse(api: Api, size: i32, type_name: u32, reading: Reading) -> Result<Self> {
        let element = match reading {
            Reading::Converted(conversion) => element_format(api, size, type_name, conversion)?,
            Reading::Doubles => {
                check_size(size)?;
                ensure!(type_name == DOUBLE, INVALID_ENUM, "{type_name:#06x} is not GL_DOUBLE");
                VertexFormat {
                    component: ComponentType::F64,
                    size: size as u8,
                    conversion: Conversion::Float,
                }
            }
        };
        Ok(ArrayFormat { element, type_name, is_long: reading == Reading::Doubles })
    }

    /// As it was given.
    pub fn size(&self) -> u32 {
        if self.element.component.is_bgra() { BGRA } else { self.element.size.into() }
    }

    /// The format of what the first or the second slot reads, and where in an element that starts.
    #[inline]
    pub fn part(&self, is_second: bool) -> Option<(VertexFormat, usize)> {
        let words = |size, conversion| VertexFormat { component: ComponentType::U32, size, conversion };
        match (self.is_long, is_second, self.element.size) {
            (false, false, _) => Some((self.element, 0)),
            (true, false, size) => Some((words(2 * size.min(2), Conversion::DoublesXy), 0)),
            (true, true, size @ 3..) => Some((words(2 * (size - 2), Conversion::DoublesZw), 16)),
            _ => None,
        }
    }
}

fn check_size(size: i32) -> Result {
    ensure!((1..=4).contains(&size), INVALID_VALUE, "the size is {size}, but must be from 1 to 4");
    Ok(())
}

/// On the desktop the size may be `GL_BGRA`.
fn element_format(api: Api, size: i32, type_name: u32, conversion: Conversion) -> Result<VertexFormat> {
    use ComponentType::*;
    let is_bgra = size == BGRA as i32 && api.is_desktop() && conversion != Conversion::Integer;
    if !is_bgra {
        check_size(size)?;
    }
    let component = match type_name {
        UNSIGNED_INT_10F_11F_11F_REV if api.is_desktop() => F10_11_11,
        _ => ComponentType::parse(type_name)?,
    };
    if conversion == Conversion::Integer && !matches!(component, I8 | U8 | I16 | U16 | I32 | U32) {
        return unknown(type_name, "an integer vertex type");
    }
    if !is_bgra {
        let needed = match component {
            I2_10_10_10 | U2_10_10_10 => 4,
            F10_11_11 => 3,
            _ => size,
        };
        ensure!(size == needed, INVALID_OPERATION, "the packed type has {needed} components");
        return Ok(VertexFormat { component, size: size as u8, conversion });
    }
    ensure!(conversion == Conversion::Normalized, INVALID_OPERATION, "GL_BGRA components must be normalized");
    let component = match component {
        U8 => U8Bgra,
        I2_10_10_10 => I2_10_10_10Bgra,
        U2_10_10_10 => U2_10_10_10Bgra,
        _ => return Err(error!(INVALID_OPERATION, "GL_BGRA needs unsigned bytes or a packed type")),
    };
    Ok(VertexFormat { component, size: 4, conversion })
}
