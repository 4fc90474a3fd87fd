//! Joins each stage's outputs to the inputs of the next.

use std::collections::HashSet;

use super::pairing::Sources;
use super::slots::{Interface, leaves};
use super::{Declared, Linked, Linker, aliasing, within};
use crate::hir::{BuiltinVariable, GlobalId, Module, Storage};
use crate::program::Binding;
use crate::resources::{
    MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS,
    MAX_TESS_PATCH_COMPONENTS, MAX_VARYING_VECTORS,
};
use crate::{Diagnostic, Stage};

/// The outputs of a stage. One that works on vertices reads the built-in ones as it does any other.
fn outputs(module: &Module, is_rasterised: bool) -> impl Iterator<Item = Declared<'_>> {
    use BuiltinVariable::{
        ClipDistance, ClipVertex, CullDistance, Layer, PointSize, Position, ViewportIndex,
    };
    let builtins = [Position, PointSize, ClipDistance, ClipVertex, CullDistance, Layer, ViewportIndex];
    let storages = builtins.into_iter().filter(move |_| !is_rasterised).map(Storage::Builtin);
    storages.chain([Storage::Output]).flat_map(|storage| Declared::all(module, storage))
}

impl<'a> Linker<'a> {
    pub(super) fn varyings(&mut self) -> Linked {
        let before = |linker: &Self, stage| linker.module(linker.program.stage_before(stage)?);
        for stage in [Stage::TessControl, Stage::TessEvaluation, Stage::Geometry] {
            if let Some(consumer) = self.module(stage) {
                self.connect(before(self, stage), Some(consumer), false)?;
            }
        }
        let interface = self.connect(before(self, Stage::Fragment), self.module(Stage::Fragment), true)?;
        (self.program.varyings, self.program.slots) = (interface.varyings, interface.slots);
        self.check_builtin_invariance()?;
        self.feedback()?;
        self.check_patch_amounts()?;
        self.check_varying_amounts()
    }

    /// Returns what passes for each vertex.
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
        aliasing::check(&outputs, &mut self.names)?;
        aliasing::check(&inputs, &mut self.names)?;
        let sources = Sources::new(&outputs);
        let paired = self.pair(producer, &sources, &inputs, self.fit(producer, consumer))?;
        let active =
            || inputs.iter().copied().zip(paired.iter().copied()).filter(|(input, _)| input.global.active);

        let (mut read, mut cells) = (HashSet::<GlobalId>::new(), HashSet::new());
        for (input, source) in active() {
            read.extend(source.map(|output| output.id));
            if input.is_builtin() {
                read.extend(
                    sources.of_builtin(input).filter(|output| output.global.active).map(|output| output.id),
                );
            }
            cells.extend(self.cells(input)?);
        }

        let (mut vertex, mut patch) = (Interface::default(), Interface::default());
        let captured: HashSet<&str> =
            self.options.feedback.iter().filter_map(|name| name.split(['.', '[']).next()).collect();
        for output in outputs.iter().copied() {
            // The invocations of a control shader read each other's outputs.
            let is_kept = output.global.active
                && (is_rasterised || output.module.stage == Stage::TessControl)
                || is_rasterised && (output.is_captured() || is_named(output, &captured))
                || read.contains(&output.id)
                || self.cells(output)?.iter().any(|cell| cells.contains(cell));
            let binding = match (is_kept, output.is_patch()) {
                (false, _) => Binding::Private,
                (true, false) => Binding::Varying(vertex.add_output(output, &mut self.names)?),
                (true, true) => Binding::PatchOutput(patch.add_output(output, &mut self.names)?),
            };
            if output.global.active {
                self.bind(output, binding);
            }
        }
        for (input, source) in active() {
            let interface = if input.is_patch() { &mut patch } else { &mut vertex };
            let slots = interface.add_input(input, source, &mut self.names)?;
            let all = &mut self.stage_mut(input.module).input_slots;
            let first = all.len() as u32;
            all.extend(slots);
            self.bind(
                input,
                if input.is_patch() { Binding::PatchInput(first) } else { Binding::Input(first) },
            );
        }
        if let Some(producer) = producer {
            let stage = self.stage_mut(producer);
            (stage.output_slots, stage.patch_slots) = (vertex.slots.len() as u32, patch.slots.len() as u32);
        }
        Ok(vertex)
    }

    /// The locations and components that the shader gives a varying.
    fn cells(&mut self, declared: Declared) -> Linked<Vec<u32>> {
        if declared.start().is_none() {
            return Ok(Vec::new());
        }
        Ok(leaves(declared, declared, &mut self.names)?.iter().flat_map(|leaf| leaf.cells()).collect())
    }

    fn check_patch_amounts(&self) -> Linked {
        let Some(module) = self.module(Stage::TessControl) else { return Ok(()) };
        let outputs =
            Declared::all(module, Storage::Output).filter(|own| own.global.active && !own.is_builtin());
        let words = |declared: Declared| u64::from(declared.words());
        let of_patch = outputs.clone().filter(|output| output.is_patch()).map(words).sum();
        within(module.stage, of_patch, MAX_TESS_PATCH_COMPONENTS, "components for a patch")?;
        within(
            module.stage,
            outputs.map(words).sum(),
            MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS,
            "output components",
        )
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
        let Some((vertex, fragment)) =
            stages.filter(|(vertex, _)| self.is_es(..300) && !vertex.invariant_all)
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

/// Whether transform feedback takes any part of `output`, given the first parts of the names that it takes.
fn is_named(output: Declared, captured: &HashSet<&str>) -> bool {
    match output.prefix() {
        "" => output.members().iter().any(|member| captured.contains(&*member.name)),
        name => captured.contains(name),
    }
}
