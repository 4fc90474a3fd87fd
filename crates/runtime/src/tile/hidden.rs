//! Hidden-surface removal within a list of coverage.

use quadrille_kernels::stages::abi::BlockCoverage;
use quadrille_types::tile;

/// The samples that later opaque primitives replace.
pub(super) struct Hidden([u64; tile::BLOCKS]);

impl Hidden {
    pub fn new() -> Hidden {
        Hidden([0; tile::BLOCKS])
    }

    /// Strikes hidden samples out of `blocks`, which come before all that this has been given so far.
    /// Opaque ones also hide each other, and are left with no sample in common.
    pub fn cull_occluded(&mut self, blocks: &mut [BlockCoverage], opaque: bool) {
        let hides = if opaque { !0 } else { 0 };
        for entry in blocks.iter_mut().rev() {
            let hidden = &mut self.0[entry.block as usize % tile::BLOCKS];
            (entry.mask, *hidden) = (entry.mask & !*hidden, *hidden | entry.mask & hides);
        }
    }
}
