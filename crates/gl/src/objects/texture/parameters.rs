//! The parameters of textures and samplers.

use quadrille_types::limits::MAX_ANISOTROPY;
use quadrille_types::{Compare, Filter, SamplerState, Swizzle, Wrap};

use super::kind::Kind;
use super::levels::Texture;
use crate::Api;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::{Selector, Shared};
use crate::state::Gl;
use crate::state::value::{Value, Values};
use crate::translate::enums::Named;

/// The value that a call gives a parameter.
#[derive(Clone, Copy)]
pub enum Given {
    Scalar(Value),
    Floats([f32; 4]),
    /// As a colour, they are fractions.
    Integers([i32; 4]),
    /// As a colour, they stay integers.
    Unconverted([u32; 4]),
}

impl Given {
    /// Whether the vector form of a parameter has four values, rather than one.
    pub fn has_four(name: u32) -> bool {
        matches!(name, TEXTURE_BORDER_COLOR | TEXTURE_SWIZZLE_RGBA)
    }

    fn at(self, index: usize) -> Value {
        match self {
            Given::Scalar(value) => value,
            Given::Floats(values) => values[index].into(),
            Given::Integers(values) => values[index].into(),
            Given::Unconverted(values) => values[index].cast_signed().into(),
        }
    }

    /// A value that is an enumerant.
    fn name_at(self, index: usize) -> u32 {
        self.at(index).get::<i32>() as u32
    }

    fn color(self) -> Result<[u32; 4]> {
        let fraction = |value: i32| ((f64::from(value) / f64::from(i32::MAX)) as f32).max(-1.0);
        match self {
            Given::Scalar(_) => Err(error!(INVALID_ENUM, "the border colour has four values")),
            Given::Floats(values) => Ok(values.map(f32::to_bits)),
            Given::Integers(values) => Ok(values.map(fraction).map(f32::to_bits)),
            Given::Unconverted(values) => Ok(values),
        }
    }
}

/// What a sampler object holds, and a texture holds for when no sampler is bound.
#[derive(Clone, Copy, PartialEq)]
pub struct Sampling {
    /// Without the comparison, which applies to depth formats only.
    pub state: SamplerState,
    pub compares: bool,
    pub comparison: Compare,
    pub decodes_srgb: bool,
}

impl Default for Sampling {
    fn default() -> Self {
        let state =
            SamplerState { minify: Filter::Nearest, mipmap: Some(Filter::Linear), ..SamplerState::default() };
        Self { state, compares: false, comparison: Compare::LessEqual, decodes_srgb: true }
    }
}

fn parse_wrap(api: Api, name: u32) -> Result<Wrap> {
    match name {
        CLAMP_TO_BORDER if api != Api::Es1 => Ok(Wrap::ClampToBorder),
        MIRROR_CLAMP_TO_EDGE if api != Api::Es1 => Ok(Wrap::MirrorClampToEdge),
        CLAMP if api == Api::Compatibility => Ok(Wrap::Clamp),
        _ => Wrap::parse(name),
    }
}

fn wrap_name(wrap: Wrap) -> u32 {
    match wrap {
        Wrap::ClampToBorder => CLAMP_TO_BORDER,
        Wrap::MirrorClampToEdge => MIRROR_CLAMP_TO_EDGE,
        Wrap::Clamp => CLAMP,
        _ => wrap.name(),
    }
}

impl Sampling {
    fn set(&mut self, api: Api, name: u32, given: Given) -> Result {
        let (state, value, word) = (&mut self.state, given.at(0), given.name_at(0));
        match name {
            TEXTURE_MIN_FILTER => (state.minify, state.mipmap) = Named::parse(word)?,
            TEXTURE_MAG_FILTER => state.magnify = Named::parse(word)?,
            TEXTURE_WRAP_S => state.wrap[0] = parse_wrap(api, word)?,
            TEXTURE_WRAP_T => state.wrap[1] = parse_wrap(api, word)?,
            TEXTURE_WRAP_R => state.wrap[2] = parse_wrap(api, word)?,
            TEXTURE_MIN_LOD => state.min_lod = value.get(),
            TEXTURE_MAX_LOD => state.max_lod = value.get(),
            TEXTURE_LOD_BIAS if api.is_desktop() => state.lod_bias = value.get(),
            TEXTURE_BORDER_COLOR => state.border = given.color()?,
            TEXTURE_COMPARE_FUNC => self.comparison = Named::parse(word)?,
            TEXTURE_COMPARE_MODE if matches!(word, NONE | COMPARE_REF_TO_TEXTURE) => {
                self.compares = word != NONE
            }
            TEXTURE_SRGB_DECODE_EXT if matches!(word, DECODE_EXT | SKIP_DECODE_EXT) => {
                self.decodes_srgb = word == DECODE_EXT
            }
            TEXTURE_COMPARE_MODE | TEXTURE_SRGB_DECODE_EXT => {
                return unknown(word, "a mode of this parameter");
            }
            TEXTURE_MAX_ANISOTROPY_EXT => {
                ensure!(value.get::<f32>() >= 1.0, INVALID_VALUE, "the anisotropy must be at least 1");
                state.max_anisotropy = value.get::<f32>().min(MAX_ANISOTROPY as f32);
            }
            _ => return unknown(name, "a parameter that can be set here"),
        }
        Ok(())
    }

