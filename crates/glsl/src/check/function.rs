//! Declarations and definitions of functions.

use super::Checker;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Variable};
use super::stmt::Body;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::hir::{Direction, Function, FunctionId, Local, MemoryQualifiers, Parameter, Precision, Type};
use crate::language::Since;
use crate::syntax::ast::{self, Name, TypeName};
use crate::syntax::keyword::StorageKeyword;
use crate::usage::Usage;
use crate::{Span, Version};

/// What every declaration of a function must repeat for each parameter, besides its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mode {
    pub direction: Direction,
    pub memory: MemoryQualifiers,
    is_const: bool,
    precision: Option<Precision>,
}

impl Mode {
    const PLAIN: Self = Self {
        direction: Direction::In,
        memory: MemoryQualifiers::empty(),
        is_const: false,
        precision: None,
    };
}

pub(super) struct Signature {
    pub types: Vec<Type>,
    pub modes: Vec<Mode>,
    pub result: Type,
    precision: Option<Precision>,
    has_prototype: bool,
    definition: Option<Span>,
    pub usage: Usage,
}

impl Signature {
    /// That of a function with `in` parameters alone.
    pub fn plain(types: Vec<Type>, result: Type) -> Self {
        let modes = vec![Mode::PLAIN; types.len()];
        Self {
            types,
            modes,
            result,
            precision: None,
            has_prototype: false,
            definition: None,
            usage: Usage::default(),
        }
    }

    /// That of the function for a subroutine type with this signature.
    pub fn after_selector(mut self) -> Self {
        self.types.insert(0, Type::UINT);
        self.modes.insert(0, Mode::PLAIN);
        self
    }

    pub fn implements(&self, subroutine_type: &Self) -> bool {
        (self.result, &self.types[..], &self.modes[..])
            == (subroutine_type.result, &subroutine_type.types[1..], &subroutine_type.modes[1..])
    }
}

