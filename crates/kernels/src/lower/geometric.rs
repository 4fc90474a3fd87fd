//! The built-in functions of whole vectors and matrices.

use quadrille_ir::F32;
use smallvec::SmallVec;

use super::arithmetic::Arithmetic;

pub(super) type Vector<'b> = SmallVec<[F32<'b>; 4]>;

impl Arithmetic {
    pub fn dot_product<'b>(self, a: &[F32<'b>], b: &[F32<'b>]) -> F32<'b> {
        self.dot(a.iter().copied().zip(b.iter().copied()))
    }

    pub fn length<'b>(self, a: &[F32<'b>]) -> F32<'b> {
        match a {
            [only] => only.abs(),
            _ => self.dot_product(a, a).sqrt(),
        }
    }

    pub fn normalize<'b>(self, a: &[F32<'b>]) -> Vector<'b> {
        let scale = 1.0 / self.dot_product(a, a).sqrt();
        a.iter().map(|&x| self.multiply(x, scale)).collect()
    }

    /// `a * b - c * d`. Fusing would keep it from being zero for parallel vectors.
    fn cross_term<'b>(self, a: F32<'b>, b: F32<'b>, c: F32<'b>, d: F32<'b>) -> F32<'b> {
        self.multiply(a, b) - self.multiply(c, d)
    }

    pub fn cross<'b>(self, a: &[F32<'b>], b: &[F32<'b>]) -> Vector<'b> {
        [(1, 2), (2, 0), (0, 1)].into_iter().map(|(i, j)| self.cross_term(a[i], b[j], a[j], b[i])).collect()
    }

    pub fn face_forward<'b>(
        self,
        normal: &[F32<'b>],
        incident: &[F32<'b>],
        reference: &[F32<'b>],
    ) -> Vector<'b> {
        let faces = self.dot_product(reference, incident).lt(0.0);
        normal.iter().map(|&x| faces.select(x, -x)).collect()
    }

    pub fn reflect<'b>(self, incident: &[F32<'b>], normal: &[F32<'b>]) -> Vector<'b> {
        let scale = self.dot_product(normal, incident) * -2.0;
        incident.iter().zip(normal).map(|(&i, &n)| self.multiply_add(scale, n, i)).collect()
    }

    pub fn refract<'b>(self, incident: &[F32<'b>], normal: &[F32<'b>], eta: F32<'b>) -> Vector<'b> {
        let one = eta.builder().f32(1.0);
        let cosine = self.dot_product(normal, incident);
        let k = self.multiply_add(-(eta * eta), self.multiply_add(-cosine, cosine, one), one);
        let scale = -self.multiply_add(eta, cosine, k.sqrt());
        let bend =
            |(&i, &n): (&F32<'b>, &F32<'b>)| k.lt(0.0).select(0.0, self.multiply_add(scale, n, eta * i));
        incident.iter().zip(normal).map(bend).collect()
    }

    /// The determinant of the given columns and rows of a square matrix, by its first column.
    fn minor<'b>(self, m: &[F32<'b>], columns: &[usize], rows: &[usize]) -> F32<'b> {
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

    pub fn determinant<'b>(self, m: &[F32<'b>]) -> F32<'b> {
        let all = &[0, 1, 2, 3][..m.len().isqrt()];
        self.minor(m, all, all)
    }

    pub fn inverse<'b>(self, m: &[F32<'b>]) -> Vector<'b> {
        let size = m.len().isqrt();
        let (all, scale) = (&[0, 1, 2, 3][..size], 1.0 / self.determinant(m));
        let element = |word: usize| {
            let (column, row) = (word / size, word % size);
            self.minor(m, &without(all, row), &without(all, column)) * alternate(scale, column + row)
        };
        (0..m.len()).map(element).collect()
    }
}

fn alternate(x: F32<'_>, position: usize) -> F32<'_> {
    if position.is_multiple_of(2) { x } else { -x }
}

fn without(indices: &[usize], position: usize) -> Vec<usize> {
    [&indices[..position], &indices[position + 1..]].concat()
}
