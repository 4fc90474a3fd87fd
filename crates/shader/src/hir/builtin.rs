//! The built-in functions and variables that the typed tree names.

/// A built-in function other than a texture function.
///
/// In a function that works on each component, every argument has the same number of components: the
/// scalars in `clamp(v, 0.0, 1.0)`, `step(0.5, v)` or `bitfieldExtract(v, 1, 2)` are under a `Splat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `radians`
    Radians,
    /// `degrees`
    Degrees,
    /// `sin`
    Sin,
    /// `cos`
    Cos,
    /// `tan`
    Tan,
    /// `asin`
    Asin,
    /// `acos`
    Acos,
    /// `atan(y_over_x)`
    Atan,
    /// `atan(y, x)`
    Atan2,
    /// `sinh`
    Sinh,
    /// `cosh`
    Cosh,
    /// `tanh`
    Tanh,
    /// `asinh`
    Asinh,
    /// `acosh`
    Acosh,
    /// `atanh`
    Atanh,
    /// `pow`
    Pow,
    /// `exp`
    Exp,
    /// `log`
    Log,
    /// `exp2`
    Exp2,
    /// `log2`
    Log2,
    /// `sqrt`
    Sqrt,
    /// `inversesqrt`
    InverseSqrt,
    /// `abs`
    Abs,
    /// `sign`
    Sign,
    /// `floor`
    Floor,
    /// `trunc`
    Trunc,
    /// `round`
    Round,
    /// `roundEven`
    RoundEven,
    /// `ceil`
    Ceil,
    /// `fract`
    Fract,
    /// `mod`
    Mod,
    /// `modf(x, out whole)`
    Modf,
    /// `min`
    Min,
    /// `max`
    Max,
    /// `clamp`
    Clamp,
    /// `mix` with a float weight.
    Mix,
    /// `mix(x, y, a)` with a boolean `a`: `y` where it is true.
    Select,
    /// `step`
    Step,
    /// `smoothstep`
    SmoothStep,
    /// `isnan`
    IsNan,
    /// `isinf`
    IsInf,
    /// `floatBitsToInt` and its three relatives: the same bits in the type of the result.
    BitCast,
    /// `fma`
    Fma,
    /// `frexp(x, out exponent)`
    Frexp,
    /// `ldexp`
    Ldexp,
    /// `packSnorm2x16`
    PackSnorm2x16,
    /// `unpackSnorm2x16`
    UnpackSnorm2x16,
    /// `packUnorm2x16`
    PackUnorm2x16,
    /// `unpackUnorm2x16`
    UnpackUnorm2x16,
    /// `packHalf2x16`
    PackHalf2x16,
    /// `unpackHalf2x16`
    UnpackHalf2x16,
    /// `packSnorm4x8`
    PackSnorm4x8,
    /// `unpackSnorm4x8`
    UnpackSnorm4x8,
    /// `packUnorm4x8`
    PackUnorm4x8,
    /// `unpackUnorm4x8`
    UnpackUnorm4x8,
    /// `packDouble2x32`
    PackDouble2x32,
    /// `unpackDouble2x32`
    UnpackDouble2x32,
    /// `length`
    Length,
    /// `distance`
    Distance,
    /// `dot`
    Dot,
    /// `cross`
    Cross,
    /// `normalize`
    Normalize,
    /// `faceforward`
    FaceForward,
    /// `reflect`
    Reflect,
    /// `refract(i, n, eta)`, where `eta` stays a scalar.
    Refract,
    /// `matrixCompMult`
    MatrixCompMult,
    /// `outerProduct`
    OuterProduct,
    /// `transpose`
    Transpose,
    /// `determinant`
    Determinant,
    /// `inverse`
    Inverse,
    /// `lessThan`
    LessThan,
    /// `lessThanEqual`
    LessThanEqual,
    /// `greaterThan`
    GreaterThan,
    /// `greaterThanEqual`
    GreaterThanEqual,
    /// `equal`
    Equal,
    /// `notEqual`
    NotEqual,
    /// `any`
    Any,
    /// `all`
    All,
    /// `not`
    Not,
    /// `uaddCarry(x, y, out carry)`
    UaddCarry,
    /// `usubBorrow(x, y, out borrow)`
    UsubBorrow,
    /// `umulExtended(x, y, out msb, out lsb)`
    UmulExtended,
    /// `imulExtended(x, y, out msb, out lsb)`
    ImulExtended,
    /// `bitfieldExtract`
    BitfieldExtract,
    /// `bitfieldInsert`
    BitfieldInsert,
    /// `bitfieldReverse`
    BitfieldReverse,
    /// `bitCount`
    BitCount,
    /// `findLSB`
    FindLsb,
    /// `findMSB`
    FindMsb,
    /// `dFdx`
    Dfdx,
    /// `dFdy`
    Dfdy,
    /// `fwidth`
    Fwidth,
}

