//! Whether two stages declare the same thing.

use std::collections::HashMap;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Declared, Linked};
use crate::hir::{Field, Global, Module, Storage, StructId, Type};
use crate::{Diagnostic, PerStage, Stage, Stages, Version};

/// The declarations of one name in the stages that have it: at least one.
pub(super) struct Group<'a>(SmallVec<[Declared<'a>; 2]>);

impl<'a> Group<'a> {
    pub fn each(&self) -> impl Iterator<Item = Declared<'a>> + Clone {
        self.0.iter().copied()
    }

    pub fn active(&self) -> impl Iterator<Item = Declared<'a>> + Clone {
        self.each().filter(|declared| declared.global.active)
    }

    /// The stages that use it.
    pub fn stages(&self) -> Stages {
        self.active().map(|declared| Stages::from(declared.module.stage)).collect()
    }

    /// Every two of the declarations, the earlier one first.
    pub fn pairs(&self) -> impl Iterator<Item = (Declared<'a>, Declared<'a>)> {
        self.each()
            .enumerate()
            .flat_map(|(at, second)| self.each().take(at).map(move |first| (first, second)))
    }

    /// The value of a layout qualifier, on which all the declarations that have it must agree.
    pub fn agreed(&self, noun: &str, aspect: &str, of: fn(&Global) -> Option<u32>) -> Linked<Option<u32>> {
        match self.pairs().find(|(a, b)| of(a.global).zip(of(b.global)).is_some_and(|(a, b)| a != b)) {
            Some((first, second)) => Err(differs(noun, aspect, first, second)),
            None => Ok(self.each().find_map(|declared| of(declared.global))),
        }
    }

    /// The declaration to lay out: they differ only where an array takes its length from its uses.
    pub fn longest(&self) -> Declared<'a> {
        self.each()
            .fold(self.0[0], |best, other| if other.element().1 > best.element().1 { other } else { best })
    }
}

/// Groups the declarations of each origin by name, in the order of first appearance.
pub(super) fn groups<'a>(
    all: impl Iterator<Item = Declared<'a>>,
    origins: PerStage<Option<Stage>>,
) -> Vec<Group<'a>> {
    let (mut groups, mut positions) = (Vec::<Group>::new(), HashMap::new());
    for declared in all {
        let position =
            *positions.entry((declared.name(), origins[declared.module.stage])).or_insert(groups.len());
        match groups.get_mut(position) {
            Some(group) => group.0.push(declared),
            None => groups.push(Group(smallvec![declared])),
        }
    }
    groups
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

/// What two types must share besides their shapes and the names of their members.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Strictness {
    precision: bool,
    struct_names: bool,
}

/// Compares the types of one stage with those of another.
#[derive(Default)]
pub(super) struct Matcher {
    /// The structs found equal so far, and how strictly.
    equal: FxHashSet<([(Stage, StructId); 2], Strictness)>,
}

impl Matcher {
    pub fn check(&mut self, noun: &str, first: Declared, second: Declared, with_precision: bool) -> Linked {
        let [(a, a_length), (b, b_length)] =
            [first, second].map(|declared| declared.module.types.split_array(declared.interface_type()));
        let fits = |declared: Declared, own, other| declared.global.has_implicit_length && own <= other;
        let lengths_agree =
            a_length == b_length || fits(first, a_length, b_length) || fits(second, b_length, a_length);
        // In desktop GLSL, varyings that meet at a location need no name in common.
        let is_placed =
            first.global.storage == Storage::Output && first.start().and(second.start()).is_some();
        let strictness = Strictness {
            precision: with_precision,
            struct_names: !is_placed || first.module.version.is_es(),
        };
        let mut aspect = self.difference([first.module, second.module], a, b, strictness);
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
        modules: [&Module; 2],
        a: Type,
        b: Type,
        strictness: Strictness,
    ) -> Option<&'static str> {
        let types = modules.map(|module| &module.types);
        let lengths_agree = types[0].lengths(a).eq(types[1].lengths(b));
        let (a, b) = (types[0].innermost(a).0, types[1].innermost(b).0);
        let (Type::Struct(a), Type::Struct(b), true) = (a, b, lengths_agree) else {
            return (a != b || !lengths_agree).then_some("its type");
        };
        let key = ([(modules[0].stage, a), (modules[1].stage, b)], strictness);
        if self.equal.contains(&key) {
            return None;
        }
        let (first, second) = (&types[0][a], &types[1][b]);
        if strictness.struct_names && first.name != second.name {
            return Some("its type");
        }
        if !first.fields.iter().map(|field| &field.name).eq(second.fields.iter().map(|field| &field.name)) {
            return Some("the names of its members");
        }
        for (x, y) in first.fields.iter().zip(&second.fields) {
            if let Some(aspect) = self.difference(modules, x.ty, y.ty, strictness) {
                return Some(if aspect == "its type" { "the type of a member" } else { aspect });
            }
            if let Some(aspect) = member_difference(modules[0], x, y, strictness.precision) {
                return Some(aspect);
            }
        }
        self.equal.insert(key);
        None
    }
}

fn member_difference(
    module: &Module,
    first: &Field,
    second: &Field,
    with_precision: bool,
) -> Option<&'static str> {
    let may_hold_matrix =
        module.types.innermost(first.ty).0.numeric().is_none_or(|numeric| numeric.is_matrix());
    let has_layout = may_hold_matrix || matches!(module.version, Version::Es(310..));
    if with_precision && first.qualifiers.precision != second.qualifiers.precision {
        Some("the precision of a member")
    } else if first.location.zip(second.location).is_some_and(|(a, b)| a != b)
        || first.qualifiers.component != second.qualifiers.component
    {
        Some("the location of a member")
    } else {
        (has_layout && first.row_major != second.row_major).then_some("the layout of a member")
    }
}
