//! The memory that kernels share with the runtime.

use bytemuck::{Pod, Zeroable};
use quadrille_shader::resources::MAX_GEOMETRY_OUTPUT_VERTICES;
use quadrille_types::ATTRIBUTE_SLOTS;
use quadrille_types::limits::{MAX_CLIP_DISTANCES, MAX_COLOR_TARGETS, MAX_VIEWPORTS};

use crate::lower::Control;
use crate::sampler::Descriptor;

/// The most lanes of any kernel. Lists that a kernel steps through have this much room to spare.
pub const MAX_LANES: usize = 64;

/// What a shader of any stage reads besides its inputs.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ShaderArgs {
    /// Where word 0 of the default block would be; only the stage's own words need be there.
    pub uniforms: *const u32,
    /// By block index.
    pub blocks: *const *const u32,
    /// By sampler slot.
    pub textures: *const Descriptor,
    /// By storage block, and then by counter buffer.
    pub storage: *const StorageBuffer,
    pub control: *const Control,
    pub loop_budget: u32,
    pub depth_range: [f32; 2],
}

/// The bytes that are bound to a storage block or hold atomic counters. They start at a multiple of 4.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct StorageBuffer {
    pub address: usize,
    /// Below 2^31. If it is 0, the address is not used.
    pub size: u32,
    /// 1 if no other thread uses them, so that a compute kernel adds to them without a lock.
    pub is_own: u32,
}

#[repr(C)]
pub struct ComputeArgs {
    pub shader: ShaderArgs,
    /// The size of the whole dispatch.
    pub workgroups: [u32; 3],
    /// The workgroups to run: `count` of them along x, from `first` on.
    pub first: [u32; 3],
    pub count: u32,
    /// Room for shared variables: see [`super::WorkgroupShape::shared_bytes`].
    pub shared: *mut u32,
}

/// The most vertices in one call of a vertex kernel.
pub const BATCH: usize = 256;

/// A batch of vertices before shading, a row for each component.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct VertexInputs {
    pub attributes: [[[u32; BATCH]; 4]; ATTRIBUTE_SLOTS],
    pub vertex_ids: [u32; BATCH],
    pub instance_ids: [u32; BATCH],
    pub draw: DrawInputs,
}

/// The inputs that all vertices of a draw share.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct DrawInputs {
    pub base_vertex: i32,
    pub base_instance: u32,
    pub id: u32,
}

/// The most vertices that primitives can be set up from at once.
pub const MAX_VERTICES: usize = 3 * MAX_PRIMITIVES;
/// The most primitives that are set up at once.
pub const MAX_PRIMITIVES: usize = 4096;
/// The most places that a geometry kernel's vertices take. It is given no more than [`MAX_PRIMITIVES`] to emit, but
/// its last step may be part empty.
pub const MAX_EMITTED: usize = MAX_PRIMITIVES + MAX_GEOMETRY_LANES * MAX_GEOMETRY_OUTPUT_VERTICES as usize;
const _: () = assert!(MAX_VERTICES <= MAX_EMITTED);
pub(super) const ROOM: usize = MAX_EMITTED + MAX_LANES + 16;

/// A vertex in the window. Pixel centres lie at multiples of [`SUBPIXELS`].
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct WindowVertex {
    /// Or [`NEEDS_CLIPPING`].
    pub x: i32,
    /// For a vertex that needs clipping, a bit for each plane that it lies outside.
    pub y: i32,
    pub z: f32,
    pub inverse_w: f32,
}

impl WindowVertex {
    /// One that only the clipper can place.
    pub const UNKNOWN: WindowVertex = WindowVertex { x: NEEDS_CLIPPING, y: 0, z: 0.0, inverse_w: 0.0 };
}

pub const SUBPIXELS: i32 = 1 << quadrille_types::limits::SUBPIXEL_BITS;
pub const NEEDS_CLIPPING: i32 = i32::MIN;

/// Vertices within this many subpixels of [`GUARD_CENTRE`] in x and y need no clipping. Edges are
/// then short enough for their values within a tile to fit 32 bits.
pub const GUARD_RADIUS: i32 = 16_000 * SUBPIXELS;
pub const GUARD_CENTRE: i32 = 8192 * SUBPIXELS;

/// What shaded vertices hold that only set-up and clipping read.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Positions {
    pub window: [WindowVertex; ROOM],
    pub clip: [[f32; ROOM]; 4],
    pub point_size: [f32; ROOM],
    /// Those that are enabled, side by side.
    pub clip_distances: [[f32; ROOM]; MAX_CLIP_DISTANCES],
    /// A bit for each cull distance that is negative.
    pub culled: [u32; ROOM],
    pub layer: [u32; ROOM],
    /// The viewport that `window` is in, if vertices choose.
    pub viewport: [u32; ROOM],
    /// The next two are written by a geometry kernel alone.
    pub primitive_id: [u32; ROOM],
    /// [`STARTS_STRIP`], and the vertex stream from [`STREAM_SHIFT`] up.
    pub emission: [u32; ROOM],
}

