//! The primitives that a program takes, and those that it gives.

use quadrille_types::{Primitive, Topology};

use super::{Program, Tessellation};
use crate::Stage;
use crate::hir::{Domain, InputPrimitive};

impl Tessellation {
    /// What the tessellator makes.
    pub fn topology(self) -> Topology {
        match self.domain {
            _ if self.point_mode => Topology::Points,
            Domain::Isolines => Topology::Lines,
            Domain::Triangles | Domain::Quads => Topology::Triangles,
        }
    }
}

impl Program {
    /// What its last stage before the rasteriser gives, in a draw of `topology`.
    pub fn primitive(&self, topology: Topology) -> Primitive {
        let emitted = self.geometry().map(|layout| layout.output.topology());
        emitted.or(self.tessellation().map(Tessellation::topology)).unwrap_or(topology).into()
    }

    /// Checks that each stage takes what the one before gives, in a draw of `topology`.
    ///
    /// # Errors
    /// With the reason why not.
    #[inline]
    pub fn check_topology(&self, topology: Topology) -> Result<(), &'static str> {
        let given = match (self.tessellation(), topology == Topology::Patches) {
            (Some(layout), true) => layout.topology(),
            (Some(_), false) => return Err("a program with tessellation takes only patches"),
            (None, false) if self.stage(Stage::TessControl).is_none() => topology,
            (None, _) => return Err("patches need a tessellation evaluation shader"),
        };
        match self.geometry() {
            Some(layout) if InputPrimitive::of(given) != Some(layout.input) => {
                Err("the geometry shader takes another kind of primitive")
            }
            _ => Ok(()),
        }
    }
}
