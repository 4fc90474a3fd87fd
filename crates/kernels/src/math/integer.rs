//! Integer division and the bit functions.

use quadrille_ir::I32;

/// The exact quotient and remainder. Dividing by zero gives all ones, and leaves the whole dividend.
pub fn divide_unsigned<'b>(a: I32<'b>, b: I32<'b>) -> (I32<'b>, I32<'b>) {
    if let Some(divisor) = b.as_const().map(i32::cast_unsigned).filter(|divisor| divisor.is_power_of_two()) {
        return (a >> divisor.ilog2() as i32, a & (divisor - 1) as i32);
    }
    // The reciprocal is too small by more than all the roundings, so no estimate is too large. The first
    // has 20 good bits, and the second is short by at most one.
    let reciprocal = (1.0 - 4.0 * f32::EPSILON) / b.uint_to_float();
    let coarse = ((a >> 1).to_float() * reciprocal).to_int() << 1;
    let rest = a - coarse * b;
    let fine = (rest.uint_to_float() * reciprocal).to_int();
    let rest = rest - fine * b;
    let quotient = coarse + fine;
    let is_short = rest.uge(b);
    (b.eq(0).select(-1, is_short.select(quotient + 1, quotient)), is_short.select(rest - b, rest))
}

/// The quotient is rounded towards zero, and the remainder has the sign of the dividend. Dividing by
/// zero gives -1, and leaves the whole dividend.
pub fn divide_signed<'b>(a: I32<'b>, b: I32<'b>) -> (I32<'b>, I32<'b>) {
    let negate_where = |x: I32<'b>, sign: I32<'b>| (x ^ sign) - sign;
    let (a_sign, b_sign) = (a.sshr(31), b.sshr(31));
    let (quotient, rest) = divide_unsigned(negate_where(a, a_sign), negate_where(b, b_sign));
    (b.eq(0).select(-1, negate_where(quotient, a_sign ^ b_sign)), negate_where(rest, a_sign))
}

/// The high word of the 64-bit product.
pub fn multiply_high<'b>(a: I32<'b>, b: I32<'b>, signed: bool) -> I32<'b> {
    let ([a_low, a_high], [b_low, b_high]) = ([a & 0xffff, a >> 16], [b & 0xffff, b >> 16]);
    let middle = a_high * b_low + ((a_low * b_low) >> 16);
    let high = a_high * b_high + (middle >> 16) + ((a_low * b_high + (middle & 0xffff)) >> 16);
    if signed { high - (a.sshr(31) & b) - (b.sshr(31) & a) } else { high }
}

pub fn bit_count(x: I32<'_>) -> I32<'_> {
    let pairs = x - (x >> 1 & 0x5555_5555);
    let nibbles = (pairs & 0x3333_3333) + (pairs >> 2 & 0x3333_3333);
    (((nibbles + (nibbles >> 4)) & 0x0f0f_0f0f) * 0x0101_0101) >> 24
}

/// The position of the only bit, or of the highest if the one below it is clear; -1 for zero.
fn exponent(x: I32<'_>) -> I32<'_> {
    ((x.to_float().to_bits() >> 23 & 0xff) - 127).max(-1)
}

pub fn find_lsb(x: I32<'_>) -> I32<'_> {
    exponent(x & -x)
}

/// The position of the highest set bit, or for a signed number of the highest bit that differs from the
/// sign.
pub fn find_msb(x: I32<'_>, signed: bool) -> I32<'_> {
    let x = if signed { x ^ x.sshr(31) } else { x };
    x.lt(0).select(31, exponent(x & !(x >> 1)))
}

pub fn bitfield_reverse(x: I32<'_>) -> I32<'_> {
    let steps = [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f)];
    steps.into_iter().fold(x.shuffle_bytes([3, 2, 1, 0]), |x, (by, mask)| x >> by & mask | (x & mask) << by)
}

pub fn bitfield_extract<'b>(x: I32<'b>, offset: I32<'b>, bits: I32<'b>, signed: bool) -> I32<'b> {
    let top = x << (32 - offset - bits);
    bits.eq(0).select(0, if signed { top.sshr(32 - bits) } else { top >> (32 - bits) })
}

pub fn bitfield_insert<'b>(base: I32<'b>, insert: I32<'b>, offset: I32<'b>, bits: I32<'b>) -> I32<'b> {
    let mask = bits.eq(0).select(0, -1 >> (32 - bits)) << offset;
    base & !mask | insert << offset & mask
}
