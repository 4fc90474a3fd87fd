//! What a successful link makes: the program to draw with, its uniform locations, and its uniforms' values.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use quadrille_glsl::program::{BasicType, StageVariable, Uniform, UniformPlace};
use quadrille_glsl::resources::MAX_UNIFORM_LOCATIONS;
use quadrille_glsl::{Diagnostic, Program, Stages};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::names::gl::*;
use crate::objects::lock;
use crate::objects::texture::Kind;
use crate::state::limits::TEXTURE_UNITS;

/// No link gives a location as high as this, so a binary that asks for one is not obeyed.
const LOCATION_BOUND: u32 = 4 * MAX_UNIFORM_LOCATIONS;

/// A list that is made when it is first asked for.
type Variables = OnceLock<std::result::Result<Arc<[StageVariable]>, Diagnostic>>;

pub struct Executable {
    pub program: quadrille_runtime::Program,
    /// A bit for each attribute slot that the vertex shader reads.
    pub attribute_mask: u64,
    /// One for each element of each uniform of the default block, with gaps between those that
    /// the shaders give.
    pub(super) locations: Vec<Option<Location>>,
    /// By the index of a uniform.
    pub(super) first_locations: Vec<Option<u32>>,
    /// The index of each uniform.
    by_name: FxHashMap<String, u32>,
    inputs: Variables,
    outputs: Variables,
    values: Mutex<UniformValues>,
}

pub(super) struct Location {
    pub ty: BasicType,
    /// Its first word, or its sampler or image slot.
    pub start: usize,
    /// This element and those after it.
    pub elements: usize,
    pub is_array: bool,
}

pub struct UniformValues {
    pub words: Vec<u32>,
    /// By sampler slot.
    pub units: Vec<u8>,
    /// By image slot.
    pub image_units: Vec<u8>,
    /// By block index.
    pub block_bindings: SmallVec<[u8; 32]>,
    /// By the index of a storage block.
    pub storage_bindings: SmallVec<[u8; 32]>,
}

impl UniformValues {
    /// Takes the units and the binding points of a program that this one completes. Returns whether any changed.
    pub fn take_bindings(&mut self, given: &Self) -> bool {
        let take = |own: &mut [u8], given: &[u8]| {
            let is_new = !own.starts_with(given);
            own[..given.len()].copy_from_slice(given);
            is_new
        };
        take(&mut self.units, &given.units)
            | take(&mut self.image_units, &given.image_units)
            | take(&mut self.block_bindings, &given.block_bindings)
            | take(&mut self.storage_bindings, &given.storage_bindings)
    }
}

fn locations(uniform: &Uniform) -> impl ExactSizeIterator<Item = Location> {
    let (start, step) = match (uniform.place, uniform.ty) {
        (UniformPlace::Words(word), BasicType::Numeric(numeric)) => (Some(word), numeric.words()),
        (UniformPlace::Sampler(slot) | UniformPlace::Image(slot), _) => (Some(slot), 1),
        _ => (None, 0),
    };
    let count = start.map_or(0, |_| uniform.array_length.unwrap_or(1));
    (0..count).map(move |index| Location {
        ty: uniform.ty,
        start: (start.unwrap_or(0) + index * step) as usize,
        elements: (count - index) as usize,
        is_array: uniform.array_length.is_some(),
    })
}

/// The first location of each uniform that has any: the shader's, or else the one that is `kept`, or else the next.
fn first_locations(
    linked: &Program,
    by_name: &FxHashMap<String, u32>,
    kept: &[(String, u32)],
) -> Vec<Option<u32>> {
    let count = |uniform| locations(uniform).len() as u32;
    let mut taken = linked.explicit_locations.clone();
    let mut firsts: Vec<_> =
        linked.uniforms.iter().map(|own| own.location.filter(|_| count(own) > 0)).collect();
    for (index, first) in kept.iter().filter_map(|(name, first)| Some((*by_name.get(name)? as usize, *first)))
    {
        let count = count(&linked.uniforms[index]);
        if firsts[index].is_none() && count > 0 && taken.take(first, count, LOCATION_BOUND) {
            firsts[index] = Some(first);
        }
    }
    for (first, count) in firsts.iter_mut().zip(linked.uniforms.iter().map(count)) {
        if first.is_none() && count > 0 {
            let next = taken.end();
            *first = taken
                .take(next, count, MAX_UNIFORM_LOCATIONS)
                .then_some(next)
                .or_else(|| taken.take_any(count, u32::MAX));
        }
    }
    firsts
}

