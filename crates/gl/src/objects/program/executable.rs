//! What a successful link makes: the program to draw with, its uniform locations, and its uniforms' values.

use std::sync::{Mutex, MutexGuard};

use quadrille_glsl::program::{BasicType, Uniform, UniformPlace};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::names::gl::*;
use crate::objects::lock;
use crate::objects::texture::Kind;
use crate::state::limits::TEXTURE_UNITS;

pub struct Executable {
    pub program: quadrille_runtime::Program,
    /// A bit for each attribute location that the vertex shader reads.
    pub attribute_mask: u32,
    /// One for each element of each uniform of the default block, with gaps between those that
    /// the shaders give.
    pub(super) locations: Vec<Option<Location>>,
    /// By name: the index of a uniform, and its first location if it has any.
    by_name: FxHashMap<String, (u32, Option<u32>)>,
    values: Mutex<UniformValues>,
}

pub(super) struct Location {
    pub ty: BasicType,
    /// Its first word, or its sampler slot.
    pub start: usize,
    /// This element and those after it.
    pub elements: usize,
    pub is_array: bool,
}

pub struct UniformValues {
    pub words: Vec<u32>,
    /// By sampler slot.
    pub units: Vec<u8>,
    /// By block index.
    pub block_bindings: SmallVec<[u8; 32]>,
    /// By image slot.
    pub image_units: Vec<u8>,
    /// By the index of a storage block.
    pub storage_bindings: SmallVec<[u8; 32]>,
}

fn locations(uniform: &Uniform) -> impl Iterator<Item = Location> {
    let (start, step) = match (uniform.place, uniform.ty) {
        (UniformPlace::Words(word), BasicType::Numeric(numeric)) => (Some(word), numeric.components()),
        (UniformPlace::Sampler(slot), _) => (Some(slot), 1),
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

/// Splits `name[index]`. As in GLSL's own names, the index is decimal, without a sign or leading zeros.
pub(super) fn split_element(name: &str) -> (&str, Option<u32>) {
    let split = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).and_then(|(array, digits)| {
        let plain = digits == "0" || digits.starts_with(|first| matches!(first, '1'..='9'));
        Some((array, Some(digits.parse().ok().filter(|_| plain)?)))
    });
    split.unwrap_or((name, None))
}

impl Executable {
    pub fn new(program: quadrille_runtime::Program) -> Self {
        let linked = program.linked();
        let (mut all, mut by_name) = (Vec::new(), FxHashMap::default());
        all.resize_with(linked.explicit_locations.end() as usize, || None);
        for (index, uniform) in linked.uniforms.iter().enumerate() {
            let first = uniform.location.map_or(all.len(), |location| location as usize);
            match uniform.location {
                Some(_) => {
                    all[first..].iter_mut().zip(locations(uniform)).for_each(|(to, own)| *to = Some(own))
                }
                None => all.extend(locations(uniform).map(Some)),
            }
            by_name.insert(uniform.name.clone(), (index as u32, (all.len() > first).then_some(first as u32)));
        }
        let attribute_mask = (linked.attributes.iter())
            .fold(0, |mask, attribute| mask | ((1 << attribute.locations()) - 1) << attribute.location);
        let values = Mutex::new(UniformValues {
            words: linked.initial_words.clone(),
            units: linked.samplers.iter().map(|sampler| sampler.binding as u8).collect(),
            block_bindings: linked.blocks.iter().map(|block| block.binding as u8).collect(),
            image_units: linked.images.iter().map(|image| image.binding as u8).collect(),
            storage_bindings: linked.storage_blocks.iter().map(|block| block.binding as u8).collect(),
        });
        Self { program, attribute_mask, locations: all, by_name, values }
    }

    pub fn linked(&self) -> &quadrille_glsl::Program {
        self.program.linked()
    }

    /// Contended only while two threads use one program.
    #[inline]
    pub fn values(&self) -> MutexGuard<'_, UniformValues> {
        lock(&self.values)
    }

    /// The index of the uniform that `name` is an element of, its first location, and the element.
    fn find(&self, name: &str) -> Option<(u32, Option<u32>, u32)> {
        let (name, element) = split_element(name);
        let &(index, location) = self.by_name.get(name)?;
        let length = self.linked().uniforms[index as usize].array_length.unwrap_or(0);
        element.is_none_or(|element| element < length).then_some((index, location, element.unwrap_or(0)))
    }

    pub fn uniform_location(&self, name: &str) -> i32 {
        self.find(name)
            .and_then(|(_, first, element)| Some(first? + element))
            .map_or(-1, |location| location as i32)
    }

    pub fn uniform_index(&self, name: &str) -> Option<u32> {
        self.find(name).filter(|&(.., element)| element == 0).map(|(index, ..)| index)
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
