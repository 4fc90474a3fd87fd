//! Matches the vertex shader's outputs with the fragment shader's inputs, and gives them slots.

use std::collections::HashSet;

use super::flatten::flatten;
use super::matching::{Pair, differs, pairs};
use super::{Declared, Linked, Linker};
use crate::hir::{BuiltinVariable, Storage};
use crate::program::{BasicType, Binding, Varying, VaryingSlot};
use crate::resources::{MAX_VARYING_VECTORS, MAX_VERTEX_OUTPUT_COMPONENTS};
use crate::{Diagnostic, Stage};

impl Linker<'_> {
    pub(super) fn varyings(&mut self) -> Linked {
        let inputs = self.fragment.into_iter().flat_map(|fragment| Declared::all(fragment, Storage::Input));
        let pairs = pairs(Declared::all(self.vertex, Storage::Output).chain(inputs));
        let captured = self.captured_variables(&pairs);
        for (index, &pair) in pairs.iter().enumerate() {
            match pair {
                Pair { first, second: Some(second) } => self.match_varying(first, second)?,
                Pair { first, .. } if first.module.stage == Stage::Fragment && first.global.referenced => {
                    let outputs = Declared::all(self.vertex, Storage::Output).map(Declared::name);
                    let message = format!(
                        "the fragment shader reads `{}`, which the vertex shader does not declare",
                        first.name()
                    );
                    return Err(first
                        .error(message)
                        .maybe_help(crate::diagnostic::closest(first.name(), outputs)));
                }
                _ => {}
            }
            if pair.active().next().is_some() || captured.contains(&index) {
                self.place_varying(pair)?;
            }
        }
        let (used, most) =
            (self.program.slots.iter().filter(|slot| slot.used_by_fragment).count(), 4 * MAX_VARYING_VECTORS);
        if used > most as usize {
            return Err(Diagnostic::error(format!(
                "the fragment shader uses {used} varying components, and the limit is {most}"
            )));
        }
        self.check_builtin_invariance()?;
        self.feedback()
    }

    /// The positions in `pairs` of the vertex outputs that transform feedback names, whole or in part.
    fn captured_variables(&self, pairs: &[Pair]) -> HashSet<usize> {
        let roots: HashSet<&str> =
            self.options.feedback.iter().filter_map(|name| name.split(['.', '[']).next()).collect();
        let is_captured = |declared: Declared| match declared.global.ty {
            crate::hir::Type::Struct(id) if declared.global.name.is_empty() => {
                declared.module.types[id].fields.iter().any(|field| roots.contains(&*field.name))
            }
            _ => roots.contains(declared.name()),
        };
        let outputs = pairs.iter().enumerate().filter(|(_, pair)| pair.first.module.stage == Stage::Vertex);
        outputs.filter(|(_, pair)| is_captured(pair.first)).map(|(index, _)| index).collect()
    }

    fn match_varying(&mut self, output: Declared, input: Declared) -> Linked {
        self.matcher.check("varying", output, input, false)?;
        let (given, taken) = (output.global.qualifiers, input.global.qualifiers);
        if given.interpolation != taken.interpolation {
            return Err(differs("varying", "its interpolation", output, input));
        }
        let must_agree =
            !self.is_es(300) && !output.global.is_block && !self.modules().any(|module| module.invariant_all);
        if must_agree && given.invariant != taken.invariant {
            return Err(differs("varying", "whether it is `invariant`", output, input));
        }
        Ok(())
    }

    fn place_varying(&mut self, pair: Pair) -> Linked {
        let (declared, slot) = (pair.longest(), self.program.slots.len() as u32);
        if slot.saturating_add(declared.words()) > MAX_VERTEX_OUTPUT_COMPONENTS {
            return Err(declared.error(format!(
                "the vertex shader's outputs have more than {MAX_VERTEX_OUTPUT_COMPONENTS} components"
            )));
        }
        let input = pair.second.filter(|input| input.global.active);
        // Only the fragment shader's `centroid` matters, and it need not match.
        let qualified = pair.second.filter(|input| input.words() == declared.words()).unwrap_or(declared);
        let qualifiers = pair.second.unwrap_or(declared).global.qualifiers;
        let name = if pair.first.global.name.is_empty() { "" } else { declared.name() };
        let (types, global) = (&qualified.module.types, qualified.global);
        for leaf in flatten(types, name, global.ty, qualifiers, global.is_block, &mut self.names)? {
            let BasicType::Numeric(ty) = leaf.ty else { continue };
            let (interpolation, centroid) = (leaf.qualifiers.interpolation, leaf.qualifiers.centroid);
            let component =
                VaryingSlot { scalar: ty.scalar, interpolation, centroid, used_by_fragment: input.is_some() };
            self.program.slots.extend((0..types.words(leaf.layout.ty)).map(|_| component));
            self.program.varyings.push(Varying {
                name: leaf.name,
                ty,
                array_length: leaf.array_length,
                slot: slot + leaf.word,
            });
        }
        pair.active().for_each(|user| self.bind(user, Binding::Varying(slot)));
        Ok(())
    }

    /// In ES 1.00, a built-in input can be invariant only if the output that it comes from is.
    fn check_builtin_invariance(&self) -> Linked {
        let Some(fragment) = self.fragment.filter(|_| self.is_es(100) && !self.vertex.invariant_all) else {
            return Ok(());
        };
        let sources = [
            (BuiltinVariable::FragCoord, BuiltinVariable::Position, "gl_Position"),
            (BuiltinVariable::PointCoord, BuiltinVariable::PointSize, "gl_PointSize"),
        ];
        for (input, output, output_name) in sources {
            let invariant = |module, variable| {
                Declared::all(module, Storage::Builtin(variable))
                    .find(|declared| declared.global.qualifiers.invariant)
            };
            if let (Some(input), None) = (invariant(fragment, input), invariant(self.vertex, output)) {
                return Err(Diagnostic::error(format!(
                    "`{}` is invariant, so `{output_name}` must be too",
                    input.name()
                )));
            }
        }
        Ok(())
    }
}
