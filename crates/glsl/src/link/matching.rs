//! Whether two stages declare the same thing.

use std::collections::HashMap;

use rustc_hash::FxHashSet;

use super::{Declared, Linked};
use crate::Diagnostic;
use crate::hir::{Field, StructId, Type, Types};

/// The declarations of one name: in one stage or in both, the vertex shader's first.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub first: Declared<'a>,
    pub second: Option<Declared<'a>>,
}

impl<'a> Pair<'a> {
    pub fn each(self) -> impl Iterator<Item = Declared<'a>> + Clone {
        std::iter::once(self.first).chain(self.second)
    }

    pub fn active(self) -> impl Iterator<Item = Declared<'a>> + Clone {
        self.each().filter(|declared| declared.global.active)
    }

    /// The declaration to lay out: they differ only where an array takes its length from its uses.
    pub fn longest(self) -> Declared<'a> {
        self.second.filter(|second| second.element().1 > self.first.element().1).unwrap_or(self.first)
    }
}

/// Groups declarations by name, in the order of first appearance.
pub(super) fn pairs<'a>(all: impl Iterator<Item = Declared<'a>>) -> Vec<Pair<'a>> {
    let (mut pairs, mut positions) = (Vec::<Pair>::new(), HashMap::new());
    for declared in all {
        let position = *positions.entry((declared.name(), declared.global.is_block)).or_insert(pairs.len());
        match pairs.get_mut(position) {
            Some(pair) => pair.second = Some(declared),
            None => pairs.push(Pair { first: declared, second: None }),
        }
    }
    pairs
}

/// The error for a `noun` whose two declarations differ in `aspect`.
pub(super) fn differs(noun: &str, aspect: &str, first: Declared, second: Declared) -> Diagnostic {
    let error =
        Diagnostic::error(format!("the {noun} `{}` differs between the stages in {aspect}", first.name()));
    let [second_label, first_label] = [second, first].map(|declared| {
        format!(
            "`{}` in the {} shader",
            declared.module.types.name(declared.global.ty),
            declared.module.stage
        )
    });
    first.mark(second.mark(error, second_label), first_label)
}

/// Compares the types of the vertex shader with those of the fragment shader.
#[derive(Default)]
pub(super) struct Matcher {
    /// The structs found equal so far, and whether in precision too.
    equal: FxHashSet<(StructId, StructId, bool)>,
}

impl Matcher {
    pub fn check(&mut self, noun: &str, first: Declared, second: Declared, with_precision: bool) -> Linked {
        let ((a, a_length), (b, b_length)) = (first.element(), second.element());
        let fits = |declared: Declared, own, other| declared.global.has_implicit_length && own <= other;
        let lengths_agree =
            a_length == b_length || fits(first, a_length, b_length) || fits(second, b_length, a_length);
        let mut aspect = self.difference([&first.module.types, &second.module.types], a, b, with_precision);
        if !lengths_agree || a_length.is_some() != b_length.is_some() {
            aspect = Some("its type");
        } else if with_precision && first.global.qualifiers.precision != second.global.qualifiers.precision {
            aspect = aspect.or(Some("its precision"));
        }
        aspect.map_or(Ok(()), |aspect| Err(differs(noun, aspect, first, second)))
    }

    /// Recurses no deeper than structs nest.
    fn difference(
        &mut self,
        types: [&Types; 2],
        a: Type,
        b: Type,
        with_precision: bool,
    ) -> Option<&'static str> {
        let ((a, a_length), (b, b_length)) = (types[0].split_array(a), types[1].split_array(b));
        let (Type::Struct(a), Type::Struct(b), true) = (a, b, a_length == b_length) else {
            return (a != b || a_length != b_length).then_some("its type");
        };
        if self.equal.contains(&(a, b, with_precision)) {
            return None;
        }
        let (first, second) = (&types[0][a], &types[1][b]);
        if first.name != second.name {
            return Some("its type");
        }
        if !first.fields.iter().map(|field| &field.name).eq(second.fields.iter().map(|field| &field.name)) {
            return Some("the names of its members");
        }
        for (x, y) in first.fields.iter().zip(&second.fields) {
            if let Some(aspect) = self.difference(types, x.ty, y.ty, with_precision) {
                return Some(if aspect == "its type" { "the type of a member" } else { aspect });
            }
            if let Some(aspect) = member_difference(types[0], x, y, with_precision) {
                return Some(aspect);
            }
        }
        self.equal.insert((a, b, with_precision));
        None
    }
}

fn member_difference(
    types: &Types,
    first: &Field,
    second: &Field,
    with_precision: bool,
) -> Option<&'static str> {
    let may_hold_matrix = types.split_array(first.ty).0.numeric().is_none_or(|numeric| numeric.is_matrix());
    if with_precision && first.qualifiers.precision != second.qualifiers.precision {
        Some("the precision of a member")
    } else if first.qualifiers.interpolation != second.qualifiers.interpolation {
        Some("the interpolation of a member")
    } else {
        (may_hold_matrix && first.row_major != second.row_major).then_some("the layout of a member")
    }
}
