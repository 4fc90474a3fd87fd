//! Float arithmetic with the liberties that GLSL allows outside `precise`.
//!
//! A product is fused with the sum that it is written in, a constant zero is taken to absorb a factor and
//! to leave a term as it is, and some divisions of floats become products. All this follows from the expression
//! alone, so `invariant` holds.

use quadrille_ir::{F32, Float};

#[derive(Clone, Copy, Debug)]
pub(super) struct Arithmetic {
    pub precise: bool,
}

impl Arithmetic {
    pub fn vanishes<'b>(self, x: impl Float<'b>) -> bool {
        !self.precise && x.known() == Some(0.0)
    }

    fn only_one_is_constant<'b, T: Float<'b>>(a: T, b: T) -> bool {
        a.known().is_some() != b.known().is_some()
    }

    pub fn add<'b, T: Float<'b>>(self, a: T, b: T) -> T {
        match (self.vanishes(a), self.vanishes(b)) {
            (false, true) => a,
            (true, false) => b,
            _ => a + b,
        }
    }

    pub fn multiply<'b, T: Float<'b>>(self, a: T, b: T) -> T {
        if self.is_zero_product(a, b) { a.number(0.0) } else { a * b }
    }

    fn is_zero_product<'b, T: Float<'b>>(self, a: T, b: T) -> bool {
        (self.vanishes(a) || self.vanishes(b)) && Self::only_one_is_constant(a, b)
    }

    /// `is_shared` says that three or more components have this divisor, and can share its reciprocal.
    pub fn divide<'b>(self, a: F32<'b>, b: F32<'b>, is_shared: bool) -> F32<'b> {
        let by_reciprocal = b.as_const().map_or(is_shared, has_safe_reciprocal);
        if by_reciprocal && !self.precise && a.as_const().is_none() { a * (1.0 / b) } else { a / b }
    }

    /// `a * b + c`
    pub fn multiply_add<'b, T: Float<'b>>(self, a: T, b: T, c: T) -> T {
        if self.precise || self.vanishes(c) || self.is_zero_product(a, b) {
            self.add(self.multiply(a, b), c)
        } else {
            a.mul_add(b, c)
        }
    }

    /// The sum of the products, in order. A last term with a factor of one goes first, where it is free.
    pub fn dot<'b, T: Float<'b>>(self, terms: impl DoubleEndedIterator<Item = (T, T)> + Clone) -> T {
        let is_plain = |(a, b): (T, T)| !self.precise && [a, b].iter().any(|x| x.known() == Some(1.0));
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
