//! Frame buffer configurations, and the rules of `eglChooseConfig` (EGL 1.5, table 3.4).

use std::cmp::Reverse;
use std::collections::BTreeSet;

use quadrille_gl::{Api, MAX_SURFACE_SIZE, SurfaceColor, SurfaceDepth, SurfaceFormat, log};

use super::error::{Error, Result, one_of};
use super::handle::Handle;
use super::names::*;
use super::native::NativeDisplay;
use super::platform::NativeKind;
use crate::boundary::Attributes;

/// The configs come in groups, each with every depth buffer, and with one sample or four.
const GROUPS: [(SurfaceColor, Variant); 7] = [
    (SurfaceColor::Rgba8, Variant::Plain),
    (SurfaceColor::Rgb8, Variant::Plain),
    (SurfaceColor::Rgb565, Variant::Plain),
    (SurfaceColor::Rgba8, Variant::NoTexture),
    (SurfaceColor::Rgb8, Variant::NoTexture),
    (SurfaceColor::Rgb565, Variant::NoTexture),
    (SurfaceColor::Rgba8, Variant::AlphaVisual),
];
const PER_GROUP: usize = 2 * SurfaceDepth::ALL.len();
/// The X protocol's number for the TrueColor class of visuals.
const TRUE_COLOR: i32 = 4;
const DONT_CARE: i32 = -1;

/// The later ones lose every tie, so a program gets them only by asking.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variant {
    Plain,
    /// For a program that insists on `EGL_FALSE` for binding to a texture.
    NoTexture,
    /// A compositing manager blends its windows by their alpha.
    AlphaVisual,
}

