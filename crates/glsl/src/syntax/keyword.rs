//! Which words are keywords, and which are reserved, in each version.

use crate::hir::{Dimension, Interpolation, Numeric, Precision, SamplerType, Scalar, Type};
use crate::language::{Language, Since};
use crate::{Extension, Version};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StorageKeyword {
    Attribute,
    Varying,
    Uniform,
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Type(Type),
    Struct,
    Const,
    Storage(StorageKeyword),
    Centroid,
    Interpolation(Interpolation),
    Invariant,
    Precise,
    Layout,
    PrecisionQualifier(Precision),
    Precision,
    Bool(bool),
    If,
    Else,
    Switch,
    Case,
    Default,
    For,
    While,
    Do,
    Break,
    Continue,
    Return,
    Discard,
    /// A keyword of the named feature, which Quadrille lacks.
    Unsupported(&'static str),
}

/// What a word is in one version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Identifier,
    Keyword(Keyword),
    Reserved,
}

pub(crate) const DOUBLES: &str = "double precision";

/// The words that are reserved from some version on, where they are not keywords.
const RESERVED: [(Since, &str); 8] = [
    (
        Since::ALWAYS,
        "asm class union enum typedef template this goto switch default inline noinline volatile public static \
         extern external interface long short double half fixed unsigned input output hvec2 hvec3 hvec4 dvec2 \
         dvec3 dvec4 fvec2 fvec3 fvec4 sampler1D sampler3D sampler1DShadow sampler2DShadow sampler2DRect \
         sampler3DRect sampler2DRectShadow sizeof cast namespace using",
    ),
    (Since::both(100, 120), "lowp mediump highp precision"),
    (Since::both(100, 130), "flat superp"),
    (
        Since::V130,
        "common partition active filter noperspective image1D image2D image3D imageCube iimage1D iimage2D \
         iimage3D iimageCube uimage1D uimage2D uimage3D uimageCube image1DArray image2DArray iimage1DArray \
         iimage2DArray uimage1DArray uimage2DArray imageBuffer iimageBuffer uimageBuffer samplerBuffer",
    ),
    (Since::desktop(130), "image1DShadow image2DShadow image1DArrayShadow image2DArrayShadow"),
    (
        Since::es(300),
        "coherent restrict readonly writeonly resource atomic_uint patch sample subroutine sampler1DArray \
         sampler1DArrayShadow isampler1D isampler1DArray usampler1D usampler1DArray isampler2DRect \
         usampler2DRect isamplerBuffer usamplerBuffer sampler2DMS isampler2DMS usampler2DMS \
         sampler2DMSArray isampler2DMSArray usampler2DMSArray",
    ),
    (Since::desktop(130), "row_major"),
    (Since::desktop(110), "packed"),
];

