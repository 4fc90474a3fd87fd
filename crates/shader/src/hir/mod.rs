//! The typed tree of one shader.
//!
//! What always holds in a [`Module`]:
//!
//! - Nodes sit in arenas behind typed handles. Index the module with a handle: `module[expr].ty`.
//! - Every conversion and every widening of a scalar is a node of its own.
//! - Constant expressions are folded, and `const` variables are replaced by their values.
//! - Names and scopes are resolved, and no function calls itself, directly or not.
//! - A value flattens to 32-bit words: matrices column by column, arrays element by element, structs field
//!   by field, with no padding ([`Types::words`]). A double is two words. Samplers, images and atomic
//!   counters take no words, and are counted apart.
//! - Trees can be deep (a sum of 2,000 terms has 2,000 levels). [`Module::depth`] tells a recursive walk
//!   how much stack to ask for.

mod arena;
mod builtin;
mod expr;
mod geometry;
mod layout;
mod memory;
mod opaque;
mod print;
mod qualifiers;
mod relocate;
mod tessellation;
mod types;

use std::ops::Index;

pub use arena::{Arena, Handle};
pub use builtin::{Builtin, BuiltinVariable};
pub use expr::{
    Arguments, BinaryOp, Compare, ConstantId, Expr, ExprId, ExprKind, InterpolateAt, Level, Swizzle, Texture,
    TextureOp, UnaryOp,
};
pub use geometry::{GeometryLayout, InputPrimitive, OutputPrimitive};
pub use layout::BlockLayout;
pub use memory::{Atomic, AtomicOp, Image, ImageOp};
pub use opaque::{Dimension, ImageFormat, ImageType, SamplerType};
pub use qualifiers::{BLEND_EQUATIONS, Interpolation, MemoryQualifiers, Precision, Qualifiers, Xfb};
pub use relocate::Relocation;
pub use tessellation::{Domain, Spacing, TessellationLayout, Winding};
pub use types::{ArrayId, ArrayType, Field, Numeric, Scalar, StructId, StructType, Type, Types};

use crate::resources::MAX_FEEDBACK_BUFFERS;
use crate::{Effects, Span, Stage, Version};

/// A handle to a [`Global`].
pub type GlobalId = Handle<Global>;
/// A handle to a [`Local`].
pub type LocalId = Handle<Local>;
/// A handle to a [`Function`].
pub type FunctionId = Handle<Function>;
/// A handle to a list of statements.
pub type BlockId = Handle<Vec<Stmt>>;

/// One checked shader. Its `Display` form is the tree, one node a line.
#[derive(Clone, Debug)]
pub struct Module {
    /// The stage that it was compiled for.
    pub stage: Stage,
    /// The language whose rules of linking it follows.
    pub version: Version,
    /// Its structs and arrays.
    pub types: Types,
    /// Its global variables, with the built-in ones that it names.
    pub globals: Arena<Global>,
    /// The local variables and parameters of all its functions.
    pub locals: Arena<Local>,
    /// Its functions.
    pub functions: Arena<Function>,
    /// Its expressions. Some are left over from folding, and belong to no statement.
    pub exprs: Arena<Expr>,
    /// Its lists of statements.
    pub blocks: Arena<Vec<Stmt>>,
    /// The words of its constants.
    pub constants: Vec<u32>,
    /// The assignments that initialise private globals, to run before `main`.
    pub prologue: BlockId,
    /// `main`, which every module of a linked program has.
    pub main: Option<FunctionId>,
    /// Whether `precise` appears in it, in which case no multiply and add may be fused.
    pub precise: bool,
    /// Whether `min` and `max` give the other operand if either is a NaN, as desktop drivers do. Otherwise
    /// they give the second, or the one that is constant.
    pub min_max_skip_nan: bool,
    /// The effects of its layout and of the operations that `main` reaches. Linking adds those of its
    /// variables.
    pub effects: Effects,
    /// Whether it has `#pragma STDGL invariant(all)`.
    pub invariant_all: bool,
    /// How `gl_FragCoord` was redeclared.
    pub frag_coord: FragCoordLayout,
    /// What a geometry shader takes and gives, which every one in a linked program says.
    pub geometry: Option<GeometryLayout>,
    /// What a tessellation shader says of the patch.
    pub tessellation: TessellationLayout,
    /// The invocations along each axis of a compute shader's workgroup.
    pub workgroup_size: Option<[u32; 3]>,
    /// The advanced blend equations that a fragment shader allows: a bit for each of [`BLEND_EQUATIONS`].
    pub blend_support: u16,
    /// The `xfb_stride` of each buffer, in bytes.
    pub xfb_strides: [Option<u32>; MAX_FEEDBACK_BUFFERS as usize],
    /// A bound on the statements, expressions and calls that enclose any node, counted from `main`.
    pub depth: u32,
}

