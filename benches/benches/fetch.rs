//! Vertex fetch by format and by layout, in attributes a second on one core.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use quadrille_runtime::fetch::{BATCH, Fetcher};
use quadrille_types::ComponentType::{self, *};
use quadrille_types::Conversion::{self, Float, Integer, Normalized};
use quadrille_types::VertexFormat;

const VERTICES: usize = 16 * BATCH;

const fn format(component: ComponentType, size: u8, conversion: Conversion) -> VertexFormat {
    VertexFormat { component, size, conversion }
}

const FORMATS: [(&str, VertexFormat); 12] = [
    ("float2", format(F32, 2, Float)),
    ("float3", format(F32, 3, Float)),
    ("float4", format(F32, 4, Float)),
    ("half2", format(F16, 2, Float)),
    ("half4", format(F16, 4, Float)),
    ("fixed3", format(Fixed, 3, Float)),
    ("unorm8x4", format(U8, 4, Normalized)),
    ("snorm8x3", format(I8, 3, Normalized)),
    ("unorm16x2", format(U16, 2, Normalized)),
    ("snorm16x3", format(I16, 3, Normalized)),
    ("uint16x4", format(U16, 4, Integer)),
    ("snorm2_10_10_10", format(I2_10_10_10, 4, Normalized)),
];

/// A position, a normal, a texture coordinate and a colour.
const VERTEX: [VertexFormat; 4] = [
    format(F32, 3, Float),
    format(I2_10_10_10, 4, Normalized),
    format(F16, 2, Float),
    format(U8, 4, Normalized),
];

fn bytes() -> Vec<u8> {
    (0..VERTICES as u32 * 32).map(|i| (i.wrapping_mul(0x9e37_79b9) >> 24) as u8).collect()
}

/// Each vertex once, in no order.
fn shuffled() -> Vec<u32> {
    (0..VERTICES as u32).map(|i| i * 1237 % VERTICES as u32).collect()
}

fn by_format(criterion: &mut Criterion) {
    let (bytes, elements, mut rows) = (bytes(), shuffled(), [[0; BATCH]; 4]);
    let mut group = criterion.benchmark_group("fetch/format");
    group.throughput(Throughput::Elements(VERTICES as u64));
    for (name, format) in FORMATS {
        let fetcher = black_box(Fetcher::new(format));
        group.bench_function(format!("{name}/range"), |bencher| {
            bencher.iter(|| {
                for first in (0..VERTICES as u32).step_by(BATCH) {
                    fetcher.fetch_range(&bytes, format.bytes(), first, BATCH, black_box(&mut rows));
                }
            });
        });
        group.bench_function(format!("{name}/indexed"), |bencher| {
            bencher.iter(|| {
                for batch in elements.chunks(BATCH) {
                    fetcher.fetch(&bytes, format.bytes(), batch, black_box(&mut rows));
                }
            });
        });
    }
}

fn by_layout(criterion: &mut Criterion) {
    let (bytes, elements, mut rows) = (bytes(), shuffled(), [[0; BATCH]; 4]);
    let offsets = [0, 12, 16, 20];
    let interleaved = offsets.map(|offset| (offset, 24));
    let planar = std::array::from_fn(|i| (offsets[i] * VERTICES, VERTEX[i].bytes()));
    let layouts = [
        ("interleaved", interleaved, BATCH),
        ("planar", planar, BATCH),
        ("unaligned", offsets.map(|offset| (offset + 1, 27)), BATCH),
        ("draws_of_20", interleaved, 20),
        ("draws_of_4", interleaved, 4),
    ];
    let fetchers = black_box(VERTEX.map(Fetcher::new));
    let mut group = criterion.benchmark_group("fetch/layout");
    group.throughput(Throughput::Elements((VERTICES * VERTEX.len()) as u64));
    for (name, arrays, batch_size) in layouts {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                for batch in elements.chunks(batch_size) {
                    for (fetcher, (offset, stride)) in fetchers.iter().zip(arrays) {
                        fetcher.fetch(&bytes[offset..], stride, batch, black_box(&mut rows));
                    }
                }
            });
        });
    }
}

criterion_group!(benches, by_format, by_layout);
criterion_main!(benches);
