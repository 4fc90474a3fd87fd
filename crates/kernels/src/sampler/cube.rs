//! From a direction to a face of a cube: "Cube Map Texture Selection" in OpenGL ES 3.0.

use quadrille_ir::{Bool, F32, I32};

/// Which component of a direction is the longest.
#[derive(Clone, Copy)]
struct Major<'b> {
    is_z: Bool<'b>,
    /// Unless it is z.
    is_y: Bool<'b>,
}

impl<'b> Major<'b> {
    fn of(direction: [F32<'b>; 3]) -> Self {
        let [x, y, z] = direction.map(F32::abs);
        Major { is_z: z.ge(x.max(y)), is_y: y.ge(x) }
    }

    fn pick(self, [x, y, z]: [F32<'b>; 3]) -> F32<'b> {
        self.is_z.select(z, self.is_y.select(y, x))
    }
}

/// The face, and the coordinates within it.
pub(super) fn project(direction: [F32<'_>; 3]) -> (I32<'_>, [F32<'_>; 2]) {
    let [x, y, z] = direction;
    let major = Major::of(direction);
    let length = major.pick(direction);
    // Dividing by the signed length flips what the table flips on the negative faces.
    let signed = 0.5 / length;
    let unsigned = signed.abs();
    let s = major.pick([-z, x, x]).mul_add(major.pick([signed, unsigned, signed]), 0.5);
    let t = major.pick([-y, z, -y]).mul_add(major.pick([unsigned, signed, unsigned]), 0.5);
    let positive: I32 = major.is_z.select(4, major.is_y.select::<I32>(2, 0));
    let face = length.lt(0.0).select(positive + 1, positive);
    (face, [s.clamp(0.0, 1.0), t.clamp(0.0, 1.0)])
}

/// How a small change of direction moves the point on its face, where the face's side is 1. The
/// component along the face's normal is zero.
pub(super) fn slope<'b>(direction: [F32<'b>; 3], change: [F32<'b>; 3]) -> [F32<'b>; 3] {
    let major = Major::of(direction);
    let inverse = 0.5 / major.pick(direction);
    let growth = major.pick(change) * (inverse * -2.0);
    [0, 1, 2].map(|i| direction[i].mul_add(growth, change[i]) * inverse)
}

/// The inverse of [`project`], for coordinates from -1 to 1 on a face that lies `length` from the centre.
pub(super) fn direction<'b>(face: I32<'b>, [s, t]: [F32<'b>; 2], length: F32<'b>) -> [F32<'b>; 3] {
    let major = Major { is_z: face.gt(3), is_y: face.gt(1) };
    let signed = |value: F32<'b>| (face & 1).eq(0).select(value, -value);
    [
        major.pick([signed(length), s, signed(s)]),
        major.pick([-t, signed(length), -t]),
        major.pick([signed(-s), signed(t), signed(length)]),
    ]
}
