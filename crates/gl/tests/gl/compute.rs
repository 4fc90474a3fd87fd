//! Compute shaders, and the memory that shaders of any stage write.

use quadrille_gl::{Api, ContextOptions};

use crate::harness::*;

fn open_core() {
    open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
}

fn use_stages(stages: &[(u32, &str)]) -> u32 {
    let program = unsafe { glCreateProgram() };
    for &(stage, source) in stages {
        let header = "#version 450\nlayout(std430, binding = 0) coherent buffer Words { uint words[]; };";
        attach(program, stage, &format!("{header}\n{source}"));
    }
    assert!(link(program));
    unsafe { glUseProgram(program) };
    program
}

fn storage(binding: u32, words: &[u32]) -> u32 {
    let name = buffer(SHADER_STORAGE_BUFFER, words);
    unsafe { glBindBufferBase(SHADER_STORAGE_BUFFER, binding, name) };
    name
}

/// What a row of workgroups makes of `words`.
fn run(size: u32, workgroups: u32, words: &[u32], source: &str) -> Vec<u32> {
    use_stages(&[(COMPUTE_SHADER, &format!("layout(local_size_x = {size}) in;\n{source}"))]);
    storage(0, words);
    unsafe { glDispatchCompute(workgroups, 1, 1) };
    read_buffer(SHADER_STORAGE_BUFFER, words.len())
}

const CORNER: &str =
    "void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1); }";

#[test]
fn a_tree_in_shared_memory_sums_each_workgroup() {
    open_core();
    let source = "shared uint part[128];
        void main() {
            uint me = gl_LocalInvocationID.x;
            part[me] = gl_GlobalInvocationID.x;
            for (uint stride = 64u; stride > 0u; stride /= 2u) {
                barrier();
                if (me < stride) part[me] += part[me + stride];
            }
            if (me == 0u) words[gl_WorkGroupID.x] = part[0];
        }";
    assert_eq!(
        run(128, 3, &[0; 3], source),
        [0, 1, 2].map(|group| (128 * group..128 * group + 128).sum::<u32>())
    );
}

#[test]
fn invocations_that_have_returned_are_not_waited_for_and_stay_out() {
    open_core();
    let source = "shared uint count;
        void main() {
            if (gl_LocalInvocationID.x >= 37u) return;
            for (uint i = 0u; i < words[1]; i++) { atomicAdd(count, 1u); barrier(); }
            atomicAdd(words[0], count);
        }";
    assert_eq!(run(128, 1, &[0, 3], source), [37 * 37 * 3, 3]);
}

#[test]
fn doubles_and_truth_values_outlive_a_barrier() {
    open_core();
    let source = "shared double halves[64];
        void main() {
            uint me = gl_LocalInvocationID.x;
            double own = double(words[me]) + 1e-12LF;
            bool is_odd = words[me] % 2u == 1u;
            halves[me] = own / 2.0;
            barrier();
            words[me] = uint((halves[63u - me] * 2.0 - (63 - me) + own - me) * 1e12LF + 0.5) + uint(is_odd);
        }";
    let numbers: Vec<u32> = (0..64).collect();
    assert_eq!(run(64, 1, &numbers, source), [2, 3].repeat(32));
}

#[test]
fn a_spin_lock_and_a_loop_of_exchanges_serve_every_invocation() {
    open_core();
    let lock = "shared uint lock, count;
        void main() {
            while (atomicCompSwap(lock, 0u, 1u) != 0u) {}
            count += 2u;
            atomicExchange(lock, 0u);
            barrier();
            words[gl_WorkGroupID.x] = count;
        }";
    assert_eq!(run(50, 2, &[0; 2], lock), [100; 2]);
    let exchanges = "void main() {
            uint seen = words[0], old;
            do { old = seen; seen = atomicCompSwap(words[0], old, old + 3u); } while (seen != old);
        }";
    assert_eq!(run(50, 4, &[1], exchanges), [601]);
}

#[test]
fn a_counter_gives_each_invocation_a_place_of_its_own() {
    open_core();
    unsafe { glBindBufferBase(ATOMIC_COUNTER_BUFFER, 2, buffer(ATOMIC_COUNTER_BUFFER, &[9u32, 9, 0, 9])) };
    let source = "layout(binding = 2, offset = 4) uniform atomic_uint counters[2];
        uint take(atomic_uint counter) { return atomicCounterIncrement(counter); }
        void main() { if (gl_GlobalInvocationID.x % 3u == 0u) words[take(counters[1])] = gl_GlobalInvocationID.x; }";
    let mut list = run(30, 40, &[1; 400], source);
    list.sort_unstable();
    assert!(list.into_iter().eq((0..1200).step_by(3)));
    assert_eq!(read_buffer::<u32>(ATOMIC_COUNTER_BUFFER, 4), [9, 9, 400, 9]);
}

