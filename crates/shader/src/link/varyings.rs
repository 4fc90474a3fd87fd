//! Matches each stage's outputs with the inputs of the next.

use std::collections::{HashMap, HashSet};

use super::matching::differs;
use super::slots::{Interface, built_in_sources};
use super::{Declared, Linked, Linker};
use crate::diagnostic::closest;
use crate::hir::{BuiltinVariable, GlobalId, Module, Storage, Type};
use crate::program::Binding;
use crate::resources::{MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, MAX_VARYING_VECTORS};
use crate::{Diagnostic, Stage};

/// The outputs of a stage. A geometry shader reads the built-in ones as it does any other.
fn outputs(module: &Module, is_rasterised: bool) -> impl Iterator<Item = Declared<'_>> {
    use BuiltinVariable::{ClipDistance, ClipVertex, PointSize, Position};
    let builtins =
        [Position, PointSize, ClipDistance, ClipVertex].into_iter().filter(move |_| !is_rasterised);
    let storages = builtins.map(Storage::Builtin).chain([Storage::Output]);
    storages.flat_map(|storage| Declared::all(module, storage))
}

impl<'a> Linker<'a> {
    pub(super) fn varyings(&mut self) -> Linked {
        let last = self.program.last_vertex_stage();
        if last == Stage::Geometry {
            self.connect(self.module(Stage::Vertex), self.module(last), false)?;
        }
        let interface = self.connect(self.module(last), self.module(Stage::Fragment), true)?;
        (self.program.varyings, self.program.slots) = (interface.varyings, interface.slots);
        self.check_builtin_invariance()?;
        self.feedback()?;
        self.check_varying_amounts()
    }

    fn connect(
        &mut self,
        producer: Option<&'a Module>,
        consumer: Option<&'a Module>,
        is_rasterised: bool,
    ) -> Linked<Interface> {
        let outputs: Vec<_> =
            producer.into_iter().flat_map(|module| outputs(module, is_rasterised)).collect();
        let inputs: Vec<_> =
            consumer.into_iter().flat_map(|module| Declared::all(module, Storage::Input)).collect();
        let key = |declared: Declared<'a>| (declared.name(), declared.global.is_block);
        let by_name: HashMap<_, _> = outputs.iter().map(|&output| (key(output), output)).collect();
        let is_checked =
            producer.zip(consumer).is_some_and(|(a, b)| !self.added.has(a.stage) && !self.added.has(b.stage));

        let mut sources: HashMap<GlobalId, Declared> = HashMap::new();
        let mut read: HashSet<GlobalId> = HashSet::new();
        for &input in &inputs {
            if input.is_builtin() {
                for output in
                    built_in_sources(input).into_iter().filter_map(|name| by_name.get(&(name, false)))
                {
                    if is_checked {
                        match_builtin(*output, input)?;
                    }
                    read.extend(Some(output.id).filter(|_| input.global.active && output.global.active));
                }
                continue;
            }
            match (by_name.get(&key(input)), producer) {
                (Some(&output), _) => {
                    self.match_varying(output, input)?;
                    sources.insert(input.id, output);
                    read.extend(Some(output.id).filter(|_| input.global.active));
                }
                (None, Some(producer)) if is_checked && input.global.referenced => {
                    let (name, from, to) = (input.name(), producer.stage, input.module.stage);
                    let message =
                        format!("the {to} shader reads `{name}`, which the {from} shader does not declare");
                    return Err(input
                        .error(message)
                        .maybe_help(closest(name, outputs.iter().map(|output| output.name()))));
                }
                _ => {}
            }
        }

        let mut interface = Interface::default();
        let captured: HashSet<&str> =
            self.options.feedback.iter().filter_map(|name| name.split(['.', '[']).next()).collect();
        for output in outputs {
            let is_kept = is_rasterised && (output.global.active || is_captured(output, &captured));
            let mut binding = Binding::Private;
            if is_kept || read.contains(&output.id) {
                binding = Binding::Varying(interface.add_output(output, &mut self.names)?);
            }
            if output.global.active {
                self.bind(output, binding);
            }
        }
        for input in inputs.into_iter().filter(|input| input.global.active) {
            let slots = interface.add_input(input, sources.get(&input.id).copied(), &mut self.names)?;
            let all = &mut self.stage_mut(input.module).input_slots;
            let first = all.len() as u32;
            all.extend(slots);
            self.bind(input, Binding::Input(first));
        }
        if let Some(producer) = producer {
            self.stage_mut(producer).output_slots = interface.slots.len() as u32;
        }
        Ok(interface)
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

    fn check_varying_amounts(&self) -> Linked {
        let used = self.program.slots.iter().filter(|slot| slot.used_by_fragment).count() as u32;
        let limit = 4 * MAX_VARYING_VECTORS;
        if used > limit {
            return Err(Diagnostic::error(format!(
                "the fragment shader uses {used} varying components, and the limit is {limit}"
            )));
        }
        let (emitted, limit) = (
            self.program.geometry().map_or(0, |layout| layout.max_vertices * used),
            MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS,
        );
        if emitted > limit {
            return Err(Diagnostic::error(format!(
                "the geometry shader may emit {emitted} components, and the limit is {limit}"
            )));
        }
        Ok(())
    }

    /// In ES 1.00, a built-in input can be invariant only if the output that it comes from is.
    fn check_builtin_invariance(&self) -> Linked {
        let stages = self.module(Stage::Vertex).zip(self.module(Stage::Fragment));
        let Some((vertex, fragment)) = stages.filter(|(vertex, _)| self.is_es(100) && !vertex.invariant_all)
        else {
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
            if let (Some(input), None) = (invariant(fragment, input), invariant(vertex, output)) {
                return Err(Diagnostic::error(format!(
                    "`{}` is invariant, so `{output_name}` must be too",
                    input.name()
                )));
            }
        }
        Ok(())
    }
}

/// A built-in colour has the same interpolation qualifier on both sides, or none on either.
fn match_builtin(output: Declared, input: Declared) -> Linked {
    let written = |declared: Declared| {
        let qualifiers = declared.global.qualifiers;
        qualifiers.is_interpolation_explicit.then_some(qualifiers.interpolation)
    };
    let is_color = input.name().ends_with("Color");
    if is_color && input.global.referenced && output.global.written && written(output) != written(input) {
        return Err(differs("varying", "its interpolation", output, input));
    }
    Ok(())
}

/// Whether transform feedback takes any part of `output`, given the first parts of the names that it takes.
fn is_captured(output: Declared, captured: &HashSet<&str>) -> bool {
    match output.global.ty {
        Type::Struct(id) if output.global.name.is_empty() => {
            output.module.types[id].fields.iter().any(|field| captured.contains(&*field.name))
        }
        _ => captured.contains(output.name()),
    }
}
