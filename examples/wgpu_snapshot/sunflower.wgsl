// A compute shader places the seeds of a sunflower, and a draw makes each a disc.

@group(0) @binding(0) var<storage, read_write> seeds: array<vec4f>;

const GOLDEN_ANGLE = 2.3999632;

@compute @workgroup_size(64)
fn place(@builtin(global_invocation_id) id: vec3u) {
    let age = sqrt((f32(id.x) + 0.5) / f32(arrayLength(&seeds)));
    let angle = f32(id.x) * GOLDEN_ANGLE;
    seeds[id.x] = vec4f(0.92 * age * vec2f(cos(angle), sin(angle)), 0.02 + 0.025 * age, age);
}

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) offset: vec2f,
    @location(1) age: f32,
}

@vertex
fn corner(@builtin(vertex_index) index: u32, @location(0) seed: vec4f) -> Corner {
    let offset = 2.0 * vec2f(f32(index & 1), f32(index >> 1)) - 1.0;
    return Corner(vec4f(seed.xy + seed.z * offset, 0.0, 1.0), offset, seed.w);
}

@fragment
fn disc(at: Corner) -> @location(0) vec4f {
    let distance = length(at.offset);
    let coverage = saturate((1.0 - distance) / fwidth(distance));
    return vec4f(mix(vec3f(0.4, 0.2, 0.05), vec3f(1.0, 0.8, 0.1), at.age), coverage);
}
