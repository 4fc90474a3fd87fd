//! Scopes: what each name means, and the default precisions.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::builtins;
use crate::diagnostic::{Checked, Diagnostic, Failed, closest};
use crate::hir::{ConstantId, FunctionId, GlobalId, LocalId, Precision, Storage, StructId, Type};
use crate::syntax::ast::Name;
use crate::syntax::keyword;
use crate::syntax::token::{Symbol, SymbolMap};
use crate::{Span, Stage, Version};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Local(LocalId),
    Global(GlobalId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub root: Root,
    /// Which member it is of a block that has no instance name.
    pub member: Option<u32>,
    /// What it is, such as "a uniform", if it cannot be written.
    pub read_only: Option<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Variable(Variable),
    Constant(ConstantId, Type),
    Struct(StructId),
    Function,
    Block(Storage),
    /// With the function that a call through it goes to.
    SubroutineType(FunctionId),
    /// A subroutine uniform, and the same function.
    Subroutine(GlobalId, FunctionId),
    /// Its declaration was faulty, so its uses are not reported.
    Faulty(Failed),
}

struct Entry {
    name: Name,
    meaning: Meaning,
    /// The entry of the same name that this one hides.
    hidden: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scopes {
    entries: Vec<Entry>,
    visible: SymbolMap<Option<usize>>,
    precisions: FxHashMap<Type, Precision>,
    replaced_precisions: Vec<(Type, Option<Precision>)>,
    /// The numbers of entries and of replaced precisions when each inner scope opened.
    marks: Vec<(usize, usize)>,
}

impl Scopes {
    pub fn is_global(&self) -> bool {
        self.marks.is_empty()
    }

    fn open(&mut self) {
        self.marks.push((self.entries.len(), self.replaced_precisions.len()));
    }

    fn close(&mut self) {
        let Some((entries, precisions)) = self.marks.pop() else { return };
        for entry in self.entries.drain(entries..).rev() {
            *self.visible.entry(entry.name.symbol) = entry.hidden;
        }
        for (ty, earlier) in self.replaced_precisions.drain(precisions..).rev() {
            match earlier {
                Some(precision) => self.precisions.insert(ty, precision),
                None => self.precisions.remove(&ty),
            };
        }
    }

    pub fn find(&self, symbol: Symbol) -> Option<Meaning> {
        Some(self.entries[(*self.visible.get(symbol)?)?].meaning)
    }

    /// What `symbol` means in the innermost scope alone, and where it was declared.
    pub fn find_here(&self, symbol: Symbol) -> Option<(Meaning, Span)> {
        let first = self.marks.last().map_or(0, |mark| mark.0);
        let entry = &self.entries[self.visible.get(symbol)?.filter(|&index| index >= first)?];
        Some((entry.meaning, entry.name.span))
    }

    pub fn insert(&mut self, name: Name, meaning: Meaning) {
        let hidden = self.visible.entry(name.symbol).replace(self.entries.len());
        self.entries.push(Entry { name, meaning, hidden });
    }

    pub fn precision(&self, ty: Type) -> Option<Precision> {
        self.precisions.get(&ty).copied()
    }

    pub fn set_precision(&mut self, ty: Type, precision: Precision) {
        self.replaced_precisions.push((ty, self.precisions.insert(ty, precision)));
    }
}

/// What a name was expected to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Variable,
    Function,
    Type,
}

