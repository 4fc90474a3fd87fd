//! Frame buffer configurations, and the X visual that stands for each.

use quadrille_gl::{MAX_SURFACE_SIZE, SurfaceColor, SurfaceDepth, SurfaceFormat};
use quadrille_wsi::x11::Visual;

use super::names::*;

/// The X server's own limit.
pub const MAX_SCREENS: usize = 16;
const MAX_PER_SCREEN: usize = 256;

/// libglvnd needs each handle to be an address that only we can have.
static ADDRESSES: [u8; MAX_SCREENS * MAX_PER_SCREEN] = [0; _];

/// A `GLXFBConfig`. It means the same on every connection to one server.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct ConfigHandle(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    pub screen: usize,
    index: usize,
    pub format: SurfaceFormat,
    pub visual: Visual,
}

/// Every format of one colour. The commonest come first, since they get the visuals if there are few.
fn formats(color: SurfaceColor) -> impl Iterator<Item = SurfaceFormat> {
    [(false, false), (true, false), (false, true), (true, true)].into_iter().flat_map(
        move |(multisampled, accumulation)| {
            SurfaceDepth::ALL.into_iter().rev().flat_map(move |depth| {
                [false, true].map(|single_buffered| SurfaceFormat {
                    color,
                    depth,
                    multisampled,
                    single_buffered,
                    accumulation,
                })
            })
        },
    )
}

/// The configs of a screen whose TrueColor visuals are `visuals`, with the root window's first.
///
/// Each config takes a visual of its own while they last. A server without GLX has only a few, and the
/// remaining configs then share the first.
pub fn for_screen(screen: usize, visuals: &[Visual]) -> Vec<Config> {
    use SurfaceColor::*;
    let Some(root) = visuals.first() else { return Vec::new() };
    let opaque: Vec<_> = visuals.iter().filter(|visual| visual.depth == root.depth).collect();
    let translucent: Vec<_> =
        visuals.iter().filter(|visual| visual.has_alpha() && !root.has_alpha()).collect();
    // A program that asks for no colour sizes gets the smallest, which should not be worse than its screen.
    let colors = [Rgba8, Rgb8, Srgb8Alpha8, Srgb8].into_iter().chain((root.depth <= 16).then_some(Rgb565));
    let groups = [(opaque, colors.collect()), (translucent, vec![Rgba8, Srgb8Alpha8])];

    let mut configs = Vec::new();
    for (visuals, colors) in groups.into_iter().filter(|(visuals, _)| !visuals.is_empty()) {
        for (place, format) in colors.into_iter().flat_map(formats).enumerate() {
            let visual = **visuals.get(place).unwrap_or(&visuals[0]);
            configs.push(Config { screen, index: configs.len(), format, visual });
        }
    }
    configs
}

impl Config {
    fn number(&self) -> usize {
        self.screen * MAX_PER_SCREEN + self.index
    }

    pub fn handle(&self) -> ConfigHandle {
        ConfigHandle(ADDRESSES.as_ptr().addr() + self.number())
    }

    pub fn id(&self) -> i32 {
        self.number() as i32 + 1
    }

    /// `None` if there is no such attribute.
    pub fn attribute(&self, name: i32) -> Option<i32> {
        let format = self.format;
        let (color, [depth, stencil]) =
            (format.color.bits().map(i32::from), format.depth.bits().map(i32::from));
        Some(match name {
            FBCONFIG_ID => self.id(),
            SCREEN => self.screen as i32,
            BUFFER_SIZE => color.iter().sum(),
            RED_SIZE..=ALPHA_SIZE => color[(name - RED_SIZE) as usize],
            DEPTH_SIZE => depth,
            STENCIL_SIZE => stencil,
            ACCUM_RED_SIZE..=ACCUM_ALPHA_SIZE => format.accumulation_bits().into(),
            DOUBLEBUFFER => (!format.single_buffered).into(),
            SAMPLE_BUFFERS => format.multisampled.into(),
            SAMPLES => format.samples() as i32,
            FRAMEBUFFER_SRGB_CAPABLE_ARB => (format.color.srgb() == Some(format.color)).into(),
            VISUAL_ID => self.visual.id.cast_signed(),
            X_VISUAL_TYPE => TRUE_COLOR,
            RENDER_TYPE => RGBA_BIT,
            DRAWABLE_TYPE => WINDOW_BIT | PIXMAP_BIT | PBUFFER_BIT,
            CONFIG_CAVEAT | TRANSPARENT_TYPE => NONE,
            MAX_PBUFFER_WIDTH | MAX_PBUFFER_HEIGHT => MAX_SURFACE_SIZE as i32,
            MAX_PBUFFER_PIXELS => (MAX_SURFACE_SIZE * MAX_SURFACE_SIZE) as i32,
            USE_GL | RGBA | X_RENDERABLE => 1,
            LEVEL | STEREO | AUX_BUFFERS | TRANSPARENT_INDEX_VALUE..=TRANSPARENT_ALPHA_VALUE => 0,
            _ => return None,
        })
    }
}
