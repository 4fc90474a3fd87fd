//! Setting and reading the values of uniforms.

use quadrille_glsl::hir::{Numeric, Scalar};
use quadrille_glsl::program::BasicType;
use quadrille_glsl::resources::{MAX_IMAGE_UNITS, MAX_STORAGE_BINDINGS};

use super::Interface;
use super::executable::{Executable, Location};
use crate::error::{Result, below};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::limits::{TEXTURE_UNITS, UNIFORM_BINDINGS};
use crate::state::value::{Value, Values};

/// A 32-bit value that need not be aligned.
type Word = [u8; 4];

impl Executable {
    fn location(&self, location: i32) -> Result<&Location> {
        let found =
            usize::try_from(location).ok().and_then(|location| self.locations.get(location)?.as_ref());
        found.ok_or_else(|| error!(INVALID_OPERATION, "the program has no uniform at location {location}"))
    }

    /// Whether `location` is -1, or one that a shader gives to a uniform that it does not use.
    fn ignores(&self, location: i32) -> bool {
        let Ok(location) = u32::try_from(location) else { return location == -1 };
        self.locations.get(location as usize).is_none_or(Option::is_none)
            && self.linked().explicit_locations.contains(location)
    }

    pub fn uniform_value(&self, location: i32) -> Result<Values> {
        let location = self.location(location)?;
        let values = self.values();
        let numeric = match location.ty {
            BasicType::Numeric(numeric) => numeric,
            BasicType::Image(_) => return Ok(values.image_units[location.start].into()),
            _ => return Ok(values.units[location.start].into()),
        };
        let value = |words: &[u32]| match numeric.scalar {
            Scalar::Float => Value::Float(f32::from_bits(words[0])),
            Scalar::Double => Value::Double(f64::from_bits(u64::from(words[1]) << 32 | u64::from(words[0]))),
            Scalar::Int => words[0].cast_signed().into(),
            Scalar::Uint | Scalar::Bool => words[0].into(),
        };
        let words = &values.words[location.start..][..numeric.words() as usize];
        Ok(words.chunks(numeric.scalar.words() as usize).map(value).collect())
    }
}

/// Returns whether any changed.
fn set_units(units: &mut [u8], limit: usize, what: &str, given: &[Word]) -> Result<bool> {
    let given = given.iter().map(|&word| u32::from_ne_bytes(word));
    given.clone().try_for_each(|unit| below(unit, limit, what).map(drop))?;
    let mut changed = false;
    for (stored, unit) in units.iter_mut().zip(given) {
        changed |= std::mem::replace(stored, unit as u8) != unit as u8;
    }
    Ok(changed)
}

/// Stores `given`, which has the shape of the uniform and is in rows if `transposed`.
fn store(words: &mut [u32], scalar: Scalar, shape: Numeric, transposed: bool, given: &[Word]) {
    let pairs = words.iter_mut().zip(given);
    match (scalar, shape.scalar) {
        (Scalar::Bool, Scalar::Float) => {
            pairs.for_each(|(word, &given)| *word = (f32::from_ne_bytes(given) != 0.0).into())
        }
        (Scalar::Bool, _) => pairs.for_each(|(word, &given)| *word = (given != [0; 4]).into()),
        _ if !transposed => pairs.for_each(|(word, &given)| *word = u32::from_ne_bytes(given)),
        _ => {
            let [columns, rows] = [shape.columns, shape.rows].map(usize::from);
            let (size, width) = (shape.words() as usize, scalar.words() as usize);
            for (matrix, given) in words.chunks_mut(size).zip(given.chunks(size)) {
                for (index, component) in matrix.chunks_mut(width).enumerate() {
                    let given = &given[(index % rows * columns + index / rows) * width..];
                    component
                        .iter_mut()
                        .zip(given)
                        .for_each(|(word, &given)| *word = u32::from_ne_bytes(given));
                }
            }
        }
    }
}

impl Gl {
    /// Sets a uniform of `program`, or else of the active one. `given` holds whole elements of the type `shape`.
    /// Those past the end of an array are ignored.
    #[inline]
    pub fn set_uniform(
        &self,
        program: Option<u32>,
        location: i32,
        shape: Numeric,
        transposed: bool,
        given: &[Word],
    ) -> Result {
        match program {
            None => self.set_uniform_of(self.shading.active()?, location, shape, transposed, given),
            Some(name) => self.set_uniform_of(&*self.executable(name)?, location, shape, transposed, given),
        }
    }

    fn set_uniform_of(
        &self,
        executable: &Executable,
        location: i32,
        shape: Numeric,
        transposed: bool,
        given: &[Word],
    ) -> Result {
        const UNIT: Numeric = Numeric::vector(Scalar::Int, 1);
        if executable.ignores(location) {
            return Ok(());
        }
        let Location { ty, start, elements, is_array } = *executable.location(location)?;
        let size = shape.words() as usize;
        ensure!(is_array || given.len() <= size, INVALID_OPERATION, "the uniform is not an array");
        let given = &given[..given.len().min(elements * size)];
        let is_condition =
            |numeric| numeric == shape.with_scalar(Scalar::Bool) && shape.scalar != Scalar::Double;
        let is_rebound = match (ty, shape) {
            (BasicType::Numeric(numeric), _) if numeric == shape || is_condition(numeric) => {
                store(&mut executable.values().words[start..], numeric.scalar, shape, transposed, given);
                false
            }
            (BasicType::Sampler(_), UNIT) => {
                set_units(&mut executable.values().units[start..], TEXTURE_UNITS, "the texture unit", given)?
            }
            // In OpenGL ES only the shader says which unit an image has.
            (BasicType::Image(_), UNIT) if self.api.is_desktop() => set_units(
                &mut executable.values().image_units[start..],
                MAX_IMAGE_UNITS as usize,
                "the image unit",
                given,
            )?,
            _ => {
                return Err(error!(
                    INVALID_OPERATION,
                    "the uniform is a {ty}, which cannot be set from a {shape}"
                ));
            }
        };
        if is_rebound {
            self.group.image_epoch.advance();
        }
        Ok(())
    }

    /// `interface` is that of uniform blocks or of storage blocks.
    pub fn set_block_binding(
        &mut self,
        program: u32,
        interface: Interface,
        block: u32,
        binding: u32,
    ) -> Result {
        self.resources(program, interface)?.get(block)?;
        let executable = self.executable(program)?;
        let values = &mut *executable.values();
        let (bindings, limit) = match interface {
            Interface::StorageBlock => (&mut values.storage_bindings, MAX_STORAGE_BINDINGS as usize),
            _ => (&mut values.block_bindings, UNIFORM_BINDINGS),
        };
        let block = below(block, bindings.len(), "the block")?;
        bindings[block] = below(binding, limit, "the binding")? as u8;
        self.group.buffer_epoch.advance();
        Ok(())
    }
}