    /// With `unconverted`, the border colour is taken to hold integers.
    fn get(&self, api: Api, name: u32, unconverted: bool) -> Result<Values> {
        let state = &self.state;
        Ok(match name {
            TEXTURE_MIN_FILTER => (state.minify, state.mipmap).name().into(),
            TEXTURE_MAG_FILTER => state.magnify.name().into(),
            TEXTURE_WRAP_S => wrap_name(state.wrap[0]).into(),
            TEXTURE_WRAP_T => wrap_name(state.wrap[1]).into(),
            TEXTURE_WRAP_R => wrap_name(state.wrap[2]).into(),
            TEXTURE_MIN_LOD => state.min_lod.into(),
            TEXTURE_MAX_LOD => state.max_lod.into(),
            TEXTURE_COMPARE_FUNC => self.comparison.name().into(),
            TEXTURE_COMPARE_MODE => if self.compares { COMPARE_REF_TO_TEXTURE } else { NONE }.into(),
            TEXTURE_MAX_ANISOTROPY_EXT => state.max_anisotropy.into(),
            TEXTURE_LOD_BIAS if api.is_desktop() => state.lod_bias.into(),
            TEXTURE_BORDER_COLOR if unconverted => Values::of(state.border.map(Value::Mask)),
            TEXTURE_BORDER_COLOR => Values::of(state.border.map(f32::from_bits).map(Value::Normalized)),
            TEXTURE_SRGB_DECODE_EXT => if self.decodes_srgb { DECODE_EXT } else { SKIP_DECODE_EXT }.into(),
            _ => return unknown(name, "a parameter of this object"),
        })
    }
}

/// All that `glTexParameter*` sets.
#[derive(Clone, Copy, PartialEq)]
pub struct Parameters {
    pub sampling: Sampling,
    pub base_level: u32,
    pub max_level: u32,
    pub swizzle: [Swizzle; 4],
    /// The base format that a depth reads as in the compatibility profile.
    pub depth_mode: u32,
    /// Whether shaders read the stencil of an image that also has a depth.
    pub reads_stencil: bool,
    pub generates_mipmaps: bool,
    pub priority: f32,
}

impl Parameters {
    pub fn new(kind: Kind) -> Self {
        let mut sampling = Sampling::default();
        if kind == Kind::Rectangle || kind.is_multisample() {
            sampling.state = SamplerState { wrap: [Wrap::ClampToEdge; 3], ..SamplerState::default() };
        }
        if kind.is_multisample() {
            (sampling.state.magnify, sampling.state.minify) = (Filter::Nearest, Filter::Nearest);
        }
        Self {
            sampling,
            base_level: 0,
            max_level: 1000,
            swizzle: Swizzle::IDENTITY,
            depth_mode: LUMINANCE,
            reads_stencil: false,
            generates_mipmaps: false,
            priority: 1.0,
        }
    }

    fn set(&mut self, api: Api, (kind, which): (Kind, Selector), name: u32, given: Given) -> Result {
        let (value, word) = (given.at(0), given.name_at(0));
        match name {
            TEXTURE_BASE_LEVEL => {
                let level = natural(value.get::<i32>(), "the base level")?;
                ensure!(
                    level == 0 || kind.has_mipmaps(),
                    INVALID_OPERATION,
                    "this kind of texture has one level"
                );
                self.base_level = level;
            }
            TEXTURE_MAX_LEVEL => self.max_level = natural(value.get::<i32>(), "the greatest level")?,
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - TEXTURE_SWIZZLE_R) as usize] = Named::parse(word)?
            }
            TEXTURE_SWIZZLE_RGBA if api.is_desktop() && !matches!(given, Given::Scalar(_)) => {
                let [red, green, blue, alpha] =
                    [0, 1, 2, 3].map(|index| Swizzle::parse(given.name_at(index)));
                self.swizzle = [red?, green?, blue?, alpha?];
            }
            DEPTH_TEXTURE_MODE if api == Api::Compatibility => {
                let known = matches!(word, LUMINANCE | INTENSITY | ALPHA | RED);
                ensure!(known, INVALID_ENUM, "{word:#06x} is not a mode of depth textures");
                self.depth_mode = word;
            }
            DEPTH_STENCIL_TEXTURE_MODE => {
                let known = matches!(word, DEPTH_COMPONENT | STENCIL_INDEX);
                ensure!(known, INVALID_ENUM, "{word:#06x} is neither the depth nor the stencil");
                self.reads_stencil = word == STENCIL_INDEX;
            }
            GENERATE_MIPMAP if api.has_fixed_function() => self.generates_mipmaps = value.get::<f32>() != 0.0,
            TEXTURE_PRIORITY if api == Api::Compatibility => {
                self.priority = value.get::<f32>().clamp(0.0, 1.0)
            }
            _ => {
                ensure!(!kind.is_multisample(), wrong_target(which), "a multisampled texture has no sampler");
                let repeats = matches!(name, TEXTURE_WRAP_S | TEXTURE_WRAP_T | TEXTURE_WRAP_R)
                    && matches!(word, REPEAT | MIRRORED_REPEAT | MIRROR_CLAMP_TO_EDGE);
                let mipmaps = name == TEXTURE_MIN_FILTER && !matches!(word, NEAREST | LINEAR);
                let suits = kind != Kind::Rectangle || !(repeats || mipmaps);
                ensure!(suits, INVALID_ENUM, "a rectangle texture neither repeats nor has mipmaps");
                self.sampling.set(api, name, given)?;
            }
        }
        Ok(())
    }

    fn get(&self, api: Api, name: u32, unconverted: bool) -> Result<Values> {
        Ok(match name {
            TEXTURE_BASE_LEVEL => self.base_level.into(),
            TEXTURE_MAX_LEVEL => self.max_level.into(),
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - TEXTURE_SWIZZLE_R) as usize].name().into()
            }
            TEXTURE_SWIZZLE_RGBA if api.is_desktop() => Values::of(self.swizzle.map(Named::name)),
            DEPTH_TEXTURE_MODE if api == Api::Compatibility => self.depth_mode.into(),
            DEPTH_STENCIL_TEXTURE_MODE => {
                if self.reads_stencil { STENCIL_INDEX } else { DEPTH_COMPONENT }.into()
            }
            GENERATE_MIPMAP if api.has_fixed_function() => self.generates_mipmaps.into(),
            TEXTURE_PRIORITY if api == Api::Compatibility => Value::Normalized(self.priority).into(),
            TEXTURE_RESIDENT if api == Api::Compatibility => true.into(),
            _ => return self.sampling.get(api, name, unconverted),
        })
    }
}

