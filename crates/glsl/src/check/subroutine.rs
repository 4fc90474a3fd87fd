//! Subroutine types, functions and uniforms.
//!
//! A subroutine type is a function without a body, whose first parameter is the index of the function to call.
//! [`crate::subroutine`] gives it its body when all the shaders of the stage are known.

use super::Checker;
use super::call::Values;
use super::expr::Value;
use super::function::Signature;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Wanted};
use crate::diagnostic::Checked;
use crate::hir::{FunctionId, Global, Storage, Subroutine, Type};
use crate::resources::{MAX_SUBROUTINE_UNIFORM_LOCATIONS, MAX_SUBROUTINES};
use crate::subroutine::PREFIX;
use crate::syntax::ast::{self, ArraySize, Name, TypeName};
use crate::syntax::keyword::StorageKeyword;
use crate::{Span, feature};

impl Checker<'_> {
    /// `subroutine void T(...);`
    pub(super) fn subroutine_type(
        &mut self,
        function: &ast::Function,
        written: &Written,
        signature: Signature,
    ) -> Checked<()> {
        let name = function.name;
        if function.body.is_some() || written.has(Slot::Layout) || !self.scopes.is_global() {
            return self.fail(
                name.span,
                "a subroutine type is declared at global scope, without a body or a layout",
            );
        }
        let id = self.add_function(name, signature.after_selector());
        self.module.functions[id].name.insert_str(0, PREFIX);
        self.linkage.needs_merge = true;
        self.declare(name, Meaning::SubroutineType(id))
    }

    fn find_subroutine_type(&mut self, name: Name) -> Checked<FunctionId> {
        match self.lookup(name.symbol) {
            Some(Meaning::SubroutineType(id)) => Ok(id),
            Some(Meaning::Struct(_)) => {
                self.fail(name.span, format!("`{}` is not a subroutine type", self.text(name.symbol)))
            }
            _ => Err(self.unresolved(name, Wanted::Type)),
        }
    }

    /// The value of the one layout qualifier that a declaration may have.
    fn subroutine_layout(&mut self, written: &Written, known: &str, limit: u32) -> Checked<Option<u32>> {
        let mut value = None;
        for item in &written.layout {
            if item.name != known || !self.language.has(feature::UNIFORM_LOCATIONS) {
                return self.bad_layout(item, "a subroutine");
            }
            value = Some(self.layout_within(item, 0..=limit - 1)?);
        }
        Ok(value)
    }

    /// Gives the function `id` the types in its `subroutine(...)`.
    pub(super) fn make_subroutine(
        &mut self,
        id: FunctionId,
        function: &ast::Function,
        written: &Written,
    ) -> Checked<()> {
        if function.body.is_none() {
            return self
                .fail(function.name.span, "only the definition of a function can say `subroutine(...)`");
        }
        let mut types = Vec::new();
        for &name in written.subroutine_types {
            let (ty, text) = (self.find_subroutine_type(name)?, self.text(name.symbol));
            if !self.signatures[id.index()].implements(&self.signatures[ty.index()]) {
                return self.fail(name.span, format!("the function does not have the signature of `{text}`"));
            }
            types.push(text.to_owned());
        }
        let index = self.subroutine_layout(written, "index", MAX_SUBROUTINES)?;
        self.module.functions[id].subroutine = Some(Subroutine { types, index });
        Ok(())
    }

    /// `subroutine uniform T name;`
    pub(super) fn subroutine_uniforms(
        &mut self,
        variables: &ast::Variables,
        written: &Written,
    ) -> Checked<()> {
        let span = variables.ty.span;
        self.allow_only(written, &[Slot::Layout, Slot::Storage, Slot::Subroutine], "a subroutine uniform")?;
        let is_uniform =
            written.storage == Some(StorageKeyword::Uniform) && written.subroutine_types.is_empty();
        let (TypeName::Named(symbol), true) = (variables.ty.name, is_uniform && self.scopes.is_global())
        else {
            return self.fail(
                span,
                "a subroutine variable is declared as `subroutine uniform T name;`, at global scope",
            );
        };
        let function = self.find_subroutine_type(Name { symbol, span })?;
        let location = self.subroutine_layout(written, "location", MAX_SUBROUTINE_UNIFORM_LOCATIONS)?;
        let base = self.with_array(Type::UINT, variables.ty.array)?;
        for declarator in &variables.declarators {
            let name = declarator.name;
            if declarator.initializer.is_some() {
                return self.fail(name.span, "a subroutine uniform cannot have an initialiser");
            }
            let ty = self.complete_type(base, declarator.array, name.span, "a subroutine uniform")?;
            let global = self.module.globals.add(Global {
                location,
                subroutine_type: Some(self.text(symbol).to_owned()),
                ..Global::new(self.text(name.symbol), ty, Storage::Subroutine, name.span)
            });
            self.declare(name, Meaning::Subroutine(global, function))?;
        }
        Ok(())
    }

    /// The subroutine uniform that `name` means, as the indices that it holds.
    pub(super) fn selectors(&mut self, name: Name) -> Option<Value> {
        let Some(Meaning::Subroutine(global, _)) = self.scopes.find(name.symbol) else { return None };
        let id = self.mention(Root::Global(global));
        Some(self.temporary(id, name.span))
    }

    /// A call through an element of `uniform`. The parser took its indices for the lengths of a type.
    pub(super) fn call_subroutine(
        &mut self,
        function: FunctionId,
        mut uniform: Value,
        mut indices: Option<ArraySize>,
        mut arguments: Values,
        span: Span,
    ) -> Checked<Value> {
        while let Some(ArraySize { length: Some(index), inner, span }) = indices {
            let index = self.value(index)?;
            uniform = self.index(uniform, index, span)?;
            indices = inner.map(|inner| self.unit.inner_sizes[inner]);
        }
        if indices.is_some() || uniform.ty != Type::UINT {
            return self.fail(uniform.span, "a call needs one element of an array of subroutine uniforms");
        }
        arguments.insert(0, uniform);
        self.call_exactly(function, arguments, span)
    }
}
