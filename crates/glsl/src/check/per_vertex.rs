//! The built-in block `gl_PerVertex`: a stage's built-in outputs, `gl_in` and `gl_out`.

use super::Checker;
use super::qualifiers::Written;
use super::scope::Meaning;
use super::variable::read_only;
use crate::Span;
use crate::builtins::variables::{self, PER_VERTEX, Predeclared};
use crate::diagnostic::Checked;
use crate::hir::{Field, Global, Qualifiers, Storage, Type};
use crate::syntax::ast;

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

    /// `gl_in` or `gl_out`, where it is not redeclared.
    pub(super) fn default_vertices_block(&mut self, name: &str, storage: Storage) -> Meaning {
        let field = |name| Some(Field::new(name, self.per_vertex_type(name)?, Qualifiers::default()));
        let fields = PER_VERTEX.into_iter().filter_map(field).collect();
        self.add_vertices(
            Global::new(name, Type::Void, storage, Span::default()),
            fields,
            self.default_vertices(storage),
        )
    }

    fn add_vertices(&mut self, global: Global, fields: Vec<Field>, length: u32) -> Meaning {
        let vertex = Type::Struct(self.add_builtin_struct("gl_PerVertex", fields));
        let (ty, read_only) = (self.module.types.array(vertex, length), read_only(global.storage));
        self.add_builtin(Global { ty, is_block: true, ..global }, read_only)
    }

    pub(super) fn redeclare_per_vertex(
        &mut self,
        block: &ast::Block,
        written: &mut Written,
        storage: Storage,
    ) -> Checked<()> {
        let (span, instance) = (block.name.span, block.instance.map(|name| self.text(name.symbol)));
        let is_array = block.array.is_some_and(|size| size.inner.is_none());
        let (is_repeated, variables): (_, &[_]) = match (storage, self.is_arrayed(storage, false), instance) {
            (Storage::Output, false, None) => (self.linkage.per_vertex_out.is_some(), &PER_VERTEX),
            (Storage::Output, true, Some("gl_out")) if is_array => {
                (self.linkage.per_vertex_out.is_some(), &["gl_out"])
            }
            (Storage::Input, true, Some("gl_in")) if is_array => {
                (self.linkage.per_vertex_in.is_some(), &["gl_in"])
            }
            _ => {
                let message = "`gl_PerVertex` is an `out` block without an instance name, or `gl_in[]` or `gl_out[]` \
                               in the stages that have these";
                return self.fail(span, message);
            }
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
        let mut global = Global::new(instance.unwrap_or_default(), Type::Void, storage, span);
        let members = self.varying_members(block, written, &mut global)?;
        if global.qualifiers.patch || members.iter().any(|(_, field)| field.location.is_some()) {
            return self.fail(span, "`gl_PerVertex` cannot be `patch` or have a `location`");
        }
        let mut names = Vec::new();
        for (name, field) in &members {
            let text = self.text(name.symbol);
            let Some(own) = self.per_vertex_type(text) else {
                return self.fail(name.span, format!("`gl_PerVertex` has no member `{text}`"));
            };
            if names.contains(&field.name) {
                return self.fail(name.span, format!("two members are named `{text}`"));
            }
            self.check_redeclared_type(*name, own, field.ty)?;
            if instance.is_none()
                && let Some(output) = self.builtin_global(text)
            {
                self.requalify_builtin(output, *name, field.ty, field.qualifiers)?;
            }
            names.push(field.name.clone());
        }
        match storage {
            Storage::Output => self.linkage.per_vertex_out = Some(names),
            _ => self.linkage.per_vertex_in = Some(names),
        }
        let Some(instance) = instance else { return Ok(()) };
        let given = self.with_array(Type::INT, block.array)?;
        let sized = self.size_arrayed(storage, false, given, span)?;
        let fields = members.into_iter().map(|(_, field)| field).collect();
        let meaning = self.add_vertices(global, fields, self.module.types.split_array(sized).1.unwrap_or(0));
        self.predeclared.insert(instance, meaning);
        Ok(())
    }
}
