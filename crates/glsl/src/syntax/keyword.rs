//! Which words are keywords, and which are reserved, in each version.

use crate::hir::{
    Dimension, ImageType, Interpolation, MemoryQualifiers, Numeric, Precision, SamplerType, Scalar, Type,
};
use crate::language::{Language, Since};
use crate::{Extension as E, Version, feature};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StorageKeyword {
    Attribute,
    Varying,
    Uniform,
    In,
    Out,
    InOut,
    Buffer,
    Shared,
}

/// What the specification calls an auxiliary storage qualifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Auxiliary {
    Centroid,
    Sample,
    Patch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Type(Type),
    Struct,
    Const,
    Storage(StorageKeyword),
    Auxiliary(Auxiliary),
    Memory(MemoryQualifiers),
    Subroutine,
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
}

/// What a word is in one version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Identifier,
    Keyword(Keyword),
    Reserved,
}

/// The words that are reserved from some version on, where they are not keywords.
const RESERVED: [(Since, &str); 10] = [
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
        "patch sample subroutine sampler1DArray \
         sampler1DArrayShadow isampler1D isampler1DArray usampler1D usampler1DArray isampler2DRect \
         usampler2DRect isamplerBuffer usamplerBuffer sampler2DMS isampler2DMS usampler2DMS \
         sampler2DMSArray isampler2DMSArray usampler2DMSArray",
    ),
    (Since::both(300, 420), "coherent restrict readonly writeonly resource atomic_uint"),
    (
        Since::es(310),
        "precise image2DRect iimage2DRect uimage2DRect image2DMS iimage2DMS uimage2DMS image2DMSArray \
         iimage2DMSArray uimage2DMSArray",
    ),
    (Since::desktop(130), "row_major"),
    (Since::desktop(110), "packed"),
];

const LAYOUT: Since = feature::UNIFORM_BLOCKS.or_any(&[
    E::ArbExplicitAttribLocation,
    E::ArbFragmentCoordConventions,
    E::ArbConservativeDepth,
    E::ArbShadingLanguage420pack,
    E::ArbSeparateShaderObjects,
    E::ExtSeparateShaderObjects,
    E::ArbComputeShader,
    E::ArbTessellationShader,
    E::ArbShaderAtomicCounters,
    E::ArbShaderImageLoadStore,
    E::ArbShaderStorageBufferObject,
    E::KhrBlendEquationAdvanced,
]);

/// The keyword that `text` is in some version, and the first such versions.
pub(crate) fn keyword(text: &str) -> Option<(Keyword, Since)> {
    use Keyword as K;
    let precision = Since::both(100, 130);
    let memory = |qualifier| (K::Memory(qualifier), feature::IMAGES.or(E::ArbShaderStorageBufferObject));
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
        "buffer" => (K::Storage(StorageKeyword::Buffer), feature::STORAGE_BLOCKS),
        "shared" => (K::Storage(StorageKeyword::Shared), feature::COMPUTE),
        "centroid" => (K::Auxiliary(Auxiliary::Centroid), Since::V120.or(E::ExtGpuShader4)),
        "sample" => (K::Auxiliary(Auxiliary::Sample), feature::SAMPLE_INTERPOLATION),
        "patch" => (K::Auxiliary(Auxiliary::Patch), feature::TESSELLATION),
        "coherent" => memory(MemoryQualifiers::COHERENT),
        "volatile" => memory(MemoryQualifiers::VOLATILE),
        "restrict" => memory(MemoryQualifiers::RESTRICT),
        "readonly" => memory(MemoryQualifiers::READ_ONLY),
        "writeonly" => memory(MemoryQualifiers::WRITE_ONLY),
        "smooth" => (K::Interpolation(Interpolation::Smooth), Since::V130),
        "flat" => (K::Interpolation(Interpolation::Flat), feature::INTEGERS),
        "noperspective" => (
            K::Interpolation(Interpolation::NoPerspective),
            Since::desktop(130).or(E::ExtGpuShader4).or(E::NvShaderNoperspectiveInterpolation),
        ),
        "invariant" => (K::Invariant, Since::both(100, 120)),
        "precise" => (
            K::Precise,
            feature::SHADER5
                .or(E::ArbTessellationShader)
                .or(E::ExtTessellationShader)
                .or(E::OesTessellationShader),
        ),
        "layout" => (K::Layout, LAYOUT),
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
        "subroutine" => (K::Subroutine, feature::SUBROUTINES),
        "atomic_uint" => (K::Type(Type::AtomicCounter), feature::ATOMIC_COUNTERS),
        _ => {
            let numeric = numeric_type(text).map(|(numeric, since)| (K::Type(Type::Numeric(numeric)), since));
            let sampler = || sampler_type(text).map(|ty| (K::Type(Type::Sampler(ty)), sampler_since(ty)));
            let image = || image_type(text).map(|ty| (K::Type(Type::Image(ty)), image_since(ty)));
            return numeric.or_else(sampler).or_else(image);
        }
    })
}

