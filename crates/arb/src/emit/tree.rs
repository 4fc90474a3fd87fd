//! Shorthand for adding nodes to a typed tree.

use quadrille_shader::Span;
use quadrille_shader::hir::{
    BinaryOp, Builtin, ConstantId, Expr, ExprId, ExprKind, Global, GlobalId, Local, Module, Scalar, Stmt,
    Storage, Swizzle, Type,
};

pub const VEC4: Type = Type::vector(Scalar::Float, 4);

/// A module, and the statements of its `main`. Expressions have no effects, so one may be used many times.
pub struct Tree {
    pub module: Module,
    pub statements: Vec<Stmt>,
}

impl Tree {
    pub fn add(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.module.exprs.add(Expr { kind, ty })
    }

    pub fn ty(&self, value: ExprId) -> Type {
        self.module[value].ty
    }

    fn size(&self, value: ExprId) -> u8 {
        self.module.types.words(self.ty(value)) as u8
    }

    pub fn constant(&mut self, scalar: Scalar, words: &[u32]) -> ExprId {
        let id = ConstantId(self.module.constants.len() as u32);
        self.module.constants.extend(words);
        self.add(ExprKind::Constant(id), Type::vector(scalar, words.len() as u8))
    }

    pub fn floats<const N: usize>(&mut self, values: [f32; N]) -> ExprId {
        self.constant(Scalar::Float, &values.map(f32::to_bits))
    }

    pub fn int(&mut self, value: i32) -> ExprId {
        self.constant(Scalar::Int, &[value as u32])
    }

    /// Declares a global, unless it has been declared.
    pub fn declare(&mut self, name: &str, ty: Type, storage: Storage) -> GlobalId {
        let known = self.module.globals.iter().find(|(_, global)| global.name == name).map(|(id, _)| id);
        known.unwrap_or_else(|| {
            let global = Global::new(name, ty, storage, Span::default());
            self.module.globals.add(Global { referenced: true, active: true, ..global })
        })
    }

    pub fn global(&mut self, name: &str, ty: Type, storage: Storage) -> ExprId {
        let id = self.declare(name, ty, storage);
        self.add(ExprKind::Global(id), ty)
    }

    /// A new local variable, which starts as zero unless it is given a value.
    pub fn local(&mut self, ty: Type, value: Option<ExprId>) -> ExprId {
        let id = self.module.locals.add(Local { name: format!("r{}", self.module.locals.len()), ty });
        self.statements.push(Stmt::Declare(id, value));
        self.add(ExprKind::Local(id), ty)
    }

    pub fn assign(&mut self, target: ExprId, value: ExprId) {
        let assignment = self.add(ExprKind::Assign { target, op: None, value }, self.ty(target));
        self.statements.push(Stmt::Expr(assignment));
    }

    /// An element of an array of `vec4`.
    pub fn element(&mut self, array: ExprId, index: i32) -> ExprId {
        let index = self.int(index);
        self.add(ExprKind::Index(array, index), VEC4)
    }

    pub fn swizzle(&mut self, vector: ExprId, components: &[u8]) -> ExprId {
        let ty = Type::vector(Scalar::Float, components.len() as u8);
        self.add(ExprKind::Swizzle(vector, Swizzle::new(components)), ty)
    }

    pub fn components(&mut self, vector: ExprId) -> [ExprId; 4] {
        [0, 1, 2, 3].map(|component| self.swizzle(vector, &[component]))
    }

    /// A `vec4` from smaller parts.
    pub fn join(&mut self, parts: &[ExprId]) -> ExprId {
        self.add(ExprKind::Construct(parts.into()), VEC4)
    }

    pub fn splat(&mut self, scalar: ExprId) -> ExprId {
        self.add(ExprKind::Splat(scalar), VEC4)
    }

    pub fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        self.add(ExprKind::Binary(op, left, right), self.ty(right))
    }

    /// A function whose result has the type of its first argument.
    pub fn call(&mut self, function: Builtin, arguments: &[ExprId]) -> ExprId {
        self.call_as(function, arguments, self.ty(arguments[0]))
    }

    pub fn call_as(&mut self, function: Builtin, arguments: &[ExprId], ty: Type) -> ExprId {
        self.add(ExprKind::Builtin(function, arguments.into()), ty)
    }

    /// Compares each component of two vectors.
    pub fn compare(&mut self, function: Builtin, left: ExprId, right: ExprId) -> ExprId {
        self.call_as(function, &[left, right], Type::vector(Scalar::Bool, self.size(left)))
    }

    /// Clamps each component to the range from 0 to 1.
    pub fn saturate(&mut self, vector: ExprId) -> ExprId {
        let bounds = [0.0, 1.0].map(|bound| self.floats([bound; 4]));
        self.call(Builtin::Clamp, &[vector, bounds[0], bounds[1]])
    }
}
