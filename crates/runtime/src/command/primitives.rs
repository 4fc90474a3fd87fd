//! From a draw's state to how its primitives are clipped and set up.

use quadrille_kernels::stages::abi::{RecordFlags, SUBPIXELS, SetupState};
use quadrille_kernels::stages::{OutputKey, Samples};
use quadrille_shader::Stage;
use quadrille_types::limits::{MAX_ATTRIBUTES, MAX_CLIP_DISTANCES, MAX_VIEWPORTS};
use quadrille_types::{
    Cull, Format, Lines, Origin, PointShape, Points, PolygonMode, Primitive, ProvokingVertex, State, Winding,
};

use super::viewports::{View, Views};
use super::{DEPTH, Framebuffer};
use crate::Draw;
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
    /// What is set up, which tessellation or a geometry shader may choose.
    pub kind: Primitive,
    pub provoking: ProvokingVertex,
    pub samples: Samples,
    pub output: OutputKey,
    pub clip_planes: Option<Box<[[f32; 4]; MAX_CLIP_DISTANCES]>>,
    /// The first viewport, and all of them if primitives choose.
    pub view: View,
    pub views: Option<Box<Views>>,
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
    pub fn new(framebuffer: &Framebuffer, draw: &Draw<'_>) -> Self {
        let (program, state) = (&*draw.program.0, draw.state);
        let (flags, kind) = (&program.linked.flags, program.linked.primitive(draw.topology));
        let samples = match (framebuffer.multisampled, state.multisample) {
            (false, _) => Samples::One,
            (true, true) => Samples::Spread,
            (true, false) => Samples::Centred,
        };
        let view = View::new(framebuffer, state, draw.viewports.first(), kind);
        let views = (flags.writes_viewport_index && draw.viewports.len() > 1).then(|| {
            Box::new(Views::new(|index| View::new(framebuffer, state, draw.viewports.get(index), kind)))
        });
        let bounds = views.as_ref().map_or(view.drawn(), |views| views.drawn());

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
        let output = OutputKey { chooses_viewport: views.is_some(), ..output_key(program, state) };
        let mut primitives = PrimitiveState {
            kind,
            provoking: state.provoking_vertex,
            samples,
            output,
            clip_planes: state.clipping.planes.filter(|_| output.clip_distances != 0).map(Box::new),
            view,
            views,
            setup: SetupState {
                bounds: bounds.unwrap_or(view.bounds),
                sample_reach: if samples == Samples::Spread { 3 * SUBPIXELS / 8 } else { 0 },
                keep: polygon_modes.map(|mode| mode.is_some().into()),
                facing: is_front.map(|is_front| if is_front { 0 } else { RecordFlags::BACK_FACING.bits() }),
                bias_slope: filled.slope,
                bias_constant: filled.constant,
                bias_relative: filled.relative,
                bias_bounds: match state.depth_bias.clamp {
                    greatest if greatest > 0.0 => [f32::NEG_INFINITY, greatest],
                    least if least < 0.0 => [least, f32::INFINITY],
                    _ => [f32::NEG_INFINITY, f32::INFINITY],
                },
            },
            is_visible: bounds.is_some() && !state.discard_primitives,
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
        if primitives.has_outlines() && program.linked.last_vertex_stage() == Stage::Vertex {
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

    /// The batches that a draw's fragments fall into: one for each viewport, if each clamps depth its own way.
    pub fn batches(&self) -> u32 {
        if self.output.depth_clamp && self.views.is_some() { MAX_VIEWPORTS as u32 } else { 1 }
    }

    pub fn depth_bounds(&self, viewport: u32) -> [f32; 2] {
        self.views.as_ref().map_or(&self.view, |views| &views.all[viewport as usize]).depth_bounds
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
        chooses_viewport: false,
    }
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
