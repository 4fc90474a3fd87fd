//! Frame buffer configurations, and the rules of `eglChooseConfig` (EGL 1.5, table 3.4).

use std::cmp::Reverse;

use quadrille_gl::{MAX_SURFACE_SIZE, SurfaceColor, SurfaceDepth, SurfaceFormat};

use crate::attributes::{Attributes, one_of};
use crate::display::Display;
use crate::names::*;
use crate::{Error, Handle, Result};

const COLORS: [SurfaceColor; 3] = [SurfaceColor::Rgba8, SurfaceColor::Rgb8, SurfaceColor::Rgb565];
const DEPTHS: [SurfaceDepth; 4] =
    [SurfaceDepth::None, SurfaceDepth::Depth16, SurfaceDepth::Depth24, SurfaceDepth::Depth24Stencil8];
const COUNT: usize = COLORS.len() * DEPTHS.len() * 2;
/// The X protocol's number for the TrueColor class of visuals.
const TRUE_COLOR: i32 = 4;
const DONT_CARE: i32 = -1;

/// One of the configurations, by its index. Every display has the same ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

/// Each attribute, how it selects, and its default.
const CRITERIA: [(i32, Rule, i32); 33] = [
    (BUFFER_SIZE, Rule::AtLeast, 0),
    (RED_SIZE, Rule::AtLeast, 0),
    (GREEN_SIZE, Rule::AtLeast, 0),
    (BLUE_SIZE, Rule::AtLeast, 0),
    (LUMINANCE_SIZE, Rule::AtLeast, 0),
    (ALPHA_SIZE, Rule::AtLeast, 0),
    (ALPHA_MASK_SIZE, Rule::AtLeast, 0),
    (BIND_TO_TEXTURE_RGB, Rule::Exact, DONT_CARE),
    (BIND_TO_TEXTURE_RGBA, Rule::Exact, DONT_CARE),
    (COLOR_BUFFER_TYPE, Rule::Exact, RGB_BUFFER),
    (CONFIG_CAVEAT, Rule::Exact, DONT_CARE),
    (CONFIG_ID, Rule::Exact, DONT_CARE),
    (CONFORMANT, Rule::Mask, 0),
    (DEPTH_SIZE, Rule::AtLeast, 0),
    (LEVEL, Rule::Exact, 0),
    (MATCH_NATIVE_PIXMAP, Rule::Exact, DONT_CARE),
    (MAX_PBUFFER_WIDTH, Rule::Ignored, 0),
    (MAX_PBUFFER_HEIGHT, Rule::Ignored, 0),
    (MAX_PBUFFER_PIXELS, Rule::Ignored, 0),
    (MAX_SWAP_INTERVAL, Rule::Exact, DONT_CARE),
    (MIN_SWAP_INTERVAL, Rule::Exact, DONT_CARE),
    (NATIVE_RENDERABLE, Rule::Exact, DONT_CARE),
    (NATIVE_VISUAL_ID, Rule::Ignored, 0),
    (NATIVE_VISUAL_TYPE, Rule::Exact, DONT_CARE),
    (RENDERABLE_TYPE, Rule::Mask, OPENGL_ES_BIT),
    (SAMPLE_BUFFERS, Rule::AtLeast, 0),
    (SAMPLES, Rule::AtLeast, 0),
    (STENCIL_SIZE, Rule::AtLeast, 0),
    (SURFACE_TYPE, Rule::Mask, WINDOW_BIT),
    (TRANSPARENT_TYPE, Rule::Exact, NONE),
    // No configuration is transparent, and these count only for one that is.
    (TRANSPARENT_RED_VALUE, Rule::Ignored, 0),
    (TRANSPARENT_GREEN_VALUE, Rule::Ignored, 0),
    (TRANSPARENT_BLUE_VALUE, Rule::Ignored, 0),
];

