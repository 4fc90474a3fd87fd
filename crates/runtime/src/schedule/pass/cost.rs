//! Rough times of jobs. They decide only the order of tiles, which of them share a job, and whether workers
//! are worth waking.

use quadrille_kernels::lower::Cost;
use quadrille_shader::Stage;

use crate::command::{Command, Pass};
use crate::geometry::{Chunk, Slice};
use crate::schedule::jobs::Nanos;

/// The nanoseconds for one operation in one lane.
const OPERATION: f32 = 0.015;
/// The operations in a texture lookup.
const LOOKUP: f32 = 40.0;
/// The iterations that a loop is taken to have.
const ITERATIONS: f32 = 32.0;

/// The nanoseconds that a primitive takes in each stage, and a pixel, beside their shaders.
const SET_UP: f32 = 8.0;
const RASTERISE: f32 = 15.0;
const PIXEL: f32 = 0.1;
/// The nanoseconds to open a tile, and to start a draw.
const BIN: f32 = 150.0;
const SLICE: f32 = 60.0;

/// The pixels that a primitive is taken to have in a tile.
const SMALL_PRIMITIVE: f32 = 40.0;
const LARGE_PRIMITIVE: f32 = 1500.0;

fn invocation(shader: Cost) -> f32 {
    let operations = shader.operations as f32 + LOOKUP * shader.lookups as f32;
    OPERATION * operations * if shader.has_loops { ITERATIONS } else { 1.0 }
}

pub(super) fn of_geometry(pass: &Pass, slices: &[Slice]) -> Nanos {
    // Draws that share a job are mostly alike.
    let shader = match slices.first().map(|slice| &pass.commands[slice.command]) {
        Some(Command::Draw(draw)) => {
            let costs = &pass.pipeline_of(draw.batch).program.0.costs;
            invocation(costs[if draw.patches.is_some() { Stage::TessEvaluation } else { Stage::Vertex }])
                + invocation(costs[Stage::Geometry])
                + SET_UP * (draw.weight - 1) as f32
        }
        _ => 0.0,
    };
    let primitives: usize = slices.iter().map(Slice::len).sum();
    (primitives as f32 * (SET_UP + shader) + slices.len() as f32 * SLICE) as Nanos
}

/// What a chunk adds to each tile that it touches.
#[derive(Default)]
pub(crate) struct ChunkCost {
    fixed: f32,
    item: f32,
}

impl ChunkCost {
    pub fn new(pass: &Pass, chunk: &Chunk) -> ChunkCost {
        let shader = |&batch: &u32| {
            let pipeline = pass.pipeline_of(batch);
            pipeline
                .fragment_kernels
                .as_ref()
                .map_or(0.0, |_| invocation(pipeline.program.0.costs[Stage::Fragment]))
        };
        let ends = chunk.batches.first().into_iter().chain(chunk.batches.last());
        let pixel = PIXEL * pass.framebuffer.samples() as f32 + ends.map(shader).fold(0.0, f32::max);
        let large_share = (chunk.large.len() as f32 / chunk.records.len().max(1) as f32).min(1.0);
        ChunkCost {
            fixed: BIN + chunk.bins.broad.len() as f32 * LARGE_PRIMITIVE * pixel,
            item: RASTERISE + pixel * (SMALL_PRIMITIVE + large_share * LARGE_PRIMITIVE),
        }
    }

    pub fn of_bin(&self, items: usize) -> Nanos {
        // No estimate needs to tell a second from an hour, and sums must not overflow.
        (self.fixed + self.item * items as f32).min(1e9) as Nanos
    }
}