/// Splits `name[index]`. As in GLSL's own names, the index is decimal, without a sign or leading zeros.
pub(super) fn split_element(name: &str) -> (&str, Option<u32>) {
    let split = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).and_then(|(array, digits)| {
        let plain = digits == "0" || digits.starts_with(|first| matches!(first, '1'..='9'));
        Some((array, Some(digits.parse().ok().filter(|_| plain)?)))
    });
    split.unwrap_or((name, None))
}

fn listed(
    variables: &Variables,
    list: impl FnOnce() -> std::result::Result<Vec<StageVariable>, Diagnostic>,
) -> Result<Arc<[StageVariable]>> {
    let variables = variables.get_or_init(|| list().map(Arc::from));
    variables.clone().map_err(|error| error!(OUT_OF_MEMORY, "{}", error.message))
}

impl Executable {
    pub fn new(program: quadrille_runtime::Program) -> Self {
        Self::with_locations(program, &[])
    }

    /// `kept` are the locations that uniforms had when the program was saved.
    pub(super) fn with_locations(program: quadrille_runtime::Program, kept: &[(String, u32)]) -> Self {
        let linked = program.linked();
        let by_name = linked.uniforms.iter().map(|uniform| uniform.name.clone()).zip(0..).collect();
        let (first_locations, mut all) = (first_locations(linked, &by_name, kept), Vec::new());
        for (uniform, first) in linked.uniforms.iter().zip(&first_locations) {
            let (own, Some(first)) = (locations(uniform), first.map(|first| first as usize)) else {
                continue;
            };
            all.resize_with(all.len().max(first + own.len()), || None);
            all[first..].iter_mut().zip(own).for_each(|(to, own)| *to = Some(own));
        }
        let attribute_mask = program.attribute_mask();
        let values = Mutex::new(UniformValues {
            words: linked.initial_words.clone(),
            units: linked.samplers.iter().map(|sampler| sampler.binding as u8).collect(),
            image_units: linked.images.iter().map(|image| image.binding as u8).collect(),
            block_bindings: linked.blocks.iter().map(|block| block.binding as u8).collect(),
            storage_bindings: linked.storage_blocks.iter().map(|block| block.binding as u8).collect(),
        });
        let (inputs, outputs) = Default::default();
        Self { program, attribute_mask, locations: all, first_locations, by_name, inputs, outputs, values }
    }

    pub fn linked(&self) -> &Program {
        self.program.linked()
    }

    /// Contended only while two threads use one program.
    #[inline]
    pub fn values(&self) -> MutexGuard<'_, UniformValues> {
        lock(&self.values)
    }

    pub fn stages(&self) -> Stages {
        self.linked().stages.present().map(|stage| Stages::from(stage.module.stage)).collect()
    }

    pub(super) fn inputs(&self) -> Result<Arc<[StageVariable]>> {
        listed(&self.inputs, || self.linked().first_inputs())
    }

    pub(super) fn outputs(&self) -> Result<Arc<[StageVariable]>> {
        listed(&self.outputs, || self.linked().last_outputs())
    }

    /// The index of the uniform that `name` is an element of, and that element.
    pub(super) fn find_uniform(&self, name: &str) -> Option<(u32, u32)> {
        self.by_name.get(name).map(|&index| (index, 0)).or_else(|| {
            let (array, element) = split_element(name);
            let index = *self.by_name.get(array)?;
            Some((index, element?)).filter(|_| element < self.linked().uniforms[index as usize].array_length)
        })
    }

    /// The unit and the kind of texture that each sampler slot reads.
    ///
    /// Samplers of different types may not share a unit. But all start at unit 0, and desktop programs leave
    /// there those that they do not use, which drivers let pass: `shares_unit_0` does too.
    pub fn texture_units(&self, shares_unit_0: bool) -> Result<SmallVec<[(usize, Kind); TEXTURE_UNITS]>> {
        let mut types = [None; TEXTURE_UNITS];
        let values = self.values();
        let slots = self.linked().samplers.iter().zip(&values.units).map(|(sampler, &unit)| {
            let is_used = !sampler.stages.is_empty();
            let first =
                if is_used { *types[usize::from(unit)].get_or_insert(sampler.ty) } else { sampler.ty };
            ensure!(
                first == sampler.ty || (unit == 0 && shares_unit_0),
                INVALID_OPERATION,
                "a {first} and a {} both read texture unit {unit}",
                sampler.ty
            );
            Ok((usize::from(unit), Kind::of_sampler(sampler.ty)))
        });
        slots.collect()
    }
}
