//! Cuts polygons into triangles.

use crate::matrix::{Vector, cross, dot, subtract};

/// Clipping ears takes cubic time at worst, so a concave polygon with more corners becomes a fan.
pub const MAX_CONCAVE_CORNERS: usize = 256;

/// Points away from the front of a polygon, and is twice its area long.
pub fn area_normal(points: &[Vector]) -> Vector {
    points.windows(2).fold([0.0; 3], |sum, edge| {
        let part = cross(subtract(edge[0], points[0]), subtract(edge[1], points[0]));
        std::array::from_fn(|i| sum[i] + part[i])
    })
}

/// Whether a polygon is too large to be cut properly, and a fan would cover more than it does.
pub fn is_cut_wrongly(points: &[Vector]) -> bool {
    let folds_back =
        |normal| points.windows(2).any(|edge| dot(area_normal(&[points[0], edge[0], edge[1]]), normal) < 0.0);
    points.len() > MAX_CONCAVE_CORNERS && folds_back(area_normal(points))
}

/// The indices of triangles that cover a polygon, which may be concave, and face as it does.
pub fn triangulate(points: &[Vector]) -> Vec<[usize; 3]> {
    let normal = area_normal(points);
    let turn = |[a, b, c]: [usize; 3]| {
        dot(cross(subtract(points[b], points[a]), subtract(points[c], points[a])), normal)
    };
    let corner = |ring: &[usize], at: usize| [0, 1, 2].map(|step| ring[(at + step) % ring.len()]);
    let is_ear = |ring: &[usize], [a, b, c]: [usize; 3]| {
        let is_corner = |other: usize| [a, b, c].iter().any(|&own| points[own] == points[other]);
        let is_inside = |other: usize| {
            [[a, b, other], [b, c, other], [c, a, other]].into_iter().all(|it| turn(it) >= 0.0)
        };
        turn([a, b, c]) > 0.0 && !ring.iter().any(|&other| !is_corner(other) && is_inside(other))
    };

    let mut ring: Vec<usize> = (0..points.len()).collect();
    let mut triangles = Vec::new();
    if ring.len() <= MAX_CONCAVE_CORNERS && (0..ring.len()).any(|at| turn(corner(&ring, at)) < 0.0) {
        while ring.len() > 3
            && let Some(at) = (0..ring.len()).find(|&at| is_ear(&ring, corner(&ring, at)))
        {
            triangles.push(corner(&ring, at));
            ring.remove((at + 1) % ring.len());
        }
    }
    triangles.extend(ring.windows(2).skip(1).map(|edge| [ring[0], edge[0], edge[1]]));
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concave_polygon_is_covered_once_from_whichever_corner_it_starts() {
        let mut letter_u = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]]
            .map(|[x, y]| [x.into(), y.into(), 0.0]);
        for _ in 0..letter_u.len() {
            letter_u.rotate_left(1);
            let areas =
                triangulate(&letter_u).into_iter().map(|it| area_normal(&it.map(|i| letter_u[i]))[2] / 2.0);
            assert_eq!(areas.map(f64::abs).sum::<f64>(), 7.0);
        }
    }
}
