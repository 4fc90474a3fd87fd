//! The texture functions. Their signatures follow from their form and their sampler.

use smallvec::{SmallVec, smallvec};

use super::{ALWAYS, Availability, DESKTOP, Operation, Overload, V130, extension, since};
use crate::hir::{Dimension, SamplerType, Scalar, Type, Types};
use crate::language::Since;
use crate::syntax::keyword::sampler_of_shape;
use crate::{Extension, Stages, feature};

/// What a texture function looks up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookup {
    /// With an optional bias.
    Implicit,
    Lod,
    Gradients,
    Fetch,
    Size,
    Gather,
    /// A gather with an offset for each texel.
    GatherEach,
    QueryLod,
    Levels,
    Samples,
}

/// The parameters are the sampler, `P`, a separate reference depth, what the lookup needs, the offset,
/// and an optional bias or component.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextureForm {
    pub lookup: Lookup,
    pub projects: bool,
    pub has_offset: bool,
}

impl TextureForm {
    const fn new(lookup: Lookup) -> Self {
        Self { lookup, projects: false, has_offset: false }
    }

    const fn proj(self) -> Self {
        Self { projects: true, ..self }
    }

    const fn offset(self) -> Self {
        Self { has_offset: true, ..self }
    }

    /// Whether it has a `P`.
    pub fn has_coordinate(self) -> bool {
        !matches!(self.lookup, Lookup::Size | Lookup::Levels | Lookup::Samples)
    }

    fn reads_texels(self) -> bool {
        self.has_coordinate() && self.lookup != Lookup::QueryLod
    }

    pub fn gathers(self) -> bool {
        matches!(self.lookup, Lookup::Gather | Lookup::GatherEach)
    }

    /// The component of `P` that holds the reference depth, if one does.
    pub fn compare_component(self, sampler: SamplerType) -> Option<u8> {
        let is_in_p = sampler.shadow && !self.gathers() && self.reads_texels();
        Some(sampler.coordinates().max(2)).filter(|&component| is_in_p && component < 4)
    }

    pub fn has_separate_compare(self, sampler: SamplerType) -> bool {
        sampler.shadow && self.reads_texels() && self.compare_component(sampler).is_none()
    }
}

const PLAIN: TextureForm = TextureForm::new(Lookup::Implicit);
const LOD: TextureForm = TextureForm::new(Lookup::Lod);
const GRAD: TextureForm = TextureForm::new(Lookup::Gradients);
const FETCH: TextureForm = TextureForm::new(Lookup::Fetch);
const GATHER: TextureForm = TextureForm::new(Lookup::Gather);

const PROJECTED: &str = "1D 2D 3D 1DShadow 2DShadow 2DRect 2DRectShadow";
const WITH_LEVELS: &str = "1D 2D 3D 1DShadow 2DShadow 1DArray 2DArray 1DArrayShadow";
const RECTANGLES: &str = "2DRect 2DRectShadow";
const GATHERED: &str = "2DRect 2DShadow 2DArrayShadow 2DRectShadow";

/// Gathers of any component, of rectangles and of comparisons.
const GATHER_ANY: Availability = since(Since::both(310, 400).or(Extension::ArbGpuShader5));
const GATHER_RED: Availability = GATHER_ANY.or(Extension::ArbTextureGather);

