//! The rules for uniforms, inputs and outputs.

use super::Checker;
use super::capture::OutputLayout;
use super::qualifiers::{Slot, Written};
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{ImageFormat, Interpolation, Qualifiers, Scalar, Storage, Type};
use crate::language::Since;
use crate::syntax::keyword::{Auxiliary, StorageKeyword};
use crate::{Extension, Span, Stage, Version, feature};

/// What the `layout` of a variable says.
#[derive(Clone, Copy, Default)]
pub(super) struct VariableLayout {
    pub location: Option<u32>,
    pub component: Option<u32>,
    pub index: Option<u32>,
    pub binding: Option<u32>,
    pub offset: Option<u32>,
    pub format: Option<ImageFormat>,
    pub output: OutputLayout,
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
        if matches!(keyword, StorageKeyword::In | StorageKeyword::Out) && !is_varying_out {
            let since =
                Since::V130.or(Extension::ArbExplicitAttribLocation).or(Extension::ArbSeparateShaderObjects);
            // The variable is still declared, since what was meant is clear.
            let _ = self.require(since, "`in` and `out` at global scope", span);
        }
        match keyword {
            StorageKeyword::Uniform => Ok(Storage::Uniform),
            StorageKeyword::Buffer => self.fail(span, "a `buffer` variable must be in a block"),
            StorageKeyword::Shared if self.language.stage == Stage::Compute => Ok(Storage::Shared),
            StorageKeyword::Shared => self.fail(span, "`shared` is for compute shaders only"),
            StorageKeyword::Attribute if !is_vertex => {
                self.fail(span, "`attribute` is for vertex shaders only")
            }
            StorageKeyword::Varying if self.language.stage != Stage::Fragment => Ok(Storage::Output),
            StorageKeyword::Attribute | StorageKeyword::Varying | StorageKeyword::In => Ok(Storage::Input),
            StorageKeyword::Out => Ok(Storage::Output),
            StorageKeyword::InOut => self.fail(span, "`inout` is for parameters only"),
        }
    }

    /// Checks that the stage has such inputs or outputs at all.
    pub(super) fn check_stage_has(&mut self, written: &Written, storage: Storage, span: Span) -> Checked<()> {
        match (self.language.stage, storage) {
            (Stage::Compute, Storage::Input | Storage::Output) => {
                self.fail(span, "a compute shader has no inputs or outputs of its own")
            }
            (Stage::TessControl, Storage::Output) | (Stage::TessEvaluation, Storage::Input) => Ok(()),
            _ if written.is_patch() => self.fail(
                span,
                "`patch` is for the outputs of a tessellation control shader and the inputs of an evaluation shader",
            ),
            _ => Ok(()),
        }
    }

    /// Checks the qualifiers of a uniform, a shared variable, an input or an output, and gives its layout.
    pub(super) fn interface_qualifiers(
        &mut self,
        written: &mut Written,
        storage: Storage,
        inherited: OutputLayout,
    ) -> Checked<VariableLayout> {
        use Slot::{
            Auxiliary as Sampling, Interpolation, Invariant, Layout, Memory, Precise, Precision,
            Storage as Stored,
        };
        let language = self.language;
        let is_separable = language.has(
            Since::NEVER.or(Extension::ArbSeparateShaderObjects).or(Extension::ExtSeparateShaderObjects),
        );
        let (what, allowed): (_, &[_]) = match (self.role(storage), written.storage) {
            (Role::Attribute, Some(StorageKeyword::Attribute))
                if language.is_in_desktop_context() && !is_separable =>
            {
                ("an `attribute`", &[Precise, Stored, Precision])
            }
            (Role::Attribute, _) => ("a vertex input", &[Precise, Layout, Stored, Precision]),
            (Role::FragmentOutput, _) => {
                ("a fragment output", &[Precise, Invariant, Layout, Stored, Precision])
            }
            (Role::Varying, Some(StorageKeyword::Varying))
                if written.auxiliary == Some(Auxiliary::Sample) =>
            {
                ("a `varying` variable", &[Stored])
            }
            (Role::Varying, Some(StorageKeyword::Varying))
                if !language.enabled.contains(Extension::ExtGpuShader4) =>
            {
                ("a `varying` variable", &[Precise, Invariant, Layout, Sampling, Stored, Precision])
            }
            (Role::Varying, _) if storage == Storage::Input && language.has(Since::es(300)) => {
                let what = if language.stage == Stage::Fragment { "a fragment input" } else { "an input" };
                (what, &[Precise, Interpolation, Layout, Sampling, Stored, Precision])
            }
            (Role::Varying, _) => {
                ("a varying", &[Precise, Invariant, Interpolation, Layout, Sampling, Stored, Precision])
            }
            (Role::Other, _) if storage == Storage::Shared => {
                ("a shared variable", &[Precise, Stored, Precision])
            }
            (Role::Other, _) => ("a uniform outside a block", &[Layout, Stored, Precision, Memory]),
        };
        self.allow_only(written, allowed, what)?;
        if let Some(span) = written.span(Sampling).or(written.span(Stored)) {
            self.check_stage_has(written, storage, span)?;
        }
        self.variable_layout(written, storage, inherited, what)
    }

    pub(super) fn variable_layout(
        &mut self,
        written: &mut Written,
        storage: Storage,
        inherited: OutputLayout,
        what: &str,
    ) -> Checked<VariableLayout> {
        let (role, language, mut layout) = (self.role(storage), self.language, VariableLayout::default());
        if storage == Storage::Output {
            layout.output = self.take_output_layout(written, inherited)?;
        }
        let bindings =
            feature::BINDINGS.or(Extension::ArbShaderAtomicCounters).or(Extension::ArbShaderImageLoadStore);
        for item in &written.layout {
            match (&*item.name, item.value, role) {
                ("location", Some(value), _) => {
                    match role {
                        Role::Varying if !language.has(feature::VARYING_LOCATIONS) => {
                            return self.bad_layout(item, what);
                        }
                        Role::Other if !language.has(feature::UNIFORM_LOCATIONS) => {
                            return self.bad_layout(item, what);
                        }
                        Role::Varying => {}
                        _ => self.require(feature::LOCATIONS, "explicit locations", item.span)?,
                    }
                    layout.location = Some(value)
                }
                ("component", Some(_), _)
                    if role != Role::Other && language.has(feature::ENHANCED_LAYOUTS) =>
                {
                    layout.component = Some(self.layout_within(item, 0..=3)?)
                }
                ("index", Some(index @ (0 | 1)), Role::FragmentOutput)
                    if language.has(feature::SECOND_COLOR) =>
                {
                    layout.index = Some(index)
                }
                ("binding", Some(value), Role::Other) if language.has(bindings) => {
                    layout.binding = Some(value)
                }
                ("offset", Some(value), Role::Other) => layout.offset = Some(value),
                (name, None, Role::Other) if let Some(format) = self.image_format(name) => {
                    layout.format = Some(format)
                }
                _ => return self.bad_layout(item, what),
            }
        }
        if let (Some(span), None, Some(_)) = (written.span(Slot::Layout), layout.location, layout.index) {
            return self.fail(span, "an `index` needs a `location`");
        }
        Ok(layout)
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
                let doubles = !is_attribute && self.language.has(feature::DOUBLE_ATTRIBUTES);
                let is_plain = contents.depth == 0
                    && (arrays || !is_array)
                    && (doubles || !self.module.types.has_doubles(ty));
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
            Role::FragmentOutput => {
                let is_vector =
                    element.numeric().is_some_and(|n| !n.is_matrix() && n.scalar != Scalar::Double);
                ("a fragment output", is_vector && !(self.language.is_es() && contents.nesting > 0))
            }
            Role::Varying if contents.depth == 0 && contents.has_integer && !self.language.has_integers() => {
                ("a varying", false)
            }
            Role::Varying if self.language.has(Since::es(300)) => {
                let is_flat = contents.depth == 0 && contents.nesting == 0
                    || contents.depth == 1 && !contents.has_array;
                (
                    "a varying",
                    is_flat
                        || self.language.stage != Stage::Vertex
                            && self.language.stage != Stage::Fragment
                            && !qualifiers.patch,
                )
            }
            Role::Varying => ("a varying", contents.depth == 0 || self.language.has(Since::desktop(150))),
        };
        if !is_allowed || contents.has_bool {
            return self.refuse_type(what, ty, span);
        }
        if role == Role::Varying { self.check_varying_contents(qualifiers, ty, span) } else { Ok(()) }
    }

    fn refuse_type(&mut self, what: &str, ty: Type, span: Span) -> Checked<()> {
        self.fail(
            span,
            format!("{what} cannot have the type `{}` in {}", self.type_name(ty), self.language.version),
        )
    }

    /// The rules that hold for a varying both in a block and outside one.
    pub(super) fn check_varying_contents(
        &mut self,
        qualifiers: Qualifiers,
        ty: Type,
        span: Span,
    ) -> Checked<()> {
        let contents = self.contents(ty);
        if contents.has_bool {
            return self.refuse_type("a varying", ty, span);
        }
        let is_interpolated = qualifiers.interpolation != Interpolation::Flat
            && (self.language.stage == Stage::Fragment || self.language.version == Version::Es(300));
        if !is_interpolated || !(contents.has_integer || self.module.types.has_doubles(ty)) {
            return Ok(());
        }
        let what = if contents.has_integer { "integers" } else { "doubles" };
        self.reject(
            Diagnostic::error(format!("{what} cannot be interpolated")).at(span).help("declare it `flat`"),
        )
    }
}
