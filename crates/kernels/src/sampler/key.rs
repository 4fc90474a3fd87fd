//! The part of a texture's state that changes code.

use quadrille_shader::hir::{Dimension, SamplerType};
use quadrille_types::{
    Aspect, Compare, Filter, Format, ImageDesc, ImageKind, RowLayout, Swizzle, TextureView, Wrap,
};

/// What the code of a lookup depends on. States that sample alike mostly have equal keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SamplerKey(Option<State>);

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
    /// Whether the atlas has too many rows for 16-bit coordinates.
    pub tall: bool,
}

impl SamplerKey {
    /// No texture: lookups give (0, 0, 0, 1).
    pub const UNBOUND: SamplerKey = SamplerKey(None);

    pub fn new(desc: &ImageDesc, view: &TextureView) -> SamplerKey {
        let (sampler, format, kind) = (&view.sampler, desc.format, desc.kind);
        let allowed = |filter| if format.is_integer() { Filter::Nearest } else { filter };
        let [s, t, r] = sampler.wrap;
        let minify = allowed(sampler.minify);
        let wrap = match kind {
            ImageKind::Renderbuffer => return SamplerKey::UNBOUND,
            ImageKind::Cube => [Wrap::ClampToEdge; 3],
            ImageKind::D3 => [s, t, r],
            ImageKind::D2 | ImageKind::Array => [s, t, Wrap::ClampToEdge],
        };
        SamplerKey(Some(State {
            format,
            kind,
            magnify: allowed(sampler.magnify),
            minify,
            mipmap: sampler.mipmap.filter(|_| levels(desc, view).len() > 1).map(allowed),
            wrap,
            compare: sampler.compare.filter(|_| format.aspect() == Aspect::Depth),
            swizzle: view.swizzle,
            anisotropic: sampler.max_anisotropy > 1.0 && minify == Filter::Linear,
            tall: kind != ImageKind::D2 && RowLayout::new(desc).rows > 1 << 15,
        }))
    }

    /// The state as a sampler of type `ty` uses it, unless the image has another shape.
    pub(super) fn state_for(self, ty: SamplerType) -> Option<State> {
        let mut state = self.0?;
        let kind = match (ty.dimension, ty.arrayed) {
            (Dimension::D1 | Dimension::D2 | Dimension::Rect, false) => ImageKind::D2,
            (Dimension::D1 | Dimension::D2, true) => ImageKind::Array,
            (Dimension::D3, false) => ImageKind::D3,
            (Dimension::Cube, false) => ImageKind::Cube,
            _ => return None,
        };
        if ty.dimension == Dimension::Rect {
            state = State { mipmap: None, wrap: [Wrap::ClampToEdge; 3], ..state };
        }
        state.compare = state.compare.filter(|_| ty.shadow);
        (state.kind == kind).then_some(state)
    }
}

/// The levels of an image that a view sees: at least one.
pub(super) fn levels(desc: &ImageDesc, view: &TextureView) -> std::ops::Range<u32> {
    let last = desc.levels - 1;
    let base = view.base_level.min(last);
    base..view.max_level.clamp(base, last) + 1
}
