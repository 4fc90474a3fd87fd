//! Dispatches of any shape that reach inside and outside their buffers, against a scalar reference.

use quadrille_runtime::{BufferRange, Dispatch, Queue};

use super::choices::{Choices, mix};
use super::engine::{Engine, uniforms};

const SIZES: [[u32; 3]; 12] = [
    [64, 1, 1],
    [1, 1, 1],
    [3, 1, 1],
    [100, 1, 1],
    [2, 2, 1],
    [4, 12, 1],
    [8, 8, 1],
    [16, 3, 1],
    [10, 7, 1],
    [5, 3, 2],
    [4, 2, 8],
    [32, 2, 3],
];

/// The members of an element, how GLSL names its words, where std430 puts those, and the words of the whole.
type Element = (&'static str, &'static [&'static str], &'static [usize], usize);

const ELEMENTS: [Element; 6] = [
    ("uint a;", &["a"], &[0], 1),
    ("uvec2 a;", &["a.x", "a.y"], &[0, 1], 2),
    ("uvec3 a;", &["a.x", "a.y", "a.z"], &[0, 1, 2], 4),
    ("uvec4 a, b;", &["a.x", "a.y", "a.z", "a.w", "b.x", "b.y", "b.z", "b.w"], &[0, 1, 2, 3, 4, 5, 6, 7], 8),
    ("uint a; uvec2 b;", &["a", "b.x", "b.y"], &[0, 2, 3], 4),
    ("uint a[3];", &["a[0]", "a[1]", "a[2]"], &[0, 1, 2], 3),
];

/// An invocation's place in the whole grid, row by row, and the shader's uniform `p`.
type Index = (&'static str, fn(u32, u32) -> u32);

/// The first five never give two invocations one element.
const INDICES: [Index; 9] = [
    ("id", |id, _| id),
    ("id + p - 9u", |id, p| (id + p).wrapping_sub(9)),
    ("2u * id + 1u", |id, _| 2 * id + 1),
    ("40u * p - id", |id, p| (40 * p).wrapping_sub(id)),
    ("id ^ p", |id, p| id ^ p),
    ("min(id + 3u, 20u * p)", |id, p| (id + 3).min(20 * p)),
    ("id / 8u", |id, _| id / 8),
    ("fold(id, p) >> 22", |id, p| mix(id, p) >> 22),
    ("p", |_, p| p),
];

/// Code with barriers, and how often it passes each value on to a neighbour, by workgroup and by `p`.
type Exchange = (&'static str, fn(u32, u32) -> u32);

const EXCHANGES: [Exchange; 7] = [
    ("", |_, _| 0),
    ("h = pass(h);", |_, _| 1),
    ("for (uint i = 0u; i < p % 4u; i++) h = pass(h);", |_, p| p % 4),
    ("for (uint i = 0u; ; i++) { h = pass(h); if (i == group % 3u) break; }", |group, _| group % 3 + 1),
    ("if (group % 2u == 0u) h = pass(pass(h)); else if (p > 7u) h = pass(h);", |group, p| {
        if group % 2 == 0 { 2 } else { u32::from(p > 7) }
    }),
    (
        "if (me == 0u) left = group % 3u; barrier();
        while (left > 0u) { h = pass(h); if (me == 0u) left--; barrier(); }",
        |group, _| group % 3,
    ),
    // Each invocation has its own count and its own array, though all come to the same.
    (
        "uint kept[6]; kept[me % 6u] = h; atomicAdd(left, 1u); barrier();
        for (uint i = me; i < me + left / COUNT * 2u; i++) kept[me % 6u] = pass(kept[me % 6u]);
        h = kept[me % 6u];",
        |_, _| 2,
    ),
];

fn source(
    [x, y, z]: [u32; 3],
    (members, words, ..): Element,
    [from, to]: [Index; 2],
    exchange: Exchange,
) -> String {
    let each = |line: fn(&str) -> String| words.iter().map(|word| line(word)).collect::<String>();
    format!(
        "layout(local_size_x = {x}, local_size_y = {y}, local_size_z = {z}) in;
        const uint COUNT = {x}u * {y}u * {z}u;
        struct Element {{ {members} }};
        layout(std430, binding = 0) buffer Source {{ Element source[]; }};
        layout(std430, binding = 1) buffer Target {{ Element target[]; }};
        layout(std430, binding = 2) buffer Totals {{ uint sum; uint greatest[]; }};
        uniform uint p; shared uint ring[COUNT], left;
        uint fold(uint h, uint word) {{ h = (h ^ word) * 0x9e3779b1u; return h ^ h >> 15; }}
        uint pass(uint h) {{
            ring[gl_LocalInvocationIndex] = h;
            barrier();
            h = fold(h, ring[(gl_LocalInvocationIndex + 5u) % COUNT]);
            barrier();
            return h;
        }}
        void main() {{
            uvec3 at = gl_GlobalInvocationID, grid = gl_NumWorkGroups * gl_WorkGroupSize;
            uint id = at.x + grid.x * (at.y + grid.y * at.z), me = gl_LocalInvocationIndex;
            uint group = gl_WorkGroupID.x + gl_WorkGroupID.y + gl_WorkGroupID.z, h = uint(source.length());
            Element e = source[{}];
            {}
            {}
            atomicAdd(sum, h);
            atomicMax(greatest[h & 7u], h);
            if (p % 3u == 0u && (h & 48u) == 0u) return;
            {}
            target[{}] = e;
        }}",
        from.0,
        each(|word| format!("h = fold(h, e.{word});")),
        exchange.0,
        each(|word| format!("e.{word} = h++;")),
        to.0,
    )
}

/// Each place in a box, row by row.
fn places([x, y, z]: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    (0..x * y * z).map(move |index| [index % x, index / x % y, index / x / y])
}

/// Returns how many invocations ran.
pub fn check(choices: &mut Choices<'_>) -> u64 {
    let (engine, size, element) = (Engine::pick(choices), choices.pick(&SIZES), choices.pick(&ELEMENTS));
    let ([from, to], exchange) =
        ([&INDICES[..], &INDICES[..5]].map(|all| choices.pick(all)), choices.pick(&EXCHANGES));
    let (p, workgroups) = (choices.below(20), [37, 3, 2].map(|most| 1 + choices.below(most)));
    let (grid, (_, _, words, stride)) = ([0, 1, 2].map(|axis| size[axis] * workgroups[axis]), element);
    let count = grid.iter().product::<u32>() as usize;
    let mut length = || stride * choices.pick(&[count, 2 * count + 2, count - 1, count / 2, 1, 0]);
    let lengths = [length(), length(), choices.pick(&[9, 5, 1])];
    let before: [Vec<u32>; 3] = lengths.map(|length| choices.noise().take(length).collect());

    let [input, mut target, mut totals] = before.clone();
    for group in places(workgroups) {
        let id = |local: [u32; 3]| {
            let [x, y, z] = [0, 1, 2].map(|axis| group[axis] * size[axis] + local[axis]);
            x + grid[0] * (y + grid[1] * z)
        };
        let hash = |id| {
            let word = |word| input.get(from.1(id, p) as usize * stride + word).copied().unwrap_or(0);
            words.iter().map(word).fold((input.len() / stride) as u32, mix)
        };
        let mut hashes: Vec<_> = places(size).map(id).map(hash).collect();
        for _ in 0..exchange.1(group.iter().sum(), p) {
            hashes = (0..hashes.len()).map(|me| mix(hashes[me], hashes[(me + 5) % hashes.len()])).collect();
        }
        for (id, h) in places(size).map(id).zip(hashes) {
            totals[0] = totals[0].wrapping_add(h);
            totals.get_mut(1 + h as usize % 8).into_iter().for_each(|greatest| *greatest = h.max(*greatest));
            let element = target.chunks_mut(stride).nth(to.1(id, p) as usize);
            if let Some(element) = element.filter(|_| p % 3 != 0 || h & 48 != 0) {
                words.iter().zip(0..).for_each(|(&word, index)| element[word] = h.wrapping_add(index));
            }
        }
    }

    let (source, queue) = (source(size, element, [from, to], exchange), &mut Queue::new(&engine.device));
    let program = &engine.compute_program(&source);
    // Each range ends where its memory does, or after words that must stay as they are.
    let margin = choices.pick(&[4, 0]);
    let ranges = before.each_ref().map(|words| {
        let start = (words.len() + margin).next_multiple_of(16) - words.len() - margin;
        let all = [&vec![7; start], &words[..], &vec![7; margin]].concat();
        let buffer = queue.replace_buffer(None, 4 * all.len(), Some(bytemuck::cast_slice(&all))).unwrap();
        BufferRange { buffer, bytes: 4 * start..4 * (start + words.len()) }
    });
    let blocks = program.linked().storage_blocks.iter();
    let storage = &blocks.map(|block| Some(ranges[block.binding as usize].clone())).collect::<Vec<_>>();
    let uniforms = &uniforms(program, "p", &[p]);
    queue.dispatch(&Dispatch { program, uniforms, blocks: &[], textures: &[], storage, workgroups }).unwrap();
    assert_eq!(queue.take_fault(), None);
    for (BufferRange { buffer, bytes }, expected) in ranges.iter().zip([input, target, totals]) {
        let found: Vec<u32> =
            queue.read_buffer(buffer, 0..buffer.len(), bytemuck::pod_collect_to_vec).unwrap();
        let expected = [vec![7; bytes.start / 4], expected, vec![7; margin]].concat();
        let wrong = (0..found.len()).find(|&at| found[at] != expected[at]);
        assert_eq!(wrong, None, "on {engine}, with p = {p} and {workgroups:?} workgroups of\n{source}");
    }
    count as u64
}