/// The functions that take samplers of floats, ints and uints, with the samplers' shapes.
#[rustfmt::skip]
const GENERIC: &[(&str, TextureForm, Availability, &[&str])] = &[
    ("texture", PLAIN, V130, &[WITH_LEVELS, RECTANGLES, "Cube CubeShadow 2DArrayShadow CubeArray CubeArrayShadow"]),
    ("textureOffset", PLAIN.offset(), V130, &[WITH_LEVELS, RECTANGLES]),
    ("textureOffset", PLAIN.offset(), Availability::since(Since::desktop(130)), &["2DArrayShadow"]),
    ("textureProj", PLAIN.proj(), V130, &[PROJECTED]),
    ("textureProjOffset", PLAIN.proj().offset(), V130, &[PROJECTED]),
    ("textureLod", LOD, V130, &[WITH_LEVELS, "Cube CubeArray"]),
    ("textureLodOffset", LOD.offset(), V130, &[WITH_LEVELS]),
    ("textureProjLod", LOD.proj(), V130, &["1D 2D 3D 1DShadow 2DShadow"]),
    ("textureProjLodOffset", LOD.proj().offset(), V130, &["1D 2D 3D 1DShadow 2DShadow"]),
    ("textureGrad", GRAD, V130, &[WITH_LEVELS, RECTANGLES, "Cube CubeShadow 2DArrayShadow CubeArray"]),
    ("textureGradOffset", GRAD.offset(), V130, &[WITH_LEVELS, RECTANGLES, "2DArrayShadow"]),
    ("textureProjGrad", GRAD.proj(), V130, &[PROJECTED]),
    ("textureProjGradOffset", GRAD.proj().offset(), V130, &[PROJECTED]),
    ("texelFetch", FETCH, V130, &["1D 2D 3D 2DRect 1DArray 2DArray Buffer 2DMS 2DMSArray"]),
    ("texelFetchOffset", FETCH.offset(), V130, &["1D 2D 3D 2DRect 1DArray 2DArray"]),
    ("textureSize", TextureForm::new(Lookup::Size), V130,
        &[WITH_LEVELS, RECTANGLES, "Cube CubeShadow 2DArrayShadow CubeArray CubeArrayShadow Buffer 2DMS 2DMSArray"]),
    ("textureQueryLod", TextureForm::new(Lookup::QueryLod), since(Since::V400).only_in(Stages::FRAGMENT),
        &[WITH_LEVELS, "Cube CubeShadow 2DArrayShadow CubeArray CubeArrayShadow"]),
    ("textureQueryLOD", TextureForm::new(Lookup::QueryLod), extension(Extension::ArbTextureQueryLod).only_in(Stages::FRAGMENT),
        &[WITH_LEVELS, "Cube CubeShadow 2DArrayShadow CubeArray CubeArrayShadow"]),
    ("textureQueryLevels", TextureForm::new(Lookup::Levels), since(Since::desktop(430).or(Extension::ArbTextureQueryLevels)),
        &[WITH_LEVELS, "Cube CubeShadow 2DArrayShadow CubeArray CubeArrayShadow"]),
    ("textureSamples", TextureForm::new(Lookup::Samples), since(Since::desktop(450).or(Extension::ArbShaderTextureImageSamples)),
        &["2DMS 2DMSArray"]),
    ("textureGather", GATHER, GATHER_RED, &["2D 2DArray Cube CubeArray"]),
    ("textureGather", GATHER, GATHER_ANY, &[GATHERED, "CubeShadow CubeArrayShadow"]),
    ("textureGatherOffset", GATHER.offset(), GATHER_RED, &["2D 2DArray"]),
    ("textureGatherOffset", GATHER.offset(), GATHER_ANY, &[GATHERED]),
    ("textureGatherOffsets", TextureForm::new(Lookup::GatherEach).offset(), since(feature::SHADER5), &["2D 2DArray", GATHERED]),
];

const OLD: Availability = ALWAYS.replaced_by("`texture` and `textureProj`");
const OLD_LOD: Availability = ALWAYS.replaced_by("`textureLod` and `textureProjLod`");
const VOLUME: Availability = DESKTOP.or(Extension::Texture3d).replaced_by("`texture` and its relatives");
const SHADOW_EXT: Availability =
    extension(Extension::ShadowSamplers).replaced_by("`texture` and `textureProj`");
const GRAD_EXT: Availability =
    extension(Extension::ShaderTextureLod).replaced_by("`textureGrad` and `textureProjGrad`");
const LOD_EXT: Availability = extension(Extension::ShaderTextureLod)
    .only_in(Stages::FRAGMENT)
    .replaced_by("`textureLod` and `textureProjLod`");

