//! The built-in functions other than texture lookups.
//!
//! A new function is one row with its definition in GLSL, which is checked, folded and lowered as a
//! shader's own code is. Only what GLSL cannot express needs a primitive.

use smallvec::SmallVec;

use super::Operation::{Atomic, Counter, Defined, Primitive};
use super::{
    ALWAYS, Availability, COMPUTE, COUNTERS, CounterOp, DESKTOP, FIXED_FUNCTION, GEOMETRY, IMAGES, Operation,
    Overload, TESSELLATION, V120, V130, extension, since,
};
use crate::hir::{AtomicOp, Builtin as B, Numeric, Scalar, Type};
use crate::language::Since;
use crate::syntax::keyword::{Keyword, keyword};
use crate::{Extension, Stages, feature};

const SHADER4: Availability = V130.or(Extension::ExtGpuShader4);
const OF_INTS: Availability = Availability { is_early: true, ..SHADER4 };
const V140: Availability = Availability::since(Since::V140);
const V150: Availability = Availability::since(Since::both(300, 150));
const BIT_CASTS: Availability =
    Availability::since(Since::V330).or(Extension::ArbShaderBitEncoding).or(Extension::ArbGpuShader5);
const PACKING: Availability =
    since(Since::both(300, 400)).or(Extension::ArbShadingLanguagePacking).or(Extension::ArbGpuShader5);
const PACKING_BYTES: Availability = BIT_FIELDS.or(Extension::ArbShadingLanguagePacking);
const PACKING_LATE: Availability = since(Since::both(300, 420)).or(Extension::ArbShadingLanguagePacking);
const BIT_FIELDS: Availability = since(feature::BIT_FIELDS);
const DOUBLES: Availability = since(feature::DOUBLES);
const INTEGER_MIX: Availability =
    since(Since::both(310, 450)).or(Extension::ExtShaderIntegerMix).or(Extension::ArbEs31Compatibility);
const ATOMICS: Availability = since(feature::STORAGE_BLOCKS).or(Extension::ArbComputeShader);
const V460: Availability = since(Since::desktop(460));
const COUNTER_OPS: Availability = extension(Extension::ArbShaderAtomicCounterOps);
const VOTES: Availability = extension(Extension::ArbShaderGroupVote);
const INTERPOLATION: Availability = since(feature::SAMPLE_INTERPOLATION).only_in(Stages::FRAGMENT);
const STREAMS: Availability = since(feature::STREAMS).only_in(Stages::GEOMETRY);
const WORKGROUP: Availability = COMPUTE.only_in(Stages::COMPUTE);
const OF_THREE: Availability = extension(Extension::AmdShaderTrinaryMinmax);
const CONTROLLED: Availability =
    since(Since::desktop(450)).or(Extension::ArbDerivativeControl).only_in(Stages::FRAGMENT);
const DERIVATIVES: Availability =
    Availability::since(Since::both(300, 110)).or(Extension::StandardDerivatives).only_in(Stages::FRAGMENT);

