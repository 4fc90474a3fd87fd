//! The order and combination of qualifiers, and precision.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::Checker;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{
    Dimension, Interpolation, MemoryQualifiers, Precision, Qualifiers, SamplerType, Scalar, Type,
};
use crate::syntax::ast::{self, Name, Qualifier, QualifierKind, TypeName, TypeSpec};
use crate::syntax::keyword::{Auxiliary, StorageKeyword};
use crate::{Extension, Span, Stage, Version, feature};

/// The kinds of qualifier, in the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Precise,
    Invariant,
    Interpolation,
    Layout,
    Auxiliary,
    Const,
    Storage,
    Precision,
    Memory,
    Subroutine,
}

const SLOTS: [(Slot, &str); 10] = [
    (Slot::Precise, "`precise`"),
    (Slot::Invariant, "`invariant`"),
    (Slot::Interpolation, "an interpolation qualifier"),
    (Slot::Layout, "`layout`"),
    (Slot::Auxiliary, "`centroid`, `sample` or `patch`"),
    (Slot::Const, "`const`"),
    (Slot::Storage, "a storage qualifier"),
    (Slot::Precision, "a precision qualifier"),
    (Slot::Memory, "a memory qualifier"),
    (Slot::Subroutine, "`subroutine`"),
];

impl Slot {
    fn name(self) -> &'static str {
        SLOTS[self as usize].1
    }

    fn may_follow(self, earlier: Self) -> bool {
        earlier < self
            || matches!(
                (earlier, self),
                (Self::Layout | Self::Memory | Self::Subroutine, _) | (Self::Const, Self::Precise)
            )
    }
}

/// One name in a `layout`, with its value.
pub(super) struct LayoutItem {
    /// In lower case, where the language ignores case.
    pub name: String,
    pub value: Option<u32>,
    pub span: Span,
}

/// The qualifiers of one declaration.
#[derive(Default)]
pub(super) struct Written<'q> {
    spans: [Option<Span>; SLOTS.len()],
    pub interpolation: Option<Interpolation>,
    pub layout: Vec<LayoutItem>,
    pub auxiliary: Option<Auxiliary>,
    pub memory: MemoryQualifiers,
    pub subroutine_types: &'q [Name],
    pub storage: Option<StorageKeyword>,
    pub precision: Option<Precision>,
}

impl Written<'_> {
    pub fn span(&self, slot: Slot) -> Option<Span> {
        self.spans[slot as usize]
    }

    pub fn has(&self, slot: Slot) -> bool {
        self.span(slot).is_some()
    }

    pub fn is_patch(&self) -> bool {
        self.auxiliary == Some(Auxiliary::Patch)
    }
}

const ONLY_HIGH: &str = "an atomic counter can only be `highp`";

/// The type whose default precision applies to `element`, if it has a precision at all.
fn precision_class(element: Type) -> Option<Type> {
    match element {
        Type::Numeric(numeric) if numeric.scalar == Scalar::Float => Some(Type::FLOAT),
        Type::Numeric(numeric) if numeric.scalar.is_integer() => Some(Type::INT),
        Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => Some(element),
        _ => None,
    }
}

