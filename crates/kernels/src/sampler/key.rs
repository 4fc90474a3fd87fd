//! The part of a texture's state that changes code.

use quadrille_shader::hir::{Dimension, SamplerType};
use quadrille_types::{
    Aspect, Compare, Filter, Format, ImageDesc, ImageKind, LayerView, RowLayout, Swizzle, TextureView, Wrap,
};

use super::storage::{Arrangement, StorageKey};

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
    Storage(StorageKey),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub format: Format,
    /// The same, with the sRGB curve if that is skipped.
    pub fetched_format: Format,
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
    /// Whether a filter needs other texels beyond the edges than those that the image's border holds.
    pub lacks_border: bool,
}

impl State {
    /// Whether rows count from a layer's border, rather than from the top of the atlas.
    pub fn counts_rows_in_layers(&self) -> bool {
        self.kind != ImageKind::D2 || self.tall
    }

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

    /// An image that is loaded from and stored to as `format`, which must have the size of its own.
    /// It `is_fixed` if nothing writes it while the kernel runs.
    pub fn storage(desc: &ImageDesc, format: Format, is_fixed: bool) -> SamplerKey {
        let arrangement = match desc.kind {
            _ if format.bytes() != desc.format.bytes() => return SamplerKey::UNBOUND,
            ImageKind::Renderbuffer => return SamplerKey::UNBOUND,
            ImageKind::Multisample => Arrangement::Tiles,
            _ => Arrangement::Rows,
        };
        SamplerKey(Source::Storage(StorageKey { format, arrangement, is_fixed }))
    }

    /// [`SamplerKey::storage`] for texels that follow one another in a buffer.
    pub fn storage_buffer(format: Format) -> SamplerKey {
        if format.bytes_in_buffer() != format.bytes() {
            return SamplerKey::UNBOUND;
        }
        SamplerKey(Source::Storage(StorageKey { format, arrangement: Arrangement::Buffer, is_fixed: false }))
    }

    pub fn new(desc: &ImageDesc, view: &TextureView) -> SamplerKey {
        let (sampler, format, layers) = (&view.sampler, format(desc, view), layers(desc, view));
        let kind = layers.kind;
        let allowed = |filter| if format.is_integer() { Filter::Nearest } else { filter };
        let (minify, magnify) = (allowed(sampler.minify), allowed(sampler.magnify));
        let seamless = kind == ImageKind::Cube && sampler.seamless;
        let [s, t, r] = sampler.wrap.map(|wrap| match (wrap, kind) {
            _ if seamless => Wrap::ClampToEdge,
            // A face's coordinates stay within it, and its border holds its neighbours, not its other edge.
            (Wrap::Repeat | Wrap::MirroredRepeat | Wrap::MirrorClampToEdge, ImageKind::Cube) => {
                Wrap::ClampToEdge
            }
            (Wrap::ClampToBorder, ImageKind::Cube) => Wrap::Clamp,
            _ => wrap,
        });
        let wrap = match kind {
            ImageKind::Renderbuffer => return SamplerKey::UNBOUND,
            ImageKind::Multisample => return SamplerKey(Source::Multisample(format, view.swizzle)),
            ImageKind::D3 => [s, t, r],
            ImageKind::D2 | ImageKind::Array | ImageKind::Cube => [s, t, Wrap::ClampToEdge],
        };
        let lacks_border = match desc.kind {
            // The corners of a cube's border are means of texels, in the image's own format.
            ImageKind::Cube if seamless => {
                !layers.first.is_multiple_of(6) || format.without_srgb() != desc.format.without_srgb()
            }
            ImageKind::Cube => wrap.contains(&Wrap::Repeat),
            _ => seamless,
        };
        SamplerKey(Source::Rows(State {
            format: if view.skips_srgb { format.without_srgb() } else { format },
            fetched_format: format,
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
            tall: desc.kind != ImageKind::D2 && is_tall(&RowLayout::new(desc)),
            lacks_border,
        }))
    }

    /// The state as a sampler of type `ty` uses it, unless the image has another shape.
    pub(super) fn state_for(self, ty: SamplerType) -> Option<State> {
        let Source::Rows(mut state) = self.0 else { return None };
        let kind = match (ty.dimension, ty.arrayed) {
            (Dimension::D1 | Dimension::D2 | Dimension::Rect, false) => ImageKind::D2,
            (Dimension::D1 | Dimension::D2, true) => ImageKind::Array,
            (Dimension::D3, false) => ImageKind::D3,
            (Dimension::Cube, _) => ImageKind::Cube,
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

/// Whether an atlas has too many rows for 16-bit coordinates.
pub(super) fn is_tall(layout: &RowLayout) -> bool {
    layout.rows > 1 << 15
}

/// The layers of an image that a view sees: at least one.
pub(super) fn layers(desc: &ImageDesc, view: &TextureView) -> LayerView {
    let suits = |layers: &LayerView| {
        let is_inside = layers.count > 0 && layers.first.saturating_add(layers.count) <= desc.extent.layers;
        let is_flat = matches!(desc.kind, ImageKind::D2 | ImageKind::Array | ImageKind::Cube);
        is_inside
            && match layers.kind {
                ImageKind::D2 | ImageKind::Array => is_flat,
                ImageKind::Cube => is_flat && layers.count.is_multiple_of(6),
                ImageKind::Multisample => desc.kind == ImageKind::Multisample,
                ImageKind::D3 | ImageKind::Renderbuffer => false,
            }
    };
    view.layers.filter(suits).unwrap_or(LayerView { kind: desc.kind, first: 0, count: desc.extent.layers })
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
