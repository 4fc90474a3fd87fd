//! Expressions.

use smallvec::{SmallVec, smallvec};

use super::{Atomic, Builtin, FunctionId, GlobalId, Handle, Image, LocalId, SamplerType, Type};

/// A handle to an [`Expr`].
pub type ExprId = Handle<Expr>;
/// Operands, evaluated left to right.
pub type Arguments = SmallVec<[ExprId; 4]>;

/// An expression. Operands are evaluated left to right, each once.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// The type of the result.
    pub ty: Type,
}

/// The first word of a constant in the module's pool: see [`super::Module::constant`].
///
/// Every use of one `const` variable has the same id, so a table can be stored once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstantId(pub u32);

/// What an expression computes.
///
/// A *place* is a `Local` or a `Global` under any chain of `Field`, `Index` and `Swizzle`.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A value known at compile time, of any type that is not opaque.
    Constant(ConstantId),
    /// A local variable or a parameter.
    Local(LocalId),
    /// A global variable.
    Global(GlobalId),
    /// `Field(base, index)`: a field of a struct or block.
    Field(ExprId, u32),
    /// `Index(base, index)`: an element, column or component. The `int` or `uint` may be out of range.
    Index(ExprId, ExprId),
    /// Components of a vector. In a place, none is repeated.
    Swizzle(ExprId, Swizzle),
    /// An operator on each component.
    Unary(UnaryOp, ExprId),
    /// `Binary(op, left, right)`
    Binary(BinaryOp, ExprId, ExprId),
    /// `left && right`: `right` runs only where `left` is true.
    And(ExprId, ExprId),
    /// `left || right`: `right` runs only where `left` is false.
    Or(ExprId, ExprId),
    /// `condition ? accept : reject`, of any type, `void` too. Only the chosen operand runs.
    Select(ExprId, ExprId, ExprId),
    /// `first, second`
    Sequence(ExprId, ExprId),
    /// `target = value` or `target op= value`, also for `++target`. The result is what was stored.
    Assign {
        /// A place, whose indices are evaluated once, before `value`.
        target: ExprId,
        /// The operator of a compound assignment.
        op: Option<BinaryOp>,
        /// Of the target's type, or else what `op` takes on its right.
        value: ExprId,
    },
    /// `target++` or `target--`. The result is the old value.
    Postfix {
        /// A place.
        target: ExprId,
        /// `Add` or `Subtract`.
        op: BinaryOp,
        /// The constant of the target's type with 1 in every component.
        one: ExprId,
    },
    /// Each component converted to the result's scalar type. The shape is the same.
    Convert(ExprId),
    /// A scalar copied to every component of a vector or matrix.
    Splat(ExprId),
    /// A matrix with a scalar on its diagonal and zero elsewhere.
    Diagonal(ExprId),
    /// A matrix of another size: cut, or filled from the identity.
    Resize(ExprId),
    /// The words of the operands, end to end, cut to the size of the result (which may be a scalar,
    /// a struct or an array). They have the right scalar types already.
    Construct(Arguments),
    /// A call of a function of this module. The argument for an `out` or `inout` parameter is a place.
    /// In desktop GLSL, the place for an `out` parameter may have another scalar type than the
    /// parameter: the value is then converted as it is copied back. Nothing else is implicit.
    Call(FunctionId, Arguments),
    /// A call of a built-in function. `out` arguments are places, as for `Call`.
    Builtin(Builtin, Arguments),
    /// A call of a texture function.
    Texture(Box<Texture>),
    /// A call of an image function.
    Image(Box<Image>),
    /// An atomic change of a place: an `int` or `uint` in a storage block or a shared variable, or an
    /// atomic counter. The place's indices are evaluated first.
    Atomic(Atomic, ExprId),
    /// The `uint` in this place, which is an atomic counter.
    Counter(ExprId),
    /// The length, as an `int`, of this place: an array whose buffer gives its length.
    ArrayLength(ExprId),
    /// A place that is rooted at an input of a fragment shader, interpolated at another position.
    Interpolate(ExprId, InterpolateAt),
    /// Waits for the other invocations of the workgroup or the patch.
    Barrier,
    /// Lets other invocations see what this one has written before they see what it writes next.
    MemoryBarrier,
    /// Adds a vertex with the present outputs to the strip that a geometry shader is making in this stream.
    EmitVertex(u8),
    /// Ends that strip.
    EndPrimitive(u8),
}

impl ExprKind {
    /// Its operands, in the order that they are evaluated in.
    pub fn operands(&self) -> Arguments {
        use ExprKind::*;
        match *self {
            Constant(_) | Local(_) | Global(_) | Barrier | MemoryBarrier | EmitVertex(_)
            | EndPrimitive(_) => {
                smallvec![]
            }
            Field(a, _)
            | Swizzle(a, _)
            | Unary(_, a)
            | Convert(a)
            | Splat(a)
            | Diagonal(a)
            | Resize(a)
            | Counter(a)
            | ArrayLength(a)
            | Interpolate(a, InterpolateAt::Centroid) => smallvec![a],
            Index(a, b)
            | Binary(_, a, b)
            | And(a, b)
            | Or(a, b)
            | Sequence(a, b)
            | Assign { target: a, value: b, .. }
            | Postfix { target: a, one: b, .. }
            | Interpolate(a, InterpolateAt::Sample(b) | InterpolateAt::Offset(b)) => smallvec![a, b],
            Select(a, b, c) => smallvec![a, b, c],
            Construct(ref all) | Call(_, ref all) | Builtin(_, ref all) => all.clone(),
            Texture(ref texture) => texture.operands().collect(),
            Image(ref image) => image.operands().collect(),
            Atomic(atomic, place) => [place].into_iter().chain(atomic.operands()).collect(),
        }
    }
}

