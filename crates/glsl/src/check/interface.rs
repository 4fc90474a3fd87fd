//! The rules for uniforms, inputs and outputs.

use quadrille_types::limits::MAX_TEXTURE_UNITS;

use super::Checker;
use super::qualifiers::{Slot, Written};
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{Interpolation, Qualifiers, Storage, Type};
use crate::language::Since;
use crate::resources::MAX_UNIFORM_LOCATIONS;
use crate::syntax::keyword::StorageKeyword;
use crate::{Extension, Span, Stage};

/// What the `layout` of a variable says.
#[derive(Clone, Copy, Default)]
pub(super) struct VariableLayout {
    pub location: Option<u32>,
    pub index: Option<u32>,
    pub binding: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Attribute,
    Varying,
    FragmentOutput,
    Other,
}

impl Checker<'_> {
    pub(super) fn role(&self, storage: Storage) -> Role {
        match (self.language.stage, storage) {
            (Stage::Vertex, Storage::Input) => Role::Attribute,
            (Stage::Fragment, Storage::Output) => Role::FragmentOutput,
            (_, Storage::Input | Storage::Output) => Role::Varying,
            _ => Role::Other,
        }
    }

    pub(super) fn interface_storage(&mut self, keyword: StorageKeyword, span: Span) -> Checked<Storage> {
        let is_vertex = self.language.stage == Stage::Vertex;
        let is_varying_out = keyword == StorageKeyword::Out && self.language.has_integers();
        if matches!(keyword, StorageKeyword::In | StorageKeyword::Out)
            && !is_varying_out
            && !self.language.enabled.contains(Extension::ArbExplicitAttribLocation)
        {
            // The variable is still declared, since what was meant is clear.
            let _ = self.require(Since::V130, "`in` and `out` at global scope", span);
        }
        match keyword {
            StorageKeyword::Uniform => Ok(Storage::Uniform),
            StorageKeyword::Attribute if !is_vertex => {
                self.fail(span, "`attribute` is for vertex shaders only")
            }
            StorageKeyword::Varying if self.language.stage != Stage::Fragment => Ok(Storage::Output),
            StorageKeyword::Attribute | StorageKeyword::Varying | StorageKeyword::In => Ok(Storage::Input),
            StorageKeyword::Out => Ok(Storage::Output),
            StorageKeyword::InOut => self.fail(span, "`inout` is for parameters only"),
        }
    }

    /// Checks the qualifiers of a uniform, an input or an output, and gives its layout.
    pub(super) fn interface_qualifiers(
        &mut self,
        written: &Written,
        storage: Storage,
    ) -> Checked<VariableLayout> {
        use Slot::{Centroid, Interpolation, Invariant, Layout, Precise, Precision, Storage as Stored};
        let role = self.role(storage);
        let (what, allowed): (_, &[_]) = match role {
            Role::Attribute
                if written.storage == Some(StorageKeyword::Attribute)
                    && self.language.is_in_desktop_context() =>
            {
                ("an `attribute`", &[Precise, Stored, Precision])
            }
            Role::Attribute => ("a vertex input", &[Precise, Layout, Stored, Precision]),
            Role::FragmentOutput => ("a fragment output", &[Precise, Invariant, Layout, Stored, Precision]),
            Role::Varying
                if written.storage == Some(StorageKeyword::Varying)
                    && !self.language.enabled.contains(Extension::ExtGpuShader4) =>
            {
                ("a `varying` variable", &[Precise, Invariant, Centroid, Stored, Precision])
            }
            Role::Varying if storage == Storage::Input && self.language.has(Since::es(300)) => {
                ("a fragment input", &[Interpolation, Layout, Centroid, Stored, Precision])
            }
            Role::Varying => {
                ("a varying", &[Precise, Invariant, Interpolation, Layout, Centroid, Stored, Precision])
            }
            Role::Other => ("a uniform outside a block", &[Layout, Stored, Precision]),
        };
        self.allow_only(written, allowed, what)?;
        let mut layout = VariableLayout::default();
        for item in written.layout {
            match (&*self.layout_name(item), item.value, role) {
                ("location", Some(value), Role::Attribute | Role::FragmentOutput) => {
                    layout.location = Some(value)
                }
                ("index", Some(index @ (0 | 1)), Role::FragmentOutput) if !self.language.is_es() => {
                    layout.index = Some(index)
                }
                ("location", Some(value), Role::Other)
                    if self.language.enabled.contains(Extension::ArbExplicitUniformLocation) =>
                {
                    layout.location = Some(value)
                }
                ("binding", Some(value), Role::Other) if self.language.has_420pack() => {
                    layout.binding = Some(value);
                    continue;
                }
                _ => return self.bad_layout(item, what),
            }
            self.require_or(
                Since::V330,
                Extension::ArbExplicitAttribLocation,
                "explicit locations",
                item.name.span,
            )?;
        }
        if let (Some(span), None, Some(_)) = (written.span(Layout), layout.location, layout.index) {
            return self.fail(span, "an `index` needs a `location`");
        }
        Ok(layout)
    }

    /// Checks that all the elements of a uniform have a binding or a location that exists.
    pub(super) fn check_layout_range(
        &mut self,
        layout: VariableLayout,
        storage: Storage,
        ty: Type,
        span: Span,
    ) -> Checked<()> {
        let (element, count) = self.module.types.innermost(ty);
        if layout.binding.is_some() && !matches!(element, Type::Sampler(_)) {
            return self.fail(span, "only a sampler or a uniform block can have a `binding`");
        }
        self.check_range(
            "texture units",
            layout.binding,
            count,
            (Stage::ALL.len() * MAX_TEXTURE_UNITS) as u32,
            span,
        )?;
        let location = layout.location.filter(|_| storage == Storage::Uniform);
        self.check_range(
            "locations of uniforms",
            location,
            self.module.types.uniform_locations(ty),
            MAX_UNIFORM_LOCATIONS,
            span,
        )
    }

    pub(super) fn check_range(
        &mut self,
        what: &str,
        first: Option<u32>,
        count: u32,
        limit: u32,
        span: Span,
    ) -> Checked<()> {
        if first.is_some_and(|first| first.saturating_add(count.max(1)) > limit) {
            return self.fail(span, format!("this goes past the {limit} {what}"));
        }
        Ok(())
    }

    pub(super) fn check_interface_type(
        &mut self,
        keyword: Option<StorageKeyword>,
        storage: Storage,
        qualifiers: Qualifiers,
        ty: Type,
        span: Span,
    ) -> Checked<()> {
        let (role, contents) = (self.role(storage), self.contents(ty));
        let (element, is_array) = (self.module.types.innermost(ty).0, matches!(ty, Type::Array(_)));
        let is_attribute = keyword == Some(StorageKeyword::Attribute);
        let (what, is_allowed) = match role {
            Role::Other => return Ok(()),
            Role::Attribute => {
                let arrays = !is_attribute && self.language.has(Since::desktop(150));
                let is_plain = contents.depth == 0 && (arrays || !is_array);
                if is_attribute {
                    (
                        "an `attribute`",
                        is_plain
                            && (!contents.has_integer
                                || self.language.is_in_desktop_context() && self.language.has(Since::V130)
                                || self.language.enabled.contains(Extension::ExtGpuShader4)),
                    )
                } else {
                    ("a vertex input", is_plain)
                }
            }
            Role::FragmentOutput => ("a fragment output", element.numeric().is_some_and(|n| !n.is_matrix())),
            Role::Varying if contents.depth == 0 => {
                ("a varying", !contents.has_integer || self.language.has_integers())
            }
            Role::Varying if self.language.has(Since::es(300)) => {
                ("a varying", contents.depth == 1 && !contents.has_array)
            }
            Role::Varying => ("a varying", self.language.has(Since::desktop(150))),
        };
        if !is_allowed || contents.has_bool {
            return self.fail(
                span,
                format!("{what} cannot have the type `{}` in {}", self.type_name(ty), self.language.version),
            );
        }
        let must_be_flat = role == Role::Varying
            && contents.has_integer
            && (self.language.stage == Stage::Fragment || self.language.is_es());
        if must_be_flat && qualifiers.interpolation != Interpolation::Flat {
            return self.reject(
                Diagnostic::error("integers cannot be interpolated").at(span).help("declare it `flat`"),
            );
        }
        Ok(())
    }
}
