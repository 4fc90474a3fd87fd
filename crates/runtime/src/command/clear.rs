//! Clears, in the words that their targets store.

use quadrille_kernels::texel::write_mask;
use quadrille_types::{Color, Encoding, Rect};

use super::{Command, DEPTH, Pass, STENCIL, TARGETS};
use crate::resource::grow::Grow;
use crate::resource::image::tiles::Words;
use crate::{Clear, encode_color, encode_depth};

/// The bits of `texel` that `mask` selects replace those of each sample.
#[derive(Clone, Copy)]
pub(crate) struct Fill {
    pub texel: Words,
    pub mask: Words,
}

pub(crate) struct ClearCommand {
    /// In the framebuffer, and not empty.
    pub area: Rect,
    pub fills: [Option<Fill>; TARGETS],
}

impl Pass {
    pub fn record_clear(&mut self, clear: &Clear) {
        let fills: [_; TARGETS] = std::array::from_fn(|target| {
            let format = self.framebuffer.format(target)?;
            let (texel, mask) = match target {
                DEPTH => ([encode_depth(format, clear.depth?); 4], [!0; 4]),
                STENCIL => ([clear.stencil?.into(); 4], [!0xff | u32::from(clear.stencil_mask); 4]),
                _ => {
                    let color = clear.colors[target].filter(|color| match color {
                        Color::Float(_) => !format.is_integer(),
                        Color::Sint(_) => format.encoding() == Encoding::Sint,
                        Color::Uint(_) => format.encoding() == Encoding::Uint,
                    })?;
                    let format = if clear.srgb_write { format } else { format.without_srgb() };
                    (encode_color(format, color), write_mask(format, clear.color_mask[target]))
                }
            };
            Some(Fill { texel, mask })
        });
        let area = self.framebuffer.scissored(clear.scissor);
        if !area.is_empty() && fills.iter().any(Option::is_some) {
            self.commands.add(Command::Clear(self.clears.len()));
            self.clears.add(ClearCommand { area, fills });
        }
    }
}
