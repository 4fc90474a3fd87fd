//! The lighting equation (OpenGL 3.3 with the compatibility profile, section 2.13.1). The lights' terms are
//! summed first, so that each property of the material is multiplied once.

use super::{Outputs, Text};
use crate::compat::fixed_function::state::{Face, LIGHTS, Light, Materials, Property};
use crate::compat::fixed_function::uniforms::{LightValue, StateValue};
use crate::compat::matrix::xyz;
use crate::compat::slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LightKey {
    positional: bool,
    attenuated: bool,
    spot: bool,
    specular: bool,
}

impl LightKey {
    pub fn of(light: &Light) -> Option<Self> {
        light.enabled.then(|| {
            let positional = light.position[3] != 0.0;
            Self {
                positional,
                attenuated: positional && light.attenuation != [1.0, 0.0, 0.0],
                spot: light.spot_cutoff != 180.0,
                specular: xyz(light.specular) != [0.0; 3],
            }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LightingKey {
    pub lights: [Option<LightKey>; LIGHTS],
    pub local_viewer: bool,
    pub two_sided: bool,
    pub separate_specular: bool,
    /// The properties that are the vertex's colour.
    pub tracked: Materials,
    /// Those that were given between the vertices.
    pub per_vertex: Materials,
}

/// `base` to the power `exponent`, with 0 to the 0 being 1. The floor keeps the result clear of denormals.
fn power(base: &str, exponent: &str) -> String {
    format!("exp2(max({exponent} * log2(max({base}, 1e-37)), -64.0))")
}

impl LightingKey {
    fn enabled(&self) -> impl Iterator<Item = (usize, LightKey)> {
        self.lights.iter().enumerate().filter_map(|(index, light)| Some((index, (*light)?)))
    }

    pub fn uses_eye_position(&self) -> bool {
        self.enabled().any(|(_, light)| light.positional || (light.specular && self.local_viewer))
    }

    pub(super) fn emit(&self, text: &mut Text, outputs: &Outputs) {
        for index in self.per_vertex.indices() {
            text.declare(&format!(
                "layout(location = {}) in vec4 material{index}",
                slot::MATERIAL_LOCATION + index
            ));
        }
        emit!(text, "vec3 ambient = {}.rgb;", text.uniform(StateValue::SceneAmbient));
        for (index, light) in self.enabled() {
            Self::incidence(text, index, light);
        }
        self.face(text, outputs, Face::Front);
        if self.two_sided {
            self.face(text, outputs, Face::Back);
        }
    }

    /// Declares the unit vector `toLight`, the `cosine` of its angle with the normal and the light's
    /// `strength`, each with the light's index, and adds the light's ambient term.
    fn incidence(text: &mut Text, index: usize, light: LightKey) {
        let value = |text: &mut Text, value| text.uniform(StateValue::Light(index, value));
        emit!(text, "vec3 toLight{index} = {}.xyz;", value(text, LightValue::CartesianPosition));
        emit!(text, "float strength{index} = 1.0;");
        if light.positional {
            emit!(text, "toLight{index} -= position;");
            emit!(text, "float squared{index} = max(dot(toLight{index}, toLight{index}), 1e-37);");
            emit!(text, "float nearness{index} = inversesqrt(squared{index});");
            emit!(text, "toLight{index} *= nearness{index};");
        }
        if light.attenuated {
            let k = value(text, LightValue::Attenuation(0));
            emit!(text, "strength{index} /= {k}.x + ({k}.y * nearness{index} + {k}.z) * squared{index};");
        }
        if light.spot {
            let [direction, exponent, cosine] =
                [LightValue::UnitSpotDirection, LightValue::SpotExponent, LightValue::SpotCosine]
                    .map(|name| value(text, name));
            emit!(text, "float aim{index} = -dot(toLight{index}, {direction}.xyz);");
            emit!(text, "float beam{index} = {};", power(&format!("aim{index}"), &format!("{exponent}.x")));
            emit!(text, "strength{index} *= aim{index} >= {cosine}.x ? beam{index} : 0.0;");
        }
        emit!(text, "float cosine{index} = dot(normal, toLight{index});");
        emit!(
            text,
            "ambient += strength{index} * {}.rgb;",
            value(text, LightValue::Color(Property::Ambient))
        );
    }

    fn material(&self, text: &mut Text, property: Property, face: Face) -> String {
        match property.index(face) {
            index if self.tracked.contains(index) => "gl_Color".to_owned(),
            index if self.per_vertex.contains(index) => format!("material{index}"),
            _ => text.uniform(StateValue::Material(property, face)),
        }
    }

    fn face(&self, text: &mut Text, outputs: &Outputs, face: Face) {
        let sign = if face == Face::Front { "" } else { "-" };
        let [emission, ambient, diffuse] = [Property::Emission, Property::Ambient, Property::Diffuse]
            .map(|property| self.material(text, property, face));
        emit!(text, "{{ vec3 diffuse = vec3(0.0), specular = vec3(0.0);");
        for (index, _) in self.enabled() {
            let color = text.uniform(StateValue::Light(index, LightValue::Color(Property::Diffuse)));
            emit!(text, "diffuse += strength{index} * max({sign}cosine{index}, 0.0) * {color}.rgb;");
        }
        if self.enabled().any(|(_, light)| light.specular) {
            self.highlights(text, face, sign);
        }
        emit!(text, "vec3 color = {emission}.rgb + ambient * {ambient}.rgb + diffuse * {diffuse}.rgb;");
        let (primary, secondary) =
            if self.separate_specular { ("color", "specular") } else { ("color + specular", "vec3(0.0)") };
        if outputs.color {
            emit!(text, "gl_{face:?}Color = vec4({primary}, {diffuse}.a);");
        }
        if outputs.secondary_color {
            emit!(text, "gl_{face:?}SecondaryColor = vec4({secondary}, 1.0);");
        }
        emit!(text, "}}");
    }

    /// A branch skips these for a matt material, which then needs no shader of its own.
    fn highlights(&self, text: &mut Text, face: Face, sign: &str) {
        let [material, shininess] =
            [Property::Specular, Property::Shininess].map(|property| self.material(text, property, face));
        emit!(text, "if ({material}.rgb != vec3(0.0)) {{");
        if self.local_viewer {
            emit!(text, "vec3 toViewer = -normalize(position);");
        } else {
            emit!(text, "vec3 toViewer = vec3(0.0, 0.0, 1.0);");
        }
        for (index, _) in self.enabled().filter(|(_, light)| light.specular) {
            let color = text.uniform(StateValue::Light(index, LightValue::Color(Property::Specular)));
            emit!(text, "vec3 halfway{index} = toLight{index} + toViewer;");
            emit!(text, "halfway{index} *= inversesqrt(max(dot(halfway{index}, halfway{index}), 1e-37));");
            let highlight = power(&format!("{sign}dot(normal, halfway{index})"), &format!("{shininess}.x"));
            emit!(text, "float highlight{index} = strength{index} * {highlight};");
            emit!(text, "specular += ({sign}cosine{index} > 0.0 ? highlight{index} : 0.0) * {color}.rgb;");
        }
        emit!(text, "specular *= {material}.rgb; }}");
    }
}