#[test]
fn a_histogram_adds_to_what_its_buffer_held_and_is_seen_through_another_binding() {
    open_core();
    let source = "void main() { atomicAdd(words[gl_GlobalInvocationID.x % 5u], 2u); }";
    assert_eq!(run(100, 300, &[1, 2, 3, u32::MAX], source), [12_001, 12_002, 12_003, 11_999]);

    let source =
        "layout(local_size_x = 1) in; layout(std430, binding = 1) coherent buffer Same { uint same[]; };
        void main() { atomicAdd(words[0], 5u); memoryBarrierBuffer(); same[1] = same[0]; }";
    use_stages(&[(COMPUTE_SHADER, source)]);
    unsafe {
        glBindBufferBase(SHADER_STORAGE_BUFFER, 1, storage(0, &[1, 0]));
        glDispatchCompute(1, 1, 1);
    }
    assert_eq!(read_buffer::<u32>(SHADER_STORAGE_BUFFER, 2), [6, 6]);
}

#[test]
fn small_workgroups_each_choose_their_own_block() {
    open_core();
    (1..4).for_each(|binding| _ = storage(binding, &vec![10 * binding; binding as usize]));
    let source = "layout(std430, binding = 1) buffer Part { uint values[]; } parts[3];
        void main() {
            uint part = gl_WorkGroupID.x % 3u;
            words[gl_WorkGroupID.x] = parts[part].values[1] + uint(parts[part].values.length());
        }";
    assert_eq!(run(1, 5, &[0; 5], source), [1, 22, 33, 1, 22]);
}

#[test]
fn a_computed_nan_is_canonical_and_a_copied_one_keeps_its_bits() {
    open_core();
    let source = "layout(std430, binding = 0) buffer Floats { float x[]; };
        void main() { x[1] = x[0]; x[2] = x[0] + 1.0; }";
    assert_eq!(run(1, 1, &[0xffc1_2345, 0, 0], source), [0xffc1_2345, 0xffc1_2345, 0x7fc0_0000]);
}

#[test]
fn a_workgroup_that_waits_for_a_flag_in_vain_ends_by_its_budget() {
    let options =
        ContextOptions { api: Api::Core, robust_access: true, lose_on_reset: true, ..Default::default() };
    open_with(options, None);
    use_stages(&[(
        COMPUTE_SHADER,
        "layout(local_size_x = 64) in; void main() { while (words[0] == 0u) barrier(); }",
    )]);
    storage(0, &[0]);
    unsafe {
        glDispatchCompute(1000, 1, 1);
        glFinish();
        assert_eq!(glGetGraphicsResetStatus(), GUILTY_CONTEXT_RESET);
    }
}

#[test]
fn a_dispatch_takes_its_size_from_what_the_one_before_wrote() {
    open_core();
    let source = "layout(local_size_x = 1) in; void main() { atomicAdd(words[1], 1u); }";
    use_stages(&[(COMPUTE_SHADER, source)]);
    unsafe {
        glBindBuffer(DISPATCH_INDIRECT_BUFFER, storage(0, &[0, 0, 2, 3]));
        glDispatchCompute(5, 1, 1);
        glDispatchComputeIndirect(4);
        assert_eq!(read_buffer::<u32>(SHADER_STORAGE_BUFFER, 2), [0, 5 + 5 * 2 * 3]);
        glDispatchComputeIndirect(8);
        assert_eq!(error(), INVALID_OPERATION);
        glDispatchCompute(1, 65536, 1);
        assert_eq!(error(), INVALID_VALUE);
    }
}

#[test]
fn a_draw_reads_storage_as_it_was_before_a_later_dispatch() {
    open_core();
    let fragment = "out vec4 color; void main() { color = unpackUnorm4x8(words[0]); }";
    let drawing = use_stages(&[(VERTEX_SHADER, CORNER), (FRAGMENT_SHADER, fragment)]);
    let counting =
        use_stages(&[(COMPUTE_SHADER, "layout(local_size_x = 1) in; void main() { words[0]++; }")]);
    storage(0, &[1]);
    for x in 0..3 {
        unsafe {
            glEnable(SCISSOR_TEST);
            glScissor(x, 0, 1, 1);
            glUseProgram(drawing);
            glDrawArrays(TRIANGLES, 0, 3);
            glUseProgram(counting);
            glDispatchCompute(1, 1, 1);
        }
    }
    assert_eq!([0, 1, 2].map(|x| pixel(x, 0)[0]), [1, 2, 3]);
}

#[test]
fn helper_and_discarded_fragments_store_nothing() {
    open_core();
    let fragment = "out vec4 color;
        void main() {
            atomicAdd(words[0], uint(dFdx(gl_FragCoord.x)));
            if (gl_FragCoord.x < 1.0) discard;
            atomicAdd(words[1], uint(dFdy(gl_FragCoord.y)));
        }";
    use_stages(&[(VERTEX_SHADER, CORNER), (FRAGMENT_SHADER, fragment)]);
    storage(0, &[0; 2]);
    unsafe {
        glEnable(SCISSOR_TEST);
        glScissor(0, 0, 3, 3);
        glDrawArrays(TRIANGLES, 0, 3);
    }
    assert_eq!(read_buffer::<u32>(SHADER_STORAGE_BUFFER, 2), [9, 6]);
}
