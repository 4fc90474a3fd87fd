//! The values of numeric literals.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    /// The value is `u64::MAX` if it is larger.
    Integer {
        value: u64,
        unsigned: bool,
    },
    Float {
        value: f32,
        suffixed: bool,
    },
    Double(f64),
}

/// Reads a number token, unless it is malformed.
pub(crate) fn parse_number(text: &str) -> Option<Number> {
    if let Some(digits) = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        return integer(digits, 16);
    }
    if !text.contains(['.', 'e', 'E']) {
        return integer(text, if text.starts_with('0') { 8 } else { 10 });
    }
    if let Some(digits) = text.strip_suffix("lf").or_else(|| text.strip_suffix("LF")) {
        return digits.parse().ok().map(Number::Double);
    }
    let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
    Some(Number::Float { value: digits.parse().ok()?, suffixed: digits.len() < text.len() })
}

fn integer(text: &str, radix: u32) -> Option<Number> {
    let digits = text.strip_suffix(['u', 'U']).unwrap_or(text);
    let append = |value: u64, c: char| {
        Some(value.saturating_mul(radix.into()).saturating_add(c.to_digit(radix)?.into()))
    };
    let value = digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(Number::Integer { value, unsigned: digits.len() < text.len() })
}
