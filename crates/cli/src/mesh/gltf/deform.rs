//! Morph targets and skins, applied to the vertices before any shader sees them.

use std::rc::Rc;

use anyhow::{Result, bail, ensure};

use super::accessors::Accessors;
use super::schema::{self, Document, item};
use crate::matrix::{Matrix, Vector, normalize};
use crate::mesh::{Array, Attribute, Primitive, bounding_box};

/// A primitive at rest, with what can change its shape.
pub struct Deformable {
    pub primitive: Rc<Primitive>,
    pub rest_box: [Vector; 2],
    /// For each morph target, the displacements of some attributes.
    pub targets: Vec<Vec<Attribute>>,
    /// Sets of four joints, each with its four weights.
    pub influences: Vec<(Array, Array)>,
}

pub struct Skin {
    /// The node of each joint, and its inverse bind matrix.
    joints: Vec<(usize, Matrix)>,
}

impl Skin {
    pub fn read(document: &Document, skin: &schema::Skin, accessors: &mut Accessors<'_>) -> Result<Skin> {
        let matrices = skin.inverse_bind_matrices.map(|index| accessors.array(index)).transpose()?;
        let count = skin.joints.len();
        let fits = |matrices: &Array| matrices.element.size == 16 && matrices.count as usize >= count;
        ensure!(matrices.iter().all(fits), "inverseBindMatrices does not hold {count} matrices");
        let joint = |(index, &node): (usize, &usize)| {
            item(&document.nodes, "node", node)?;
            let inverse_bind =
                matrices.as_ref().map(|matrices| Matrix(bytemuck::cast(matrices.at::<16>(index))));
            Ok((node, inverse_bind.unwrap_or(Matrix::IDENTITY)))
        };
        Ok(Skin { joints: skin.joints.iter().enumerate().map(joint).collect::<Result<_>>()? })
    }

    /// Refuses a vertex that is weighted to a joint which the skin does not have.
    pub fn check(&self, mesh: &Deformable) -> Result<()> {
        for vertex in 0..mesh.primitive.vertices as usize {
            if let Some((joint, _)) =
                mesh.influences_on(vertex).find(|&(joint, _)| joint >= self.joints.len())
            {
                bail!("vertex {vertex} uses joint {joint}, but its skin has {}", self.joints.len());
            }
        }
        Ok(())
    }

    pub fn joint_matrices(&self, global_transforms: &[Matrix]) -> Vec<Matrix> {
        self.joints.iter().map(|&(node, inverse_bind)| global_transforms[node] * inverse_bind).collect()
    }
}

impl Deformable {
    /// The primitive in another shape, with the box around it. `joints` is empty where there is no skin.
    pub fn deformed(&self, weights: &[f64], joints: &[Matrix]) -> (Rc<Primitive>, [Vector; 2]) {
        let morphs: Vec<_> = self.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0).collect();
        if morphs.is_empty() && joints.is_empty() {
            return (Rc::clone(&self.primitive), self.rest_box);
        }
        let vertices = 0..self.primitive.vertices as usize;
        let skinned = if joints.is_empty() { 0..0 } else { vertices.clone() };
        let skin_matrices: Vec<_> = skinned.map(|vertex| self.skin_matrix(vertex, joints)).collect();

        let mut primitive = Primitive::clone(&self.primitive);
        for Attribute { role, array } in &mut primitive.attributes {
            let displacements = morphs.iter().filter_map(|(target, weight)| {
                Some((&target.iter().find(|attribute| attribute.role == *role)?.array, **weight))
            });
            let displacements: Vec<_> = displacements.collect();
            let is_spatial = matches!(role.as_str(), "position" | "normal" | "tangent");
            if displacements.is_empty() && (joints.is_empty() || !is_spatial) {
                continue;
            }
            let value = |vertex: usize| {
                let morphed = displacements.iter().fold(array.at(vertex), |sum: [f64; 4], (by, weight)| {
                    let by = by.at::<4>(vertex);
                    std::array::from_fn(|i| sum[i] + weight * by[i])
                });
                moved(role, morphed, skin_matrices.get(vertex).unwrap_or(&Matrix::IDENTITY))
            };
            *array = Array::of_floats(&vertices.clone().map(value).collect::<Vec<_>>(), array.element.size);
        }
        let bounds = primitive.attribute("position").map_or(self.rest_box, |it| bounding_box(it.points()));
        (Rc::new(primitive), bounds)
    }

    /// The joints that move a vertex, with their weights.
    fn influences_on(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> {
        let sets = self.influences.iter();
        sets.flat_map(move |(joints, weights)| {
            joints.at::<4>(vertex).into_iter().zip(weights.at::<4>(vertex))
        })
        .filter(|&(_, weight)| weight > 0.0)
        .map(|(joint, weight)| (joint as usize, weight))
    }

    fn skin_matrix(&self, vertex: usize, joints: &[Matrix]) -> Matrix {
        // Quantised weights seldom sum to exactly 1.
        let total: f64 = self.influences_on(vertex).map(|(_, weight)| weight).sum();
        let terms = self.influences_on(vertex).map(|(joint, weight)| joints[joint] * (weight / total));
        terms.reduce(|sum, term| sum + term).unwrap_or(Matrix::IDENTITY)
    }
}

/// The value of an attribute after a transform of space.
fn moved(role: &str, value @ [x, y, z, w]: [f64; 4], matrix: &Matrix) -> [f64; 4] {
    let [x, y, z] = match role {
        "position" => matrix.transform([x, y, z]),
        "normal" => normalize(matrix.for_normals().transform([x, y, z])),
        "tangent" => normalize(matrix.for_tangents().transform([x, y, z])),
        _ => return value,
    };
    [x, y, z, if role == "tangent" && matrix.is_mirror() { -w } else { w }]
}
