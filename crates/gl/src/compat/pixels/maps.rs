//! The tables of `glPixelMap`.

use bytemuck::Pod;

use crate::client::{Pointer, PointerMut};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::pixels::Span;
use crate::state::Gl;
use crate::state::raster::saturate;
use crate::state::value::Values;

const MAX_ENTRIES: usize = 256;

/// In the order of their names, from `GL_PIXEL_MAP_I_TO_I` to `GL_PIXEL_MAP_A_TO_A`. None is empty.
pub struct Maps([Vec<f32>; 10]);

impl Default for Maps {
    fn default() -> Self {
        Self(std::array::from_fn(|_| vec![0.0]))
    }
}

/// A type in which a table is given or read.
pub trait Entry: Pod + Into<f64> {
    /// The value that stands for a colour component of 1.
    const ONE: f64;

    fn nearest(value: f64) -> Self;
}

impl Entry for f32 {
    const ONE: f64 = 1.0;

    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Entry for u32 {
    const ONE: f64 = u32::MAX as f64;

    fn nearest(value: f64) -> Self {
        value.round() as u32
    }
}

impl Entry for u16 {
    const ONE: f64 = u16::MAX as f64;

    fn nearest(value: f64) -> Self {
        value.round() as u16
    }
}

fn position(map: u32) -> Result<usize> {
    match map {
        PIXEL_MAP_I_TO_I..=PIXEL_MAP_A_TO_A => Ok((map - PIXEL_MAP_I_TO_I) as usize),
        _ => unknown(map, "a pixel map"),
    }
}

fn holds_indices(map: u32) -> bool {
    matches!(map, PIXEL_MAP_I_TO_I | PIXEL_MAP_S_TO_S)
}

fn span<T>(entries: usize) -> Span {
    Span { bytes: 0..entries * size_of::<T>(), datum: size_of::<T>() }
}

impl Maps {
    fn table(&self, map: u32) -> &[f32] {
        &self.0[(map - PIXEL_MAP_I_TO_I) as usize]
    }

    fn by_index(&self, map: u32, index: u32) -> f32 {
        let table = self.table(map);
        table[index as usize % table.len()]
    }

    pub(super) fn color(&self, channel: usize, value: f32) -> f32 {
        let table = self.table(PIXEL_MAP_R_TO_R + channel as u32);
        table[(saturate(value) * (table.len() - 1) as f32).round() as usize]
    }

    pub(super) fn color_of_index(&self, index: u32) -> [f32; 4] {
        [PIXEL_MAP_I_TO_R, PIXEL_MAP_I_TO_G, PIXEL_MAP_I_TO_B, PIXEL_MAP_I_TO_A]
            .map(|map| self.by_index(map, index))
    }

    pub(super) fn stencil(&self, index: u32) -> u32 {
        self.by_index(PIXEL_MAP_S_TO_S, index).round() as i64 as u32
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        match name {
            MAX_PIXEL_MAP_TABLE => Some(MAX_ENTRIES.into()),
            PIXEL_MAP_I_TO_I_SIZE..=PIXEL_MAP_A_TO_A_SIZE => {
                Some(self.0[(name - PIXEL_MAP_I_TO_I_SIZE) as usize].len().into())
            }
            _ => None,
        }
    }
}

impl Gl {
    pub fn set_pixel_map<T: Entry>(&mut self, map: u32, entries: i32, values: Pointer) -> Result {
        let position = position(map)?;
        let entries = usize::try_from(entries).unwrap_or(0);
        ensure!((1..=MAX_ENTRIES).contains(&entries), INVALID_VALUE, "a map has 1 to {MAX_ENTRIES} entries");
        let fits = map > PIXEL_MAP_I_TO_A || entries.is_power_of_two();
        ensure!(fits, INVALID_VALUE, "the size of a map of indices is a power of two");
        let Some(bytes) = self.unpack_bytes(&values, &span::<T>(entries))? else { return Ok(()) };
        let values =
            bytes.chunks_exact(size_of::<T>()).map(|entry| bytemuck::pod_read_unaligned::<T>(entry).into());
        let entry =
            |value: f64| if holds_indices(map) { value as f32 } else { saturate((value / T::ONE) as f32) };
        self.compat.pixels.maps.0[position] = values.map(entry).collect();
        Ok(())
    }

    pub fn get_pixel_map<T: Entry>(&mut self, map: u32, out: PointerMut) -> Result {
        let scale = if holds_indices(map) { 1.0 } else { T::ONE };
        let table = &self.compat.pixels.maps.0[position(map)?];
        let values: Vec<T> = table.iter().map(|&entry| T::nearest(f64::from(entry) * scale)).collect();
        self.pack_bytes(out, &span::<T>(values.len()), |_, bytes| {
            bytes.copy_from_slice(bytemuck::cast_slice(&values));
            Ok(())
        })
    }
}