/// A signature is the result and then the parameters, and `|` separates signatures. Besides GLSL's types:
///
/// - `F`, `I`, `U`, `B`: floats, ints, uints or bools, 1 to 4 of them, as many in each;
/// - `f`, `i`, `u`, `b`: the same, but 2 to 4;
/// - `M`: any matrix, with its transpose `T`, its column `C` and its row `R`; `S`: a square matrix;
/// - `&` before a type: `out`.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, Operation, Availability, &str)] = &[
    ("radians", Primitive(B::Radians), ALWAYS, "F F"),
    ("degrees", Primitive(B::Degrees), ALWAYS, "F F"),
    ("sin", Primitive(B::Sin), ALWAYS, "F F"),
    ("cos", Primitive(B::Cos), ALWAYS, "F F"),
    ("tan", Primitive(B::Tan), ALWAYS, "F F"),
    ("asin", Primitive(B::Asin), ALWAYS, "F F"),
    ("acos", Primitive(B::Acos), ALWAYS, "F F"),
    ("atan", Primitive(B::Atan), ALWAYS, "F F"),
    ("atan", Primitive(B::Atan2), ALWAYS, "F F F"),
    ("sinh", Primitive(B::Sinh), V130, "F F"),
    ("cosh", Primitive(B::Cosh), V130, "F F"),
    ("tanh", Primitive(B::Tanh), V130, "F F"),
    ("asinh", Primitive(B::Asinh), V130, "F F"),
    ("acosh", Primitive(B::Acosh), V130, "F F"),
    ("atanh", Primitive(B::Atanh), V130, "F F"),
    ("pow", Primitive(B::Pow), ALWAYS, "F F F"),
    ("exp", Primitive(B::Exp), ALWAYS, "F F"),
    ("log", Primitive(B::Log), ALWAYS, "F F"),
    ("exp2", Primitive(B::Exp2), ALWAYS, "F F"),
    ("log2", Primitive(B::Log2), ALWAYS, "F F"),
    ("sqrt", Primitive(B::Sqrt), ALWAYS, "F F"),
    ("inversesqrt", Primitive(B::InverseSqrt), ALWAYS, "F F"),
    ("abs", Primitive(B::Abs), ALWAYS, "F F"),
    ("abs", Primitive(B::Abs), OF_INTS, "I I"),
    ("sign", Primitive(B::Sign), ALWAYS, "F F"),
    ("sign", Primitive(B::Sign), OF_INTS, "I I"),
    ("floor", Primitive(B::Floor), ALWAYS, "F F"),
    ("trunc", Primitive(B::Trunc), V130, "F F"),
    ("truncate", Primitive(B::Trunc), extension(Extension::ExtGpuShader4), "F F"),
    ("round", Primitive(B::Round), SHADER4, "F F"),
    ("roundEven", Primitive(B::RoundEven), V130, "F F"),
    ("ceil", Primitive(B::Ceil), ALWAYS, "F F"),
    ("fract", Primitive(B::Fract), ALWAYS, "F F"),
    ("mod", Primitive(B::Mod), ALWAYS, "F F F|f f float"),
    ("modf", Primitive(B::Modf), V130, "F F &F"),
    ("min", Primitive(B::Min), ALWAYS, "F F F|f f float"),
    ("min", Primitive(B::Min), OF_INTS, "I I I|i i int"),
    ("min", Primitive(B::Min), SHADER4, "U U U|u u uint"),
    ("max", Primitive(B::Max), ALWAYS, "F F F|f f float"),
    ("max", Primitive(B::Max), OF_INTS, "I I I|i i int"),
    ("max", Primitive(B::Max), SHADER4, "U U U|u u uint"),
    ("clamp", Primitive(B::Clamp), ALWAYS, "F F F F|f f float float"),
    ("clamp", Primitive(B::Clamp), OF_INTS, "I I I I|i i int int"),
    ("clamp", Primitive(B::Clamp), SHADER4, "U U U U|u u uint uint"),
    ("mix", Primitive(B::Mix), ALWAYS, "F F F F|f f f float"),
    ("mix", Primitive(B::Select), V130, "F F F B"),
    ("mix", Primitive(B::Select), INTEGER_MIX, "I I I B|U U U B|B B B B"),
    ("step", Primitive(B::Step), ALWAYS, "F F F|f float f"),
    ("smoothstep", Primitive(B::SmoothStep), ALWAYS, "F F F F|f float float f"),
    ("isnan", Primitive(B::IsNan), V130, "B F"),
    ("isinf", Primitive(B::IsInf), V130, "B F"),
    ("floatBitsToInt", Primitive(B::BitCast), BIT_CASTS, "I F"),
    ("floatBitsToUint", Primitive(B::BitCast), BIT_CASTS, "U F"),
    ("intBitsToFloat", Primitive(B::BitCast), BIT_CASTS, "F I"),
    ("uintBitsToFloat", Primitive(B::BitCast), BIT_CASTS, "F U"),
    ("fma", Primitive(B::Fma), since(feature::SHADER5), "F F F F"),
    ("frexp", Primitive(B::Frexp), BIT_FIELDS, "F F &I"),
    ("ldexp", Primitive(B::Ldexp), BIT_FIELDS, "F F I"),
    ("packSnorm2x16", Primitive(B::PackSnorm2x16), PACKING_LATE, "uint vec2"),
    ("unpackSnorm2x16", Primitive(B::UnpackSnorm2x16), PACKING_LATE, "vec2 uint"),
    ("packUnorm2x16", Primitive(B::PackUnorm2x16), PACKING, "uint vec2"),
    ("unpackUnorm2x16", Primitive(B::UnpackUnorm2x16), PACKING, "vec2 uint"),
    ("packHalf2x16", Primitive(B::PackHalf2x16), PACKING_LATE, "uint vec2"),
    ("unpackHalf2x16", Primitive(B::UnpackHalf2x16), PACKING_LATE, "vec2 uint"),
    ("packSnorm4x8", Primitive(B::PackSnorm4x8), PACKING_BYTES, "uint vec4"),
    ("unpackSnorm4x8", Primitive(B::UnpackSnorm4x8), PACKING_BYTES, "vec4 uint"),
    ("packUnorm4x8", Primitive(B::PackUnorm4x8), PACKING_BYTES, "uint vec4"),
    ("unpackUnorm4x8", Primitive(B::UnpackUnorm4x8), PACKING_BYTES, "vec4 uint"),
    ("length", Primitive(B::Length), ALWAYS, "float F"),
    ("distance", Primitive(B::Distance), ALWAYS, "float F F"),
    ("dot", Primitive(B::Dot), ALWAYS, "float F F"),
    ("cross", Primitive(B::Cross), ALWAYS, "vec3 vec3 vec3"),
    ("normalize", Primitive(B::Normalize), ALWAYS, "F F"),
    ("faceforward", Primitive(B::FaceForward), ALWAYS, "F F F F"),
    ("reflect", Primitive(B::Reflect), ALWAYS, "F F F"),
    ("refract", Primitive(B::Refract), ALWAYS, "F F F float"),
    ("matrixCompMult", Primitive(B::MatrixCompMult), ALWAYS, "M M M"),
    ("outerProduct", Primitive(B::OuterProduct), V120, "M C R"),
    ("transpose", Primitive(B::Transpose), V120, "T M"),
    ("determinant", Primitive(B::Determinant), V150, "float S"),
    ("inverse", Primitive(B::Inverse), V140, "S S"),
    ("lessThan", Primitive(B::LessThan), ALWAYS, "b f f|b i i|b u u"),
    ("lessThanEqual", Primitive(B::LessThanEqual), ALWAYS, "b f f|b i i|b u u"),
    ("greaterThan", Primitive(B::GreaterThan), ALWAYS, "b f f|b i i|b u u"),
    ("greaterThanEqual", Primitive(B::GreaterThanEqual), ALWAYS, "b f f|b i i|b u u"),
    ("equal", Primitive(B::Equal), ALWAYS, "b f f|b i i|b u u|b b b"),
    ("notEqual", Primitive(B::NotEqual), ALWAYS, "b f f|b i i|b u u|b b b"),
    ("any", Primitive(B::Any), ALWAYS, "bool b"),
    ("all", Primitive(B::All), ALWAYS, "bool b"),
    ("not", Primitive(B::Not), ALWAYS, "b b"),
    ("uaddCarry", Primitive(B::UaddCarry), BIT_FIELDS, "U U U &U"),
    ("usubBorrow", Primitive(B::UsubBorrow), BIT_FIELDS, "U U U &U"),
    ("umulExtended", Primitive(B::UmulExtended), BIT_FIELDS, "void U U &U &U"),
    ("imulExtended", Primitive(B::ImulExtended), BIT_FIELDS, "void I I &I &I"),
    ("bitfieldExtract", Primitive(B::BitfieldExtract), BIT_FIELDS, "I I int int|U U int int"),
    ("bitfieldInsert", Primitive(B::BitfieldInsert), BIT_FIELDS, "I I I int int|U U U int int"),
    ("bitfieldReverse", Primitive(B::BitfieldReverse), BIT_FIELDS, "I I|U U"),
    ("bitCount", Primitive(B::BitCount), BIT_FIELDS, "I I|I U"),
    ("findLSB", Primitive(B::FindLsb), BIT_FIELDS, "I I|I U"),
    ("findMSB", Primitive(B::FindMsb), BIT_FIELDS, "I I|I U"),
    ("dFdx", Primitive(B::Dfdx), DERIVATIVES, "F F"),
    ("dFdy", Primitive(B::Dfdy), DERIVATIVES, "F F"),
    ("fwidth", Primitive(B::Fwidth), DERIVATIVES, "F F"),
    ("dFdxFine", Defined("dFdx(x)"), CONTROLLED, "F F"),
    ("dFdxCoarse", Defined("dFdx(x)"), CONTROLLED, "F F"),
    ("dFdyFine", Defined("dFdy(x)"), CONTROLLED, "F F"),
    ("dFdyCoarse", Defined("dFdy(x)"), CONTROLLED, "F F"),
    ("fwidthFine", Defined("fwidth(x)"), CONTROLLED, "F F"),
    ("fwidthCoarse", Defined("fwidth(x)"), CONTROLLED, "F F"),
    ("min3", Defined("min(min(x, y), z)"), OF_THREE, "F F F F|I I I I|U U U U"),
    ("max3", Defined("max(max(x, y), z)"), OF_THREE, "F F F F|I I I I|U U U U"),
    ("mid3", Defined("max(min(x, y), min(max(x, y), z))"), OF_THREE, "F F F F|I I I I|U U U U"),
    ("EmitVertex", Operation::EmitVertex, GEOMETRY, "void"),
    ("EndPrimitive", Operation::EndPrimitive, GEOMETRY, "void"),
    ("EmitStreamVertex", Operation::EmitVertex, STREAMS, "void int"),
    ("EndStreamPrimitive", Operation::EndPrimitive, STREAMS, "void int"),
    ("packDouble2x32", Primitive(B::PackDouble2x32), DOUBLES, "double uvec2"),
    ("unpackDouble2x32", Primitive(B::UnpackDouble2x32), DOUBLES, "uvec2 double"),
    ("interpolateAtCentroid", Operation::Interpolate, INTERPOLATION, "F F"),
    ("interpolateAtSample", Operation::Interpolate, INTERPOLATION, "F F int"),
    ("interpolateAtOffset", Operation::Interpolate, INTERPOLATION, "F F vec2"),
    ("barrier", Operation::Barrier, WORKGROUP, "void"),
    ("barrier", Operation::Barrier, TESSELLATION.only_in(Stages::TESS_CONTROL), "void"),
    ("memoryBarrier", Operation::MemoryBarrier, IMAGES.or(Extension::ArbComputeShader), "void"),
    ("memoryBarrierAtomicCounter", Operation::MemoryBarrier, COMPUTE, "void"),
    ("memoryBarrierBuffer", Operation::MemoryBarrier, COMPUTE, "void"),
    ("memoryBarrierImage", Operation::MemoryBarrier, COMPUTE, "void"),
    ("memoryBarrierShared", Operation::MemoryBarrier, WORKGROUP, "void"),
    ("groupMemoryBarrier", Operation::MemoryBarrier, WORKGROUP, "void"),
    ("atomicAdd", Atomic(AtomicOp::Add), ATOMICS, "int int int|uint uint uint"),
    ("atomicMin", Atomic(AtomicOp::Min), ATOMICS, "int int int|uint uint uint"),
    ("atomicMax", Atomic(AtomicOp::Max), ATOMICS, "int int int|uint uint uint"),
    ("atomicAnd", Atomic(AtomicOp::And), ATOMICS, "int int int|uint uint uint"),
    ("atomicOr", Atomic(AtomicOp::Or), ATOMICS, "int int int|uint uint uint"),
    ("atomicXor", Atomic(AtomicOp::Xor), ATOMICS, "int int int|uint uint uint"),
    ("atomicExchange", Atomic(AtomicOp::Exchange), ATOMICS, "int int int|uint uint uint"),
    ("atomicCompSwap", Atomic(AtomicOp::Exchange), ATOMICS, "int int int int|uint uint uint uint"),
    ("atomicCounter", Counter(CounterOp::Read), COUNTERS, "uint atomic_uint"),
    ("atomicCounterIncrement", Counter(CounterOp::Increment), COUNTERS, "uint atomic_uint"),
    ("atomicCounterDecrement", Counter(CounterOp::Decrement), COUNTERS, "uint atomic_uint"),
    ("atomicCounterAdd", Atomic(AtomicOp::Add), V460, "uint atomic_uint uint"),
    ("atomicCounterMin", Atomic(AtomicOp::Min), V460, "uint atomic_uint uint"),
    ("atomicCounterMax", Atomic(AtomicOp::Max), V460, "uint atomic_uint uint"),
    ("atomicCounterAnd", Atomic(AtomicOp::And), V460, "uint atomic_uint uint"),
    ("atomicCounterOr", Atomic(AtomicOp::Or), V460, "uint atomic_uint uint"),
    ("atomicCounterXor", Atomic(AtomicOp::Xor), V460, "uint atomic_uint uint"),
    ("atomicCounterExchange", Atomic(AtomicOp::Exchange), V460, "uint atomic_uint uint"),
    ("atomicCounterSubtract", Counter(CounterOp::Subtract), V460, "uint atomic_uint uint"),
    ("atomicCounterCompSwap", Atomic(AtomicOp::Exchange), V460, "uint atomic_uint uint uint"),
    ("atomicCounterAddARB", Atomic(AtomicOp::Add), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterMinARB", Atomic(AtomicOp::Min), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterMaxARB", Atomic(AtomicOp::Max), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterAndARB", Atomic(AtomicOp::And), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterOrARB", Atomic(AtomicOp::Or), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterXorARB", Atomic(AtomicOp::Xor), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterExchangeARB", Atomic(AtomicOp::Exchange), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterSubtractARB", Counter(CounterOp::Subtract), COUNTER_OPS, "uint atomic_uint uint"),
    ("atomicCounterCompSwapARB", Atomic(AtomicOp::Exchange), COUNTER_OPS, "uint atomic_uint uint uint"),
    // Each invocation votes alone, so that no result depends on how many lanes the CPU has.
    ("anyInvocation", Defined("x"), V460, "bool bool"),
    ("allInvocations", Defined("x"), V460, "bool bool"),
    ("allInvocationsEqual", Defined("x, true"), V460, "bool bool"),
    ("anyInvocationARB", Defined("x"), VOTES, "bool bool"),
    ("allInvocationsARB", Defined("x"), VOTES, "bool bool"),
    ("allInvocationsEqualARB", Defined("x, true"), VOTES, "bool bool"),
    ("ftransform", Defined("gl_ModelViewProjectionMatrix * gl_Vertex"), FIXED_FUNCTION.only_in(Stages::VERTEX), "vec4"),
    // Later versions of GLSL specify zero for these, and that they are not constant expressions.
    ("noise1", Defined("x, 0.0"), DESKTOP, "float F"),
    ("noise2", Defined("x, vec2(0.0)"), DESKTOP, "vec2 F"),
    ("noise3", Defined("x, vec3(0.0)"), DESKTOP, "vec3 F"),
    ("noise4", Defined("x, vec4(0.0)"), DESKTOP, "vec4 F"),
];