/// One of the configurations, by its index.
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
    // A swap converts to any pixmap's format, so `choose` only checks that it exists.
    (MATCH_NATIVE_PIXMAP, Rule::Ignored, DONT_CARE),
    (MAX_PBUFFER_WIDTH, Rule::Ignored, 0),
    (MAX_PBUFFER_HEIGHT, Rule::Ignored, 0),
    (MAX_PBUFFER_PIXELS, Rule::Ignored, 0),
    (MAX_SWAP_INTERVAL, Rule::Exact, DONT_CARE),
    (MIN_SWAP_INTERVAL, Rule::Exact, DONT_CARE),
    (NATIVE_RENDERABLE, Rule::Exact, DONT_CARE),
    (NATIVE_VISUAL_ID, Rule::Ignored, 0),
    (NATIVE_VISUAL_TYPE, Rule::Exact, DONT_CARE),
    // The default is ES 1, but programs that leave it out, as GTK 4.8 does, mean that they do not care.
    (RENDERABLE_TYPE, Rule::Mask, 0),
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
    pub fn all(display: &NativeDisplay) -> impl Iterator<Item = Self> + use<> {
        let has_alpha_visual = display.has_alpha_visual();
        (0..GROUPS.len() * PER_GROUP).map(Self).filter(move |config| match GROUPS[config.0 / PER_GROUP].1 {
            Variant::Plain => true,
            // The plain ones with four samples bind to no texture either.
            Variant::NoTexture => !config.format().multisampled,
            Variant::AlphaVisual => has_alpha_visual,
        })
    }

    pub fn find(display: &NativeDisplay, handle: Handle) -> Result<Self> {
        let found = Self::all(display).find(|config| config.handle() == handle);
        found.ok_or_else(|| Error::new(BAD_CONFIG, "the display has no such config"))
    }

    pub fn handle(self) -> Handle {
        Handle(self.0 + 1)
    }

    pub fn id(self) -> i32 {
        self.0 as i32 + 1
    }

    pub fn format(self) -> SurfaceFormat {
        SurfaceFormat {
            color: GROUPS[self.0 / PER_GROUP].0,
            depth: SurfaceDepth::ALL[self.0 % SurfaceDepth::ALL.len()],
            multisampled: self.0 % PER_GROUP >= SurfaceDepth::ALL.len(),
            ..SurfaceFormat::default()
        }
    }

    fn has_alpha_visual(self) -> bool {
        GROUPS[self.0 / PER_GROUP].1 == Variant::AlphaVisual
    }

    /// A texture cannot hide the buffer's alpha, nor have its samples.
    pub fn binds_to(self, texture_format: i32) -> bool {
        let format = self.format();
        let fits = texture_format == TEXTURE_RGBA || format.color.bits()[3] == 0;
        fits && !format.multisampled && GROUPS[self.0 / PER_GROUP].1 == Variant::Plain
    }

    pub fn attribute(self, display: &NativeDisplay, name: i32) -> Result<i32> {
        let format = self.format();
        let (color, [depth, stencil]) =
            (format.color.bits().map(i32::from), format.depth.bits().map(i32::from));
        let bit_if = |kind, bit| if display.has(kind) { bit } else { 0 };
        Ok(match name {
            BUFFER_SIZE => color.iter().sum(),
            RED_SIZE => color[0],
            GREEN_SIZE => color[1],
            BLUE_SIZE => color[2],
            ALPHA_SIZE => color[3],
            DEPTH_SIZE => depth,
            STENCIL_SIZE => stencil,
            SAMPLE_BUFFERS => format.multisampled.into(),
            SAMPLES => format.samples() as i32,
            CONFIG_ID => self.id(),
            COLOR_BUFFER_TYPE => RGB_BUFFER,
            CONFIG_CAVEAT | TRANSPARENT_TYPE => NONE,
            CONFORMANT | RENDERABLE_TYPE => Api::offered().iter().fold(0, |bits, &api| bits | api_bits(api)),
            SURFACE_TYPE => {
                let natives = bit_if(NativeKind::Window, WINDOW_BIT) | bit_if(NativeKind::Pixmap, PIXMAP_BIT);
                natives | PBUFFER_BIT | SWAP_BEHAVIOR_PRESERVED_BIT
            }
            MAX_PBUFFER_WIDTH | MAX_PBUFFER_HEIGHT => MAX_SURFACE_SIZE as i32,
            MAX_PBUFFER_PIXELS => (MAX_SURFACE_SIZE * MAX_SURFACE_SIZE) as i32,
            NATIVE_VISUAL_ID => display.visual(self.has_alpha_visual()).unwrap_or(0) as i32,
            NATIVE_VISUAL_TYPE if display.has(NativeKind::Pixmap) => TRUE_COLOR,
            NATIVE_VISUAL_TYPE => NONE,
            // Only a Wayland compositor says when it wants the next frame.
            MAX_SWAP_INTERVAL => display.platform.is_wayland().into(),
            MIN_SWAP_INTERVAL => 0,
            BIND_TO_TEXTURE_RGB => self.binds_to(TEXTURE_RGB).into(),
            BIND_TO_TEXTURE_RGBA => self.binds_to(TEXTURE_RGBA).into(),
            LUMINANCE_SIZE | ALPHA_MASK_SIZE | LEVEL => 0,
            NATIVE_RENDERABLE | TRANSPARENT_RED_VALUE | TRANSPARENT_GREEN_VALUE | TRANSPARENT_BLUE_VALUE => 0,
            _ => return Err(Error::unknown_attribute(name)),
        })
    }
}

fn api_bits(api: Api) -> i32 {
    match api {
        Api::Es1 => OPENGL_ES_BIT,
        Api::Es3 => OPENGL_ES2_BIT | OPENGL_ES3_BIT,
        Api::Core | Api::Compatibility => OPENGL_BIT,
    }
}

/// The values asked for, in the order of `CRITERIA`.
struct Wanted([i32; CRITERIA.len()]);

