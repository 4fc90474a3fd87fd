//! A model's primitives in the renderer's memory, matched with a program's attributes.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use anyhow::Result;
use quadrille::authoring::{GENERATED, attribute_role};
use quadrille::{Buffer, ComponentType, Draw, Layout, Program, Renderer, ScalarType, Topology, Type};

use crate::mesh::{Array, Primitive};
use crate::report;

pub struct Geometry {
    arrays: Vec<(Buffer, Layout)>,
    /// The attributes that the primitive does not have.
    constants: Vec<(String, Constant)>,
    indices: Option<(Buffer, ComponentType)>,
    vertices: u32,
    topology: Topology,
}

enum Constant {
    Float(Vec<f32>),
    Int,
    Uint,
}

impl Constant {
    /// White for a colour, or else what OpenGL gives an attribute that is not enabled.
    fn new(role: &str, ty: Type) -> Constant {
        let vector = if role == "color" { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] };
        let columns = ty.columns() * ty.array_length().unwrap_or(1);
        match ty.scalar() {
            Some(ScalarType::Int) => Constant::Int,
            Some(ScalarType::Uint) => Constant::Uint,
            _ => Constant::Float(vector[..ty.rows()].repeat(columns)),
        }
    }
}

/// The geometry of the primitives that one program draws. Each entry keeps alive what its key points to.
pub struct Geometries {
    primitives: HashMap<*const Primitive, (Rc<Primitive>, Geometry)>,
    buffers: HashMap<*const Vec<u8>, (Rc<Vec<u8>>, Buffer)>,
    /// The default material makes its own normals, and needs no warnings.
    is_for_user: bool,
}

/// The array of a primitive that supplies one of a program's attributes.
fn source<'a>(program: &Program, primitive: &'a Primitive, name: &str, ty: Type) -> Option<&'a Array> {
    let is_position = |name| attribute_role(name) == "position";
    match attribute_role(name).as_str() {
        "basecoloruv" => primitive.attribute(&primitive.material.uv_role()),
        role if primitive.attribute(role).is_some() => primitive.attribute(role),
        // A shader must get its positions from somewhere, so take them to be its first attribute.
        _ if program.attributes().next().is_some_and(|first| first.name == name)
            && !program.attributes().any(|attribute| is_position(attribute.name)) =>
        {
            primitive.attribute("position")
        }
        _ => None,
    }
    .filter(|_| ty.columns() == 1 && ty.array_length().is_none())
}

impl Geometries {
    pub fn new(is_for_user: bool) -> Geometries {
        Geometries { primitives: HashMap::new(), buffers: HashMap::new(), is_for_user }
    }

    pub fn of(
        &mut self,
        renderer: &mut Renderer,
        program: &Program,
        primitive: &Rc<Primitive>,
    ) -> Result<&Geometry> {
        let key = Rc::as_ptr(primitive);
        if !self.primitives.contains_key(&key) {
            let lacks_normals = self.is_for_user
                && primitive.attribute("normal").is_none()
                && program.attributes().any(|attribute| attribute_role(attribute.name) == "normal");
            let flat = lacks_normals.then(|| primitive.with_flat_normals()).flatten();
            let geometry = self.upload(renderer, program, flat.as_ref().unwrap_or(primitive))?;
            self.primitives.insert(key, (Rc::clone(primitive), geometry));
        }
        Ok(&self.primitives[&key].1)
    }

    /// Forgets the shapes that an animation has left behind.
    pub fn keep_only(&mut self, primitives: HashSet<*const Primitive>) {
        self.primitives.retain(|key, _| primitives.contains(key));
        self.buffers.retain(|_, (data, _)| Rc::strong_count(data) > 1);
    }

    fn buffer(&mut self, renderer: &mut Renderer, data: &Rc<Vec<u8>>) -> Result<Buffer> {
        if let Some((_, buffer)) = self.buffers.get(&Rc::as_ptr(data)) {
            return Ok(buffer.clone());
        }
        let buffer = Buffer::new(renderer, data)?;
        self.buffers.insert(Rc::as_ptr(data), (Rc::clone(data), buffer.clone()));
        Ok(buffer)
    }

    fn upload(
        &mut self,
        renderer: &mut Renderer,
        program: &Program,
        primitive: &Primitive,
    ) -> Result<Geometry> {
        let (mut arrays, mut constants) = (Vec::new(), Vec::new());
        for wanted in program.attributes() {
            if let Some(array) = source(program, primitive, wanted.name, wanted.ty) {
                let layout =
                    Layout::new(array.stride).attribute(wanted.name, array.offset, array.element.format());
                arrays.push((self.buffer(renderer, &array.data)?, layout));
                continue;
            }
            let role = attribute_role(wanted.name);
            if self.is_for_user {
                let value = if role == "color" { "white" } else { "zero" };
                match wanted.name.strip_prefix(GENERATED).and_then(|name| name.split_once('_')) {
                    Some((_, name)) => {
                        report::warning(format_args!("nothing supplies the input `{name}`, so it is {value}"))
                    }
                    None => report::warning(format_args!(
                        "nothing supplies the attribute `{}`, so it is {value}",
                        wanted.name
                    )),
                }
            }
            constants.push((wanted.name.into(), Constant::new(&role, wanted.ty)));
        }
        let indices = match &primitive.indices {
            Some(indices) => Some((self.buffer(renderer, &indices.data)?, indices.element.component)),
            None => None,
        };
        Ok(Geometry {
            arrays,
            constants,
            indices,
            vertices: primitive.vertices,
            topology: primitive.topology,
        })
    }
}

impl Geometry {
    pub fn draw<'a>(&'a self, program: &'a Program) -> Draw<'a> {
        let mut draw = Draw::new(program).topology(self.topology);
        for (buffer, layout) in &self.arrays {
            draw = draw.vertex_buffer(buffer, layout);
        }
        for (name, constant) in &self.constants {
            draw = match constant {
                Constant::Float(value) => draw.constant(name, value),
                Constant::Int => draw.constant(name, 0i32),
                Constant::Uint => draw.constant(name, 0u32),
            };
        }
        match &self.indices {
            Some((buffer, ComponentType::U8)) => draw.index_buffer::<u8>(buffer),
            Some((buffer, ComponentType::U16)) => draw.index_buffer::<u16>(buffer),
            Some((buffer, _)) => draw.index_buffer::<u32>(buffer),
            None => draw.range(0..self.vertices),
        }
    }
}
