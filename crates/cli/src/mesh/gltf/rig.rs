//! A scene's meshes, and the instances that they make in a pose.

use std::rc::Rc;

use super::animation::Animation;
use super::deform::{Deformable, Skin};
use super::nodes::{Hierarchy, NodeState};
use crate::matrix::{Matrix, Vector};
use crate::mesh::{Instance, Model, Sphere};

/// The camera is fitted to the poses at the ends of so many equal steps through an animation.
const FITTED_STEPS: u32 = 16;

pub struct Rig {
    pub hierarchy: Hierarchy,
    pub meshes: Vec<PlacedMesh>,
}

pub struct PlacedMesh {
    pub node: usize,
    pub primitives: Rc<[Deformable]>,
    pub skin: Option<Rc<Skin>>,
}

pub struct Animated {
    rig: Rig,
    animation: Animation,
}

/// An instance, with the box around it in its own space.
type Boxed = (Instance, [Vector; 2]);

fn corners((instance, ends): &Boxed) -> impl Iterator<Item = Vector> + Clone {
    (0..8).map(|corner: usize| instance.transform.transform([0, 1, 2].map(|i| ends[corner >> i & 1][i])))
}

impl Rig {
    /// A model without its images.
    pub fn into_model(self, animation: Option<Animation>) -> Model {
        let default_pose = self.instances(&self.hierarchy.default_pose);
        let animated = animation.map(|animation| Animated { rig: self, animation });
        let bounds = match &animated {
            None => Sphere::around(default_pose.iter().flat_map(corners)),
            Some(animated) => {
                let mut points = Vec::new();
                for step in 0..=FITTED_STEPS {
                    let time = animated.animation.end() * f64::from(step) / f64::from(FITTED_STEPS);
                    points.extend(animated.boxed_at(time).iter().flat_map(corners));
                }
                Sphere::around(points.into_iter())
            }
        };
        let instances = default_pose.into_iter().map(|(instance, _)| instance).collect();
        Model { images: Vec::new(), instances, bounds, v_down: true, animated }
    }

    fn instances(&self, pose: &[NodeState]) -> Vec<Boxed> {
        let (transforms, mut instances) = (self.hierarchy.global_transforms(pose), Vec::new());
        for PlacedMesh { node, primitives, skin } in &self.meshes {
            let joints = skin.as_ref().map(|skin| skin.joint_matrices(&transforms)).unwrap_or_default();
            instances.extend(primitives.iter().map(|mesh| {
                let joints = if mesh.influences.is_empty() { &[][..] } else { &joints };
                let (primitive, ends @ [low, high]) = mesh.deformed(&pose[*node].weights, joints);
                // Joints alone place a skinned mesh: the transform of its own node does not count.
                let transform = if joints.is_empty() { transforms[*node] } else { Matrix::IDENTITY };
                let centre = transform.transform([0, 1, 2].map(|i| (low[i] + high[i]) / 2.0));
                let is_mirrored = joints.first().unwrap_or(&transform).is_mirror();
                (Instance { primitive, transform, centre, is_mirrored }, ends)
            }));
        }
        instances
    }
}

impl Animated {
    pub fn at(&self, time: f64) -> Vec<Instance> {
        self.boxed_at(time).into_iter().map(|(instance, _)| instance).collect()
    }

    fn boxed_at(&self, time: f64) -> Vec<Boxed> {
        let mut pose = self.rig.hierarchy.default_pose.clone();
        self.animation.apply(time, &mut pose);
        self.rig.instances(&pose)
    }
}
