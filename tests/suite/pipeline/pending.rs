//! Work that is submitted and has not run yet: it must look as if it had, and hold bounded memory.

use quadrille_runtime::{
    Buffer, BufferRange, Counter, DeviceOptions, Draw, Elements, Fault, IndexSource, Indices, PixelFormat,
    PixelLayout, Queue, Region, Texture, timestamp,
};
use quadrille_types::{BlendFactor, Format, ImageKind, IndexType, Swizzle, TextureView};

use super::rig::{PLAIN_FRAGMENT, PLAIN_VERTEX, Random, Rig, blend, digit, floats};

fn rig(threads: usize, size: [u32; 2], options: DeviceOptions) -> Rig {
    let mut rig = Rig::new(DeviceOptions { threads: Some(threads), ..options }, size, 1);
    rig.state.depth = None;
    rig
}

/// Draws the rectangle at the start of `buffer`.
fn draw_from(rig: &mut Rig, buffer: &Buffer) {
    let attributes = &[0, 16].map(|offset| floats(Some(buffer.clone()), 4, offset, 32));
    let elements = Elements::Range { first: 0, count: 6 };
    rig.with_draw(|queue, draw| queue.draw(&Draw { attributes, elements, ..draw })).unwrap();
}

/// Random draws, copies, uploads and read-backs among three textures. Returns all that can be seen of them.
fn mixed_work(threads: usize, seed: u64, after_each: impl Fn(&mut Queue)) -> (Vec<Vec<u8>>, Vec<u64>) {
    const SIZE: [u32; 2] = [200, 130];
    let (mut rig, mut random) = (rig(threads, SIZE, DeviceOptions::default()), Random(seed));
    let mixing = "uniform sampler2D image; in vec4 value; out vec4 color;
        void main() {
            color = texture(image, gl_FragCoord.yx / 97.0);
            for (float i = value.a; i < 4.0; i++) color = fract(color.yzwx * 1.7 + value);
        }";
    rig.use_shaders(PLAIN_VERTEX, mixing);
    rig.state.blend[0] = blend(BlendFactor::SourceAlpha, BlendFactor::OneMinusSourceAlpha);
    let images = [(); 3].map(|()| rig.image(ImageKind::D2, Format::Rgba8, 1));
    let vertices = [192, 8 << 10, 1 << 20].map(|bytes| rig.queue.device().buffer(bytes).unwrap());
    let (whole, layout) =
        (Region::level(images[0].desc(), 0), PixelLayout::packed(PixelFormat::RGBA8, 200, 130));
    let bytes = 0..4 * 200 * 130;
    let (mut read_backs, mut queries, mut target) = (Vec::new(), Vec::new(), 0);
    for step in 0..120 {
        let other = &images[(target + 1 + random.below(2) as usize) % 3];
        match random.below(12) {
            0 => target = random.below(3) as usize,
            1 => rig.queue.copy(&images[target], whole, other, whole, Swizzle::IDENTITY).unwrap(),
            2 => rig
                .queue
                .upload(other, Region { height: 9, ..whole }, layout, &vec![step; bytes.end])
                .unwrap(),
            3 => {
                let range = BufferRange {
                    buffer: rig.queue.device().buffer(bytes.end).unwrap(),
                    bytes: bytes.clone(),
                };
                rig.queue.download_to_buffer(&images[target], whole, layout, &range).unwrap();
                read_backs.push(range.buffer);
            }
            4 | 5 => rig.queue.flush(),
            _ => {
                let corners = [-50.0, -50.0, 100.0, 60.0].map(|low| random.between(low, low + 150.0));
                let rectangle = rig.rectangle(corners, 0.5, [(); 4].map(|()| random.between(0.0, 1.0)));
                let buffer = &vertices[random.below(3) as usize];
                let write = |out: &mut [u8]| out.copy_from_slice(bytemuck::cast_slice(&rectangle));
                rig.queue.overwrite_buffer(buffer, 0..192, write).unwrap();
                rig.targets.colors[0] = Some(images[target].clone().into());
                rig.textures =
                    vec![Some(Texture::Image { image: other.clone(), view: TextureView::default() })];
                let query = rig.queue.begin_query(Counter::SamplesPassed);
                draw_from(&mut rig, buffer);
                rig.queue.end_query(&query);
                queries.push(query);
            }
        }
        after_each(&mut rig.queue);
    }
    let read = |buffer| rig.queue.read_buffer(buffer, bytes.clone(), <[u8]>::to_vec).unwrap();
    let mut pictures: Vec<_> = read_backs.iter().map(read).collect();
    for image in images {
        rig.targets.colors[0] = Some(image.into());
        pictures.push(rig.pixels().concat());
    }
    (pictures, queries.iter().map(|query| rig.queue.query_result(query)).collect())
}

