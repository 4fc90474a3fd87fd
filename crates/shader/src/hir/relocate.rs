//! Moves the nodes of one module to the end of another.

use super::{
    Arguments, Atomic, BlockId, Case, Compare, ConstantId, ExprId, ExprKind, FunctionId, GlobalId, Image,
    ImageOp, InterpolateAt, Level, Module, Stmt, Texture, TextureOp,
};

/// Where a module's nodes are after its arenas were appended to those of another.
#[derive(Clone, Debug)]
pub struct Relocation {
    /// The expressions before its own.
    pub exprs: usize,
    /// The blocks before its own.
    pub blocks: usize,
    /// The locals before its own.
    pub locals: usize,
    /// The words of constants before its own.
    pub constants: u32,
    /// What each of its globals became.
    pub globals: Vec<GlobalId>,
    /// What each of its functions became.
    pub functions: Vec<FunctionId>,
}

impl Relocation {
    /// For appending to `module`. The caller fills in the globals and the functions.
    pub fn after(module: &Module) -> Self {
        Self {
            exprs: module.exprs.len(),
            blocks: module.blocks.len(),
            locals: module.locals.len(),
            constants: module.constants.len() as u32,
            globals: Vec::new(),
            functions: Vec::new(),
        }
    }

    /// The expression with its new handles.
    pub fn expr(&self, kind: &ExprKind) -> ExprKind {
        use ExprKind::*;
        let e = |id: ExprId| id.after(self.exprs);
        let each = |ids: &Arguments| ids.iter().copied().map(e).collect();
        match *kind {
            Constant(ConstantId(start)) => Constant(ConstantId(start + self.constants)),
            Local(local) => Local(local.after(self.locals)),
            Global(global) => Global(self.globals[global.index()]),
            Field(base, index) => Field(e(base), index),
            Index(base, index) => Index(e(base), e(index)),
            Swizzle(base, swizzle) => Swizzle(e(base), swizzle),
            Unary(op, a) => Unary(op, e(a)),
            Binary(op, a, b) => Binary(op, e(a), e(b)),
            And(a, b) => And(e(a), e(b)),
            Or(a, b) => Or(e(a), e(b)),
            Select(condition, a, b) => Select(e(condition), e(a), e(b)),
            Sequence(a, b) => Sequence(e(a), e(b)),
            Assign { target, op, value } => Assign { target: e(target), op, value: e(value) },
            Postfix { target, op, one } => Postfix { target: e(target), op, one: e(one) },
            Convert(a) => Convert(e(a)),
            Splat(a) => Splat(e(a)),
            Diagonal(a) => Diagonal(e(a)),
            Resize(a) => Resize(e(a)),
            Construct(ref parts) => Construct(each(parts)),
            Call(function, ref arguments) => Call(self.functions[function.index()], each(arguments)),
            Builtin(function, ref arguments) => Builtin(function, each(arguments)),
            Texture(ref texture) => Texture(Box::new(self.texture(texture))),
            Image(ref image) => Image(Box::new(self.image(image))),
            Atomic(atomic, place) => Atomic(self.atomic(atomic), e(place)),
            Counter(place) => Counter(e(place)),
            ArrayLength(place) => ArrayLength(e(place)),
            Interpolate(place, InterpolateAt::Centroid) => Interpolate(e(place), InterpolateAt::Centroid),
            Interpolate(place, InterpolateAt::Sample(a)) => {
                Interpolate(e(place), InterpolateAt::Sample(e(a)))
            }
            Interpolate(place, InterpolateAt::Offset(a)) => {
                Interpolate(e(place), InterpolateAt::Offset(e(a)))
            }
            Barrier | MemoryBarrier | EmitVertex(_) | EndPrimitive(_) => kind.clone(),
        }
    }

    fn atomic(&self, atomic: Atomic) -> Atomic {
        let e = |id: ExprId| id.after(self.exprs);
        Atomic { compare: atomic.compare.map(e), value: e(atomic.value), ..atomic }
    }

    fn image(&self, image: &Image) -> Image {
        let e = |id: ExprId| id.after(self.exprs);
        let op = match image.op {
            ImageOp::Store(value) => ImageOp::Store(e(value)),
            ImageOp::Atomic(atomic) => ImageOp::Atomic(self.atomic(atomic)),
            op @ (ImageOp::Load | ImageOp::Size | ImageOp::Samples) => op,
        };
        Image {
            image: e(image.image),
            coordinate: image.coordinate.map(e),
            sample: image.sample.map(e),
            op,
            ..*image
        }
    }

    fn texture(&self, texture: &Texture) -> Texture {
        let e = |id: ExprId| id.after(self.exprs);
        let op = match texture.op {
            TextureOp::Sample(Level::Bias(a)) => TextureOp::Sample(Level::Bias(e(a))),
            TextureOp::Sample(Level::Lod(a)) => TextureOp::Sample(Level::Lod(e(a))),
            TextureOp::Sample(Level::Gradients(a, b)) => TextureOp::Sample(Level::Gradients(e(a), e(b))),
            TextureOp::Fetch(level) => TextureOp::Fetch(level.map(e)),
            TextureOp::Size(level) => TextureOp::Size(level.map(e)),
            op @ (TextureOp::Sample(Level::Implicit)
            | TextureOp::Gather(_)
            | TextureOp::QueryLod
            | TextureOp::Levels
            | TextureOp::Samples) => op,
        };
        let compare = match texture.compare {
            Some(Compare::Separate(depth)) => Some(Compare::Separate(e(depth))),
            other => other,
        };
        Texture {
            sampler: e(texture.sampler),
            coordinate: texture.coordinate.map(e),
            compare,
            op,
            offset: texture.offset.map(e),
            ..*texture
        }
    }

    /// The statement with its new handles.
    pub fn statement(&self, statement: &Stmt) -> Stmt {
        use Stmt::*;
        let (e, b) = (|id: ExprId| id.after(self.exprs), |id: BlockId| id.after(self.blocks));
        match *statement {
            Expr(expr) => Expr(e(expr)),
            Declare(local, value) => Declare(local.after(self.locals), value.map(e)),
            Block(block) => Block(b(block)),
            If { condition, accept, reject } => {
                If { condition: e(condition), accept: b(accept), reject: reject.map(b) }
            }
            Loop { condition, test_first, body, step } => {
                Loop { condition: condition.map(e), test_first, body: b(body), step: step.map(e) }
            }
            Switch { selector, ref cases } => {
                let cases = cases.iter().map(|case| Case { body: b(case.body), ..case.clone() }).collect();
                Switch { selector: e(selector), cases }
            }
            Return(value) => Return(value.map(e)),
            Break | Continue | Discard => statement.clone(),
        }
    }
}
