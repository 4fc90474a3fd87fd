//! From the state to the key of the shaders that stand for it.

use std::array::from_fn;
use std::sync::Arc;

use quadrille_arb::Target;
use quadrille_glsl::program::Semantic;
use quadrille_glsl::{Program, Stage};

use super::shader::{
    CoordinateKey, FogDistance, FragmentKey, LightKey, LightingKey, Outputs, TextureStage, VertexKey,
};
use super::state::{Materials, TexGen};
use super::uniforms::MatrixName;
use super::variant::Key;
use crate::compat::assembly::TARGETS;
use crate::compat::{MAX_TEXTURE_COORDS, Matrix, slot};
use crate::names::gl::*;
use crate::objects::texture::Kind;
use crate::state::Gl;

/// What a key depends on besides the state: it may change with each draw.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct VertexTraits {
    /// A bit for each texture unit whose given coordinates may have a q other than 1.
    projective: u8,
    materials: Materials,
    has_point_size_array: bool,
    captures: bool,
}

/// What a user's fragment shader reads.
fn inputs_of(program: &Program) -> Outputs {
    let reads = |name| program.varyings.iter().any(|varying| varying.name == name);
    let mut inputs = Outputs {
        color: reads("gl_FrontColor"),
        secondary_color: reads("gl_FrontSecondaryColor"),
        fog: reads("gl_FogFragCoord"),
        ..Outputs::default()
    };
    for slot in &program.slots {
        if let Semantic::TexCoord { unit, .. } = slot.semantic {
            inputs.coordinates[usize::from(unit)] = 4;
        }
    }
    inputs
}

impl Gl {
    pub(super) fn vertex_traits(&mut self) -> VertexTraits {
        let stream = self.compat.stream;
        let reads_arrays = stream.is_none();
        let mut projective = 0;
        for unit in 0..MAX_TEXTURE_COORDS {
            if self.compat.texturing[unit].enabled == [false; 5] {
                continue;
            }
            let slot = slot::TEX_COORD + unit;
            let may_project = match stream {
                Some(stream) if stream.varying >> slot & 1 != 0 => stream.projective >> unit & 1 != 0,
                None if self.vertex.bound().attributes[slot].enabled => {
                    self.vertex.bound().attributes[slot].format.element.size == 4
                }
                _ => self.current(slot)[3] != 1.0,
            };
            projective |= u8::from(may_project) << unit;
        }
        VertexTraits {
            projective,
            materials: slot::materials(stream.map_or(0, |stream| stream.varying)),
            has_point_size_array: reads_arrays
                && self.api.is_es()
                && self.vertex.bound().attributes[slot::POINT_SIZE].enabled,
            captures: self.compat.select.intercepts(),
        }
    }

    pub(super) fn key(&self, traits: VertexTraits) -> Key {
        let user = self.program.as_ref().map(|in_use| &in_use.executable);
        let fragment =
            (self.is_fixed(Stage::Fragment) && !traits.captures).then(|| self.fragment_key(traits));
        let outputs = || match (&fragment, self.user_program(Target::Fragment)) {
            (Some(fragment), _) => fragment.inputs(),
            (None, Some(user)) if !traits.captures => inputs_of(user),
            _ => Outputs::ALL,
        };
        Key {
            user: user.map_or(0, |user| Arc::as_ptr(user).addr()),
            assembled: TARGETS.map(|target| self.assembly_code(target).map(|code| code.id)),
            vertex: self.is_fixed(Stage::Vertex).then(|| self.vertex_key(outputs(), traits)),
            fragment,
            captures: traits.captures,
        }
    }

    fn needs_color(&self) -> bool {
        let (state, targets) = (&self.translated.state, &self.translated.targets);
        let mut written = targets.colors.iter().zip(state.color_mask);
        written.any(|(target, mask)| target.is_some() && mask != [false; 4])
            || state.alpha_test.is_some()
            || state.alpha_to_coverage
    }

    fn fragment_key(&self, traits: VertexTraits) -> FragmentKey {
        let (compat, state, after_fixed) =
            (&*self.compat, &self.translated.state, self.is_fixed(Stage::Vertex));
        if !self.needs_color() {
            return FragmentKey::default();
        }
        let is_lit = after_fixed && compat.lighting.enabled && !compat.draws_spans;
        FragmentKey {
            needs_color: true,
            stages: from_fn(|unit| self.texture_stage(unit, traits)),
            color_sum: if is_lit { compat.lighting.separate_specular } else { compat.fog.color_sum },
            fog: compat.fog.enabled.then_some(compat.fog.mode),
            clamps: state.clamp_fragment_colors,
            private_inputs: after_fixed && state.points.coord_replace == 0,
        }
    }

    fn texture_stage(&self, index: usize, traits: VertexTraits) -> Option<TextureStage> {
        let unit = &self.compat.texturing[index];
        let target = unit.enabled_target()?;
        let texture = self.units.describe(index, Kind::parse(target).ok()?)?;
        let projective = !self.is_fixed(Stage::Vertex)
            || traits.projective >> index & 1 != 0
            || unit.generators[3].enabled
            || self.compat.matrix(MatrixName::Texture(index)).row(3) != [0.0, 0.0, 0.0, 1.0];
        Some(TextureStage {
            target,
            compares: texture.compares && target != TEXTURE_3D,
            projective: projective && target != TEXTURE_CUBE_MAP,
            combiners: unit.environment.combiners(texture.base_format),
        })
    }

    fn vertex_key(&self, outputs: Outputs, traits: VertexTraits) -> VertexKey {
        if self.compat.draws_spans {
            return VertexKey {
                outputs,
                fog: FogDistance::Coordinate,
                is_in_window: true,
                ..VertexKey::default()
            };
        }
        let (compat, lighting) = (&*self.compat, &self.compat.lighting);
        let lighting =
            (lighting.enabled && (outputs.color || outputs.secondary_color)).then(|| LightingKey {
                lights: lighting.lights.each_ref().map(LightKey::of),
                local_viewer: lighting.local_viewer,
                two_sided: lighting.two_sided,
                separate_specular: lighting.separate_specular,
                tracked: lighting.tracked(),
                per_vertex: traits.materials,
            });
        let coordinate = |unit: usize| CoordinateKey {
            generated: compat.texturing[unit]
                .generators
                .map(|generator| generator.enabled.then_some::<TexGen>(generator.mode)),
            transformed: compat.matrix(MatrixName::Texture(unit)) != Matrix::IDENTITY,
        };
        let mut key = VertexKey {
            outputs,
            lighting,
            normalize: false,
            coordinates: from_fn(|unit| {
                if outputs.coordinates[unit] > 0 { coordinate(unit) } else { CoordinateKey::default() }
            }),
            fog: if outputs.fog && compat.fog.from_coordinate {
                FogDistance::Coordinate
            } else {
                FogDistance::Depth
            },
            clips: self.translated.state.clipping.distances != 0 || traits.captures,
            attenuates_points: self.raster.point.attenuation != [1.0, 0.0, 0.0],
            has_point_size_array: traits.has_point_size_array,
            is_in_window: false,
        };
        key.normalize = compat.transform.normalize && key.uses_normal();
        key
    }
}