#[test]
fn overlapping_work_gives_what_finishing_each_call_does() {
    for seed in 0..3 {
        let expected = mixed_work(1, seed, Queue::finish);
        assert!(expected.1.iter().sum::<u64>() > 100_000);
        for threads in [2, 5] {
            assert!(mixed_work(threads, seed, |_| ()) == expected, "seed {seed} on {threads} threads");
        }
    }
}

#[test]
fn queries_overlap_and_count_only_their_own_draws() {
    let mut rig = rig(2, [100, 70], DeviceOptions::default());
    let (before, elapsed) = (timestamp(), rig.queue.begin_query(Counter::TimeElapsed));
    let [outer, primitives] =
        [Counter::SamplesPassed, Counter::PrimitivesGenerated(0)].map(|of| rig.queue.begin_query(of));
    rig.fill(0.5, digit(1));
    let inner = rig.queue.begin_query(Counter::SamplesPassed);
    rig.fill(0.5, digit(1));
    [&outer, &primitives].into_iter().for_each(|query| rig.queue.end_query(query));
    (0..2).for_each(|_| rig.fill(0.5, digit(1)));
    rig.queue.end_query(&inner);
    rig.fill(0.5, digit(1));
    // Polling alone must bring the result.
    let polled = std::iter::repeat_with(|| rig.queue.poll_query(&inner)).flatten().next();
    assert_eq!(polled, Some(3 * 7000));
    assert_eq!([outer, primitives].map(|query| rig.queue.query_result(&query)), [2 * 7000, 4]);

    rig.queue.end_query(&elapsed);
    let stamp = rig.queue.timestamp();
    let [elapsed, stamp] = [elapsed, stamp].map(|query| rig.queue.query_result(&query));
    assert!(elapsed > 0 && before + elapsed <= stamp && stamp <= timestamp());
}

#[test]
fn another_queue_sees_what_has_been_flushed() {
    let mut rig = rig(2, [700, 700], DeviceOptions::default());
    rig.fill(0.5, digit(4));
    rig.queue.flush();
    let other = Queue::new(rig.queue.device());
    let _first = std::mem::replace(&mut rig.queue, other);
    assert!(rig.pixels().iter().all(|pixel| pixel[0] == 4));
}

#[test]
fn an_endless_loop_costs_only_its_own_pass() {
    let mut rig = rig(2, [128, 128], DeviceOptions { loop_budget: 200_000, ..DeviceOptions::default() });
    rig.fill(0.5, digit(1));
    let plain = rig.program.clone();
    rig.use_shaders(PLAIN_VERTEX, &PLAIN_FRAGMENT.replace("}", "while (color.g < 1.0) color.r += 1.0; }"));
    rig.fill(0.5, digit(2));
    rig.queue.flush();
    rig.program = plain;
    rig.fill(0.5, digit(3));
    rig.queue.finish();
    assert_eq!(rig.queue.take_fault(), Some(Fault::LoopBudget(200_000)));
    assert!(rig.pixels().iter().all(|pixel| pixel[0] == 3));
}

#[test]
fn resources_that_only_recorded_draws_keep_do_not_pile_up() {
    let mut rig = rig(2, [256, 256], DeviceOptions { memory_limit: 8 << 20, ..DeviceOptions::default() });
    rig.use_shaders(
        PLAIN_VERTEX,
        "uniform sampler2D image; in vec4 value; out vec4 color;
        void main() { color = value + texture(image, vec2(0)); }",
    );
    for column in 0..100 {
        let buffer = rig.queue.device().buffer(512 << 10).unwrap();
        let rectangle = rig.rectangle([column as f32, 0.0, column as f32 + 1.0, 1.0], 0.5, digit(column));
        rig.queue
            .write_buffer(&buffer, 0..192, |out| out.copy_from_slice(bytemuck::cast_slice(&rectangle)))
            .unwrap();
        let image = rig.image(ImageKind::D2, Format::Rgba8, 1);
        rig.textures = vec![Some(Texture::Image { image, view: TextureView::default() })];
        draw_from(&mut rig, &buffer);
    }
    assert!(rig.pixels().iter().map(|pixel| pixel[0]).take(100).eq(0..100));
}

