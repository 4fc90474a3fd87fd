//! The seed shaders as syntax trees of the `glsl` crate: mutated, printed, and compiled to machine code.
#![no_main]

use std::sync::LazyLock;

use glsl::parser::Parse;
use glsl::syntax::{
    AssignmentOp, BinaryOp, CompoundStatement, Expr, FunIdentifier, Statement, TranslationUnit,
    TypeSpecifierNonArray, UnaryOp,
};
use glsl::visitor::{Host, HostMut, Visit, Visitor, VisitorMut};

/// The seeds, and their parts to graft onto each other.
#[derive(Default)]
struct Stock {
    trees: Vec<TranslationUnit>,
    exprs: Vec<Expr>,
    statements: Vec<Statement>,
    types: Vec<TypeSpecifierNonArray>,
    functions: Vec<FunIdentifier>,
}

static STOCK: LazyLock<Stock> = LazyLock::new(|| {
    let seeds = [
        include_str!("../seeds/es100.frag"),
        include_str!("../seeds/flow.frag"),
        include_str!("../seeds/skinning.vert"),
        include_str!("../seeds/desktop.frag"),
        include_str!("../seeds/patch.vert"),
        include_str!("../seeds/patch.tesc"),
        include_str!("../seeds/patch.tese"),
        include_str!("../seeds/patch.geom"),
        include_str!("../seeds/patch.frag"),
        include_str!("../seeds/reduce.comp"),
    ];
    let mut stock = Stock::default();
    for seed in seeds {
        let tree = TranslationUnit::parse(seed).expect("the seeds are valid");
        tree.visit(&mut stock);
        stock.trees.push(tree);
    }
    stock
});

impl Visitor for Stock {
    fn visit_expr(&mut self, expr: &Expr) -> Visit {
        self.exprs.push(expr.clone());
        if let Expr::FunCall(function, _) = expr {
            self.functions.push(function.clone());
        }
        Visit::Children
    }

    fn visit_statement(&mut self, statement: &Statement) -> Visit {
        self.statements.push(statement.clone());
        Visit::Children
    }

    fn visit_type_specifier_non_array(&mut self, ty: &TypeSpecifierNonArray) -> Visit {
        self.types.push(ty.clone());
        Visit::Children
    }
}

/// Changes the node at one position of a walk.
struct Mutation {
    nodes_before: Option<usize>,
    kind: u8,
    choice: usize,
}

impl Mutation {
    fn is_due(&mut self) -> bool {
        let is_due = self.nodes_before == Some(0);
        self.nodes_before = self.nodes_before.and_then(|count| count.checked_sub(1));
        is_due
    }

    fn pick<T: Clone>(&self, options: &[T]) -> T {
        options[self.choice % options.len()].clone()
    }

    fn changed(&self, expr: &Expr) -> Expr {
        use BinaryOp::*;
        let (same, other) = (|| Box::new(expr.clone()), || Box::new(self.pick(&STOCK.exprs)));
        let operator =
            self.pick(&[Add, Sub, Mult, Div, Mod, LShift, RShift, BitAnd, BitXor, LT, Equal, And, Or, Xor]);
        match (self.kind % 10, expr) {
            (0, Expr::Binary(_, a, b)) => Expr::Binary(operator, b.clone(), a.clone()),
            (0, Expr::FunCall(_, arguments)) => Expr::FunCall(self.pick(&STOCK.functions), arguments.clone()),
            (0, Expr::IntConst(_)) => Expr::IntConst(self.pick(&[0, 1, 5, 65, 4097, i32::MAX])),
            (0, Expr::FloatConst(_)) => Expr::FloatConst(self.pick(&[0.0, 0.5, 1e-40, 3e38])),
            (0, Expr::DoubleConst(_)) => Expr::DoubleConst(self.pick(&[0.0, 0.5, 1e-310, 1e308])),
            (1, _) => Expr::Binary(operator, same(), same()),
            (2, _) => Expr::Binary(operator, same(), other()),
            (3, _) => Expr::Unary(
                self.pick(&[UnaryOp::Minus, UnaryOp::Inc, UnaryOp::Not, UnaryOp::Complement]),
                same(),
            ),
            (4, _) => Expr::Ternary(other(), same(), same()),
            (5, _) => Expr::Comma(other(), same()),
            (6, _) => Expr::Assignment(same(), self.pick(&[AssignmentOp::Equal, AssignmentOp::Mult]), same()),
            (7, _) => Expr::FunCall(self.pick(&STOCK.functions), vec![*same()]),
            _ => *other(),
        }
    }
}

impl VisitorMut for Mutation {
    fn visit_expr(&mut self, expr: &mut Expr) -> Visit {
        if self.is_due() {
            *expr = self.changed(expr);
        }
        Visit::Children
    }

    fn visit_compound_statement(&mut self, block: &mut CompoundStatement) -> Visit {
        let list = &mut block.statement_list;
        if self.is_due() && !list.is_empty() {
            let at = usize::from(self.kind / 4) % list.len();
            match self.kind % 4 {
                0 => drop(list.remove(at)),
                1 => list.insert(at, self.pick(list)),
                _ => list.insert(at, self.pick(&STOCK.statements)),
            }
        }
        Visit::Children
    }

    fn visit_type_specifier_non_array(&mut self, ty: &mut TypeSpecifierNonArray) -> Visit {
        if self.is_due() {
            *ty = self.pick(&STOCK.types);
        }
        Visit::Children
    }
}

/// A mutation can double a tree.
const MAX_MUTATIONS: usize = 10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&seed, mutations)) = bytes.split_first() else { return };
    let mut tree = STOCK.trees[usize::from(seed) % STOCK.trees.len()].clone();
    for &[position, kind, low, high] in mutations.as_chunks().0.iter().take(MAX_MUTATIONS) {
        let choice = u16::from_le_bytes([low, high]).into();
        tree.visit_mut(&mut Mutation { nodes_before: Some(position.into()), kind, choice });
    }
    let mut source = String::new();
    glsl::transpiler::glsl::show_translation_unit(&mut source, &tree);
    quadrille_fuzz::compile_and_run(&source);
});
