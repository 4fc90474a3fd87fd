//! The instructions, and the one result that each has for every input.

/// The result of an instruction: its position in [`Function::insts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a value holds, in each lane if it is varying.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    F32,
    /// A double. It takes the float operations, selections and phis, and is otherwise made from two words
    /// and taken apart into them.
    F64,
    /// 32 bits: signed, unsigned, two 16-bit halves or four bytes, as the operation says.
    I32,
    /// One truth value, or a mask if varying.
    Bool,
    /// An address; always uniform.
    Ptr,
    /// The type of stores and of control flow.
    Void,
}

/// A kernel: `extern "C" fn(args: *const u8, scratch: *mut u8)`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    /// The lanes of a varying value: a power of two from the back end's register width to 64.
    pub lanes: u32,
    /// In the order of execution. An operand comes before its use, but for [`Op::LoopPhi`]'s `next`.
    pub insts: Vec<Inst>,
    /// The bytes that [`Op::Scratch`] points to.
    pub scratch_bytes: u32,
    /// Constant tables, which [`Op::Data`] points to.
    pub data: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inst {
    pub op: Op,
    pub ty: Type,
}

/// A uniform address. Memory operations need no alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Value,
    pub offset: i32,
}

/// Whether a load may be shared, hoisted or repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memory {
    /// Nothing writes it while the kernel runs, and it is readable wherever its operands are known.
    Fixed,
    /// The load keeps its order with every store.
    Changing,
}

/// The size of an [`Op::StoreNarrow`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte = 1,
    Half = 2,
}

/// The size of the texels of an [`Op::Footprint`], and its results for `a, b` in row `y` and `c, d`
/// in the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Texels {
    /// One result: `a`, of four bytes.
    Word,
    /// Two results: `a | b << 16` and `c | d << 16`.
    Bytes,
    /// Two results, as for `Bytes`, from texels of 16 bits.
    Halves,
    /// Four results: `a`, `b`, `c` and `d`.
    Words,
    /// Four results: the low halves of `a` and `b`, their high halves, then those of `c` and `d`.
    SplitWords,
}

impl Texels {
    pub fn bytes(self) -> u32 {
        match self {
            Texels::Bytes => 1,
            Texels::Halves => 2,
            Texels::Word | Texels::Words | Texels::SplitWords => 4,
        }
    }

    pub fn results(self) -> u8 {
        match self {
            Texels::Word => 1,
            Texels::Bytes | Texels::Halves => 2,
            Texels::Words | Texels::SplitWords => 4,
        }
    }
}