const RECTANGLE: Availability = Availability::since(Since::desktop(140)).or(Extension::ArbTextureRectangle);
const ARRAY: Availability = extension(Extension::ExtTextureArray);
const GRAD_ARB: Availability = extension(Extension::ArbShaderTextureLod);

/// The functions that are named for their one sampler.
#[rustfmt::skip]
const NAMED: &[(&str, TextureForm, Availability, &str)] = &[
    ("texture1D", PLAIN, DESKTOP, "1D"),
    ("texture1DProj", PLAIN.proj(), DESKTOP, "1D"),
    ("texture1DLod", LOD, DESKTOP, "1D"),
    ("texture1DProjLod", LOD.proj(), DESKTOP, "1D"),
    ("texture2D", PLAIN, OLD, "2D"),
    ("texture2DProj", PLAIN.proj(), OLD, "2D"),
    ("texture2DLod", LOD, OLD_LOD, "2D"),
    ("texture2DProjLod", LOD.proj(), OLD_LOD, "2D"),
    ("texture3D", PLAIN, VOLUME, "3D"),
    ("texture3DProj", PLAIN.proj(), VOLUME, "3D"),
    ("texture3DLod", LOD, VOLUME, "3D"),
    ("texture3DProjLod", LOD.proj(), VOLUME, "3D"),
    ("textureCube", PLAIN, OLD, "Cube"),
    ("textureCubeLod", LOD, OLD_LOD, "Cube"),
    ("texture2DRect", PLAIN, RECTANGLE, "2DRect"),
    ("texture2DRectProj", PLAIN.proj(), RECTANGLE, "2DRect"),
    ("shadow1D", PLAIN, DESKTOP, "1DShadow"),
    ("shadow1DProj", PLAIN.proj(), DESKTOP, "1DShadow"),
    ("shadow1DLod", LOD, DESKTOP, "1DShadow"),
    ("shadow1DProjLod", LOD.proj(), DESKTOP, "1DShadow"),
    ("shadow2D", PLAIN, DESKTOP, "2DShadow"),
    ("shadow2DProj", PLAIN.proj(), DESKTOP, "2DShadow"),
    ("shadow2DLod", LOD, DESKTOP, "2DShadow"),
    ("shadow2DProjLod", LOD.proj(), DESKTOP, "2DShadow"),
    ("shadow2DRect", PLAIN, RECTANGLE, "2DRectShadow"),
    ("shadow2DRectProj", PLAIN.proj(), RECTANGLE, "2DRectShadow"),
    ("shadow2DEXT", PLAIN, SHADOW_EXT, "2DShadow"),
    ("shadow2DProjEXT", PLAIN.proj(), SHADOW_EXT, "2DShadow"),
    ("texture2DLodEXT", LOD, LOD_EXT, "2D"),
    ("texture2DProjLodEXT", LOD.proj(), LOD_EXT, "2D"),
    ("textureCubeLodEXT", LOD, LOD_EXT, "Cube"),
    ("texture2DGradEXT", GRAD, GRAD_EXT, "2D"),
    ("texture2DProjGradEXT", GRAD.proj(), GRAD_EXT, "2D"),
    ("textureCubeGradEXT", GRAD, GRAD_EXT, "Cube"),
    ("texture1DArray", PLAIN, ARRAY, "1DArray"),
    ("texture1DArrayLod", LOD, ARRAY, "1DArray"),
    ("texture2DArray", PLAIN, ARRAY, "2DArray"),
    ("texture2DArrayLod", LOD, ARRAY, "2DArray"),
    ("shadow1DArray", PLAIN, ARRAY, "1DArrayShadow"),
    ("shadow1DArrayLod", LOD, ARRAY, "1DArrayShadow"),
    ("shadow2DArray", PLAIN, ARRAY, "2DArrayShadow"),
    ("texture1DGradARB", GRAD, GRAD_ARB, "1D"),
    ("texture1DProjGradARB", GRAD.proj(), GRAD_ARB, "1D"),
    ("texture2DGradARB", GRAD, GRAD_ARB, "2D"),
    ("texture2DProjGradARB", GRAD.proj(), GRAD_ARB, "2D"),
    ("texture3DGradARB", GRAD, GRAD_ARB, "3D"),
    ("texture3DProjGradARB", GRAD.proj(), GRAD_ARB, "3D"),
    ("textureCubeGradARB", GRAD, GRAD_ARB, "Cube"),
    ("texture2DRectGradARB", GRAD, GRAD_ARB, "2DRect"),
    ("texture2DRectProjGradARB", GRAD.proj(), GRAD_ARB, "2DRect"),
    ("shadow1DGradARB", GRAD, GRAD_ARB, "1DShadow"),
    ("shadow1DProjGradARB", GRAD.proj(), GRAD_ARB, "1DShadow"),
    ("shadow2DGradARB", GRAD, GRAD_ARB, "2DShadow"),
    ("shadow2DProjGradARB", GRAD.proj(), GRAD_ARB, "2DShadow"),
    ("shadow2DRectGradARB", GRAD, GRAD_ARB, "2DRectShadow"),
    ("shadow2DRectProjGradARB", GRAD.proj(), GRAD_ARB, "2DRectShadow"),
];