/// The error for a texture whose kind lacks what a call sets.
fn wrong_target(which: Selector) -> u32 {
    if matches!(which, Selector::Bound(_)) { INVALID_ENUM } else { INVALID_OPERATION }
}

impl Gl {
    /// The texture whose parameters a call names.
    fn with_parameters(&self, which: Selector) -> Result<Shared<Texture>> {
        match which {
            Selector::Named(name) => self.texture_of_kind(name, |kind| kind != Kind::Buffer),
            Selector::Bound(TEXTURE_BUFFER) => {
                Err(error!(INVALID_ENUM, "a buffer texture has no parameters"))
            }
            Selector::Bound(target) => Ok(self.units.bound(Kind::parse(target)?).clone()),
        }
    }

    pub fn set_texture_parameter(&mut self, which: Selector, name: u32, given: Given) -> Result {
        let texture = self.with_parameters(which)?;
        let mut texture = texture.lock();
        let (kind, before) = (texture.kind, texture.parameters);
        texture.parameters.set(self.api, (kind, which), name, given)?;
        // Old programs set every parameter again before each draw.
        if texture.parameters != before {
            self.group.image_epoch.advance();
        }
        Ok(())
    }

    pub fn texture_parameter(&mut self, which: Selector, name: u32, unconverted: bool) -> Result<Values> {
        let clamps = name == TEXTURE_BORDER_COLOR && !unconverted && self.clamps_fragment_colors();
        let texture = self.with_parameters(which)?;
        let texture = texture.lock();
        let (origin, levels) = (texture.origin, texture.immutable_levels.unwrap_or(0));
        match name {
            _ if clamps && self.api == Api::Compatibility => {
                let border = texture.parameters.sampling.state.border;
                Ok(Values::of(border.map(|bits| Value::Normalized(f32::from_bits(bits).clamp(0.0, 1.0)))))
            }
            TEXTURE_IMMUTABLE_FORMAT => Ok(texture.immutable_levels.is_some().into()),
            TEXTURE_IMMUTABLE_LEVELS => Ok(origin.map_or(levels, |origin| origin.levels).into()),
            TEXTURE_VIEW_MIN_LEVEL => Ok(origin.unwrap_or_default().level.into()),
            TEXTURE_VIEW_NUM_LEVELS => Ok(levels.into()),
            TEXTURE_VIEW_MIN_LAYER => Ok(origin.unwrap_or_default().layer.into()),
            TEXTURE_VIEW_NUM_LAYERS => Ok(texture.view_layers().into()),
            TEXTURE_TARGET => Ok(texture.kind.target().into()),
            IMAGE_FORMAT_COMPATIBILITY_TYPE => Ok(IMAGE_FORMAT_COMPATIBILITY_BY_SIZE.into()),
            _ => texture.parameters.get(self.api, name, unconverted),
        }
    }

    pub fn set_sampler_parameter(&mut self, sampler: u32, name: u32, given: Given) -> Result {
        self.sampler(sampler)?.lock().set(self.api, name, given)?;
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn sampler_parameter(&self, sampler: u32, name: u32, unconverted: bool) -> Result<Values> {
        self.sampler(sampler)?.lock().get(self.api, name, unconverted)
    }
}