impl Wanted {
    fn parse(attributes: impl Attributes) -> Result<Self> {
        let mut wanted = CRITERIA.map(|(_, _, default)| default);
        for (name, value) in attributes {
            let index = CRITERIA
                .iter()
                .position(|row| row.0 == name)
                .ok_or_else(|| Error::unknown_attribute(name))?;
            wanted[index] = match name {
                BIND_TO_TEXTURE_RGB | BIND_TO_TEXTURE_RGBA | NATIVE_RENDERABLE => {
                    one_of(value, &[DONT_CARE, 0, 1])?
                }
                COLOR_BUFFER_TYPE => one_of(value, &[DONT_CARE, RGB_BUFFER, LUMINANCE_BUFFER])?,
                CONFIG_CAVEAT => one_of(value, &[DONT_CARE, NONE, SLOW_CONFIG, NON_CONFORMANT_CONFIG])?,
                TRANSPARENT_TYPE => one_of(value, &[DONT_CARE, NONE, TRANSPARENT_RGB])?,
                MATCH_NATIVE_PIXMAP if value == NONE as isize => DONT_CARE,
                LEVEL if value == DONT_CARE as isize => {
                    return Err(Error::new(BAD_ATTRIBUTE, "the level must be given"));
                }
                _ if CRITERIA[index].1 == Rule::AtLeast && value < -1 => {
                    return Err(Error::new(BAD_ATTRIBUTE, "a size is negative"));
                }
                _ => value as i32,
            };
        }
        Ok(Self(wanted))
    }

    fn get(&self, name: i32) -> i32 {
        CRITERIA.iter().zip(self.0).find(|(row, _)| row.0 == name).map_or(DONT_CARE, |(_, value)| value)
    }

    /// The first attribute that rules `config` out.
    fn objection(&self, display: &NativeDisplay, config: Config) -> Option<i32> {
        if self.get(CONFIG_ID) != DONT_CARE {
            return (self.get(CONFIG_ID) != config.id()).then_some(CONFIG_ID);
        }
        let windows = self.get(SURFACE_TYPE) & WINDOW_BIT != 0;
        let is_met = |name, rule, wanted| {
            if wanted == DONT_CARE || rule == Rule::Ignored || (name == NATIVE_VISUAL_TYPE && !windows) {
                return true;
            }
            config.attribute(display, name).is_ok_and(|value| match rule {
                Rule::AtLeast => value >= wanted,
                Rule::Mask => value & wanted == wanted,
                Rule::Exact | Rule::Ignored => value == wanted,
            })
        };
        let mut criteria = CRITERIA.iter().zip(self.0);
        criteria.find(|&(&(name, rule, _), wanted)| !is_met(name, rule, wanted)).map(|(row, _)| row.0)
    }
}

/// The configurations that match, best first.
pub fn choose(display: &NativeDisplay, attributes: impl Attributes) -> Result<Vec<Config>> {
    let wanted = Wanted::parse(attributes)?;
    let pixmap = wanted.get(MATCH_NATIVE_PIXMAP);
    if pixmap != DONT_CARE {
        // SAFETY: a pixmap is a number on every platform.
        unsafe { display.open(NativeKind::Pixmap, pixmap as usize, false) }?;
    }
    let objection = |config| wanted.objection(display, config);
    let mut configs: Vec<_> = Config::all(display).filter(|&config| objection(config).is_none()).collect();
    if configs.is_empty() {
        let names: BTreeSet<_> = Config::all(display).filter_map(objection).collect();
        let unmet: Vec<_> =
            names.iter().map(|&name| format!("{name:#06x} = {:#x}", wanted.get(name))).collect();
        log!("eglChooseConfig: no config has all of the attributes {}", unmet.join(", "));
    }
    configs.sort_by_cached_key(|config| {
        let value = |name| config.attribute(display, name).unwrap_or(0);
        let channels = [RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE];
        let bits: i32 = channels.into_iter().filter(|&name| wanted.get(name) > 0).map(value).sum();
        (Reverse(bits), [BUFFER_SIZE, SAMPLES, DEPTH_SIZE, STENCIL_SIZE, CONFIG_ID].map(value))
    });
    Ok(configs)
}
