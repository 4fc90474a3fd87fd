//! The state of the fixed function, in the groups that `glPushAttrib` saves.

mod environment;
mod fog;
mod lighting;
mod texturing;

pub use environment::{Argument, Combiner, Environment, Function, Operand, Source};
pub use fog::{Fog, FogMode};
pub use lighting::{Face, LIGHTS, Light, Lighting, Materials, Property};
pub use texturing::{TexGen, TextureUnit};

use crate::compat::matrix::Vec4;
use crate::state::Gl;
use crate::state::raster::saturate;
use crate::state::value::{Value, Values};

/// The answer to a query of a colour.
pub fn color_values(color: Vec4) -> Values {
    Values::of(color.map(Value::Normalized))
}

impl Gl {
    /// The same for a colour that fragments use, which is clamped as they are.
    pub(in crate::compat) fn fragment_color_values(&mut self, color: Vec4) -> Values {
        color_values(if self.clamps_fragment_colors() { color.map(saturate) } else { color })
    }
}
