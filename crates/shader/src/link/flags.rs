//! Finds the built-in variables that the pipeline must serve.

use crate::hir::{BuiltinVariable as V, Storage};
use crate::program::Flags;
use crate::{Program, Stage};

pub(super) fn of(program: &Program) -> Flags {
    let mut flags = Flags::default();
    for module in program.stages.present().map(|stage| &stage.module) {
        let is_fragment = module.stage == Stage::Fragment;
        if is_fragment {
            flags.frag_coord = module.frag_coord;
        }
        for (_, global) in module.globals.iter().filter(|(_, global)| global.active) {
            let Storage::Builtin(variable) = global.storage else { continue };
            let is_rasterised = global.written && module.stage == program.last_vertex_stage();
            match variable {
                V::VertexId => flags.uses_vertex_id = true,
                V::InstanceId => flags.uses_instance_id = true,
                V::BaseVertex => flags.uses_base_vertex = true,
                V::BaseInstance => flags.uses_base_instance = true,
                V::DrawId => flags.uses_draw_id = true,
                V::PointSize => flags.writes_point_size = is_rasterised,
                V::ClipDistance if is_rasterised => flags.clip_distances = module.types.words(global.ty),
                V::ClipDistance => flags.uses_clip_distance |= is_fragment,
                V::CullDistance if is_rasterised => flags.cull_distances = module.types.words(global.ty),
                V::CullDistance => flags.uses_cull_distance |= is_fragment,
                V::ClipVertex => flags.writes_clip_vertex = is_rasterised,
                V::Layer if is_fragment => flags.uses_layer = true,
                V::Layer => flags.writes_layer = is_rasterised,
                V::ViewportIndex if is_fragment => flags.uses_viewport_index = true,
                V::ViewportIndex => flags.writes_viewport_index = is_rasterised,
                V::PrimitiveIdOut => flags.writes_primitive_id = is_rasterised,
                V::PrimitiveId if is_fragment => flags.uses_primitive_id = true,
                V::PrimitiveId => flags.uses_primitive_id_in |= module.stage == Stage::Geometry,
                V::FragCoord => flags.uses_frag_coord = true,
                V::FrontFacing => flags.uses_front_facing = true,
                V::PointCoord => flags.uses_point_coord = true,
                V::FragColor => flags.broadcasts_color = global.written,
                V::SampleId => flags.uses_sample_id = true,
                V::SamplePosition => flags.uses_sample_position = true,
                V::SampleMaskIn => flags.uses_sample_mask = true,
                V::SampleMask => flags.writes_sample_mask = global.written,
                _ => {}
            }
        }
    }
    flags
}
