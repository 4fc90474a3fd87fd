use super::*;

/// Emits each point to stream 0, and each odd one twice to stream 2.
const SPLIT: (u32, &str) = (
    GEOMETRY_SHADER,
    "layout(points) in; layout(points, max_vertices = 3) out; in int id[];
    layout(stream = 0) out int every; layout(stream = 2) out int odd;
    void main() {
        for (int i = 0; i < 2 * (id[0] % 2); i++) { odd = id[0] + 10 * i; EmitStreamVertex(2); }
        every = id[0];
        EmitStreamVertex(0);
    }",
);

#[test]
fn invocations_follow_each_other_in_order_however_much_they_may_emit() {
    for max_vertices in [1, 1024] {
        let _context = open_core();
        let geometry = format!(
            "layout(lines, invocations = 31) in; layout(points, max_vertices = {max_vertices}) out;
            in int id[]; out ivec3 result;
            void main() {{ result = ivec3(id[1], gl_PrimitiveIDIn, gl_InvocationID); EmitVertex(); }}"
        );
        stages(&[NUMBERED, (GEOMETRY_SHADER, &geometry)], &[c"result"]);
        let points =
            captured_points::<[i32; 3]>(999, || unsafe { glDrawArraysInstanced(LINE_STRIP, 0, 11, 2) });
        let lines = [0, 1000].into_iter().flat_map(|base| (0..10).map(move |line| (base + line + 1, line)));
        assert_eq!(
            points,
            Vec::from_iter(lines.flat_map(|(end, line)| (0..31).map(move |run| [end, line, run])))
        );
    }
}

#[test]
fn each_stream_fills_its_own_buffers_and_gaps_are_left_alone() {
    for discards in [false, true] {
        let _context = open_core();
        stages(&[NUMBERED, SPLIT, WHITE], &[c"gl_SkipComponents1", c"every", c"gl_NextBuffer", c"odd"]);
        let (every, odd) = (output(0, 10), output(1, 3));
        let mut written = 0;
        let generated = count(PRIMITIVES_GENERATED, 2, || {
            written = count(TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 2, || unsafe {
                if discards {
                    glEnable(RASTERIZER_DISCARD);
                }
                glBeginTransformFeedback(POINTS);
                glDrawArrays(POINTS, 0, 2);
                glDrawArrays(POINTS, 2, 2);
                glEndTransformFeedback();
            })
        });
        assert_eq!((generated, written), (4, 3));
        assert_eq!(contents::<i32>(every, 10), [-1, 0, -1, 1, -1, 2, -1, 3, -1, -1]);
        assert_eq!(contents::<i32>(odd, 3), [1, 11, 3]);

        let drawn = |stream| {
            count(PRIMITIVES_GENERATED, 0, || unsafe {
                glDrawTransformFeedbackStreamInstanced(POINTS, 0, stream, 5)
            })
        };
        assert_eq!([0, 1, 2].map(drawn), [20, 0, 15]);
    }
}

#[test]
fn doubles_are_captured_at_their_own_offsets() {
    let _context = open_core();
    let vertex = "layout(xfb_stride = 24) out; layout(xfb_offset = 8) out double third;
        void main() { third = double(gl_VertexID) / 3.0lf; }";
    stages(&[(VERTEX_SHADER, vertex)], &[]);
    let points = captured_points::<[u64; 3]>(4, || unsafe { glDrawArrays(POINTS, 1, 2) });
    assert_eq!(points, [1.0f64, 2.0].map(|i| [u64::MAX, (i / 3.0).to_bits(), u64::MAX]));
}

#[test]
fn a_shader_that_writes_memory_runs_once_for_each_primitive_while_it_is_captured() {
    for discards in [false, true] {
        let _context = open_core();
        let geometry = "layout(points) in; layout(points, max_vertices = 1) out; in int id[]; out int result;
            layout(binding = 0) uniform atomic_uint runs;
            void main() { atomicCounterIncrement(runs); result = id[0]; gl_Position = vec4(0, 0, 0, 1); EmitVertex(); }";
        stages(&[NUMBERED, (GEOMETRY_SHADER, geometry), WHITE], &[c"result"]);
        let runs = buffer(ATOMIC_COUNTER_BUFFER, &[0]);
        let samples = count(SAMPLES_PASSED, 0, || unsafe {
            glBindBufferBase(ATOMIC_COUNTER_BUFFER, 0, runs);
            if discards {
                glEnable(RASTERIZER_DISCARD);
            }
            assert_eq!(captured_points::<i32>(2, || glDrawArrays(POINTS, 0, 100_000)), [0, 1]);
        });
        assert_eq!((contents::<u32>(runs, 1)[0], samples), (100_000, if discards { 0 } else { 100_000 }));
    }
}

#[test]
fn a_feedback_object_is_set_up_without_being_bound() {
    let _context = open_core();
    let (feedback, name) = (generate(glCreateTransformFeedbacks), buffer(ARRAY_BUFFER, &[0; 8]));
    let (mut bound, mut start) = (0, 0);
    unsafe {
        glTransformFeedbackBufferRange(feedback, 3, name, 8, 16);
        glGetTransformFeedbacki_v(feedback, TRANSFORM_FEEDBACK_BUFFER_BINDING, 3, &mut bound);
        glGetTransformFeedbacki64_v(feedback, TRANSFORM_FEEDBACK_BUFFER_START, 3, &mut start);
        assert_eq!((bound, start, integer(TRANSFORM_FEEDBACK_BUFFER_BINDING)), (name as i32, 8, 0));
        glTransformFeedbackBufferBase(generate(glGenTransformFeedbacks), 0, name);
    }
    assert_eq!(error(), INVALID_OPERATION);
}
