//! Calls, and the choice among overloads.

use std::collections::HashSet;
use std::rc::Rc;

use smallvec::SmallVec;

use super::Checker;
use super::expr::Value;
use super::scope::{Meaning, Wanted};
use crate::builtins::{self, Overload};
use crate::diagnostic::{Checked, Diagnostic, Failed};
use crate::hir::{Direction, ExprKind, FunctionId, Scalar, Type};
use crate::language::Since;
use crate::syntax::ast::{self, Name, TypeName};
use crate::syntax::keyword;
use crate::syntax::token::Symbol;
use crate::usage::CallSite;
use crate::{Extension, Span, Version, feature};

const MAX_CANDIDATES_SHOWN: usize = 12;

pub(super) type Values = SmallVec<[Value; 4]>;

/// The built-in functions of one name.
pub(super) struct Builtins {
    pub available: Vec<Overload>,
    /// Those of other versions and stages.
    missing: Vec<Overload>,
}

#[derive(Clone, Copy)]
enum Callee<'b> {
    User(FunctionId),
    Builtin(&'b Overload),
}

/// How an argument becomes its parameter, or the other way for `out`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Conversion {
    Exact,
    FloatToDouble,
    IntegerToFloat,
    IntegerToDouble,
    IntToUint,
}

impl Conversion {
    fn between(from: Type, to: Type) -> Self {
        match from
            .numeric()
            .zip(to.numeric())
            .filter(|_| from != to)
            .map(|(from, to)| (from.scalar, to.scalar))
        {
            None => Self::Exact,
            Some((Scalar::Float, _)) => Self::FloatToDouble,
            Some((_, Scalar::Float)) => Self::IntegerToFloat,
            Some((_, Scalar::Double)) => Self::IntegerToDouble,
            Some(_) => Self::IntToUint,
        }
    }

    /// The specification does not rank `int` to `uint` against the other conversions of integers.
    fn beats(self, other: Self) -> bool {
        self < other && (self <= Self::FloatToDouble || other != Self::IntToUint)
    }
}

