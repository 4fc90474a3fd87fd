//! The built-in functions of whole vectors and matrices.

use quadrille_ir::{F32, Float};

use super::arithmetic::Arithmetic;
use super::real::Reals;

pub(super) type Vector<'b> = Reals<F32<'b>>;

impl Arithmetic {
    pub fn dot_product<'b, T: Float<'b>>(self, a: &[T], b: &[T]) -> T {
        self.dot(a.iter().copied().zip(b.iter().copied()))
    }

    pub fn length<'b, T: Float<'b>>(self, a: &[T]) -> T {
        match a {
            [only] => only.abs(),
            _ => self.dot_product(a, a).sqrt(),
        }
    }

    pub fn normalize<'b, T: Float<'b>>(self, a: &[T]) -> Reals<T> {
        let scale = a[0].number(1.0) / self.dot_product(a, a).sqrt();
        a.iter().map(|&x| self.multiply(x, scale)).collect()
    }

    /// `a * b - c * d`. Fusing would keep it from being zero for parallel vectors.
    fn cross_term<'b, T: Float<'b>>(self, a: T, b: T, c: T, d: T) -> T {
        self.multiply(a, b) - self.multiply(c, d)
    }

    pub fn cross<'b, T: Float<'b>>(self, a: &[T], b: &[T]) -> Reals<T> {
        [(1, 2), (2, 0), (0, 1)].into_iter().map(|(i, j)| self.cross_term(a[i], b[j], a[j], b[i])).collect()
    }

    pub fn face_forward<'b, T: Float<'b>>(self, normal: &[T], incident: &[T], reference: &[T]) -> Reals<T> {
        let faces = self.dot_product(reference, incident).lt(normal[0].number(0.0));
        normal.iter().map(|&x| faces.select(x, -x)).collect()
    }

    pub fn reflect<'b, T: Float<'b>>(self, incident: &[T], normal: &[T]) -> Reals<T> {
        let scale = self.dot_product(normal, incident) * normal[0].number(-2.0);
        incident.iter().zip(normal).map(|(&i, &n)| self.multiply_add(scale, n, i)).collect()
    }

    pub fn refract<'b, T: Float<'b>>(self, incident: &[T], normal: &[T], eta: T) -> Reals<T> {
        let [zero, one] = [0.0, 1.0].map(|x| eta.number(x));
        let cosine = self.dot_product(normal, incident);
        let k = self.multiply_add(-(eta * eta), self.multiply_add(-cosine, cosine, one), one);
        let scale = -self.multiply_add(eta, cosine, k.sqrt());
        let bend = |(&i, &n): (&T, &T)| k.lt(zero).select(zero, self.multiply_add(scale, n, eta * i));
        incident.iter().zip(normal).map(bend).collect()
    }

    /// The determinant of the given columns and rows of a square matrix, by its first column.
    fn minor<'b, T: Float<'b>>(self, m: &[T], columns: &[usize], rows: &[usize]) -> T {
        let at = |column: usize, row: usize| m[columns[column] * m.len().isqrt() + rows[row]];
        match rows.len() {
            1 => at(0, 0),
            2 => self.cross_term(at(0, 0), at(1, 1), at(0, 1), at(1, 0)),
            size => {
                let term = |i| (alternate(at(0, i), i), self.minor(m, &columns[1..], &without(rows, i)));
                self.dot((0..size).map(term).collect::<Vec<_>>().into_iter())
            }
        }
    }

    pub fn determinant<'b, T: Float<'b>>(self, m: &[T]) -> T {
        let all = &[0, 1, 2, 3][..m.len().isqrt()];
        self.minor(m, all, all)
    }

    pub fn inverse<'b, T: Float<'b>>(self, m: &[T]) -> Reals<T> {
        let size = m.len().isqrt();
        let (all, scale) = (&[0, 1, 2, 3][..size], m[0].number(1.0) / self.determinant(m));
        let element = |word: usize| {
            let (column, row) = (word / size, word % size);
            self.minor(m, &without(all, row), &without(all, column)) * alternate(scale, column + row)
        };
        (0..m.len()).map(element).collect()
    }
}

fn alternate<'b, T: Float<'b>>(x: T, position: usize) -> T {
    if position.is_multiple_of(2) { x } else { -x }
}

fn without(indices: &[usize], position: usize) -> Vec<usize> {
    [&indices[..position], &indices[position + 1..]].concat()
}
