//! Expressions.

use smallvec::SmallVec;

use super::Parser;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{Scalar, Type};
use crate::language::Since;
use crate::syntax::ast::{Call, Expr, ExprId, ExprKind, TypeName, TypeSpec};
use crate::syntax::keyword::Keyword;
use crate::syntax::literal::{Number, parse_number};
use crate::syntax::token::{Punct, Symbol, TokenKind};
use crate::{Span, feature};

impl Parser<'_> {
    /// Adds a node that runs from `start` to the last token taken.
    #[inline(always)]
    pub(super) fn node(&mut self, kind: ExprKind, start: Span) -> ExprId {
        let span = start.to(self.previous());
        self.unit.exprs.add(Expr { kind, span })
    }

    fn punct(&self) -> Option<Punct> {
        match self.peek().kind {
            TokenKind::Punct(punct) => Some(punct),
            _ => None,
        }
    }

    pub(super) fn expression(&mut self) -> Checked<ExprId> {
        let start = self.peek().span;
        let mut left = self.assignment()?;
        while self.eat(Punct::Comma) {
            let right = self.assignment()?;
            left = self.node(ExprKind::Sequence(left, right), start);
        }
        Ok(left)
    }

    pub(super) fn assignment(&mut self) -> Checked<ExprId> {
        let start = self.peek().span;
        let target = self.conditional()?;
        let op = self.punct().and_then(Punct::compounded);
        if op.is_none() && !self.peek().is(Punct::Equal) {
            return Ok(target);
        }
        self.bump();
        let value = self.chained(Self::assignment)?;
        Ok(self.node(ExprKind::Assign(op, target, value), start))
    }

    pub(super) fn conditional(&mut self) -> Checked<ExprId> {
        let start = self.peek().span;
        let condition = self.binary(1)?;
        if !self.eat(Punct::Question) {
            return Ok(condition);
        }
        let accept = self.nested(Self::expression)?;
        self.expect(Punct::Colon)?;
        let reject = self.chained(Self::assignment)?;
        Ok(self.node(ExprKind::Conditional(condition, accept, reject), start))
    }

    fn binary(&mut self, least: u8) -> Checked<ExprId> {
        let start = self.peek().span;
        let mut left = self.unary()?;
        while let Some(op) = self.punct()
            && let Some(precedence) = op.precedence().filter(|&precedence| precedence >= least)
        {
            self.bump();
            let right = self.binary(precedence + 1)?;
            left = self.node(ExprKind::Binary(op, left, right), start);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Checked<ExprId> {
        use Punct::{Bang, Minus, MinusMinus, Plus, PlusPlus, Tilde};
        let Some(op @ (Plus | Minus | Bang | Tilde | PlusPlus | MinusMinus)) = self.punct() else {
            return self.postfix();
        };
        let start = self.bump().span;
        let operand = self.chained(Self::unary)?;
        Ok(self.node(ExprKind::Prefix(op, operand), start))
    }

    fn postfix(&mut self) -> Checked<ExprId> {
        let start = self.peek().span;
        let mut base = self.primary()?;
        loop {
            let kind = match self.punct() {
                Some(Punct::LeftBracket) => {
                    self.bump();
                    let index = self.nested(Self::expression)?;
                    self.expect(Punct::RightBracket)?;
                    ExprKind::Index(base, index)
                }
                Some(Punct::Dot) => {
                    self.bump();
                    let name = self.identifier()?;
                    if self.eat(Punct::LeftParen) {
                        self.expect(Punct::RightParen)?;
                        ExprKind::Method(base, name)
                    } else {
                        ExprKind::Field(base, name)
                    }
                }
                Some(op @ (Punct::PlusPlus | Punct::MinusMinus)) => {
                    self.bump();
                    ExprKind::Postfix(op, base)
                }
                _ => return Ok(base),
            };
            base = self.node(kind, start);
        }
    }

    fn primary(&mut self) -> Checked<ExprId> {
        let token = self.peek();
        let kind = match (token.kind, self.keyword()) {
            (TokenKind::Punct(Punct::LeftParen), _) => {
                self.bump();
                let inner = self.nested(Self::expression)?;
                self.expect(Punct::RightParen)?;
                return Ok(inner);
            }
            (TokenKind::Number(symbol), _) => {
                self.bump();
                self.number(symbol, token.span)?
            }
            (_, Some(Keyword::Bool(value))) => {
                self.bump();
                ExprKind::Literal(Scalar::Bool, value.into())
            }
            (_, Some(Keyword::Type(_))) => {
                let callee = self.type_spec()?;
                self.call(callee)?
            }
            _ if self.is_identifier(token) => self.named()?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.node(kind, token.span))
    }

    /// A variable, a call, an element of an array, or the constructor of an array of structs.
    fn named(&mut self) -> Checked<ExprKind> {
        let name = self.identifier()?;
        let sizes = self.brackets(Self::expression)?;
        if self.peek().is(Punct::LeftParen) {
            let array = self.array_of_sizes(sizes);
            return self.call(TypeSpec { name: TypeName::Named(name.symbol), array, span: name.span });
        }
        let (mut kind, mut span) = (ExprKind::Name(name.symbol), name.span);
        for size in sizes {
            let Some(index) = size.length else {
                return Err(self.reporter.error(size.span, "expected an expression, found `]`"));
            };
            kind = ExprKind::Index(self.unit.exprs.add(Expr { kind, span }), index);
            span = span.to(size.span);
        }
        Ok(kind)
    }

    fn call(&mut self, callee: TypeSpec) -> Checked<ExprKind> {
        if self.peek().is(Punct::RightParen) {
            let error = Diagnostic::error("GLSL has no casts").at(callee.span);
            return Err(self.reporter.report(error.help("call the type's constructor, as in `float(x)`")));
        }
        self.expect(Punct::LeftParen)?;
        let mut arguments = SmallVec::new();
        if self.ahead(1).is(Punct::RightParen) {
            self.eat_keyword(Keyword::Type(Type::Void));
        }
        while !self.eat(Punct::RightParen) {
            if !arguments.is_empty() && !self.eat(Punct::Comma) {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.nested(Self::assignment)?);
        }
        Ok(ExprKind::Call(self.unit.calls.add(Call { callee, arguments })))
    }

    #[inline(never)]
    pub(super) fn number(&mut self, symbol: Symbol, span: Span) -> Checked<ExprKind> {
        let text = self.symbols.text(symbol);
        match parse_number(text) {
            Some(Number::Integer { value, unsigned }) => {
                if unsigned && !self.language.has_integers() {
                    self.require(Since::V130, "unsigned integers", span);
                }
                if value > u32::MAX.into() {
                    let message = format!("`{text}` does not fit in 32 bits");
                    if self.language.has(Since::V130) {
                        self.reporter.error(span, message);
                    } else {
                        self.reporter.warn(span, message);
                    }
                }
                Ok(ExprKind::Literal(if unsigned { Scalar::Uint } else { Scalar::Int }, value as u32))
            }
            Some(Number::Float { value, suffixed }) => {
                if suffixed && !self.language.is_in_desktop_context() {
                    self.require(Since::V120, "the `f` suffix", span);
                }
                Ok(ExprKind::Literal(Scalar::Float, value.to_bits()))
            }
            Some(Number::Double(value)) => {
                self.require(feature::DOUBLES, "doubles", span);
                Ok(ExprKind::Double(value))
            }
            None => Err(self.reporter.error(span, format!("`{text}` is not a valid number"))),
        }
    }
}
