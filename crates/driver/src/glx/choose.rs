//! The rules of `glXChooseFBConfig` and `glXChooseVisual` (GLX 1.4, table 3.4 and section 3.4.2).

use std::cmp::Reverse;
use std::collections::BTreeSet;

use quadrille_gl::log;

use super::config::Config;
use super::names::*;
use crate::boundary::Attributes;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

/// Each attribute, how it selects, and its default.
const CRITERIA: [(i32, Rule, i32); 34] = [
    (FBCONFIG_ID, Rule::Exact, DONT_CARE),
    (BUFFER_SIZE, Rule::AtLeast, 0),
    (LEVEL, Rule::Exact, 0),
    (DOUBLEBUFFER, Rule::Exact, DONT_CARE),
    (STEREO, Rule::Exact, 0),
    (AUX_BUFFERS, Rule::AtLeast, 0),
    (RED_SIZE, Rule::AtLeast, 0),
    (GREEN_SIZE, Rule::AtLeast, 0),
    (BLUE_SIZE, Rule::AtLeast, 0),
    (ALPHA_SIZE, Rule::AtLeast, 0),
    (DEPTH_SIZE, Rule::AtLeast, 0),
    (STENCIL_SIZE, Rule::AtLeast, 0),
    (ACCUM_RED_SIZE, Rule::AtLeast, 0),
    (ACCUM_GREEN_SIZE, Rule::AtLeast, 0),
    (ACCUM_BLUE_SIZE, Rule::AtLeast, 0),
    (ACCUM_ALPHA_SIZE, Rule::AtLeast, 0),
    (SAMPLE_BUFFERS, Rule::AtLeast, 0),
    (SAMPLES, Rule::AtLeast, 0),
    (RENDER_TYPE, Rule::Mask, RGBA_BIT),
    (DRAWABLE_TYPE, Rule::Mask, WINDOW_BIT),
    (X_RENDERABLE, Rule::Exact, DONT_CARE),
    (X_VISUAL_TYPE, Rule::Exact, DONT_CARE),
    (CONFIG_CAVEAT, Rule::Exact, DONT_CARE),
    (FRAMEBUFFER_SRGB_CAPABLE_ARB, Rule::Exact, DONT_CARE),
    (TRANSPARENT_TYPE, Rule::Exact, NONE),
    // No config is transparent, and these count only for one that is.
    (TRANSPARENT_INDEX_VALUE, Rule::Ignored, 0),
    (TRANSPARENT_RED_VALUE, Rule::Ignored, 0),
    (TRANSPARENT_GREEN_VALUE, Rule::Ignored, 0),
    (TRANSPARENT_BLUE_VALUE, Rule::Ignored, 0),
    (TRANSPARENT_ALPHA_VALUE, Rule::Ignored, 0),
    (MAX_PBUFFER_WIDTH, Rule::Ignored, 0),
    (MAX_PBUFFER_HEIGHT, Rule::Ignored, 0),
    (MAX_PBUFFER_PIXELS, Rule::Ignored, 0),
    (VISUAL_ID, Rule::Ignored, 0),
];

/// The values asked for, in the order of `CRITERIA`.
pub struct Wanted([i32; CRITERIA.len()]);

impl Wanted {
    /// `None` if an attribute is unknown.
    pub fn parse(attributes: impl Attributes) -> Option<Self> {
        let mut wanted = CRITERIA.map(|(_, _, default)| default);
        for (name, value) in attributes {
            match CRITERIA.iter().position(|row| row.0 == name) {
                Some(index) => wanted[index] = value as i32,
                // Programs pass these on from lists that were written for `glXChooseVisual`.
                None if matches!(name, USE_GL | RGBA) => {}
                None => {
                    log!("choosing a GLX config: {name:#06x} is not an attribute that Quadrille knows");
                    return None;
                }
            }
        }
        Some(Self(wanted))
    }

    /// Reads the list of `glXChooseVisual`, in which a boolean attribute has no value and is false if absent.
    ///
    /// # Safety
    /// `list` is null, or valid up to its `None`.
    pub unsafe fn parse_for_visual(mut list: *const i32) -> Option<Self> {
        let mut next = || {
            // SAFETY: the loop below stops at the list's end.
            let word = unsafe { list.as_ref().copied() };
            list = list.wrapping_add(word.map_or(0, |_| 1));
            word.unwrap_or(0)
        };
        let mut pairs = vec![(DOUBLEBUFFER, 0), (RENDER_TYPE, COLOR_INDEX_BIT)];
        loop {
            pairs.push(match next() {
                0 => return Self::parse(pairs.into_iter().map(|(name, value)| (name, value as isize))),
                RGBA => (RENDER_TYPE, RGBA_BIT),
                name @ (USE_GL | DOUBLEBUFFER | STEREO) => (name, 1),
                name => (name, next()),
            });
        }
    }

