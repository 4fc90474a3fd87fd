//! Statements.

use super::Parser;
use crate::diagnostic::{Checked, Diagnostic};
use crate::syntax::ast::{Condition, Declarator, ExprId, Stmt, StmtId, StmtKind, Variables};
use crate::syntax::keyword::Keyword;
use crate::syntax::token::{Punct, TokenKind};

impl Parser<'_> {
    /// The statements between braces.
    pub(super) fn braced(&mut self) -> Checked<Vec<StmtId>> {
        let opening = self.peek().span;
        self.expect(Punct::LeftBrace)?;
        let mut statements = Vec::new();
        while !self.eat(Punct::RightBrace) {
            let span = self.peek().span;
            if self.peek().kind == TokenKind::End {
                return Err(self
                    .reporter
                    .report(Diagnostic::error("unclosed block").label(opening, "no `}` closes this")));
            }
            let parsed = self.recovering(Self::statement)?;
            statements
                .push(parsed.unwrap_or_else(|| self.unit.stmts.add(Stmt { kind: StmtKind::Broken, span })));
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Checked<StmtId> {
        let span = self.peek().span;
        self.construct_start = self.at;
        let kind = match self.keyword() {
            Some(Keyword::If) => self.if_statement()?,
            Some(Keyword::For) => self.for_statement()?,
            Some(keyword @ (Keyword::While | Keyword::Do | Keyword::Switch)) => self.compound(keyword)?,
            Some(keyword @ (Keyword::Case | Keyword::Default)) => {
                self.bump();
                let value = if keyword == Keyword::Case { Some(self.expression()?) } else { None };
                self.expect(Punct::Colon)?;
                StmtKind::Label(value)
            }
            Some(keyword @ (Keyword::Break | Keyword::Continue | Keyword::Discard | Keyword::Return)) => {
                self.jump(keyword)?
            }
            _ if self.peek().is(Punct::LeftBrace) => StmtKind::Block(self.nested(Self::braced)?),
            _ => self.simple_statement()?,
        };
        Ok(self.unit.stmts.add(Stmt { kind, span }))
    }

    /// The statement under an `if` or a loop. With its braces, it is one level of nesting.
    fn substatement(&mut self) -> Checked<StmtId> {
        if self.peek().is(Punct::LeftBrace) { self.statement() } else { self.nested(Self::statement) }
    }

    #[inline(never)]
    fn simple_statement(&mut self) -> Checked<StmtKind> {
        if self.eat(Punct::Semicolon) {
            return Ok(StmtKind::Empty);
        }
        if self.starts_declaration() {
            let declaration = self.declaration(false)?;
            return Ok(StmtKind::Declaration(self.unit.local_declarations.add(declaration)));
        }
        let expr = self.expression()?;
        self.semicolon()?;
        Ok(StmtKind::Expr(expr))
    }

    fn jump(&mut self, keyword: Keyword) -> Checked<StmtKind> {
        self.bump();
        let kind = match keyword {
            Keyword::Break => StmtKind::Break,
            Keyword::Continue => StmtKind::Continue,
            Keyword::Discard => StmtKind::Discard,
            _ => StmtKind::Return(self.expression_unless(Punct::Semicolon)?),
        };
        self.semicolon()?;
        Ok(kind)
    }

    fn expression_unless(&mut self, end: Punct) -> Checked<Option<ExprId>> {
        if self.peek().is(end) { Ok(None) } else { self.expression().map(Some) }
    }

    fn parenthesized<T>(&mut self, parse: fn(&mut Self) -> Checked<T>) -> Checked<T> {
        self.expect(Punct::LeftParen)?;
        let inner = parse(self)?;
        self.expect(Punct::RightParen)?;
        Ok(inner)
    }

    fn if_statement(&mut self) -> Checked<StmtKind> {
        self.bump();
        let condition = self.parenthesized(Self::expression)?;
        let accept = self.substatement()?;
        let reject = match self.eat_keyword(Keyword::Else) {
            false => None,
            true if self.keyword() == Some(Keyword::If) => Some(self.chained(Self::statement)?),
            true => Some(self.substatement()?),
        };
        Ok(StmtKind::If(condition, accept, reject))
    }

    #[inline(never)]
    fn for_statement(&mut self) -> Checked<StmtKind> {
        self.bump();
        self.expect(Punct::LeftParen)?;
        let span = self.peek().span;
        let kind = self.simple_statement()?;
        let init = self.unit.stmts.add(Stmt { kind, span });
        let condition = if self.peek().is(Punct::Semicolon) { None } else { Some(self.loop_condition()?) };
        self.expect(Punct::Semicolon)?;
        let step = self.expression_unless(Punct::RightParen)?;
        self.expect(Punct::RightParen)?;
        Ok(StmtKind::For { init, condition, step, body: self.substatement()? })
    }

    #[inline(never)]
    fn compound(&mut self, keyword: Keyword) -> Checked<StmtKind> {
        self.bump();
        Ok(match keyword {
            Keyword::While => {
                StmtKind::While(self.parenthesized(Self::loop_condition)?, self.substatement()?)
            }
            Keyword::Switch => {
                StmtKind::Switch(self.parenthesized(Self::expression)?, self.nested(Self::braced)?)
            }
            _ => {
                let body = self.substatement()?;
                if !self.eat_keyword(Keyword::While) {
                    return Err(self.expected("`while`"));
                }
                let condition = self.parenthesized(Self::expression)?;
                self.semicolon()?;
                StmtKind::Do(body, condition)
            }
        })
    }

    fn loop_condition(&mut self) -> Checked<Condition> {
        if !self.starts_declaration() {
            return self.expression().map(Condition::Expr);
        }
        let (qualifiers, ty, name) = (self.qualifiers()?, self.type_spec()?, self.identifier()?);
        self.expect(Punct::Equal)?;
        let declarators = vec![Declarator { name, array: None, initializer: Some(self.assignment()?) }];
        Ok(Condition::Variable(Box::new(Variables { qualifiers, ty, declarators })))
    }
}