pub const STARTS_STRIP: u32 = 1;
pub const STREAM_SHIFT: u32 = 1;
/// A place in [`Positions`] that no kernel writes.
pub const SPARE_VERTEX: u32 = ROOM as u32 - 1;

/// From normalised device coordinates to subpixels and depth.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct ViewportTransform {
    pub scale: [f32; 3],
    pub offset: [f32; 3],
}

/// Where a stage's vertices go. A stage that another follows writes only `varyings`.
#[repr(C)]
pub struct OutputArgs {
    /// Where in `positions` the first vertex goes.
    pub first: u32,
    pub positions: *mut Positions,
    /// Where the first vertex's varyings go: see [`super::VaryingLayout`].
    pub varyings: *mut u32,
    pub viewport: ViewportTransform,
    /// If vertices choose among them.
    pub viewports: *const [ViewportTransform; MAX_VIEWPORTS],
    pub clip_planes: *const [[f32; 4]; MAX_CLIP_DISTANCES],
}

#[repr(C)]
pub struct VertexArgs {
    pub shader: ShaderArgs,
    pub inputs: *const VertexInputs,
    pub count: u32,
    pub output: OutputArgs,
}

/// The start of a patch: see [`crate::lower::PatchLayout`].
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PatchHeader {
    pub outer: [f32; 4],
    pub inner: [f32; 2],
    pub primitive_id: u32,
    pub padding: u32,
}

#[repr(C)]
pub struct ControlArgs {
    pub shader: ShaderArgs,
    /// Each has `count` patches.
    pub inputs: *const u32,
    pub outputs: *mut u32,
    pub count: u32,
    pub input_vertices: u32,
}

/// Each list has an entry for each vertex, and a step's room to spare.
#[repr(C)]
pub struct EvaluationArgs {
    pub shader: ShaderArgs,
    pub patches: *const u32,
    /// In bytes from `patches`, also in the spare room.
    pub patch_offsets: *const u32,
    pub u: *const f32,
    pub v: *const f32,
    pub count: u32,
    pub patch_vertices: u32,
    pub output: OutputArgs,
}

/// The most lanes of a geometry kernel.
pub const MAX_GEOMETRY_LANES: usize = 16;

/// Each list has a step's room to spare.
#[repr(C)]
pub struct GeometryArgs {
    pub shader: ShaderArgs,
    /// The outputs of the stage before: see [`super::stage_stride`].
    pub inputs: *const u32,
    /// For each run of the shader, the index in `inputs` of each of its primitive's vertices.
    pub corners: *const u32,
    pub primitive_ids: *const u32,
    pub invocation_ids: *const u32,
    /// The number of runs; on return, of the places for vertices that were used.
    pub count: u32,
    /// Has room for the shader's `max_vertices` in each lane of each step.
    pub output: OutputArgs,
    /// Gets, for each run, its first vertex. The others follow at steps of the kernel's lanes.
    pub first_vertices: *mut u32,
    /// Gets, for each run, the number of its vertices.
    pub vertex_counts: *mut u32,
}

/// `x * dx + y * dy + at_origin`, for a pixel's offset from a record's origin.
#[derive(Clone, Copy, Debug, Default, Zeroable)]
#[repr(C)]
pub struct Plane<T> {
    pub dx: T,
    pub dy: T,
    pub at_origin: T,
}

/// A primitive that is ready to rasterise and shade.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(C, align(64))]
pub struct Record {
    /// A pixel's centre is inside where none is negative. Their low bits are in `flags`.
    pub edges: [Plane<i32>; 3],
    pub depth: Plane<f32>,
    /// The first and the last pixel that may be covered.
    pub bounds: [[u16; 2]; 2],
    /// Byte `i` holds the fraction of edge `i` at the origin, which decides samples off the
    /// centre. The top byte holds [`RecordFlags`].
    pub flags: u32,
    pub origin: [i16; 2],
    /// The weights of the second and third vertex divided by w, and 1 / w. For a point the
    /// weights are its coordinates.
    pub weights: [Plane<f32>; 3],
    pub primitive_id: u32,
    /// The address of each vertex's varyings, the provoking one first.
    pub vertices: [u64; 3],
}

bitflags::bitflags! {
    /// A record that is neither a point nor a line is a filled triangle.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct RecordFlags: u32 {
        const BACK_FACING = 1 << 31;
        const POINT = 1 << 30;
        const LINE = 1 << 29;
        /// Across the first pixel inside this edge, coverage rises from none to all.
        const SMOOTH_EDGE_0 = 1 << 24;
        const SMOOTH_EDGE_1 = 1 << 25;
        const SMOOTH_EDGE_2 = 1 << 26;
    }
}

impl RecordFlags {
    pub const SMOOTH_EDGES: [Self; 3] = [Self::SMOOTH_EDGE_0, Self::SMOOTH_EDGE_1, Self::SMOOTH_EDGE_2];
}

