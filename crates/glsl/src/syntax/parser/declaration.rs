//! Declarations, types and qualifiers.

use smallvec::SmallVec;

use super::Parser;
use crate::diagnostic::{Checked, Diagnostic};
use crate::feature;
use crate::hir::Type;
use crate::syntax::ast::{
    ArraySize, Block, Declaration, Declarator, ExprId, ExprKind, Function, LayoutItem, Name, Parameter,
    Qualifier, QualifierKind, Struct, TypeName, TypeSpec, Variables,
};
use crate::syntax::keyword::Keyword;
use crate::syntax::token::{Punct, TokenKind};

fn plain_qualifier(keyword: Keyword) -> Option<QualifierKind> {
    Some(match keyword {
        Keyword::Precise => QualifierKind::Precise,
        Keyword::Invariant => QualifierKind::Invariant,
        Keyword::Interpolation(interpolation) => QualifierKind::Interpolation(interpolation),
        Keyword::Auxiliary(auxiliary) => QualifierKind::Auxiliary(auxiliary),
        Keyword::Memory(memory) => QualifierKind::Memory(memory),
        Keyword::Const => QualifierKind::Const,
        Keyword::Storage(storage) => QualifierKind::Storage(storage),
        Keyword::PrecisionQualifier(precision) => QualifierKind::Precision(precision),
        _ => return None,
    })
}

fn layout_items(qualifier: &mut Qualifier) -> Option<&mut Vec<LayoutItem>> {
    if let QualifierKind::Layout(items) = &mut qualifier.kind { Some(items) } else { None }
}

pub(super) fn is_qualifier(keyword: Keyword) -> bool {
    matches!(keyword, Keyword::Layout | Keyword::Subroutine) || plain_qualifier(keyword).is_some()
}

