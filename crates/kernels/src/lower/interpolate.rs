//! The `interpolateAt*` functions.

use quadrille_ir::Value;
use quadrille_shader::hir::{ExprId, ExprKind, InterpolateAt};

use super::Input;
use super::access_path::Root;
use super::lowering::{Lowering, Result, Words};

/// A point of the pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum At {
    Centroid,
    Sample(Value),
    /// From the centre.
    Offset([Value; 2]),
}

impl Lowering<'_, '_> {
    /// Reads `place` from a copy of its variable that is interpolated anew, so that any index works as it does
    /// elsewhere. The optimiser drops the rest of the copy.
    #[inline(never)]
    pub fn interpolate(&mut self, place: ExprId, at: InterpolateAt) -> Result<Words> {
        let mut path = self.place(place)?;
        let at = match at {
            InterpolateAt::Centroid => At::Centroid,
            InterpolateAt::Sample(index) => At::Sample(self.expr(index)?[0]),
            InterpolateAt::Offset(offset) => self.expr(offset).map(|xy| At::Offset([xy[0], xy[1]]))?,
        };
        let mut root = place;
        while let ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Swizzle(base, _) =
            self.module[root].kind
        {
            root = base;
        }
        if let (&ExprKind::Global(global), Some(input)) = (&self.module[root].kind, self.input) {
            let moved = |word| match word {
                Input::Varying(slot) => input(Input::VaryingAt(slot, at)),
                _ => input(word),
            };
            let copy = self.initial_value(&self.module[global], self.linked.binding(global), &moved);
            self.visit(copy.len() as u32)?;
            path.root = Root::Temporary(copy);
        }
        self.load(&path)
    }
}