    fn get(&self, name: i32) -> i32 {
        CRITERIA.iter().zip(self.0).find(|(row, _)| row.0 == name).map_or(DONT_CARE, |(_, value)| value)
    }

    /// The first attribute that rules `config` out.
    fn objection(&self, config: &Config) -> Option<i32> {
        if self.get(FBCONFIG_ID) != DONT_CARE {
            return (self.get(FBCONFIG_ID) != config.id()).then_some(FBCONFIG_ID);
        }
        let is_met = |name, rule, wanted| {
            let value = config.attribute(name).unwrap_or(0);
            match rule {
                _ if wanted == DONT_CARE => true,
                Rule::AtLeast => value >= wanted,
                Rule::Exact => value == wanted,
                Rule::Mask => value & wanted == wanted,
                Rule::Ignored => true,
            }
        };
        let mut criteria = CRITERIA.iter().zip(self.0);
        criteria.find(|&(&(name, rule, _), wanted)| !is_met(name, rule, wanted)).map(|(row, _)| row.0)
    }

    /// The configs that match, best first.
    pub fn choose(&self, all: &[Config]) -> Vec<Config> {
        let mut configs: Vec<_> =
            all.iter().copied().filter(|config| self.objection(config).is_none()).collect();
        if configs.is_empty() {
            let names: BTreeSet<_> = all.iter().filter_map(|config| self.objection(config)).collect();
            let unmet: Vec<_> =
                names.iter().map(|&name| format!("{name:#06x} = {:#x}", self.get(name))).collect();
            log!("choosing a GLX config: none has all of the attributes {}", unmet.join(", "));
        }
        configs.sort_by_cached_key(|config| {
            let value = |name| config.attribute(name).unwrap_or(0);
            let asked_bits =
                |first: i32| (first..first + 4).filter(|&name| self.get(name) > 0).map(value).sum::<i32>();
            // The largest depth buffer is best, unless none was asked for.
            let depth = if self.get(DEPTH_SIZE) > 0 { -value(DEPTH_SIZE) } else { value(DEPTH_SIZE) };
            (
                Reverse(asked_bits(RED_SIZE)),
                [BUFFER_SIZE, DOUBLEBUFFER, SAMPLES].map(value),
                (depth, value(STENCIL_SIZE), Reverse(asked_bits(ACCUM_RED_SIZE))),
                config.id(),
            )
        });
        configs
    }
}

#[cfg(test)]
mod tests {
    use quadrille_gl::{SurfaceColor, SurfaceDepth, SurfaceFormat};
    use quadrille_wsi::x11::Visual;

    use super::super::config::for_screen;
    use super::*;

    fn configs() -> Vec<Config> {
        for_screen(
            0,
            &[Visual { id: 33, depth: 24 }, Visual { id: 34, depth: 24 }, Visual { id: 64, depth: 32 }],
        )
    }

    fn best_visual(list: &[i32]) -> Option<SurfaceFormat> {
        let list = [list, &[0]].concat();
        // SAFETY: the list ends in `None`.
        let wanted = unsafe { Wanted::parse_for_visual(list.as_ptr()) }?;
        wanted.choose(&configs()).first().map(|config| config.format)
    }

    #[test]
    fn a_visual_has_what_was_asked_for_and_no_more() {
        let plain =
            SurfaceFormat { color: SurfaceColor::Rgb8, depth: SurfaceDepth::None, ..Default::default() };
        assert_eq!(best_visual(&[RGBA]), Some(SurfaceFormat { single_buffered: true, ..plain }));
        assert_eq!(
            best_visual(&[RGBA, DOUBLEBUFFER, DEPTH_SIZE, 1]),
            Some(SurfaceFormat { depth: SurfaceDepth::Depth24, ..plain })
        );
        assert_eq!(
            best_visual(&[DOUBLEBUFFER, ACCUM_RED_SIZE, 1, ALPHA_SIZE, 1, RGBA]),
            Some(SurfaceFormat { color: SurfaceColor::Rgba8, accumulation: true, ..plain })
        );
    }

    #[test]
    fn colour_index_stereo_and_unknown_attributes_find_nothing() {
        assert_eq!([&[DOUBLEBUFFER][..], &[RGBA, STEREO], &[RGBA, 0x7777, 1]].map(best_visual), [None; 3]);
    }

    #[test]
    fn a_window_with_alpha_is_opaque_unless_the_program_looks_further() {
        let chosen = Wanted::parse([(ALPHA_SIZE, 8)].into_iter()).unwrap().choose(&configs());
        assert_eq!(chosen[0].visual.depth, 24);
        assert!(chosen.iter().any(|config| config.visual.id == 64));
    }

    #[test]
    fn the_root_visual_has_every_common_buffer() {
        assert_eq!((configs()[0].visual.id, configs()[0].format), (33, SurfaceFormat::default()));
    }
}