/// A built-in variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BuiltinVariable {
    /// `gl_Position`
    Position,
    /// `gl_PointSize`
    PointSize,
    /// `gl_ClipDistance`, an array of floats: read by a fragment shader, and written by the others.
    ClipDistance,
    /// `gl_ClipVertex`
    ClipVertex,
    /// `gl_Layer`, which the last stage before the rasteriser writes and a fragment shader reads.
    Layer,
    /// `gl_VertexID`
    VertexId,
    /// `gl_InstanceID`
    InstanceId,
    /// `gl_FragCoord`
    FragCoord,
    /// `gl_FrontFacing`
    FrontFacing,
    /// `gl_PointCoord`
    PointCoord,
    /// `gl_PrimitiveID` of a fragment or tessellation shader, or `gl_PrimitiveIDIn`: the number of the
    /// primitive within its draw and instance.
    PrimitiveId,
    /// `gl_PrimitiveID` of a geometry shader, which the fragment shader gets in place of that number.
    PrimitiveIdOut,
    /// `gl_FragColor`
    FragColor,
    /// `gl_FragData`, an array of `vec4`: element `i` goes to location `i`.
    FragData,
    /// `gl_FragDepth` or `gl_FragDepthEXT`
    FragDepth,
    /// `gl_DepthRange`, a struct of three floats: `near`, `far` and `diff`.
    DepthRange,
    /// `gl_CullDistance`, an array of floats like `gl_ClipDistance`.
    CullDistance,
    /// `gl_ViewportIndex`, written and read as `gl_Layer` is.
    ViewportIndex,
    /// `gl_BaseVertex`
    BaseVertex,
    /// `gl_BaseInstance`
    BaseInstance,
    /// `gl_DrawID`
    DrawId,
    /// `gl_InvocationID` of a tessellation control or geometry shader.
    InvocationId,
    /// `gl_PatchVerticesIn`
    PatchVerticesIn,
    /// `gl_TessCoord`
    TessCoord,
    /// `gl_TessLevelOuter`, four floats that the control shader writes and the evaluation shader reads.
    TessLevelOuter,
    /// `gl_TessLevelInner`, two such floats.
    TessLevelInner,
    /// `gl_SampleID`
    SampleId,
    /// `gl_SamplePosition`
    SamplePosition,
    /// `gl_SampleMaskIn`, an array of one `int`.
    SampleMaskIn,
    /// `gl_SampleMask`, an array of one `int`.
    SampleMask,
    /// `gl_NumSamples`
    NumSamples,
    /// `gl_HelperInvocation`
    HelperInvocation,
    /// `gl_NumWorkGroups`
    NumWorkGroups,
    /// `gl_WorkGroupID`
    WorkGroupId,
    /// `gl_LocalInvocationID`
    LocalInvocationId,
    /// `gl_GlobalInvocationID`
    GlobalInvocationId,
    /// `gl_LocalInvocationIndex`
    LocalInvocationIndex,
}
