//! The built-in functions other than texture lookups.

use super::{ALWAYS, Availability, DESKTOP, Operation, Overload, V120, V130, V400};
use crate::hir::{Builtin as B, Numeric, Scalar, Type};
use crate::language::Since;
use crate::syntax::keyword::numeric_type;
use crate::{Extension, Stage};

const V140: Availability = Availability::since(Since::V140);
const V150: Availability = Availability::since(Since::both(300, 150));
const V330: Availability = Availability::since(Since::V330);
const PACKING: Availability = Availability::since(Since::both(300, 400));
const ES300: Availability = Availability::since(Since::es(300));
const DERIVATIVES: Availability =
    Availability::since(Since::both(300, 110)).or(Extension::StandardDerivatives).only_in(Stage::Fragment);

/// A signature is the result and then the parameters, and `|` separates signatures. Besides GLSL's types:
///
/// - `F`, `I`, `U`, `B`: floats, ints, uints or bools, 1 to 4 of them, as many in each;
/// - `f`, `i`, `u`, `b`: the same, but 2 to 4;
/// - `M`: any matrix, with its transpose `T`, its column `C` and its row `R`; `S`: a square matrix;
/// - `&` before a type: `out`.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, B, Availability, &str)] = &[
    ("radians", B::Radians, ALWAYS, "F F"),
    ("degrees", B::Degrees, ALWAYS, "F F"),
    ("sin", B::Sin, ALWAYS, "F F"),
    ("cos", B::Cos, ALWAYS, "F F"),
    ("tan", B::Tan, ALWAYS, "F F"),
    ("asin", B::Asin, ALWAYS, "F F"),
    ("acos", B::Acos, ALWAYS, "F F"),
    ("atan", B::Atan, ALWAYS, "F F"),
    ("atan", B::Atan2, ALWAYS, "F F F"),
    ("sinh", B::Sinh, V130, "F F"),
    ("cosh", B::Cosh, V130, "F F"),
    ("tanh", B::Tanh, V130, "F F"),
    ("asinh", B::Asinh, V130, "F F"),
    ("acosh", B::Acosh, V130, "F F"),
    ("atanh", B::Atanh, V130, "F F"),
    ("pow", B::Pow, ALWAYS, "F F F"),
    ("exp", B::Exp, ALWAYS, "F F"),
    ("log", B::Log, ALWAYS, "F F"),
    ("exp2", B::Exp2, ALWAYS, "F F"),
    ("log2", B::Log2, ALWAYS, "F F"),
    ("sqrt", B::Sqrt, ALWAYS, "F F"),
    ("inversesqrt", B::InverseSqrt, ALWAYS, "F F"),
    ("abs", B::Abs, ALWAYS, "F F"),
    ("abs", B::Abs, V130, "I I"),
    ("sign", B::Sign, ALWAYS, "F F"),
    ("sign", B::Sign, V130, "I I"),
    ("floor", B::Floor, ALWAYS, "F F"),
    ("trunc", B::Trunc, V130, "F F"),
    ("round", B::Round, V130, "F F"),
    ("roundEven", B::RoundEven, V130, "F F"),
    ("ceil", B::Ceil, ALWAYS, "F F"),
    ("fract", B::Fract, ALWAYS, "F F"),
    ("mod", B::Mod, ALWAYS, "F F F|f f float"),
    ("modf", B::Modf, V130, "F F &F"),
    ("min", B::Min, ALWAYS, "F F F|f f float"),
    ("min", B::Min, V130, "I I I|i i int|U U U|u u uint"),
    ("max", B::Max, ALWAYS, "F F F|f f float"),
    ("max", B::Max, V130, "I I I|i i int|U U U|u u uint"),
    ("clamp", B::Clamp, ALWAYS, "F F F F|f f float float"),
    ("clamp", B::Clamp, V130, "I I I I|i i int int|U U U U|u u uint uint"),
    ("mix", B::Mix, ALWAYS, "F F F F|f f f float"),
    ("mix", B::Select, V130, "F F F B"),
    ("step", B::Step, ALWAYS, "F F F|f float f"),
    ("smoothstep", B::SmoothStep, ALWAYS, "F F F F|f float float f"),
    ("isnan", B::IsNan, V130, "B F"),
    ("isinf", B::IsInf, V130, "B F"),
    ("floatBitsToInt", B::BitCast, V330, "I F"),
    ("floatBitsToUint", B::BitCast, V330, "U F"),
    ("intBitsToFloat", B::BitCast, V330, "F I"),
    ("uintBitsToFloat", B::BitCast, V330, "F U"),
    ("fma", B::Fma, V400, "F F F F"),
    ("frexp", B::Frexp, V400, "F F &I"),
    ("ldexp", B::Ldexp, V400, "F F I"),
    ("packSnorm2x16", B::PackSnorm2x16, ES300, "uint vec2"),
    ("unpackSnorm2x16", B::UnpackSnorm2x16, ES300, "vec2 uint"),
    ("packUnorm2x16", B::PackUnorm2x16, PACKING, "uint vec2"),
    ("unpackUnorm2x16", B::UnpackUnorm2x16, PACKING, "vec2 uint"),
    ("packHalf2x16", B::PackHalf2x16, ES300, "uint vec2"),
    ("unpackHalf2x16", B::UnpackHalf2x16, ES300, "vec2 uint"),
    ("packSnorm4x8", B::PackSnorm4x8, V400, "uint vec4"),
    ("unpackSnorm4x8", B::UnpackSnorm4x8, V400, "vec4 uint"),
    ("packUnorm4x8", B::PackUnorm4x8, V400, "uint vec4"),
    ("unpackUnorm4x8", B::UnpackUnorm4x8, V400, "vec4 uint"),
    ("length", B::Length, ALWAYS, "float F"),
    ("distance", B::Distance, ALWAYS, "float F F"),
    ("dot", B::Dot, ALWAYS, "float F F"),
    ("cross", B::Cross, ALWAYS, "vec3 vec3 vec3"),
    ("normalize", B::Normalize, ALWAYS, "F F"),
    ("faceforward", B::FaceForward, ALWAYS, "F F F F"),
    ("reflect", B::Reflect, ALWAYS, "F F F"),
    ("refract", B::Refract, ALWAYS, "F F F float"),
    ("matrixCompMult", B::MatrixCompMult, ALWAYS, "M M M"),
    ("outerProduct", B::OuterProduct, V120, "M C R"),
    ("transpose", B::Transpose, V120, "T M"),
    ("determinant", B::Determinant, V150, "float S"),
    ("inverse", B::Inverse, V140, "S S"),
    ("lessThan", B::LessThan, ALWAYS, "b f f|b i i|b u u"),
    ("lessThanEqual", B::LessThanEqual, ALWAYS, "b f f|b i i|b u u"),
    ("greaterThan", B::GreaterThan, ALWAYS, "b f f|b i i|b u u"),
    ("greaterThanEqual", B::GreaterThanEqual, ALWAYS, "b f f|b i i|b u u"),
    ("equal", B::Equal, ALWAYS, "b f f|b i i|b u u|b b b"),
    ("notEqual", B::NotEqual, ALWAYS, "b f f|b i i|b u u|b b b"),
    ("any", B::Any, ALWAYS, "bool b"),
    ("all", B::All, ALWAYS, "bool b"),
    ("not", B::Not, ALWAYS, "b b"),
    ("uaddCarry", B::UaddCarry, V400, "U U U &U"),
    ("usubBorrow", B::UsubBorrow, V400, "U U U &U"),
    ("umulExtended", B::UmulExtended, V400, "void U U &U &U"),
    ("imulExtended", B::ImulExtended, V400, "void I I &I &I"),
    ("bitfieldExtract", B::BitfieldExtract, V400, "I I int int|U U int int"),
    ("bitfieldInsert", B::BitfieldInsert, V400, "I I I int int|U U U int int"),
    ("bitfieldReverse", B::BitfieldReverse, V400, "I I|U U"),
    ("bitCount", B::BitCount, V400, "I I|I U"),
    ("findLSB", B::FindLsb, V400, "I I|I U"),
    ("findMSB", B::FindMsb, V400, "I I|I U"),
    ("dFdx", B::Dfdx, DERIVATIVES, "F F"),
    ("dFdy", B::Dfdy, DERIVATIVES, "F F"),
    ("fwidth", B::Fwidth, DERIVATIVES, "F F"),
];

const NOISES: [(&str, &str); 4] =
    [("noise1", "float F"), ("noise2", "vec2 F"), ("noise3", "vec3 F"), ("noise4", "vec4 F")];

fn rows() -> impl Iterator<Item = (&'static str, Operation, Availability, &'static str)> {
    let plain = FUNCTIONS
        .iter()
        .map(|&(name, op, availability, text)| (name, Operation::Plain(op), availability, text));
    plain.chain(NOISES.into_iter().map(|(name, text)| (name, Operation::Noise, DESKTOP, text)))
}

pub(super) fn names() -> impl Iterator<Item = (&'static str, Availability)> {
    rows().map(|(name, _, availability, _)| (name, availability))
}

pub(super) fn overloads(name: &str) -> Vec<Overload> {
    let mut overloads = Vec::new();
    for (_, operation, availability, signatures) in rows().filter(|row| row.0 == name) {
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
    overloads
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
        _ => numeric_type(word).map_or(Type::Void, |(numeric, _)| Type::Numeric(numeric)),
    }
}
