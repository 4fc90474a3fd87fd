//! The part of a texture's state that changes code.

use quadrille_shader::hir::{Dimension, SamplerType};
use quadrille_types::{
    Aspect, Compare, Filter, Format, ImageDesc, ImageKind, RowLayout, Swizzle, TextureView, Wrap,
};

/// What the code of a lookup depends on. States that sample alike mostly have equal keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SamplerKey(pub(super) Source);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Source {
    #[default]
    Unbound,
    Rows(State),
    Buffer(Format, [Swizzle; 4]),
    Multisample(Format, [Swizzle; 4]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub format: Format,
    pub kind: ImageKind,
    pub magnify: Filter,
    pub minify: Filter,
    pub mipmap: Option<Filter>,
    pub wrap: [Wrap; 3],
    pub compare: Option<Compare>,
    pub swizzle: [Swizzle; 4],
    pub anisotropic: bool,
    /// Whether the sampler has a bias of its own.
    pub biased: bool,
    /// Whether this is a cube that is filtered across its edges.
    pub seamless: bool,
    /// Whether the atlas has too many rows for 16-bit coordinates.
    pub tall: bool,
}

impl State {
    pub fn reads_border_along(&self, axis: usize) -> bool {
        matches!(self.wrap[axis], Wrap::ClampToBorder | Wrap::Clamp)
    }
}

impl SamplerKey {
    /// No texture: lookups give (0, 0, 0, 1).
    pub const UNBOUND: SamplerKey = SamplerKey(Source::Unbound);

    /// Whether only alpha takes the texel's first component, as with `DEPTH_TEXTURE_MODE` `ALPHA`.
    pub fn is_alpha_only(self) -> bool {
        matches!(self.0, Source::Rows(state) if state.swizzle == [Swizzle::Zero, Swizzle::Zero, Swizzle::Zero, Swizzle::Red])
    }

    /// Texels of `format` that follow one another in a buffer.
    pub fn buffer(format: Format, swizzle: [Swizzle; 4]) -> SamplerKey {
        SamplerKey(Source::Buffer(format, swizzle))
    }

    pub fn new(desc: &ImageDesc, view: &TextureView) -> SamplerKey {
        let (sampler, format, kind) = (&view.sampler, format(desc, view), desc.kind);
        let allowed = |filter| if format.is_integer() { Filter::Nearest } else { filter };
        let (minify, magnify) = (allowed(sampler.minify), allowed(sampler.magnify));
        let seamless = kind == ImageKind::Cube && sampler.seamless;
        let [s, t, r] = sampler.wrap.map(|wrap| match (wrap, kind) {
            _ if seamless => Wrap::ClampToEdge,
            // A face's coordinates stay within it, and its border holds its neighbours, not its other edge.
            (Wrap::Repeat | Wrap::MirroredRepeat, ImageKind::Cube) => Wrap::ClampToEdge,
            (Wrap::ClampToBorder, ImageKind::Cube) => Wrap::Clamp,
            _ => wrap,
        });
        let wrap = match kind {
            ImageKind::Renderbuffer => return SamplerKey::UNBOUND,
            ImageKind::Multisample => return SamplerKey(Source::Multisample(format, view.swizzle)),
            ImageKind::D3 => [s, t, r],
            ImageKind::D2 | ImageKind::Array | ImageKind::Cube => [s, t, Wrap::ClampToEdge],
        };
        SamplerKey(Source::Rows(State {
            format,
            kind,
            magnify,
            minify,
            mipmap: sampler.mipmap.filter(|_| levels(desc, view).len() > 1).map(allowed),
            wrap,
            compare: sampler.compare.filter(|_| format.aspect() == Aspect::Depth),
            swizzle: view.swizzle,
            anisotropic: sampler.max_anisotropy > 1.0 && minify == Filter::Linear,
            biased: sampler.lod_bias != 0.0,
            seamless,
            tall: kind != ImageKind::D2 && RowLayout::new(desc).rows > 1 << 15,
        }))
    }

    /// The state as a sampler of type `ty` uses it, unless the image has another shape.
    pub(super) fn state_for(self, ty: SamplerType) -> Option<State> {
        let Source::Rows(mut state) = self.0 else { return None };
        let kind = match (ty.dimension, ty.arrayed) {
            (Dimension::D1 | Dimension::D2 | Dimension::Rect, false) => ImageKind::D2,
            (Dimension::D1 | Dimension::D2, true) => ImageKind::Array,
            (Dimension::D3, false) => ImageKind::D3,
            (Dimension::Cube, false) => ImageKind::Cube,
            _ => return None,
        };
        if ty.dimension == Dimension::Rect {
            let clamped =
                |axis| if state.reads_border_along(axis) { state.wrap[axis] } else { Wrap::ClampToEdge };
            state = State { mipmap: None, wrap: [0, 1, 2].map(clamped), ..state };
        }
        if ty.dimension == Dimension::D1 {
            state.wrap[1] = Wrap::ClampToEdge;
        }
        state.compare = state.compare.filter(|_| ty.shadow);
        (state.kind == kind).then_some(state)
    }
}

/// The format that a view reads an image's texels as.
pub(super) fn format(desc: &ImageDesc, view: &TextureView) -> Format {
    view.format.filter(|format| format.bytes() == desc.format.bytes()).unwrap_or(desc.format)
}

/// The levels of an image that a view sees: at least one.
pub(super) fn levels(desc: &ImageDesc, view: &TextureView) -> std::ops::Range<u32> {
    let last = desc.levels - 1;
    let base = view.base_level.min(last);
    base..view.max_level.clamp(base, last) + 1
}
