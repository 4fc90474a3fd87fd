//! Prints our tree.

use super::{list, or_blank};
use crate::diagnostic::Reporter;
use crate::hir::{Scalar, Types};
use crate::language::Language;
use crate::preprocess::preprocess;
use crate::source::Lines;
use crate::stack::Stack;
use crate::syntax::ast::*;
use crate::syntax::parser::parse;
use crate::syntax::token::Symbols;
use crate::{Options, Stage, Version};

pub fn tree(source: &str) -> String {
    let options = Options::default();
    let (mut lines, mut reporter) = (Lines::new(source, 0), Reporter::new(options.limits, Stack::borrowed()));
    let language = Language::new(Stage::Vertex, Version::Desktop(400), &options);
    let included = crate::preprocess::Texts::default();
    let input = preprocess(source, &included, language, &mut lines, &mut reporter).unwrap();
    let unit = parse(&input, &lines, &mut reporter).unwrap();
    assert_eq!(reporter.finish(), [], "{source}");
    let printer = Printer { unit: &unit, symbols: &input.symbols };
    list("unit", unit.declarations.iter().map(|declaration| printer.declaration(declaration)))
}

struct Printer<'a> {
    unit: &'a Unit,
    symbols: &'a Symbols<'a>,
}

impl Printer<'_> {
    fn name(&self, name: Name) -> String {
        self.symbols.text(name.symbol).into()
    }

    fn expr(&self, id: ExprId) -> String {
        let of = |head: &str, operands: &[ExprId]| list(head, operands.iter().map(|&id| self.expr(id)));
        match self.unit.exprs[id].kind {
            ExprKind::Name(symbol) => self.symbols.text(symbol).into(),
            ExprKind::Literal(Scalar::Float, bits) => format!("{:?}", f32::from_bits(bits)),
            ExprKind::Literal(Scalar::Int, bits) => bits.to_string(),
            ExprKind::Literal(Scalar::Uint, bits) => format!("{bits}u"),
            ExprKind::Literal(_, bits) => (bits != 0).to_string(),
            ExprKind::Double(value) => format!("{value:?}"),
            ExprKind::Prefix(op, operand) => of(op.text(), &[operand]),
            ExprKind::Postfix(op, operand) => of(&format!("post{}", op.text()), &[operand]),
            ExprKind::Binary(op, left, right) => of(op.text(), &[left, right]),
            ExprKind::Assign(op, left, right) => {
                of(&format!("{}=", op.map_or("", |op| op.text())), &[left, right])
            }
            ExprKind::Conditional(condition, accept, reject) => of("?", &[condition, accept, reject]),
            ExprKind::Sequence(first, second) => of(",", &[first, second]),
            ExprKind::Index(base, index) => of("index", &[base, index]),
            ExprKind::Field(base, name) => of(&format!(".{}", self.name(name)), &[base]),
            ExprKind::Method(base, name) => of(&format!(".{}()", self.name(name)), &[base]),
            ExprKind::List(_) => unreachable!("no version that is compared has these"),
            ExprKind::Call(call) => {
                let Call { callee, arguments } = &self.unit.calls[call];
                of(&format!("call {}", self.ty(callee)), arguments)
            }
        }
    }

    fn sized(&self, base: String, size: Option<ArraySize>) -> String {
        match size {
            Some(size) => list("index", [base, or_blank(size.length.map(|id| self.expr(id)))]),
            None => base,
        }
    }

    fn ty(&self, spec: &TypeSpec) -> String {
        let base = match spec.name {
            TypeName::Builtin(ty) => Types::default().name(ty),
            TypeName::Named(symbol) => self.symbols.text(symbol).into(),
            TypeName::Struct(id) => {
                let Struct { name, members } = &self.unit.structs[id];
                self.members(&or_blank(name.map(|name| self.name(name))), members)
            }
        };
        self.sized(base, spec.array)
    }

    fn members(&self, name: &str, members: &[Variables]) -> String {
        list(name, members.iter().map(|member| self.variables(member)))
    }

    fn qualifiers(&self, qualifiers: &[Qualifier]) -> String {
        let item = |item: &LayoutItem| list(&self.name(item.name), item.value.map(|value| self.expr(value)));
        let each = qualifiers.iter().map(|qualifier| match &qualifier.kind {
            QualifierKind::Precise => "Precise".into(),
            QualifierKind::Invariant => "Invariant".into(),
            QualifierKind::Auxiliary(auxiliary) => format!("{auxiliary:?}"),
            QualifierKind::Memory(memory) => format!("{memory:?}"),
            QualifierKind::Subroutine(_) => "Subroutine".into(),
            QualifierKind::Const => "Const".into(),
            QualifierKind::Interpolation(interpolation) => format!("{interpolation:?}"),
            QualifierKind::Storage(storage) => format!("{storage:?}"),
            QualifierKind::Precision(precision) => format!("{precision:?}"),
            QualifierKind::Layout(items) => list("layout", items.iter().map(item)),
        });
        list("qualifiers", each)
    }

    fn variables(&self, variables: &Variables) -> String {
        let each = variables.declarators.iter().map(|declarator| {
            list(
                &self.sized(self.name(declarator.name), declarator.array),
                declarator.initializer.map(|id| self.expr(id)),
            )
        });
        list(
            "declare",
            [self.qualifiers(&variables.qualifiers), self.ty(&variables.ty)].into_iter().chain(each),
        )
    }

    fn declaration(&self, declaration: &Declaration) -> String {
        let named = |name: Option<Name>, array| self.sized(or_blank(name.map(|name| self.name(name))), array);
        match declaration {
            Declaration::Variables(variables) => self.variables(variables),
            Declaration::Precision(precision, ty) => {
                list("precision", [format!("{precision:?}"), self.ty(ty)])
            }
            Declaration::Block(block) => {
                let members = self.members(&self.name(block.name), &block.members);
                list(
                    "block",
                    [self.qualifiers(&block.qualifiers), members, named(block.instance, block.array)],
                )
            }
            Declaration::Function(function) => {
                let parameter = |it: &Parameter| {
                    list(&named(it.name, it.array), [self.qualifiers(&it.qualifiers), self.ty(&it.ty)])
                };
                let signature = list(&self.name(function.name), function.parameters.iter().map(parameter));
                let body = function.body.as_ref().map(|body| self.block(body));
                list("function", [self.ty(&function.result), signature, or_blank(body)])
            }
            Declaration::Defaults(..) | Declaration::Requalify(..) => unreachable!("no test has these"),
        }
    }

    fn block(&self, statements: &[StmtId]) -> String {
        list("{}", statements.iter().map(|&id| self.statement(id)))
    }

    fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Expr(id) => self.expr(*id),
            Condition::Variable(variable) => self.variables(variable),
        }
    }

    fn statement(&self, id: StmtId) -> String {
        let optional = |id: &Option<ExprId>| or_blank(id.map(|id| self.expr(id)));
        match &self.unit.stmts[id].kind {
            StmtKind::Empty | StmtKind::Broken => "_".into(),
            StmtKind::Expr(id) => self.expr(*id),
            StmtKind::Declaration(declaration) => {
                self.declaration(&self.unit.local_declarations[*declaration])
            }
            StmtKind::Block(statements) => self.block(statements),
            StmtKind::If(test, accept, reject) => list(
                "if",
                [self.expr(*test), self.statement(*accept)]
                    .into_iter()
                    .chain(reject.map(|id| self.statement(id))),
            ),
            StmtKind::While(test, body) => list("while", [self.condition(test), self.statement(*body)]),
            StmtKind::Do(body, test) => list("do", [self.statement(*body), self.expr(*test)]),
            StmtKind::For { init, condition, step, body } => {
                let test = or_blank(condition.as_ref().map(|test| self.condition(test)));
                list("for", [self.statement(*init), test, optional(step), self.statement(*body)])
            }
            StmtKind::Switch(selector, body) => list("switch", [self.expr(*selector), self.block(body)]),
            StmtKind::Label(value) => list("case", [optional(value)]),
            StmtKind::Return(value) => list("return", [optional(value)]),
            StmtKind::Break => "Break".into(),
            StmtKind::Continue => "Continue".into(),
            StmtKind::Discard => "Discard".into(),
        }
    }
}
