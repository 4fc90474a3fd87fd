//! Vertex fetch: a batch of an attribute's elements in, one row of lanes for each component out.
//!
//! It takes two passes over rows that stay in the first-level cache. [`gather`] knows only an
//! element's size, and transposes its raw words into rows. [`decode`] knows only the component type,
//! and turns those rows into components in place. Both need no more than SSE2.

mod decode;
mod gather;

use quadrille_types::{ComponentType, VertexFormat};

use decode::Decode;
use gather::Array;

/// The most elements that one call fetches.
pub const BATCH: usize = quadrille_kernels::stages::abi::BATCH;

/// The bits of x, y, z and w for each element of a batch.
type Rows = [[u32; BATCH]; 4];

/// The loops for one format.
///
/// Element `e` starts at `e * stride` in `bytes`, which is shorter than 4 GiB; one that is not wholly
/// inside reads zeros. Missing components are filled from (0, 0, 0, 1). The lanes from the count up to
/// the next multiple of four repeat the last element, and later ones are left alone.
#[derive(Clone, Copy, Debug)]
pub struct Fetcher {
    decode: Decode,
    component: ComponentType,
    size: u8,
    element_bytes: u8,
}

impl Fetcher {
    pub fn new(format: VertexFormat) -> Fetcher {
        let format = VertexFormat { size: format.size.clamp(1, 4), ..format };
        Fetcher {
            decode: decode::choose(format),
            component: format.component,
            size: format.size,
            element_bytes: format.bytes() as u8,
        }
    }

    /// Fetches up to [`BATCH`] of `elements`.
    pub fn fetch(&self, bytes: &[u8], stride: usize, elements: &[u32], out: &mut Rows) {
        let elements = &elements[..elements.len().min(BATCH)];
        let array = Array::new(bytes, stride, self.element_bytes);
        match self.component {
            ComponentType::F64 => array.gather_doubles(elements.iter().map(|&element| element.into()), out),
            _ => array.gather(elements, out),
        }
        self.decode(elements.len(), out);
    }

    /// Fetches up to [`BATCH`] consecutive elements.
    pub fn fetch_range(&self, bytes: &[u8], stride: usize, first: u32, count: usize, out: &mut Rows) {
        let count = count.min(BATCH);
        let array = Array::new(bytes, stride, self.element_bytes);
        match self.component {
            ComponentType::F64 => array.gather_doubles((u64::from(first)..).take(count), out),
            _ => array.gather_range(first, count, out),
        }
        self.decode(count, out);
    }

    #[inline]
    fn decode(&self, count: usize, out: &mut Rows) {
        (self.decode)(self.size.into(), count, out);
        if self.component.is_bgra() {
            let ([blue, _, red, _], lanes) = (out, count.next_multiple_of(4));
            blue[..lanes].swap_with_slice(&mut red[..lanes]);
        }
    }
}

/// The four lanes of a row that start at `4 * group`.
#[inline(always)]
fn lanes(row: &mut [u32; BATCH], group: usize) -> &mut [u32; 4] {
    &mut row.as_chunks_mut().0[group]
}
