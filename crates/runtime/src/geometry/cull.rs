//! Cull distances: a primitive is dropped if one of them is negative at all of its vertices.

use super::Worker;

impl Worker {
    /// Each of the segment's primitives has so many `corners`.
    pub(super) fn cull(&mut self, corners: usize) {
        let mut kept = 0;
        for primitive in 0..self.corners.len() / corners {
            let own = primitive * corners..(primitive + 1) * corners;
            let negative =
                self.corners[own.clone()].iter().map(|&vertex| self.positions.culled[vertex as usize]);
            if negative.fold(u32::MAX, |at_all, here| at_all & here) != 0 {
                continue;
            }
            self.corners.copy_within(own, kept * corners);
            if !self.marks.is_empty() {
                self.marks[kept] = self.marks[primitive];
            }
            if !self.primitive_ids.is_empty() {
                self.primitive_ids[kept] = self.primitive_ids[primitive];
            }
            kept += 1;
        }
        self.corners.truncate(kept * corners);
    }
}