impl Module {
    /// A module with nothing in it.
    pub fn new(stage: Stage, version: Version) -> Self {
        let mut blocks = Arena::default();
        Self {
            stage,
            version,
            types: Types::default(),
            globals: Arena::default(),
            locals: Arena::default(),
            functions: Arena::default(),
            exprs: Arena::default(),
            prologue: blocks.add(Vec::new()),
            blocks,
            constants: Vec::new(),
            main: None,
            precise: false,
            min_max_skip_nan: false,
            effects: Effects::empty(),
            invariant_all: false,
            frag_coord: FragCoordLayout::default(),
            geometry: None,
            tessellation: TessellationLayout::default(),
            workgroup_size: None,
            blend_support: 0,
            xfb_strides: Default::default(),
            depth: 0,
        }
    }

    /// Gives each mention of a variable or a field the type that it has now, after arrays got their lengths.
    pub fn retype_variables(&mut self) {
        let ids: Vec<_> = self.exprs.iter().map(|(id, _)| id).collect();
        for id in ids {
            self.exprs[id].ty = match self[id].kind {
                ExprKind::Local(local) => self[local].ty,
                ExprKind::Global(global) => self[global].ty,
                ExprKind::Field(base, index) if let Type::Struct(of) = self[base].ty => {
                    self.types[of].fields[index as usize].ty
                }
                _ => continue,
            };
        }
    }

    /// The words of `expr`, if it is a constant.
    pub fn constant(&self, expr: ExprId) -> Option<&[u32]> {
        let Expr { kind: ExprKind::Constant(ConstantId(start)), ty } = self[expr] else { return None };
        Some(&self.constants[start as usize..][..self.types.words(ty) as usize])
    }
}

macro_rules! index_arenas {
    ($($arena:ident: $node:ty),*) => {$(
        impl Index<Handle<$node>> for Module {
            type Output = $node;

            fn index(&self, handle: Handle<$node>) -> &$node {
                &self.$arena[handle]
            }
        }
    )*};
}

index_arenas!(globals: Global, locals: Local, functions: Function, exprs: Expr, blocks: Vec<Stmt>);

/// The layout qualifiers of `gl_FragCoord`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FragCoordLayout {
    /// y counts down from the top row.
    pub origin_upper_left: bool,
    /// Pixel centres lie on whole numbers.
    pub pixel_center_integer: bool,
}

/// A global variable. An interface block is one global whose type is a struct or an array of structs.
#[derive(Clone, Debug)]
pub struct Global {
    /// Its name. For a block this is the instance name, which may be empty.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// What kind of variable it is.
    pub storage: Storage,
    /// Whether it is an interface block, whose name is that of its struct.
    pub is_block: bool,
    /// The layout that a uniform or storage block asks for.
    pub packing: Packing,
    /// Whether it is an array whose length comes from the elements that the shader uses.
    pub has_implicit_length: bool,
    /// Its qualifiers.
    pub qualifiers: Qualifiers,
    /// Its `layout(location)`.
    pub location: Option<u32>,
    /// The `layout(index)` of a fragment output: 1 is the second source of the blend.
    pub index: Option<u32>,
    /// The `layout(binding)` of a sampler, an image or a block, which further elements count up from, or the
    /// buffer of an atomic counter.
    pub binding: Option<u32>,
    /// The bytes before an atomic counter in its buffer, as written or as its place gives them.
    pub offset: Option<u32>,
    /// The name of the subroutine type of a [`Storage::Subroutine`].
    pub subroutine_type: Option<String>,
    /// The initial value of a desktop uniform.
    pub initializer: Option<ConstantId>,
    /// Whether any function names it.
    pub referenced: bool,
    /// Whether code that `main` reaches names it.
    pub active: bool,
    /// Whether code that `main` reaches writes it.
    pub written: bool,
    /// Where it is declared.
    pub span: Span,
}

