//! What reads the transformed vertices rather than drawing them: selection, feedback and the raster position.

mod capture;
mod clip;
mod raster_position;

pub use capture::capture_outputs;
use capture::{Captured, Vertex, vertex_count};
use clip::Clipper;
use quadrille_runtime::{Draw, Queue};
use quadrille_types::{Cull, PolygonMode, Primitive, Topology};
pub use raster_position::RasterPosition;

use crate::client::PointerMut;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::state::value::Values;

const MAX_NAMES: usize = 64;

/// The caller's array. It is written when the mode ends, as the specification allows.
struct Output {
    pointer: PointerMut,
    size: usize,
    words: Vec<u32>,
    has_overflowed: bool,
}

impl Output {
    fn new(pointer: PointerMut, size: i32) -> Result<Self> {
        let size = natural(size, "the size")?;
        ensure!(size == 0 || pointer.offset() != 0, INVALID_VALUE, "the buffer is null");
        Ok(Self { pointer, size, words: Vec::new(), has_overflowed: false })
    }

    fn push(&mut self, words: impl IntoIterator<Item = u32>) {
        self.words.extend(words);
        self.has_overflowed |= self.words.len() > self.size;
        self.words.truncate(self.size);
    }

    /// Returns the number of words, or `None` if they did not fit.
    fn deliver(&mut self) -> Result<Option<usize>> {
        let (words, has_overflowed) =
            (std::mem::take(&mut self.words), std::mem::take(&mut self.has_overflowed));
        self.pointer.bytes(0..size_of_val(&words[..]))?.copy_from_slice(bytemuck::cast_slice(&words));
        Ok((!has_overflowed).then_some(words.len()))
    }
}

pub struct Select {
    mode: u32,
    selection: Option<Output>,
    names: Vec<u32>,
    /// The least and the greatest depth of the primitives since the names changed.
    hit: Option<[f32; 2]>,
    hits: usize,
    feedback: Option<Output>,
    feedback_type: u32,
    /// Set while the raster position is drawn as a point, which then becomes `point`.
    wants_point: bool,
    point: Option<Captured>,
}

impl Default for Select {
    fn default() -> Self {
        Self {
            mode: RENDER,
            selection: None,
            names: Vec::new(),
            hit: None,
            hits: 0,
            feedback: None,
            feedback_type: GL_2D,
            wants_point: false,
            point: None,
        }
    }
}

// The registry's names for these start with a digit.
const GL_2D: u32 = 0x0600;
const GL_3D: u32 = 0x0601;
const GL_3D_COLOR: u32 = 0x0602;
const GL_3D_COLOR_TEXTURE: u32 = 0x0603;
const GL_4D_COLOR_TEXTURE: u32 = 0x0604;

impl Select {
    /// Whether draws go to [`Select::intercept`] rather than to the framebuffer.
    #[inline]
    pub fn intercepts(&self) -> bool {
        self.mode != RENDER || self.wants_point
    }

    pub fn set_selection_buffer(&mut self, size: i32, pointer: PointerMut) -> Result {
        ensure!(self.mode != SELECT, INVALID_OPERATION, "the selection buffer is in use");
        self.selection = Some(Output::new(pointer, size)?);
        Ok(())
    }

    pub fn set_feedback_buffer(&mut self, size: i32, kind: u32, pointer: PointerMut) -> Result {
        ensure!(self.mode != FEEDBACK, INVALID_OPERATION, "the feedback buffer is in use");
        ensure!(
            (GL_2D..=GL_4D_COLOR_TEXTURE).contains(&kind),
            INVALID_ENUM,
            "{kind:#06x} is not a type of feedback"
        );
        (self.feedback, self.feedback_type) = (Some(Output::new(pointer, size)?), kind);
        Ok(())
    }

    /// Returns the hits or the values of the mode that ends, or -1 if they did not fit.
    pub fn set_mode(&mut self, mode: u32) -> Result<i32> {
        let has_buffer = match mode {
            RENDER => true,
            SELECT => self.selection.is_some(),
            FEEDBACK => self.feedback.is_some(),
            _ => return unknown(mode, "a render mode"),
        };
        ensure!(has_buffer, INVALID_OPERATION, "the mode has not been given a buffer");
        self.record_hit();
        self.names.clear();
        let hits = std::mem::take(&mut self.hits);
        let count = match (std::mem::replace(&mut self.mode, mode), &mut self.selection, &mut self.feedback) {
            (SELECT, Some(output), _) => output.deliver()?.map(|_| hits),
            (FEEDBACK, _, Some(output)) => output.deliver()?,
            _ => Some(0),
        };
        Ok(count.map_or(-1, |count| count as i32))
    }

    fn record_hit(&mut self) {
        let (Some(depths), Some(output)) = (self.hit.take(), &mut self.selection) else { return };
        let [least, greatest] = depths.map(|depth| (f64::from(depth) * f64::from(u32::MAX)).round() as u32);
        output.push([self.names.len() as u32, least, greatest].into_iter().chain(self.names.iter().copied()));
        self.hits += 1;
    }

    /// The name stack, for a change; `None` outside selection, where changes are ignored.
    fn names(&mut self) -> Option<&mut Vec<u32>> {
        self.record_hit();
        (self.mode == SELECT).then_some(&mut self.names)
    }

    pub fn clear_names(&mut self) {
        self.names().map(Vec::clear);
    }

