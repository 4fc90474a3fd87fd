//! Draws a rectangle of pixels as a quad for each run of like pixels, through the present fragment stage.

use std::mem::replace;
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use quadrille_glsl::{Stage, Stages};
use quadrille_runtime::{Attribute, AttributeArray, Device, Draw, DrawNumbers, Elements};
use quadrille_types::limits::{MAX_ATTRIBUTES, MAX_IMAGE_SIZE};
use quadrille_types::{ClipDepth, Clipping, Rect, State, Topology};

use super::placement::Placement;
use crate::compat::immediate::{Traits, packed_array};
use crate::compat::{Changes, Vec4, slot};
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::program::{Executable, InUse, Mirror};
use crate::state::Gl;
use crate::translate::draw::{Dirty, Geometry};

/// A large rectangle is drawn in parts of this many vertices.
const MAX_VERTICES: usize = 1 << 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec4,
    color: Vec4,
}

/// The last user's program that pixels were drawn with, and its fragment stage as a program of its own.
#[derive(Default)]
pub struct FragmentStage(Option<(Weak<Executable>, Arc<Executable>)>);

impl FragmentStage {
    /// With the uniforms' present values.
    fn of(&mut self, device: &Device, whole: &Arc<Executable>) -> Result<Arc<Executable>> {
        let alone = match self.0.take().filter(|(known, _)| known.as_ptr() == Arc::as_ptr(whole)) {
            Some((_, alone)) => alone,
            None => {
                let linked = whole.linked().only(Stage::Fragment);
                let linked =
                    linked.map_err(|_| error!(INVALID_OPERATION, "the fragment shader cannot run alone"))?;
                Arc::new(Executable::new(device.program(Arc::new(linked))?))
            }
        };
        Mirror::new(whole.linked(), alone.linked(), Stages::FRAGMENT).copy(whole, &alone);
        Ok(self.0.insert((Arc::downgrade(whole), alone)).1.clone())
    }
}

/// The viewport's side is a power of two, so that whole window coordinates are exact in clip space.
fn corner(x: u32, y: u32, (color, depth): (Vec4, f32)) -> Vertex {
    let [x, y] = [x, y].map(|coordinate| coordinate as f32 / (MAX_IMAGE_SIZE / 2) as f32 - 1.0);
    Vertex { position: [x, y, depth.clamp(0.0, 1.0), 1.0], color }
}

impl Gl {
    /// The state of spans, in place of that of primitives.
    pub(in crate::compat) fn span_state(&mut self) -> State {
        State {
            viewport: Rect::sized(MAX_IMAGE_SIZE, MAX_IMAGE_SIZE),
            clipping: Clipping { distances: 0, depth: ClipDepth::ZeroToOne, ..Clipping::default() },
            ..self.fragment_state()
        }
    }

    /// Whether a fragment's colour is that of its pixel.
    pub(super) fn shades_plainly(&self) -> bool {
        let compat = &self.compat;
        self.is_fixed(Stage::Fragment)
            && !(compat.fog.enabled || compat.fog.color_sum)
            && compat.texturing.iter().all(|unit| unit.enabled_target().is_none())
    }

    /// `fragment` gives the colour and the depth of the pixel at an index, unless it is to be left out.
    pub(super) fn draw_spans(
        &mut self,
        placement: &Placement,
        fragment: impl Fn(usize) -> Option<(Vec4, f32)>,
    ) -> Result {
        let (width, mut vertices) = (placement.extent.width, Vec::new());
        for row in 0..placement.extent.height {
            let ys = placement.cover(1, row..row + 1);
            let at = |column: u32| fragment(row as usize * width as usize + column as usize);
            let mut start = if ys.is_empty() { width } else { 0 };
            while start < width {
                let value = at(start);
                let end = (start + 1..width).find(|&column| at(column) != value).unwrap_or(width);
                let xs = placement.cover(0, start..end);
                if let Some(value) = value.filter(|_| !xs.is_empty()) {
                    let corners =
                        [(xs.start, ys.start), (xs.end, ys.start), (xs.end, ys.end), (xs.start, ys.end)];
                    vertices.extend(corners.map(|(x, y)| corner(x, y, value)));
                }
                start = end;
            }
            if vertices.len() >= MAX_VERTICES {
                self.draw_in_window(&vertices)?;
                vertices.clear();
            }
        }
        if vertices.is_empty() { Ok(()) } else { self.draw_in_window(&vertices) }
    }

    /// Puts a stage that only passes values on in place of all that works on vertices.
    fn draw_in_window(&mut self, vertices: &[Vertex]) -> Result {
        self.choose_shaders()?;
        let shading =
            self.program.as_ref().filter(|user| user.executable.linked().stage(Stage::Fragment).is_some());
        let stand_in = shading.map(|user| -> Result<_> {
            let executable = self.compat.pixels.fragment_stage.of(self.queue.device(), &user.executable)?;
            Ok(InUse { name: user.name, executable })
        });
        let stand_in = stand_in.transpose()?;
        let in_use = replace(&mut self.program, stand_in);
        self.set_drawing_spans(true);
        let outcome = self.submit_spans(vertices);
        self.set_drawing_spans(false);
        self.program = in_use;
        outcome
    }

    fn set_drawing_spans(&mut self, on: bool) {
        self.compat.draws_spans = on;
        self.compat.stream = on.then_some(Traits { varying: u64::from(u32::MAX), projective: u8::MAX });
        self.compat.changes |= Changes::KEY;
        self.dirty.mark(Dirty::PROGRAM | Dirty::RASTER);
    }

    fn submit_spans(&mut self, vertices: &[Vertex]) -> Result {
        let position = &self.compat.raster_position;
        let constant = |value: Vec4| Attribute::Constant(value.map(f32::to_bits));
        let array = |offset| {
            Attribute::Array(AttributeArray { offset, stride: size_of::<Vertex>(), ..packed_array() })
        };
        let attributes: [_; MAX_ATTRIBUTES] = std::array::from_fn(|location| match location {
            slot::POSITION => array(0),
            slot::COLOR => array(size_of::<Vec4>()),
            slot::SECONDARY_COLOR => constant(position.secondary_color),
            slot::FOG_COORD => constant([position.distance; 4]),
            slot::TEX_COORD.. => constant(position.coordinates[location - slot::TEX_COORD]),
            _ => Attribute::default(),
        });
        self.translate_without_arrays()?;
        let geometry = Geometry {
            attributes: &attributes,
            client_arrays: &[bytemuck::cast_slice(vertices); MAX_ATTRIBUTES],
            topology: Topology::Quads,
            elements: Elements::Range { first: 0, count: vertices.len() as u32 },
            instances: 1,
            numbers: DrawNumbers::default(),
        };
        self.translated.with_draw(&geometry, |draw| Ok(self.queue.draw(&Draw { viewports: &[], ..*draw })?))
    }
}