pub(super) fn names() -> impl Iterator<Item = (&'static str, Availability)> {
    GENERIC.iter().map(|row| (row.0, row.2)).chain(NAMED.iter().map(|row| (row.0, row.2)))
}

pub(super) fn add_overloads(name: &str, types: &mut Types, overloads: &mut Vec<Overload>) {
    for &(_, form, availability, shapes) in GENERIC.iter().filter(|row| row.0 == name) {
        for shape in shapes.iter().flat_map(|shapes| shapes.split(' ')) {
            for sampler in samplers_of_shape(shape) {
                add_signatures(form, sampler, result(form, sampler), availability, types, overloads);
            }
        }
    }
    for &(_, form, availability, shape) in NAMED.iter().filter(|row| row.0 == name) {
        let Some(sampler) = sampler_of_shape(shape, Scalar::Float) else { continue };
        let is_extension = name.ends_with("EXT");
        let result = if is_extension { result(form, sampler) } else { Type::vector(Scalar::Float, 4) };
        if form.lookup == Lookup::Lod && !is_extension && !sampler.arrayed {
            add_signatures(form, sampler, result, availability.only_in(Stages::VERTEX), types, overloads);
            let later = Availability::since(Since::desktop(130)).or(Extension::ArbShaderTextureLod);
            add_signatures(form, sampler, result, later.only_in(!Stages::VERTEX), types, overloads);
        } else {
            add_signatures(form, sampler, result, availability, types, overloads);
        }
    }
    add_shaped_overloads(name, types, overloads);
}

/// `GL_EXT_gpu_shader4` has the functions of GLSL 1.30, each with its sampler's shape in its name.
fn add_shaped_overloads(name: &str, types: &mut Types, overloads: &mut Vec<Overload>) -> Option<()> {
    const STEMS: [(&str, &str, &str); 4] = [
        ("textureSize", "textureSize", ""),
        ("texelFetch", "texelFetch", ""),
        ("texture", "texture", ""),
        ("shadow", "texture", "Shadow"),
    ];
    const SHAPES: [&str; 8] = ["1DArray", "2DArray", "2DRect", "1D", "2D", "3D", "Cube", "Buffer"];
    let (rest, stem, shadow) =
        STEMS.into_iter().find_map(|(own, stem, shadow)| Some((name.strip_prefix(own)?, stem, shadow)))?;
    let (shape, suffix) = SHAPES.into_iter().find_map(|shape| Some((shape, rest.strip_prefix(shape)?)))?;
    let mut rows = GENERIC.iter().filter(|row| row.0.strip_prefix(stem) == Some(suffix));
    let (form, since, shape) = rows.find_map(|&(_, form, availability, shapes)| {
        let mut shapes = shapes.iter().flat_map(|shapes| shapes.split(' '));
        Some((form, availability.since, shapes.find(|known| known.strip_prefix(shape) == Some(shadow))?))
    })?;
    for sampler in samplers_of_shape(shape).filter(|_| [Since::V130, Since::desktop(130)].contains(&since)) {
        let result = if sampler.shadow { Type::vector(Scalar::Float, 4) } else { result(form, sampler) };
        add_signatures(form, sampler, result, extension(Extension::ExtGpuShader4), types, overloads);
    }
    Some(())
}

