//! 4x4 matrices and 4-vectors, in arithmetic that gives the same bits on every host.

use std::array::from_fn;
use std::ops::Mul;

pub type Vec3 = [f32; 3];
pub type Vec4 = [f32; 4];

/// Four columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix(pub [Vec4; 4]);

pub fn dot<const N: usize>(a: [f32; N], b: [f32; N]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn cross(a: Vec3, b: Vec3) -> Vec3 {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// The zero vector stays as it is.
pub fn normalize(vector: Vec3) -> Vec3 {
    let length = dot(vector, vector).sqrt();
    if length > 0.0 { vector.map(|component| component / length) } else { vector }
}

pub fn xyz([x, y, z, _]: Vec4) -> Vec3 {
    [x, y, z]
}

pub fn extend([x, y, z]: Vec3, w: f32) -> Vec4 {
    [x, y, z, w]
}

impl Matrix {
    pub const IDENTITY: Self = Self::scaling([1.0; 3]);

    pub fn from_elements(elements: [f32; 16]) -> Self {
        Self(bytemuck::cast(elements))
    }

    /// Column after column.
    pub fn elements(&self) -> [f32; 16] {
        bytemuck::cast(self.0)
    }

    pub const fn scaling([x, y, z]: Vec3) -> Self {
        Self([[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0], [0.0, 0.0, 0.0, 1.0]])
    }

    pub fn translation(offset: Vec3) -> Self {
        let [x, y, z, _] = Self::IDENTITY.0;
        Self([x, y, z, extend(offset, 1.0)])
    }

    /// Counter-clockwise, when the axis points at the viewer. An axis of length zero turns nothing.
    pub fn rotation(degrees: f32, axis: Vec3) -> Self {
        let axis = axis.map(f64::from);
        let length = axis.iter().map(|component| component * component).sum::<f64>().sqrt();
        if length == 0.0 {
            return Self::IDENTITY;
        }
        let [x, y, z] = axis.map(|component| component / length);
        let (sine, cosine) = libm::sincos(f64::from(degrees).to_radians());
        let rest = 1.0 - cosine;
        Self::rounded([
            [x * x * rest + cosine, y * x * rest + z * sine, z * x * rest - y * sine, 0.0],
            [x * y * rest - z * sine, y * y * rest + cosine, z * y * rest + x * sine, 0.0],
            [x * z * rest + y * sine, y * z * rest - x * sine, z * z * rest + cosine, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    pub fn frustum([left, right, bottom, top, near, far]: [f64; 6]) -> Self {
        let (width, height, depth) = (right - left, top - bottom, far - near);
        Self::rounded([
            [2.0 * near / width, 0.0, 0.0, 0.0],
            [0.0, 2.0 * near / height, 0.0, 0.0],
            [(right + left) / width, (top + bottom) / height, -(far + near) / depth, -1.0],
            [0.0, 0.0, -2.0 * far * near / depth, 0.0],
        ])
    }

    pub fn orthographic([left, right, bottom, top, near, far]: [f64; 6]) -> Self {
        let (width, height, depth) = (right - left, top - bottom, far - near);
        Self::rounded([
            [2.0 / width, 0.0, 0.0, 0.0],
            [0.0, 2.0 / height, 0.0, 0.0],
            [0.0, 0.0, -2.0 / depth, 0.0],
            [-(right + left) / width, -(top + bottom) / height, -(far + near) / depth, 1.0],
        ])
    }

    fn rounded(columns: [[f64; 4]; 4]) -> Self {
        Self(columns.map(|column| column.map(|element| element as f32)))
    }

    pub fn transpose(&self) -> Self {
        Self(from_fn(|row| self.row(row)))
    }

    pub fn row(&self, row: usize) -> Vec4 {
        self.0.map(|column| column[row])
    }

    /// By Gauss-Jordan elimination. OpenGL leaves a singular matrix's open: it is the identity.
    pub fn inverse(&self) -> Self {
        let [mut left, mut right] = [self, &Self::IDENTITY].map(|matrix| matrix.0.map(|c| c.map(f64::from)));
        for step in 0..4 {
            let size = |&column: &usize| left[column][step].abs().to_bits();
            let pivot = (step..4).max_by_key(size).unwrap_or(step);
            left.swap(step, pivot);
            right.swap(step, pivot);
            let divisor = left[step][step];
            if divisor == 0.0 {
                return Self::IDENTITY;
            }
            let factors = left.map(|column| column[step]);
            for half in [&mut left, &mut right] {
                let unit = half[step].map(|element| element / divisor);
                *half = from_fn(|column| from_fn(|row| half[column][row] - factors[column] * unit[row]));
                half[step] = unit;
            }
        }
        Self::rounded(right)
    }

    /// The upper left 3x3 of the inverse transpose, which transforms normals. A flattening matrix has no
    /// inverse, but its cofactors still point the right way.
    pub fn normal_matrix(&self) -> [Vec3; 3] {
        if xyz(self.row(3)) != [0.0; 3] {
            let inverse = self.inverse();
            return from_fn(|column| xyz(inverse.row(column)));
        }
        let columns: [Vec3; 3] = from_fn(|column| xyz(self.0[column]));
        let cofactors: [Vec3; 3] = from_fn(|i| cross(columns[(i + 1) % 3], columns[(i + 2) % 3]));
        let scale = 1.0 / dot(columns[0], cofactors[0]);
        if scale.is_finite() {
            cofactors.map(|column| column.map(|element| element * scale))
        } else {
            cofactors
        }
    }

    /// The coefficients of `plane` in the space that this matrix transforms points to.
    pub fn transform_plane(&self, plane: Vec4) -> Vec4 {
        self.inverse().0.map(|column| dot(plane, column))
    }
}

impl Mul<Vec4> for &Matrix {
    type Output = Vec4;

    #[inline]
    fn mul(self, [x, y, z, w]: Vec4) -> Vec4 {
        let [a, b, c, d] = &self.0;
        from_fn(|row| a[row] * x + b[row] * y + c[row] * z + d[row] * w)
    }
}

impl Mul for &Matrix {
    type Output = Matrix;

    #[inline]
    fn mul(self, right: Self) -> Matrix {
        Matrix(right.0.map(|column| self * column))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(got: Vec4, expected: Vec4) {
        assert!(got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{got:?} is not {expected:?}");
    }

    #[test]
    fn a_third_of_a_turn_about_the_diagonal_permutes_the_axes() {
        assert_close(&Matrix::rotation(120.0, [2.0; 3]) * [1.0, 2.0, 3.0, 1.0], [3.0, 1.0, 2.0, 1.0]);
    }

    #[test]
    fn an_inverse_undoes_a_projection_whose_diagonal_has_zeros() {
        let matrix =
            &Matrix::frustum([-1.0, 2.0, -1.0, 1.0, 1.0, 9.0]) * &Matrix::rotation(90.0, [0.0, 0.0, 1.0]);
        let point = [0.5, -2.0, 3.0, 1.0];
        assert_close(&matrix.inverse() * (&matrix * point), point);
        assert_eq!(Matrix::scaling([1.0, 0.0, 1.0]).inverse(), Matrix::IDENTITY);
    }

    #[test]
    fn normals_shrink_where_points_stretch() {
        let expected = [[0.5, 0.0, 0.0], [0.0, 0.25, 0.0], [0.0, 0.0, -1.0]];
        assert_eq!(Matrix::scaling([2.0, 4.0, -1.0]).normal_matrix(), expected);
    }
}