impl Parser<'_> {
    pub(super) fn declaration(&mut self, is_global: bool) -> Checked<Declaration> {
        if self.eat_keyword(Keyword::Precision) {
            let Some(Keyword::PrecisionQualifier(precision)) = self.keyword() else {
                return Err(self.expected("`lowp`, `mediump` or `highp`"));
            };
            self.bump();
            let ty = self.type_spec()?;
            self.semicolon()?;
            return Ok(Declaration::Precision(precision, ty));
        }
        let qualifiers = self.qualifiers()?;
        if let Some(first) = qualifiers.first() {
            let (span, next) = (first.span.to(self.previous()), self.ahead(1));
            if self.eat(Punct::Semicolon) {
                return Ok(Declaration::Defaults(qualifiers, span));
            }
            if self.is_identifier(self.peek()) && next.is(Punct::LeftBrace) {
                return self.block(qualifiers);
            }
            let requalifies = matches!(first.kind, QualifierKind::Invariant | QualifierKind::Precise);
            if requalifies
                && self.is_identifier(self.peek())
                && (next.is(Punct::Semicolon) || next.is(Punct::Comma))
            {
                let names = self.separated(Self::identifier)?;
                self.semicolon()?;
                return Ok(Declaration::Requalify(qualifiers, names));
            }
        }
        let ty = self.type_spec()?;
        if self.ahead(1).is(Punct::LeftParen) && self.is_identifier(self.peek()) {
            return self.function(qualifiers, ty, is_global);
        }
        let lacks_semicolon = matches!(ty.name, TypeName::Struct(_)) && self.keyword().is_some();
        let has_names = !self.peek().is(Punct::Semicolon) && !lacks_semicolon;
        // In the grammar, a list of declarators may start with an empty one.
        if !self.language.is_es() {
            self.eat(Punct::Comma);
        }
        let declarators = if has_names { self.separated(Self::declarator)? } else { Vec::new() };
        self.semicolon()?;
        Ok(Declaration::Variables(Variables { qualifiers, ty, declarators }))
    }

    /// One or more of something, with commas between.
    fn separated<T>(&mut self, parse: fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = vec![parse(self)?];
        while self.eat(Punct::Comma) {
            items.push(parse(self)?);
        }
        Ok(items)
    }

    fn declarator(&mut self) -> Checked<Declarator> {
        let (name, array) = (self.identifier()?, self.array_size()?);
        if !self.eat(Punct::Equal) {
            return Ok(Declarator { name, array, initializer: None });
        }
        Ok(Declarator { name, array, initializer: Some(self.initializer()?) })
    }

    fn initializer(&mut self) -> Checked<ExprId> {
        let start = self.peek().span;
        if !self.peek().is(Punct::LeftBrace) {
            return self.assignment();
        }
        if !self.language.has_420pack() {
            let error =
                Diagnostic::error(format!("{} does not have initialiser lists", self.language.version));
            return Err(self
                .reporter
                .report(error.at(start).help("call a constructor, as in `float[](1.0, 2.0)`")));
        }
        self.bump();
        let mut items = vec![self.nested(Self::initializer)?];
        while self.eat(Punct::Comma) && !self.peek().is(Punct::RightBrace) {
            items.push(self.nested(Self::initializer)?);
        }
        self.expect(Punct::RightBrace)?;
        let list = self.unit.lists.add(items);
        Ok(self.node(ExprKind::List(list), start))
    }

    fn function(
        &mut self,
        qualifiers: Vec<Qualifier>,
        result: TypeSpec,
        is_global: bool,
    ) -> Checked<Declaration> {
        let name = self.identifier()?;
        self.expect(Punct::LeftParen)?;
        if self.ahead(1).is(Punct::RightParen) {
            self.eat_keyword(Keyword::Type(Type::Void));
        }
        let parameters =
            if self.peek().is(Punct::RightParen) { Vec::new() } else { self.separated(Self::parameter)? };
        self.expect(Punct::RightParen)?;
        let body = match self.peek().is(Punct::LeftBrace) {
            true if is_global => Some(self.braced()?),
            true => {
                let error = Diagnostic::error("a function cannot be defined inside another").at(name.span);
                return Err(self.reporter.report(error.help("is a `}` missing before it?")));
            }
            false => self.semicolon().map(|()| None)?,
        };
        Ok(Declaration::Function(Function { qualifiers, result, name, parameters, body }))
    }

    fn parameter(&mut self) -> Checked<Parameter> {
        let (qualifiers, ty) = (self.qualifiers()?, self.type_spec()?);
        let (name, array) = self.optional_name()?;
        Ok(Parameter { qualifiers, ty, name, array })
    }

    fn optional_name(&mut self) -> Checked<(Option<Name>, Option<ArraySize>)> {
        if self.peek().word().is_none() {
            return Ok((None, None));
        }
        Ok((Some(self.identifier()?), self.array_size()?))
    }

    fn block(&mut self, qualifiers: Vec<Qualifier>) -> Checked<Declaration> {
        let (name, members) = (self.identifier()?, self.members()?);
        let (instance, array) = if self.keyword().is_some() { (None, None) } else { self.optional_name()? };
        self.semicolon()?;
        Ok(Declaration::Block(Block { qualifiers, name, members, instance, array }))
    }

    fn members(&mut self) -> Checked<Vec<Variables>> {
        self.expect(Punct::LeftBrace)?;
        let mut members = Vec::new();
        while members.is_empty() || !self.eat(Punct::RightBrace) {
            let (qualifiers, ty) = (self.qualifiers()?, self.type_spec()?);
            let declarators = self.separated(|this| {
                Ok(Declarator { name: this.identifier()?, array: this.array_size()?, initializer: None })
            })?;
            self.semicolon()?;
            members.push(Variables { qualifiers, ty, declarators });
        }
        Ok(members)
    }

    pub(super) fn type_spec(&mut self) -> Checked<TypeSpec> {
        let span = self.peek().span;
        let name = match self.keyword() {
            Some(Keyword::Type(ty)) => {
                self.bump();
                TypeName::Builtin(ty)
            }
            Some(Keyword::Struct) => {
                self.bump();
                let name = if self.peek().is(Punct::LeftBrace) { None } else { Some(self.identifier()?) };
                let members = self.nested(Self::members)?;
                TypeName::Struct(self.unit.structs.add(Struct { name, members }))
            }
            _ if self.is_identifier(self.peek()) => TypeName::Named(self.identifier()?.symbol),
            _ => return Err(self.expected("a type")),
        };
        Ok(TypeSpec { name, array: self.array_size()?, span })
    }

    fn array_size(&mut self) -> Checked<Option<ArraySize>> {
        let sizes = self.brackets(Self::conditional)?;
        Ok(self.array_of_sizes(sizes))
    }

    /// Any number of `[]`, each with or without something between.
    pub(super) fn brackets(
        &mut self,
        parse: fn(&mut Self) -> Checked<ExprId>,
    ) -> Checked<SmallVec<[ArraySize; 2]>> {
        let mut sizes = SmallVec::new();
        while self.peek().is(Punct::LeftBracket) {
            let start = self.bump().span;
            let length = if self.peek().is(Punct::RightBracket) { None } else { Some(self.nested(parse)?) };
            self.expect(Punct::RightBracket)?;
            sizes.push(ArraySize { length, inner: None, span: start.to(self.previous()) });
        }
        Ok(sizes)
    }

    /// Links the sizes of an array's dimensions, of which the first is the outermost.
    pub(super) fn array_of_sizes(&mut self, sizes: SmallVec<[ArraySize; 2]>) -> Option<ArraySize> {
        sizes
            .into_iter()
            .rev()
            .reduce(|inner, outer| ArraySize { inner: Some(self.unit.inner_sizes.add(inner)), ..outer })
    }

    pub(super) fn qualifiers(&mut self) -> Checked<Vec<Qualifier>> {
        let mut qualifiers = Vec::new();
        while let Some(keyword) = self.keyword().filter(|&keyword| is_qualifier(keyword)) {
            let span = self.bump().span;
            let kind = match plain_qualifier(keyword) {
                Some(kind) => kind,
                None if keyword == Keyword::Subroutine => QualifierKind::Subroutine(self.subroutine_types()?),
                None => {
                    self.expect(Punct::LeftParen)?;
                    let items = self.separated(Self::layout_item)?;
                    self.expect(Punct::RightParen)?;
                    if self.language.has(feature::FREE_QUALIFIERS)
                        && let Some(earlier) = qualifiers.iter_mut().find_map(layout_items)
                    {
                        earlier.extend(items);
                        continue;
                    }
                    QualifierKind::Layout(items)
                }
            };
            qualifiers.push(Qualifier { kind, span: span.to(self.previous()) });
        }
        Ok(qualifiers)
    }

    fn subroutine_types(&mut self) -> Checked<Vec<Name>> {
        if !self.eat(Punct::LeftParen) {
            return Ok(Vec::new());
        }
        let types = self.separated(Self::identifier)?;
        self.expect(Punct::RightParen).map(|()| types)
    }

    fn layout_item(&mut self) -> Checked<LayoutItem> {
        // Any word will do: `packed` and `row_major` are reserved elsewhere.
        let Some(symbol) = self.peek().word() else { return Err(self.expected("a layout qualifier")) };
        let name = Name { symbol, span: self.bump().span };
        if !self.eat(Punct::Equal) {
            return Ok(LayoutItem { name, value: None });
        }
        let is_literal = matches!(self.peek().kind, TokenKind::Number(_))
            && (self.ahead(1).is(Punct::Comma) || self.ahead(1).is(Punct::RightParen));
        if !is_literal {
            self.require(feature::ENHANCED_LAYOUTS, "expressions in layout qualifiers", self.peek().span);
        }
        Ok(LayoutItem { name, value: Some(self.nested(Self::conditional)?) })
    }
}
