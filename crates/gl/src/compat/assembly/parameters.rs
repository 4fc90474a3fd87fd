//! The values of a program's parameters. Most are state that GLSL's built-in uniforms hold too.

use std::sync::Arc;

use quadrille_arb::parameter::{self as arb, Color, LightProperty, Parameter};
use quadrille_arb::{Target, sampler_name};
use quadrille_shader::program::UniformPlace;

use super::{Code, ParameterArray};
use crate::compat::fixed_function::{Face, LightValue, MatrixName, Property, StateValue};
use crate::compat::{Changes, Vec4};
use crate::objects::program::Executable;
use crate::state::Gl;

/// The uniform array of an assembly program, in an executable that it is part of.
pub struct BoundParameters {
    code: Arc<Code>,
    first_word: usize,
    /// For each element, the changes after which it must be computed again.
    depends_on: Vec<Changes>,
}

impl Code {
    /// Points the program's samplers in `executable` at their units, and finds its parameters if it has any.
    pub fn bind(self: &Arc<Self>, executable: &Executable) -> Option<BoundParameters> {
        let place = |name: &str| {
            executable
                .linked()
                .uniforms
                .iter()
                .find(|uniform| uniform.name == name)
                .map(|uniform| uniform.place)
        };
        for &unit in &self.texture_units {
            if let Some(UniformPlace::Sampler(slot)) = place(&sampler_name(unit)) {
                executable.values().units[slot as usize] = unit;
            }
        }
        let UniformPlace::Words(first_word) = place(self.target.parameters_name())? else { return None };
        let depends_on = self.parameters.iter().copied().map(depends_on).collect();
        Some(BoundParameters { code: self.clone(), first_word: first_word as usize, depends_on })
    }
}

impl BoundParameters {
    /// Writes the elements that `changes` touch. `words` is the executable's default block.
    pub fn update(&self, gl: &Gl, changes: Changes, words: &mut [u32]) {
        let (elements, _) = words[self.first_word..].as_chunks_mut();
        for ((element, &parameter), depends_on) in
            elements.iter_mut().zip(&self.code.parameters).zip(&self.depends_on)
        {
            if depends_on.intersects(changes) {
                *element = value(gl, self.code.target, parameter).map(f32::to_bits);
            }
        }
    }
}

fn face(face: arb::Face) -> Face {
    match face {
        arb::Face::Front => Face::Front,
        arb::Face::Back => Face::Back,
    }
}

fn property(color: Color) -> Property {
    match color {
        Color::Ambient => Property::Ambient,
        Color::Diffuse => Property::Diffuse,
        Color::Specular => Property::Specular,
    }
}

fn light_value(light_property: LightProperty) -> LightValue {
    match light_property {
        LightProperty::Color(color) => LightValue::Color(property(color)),
        LightProperty::Position => LightValue::Position,
        LightProperty::Attenuation => LightValue::Attenuation(0),
        LightProperty::SpotDirection => LightValue::SpotDirection,
        LightProperty::Half => LightValue::HalfVector,
    }
}

fn matrix_name(matrix: arb::Matrix) -> MatrixName {
    match matrix {
        arb::Matrix::ModelView => MatrixName::Modelview,
        arb::Matrix::Projection => MatrixName::Projection,
        arb::Matrix::ModelViewProjection => MatrixName::ModelviewProjection,
        arb::Matrix::Texture(unit) => MatrixName::Texture(unit.into()),
        arb::Matrix::Program(index) => MatrixName::Program(index.into()),
    }
}

/// The state that a parameter is taken from, if the fixed function knows it.
fn state_value(parameter: Parameter) -> Option<StateValue> {
    Some(match parameter {
        Parameter::Material(side, color) => StateValue::Material(property(color), face(side)),
        Parameter::Emission(side) => StateValue::Material(Property::Emission, face(side)),
        Parameter::Shininess(side) => StateValue::Material(Property::Shininess, face(side)),
        Parameter::Light(light, value) => StateValue::Light(light.into(), light_value(value)),
        Parameter::LightModelAmbient => StateValue::SceneAmbient,
        Parameter::SceneColor(side) => StateValue::SceneColor(face(side)),
        Parameter::LightProduct(light, side, color) => {
            StateValue::LightProduct(light.into(), property(color), face(side))
        }
        Parameter::EyePlane(unit, component) => {
            StateValue::EyePlane { unit: unit.into(), component: component.into() }
        }
        Parameter::ObjectPlane(unit, component) => {
            StateValue::ObjectPlane { unit: unit.into(), component: component.into() }
        }
        Parameter::TexEnvColor(unit) => StateValue::EnvironmentColor(unit.into()),
        Parameter::FogColor => StateValue::FogColor,
        Parameter::FogParams => StateValue::Fog(0),
        Parameter::ClipPlane(index) => StateValue::ClipPlane(index.into()),
        Parameter::PointSize => StateValue::PointSize(0),
        Parameter::PointAttenuation => StateValue::PointAttenuation(0),
        // Matrices are stored by columns, so the rows that a program binds are those of the transpose.
        Parameter::MatrixRow(matrix, modifier, _) => StateValue::Matrix {
            name: matrix_name(matrix),
            inverse: modifier.inverse,
            transpose: !modifier.transpose,
        },
        Parameter::Constant(_)
        | Parameter::Env(_)
        | Parameter::Local(_)
        | Parameter::DepthRange
        | Parameter::ColorBounds => {
            return None;
        }
    })
}

fn depends_on(parameter: Parameter) -> Changes {
    match parameter {
        Parameter::Constant(_) => Changes::VARIANT,
        Parameter::Env(_) | Parameter::Local(_) => Changes::PROGRAM_PARAMETERS,
        _ => state_value(parameter).map_or(Changes::RASTER, StateValue::depends_on),
    }
}

fn value(gl: &Gl, target: Target, parameter: Parameter) -> Vec4 {
    let mut words = [0; 16];
    if let Some(value) = state_value(parameter) {
        value.write(gl, &mut words);
    }
    let vectors: [Vec4; 4] = bytemuck::cast(words);
    let ([x, y, z, _], assembly) = (vectors[0], &gl.compat.assembly);
    match parameter {
        Parameter::Constant(bits) => bits.map(f32::from_bits),
        Parameter::Env(index) => assembly.parameter(target, ParameterArray::Environment, index.into()),
        Parameter::Local(index) => assembly.parameter(target, ParameterArray::Local, index.into()),
        Parameter::MatrixRow(.., row) => vectors[usize::from(row)],
        Parameter::Shininess(_) => [x, 0.0, 0.0, 1.0],
        Parameter::PointAttenuation => [x, y, z, 1.0],
        Parameter::LightProduct(_, side, color) => {
            [x, y, z, gl.compat.lighting.material(property(color), face(side))[3]]
        }
        Parameter::DepthRange => {
            let [near, far] = gl.raster.viewports.depth_range();
            [near, far, far - near, 1.0]
        }
        Parameter::ColorBounds if gl.translated.state.clamp_fragment_colors => [0.0, 1.0, 0.0, 0.0],
        Parameter::ColorBounds => [f32::NEG_INFINITY, f32::INFINITY, 0.0, 0.0],
        _ => vectors[0],
    }
}
