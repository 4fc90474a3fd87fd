//! Fits a model into the frame.

use super::SceneArgs;
use crate::matrix::{Matrix, Vector};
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
    /// The distances of the near and the far plane.
    pub range: [f64; 2],
    /// Where a shader that marches its own rays should start them.
    pub eye: Vector,
}

impl Camera {
    /// Without a model to fit, geometry is in clip space already.
    pub fn new(bounds: Option<Sphere>, args: &SceneArgs, time: f64) -> Camera {
        let [yaw, pitch] = args.orbit;
        let yaw = yaw + args.spin * time;
        let distance = (1.0 + 1.0 / (SLOPE * FILL * SLOPE * FILL)).sqrt();
        // With room for a vertex shader that moves the surface.
        let range @ [near, far] = [distance / 8.0, distance * 8.0];
        let Some(bounds) = bounds else {
            let eye = (Matrix::turn(1, yaw) * Matrix::turn(0, -pitch)).transform([0.0, 0.0, distance]);
            let [placement, view, projection] = [Matrix::IDENTITY; 3];
            return Camera { placement, view, projection, distance: 1.0, range, eye };
        };
        let turn = Matrix::turn(0, pitch) * Matrix::turn(1, -yaw);
        let fit = Matrix::scale([1.0 / bounds.radius; 3]) * Matrix::translation(bounds.centre.map(|n| -n));
        let shorter = f64::from(args.size[0].min(args.size[1]));
        let slopes = args.size.map(|side| SLOPE * f64::from(side) / shorter);
        Camera {
            placement: turn * fit,
            view: Matrix::translation([0.0, 0.0, -distance]),
            projection: Matrix::perspective(slopes, near, far),
            distance,
            range,
            eye: [0.0, 0.0, distance],
        }
    }
}
