//! Declarations of variables.

use super::Checker;
use super::capture::OutputLayout;
use super::expr::Value;
use super::interface::VariableLayout;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Variable};
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{ConstantId, ExprKind, Global, Local, Qualifiers, Stmt, Storage, Type};
use crate::language::Since;
use crate::syntax::ast::{self, Declarator, Name, TypeName};
use crate::{Span, Stage};

/// What the variables of one declaration have in common.
struct Common<'q> {
    written: Written<'q>,
    base: Type,
    storage: Storage,
    qualifiers: Qualifiers,
    layout: VariableLayout,
}

/// What a variable of `storage` is, if it cannot be written.
pub(super) fn read_only(storage: Storage) -> Option<&'static str> {
    match storage {
        Storage::Uniform => Some("a uniform"),
        Storage::Input => Some("an input"),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn variables(&mut self, variables: &ast::Variables, out: &mut Vec<Stmt>) -> Checked<()> {
        let written = self.written(&variables.qualifiers);
        if written.has(Slot::Subroutine) {
            let names = variables.declarators.iter().map(|declarator| declarator.name);
            return self
                .subroutine_uniforms(variables, &written)
                .inspect_err(|&failed| names.for_each(|name| self.declare_faulty(name, failed)));
        }
        let common = self.common(variables, written);
        for declarator in &variables.declarators {
            let declared = common
                .as_ref()
                .map_err(|&failed| failed)
                .and_then(|common| self.variable(common, declarator, out));
            if let Err(failed) = declared {
                self.declare_faulty(declarator.name, failed);
                self.reporter.proceed()?;
            }
        }
        let Common { base, layout, .. } = common?;
        if variables.declarators.is_empty() && base == Type::AtomicCounter && layout.binding.is_some() {
            self.place_counters(layout, 0, variables.ty.span)?;
        }
        if variables.declarators.is_empty() && self.is_unsized(base) && self.language.is_es() {
            return self.fail(variables.ty.span, "an array type needs a length here");
        }
        Ok(())
    }

    fn common<'q>(&mut self, variables: &ast::Variables, mut written: Written<'q>) -> Checked<Common<'q>> {
        let span = variables.ty.span;
        let base = self.type_spec(&variables.ty)?;
        if let (TypeName::Named(symbol), None, []) =
            (variables.ty.name, variables.ty.array, &variables.declarators[..])
        {
            self.reporter.warn(span, format!("`{}` declares nothing", self.text(symbol)));
        }
        let qualifiers = self.qualifiers(&written, base, span);
        let (storage, layout) = match written.storage.filter(|_| self.scopes.is_global()) {
            // Built-in variables have rules of their own.
            keyword
                if variables
                    .declarators
                    .iter()
                    .any(|declarator| self.text(declarator.name.symbol).starts_with("gl_")) =>
            {
                let inherited = OutputLayout { stream: 0, ..self.output_defaults };
                let output = if keyword.is_some() {
                    self.take_output_layout(&mut written, inherited)?
                } else {
                    inherited
                };
                (Storage::Private, VariableLayout { output, ..VariableLayout::default() })
            }
            Some(keyword) => {
                let storage = self.interface_storage(keyword, written.span(Slot::Storage).unwrap_or(span))?;
                (storage, self.interface_qualifiers(&mut written, storage, self.output_defaults)?)
            }
            None => {
                let what =
                    if self.scopes.is_global() { "a plain global variable" } else { "a local variable" };
                self.allow_only(&written, &[Slot::Precise, Slot::Const, Slot::Precision], what)?;
                (Storage::Private, VariableLayout::default())
            }
        };
        Ok(Common { written, base, storage, qualifiers, layout })
    }

    fn variable(&mut self, common: &Common, declarator: &Declarator, out: &mut Vec<Stmt>) -> Checked<()> {
        let name = declarator.name;
        let declared = self.with_array(common.base, declarator.array)?;
        if self.text(name.symbol).starts_with("gl_") {
            return match declarator.initializer {
                None => self.redeclare_builtin(name, declared, &common.written, common.layout),
                Some(_) => self.check_not_reserved(name),
            };
        }
        self.check_variable_type(common, name, declared)?;
        let declared = self.size_arrayed(common.storage, common.qualifiers.patch, declared, name.span)?;
        let initial = declarator.initializer.map(|expr| self.initializer(common, declared, expr));
        // A variable whose type is known stays useful to the rest of the check, whatever its initialiser.
        let initial = match initial.transpose() {
            Err(failed) if common.written.has(Slot::Const) || self.is_unsized(declared) => {
                return Err(failed);
            }
            initial => initial.unwrap_or(None),
        };
        let ty = initial.map_or(declared, |value| value.ty);
        self.check_inner_lengths(ty, name.span)?;
        let needs_length = self.language.is_es() && !self.is_arrayed(common.storage, common.qualifiers.patch)
            || self.module.types.innermost(ty).0 == Type::AtomicCounter;
        if self.is_unsized(ty) && needs_length {
            return self.fail(name.span, format!("the array `{}` needs a length", self.text(name.symbol)));
        }
        if common.written.has(Slot::Const) {
            let Some(value) = initial else {
                return self.fail(name.span, "a `const` variable needs an initialiser");
            };
            if self.language.has_420pack() && !self.scopes.is_global() && !self.is_constant(value) {
                let root = self.add_variable(common, name, ty)?;
                return self.initialize(root, initial, out);
            }
            let constant = self.constant_id(value, "the initialiser of a `const` variable")?;
            if self.scopes.is_global() && !self.language.is_es() {
                self.linkage.constants.push((self.text(name.symbol).into(), value.id));
            }
            return self.declare(name, Meaning::Constant(constant, ty));
        }
        let root = match self.unsized_here(name, ty, common.storage) {
            Some(root) => self.give_length(root, name, ty).map(|()| root)?,
            None => self.add_variable(common, name, ty)?,
        };
        self.initialize(root, initial, out)
    }

    fn check_variable_type(&mut self, common: &Common, name: Name, ty: Type) -> Checked<()> {
        if ty == Type::Void {
            return self.fail(name.span, "a variable cannot be `void`");
        }
        if let Some(noun) = self.opaque_noun(ty).filter(|_| common.storage != Storage::Uniform) {
            return self.fail(name.span, format!("only a uniform or a parameter can hold {noun}"));
        }
        self.check_interface_type(common.written.storage, common.storage, common.qualifiers, ty, name.span)
    }

    /// The array without a length that a declaration of `name` as `ty` completes.
    fn unsized_here(&mut self, name: Name, ty: Type, storage: Storage) -> Option<Root> {
        let (Meaning::Variable(Variable { root, member: None, .. }), _) =
            self.scopes.find_here(name.symbol)?
        else {
            return None;
        };
        let is_alike = !matches!(root, Root::Global(global) if self.module[global].storage != storage);
        let earlier = *self.root_type(root);
        (is_alike && self.is_unsized(earlier) && matches!(ty, Type::Array(_))).then_some(root)
    }

    fn add_variable(&mut self, common: &Common, name: Name, ty: Type) -> Checked<Root> {
        let text = self.text(name.symbol);
        let root = if self.scopes.is_global() {
            let offset = match common.storage {
                Storage::Uniform => self.check_uniform(&common.written, common.layout, ty, name.span)?,
                _ => None,
            };
            let qualifiers = self.laid_out(common.qualifiers, common.layout, ty, name.span)?;
            let global = Global::new(text, ty, common.storage, name.span);
            Root::Global(self.module.globals.add(Global {
                qualifiers,
                offset,
                location: common.layout.location,
                index: common.layout.index,
                binding: common.layout.binding,
                ..global
            }))
        } else {
            Root::Local(self.module.locals.add(Local { name: text.to_owned(), ty }))
        };
        self.declare(
            name,
            Meaning::Variable(Variable {
                root,
                member: None,
                read_only: read_only(common.storage)
                    .or(common.written.has(Slot::Const).then_some("a constant")),
            }),
        )?;
        Ok(root)
    }

    fn initializer(&mut self, common: &Common, declared: Type, expr: ast::ExprId) -> Checked<Value> {
        let value = self.initial_value(declared, expr)?;
        match common.storage {
            Storage::Private => {}
            Storage::Uniform => self.require(Since::desktop(120), "initialisers for uniforms", value.span)?,
            Storage::Shared => return self.fail(value.span, "a shared variable cannot have an initialiser"),
            _ => return self.fail(value.span, "an input or output cannot have an initialiser"),
        }
        Ok(value)
    }

    fn initialize(&mut self, root: Root, initial: Option<Value>, out: &mut Vec<Stmt>) -> Checked<()> {
        match (root, initial) {
            (Root::Local(local), _) => out.push(Stmt::Declare(local, initial.map(|value| value.id))),
            (Root::Global(_), None) => {}
            (Root::Global(global), Some(value)) if self.module[global].storage == Storage::Uniform => {
                self.module.globals[global].initializer =
                    Some(self.constant_id(value, "the initialiser of a uniform")?);
            }
            (Root::Global(global), Some(value)) => {
                if self.language.is_es() && self.module.constant(value.id).is_none() {
                    let error = Diagnostic::error(
                        "in GLSL ES, the initialiser of a global variable must be a constant expression",
                    );
                    self.reporter.report(error.at(value.span).help("assign it at the start of `main`"));
                }
                let target = self.add_expr(ExprKind::Global(global), value.ty);
                self.usage.record(global, true);
                out.push(Stmt::Expr(
                    self.add_expr(ExprKind::Assign { target, op: None, value: value.id }, value.ty),
                ));
            }
        }
        Ok(())
    }

    pub(super) fn constant_id(&mut self, value: Value, what: &str) -> Checked<ConstantId> {
        match self.module[value.id].kind {
            ExprKind::Constant(id) => Ok(id),
            _ => self.fail(value.span, format!("{what} must be a constant expression")),
        }
    }

    /// `invariant name;` and `precise name;`
    pub(super) fn requalify(&mut self, qualifiers: &[ast::Qualifier], names: &[Name]) -> Checked<()> {
        let written = self.written(qualifiers);
        self.allow_only(&written, &[Slot::Precise, Slot::Invariant], "a redeclaration")?;
        for &name in names {
            let Some(Meaning::Variable(variable)) = self.lookup(name.symbol) else {
                return Err(self.unresolved(name, super::scope::Wanted::Variable));
            };
            if matches!(variable.root, Root::Global(global) if !self.module[global].name.starts_with("gl_"))
                && !self.scopes.is_global()
                && !written.has(Slot::Invariant)
            {
                return self.fail(name.span, "a global variable can be made `precise` only at global scope");
            }
            if written.has(Slot::Invariant) {
                self.make_invariant(variable, name.span)?;
            }
        }
        Ok(())
    }

    fn make_invariant(&mut self, variable: Variable, span: Span) -> Checked<()> {
        use crate::hir::BuiltinVariable::{DepthRange, FrontFacing};
        let (Root::Global(global), true) = (variable.root, self.scopes.is_global()) else {
            return self.fail(span, "`invariant` is allowed only at global scope");
        };
        let is_input = variable.read_only.is_some();
        let is_candidate = match self.module[global].storage {
            Storage::Private
            | Storage::Uniform
            | Storage::Buffer
            | Storage::Shared
            | Storage::Builtin(DepthRange | FrontFacing) => false,
            _ if is_input => self.language.stage != Stage::Vertex && !self.language.has(Since::es(300)),
            _ => self.language.stage == Stage::Vertex || self.language.has(Since::both(100, 130)),
        };
        let name = &self.module[global].name;
        if !is_candidate {
            return self
                .fail(span, format!("`{name}` cannot be invariant: that is for the outputs of a shader"));
        }
        if self.module[global].referenced && variable.member.is_none() {
            return self.fail(span, format!("`{name}` must be made invariant before it is used"));
        }
        self.module.globals[global].qualifiers.invariant = true;
        Ok(())
    }
}
