//! Setting and reading the values of uniforms.

use quadrille_glsl::hir::{Numeric, Scalar};
use quadrille_glsl::program::BasicType;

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
        matches!(self.locations.get(location as usize), Some(None))
            && self.linked().explicit_locations.contains(location)
    }

    pub fn uniform_value(&self, location: i32) -> Result<Values> {
        let location = self.location(location)?;
        let values = self.values();
        let BasicType::Numeric(numeric) = location.ty else { return Ok(values.units[location.start].into()) };
        let value = |&word: &u32| match numeric.scalar {
            Scalar::Float => Value::Float(f32::from_bits(word)),
            Scalar::Int => word.cast_signed().into(),
            Scalar::Uint | Scalar::Bool | Scalar::Double => word.into(),
        };
        Ok(values.words[location.start..][..numeric.components() as usize].iter().map(value).collect())
    }

    /// Returns whether any changed.
    fn set_units(&self, limit: usize, start: usize, given: &[Word]) -> Result<bool> {
        let units = given.iter().map(|&word| u32::from_ne_bytes(word));
        units.clone().try_for_each(|unit| below(unit, limit, "the texture unit").map(drop))?;
        let mut changed = false;
        for (stored, unit) in self.values().units[start..].iter_mut().zip(units) {
            changed |= std::mem::replace(stored, unit as u8) != unit as u8;
        }
        Ok(changed)
    }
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
            let (columns, rows) = (usize::from(shape.columns), usize::from(shape.rows));
            for (matrix, given) in words.chunks_mut(columns * rows).zip(given.chunks(columns * rows)) {
                for (index, word) in matrix.iter_mut().enumerate() {
                    *word = u32::from_ne_bytes(given[index % rows * columns + index / rows]);
                }
            }
        }
    }
}

impl Gl {
    /// `given` holds whole elements of the type `shape`. Those past the end of an array are ignored.
    pub fn set_uniform(&mut self, location: i32, shape: Numeric, transposed: bool, given: &[Word]) -> Result {
        let executable = &self.program_in_use()?.executable;
        if executable.ignores(location) {
            return Ok(());
        }
        let Location { ty, start, elements, is_array } = *executable.location(location)?;
        let size = shape.components() as usize;
        ensure!(is_array || given.len() <= size, INVALID_OPERATION, "the uniform is not an array");
        let given = &given[..given.len().min(elements * size)];
        match ty {
            BasicType::Numeric(numeric) if numeric == shape || numeric == shape.with_scalar(Scalar::Bool) => {
                store(&mut executable.values().words[start..], numeric.scalar, shape, transposed, given);
            }
            BasicType::Sampler(_) if shape == Numeric::vector(Scalar::Int, 1) => {
                if executable.set_units(TEXTURE_UNITS, start, given)? {
                    self.group.image_epoch.advance();
                }
            }
            _ => {
                return Err(error!(
                    INVALID_OPERATION,
                    "the uniform is a {ty}, which cannot be set from a {shape}"
                ));
            }
        }
        Ok(())
    }

    pub fn set_block_binding(&mut self, program: u32, block: u32, binding: u32) -> Result {
        let (executable, block) = self.block(program, block)?;
        executable.values().block_bindings[block] = below(binding, UNIFORM_BINDINGS, "the binding")? as u8;
        self.group.buffer_epoch.advance();
        Ok(())
    }
}
