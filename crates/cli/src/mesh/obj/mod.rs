//! Wavefront OBJ files.

mod materials;
mod parse;
mod polygon;
mod texture_map;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::rc::Rc;

use anyhow::Result;
use quadrille::{ComponentType, Topology};

use super::{Array, Ignored, Instance, Material, Model, Primitive, Sphere, Vertex};
use crate::files;
use crate::matrix::{Matrix, Vector, dot, normalize, subtract};
use materials::Library;
use parse::{Corner, Element, Obj, Shape, Smoothing};

/// Where a face turns further than this from the mean at a corner, the edge is a crease: cos 30°.
const CREASE: f64 = 0.866;

pub fn read(path: &Path, ignored: &mut Ignored) -> Result<Model> {
    let mut obj = Obj::parse(&path.display().to_string(), &files::read_text(path)?, ignored)?;
    obj.add_points_if_bare();
    let mut library = Library::default();
    for names in obj.libraries.iter().collect::<BTreeSet<_>>() {
        library.add(path.parent().unwrap_or(Path::new("")), names);
    }
    let materials: Vec<_> = obj.materials.iter().map(|name| library.find(name, ignored)).collect();

    let mut groups = BTreeMap::<(Option<&str>, Shape), Vec<&Element>>::new();
    for element in &obj.elements {
        let material = element.material.and_then(|index| materials[index]);
        groups.entry((material, element.shape)).or_default().push(element);
    }

    let bounds = Sphere::around(obj.corners.iter().map(|corner| obj.position(corner)));
    let (source, mut instances) = (Source::new(&obj, bounds), Vec::new());
    for ((name, shape), elements) in groups {
        let plain = if source.color_scale.is_some() { Material::WHITE } else { Material::CLAY };
        let material = name.map_or(plain, |name| library.material(name, ignored));
        if material.texture.is_some() && obj.uvs.is_empty() {
            ignored.add("`vt`, which `map_Kd` needs and the model lacks");
        }
        instances.extend(source.instance(shape, &elements, material, ignored));
    }
    Ok(Model { bounds, instances, images: library.images, ..Model::default() })
}

/// A parsed file, and what is worked out from all of it.
struct Source<'a> {
    obj: &'a Obj,
    /// The mean normal of the faces at each position.
    smooth_normals: Vec<Vector>,
    /// The sum of the normals of each smoothing group's faces at a position.
    group_normals: HashMap<(Smoothing, u32), Vector>,
    /// Subtracted from positions, for a model so far out that floats would lose its shape.
    origin: Vector,
    /// What maps vertex colours to 0..=1, if there are any.
    color_scale: Option<f32>,
}

impl<'a> Source<'a> {
    fn new(obj: &'a Obj, bounds: Sphere) -> Source<'a> {
        let mut sums = vec![[0.0; 3]; obj.positions.len()];
        let mut group_normals = HashMap::new();
        for face in obj.elements.iter().filter(|element| element.shape == Shape::Face) {
            let normal = polygon::area_normal(&obj.points(face));
            for corner in &obj.corners[face.corners.clone()] {
                let add_to = |sum: &mut Vector| *sum = std::array::from_fn(|i| sum[i] + normal[i]);
                add_to(&mut sums[corner.position as usize]);
                if matches!(face.smoothing, Smoothing::Group(_)) && corner.normal.is_none() {
                    add_to(group_normals.entry((face.smoothing, corner.position)).or_default());
                }
            }
        }
        let is_far = dot(bounds.centre, bounds.centre).sqrt() > 1000.0 * bounds.radius;
        let brightest = obj.colors.iter().flatten().flatten().copied().reduce(f32::max);
        Source {
            obj,
            smooth_normals: sums.into_iter().map(normalize).collect(),
            group_normals,
            origin: if is_far { bounds.centre } else { [0.0; 3] },
            color_scale: brightest.map(|brightest| if brightest > 2.0 { 1.0 / 255.0 } else { 1.0 }),
        }
    }

    fn vertex(&self, corner: &Corner, face_normal: Vector, smoothing: Smoothing) -> Vertex {
        let given = corner.normal.map(|index| self.obj.normals[index as usize].map(f64::from)).map(normalize);
        let smooth = self.smooth_normals[corner.position as usize];
        let made = match smoothing {
            Smoothing::Unstated if dot(smooth, face_normal) > CREASE => smooth,
            _ => self
                .group_normals
                .get(&(smoothing, corner.position))
                .map_or(face_normal, |&sum| normalize(sum)),
        };
        let color = self.obj.colors[corner.position as usize].zip(self.color_scale);
        Vertex {
            position: subtract(self.obj.position(corner), self.origin).map(|n| n as f32),
            normal: given.filter(|&given| given != [0.0; 3]).unwrap_or(made).map(|n| n as f32),
            uv: corner.uv.map_or([0.0; 2], |index| self.obj.uvs[index as usize]),
            color: color.map_or([1.0; 3], |(color, scale)| color.map(|channel| channel * scale)),
        }
    }

    fn instance(
        &self,
        shape: Shape,
        elements: &[&Element],
        material: Material,
        ignored: &mut Ignored,
    ) -> Option<Instance> {
        let (mut vertices, mut indices, mut known) = (Vec::new(), Vec::<u32>::new(), HashMap::new());
        for element in elements {
            let (corners, points) = (&self.obj.corners[element.corners.clone()], self.obj.points(element));
            let (order, normal) = match shape {
                Shape::Face => {
                    if polygon::is_cut_wrongly(&points) {
                        let limit = polygon::MAX_CONCAVE_CORNERS;
                        ignored.add(&format!("the hollows of concave polygons of over {limit} corners"));
                    }
                    (polygon::triangulate(&points).concat(), normalize(polygon::area_normal(&points)))
                }
                Shape::Line => ((1..corners.len()).flat_map(|end| [end - 1, end]).collect(), [0.0; 3]),
                Shape::Points => ((0..corners.len()).collect(), [0.0; 3]),
            };
            for corner in order.into_iter().map(|at| &corners[at]) {
                let vertex = self.vertex(corner, normal, element.smoothing);
                indices.push(
                    *known
                        .entry((corner.position, corner.uv, vertex.normal.map(f32::to_bits)))
                        .or_insert_with(|| {
                            vertices.push(vertex);
                            vertices.len() as u32 - 1
                        }),
                );
            }
        }
        if indices.is_empty() {
            return None;
        }
        let mut attributes = Vertex::attributes(&vertices);
        attributes.retain(|attribute| match attribute.role.as_str() {
            "uv" => !self.obj.uvs.is_empty(),
            "color" => self.color_scale.is_some(),
            _ => true,
        });
        let transform = Matrix::translation(self.origin);
        let centre =
            Sphere::around(vertices.iter().map(|it| transform.transform(it.position.map(f64::from)))).centre;
        let index = super::Element { component: ComponentType::U32, size: 1, normalized: false };
        let primitive = Rc::new(Primitive {
            attributes,
            indices: Some(Array::packed(bytemuck::cast_slice(&indices).to_vec(), index)),
            vertices: vertices.len() as u32,
            topology: match shape {
                Shape::Face => Topology::Triangles,
                Shape::Line => Topology::Lines,
                Shape::Points => Topology::Points,
            },
            material,
        });
        Some(Instance { primitive, transform, centre, is_mirrored: false })
    }
}
