//! Models, read from OBJ and glTF files into one form.

mod gltf;
mod obj;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use image::RgbaImage;
use quadrille::{Sampler, Topology, VertexFormat};

use crate::files;
use crate::matrix::{Matrix, Vector, dot, subtract};

#[derive(Default)]
pub struct Model {
    /// The bytes of the attributes.
    pub buffers: Vec<Vec<u8>>,
    pub images: Vec<RgbaImage>,
    pub primitives: Vec<Primitive>,
    pub instances: Vec<Instance>,
    pub bounds: Sphere,
    /// Whether texture coordinate 0 is the top of a picture, and not its bottom.
    pub v_down: bool,
}

/// The geometry and the material of one draw.
pub struct Primitive {
    pub attributes: Vec<Attribute>,
    pub indices: Option<(Vec<u8>, IndexWidth)>,
    pub vertices: u32,
    pub topology: Topology,
    pub material: Material,
}

#[derive(Clone)]
pub struct Attribute {
    /// See [`crate::scene::names::attribute_role`].
    pub role: String,
    pub buffer: usize,
    pub offset: usize,
    pub stride: usize,
    pub format: VertexFormat,
}

#[derive(Clone, Copy)]
pub enum IndexWidth {
    U8,
    U16,
    U32,
}

/// A primitive in its place.
pub struct Instance {
    pub primitive: usize,
    pub transform: Matrix,
    /// Where its middle is, after the transform.
    pub centre: Vector,
}

#[derive(Clone, Copy)]
pub struct Material {
    /// Linear red, green, blue and alpha.
    pub color: [f64; 4],
    /// An index into the model's images.
    pub texture: Option<(usize, Sampler)>,
    pub uses_second_uv: bool,
    pub uv_transform: Matrix,
    pub alpha: Alpha,
}

impl Material {
    pub const WHITE: Material = Material {
        color: [1.0; 4],
        texture: None,
        uses_second_uv: false,
        uv_transform: Matrix::IDENTITY,
        alpha: Alpha::Opaque,
    };
    /// For a surface with no colour of any kind: unglazed clay.
    pub const CLAY: Material = Material { color: [0.75, 0.66, 0.56, 1.0], ..Material::WHITE };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Alpha {
    Opaque,
    Cutoff(f64),
    Blend,
}

#[derive(Clone, Copy, Default)]
pub struct Sphere {
    pub centre: Vector,
    pub radius: f64,
}

impl Sphere {
    /// Holds all the finite points, and is centred in their box. Its radius is never zero.
    fn around(points: impl Iterator<Item = Vector> + Clone) -> Sphere {
        let points = points.filter(|point| point.iter().all(|n| n.is_finite()));
        let [low, high] = corners(points.clone());
        let centre = std::array::from_fn(|i| low[i] / 2.0 + high[i] / 2.0);
        let offsets = points.map(|point| subtract(point, centre));
        let radius = offsets.map(|offset| dot(offset, offset)).fold(0.0, f64::max).sqrt();
        Sphere { centre, radius: if radius.is_normal() { radius } else { 1.0 } }
    }
}

/// The least and the greatest corner of the box around some points; the origin if there are none.
fn corners(points: impl Iterator<Item = Vector>) -> [Vector; 2] {
    let grow = |[low, high]: [Vector; 2], [point, _]: [Vector; 2]| {
        [std::array::from_fn(|i| low[i].min(point[i])), std::array::from_fn(|i| high[i].max(point[i]))]
    };
    points.map(|point| [point; 2]).reduce(grow).unwrap_or_default()
}

pub fn is_model(path: &Path) -> bool {
    matches!(files::suffix(path).as_str(), "obj" | "gltf" | "glb")
}

impl Model {
    pub fn read(path: &Path) -> Result<Model> {
        let model = match files::suffix(path).as_str() {
            "obj" => obj::read(path)?,
            "gltf" | "glb" => gltf::read(path).with_context(|| path.display().to_string())?,
            _ => bail!("{}: a model's name must end in .obj, .gltf or .glb", path.display()),
        };
        ensure!(!model.instances.is_empty(), "{} has nothing to draw", path.display());
        Ok(model)
    }

    /// Vertices without attributes.
    pub fn bare(vertices: u32, topology: Topology) -> Model {
        let primitive = Primitive {
            attributes: Vec::new(),
            indices: None,
            vertices,
            topology,
            material: Material::WHITE,
        };
        let instance = Instance { primitive: 0, transform: Matrix::IDENTITY, centre: [0.0; 3] };
        Model { primitives: vec![primitive], instances: vec![instance], ..Model::default() }
    }

    /// A strip in clip space that faces the viewer, with texture coordinates from 0 to 1 over the frame.
    pub fn screen(corners: &[[f32; 2]]) -> Model {
        let vertex = |&[x, y]: &[f32; 2]| Vertex {
            position: [x, y, 0.0],
            normal: [0.0, 0.0, 1.0],
            uv: [0.5 * x + 0.5, 0.5 * y + 0.5],
            color: [1.0; 3],
        };
        let mut model = Model::bare(corners.len() as u32, Topology::TriangleStrip);
        model.buffers.push(bytemuck::cast_slice(&corners.iter().map(vertex).collect::<Vec<_>>()).to_vec());
        model.primitives[0].attributes = Vertex::attributes(0).into();
        model
    }

    /// The opaque instances, then those that blend from the back to the front, for a camera on +z.
    pub fn instances_in_order(&self, placement: &Matrix) -> Vec<&Instance> {
        let depth = |instance: &Instance| match self.primitives[instance.primitive].material.alpha {
            Alpha::Blend => placement.transform(instance.centre)[2],
            _ => f64::NEG_INFINITY,
        };
        let mut instances: Vec<_> = self.instances.iter().collect();
        instances.sort_by(|a, b| depth(a).total_cmp(&depth(b)));
        instances
    }
}

/// A vertex of a model whose file has no binary layout of its own.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
    color: [f32; 3],
}

impl Vertex {
    fn attributes(buffer: usize) -> [Attribute; 4] {
        use std::mem::offset_of;
        [
            ("position", offset_of!(Vertex, position), VertexFormat::VEC3),
            ("normal", offset_of!(Vertex, normal), VertexFormat::VEC3),
            ("uv", offset_of!(Vertex, uv), VertexFormat::VEC2),
            ("color", offset_of!(Vertex, color), VertexFormat::VEC3),
        ]
        .map(|(role, offset, format)| Attribute {
            role: role.into(),
            buffer,
            offset,
            stride: size_of::<Vertex>(),
            format,
        })
    }
}
