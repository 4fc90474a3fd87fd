//! What a program tells of its attributes, uniforms, blocks, outputs and captured varyings.

use std::sync::Arc;

use quadrille_glsl::Stage;
use quadrille_glsl::hir::{Dimension, Numeric, Scalar};
use quadrille_glsl::program::{BasicType, Uniform, UniformPlace};

use super::executable::{Executable, split_element};
use super::shader::buffer_length;
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::enums::Named;

/// What `glGetActive*` gives.
pub struct Variable {
    pub name: String,
    pub type_name: u32,
    pub size: u32,
}

/// By dimension and whether it is an array: the float, shadow, signed and unsigned types.
#[rustfmt::skip]
const SAMPLERS: [((Dimension, bool), [u32; 4]); 11] = [
    ((Dimension::D1, false), [SAMPLER_1D, SAMPLER_1D_SHADOW, INT_SAMPLER_1D, UNSIGNED_INT_SAMPLER_1D]),
    ((Dimension::D2, false), [SAMPLER_2D, SAMPLER_2D_SHADOW, INT_SAMPLER_2D, UNSIGNED_INT_SAMPLER_2D]),
    ((Dimension::D3, false), [SAMPLER_3D, NONE, INT_SAMPLER_3D, UNSIGNED_INT_SAMPLER_3D]),
    ((Dimension::Cube, false), [SAMPLER_CUBE, SAMPLER_CUBE_SHADOW, INT_SAMPLER_CUBE, UNSIGNED_INT_SAMPLER_CUBE]),
    ((Dimension::Buffer, false), [SAMPLER_BUFFER, NONE, INT_SAMPLER_BUFFER, UNSIGNED_INT_SAMPLER_BUFFER]),
    ((Dimension::Rect, false),
        [SAMPLER_2D_RECT, SAMPLER_2D_RECT_SHADOW, INT_SAMPLER_2D_RECT, UNSIGNED_INT_SAMPLER_2D_RECT]),
    ((Dimension::D1, true),
        [SAMPLER_1D_ARRAY, SAMPLER_1D_ARRAY_SHADOW, INT_SAMPLER_1D_ARRAY, UNSIGNED_INT_SAMPLER_1D_ARRAY]),
    ((Dimension::D2, true),
        [SAMPLER_2D_ARRAY, SAMPLER_2D_ARRAY_SHADOW, INT_SAMPLER_2D_ARRAY, UNSIGNED_INT_SAMPLER_2D_ARRAY]),
    ((Dimension::Cube, true), [
        SAMPLER_CUBE_MAP_ARRAY, SAMPLER_CUBE_MAP_ARRAY_SHADOW,
        INT_SAMPLER_CUBE_MAP_ARRAY, UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
    ]),
    ((Dimension::Multisample, false),
        [SAMPLER_2D_MULTISAMPLE, NONE, INT_SAMPLER_2D_MULTISAMPLE, UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE]),
    ((Dimension::Multisample, true), [
        SAMPLER_2D_MULTISAMPLE_ARRAY, NONE,
        INT_SAMPLER_2D_MULTISAMPLE_ARRAY, UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
    ]),
];

/// In the order of their names, which run from `GL_IMAGE_1D` on for floats, and likewise for the integers.
const IMAGES: [(Dimension, bool); 11] = [
    (Dimension::D1, false),
    (Dimension::D2, false),
    (Dimension::D3, false),
    (Dimension::Rect, false),
    (Dimension::Cube, false),
    (Dimension::Buffer, false),
    (Dimension::D1, true),
    (Dimension::D2, true),
    (Dimension::Cube, true),
    (Dimension::Multisample, false),
    (Dimension::Multisample, true),
];