/// The keyword that `text` is in some version, and the first such versions.
pub(crate) fn keyword(text: &str) -> Option<(Keyword, Since)> {
    use Keyword as K;
    let precision = Since::both(100, 130);
    Some(match text {
        "void" => (K::Type(Type::Void), Since::ALWAYS),
        "struct" => (K::Struct, Since::ALWAYS),
        "const" => (K::Const, Since::ALWAYS),
        "attribute" => (K::Storage(StorageKeyword::Attribute), Since::ALWAYS),
        "varying" => (K::Storage(StorageKeyword::Varying), Since::ALWAYS),
        "uniform" => (K::Storage(StorageKeyword::Uniform), Since::ALWAYS),
        "in" => (K::Storage(StorageKeyword::In), Since::ALWAYS),
        "out" => (K::Storage(StorageKeyword::Out), Since::ALWAYS),
        "inout" => (K::Storage(StorageKeyword::InOut), Since::ALWAYS),
        "centroid" => (K::Centroid, Since::V120),
        "smooth" => (K::Interpolation(Interpolation::Smooth), Since::V130),
        "flat" => (K::Interpolation(Interpolation::Flat), Since::V130),
        "noperspective" => (K::Interpolation(Interpolation::NoPerspective), Since::desktop(130)),
        "invariant" => (K::Invariant, Since::both(100, 120)),
        "precise" => (K::Precise, Since::V400),
        "layout" => (K::Layout, Since::V140),
        "lowp" => (K::PrecisionQualifier(Precision::Low), precision),
        "mediump" => (K::PrecisionQualifier(Precision::Medium), precision),
        "highp" => (K::PrecisionQualifier(Precision::High), precision),
        "precision" => (K::Precision, precision),
        "true" => (K::Bool(true), Since::ALWAYS),
        "false" => (K::Bool(false), Since::ALWAYS),
        "if" => (K::If, Since::ALWAYS),
        "else" => (K::Else, Since::ALWAYS),
        "switch" => (K::Switch, Since::V130),
        "case" => (K::Case, Since::V130),
        "default" => (K::Default, Since::V130),
        "for" => (K::For, Since::ALWAYS),
        "while" => (K::While, Since::ALWAYS),
        "do" => (K::Do, Since::ALWAYS),
        "break" => (K::Break, Since::ALWAYS),
        "continue" => (K::Continue, Since::ALWAYS),
        "return" => (K::Return, Since::ALWAYS),
        "discard" => (K::Discard, Since::ALWAYS),
        "subroutine" => (K::Unsupported("subroutines"), Since::V400),
        "sample" => (K::Unsupported("per-sample interpolation"), Since::V400),
        "patch" => (K::Unsupported("tessellation stages"), Since::V400),
        _ if is_double_type(text) => (K::Unsupported(DOUBLES), Since::V400),
        _ => {
            let numeric = numeric_type(text).map(|(numeric, since)| (K::Type(Type::Numeric(numeric)), since));
            let sampler = || sampler_type(text).map(|ty| (K::Type(Type::Sampler(ty)), sampler_since(ty)));
            return numeric.or_else(sampler);
        }
    })
}

fn is_double_type(text: &str) -> bool {
    let is_of_floats = |rest: &str| rest.starts_with(['v', 'm']) && numeric_type(rest).is_some();
    text == "double" || text.strip_prefix('d').is_some_and(is_of_floats)
}

pub(crate) fn numeric_type(text: &str) -> Option<(Numeric, Since)> {
    let vector = |scalar, size: u8| {
        (Numeric::vector(scalar, size), if scalar == Scalar::Uint { Since::V130 } else { Since::ALWAYS })
    };
    Some(match *text.as_bytes() {
        [b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Float, size - b'0'),
        [b'i', b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Int, size - b'0'),
        [b'u', b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Uint, size - b'0'),
        [b'b', b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Bool, size - b'0'),
        [b'm', b'a', b't', size @ b'2'..=b'4'] => (Numeric::matrix(size - b'0', size - b'0'), Since::ALWAYS),
        [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
            (Numeric::matrix(columns - b'0', rows - b'0'), Since::V120)
        }
        _ => match text {
            "float" => vector(Scalar::Float, 1),
            "int" => vector(Scalar::Int, 1),
            "uint" => vector(Scalar::Uint, 1),
            "bool" => vector(Scalar::Bool, 1),
            _ => return None,
        },
    })
}

fn sampler_type(text: &str) -> Option<SamplerType> {
    let (prefix, shape) = text.split_once("sampler")?;
    let scalar = match prefix {
        "" => Scalar::Float,
        "i" => Scalar::Int,
        "u" => Scalar::Uint,
        _ => return None,
    };
    sampler_of_shape(shape, scalar)
}

/// The sampler whose name ends in `shape`, such as `2DArrayShadow`.
pub(crate) fn sampler_of_shape(shape: &str, scalar: Scalar) -> Option<SamplerType> {
    let (shape, shadow) = shape.strip_suffix("Shadow").map_or((shape, false), |rest| (rest, true));
    let (shape, arrayed) = shape.strip_suffix("Array").map_or((shape, false), |rest| (rest, true));
    let dimension = match shape {
        "1D" => Dimension::D1,
        "2D" => Dimension::D2,
        "Cube" => Dimension::Cube,
        "3D" if !arrayed && !shadow => Dimension::D3,
        "2DRect" if !arrayed => Dimension::Rect,
        "Buffer" if !arrayed && !shadow => Dimension::Buffer,
        "2DMS" if !shadow => Dimension::Multisample,
        _ => return None,
    };
    (!shadow || scalar == Scalar::Float).then_some(SamplerType { dimension, arrayed, shadow, scalar })
}

