//! Turns a segment's primitives into records, and bins them.

use quadrille_kernels::stages::abi::{MAX_LANES, NOT_SET_UP, Record, SPARE_VERTEX, SetupArgs, WindowVertex};
use quadrille_types::{Primitive, ProvokingVertex};

use super::assemble::Marks;
use super::general::General;
use super::{Chunk, Item, Large, TileRect, Worker};
use crate::command::Pipeline;
use crate::resource::grow::Grow;

impl Worker {
    /// `varyings` is the address of the segment's.
    pub(super) fn set_up(&mut self, pipeline: &Pipeline, batch: u32, varyings: u64, chunk: &mut Chunk) {
        let (state, segment) = (&pipeline.primitives, chunk.batches.len());
        chunk.batches.extend((0..state.batches()).map(|viewport| batch - viewport));
        if pipeline.raster_kernel.is_none() {
            return;
        }
        if pipeline.program.linked().flags.cull_distances > 0 {
            self.cull(state.kind.vertices());
        }
        self.binner.select_layer(0);
        match state.kind {
            Primitive::Triangle if !state.has_outlines() => {
                self.set_up_triangles(pipeline, segment, varyings, chunk)
            }
            _ => self.set_up_singly(pipeline, segment, varyings, chunk),
        }
    }

    fn set_up_triangles(&mut self, pipeline: &Pipeline, segment: usize, varyings: u64, chunk: &mut Chunk) {
        let (Chunk { records, large, .. }, state) = (chunk, &pipeline.primitives);
        let (first, last_layer, has_views) = (records.len(), state.last_layer, state.views.is_some());
        if state.provoking == ProvokingVertex::First {
            // The kernel takes the provoking vertex last.
            self.corners
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|corners @ &mut [a, b, c]| *corners = [b, c, a]);
        }
        let hidden = if has_views { self.hide_mixed_viewports() } else { Vec::new() };
        self.run_setup_kernel(pipeline, varyings, records);
        hidden.into_iter().for_each(|(triangle, corners)| self.corners.as_chunks_mut().0[triangle] = corners);

        let (mut general, triangles) =
            (General::new(pipeline, &self.positions, varyings), self.corners.as_chunks::<3>().0);
        for (i, (&tiles, &triangle)) in (first..records.len()).zip(self.tiles.iter().zip(&self.survivors)) {
            let (provoking, mut segment) = (|| triangles[triangle as usize][2], segment);
            if last_layer > 0 {
                self.binner.select_layer(self.positions.layer[provoking() as usize].min(last_layer));
            }
            if has_views {
                segment += general.select_viewport(provoking());
            }
            if tiles == NOT_SET_UP {
                let parts = large.len();
                general.triangle(triangles[triangle as usize], ProvokingVertex::Last, Marks::all(), large);
                records[i] = Large::name(parts..large.len());
                self.binner.add_large(Item::new(i, segment, true), &large[parts..]);
            } else if !has_views {
                self.binner.add(Item::new(i, segment, false), TileRect::from_bytes(tiles));
            } else if let Some(bounds) = general.visible(records[i].bounds.map(|pixel| pixel.map(i32::from)))
            {
                records[i].bounds = bounds;
                self.binner.add(Item::new(i, segment, false), TileRect::of_bounds(bounds));
            }
        }
        if !self.primitive_ids.is_empty() {
            for (record, &triangle) in records[first..].iter_mut().zip(&self.survivors) {
                record.primitive_id = self.primitive_ids[triangle as usize];
            }
        }
    }

    /// Each vertex was projected to the viewport that it names. The kernel must therefore leave alone a triangle
    /// whose vertices disagree, and is shown one that needs clipping. Returns those triangles.
    fn hide_mixed_viewports(&mut self) -> Vec<(usize, [u32; 3])> {
        self.positions.window[SPARE_VERTEX as usize] = WindowVertex::UNKNOWN;
        let triangles = self.corners.as_chunks_mut::<3>().0.iter_mut().enumerate();
        let mixed = triangles.filter(|(_, corners)| {
            let [a, b, c] = corners.map(|vertex| self.positions.viewport[vertex as usize]);
            a != b || b != c
        });
        mixed.map(|(triangle, corners)| (triangle, std::mem::replace(corners, [SPARE_VERTEX; 3]))).collect()
    }

    fn set_up_singly(&mut self, pipeline: &Pipeline, segment: usize, varyings: u64, chunk: &mut Chunk) {
        let (Chunk { records, large, .. }, state) = (chunk, &pipeline.primitives);
        let mut general = General::new(pipeline, &self.positions, varyings);
        let provoking = if state.provoking == ProvokingVertex::First { 0 } else { state.kind.vertices() - 1 };
        for (primitive, corners) in self.corners.chunks_exact(state.kind.vertices()).enumerate() {
            let (parts, marks) = (large.len(), self.marks.get(primitive).copied().unwrap_or(Marks::all()));
            if marks.contains(Marks::STARTS_STIPPLE) {
                general.stipple_counter = 0.0;
            }
            let segment =
                segment + if state.views.is_some() { general.select_viewport(corners[provoking]) } else { 0 };
            let small = match *corners {
                [start, end] => general.line([start, end], large),
                [a, b, c] => {
                    general.triangle([a, b, c], state.provoking, marks, large);
                    None
                }
                _ => general.point(corners[0], large),
            };
            if state.last_layer > 0 {
                self.binner
                    .select_layer(self.positions.layer[corners[provoking] as usize].min(state.last_layer));
            }
            let item = Item::new(records.len(), segment, small.is_none());
            match &small {
                Some(record) => self.binner.add_any(item, TileRect::of_bounds(record.bounds)),
                None if large.len() > parts => self.binner.add_large(item, &large[parts..]),
                None => continue,
            }
            let primitive_id = self.primitive_ids.get(primitive).copied().unwrap_or(0);
            records.add(Record { primitive_id, ..small.unwrap_or_else(|| Large::name(parts..large.len())) });
        }
    }

    /// Appends a record for each triangle that may cover a sample, and fills `survivors` and `tiles`.
    fn run_setup_kernel(&mut self, pipeline: &Pipeline, varyings: u64, records: &mut Vec<Record>) {
        let Some(kernel) = pipeline.setup_kernel.get() else { return };
        let count = self.corners.len() / 3;
        let room = count + MAX_LANES;
        self.corners.resize(3 * room + 1, 0);
        if self.survivors.len() < room {
            self.survivors.resize(room, 0);
            self.tiles.resize(room, NOT_SET_UP);
        }
        records.make_room(room);
        let mut args = SetupArgs {
            state: pipeline.primitives.setup,
            triangles: self.corners.as_ptr().cast(),
            count: count as u32,
            varying_bytes: 4 * pipeline.program.0.varyings.stride() as u32,
            window: self.positions.window.as_ptr(),
            varyings,
            survivors: self.survivors.as_mut_ptr(),
            tiles: self.tiles.as_mut_ptr(),
            records: records.spare_capacity_mut().as_mut_ptr().cast(),
        };
        // SAFETY: each corner is a shaded vertex or 0, and each list has a step's room to spare.
        // The kernel writes every word of a record for each survivor, and returns their count.
        unsafe {
            self.scratch.call(kernel, &mut args);
            records.set_len(records.len() + args.count as usize);
        }
    }
}
