//! S3TC and RGTC, which are BC1 to BC5.

use quadrille_types::{Encoding, Format};
use texpresso::{Algorithm, Params};

/// The signed formats are the unsigned ones with 128 taken from every texel and endpoint.
const SIGN: u8 = 0x80;

#[derive(Clone, Copy)]
pub(super) struct Codec {
    pub format: texpresso::Format,
    pub decoded: Format,
}

impl Codec {
    fn sign(self) -> u8 {
        if self.decoded.encoding() == Encoding::Snorm { SIGN } else { 0 }
    }

    /// Between a signed block and the unsigned one, either way. Each channel starts with its two endpoints.
    fn flip_endpoints(self, block: &mut [u8]) {
        block
            .chunks_exact_mut(8)
            .flat_map(|channel| &mut channel[..2])
            .for_each(|endpoint| *endpoint ^= self.sign());
    }

    /// A block's texels, column by column.
    pub fn decode(self, block: &[u8]) -> [u32; 16] {
        let mut copy = [0; 16];
        let copy = &mut copy[..block.len()];
        copy.copy_from_slice(block);
        self.flip_endpoints(copy);
        let texels = self.format.decompress_block(copy);
        std::array::from_fn(|i| u32::from_le_bytes(texels[i % 4 * 4 + i / 4].map(|byte| byte ^ self.sign())))
    }

    /// Encodes up to four rows of RGBA texels to a row of blocks.
    pub fn encode_row(self, texels: &[[u8; 4]], width: usize, blocks: &mut [u8]) {
        let params = Params { algorithm: Algorithm::RangeFit, ..Params::default() };
        for (column, block) in blocks.chunks_exact_mut(self.format.block_size()).enumerate() {
            let (mut square, mut mask) = ([[0; 4]; 16], 0);
            for (i, texel) in square.iter_mut().enumerate() {
                let x = 4 * column + i % 4;
                if let Some(given) = texels.get(i / 4 * width + x).filter(|_| x < width) {
                    *texel = given.map(|byte| byte ^ self.sign());
                    mask |= 1 << i;
                }
            }
            self.format.compress_block_masked(square, mask, params, block);
            self.flip_endpoints(block);
        }
    }
}
