//! A global of one of the stages, and what the linker asks of it.

use crate::hir::{Field, Global, GlobalId, Module, Storage, Type};
use crate::{Diagnostic, Stage};

#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    pub module: &'a Module,
    pub id: GlobalId,
    pub global: &'a Global,
}

impl<'a> Declared<'a> {
    pub fn each(module: &'a Module) -> impl Iterator<Item = Self> + Clone {
        module.globals.iter().map(move |(id, global)| Self { module, id, global })
    }

    pub fn all(module: &'a Module, storage: Storage) -> impl Iterator<Item = Self> + Clone {
        Self::each(module).filter(move |declared| declared.global.storage == storage)
    }

    /// The name that the stages match it by.
    pub fn name(self) -> &'a str {
        match self.flattened() {
            (Type::Struct(id), _) if self.global.is_block => &self.module.types[id].name,
            _ => &self.global.name,
        }
    }

    /// What the names of its parts begin with: nothing, for a block without an instance name.
    pub fn prefix(self) -> &'a str {
        if self.global.is_block && self.global.name.is_empty() { "" } else { self.name() }
    }

    /// None, unless it is a block.
    pub fn members(self) -> &'a [Field] {
        match self.flattened() {
            (Type::Struct(id), _) if self.global.is_block => &self.module.types[id].fields,
            _ => &[],
        }
    }

    pub fn element(self) -> (Type, Option<u32>) {
        self.module.types.split_array(self.global.ty)
    }

    /// As [`Self::element`], with an array of arrays taken as one long array.
    pub fn flattened(self) -> (Type, Option<u32>) {
        let (element, count) = self.module.types.innermost(self.global.ty);
        (element, (element != self.global.ty).then_some(count))
    }

    pub fn is_patch(self) -> bool {
        self.global.qualifiers.patch || self.members().first().is_some_and(|member| member.qualifiers.patch)
    }

    /// Whether it is an array with an element for each vertex of a primitive or a patch.
    pub fn is_per_vertex(self) -> bool {
        use Stage::{Geometry, TessControl, TessEvaluation};
        matches!(
            (self.global.storage, self.module.stage),
            (Storage::Input, TessControl | TessEvaluation | Geometry) | (Storage::Output, TessControl)
        ) && !self.is_patch()
    }

    /// The type that the stage on the other side gives it: that of one vertex.
    pub fn interface_type(self) -> Type {
        if self.is_per_vertex() { self.element().0 } else { self.global.ty }
    }

    /// The location and the component that the shader gives its first word, as a varying.
    pub fn start(self) -> Option<(u32, u8)> {
        let member =
            self.members().first().and_then(|first| Some((first.location?, first.qualifiers.component)));
        member.or(self.global.location.map(|location| (location, self.global.qualifiers.component)))
    }

    /// Whether its declaration has transform feedback capture any of it.
    pub fn is_captured(self) -> bool {
        self.global.qualifiers.xfb.is_some()
            || self.members().iter().any(|member| member.qualifiers.xfb.is_some())
    }

    pub fn is_builtin(self) -> bool {
        self.name().starts_with("gl_")
    }

    pub fn words(self) -> u32 {
        self.module.types.words(self.global.ty)
    }

    pub fn error(self, message: String) -> Diagnostic {
        self.mark(Diagnostic::error(message), "")
    }

    pub fn mark(self, diagnostic: Diagnostic, message: impl Into<String>) -> Diagnostic {
        diagnostic.label_in(self.module.stage, self.global.span, message)
    }
}