impl Checker<'_> {
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.open();
        let result = check(self);
        self.scopes.close();
        result
    }

    pub(super) fn lookup(&mut self, symbol: Symbol) -> Option<Meaning> {
        self.scopes.find(symbol).or_else(|| self.predeclared(self.text(symbol)))
    }

    pub(super) fn check_not_reserved(&mut self, name: Name) -> Checked<()> {
        let text = self.text(name.symbol);
        if text.starts_with("gl_") {
            return self.fail(
                name.span,
                format!("`{text}` cannot be declared: names that start with `gl_` are reserved"),
            );
        }
        Ok(())
    }

    pub(super) fn declare(&mut self, name: Name, meaning: Meaning) -> Checked<()> {
        self.check_not_reserved(name)?;
        // GLSL 1.10 keeps the names of functions apart from those of variables.
        let is_apart = self.language.version == Version::Desktop(110);
        match (self.scopes.find_here(name.symbol), meaning) {
            (Some((Meaning::Function, _)), Meaning::Function) => return Ok(()),
            (Some((Meaning::Variable(_) | Meaning::Constant(..), _)), Meaning::Function) if is_apart => {
                return Ok(());
            }
            (Some((Meaning::Function, _)), Meaning::Variable(_) | Meaning::Constant(..)) if is_apart => {}
            (Some((Meaning::Block(earlier), _)), Meaning::Block(storage)) if earlier != storage => {}
            (None | Some((Meaning::Faulty(_), _)), _) => {}
            (Some((_, earlier)), _) => {
                let error = Diagnostic::error(format!(
                    "`{}` is already declared in this scope",
                    self.text(name.symbol)
                ));
                return self.reject(error.at(name.span).label(earlier, "first declared here"));
            }
        }
        self.scopes.insert(name, meaning);
        Ok(())
    }

    /// Keeps a name whose declaration failed from causing further errors.
    pub(super) fn declare_faulty(&mut self, name: Name, failed: Failed) {
        if self.scopes.find_here(name.symbol).is_none() {
            self.scopes.insert(name, Meaning::Faulty(failed));
        }
    }

    /// Reports a name that means nothing, or not what is `wanted`.
    #[cold]
    pub(super) fn unresolved(&mut self, name: Name, wanted: Wanted) -> Failed {
        let text = self.text(name.symbol);
        let noun = match wanted {
            Wanted::Variable => "variable",
            Wanted::Function => "function",
            Wanted::Type => "type",
        };
        let found = match self.lookup(name.symbol) {
            Some(Meaning::Faulty(failed)) => return failed,
            Some(Meaning::Variable(_) | Meaning::Constant(..)) => "a variable",
            Some(Meaning::Struct(_)) => "a type",
            Some(Meaning::SubroutineType(_)) => "a subroutine type",
            Some(Meaning::Subroutine(..)) => "a subroutine uniform",
            Some(Meaning::Function) => "a function",
            Some(Meaning::Block(_)) => "the name of a block",
            None => return self.undeclared(name, noun, wanted),
        };
        self.reporter.error(name.span, format!("`{text}` is {found}, not a {noun}"))
    }

    fn undeclared(&mut self, name: Name, noun: &str, wanted: Wanted) -> Failed {
        if let (true, Err(failed)) = (self.unit.skipped.contains(&name.symbol), self.reporter.clean()) {
            return failed;
        }
        let text = self.text(name.symbol);
        if let Some(feature) = builtins::unsupported_feature(text, &self.language) {
            return self
                .reporter
                .error(name.span, format!("`{text}` belongs to an unsupported feature: {feature}"));
        }
        let advice = self
            .is_left_out(text)
            .then(|| "the redeclaration of `gl_PerVertex` leaves it out".into())
            .or_else(|| {
                (text == "gl_WorkGroupSize" && self.language.stage == Stage::Compute)
                    .then(|| "declare `layout(local_size_x = ...) in;` before it".into())
            })
            .or_else(|| keyword::advice(text, &self.language))
            .or_else(|| builtins::variables::advice(text, &self.language))
            .or_else(|| self.similar_name(text, wanted));
        self.reporter
            .report(Diagnostic::error(format!("unknown {noun} `{text}`")).at(name.span).maybe_help(advice))
    }

    fn similar_name(&self, text: &str, wanted: Wanted) -> Option<String> {
        const TYPES: &str = "void float int bool vec2 vec3 vec4 ivec2 ivec3 ivec4 bvec2 bvec3 bvec4 mat2 mat3 mat4 sampler2D samplerCube";
        let fits = |entry: &&Entry| match entry.meaning {
            Meaning::Variable(_) | Meaning::Constant(..) => wanted == Wanted::Variable,
            Meaning::Struct(_) => wanted != Wanted::Variable,
            Meaning::Function | Meaning::Subroutine(..) => wanted == Wanted::Function,
            Meaning::Block(_) | Meaning::SubroutineType(_) | Meaning::Faulty(_) => false,
        };
        let own = self.scopes.entries.iter().rev().filter(fits).map(|entry| self.text(entry.name.symbol));
        let builtin: Vec<&str> = match wanted {
            Wanted::Variable => builtins::variables::names(self.language).collect(),
            Wanted::Function => builtins::function_names(self.language).chain(TYPES.split(' ')).collect(),
            Wanted::Type => {
                TYPES.split(' ').chain(["uniform", "varying", "attribute", "const", "return"]).collect()
            }
        };
        closest(text, own.chain(builtin))
    }
}