fn samplers_of_shape(shape: &str) -> impl Iterator<Item = SamplerType> {
    [Scalar::Float, Scalar::Int, Scalar::Uint]
        .into_iter()
        .filter_map(|scalar| sampler_of_shape(shape, scalar))
}

fn result(form: TextureForm, sampler: SamplerType) -> Type {
    match form.lookup {
        Lookup::Size => {
            Type::vector(Scalar::Int, sampler.coordinates() - u8::from(sampler.dimension == Dimension::Cube))
        }
        Lookup::QueryLod => Type::vector(Scalar::Float, 2),
        Lookup::Levels | Lookup::Samples => Type::INT,
        _ if sampler.shadow && !form.gathers() => Type::FLOAT,
        _ => Type::vector(sampler.scalar, 4),
    }
}

/// The types that `P` can have.
fn coordinate_types(form: TextureForm, sampler: SamplerType) -> SmallVec<[Option<Type>; 2]> {
    let floats = |size| Some(Type::vector(Scalar::Float, size));
    let size = form.compare_component(sampler).map_or(sampler.coordinates(), |component| component + 1);
    match form.lookup {
        _ if !form.has_coordinate() => smallvec![None],
        Lookup::Fetch => smallvec![Some(Type::vector(Scalar::Int, size))],
        Lookup::QueryLod => smallvec![floats(sampler.dimension.coordinates())],
        _ if form.projects && size < 3 => smallvec![floats(size + 1), floats(4)],
        _ => smallvec![floats(size + u8::from(form.projects))],
    }
}

fn add_signatures(
    form: TextureForm,
    sampler: SamplerType,
    result: Type,
    availability: Availability,
    types: &mut Types,
    overloads: &mut Vec<Overload>,
) {
    let axes = sampler.dimension.coordinates();
    let has_levels =
        !matches!(sampler.dimension, Dimension::Rect | Dimension::Buffer | Dimension::Multisample);
    for coordinate in coordinate_types(form, sampler) {
        let mut parameters: SmallVec<[Type; 5]> = smallvec![Type::Sampler(sampler)];
        parameters.extend(coordinate);
        parameters.extend(form.has_separate_compare(sampler).then_some(Type::FLOAT));
        match form.lookup {
            Lookup::Lod => parameters.push(Type::FLOAT),
            Lookup::Gradients => parameters.extend([Type::vector(Scalar::Float, axes); 2]),
            Lookup::Fetch if sampler.dimension == Dimension::Multisample => parameters.push(Type::INT),
            Lookup::Fetch | Lookup::Size if has_levels => parameters.push(Type::INT),
            _ => {}
        }
        if form.has_offset {
            let offset = Type::vector(Scalar::Int, axes);
            parameters.push(if form.lookup == Lookup::GatherEach { types.array(offset, 4) } else { offset });
        }
        let overload =
            Overload { result, parameters, outputs: 0, operation: Operation::Texture(form), availability };
        overloads.push(overload.clone());
        let takes_bias = has_levels && !(sampler.shadow && sampler.arrayed && axes > 1);
        let (optional, availability) = match form.lookup {
            Lookup::Implicit if takes_bias => (Type::FLOAT, availability.only_in(Stages::FRAGMENT)),
            Lookup::Gather if !sampler.shadow => (Type::INT, GATHER_ANY),
            Lookup::GatherEach if !sampler.shadow => (Type::INT, availability),
            _ => continue,
        };
        let parameters = overload.parameters.iter().copied().chain([optional]).collect();
        overloads.push(Overload { parameters, availability, ..overload });
    }
}