fn type_name(ty: BasicType) -> u32 {
    const MATRICES: [[u32; 3]; 3] = [
        [FLOAT_MAT2, FLOAT_MAT2x3, FLOAT_MAT2x4],
        [FLOAT_MAT3x2, FLOAT_MAT3, FLOAT_MAT3x4],
        [FLOAT_MAT4x2, FLOAT_MAT4x3, FLOAT_MAT4],
    ];
    const DOUBLE_MATRICES: [[u32; 3]; 3] = [
        [DOUBLE_MAT2, DOUBLE_MAT2x3, DOUBLE_MAT2x4],
        [DOUBLE_MAT3x2, DOUBLE_MAT3, DOUBLE_MAT3x4],
        [DOUBLE_MAT4x2, DOUBLE_MAT4x3, DOUBLE_MAT4],
    ];
    match ty {
        BasicType::AtomicCounter => UNSIGNED_INT_ATOMIC_COUNTER,
        BasicType::Image(image) => {
            let first = match image.scalar {
                Scalar::Int => INT_IMAGE_1D,
                Scalar::Uint => UNSIGNED_INT_IMAGE_1D,
                _ => IMAGE_1D,
            };
            let shape = IMAGES.iter().position(|&shape| shape == (image.dimension, image.arrayed));
            shape.map_or(NONE, |shape| first + shape as u32)
        }
        BasicType::Numeric(Numeric { columns: columns @ 2.., rows, scalar }) => {
            let matrices = if scalar == Scalar::Double { DOUBLE_MATRICES } else { MATRICES };
            matrices[usize::from(columns) - 2][usize::from(rows) - 2]
        }
        BasicType::Numeric(Numeric { scalar, rows, .. }) => {
            let vectors = match scalar {
                Scalar::Float => [FLOAT, FLOAT_VEC2, FLOAT_VEC3, FLOAT_VEC4],
                Scalar::Double => [DOUBLE, DOUBLE_VEC2, DOUBLE_VEC3, DOUBLE_VEC4],
                Scalar::Int => [INT, INT_VEC2, INT_VEC3, INT_VEC4],
                Scalar::Uint => [UNSIGNED_INT, UNSIGNED_INT_VEC2, UNSIGNED_INT_VEC3, UNSIGNED_INT_VEC4],
                Scalar::Bool => [BOOL, BOOL_VEC2, BOOL_VEC3, BOOL_VEC4],
            };
            vectors[usize::from(rows) - 1]
        }
        BasicType::Sampler(sampler) => {
            let row = SAMPLERS.iter().find(|row| row.0 == (sampler.dimension, sampler.arrayed));
            let [float, shadow, signed, unsigned] = row.map_or([NONE; 4], |row| row.1);
            match sampler.scalar {
                Scalar::Int => signed,
                Scalar::Uint => unsigned,
                _ if sampler.shadow => shadow,
                _ => float,
            }
        }
    }
}

impl Variable {
    fn new(name: &str, ty: Numeric, size: u32) -> Self {
        Self { name: name.to_owned(), type_name: type_name(BasicType::Numeric(ty)), size }
    }

    fn uniform(uniform: &Uniform) -> Self {
        let name = if uniform.array_length.is_some() {
            format!("{}[0]", uniform.name)
        } else {
            uniform.name.clone()
        };
        Self { name, type_name: type_name(uniform.ty), size: uniform.array_length.unwrap_or(1) }
    }
}

/// A program that is not linked has nothing active.
type Linked<'a> = Option<&'a quadrille_glsl::Program>;

/// The built-in inputs are active attributes too, without a location.
fn attributes(linked: Linked<'_>) -> impl Iterator<Item = Variable> {
    linked.into_iter().flat_map(|linked| {
        let built_in =
            [("gl_VertexID", linked.flags.uses_vertex_id), ("gl_InstanceID", linked.flags.uses_instance_id)];
        let built_in = built_in.into_iter().filter(|&(_, used)| used);
        (linked.attributes.iter().map(|attribute| {
            Variable::new(&attribute.name, attribute.ty, attribute.array_length.unwrap_or(1))
        }))
        .chain(built_in.map(|(name, _)| Variable::new(name, Numeric::vector(Scalar::Int, 1), 1)))
    })
}

fn uniforms(linked: Linked<'_>) -> &[Uniform] {
    linked.map_or(&[], |linked| &linked.uniforms)
}

fn varyings(linked: Linked<'_>) -> impl Iterator<Item = Variable> {
    let captured = linked.into_iter().flat_map(|linked| &linked.feedback);
    captured.map(|varying| Variable::new(&varying.name, varying.ty, varying.elements))
}

fn longest_name(variables: impl Iterator<Item = Variable>) -> Values {
    variables.map(|variable| buffer_length(&variable.name)).max().unwrap_or(0).into()
}

fn nth(mut variables: impl Iterator<Item = Variable>, index: u32) -> Result<Variable> {
    variables.nth(index as usize).ok_or_else(|| error!(INVALID_VALUE, "nothing is active at index {index}"))
}

