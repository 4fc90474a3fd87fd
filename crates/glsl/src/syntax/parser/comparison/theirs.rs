//! Prints the tree of the `glsl` crate.

use glsl::parser::Parse;
use glsl::syntax::*;
use glsl::transpiler::glsl as show;

use super::{list, or_blank};

pub fn tree(source: &str) -> String {
    let unit = TranslationUnit::parse(source).unwrap_or_else(|error| panic!("{source}\n{error}"));
    let each = unit.into_iter().map(|external| match &external {
        ExternalDeclaration::FunctionDefinition(it) => {
            function(&it.prototype, Some(block(&it.statement.statement_list)))
        }
        ExternalDeclaration::Declaration(it) => declaration(it),
        ExternalDeclaration::Preprocessor(_) => unreachable!("no test has directives"),
    });
    list("unit", each)
}

fn spelt<T>(show: fn(&mut String, &T), item: &T) -> String {
    let mut text = String::new();
    show(&mut text, item);
    text
}

fn expr(it: &Expr) -> String {
    let of = |head: &str, operands: &[&Expr]| list(head, operands.iter().map(|operand| expr(operand)));
    match it {
        Expr::Variable(name) => name.to_string(),
        Expr::IntConst(value) => value.to_string(),
        Expr::UIntConst(value) => format!("{value}u"),
        Expr::BoolConst(value) => value.to_string(),
        Expr::FloatConst(value) => format!("{value:?}"),
        Expr::DoubleConst(value) => format!("{:?}", *value as f32),
        Expr::Unary(op, operand) => of(&spelt(show::show_unary_op, op), &[operand]),
        Expr::Binary(op, left, right) => of(&spelt(show::show_binary_op, op), &[left, right]),
        Expr::Ternary(condition, accept, reject) => of("?", &[condition, accept, reject]),
        Expr::Assignment(left, op, right) => of(&spelt(show::show_assignment_op, op), &[left, right]),
        Expr::Bracket(base, size) => sized(expr(base), Some(size)),
        Expr::FunCall(FunIdentifier::Identifier(name), arguments) => {
            list(&format!("call {name}"), arguments.iter().map(expr))
        }
        Expr::FunCall(FunIdentifier::Expr(callee), arguments) => {
            list(&format!("call {}", expr(callee)), arguments.iter().map(expr))
        }
        Expr::Dot(base, name) => of(&format!(".{name}"), &[base]),
        Expr::PostInc(operand) => of("post++", &[operand]),
        Expr::PostDec(operand) => of("post--", &[operand]),
        Expr::Comma(first, second) => of(",", &[first, second]),
    }
}

fn sized(base: String, size: Option<&ArraySpecifier>) -> String {
    size.into_iter().flat_map(|size| &size.dimensions.0).fold(base, |base, dimension| match dimension {
        ArraySpecifierDimension::Unsized => list("index", [base, or_blank(None)]),
        ArraySpecifierDimension::ExplicitlySized(length) => list("index", [base, expr(length)]),
    })
}

fn arrayed(name: &ArrayedIdentifier) -> String {
    sized(name.ident.to_string(), name.array_spec.as_ref())
}

fn ty(spec: &TypeSpecifier) -> String {
    let base = match &spec.ty {
        TypeSpecifierNonArray::Struct(it) => {
            members(&or_blank(it.name.as_ref().map(|name| name.to_string())), &it.fields.0)
        }
        TypeSpecifierNonArray::Mat23 => "mat2x3".into(),
        other => spelt(show::show_type_specifier_non_array, other),
    };
    sized(base, spec.array_specifier.as_ref())
}

fn members(name: &str, fields: &[StructFieldSpecifier]) -> String {
    let member = |field: &StructFieldSpecifier| {
        declare(
            field.qualifier.as_ref(),
            &field.ty,
            field.identifiers.0.iter().map(|name| list(&arrayed(name), None)),
        )
    };
    list(name, fields.iter().map(member))
}

fn qualifiers(qualifier: Option<&TypeQualifier>) -> String {
    let item = |item: &LayoutQualifierSpec| match item {
        LayoutQualifierSpec::Identifier(name, value) => list(name.as_str(), value.as_deref().map(expr)),
        LayoutQualifierSpec::Shared => list("shared", None),
    };
    let each = qualifier.into_iter().flat_map(|qualifier| &qualifier.qualifiers.0).map(|spec| match spec {
        TypeQualifierSpec::Storage(storage) => format!("{storage:?}"),
        TypeQualifierSpec::Precision(precision) => format!("{precision:?}"),
        TypeQualifierSpec::Interpolation(interpolation) => format!("{interpolation:?}"),
        TypeQualifierSpec::Layout(layout) => list("layout", layout.ids.0.iter().map(item)),
        other => format!("{other:?}"),
    });
    list("qualifiers", each)
}

