//! The inputs and outputs of the tessellation stages, which stay in memory: a control shader's invocations share
//! their outputs, and either stage may read any of up to 32 vertices.

use std::mem::offset_of;

use quadrille_ir::{I32, Memory, Ptr, Value};
use quadrille_shader::hir::{BuiltinVariable, Global, Scalar};
use quadrille_shader::program::Binding;
use quadrille_shader::{Program, Stage};

use super::access_path::{Offset, Step};
use super::lowering::{Lowering, Result, Words};
use crate::stages::abi::PatchHeader;
use crate::stages::stage_stride;

/// A patch in memory is a [`PatchHeader`], its own slots, and then those of each vertex.
#[derive(Clone, Copy, Debug)]
pub struct PatchLayout {
    /// The words before the first vertex.
    pub head: usize,
    /// The words from one vertex to the next.
    pub vertex: usize,
}

impl PatchLayout {
    /// That of the patches which `stage` gives: the vertex stage, or the control stage.
    pub fn after(program: &Program, stage: Stage) -> PatchLayout {
        let own = program.stage(stage).map_or(0, |stage| stage.patch_slots as usize);
        PatchLayout {
            head: size_of::<PatchHeader>() / 4 + own.next_multiple_of(4),
            vertex: stage_stride(program, stage),
        }
    }

    /// That of the patches which a tessellation stage reads.
    pub fn before(program: &Program, stage: Stage) -> PatchLayout {
        PatchLayout::after(program, program.stage_before(stage).unwrap_or(Stage::Vertex))
    }

    pub fn words(self, vertices: u32) -> usize {
        self.head + vertices as usize * self.vertex
    }
}

/// A patch for each lane, live or not.
#[derive(Clone, Copy, Debug)]
pub struct Patches<'b> {
    pub start: Ptr<'b>,
    /// In bytes.
    pub offsets: I32<'b>,
    pub vertices: I32<'b>,
}

/// The patches of a tessellation stage. Only a control shader has any use for `outputs`.
#[derive(Clone, Copy, Debug)]
pub struct PatchBindings<'b> {
    pub inputs: Patches<'b>,
    pub outputs: Patches<'b>,
}

/// A global that lies in a patch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    first: First,
    is_output: bool,
    /// Of each element, if it is an array with one for each vertex.
    vertex_words: Option<u32>,
}

/// Where the first word of a variable, or of its first vertex, is.
#[derive(Clone, Copy, Debug)]
enum First {
    /// So many words into the patch, or into the vertex.
    Word(u32),
    /// In the slot that this entry of the stage's `input_slots` names. Slots start `base` words in.
    Entry { entry: u32, base: u32 },
}

/// A place's offset, taken apart.
struct Address<'a, 'b> {
    patches: Patches<'b>,
    layout: PatchLayout,
    /// The index of the vertex, as far as it is not constant.
    vertex: Option<I32<'b>>,
    /// The steps within a vertex.
    steps: &'a [Step<'b>],
}

