//! The raster state that `glEnable` switches.

use quadrille_types::limits::{MAX_CLIP_DISTANCES, MAX_COLOR_TARGETS};

use super::Raster;
use crate::dispatch::Api;
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::state::Gl;

/// Each capability, and the attribute groups that save it. Its bit is its position here.
const CAPABILITIES: [(u32, u32); 38] = [
    (CLIP_DISTANCE0, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE1, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE2, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE3, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE4, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE5, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE6, ENABLE_BIT | TRANSFORM_BIT),
    (CLIP_DISTANCE7, ENABLE_BIT | TRANSFORM_BIT),
    (DEPTH_TEST, ENABLE_BIT | DEPTH_BUFFER_BIT),
    (CULL_FACE, ENABLE_BIT | POLYGON_BIT),
    (STENCIL_TEST, ENABLE_BIT | STENCIL_BUFFER_BIT),
    (POLYGON_OFFSET_FILL, ENABLE_BIT | POLYGON_BIT),
    (POLYGON_OFFSET_LINE, ENABLE_BIT | POLYGON_BIT),
    (POLYGON_OFFSET_POINT, ENABLE_BIT | POLYGON_BIT),
    (POLYGON_SMOOTH, ENABLE_BIT | POLYGON_BIT),
    (POLYGON_STIPPLE, ENABLE_BIT | POLYGON_BIT),
    (LINE_SMOOTH, ENABLE_BIT | LINE_BIT),
    (LINE_STIPPLE, ENABLE_BIT | LINE_BIT),
    (POINT_SMOOTH, ENABLE_BIT | POINT_BIT),
    (POINT_SPRITE, ENABLE_BIT | POINT_BIT),
    (PROGRAM_POINT_SIZE, ENABLE_BIT),
    (VERTEX_PROGRAM_TWO_SIDE, ENABLE_BIT),
    (DEPTH_CLAMP, ENABLE_BIT | TRANSFORM_BIT),
    (DITHER, ENABLE_BIT | COLOR_BUFFER_BIT),
    (ALPHA_TEST, ENABLE_BIT | COLOR_BUFFER_BIT),
    (COLOR_LOGIC_OP, ENABLE_BIT | COLOR_BUFFER_BIT),
    (INDEX_LOGIC_OP, ENABLE_BIT | COLOR_BUFFER_BIT),
    (FRAMEBUFFER_SRGB, ENABLE_BIT | COLOR_BUFFER_BIT),
    (MULTISAMPLE, ENABLE_BIT | MULTISAMPLE_BIT),
    (SAMPLE_ALPHA_TO_COVERAGE, ENABLE_BIT | MULTISAMPLE_BIT),
    (SAMPLE_ALPHA_TO_ONE, ENABLE_BIT | MULTISAMPLE_BIT),
    (SAMPLE_COVERAGE, ENABLE_BIT | MULTISAMPLE_BIT),
    (SAMPLE_SHADING, ENABLE_BIT | MULTISAMPLE_BIT),
    // Blending is coherent either way.
    (BLEND_ADVANCED_COHERENT_KHR, ENABLE_BIT | COLOR_BUFFER_BIT),
    (SAMPLE_MASK, 0),
    (RASTERIZER_DISCARD, 0),
    (PRIMITIVE_RESTART, 0),
    (PRIMITIVE_RESTART_FIXED_INDEX, 0),
];

const _: () = assert!(MAX_CLIP_DISTANCES == u8::BITS as usize);

/// A set of [`CAPABILITIES`].
#[derive(Clone, Copy)]
pub(super) struct Enabled(u64);

impl Enabled {
    pub fn initial(api: Api) -> Self {
        // What an API cannot switch stays as that API has it.
        let names: &[u32] = match api {
            Api::Es1 => &[DITHER, MULTISAMPLE, FRAMEBUFFER_SRGB],
            Api::Es3 => &[DITHER, MULTISAMPLE, FRAMEBUFFER_SRGB, POINT_SPRITE, PROGRAM_POINT_SIZE],
            Api::Core => &[DITHER, MULTISAMPLE, POINT_SPRITE],
            Api::Compatibility => &[DITHER, MULTISAMPLE],
        };
        let names = names.iter().chain(&[BLEND_ADVANCED_COHERENT_KHR]);
        Self(names.filter_map(|&name| bit(name)).fold(0, |all, bit| all | bit))
    }

    pub fn clip_distances(self) -> u8 {
        self.0 as u8
    }

    /// Takes from `saved` the capabilities of the attribute groups in `mask`.
    pub fn restore(&mut self, saved: Enabled, mask: u32) {
        let rows = CAPABILITIES.iter().enumerate().filter(|(_, (_, groups))| groups & mask != 0);
        let bits = rows.fold(0, |bits, (index, _)| bits | 1 << index);
        self.0 = (self.0 & !bits) | (saved.0 & bits);
    }
}

#[inline(always)]
const fn bit(name: u32) -> Option<u64> {
    // `NV_primitive_restart` has a name of its own for the same switch.
    let name = if name == PRIMITIVE_RESTART_NV { PRIMITIVE_RESTART } else { name };
    let mut index = 0;
    while index < CAPABILITIES.len() {
        if CAPABILITIES[index].0 == name {
            return Some(1 << index);
        }
        index += 1;
    }
    None
}

impl Raster {
    #[inline(always)]
    pub fn has(&self, capability: u32) -> bool {
        bit(capability).is_some_and(|bit| self.enabled.0 & bit != 0)
    }
}

impl Gl {
    /// `None` if the capability is not one of the raster state's.
    pub fn set_raster_capability(&mut self, name: u32, on: bool) -> Option<()> {
        if name == BLEND {
            self.raster_mut().blends.fill(on);
        } else if name == SCISSOR_TEST {
            self.raster_mut().viewports.scissor_tests.fill(on);
        } else {
            let (bit, Enabled(enabled)) = (bit(name)?, &mut self.raster_mut().enabled);
            *enabled = if on { *enabled | bit } else { *enabled & !bit };
        }
        Some(())
    }

    pub fn raster_capability(&self, name: u32) -> Option<bool> {
        match name {
            BLEND => Some(self.raster.blends[0]),
            SCISSOR_TEST => Some(self.raster.viewports.scissor_tests[0]),
            _ => bit(name).map(|bit| self.raster.enabled.0 & bit != 0),
        }
    }

    pub fn indexed_capability(&mut self, name: u32, index: u32) -> Result<&mut bool> {
        match name {
            BLEND => Ok(&mut self.raster_mut().blends[below(index, MAX_COLOR_TARGETS, "the draw buffer")?]),
            SCISSOR_TEST => self.raster_mut().viewports.scissor_test(index),
            _ => unknown(name, "an indexed capability"),
        }
    }
}
