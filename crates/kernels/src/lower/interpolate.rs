//! The `interpolateAt*` functions.

use quadrille_ir::Value;

/// A point of the pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum At {
    Centroid,
    Sample(Value),
    /// From the centre.
    Offset([Value; 2]),
}
