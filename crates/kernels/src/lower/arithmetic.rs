//! Float arithmetic with the liberties that GLSL allows outside `precise`.
//!
//! A product is fused with the sum that it is written in, a constant zero is taken to absorb a factor and
//! to leave a term as it is, and some divisions become products. All this follows from the expression
//! alone, so `invariant` holds.

use quadrille_ir::F32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arithmetic {
    pub precise: bool,
}

impl Arithmetic {
    pub fn vanishes(self, x: F32<'_>) -> bool {
        !self.precise && x.as_const() == Some(0.0)
    }

    fn only_one_is_constant(a: F32<'_>, b: F32<'_>) -> bool {
        a.as_const().is_some() != b.as_const().is_some()
    }

    pub fn add<'b>(self, a: F32<'b>, b: F32<'b>) -> F32<'b> {
        match (self.vanishes(a), self.vanishes(b)) {
            (false, true) => a,
            (true, false) => b,
            _ => a + b,
        }
    }

    pub fn multiply<'b>(self, a: F32<'b>, b: F32<'b>) -> F32<'b> {
        if self.is_zero_product(a, b) { a.builder().f32(0.0) } else { a * b }
    }

    fn is_zero_product(self, a: F32<'_>, b: F32<'_>) -> bool {
        (self.vanishes(a) || self.vanishes(b)) && Self::only_one_is_constant(a, b)
    }

    /// `is_shared` says that three or more components have this divisor, and can share its reciprocal.
    pub fn divide<'b>(self, a: F32<'b>, b: F32<'b>, is_shared: bool) -> F32<'b> {
        let by_reciprocal = b.as_const().map_or(is_shared, has_safe_reciprocal);
        if by_reciprocal && !self.precise && a.as_const().is_none() { a * (1.0 / b) } else { a / b }
    }

    /// `a * b + c`
    pub fn multiply_add<'b>(self, a: F32<'b>, b: F32<'b>, c: F32<'b>) -> F32<'b> {
        if self.precise || self.vanishes(c) || self.is_zero_product(a, b) {
            self.add(self.multiply(a, b), c)
        } else {
            a.mul_add(b, c)
        }
    }

    /// The sum of the products, in order. A last term with a factor of one goes first, where it is free.
    pub fn dot<'b>(self, terms: impl DoubleEndedIterator<Item = (F32<'b>, F32<'b>)> + Clone) -> F32<'b> {
        let is_plain = |(a, b): (F32, F32)| !self.precise && [a, b].iter().any(|x| x.as_const() == Some(1.0));
        let mut rest = terms.clone();
        let first = if terms.last().is_some_and(is_plain) { rest.next_back() } else { rest.next() };
        let (a, b) = first.expect("a vector has a component");
        rest.fold(self.multiply(a, b), |sum, (a, b)| self.multiply_add(a, b, sum))
    }
}

/// Shaders divide by short numbers such as 7 or 2.5 to find rows and cells, and rely on the multiples of
/// those giving whole quotients. They do if the reciprocal is within a quarter of a float's last place.
fn has_safe_reciprocal(divisor: f32) -> bool {
    let reciprocal = 1.0 / divisor;
    let is_short = divisor.to_bits().trailing_zeros() >= 8 || divisor.fract() == 0.0;
    let error = (f64::from(reciprocal) * f64::from(divisor) - 1.0).abs();
    reciprocal.is_normal() && (!is_short || error < f64::from(f32::EPSILON) / 4.0)
}