/// A smooth line is a rectangle cut along its diagonal. These edges of each half are its end and its side.
pub const LINE_END: usize = 0;
pub const LINE_SIDE: usize = 2;

/// For each of the 8 by 8 blocks of a polygon stipple, row by row, a bit for each lane that it keeps.
pub type BlockStipple = [u32; 64];

/// The state that set-up depends on.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct SetupState {
    /// The first and the last pixel that may be drawn.
    pub bounds: [[i32; 2]; 2],
    /// How far from a pixel's centre its samples reach, in subpixels.
    pub sample_reach: i32,
    /// 1 or 0, for anticlockwise triangles and for clockwise ones.
    pub keep: [u32; 2],
    /// [`RecordFlags::BACK_FACING`] or 0, likewise.
    pub facing: [u32; 2],
    pub bias_slope: f32,
    pub bias_constant: f32,
    /// Multiplies the power of two below the triangle's greatest depth.
    pub bias_relative: f32,
    /// The least and the greatest bias.
    pub bias_bounds: [f32; 2],
}

/// Triangles that span fewer subpixels than this in x and y are set up in 32 bits.
pub const SMALL_EXTENT: i32 = 112 * SUBPIXELS;
/// In [`SetupArgs::tiles`]: the triangle is large or needs clipping, and its record is not filled in.
pub const NOT_SET_UP: [u8; 4] = [0xff, 0xff, 0, 0];

#[repr(C)]
pub struct SetupArgs {
    pub state: SetupState,
    /// Indices into `window`, the provoking vertex last, also in the spare room.
    pub triangles: *const [u32; 3],
    /// The number of triangles; on return, of survivors.
    pub count: u32,
    pub varying_bytes: u32,
    pub window: *const WindowVertex,
    /// The address of the first vertex's varyings.
    pub varyings: u64,
    /// Gets, for each survivor, its index in `triangles`.
    pub survivors: *mut u32,
    /// Gets, for each survivor, the column and row of its first tile and of its last.
    pub tiles: *mut [u8; 4],
    pub records: *mut Record,
}

/// The samples of one block that one primitive covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct BlockCoverage {
    /// Bit `16 * sample + lane`.
    pub mask: u64,
    pub block: u32,
    /// An index into the list of primitives.
    pub primitive: u32,
}

/// Blocks of one primitive. Their number is a multiple of the blocks in a step.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct BlockRun {
    /// The address of the primitive's [`Record`].
    pub record: u64,
    /// Offsets in bytes from [`TileArgs::blocks`].
    pub start: u32,
    pub end: u32,
}

/// The samples of one quad that one primitive covers.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct QuadCoverage {
    /// The address of the primitive's [`Record`].
    pub record: u64,
    /// Of the quad's first sample, in bytes, in a tile of one word a sample.
    pub offset: u32,
    /// Bit `QUAD_SAMPLE_SHIFTS[sample] + lane`.
    pub mask: u32,
}

pub const QUAD_SAMPLE_SHIFTS: [u32; 4] = [0, 16, 4, 20];

/// One face's stencil reference and masks.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct StencilValues {
    pub reference: u32,
    pub read_mask: u32,
    pub write_mask: u32,
}

/// The state that tile kernels read when they run.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct FragmentState {
    /// Front, then back.
    pub stencil: [StencilValues; 2],
    pub blend_color: [f32; 4],
    pub frame_height: f32,
    pub alpha_reference: f32,
    /// The least and the greatest depth, if it is clamped.
    pub depth_bounds: [f32; 2],
    pub line_width: f32,
}

/// The arguments of the rasteriser and of both fragment kernels.
#[repr(C)]
pub struct TileArgs {
    pub shader: ShaderArgs,
    pub state: FragmentState,
    /// The tile's first pixel.
    pub origin: [i32; 2],
    /// The tile of each target that the kernel's key names: see [`quadrille_types::tile`].
    pub colors: [*mut u32; MAX_COLOR_TARGETS],
    pub depth: *mut u32,
    pub stencil: *mut u32,
    /// The rasteriser's `*const Record`s, or the [`BlockRun`]s or [`QuadCoverage`]s to shade.
    pub list: *const u8,
    /// The part of `list` to work on. The rasteriser moves `start` past what it has done.
    pub start: u32,
    pub end: u32,
    /// What block runs refer to, and what the rasteriser appends to.
    pub blocks: *mut BlockCoverage,
    /// In bytes. The rasteriser begins no primitive once `blocks_used` has passed `blocks_limit`.
    pub blocks_used: u32,
    pub blocks_limit: u32,
    /// A fragment kernel that counts adds the samples that passed.
    pub samples_passed: u32,
    pub stipple: *const BlockStipple,
}

/// The arguments of the kernel that halves a level.
#[repr(C)]
pub struct DownsampleArgs {
    /// Each has twice `count` texels.
    pub rows: [*const u8; 2],
    pub out: *mut u8,
    /// The texels to make: a multiple of the kernel's lanes.
    pub count: u32,
}
