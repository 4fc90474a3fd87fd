//! The built-in block `gl_PerVertex`: a stage's built-in outputs, and a geometry shader's `gl_in`.

use super::Checker;
use super::scope::Meaning;
use crate::builtins::variables::{self, PER_VERTEX, Predeclared};
use crate::diagnostic::Checked;
use crate::hir::{Field, Global, Qualifiers, Storage, Type};
use crate::syntax::ast::{self, Name};
use crate::{Span, Stage};

impl Checker<'_> {
    /// Whether `name` is an output that the shader's own `gl_PerVertex` does not have.
    pub(super) fn is_left_out(&self, name: &str) -> bool {
        self.linkage
            .per_vertex_out
            .as_ref()
            .is_some_and(|kept| PER_VERTEX.contains(&name) && !kept.iter().any(|member| member == name))
    }

    fn per_vertex_type(&mut self, name: &str) -> Option<Type> {
        match variables::find(name, &self.language).filter(|_| PER_VERTEX.contains(&name))? {
            Predeclared::Output(_, ty) | Predeclared::Ordinary(_, ty) => self.builtin_type(ty),
            _ => None,
        }
    }

    pub(super) fn default_input_vertices(&mut self) -> Meaning {
        let field = |name| Some(Field::new(name, self.per_vertex_type(name)?, Qualifiers::default()));
        let fields = PER_VERTEX.into_iter().filter_map(field).collect();
        let length = self.linkage.geometry.input.map_or(0, |input| input.vertices());
        self.add_input_vertices(fields, length, Span::default())
    }

    fn add_input_vertices(&mut self, fields: Vec<Field>, length: u32, span: Span) -> Meaning {
        let vertex = Type::Struct(self.add_builtin_struct("gl_PerVertex", fields));
        let global = Global::new("gl_in", self.module.types.array(vertex, length), Storage::Input, span);
        self.add_builtin(Global { is_block: true, ..global }, Some("an input"))
    }

    pub(super) fn redeclare_per_vertex(&mut self, block: &ast::Block, storage: Storage) -> Checked<()> {
        let (span, instance) = (block.name.span, block.instance.map(|name| self.text(name.symbol)));
        let (is_repeated, variables): (_, &[_]) = match (storage, self.language.stage, instance) {
            (Storage::Output, _, None) => (self.linkage.per_vertex_out.is_some(), &PER_VERTEX),
            (Storage::Input, Stage::Geometry, Some("gl_in"))
                if block.array.is_some_and(|size| size.inner.is_none()) =>
            {
                (self.linkage.per_vertex_in.is_some(), &["gl_in"])
            }
            _ => return self.fail(
                span,
                "`gl_PerVertex` is an `out` block without an instance name, or a geometry shader's `gl_in[]`",
            ),
        };
        if is_repeated || variables.iter().any(|name| self.redeclared.contains(name)) {
            return self.fail(span, "`gl_PerVertex` or one of its members is already redeclared");
        }
        if self
            .module
            .globals
            .iter()
            .any(|(_, global)| global.referenced && variables.contains(&&*global.name))
        {
            return self.fail(span, "`gl_PerVertex` must be redeclared before its members are used");
        }
        let mut fields = Vec::new();
        for member in &block.members {
            self.per_vertex_members(member, storage, &mut fields)?;
        }
        let names = fields.iter().map(|field| field.name.clone()).collect();
        if storage == Storage::Output {
            self.linkage.per_vertex_out = Some(names);
            return Ok(());
        }
        self.linkage.per_vertex_in = Some(names);
        let given = self.with_array(Type::INT, block.array)?;
        let sized = self.size_input(given, span)?;
        let meaning =
            self.add_input_vertices(fields, self.module.types.split_array(sized).1.unwrap_or(0), span);
        self.predeclared.insert("gl_in", meaning);
        Ok(())
    }

    fn per_vertex_members(
        &mut self,
        member: &ast::Variables,
        storage: Storage,
        fields: &mut Vec<Field>,
    ) -> Checked<()> {
        let (written, base) = (self.written(&member.qualifiers), self.type_spec(&member.ty)?);
        self.interface_qualifiers(&written, storage)?;
        for declarator in &member.declarators {
            let (name @ Name { symbol, span }, ty) =
                (declarator.name, self.with_array(base, declarator.array)?);
            let text = self.text(symbol);
            let Some(own) = self.per_vertex_type(text) else {
                return self.fail(span, format!("`gl_PerVertex` has no member `{text}`"));
            };
            if fields.iter().any(|field| field.name == text) {
                return self.fail(span, format!("two members are named `{text}`"));
            }
            self.check_redeclared_type(name, own, ty)?;
            if storage == Storage::Output
                && let Some(global) = self.builtin_global(text)
            {
                self.requalify_builtin(global, name, ty, &written)?;
            }
            fields.push(Field::new(text, ty, self.qualifiers(&written, base, span)));
        }
        Ok(())
    }
}
