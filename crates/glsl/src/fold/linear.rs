//! Folding of the functions of whole vectors and matrices.

use smallvec::{SmallVec, smallvec};

use super::{Operand, Words, bits};
use crate::hir::{Builtin, Numeric};

/// The matrix with `entry(column, row)`.
pub(super) fn matrix(ty: Numeric, entry: impl Fn(usize, usize) -> f32) -> Words {
    let rows = usize::from(ty.rows);
    (0..ty.components() as usize).map(|index| bits(entry(index / rows, index % rows))).collect()
}

fn entry(matrix: Operand, column: usize, row: usize) -> f32 {
    matrix.float(column * usize::from(matrix.ty.rows) + row)
}

pub(super) fn resize(from: Operand, to: Numeric) -> Words {
    matrix(to, |column, row| match column < from.ty.columns.into() && row < from.ty.rows.into() {
        true => entry(from, column, row),
        false => f32::from(column == row),
    })
}

pub(super) fn product(mut left: Operand, right: Operand) -> Words {
    if left.ty.is_vector() {
        left.ty = Numeric::matrix(left.ty.rows, 1);
    }
    matrix(Numeric::matrix(right.ty.columns, left.ty.rows), |column, row| {
        (0..left.ty.columns.into()).map(|k| entry(left, k, row) * entry(right, column, k)).sum()
    })
}

fn dot(a: Operand, b: Operand) -> f64 {
    (0..a.words.len()).map(|index| f64::from(a.float(index)) * f64::from(b.float(index))).sum()
}

/// The determinant of what is left of a square matrix when only `columns` and `rows` are kept.
fn minor(matrix: Operand, columns: &[usize], rows: &[usize]) -> f64 {
    let Some((&column, others)) = columns.split_first() else { return 1.0 };
    let term = |(position, &row): (usize, &usize)| {
        let sign = if position % 2 == 0 { 1.0 } else { -1.0 };
        sign * f64::from(entry(matrix, column, row)) * minor(matrix, others, &without(rows, row))
    };
    rows.iter().enumerate().map(term).sum()
}

fn without(indices: &[usize], dropped: usize) -> SmallVec<[usize; 4]> {
    indices.iter().copied().filter(|&index| index != dropped).collect()
}

pub(super) fn call(function: Builtin, arguments: &[Operand], ty: Numeric) -> Option<Words> {
    let a = arguments[0];
    let at = |argument: usize, index: usize| f64::from(arguments[argument].float(index));
    let vector = |component: &dyn Fn(usize) -> f64| matrix(ty, |_, index| component(index) as f32);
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
        Builtin::OuterProduct => matrix(ty, |column, row| a.float(row) * arguments[1].float(column)),
        Builtin::Transpose => matrix(ty, |column, row| entry(a, row, column)),
        Builtin::Determinant => vector(&|_| minor(a, all, all)),
        Builtin::Inverse => matrix(ty, |column, row| {
            let sign = if (column + row) % 2 == 0 { 1.0 } else { -1.0 };
            (sign * minor(a, &without(all, row), &without(all, column)) / minor(a, all, all)) as f32
        }),
        Builtin::Any => smallvec![a.words.contains(&1).into()],
        Builtin::All => smallvec![(!a.words.contains(&0)).into()],
        _ => return None,
    })
}