fn geometry_parameter(linked: Linked<'_>, name: u32) -> Result<Values> {
    let layout = linked.and_then(|linked| linked.geometry());
    let layout = layout.ok_or_else(|| error!(INVALID_OPERATION, "no geometry shader is linked"))?;
    Ok(match name {
        GEOMETRY_INPUT_TYPE => layout.input.name().into(),
        GEOMETRY_OUTPUT_TYPE => layout.output.name().into(),
        _ => layout.max_vertices.into(),
    })
}

fn uniform_parameter(uniform: &Uniform, name: u32) -> Result<i32> {
    let (layout, is_row_major) = match uniform.place {
        UniformPlace::Block { block, offset, array_stride, matrix_stride, row_major } => {
            ([block, offset, array_stride, matrix_stride].map(u32::cast_signed), row_major)
        }
        _ => ([-1; 4], false),
    };
    Ok(match name {
        UNIFORM_TYPE => type_name(uniform.ty) as i32,
        UNIFORM_SIZE => uniform.array_length.unwrap_or(1) as i32,
        UNIFORM_NAME_LENGTH => buffer_length(&Variable::uniform(uniform).name) as i32,
        UNIFORM_BLOCK_INDEX..=UNIFORM_MATRIX_STRIDE => layout[(name - UNIFORM_BLOCK_INDEX) as usize],
        UNIFORM_IS_ROW_MAJOR => is_row_major.into(),
        _ => return unknown(name, "a uniform parameter"),
    })
}