fn declare(
    qualifier: Option<&TypeQualifier>,
    spec: &TypeSpecifier,
    declarators: impl IntoIterator<Item = String>,
) -> String {
    list("declare", [qualifiers(qualifier), ty(spec)].into_iter().chain(declarators))
}

fn initializer(it: &Initializer) -> String {
    let Initializer::Simple(value) = it else { unreachable!("no test has initialiser lists") };
    expr(value)
}

fn declaration(it: &Declaration) -> String {
    match it {
        Declaration::FunctionPrototype(prototype) => function(prototype, None),
        Declaration::Precision(precision, spec) => list("precision", [format!("{precision:?}"), ty(spec)]),
        Declaration::Block(it) => {
            let instance = or_blank(it.identifier.as_ref().map(arrayed));
            list("block", [qualifiers(Some(&it.qualifier)), members(it.name.as_str(), &it.fields), instance])
        }
        Declaration::InitDeclaratorList(InitDeclaratorList { head, tail }) => {
            let name = head.name.as_ref().map(|name| sized(name.to_string(), head.array_specifier.as_ref()));
            let first = name.map(|name| list(&name, head.initializer.as_ref().map(initializer)));
            let rest = tail
                .iter()
                .map(|next| list(&arrayed(&next.ident), next.initializer.as_ref().map(initializer)));
            declare(head.ty.qualifier.as_ref(), &head.ty.ty, first.into_iter().chain(rest))
        }
        Declaration::Global(..) => unreachable!("no test has these"),
    }
}

fn function(prototype: &FunctionPrototype, body: Option<String>) -> String {
    let parameters = prototype.parameters.iter().map(|parameter| match parameter {
        FunctionParameterDeclaration::Named(qualifier, it) => {
            list(&arrayed(&it.ident), [qualifiers(qualifier.as_ref()), ty(&it.ty)])
        }
        FunctionParameterDeclaration::Unnamed(qualifier, spec) => {
            list("_", [qualifiers(qualifier.as_ref()), ty(spec)])
        }
    });
    list("function", [ty(&prototype.ty.ty), list(prototype.name.as_str(), parameters), or_blank(body)])
}

fn block(statements: &[Statement]) -> String {
    list("{}", statements.iter().map(statement))
}

fn condition(it: &Condition) -> String {
    match it {
        Condition::Expr(test) => expr(test),
        Condition::Assignment(full, name, value) => {
            declare(full.qualifier.as_ref(), &full.ty, [list(name.as_str(), [initializer(value)])])
        }
    }
}

fn statement(it: &Statement) -> String {
    let simple = match it {
        Statement::Compound(compound) => return block(&compound.statement_list),
        Statement::Simple(simple) => &**simple,
    };
    match simple {
        SimpleStatement::Declaration(it) => declaration(it),
        SimpleStatement::Expression(value) => or_blank(value.as_ref().map(expr)),
        SimpleStatement::Selection(it) => match &it.rest {
            SelectionRestStatement::Statement(accept) => list("if", [expr(&it.cond), statement(accept)]),
            SelectionRestStatement::Else(accept, reject) => {
                list("if", [expr(&it.cond), statement(accept), statement(reject)])
            }
        },
        SimpleStatement::Switch(it) => list("switch", [expr(&it.head), block(&it.body)]),
        SimpleStatement::CaseLabel(CaseLabel::Case(value)) => list("case", [expr(value)]),
        SimpleStatement::CaseLabel(CaseLabel::Def) => list("case", [or_blank(None)]),
        SimpleStatement::Iteration(IterationStatement::While(test, body)) => {
            list("while", [condition(test), statement(body)])
        }
        SimpleStatement::Iteration(IterationStatement::DoWhile(body, test)) => {
            list("do", [statement(body), expr(test)])
        }
        SimpleStatement::Iteration(IterationStatement::For(init, rest, body)) => {
            let init = match init {
                ForInitStatement::Expression(value) => or_blank(value.as_ref().map(expr)),
                ForInitStatement::Declaration(it) => declaration(it),
            };
            let (test, step) = (rest.condition.as_ref().map(condition), rest.post_expr.as_deref().map(expr));
            list("for", [init, or_blank(test), or_blank(step), statement(body)])
        }
        SimpleStatement::Jump(JumpStatement::Return(value)) => {
            list("return", [or_blank(value.as_deref().map(expr))])
        }
        SimpleStatement::Jump(jump) => format!("{jump:?}"),
    }
}
