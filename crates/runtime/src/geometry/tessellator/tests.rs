use std::collections::{BTreeMap, BTreeSet};

use super::*;

const SPACINGS: [Spacing; 3] = [Spacing::Equal, Spacing::FractionalEven, Spacing::FractionalOdd];
const LEVELS: [f32; 13] = [0.3, 1.0, 1.000_001, 1.5, 2.0, 2.7, 3.0, 4.0, 5.2, 8.000_001, 21.9, 63.5, 1e9];

fn layout(domain: Domain, spacing: Spacing) -> Tessellation {
    Tessellation { domain, spacing, winding: Winding::CounterClockwise, point_mode: false }
}

fn pattern(layout: Tessellation, outer: [f32; 4], inner: [f32; 2]) -> Pattern {
    let mut pattern = Pattern::default();
    pattern.make(Subdivision::new(layout, outer, inner).unwrap());
    pattern
}

fn point(pattern: &Pattern, vertex: u32) -> [i64; 2] {
    [&pattern.u, &pattern.v].map(|row| (row[vertex as usize] * ONE as f32) as i64)
}

/// Many mixtures of [`LEVELS`], with all of them alike among them.
fn mixtures() -> impl Iterator<Item = ([f32; 4], [f32; 2])> {
    (0..LEVELS.len().pow(2)).map(|i| {
        let level = |nth: usize| LEVELS[(i + nth * (i / LEVELS.len())) % LEVELS.len()];
        ([2, 3, 4, 5].map(level), [0, 1].map(level))
    })
}

#[test]
fn levels_are_clamped_and_rounded_as_their_spacing_says() {
    let table =
        [(f32::NAN, [1, 2, 1]), (1.0, [1, 2, 1]), (2.0, [2, 2, 3]), (4.1, [5, 6, 5]), (99.0, [64, 64, 63])];
    for (level, expected) in table {
        assert_eq!(SPACINGS.map(|spacing| Edge::new(level, spacing).segments), expected);
    }
}

#[test]
fn an_edge_is_symmetric_and_has_at_most_two_short_segments() {
    for (spacing, level) in SPACINGS.into_iter().flat_map(|spacing| LEVELS.map(|level| (spacing, level))) {
        let at = Edge::new(level, spacing).positions();
        assert!(at.iter().zip(at.iter().rev()).all(|(a, b)| a + b == ONE));
        let lengths: Vec<u32> = at.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let longest = *lengths.iter().max().unwrap();
        let short = lengths.iter().filter(|&&length| length + 2 < longest).count();
        assert!(!lengths.contains(&0), "{spacing:?} {level}");
        assert!(short == 0 || (short == 2 && spacing != Spacing::Equal), "{spacing:?} {level}");
    }
}

#[test]
fn an_outer_level_that_is_not_positive_discards_the_patch_if_its_domain_uses_it() {
    for level in [0.0, -1.0, f32::NAN] {
        let is_kept = |domain| {
            Subdivision::new(layout(domain, Spacing::Equal), [1.0, 1.0, 1.0, level], [level; 2]).is_some()
        };
        assert_eq!([Domain::Isolines, Domain::Triangles, Domain::Quads].map(is_kept), [true, true, false]);
    }
}

#[test]
fn triangles_cover_the_domain_once_and_meet_edge_to_edge() {
    for (domain, halves, sides) in [(Domain::Triangles, 1, 3), (Domain::Quads, 2, 4)] {
        for (spacing, (outer, inner)) in
            mixtures().flat_map(|levels| SPACINGS.map(|spacing| (spacing, levels)))
        {
            let pattern = pattern(layout(domain, spacing), outer, inner);
            let (mut total, mut edges) = (0, BTreeSet::new());
            for &[a, b, c] in pattern.corners.as_chunks().0 {
                let [p, q, r] = [a, b, c].map(|vertex| point(&pattern, vertex));
                let area = (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]);
                // Rounding may turn over a sliver that is one step wide.
                assert!(area > -i64::from(ONE), "{domain:?} {spacing:?} {outer:?} {inner:?}");
                total += area;
                assert!([[a, b], [b, c], [c, a]].into_iter().all(|edge| edges.insert(edge)));
            }
            assert_eq!(total, halves * i64::from(ONE).pow(2));
            let open = edges.iter().filter(|&&[a, b]| !edges.contains(&[b, a])).count() as u32;
            assert_eq!(open, outer[..sides].iter().map(|&level| Edge::new(level, spacing).segments).sum());
        }
    }
}

#[test]
fn the_count_of_primitives_is_known_beforehand() {
    for domain in [Domain::Isolines, Domain::Triangles, Domain::Quads] {
        for (spacing, (outer, inner)) in
            mixtures().flat_map(|levels| SPACINGS.map(|spacing| (spacing, levels)))
        {
            for point_mode in [false, true] {
                let layout = Tessellation { point_mode, ..layout(domain, spacing) };
                let each = if point_mode { 1 } else { 3 - u32::from(domain == Domain::Isolines) };
                let count = Subdivision::new(layout, outer, inner).unwrap().primitives();
                assert_eq!(pattern(layout, outer, inner).corners.len() as u32, each * count);
            }
        }
    }
}

#[test]
fn each_outer_level_cuts_the_edge_that_the_specification_names() {
    let on_edges = |domain, edge: &dyn Fn([i64; 2]) -> [bool; 4]| {
        let pattern = pattern(layout(domain, Spacing::Equal), [2.0, 3.0, 4.0, 5.0], [7.0, 9.0]);
        let points: Vec<_> =
            (0..pattern.u.len() as u32).map(|vertex| edge(point(&pattern, vertex))).collect();
        [0, 1, 2, 3].map(|side| points.iter().filter(|on| on[side]).count())
    };
    let one = i64::from(ONE);
    assert_eq!(on_edges(Domain::Triangles, &|[u, v]| [u == 0, v == 0, u + v == one, false]), [3, 4, 5, 0]);
    assert_eq!(on_edges(Domain::Quads, &|[u, v]| [u == 0, v == 0, u == one, v == one]), [3, 4, 5, 6]);
}

#[test]
fn isolines_leave_out_the_last_line() {
    let pattern = pattern(layout(Domain::Isolines, Spacing::FractionalOdd), [3.5, 3.0, 0.0, 0.0], [0.0; 2]);
    let mut lines = BTreeMap::new();
    pattern.v.iter().for_each(|&v| *lines.entry((v * 100.0) as u32).or_insert(0) += 1);
    assert_eq!(Vec::from_iter(lines), [(0, 4), (25, 4), (50, 4), (75, 4)]);
}

#[test]
fn an_inner_level_of_one_with_odd_spacing_makes_no_interior() {
    let pattern = pattern(layout(Domain::Quads, Spacing::FractionalOdd), [5.0; 4], [1.0; 2]);
    assert!(pattern.u.iter().zip(&pattern.v).all(|(u, v)| [u, v].iter().any(|at| [0.0, 1.0].contains(at))));
}