fn sampler_since(ty: SamplerType) -> Since {
    let is_new = ty.arrayed || ty.scalar != Scalar::Float;
    match ty.dimension {
        Dimension::Multisample => Since::desktop(150),
        Dimension::Buffer => Since::desktop(140),
        Dimension::Cube if ty.arrayed => Since::V400,
        Dimension::Rect => Since::desktop(140),
        Dimension::D1 => Since::desktop(if is_new { 130 } else { 110 }),
        _ if is_new => Since::V130,
        Dimension::Cube if ty.shadow => Since::V130,
        Dimension::D2 | Dimension::Cube if !ty.shadow => Since::ALWAYS,
        _ => Since::both(300, 110),
    }
}

/// The extensions that make `text` a keyword.
fn extensions_with(text: &str) -> &'static [Extension] {
    use Extension as E;
    match text {
        "sampler3D" => &[E::Texture3d],
        "sampler2DShadow" => &[E::ShadowSamplers],
        "sampler2DRect" | "sampler2DRectShadow" => &[E::ArbTextureRectangle],
        "sampler1DArray" | "sampler2DArray" | "sampler1DArrayShadow" | "sampler2DArrayShadow" => {
            &[E::ExtTextureArray, E::ExtGpuShader4]
        }
        "uint" | "uvec2" | "uvec3" | "uvec4" | "flat" | "noperspective" | "centroid" => &[E::ExtGpuShader4],
        "layout" => &[
            E::ArbExplicitAttribLocation,
            E::ArbUniformBufferObject,
            E::ArbFragmentCoordConventions,
            E::ArbConservativeDepth,
            E::ArbShadingLanguage420pack,
        ],
        _ if text.contains("sampler2DMS") => &[E::ArbTextureMultisample],
        _ if sampler_type(text).is_some_and(|ty| !(ty.arrayed && ty.dimension == Dimension::Cube)) => {
            &[E::ExtGpuShader4]
        }
        _ => &[],
    }
}

fn is_reserved(text: &str, version: Version) -> bool {
    static WORDS: std::sync::LazyLock<Vec<(&str, Since)>> = std::sync::LazyLock::new(|| {
        let each = |&(since, words): &(Since, &'static str)| words.split(' ').map(move |word| (word, since));
        let mut words: Vec<_> = RESERVED.iter().flat_map(each).collect();
        words.sort_unstable_by_key(|&(word, _)| word);
        words
    });
    let found = WORDS.binary_search_by_key(&text, |&(word, _)| word);
    found.is_ok_and(|index| WORDS[index].1.includes(version))
        || text == "packed" && version == Version::Es(100)
}

pub(crate) fn classify(text: &str, language: &Language) -> Word {
    let is_enabled = || extensions_with(text).iter().any(|&extension| language.enabled.contains(extension));
    match keyword(text) {
        Some((Keyword::Storage(StorageKeyword::Attribute | StorageKeyword::Varying), _))
            if language.has(Since::es(300)) =>
        {
            Word::Reserved
        }
        Some((keyword, since)) if language.has(since) || is_enabled() => Word::Keyword(keyword),
        _ if is_reserved(text, language.version) => Word::Reserved,
        _ => Word::Identifier,
    }
}

/// How to get `text` as a keyword, if it is one elsewhere but not in `language`.
pub(crate) fn advice(text: &str, language: &Language) -> Option<String> {
    if matches!(classify(text, language), Word::Keyword(_)) {
        return None;
    }
    if let Some(extension) =
        extensions_with(text).iter().find(|&&extension| language.is_es() && language.offers(extension))
    {
        return Some(extension.advice());
    }
    Some(match keyword(text)? {
        (Keyword::Unsupported(feature), _) => {
            format!("`{text}` belongs to a feature that is unsupported: {feature}")
        }
        (Keyword::Storage(StorageKeyword::Attribute), _) => "write `in` in place of `attribute`".into(),
        (Keyword::Storage(_), _) => "write `out` in the vertex shader and `in` in the fragment shader".into(),
        (_, since) => since.advice(&format!("`{text}`"), language.version),
    })
}
