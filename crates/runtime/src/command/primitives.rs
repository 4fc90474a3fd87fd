//! From a draw's state to how its primitives are clipped and set up.

use quadrille_kernels::stages::abi::{RecordFlags, SUBPIXELS, SetupState, Viewport};
use quadrille_kernels::stages::{OutputKey, Samples};
use quadrille_types::limits::{MAX_ATTRIBUTES, MAX_CLIP_DISTANCES, MAX_IMAGE_SIZE};
use quadrille_types::{
    ClipDepth, Cull, Format, Lines, Origin, PointShape, Points, PolygonMode, Primitive, ProvokingVertex,
    Rect, State, Topology, Winding,
};

use super::{DEPTH, Framebuffer};
use crate::program::Prepared;

/// The depth bias, for one depth format.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bias {
    pub slope: f32,
    pub constant: f32,
    /// Multiplies the power of two below the polygon's greatest depth.
    pub relative: f32,
}

pub(crate) struct PrimitiveState {
    /// What is set up, which a geometry shader chooses if there is one.
    pub kind: Primitive,
    pub provoking: ProvokingVertex,
    pub samples: Samples,
    pub output: OutputKey,
    pub clip_planes: Option<Box<[[f32; 4]; MAX_CLIP_DISTANCES]>>,
    pub viewport: Viewport,
    pub setup: SetupState,
    /// Whether any pixel can be drawn.
    pub is_visible: bool,
    pub points: Points,
    /// Whether the fragment kernel reads a point's coordinates.
    pub reads_point_coords: bool,
    pub lines: Lines,
    /// For anticlockwise triangles and for clockwise ones; `None` if they are culled.
    pub polygon_modes: [Option<PolygonMode>; 2],
    pub smooth_polygons: bool,
    /// By [`PolygonMode`].
    pub biases: [Bias; 3],
    /// The location of the edge flags, if they are needed.
    pub edge_flags: Option<usize>,
    /// The last layer that a primitive can choose.
    pub last_layer: u32,
}

impl PrimitiveState {
    pub fn new(framebuffer: &Framebuffer, program: &Prepared, state: &State, topology: Topology) -> Self {
        let (flags, geometry) = (&program.linked.flags, program.linked.geometry());
        let kind = Primitive::from(geometry.map_or(topology, |layout| layout.output.topology()));
        let samples = match (framebuffer.multisampled, state.multisample) {
            (false, _) => Samples::One,
            (true, true) => Samples::Spread,
            (true, false) => Samples::Centred,
        };
        let viewport = Rect {
            width: state.viewport.width.min(MAX_IMAGE_SIZE),
            height: state.viewport.height.min(MAX_IMAGE_SIZE),
            ..state.viewport
        };
        let area = match framebuffer.scissored(state.scissor) {
            area if kind == Primitive::Point && state.points.clipped_by_centre && !viewport.is_empty() => {
                area
            }
            area => area.intersect(viewport),
        };
        let area = if area.is_empty() { Rect::default() } else { area };

        // Turning the viewport over turns every triangle over, but must not change which way it faces.
        let is_flipped = state.clipping.origin == Origin::UpperLeft;
        let is_front = [Winding::CounterClockwise, Winding::Clockwise]
            .map(|winding| (winding == state.front_face) != is_flipped);
        let polygon_modes = is_front.map(|is_front| {
            let is_kept =
                state.cull == Cull::None || state.cull == if is_front { Cull::Back } else { Cull::Front };
            is_kept.then_some(state.polygons.modes[usize::from(!is_front)])
        });
        let biases =
            state.polygons.biased.map(|on| if on { bias(framebuffer, state) } else { Bias::default() });
        let filled = biases[PolygonMode::Fill as usize];
        let output = output_key(program, state);
        let mut primitives = PrimitiveState {
            kind,
            provoking: state.provoking_vertex,
            samples,
            output,
            clip_planes: state.clipping.planes.filter(|_| output.clip_distances != 0).map(Box::new),
            viewport: transform(viewport, state),
            setup: SetupState {
                bounds: [[area.x, area.y], [area.x + area.width as i32 - 1, area.y + area.height as i32 - 1]],
                sample_reach: if samples == Samples::Spread { 3 * SUBPIXELS / 8 } else { 0 },
                keep: polygon_modes.map(|mode| mode.is_some().into()),
                facing: is_front.map(|is_front| if is_front { 0 } else { RecordFlags::BACK_FACING.bits() }),
                bias_slope: filled.slope,
                bias_constant: filled.constant,
                bias_relative: filled.relative,
            },
            is_visible: !area.is_empty() && !state.discard_primitives,
            points: Points {
                size_from_shader: state.points.size_from_shader && flags.writes_point_size,
                coord_replace: 0,
                ..state.points
            },
            reads_point_coords: false,
            lines: Lines { smooth: state.lines.smooth && samples != Samples::Spread, ..state.lines },
            polygon_modes,
            smooth_polygons: state.polygons.smooth && samples != Samples::Spread,
            biases,
            edge_flags: None,
            last_layer: if flags.writes_layer { framebuffer.layers() - 1 } else { 0 },
        };
        if primitives.draws(PolygonMode::Point) {
            let is_sprite = state.points.shape == PointShape::Sprite;
            let replaced =
                if is_sprite { state.points.coord_replace & program.built_ins.tex_coords } else { 0 };
            let is_round =
                !is_sprite && (state.points.shape == PointShape::Smooth || samples == Samples::Spread);
            primitives.points.coord_replace = replaced;
            primitives.reads_point_coords = replaced != 0 || is_round || flags.uses_point_coord;
        }
        if primitives.has_outlines() && geometry.is_none() {
            primitives.edge_flags =
                state.polygons.edge_flags.map(usize::from).filter(|&at| at < MAX_ATTRIBUTES);
        }
        primitives
    }