    pub fn push_name(&mut self, name: u32) -> Result {
        let Some(names) = self.names() else { return Ok(()) };
        ensure!(names.len() < MAX_NAMES, STACK_OVERFLOW, "the name stack holds {MAX_NAMES} names");
        names.push(name);
        Ok(())
    }

    pub fn pop_name(&mut self) -> Result {
        ensure!(
            self.names().is_none_or(|names| names.pop().is_some()),
            STACK_UNDERFLOW,
            "the name stack is empty"
        );
        Ok(())
    }

    pub fn load_name(&mut self, name: u32) -> Result {
        let Some(names) = self.names() else { return Ok(()) };
        *names.last_mut().ok_or_else(|| error!(INVALID_OPERATION, "the name stack is empty"))? = name;
        Ok(())
    }

    pub fn pass_through(&mut self, marker: f32) {
        self.feed_back([PASS_THROUGH_TOKEN as f32, marker]);
    }

    fn feed_back(&mut self, values: impl IntoIterator<Item = f32>) {
        if let Some(output) = self.feedback.as_mut().filter(|_| self.mode == FEEDBACK) {
            output.push(values.into_iter().map(f32::to_bits));
        }
    }

    /// Reports a primitive, whose positions are in window coordinates.
    fn report(&mut self, token: u32, vertices: &[Vertex]) {
        if self.mode == SELECT {
            for depth in vertices.iter().map(|vertex| vertex.position[2]) {
                let [least, greatest] = self.hit.unwrap_or([depth; 2]);
                self.hit = Some([least.min(depth), greatest.max(depth)]);
            }
            return;
        }
        let (position, color, texture) = match self.feedback_type {
            GL_2D => (2, 0, 0),
            GL_3D => (3, 0, 0),
            GL_3D_COLOR => (3, 4, 0),
            GL_3D_COLOR_TEXTURE => (3, 4, 4),
            _ => (4, 4, 4),
        };
        self.feed_back(
            [token as f32].into_iter().chain((token == POLYGON_TOKEN).then_some(vertices.len() as f32)),
        );
        for vertex in vertices {
            let parts =
                [&vertex.position[..position], &vertex.color[..color], &vertex.coordinates[0][..texture]];
            self.feed_back(parts.into_iter().flatten().copied());
        }
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        let size = |output: &Option<Output>| output.as_ref().map_or(0, |output| output.size).into();
        Some(match name {
            RENDER_MODE => self.mode.into(),
            NAME_STACK_DEPTH => self.names.len().into(),
            MAX_NAME_STACK_DEPTH => MAX_NAMES.into(),
            SELECTION_BUFFER_SIZE => size(&self.selection),
            FEEDBACK_BUFFER_SIZE => size(&self.feedback),
            FEEDBACK_BUFFER_TYPE => self.feedback_type.into(),
            _ => return None,
        })
    }

    pub fn pointer(&self, name: u32) -> Option<usize> {
        let output = match name {
            SELECTION_BUFFER_POINTER => &self.selection,
            FEEDBACK_BUFFER_POINTER => &self.feedback,
            _ => return None,
        };
        Some(output.as_ref().map_or(0, |output| output.pointer.offset()))
    }
}

impl Select {
    /// Takes the place of a draw.
    pub fn intercept(&mut self, queue: &mut Queue, draw: &Draw<'_>) -> Result {
        let captured = Captured::new(queue, draw)?;
        if self.wants_point {
            self.point = Some(captured);
            return Ok(());
        }
        let (clipper, state) = (Clipper::new(draw.state, captured.clipped), draw.state);
        for (index, mut corners) in captured.primitives().enumerate() {
            match captured.primitive {
                Primitive::Point => {
                    clipper.point(corners[0]).iter().for_each(|&point| self.report(POINT_TOKEN, &[point]))
                }
                Primitive::Line => {
                    clipper.shade(&mut corners, true);
                    let resets = index == 0 || draw.topology == Topology::Lines;
                    let token = if resets { LINE_RESET_TOKEN } else { LINE_TOKEN };
                    clipper.line([corners[0], corners[1]]).iter().for_each(|ends| self.report(token, ends));
                }
                Primitive::Triangle => {
                    let is_front = clipper.faces_front(&corners);
                    if state.cull == Cull::Both
                        || state.cull == if is_front { Cull::Front } else { Cull::Back }
                    {
                        continue;
                    }
                    clipper.shade(&mut corners, is_front);
                    let mode = state.polygons.modes[usize::from(!is_front)];
                    let outer =
                        draw.topology.outer_edges(vertex_count(draw), index as u32, state.provoking_vertex);
                    self.report_triangle(&clipper, &corners, mode, outer);
                }
            }
        }
        Ok(())
    }

    fn report_triangle(&mut self, clipper: &Clipper, corners: &[Vertex], mode: PolygonMode, outer_edges: u8) {
        if mode == PolygonMode::Fill {
            let polygon = clipper.polygon(corners);
            if polygon.len() >= 3 {
                self.report(POLYGON_TOKEN, &polygon);
            }
            return;
        }
        for corner in super::bits(outer_edges) {
            if mode == PolygonMode::Point {
                clipper.point(corners[corner]).iter().for_each(|&point| self.report(POINT_TOKEN, &[point]));
            } else if let Some(ends) = clipper.line([corners[corner], corners[(corner + 1) % 3]]) {
                self.report(if corner == 0 { LINE_RESET_TOKEN } else { LINE_TOKEN }, &ends);
            }
        }
    }
}
