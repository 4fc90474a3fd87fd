//! The integer expressions of `#if`, `#elif` and `#line`.

use super::Preprocessor;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::syntax::literal::{Number, parse_number};
use crate::syntax::token::{Punct, Token, TokenKind};

impl Preprocessor<'_, '_> {
    pub(super) fn condition(&mut self, line: &[Token]) -> Checked<bool> {
        self.in_condition = true;
        let tokens = self.expand_alone(line);
        self.in_condition = false;
        let tokens = tokens?;
        let mut rest = &tokens[..];
        let value = self.evaluate(&mut rest)?;
        self.expect_line_end(rest[0])?;
        Ok(value != 0)
    }

    /// Takes one expression from the front of `rest`, which ends with a newline.
    pub(super) fn evaluate(&mut self, rest: &mut &[Token]) -> Checked<i64> {
        self.binary(rest, 1, true, 0)
    }

    /// Operands that `&&` or `||` makes irrelevant are not `live`: only their syntax is checked.
    fn binary(&mut self, rest: &mut &[Token], least: u8, live: bool, depth: u32) -> Checked<i64> {
        let mut left = self.operand(rest, live, depth)?;
        while let Token { kind: TokenKind::Punct(op), span, .. } = rest[0]
            && let Some(precedence) = op.precedence().filter(|&p| p >= least && op != Punct::CaretCaret)
        {
            *rest = &rest[1..];
            let is_decided = op == Punct::AmpAmp && left == 0 || op == Punct::BarBar && left != 0;
            let right = self.binary(rest, precedence + 1, live && !is_decided, depth)?;
            left = match apply(op, left, right) {
                None if live => return Err(self.reporter.error(span, "division by zero in a directive")),
                value => value.unwrap_or(0),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, rest: &mut &[Token], live: bool, depth: u32) -> Checked<i64> {
        let token = rest[0];
        self.reporter.descend(Limit::Nesting, depth, token.span)?;
        *rest = &rest[1..];
        match token.kind {
            TokenKind::Punct(Punct::Plus) => self.operand(rest, live, depth + 1),
            TokenKind::Punct(Punct::Minus) => Ok(self.operand(rest, live, depth + 1)?.wrapping_neg()),
            TokenKind::Punct(Punct::Tilde) => Ok(!self.operand(rest, live, depth + 1)?),
            TokenKind::Punct(Punct::Bang) => Ok(i64::from(self.operand(rest, live, depth + 1)? == 0)),
            TokenKind::Punct(Punct::LeftParen) => {
                let value = self.binary(rest, 1, live, depth + 1)?;
                if !rest[0].is(Punct::RightParen) {
                    return self.expected("`)`", rest[0]);
                }
                *rest = &rest[1..];
                Ok(value)
            }
            TokenKind::Number(symbol) => match parse_number(self.symbols.text(symbol)) {
                Some(Number::Integer { value, .. }) => Ok(value as i64),
                _ => self.expected("an integer", token),
            },
            TokenKind::Word(symbol) if live && self.language.is_es() => {
                let name = self.symbols.text(symbol);
                let error = Diagnostic::error(format!("`{name}` is not a macro")).at(token.span);
                Err(self
                    .reporter
                    .report(error.help(format!("GLSL ES does not read it as 0: test `defined({name})`"))))
            }
            TokenKind::Word(_) => Ok(0),
            _ => self.expected("an expression", token),
        }
    }
}

/// Gives nothing for a division by zero.
fn apply(op: Punct, left: i64, right: i64) -> Option<i64> {
    Some(match op {
        Punct::Slash | Punct::Percent if right == 0 => return None,
        Punct::Slash => left.wrapping_div(right),
        Punct::Percent => left.wrapping_rem(right),
        Punct::Star => left.wrapping_mul(right),
        Punct::Plus => left.wrapping_add(right),
        Punct::Minus => left.wrapping_sub(right),
        Punct::ShiftLeft => left.wrapping_shl(right as u32),
        Punct::ShiftRight => left.wrapping_shr(right as u32),
        Punct::Amp => left & right,
        Punct::Caret => left ^ right,
        Punct::Bar => left | right,
        Punct::Less => (left < right).into(),
        Punct::Greater => (left > right).into(),
        Punct::LessEqual => (left <= right).into(),
        Punct::GreaterEqual => (left >= right).into(),
        Punct::EqualEqual => (left == right).into(),
        Punct::BangEqual => (left != right).into(),
        Punct::AmpAmp => (left != 0 && right != 0).into(),
        _ => (left != 0 || right != 0).into(),
    })
}
