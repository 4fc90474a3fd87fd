//! The built-in variables of a linked program.

/// The built-in variables that the pipeline must give to or take from the code that `main` reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// The vertex shader reads `gl_VertexID`.
    pub uses_vertex_id: bool,
    /// The vertex shader reads `gl_InstanceID`.
    pub uses_instance_id: bool,
    /// The vertex shader reads `gl_BaseVertex`.
    pub uses_base_vertex: bool,
    /// The vertex shader reads `gl_BaseInstance`.
    pub uses_base_instance: bool,
    /// The vertex shader reads `gl_DrawID`.
    pub uses_draw_id: bool,
    /// The last stage before the rasteriser writes `gl_PointSize`.
    pub writes_point_size: bool,
    /// The length of `gl_ClipDistance`, if that stage writes it, or else 0.
    pub clip_distances: u32,
    /// The same for `gl_CullDistance`.
    pub cull_distances: u32,
    /// That stage writes `gl_ClipVertex`.
    pub writes_clip_vertex: bool,
    /// That stage writes `gl_Layer`.
    pub writes_layer: bool,
    /// That stage writes `gl_ViewportIndex`.
    pub writes_viewport_index: bool,
    /// The geometry shader writes `gl_PrimitiveID`.
    pub writes_primitive_id: bool,
    /// The geometry shader reads `gl_PrimitiveIDIn`.
    pub uses_primitive_id_in: bool,
    /// The fragment shader reads `gl_ClipDistance`.
    pub uses_clip_distance: bool,
    /// The fragment shader reads `gl_CullDistance`.
    pub uses_cull_distance: bool,
    /// The fragment shader reads `gl_Layer`.
    pub uses_layer: bool,
    /// The fragment shader reads `gl_ViewportIndex`.
    pub uses_viewport_index: bool,
    /// The fragment shader reads `gl_SampleID`.
    pub uses_sample_id: bool,
    /// The fragment shader reads `gl_SamplePosition`.
    pub uses_sample_position: bool,
    /// The fragment shader reads `gl_SampleMaskIn`.
    pub uses_sample_mask: bool,
    /// The fragment shader writes `gl_SampleMask`.
    pub writes_sample_mask: bool,
    /// The fragment shader reads `gl_FragCoord`.
    pub uses_frag_coord: bool,
    /// The layout qualifiers of `gl_FragCoord`.
    pub frag_coord: crate::hir::FragCoordLayout,
    /// The fragment shader reads `gl_FrontFacing`.
    pub uses_front_facing: bool,
    /// The fragment shader reads `gl_PointCoord`.
    pub uses_point_coord: bool,
    /// The fragment shader reads `gl_PrimitiveID`.
    pub uses_primitive_id: bool,
    /// The fragment shader writes `gl_FragColor`, which goes to every draw buffer.
    pub broadcasts_color: bool,
    /// The fragment shader has an output for the second source of the blend.
    pub dual_source: bool,
}
