//! Pixels on their way between client memory and images.
//!
//! Most go straight through the runtime's conversions. Those that need more, such as a pixel transfer, a
//! bitmap or a sum for luminance, are first held as [`Pixels`].

mod blocks;
mod indices;
mod pack;
mod read;
mod rectangle;
mod store;
mod unpack;

pub use read::{ReadRules, ReadSource};
pub use rectangle::Pixels;
pub use store::{PixelStore, Span};
pub use unpack::Unpacked;