/// A value is varying if its operation says so or any operand is; a uniform operand of a varying
/// operation stands for the same value in each lane.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The bits of an F32 or I32, or 0 or 1 for a Bool.
    Const(u32),
    /// Varying: the bits of each lane.
    ConstLanes(Box<[u32]>),
    /// The kernel's first parameter.
    Args,
    /// The kernel's second parameter: aligned to 64 bytes, with unknown contents.
    Scratch,
    /// The address of [`Function::data`], aligned to 64 bytes.
    Data,

    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    Compare(Compare, Value, Value),
    /// `a * b + c`, rounded once.
    Fma(Value, Value, Value),
    /// `if condition { a } else { b }`, lane by lane, for any type.
    Select(Value, Value, Value),
    /// Byte `i` of the result is byte `pattern[i]` of the same lane, or zero for 4 and above.
    ShuffleBytes(Value, [u8; 4]),
    /// Four signed integers, each clamped to 0..=255, as the bytes of one lane, the first lowest.
    PackBytes([Value; 4]),

    /// Varying: lane `i` of each quad is lane `pattern[i]` of the eight in that quad of the operands.
    /// F32 or I32.
    ShuffleQuads(Value, Value, [u8; 4]),
    /// Varying: the lanes in equal runs, of at least 16 or all, each filled with one uniform value.
    /// F32 or I32.
    Join(Box<[Value]>),
    /// Uniform: one lane of an F32 or I32.
    Extract(Value, u8),
    /// Uniform: whether any lane of a mask is set.
    Any(Value),
    /// Uniform I32: bit `i` is lane `first + i` of a mask, for 16 lanes or as many as there are.
    MaskBits {
        mask: Value,
        first: u8,
    },

    /// Uniform: one F32, I32 or Ptr.
    Load(Address, Memory),
    /// Stores one uniform F32, I32 or Ptr.
    Store(Address, Value),
    /// Varying F32 or I32: the lanes in equal runs (quads, sixteens, or all), each from the
    /// consecutive words at its own address.
    LoadRuns(Box<[Address]>, Memory),
    /// The inverse of [`Op::LoadRuns`], one run after another; runs may share an address. Words of
    /// lanes outside the mask keep their contents, though they may be read and written back.
    StoreRuns {
        runs: Box<[Address]>,
        value: Value,
        mask: Option<Value>,
    },
    /// Stores the lanes in the mask side by side. The words after them, up to one for each lane
    /// of the function, may be overwritten with anything.
    StoreCompressed {
        address: Address,
        value: Value,
        mask: Value,
    },
    /// In every lane, loads `words` (1, 2 or 4) consecutive words from the address plus that
    /// lane's offset in bytes, which is below 2^31. The result is the first word, F32 or I32, and
    /// [`Op::Word`] gives the others. Uniform if the offset is.
    Gather {
        address: Address,
        offsets: Value,
        words: u8,
        memory: Memory,
    },
    /// Varying I32s: the 2x2 texels at each lane's position, `x | y << 16`, in an image with a
    /// `pitch` in texels; `x`, `y` and `pitch` are below 2^15. The memory is fixed, and
    /// readable for 8 rows and 16 texels on every side of each position.
    Footprint {
        address: Address,
        /// Uniform: `1 | pitch << 16`, whose [`Binary::Dot16`] with a position counts texels.
        steps: Value,
        position: Value,
        texels: Texels,
    },
    /// 1 to 4 F32s or I32s from tables of 16 words in fixed memory: result `k` is at the address plus
    /// `64 * k + 4 * index`, where `index` is below 16. With `per_quad`, every lane uses the index in the
    /// first lane of its quad.
    Table {
        address: Address,
        index: Value,
        words: u8,
        per_quad: bool,
    },
    /// A further result, from 1 up, of the instruction that it directly follows (other `Word`s
    /// of that instruction aside).
    Word(Value, u8),
    /// Stores each lane in the mask at the address plus its offset in bytes, lowest lane first.
    Scatter {
        address: Address,
        offsets: Value,
        value: Value,
        mask: Value,
    },

    /// Stores the low bits of a uniform I32.
    StoreNarrow(Address, Value, Width),
    /// Uniform I32: adds a uniform I32 to the word at an address that is a multiple of four, and gives the
    /// word that was there. No other thread comes between, and it is also a [`Op::Fence`].
    AtomicAdd(Address, Value),
    /// As [`Op::AtomicAdd`], but stores the value.
    Exchange(Address, Value),
    /// As [`Op::Exchange`], but stores the value only if the word is the expected one.
    CompareExchange {
        address: Address,
        expected: Value,
        value: Value,
    },
    /// Other threads see the loads and stores before it happen before those after it.
    Fence,

    /// Opens a conditional on a uniform Bool; [`Op::Else`] and [`Op::EndIf`] always follow.
    /// Values made in a branch are seen outside it only through [`Op::Phi`].
    If(Value),
    Else,
    EndIf,
    /// Directly after [`Op::EndIf`] or another `Phi`: the value from the branch that ran.
    Phi {
        then: Value,
        otherwise: Value,
    },
    /// Opens a loop, which has exactly one [`Op::While`] outside any nested construct.
    Loop,
    /// Directly after [`Op::Loop`] or another `LoopPhi`: `first` in the first iteration, and then the value
    /// that `next` had at the end of the previous one. All the phis of a loop change at once.
    LoopPhi {
        first: Value,
        next: Value,
    },
    /// Leaves the loop unless the uniform Bool holds. The loop's values before this point stay
    /// visible after the loop.
    While(Value),
    EndLoop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Flips the sign bit.
    FNeg,
    /// Clears the sign bit.
    FAbs,
    Sqrt,
    Floor,
    Ceil,
    Trunc,
    RoundEven,
    /// Towards zero; `i32::MIN` for NaN and for what does not fit.
    FloatToInt,
    /// To the nearest, ties to even; `i32::MIN` for NaN and for what does not fit.
    RoundToInt,
    /// From a signed integer.
    IntToFloat,
    /// From an unsigned integer.
    UintToFloat,
    /// From the half in the low 16 bits; the others are ignored.
    HalfToFloat,
    /// To the nearest half, ties to even, in the low 16 bits; positive infinity for NaN.
    FloatToHalf,
    /// Between F32 and I32. The bits of a computed NaN differ between CPUs: whoever can let a
    /// user see them makes them canonical first.
    Bitcast,
    FloatToDouble,
    /// To the nearest, ties to even.
    DoubleToFloat,
    /// The low and the high word of an F64. As with `Bitcast`, those of a computed NaN may be any NaN's.
    LowWord,
    HighWord,
    /// Of an I32 or a Bool.
    Not,
    /// Of a uniform I32; 32 for zero.
    TrailingZeros,
    /// Of a uniform I32.
    CountOnes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    FAdd,
    FSub,
    FMul,
    FDiv,
    /// `if a < b { a } else { b }`: `b` if either is NaN.
    FMin,
    /// `if a > b { a } else { b }`: `b` if either is NaN.
    FMax,
    /// Integer arithmetic wraps.
    IAdd,
    ISub,
    IMul,
    SMin,
    SMax,
    UMin,
    UMax,
    /// `And`, `Or` and `Xor` take two I32s or two Bools.
    And,
    Or,
    Xor,
    /// Shifts use the low five bits of the count.
    Shl,
    UShr,
    SShr,
    /// The `16` operations work on each half of a lane by itself, and wrap.
    Add16,
    Sub16,
    Mul16,
    /// Unsigned `(a * b) >> 16`.
    MulHigh16,
    /// Signed `(a * b + 0x4000) >> 15`.
    MulRound16,
    /// Shifts both halves by a constant count below 16.
    Shl16,
    UShr16,
    /// The I32 sum of the signed products of the low halves and of the high halves.
    Dot16,
    /// The F64 with this low and this high word.
    JoinWords,
    /// A Ptr plus a uniform, unsigned count of bytes.
    PtrAdd,
}

/// Float comparisons are false for NaN, but for `FNe`, which is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    FEq,
    FNe,
    FLt,
    FLe,
    IEq,
    INe,
    SLt,
    SLe,
    ULt,
    ULe,
}
