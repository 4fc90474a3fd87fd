//! Snapshots of the uniforms and uniform blocks that a stage reads.

use quadrille_kernels::lower::Control;
use quadrille_kernels::stages::abi::ShaderArgs;
use quadrille_shader::Stage;

use super::{Pass, Pipeline};
use crate::program::Reads;
use crate::resource::grow::Grow;
use crate::{BufferRange, Dispatch, Draw};

/// A shader may load four words where it needs fewer.
const SPARE_WORDS: usize = 4;

/// Stands before the copy of a block, and names the bytes that it is known to equal, to spare comparing them.
type Origin = [u32; 8];

/// Offsets into [`Pass::words`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Uniforms {
    /// Of the first word that the stage reads.
    words: u32,
    /// Of a table of the offsets of the blocks that it reads.
    blocks: u32,
}

/// The default block's words, and the buffers of the other blocks.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    uniforms: &'a [u32],
    blocks: &'a [Option<BufferRange>],
}

impl<'a> From<&Draw<'a>> for Values<'a> {
    fn from(draw: &Draw<'a>) -> Self {
        Values { uniforms: draw.uniforms, blocks: draw.blocks }
    }
}

/// Adds to `arena` what differs from `previous`, a snapshot for the same `reads`.
pub(super) fn snapshot(
    arena: &mut Vec<u32>,
    reads: &Reads,
    values: Values<'_>,
    previous: Option<Uniforms>,
) -> Uniforms {
    let range = reads.range();
    let unchanged = |&start: &u32| {
        let kept = &arena[start as usize..];
        reads
            .words
            .iter()
            .all(|at| values.uniforms.get(at.clone()) == Some(&kept[at.start - range.start..][..at.len()]))
    };
    let words = previous.map(|previous| previous.words).filter(unchanged).unwrap_or_else(|| {
        let given = values.uniforms.get(range.start..).unwrap_or_default();
        append(arena, bytemuck::cast_slice(&given[..given.len().min(range.len())]), range.len() * 4)
    });
    let blocks =
        if reads.blocks.is_empty() { 0 } else { blocks(arena, reads, values, previous.map(|p| p.blocks)) };
    Uniforms { words, blocks }
}

fn blocks(arena: &mut Vec<u32>, reads: &Reads, values: Values<'_>, previous: Option<u32>) -> u32 {
    let end = arena.len();
    arena.set_length(end + reads.blocks.len(), 0);
    for (entry, &(index, size)) in reads.blocks.iter().enumerate() {
        let range = values.blocks.get(index).and_then(Option::as_ref);
        let memory = range.map(|BufferRange { buffer, bytes }| (buffer.read(), bytes));
        let given =
            memory.as_ref().and_then(|(memory, bytes)| memory.get(bytes.start..bytes.end.min(memory.len())));
        let given = given.map_or(&[][..], |given| &given[..given.len().min(size)]);
        let [version, writes] = range.map_or([0; 2], |range| range.buffer.stamp());
        let origin: Origin =
            bytemuck::cast([version, writes, given.as_ptr().addr() as u64, given.len() as u64]);
        let unchanged = |&start: &u32| {
            let (before, kept) = arena.split_at(start as usize);
            before.ends_with(&origin) || bytemuck::cast_slice::<u32, u8>(kept)[..size] == *given
        };
        let start =
            previous.map(|table| arena[table as usize + entry]).filter(unchanged).unwrap_or_else(|| {
                arena.add_all(origin);
                append(arena, given, size)
            });
        arena[start as usize - origin.len()..start as usize].copy_from_slice(&origin);
        arena[end + entry] = start;
    }
    match previous {
        Some(table) if arena.len() == end + reads.blocks.len() => {
            arena.truncate(end);
            table
        }
        _ => end as u32,
    }
}

/// Appends `given`, and zeros up to `size` bytes.
fn append(arena: &mut Vec<u32>, given: &[u8], size: usize) -> u32 {
    let start = arena.len();
    let (words, rest) = given.as_chunks();
    arena.add_all(words.iter().map(|&word| u32::from_ne_bytes(word)));
    arena.set_length(start + size.div_ceil(4) + SPARE_WORDS, 0);
    bytemuck::cast_slice_mut(&mut arena[start + words.len()..])[..rest.len()].copy_from_slice(rest);
    start as u32
}

/// The address of each uniform block, by index.
#[derive(Default)]
pub(crate) struct BlockTable(Vec<usize>);

impl Pass {
    /// The result is good for as long as the pass, `table` and `control` are left alone.
    pub fn shader_args(
        &self,
        pipeline: &Pipeline,
        reads: &Reads,
        uniforms: Uniforms,
        table: &mut BlockTable,
        control: &Control,
    ) -> ShaderArgs {
        let (uniforms, blocks) = self.addresses(reads, uniforms, table);
        ShaderArgs {
            uniforms,
            blocks,
            textures: self.descriptors[pipeline.descriptors..].as_ptr(),
            storage: self.storage.descriptors[pipeline.storage..].as_ptr(),
            control,
            loop_budget: pipeline.loop_budget,
            depth_range: pipeline.depth_range,
        }
    }

    /// As [`Pass::shader_args`], for a pass that is empty and takes the snapshots of a dispatch.
    pub fn snapshot_dispatch(
        &mut self,
        &Dispatch { program, uniforms, blocks, textures, storage, .. }: &Dispatch<'_>,
        table: &mut BlockTable,
        control: &Control,
        loop_budget: u32,
    ) -> ShaderArgs {
        let reads = &program.0.reads[Stage::Compute];
        let uniforms = snapshot(&mut self.words, reads, Values { uniforms, blocks }, None);
        self.describe_textures(program.linked(), textures);
        self.describe_storage(program.linked(), storage);
        let (uniforms, blocks) = self.addresses(reads, uniforms, table);
        ShaderArgs {
            uniforms,
            blocks,
            textures: self.descriptors.as_ptr(),
            storage: self.storage.descriptors.as_ptr(),
            control,
            loop_budget,
            depth_range: [0.0, 1.0],
        }
    }

    /// Of the default block, and of `table`, which gets those of the other blocks.
    fn addresses(
        &self,
        reads: &Reads,
        uniforms: Uniforms,
        table: &mut BlockTable,
    ) -> (*const u32, *const *const u32) {
        let address = |offset: u32| self.words[offset as usize..].as_ptr();
        table.0.resize(reads.blocks.last().map_or(0, |&(index, _)| index + 1), 0);
        for (entry, &(index, _)) in reads.blocks.iter().enumerate() {
            table.0[index] = address(self.words[uniforms.blocks as usize + entry]).expose_provenance();
        }
        (address(uniforms.words).wrapping_sub(reads.range().start), table.0.as_ptr().cast())
    }
}
