//! The few transforms that placing a model needs, in arithmetic that is the same on every machine.

use std::array::from_fn;
use std::ops::{Add, Mul};

pub type Vector = [f64; 3];

pub fn subtract(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[i] - b[i])
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// A vector of length 1, or zero if there is no direction.
pub fn normalize(vector: Vector) -> Vector {
    let length = dot(vector, vector).sqrt();
    if length.is_normal() { vector.map(|n| n / length) } else { [0.0; 3] }
}

/// Four columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix(pub [[f64; 4]; 4]);

impl Matrix {
    pub const IDENTITY: Matrix = Matrix::scale([1.0; 3]);

    pub const fn scale([x, y, z]: Vector) -> Matrix {
        Matrix([[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0], [0.0, 0.0, 0.0, 1.0]])
    }

    pub fn translation([x, y, z]: Vector) -> Matrix {
        let mut matrix = Matrix::IDENTITY;
        matrix.0[3] = [x, y, z, 1.0];
        matrix
    }

    /// The rotation that a unit quaternion stands for.
    pub fn rotation([x, y, z, w]: [f64; 4]) -> Matrix {
        Matrix([
            [1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y + z * w), 2.0 * (x * z - y * w), 0.0],
            [2.0 * (x * y - z * w), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z + x * w), 0.0],
            [2.0 * (x * z + y * w), 2.0 * (y * z - x * w), 1.0 - 2.0 * (x * x + y * y), 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    /// An anticlockwise turn about x, y or z.
    pub fn turn(axis: usize, degrees: f64) -> Matrix {
        let (sine, cosine) = libm::sincos((degrees / 2.0).to_radians());
        let mut quaternion = [0.0, 0.0, 0.0, cosine];
        quaternion[axis] = sine;
        Matrix::rotation(quaternion)
    }

    /// Looks along -z, and sees `slopes` times the distance to each side and up and down.
    pub fn perspective(slopes: [f64; 2], near: f64, far: f64) -> Matrix {
        Matrix([
            [1.0 / slopes[0], 0.0, 0.0, 0.0],
            [0.0, 1.0 / slopes[1], 0.0, 0.0],
            [0.0, 0.0, (far + near) / (near - far), -1.0],
            [0.0, 0.0, 2.0 * far * near / (near - far), 0.0],
        ])
    }

    pub fn transform(&self, [x, y, z]: Vector) -> Vector {
        from_fn(|row| self.0[0][row] * x + self.0[1][row] * y + self.0[2][row] * z + self.0[3][row])
    }

    /// The numbers of its top left corner, column by column.
    pub fn numbers(&self, columns: usize, rows: usize) -> Vec<f64> {
        self.0[..columns].iter().flat_map(|column| &column[..rows]).copied().collect()
    }

    /// The images of the x, y and z axes.
    fn axes(&self) -> [Vector; 3] {
        from_fn(|column| from_fn(|row| self.0[column][row]))
    }

    pub fn of_axes(axes: [Vector; 3], scale: f64) -> Matrix {
        let mut matrix = Matrix::IDENTITY;
        for (column, [x, y, z]) in matrix.0.iter_mut().zip(axes) {
            *column = [x * scale, y * scale, z * scale, 0.0];
        }
        matrix
    }

    /// The factor by which it multiplies volumes.
    fn determinant(&self) -> f64 {
        let [x, y, z] = self.axes();
        dot(x, cross(y, z))
    }

    pub fn is_mirror(&self) -> bool {
        self.determinant() < 0.0
    }

    /// What turns normals as this turns points: the inverse transpose, scaled to keep volumes.
    pub fn for_normals(&self) -> Matrix {
        let (axes, size) = (self.axes(), libm::cbrt(self.determinant()));
        let cofactors = from_fn(|i| cross(axes[(i + 1) % 3], axes[(i + 2) % 3]));
        Matrix::of_axes(cofactors, if size.is_normal() { 1.0 / (size * size.abs()) } else { 1.0 })
    }

    /// What turns tangents as this turns points, scaled to keep volumes. A mirror also changes the sign of
    /// w, which is a tangent's handedness.
    pub fn for_tangents(&self) -> Matrix {
        let size = libm::cbrt(self.determinant().abs());
        let mut matrix = Matrix::of_axes(self.axes(), if size.is_normal() { 1.0 / size } else { 1.0 });
        matrix.0[3][3] = if self.is_mirror() { -1.0 } else { 1.0 };
        matrix
    }

    /// The inverse of a matrix from [`Matrix::perspective`], or of the identity.
    pub fn inverse_projection(&self) -> Matrix {
        let [[x, ..], [_, y, ..], [_, _, a, b], [_, _, c, d]] = self.0;
        let determinant = a * d - b * c;
        Matrix([
            [1.0 / x, 0.0, 0.0, 0.0],
            [0.0, 1.0 / y, 0.0, 0.0],
            [0.0, 0.0, d / determinant, -b / determinant],
            [0.0, 0.0, -c / determinant, a / determinant],
        ])
    }
}

impl Add for Matrix {
    type Output = Matrix;

    fn add(self, right: Matrix) -> Matrix {
        Matrix(from_fn(|column| from_fn(|row| self.0[column][row] + right.0[column][row])))
    }
}

impl Mul<f64> for Matrix {
    type Output = Matrix;

    fn mul(self, factor: f64) -> Matrix {
        Matrix(self.0.map(|column| column.map(|n| n * factor)))
    }
}

impl Mul for Matrix {
    type Output = Matrix;

    fn mul(self, right: Matrix) -> Matrix {
        Matrix(right.0.map(|column| from_fn(|row| (0..4).map(|k| self.0[k][row] * column[k]).sum())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_turn_about_y_takes_z_to_x() {
        let moved = (Matrix::translation([0.0, 5.0, 0.0]) * Matrix::turn(1, 90.0)).transform([0.0, 0.0, 1.0]);
        assert!(subtract(moved, [1.0, 5.0, 0.0]).iter().all(|error| error.abs() < 1e-12), "{moved:?}");
    }

    #[test]
    fn a_projection_is_undone_by_its_inverse() {
        let projection = Matrix::perspective([0.5, 0.25], 1.0, 3.0);
        assert_eq!(projection.inverse_projection() * projection, Matrix::IDENTITY);
    }

    #[test]
    fn normals_stay_outside_and_upright_under_a_stretching_mirror() {
        let matrix = Matrix::scale([-4.0, 1.0, 2.0]);
        let normal = matrix.for_normals().transform([1.0, 1.0, 0.0]);
        assert_eq!(dot(normal, matrix.transform([1.0, -1.0, 0.0])), 0.0);
        assert!(normal[0] < 0.0 && normal[1] > 0.0);
    }
}