/// The functions whose signatures with floats exist with doubles too.
const OF_DOUBLES: &str = "sqrt inversesqrt abs sign floor trunc round roundEven ceil fract mod modf min max clamp mix \
    step smoothstep isnan isinf fma frexp ldexp length distance dot cross normalize faceforward reflect refract \
    matrixCompMult outerProduct transpose determinant inverse lessThan lessThanEqual greaterThan greaterThanEqual \
    equal notEqual";

/// The name and the text of each function that is defined in GLSL.
pub(crate) fn definitions() -> impl Iterator<Item = (&'static str, &'static str)> {
    FUNCTIONS.iter().filter_map(|row| if let Defined(text) = row.1 { Some((row.0, text)) } else { None })
}

pub(super) fn names() -> impl Iterator<Item = (&'static str, Availability)> {
    FUNCTIONS.iter().map(|&(name, _, availability, _)| (name, availability))
}

pub(super) fn overloads(name: &str) -> Vec<Overload> {
    let mut overloads = Vec::new();
    for &(_, operation, availability, signatures) in FUNCTIONS.iter().filter(|row| row.0 == name) {
        for signature in signatures.split('|') {
            for (columns, rows) in shapes(signature) {
                let mut types =
                    signature.split(' ').map(|word| instance(word.trim_start_matches('&'), columns, rows));
                let result = types.next().unwrap_or(Type::Void);
                let outputs = signature.matches('&').count();
                overloads.push(Overload {
                    result,
                    parameters: types.collect(),
                    outputs,
                    operation,
                    availability,
                });
            }
        }
    }
    if OF_DOUBLES.split_ascii_whitespace().any(|known| known == name) {
        let widened: Vec<_> = overloads.iter().filter_map(with_doubles).collect();
        overloads.extend(widened);
    }
    overloads
}

