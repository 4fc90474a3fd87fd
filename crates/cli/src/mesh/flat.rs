//! Flat normals, which glTF prescribes for triangles that come without any.

use quadrille::Topology;

use super::{Array, Attribute, Primitive};
use crate::matrix::{Vector, cross, normalize, subtract};

impl Primitive {
    /// The same triangles with vertices of their own, each with its triangle's normal. Points and lines
    /// have no normal.
    pub fn with_flat_normals(&self) -> Option<Primitive> {
        let (positions, triangles) = (self.attribute("position")?, self.triangles()?);
        let normal = |triangle: &[usize; 3]| {
            let [a, b, c] = triangle.map(|vertex| positions.at(vertex));
            [normalize(cross(subtract(b, a), subtract(c, a))); 3]
        };
        let normals: Vec<Vector> = triangles.iter().flat_map(normal).collect();
        let unshared = self.attributes.iter().map(|Attribute { role, array }| Attribute {
            role: role.clone(),
            array: Array::packed(array.gather(triangles.iter().flatten().copied()), array.element),
        });
        let normal = Attribute { role: "normal".into(), array: Array::of_floats(&normals, 3) };
        Some(Primitive {
            attributes: unshared.chain([normal]).collect(),
            indices: None,
            vertices: u32::try_from(normals.len()).ok()?,
            topology: Topology::Triangles,
            material: self.material,
        })
    }

    fn triangles(&self) -> Option<Vec<[usize; 3]>> {
        let order: Vec<usize> = match &self.indices {
            Some(indices) => indices.numbers().map(|index| index as usize).collect(),
            None => (0..self.vertices as usize).collect(),
        };
        let steps = 0..order.len().saturating_sub(2);
        Some(match self.topology {
            Topology::Triangles => order.as_chunks().0.to_vec(),
            Topology::TriangleStrip => {
                steps.map(|i| [order[i + i % 2], order[i + 1 - i % 2], order[i + 2]]).collect()
            }
            Topology::TriangleFan => steps.map(|i| [order[0], order[i + 1], order[i + 2]]).collect(),
            _ => return None,
        })
    }
}
