//! Models, read from OBJ and glTF files into one form.

mod array;
mod flat;
mod gltf;
mod obj;

use std::collections::BTreeSet;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use image::RgbaImage;
use quadrille::{Sampler, Topology};

use crate::matrix::{Matrix, Vector, dot, subtract};
use crate::{files, report};
pub use array::{Array, Element};
pub use gltf::Playback;

#[derive(Default)]
pub struct Model {
    pub images: Vec<RgbaImage>,
    /// The default pose.
    pub instances: Vec<Instance>,
    /// Holds the whole of any animation, so that the camera can stand still.
    pub bounds: Sphere,
    /// Whether texture coordinate 0 is the top of a picture, and not its bottom.
    pub v_down: bool,
    animated: Option<gltf::Animated>,
}

/// The geometry and the material of one draw.
#[derive(Clone)]
pub struct Primitive {
    pub attributes: Vec<Attribute>,
    /// Unsigned scalars with no gaps, which fill their buffer.
    pub indices: Option<Array>,
    pub vertices: u32,
    pub topology: Topology,
    pub material: Material,
}

impl Primitive {
    pub fn attribute(&self, role: &str) -> Option<&Array> {
        self.attributes.iter().find(|attribute| attribute.role == role).map(|attribute| &attribute.array)
    }
}

#[derive(Clone)]
pub struct Attribute {
    /// See [`quadrille::authoring::attribute_role`].
    pub role: String,
    pub array: Array,
}

/// A primitive in its place.
#[derive(Clone)]
pub struct Instance {
    pub primitive: Rc<Primitive>,
    pub transform: Matrix,
    /// Where its middle is, after the transform.
    pub centre: Vector,
    /// Whether its front faces are the clockwise ones.
    pub is_mirrored: bool,
}

#[derive(Clone, Copy)]
pub struct Material {
    /// Linear red, green, blue and alpha.
    pub color: [f64; 4],
    /// An index into the model's images.
    pub texture: Option<(usize, Sampler)>,
    /// Which of the primitive's sets of texture coordinates the texture uses.
    pub uv_set: u32,
    pub uv_transform: Matrix,
    pub alpha: Alpha,
    pub is_unlit: bool,
    pub is_double_sided: bool,
}

impl Material {
    pub const WHITE: Material = Material {
        color: [1.0; 4],
        texture: None,
        uv_set: 0,
        uv_transform: Matrix::IDENTITY,
        alpha: Alpha::Opaque,
        is_unlit: false,
        is_double_sided: true,
    };
    /// For a surface with no colour of any kind: unglazed clay.
    pub const CLAY: Material = Material { color: [0.75, 0.66, 0.56, 1.0], ..Material::WHITE };

    /// The role of the attribute that holds the texture's coordinates.
    pub fn uv_role(&self) -> String {
        quadrille::authoring::attribute_role(&format!("TEXCOORD_{}", self.uv_set))
    }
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
        let [low, high] = bounding_box(points.clone());
        let centre = std::array::from_fn(|i| low[i] / 2.0 + high[i] / 2.0);
        let offsets = points.filter(is_finite).map(|point| subtract(point, centre));
        let radius = offsets.map(|offset| dot(offset, offset)).fold(0.0, f64::max).sqrt();
        Sphere { centre, radius: if radius.is_normal() { radius } else { 1.0 } }
    }
}

fn is_finite(point: &Vector) -> bool {
    point.iter().all(|n| n.is_finite())
}

/// The low and the high corner of the box around the finite points; the origin if there are none.
fn bounding_box(points: impl Iterator<Item = Vector>) -> [Vector; 2] {
    let grow = |[low, high]: [Vector; 2], [point, _]: [Vector; 2]| {
        [std::array::from_fn(|i| low[i].min(point[i])), std::array::from_fn(|i| high[i].max(point[i]))]
    };
    points.filter(is_finite).map(|point| [point; 2]).reduce(grow).unwrap_or_default()
}

/// The things in a model that are not drawn, by the names that its format gives them.
#[derive(Clone, Default)]
struct Ignored(BTreeSet<String>);