/// Where in the pixel an input is interpolated.
#[derive(Clone, Copy, Debug)]
pub enum InterpolateAt {
    /// At a point that the primitive covers.
    Centroid,
    /// At the sample with this number, an `int`.
    Sample(ExprId),
    /// At this `vec2` from the centre.
    Offset(ExprId),
}

/// Up to four component numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swizzle {
    components: [u8; 4],
    len: u8,
}

impl Swizzle {
    /// A swizzle of one to four components.
    pub fn new(selected: &[u8]) -> Self {
        let mut components = [0; 4];
        components[..selected.len()].copy_from_slice(selected);
        Self { components, len: selected.len() as u8 }
    }

    /// Which component of the operand each component of the result is.
    pub fn components(&self) -> &[u8] {
        &self.components[..usize::from(self.len)]
    }
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `-`
    Negate,
    /// `!`
    Not,
    /// `~`
    Complement,
}

/// An operator with two operands. Unless a variant says otherwise, it works on each component, and both
/// operands have the result's type: a scalar beside a vector or matrix is under a [`ExprKind::Splat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`, on integers.
    Remainder,
    /// `*` of linear algebra: matrix by matrix, matrix by vector or vector by matrix.
    MatrixProduct,
    /// `<<`. The right operand has the same shape, and may differ in signedness.
    ShiftLeft,
    /// `>>`. The right operand has the same shape, and may differ in signedness.
    ShiftRight,
    /// `&`
    BitAnd,
    /// `|`
    BitOr,
    /// `^`
    BitXor,
    /// `<` of two scalars.
    Less,
    /// `<=` of two scalars.
    LessEqual,
    /// `>` of two scalars.
    Greater,
    /// `>=` of two scalars.
    GreaterEqual,
    /// `==` of two values of one type, structs and arrays too: one `bool`.
    Equal,
    /// `!=` of two values of one type, and `^^`: one `bool`.
    NotEqual,
}

/// Any texture function. Operands are evaluated in the order of the fields.
#[derive(Clone, Debug)]
pub struct Texture {
    /// A place of a sampler type, rooted at a uniform or a parameter. An index in it need not be
    /// constant: ES 1.00 allows a loop counter, and desktop GLSL any expression.
    pub sampler: ExprId,
    /// The type of `sampler`.
    pub sampler_type: SamplerType,
    /// The `P` argument, absent for a size or a count. Its first [`SamplerType::coordinates`]
    /// components are the coordinates and then the layer. Integer for a fetch.
    pub coordinate: Option<ExprId>,
    /// The component of `P` that divides the coordinates and the reference depth.
    pub projection: Option<u8>,
    /// The reference depth, with a shadow sampler.
    pub compare: Option<Compare>,
    /// What is looked up.
    pub op: TextureOp,
    /// An `int` or `ivec` offset in texels: a constant, except in a gather. For `textureGatherOffsets`
    /// it is a constant `ivec2[4]`.
    pub offset: Option<ExprId>,
}

impl Texture {
    /// Its operands, in order.
    pub fn operands(&self) -> impl Iterator<Item = ExprId> {
        let compare = if let Some(Compare::Separate(depth)) = self.compare { Some(depth) } else { None };
        let (first, second) = match self.op {
            TextureOp::Sample(Level::Bias(level) | Level::Lod(level)) => (Some(level), None),
            TextureOp::Sample(Level::Gradients(x, y)) => (Some(x), Some(y)),
            TextureOp::Fetch(level) | TextureOp::Size(level) => (level, None),
            _ => (None, None),
        };
        [Some(self.sampler), self.coordinate, compare, first, second, self.offset].into_iter().flatten()
    }
}

/// Where the reference depth of a shadow lookup comes from.
#[derive(Clone, Copy, Debug)]
pub enum Compare {
    /// This component of `P`.
    Component(u8),
    /// An argument of its own.
    Separate(ExprId),
}

/// What a texture function looks up.
#[derive(Clone, Copy, Debug)]
pub enum TextureOp {
    /// A filtered texel. The result has four components, or the first alone for most shadow lookups.
    Sample(Level),
    /// One unfiltered texel of a level (an `int`; none for a rectangle).
    Fetch(Option<ExprId>),
    /// The size of a level (an `int`; none for a rectangle), then the number of layers.
    Size(Option<ExprId>),
    /// This component of the four texels that a bilinear lookup at the base level would read.
    Gather(u8),
    /// `textureQueryLod`: the level that would be read, and the level of detail.
    QueryLod,
    /// `textureQueryLevels`
    Levels,
    /// `textureSamples`
    Samples,
}

/// How the level of detail is chosen.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    /// From the coordinates' derivatives in a fragment shader, and 0 in the others.
    Implicit,
    /// From the derivatives, plus this `float`.
    Bias(ExprId),
    /// This `float`.
    Lod(ExprId),
    /// From these derivatives in x and y.
    Gradients(ExprId, ExprId),
}