impl Config {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..COUNT).map(Self)
    }

    pub fn from_handle(handle: Handle) -> Result<Self> {
        Self::all().find(|config| config.handle() == handle).ok_or(Error(BAD_CONFIG))
    }

    pub fn handle(self) -> Handle {
        Handle(self.0 + 1)
    }

    pub fn id(self) -> i32 {
        self.0 as i32 + 1
    }

    pub fn format(self) -> SurfaceFormat {
        SurfaceFormat {
            color: COLORS[self.0 / (2 * DEPTHS.len())],
            depth: DEPTHS[self.0 % DEPTHS.len()],
            multisampled: self.0 / DEPTHS.len() % 2 == 1,
            ..SurfaceFormat::default()
        }
    }

    pub fn attribute(self, display: &Display, name: i32) -> Result<i32> {
        let format = self.format();
        let color = format.color.bits().map(i32::from);
        let (depth, stencil) = match format.depth {
            SurfaceDepth::None => (0, 0),
            SurfaceDepth::Depth16 => (16, 0),
            SurfaceDepth::Depth24 => (24, 0),
            SurfaceDepth::Depth24Stencil8 => (24, 8),
        };
        let windows = display.has_windows();
        Ok(match name {
            BUFFER_SIZE => color.iter().sum(),
            RED_SIZE => color[0],
            GREEN_SIZE => color[1],
            BLUE_SIZE => color[2],
            ALPHA_SIZE => color[3],
            DEPTH_SIZE => depth,
            STENCIL_SIZE => stencil,
            SAMPLE_BUFFERS => format.multisampled.into(),
            SAMPLES => 4 * i32::from(format.multisampled),
            CONFIG_ID => self.id(),
            COLOR_BUFFER_TYPE => RGB_BUFFER,
            CONFIG_CAVEAT | TRANSPARENT_TYPE => NONE,
            CONFORMANT | RENDERABLE_TYPE => OPENGL_ES2_BIT | OPENGL_ES3_BIT,
            SURFACE_TYPE => PBUFFER_BIT | SWAP_BEHAVIOR_PRESERVED_BIT | if windows { WINDOW_BIT } else { 0 },
            MAX_PBUFFER_WIDTH | MAX_PBUFFER_HEIGHT => MAX_SURFACE_SIZE as i32,
            MAX_PBUFFER_PIXELS => (MAX_SURFACE_SIZE * MAX_SURFACE_SIZE) as i32,
            NATIVE_VISUAL_ID => display.window_system().map_or(0, |system| system.visual() as i32),
            NATIVE_VISUAL_TYPE if windows => TRUE_COLOR,
            NATIVE_VISUAL_TYPE => NONE,
            // A swap never waits for the screen.
            MIN_SWAP_INTERVAL | MAX_SWAP_INTERVAL => 0,
            LUMINANCE_SIZE | ALPHA_MASK_SIZE | BIND_TO_TEXTURE_RGB | BIND_TO_TEXTURE_RGBA | LEVEL => 0,
            NATIVE_RENDERABLE | TRANSPARENT_RED_VALUE | TRANSPARENT_GREEN_VALUE | TRANSPARENT_BLUE_VALUE => 0,
            _ => return Err(Error(BAD_ATTRIBUTE)),
        })
    }
}

/// The values asked for, in the order of `CRITERIA`.
struct Wanted([i32; CRITERIA.len()]);

impl Wanted {
    fn parse(attributes: impl Attributes) -> Result<Self> {
        let mut wanted = CRITERIA.map(|(_, _, default)| default);
        for (name, value) in attributes {
            let index = CRITERIA.iter().position(|row| row.0 == name).ok_or(Error(BAD_ATTRIBUTE))?;
            wanted[index] = match name {
                BIND_TO_TEXTURE_RGB | BIND_TO_TEXTURE_RGBA | NATIVE_RENDERABLE => {
                    one_of(value, &[DONT_CARE, 0, 1])?
                }
                COLOR_BUFFER_TYPE => one_of(value, &[DONT_CARE, RGB_BUFFER, LUMINANCE_BUFFER])?,
                CONFIG_CAVEAT => one_of(value, &[DONT_CARE, NONE, SLOW_CONFIG, NON_CONFORMANT_CONFIG])?,
                TRANSPARENT_TYPE => one_of(value, &[DONT_CARE, NONE, TRANSPARENT_RGB])?,
                MATCH_NATIVE_PIXMAP if value == NONE as isize => DONT_CARE,
                LEVEL if value == DONT_CARE as isize => return Err(Error(BAD_ATTRIBUTE)),
                _ if CRITERIA[index].1 == Rule::AtLeast && value < -1 => return Err(Error(BAD_ATTRIBUTE)),
                _ => value as i32,
            };
        }
        Ok(Self(wanted))
    }

    fn get(&self, name: i32) -> i32 {
        CRITERIA.iter().zip(self.0).find(|(row, _)| row.0 == name).map_or(DONT_CARE, |(_, value)| value)
    }

    fn accepts(&self, display: &Display, config: Config) -> bool {
        if self.get(CONFIG_ID) != DONT_CARE {
            return self.get(CONFIG_ID) == config.id();
        }
        let windows = self.get(SURFACE_TYPE) & WINDOW_BIT != 0;
        CRITERIA.iter().zip(self.0).all(|(&(name, rule, _), wanted)| {
            if wanted == DONT_CARE || rule == Rule::Ignored || (name == NATIVE_VISUAL_TYPE && !windows) {
                return true;
            }
            config.attribute(display, name).is_ok_and(|value| match rule {
                Rule::AtLeast => value >= wanted,
                Rule::Mask => value & wanted == wanted,
                Rule::Exact | Rule::Ignored => value == wanted,
            })
        })
    }
}

/// The configurations that match, best first.
pub fn choose(display: &Display, attributes: impl Attributes) -> Result<Vec<Config>> {
    let wanted = Wanted::parse(attributes)?;
    let mut configs: Vec<_> = Config::all().filter(|&config| wanted.accepts(display, config)).collect();
    configs.sort_by_cached_key(|config| {
        let value = |name| config.attribute(display, name).unwrap_or(0);
        let channels = [RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE];
        let bits: i32 = channels.into_iter().filter(|&name| wanted.get(name) > 0).map(value).sum();
        (Reverse(bits), [BUFFER_SIZE, SAMPLES, DEPTH_SIZE, STENCIL_SIZE, CONFIG_ID].map(value))
    });
    Ok(configs)
}
