//! From a texel's words to its components, through the depth comparison if there is one.

use quadrille_ir::{Bool, F32, I32};
use quadrille_types::{Compare, Format};

use super::lookup::Sampler;
use crate::texel;

impl<'b> Sampler<'b> {
    /// A texel's components, or the result of comparing it in the first.
    pub(super) fn read(&self, words: &[I32<'b>], reference: Option<F32<'b>>) -> [I32<'b>; 4] {
        let mut texel = texel::decode(self.b, self.state.format, words);
        if let Some(passes) = self.compare(words[0], reference) {
            texel[0] = passes.select::<F32>(1.0, 0.0).to_bits();
        }
        texel
    }

    pub(super) fn compare(&self, word: I32<'b>, reference: Option<F32<'b>>) -> Option<Bool<'b>> {
        let (test, reference, format) = (self.state.compare?, reference?, self.state.format);
        macro_rules! test {
            ($left:expr, $right:expr) => {
                match test {
                    Compare::Never => self.b.bool(false),
                    Compare::Less => $left.lt($right),
                    Compare::Equal => $left.eq($right),
                    Compare::LessEqual => $left.le($right),
                    Compare::Greater => $left.gt($right),
                    Compare::NotEqual => $left.ne($right),
                    Compare::GreaterEqual => $left.ge($right),
                    Compare::Always => self.b.bool(true),
                }
            };
        }
        if format == Format::Depth32Float {
            return Some(test!(reference, word.as_float()));
        }
        // The reference is rounded as a drawn depth is. Nothing sets the top byte of a 24-bit depth.
        let reference = texel::encode_float(self.b, format, [reference; 4])[0];
        Some(test!(reference, if format == Format::Depth16 { word & 0xffff } else { word }))
    }
}