#[test]
fn reused_memory_reads_as_zero() {
    let mut queue = rig(1, [1, 1], DeviceOptions::default()).queue;
    let is_zero = |queue: &Queue, buffer: &Buffer| {
        queue.read_buffer(buffer, 0..buffer.len(), |bytes| bytes.iter().all(|&byte| byte == 0)).unwrap()
    };
    for len in [300_000, 200_000, 300_000] {
        let buffer = queue.device().buffer(len).unwrap();
        assert!(is_zero(&queue, &buffer));
        queue.write_buffer(&buffer, 1000..2000, |bytes| bytes.fill(1)).unwrap();
        let buffer = queue.replace_buffer(Some(&buffer), len, None).unwrap();
        assert!(is_zero(&queue, &buffer));
        for at in [len - 1, 7] {
            queue.write_buffer(&buffer, at..at + 1, |bytes| bytes.fill(1)).unwrap();
        }
    }
}

#[test]
fn a_write_beside_or_over_what_earlier_draws_read_leaves_them_their_bytes() {
    for seed in 0..6 {
        let (mut rig, mut random) = (rig(1, [24, 1], DeviceOptions::default()), Random(seed));
        let buffer = rig.queue.device().buffer([2 << 10, 64 << 10][seed as usize % 2]).unwrap();
        for column in 0..24 {
            let rectangle =
                rig.rectangle([column as f32, 0.0, column as f32 + 1.0, 1.0], 0.5, digit(column + 1));
            // Mostly just after the last rectangle, or over its last vertex.
            let first =
                [6 * column % 54, (6 * column + 53) % 54, random.below(54) as u8][random.below(3) as usize];
            let (start, bytes) = (32 * usize::from(first), bytemuck::cast_slice(&rectangle));
            rig.queue
                .overwrite_buffer(&buffer, start..start + 192, |out| out.copy_from_slice(bytes))
                .unwrap();
            let source = IndexSource::Client(&[3, 4, 5, 0, 1, 2]);
            let indices = Indices {
                source,
                index_type: IndexType::U8,
                count: 6,
                restart: None,
                base_vertex: first.into(),
            };
            let choices = [Elements::Range { first: first.into(), count: 6 }, Elements::Indexed(indices)];
            let elements = choices[random.below(2) as usize];
            let attributes = &[0, 16].map(|offset| floats(Some(buffer.clone()), 4, offset, 32));
            rig.with_draw(|queue, draw| queue.draw(&Draw { attributes, elements, ..draw })).unwrap();
        }
        assert!(rig.pixels().iter().map(|pixel| pixel[0]).eq(1..=24), "seed {seed}");
    }
}

#[test]
fn a_uniform_block_is_read_again_after_each_write() {
    let mut rig = rig(1, [4, 1], DeviceOptions::default());
    rig.use_shaders(
        PLAIN_VERTEX,
        "uniform Block { vec4 tint; }; out vec4 color; void main() { color = tint; }",
    );
    let buffer = rig.buffer(bytemuck::cast_slice(&[digit(1), digit(2)]));
    for (column, (start, written)) in
        [(0, None), (16, None), (16, Some(3)), (16, None)].into_iter().enumerate()
    {
        if let Some(value) = written {
            rig.queue
                .write_buffer(&buffer, 16..32, |out| out.copy_from_slice(bytemuck::cast_slice(&digit(value))))
                .unwrap();
        }
        let rectangle = rig.rectangle([column as f32, 0.0, column as f32 + 1.0, 1.0], 0.5, [0.0; 4]);
        let (attributes, client_arrays) = (&[floats(None, 4, 0, 32)], &[bytemuck::cast_slice(&rectangle)]);
        let blocks = &[Some(BufferRange { buffer: buffer.clone(), bytes: start..32 })];
        let elements = Elements::Range { first: 0, count: 6 };
        rig.with_draw(|queue, draw| {
            queue.draw(&Draw { attributes, client_arrays, blocks, elements, ..draw })
        })
        .unwrap();
    }
    rig.assert_picture(&["1233"]);
}
