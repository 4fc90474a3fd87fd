//! Fits a model into the frame.

use super::SceneArgs;
use crate::matrix::Matrix;
use crate::mesh::Sphere;

/// The tangent of half the angle that the frame's shorter side spans.
const SLOPE: f64 = 0.3;
/// The share of that side which the model's bounding sphere fills.
const FILL: f64 = 0.97;

/// World space has the model in a sphere of radius 1 at the origin, already turned, and the camera on +z.
/// So directions are the same in world and in view space, whichever a shader's lighting assumes.
pub struct Camera {
    /// From the model's own space to world space.
    pub placement: Matrix,
    pub view: Matrix,
    pub projection: Matrix,
    pub distance: f64,
}

impl Camera {
    /// For geometry that is in clip space already.
    pub const NONE: Camera = Camera {
        placement: Matrix::IDENTITY,
        view: Matrix::IDENTITY,
        projection: Matrix::IDENTITY,
        distance: 1.0,
    };

    pub fn fitted(bounds: Sphere, args: &SceneArgs, time: f64) -> Camera {
        let [yaw, pitch] = args.orbit;
        let turn = Matrix::turn(0, pitch) * Matrix::turn(1, -(yaw + args.spin * time));
        let fit = Matrix::scale([1.0 / bounds.radius; 3]) * Matrix::translation(bounds.centre.map(|n| -n));
        let distance = (1.0 + 1.0 / (SLOPE * FILL * SLOPE * FILL)).sqrt();
        let shorter = f64::from(args.size[0].min(args.size[1]));
        let slopes = args.size.map(|side| SLOPE * f64::from(side) / shorter);
        Camera {
            placement: turn * fit,
            view: Matrix::translation([0.0, 0.0, -distance]),
            // With room for a vertex shader that moves the surface.
            projection: Matrix::perspective(slopes, distance / 8.0, distance * 8.0),
            distance,
        }
    }
}