impl Gl {
    fn reflect<T>(&self, program: u32, read: impl FnOnce(Linked<'_>) -> Result<T>) -> Result<T> {
        let executable = self.programs().program(program)?.executable.clone();
        read(executable.as_deref().map(Executable::linked))
    }

    pub fn program_parameter(&self, name: u32, parameter: u32) -> Result<Values> {
        let mut programs = self.programs();
        let deleted = programs.object(name)?.deleted;
        let program = programs.program(name)?;
        let linked = program.executable.as_deref().map(Executable::linked);
        let blocks = linked.map_or(&[][..], |linked| &linked.blocks);
        Ok(match parameter {
            DELETE_STATUS => deleted.into(),
            LINK_STATUS => linked.is_some().into(),
            VALIDATE_STATUS => program.validated.into(),
            INFO_LOG_LENGTH => buffer_length(&program.log).into(),
            ATTACHED_SHADERS => program.attached().len().into(),
            ACTIVE_ATTRIBUTES => attributes(linked).count().into(),
            ACTIVE_ATTRIBUTE_MAX_LENGTH => longest_name(attributes(linked)),
            ACTIVE_UNIFORMS => uniforms(linked).len().into(),
            ACTIVE_UNIFORM_MAX_LENGTH => longest_name(uniforms(linked).iter().map(Variable::uniform)),
            ACTIVE_UNIFORM_BLOCKS => blocks.len().into(),
            ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => {
                blocks.iter().map(|block| buffer_length(&block.name)).max().unwrap_or(0).into()
            }
            TRANSFORM_FEEDBACK_VARYINGS => varyings(linked).count().into(),
            TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => longest_name(varyings(linked)),
            TRANSFORM_FEEDBACK_BUFFER_MODE => {
                linked.map(|linked| linked.feedback_mode).unwrap_or_default().name().into()
            }
            PROGRAM_BINARY_RETRIEVABLE_HINT => program.binary_hint.into(),
            PROGRAM_BINARY_LENGTH => 0.into(),
            GEOMETRY_VERTICES_OUT | GEOMETRY_INPUT_TYPE | GEOMETRY_OUTPUT_TYPE => {
                geometry_parameter(linked, parameter)?
            }
            _ => return unknown(parameter, "a program parameter"),
        })
    }

    pub fn active_attribute(&self, program: u32, index: u32) -> Result<Variable> {
        self.reflect(program, |linked| nth(attributes(linked), index))
    }

    pub fn captured_varying(&self, program: u32, index: u32) -> Result<Variable> {
        self.reflect(program, |linked| nth(varyings(linked), index))
    }

    pub fn active_uniform(&self, program: u32, index: u32) -> Result<Variable> {
        self.reflect(program, |linked| {
            nth(uniforms(linked).iter().skip(index as usize).map(Variable::uniform), 0)
        })
    }

    pub fn uniform_location(&self, program: u32, name: &str) -> Result<i32> {
        let executable = self.executable(program)?;
        Ok(if name.starts_with("gl_") { -1 } else { executable.uniform_location(name) })
    }

    pub fn attribute_location(&self, program: u32, name: &str) -> Result<i32> {
        let executable = self.executable(program)?;
        let (name, element) = split_element(name);
        let attribute = executable
            .linked()
            .attributes
            .iter()
            .find(|attribute| attribute.name == name && !name.starts_with("gl_"));
        let attribute = attribute
            .filter(|attribute| element.is_none_or(|element| element < attribute.array_length.unwrap_or(0)));
        Ok(attribute.map_or(-1, |attribute| {
            (attribute.location + element.unwrap_or(0) * u32::from(attribute.ty.columns)) as i32
        }))
    }

    /// The draw buffer of a fragment output, and which of a blend's two colours it is.
    pub fn output_location(&self, program: u32, name: &str) -> Result<[i32; 2]> {
        let (name, element) = split_element(name);
        let executable = self.executable(program)?;
        let output =
            executable.linked().outputs.iter().find(|output| output.name == name && !name.starts_with("gl_"));
        let output =
            output.filter(|output| element.is_none_or(|element| element < output.array_length.unwrap_or(0)));
        Ok(output.map_or([-1; 2], |output| {
            [output.location + element.unwrap_or(0), output.index].map(u32::cast_signed)
        }))
    }

    pub fn uniform_indices(&self, program: u32, names: &[String]) -> Result<Vec<u32>> {
        let executable = self.programs().program(program)?.executable.clone();
        let index = |name: &String| executable.as_ref().and_then(|executable| executable.uniform_index(name));
        Ok(names.iter().map(|name| index(name).unwrap_or(INVALID_INDEX)).collect())
    }

    pub fn uniform_parameters(&self, program: u32, indices: &[u32], name: u32) -> Result<Values> {
        self.reflect(program, |linked| {
            let uniforms = uniforms(linked);
            ensure!(
                matches!(name, UNIFORM_TYPE..=UNIFORM_IS_ROW_MAJOR),
                INVALID_ENUM,
                "{name:#06x} is not a uniform parameter"
            );
            let value = |&index| {
                uniform_parameter(&uniforms[below(index, uniforms.len(), "the uniform index")?], name)
            };
            indices.iter().map(value).collect()
        })
    }

    pub fn block_index(&self, program: u32, name: &str) -> Result<u32> {
        self.reflect(program, |linked| {
            let is_named = |block: &str| block == name || split_element(block) == (name, Some(0));
            let index =
                linked.and_then(|linked| linked.blocks.iter().position(|block| is_named(&block.name)));
            Ok(index.map_or(INVALID_INDEX, |index| index as u32))
        })
    }

    /// The program's executable, and `index` if it has such a block.
    pub(super) fn block(&self, program: u32, index: u32) -> Result<(Arc<Executable>, usize)> {
        let executable = self.programs().program(program)?.executable.clone();
        let executable = executable.filter(|executable| (index as usize) < executable.linked().blocks.len());
        Ok((
            executable.ok_or_else(|| error!(INVALID_VALUE, "the program has no uniform block {index}"))?,
            index as usize,
        ))
    }

    pub fn block_name(&self, program: u32, index: u32) -> Result<String> {
        self.block(program, index).map(|(executable, index)| executable.linked().blocks[index].name.clone())
    }

    pub fn block_parameter(&self, program: u32, index: u32, name: u32) -> Result<Values> {
        let (executable, index) = self.block(program, index)?;
        let block = &executable.linked().blocks[index];
        Ok(match name {
            UNIFORM_BLOCK_BINDING => executable.values().block_bindings[index].into(),
            UNIFORM_BLOCK_DATA_SIZE => block.size.into(),
            UNIFORM_BLOCK_NAME_LENGTH => buffer_length(&block.name).into(),
            UNIFORM_BLOCK_ACTIVE_UNIFORMS => block.uniforms.len().into(),
            UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => Values::of(block.uniforms.clone()),
            UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => block.stages.has(Stage::Vertex).into(),
            UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER => block.stages.has(Stage::Geometry).into(),
            UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => block.stages.has(Stage::Fragment).into(),
            _ => return unknown(name, "a block parameter"),
        })
    }
}
