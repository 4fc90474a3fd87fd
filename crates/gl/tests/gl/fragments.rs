//! Sample shading, blending for each draw buffer, and fragment shaders that write memory.

use crate::harness::*;

/// Covers the frame, with `at` counting pixels.
const COVER_32: &str = "#version 320 es
    out vec2 at;
    void main() {
        vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
        at = 8.0 * corner;
        gl_Position = vec4(4.0 * corner - 1.0, 0.0, 1.0);
    }";

fn use_fragment(source: &str) {
    unsafe {
        let program = glCreateProgram();
        attach(program, VERTEX_SHADER, COVER_32);
        let header = "#version 320 es\nprecision highp float; precision highp int;";
        attach(program, FRAGMENT_SHADER, &format!("{header} {source}"));
        assert!(link(program));
        glUseProgram(program);
    }
}

/// Binds a new framebuffer of renderbuffers.
fn draw_to(samples: i32, attachments: &[(u32, u32)]) {
    unsafe {
        glBindFramebuffer(FRAMEBUFFER, generate(glGenFramebuffers));
        for &(attachment, format) in attachments {
            let name = generate(glGenRenderbuffers);
            glBindRenderbuffer(RENDERBUFFER, name);
            glRenderbufferStorageMultisample(RENDERBUFFER, samples, format, SIZE, SIZE);
            glFramebufferRenderbuffer(FRAMEBUFFER, attachment, RENDERBUFFER, name);
        }
    }
}

/// Covers a new multisampled frame, and gives the mean of a pixel's samples.
fn resolved() -> [u8; 4] {
    draw_to(4, &[(COLOR_ATTACHMENT0, RGBA8)]);
    unsafe {
        glDrawArrays(TRIANGLES, 0, 3);
        glBindFramebuffer(DRAW_FRAMEBUFFER, 0);
        glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, COLOR_BUFFER_BIT, NEAREST);
        glBindFramebuffer(FRAMEBUFFER, 0);
    }
    assert_eq!(error(), NO_ERROR);
    pixel(1, 2)
}

/// What the shader adds to `words` when it covers the frame.
fn stored(declarations: &str, body: &str) -> Vec<u32> {
    use_fragment(&format!(
        "layout(std430, binding = 0) buffer B {{ uint words[4]; }}; {declarations} void main() {{ {body} }}"
    ));
    unsafe {
        glBindBufferBase(SHADER_STORAGE_BUFFER, 0, buffer(COPY_READ_BUFFER, &[0u32; 4]));
        glDrawArrays(TRIANGLES, 0, 3);
    }
    read_buffer(COPY_READ_BUFFER, 4)
}

#[test]
fn a_shader_runs_for_each_sample_if_it_or_the_state_asks() {
    let _context = open();
    // One of the four samples lies in the left quarter of its pixel, and the centre does not.
    let shader = |qualifier| {
        format!("{qualifier} in vec2 at; out vec4 c; void main() {{ c = vec4(fract(at.x) < 0.25); }}")
    };
    use_fragment(&shader("sample"));
    assert_eq!(resolved(), [64; 4]);
    use_fragment(&shader(""));
    unsafe { glEnable(SAMPLE_SHADING) };
    for (share, expected) in [(0.25, 0), (1.0, 64)] {
        unsafe { glMinSampleShading(share) };
        assert_eq!(resolved(), [expected; 4]);
    }
}

#[test]
fn the_sample_variables_and_interpolation_functions_agree() {
    let _context = open();
    use_fragment(
        "in vec2 at; out vec4 c;
        void main() {
            vec2 here = floor(gl_FragCoord.xy) + gl_SamplePosition;
            c = vec4(distance(here, gl_FragCoord.xy) + distance(here, at) < 1e-4,
                     distance(here, interpolateAtSample(at, gl_SampleID)) < 1e-4,
                     distance(here, interpolateAtOffset(at, gl_SamplePosition - 0.5)) < 1e-4,
                     gl_SampleMaskIn[0] == 1 << gl_SampleID && gl_NumSamples == 4);
        }",
    );
    assert_eq!(resolved(), [255; 4]);
    use_fragment("out vec4 c; void main() { c = vec4(0.8); gl_SampleMask[0] = gl_SampleMaskIn[0] & 13; }");
    assert_eq!(resolved(), [153; 4]);
}

