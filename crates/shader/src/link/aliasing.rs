//! Checks the locations and components that a stage gives its varyings.

use super::flatten::{Leaf, NameBudget};
use super::slots::leaves;
use super::{Declared, Linked};
use crate::hir::{Interpolation, Scalar};
use crate::resources::MAX_VARYING_VECTORS;

/// What the varyings that share a location must have in common.
#[derive(Clone, Copy, PartialEq)]
struct Manner {
    /// Signed and unsigned integers count as one type.
    scalar: Option<Scalar>,
    interpolation: Interpolation,
    /// `centroid`, `sample` and `patch`.
    storage: [bool; 3],
}

impl Manner {
    fn of(declared: Declared, leaf: &Leaf) -> Self {
        let qualifiers = leaf.qualifiers;
        Self {
            scalar: leaf.numeric().map(|ty| ty.scalar).filter(|scalar| !scalar.is_integer()),
            interpolation: qualifiers.interpolation,
            storage: [qualifiers.centroid, qualifiers.sample, declared.is_patch()],
        }
    }
}

/// `varyings` are the inputs or the outputs of one stage.
pub(super) fn check(varyings: &[Declared], budget: &mut NameBudget) -> Linked {
    let mut owners = Vec::new();
    for &declared in varyings.iter().filter(|declared| declared.start().is_some()) {
        owners.resize(MAX_VARYING_VECTORS as usize, [None; 4]);
        let name = declared.name();
        for leaf in leaves(declared, declared, budget)? {
            let manner = Manner::of(declared, &leaf);
            for cell in leaf.cells() {
                let (location, component) = (cell as usize / 4, cell as usize % 4);
                let Some(components) = owners.get_mut(location) else {
                    return Err(
                        declared.error(format!("`{name}` goes past the {MAX_VARYING_VECTORS} locations"))
                    );
                };
                let unlike = components.iter().flatten().find(|(_, other)| *other != manner).copied();
                let (other, fault): (Declared, _) =
                    match (components[component].replace((declared, manner)), unlike) {
                        (Some((other, _)), _) => (other, "overlap"),
                        (_, Some((other, _))) => (other, "differ in type or interpolation"),
                        _ => continue,
                    };
                let message = format!("`{}` and `{name}` {fault} at location {location}", other.name());
                return Err(other.mark(declared.error(message), "the other one"));
            }
        }
    }
    Ok(())
}
