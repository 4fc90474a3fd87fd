//! Colour and stencil indices in client memory. Unlike other integers, they are masked rather than clamped.

use bytemuck::pod_read_unaligned as read;
use half::f16;

use super::store::PixelStore;
use crate::names::gl::*;

/// Reads a row of indices of the type `kind`.
pub(super) fn unpack_row(store: &PixelStore, kind: u32, row: &[u8], indices: &mut [u32]) {
    for (x, index) in indices.iter_mut().enumerate() {
        let datum = |bytes: usize| &row[x * bytes..][..bytes];
        *index = match kind {
            BITMAP => {
                let (byte, mask) = store.bitmap_bit(x);
                (row[byte] & mask != 0).into()
            }
            UNSIGNED_BYTE => row[x].into(),
            BYTE => row[x] as i8 as u32,
            UNSIGNED_SHORT => read::<u16>(datum(2)).into(),
            SHORT => read::<i16>(datum(2)) as u32,
            HALF_FLOAT => f16::from_bits(read(datum(2))).to_f32() as i64 as u32,
            FLOAT => read::<f32>(datum(4)) as i64 as u32,
            _ => read(datum(4)),
        };
    }
}

/// The inverse of [`unpack_row`].
pub(super) fn pack_row(store: &PixelStore, kind: u32, indices: &[u32], row: &mut [u8]) {
    for (x, &index) in indices.iter().enumerate() {
        let mut put = |datum: &[u8]| row[x * datum.len()..][..datum.len()].copy_from_slice(datum);
        match kind {
            BITMAP => {
                let (byte, mask) = store.bitmap_bit(x);
                row[byte] = row[byte] & !mask | if index & 1 != 0 { mask } else { 0 };
            }
            UNSIGNED_BYTE => put(&[index as u8]),
            BYTE => put(&[index as u8 & 0x7f]),
            UNSIGNED_SHORT => put(&(index as u16).to_ne_bytes()),
            SHORT => put(&(index as u16 & 0x7fff).to_ne_bytes()),
            INT => put(&(index & 0x7fff_ffff).to_ne_bytes()),
            HALF_FLOAT => put(&f16::from_f32(index as f32).to_ne_bytes()),
            FLOAT => put(&(index as f32).to_ne_bytes()),
            _ => put(&index.to_ne_bytes()),
        }
    }
}