    /// Whether anything is rasterised as points, as lines or as filled triangles.
    pub fn draws(&self, mode: PolygonMode) -> bool {
        match self.kind {
            Primitive::Point => mode == PolygonMode::Point,
            Primitive::Line => mode == PolygonMode::Line,
            Primitive::Triangle => self.polygon_modes.contains(&Some(mode)),
        }
    }

    /// Whether there are triangles whose boundary edges are treated apart, which the set-up kernel cannot do.
    pub fn has_outlines(&self) -> bool {
        let is_special = |mode: &PolygonMode| *mode != PolygonMode::Fill || self.smooth_polygons;
        self.kind == Primitive::Triangle && self.polygon_modes.iter().flatten().any(is_special)
    }

    pub fn stipples_lines(&self) -> bool {
        self.lines.stipple.is_some() && self.draws(PolygonMode::Line)
    }
}

fn output_key(program: &Prepared, state: &State) -> OutputKey {
    let available = match program.linked.flags.clip_distances {
        0 if state.clipping.planes.is_some() => u8::MAX,
        written => ((1u32 << written) - 1) as u8,
    };
    OutputKey {
        clip_distances: state.clipping.distances & available,
        clip_depth: state.clipping.depth,
        depth_clamp: state.clipping.depth_clamp,
        clamp_colors: state.colors.clamped && program.built_ins.colors,
    }
}

fn transform(viewport: Rect, state: &State) -> Viewport {
    let [(x_scale, x_offset), (y_scale, y_offset)] =
        [(viewport.x, viewport.width), (viewport.y, viewport.height)].map(|(start, size)| {
            let half = f64::from(size) / 2.0;
            (
                (half * f64::from(SUBPIXELS)) as f32,
                ((f64::from(start) + half - 0.5) * f64::from(SUBPIXELS)) as f32,
            )
        });
    let y_scale = if state.clipping.origin == Origin::UpperLeft { -y_scale } else { y_scale };
    let [near, far] = state.depth_range;
    let (z_scale, z_offset) = match state.clipping.depth {
        ClipDepth::NegativeOneToOne => ((far - near) / 2.0, (far + near) / 2.0),
        ClipDepth::ZeroToOne => (far - near, near),
    };
    Viewport { scale: [x_scale, y_scale, z_scale], offset: [x_offset, y_offset, z_offset] }
}

fn bias(framebuffer: &Framebuffer, state: &State) -> Bias {
    // A unit is two steps of the format, so that the difference outlasts rounding.
    let (constant, relative) = match framebuffer.format(DEPTH) {
        Some(Format::Depth32Float) => (0.0, 2.0 * f32::EPSILON),
        Some(format) => (2.0 / (1u32 << format.channels()[0].bits) as f32, 0.0),
        None => (0.0, 0.0),
    };
    let units = state.depth_bias.units;
    Bias { slope: state.depth_bias.factor, constant: units * constant, relative: units * relative }
}
