//! Gives the active attributes their locations.

use std::collections::HashMap;

use quadrille_types::limits::MAX_ATTRIBUTES;

use super::{Declared, Linked, Linker};
use crate::hir::Storage;
use crate::program::{Attribute, Binding};
use crate::{Stage, Version};

impl Linker<'_> {
    pub(super) fn attributes(&mut self) -> Linked {
        let Some(vertex) = self.module(Stage::Vertex) else { return Ok(()) };
        let bound: HashMap<&str, u32> =
            self.options.attribute_locations.iter().map(|(name, at)| (&**name, *at)).collect();
        let fixed =
            |declared: Declared| declared.global.location.or_else(|| bound.get(declared.name()).copied());
        if matches!(vertex.version, Version::Es(300..)) {
            refuse_aliases(
                Declared::all(vertex, Storage::Input).filter_map(|input| Some((input, fixed(input)?))),
            )?;
        }
        let mut wanted = Vec::new();
        for declared in Declared::all(vertex, Storage::Input).filter(|declared| declared.global.active) {
            let (element, array_length) = declared.flattened();
            let Some(ty) = element.numeric() else { continue };
            wanted.push((
                declared,
                fixed(declared),
                Attribute { name: declared.name().to_owned(), ty, array_length, location: 0 },
            ));
        }
        // Fixed locations go first, and then the widest attributes, which are the hardest to fit.
        let mut order: Vec<usize> = (0..wanted.len()).collect();
        order.sort_by_key(|&index| {
            (wanted[index].1.is_none(), std::cmp::Reverse(wanted[index].2.locations()))
        });
        let mut owners = [None; MAX_ATTRIBUTES];
        for index in order {
            let (declared, location, attribute) = &mut wanted[index];
            attribute.location =
                self.place_attribute(*declared, *location, attribute.locations() as usize, &mut owners)?;
            self.bind(*declared, Binding::Attribute(attribute.location));
        }
        self.program.attributes = wanted.into_iter().map(|(_, _, attribute)| attribute).collect();
        Ok(())
    }

    fn place_attribute<'d>(
        &self,
        declared: Declared<'d>,
        fixed: Option<u32>,
        count: usize,
        owners: &mut [Option<Declared<'d>>],
    ) -> Linked<u32> {
        let name = declared.name();
        let limit = if declared.is_builtin() {
            owners.len()
        } else {
            owners.len().min(self.options.limits.attributes as usize)
        };
        let owners = &mut owners[..limit];
        let free = || owners.windows(count).position(|run| run.iter().all(Option::is_none));
        let Some(start) = fixed.map(|location| location as usize).or_else(free) else {
            return Err(declared
                .error(format!("too many attributes: `{name}` finds no room in the {limit} locations")));
        };
        let Some(run) = owners.get_mut(start..start.saturating_add(count)) else {
            return Err(declared.error(format!(
                "the attribute `{name}` at location {start} goes past the {limit} locations"
            )));
        };
        run.fill(Some(declared));
        Ok(start as u32)
    }
}

/// From GLSL ES 3.00 on, no two declared attributes share a location, whether or not they are active.
fn refuse_aliases<'d>(placed: impl Iterator<Item = (Declared<'d>, u32)>) -> Linked {
    let mut owners = [None; MAX_ATTRIBUTES];
    for (declared, location) in placed {
        let columns = declared.flattened().0.numeric().map_or(0, |ty| ty.columns);
        for owner in owners.iter_mut().skip(location as usize).take(columns.into()) {
            if let Some(other) = owner.replace(declared) {
                let message = format!(
                    "the attributes `{}` and `{}` share a location, which GLSL ES 3.00 does not allow",
                    other.name(),
                    declared.name()
                );
                return Err(other.mark(declared.error(message), "the other attribute"));
            }
        }
    }
    Ok(())
}