#[test]
fn the_coverage_that_a_shader_reads_is_that_before_the_depth_test() {
    let _context = open();
    draw_to(4, &[(DEPTH_ATTACHMENT, DEPTH_COMPONENT24)]);
    use_fragment("void main() { gl_SampleMask[0] = 3; }");
    unsafe {
        glEnable(DEPTH_TEST);
        glClear(DEPTH_BUFFER_BIT);
        glDrawArrays(TRIANGLES, 0, 3);
    }
    let body = "atomicOr(words[0], uint(gl_SampleMaskIn[0])); atomicAdd(words[1], 1u);";
    assert_eq!(stored("layout(early_fragment_tests) in;", body), [15, 16, 0, 0]);
    assert_eq!(stored("layout(early_fragment_tests) in;", body), [0; 4]);
}

#[test]
fn stores_happen_before_the_tests_unless_those_are_early() {
    let _context = open();
    draw_to(0, &[(DEPTH_ATTACHMENT, DEPTH_COMPONENT24)]);
    unsafe {
        glEnable(DEPTH_TEST);
        glDepthFunc(NEVER);
    }
    assert_eq!(stored("", "atomicAdd(words[0], 1u);")[0], 16);
    assert_eq!(stored("layout(early_fragment_tests) in;", "atomicAdd(words[0], 1u);")[0], 0);
}

#[test]
fn helpers_and_discarded_fragments_store_nothing() {
    let _context = open();
    unsafe {
        glEnable(SCISSOR_TEST);
        glScissor(0, 0, 3, 2);
    }
    let body = "atomicAdd(words[0], 1u);
        atomicAdd(words[1], uint(dFdx(float(gl_HelperInvocation))));
        if (gl_FragCoord.y > 1.0) discard;
        atomicAdd(words[2], 1u);";
    assert_eq!(stored("", body), [6, 2, 3, 0]);
}

#[test]
fn each_draw_buffer_has_its_own_blend() {
    let _context = open();
    draw_to(0, &[(COLOR_ATTACHMENT0, RGBA8), (COLOR_ATTACHMENT1, RGBA8)]);
    use_fragment("layout(location = 0) out vec4 c[2]; void main() { c[0] = c[1] = vec4(0.2); }");
    unsafe {
        glDrawBuffers(2, [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1].as_ptr());
        clear([100; 4]);
        glEnable(BLEND);
        glBlendFunc(ONE, ONE);
        glBlendEquationi(1, FUNC_REVERSE_SUBTRACT);
        assert_eq!(cover(), [151; 4]);
        glReadBuffer(COLOR_ATTACHMENT1);
    }
    assert_eq!(pixel(0, 0), [49; 4]);
    unsafe {
        glBlendEquationi(1, MULTIPLY);
        glDrawArrays(TRIANGLES, 0, 3);
    }
    assert_eq!(error(), INVALID_OPERATION);
}

#[test]
fn an_advanced_blend_follows_its_formula_and_needs_the_shaders_consent() {
    let _context = open();
    use_fragment(
        "layout(blend_support_all_equations) out; out vec4 c; void main() { c = vec4(0.4, 0.2, 0, 0.4); }",
    );
    unsafe { glEnable(BLEND) };
    // The source is (1, 0.5, 0), over two fifths of the grey 100.
    for (mode, expected) in [
        (MULTIPLY, [100, 80, 60]),
        (DIFFERENCE, [122, 71, 100]),
        (HSL_LUMINOSITY, [121; 3]),
        (HSL_COLOR, [127, 94, 60]),
    ] {
        clear([100, 100, 100, 255]);
        unsafe { glBlendEquation(mode) };
        assert_eq!(cover()[..3], expected, "{mode:#x}");
    }
    use_fragment("layout(blend_support_screen) out; out vec4 c; void main() { c = vec4(1); }");
    unsafe { glDrawArrays(TRIANGLES, 0, 3) };
    assert_eq!(error(), INVALID_OPERATION);
}