impl<'b> Lowering<'_, 'b> {
    /// `None` unless the global is part of a patch.
    pub fn patch_variable(&self, global: &Global, binding: Binding) -> Option<Variable> {
        let is_control = self.module.stage == Stage::TessControl;
        if !is_control && self.module.stage != Stage::TessEvaluation {
            return None;
        }
        let per_vertex = || Some(self.words(self.module.types.split_array(global.ty).0));
        let in_header = |bytes: usize| First::Word(bytes as u32 / 4);
        let own = size_of::<PatchHeader>() as u32 / 4;
        let (first, is_output, vertex_words) = match binding {
            Binding::Input(entry) => (First::Entry { entry, base: 0 }, false, per_vertex()),
            Binding::PatchInput(entry) => (First::Entry { entry, base: own }, false, None),
            Binding::Varying(slot) if is_control => (First::Word(slot), true, per_vertex()),
            Binding::PatchOutput(slot) => (First::Word(own + slot), true, None),
            Binding::Builtin(BuiltinVariable::TessLevelOuter) => {
                (in_header(offset_of!(PatchHeader, outer)), is_control, None)
            }
            Binding::Builtin(BuiltinVariable::TessLevelInner) => {
                (in_header(offset_of!(PatchHeader, inner)), is_control, None)
            }
            _ => return None,
        };
        Some(Variable { first, is_output, vertex_words })
    }

    fn patch_address<'a>(&self, variable: Variable, offset: &'a Offset<'b>) -> Address<'a, 'b> {
        let Some(PatchBindings { inputs, outputs }) = self.bindings.patches else {
            unreachable!("a tessellation stage is given patches")
        };
        let (patches, layout) = match variable.is_output {
            true => (outputs, PatchLayout::after(self.program, self.module.stage)),
            false => (inputs, PatchLayout::before(self.program, self.module.stage)),
        };
        let (vertex, steps) = match &offset.steps[..] {
            [first, rest @ ..] if Some(first.stride) == variable.vertex_words => (Some(first.index), rest),
            steps => (None, steps),
        };
        Address { patches, layout, vertex, steps }
    }

    /// `parts` has the word and the type of each component, as for any other variable.
    pub fn load_from_patch(
        &mut self,
        variable: Variable,
        offset: &Offset<'b>,
        parts: &[(u32, Scalar)],
    ) -> Result<Words> {
        let address = self.patch_address(variable, offset);
        let choices: usize = address.steps.iter().map(|step| step.count as usize).product();
        self.charge(128 * parts.len() * choices)?;
        let load = |&(word, scalar): &(u32, Scalar)| {
            let (offsets, word) = address.vertex_of(variable, word);
            let bits = match variable.first {
                First::Word(first) => (address.patches.start + 4 * (first + word)).gather(
                    address.stepped(offsets),
                    if variable.is_output { Memory::Changing } else { Memory::Fixed },
                ),
                First::Entry { entry, base } => choose(entry + word, address.steps, &|entry| {
                    let Some(slot) = self.linked.input_slots[entry as usize] else { return self.b.i32(0) };
                    let four = address.patches.start + 4 * (base + slot / 4 * 4);
                    four.gather_words::<I32, 4>(offsets, Memory::Fixed)[slot as usize % 4]
                }),
            };
            self.decode(bits, scalar)
        };
        Ok(parts.iter().map(load).collect())
    }

    pub fn store_to_patch(
        &mut self,
        variable: Variable,
        offset: &Offset<'b>,
        words: impl Iterator<Item = (u32, Value)>,
    ) {
        let (First::Word(first), true) = (variable.first, variable.is_output) else { return };
        let (address, lanes) = (self.patch_address(variable, offset), self.running_live());
        for (word, value) in words {
            let (offsets, word) = address.vertex_of(variable, word);
            (address.patches.start + 4 * (first + word)).scatter(
                address.stepped(offsets),
                self.encode(value),
                lanes,
            );
        }
    }
}

impl<'b> Address<'_, 'b> {
    /// The offsets of the vertex, or else the patch, that holds a variable's `word`; and the word within its element.
    fn vertex_of(&self, variable: Variable, word: u32) -> (I32<'b>, u32) {
        let Some(each) = variable.vertex_words else { return (self.patches.offsets, word) };
        let constant = self.patches.start.builder().u32(word / each);
        let vertex = self.vertex.map_or(constant, |index| index + constant).umin(self.patches.vertices - 1);
        let within = vertex * (4 * self.layout.vertex as i32) + 4 * self.layout.head as i32;
        (self.patches.offsets + within, word % each)
    }

    fn stepped(&self, offsets: I32<'b>) -> I32<'b> {
        self.steps.iter().fold(offsets, |sum, step| sum + step.index * (4 * step.stride as i32))
    }
}

/// The slots of an input need not follow each other, so an index chooses among what they hold.
fn choose<'b>(entry: u32, steps: &[Step<'b>], read: &dyn Fn(u32) -> I32<'b>) -> I32<'b> {
    let [step, rest @ ..] = steps else { return read(entry) };
    (1..step.count).fold(choose(entry, rest, read), |chosen, index| {
        step.index.eq(index as i32).select(choose(entry + index * step.stride, rest, read), chosen)
    })
}