impl Ignored {
    /// A damaged file can have any number of unknown words.
    const MAX_NAMES: usize = 40;

    fn add(&mut self, name: &str) {
        if self.0.len() < Self::MAX_NAMES {
            self.0.insert(format!("{name:.100}"));
        }
    }

    fn warn(self, path: &Path) {
        if !self.0.is_empty() {
            let names = Vec::from_iter(self.0).join(", ");
            report::warning(format_args!("{} is drawn without: {names}", path.display()));
        }
    }
}

pub fn is_model(path: &Path) -> bool {
    matches!(files::suffix(path).as_str(), "obj" | "gltf" | "glb")
}

impl Model {
    pub fn read(path: &Path, playback: &Playback) -> Result<Model> {
        let mut ignored = Ignored::default();
        let model = match files::suffix(path).as_str() {
            "obj" => obj::read(path, &mut ignored)?,
            "gltf" | "glb" => {
                gltf::read(path, playback, &mut ignored).with_context(|| path.display().to_string())?
            }
            _ => bail!("{}: a model's name must end in .obj, .gltf or .glb", path.display()),
        };
        ignored.warn(path);
        ensure!(!model.instances.is_empty(), "{} has nothing to draw", path.display());
        Ok(model)
    }

    /// Vertices without attributes.
    pub fn bare(vertices: u32, topology: Topology) -> Model {
        Model::of_primitive(Vec::new(), vertices, topology)
    }

    /// A strip in clip space that faces the viewer, with texture coordinates from 0 to 1 over the frame.
    pub fn screen(corners: &[[f32; 2]]) -> Model {
        let vertex = |&[x, y]: &[f32; 2]| Vertex {
            position: [x, y, 0.0],
            normal: [0.0, 0.0, 1.0],
            uv: [0.5 * x + 0.5, 0.5 * y + 0.5],
            color: [1.0; 3],
        };
        let attributes = Vertex::attributes(&corners.iter().map(vertex).collect::<Vec<_>>());
        Model::of_primitive(attributes, corners.len() as u32, Topology::TriangleStrip)
    }

    fn of_primitive(attributes: Vec<Attribute>, vertices: u32, topology: Topology) -> Model {
        let primitive =
            Primitive { attributes, indices: None, vertices, topology, material: Material::WHITE };
        let instance = Instance {
            primitive: Rc::new(primitive),
            transform: Matrix::IDENTITY,
            centre: [0.0; 3],
            is_mirrored: false,
        };
        Model { instances: vec![instance], ..Model::default() }
    }

    pub fn primitives(&self) -> impl Iterator<Item = &Primitive> {
        self.instances.iter().map(|instance| &*instance.primitive)
    }

    /// The pose at a time, in the order to draw it for a camera on +z: the opaque instances, then those
    /// that blend from the back to the front.
    pub fn pose(&self, time: f64, placement: &Matrix) -> Vec<Instance> {
        let depth = |instance: &Instance| match instance.primitive.material.alpha {
            Alpha::Blend => placement.transform(instance.centre)[2],
            _ => f64::NEG_INFINITY,
        };
        let mut instances = self.animated.as_ref().map_or_else(|| self.instances.clone(), |it| it.at(time));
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
    fn attributes(vertices: &[Vertex]) -> Vec<Attribute> {
        use std::mem::offset_of;
        let data = Rc::new(bytemuck::cast_slice(vertices).to_vec());
        let (stride, count) = (size_of::<Vertex>(), vertices.len() as u32);
        let fields = [
            ("position", offset_of!(Vertex, position), 3),
            ("normal", offset_of!(Vertex, normal), 3),
            ("uv", offset_of!(Vertex, uv), 2),
            ("color", offset_of!(Vertex, color), 3),
        ];
        let attribute = |(role, offset, size): (&str, _, _)| Attribute {
            role: role.into(),
            array: Array { data: Rc::clone(&data), offset, stride, count, element: Element::floats(size) },
        };
        fields.map(attribute).into()
    }
}
