//! The pieces of state that shaders read as uniforms, and the names that GLSL gives them.

use std::f32::consts::LOG2_E;

use super::state::{Face, FogMode, Property};
use crate::compat::matrix::{Matrix, Vec4, dot, extend, normalize, xyz};
use crate::compat::{Changes, Compat};
use crate::state::Gl;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixName {
    Modelview,
    Projection,
    ModelviewProjection,
    Texture(usize),
    /// One of those that only assembly programs read.
    Program(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightValue {
    Color(Property),
    Position,
    /// The position divided by its w, or the unit vector to a light whose w is 0.
    CartesianPosition,
    HalfVector,
    SpotDirection,
    UnitSpotDirection,
    SpotExponent,
    SpotCutoff,
    SpotCosine,
    /// The coefficients from this one on.
    Attenuation(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateValue {
    Matrix {
        name: MatrixName,
        inverse: bool,
        transpose: bool,
    },
    NormalMatrix,
    /// Times the normal scale, while `GL_RESCALE_NORMAL` is enabled.
    RescaledNormalMatrix,
    NormalScale,
    ClipPlane(usize),
    /// The size, its least and its greatest, and the fade threshold, from this one on.
    PointSize(usize),
    /// The coefficients from this one on.
    PointAttenuation(usize),
    Material(Property, Face),
    Light(usize, LightValue),
    SceneAmbient,
    SceneColor(Face),
    LightProduct(usize, Property, Face),
    EnvironmentColor(usize),
    EyePlane {
        unit: usize,
        component: usize,
    },
    ObjectPlane {
        unit: usize,
        component: usize,
    },
    FogColor,
    /// The density, the start, the end and the scale, from this one on.
    Fog(usize),
    /// What is left of the fog equation's constants when it is written with one multiply-add or `exp2`.
    FogFactors,
}

/// Splits `array[index].member`, of which the last two may be absent.
fn split(name: &str) -> Option<(&str, Option<usize>, &str)> {
    let (variable, member) = name.split_once('.').unwrap_or((name, ""));
    match variable.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
        Some((array, index)) => Some((array, Some(index.parse().ok()?), member)),
        None => Some((variable, None, member)),
    }
}

fn position(names: &[&str], name: &str) -> Option<usize> {
    names.iter().position(|&other| other == name)
}

fn property(member: &str) -> Option<Property> {
    Some(match member {
        "emission" => Property::Emission,
        "ambient" => Property::Ambient,
        "diffuse" => Property::Diffuse,
        "specular" => Property::Specular,
        "shininess" => Property::Shininess,
        _ => return None,
    })
}

fn light_value(member: &str) -> Option<LightValue> {
    Some(match member {
        "position" => LightValue::Position,
        "halfVector" => LightValue::HalfVector,
        "spotDirection" => LightValue::SpotDirection,
        "spotExponent" => LightValue::SpotExponent,
        "spotCutoff" => LightValue::SpotCutoff,
        "spotCosCutoff" => LightValue::SpotCosine,
        "constantAttenuation" => LightValue::Attenuation(0),
        "linearAttenuation" => LightValue::Attenuation(1),
        "quadraticAttenuation" => LightValue::Attenuation(2),
        _ => LightValue::Color(property(member)?),
    })
}

fn matrix(variable: &str, index: usize) -> Option<StateValue> {
    let (name, form) = variable.split_once("Matrix")?;
    let name = match name {
        "ModelView" => MatrixName::Modelview,
        "Projection" => MatrixName::Projection,
        "ModelViewProjection" => MatrixName::ModelviewProjection,
        "Texture" => MatrixName::Texture(index),
        _ => return None,
    };
    Some(StateValue::Matrix {
        name,
        inverse: form.starts_with("Inverse"),
        transpose: form.ends_with("Transpose"),
    })
}

/// Moves component `first` to the front.
fn from(first: usize, mut vector: Vec4) -> Vec4 {
    vector.rotate_left(first);
    vector
}

fn product(a: Vec4, b: Vec4) -> Vec4 {
    std::array::from_fn(|channel| a[channel] * b[channel])
}

impl StateValue {
    pub const fn matrix(name: MatrixName) -> Self {
        Self::Matrix { name, inverse: false, transpose: false }
    }

    /// What `element` of the built-in uniform that the reflection calls `name` holds.
    pub fn built_in(name: &str, element: usize) -> Option<Self> {
        const POINT_SIZES: [&str; 4] = ["size", "sizeMin", "sizeMax", "fadeThresholdSize"];
        const POINT_ATTENUATIONS: [&str; 3] =
            ["distanceConstantAttenuation", "distanceLinearAttenuation", "distanceQuadraticAttenuation"];
        const COMPONENTS: [&str; 4] = ["S", "T", "R", "Q"];
        let (variable, index, member) = split(name.strip_prefix("gl_")?)?;
        let index = index.unwrap_or(element);
        let face = if variable.starts_with("Back") { Face::Back } else { Face::Front };
        Some(match variable {
            "NormalMatrix" => Self::NormalMatrix,
            "NormalScale" => Self::NormalScale,
            "ClipPlane" => Self::ClipPlane(index),
            "Point" => (position(&POINT_SIZES, member).map(Self::PointSize))
                .or_else(|| position(&POINT_ATTENUATIONS, member).map(Self::PointAttenuation))?,
            "FrontMaterial" | "BackMaterial" => Self::Material(property(member)?, face),
            "LightSource" => Self::Light(index, light_value(member)?),
            "LightModel" => Self::SceneAmbient,
            "FrontLightModelProduct" | "BackLightModelProduct" => Self::SceneColor(face),
            "FrontLightProduct" | "BackLightProduct" => Self::LightProduct(index, property(member)?, face),
            "TextureEnvColor" => Self::EnvironmentColor(index),
            "Fog" if member == "color" => Self::FogColor,
            "Fog" => Self::Fog(position(&["density", "start", "end", "scale"], member)?),
            _ => match variable.split_once("Plane") {
                Some(("Eye", name)) => {
                    Self::EyePlane { unit: index, component: position(&COMPONENTS, name)? }
                }
                Some((_, name)) => Self::ObjectPlane { unit: index, component: position(&COMPONENTS, name)? },
                None => matrix(variable, index)?,
            },
        })
    }

    /// The type of the uniform, in a shader of ours. It may declare fewer components.
    pub fn glsl_type(self) -> &'static str {
        match self {
            Self::Matrix { .. } => "mat4",
            Self::NormalMatrix | Self::RescaledNormalMatrix => "mat3",
            _ => "vec4",
        }
    }

    /// The changes after which it must be computed again.
    pub fn depends_on(self) -> Changes {
        match self {
            Self::Matrix { name, .. } => match name {
                MatrixName::Modelview => Changes::MODELVIEW,
                MatrixName::Projection => Changes::PROJECTION,
                MatrixName::ModelviewProjection => Changes::MODELVIEW | Changes::PROJECTION,
                MatrixName::Program(_) => Changes::PROGRAM_MATRICES,
                MatrixName::Texture(_) => Changes::TEXTURING,
            },
            Self::NormalMatrix | Self::RescaledNormalMatrix | Self::NormalScale => Changes::MODELVIEW,
            Self::ClipPlane(_) => Changes::CLIP_PLANES,
            Self::PointSize(_) | Self::PointAttenuation(_) => Changes::RASTER,
            Self::Material(..) => Changes::MATERIALS,
            Self::Light(..) | Self::SceneAmbient => Changes::LIGHTS,
            Self::SceneColor(_) | Self::LightProduct(..) => Changes::LIGHTS | Changes::MATERIALS,
            Self::EnvironmentColor(_) => Changes::TEXTURING | Changes::RASTER,
            Self::EyePlane { .. } | Self::ObjectPlane { .. } => Changes::TEXTURING,
            Self::FogColor => Changes::FOG | Changes::RASTER,
            Self::Fog(_) | Self::FogFactors => Changes::FOG,
        }
    }

    /// Fills `words` with the value's first components.
    pub fn write(self, gl: &Gl, words: &mut [u32]) {
        let mut put =
            |floats: &[f32]| words.iter_mut().zip(floats).for_each(|(word, float)| *word = float.to_bits());
        let compat = &*gl.compat;
        let Compat { lighting, fog, texturing, .. } = compat;
        let point = &gl.raster.point;
        let normal_matrix = || compat.matrices.modelview.top.normal_matrix();
        let normal_scale = |matrix: [[f32; 3]; 3]| 1.0 / dot(matrix[2], matrix[2]).sqrt();
        let fragment_color = |color: Vec4| {
            if gl.translated.state.clamp_fragment_colors {
                color.map(|channel| channel.clamp(0.0, 1.0))
            } else {
                color
            }
        };
        match self {
            Self::Matrix { name, inverse, transpose } => {
                let matrix = compat.matrix(name);
                let matrix = if inverse { matrix.inverse() } else { matrix };
                put(&if transpose { matrix.transpose() } else { matrix }.elements());
            }
            Self::RescaledNormalMatrix if compat.transform.rescale_normal => {
                let matrix = normal_matrix();
                let scale = normal_scale(matrix);
                put(matrix.map(|column| column.map(|element| element * scale)).as_flattened());
            }
            Self::NormalMatrix | Self::RescaledNormalMatrix => put(normal_matrix().as_flattened()),
            Self::NormalScale => put(&[normal_scale(normal_matrix())]),
            Self::ClipPlane(index) => put(&compat.transform.clip_planes[index]),
            Self::PointSize(first) => {
                put(&from(
                    first,
                    [point.size, point.size_range[0], point.size_range[1], point.fade_threshold],
                ));
            }
            Self::PointAttenuation(first) => put(&point.attenuation[first..]),
            Self::Material(property, face) => put(&lighting.material(property, face)),
            Self::Light(index, value) => put(&compat.light_value(index, value)),
            Self::SceneAmbient => put(&lighting.ambient),
            Self::SceneColor(face) => {
                let [emission, ambient, diffuse] = [Property::Emission, Property::Ambient, Property::Diffuse]
                    .map(|property| lighting.material(property, face));
                let ambient = product(ambient, lighting.ambient);
                put(&extend(std::array::from_fn(|channel| emission[channel] + ambient[channel]), diffuse[3]));
            }
            Self::LightProduct(index, property, face) => {
                let light = extend(xyz(compat.light_value(index, LightValue::Color(property))), 1.0);
                put(&product(light, lighting.material(property, face)));
            }
            Self::EnvironmentColor(unit) => put(&fragment_color(texturing[unit].environment.color)),
            Self::EyePlane { unit, component } => put(&texturing[unit].generators[component].eye_plane),
            Self::ObjectPlane { unit, component } => put(&texturing[unit].generators[component].object_plane),
            Self::FogColor => put(&fragment_color(fog.color)),
            Self::Fog(first) => {
                put(&from(first, [fog.density, fog.start, fog.end, 1.0 / (fog.end - fog.start)]))
            }
            Self::FogFactors => match fog.mode {
                FogMode::Linear => put(&[-fog.scale(), fog.end * fog.scale()]),
                FogMode::Exponential => put(&[-fog.density * LOG2_E]),
                FogMode::SquaredExponential => put(&[-fog.density * fog.density * LOG2_E]),
            },
        }
    }
}

impl Compat {
    pub fn matrix(&self, name: MatrixName) -> Matrix {
        let matrices = &self.matrices;
        match name {
            MatrixName::Modelview => matrices.modelview.top,
            MatrixName::Projection => matrices.projection.top,
            MatrixName::ModelviewProjection => &matrices.projection.top * &matrices.modelview.top,
            MatrixName::Program(index) => matrices.program[index].top,
            MatrixName::Texture(unit) => matrices.texture[unit].top,
        }
    }

    fn light_value(&self, index: usize, value: LightValue) -> Vec4 {
        let light = &self.lighting.lights[index];
        match value {
            LightValue::Color(Property::Ambient) => light.ambient,
            LightValue::Color(Property::Diffuse) => light.diffuse,
            LightValue::Color(_) => light.specular,
            LightValue::Position => light.position,
            LightValue::CartesianPosition if light.position[3] == 0.0 => {
                extend(normalize(xyz(light.position)), 0.0)
            }
            LightValue::CartesianPosition => light.position.map(|component| component / light.position[3]),
            LightValue::HalfVector => extend(light.half_vector(), 1.0),
            LightValue::SpotDirection => extend(light.spot_direction, light.spot_cosine()),
            LightValue::UnitSpotDirection => extend(normalize(light.spot_direction), 0.0),
            LightValue::SpotExponent => [light.spot_exponent; 4],
            LightValue::SpotCutoff => [light.spot_cutoff; 4],
            LightValue::SpotCosine => [light.spot_cosine(); 4],
            LightValue::Attenuation(first) => from(first, extend(light.attenuation, light.spot_exponent)),
        }
    }
}
