//! A model's primitives in the renderer's memory, matched with a program's attributes.

use anyhow::Result;
use quadrille::{Buffer, Draw, Layout, Program, Renderer, ScalarType, Topology, Type};

use super::names::{GENERATED, attribute_role};
use crate::mesh::{Attribute, IndexWidth, Primitive};
use crate::report;

pub struct Geometry {
    arrays: Vec<(Buffer, Layout)>,
    /// The attributes that the primitive does not have.
    constants: Vec<(String, Constant)>,
    indices: Option<(Buffer, IndexWidth)>,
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

/// What a scene knows beyond the primitive itself.
pub struct Matching<'a> {
    pub program: &'a Program,
    pub buffers: &'a [Buffer],
    pub warns: bool,
}

impl Matching<'_> {
    fn source<'a>(&self, primitive: &'a Primitive, name: &str, ty: Type) -> Option<&'a Attribute> {
        let find = |role: &str| primitive.attributes.iter().find(|attribute| attribute.role == role);
        let is_position = |name| attribute_role(name) == "position";
        match attribute_role(name).as_str() {
            "basecoloruv" => find(if primitive.material.uses_second_uv { "uv1" } else { "uv" }),
            role if find(role).is_some() => find(role),
            // A shader must get its positions from somewhere, so take them to be its first attribute.
            _ if self.program.attributes().next().is_some_and(|first| first.name == name)
                && !self.program.attributes().any(|attribute| is_position(attribute.name)) =>
            {
                find("position")
            }
            _ => None,
        }
        .filter(|_| ty.columns() == 1 && ty.array_length().is_none())
    }

    pub fn geometry(&self, renderer: &mut Renderer, primitive: &Primitive) -> Result<Geometry> {
        let (mut arrays, mut constants) = (Vec::new(), Vec::new());
        for wanted in self.program.attributes() {
            if let Some(source) = self.source(primitive, wanted.name, wanted.ty) {
                let layout = Layout::new(source.stride).attribute(wanted.name, source.offset, source.format);
                arrays.push((self.buffers[source.buffer].clone(), layout));
                continue;
            }
            let role = attribute_role(wanted.name);
            if self.warns {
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
            Some((bytes, width)) => Some((Buffer::new(renderer, bytes)?, *width)),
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
            Some((buffer, IndexWidth::U8)) => draw.index_buffer::<u8>(buffer),
            Some((buffer, IndexWidth::U16)) => draw.index_buffer::<u16>(buffer),
            Some((buffer, IndexWidth::U32)) => draw.index_buffer::<u32>(buffer),
            None => draw.range(0..self.vertices),
        }
    }
}
