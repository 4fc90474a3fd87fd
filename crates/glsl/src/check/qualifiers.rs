//! The order and combination of qualifiers, and precision.

use super::Checker;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{Dimension, Interpolation, Precision, Qualifiers, SamplerType, Scalar, Type};
use crate::syntax::ast::{LayoutItem, Qualifier, QualifierKind, TypeName, TypeSpec};
use crate::syntax::keyword::StorageKeyword;
use crate::{Extension, Span, Stage, Version};

/// The kinds of qualifier, in the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Precise,
    Invariant,
    Interpolation,
    Layout,
    Centroid,
    Const,
    Storage,
    Precision,
}

const SLOTS: [(Slot, &str); 8] = [
    (Slot::Precise, "`precise`"),
    (Slot::Invariant, "`invariant`"),
    (Slot::Interpolation, "an interpolation qualifier"),
    (Slot::Layout, "`layout`"),
    (Slot::Centroid, "`centroid`"),
    (Slot::Const, "`const`"),
    (Slot::Storage, "a storage qualifier"),
    (Slot::Precision, "a precision qualifier"),
];

impl Slot {
    fn name(self) -> &'static str {
        SLOTS[self as usize].1
    }

    fn may_follow(self, earlier: Self) -> bool {
        earlier < self || matches!((earlier, self), (Self::Layout, _) | (Self::Const, Self::Precise))
    }
}

/// The qualifiers of one declaration.
#[derive(Clone, Copy, Default)]
pub(super) struct Written<'q> {
    spans: [Option<Span>; SLOTS.len()],
    pub interpolation: Option<Interpolation>,
    pub layout: &'q [LayoutItem],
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
}

/// The type whose default precision applies to `element`, if it has a precision at all.
fn precision_class(element: Type) -> Option<Type> {
    match element {
        Type::Numeric(numeric) if numeric.scalar == Scalar::Float => Some(Type::FLOAT),
        Type::Numeric(numeric) if numeric.scalar.is_integer() => Some(Type::INT),
        Type::Sampler(_) => Some(element),
        _ => None,
    }
}

impl Checker<'_> {
    /// Sorts out a list of qualifiers. Faults in it are reported, and do not stop the declaration.
    pub(super) fn written<'q>(&mut self, qualifiers: &'q [Qualifier]) -> Written<'q> {
        let mut written = Written::default();
        let is_in_any_order =
            self.language.has_420pack() || self.language.enabled.contains(Extension::ExtGpuShader4);
        for qualifier in qualifiers {
            let slot = match &qualifier.kind {
                QualifierKind::Precise => Slot::Precise,
                QualifierKind::Invariant => Slot::Invariant,
                QualifierKind::Centroid => Slot::Centroid,
                QualifierKind::Const => Slot::Const,
                QualifierKind::Interpolation(interpolation) => {
                    written.interpolation = Some(*interpolation);
                    Slot::Interpolation
                }
                QualifierKind::Layout(items) => {
                    written.layout = items;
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

    /// Layout qualifiers ignore case in desktop GLSL.
    pub(super) fn layout_name(&self, item: &LayoutItem) -> String {
        let text = self.text(item.name.symbol);
        if self.language.is_es() { text.to_owned() } else { text.to_ascii_lowercase() }
    }

    pub(super) fn bad_layout<T>(&mut self, item: &LayoutItem, what: &str) -> Checked<T> {
        let value = item.value.map(|value| format!(" = {value}")).unwrap_or_default();
        let (name, version) = (self.text(item.name.symbol), self.language.version);
        self.fail(item.name.span, format!("`{name}{value}` is not a layout qualifier of {what} in {version}"))
    }

    pub(super) fn default_precisions(&mut self) {
        let is_vertex = self.language.stage == Stage::Vertex;
        if is_vertex {
            self.scopes.set_precision(Type::FLOAT, Precision::High);
        }
        self.scopes.set_precision(Type::INT, if is_vertex { Precision::High } else { Precision::Medium });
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
            (TypeName::Builtin(ty), None) if precision_class(ty) == Some(ty) => {
                self.scopes.set_precision(ty, precision);
                Ok(())
            }
            _ => self.fail(spec.span, "a default precision is for `float`, `int` or a sampler type"),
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
            centroid: written.has(Slot::Centroid),
            invariant: written.has(Slot::Invariant),
            ..Qualifiers::default()
        }
    }
}
