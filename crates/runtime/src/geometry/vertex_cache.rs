//! Finds the vertices that a slice's corners name, so that each is fetched and shaded once.

use std::ops::Range;

use crate::resource::grow::Grow;
use bytemuck::cast;
use quadrille_kernels::stages::abi::MAX_VERTICES;
use wide::i32x4;

const TABLE_BITS: u32 = 15;
const _: () = assert!(MAX_VERTICES < 1 << TABLE_BITS);

/// The numbers of the vertices to shade.
#[derive(Clone, Copy)]
pub(super) enum Vertices<'a> {
    Run { first: u32, count: usize },
    List(&'a [u32]),
}

impl<'a> Vertices<'a> {
    pub fn len(self) -> usize {
        match self {
            Vertices::Run { count, .. } => count,
            Vertices::List(list) => list.len(),
        }
    }

    pub fn part(self, range: Range<usize>) -> Vertices<'a> {
        match self {
            Vertices::Run { first, .. } => {
                Vertices::Run { first: first + range.start as u32, count: range.len() }
            }
            Vertices::List(list) => Vertices::List(&list[range]),
        }
    }

    pub fn get(self, i: usize) -> u32 {
        match self {
            Vertices::Run { first, .. } => first + i as u32,
            Vertices::List(list) => list[i],
        }
    }
}

#[derive(Default)]
pub(super) struct VertexCache {
    list: Vec<u32>,
    /// Where in `list` a vertex with these low bits was last put. An entry counts only if the list
    /// agrees, so the table is never cleared; a collision costs a vertex shaded twice.
    table: Vec<u16>,
}

impl VertexCache {
    /// Replaces each of `corners` with `base` plus its vertex's position in the result. A run of no
    /// more than `longest_run` vertices is taken whole, without looking for gaps.
    pub fn renumber(&mut self, corners: &mut [u32], base: u32, longest_run: usize) -> Vertices<'_> {
        let (low, high) = extremes(corners);
        if ((high - low) as usize) < longest_run {
            let shift = base.wrapping_sub(low);
            corners.iter_mut().for_each(|corner| *corner = corner.wrapping_add(shift));
            return Vertices::Run { first: low, count: (high - low) as usize + 1 };
        }
        const MASK: usize = (1 << TABLE_BITS) - 1;
        self.table.set_length(MASK + 1, 0);
        self.list.set_length(MASK + 1, 0);
        let (table, list) = (&mut self.table[..=MASK], &mut self.list[..=MASK]);
        let mut count = 0;
        for corner in corners {
            let entry = &mut table[*corner as usize & MASK];
            let known = (usize::from(*entry) < count) & (list[usize::from(*entry) & MASK] == *corner);
            *entry = std::hint::select_unpredictable(known, *entry, count as u16);
            list[count & MASK] = *corner;
            count += usize::from(!known);
            *corner = base + u32::from(*entry);
        }
        Vertices::List(&self.list[..count])
    }
}

/// The least and the greatest of numbers, of which there is at least one.
fn extremes(numbers: &[u32]) -> (u32, u32) {
    // Flipping the top bit makes the signed comparison, which SSE2 has, the right one.
    let flip = i32x4::splat(i32::MIN);
    let (twelves, rest) = numbers.as_chunks::<12>();
    let first = [i32x4::splat(numbers[0] as i32) ^ flip; 3];
    let (low, high) = twelves.iter().fold((first, first), |(low, high), &twelve| {
        let next = cast::<_, [i32x4; 3]>(twelve).map(|four| four ^ flip);
        ([0, 1, 2].map(|i| low[i].min(next[i])), [0, 1, 2].map(|i| high[i].max(next[i])))
    });
    let low: [u32; 4] = cast(low[0].min(low[1]).min(low[2]) ^ flip);
    let high: [u32; 4] = cast(high[0].max(high[1]).max(high[2]) ^ flip);
    (
        low.iter().chain(rest).fold(u32::MAX, |a, &b| a.min(b)),
        high.iter().chain(rest).fold(0, |a, &b| a.max(b)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corners_still_name_their_vertices_and_each_is_listed_once() {
        let mut vertex_cache = VertexCache::default();
        for (spread, longest_run) in [(1, 0), (1, 100), (977, 100), (0x0800_0001, 100)] {
            let original: Vec<u32> = (0..100u32).map(|i| (i * 7 % 31) * spread + 5).collect();
            let mut corners = original.clone();
            let vertices = vertex_cache.renumber(&mut corners, 9, longest_run);
            assert_eq!(vertices.len(), 31);
            assert!(corners.iter().map(|&corner| vertices.get(corner as usize - 9)).eq(original));
        }
    }
}