impl Global {
    /// A global without qualifiers, which nothing names yet.
    pub fn new(name: &str, ty: Type, storage: Storage, span: Span) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            storage,
            is_block: false,
            packing: Packing::default(),
            has_implicit_length: false,
            qualifiers: Qualifiers::default(),
            location: None,
            index: None,
            binding: None,
            offset: None,
            subroutine_type: None,
            initializer: None,
            referenced: false,
            active: false,
            written: false,
            span,
        }
    }
}

/// The layout that a block asks for, which the stages must agree on: see [`BlockLayout`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Packing {
    /// `shared`
    #[default]
    Shared,
    /// `packed`
    Packed,
    /// `std140`
    Std140,
    /// `std430`
    Std430,
}

/// What kind of variable a global is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    /// Each invocation has its own, which starts as zero.
    Private,
    /// A uniform or a uniform block.
    Uniform,
    /// A storage block.
    Buffer,
    /// A compute shader's variable that its workgroup shares.
    Shared,
    /// A subroutine uniform: a `uint`, or an array of them, that holds the index of a [`Subroutine`].
    Subroutine,
    /// An attribute, or a varying that comes in: in a geometry or tessellation shader, an array with an
    /// element for each vertex unless it is `patch`. The attributes and varyings of the compatibility profile
    /// are among these and the outputs, under their names in GLSL.
    Input,
    /// A varying that goes out, or a fragment output. It can be read back. In a tessellation control shader
    /// it is an array with an element for each vertex, unless it is `patch`.
    Output,
    /// A built-in variable.
    Builtin(BuiltinVariable),
}

/// A local variable or a parameter.
#[derive(Clone, Debug)]
pub struct Local {
    /// Its name; a parameter may have none.
    pub name: String,
    /// Its type. Only `in` parameters are opaque.
    pub ty: Type,
}

/// Which way a parameter is copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Into the function.
    In,
    /// Back to the caller.
    Out,
    /// Both ways.
    InOut,
}

/// A parameter of a function.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// The variable that holds it.
    pub local: LocalId,
    /// Which way it is copied.
    pub direction: Direction,
}

/// A function. One that runs off its end without a `return` gives zero.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name, which overloads share.
    pub name: String,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The type of its result.
    pub result: Type,
    /// Its body. In a linked program, every function that `main` reaches has one.
    pub body: Option<BlockId>,
    /// Whether `main` reaches it.
    pub active: bool,
    /// Set if subroutine uniforms can choose it.
    pub subroutine: Option<Subroutine>,
    /// Where it is first declared.
    pub span: Span,
}

/// What makes a function one that subroutine uniforms can choose. A call through such a uniform is an
/// ordinary call of a function that switches on the uniform's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subroutine {
    /// The names of the subroutine types that it has.
    pub types: Vec<String>,
    /// Its index within the stage. In a linked program, every subroutine has one.
    pub index: Option<u32>,
}

/// A statement.
#[derive(Clone, Debug)]
pub enum Stmt {
    /// An expression, run for its effects.
    Expr(ExprId),
    /// The start of a variable's life, with its initial value or else zero. It lives to the end of the
    /// block. The variables of a `switch` body are declared before the `switch`.
    Declare(LocalId, Option<ExprId>),
    /// A nested block.
    Block(BlockId),
    /// `if (condition) accept else reject`
    If {
        /// A `bool`.
        condition: ExprId,
        /// Runs where it is true.
        accept: BlockId,
        /// Runs where it is false.
        reject: Option<BlockId>,
    },
    /// Any loop. The first clause of a `for` is a statement before it.
    Loop {
        /// A `bool`; absent means true.
        condition: Option<ExprId>,
        /// False for `do`, whose first iteration runs without a test.
        test_first: bool,
        /// One iteration.
        body: BlockId,
        /// The third clause of a `for`, run after each iteration and after a `continue`.
        step: Option<ExprId>,
    },
    /// `switch`
    Switch {
        /// An `int` or a `uint`.
        selector: ExprId,
        /// In source order: each falls through to the next.
        cases: Vec<Case>,
    },
    /// Leaves the innermost loop or `switch`.
    Break,
    /// Ends this iteration of the innermost loop.
    Continue,
    /// Leaves the function.
    Return(Option<ExprId>),
    /// Drops the fragment.
    Discard,
}

/// A run of labels in a `switch`, and the statements after them.
#[derive(Clone, Debug)]
pub struct Case {
    /// The bits of each label's value. No value occurs twice in a `switch`.
    pub values: Vec<u32>,
    /// Whether `default` is among the labels.
    pub is_default: bool,
    /// The statements up to the next label.
    pub body: BlockId,
}