impl Checker<'_> {
    pub(super) fn builtins(&mut self, symbol: Symbol) -> Rc<Builtins> {
        let (name, language, types) = (self.text(symbol), &self.language, &mut self.module.types);
        let list = self.builtin_functions.entry(symbol).or_insert_with(|| {
            let all = builtins::overloads(name, types).into_iter();
            let (mut available, missing): (Vec<_>, _) =
                all.partition(|overload| overload.availability.holds(language));
            if language.enabled.contains(Extension::ExtGpuShader4) {
                // It repeats signatures that the language has already, which would make their calls ambiguous.
                let mut seen = HashSet::new();
                available.retain(|overload| seen.insert(overload.parameters.clone()));
            }
            Rc::new(Builtins { available, missing })
        });
        Rc::clone(list)
    }

    #[inline(never)]
    pub(super) fn call(&mut self, call: &ast::Call, span: Span) -> Checked<Value> {
        let (mut arguments, mut fault) = (Values::new(), Ok(()));
        for &argument in &call.arguments {
            match self.value(argument) {
                Ok(value) => arguments.push(value),
                Err(failed) => fault = Err(failed),
            }
        }
        if let TypeName::Named(symbol) = call.callee.name
            && let Some(Meaning::Subroutine(_, function)) = self.scopes.find(symbol)
            && let Some(uniform) = self.selectors(Name { symbol, span: call.callee.span })
        {
            fault?;
            return self.call_subroutine(function, uniform, call.callee.array, arguments, span);
        }
        if let (TypeName::Named(symbol), None) = (call.callee.name, call.callee.array)
            && !matches!(self.lookup(symbol), Some(Meaning::Struct(_)))
        {
            fault?;
            return self.call_function(Name { symbol, span: call.callee.span }, arguments, span);
        }
        let ty = self.type_spec(&call.callee)?;
        fault?;
        self.construct(ty, &arguments, span)
    }

    #[inline(never)]
    fn call_function(&mut self, name: Name, arguments: Values, span: Span) -> Checked<Value> {
        let is_apart =
            self.language.version == Version::Desktop(110) && self.overloads.contains_key(&name.symbol);
        match self.scopes.find(name.symbol) {
            None | Some(Meaning::Function) => {}
            Some(Meaning::Variable(_) | Meaning::Constant(..)) if is_apart => {}
            Some(_) => return Err(self.unresolved(name, Wanted::Function)),
        }
        let builtins = self.builtins(name.symbol);
        let Some(callee) = self.choose(name.symbol, &builtins, &arguments) else {
            return Err(self.no_overload(name, &builtins, &arguments));
        };
        let arguments = self.pass(callee, arguments)?;
        match callee {
            Callee::User(function) => self.call_user(function, &arguments, span),
            Callee::Builtin(overload) => self.call_builtin(Name { span, ..name }, overload, &arguments),
        }
    }

    /// A call that has no other candidate than the function of a subroutine type.
    pub(super) fn call_exactly(
        &mut self,
        function: FunctionId,
        arguments: Values,
        span: Span,
    ) -> Checked<Value> {
        if !self.accepts(Callee::User(function), &arguments) {
            let given = self.type_list(arguments[1..].iter().map(|argument| (argument.ty, Direction::In)));
            return self.fail(span, format!("the {} does not take `({given})`", self.module[function].name));
        }
        let arguments = self.pass(Callee::User(function), arguments)?;
        self.call_user(function, &arguments, span)
    }

    fn call_user(&mut self, function: FunctionId, arguments: &[Value], span: Span) -> Checked<Value> {
        self.effects += 1;
        self.usage.calls.push(CallSite {
            callee: function,
            depth: self.depth,
            span,
            is_dead: self.body.is_dead,
        });
        let kind = ExprKind::Call(function, arguments.iter().map(|value| value.id).collect());
        self.emit(kind, self.module[function].result, span)
    }

    fn parameter_types<'c>(&'c self, callee: Callee<'c>) -> &'c [Type] {
        match callee {
            Callee::User(function) => &self.signatures[function.index()].types,
            Callee::Builtin(overload) => &overload.parameters,
        }
    }

    fn direction(&self, callee: Callee, index: usize) -> Direction {
        match callee {
            Callee::User(function) => self.signatures[function.index()].modes[index].direction,
            Callee::Builtin(overload) if index + overload.outputs >= overload.parameters.len() => {
                Direction::Out
            }
            Callee::Builtin(_) => Direction::In,
        }
    }

    /// The shader's own functions come first, and hide built-in ones of the same signature.
    fn candidates<'b>(
        &self,
        symbol: Symbol,
        builtins: &'b Builtins,
    ) -> impl Iterator<Item = Callee<'b>> + Clone {
        let own = self.overloads.get(&symbol).into_iter().flatten().copied().map(Callee::User);
        let visible = if self.hides_builtins(symbol) { &[][..] } else { &builtins.available };
        own.chain(visible.iter().map(Callee::Builtin))
    }

    /// Before desktop 1.30, a function of the shader's hides all the built-in ones of its name.
    fn hides_builtins(&self, symbol: Symbol) -> bool {
        !self.language.has(Since::both(100, 130)) && self.overloads.contains_key(&symbol)
    }

    fn accepts(&self, callee: Callee, arguments: &[Value]) -> bool {
        let parameters = self.parameter_types(callee);
        let fits =
            |(index, (&parameter, argument)): (usize, (&Type, &Value))| match self.direction(callee, index) {
                Direction::In => self.converts(argument.ty, parameter),
                Direction::Out => self.converts(parameter, argument.ty),
                Direction::InOut => parameter == argument.ty,
            };
        parameters.len() == arguments.len() && parameters.iter().zip(arguments).enumerate().all(fits)
    }

    fn choose<'b>(&self, symbol: Symbol, builtins: &'b Builtins, arguments: &[Value]) -> Option<Callee<'b>> {
        let conversions = |callee: Callee<'b>| {
            let each = self.parameter_types(callee).iter().zip(arguments).enumerate();
            each.map(|(index, (&parameter, argument))| match self.direction(callee, index) {
                Direction::Out => Conversion::between(parameter, argument.ty),
                _ => Conversion::between(argument.ty, parameter),
            })
            .collect()
        };
        let is_exact = |&callee: &Callee| {
            self.parameter_types(callee).iter().eq(arguments.iter().map(|argument| &argument.ty))
        };
        if let Some(callee) = self.candidates(symbol, builtins).find(is_exact) {
            return Some(callee);
        }
        let mut viable: Vec<(Callee, SmallVec<[Conversion; 8]>)> = self
            .candidates(symbol, builtins)
            .filter(|&callee| self.accepts(callee, arguments))
            .map(|callee| (callee, conversions(callee)))
            .collect();
        if matches!(viable.first()?.0, Callee::User(_)) {
            viable.retain(|(callee, _)| matches!(callee, Callee::User(_)));
            // Ranking came with 4.00. Before it, two ways to convert the arguments are an error.
            if viable.len() > 1 && !self.language.has(feature::RANKED_OVERLOADS) {
                return None;
            }
        }
        // The best converts no argument worse than another does, and at least one better.
        let wins = |own: &[Conversion], other: &[Conversion]| {
            own.iter().zip(other).any(|(own, &other)| own.beats(other))
        };
        let is_better = |own: &[Conversion], other: &[Conversion]| wins(own, other) && !wins(other, own);
        let best = (0..viable.len())
            .reduce(|best, at| if is_better(&viable[at].1, &viable[best].1) { at } else { best })?;
        let best = viable.swap_remove(best);
        viable.iter().all(|(_, other)| is_better(&best.1, other)).then_some(best.0)
    }

    fn pass(&mut self, callee: Callee, mut arguments: Values) -> Checked<Values> {
        for (index, argument) in arguments.iter_mut().enumerate() {
            match self.direction(callee, index) {
                Direction::In if let (Callee::User(function), None) = (callee, argument.ty.numeric()) => {
                    self.pass_opaque(*argument, self.signatures[function.index()].modes[index].memory)?
                }
                Direction::In => *argument = self.coerce(*argument, self.parameter_types(callee)[index])?,
                Direction::InOut => self.write(*argument)?,
                Direction::Out => {
                    self.leave_unread(*argument);
                    self.write(*argument)?
                }
            }
        }
        Ok(arguments)
    }

    #[cold]
    fn no_overload(&mut self, name: Name, builtins: &Builtins, arguments: &[Value]) -> Failed {
        let (text, language) = (self.text(name.symbol), self.language);
        let elsewhere =
            builtins.missing.iter().filter(|&overload| self.accepts(Callee::Builtin(overload), arguments));
        let advise = |overload: &Overload| overload.availability.advice(text, &language);
        let advice = elsewhere.map(advise).next();
        if self.candidates(name.symbol, builtins).next().is_none() {
            if builtins::unsupported_feature(text, &language).is_some() {
                return self.unresolved(name, Wanted::Function);
            }
            let Some(advice) = advice.or_else(|| builtins.missing.first().map(advise)) else {
                return self.unresolved(name, Wanted::Function);
            };
            let error = Diagnostic::error(format!(
                "a {} shader in {} has no function `{text}`",
                language.stage, language.version
            ));
            return self.reporter.report(error.at(name.span).help(advice.replace("this form of ", "")));
        }
        if let (true, Err(failed)) = (self.unit.skipped.contains(&name.symbol), self.reporter.clean())
            && builtins.available.is_empty()
        {
            return failed;
        }
        let given = self.type_list(arguments.iter().map(|argument| (argument.ty, Direction::In)));
        let all: Vec<_> =
            self.candidates(name.symbol, builtins).filter(|&callee| self.is_expressible(callee)).collect();
        let viable: Vec<_> = all.iter().copied().filter(|&callee| self.accepts(callee, arguments)).collect();
        let error = if viable.len() > 1 {
            Diagnostic::error(format!("the call `{text}({given})` is ambiguous"))
                .at(name.span)
                .note(self.list(text, viable, arguments))
        } else {
            Diagnostic::error(format!("no function matches the call `{text}({given})`"))
                .at(name.span)
                .note(self.list(text, all, arguments))
        };
        let hidden = (self.hides_builtins(name.symbol) && !builtins.available.is_empty()).then(|| {
            format!("in {}, your `{text}` hides the built-in one: give it another name", language.version)
        });
        self.reporter.report(error.maybe_help(hidden.or(advice)))
    }

    /// Whether this version has the types of all the parameters.
    fn is_expressible(&self, callee: Callee) -> bool {
        let exists = |&ty: &Type| keyword::advice(&self.type_name(ty), &self.language).is_none();
        matches!(callee, Callee::User(_)) || self.parameter_types(callee).iter().all(exists)
    }

    /// Lists candidates, those nearest to the call first.
    fn list(&self, name: &str, mut candidates: Vec<Callee>, arguments: &[Value]) -> String {
        candidates.sort_by_cached_key(|&callee| {
            let parameters = self.parameter_types(callee);
            let misses =
                parameters.iter().zip(arguments).filter(|&(&ty, argument)| ty != argument.ty).count();
            misses + parameters.len().abs_diff(arguments.len())
        });
        let mut text =
            String::from(if candidates.len() == 1 { "the candidate is" } else { "the candidates are" });
        for &callee in candidates.iter().take(MAX_CANDIDATES_SHOWN) {
            let result = match callee {
                Callee::User(function) => self.module[function].result,
                Callee::Builtin(overload) => overload.result,
            };
            let parameters = self
                .parameter_types(callee)
                .iter()
                .enumerate()
                .map(|(index, &ty)| (ty, self.direction(callee, index)));
            text += &format!("\n    {} {name}({})", self.type_name(result), self.type_list(parameters));
        }
        if candidates.len() > MAX_CANDIDATES_SHOWN {
            text += &format!("\n    and {} more", candidates.len() - MAX_CANDIDATES_SHOWN);
        }
        text
    }

    fn type_list(&self, types: impl Iterator<Item = (Type, Direction)>) -> String {
        const MAX_TYPES_SHOWN: usize = 16;
        let spell = |(index, (ty, direction))| match direction {
            _ if index == MAX_TYPES_SHOWN => "...".into(),
            Direction::In => self.type_name(ty),
            Direction::Out => format!("out {}", self.type_name(ty)),
            Direction::InOut => format!("inout {}", self.type_name(ty)),
        };
        types.take(MAX_TYPES_SHOWN + 1).enumerate().map(spell).collect::<Vec<_>>().join(", ")
    }
}