impl Checker<'_> {
    /// Sorts out a list of qualifiers. Faults in it are reported, and do not stop the declaration.
    pub(super) fn written<'q>(&mut self, qualifiers: &'q [Qualifier]) -> Written<'q> {
        let mut written = Written::default();
        let is_in_any_order = self.language.has(feature::FREE_QUALIFIERS.or(Extension::ExtGpuShader4));
        for qualifier in qualifiers {
            let slot = match &qualifier.kind {
                QualifierKind::Precise => Slot::Precise,
                QualifierKind::Invariant => Slot::Invariant,
                QualifierKind::Auxiliary(auxiliary) => {
                    written.auxiliary = Some(*auxiliary);
                    Slot::Auxiliary
                }
                QualifierKind::Memory(memory) => {
                    if !written.memory.contains(*memory) {
                        written.spans[Slot::Memory as usize] = None;
                    }
                    written.memory |= *memory;
                    Slot::Memory
                }
                QualifierKind::Subroutine(types) => {
                    written.subroutine_types = types;
                    Slot::Subroutine
                }
                QualifierKind::Const => Slot::Const,
                QualifierKind::Interpolation(interpolation) => {
                    written.interpolation = Some(*interpolation);
                    Slot::Interpolation
                }
                QualifierKind::Layout(items) => {
                    written.layout = self.layout_items(items);
                    Slot::Layout
                }
                QualifierKind::Storage(storage) => {
                    written.storage = Some(*storage);
                    Slot::Storage
                }
                QualifierKind::Precision(precision) => {
                    written.precision = Some(*precision);
                    Slot::Precision
                }
            };
            if written.has(slot) {
                self.reporter.error(qualifier.span, format!("the declaration already has {}", slot.name()));
            } else if let Some((_, earlier)) = SLOTS
                .iter()
                .find(|(other, _)| written.has(*other) && !slot.may_follow(*other) && !is_in_any_order)
            {
                self.reporter.error(qualifier.span, format!("{} must come before {earlier}", slot.name()));
            }
            written.spans[slot as usize] = Some(qualifier.span);
        }
        self.module.precise |= written.has(Slot::Precise);
        written
    }

    pub(super) fn allow_only(&mut self, written: &Written, allowed: &[Slot], what: &str) -> Checked<()> {
        let mut present =
            SLOTS.into_iter().filter_map(|(slot, name)| Some((slot, name, written.span(slot)?)));
        match present.find(|(slot, ..)| !allowed.contains(slot)) {
            Some((_, name, span)) => self.fail(span, format!("{what} cannot have {name}")),
            None => Ok(()),
        }
    }

    /// Of the values that one name is given, the last holds where the language lets a name come again.
    fn layout_items(&mut self, items: &[ast::LayoutItem]) -> Vec<LayoutItem> {
        let may_repeat = self.language.has(
            feature::FREE_QUALIFIERS.or(Extension::ArbEnhancedLayouts).or(Extension::ArbShaderAtomicCounters),
        );
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        for item in items.iter().rev() {
            let (text, span) = (self.text(item.name.symbol), item.name.span);
            let name = if self.language.is_es() { text.to_owned() } else { text.to_ascii_lowercase() };
            let Ok(value) = item.value.map(|value| self.layout_value(value)).transpose() else { continue };
            if seen.insert(name.clone()) || !may_repeat && value.is_none() {
                all.push(LayoutItem { name, value, span });
            } else if !may_repeat && self.language.is_in_desktop_context() {
                self.reporter.error(span, format!("the layout already has `{name}`"));
            }
        }
        all.reverse();
        all
    }

    fn layout_value(&mut self, expr: ast::ExprId) -> Checked<u32> {
        let value = self.value(expr)?;
        match self.constant_integer(value, "the value of a layout qualifier")?.try_into() {
            Ok(number) => Ok(number),
            Err(_) => self.fail(value.span, "the value of a layout qualifier cannot be negative"),
        }
    }

    /// The value of `item`, which must be in `range`.
    pub(super) fn layout_within(&mut self, item: &LayoutItem, range: RangeInclusive<u32>) -> Checked<u32> {
        match item.value {
            Some(value) if range.contains(&value) => Ok(value),
            _ => self.fail(
                item.span,
                format!("`{}` must be from {} to {}", item.name, range.start(), range.end()),
            ),
        }
    }

    pub(super) fn bad_layout<T>(&mut self, item: &LayoutItem, what: &str) -> Checked<T> {
        let value = item.value.map(|value| format!(" = {value}")).unwrap_or_default();
        let (name, version) = (&item.name, self.language.version);
        self.fail(item.span, format!("`{name}{value}` is not a layout qualifier of {what} in {version}"))
    }

    pub(super) fn default_precisions(&mut self) {
        let is_high = self.language.stage != Stage::Fragment;
        if is_high {
            self.scopes.set_precision(Type::FLOAT, Precision::High);
        }
        self.scopes.set_precision(Type::INT, if is_high { Precision::High } else { Precision::Medium });
        self.scopes.set_precision(Type::AtomicCounter, Precision::High);
        let standard = [(Dimension::D2, false), (Dimension::Cube, false)];
        let of_extensions = [(Dimension::D3, false), (Dimension::D2, true)];
        let is_extended = self.language.version == Version::Es(100);
        for (dimension, shadow) in
            standard.into_iter().chain(of_extensions.into_iter().filter(|_| is_extended))
        {
            let sampler = SamplerType { dimension, arrayed: false, shadow, scalar: Scalar::Float };
            self.scopes.set_precision(Type::Sampler(sampler), Precision::Low);
        }
    }

    pub(super) fn precision_statement(&mut self, precision: Precision, spec: &TypeSpec) -> Checked<()> {
        match (spec.name, spec.array) {
            (TypeName::Builtin(Type::AtomicCounter), None) if precision != Precision::High => {
                self.fail(spec.span, ONLY_HIGH)
            }
            (TypeName::Builtin(ty), None) if precision_class(ty) == Some(ty) => {
                self.scopes.set_precision(ty, precision);
                Ok(())
            }
            _ => self.fail(spec.span, "a default precision is for `float`, `int` or an opaque type"),
        }
    }

    /// The precision of a declaration of type `ty`. A fault is reported, and does not stop the declaration.
    pub(super) fn precision(&mut self, written: &Written, ty: Type, span: Span) -> Option<Precision> {
        let element = self.module.types.innermost(ty).0;
        let Some(class) = precision_class(element) else {
            if let Some(span) = written.span(Slot::Precision) {
                self.reporter
                    .error(span, format!("`{}` cannot have a precision qualifier", self.type_name(element)));
            }
            return None;
        };
        if !self.language.is_es() {
            return None;
        }
        if class == Type::AtomicCounter && written.precision.is_some_and(|own| own != Precision::High) {
            self.reporter.error(span, ONLY_HIGH);
        }
        let precision = written.precision.or_else(|| self.scopes.precision(class));
        if precision.is_none() {
            let name = self.type_name(class);
            let error = Diagnostic::error(format!("no precision is given for `{name}`")).at(span);
            self.reporter.report(error.help(format!("add `precision highp {name};` before it")));
            // One report is enough.
            self.scopes.set_precision(class, Precision::High);
        }
        precision
    }

    pub(super) fn qualifiers(&mut self, written: &Written, ty: Type, span: Span) -> Qualifiers {
        Qualifiers {
            precision: self.precision(written, ty, span),
            interpolation: written.interpolation.unwrap_or_default(),
            is_interpolation_explicit: written.interpolation.is_some(),
            centroid: written.auxiliary == Some(Auxiliary::Centroid),
            sample: written.auxiliary == Some(Auxiliary::Sample),
            patch: written.is_patch(),
            memory: written.memory,
            invariant: written.has(Slot::Invariant),
            ..Qualifiers::default()
        }
    }
}
