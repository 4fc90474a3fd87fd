//! Folding of the functions of whole vectors and matrices.

use smallvec::{SmallVec, smallvec};

use super::{Operand, Words, bits, double, words_of};
use crate::hir::{Builtin, Numeric, Scalar};

/// The matrix with `entry(column, row)`.
pub(super) fn matrix(ty: Numeric, entry: impl Fn(usize, usize) -> f64) -> Words {
    let rows = usize::from(ty.rows);
    words_of(ty, |index| match entry(index / rows, index % rows) {
        value if ty.scalar == Scalar::Double => double::bits(value),
        value => bits(value as f32).into(),
    })
}

fn entry(matrix: Operand, column: usize, row: usize) -> f64 {
    matrix.real(column * usize::from(matrix.ty.rows) + row)
}

pub(super) fn resize(from: Operand, to: Numeric) -> Words {
    matrix(to, |column, row| match column < from.ty.columns.into() && row < from.ty.rows.into() {
        true => entry(from, column, row),
        false => f64::from(column == row),
    })
}

pub(super) fn product(mut left: Operand, right: Operand) -> Words {
    if left.ty.is_vector() {
        left.ty = Numeric { columns: left.ty.rows, rows: 1, ..left.ty };
    }
    let round = |value: f64| if left.ty.scalar == Scalar::Double { value } else { f64::from(value as f32) };
    matrix(Numeric { columns: right.ty.columns, ..left.ty }, |column, row| {
        let terms = (0..left.ty.columns.into()).map(|k| round(entry(left, k, row) * entry(right, column, k)));
        terms.fold(-0.0, |sum, term| round(sum + term))
    })
}

fn dot(a: Operand, b: Operand) -> f64 {
    (0..a.ty.components() as usize).map(|index| a.real(index) * b.real(index)).sum()
}

/// The determinant of what is left of a square matrix when only `columns` and `rows` are kept.
fn minor(matrix: Operand, columns: &[usize], rows: &[usize]) -> f64 {
    let Some((&column, others)) = columns.split_first() else { return 1.0 };
    let term = |(position, &row): (usize, &usize)| {
        let sign = if position % 2 == 0 { 1.0 } else { -1.0 };
        sign * entry(matrix, column, row) * minor(matrix, others, &without(rows, row))
    };
    rows.iter().enumerate().map(term).sum()
}

fn without(indices: &[usize], dropped: usize) -> SmallVec<[usize; 4]> {
    indices.iter().copied().filter(|&index| index != dropped).collect()
}

pub(super) fn call(function: Builtin, arguments: &[Operand], ty: Numeric) -> Option<Words> {
    let a = arguments[0];
    let at = |argument: usize, index: usize| arguments[argument].real(index);
    let vector = |component: &dyn Fn(usize) -> f64| matrix(ty, |_, index| component(index));
    let all = &[0, 1, 2, 3][..a.ty.rows.into()];
    Some(match function {
        Builtin::Length => vector(&|_| dot(a, a).sqrt()),
        Builtin::Distance => vector(&|_| {
            all.iter().map(|&i| (at(0, i) - at(1, i)) * (at(0, i) - at(1, i))).sum::<f64>().sqrt()
        }),
        Builtin::Dot => vector(&|_| dot(a, arguments[1])),
        Builtin::Cross => {
            vector(&|i| at(0, (i + 1) % 3) * at(1, (i + 2) % 3) - at(0, (i + 2) % 3) * at(1, (i + 1) % 3))
        }
        Builtin::Normalize => vector(&|i| at(0, i) / dot(a, a).sqrt()),
        Builtin::FaceForward => {
            vector(&|i| if dot(arguments[2], arguments[1]) < 0.0 { at(0, i) } else { -at(0, i) })
        }
        Builtin::Reflect => vector(&|i| at(0, i) - 2.0 * dot(a, arguments[1]) * at(1, i)),
        Builtin::Refract => {
            let (cosine, eta) = (dot(a, arguments[1]), at(2, 0));
            let k = 1.0 - eta * eta * (1.0 - cosine * cosine);
            vector(&|i| if k < 0.0 { 0.0 } else { eta * at(0, i) - (eta * cosine + k.sqrt()) * at(1, i) })
        }
        Builtin::OuterProduct => matrix(ty, |column, row| at(0, row) * at(1, column)),
        Builtin::Transpose => matrix(ty, |column, row| entry(a, row, column)),
        Builtin::Determinant => vector(&|_| minor(a, all, all)),
        Builtin::Inverse => matrix(ty, |column, row| {
            let sign = if (column + row) % 2 == 0 { 1.0 } else { -1.0 };
            sign * minor(a, &without(all, row), &without(all, column)) / minor(a, all, all)
        }),
        Builtin::Any => smallvec![a.words.contains(&1).into()],
        Builtin::All => smallvec![(!a.words.contains(&0)).into()],
        _ => return None,
    })
}
