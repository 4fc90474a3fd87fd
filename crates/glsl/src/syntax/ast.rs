//! The untyped tree. Nodes refer to each other by handle, so that dropping a deep tree never recurses.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::keyword::{Auxiliary, StorageKeyword};
use super::token::{Punct, Symbol};
use crate::Span;
use crate::hir::{Arena, Handle, Interpolation, MemoryQualifiers, Precision, Scalar, Type};

pub(crate) type ExprId = Handle<Expr>;
pub(crate) type StmtId = Handle<Stmt>;

#[derive(Default)]
pub(crate) struct Unit {
    pub declarations: Vec<Declaration>,
    pub exprs: Arena<Expr>,
    pub stmts: Arena<Stmt>,
    pub calls: Arena<Call>,
    pub lists: Arena<Vec<ExprId>>,
    pub inner_sizes: Arena<ArraySize>,
    pub local_declarations: Arena<Declaration>,
    pub structs: Arena<Struct>,
    /// The definitions of the built-in functions that it may call, by their text.
    pub definitions: FxHashMap<&'static str, ExprId>,
    /// The words in text that was skipped after a syntax error, which may have declared them.
    pub skipped: FxHashSet<Symbol>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(crate) enum ExprKind {
    Name(Symbol),
    /// A scalar and its bits.
    Literal(Scalar, u32),
    Double(f64),
    Prefix(Punct, ExprId),
    Postfix(Punct, ExprId),
    Binary(Punct, ExprId, ExprId),
    /// With the binary operator of a compound assignment.
    Assign(Option<Punct>, ExprId, ExprId),
    Conditional(ExprId, ExprId, ExprId),
    Sequence(ExprId, ExprId),
    Index(ExprId, ExprId),
    Field(ExprId, Name),
    /// A method call without arguments.
    Method(ExprId, Name),
    Call(Handle<Call>),
    /// An initialiser in braces.
    List(Handle<Vec<ExprId>>),
}

/// A call of a function or a constructor: a name alone could be either.
pub(crate) struct Call {
    pub callee: TypeSpec,
    pub arguments: SmallVec<[ExprId; 4]>,
}

#[derive(Clone, Copy)]
pub(crate) enum TypeName {
    Builtin(Type),
    Named(Symbol),
    Struct(Handle<Struct>),
}

#[derive(Clone, Copy)]
pub(crate) struct ArraySize {
    pub length: Option<ExprId>,
    /// That of the elements, in an array of arrays.
    pub inner: Option<Handle<ArraySize>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct TypeSpec {
    pub name: TypeName,
    pub array: Option<ArraySize>,
    pub span: Span,
}

pub(crate) struct Struct {
    pub name: Option<Name>,
    pub members: Vec<Variables>,
}

pub(crate) struct LayoutItem {
    pub name: Name,
    pub value: Option<ExprId>,
}

pub(crate) enum QualifierKind {
    Precise,
    Invariant,
    Interpolation(Interpolation),
    Layout(Vec<LayoutItem>),
    Auxiliary(Auxiliary),
    Memory(MemoryQualifiers),
    /// With the subroutine types of a function, which a type or a uniform lacks.
    Subroutine(Vec<Name>),
    Const,
    Storage(StorageKeyword),
    Precision(Precision),
}

pub(crate) struct Qualifier {
    pub kind: QualifierKind,
    pub span: Span,
}

pub(crate) struct Declarator {
    pub name: Name,
    pub array: Option<ArraySize>,
    pub initializer: Option<ExprId>,
}

/// A type and any number of variables or members.
pub(crate) struct Variables {
    pub qualifiers: Vec<Qualifier>,
    pub ty: TypeSpec,
    pub declarators: Vec<Declarator>,
}

pub(crate) struct Parameter {
    pub qualifiers: Vec<Qualifier>,
    pub ty: TypeSpec,
    pub name: Option<Name>,
    pub array: Option<ArraySize>,
}

pub(crate) struct Function {
    pub qualifiers: Vec<Qualifier>,
    pub result: TypeSpec,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Option<Vec<StmtId>>,
}

pub(crate) struct Block {
    pub qualifiers: Vec<Qualifier>,
    pub name: Name,
    pub members: Vec<Variables>,
    pub instance: Option<Name>,
    pub array: Option<ArraySize>,
}

pub(crate) enum Declaration {
    Variables(Variables),
    Function(Function),
    Block(Block),
    /// `precision highp float;`
    Precision(Precision, TypeSpec),
    /// `layout(std140) uniform;`
    Defaults(Vec<Qualifier>, Span),
    /// `invariant a, b;`
    Requalify(Vec<Qualifier>, Vec<Name>),
}

pub(crate) enum Condition {
    Expr(ExprId),
    /// One variable, with an initialiser.
    Variable(Box<Variables>),
}

pub(crate) struct Stmt {
    pub kind: StmtKind,
    /// Of its first token.
    pub span: Span,
}

pub(crate) enum StmtKind {
    Empty,
    /// What was skipped after a syntax error.
    Broken,
    Expr(ExprId),
    Declaration(Handle<Declaration>),
    Block(Vec<StmtId>),
    If(ExprId, StmtId, Option<StmtId>),
    While(Condition, StmtId),
    Do(StmtId, ExprId),
    For {
        init: StmtId,
        condition: Option<Condition>,
        step: Option<ExprId>,
        body: StmtId,
    },
    Switch(ExprId, Vec<StmtId>),
    /// `case value:`, or `default:`.
    Label(Option<ExprId>),
    Break,
    Continue,
    Return(Option<ExprId>),
    Discard,
}