pub(crate) fn numeric_type(text: &str) -> Option<(Numeric, Since)> {
    let vector = |scalar, size: u8| {
        (
            Numeric::vector(scalar, size),
            if scalar == Scalar::Uint { feature::INTEGERS } else { Since::ALWAYS },
        )
    };
    let of_doubles =
        |shape: Numeric| (shape.with_scalar(Scalar::Double), feature::DOUBLES.or(E::ArbVertexAttrib64bit));
    Some(match *text.as_bytes() {
        [b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Float, size - b'0'),
        [b'i', b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Int, size - b'0'),
        [b'u', b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Uint, size - b'0'),
        [b'b', b'v', b'e', b'c', size @ b'2'..=b'4'] => vector(Scalar::Bool, size - b'0'),
        [b'm', b'a', b't', size @ b'2'..=b'4'] => (Numeric::matrix(size - b'0', size - b'0'), Since::ALWAYS),
        [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
            (Numeric::matrix(columns - b'0', rows - b'0'), Since::V120)
        }
        [b'd', b'v' | b'm', ..] => of_doubles(numeric_type(&text[1..])?.0),
        _ => match text {
            "double" => of_doubles(Numeric::vector(Scalar::Float, 1)),
            "float" => vector(Scalar::Float, 1),
            "int" => vector(Scalar::Int, 1),
            "uint" => vector(Scalar::Uint, 1),
            "bool" => vector(Scalar::Bool, 1),
            _ => return None,
        },
    })
}

fn sampler_type(text: &str) -> Option<SamplerType> {
    opaque_type(text, "sampler")
}

fn image_type(text: &str) -> Option<ImageType> {
    let SamplerType { dimension, arrayed, shadow, scalar } = opaque_type(text, "image")?;
    (!shadow).then_some(ImageType { dimension, arrayed, scalar })
}

/// What the prefix and the suffix around `stem` say.
fn opaque_type(text: &str, stem: &str) -> Option<SamplerType> {
    let (prefix, shape) = text.split_once(stem)?;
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
    let is_of_floats = ty.scalar == Scalar::Float;
    let since = match ty.dimension {
        Dimension::Multisample if ty.arrayed => {
            return Since::both(320, 150)
                .or(E::ArbTextureMultisample)
                .or(E::OesTextureStorageMultisample2dArray);
        }
        Dimension::Multisample => return Since::both(310, 150).or(E::ArbTextureMultisample),
        Dimension::Cube if ty.arrayed => return feature::CUBE_ARRAYS,
        Dimension::Buffer => Since::both(320, 140).or(E::ExtTextureBuffer).or(E::OesTextureBuffer),
        Dimension::Rect if is_of_floats => return Since::desktop(140).or(E::ArbTextureRectangle),
        Dimension::Rect => Since::desktop(140),
        Dimension::D1 => Since::desktop(if ty.arrayed || !is_of_floats { 130 } else { 110 }),
        _ if ty.arrayed || !is_of_floats => Since::V130,
        Dimension::Cube if ty.shadow => Since::V130,
        Dimension::D3 => Since::both(300, 110).or(E::Texture3d),
        _ if ty.shadow => Since::both(300, 110).or(E::ShadowSamplers),
        _ => Since::ALWAYS,
    };
    if ty.arrayed && is_of_floats { since.or(E::ExtTextureArray) } else { since }.or(E::ExtGpuShader4)
}

fn image_since(ty: ImageType) -> Since {
    let late = Since::both(320, 420).or(E::ArbShaderImageLoadStore);
    match ty.dimension {
        Dimension::D1 | Dimension::Rect | Dimension::Multisample => {
            Since::desktop(420).or(E::ArbShaderImageLoadStore)
        }
        Dimension::Buffer => late.or(E::ExtTextureBuffer).or(E::OesTextureBuffer),
        Dimension::Cube if ty.arrayed => late.or(E::ExtTextureCubeMapArray).or(E::OesTextureCubeMapArray),
        Dimension::D2 | Dimension::D3 | Dimension::Cube => feature::IMAGES,
    }
}

fn is_reserved(text: &str, version: Version) -> bool {
    static WORDS: std::sync::LazyLock<Vec<(&str, Since)>> = std::sync::LazyLock::new(|| {
        let each = |&(since, words): &(Since, &'static str)| words.split(' ').map(move |word| (word, since));
        let mut words: Vec<_> = RESERVED.iter().flat_map(each).collect();
        words.sort_unstable_by_key(|&(word, _)| word);
        words
    });
    if matches!((text, version), ("packed" | "row_major", Version::Desktop(430..))) {
        return false;
    }
    let found = WORDS.binary_search_by_key(&text, |&(word, _)| word);
    found.is_ok_and(|index| WORDS[index].1.includes(version))
        || text == "packed" && version == Version::Es(100)
}

pub(crate) fn classify(text: &str, language: &Language) -> Word {
    match keyword(text) {
        Some((Keyword::Storage(StorageKeyword::Attribute | StorageKeyword::Varying), _))
            if language.has(Since::es(300)) =>
        {
            Word::Reserved
        }
        Some((keyword, since)) if language.has(since) => Word::Keyword(keyword),
        _ if is_reserved(text, language.version) => Word::Reserved,
        _ => Word::Identifier,
    }
}

/// How to get `text` as a keyword, if it is one elsewhere but not in `language`.
pub(crate) fn advice(text: &str, language: &Language) -> Option<String> {
    if matches!(classify(text, language), Word::Keyword(_)) {
        return None;
    }
    Some(match keyword(text)? {
        (Keyword::Storage(StorageKeyword::Attribute), _) => "write `in` in place of `attribute`".into(),
        (Keyword::Storage(StorageKeyword::Varying), _) => {
            "write `out` in the vertex shader and `in` in the fragment shader".into()
        }
        (_, since) => since.advice(&format!("`{text}`"), language),
    })
}
