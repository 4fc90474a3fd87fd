//! The vertex stage: transformation, texture coordinates, fog distance, clip planes and point size.

use super::{LightingKey, Text, swizzle, vector_type};
use crate::compat::fixed_function::state::TexGen;
use crate::compat::fixed_function::uniforms::{MatrixName, StateValue};
use crate::compat::{MAX_TEXTURE_COORDS, slot};

/// What the stage after the vertex stage reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Outputs {
    pub color: bool,
    pub secondary_color: bool,
    pub fog: bool,
    /// The number of components of each texture coordinate.
    pub coordinates: [u8; MAX_TEXTURE_COORDS],
    /// Whether coordinates and the fog distance go in varyings of our own, which have only the components
    /// that are needed, rather than in the built-in ones.
    pub private: bool,
}

impl Outputs {
    pub const ALL: Self = Self {
        color: true,
        secondary_color: true,
        fog: true,
        coordinates: [4; MAX_TEXTURE_COORDS],
        private: false,
    };

    pub fn coordinate_name(&self, unit: usize) -> String {
        if self.private { format!("coordinate{unit}") } else { format!("gl_TexCoord[{unit}]") }
    }

    pub fn fog_name(&self) -> &'static str {
        if self.private { "fogDistance" } else { "gl_FogFragCoord" }
    }

    pub(super) fn declare(&self, text: &mut Text, direction: &str) {
        if !self.private {
            return;
        }
        for (unit, &components) in
            self.coordinates.iter().enumerate().filter(|(_, components)| **components > 0)
        {
            text.declare(&format!("{direction} {} {}", vector_type(components), self.coordinate_name(unit)));
        }
        if self.fog {
            text.declare(&format!("{direction} float {}", self.fog_name()));
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CoordinateKey {
    pub generated: [Option<TexGen>; 4],
    /// Whether the texture matrix is not the identity.
    pub transformed: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FogDistance {
    #[default]
    Depth,
    Coordinate,
}

/// State that no output depends on keeps its default here, so that it makes no new shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexKey {
    pub outputs: Outputs,
    pub lighting: Option<LightingKey>,
    pub normalize: bool,
    pub coordinates: [CoordinateKey; MAX_TEXTURE_COORDS],
    pub fog: FogDistance,
    /// Whether any clip plane is enabled.
    pub clips: bool,
    pub attenuates_points: bool,
    pub has_point_size_array: bool,
    /// Whether positions are given in clip space.
    pub is_in_window: bool,
}

impl VertexKey {
    pub fn uses_normal(&self) -> bool {
        let is_linear = |mode: &TexGen| matches!(mode, TexGen::ObjectLinear | TexGen::EyeLinear);
        self.lighting.is_some() || !self.generated().all(|mode| is_linear(&mode))
    }

    fn generated(&self) -> impl Iterator<Item = TexGen> {
        self.coordinates.iter().flat_map(|coordinate| coordinate.generated).flatten()
    }

    fn uses_eye_position(&self) -> bool {
        self.lighting.is_some_and(|lighting| lighting.uses_eye_position())
            || self.generated().any(|mode| !matches!(mode, TexGen::ObjectLinear | TexGen::NormalMap))
            || (self.outputs.fog && self.fog == FogDistance::Depth)
            || self.clips
            || self.attenuates_points
    }

    pub fn text(&self) -> Text {
        let mut text = Text::new("quadrille_vertexState");
        self.outputs.declare(&mut text, "out");
        // Passes of a user's shader that calls `ftransform` must meet these depths exactly.
        emit!(text, "gl_Position = {};", if self.is_in_window { "gl_Vertex" } else { "ftransform()" });
        self.eye_coordinates(&mut text);
        self.colors(&mut text);
        for unit in (0..MAX_TEXTURE_COORDS).filter(|&unit| self.outputs.coordinates[unit] > 0) {
            self.coordinate(&mut text, unit);
        }
        if self.outputs.fog {
            // A primitive may reach behind the eye, so our own fragment stage takes the absolute value.
            let distance = match (self.fog, self.outputs.private) {
                (FogDistance::Coordinate, _) => "gl_FogCoord",
                (FogDistance::Depth, true) => "eye.z",
                (FogDistance::Depth, false) => "abs(eye.z)",
            };
            emit!(text, "{} = {distance};", self.outputs.fog_name());
        }
        if self.clips {
            emit!(text, "gl_ClipVertex = eye;");
        }
        if self.attenuates_points || self.has_point_size_array {
            self.point_size(&mut text);
        }
        text
    }

    fn point_size(&self, text: &mut Text) {
        if self.has_point_size_array {
            text.declare(&format!("layout(location = {}) in float size", slot::POINT_SIZE));
        } else {
            emit!(text, "float size = {}.x;", text.uniform(StateValue::PointSize(0)));
        }
        emit!(text, "gl_PointSize = size;");
        if self.attenuates_points {
            let coefficients = text.uniform(StateValue::PointAttenuation(0));
            emit!(text, "float range = abs(position.z);");
            emit!(
                text,
                "gl_PointSize *= inversesqrt(dot({coefficients}.xyz, vec3(1.0, range, range * range)));"
            );
        }
    }

    /// Declares `eye`, its Cartesian `position`, `normal` and `reflection`, as far as they are used.
    fn eye_coordinates(&self, text: &mut Text) {
        if self.uses_eye_position() {
            emit!(
                text,
                "vec4 eye = {} * gl_Vertex;",
                text.uniform(StateValue::matrix(MatrixName::Modelview))
            );
            emit!(text, "vec3 position = eye.xyz * (eye.w == 0.0 ? 1.0 : 1.0 / eye.w);");
        }
        if self.uses_normal() {
            emit!(text, "vec3 normal = {} * gl_Normal;", text.uniform(StateValue::RescaledNormalMatrix));
            if self.normalize {
                emit!(text, "normal *= inversesqrt(max(dot(normal, normal), 1e-37));");
            }
        }
        if self.generated().any(|mode| matches!(mode, TexGen::SphereMap | TexGen::ReflectionMap)) {
            emit!(text, "vec3 reflection = reflect(normalize(position), normal);");
            emit!(text, "vec3 bisector = reflection + vec3(0.0, 0.0, 1.0);");
            emit!(
                text,
                "vec2 sphere = reflection.xy * 0.5 * inversesqrt(max(dot(bisector, bisector), 1e-37)) + 0.5;"
            );
        }
    }

    fn colors(&self, text: &mut Text) {
        if let Some(lighting) = &self.lighting {
            return lighting.emit(text, &self.outputs);
        }
        if self.outputs.color {
            emit!(text, "gl_FrontColor = gl_Color;");
        }
        if self.outputs.secondary_color {
            emit!(text, "gl_FrontSecondaryColor = gl_SecondaryColor;");
        }
    }

    fn coordinate(&self, text: &mut Text, unit: usize) {
        let CoordinateKey { generated, transformed } = self.coordinates[unit];
        let components: [String; 4] = std::array::from_fn(|component| {
            let name = &"xyzw"[component..=component];
            match generated[component] {
                None => format!("gl_MultiTexCoord{unit}.{name}"),
                Some(TexGen::ObjectLinear) => {
                    format!("dot({}, gl_Vertex)", text.uniform(StateValue::ObjectPlane { unit, component }))
                }
                Some(TexGen::EyeLinear) => {
                    format!("dot({}, eye)", text.uniform(StateValue::EyePlane { unit, component }))
                }
                Some(TexGen::SphereMap) => format!("sphere.{name}"),
                Some(TexGen::ReflectionMap) => format!("reflection.{name}"),
                Some(TexGen::NormalMap) => format!("normal.{name}"),
            }
        });
        let mut value = format!("vec4({})", components.join(", "));
        if transformed {
            value = format!("({} * {value})", text.uniform(StateValue::matrix(MatrixName::Texture(unit))));
        }
        let kept = swizzle(if self.outputs.private { self.outputs.coordinates[unit] } else { 4 });
        emit!(text, "{} = {value}.{kept};", self.outputs.coordinate_name(unit));
    }
}
