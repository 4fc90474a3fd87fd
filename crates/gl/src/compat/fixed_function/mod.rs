//! The fixed function: its state, the shaders that stand for it, and the uniforms that carry the one to the other.

mod keys;
mod shader;
mod state;
mod uniforms;
mod variant;

use std::sync::Arc;

use keys::VertexTraits;
use quadrille_arb::Target;
use quadrille_glsl::{Program, Stage};
use quadrille_types::{PolygonMode, ProvokingVertex, State};
use rustc_hash::FxHashMap;
pub use state::{Face, Fog, Lighting, Materials, Property, TextureUnit, color_values};
pub use uniforms::{LightValue, MatrixName, StateValue};
use variant::{Key, Variant};

use super::assembly::TARGETS;
use super::{Changes, slot};
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::program::Executable;
use crate::state::Gl;
use crate::translate::draw::Dirty;

/// When a context has this many, it forgets the half that it used longest ago.
const MAX_VARIANTS: usize = 1024;

/// What draws use in place of the program in use.
#[derive(Default)]
pub struct Programs {
    /// Each with the time when it was last chosen.
    variants: FxHashMap<Key, (Arc<Variant>, u64)>,
    time: u64,
    chosen: Option<(Key, Arc<Variant>)>,
    /// What the chosen key was made for.
    traits: VertexTraits,
}

impl Programs {
    fn make_room(&mut self) {
        self.variants.retain(|_, (variant, _)| !variant.is_orphan());
        if self.variants.len() >= MAX_VARIANTS {
            let mut times: Vec<_> = self.variants.values().map(|&(_, time)| time).collect();
            let median = *times.select_nth_unstable(MAX_VARIANTS / 2).1;
            self.variants.retain(|_, (_, time)| *time > median);
        }
    }
}

impl Gl {
    /// The program that the next draw runs, once the state is translated.
    #[inline]
    pub fn executable_to_draw(&self) -> Option<&Arc<Executable>> {
        let variant =
            self.compat.programs.chosen.as_ref().and_then(|(_, variant)| variant.executable.as_ref());
        variant.or(self.program.as_ref().map(|in_use| &in_use.executable))
    }

    /// Whether the fixed function stands for `stage`.
    pub(super) fn is_fixed(&self, stage: Stage) -> bool {
        self.lacks_shader(stage) && !self.uses_assembly(stage)
    }

    /// The assembly program that stands for `target`, or else the GLSL program in use.
    fn user_program(&self, target: Target) -> Option<&Program> {
        let assembled = self.assembly_code(target).map(|code| &code.linked);
        assembled.or_else(|| self.program.as_ref().map(|in_use| in_use.executable.linked()))
    }

    /// Whether no GLSL shader is in use for `stage`.
    pub(super) fn lacks_shader(&self, stage: Stage) -> bool {
        if self.shading.is_pending() {
            return self.shading.stage(stage).is_none();
        }
        self.program.as_ref().is_none_or(|in_use| in_use.executable.linked().stage(stage).is_none())
    }

    /// Chooses the program for the present state, and brings its uniforms up to date. The runtime's state is
    /// already translated.
    pub fn choose_program(&mut self) -> Result {
        let traits = self.vertex_traits();
        let is_stale = self.compat.changes.contains(Changes::KEY) || self.dirty.contains(Dirty::TEXTURES);
        if is_stale || traits != self.compat.programs.traits {
            self.compat.changes |= Changes::KEY;
            self.compat.programs.traits = traits;
            self.check_assembly_programs()?;
            let key = self.key(traits);
            if self.compat.programs.chosen.as_ref().is_none_or(|(chosen, _)| *chosen != key) {
                self.switch_variant(key)?;
            }
        }
        let changes = std::mem::take(&mut self.compat.changes);
        if let Some((_, variant)) = &self.compat.programs.chosen
            && variant.update(self, changes)
        {
            self.dirty.mark(Dirty::PROGRAM);
        }
        Ok(())
    }

    fn switch_variant(&mut self, key: Key) -> Result {
        let assembled: Vec<_> =
            TARGETS.iter().filter_map(|&target| self.assembly_code(target)).cloned().collect();
        let programs = &mut self.compat.programs;
        programs.time += 1;
        let variant = match programs.variants.get_mut(&key) {
            Some((variant, time)) => {
                *time = programs.time;
                variant.clone()
            }
            None => {
                let user = self.program.as_ref().map(|in_use| &in_use.executable);
                let variant = Arc::new(Variant::new(self.queue.device(), &key, user, &assembled)?);
                programs.make_room();
                programs.variants.insert(key, (variant.clone(), programs.time));
                variant
            }
        };
        programs.chosen = Some((key, variant));
        self.compat.changes = Changes::all();
        self.dirty.mark(Dirty::PROGRAM);
        Ok(())
    }

    /// The raster state as the runtime takes it, with this layer's part.
    pub fn complete_state(&mut self) -> State {
        if self.compat.draws_spans {
            return self.span_state();
        }
        let mut state = self.translate_raster();
        if !self.api.has_fixed_function() {
            return state;
        }
        let (is_fixed, compat) = (self.is_fixed(Stage::Vertex), &*self.compat);
        if is_fixed {
            state.colors.two_sided = compat.lighting.enabled && compat.lighting.two_sided;
            state.points.size_from_shader = true;
        }
        if state.clipping.distances != 0 {
            // An assembly program that makes its own position has no eye coordinates, so the planes go to clip
            // space. GLSL 1.30 (section 7.1) compares a position with the planes as they are.
            let code = self.assembly_code(Target::Vertex);
            let is_in_clip_space = code.is_some_and(|code| !code.linked.flags.writes_clip_vertex);
            let projection = compat.matrix(MatrixName::Projection);
            let in_clip_space =
                |plane| if is_in_clip_space { projection.transform_plane(plane) } else { plane };
            state.clipping.planes = Some(compat.transform.clip_planes.map(in_clip_space));
        }
        if self.raster.has(POINT_SPRITE) {
            let replaced = compat.texturing.iter().enumerate().filter(|(_, unit)| unit.coord_replace);
            state.points.coord_replace = replaced.fold(0, |units, (unit, _)| units | 1 << unit);
        }
        if state.polygons.modes != [PolygonMode::Fill; 2] {
            state.polygons.edge_flags = Some(slot::EDGE_FLAG as u8);
        }
        state
    }

    /// Whether several `glBegin`s may be drawn as one list of points, lines or triangles, because nothing can
    /// tell where one ends or how its polygons were split.
    pub(super) fn can_merge_primitives(&self) -> bool {
        let raster = &self.raster;
        let counts_primitives = self.program.as_ref().is_some_and(|in_use| {
            let linked = in_use.executable.linked();
            linked.flags.uses_primitive_id || linked.stage(Stage::Geometry).is_some()
        });
        !counts_primitives
            && raster.provoking_vertex == ProvokingVertex::Last
            && raster.polygon_modes == [PolygonMode::Fill; 2]
            && !raster.has(POLYGON_SMOOTH)
            && !raster.has(LINE_STIPPLE)
            && !self.compat.select.intercepts()
    }
}
