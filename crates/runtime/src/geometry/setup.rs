//! Turns a segment's primitives into records, and bins them.

use bytemuck::Zeroable;
use quadrille_codegen::pipeline::abi::{MAX_LANES, NOT_SET_UP, Record, SetupArgs};
use quadrille_types::Primitive;

use super::general::General;
use super::{Chunk, Item, Large, TileRect, Worker};
use crate::pass::Pipeline;

impl Worker {
    /// `varyings` is the address of the segment's.
    pub(super) fn set_up(&mut self, pipeline: &Pipeline, varyings: u64, chunk: &mut Chunk) {
        if pipeline.raster_kernel.is_none() {
            return;
        }
        let (first, segment) = (chunk.records.len(), chunk.batches.len() - 1);
        if pipeline.primitive == Primitive::Triangle {
            self.run_setup_kernel(pipeline, varyings, &mut chunk.records);
        }
        let general = General { pipeline, positions: &self.positions, varyings };
        let Chunk { records, large, .. } = chunk;
        let id = |primitive: usize| self.primitive_ids.get(primitive).copied().unwrap_or(0);
        if pipeline.primitive == Primitive::Triangle {
            for (i, (&tiles, &triangle)) in (first..records.len()).zip(self.tiles.iter().zip(&self.survivors))
            {
                if tiles != NOT_SET_UP {
                    self.binner.add(Item::new(i, segment, false), TileRect::from_bytes(tiles));
                    continue;
                }
                let parts = large.len();
                general.triangle(self.corners.as_chunks().0[triangle as usize], large);
                records[i] = Large::name(parts..large.len());
                self.binner.add_large(Item::new(i, segment, true), &large[parts..]);
            }
            if !self.primitive_ids.is_empty() {
                records[first..]
                    .iter_mut()
                    .zip(&self.survivors)
                    .for_each(|(record, &i)| record.primitive_id = id(i as usize));
            }
            return;
        }
        for (primitive, corners) in self.corners.chunks_exact(pipeline.primitive.vertices()).enumerate() {
            let (parts, mut record) = (large.len(), Record::zeroed());
            let is_small = match *corners {
                [start, end] => {
                    general.line([start, end], large);
                    false
                }
                _ => general.point(corners[0], &mut record, large),
            };
            let item = Item::new(records.len(), segment, !is_small);
            if is_small {
                self.binner.add_any(item, TileRect::of_bounds(record.bounds));
            } else if large.len() > parts {
                record = Large::name(parts..large.len());
                self.binner.add_large(item, &large[parts..]);
            } else {
                continue;
            }
            records.push(Record { primitive_id: id(primitive), ..record });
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
        records.reserve(room);
        let mut args = SetupArgs {
            state: pipeline.setup,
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