fn with_doubles(overload: &Overload) -> Option<Overload> {
    let widen = |ty| match ty {
        Type::Numeric(n) if n.scalar == Scalar::Float => Type::Numeric(n.with_scalar(Scalar::Double)),
        _ => ty,
    };
    let parameters: SmallVec<_> = overload.parameters.iter().copied().map(widen).collect();
    (parameters != overload.parameters).then(|| Overload {
        result: widen(overload.result),
        parameters,
        availability: DOUBLES,
        ..*overload
    })
}

/// The columns and rows that the generic types of `signature` can have.
fn shapes(signature: &str) -> impl Iterator<Item = (u8, u8)> {
    let generic = signature.split(' ').find(|word| word.len() == 1);
    let all = (1..=4).flat_map(|columns| (1..=4).map(move |rows| (columns, rows)));
    all.filter(move |&(columns, rows)| match generic {
        None => columns == 1 && rows == 1,
        Some("F" | "I" | "U" | "B") => columns == 1,
        Some("M" | "T") => columns > 1 && rows > 1,
        Some("S") => columns > 1 && rows == columns,
        Some(_) => columns == 1 && rows > 1,
    })
}

fn instance(word: &str, columns: u8, rows: u8) -> Type {
    match word {
        "F" | "f" | "C" => Type::vector(Scalar::Float, rows),
        "I" | "i" => Type::vector(Scalar::Int, rows),
        "U" | "u" => Type::vector(Scalar::Uint, rows),
        "B" | "b" => Type::vector(Scalar::Bool, rows),
        "R" => Type::vector(Scalar::Float, columns),
        "M" | "S" => Type::Numeric(Numeric::matrix(columns, rows)),
        "T" => Type::Numeric(Numeric::matrix(rows, columns)),
        _ if let Some((Keyword::Type(ty), _)) = keyword(word) => ty,
        _ => Type::Void,
    }
}
