//! Gives slots to the components that pass from one stage to the next.

use std::collections::HashMap;
use std::ops::Range;

use super::flatten::{Leaf, NameBudget, flatten};
use super::{Declared, Linked};
use crate::Stage;
use crate::hir::{Numeric, Type};
use crate::program::{Semantic, Varying, VaryingSlot};
use crate::resources::MAX_VERTEX_OUTPUT_COMPONENTS;

/// Each colour of a fragment shader, with the outputs that it comes from for front and for back faces.
const COLORS: [[&str; 3]; 2] = [
    ["gl_Color", "gl_FrontColor", "gl_BackColor"],
    ["gl_SecondaryColor", "gl_FrontSecondaryColor", "gl_BackSecondaryColor"],
];

/// The names of the outputs that a built-in input comes from.
pub(super) fn built_in_sources(input: Declared<'_>) -> Vec<&str> {
    match (input.interface_type(), COLORS.iter().find(|names| names[0] == input.name())) {
        (Type::Struct(id), _) => input.module.types[id].fields.iter().map(|field| &*field.name).collect(),
        (_, Some(names)) => names[1..].to_vec(),
        _ => vec![input.name()],
    }
}

/// What passes between two stages.
#[derive(Default)]
pub(super) struct Interface {
    pub varyings: Vec<Varying>,
    pub slots: Vec<VaryingSlot>,
    by_name: HashMap<String, Range<u32>>,
    /// The slot of each of [`Leaf::cells`].
    by_cell: HashMap<u32, u32>,
}

/// The leaves of `declared`, with the names that they have in `named`.
pub(super) fn leaves(declared: Declared, named: Declared, budget: &mut NameBudget) -> Linked<Vec<Leaf>> {
    let ty = declared.interface_type();
    check_room(declared, declared.module.types.words(ty))?;
    flatten(
        declared,
        if named.global.is_block && named.is_builtin() { "" } else { named.prefix() },
        ty,
        budget,
    )
}

fn check_room(declared: Declared, slots: u32) -> Linked {
    if slots > MAX_VERTEX_OUTPUT_COMPONENTS {
        return Err(declared
            .error(format!("a vertex's outputs have more than {MAX_VERTEX_OUTPUT_COMPONENTS} components")));
    }
    Ok(())
}

impl Interface {
    /// Gives an output its slots, and returns the first.
    pub fn add_output(&mut self, output: Declared, budget: &mut NameBudget) -> Linked<u32> {
        let first = self.slots.len() as u32;
        for leaf in leaves(output, output, budget)? {
            let slots = self.add_leaf(&leaf, 0);
            self.by_cell.extend(leaf.cells().zip(slots));
        }
        check_room(output, self.slots.len() as u32).map(|()| first)
    }

    /// Finds the slot of each word of an input, which `source` matches unless it is a built-in one.
    pub fn add_input(
        &mut self,
        input: Declared,
        source: Option<Declared>,
        budget: &mut NameBudget,
    ) -> Linked<Vec<Option<u32>>> {
        let is_placed = input.start().is_some() && source.is_none_or(|source| source.start().is_some());
        let is_named = !is_placed && (source.is_some() || input.is_builtin());
        let mut found = Vec::new();
        for mut leaf in leaves(input, source.filter(|_| is_named).unwrap_or(input), budget)? {
            let colors = COLORS.iter().find(|names| names[0] == leaf.name);
            if let Some(names) = colors {
                leaf.name = names[1].into();
            }
            let words = input.module.types.words(leaf.layout.ty) as usize;
            let mut written: Vec<_> = match self.by_name.get(&leaf.name) {
                _ if is_placed => leaf.cells().map(|cell| self.by_cell.get(&cell).copied()).collect(),
                Some(slots) if is_named => slots.clone().map(Some).collect(),
                _ => Vec::new(),
            };
            written.resize(words, None);
            if input.module.stage == Stage::Fragment {
                // What nothing writes still has slots, since a point sprite may replace it.
                let skipped = written.iter().take_while(|slot| slot.is_some()).count();
                let unwritten = self.add_leaf(&leaf, skipped as u32);
                written[skipped..]
                    .iter_mut()
                    .zip(unwritten)
                    .for_each(|(slot, new)| *slot = slot.or(Some(new)));
                let mut back =
                    colors.and_then(|names| self.by_name.get(names[2])).cloned().unwrap_or_default();
                for &index in written.iter().flatten() {
                    interpolate(&mut self.slots[index as usize], &leaf, back.next());
                }
            }
            found.extend(written);
        }
        check_room(input, self.slots.len() as u32).map(|()| found)
    }

    /// Adds slots for the words of `leaf` from `skipped` on.
    fn add_leaf(&mut self, leaf: &Leaf, skipped: u32) -> Range<u32> {
        let Some(ty) = leaf.numeric() else { return 0..0 };
        let (first, words) = (self.slots.len() as u32, ty.words() * leaf.elements());
        self.slots.extend((skipped..words).map(|word| new_slot(leaf, ty, word)));
        let slots = first..self.slots.len() as u32;
        if skipped == 0 {
            self.by_name.entry(leaf.name.clone()).or_insert(slots.clone());
            self.varyings.push(Varying {
                name: leaf.name.clone(),
                ty,
                array_length: leaf.array_length,
                slot: first,
            });
        }
        slots
    }
}

fn new_slot(leaf: &Leaf, ty: Numeric, word: u32) -> VaryingSlot {
    let is_color = |column: usize| COLORS.iter().any(|names| names[column] == leaf.name);
    let qualifiers = leaf.qualifiers;
    let semantic = match &*leaf.name {
        "gl_TexCoord" => Semantic::TexCoord { unit: (word / 4) as u8, component: (word % 4) as u8 },
        _ if is_color(1) => {
            Semantic::Color { back: None, follows_shade_model: !qualifiers.is_interpolation_explicit }
        }
        _ if is_color(2) => Semantic::BackColor,
        _ => Semantic::Generic,
    };
    VaryingSlot {
        scalar: ty.scalar,
        interpolation: qualifiers.interpolation,
        centroid: qualifiers.centroid,
        sample: qualifiers.sample,
        stream: qualifiers.stream,
        used_by_fragment: false,
        semantic,
    }
}

/// Notes that the fragment shader reads a slot as `leaf`. Its qualifiers win, since they need not match.
fn interpolate(slot: &mut VaryingSlot, leaf: &Leaf, back_slot: Option<u32>) {
    let qualifiers = leaf.qualifiers;
    (slot.used_by_fragment, slot.centroid, slot.sample) = (true, qualifiers.centroid, qualifiers.sample);
    if qualifiers.is_interpolation_explicit || !leaf.name.starts_with("gl_") {
        slot.interpolation = qualifiers.interpolation;
    }
    if let Semantic::Color { back, follows_shade_model } = &mut slot.semantic {
        *back = back_slot;
        *follows_shade_model &= !qualifiers.is_interpolation_explicit;
    }
}