impl Checker<'_> {
    pub(super) fn function(&mut self, function: &ast::Function) -> Checked<()> {
        let written = self.written(&function.qualifiers);
        let signature = self
            .signature(function, &written)
            .inspect_err(|&failed| self.declare_faulty(function.name, failed))?;
        if written.has(Slot::Subroutine) && written.subroutine_types.is_empty() {
            return self.subroutine_type(function, &written, signature);
        }
        let id = self.declare_function(function, signature)?;
        if written.has(Slot::Subroutine) {
            self.make_subroutine(id, function, &written)?;
        }
        match &function.body {
            Some(body) => self.define(id, function, body),
            None => Ok(()),
        }
    }

    fn signature(&mut self, function: &ast::Function, written: &Written) -> Checked<Signature> {
        let span = function.result.span;
        let allowed = [Slot::Precise, Slot::Precision, Slot::Subroutine, Slot::Layout];
        self.allow_only(
            written,
            &allowed[..3 + usize::from(written.has(Slot::Subroutine))],
            "the result of a function",
        )?;
        let result = self.signature_type(&function.result)?;
        if self.is_unsized(result) {
            return self.fail(span, "a result that is an array must have a length");
        }
        self.check_copyable(result, "returned", span)?;
        let precision = self.precision(written, result, span);
        let parameters: Vec<_> =
            function.parameters.iter().map(|parameter| self.parameter(parameter)).collect();
        let (types, modes) = parameters.into_iter().collect::<Checked<_>>()?;
        Ok(Signature { modes, precision, ..Signature::plain(types, result) })
    }

    fn signature_type(&mut self, spec: &ast::TypeSpec) -> Checked<Type> {
        if matches!(spec.name, TypeName::Struct(_)) && self.language.has(Since::es(300)) {
            return self.fail(spec.span, "a struct cannot be defined in the signature of a function");
        }
        self.type_spec(spec)
    }

    fn parameter(&mut self, parameter: &ast::Parameter) -> Checked<(Type, Mode)> {
        let (written, span) = (self.written(&parameter.qualifiers), parameter.ty.span);
        self.allow_only(
            &written,
            &[Slot::Precise, Slot::Const, Slot::Storage, Slot::Precision, Slot::Memory],
            "a parameter",
        )?;
        let direction = match written.storage {
            None | Some(StorageKeyword::In) => Direction::In,
            Some(StorageKeyword::Out) => Direction::Out,
            Some(StorageKeyword::InOut) => Direction::InOut,
            Some(_) => {
                return self.fail(
                    written.span(Slot::Storage).unwrap_or(span),
                    "a parameter can only be `in`, `out` or `inout`",
                );
            }
        };
        let base = self.signature_type(&parameter.ty)?;
        let ty = self.complete_type(base, parameter.array, span, "a parameter")?;
        self.check_memory_qualifiers(&written, ty)?;
        let is_const = written.has(Slot::Const);
        if direction != Direction::In {
            if is_const || self.module.types.is_opaque(ty) {
                return self.fail(span, "an `out` or `inout` parameter cannot be `const` or hold a sampler, an image or an atomic counter");
            }
            if matches!(ty, Type::Array(_)) {
                self.require(Since::both(100, 120), "arrays as `out` parameters", span)?;
            }
        }
        Ok((
            ty,
            Mode {
                direction,
                memory: written.memory,
                is_const,
                precision: self.precision(&written, ty, span),
            },
        ))
    }

    fn declare_function(&mut self, function: &ast::Function, signature: Signature) -> Checked<FunctionId> {
        let (name, text) = (function.name, self.text(function.name.symbol));
        if !self.scopes.is_global() && self.language.version != Version::Desktop(110) {
            return self.fail(name.span, "a function must be declared at global scope");
        }
        if text == "main" && (signature.result != Type::Void || !signature.types.is_empty()) {
            return self.fail(name.span, "`main` must be declared as `void main()`");
        }
        self.check_against_builtins(name, &signature)?;
        self.declare(name, Meaning::Function)?;
        let overloads = self.overloads.get(&name.symbol).map_or(&[][..], |list| list);
        let (count, earlier) = (
            overloads.len(),
            overloads.iter().copied().find(|id| self.signatures[id.index()].types == signature.types),
        );
        let id = match earlier {
            Some(id) => self.match_earlier(id, name, &signature, function.body.is_some()).map(|()| id)?,
            None => {
                self.reporter.within(Limit::Overloads, count + 1, name.span)?;
                let id = self.add_function(name, signature);
                self.overloads.entry(name.symbol).or_default().push(id);
                id
            }
        };
        self.signatures[id.index()].has_prototype |= function.body.is_none();
        Ok(id)
    }

    fn check_against_builtins(&mut self, name: Name, signature: &Signature) -> Checked<()> {
        let builtins = self.builtins(name.symbol);
        let is_taken = match self.language.version {
            Version::Es(100) => {
                builtins.available.iter().any(|builtin| builtin.parameters[..] == signature.types[..])
            }
            Version::Es(_) => !builtins.available.is_empty(),
            Version::Desktop(_) => false,
        };
        if is_taken {
            let message = format!(
                "`{}` is a built-in function, which {} does not let a shader replace",
                self.text(name.symbol),
                self.language.version
            );
            return self.reject(Diagnostic::error(message).at(name.span).help("give yours another name"));
        }
        Ok(())
    }

    fn match_earlier(
        &mut self,
        id: FunctionId,
        name: Name,
        signature: &Signature,
        defines: bool,
    ) -> Checked<()> {
        let earlier = &self.signatures[id.index()];
        let mut first = self.module[id].span;
        let fault = if (earlier.result, earlier.precision) != (signature.result, signature.precision) {
            "is declared again with another result"
        } else if earlier.modes != signature.modes {
            "is declared again with other qualifiers on its parameters"
        } else if let (true, Some(definition)) = (defines, earlier.definition) {
            first = definition;
            "is defined twice"
        } else if !defines && earlier.has_prototype && self.language.version == Version::Es(100) {
            "has two prototypes, which GLSL ES 1.00 does not allow"
        } else {
            return Ok(());
        };
        let error = Diagnostic::error(format!("`{}` {fault}", self.text(name.symbol)));
        self.reject(error.at(name.span).label(first, "the earlier one"))
    }

    pub(super) fn add_function(&mut self, name: Name, signature: Signature) -> FunctionId {
        let parameter = |(&ty, mode): (&Type, &Mode)| Parameter {
            local: self.module.locals.add(Local { name: String::new(), ty }),
            direction: mode.direction,
        };
        let parameters = signature.types.iter().zip(&signature.modes).map(parameter).collect();
        let text = self.text(name.symbol).to_owned();
        let function = Function {
            subroutine: None,
            name: text,
            parameters,
            result: signature.result,
            body: None,
            active: false,
            span: name.span,
        };
        let id = self.module.functions.add(function);
        self.signatures.push(signature);
        id
    }

    fn define(
        &mut self,
        id: FunctionId,
        function: &ast::Function,
        statements: &[ast::StmtId],
    ) -> Checked<()> {
        let (name, result) = (function.name, self.module[id].result);
        self.signatures[id.index()].definition = Some(name.span);
        let prologue = std::mem::take(&mut self.usage);
        self.body = Body::returning(result, self.text(name.symbol) == "main");
        let block = self.scoped(|this| {
            this.declare_parameters(id, function);
            // Only GLSL ES 1.00 gives the body a scope apart from the parameters.
            if this.language.version == Version::Es(100) {
                this.scoped(|this| this.block(statements))
            } else {
                this.block(statements)
            }
        });
        self.signatures[id.index()].usage = std::mem::replace(&mut self.usage, prologue);
        self.module.functions[id].body = Some(block?);
        let text = self.text(name.symbol);
        if text == "main" {
            self.module.main = Some(id);
        }
        if result != Type::Void && !self.body.may_return {
            return self.fail(
                name.span,
                format!("`{text}` must return `{}`, but has no `return`", self.type_name(result)),
            );
        }
        Ok(())
    }

    fn declare_parameters(&mut self, id: FunctionId, function: &ast::Function) {
        for (index, parameter) in function.parameters.iter().enumerate() {
            let Some(name) = parameter.name else {
                if !self.language.is_es() {
                    self.reporter.error(parameter.ty.span, "a parameter of a definition needs a name");
                }
                continue;
            };
            let local = self.module[id].parameters[index].local;
            self.module.locals[local].name = self.text(name.symbol).to_owned();
            let mode = self.signatures[id.index()].modes[index];
            self.parameter_memory.extend((!mode.memory.is_empty()).then_some((local, mode.memory)));
            let read_only = mode.is_const.then_some("a `const` parameter");
            // A clash is reported, and the body can still be checked.
            let _ = self.declare(
                name,
                Meaning::Variable(Variable { root: Root::Local(local), member: None, read_only }),
            );
        }
    }
}
